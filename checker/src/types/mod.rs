//! Infers types and chooses callees.

mod queries;
mod tree;
mod ty;

pub use queries::*;
pub use tree::*;
pub use ty::*;
