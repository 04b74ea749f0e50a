//! Combines the summaries of two branches that may run at the same time.

use super::state::OpenCall;
use super::{Outcome, Solver, State, Summary};
use crate::charge::Overlap;
use crate::ir::Region;
use crate::lean::{Listed, PushAll};
use crate::math::limit::spend;
use crate::math::{Constraint, Lin, Sym, Syms};
use crate::sizes::{Step, Var, footprint};

impl Solver<'_> {
    /// Summarises one branch of a fork. Returns the variables that are its inputs too.
    fn branch(
        &mut self,
        steps: &[Step],
        states: &mut [State],
    ) -> Outcome<(Summary, Vec<Lin>, Syms)> {
        let (mut used, written) = footprint(steps);
        used.extend(&written);
        let vars: Vec<Var> = used
            .into_iter()
            .filter(|var| states.iter().any(|state| state.values.contains_key(var)))
            .listed();
        let syms: Vec<Sym> = vars.iter().map(|var| self.fresh(var.is_integer())).listed();
        let context = self.context_of(states, &vars, &syms);
        let summary = self.summarise(
            steps,
            &vars.iter().copied().zip(syms).listed(),
            context,
            &written,
        )?;
        Ok((summary, vars.into_iter().map(Lin::from).listed(), written))
    }

    /// A thread's charges count towards the peak alone, so waiting for it raises the cost to the peak.
    pub(super) fn region(
        &mut self,
        region: Region,
        steps: &[Step],
        mut states: Vec<State>,
    ) -> Outcome<Vec<State>> {
        let (summary, args, writes) = self.branch(steps, &mut states)?;
        let mut ends = Vec::new();
        for mut state in states {
            let args: Vec<Lin> = args.iter().map(|arg| self.value(&mut state, arg)).listed();
            state.values.retain(|var, _| !writes.contains(var));
            let mut starts = vec![state.clone()];
            for case in &summary.peaks {
                let peak = self.follow(&state, &summary.inputs, &args, case, |var| var);
                peak.iter().for_each(|peak| self.note_peak(peak));
                starts.push_all(peak.filter(|_| region != Region::Thread));
            }
            if region == Region::Abandoned {
                ends.push_all(starts);
                continue;
            }
            for start in starts {
                for (_, exit) in &summary.exits {
                    let end = self.follow(&start, &summary.inputs, &args, exit, |var| var);
                    let cost = start.cost.clone();
                    ends.push_all(end.map(|end| State { cost, ..end }));
                }
            }
        }
        ends.iter_mut()
            .for_each(|state| state.use_equalities(self.scope.first_local));
        Ok(ends)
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
                .listed();
            let b_args: Vec<Lin> = b_args
                .iter()
                .map(|arg| self.value(&mut state, arg))
                .listed();
            state
                .values
                .retain(|var, _| !a_writes.contains(var) && !b_writes.contains(var));
            let a_peaks: Vec<State> = a
                .peaks
                .iter()
                .filter_map(|case| self.follow(&state, &a.inputs, &a_args, case, |var| var))
                .listed();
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
                    ends.push_all(costs.into_iter().map(|cost| State {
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

impl State {
    /// The same runs, knowing that each call which has returned cost nothing or at most its peak.
    pub(super) fn with_calls_at_peak(&self) -> Vec<State> {
        let mut cases = vec![self.clone()];
        for call in self.open_calls.iter().filter(|call| !call.is_running) {
            spend(100 * cases.len());
            let mut free = cases.clone();
            for case in &mut free {
                case.region
                    .linear
                    .add(Constraint::nonnegative(-&Lin::from(call.cost)));
            }
            for case in &mut cases {
                case.open_calls.push(OpenCall {
                    is_running: true,
                    results: Vec::new(),
                    ..call.clone()
                });
            }
            cases.push_all(free);
        }
        cases
    }

    /// The same exit of a routine, at no cost or at that of one of its peaks.
    pub(super) fn below<'s>(&self, peaks: impl Iterator<Item = &'s State>) -> Vec<State> {
        let mut cases = vec![State {
            cost: Lin::default(),
            ..self.clone()
        }];
        for peak in peaks {
            let mut case = State {
                cost: peak.cost.clone(),
                ..self.clone()
            };
            case.region.meet(peak.region.clone());
            cases.push(case);
        }
        cases
    }
}
