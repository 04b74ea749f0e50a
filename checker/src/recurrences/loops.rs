//! Summarises a loop from one symbolic pass over its body.
//!
//! The hull of what one round can add to the variables and the cost, scaled by the number of
//! rounds, relates any later round to the first. That needs no iteration over the body, so nested
//! loops cost no more than their text, and it shows at once when a counter pays for an inner loop.

use super::potential::{Equation, Recurrence, Search};
use super::{Effort, Outcome, Solver, State, Summary};
use crate::math::{Constraint, Fact, Lin, Poly, Polyhedron, Region, Sym, Syms};
use crate::sizes::{Loop, Target, Var, footprint};
use std::collections::BTreeMap;

/// How often the invariant is enlarged by a hull before its unstable constraints are dropped.
const MAX_HULLS: usize = 3;
/// The most variables of one loop for which a polynomial bound is sought.
const MAX_GROWING: usize = 3;
/// How many tests deep a loop is split into cases.
const MAX_SPLITS: usize = 3;

/// One way from the head of the loop back to it.
struct Round {
    state: State,
    /// The variables at the next head.
    next: Vec<Lin>,
}

/// All the ways through one round.
struct Paths {
    rounds: Vec<Round>,
    exits: Vec<(Option<Target>, State)>,
    peaks: Vec<State>,
}

impl Paths {
    /// The paths from the heads in `known`.
    fn within(&self, known: &Polyhedron) -> Paths {
        let restrict = |state: &State| {
            Some(State {
                region: state.region.with(known.clone()),
                ..state.clone()
            })
            .filter(|state| !state.region.linear.is_empty())
        };
        Paths {
            rounds: self
                .rounds
                .iter()
                .filter_map(|round| {
                    Some(Round {
                        state: restrict(&round.state)?,
                        next: round.next.clone(),
                    })
                })
                .collect(),
            exits: self
                .exits
                .iter()
                .filter_map(|(target, state)| Some((*target, restrict(state)?)))
                .collect(),
            peaks: self.peaks.iter().filter_map(restrict).collect(),
        }
    }
}

/// The symbols of one loop.
struct Heads {
    /// What the loop reads and never writes.
    fixed: Vec<Sym>,
    /// What it writes: at the first head, at any head, and at the head after that.
    first: Vec<Sym>,
    now: Vec<Sym>,
    next: Vec<Sym>,
    unpaid: Syms,
}

fn renaming(
    from: &[Sym],
    to: impl IntoIterator<Item = impl Into<Lin>>,
) -> impl Fn(Sym) -> Option<Lin> + 'static {
    let map: BTreeMap<Sym, Lin> = from
        .iter()
        .copied()
        .zip(to.into_iter().map(Into::into))
        .collect();
    move |sym| map.get(&sym).cloned()
}

impl Heads {
    fn is_head(&self, sym: Sym) -> bool {
        self.fixed.contains(&sym) || self.now.contains(&sym)
    }

    fn is_input(&self, sym: Sym) -> bool {
        self.fixed.contains(&sym) || self.first.contains(&sym)
    }

