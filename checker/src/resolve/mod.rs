//! Finds the items of a crate and what each name means.

mod items;

pub use items::*;
