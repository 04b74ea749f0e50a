//! Reads a crate on demand, and lowers a function of it to a first-order program.

pub mod attributes;
pub mod lower;
pub mod resolve;
pub mod source;
pub mod types;
pub mod wiring;

use costcheck_ir::{config, graph, ir, lean, span, spec};
