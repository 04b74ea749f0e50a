//! Reads source text into tokens.
//!
//! In: a [`SourceProvider`] and a [`CrateSpec`]. Out: token streams whose spans lead back to a file
//! or to a macro call, and answers to `cfg` questions. This stage resolves no name and does no I/O.

mod cfg;
mod extent;
mod lexer;
mod map;
pub(crate) mod models;
mod nesting;
mod nodes;
pub mod skim;
mod spec;
mod test_modules;

pub(crate) use cfg::*;
pub(crate) use extent::*;
pub use lexer::tokens_of;
pub(crate) use map::*;
pub(crate) use nesting::MAX_NESTING;
pub use nesting::too_deep;
pub(crate) use nodes::{Node, Nodes};
pub use spec::*;

/// The stack that the front end needs in an unoptimised build, for the deepest input that it accepts.
pub const STACK_SIZE: usize = 256 << 20;

/// An identifier without its `r#`.
pub fn name_of(ident: &proc_macro2::Ident) -> String {
    let name = ident.to_string();
    match name.strip_prefix("r#") {
        Some(bare) => bare.to_owned(),
        None => name,
    }
}
