//! What the checker's front end hands to its engine: programs, budgets, places and settings,
//! and the collections that both use.
//!
//! It is a crate of its own so that those two can be compiled at the same time.

pub mod config;
pub mod graph;
pub mod ir;
pub mod lean;
pub mod span;
pub mod spec;