    fn at_first(&self) -> impl Fn(Sym) -> Option<Lin> + 'static {
        renaming(&self.now, self.first.clone())
    }

    /// The heads that one round leads to from those in `start`.
    fn image(&self, rounds: &[Round], start: &Polyhedron) -> Polyhedron {
        let after = |round: &Round| {
            let ports: Vec<(Sym, Lin)> = self
                .next
                .iter()
                .copied()
                .zip(round.next.iter().cloned())
                .collect();
            let state = State {
                region: round.state.region.linear.meet(start).into(),
                ..State::default()
            };
            state.relation(|sym| self.fixed.contains(&sym), &ports, None)
        };
        Polyhedron::hull(&rounds.iter().map(after).collect::<Vec<_>>())
            .substitute(renaming(&self.next, self.now.clone()))
    }

    /// What holds at every head: the constraints of the first few that every round keeps.
    fn invariant(&self, rounds: &[Round], entry: &Polyhedron) -> Polyhedron {
        let mut candidates: Vec<Constraint> = entry
            .constraints()
            .iter()
            .flat_map(Constraint::halves)
            .collect();
        let mut reached = entry.clone();
        for _ in 0..MAX_HULLS {
            let before = reached.equalities();
            reached = Polyhedron::hull(&[self.image(rounds, &reached), reached]);
            candidates.extend(reached.constraints().iter().flat_map(Constraint::halves));
            if reached.equalities() == before || reached.equalities() == 0 {
                break;
            }
        }
        if let Some(mut tableau) = entry.tableau() {
            for sym in self.now.iter().map(|&sym| Lin::from(sym)) {
                candidates.extend(
                    tableau
                        .min(&sym)
                        .map(|least| Constraint::at_most(&least.into(), &sym)),
                );
                candidates.extend(
                    tableau
                        .max(&sym)
                        .map(|most| Constraint::at_most(&sym, &most.into())),
                );
            }
        }
        candidates.sort();
        candidates.dedup();
        loop {
            let (before, mut invariant) = (
                candidates.len(),
                candidates.iter().cloned().collect::<Polyhedron>(),
            );
            for round in rounds {
                let step = renaming(&self.now, round.next.clone());
                if let Some(mut tableau) = round.state.region.linear.meet(&invariant).tableau() {
                    candidates.retain(|candidate| tableau.entails(&candidate.substitute(&step)));
                }
            }
            if candidates.len() == before {
                invariant.minimize();
                return invariant;
            }
        }
    }

    /// The relation between the first head and the head after `count` rounds, at least one, which
    /// cost at most `cost` in all.
    fn closure(&self, rounds: &[Round], count: Sym, cost: Sym) -> Polyhedron {
        let change = |round: &Round| {
            let ports: Vec<(Sym, Lin)> = (0..self.now.len())
                .map(|at| (self.next[at], &round.next[at] - &self.now[at].into()))
                .collect();
            round.state.relation(|_| false, &ports, Some(cost))
        };
        let changes = Polyhedron::hull(&rounds.iter().map(change).collect::<Vec<_>>());
        let since_first = renaming(
            &self.next,
            self.now
                .iter()
                .zip(&self.first)
                .map(|(&now, &first)| &Lin::from(now) - &first.into()),
        );
        let scaled = |c: &Constraint| {
            Constraint::new(
                c.lin()
                    .part(|_| true)
                    .substitute(&since_first)
                    .plus_multiple(c.lin().constant, &count.into()),
                c.is_equality(),
            )
        };
        let starts: Vec<Polyhedron> = rounds
            .iter()
            .map(|round| round.state.region.linear.projected(|sym| self.is_head(sym)))
            .collect();
        let mut closure: Polyhedron = changes.constraints().iter().map(scaled).collect();
        closure.add(Constraint::nonnegative(Lin::from(count) - 1));
        closure.extend(Polyhedron::hull(&starts).substitute(self.at_first()));
        closure.extend(self.image(rounds, &Polyhedron::default()));
        closure
    }
}

/// A loop whose rounds have been closed linearly.
struct Closed<'a> {
    heads: &'a Heads,
    rounds: &'a [Round],
    /// The first heads that start a round, the later heads, and both.
    starts: Polyhedron,
    later: Polyhedron,
    all: Polyhedron,
}

impl Closed<'_> {
    /// Bounds, in terms of the first head, on the sum of `per_round` and of the value at one of
    /// the `ends`, which is reached after at least one round.
    fn sum(
        &self,
        per_round: impl Fn(&Round) -> Lin,
        ends: &[(&State, Lin)],
        search: Search,
    ) -> Vec<Poly> {
        let heads = self.heads;
        let within = |state: &State, heads: &Polyhedron| {
            state.region.with(heads.constraints().iter().cloned())
        };
        let args = |round: &Round| {
            heads
                .fixed
                .iter()
                .map(|&sym| sym.into())
                .chain(round.next.iter().cloned())
                .collect()
        };
        let steps = self.rounds.iter().map(|round| Equation {
            region: within(&round.state, &self.all),
            head: 0,
            value: per_round(round),
            calls: vec![(0, args(round))],
        });
        let ends = ends.iter().map(|(state, value)| Equation {
            region: within(state, &self.later),
            head: 0,
            value: value.clone(),
            calls: Vec::new(),
        });
        let recurrence = Recurrence {
            params: vec![[&heads.fixed[..], &heads.now[..]].concat()],
            starts: vec![self.starts.clone()],
            unpaid: heads.unpaid.clone(),
            equations: steps.chain(ends).collect(),
        };
        recurrence
            .close(search)
            .into_iter()
            .map(|bounds| bounds[0].substitute(heads.at_first()))
            .collect()
    }
}

