//! Finds and proves bounds on a lowered program. Nothing here knows Rust's syntax or its types.

pub mod bound;
pub mod charge;
pub mod math;
mod recurrences;
mod sizes;
pub mod verdict;

use costcheck_ir::{config, graph, ir, lean, span, spec};
