//! Summarises a group of routines that call each other.
//!
//! Each body is run once, with its recursive calls left open. The paths that make none are kept as
//! they are. Those that do are covered by one more case, found by iterating hull and widening, so
//! that a bound for it never has to be bent to fit the base cases.

use super::equation::Equation;
use super::potential::{Recurrence, Search};
use super::state::OpenCall;
use super::{Effort, Outcome, Solver, State, Summary};
use crate::lean::{Listed, Map, PushAll};
use crate::math::limit::{Exhausted, give_up, within};
use crate::math::{Constraint, Fact, Lin, Poly, Polyhedron, Region, Sym};
use crate::sizes::RoutineId;

const STEPS_TO_ITERATE: u64 = 1_500_000;
const MAX_BASE_CASES: usize = 4;
const MAX_PEAK_PATHS: usize = 16;
/// The most ways to fill the open calls of one path.
const MAX_FILLINGS: usize = 200;
/// The most outputs of one routine for which a polynomial bound is sought.
const MAX_GROWING: usize = 3;

/// The returning runs of one routine, or its peaks.
#[derive(Clone)]
struct Relation {
    routine: RoutineId,
    is_peak: bool,
    inputs: Vec<Sym>,
    /// The paths that make no recursive call, and the others.
    base: Vec<State>,
    paths: Vec<State>,
    /// Covers the others. Its values and its cost are bare symbols.
    deep: State,
}

/// A path whose open calls have each been given one case.
struct Filling {
    state: State,
    /// The calls that were given the deep case, with the relation of each.
    deep_calls: Vec<(usize, OpenCall)>,
}

