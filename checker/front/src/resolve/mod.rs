//! Finds the items of a crate and what each name means.
//!
//! In: tokens from `source`. Out: an index of the items of the crate, its dependencies and the
//! models, bodies with `cfg` and macros expanded, and answers to "what does this path name here?".
//! This stage knows no types, so it stops at the first segment of a path that needs one.

mod adts;
mod body;
mod builtin_macros;
mod collect;
mod crates;
mod derive;
mod format;
mod imports;
mod index;
mod items;
mod macro_match;
mod macro_rules;
mod macros;
mod members;
mod models;
mod modules;
mod old_syntax;
mod paths;
mod scope;
pub(crate) mod surface;
mod uses;

pub(crate) use body::{Marker, Prepared};
pub use crates::MODELLED_CRATES;
pub(crate) use imports::TraitsInScope;
pub use index::*;
pub use items::*;
pub use macros::*;
pub use models::Subject;
pub(crate) use paths::*;
pub use scope::*;
