//! The analysis behind costcheck: Rust source in, cost bounds and verdicts out.
//!
//! The crate prints nothing, and reads files only through a source provider.
//! `docs/architecture.md` describes the stages.

mod fault;
mod invariant;
mod network;
pub mod report;
pub mod run;

use costcheck_engine::{bound, charge};
pub use costcheck_engine::{math, verdict};
pub use costcheck_front::{lower, resolve, source, types, wiring};
use costcheck_ir::graph;
pub use costcheck_ir::{config, ir, lean, span};

/// What users write inside `#[cost(...)]`, and how it is read.
pub mod spec {
    pub use costcheck_front::attributes::*;
    pub use costcheck_ir::spec::*;
}

/// A hash of the checker's source and its models.
pub const FINGERPRINT: &str = env!("COSTCHECK_FINGERPRINT");
