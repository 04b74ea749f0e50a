//! Adds up what the rounds of a loop cost, and what they add to its variables.

use super::envelope::envelope;
use super::equation::Equation;
use super::potential::{Recurrence, Search};
use super::rounds::{Heads, Paths, Round, renaming};
use super::{Effort, Solver, State, Summary};
use crate::lean::Listed;
use crate::math::limit::within;
use crate::math::{Constraint, Fact, Lin, Poly, Polyhedron, Region, Sym};
use crate::sizes::Sketch;

/// The most variables of one loop for which a polynomial bound is sought.
const MAX_GROWING: usize = 3;
/// What an exact sum may cost, where the count of rounds times the dearest round would do instead.
const STEPS_FOR_EXACT_SUM: u64 = 1_500_000;

/// What has no bound, where a loop has none.
#[derive(Clone, Copy)]
pub enum Open {
    Rounds,
    Cost,
}

/// A loop whose rounds have been closed linearly.
struct Closed<'a> {
    heads: &'a Heads,
    rounds: &'a [Round],
    /// The relation between the first head and a later one.
    closure: &'a Polyhedron,
    /// The number of rounds in `closure`, if that bounds it.
    count: Option<Sym>,
    /// The first heads that start a round, the later heads, and both.
    starts: Polyhedron,
    later: Polyhedron,
    all: Polyhedron,
    sketch: &'a Sketch,
    steps: u64,
}

impl Closed<'_> {
    /// Bounds, in terms of the first head, on the sum of `per_round` and of the value at one of
    /// the `ends`, which is reached after at least one round.
    fn exact_sum(
        &self,
        per_round: impl Fn(&Round) -> Lin,
        ends: &[(&State, Lin)],
        search: Search,
    ) -> Vec<Poly> {
        let heads = self.heads;
        let args = |round: &Round| {
            heads
                .fixed
                .iter()
                .map(|&sym| sym.into())
                .chain(round.next.iter().cloned())
                .listed()
        };
        let steps = self.rounds.iter().map(|round| Equation {
            region: round.state.region.with(self.all.clone()),
            head: 0,
            value: per_round(round),
            calls: vec![(0, args(round))],
        });
        let last = ends.iter().map(|(state, value)| Equation {
            region: state.region.with(self.later.clone()),
            head: 0,
            value: value.clone(),
            calls: Vec::new(),
        });
        let recurrence = Recurrence {
            params: vec![[&heads.fixed[..], &heads.now[..]].concat()],
            starts: vec![self.starts.clone()],
            unpaid: heads.unpaid.clone(),
            max_degree: self.sketch.max_degree,
            is_negative: self.sketch.is_negated,
            equations: steps.chain(last).listed(),
        };
        let found = within(self.steps, || {
            if ends.is_empty() {
                Vec::new()
            } else {
                recurrence.close(search)
            }
        });
        found
            .into_iter()
            .flatten()
            .map(|bounds| bounds[0].substitute(heads.at_first()))
            .listed()
    }

    /// The number of rounds, times the most that `per_round` can be in any of them.
    fn rough_sum(&self, per_round: impl Fn(&Round) -> Lin) -> Option<Poly> {
        let (count, heads) = (self.count?, self.heads);
        let between = self
            .closure
            .projected(|sym| heads.is_head(sym) || heads.is_input(sym));
        let cases = self.rounds.iter().flat_map(|round| {
            let first = round
                .state
                .region
                .with(self.starts.clone())
                .substitute(heads.at_first());
            [
                (first, per_round(round).substitute(heads.at_first())),
                (round.state.region.with(between.clone()), per_round(round)),
            ]
        });
        let cases: Vec<(Region, Lin)> = cases.filter(|case| !case.0.linear.is_empty()).listed();
        Some(
            &envelope(&cases, &[&heads.fixed[..], &heads.first[..]].concat())?
                * &Poly::from(&Lin::from(count)),
        )
    }

    /// Facts about the variables that have no linear bound and that one of the `ends` depends on.
    fn growth(&self, ends: &[&State]) -> Vec<Fact> {
        let heads = self.heads;
        let is_used = |at: &usize| {
            let links = |lin: &Lin| {
                lin.mentions(heads.now[*at]) && lin.syms().any(|sym| !heads.is_head(sym))
            };
            ends.iter().any(|state| {
                state
                    .slots()
                    .chain([&state.cost])
                    .any(|slot| slot.mentions(heads.now[*at]))
                    || state
                        .region
                        .linear
                        .constraints()
                        .iter()
                        .any(|c| links(c.lin()))
                    || state
                        .region
                        .facts
                        .iter()
                        .any(|fact| fact.syms().contains(&heads.now[*at]))
            })
        };
        let is_growing = |at: &usize| {
            !self
                .closure
                .bounds(&heads.now[*at].into(), |sym| heads.is_input(sym))
                && self.rounds.iter().all(|round| {
                    round
                        .state
                        .region
                        .bounds(&round.next[*at], |sym| heads.is_head(sym))
                })
        };
        let ends: Vec<(&State, Lin)> = ends.iter().map(|&state| (state, Lin::default())).listed();
        let bound = |at: usize| {
            let step = |round: &Round| &round.next[at] - &heads.now[at].into();
            let bound = self
                .exact_sum(step, &ends, Search::First)
                .pop()
                .or_else(|| self.rough_sum(step))?;
            Some(Fact {
                subject: &Lin::from(heads.now[at]) - &heads.first[at].into(),
                bound,
            })
        };
        (0..heads.now.len())
            .filter(is_used)
            .filter(is_growing)
            .take(MAX_GROWING)
            .filter_map(bound)
            .listed()
    }
}

