//! What was compared, and what was wrong.

use crate::costs::Cost;
use crate::programs::Program;
use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A run cost more than the inferred bound.
    Exceeded,
    /// A budget that a run breaks was proved.
    FalseProof,
    /// A run breaks an inferred size relation.
    Unrelated,
    /// The inferred bound was not proved as a budget.
    NotPasted,
    /// The checker panicked, or could not read a budget.
    Panic,
    /// The bound has a size term that `sizes.rs` lacks.
    NoValue,
}

#[derive(Default)]
pub struct Tally {
    pub programs: usize,
    pub runs: usize,
    /// By cost, and by what was counted.
    pub counts: BTreeMap<&'static str, BTreeMap<&'static str, usize>>,
    /// For each area of the language, the costs that were asked for, and those that got a bound.
    pub areas: BTreeMap<&'static str, (usize, usize)>,
    pub faults: Vec<(Fault, String)>,
}

impl Tally {
    pub fn count(&mut self, cost: &'static str, what: &'static str) {
        *self
            .counts
            .entry(cost)
            .or_default()
            .entry(what)
            .or_default() += 1;
    }

    pub fn total(&self, what: &str) -> usize {
        self.counts
            .values()
            .filter_map(|counts| counts.get(what))
            .sum()
    }

    /// Prints it at once, so that a long run can be watched.
    pub fn fault(&mut self, fault: Fault, program: &Program, cost: Cost, what: String) {
        let (seed, source) = (program.seed, &program.source);
        let text = format!(
            "{fault:?}: seed {seed}, {}: {what}\n    {source}",
            cost.name()
        );
        println!("{text}");
        self.faults.push((fault, text));
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (programs, runs, faults) = (self.programs, self.runs, self.faults.len());
        writeln!(f, "{programs} programs, {runs} runs, {faults} faults")?;
        writeln!(f, "  asked and bounded: {:?}", self.areas)?;
        self.counts
            .iter()
            .try_for_each(|(cost, counts)| writeln!(f, "  {cost}: {counts:?}"))
    }
}
