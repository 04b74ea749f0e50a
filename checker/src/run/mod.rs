//! Runs a program of the intermediate form.
//!
//! In: a [`Program`] and arguments. Out: what that run costs. Nothing here takes part in a proof: it
//! finds inputs that break a budget, and lets tests compare lowering with rustc.
//!
//! The models leave some values to a free choice, not all of which the real code makes. Such a value
//! stays open, and a run whose cost could depend on it is given up.

mod counterexample;
mod inputs;
mod machine;
mod readers;
mod sampler;
mod sequences;
mod shapes;
mod value;

pub use counterexample::{Counterexample, counterexample};
pub use readers::reader;
pub use shapes::{Parameters, parameters};

use crate::charge::Tariff;
use crate::ir::Program;
use crate::spec::{Key, Metric};
use machine::Machine;

/// What one run did.
#[derive(Default)]
pub struct Trace {
    /// The amount of each `tick!`, in order.
    pub ticks: Vec<i128>,
    /// The high-water mark of its cost.
    pub cost: f64,
}

/// Why a run did not return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Panic,
    /// It took too long, or met something that cannot be run.
    GivenUp,
}

/// The most statements in one call of [`with_choices`], or in one search for a counterexample.
const MAX_STATEMENTS: usize = 400_000;

/// Runs a root that has no parameters, and counts steps. `choose` gives each free integer.
pub fn with_choices(program: &Program, choose: &mut dyn FnMut() -> i128) -> Result<Trace, Stop> {
    let steps = Tariff::time(&Key::Work, &Metric::Steps, &program.tables).ok_or(Stop::GivenUp)?;
    Machine::new(program, &steps, MAX_STATEMENTS, Some(choose)).run(Vec::new())
}
