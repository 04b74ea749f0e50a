//! Reads source text into tokens.
//!
//! In: a [`SourceProvider`] and a [`CrateSpec`]. Out: token streams whose spans lead back to a file
//! or to a macro call, and answers to `cfg` questions. This stage resolves no name and does no I/O.

mod spec;

pub use spec::*;
