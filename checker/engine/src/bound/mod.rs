//! Bounds as users read and write them.
//!
//! In: regions with a cost, and budgets as [`Formula`]s over the same symbols. Out: whether the one
//! is within the other for all sizes, and polynomials written in the budget grammar.

mod compare;
mod formula;
mod render;

pub use compare::{Prover, Reading};
pub use formula::{Condition, Formula};
pub use render::{Growth, Side, Wording};
