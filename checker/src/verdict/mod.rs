//! Judges the claims on a program's root, and infers its bounds.
//!
//! A [`Program`](crate::ir::Program) goes in; data comes out, to be worded elsewhere.

mod outcome;

pub use outcome::*;
