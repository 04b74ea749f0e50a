//! Abstracts a program to numbers.
//!
//! In: an [`ir::Program`](crate::ir::Program), a [`Tariff`](crate::charge::Tariff), and how much
//! [`Detail`] to keep. Out: a [`Sketch`], in which each value is a vector of typed norms and only
//! the norms that can matter to the cost remain. Every run of the program is a run of its sketch,
//! with the same charges. Nothing here solves anything.

mod calls;
mod contracts;
mod folding;
mod lifetimes;
mod liveness;
mod norms;
mod outline;
mod places;
mod plan;
mod relevance;
mod scalars;
mod sequences;
mod sketch;
mod terms;
mod translate;

pub use calls::{Entry, sketch};
pub use norms::{Detail, Kind, Layouts};
pub use plan::{Focus, Plan, Probe, walk};
pub use sketch::*;
pub use terms::{Names, TermError};

use crate::math::Syms;

impl Sketch {
    /// Marks as unpaid the inputs that are not in `paid`, and all that is computed from them.
    pub fn mark_unpaid(&mut self, paid: &Syms) {
        let mut flows: Vec<(Vec<Var>, Vec<Var>)> = Vec::new();
        for routine in &self.routines {
            visit(&routine.body, &mut |step| match step {
                Step::Assign(pairs) => flows.extend(
                    pairs
                        .iter()
                        .map(|(var, value)| (value.syms().collect(), vec![*var])),
                ),
                Step::Compute(..) => flows.push((step.reads(), step.writes())),
                Step::Assume(_, Role::Defines(defined)) => {
                    flows.push((step.reads(), defined.clone()))
                }
                Step::Call {
                    routine,
                    args,
                    results,
                } => {
                    let callee = &self.routines[routine.0];
                    flows.extend(
                        args.iter()
                            .zip(&callee.inputs)
                            .map(|(arg, input)| (arg.syms().collect(), vec![*input])),
                    );
                    flows.extend(
                        callee
                            .outputs
                            .iter()
                            .zip(results)
                            .map(|(output, result)| (vec![*output], vec![*result])),
                    );
                }
                _ => {}
            });
        }
        self.unpaid = self.routines[0]
            .inputs
            .iter()
            .copied()
            .filter(|input| !paid.contains(input))
            .collect();
        loop {
            let before = self.unpaid.len();
            crate::math::limit::spend(4 * flows.len());
            for (from, to) in &flows {
                if from.iter().any(|var| self.unpaid.contains(var)) {
                    self.unpaid
                        .extend(to.iter().filter(|var| !paid.contains(var)));
                }
            }
            if self.unpaid.len() == before {
                return;
            }
        }
    }

    /// Keeps only what can affect the charges or the `wanted` outputs, and readies it for solving.
    pub fn prepare(&mut self, wanted: &Syms, keep_hints: bool) {
        relevance::slice(self, wanted, keep_hints);
        liveness::annotate(self);
        if outline::loops_in_recursion(self) {
            liveness::annotate(self);
        }
    }
}
