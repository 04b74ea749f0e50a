//! Abstracts a program to numbers.
//!
//! In: an [`ir::Program`](crate::ir::Program), a [`Tariff`](crate::charge::Tariff), and how much
//! [`Detail`] to keep. Out: a [`Sketch`], in which each value is a vector of typed norms and only
//! the norms that can matter to the cost remain. Every run of the program is a run of its sketch,
//! with the same charges. Nothing here solves anything.

mod buffers;
mod calls;
mod choices;
mod clobbers;
mod contracts;
mod flow;
mod folding;
mod guesses;
mod homes;
mod lifetimes;
mod liveness;
mod norms;
mod outline;
mod paths;
mod places;
mod plan;
mod relevance;
mod repeats;
mod rereads;
mod scalars;
mod sequences;
mod simplify;
mod sketch;
mod switches;
mod tails;
mod terms;
mod translate;
mod unpaid;

pub use calls::{Entry, sketch};
pub use norms::{Detail, Kind, Layouts};
pub use plan::{Focus, Plan, Probe};
pub use rereads::{has_tests, open_loop, peel};
pub use sketch::*;
pub use terms::{Names, TermError};

use crate::math::Syms;

impl Sketch {
    /// Keeps only what can affect the charges or the `wanted` outputs.
    pub fn slice(&mut self, wanted: &Syms, detail: Detail) {
        relevance::slice(self, wanted, detail);
    }

    /// Gives up the ways in which the entry routine returns, and keeps its peaks.
    pub fn forget_returns(&mut self) {
        tails::stop_at_end(&mut self.routines[0].body, &mut Vec::new());
    }

    /// Readies it for solving.
    pub fn prepare(&mut self) {
        simplify::simplify(self);
        liveness::annotate(self);
        if outline::loops_in_recursion(self) {
            liveness::annotate(self);
        }
    }
}
