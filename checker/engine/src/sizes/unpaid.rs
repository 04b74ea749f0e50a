//! Finds the variables that depend on sizes which the budget does not name.

use super::{Role, Sketch, Step, Var, visit};
use crate::lean::{Listed, PushAll};
use crate::math::Syms;

impl Sketch {
    /// Marks as unpaid the inputs that are not in `paid`, and all that is computed from them.
    pub fn mark_unpaid(&mut self, paid: &Syms) {
        let mut flows: Vec<(Vec<Var>, Vec<Var>)> = Vec::new();
        for routine in &self.routines {
            visit(&routine.body, &mut |step| match step {
                Step::Assign(pairs) => flows.push_all(
                    pairs
                        .iter()
                        .map(|(var, value)| (value.syms().listed(), vec![*var])),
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
                    flows.push_all(
                        args.iter()
                            .zip(&callee.inputs)
                            .map(|(arg, input)| (arg.syms().listed(), vec![*input])),
                    );
                    flows.push_all(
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
}
