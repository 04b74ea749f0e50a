//! Reads the tokens of `#[cost]` and `#[measure]`.

mod cost;
mod measures;

pub use cost::{AttributeError, closest, metric_help, parse_arguments, parse_attribute};
pub use measures::parse_measures;
