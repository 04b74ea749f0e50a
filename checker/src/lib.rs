//! The analysis behind costcheck: Rust source in, cost bounds and verdicts out.
//!
//! The crate prints nothing, and reads files only through a source provider.
//! `docs/architecture.md` describes the stages.

mod bound;
mod charge;
mod fault;
mod graph;
mod invariant;
mod network;
mod recurrences;
mod sizes;

pub mod config;

pub mod ir;

pub mod lower;

pub mod report;

pub mod resolve;

pub mod run;

pub mod source;

pub mod math;

pub mod span;

pub mod spec;

pub mod types;

pub mod verdict;

pub mod wiring;

/// A hash of the checker's source and its models.
pub const FINGERPRINT: &str = env!("COSTCHECK_FINGERPRINT");
