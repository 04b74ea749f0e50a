//! Combines the summaries of two branches that may run at the same time.

use super::{Outcome, Solver, State, Summary};
use crate::charge::Overlap;
use crate::math::{Lin, Sym, Syms};
use crate::sizes::{Step, Var, footprint};

impl Solver<'_> {
    /// Summarises one branch of a fork. Returns the variables that are its inputs too.
    fn branch(
        &mut self,
        steps: &[Step],
        states: &mut [State],
    ) -> Outcome<(Summary, Vec<Lin>, Syms)> {
        let (read, written) = footprint(steps);
        let vars: Vec<Var> = read
            .union(&written)
            .copied()
            .filter(|var| states.iter().any(|state| state.values.contains_key(var)))
            .collect();
        let syms: Vec<Sym> = vars
            .iter()
            .map(|var| self.fresh(var.is_integer()))
            .collect();
        let context = self.context_of(states, &vars, &syms);
        let summary = self.summarise(
            steps,
            &vars.iter().copied().zip(syms).collect::<Vec<_>>(),
            context,
            &written,
        )?;
        Ok((summary, vars.into_iter().map(Lin::from).collect(), written))
    }

    /// Each branch may be at its peak whatever the other is doing, even if that one never ends.
    pub(super) fn fork(
        &mut self,
        first: &[Step],
        second: &[Step],
        mut states: Vec<State>,
    ) -> Outcome<Vec<State>> {
        let (a, a_args, a_writes) = self.branch(first, &mut states)?;
        let mut apart = states.clone();
        apart
            .iter_mut()
            .for_each(|state| state.values.retain(|var, _| !a_writes.contains(var)));
        let (b, b_args, b_writes) = self.branch(second, &mut apart)?;
        let (mut ends, overlap) = (Vec::new(), self.sketch.overlap);
        for mut state in states {
            let a_args: Vec<Lin> = a_args
                .iter()
                .map(|arg| self.value(&mut state, arg))
                .collect();
            let b_args: Vec<Lin> = b_args
                .iter()
                .map(|arg| self.value(&mut state, arg))
                .collect();
            state
                .values
                .retain(|var, _| !a_writes.contains(var) && !b_writes.contains(var));
            let a_peaks: Vec<State> = a
                .peaks
                .iter()
                .filter_map(|case| self.follow(&state, &a.inputs, &a_args, case, |var| var))
                .collect();
            for start in a_peaks
                .iter()
                .filter(|_| overlap == Overlap::Sum)
                .chain([&state])
            {
                for case in &b.peaks {
                    self.follow(start, &b.inputs, &b_args, case, |var| var)
                        .inspect(|peak| self.note_peak(peak));
                }
            }
            a_peaks.iter().for_each(|peak| self.note_peak(peak));
            for half in a
                .exits
                .iter()
                .filter_map(|exit| self.follow(&state, &a.inputs, &a_args, &exit.1, |var| var))
            {
                for both in b
                    .exits
                    .iter()
                    .filter_map(|exit| self.follow(&half, &b.inputs, &b_args, &exit.1, |var| var))
                {
                    let costs = match overlap {
                        Overlap::Sum => vec![both.cost.clone()],
                        Overlap::Max => {
                            vec![half.cost.clone(), &(&both.cost - &half.cost) + &state.cost]
                        }
                    };
                    ends.extend(costs.into_iter().map(|cost| State {
                        cost,
                        ..both.clone()
                    }));
                }
            }
        }
        ends.iter_mut()
            .for_each(|state| state.use_equalities(self.scope.first_local));
        Ok(ends)
    }
}
