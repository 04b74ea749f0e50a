//! Tests of reading, resolving and typing.

mod catalogue;
mod coverage;
mod dependencies;
mod harness;
mod inference;
mod limits;
mod macros;
mod methods;
mod names;
mod sizes;
mod sources;
mod trees;
