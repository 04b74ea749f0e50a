//! Runs steps symbolically, and applies summaries.

use super::state::OpenCall;
use super::{Outcome, Scope, Solver, State, Summary};
use crate::lean::{Listed, Map, PushAll};
use crate::math::{Constraint, Lin, Polyhedron, Sym, Syms, limit};
use crate::sizes::{RoutineId, Step, Var, footprint};

/// Past this many times the usual number of states, they are merged without waiting for a join.
const CROWD: usize = 6;

impl Solver<'_> {
    pub(super) fn run_routine(&mut self, id: RoutineId, context: &Polyhedron) -> Outcome<Summary> {
        let routine = &self.sketch.routines[id.0];
        let inputs: Vec<(Var, Sym)> = routine.inputs.iter().map(|&var| (var, var)).listed();
        let context = context.projected(|sym| routine.inputs.contains(&sym));
        let outer = self.scope.component.replace(self.component[id.0]);
        let summary = self.summarise(
            &routine.body,
            &inputs,
            context,
            &routine.outputs.iter().copied().collect(),
        );
        self.scope.component = outer;
        summary
    }

    /// Runs steps on their own, with each input variable starting as its symbol.
    pub(super) fn summarise(
        &mut self,
        steps: &[Step],
        inputs: &[(Var, Sym)],
        mut context: Polyhedron,
        live: &Syms,
    ) -> Outcome<Summary> {
        context.extend(
            inputs
                .iter()
                .flat_map(|(var, sym)| self.sketch.vars[var.index()].constraints(&(*sym).into())),
        );
        let solved = context.solve_equalities();
        let values = inputs
            .iter()
            .map(|(var, sym)| {
                (
                    *var,
                    solved.get(sym).cloned().unwrap_or_else(|| (*sym).into()),
                )
            })
            .collect();
        let start = State {
            values,
            region: context.into(),
            ..State::default()
        };
        self.in_scope(self.next_sym, |this| {
            let starts = if start.region.linear.is_plainly_empty() {
                Vec::new()
            } else {
                vec![start]
            };
            let mut ends = this.block(steps, starts)?;
            ends.iter_mut()
                .for_each(|state| state.values.retain(|var, _| live.contains(var)));
            let mut exits: Vec<_> = this
                .reduce(ends, this.max_cases(), false)
                .into_iter()
                .map(|state| (None, state))
                .listed();
            for (target, states) in std::mem::take(&mut this.scope.jumps) {
                exits.push_all(
                    this.meet_at(states, &this.sketch.live_at[target.0])
                        .into_iter()
                        .map(|state| (Some(target), state)),
                );
            }
            let peaks = std::mem::take(&mut this.scope.peaks);
            Ok(Summary {
                inputs: inputs.iter().map(|input| input.1).listed(),
                exits,
                peaks: this.reduce_peaks(peaks),
            })
        })
    }

    pub(super) fn in_scope<T>(
        &mut self,
        first_local: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let inner = Scope {
            first_local,
            component: self.scope.component,
            ..Scope::default()
        };
        let outer = std::mem::replace(&mut self.scope, inner);
        let result = work(self);
        self.scope = outer;
        result
    }

    /// Gives the variables new symbols, and finds what holds of those in all the states.
    pub(super) fn context_of(
        &mut self,
        states: &mut [State],
        vars: &[Var],
        syms: &[Sym],
    ) -> Polyhedron {
        let mut parts = Vec::new();
        for state in states {
            let ports: Vec<(Sym, Lin)> = vars
                .iter()
                .zip(syms)
                .map(|(&var, &sym)| (sym, self.value(state, &var.into())))
                .listed();
            let mut linked: Syms = ports.iter().flat_map(|port| port.1.syms()).collect();
            let near = State {
                region: state
                    .region
                    .linear
                    .linked(&mut linked)
                    .into_iter()
                    .cloned()
                    .collect::<Polyhedron>()
                    .into(),
                ..State::default()
            };
            parts.push(near.relation(|_| false, &ports, None));
        }
        let mut context = Polyhedron::hull(&parts);
        context.minimize();
        context
    }

    /// The value of a form over variables.
    pub(super) fn value(&mut self, state: &mut State, lin: &Lin) -> Lin {
        for var in lin.syms() {
            if !state.values.contains_key(&var) {
                let sym = self.fresh(var.is_integer());
                self.forget(state, var, sym);
            }
        }
        match lin.as_sym() {
            Some(var) => state.values[&var].clone(),
            None => lin.substitute(|var| state.values.get(&var).cloned()),
        }
    }

    /// Lets a variable be anything in its range.
    pub(super) fn forget(&self, state: &mut State, var: Var, sym: Sym) {
        state
            .region
            .linear
            .extend(self.sketch.vars[var.index()].constraints(&sym.into()));
        state.values.insert(var, sym.into());
    }

    fn restrict(&mut self, state: &mut State, constraint: &Constraint) -> bool {
        let lin = self.value(state, constraint.lin());
        state.assume(
            Constraint::new(lin, constraint.is_equality()),
            self.scope.first_local,
        )
    }

    fn block(&mut self, steps: &[Step], mut states: Vec<State>) -> Outcome<Vec<State>> {
        for step in steps {
            if states.is_empty() {
                break;
            }
            limit::spend(20 * states.len());
            states = self.step(step, states)?;
            if states.len() > CROWD * self.max_cases() {
                states = self.reduce(states, 2 * self.max_cases(), false);
            }
        }
        Ok(states)
    }

    fn step(&mut self, step: &Step, mut states: Vec<State>) -> Outcome<Vec<State>> {
        match step {
            Step::Assign(pairs) => {
                for state in &mut states {
                    let values: Vec<(Var, Lin)> = pairs
                        .iter()
                        .map(|(var, lin)| (*var, self.value(state, lin)))
                        .listed();
                    state.values.extend(values);
                }
            }
            Step::Havoc(vars) => {
                for &var in vars {
                    let sym = self.fresh(var.is_integer());
                    states
                        .iter_mut()
                        .for_each(|state| self.forget(state, var, sym));
                }
            }
            Step::Compute(var, operation, args) => {
                let (sym, mut next) = (self.fresh(var.is_integer()), Vec::new());
                for mut state in states {
                    let args: Vec<Lin> =
                        args.iter().map(|arg| self.value(&mut state, arg)).listed();
                    next.push_all(self.compute(state, *var, sym, *operation, &args));
                }
                return Ok(next);
            }
            Step::Assume(constraint, _) => {
                states.retain_mut(|state| self.restrict(state, constraint))
            }
            Step::Branch(arms, live) => {
                let mut ends = Vec::new();
                for arm in arms {
                    let mut starts = Vec::new();
                    for state in &states {
                        let is_refuted = |c: &Constraint| {
                            c.lin().syms().all(|var| state.values.contains_key(&var))
                                && c.substitute(|var| state.values.get(&var).cloned()).truth()
                                    == Some(false)
                        };
                        if !arm.guard.iter().any(is_refuted) {
                            let mut state = state.clone();
                            starts.push_all(
                                arm.guard
                                    .iter()
                                    .all(|constraint| self.restrict(&mut state, constraint))
                                    .then_some(state),
                            );
                        }
                    }
                    ends.push_all(self.block(&arm.body, starts)?);
                }
                return Ok(self.meet_at(ends, live));
            }
            Step::Scope(target, body) => {
                let mut ends = self.block(body, states)?;
                ends.push_all(self.scope.jumps.remove(target).into_iter().flatten());
                return Ok(self.meet_at(ends, &self.sketch.live_at[target.0]));
            }
            Step::Loop(repeated) => {
                let mut states = self.meet_at(states, &self.sketch.live_at[repeated.target.0]);
                let (summary, vars) = self.close_loop(repeated, &mut states)?;
                let args: Vec<Lin> = vars.into_iter().map(Lin::from).listed();
                return Ok(self.apply(
                    &summary,
                    &args,
                    states,
                    &footprint(&repeated.body).1,
                    |var| var,
                ));
            }
            Step::Jump(target) => self
                .scope
                .jumps
                .entry(*target)
                .or_default()
                .append(&mut states),
            Step::Stop => states.clear(),
            Step::Call {
                routine,
                args,
                results,
            } if Some(self.component[routine.0]) == self.scope.component => {
                self.leave_open(*routine, args, results, &mut states)
            }
            Step::Call {
                routine,
                args,
                results,
            } => {
                let (summary, outputs) = (
                    self.summary_of(*routine)?,
                    &self.sketch.routines[routine.0].outputs,
                );
                let rename: Map<Var, Var> = outputs
                    .iter()
                    .copied()
                    .zip(results.iter().copied())
                    .collect();
                return Ok(self.apply(
                    &summary,
                    args,
                    states,
                    &results.iter().copied().collect(),
                    |var| rename[&var],
                ));
            }
            Step::Charge(_) if self.ignores_cost => {}
            Step::Charge(amount) => {
                for state in &mut states {
                    let amount = self.value(state, amount);
                    state.cost = &state.cost + &amount;
                    if amount
                        .as_constant()
                        .is_none_or(|amount| amount.is_positive())
                    {
                        self.note_peak(state);
                    }
                }
            }
            Step::Region(region, body) => return self.region(*region, body, states),
            Step::Fork(first, second) => return self.fork(first, second, states),
            Step::Probe(body) => {
                let mut ends = self.block(body, states)?;
                ends.iter_mut()
                    .chain(self.scope.jumps.values_mut().flatten())
                    .for_each(|state| state.cost = Lin::default());
                return Ok(ends);
            }
            Step::Unknown(reason) => return Err(reason.clone()),
        }
        Ok(states)
    }

    /// The summaries of the routines of one component of the call graph.
    pub(super) fn close_routines(&mut self, members: &[RoutineId]) -> Outcome<Vec<Summary>> {
        match self.is_recursive[members[0].0] {
            true => self.close_recursion(members),
            false => self.run_bodies(members),
        }
    }

    fn leave_open(
        &mut self,
        routine: RoutineId,
        args: &[Lin],
        results: &[Var],
        states: &mut [State],
    ) {
        let syms: Vec<Sym> = results
            .iter()
            .map(|var| self.fresh(var.is_integer()))
            .listed();
        let cost = self.fresh(false);
        for state in states {
            let args: Vec<Lin> = args.iter().map(|arg| self.value(state, arg)).listed();
            let assumed = self.hypotheses_of(routine, &args, &syms);
            state.cost = &state.cost + &cost.into();
            state.open_calls.push(OpenCall {
                routine,
                is_running: true,
                args,
                results: Vec::new(),
                cost,
            });
            self.note_peak(state);
            results
                .iter()
                .zip(&syms)
                .for_each(|(&var, &sym)| self.forget(state, var, sym));
            state.region.linear.extend(assumed);
            if let Some(call) = state.open_calls.last_mut() {
                (call.is_running, call.results) =
                    (false, syms.iter().map(|&sym| sym.into()).listed());
            }
        }
    }

    /// A copy of the summary whose own symbols are new.
    pub(super) fn refreshed(&mut self, summary: &Summary) -> Summary {
        self.with_new_syms(summary, &summary.inputs)
    }

    /// A copy of the summary whose inputs are new too.
    pub(super) fn renewed(&mut self, summary: &Summary) -> Summary {
        self.with_new_syms(summary, &[])
    }

    fn with_new_syms(&mut self, summary: &Summary, kept: &[Sym]) -> Summary {
        let mut old = summary.inputs.clone();
        summary.cases().for_each(|case| old.push_all(case.syms()));
        old.retain(|sym| !kept.contains(sym));
        let (old, first) = (Syms::from(old), self.next_sym);
        self.next_sym += old.len();
        let new = |sym: Sym| Some(Sym::new(first + old.position(sym)?, sym.is_integer()));
        let rename = |state: &State| state.substitute(&|sym| new(sym).map(Lin::from));
        let inputs = summary.inputs.iter();
        Summary {
            inputs: inputs.map(|&sym| new(sym).unwrap_or(sym)).listed(),
            exits: summary
                .exits
                .iter()
                .map(|(target, state)| (*target, rename(state)))
                .listed(),
            peaks: summary.peaks.iter().map(rename).listed(),
        }
    }

    /// The state after a case of a summary, if the arguments can be in that case.
    pub(super) fn follow(
        &self,
        state: &State,
        inputs: &[Sym],
        args: &[Lin],
        case: &State,
        output: impl Fn(Var) -> Var,
    ) -> Option<State> {
        let case = case.substitute(&|sym| {
            inputs
                .iter()
                .position(|&input| input == sym)
                .map(|at| args[at].clone())
        });
        let mut touched = case.region.linear.syms();
        let mut next = state.clone();
        next.region.meet(case.region);
        crate::math::Tableau::new(next.region.linear.linked(&mut touched))?;
        next.values.extend(
            case.values
                .into_iter()
                .map(|(var, value)| (output(var), value)),
        );
        next.cost = &next.cost + &case.cost;
        next.open_calls.push_all(case.open_calls);
        Some(next)
    }

    /// Notes the summary's peaks and jumps, and returns the states that reach its end.
    fn apply(
        &mut self,
        summary: &Summary,
        args: &[Lin],
        states: Vec<State>,
        written: &Syms,
        output: impl Fn(Var) -> Var,
    ) -> Vec<State> {
        let summary = self.refreshed(summary);
        let summary = self.coarsened(summary, states.len());
        let mut ends = Vec::new();
        for mut state in states {
            let args: Vec<Lin> = args.iter().map(|arg| self.value(&mut state, arg)).listed();
            state.values.retain(|var, _| !written.contains(var));
            for case in &summary.peaks {
                self.follow(&state, &summary.inputs, &args, case, &output)
                    .inspect(|peak| self.note_peak(peak));
            }
            for (target, case) in &summary.exits {
                if let Some(mut next) = self.follow(&state, &summary.inputs, &args, case, &output) {
                    next.use_equalities(self.scope.first_local);
                    target
                        .map_or(&mut ends, |target| {
                            self.scope.jumps.entry(target).or_default()
                        })
                        .push(next);
                }
            }
        }
        ends
    }
}