impl Solver<'_> {
    /// The summary of the loop as entered from these states, and the variables that are its inputs.
    pub(super) fn close_loop(
        &mut self,
        repeated: &Loop,
        states: &mut [State],
    ) -> Outcome<(Summary, Vec<Var>)> {
        let (read, written) = footprint(&repeated.body);
        let live = &self.sketch.live_at[repeated.target.0];
        let (changing, fixed): (Vec<Var>, Vec<Var>) = live
            .iter()
            .filter(|var| read.contains(var) || written.contains(var))
            .partition(|var| written.contains(var));
        let mut syms_for = |vars: &[Var]| -> Vec<Sym> {
            vars.iter()
                .map(|var| self.fresh(var.is_integer()))
                .collect()
        };
        let mut heads = Heads {
            unpaid: Syms::new(),
            fixed: syms_for(&fixed),
            first: syms_for(&changing),
            now: syms_for(&changing),
            next: syms_for(&changing),
        };
        let first_local = heads.now.first().map_or(self.next_sym, |sym| sym.index());
        let (vars, syms) = (
            [&fixed[..], &changing[..]].concat(),
            [&heads.fixed[..], &heads.now[..]].concat(),
        );

        heads.unpaid.extend(
            vars.iter()
                .zip(&syms)
                .filter(|(var, _)| self.sketch.unpaid.contains(var))
                .map(|(_, sym)| *sym),
        );
        let entry = self.context_of(states, &vars, &syms);
        let context = entry.projected(|sym| heads.fixed.contains(&sym));
        let solved = context.clone().solve_equalities();
        let entry = entry.substitute(|sym| solved.get(&sym).cloned());
        let body = self.summarise(
            &repeated.body,
            &vars.iter().copied().zip(syms).collect::<Vec<_>>(),
            context,
            live,
        )?;

        let (mut rounds, mut exits) = (Vec::new(), Vec::new());
        for (target, mut state) in body.exits {
            if target.is_none_or(|target| target == repeated.target) {
                let next = changing
                    .iter()
                    .map(|&var| self.value(&mut state, &var.into()))
                    .collect();
                rounds.push(Round { state, next });
            } else {
                state.values.retain(|var, _| written.contains(var));
                exits.push((target, state));
            }
        }
        let invariant = heads.invariant(&rounds, &entry);
        let mut paths = Paths {
            rounds,
            exits,
            peaks: body.peaks,
        }
        .within(&invariant);
        self.fold_last_rounds(&heads, &mut paths);

        let mut summary = Summary {
            inputs: [&heads.fixed[..], &heads.first[..]].concat(),
            ..Summary::default()
        };
        let at_once = |state: &State| {
            Some(State {
                region: state.region.with(entry.clone()),
                ..state.clone()
            })
            .filter(|state| !state.region.linear.is_empty())
            .map(|state| state.substitute(&heads.at_first()))
        };
        summary.exits.extend(
            paths
                .exits
                .iter()
                .filter_map(|(target, state)| Some((*target, at_once(state)?))),
        );
        summary.peaks.extend(paths.peaks.iter().filter_map(at_once));
        let later = self
            .by_cases(&heads, &paths, &entry, &invariant, MAX_SPLITS)
            .ok_or_else(|| repeated.blame.clone())?;
        summary.exits.extend(later.exits);
        summary.peaks.extend(later.peaks);
        Ok((self.in_scope(first_local, |this| this.tidy(summary)), vars))
    }

    /// Makes each round that no other can follow part of the exits, so that it does not spoil the
    /// rate of the rest: the last chunk of a slice is short, but all the others are full.
    fn fold_last_rounds(&mut self, heads: &Heads, paths: &mut Paths) {
        let starts: Vec<Polyhedron> = paths
            .rounds
            .iter()
            .map(|round| {
                round
                    .state
                    .region
                    .linear
                    .projected(|sym| heads.is_head(sym))
            })
            .collect();
        let is_last = |round: &mut Round| {
            let step = renaming(&heads.now, round.next.clone());
            starts.iter().all(|start| {
                round
                    .state
                    .region
                    .linear
                    .meet(&start.substitute(&step))
                    .is_empty()
            })
        };
        let last: Vec<Round> = paths.rounds.extract_if(.., is_last).collect();
        if last.is_empty() {
            return;
        }
        let inputs = [&heads.fixed[..], &heads.now[..]].concat();
        let ends = self.refreshed(&Summary {
            inputs,
            exits: paths.exits.clone(),
            peaks: paths.peaks.clone(),
        });
        for round in last {
            let step = renaming(&heads.now, round.next);
            let then = |end: &State| {
                let mut both = end.substitute(&step);
                both.region.meet(round.state.region.clone());
                both.cost = &both.cost + &round.state.cost;
                (!both.region.linear.is_empty()).then_some(both)
            };
            paths.exits.extend(
                ends.exits
                    .iter()
                    .filter_map(|(target, end)| Some((*target, then(end)?))),
            );
            paths.peaks.extend(ends.peaks.iter().filter_map(then));
        }
    }

    /// Like [`Self::after_rounds`], but treats the two sides of a test apart if the loop never changes
    /// its outcome: `n*m` bounds two nested loops only where `m` is not negative.
    fn by_cases(
        &mut self,
        heads: &Heads,
        paths: &Paths,
        entry: &Polyhedron,
        invariant: &Polyhedron,
        splits: usize,
    ) -> Option<Summary> {
        if paths.rounds.is_empty() {
            return Some(Summary::default());
        }
        let tests = || {
            let is_kept = |at: usize| {
                paths.rounds.iter().all(|round| {
                    round
                        .state
                        .region
                        .linear
                        .entails(&Constraint::equal(&round.next[at], &heads.now[at].into()))
                })
            };
            let steady: Vec<Sym> = (0..heads.now.len())
                .filter(|&at| is_kept(at))
                .map(|at| heads.now[at])
                .chain(heads.fixed.iter().copied())
                .collect();
            let shadow = |round: &Round| {
                round
                    .state
                    .region
                    .linear
                    .projected(|sym| steady.contains(&sym))
            };
            let shadows: Vec<Polyhedron> = paths.rounds.iter().map(shadow).collect();
            let varying = paths
                .rounds
                .iter()
                .zip(&shadows)
                .filter(|(round, _)| round.state.cost.as_constant().is_none());
            let tests = varying
                .flat_map(|(_, shadow)| shadow.constraints())
                .filter(|test| {
                    !test.is_equality() && !shadows.iter().all(|other| other.entails(test))
                });
            tests
                .filter(|_| splits > 0)
                .cloned()
                .collect::<Vec<Constraint>>()
        };
        // A bound that covers both sides of `lo < hi` exists, but cannot be `hi - lo`.
        let eager = if self.effort == Effort::Thorough {
            tests()
                .into_iter()
                .find(|test| test.lin().terms().len() > 1)
        } else {
            None
        };
        if eager.is_none()
            && let Some(summary) = self.after_rounds(heads, paths, entry, invariant)
        {
            return Some(summary);
        }
        let test = eager.or_else(|| {
            tests().into_iter().min_by_key(|test| {
                entry
                    .tableau_for(test.lin())
                    .and_then(|mut tableau| tableau.min(test.lin()))
                    .is_some()
            })
        })?;
        let mut both = Summary::default();
        for side in test.negation().into_iter().chain([test]) {
            let (entry, invariant) = (entry.with([side.clone()]), invariant.with([side]));
            let part = self.by_cases(
                heads,
                &paths.within(&invariant),
                &entry,
                &invariant,
                splits - 1,
            )?;
            both.exits.extend(part.exits);
            both.peaks.extend(part.peaks);
        }
        Some(both)
    }

    /// The exits and peaks that come after at least one round, unless the cost has no bound.
    fn after_rounds(
        &mut self,
        heads: &Heads,
        paths: &Paths,
        entry: &Polyhedron,
        invariant: &Polyhedron,
    ) -> Option<Summary> {
        let Paths {
            rounds,
            exits,
            peaks,
        } = paths;
        let (count, cost) = (self.fresh(true), self.fresh(false));
        let is_input = |sym: Sym| heads.is_input(sym);
        let mut closure = heads
            .closure(rounds, count, cost)
            .meet(invariant)
            .meet(&entry.substitute(heads.at_first()));
        if closure.is_empty() {
            return Some(Summary::default());
        }
        let ends_soon = closure.bounds(&count.into(), is_input);
        closure.project(|sym| sym != count);
        closure.minimize();
        let later = closure.projected(|sym| heads.is_head(sym));
        let starts = closure
            .projected(is_input)
            .substitute(renaming(&heads.first, heads.now.clone()));
        let closed = Closed {
            heads,
            rounds,
            all: Polyhedron::hull(&[starts.clone(), later.clone()]),
            starts,
            later,
        };
        let reachable = |state: &&State| !state.region.linear.meet(&closure).is_empty();
        let exits: Vec<&(Option<Target>, State)> =
            exits.iter().filter(|exit| reachable(&&exit.1)).collect();
        let peaks: Vec<&State> = peaks.iter().filter(reachable).collect();
        let is_linear = closure.bounds(&cost.into(), is_input);

        let is_flat = rounds
            .iter()
            .all(|round| round.state.cost.as_constant().is_some());
        let is_free = is_flat
            && rounds
                .iter()
                .all(|round| !round.state.cost.constant.is_positive());
        let search = match (is_linear, self.effort) {
            (true, Effort::Thorough) if !is_flat => Search::All,
            (true, _) => Search::BelowLinear,
            (false, Effort::Quick | Effort::Frugal) => Search::First,
            (false, Effort::Thorough) => Search::All,
        };
        let cost_bounds = |ends: Vec<&State>, search| {
            let ends: Vec<(&State, Lin)> = ends
                .into_iter()
                .map(|state| (state, state.cost.clone()))
                .collect();
            if ends.is_empty() {
                Vec::new()
            } else {
                closed.sum(|round| round.state.cost.clone(), &ends, search)
            }
        };
        let exit_states = || exits.iter().map(|exit| &exit.1);
        let (net_bounds, mut peak_bounds) = match (is_free, self.sketch.has_refunds) {
            (true, _) => (Vec::new(), Vec::new()),
            (false, true) => (
                cost_bounds(exit_states().collect(), search),
                cost_bounds(peaks.clone(), search),
            ),
            (false, false) => {
                let bounds =
                    cost_bounds(exit_states().chain(peaks.iter().copied()).collect(), search);
                (bounds.clone(), bounds)
            }
        };

        let mut closure = Region::from(closure);
        if ends_soon || !net_bounds.is_empty() {
            let ends: Vec<(&State, Lin)> = exit_states()
                .chain(peaks.iter().copied())
                .map(|state| (state, Lin::default()))
                .collect();
            let is_used = |at: &usize| {
                let links = |lin: &Lin| {
                    lin.mentions(heads.now[*at]) && lin.syms().any(|sym| !heads.is_head(sym))
                };
                ends.iter().any(|(state, _)| {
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
                !closure.linear.bounds(&heads.now[*at].into(), is_input)
                    && rounds.iter().all(|round| {
                        round
                            .state
                            .region
                            .bounds(&round.next[*at], |sym| heads.is_head(sym))
                    })
            };
            let growing: Vec<usize> = (0..heads.now.len())
                .filter(is_growing)
                .filter(is_used)
                .take(MAX_GROWING)
                .collect();
            for at in growing {
                let growth = &Lin::from(heads.now[at]) - &heads.first[at].into();
                for bound in closed.sum(
                    |round| &round.next[at] - &heads.now[at].into(),
                    &ends,
                    Search::First,
                ) {
                    closure.add_fact(Fact {
                        subject: growth.clone(),
                        bound,
                    });
                }
            }
        }

        let total = Lin::from(self.fresh(false));
        let after = |state: &State, bounds: &[Poly]| {
            let mut state = state.clone();
            state.region.meet(closure.clone());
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
        let is_bounded = |state: &State| state.region.bounds(&state.cost, is_input);
        if peak_bounds.is_empty() && !peaks.iter().all(|peak| is_bounded(&after(peak, &[]))) {
            if is_linear {
                peak_bounds = cost_bounds(peaks.clone(), Search::First);
            }
            if peak_bounds.is_empty() {
                return None;
            }
        }
        Some(Summary {
            inputs: Vec::new(),
            exits: exits
                .iter()
                .map(|(target, state)| (*target, after(state, &net_bounds)))
                .collect(),
            peaks: peaks
                .iter()
                .map(|state| after(state, &peak_bounds))
                .collect(),
        })
    }

    /// Eliminates what a summary need not mention, and merges its cases where nothing is lost.
    pub(super) fn tidy(&mut self, summary: Summary) -> Summary {
        let mut by_target: BTreeMap<Option<Target>, Vec<State>> = BTreeMap::new();
        for (target, mut state) in summary.exits {
            state.use_equalities(self.scope.first_local);
            by_target.entry(target).or_default().push(state);
        }
        let mut exits = Vec::new();
        for (target, states) in by_target {
            exits.extend(
                self.reduce(states, self.max_cases() - 1, true)
                    .into_iter()
                    .map(|state| (target, state)),
            );
        }
        let mut peaks = summary.peaks;
        peaks
            .iter_mut()
            .for_each(|state| state.use_equalities(self.scope.first_local));
        Summary {
            inputs: summary.inputs,
            exits,
            peaks: self.reduce_peaks(peaks),
        }
    }
}
