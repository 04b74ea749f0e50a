//! Infers types and chooses callees.
//!
//! In: the index and the prepared bodies of `resolve`. Out: signatures, typed trees, and the impl
//! that a call runs for given types, all through one [`Context`]. This stage knows nothing of costs.
//!
//! It may assume that the crate compiles, so it checks only what decides a type or a callee. Where
//! rustc's choice could hang on something unread, the answer is an obstacle.

mod builtin_impls;
mod check;
mod consts;
mod context;
mod generics;
mod impls;
mod lang;
mod layout;
mod project;
mod queries;
mod representation;
mod select;
mod show;
mod signatures;
mod solver;
mod spelling;
mod table;
mod tree;
mod ty;
mod walk;
mod written;
mod written_bounds;

pub use context::*;
pub use queries::*;
pub use signatures::Signature;
pub use tree::*;
pub use ty::*;
pub use walk::*;