impl Solver<'_> {
    /// The exits and peaks that come after at least one round, unless the cost has no bound.
    pub(super) fn after_rounds(
        &mut self,
        heads: &Heads,
        paths: &Paths,
        entry: &Polyhedron,
        invariant: &Polyhedron,
    ) -> Result<Summary, Open> {
        let (rounds, count, cost) = (&paths.rounds[..], self.fresh(true), self.fresh(false));
        let is_input = |sym: Sym| heads.is_input(sym);
        let mut closure = heads
            .closure(rounds, count, cost)
            .meet(invariant)
            .meet(&entry.substitute(heads.at_first()));
        if closure.is_empty() {
            return Ok(Summary::default());
        }
        closure.minimize();
        let count = closure.bounds(&count.into(), is_input).then_some(count);
        let later = closure.projected(|sym| heads.is_head(sym));
        let starts = closure
            .projected(is_input)
            .substitute(renaming(&heads.first, heads.now.clone()));
        let steps = match (count, self.effort) {
            (None, _) => u64::MAX,
            (Some(_), Effort::Thorough) => 10 * STEPS_FOR_EXACT_SUM,
            (Some(_), Effort::Quick | Effort::Frugal) => STEPS_FOR_EXACT_SUM,
        };
        let all = Polyhedron::hull(&[starts.clone(), later.clone()]);
        let closed = Closed {
            heads,
            rounds,
            closure: &closure,
            count,
            starts,
            later,
            all,
            sketch: self.sketch,
            steps,
        };
        let is_reached = |state: &State| !state.region.linear.meet(&closure).is_empty();
        let exits: Vec<_> = paths
            .exits
            .iter()
            .filter(|exit| is_reached(&exit.1))
            .listed();
        let peaks: Vec<&State> = paths.peaks.iter().filter(|peak| is_reached(peak)).listed();
        let ends: Vec<&State> = exits
            .iter()
            .map(|exit| &exit.1)
            .chain(peaks.iter().copied())
            .listed();

        let is_linear = closure.bounds(&cost.into(), is_input);
        let is_flat = rounds
            .iter()
            .all(|round| round.state.cost.as_constant().is_some());
        let is_free = is_flat
            && rounds
                .iter()
                .all(|round| !round.state.cost.constant.is_positive());
        let search = match (is_linear, self.effort) {
            (_, Effort::Thorough) if !is_flat || !is_linear => Search::All,
            (true, _) => Search::BelowLinear,
            (false, _) => Search::First,
        };
        let per_round = |round: &Round| round.state.cost.clone();
        let cost_bounds = |ends: &[&State], search| {
            closed.exact_sum(
                per_round,
                &ends
                    .iter()
                    .map(|&state| (state, state.cost.clone()))
                    .listed(),
                search,
            )
        };
        let (net_bounds, mut peak_bounds) = match (is_free, self.sketch.has_refunds) {
            (true, _) => (Vec::new(), Vec::new()),
            (false, true) => (
                cost_bounds(&ends[..exits.len()], search),
                cost_bounds(&peaks, search),
            ),
            (false, false) => {
                let bounds = cost_bounds(&ends, search);
                (bounds.clone(), bounds)
            }
        };

        let mut known = Region::from(closure.clone());
        if !is_linear && (net_bounds.is_empty() || peak_bounds.is_empty()) {
            closed.rough_sum(per_round).into_iter().for_each(|bound| {
                known.add_fact(Fact {
                    subject: cost.into(),
                    bound,
                })
            });
        }
        if count.is_some() || !net_bounds.is_empty() {
            closed
                .growth(&ends)
                .into_iter()
                .for_each(|fact| known.add_fact(fact));
        }
        let total = Lin::from(self.fresh(false));
        let after = |state: &State, bounds: &[Poly]| {
            let mut state = state.clone();
            state.region.meet(known.clone());
            state.cost = &state.cost + &cost.into();
            if !bounds.is_empty() {
                state.region.linear.add(Constraint::at_most(
                    &total,
                    &std::mem::replace(&mut state.cost, total.clone()),
                ));
                bounds.iter().for_each(|bound| {
                    state.region.add_fact(Fact {
                        subject: total.clone(),
                        bound: bound.clone(),
                    })
                });
            }
            state
        };
        let is_bounded = |state: State| state.region.bounds(&state.cost, is_input);
        if peak_bounds.is_empty() && !peaks.iter().all(|peak| is_bounded(after(peak, &[]))) {
            peak_bounds = if is_linear {
                cost_bounds(&peaks, Search::First)
            } else {
                Vec::new()
            };
            if peak_bounds.is_empty() {
                return Err(count.map_or(Open::Rounds, |_| Open::Cost));
            }
        }
        Ok(Summary {
            inputs: Vec::new(),
            exits: exits
                .iter()
                .map(|(target, state)| (*target, after(state, &net_bounds)))
                .listed(),
            peaks: peaks
                .iter()
                .map(|state| after(state, &peak_bounds))
                .listed(),
        })
    }
}