impl Solver<'_> {
    pub(super) fn close_recursion(&mut self, members: &[RoutineId]) -> Outcome<Vec<Summary>> {
        let mut bodies = self.run_bodies(members)?;
        if self.effort == Effort::Thorough {
            bodies = self.by_induction(members, bodies)?;
        }
        self.in_scope(self.sketch.vars.len(), |this| {
            let split = |states: Vec<State>| {
                states
                    .into_iter()
                    .partition(|state: &State| state.open_calls.is_empty())
            };
            let mut returns = Vec::new();
            for (&id, body) in members.iter().zip(&bodies) {
                returns.push(this.relation(
                    id,
                    split(body.exits.iter().map(|exit| exit.1.clone()).listed()),
                    false,
                ));
            }
            this.iterate(&mut returns);
            if let [only] = &mut returns[..]
                && this.raise_ceilings(only)
            {
                this.iterate(&mut returns);
            }
            if let [only] = &mut returns[..] {
                this.bound_outputs(only);
            }
            let net = this
                .bound_cost(&mut returns, Vec::new())
                .unwrap_or_default();

            // A run that goes on from an abandoned call has a net cost that only the peaks bound.
            let mut exits = bodies.iter().flat_map(|body| &body.exits);
            let abandons =
                exits.any(|(_, exit)| exit.open_calls.iter().any(|call| call.is_running));
            let mut peaks = Vec::new();
            for (&id, body) in members.iter().zip(&bodies) {
                let (base, mut paths): (Vec<State>, Vec<State>) = split(body.peaks.clone());
                if abandons {
                    paths = paths.iter().flat_map(State::with_calls_at_peak).listed();
                }
                let fillings: Vec<Filling> = paths
                    .iter()
                    .flat_map(|path| this.fill(path, &returns, false))
                    .listed();
                let paths = this.reduce(
                    fillings.into_iter().map(|filling| filling.state).listed(),
                    MAX_PEAK_PATHS,
                    false,
                );
                peaks.push(this.relation(id, (base, paths), true));
            }
            this.iterate(&mut peaks);
            if this.bound_cost(&mut peaks, net).is_none() {
                return Err(this.sketch.routines[members[0].0].blame.clone());
            }
            let mut summaries = Vec::new();
            for (returns, peaks) in returns.into_iter().zip(peaks) {
                let mut exits = this.by_ending(&returns, members.len() == 1);
                if abandons {
                    exits = exits
                        .iter()
                        .flat_map(|exit| exit.below(peaks.cases()))
                        .listed();
                }
                let exits = exits.into_iter().map(|state| (None, state)).listed();
                summaries.push(this.tidy(Summary {
                    inputs: returns.inputs,
                    exits,
                    peaks: peaks.cases().cloned().listed(),
                }));
            }
            Ok(summaries)
        })
    }

    /// The cases of a routine's returns. Where each path makes one recursive call, a run ends in one
    /// base case, and the runs that end in each can be kept apart: `take` stops when either the list
    /// or the count runs out, and no convex case says that the result is the lesser.
    fn by_ending(&mut self, whole: &Relation, is_alone: bool) -> Vec<State> {
        let is_chain = is_alone
            && whole
                .paths
                .iter()
                .all(|path| matches!(&path.open_calls[..], [call] if !call.is_running));
        let is_wanted = !whole.deep.values.is_empty() || self.sketch.is_negated;
        if self.effort != Effort::Thorough || !is_chain || !is_wanted || whole.base.len() < 2 {
            return whole.cases().cloned().listed();
        }
        let mut cases = whole.base.clone();
        for ending in &whole.base {
            let mut part = [Relation {
                base: vec![ending.clone()],
                ..whole.clone()
            }];
            self.iterate(&mut part);
            let [Relation { mut deep, .. }] = part;
            deep.region.meet(whole.deep.region.clone());
            cases.push_all((!deep.region.linear.is_empty()).then_some(deep));
        }
        cases
    }

    fn relation(
        &mut self,
        routine: RoutineId,
        (base, mut paths): (Vec<State>, Vec<State>),
        is_peak: bool,
    ) -> Relation {
        let def = &self.sketch.routines[routine.0];
        let mut base = self.reduce(base, MAX_BASE_CASES, true);
        let outputs = if is_peak { &[][..] } else { &def.outputs[..] };
        for state in base.iter_mut().chain(&mut paths) {
            outputs
                .iter()
                .for_each(|&var| drop(self.value(state, &var.into())));
        }
        let values = outputs
            .iter()
            .map(|&var| (var, self.fresh(var.is_integer()).into()))
            .collect();
        let deep = State {
            values,
            cost: self.fresh(false).into(),
            region: Polyhedron::empty().into(),
            open_calls: Vec::new(),
        };
        Relation {
            routine,
            is_peak,
            inputs: def.inputs.clone(),
            base,
            paths,
            deep,
        }
    }

    /// Gives each open call that is running, or each that is not, every case that it can be in.
    fn fill(&mut self, path: &State, relations: &[Relation], is_running: bool) -> Vec<Filling> {
        let mut state = path.clone();
        let calls: Vec<OpenCall> = state
            .open_calls
            .extract_if(.., |call| call.is_running == is_running)
            .listed();
        let mut fillings = vec![Filling {
            state,
            deep_calls: Vec::new(),
        }];
        for call in calls {
            let Some(at) = relations
                .iter()
                .position(|relation| relation.routine == call.routine)
            else {
                unreachable!("only calls within the recursion are left open");
            };
            let (relation, mut next) = (&relations[at], Vec::new());
            for case in relation.cases() {
                let own = case
                    .syms()
                    .into_iter()
                    .filter(|sym| !relation.inputs.contains(sym));
                let mut map: Map<Sym, Lin> = own
                    .map(|sym| (sym, self.fresh(sym.is_integer()).into()))
                    .collect();
                map.extend(
                    relation
                        .inputs
                        .iter()
                        .copied()
                        .zip(call.args.iter().cloned()),
                );
                let is_deep = std::ptr::eq(case, &relation.deep);
                if is_deep {
                    map.extend(case.cost.as_sym().map(|sym| (sym, call.cost.into())));
                }
                let mut given = case.substitute(&|sym| map.get(&sym).cloned());
                let outputs = &self.sketch.routines[call.routine.0].outputs;
                given.region.linear.extend(
                    call.results
                        .iter()
                        .zip(outputs)
                        .map(|(result, output)| Constraint::equal(result, &given.values[output])),
                );
                given
                    .region
                    .linear
                    .add(Constraint::at_most(&call.cost.into(), &given.cost));
                for filling in &fillings {
                    let (mut state, mut deep_calls) =
                        (filling.state.clone(), filling.deep_calls.clone());
                    state.region.meet(given.region.clone());
                    deep_calls.push_all(is_deep.then(|| (at, call.clone())));
                    next.push_all(
                        (!state.region.linear.is_empty()).then_some(Filling { state, deep_calls }),
                    );
                }
            }
            if next.len() > MAX_FILLINGS {
                give_up(Exhausted::Size);
            }
            fillings = next;
        }
        fillings
    }

    fn fillings(&mut self, relations: &[Relation], at: usize) -> Vec<Filling> {
        let paths = relations[at].paths.iter();
        paths
            .flat_map(|path| self.fill(path, relations, relations[at].is_peak))
            .listed()
    }

    /// What the paths with open calls do, if those calls behave as the relations say.
    fn unroll(&mut self, relations: &[Relation], at: usize, with_cost: bool) -> Polyhedron {
        let Relation { inputs, deep, .. } = &relations[at];
        let shadow = |filling: &Filling| {
            let ports: Vec<(Sym, Lin)> = deep
                .values
                .iter()
                .filter_map(|(var, port)| Some((port.as_sym()?, filling.state.values[var].clone())))
                .listed();
            filling.state.relation(
                |sym| inputs.contains(&sym),
                &ports,
                deep.cost.as_sym().filter(|_| with_cost),
            )
        };
        Polyhedron::hull(&self.fillings(relations, at).iter().map(shadow).listed())
    }

    /// Makes each output that is a ceiling equal to an input ceiling that it never exceeds, which is
    /// as good and leaves one variable fewer. Returns whether there was any.
    fn raise_ceilings(&self, relation: &mut Relation) -> bool {
        let is_ceiling = |var: &&Sym| self.sketch.vars[var.index()].is_ceiling;
        let mut has_changed = false;
        for output in self.sketch.routines[relation.routine.0]
            .outputs
            .iter()
            .filter(is_ceiling)
        {
            let covers = |input: &&Sym| {
                relation.cases().all(|case| {
                    case.region.linear.entails(&Constraint::at_most(
                        &case.values[output],
                        &(**input).into(),
                    ))
                })
            };
            if let Some(&input) = relation
                .inputs
                .iter()
                .filter(|input| self.sketch.vars[input.index()] == self.sketch.vars[output.index()])
                .find(covers)
            {
                relation
                    .base
                    .iter_mut()
                    .chain(&mut relation.paths)
                    .for_each(|state| drop(state.values.insert(*output, input.into())));
                has_changed = true;
            }
        }
        has_changed
    }

    /// Finds the linear part of each deep case. In many dimensions that can take long, and then the
    /// cost is left to the linear program, or the outputs too.
    fn iterate(&mut self, relations: &mut [Relation]) {
        let steps = if self.effort == Effort::Thorough {
            4 * STEPS_TO_ITERATE
        } else {
            STEPS_TO_ITERATE
        };
        let is_prophecy = |var: &Sym| self.sketch.vars[var.index()].is_prophecy;
        let has_outputs = relations.iter().any(|relation| {
            !relation.deep.values.is_empty() || relation.inputs.iter().any(is_prophecy)
        });
        // What a routine with no outputs gives back is found sooner, and better, by a linear program.
        let is_refund = self.sketch.has_credit && !has_outputs && !relations[0].is_peak;
        for (with_cost, steps) in [
            (true, if is_refund { 0 } else { steps }),
            (false, if has_outputs { 8 * steps } else { 0 }),
        ] {
            relations
                .iter_mut()
                .for_each(|relation| relation.deep.region = Polyhedron::empty().into());
            if within(steps, || self.ascend(relations, with_cost)).is_ok() {
                return;
            }
        }
        relations
            .iter_mut()
            .for_each(|relation| relation.deep.region = Region::default());
        self.narrow(relations, false);
    }

    fn ascend(&mut self, relations: &mut [Relation], with_cost: bool) {
        let mut history: Vec<Vec<Polyhedron>> = vec![Vec::new(); relations.len()];
        // Hulls are taken this often before widening starts. A recursion that alternates needs two
        // of each kind of step to show its slope.
        let delay = if self.effort == Effort::Thorough {
            6
        } else {
            4
        };
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for (at, history) in history.iter_mut().enumerate() {
                let (unrolled, current) = (
                    self.unroll(relations, at, with_cost),
                    &mut relations[at].deep.region.linear,
                );
                if unrolled.is_within(current) {
                    continue;
                }
                is_stable = false;
                let mut larger = Polyhedron::hull(&[current.clone(), unrolled]);
                // Most faces of an early hull only trace small cases, and would slow all later ones.
                larger.keep_simplest(2 * larger.syms().len() + 6);
                if history.len() < delay
                    || (larger.equalities() < current.equalities() && history.len() < 3 * delay)
                {
                    history.push(larger.clone());
                    *current = larger;
                } else {
                    // A constraint that was redundant in the last hull may be the stable one.
                    *current = history
                        .iter()
                        .flat_map(|earlier| earlier.widen(&larger))
                        .collect();
                }
            }
        }
        self.narrow(relations, with_cost);
    }

    /// Unrolling what is stable is stable too, and wins back what widening lost.
    fn narrow(&mut self, relations: &mut [Relation], with_cost: bool) {
        for at in 0..relations.len() {
            let unrolled = self.unroll(relations, at, with_cost);
            relations[at].deep.region.linear.extend(unrolled);
            relations[at].deep.region.linear.minimize();
        }
    }

    /// The recurrence for a quantity that is `of_path` of a path and `of_call` of each call in it.
    fn recurrence(
        &mut self,
        relations: &[Relation],
        of_path: impl Fn(&State) -> Lin,
        of_call: impl Fn(&OpenCall) -> Lin,
    ) -> Recurrence {
        let mut equations = Vec::new();
        for head in 0..relations.len() {
            for Filling { state, deep_calls } in self.fillings(relations, head) {
                let whole = of_path(&state);
                let (mut value, mut calls) = (whole.clone(), Vec::new());
                for (callee, call) in deep_calls {
                    let part = of_call(&call);
                    let is_input = |sym: Sym| relations[head].inputs.contains(&sym);
                    let is_direct = part.syms().any(|sym| whole.mentions(sym));
                    let capped = || {
                        state
                            .region
                            .linear
                            .with([Constraint::at_most(&part, &Lin::default())])
                    };
                    if is_direct
                        || (!state.region.linear.bounds(&value, is_input)
                            && capped().bounds(&value, is_input))
                    {
                        value = &value - &part;
                        calls.push((callee, call.args));
                    }
                }
                equations.push(Equation {
                    region: state.region,
                    head,
                    value,
                    calls,
                });
            }
        }
        let starts = relations
            .iter()
            .map(|relation| {
                relation
                    .deep
                    .region
                    .linear
                    .projected(|sym| relation.inputs.contains(&sym))
            })
            .listed();
        Recurrence {
            params: relations
                .iter()
                .map(|relation| relation.inputs.clone())
                .listed(),
            starts,
            unpaid: self.sketch.unpaid.clone(),
            max_degree: self.sketch.max_degree,
            is_negative: self.sketch.is_negated
                || (self.sketch.has_credit && !relations[0].is_peak),
            equations,
        }
    }

    /// Gives polynomial bounds to the outputs that have no linear one.
    fn bound_outputs(&mut self, relation: &mut Relation) {
        let outputs = &self.sketch.routines[relation.routine.0].outputs;
        let is_input = |sym: Sym| relation.inputs.contains(&sym);
        let is_growing = |at: &usize| {
            let is_bounded =
                |state: &State| state.region.bounds(&state.values[&outputs[*at]], is_input);
            !relation.deep.region.linear.is_plainly_empty()
                && !is_bounded(&relation.deep)
                && relation.base.iter().all(is_bounded)
        };
        for at in (0..outputs.len())
            .filter(is_growing)
            .take(MAX_GROWING)
            .listed()
        {
            let recurrence = self.recurrence(
                std::slice::from_ref(relation),
                |state| state.values[&outputs[at]].clone(),
                |call| call.results[at].clone(),
            );
            for mut bounds in recurrence.close(Search::First) {
                relation.deep.region.add_fact(Fact {
                    subject: relation.deep.values[&outputs[at]].clone(),
                    bound: bounds.remove(0),
                });
            }
        }
    }

    /// Bounds the cost of the deep cases, unless it has no bound. The `guesses` are tried first: where
    /// nothing is given back, what bounds the net cost mostly bounds the peak.
    fn bound_cost(
        &mut self,
        relations: &mut [Relation],
        guesses: Vec<Vec<Poly>>,
    ) -> Option<Vec<Vec<Poly>>> {
        let is_linear = relations.iter().all(|Relation { deep, inputs, .. }| {
            deep.region.linear.is_plainly_empty()
                || deep
                    .region
                    .linear
                    .bounds(&deep.cost, |sym| inputs.contains(&sym))
        });
        let is_free = |relation: &Relation| {
            relation
                .deep
                .region
                .linear
                .entails(&Constraint::nonnegative(-&relation.deep.cost))
        };
        let wants_credit = self.sketch.has_credit && !relations[0].is_peak && is_linear;
        if relations.iter().all(is_free) && !self.sketch.is_negated && !wants_credit {
            return Some(Vec::new());
        }
        let search = match (self.effort, is_linear) {
            _ if wants_credit => Search::Linear,
            (Effort::Thorough, _) => Search::All,
            (_, true) => Search::BelowLinear,
            (_, false) => Search::First,
        };
        let recurrence = self.recurrence(
            relations,
            |state| state.cost.clone(),
            |call| call.cost.into(),
        );
        let is_right = !guesses.is_empty()
            && !self.sketch.has_refunds
            && guesses.iter().all(|guess| recurrence.is_solved_by(guess));
        let found = if is_right {
            guesses
        } else {
            recurrence.close(search)
        };
        for (relation, bound) in found.iter().flat_map(|bounds| bounds.iter().enumerate()) {
            let State { cost, region, .. }: &mut State = &mut relations[relation].deep;
            Region::add_fact(
                region,
                Fact {
                    subject: cost.clone(),
                    bound: bound.clone(),
                },
            );
        }
        (is_linear || !found.is_empty()).then_some(found)
    }
}

impl Relation {
    fn cases(&self) -> impl Iterator<Item = &State> {
        self.base.iter().chain(
            [&self.deep]
                .into_iter()
                .filter(|deep| !deep.region.linear.is_plainly_empty()),
        )
    }
}
