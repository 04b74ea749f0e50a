//! What each variable of a sketch is computed from.

use super::{Role, Sketch, Step, Var, visit};
use crate::lean::PushAll;
use crate::math::{Constraint, Lin, Syms, limit};

/// How far to look through temporaries for what an assumption is about.
const LOOK_BACK: usize = 3;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// How many steps write it.
    writes: u32,
    /// What the last of them reads, as a stretch of [`Flow::reads`], if it is a function of that.
    sources: Option<(u32, u32)>,
    /// One past the place of its last link in [`Flow::needs`].
    last_need: u32,
    is_chosen: bool,
    /// More is known of it than its range.
    is_tied: bool,
    /// Whether a check limits it from above, and from below.
    is_checked: [bool; 2],
}

/// A sketch has tens of thousands of variables, so their lists share two vectors.
pub struct Flow {
    entries: Vec<Entry>,
    reads: Vec<Var>,
    /// What matters once some variable does, and that variable's [`Entry::last_need`] before it.
    needs: Vec<(Var, u32)>,
}

impl Flow {
    pub fn new(sketch: &Sketch) -> Flow {
        let mut flow = Flow {
            entries: vec![Entry::default(); sketch.vars.len()],
            reads: Vec::new(),
            needs: Vec::new(),
        };
        let mut checks = Vec::new();
        for routine in &sketch.routines {
            visit(&routine.body, &mut |step| match step {
                Step::Assume(constraint, Role::Check) => checks.push(constraint),
                _ => flow.read(sketch, step),
            });
        }
        checks.into_iter().for_each(|check| flow.link(check));
        flow
    }

    fn read(&mut self, sketch: &Sketch, step: &Step) {
        let one = std::slice::from_ref;
        match step {
            Step::Assign(pairs) => {
                for (var, value) in pairs {
                    self.write(sketch, *var, one(value), true);
                }
            }
            Step::Havoc(vars) => {
                for &var in vars {
                    self.write(sketch, var, &[], false);
                    self.entries[var.index()].is_chosen = true;
                }
            }
            Step::Compute(var, _, args) => self.write(sketch, *var, args, true),
            Step::Call {
                routine,
                args,
                results,
            } => {
                let callee = &sketch.routines[routine.0];
                assert_eq!(
                    callee.inputs.len(),
                    args.len(),
                    "arguments of other types are passed"
                );
                for (input, arg) in callee.inputs.iter().zip(args) {
                    self.write(sketch, *input, one(arg), false);
                }
                for (result, output) in results.iter().zip(&callee.outputs) {
                    self.write(sketch, *result, &[(*output).into()], false);
                }
            }
            Step::Assume(_, Role::Defines(vars)) => {
                for var in vars {
                    self.entries[var.index()].is_tied = true;
                }
            }
            Step::Assume(..)
            | Step::Branch(..)
            | Step::Scope(..)
            | Step::Loop(_)
            | Step::Jump(_)
            | Step::Stop
            | Step::Charge(_)
            | Step::Fork(..)
            | Step::Region(..)
            | Step::Probe(_)
            | Step::Unknown(_) => {}
        }
    }

    fn write(&mut self, sketch: &Sketch, to: Var, from: &[Lin], is_function: bool) {
        let start = self.reads.len() as u32;
        for lin in from {
            for &(source, _) in lin.terms() {
                self.reads.push(source);
                self.need(to, source);
                if sketch.vars[to.index()].is_prophecy {
                    self.need(source, to);
                }
            }
        }
        let entry = &mut self.entries[to.index()];
        entry.writes += 1;
        entry.sources = is_function.then_some((start, self.reads.len() as u32));
    }

    fn need(&mut self, var: Var, needed: Var) {
        let entry = &mut self.entries[var.index()];
        self.needs.push((needed, entry.last_need));
        entry.last_need = self.needs.len() as u32;
    }

    /// A choice between two checks passes on what the one says to the other, so it is not free.
    fn link(&mut self, check: &Constraint) {
        let (mut open, mut choices) = (Vec::new(), Syms::new());
        open.push_all(check.lin().syms().map(|var| (var, 0)));
        while let Some((var, depth)) = open.pop() {
            match self.sources(var, depth) {
                Some(sources) => open.push_all(sources.iter().map(|&source| (source, depth + 1))),
                None => _ = choices.insert(var),
            }
        }
        for var in choices {
            let entry = &mut self.entries[var.index()];
            let before = entry.is_checked;
            let factor = check.lin().coefficient(var);
            for (side, is_only) in [factor.is_negative(), factor.is_positive()]
                .into_iter()
                .enumerate()
            {
                let is_limited = is_only || factor.is_zero() || check.is_equality();
                entry.is_tied |= is_limited && before[1 - side];
                entry.is_checked[side] |= is_limited;
            }
        }
    }

    /// Whether its one definition is a free choice. A prophecy is chosen freely, but is then tied to
    /// what its borrower writes.
    pub fn is_choice(&self, var: Var) -> bool {
        let entry = &self.entries[var.index()];
        entry.is_chosen && entry.writes == 1 && !entry.is_tied && entry.last_need == 0
    }

    /// Whether it is computed from nothing but choices that no assumption defines.
    pub fn is_chosen_afresh(&self, var: Var, depth: usize) -> bool {
        let entry = &self.entries[var.index()];
        match self.sources(var, depth) {
            Some(sources) => {
                (sources.iter()).all(|&source| self.is_chosen_afresh(source, depth + 1))
            }
            None => entry.is_chosen && entry.writes == 1 && !entry.is_tied,
        }
    }

    /// Whether paths that meet, or the rounds of a loop, give it different values.
    pub fn is_joined(&self, var: Var) -> bool {
        self.entries[var.index()].writes > 1
    }

    /// Adds what matters once the variable does.
    pub fn add_needs(&self, var: Var, open: &mut Vec<Var>) {
        let mut next = self.entries[var.index()].last_need;
        while next > 0 {
            let (needed, earlier) = self.needs[next as usize - 1];
            open.push(needed);
            next = earlier;
        }
    }

    /// What a temporary is computed from.
    pub fn sources(&self, var: Var, depth: usize) -> Option<&[Var]> {
        limit::spend(1);
        let entry = &self.entries[var.index()];
        match entry.sources {
            Some((start, end)) if entry.writes == 1 && depth < LOOK_BACK => {
                Some(&self.reads[start as usize..end as usize])
            }
            _ => None,
        }
    }
}
