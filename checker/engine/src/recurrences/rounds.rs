//! The linear relations between the heads of a loop.
//!
//! The hull of what one round can add to the variables and the cost, scaled by the number of
//! rounds, relates any later round to the first. That needs no iteration over the body, so nested
//! loops cost no more than their text, and it shows at once when a counter pays for an inner loop.

use super::State;
use crate::lean::{Arrange, Listed, Map, PushAll};
use crate::math::{Constraint, Lin, Polyhedron, Sym, Syms};
use crate::sizes::Target;

/// How often the invariant is enlarged by a hull before its unstable constraints are dropped.
const MAX_HULLS: usize = 3;
/// A loop with more ways through a round is not searched for thresholds.
const MAX_ROUNDS_WITH_THRESHOLDS: usize = 8;

/// One way from the head of the loop back to it.
#[derive(Clone)]
pub struct Round {
    pub state: State,
    /// The variables at the next head.
    pub next: Vec<Lin>,
}

/// All the ways through one round.
pub struct Paths {
    pub rounds: Vec<Round>,
    pub exits: Vec<(Option<Target>, State)>,
    pub peaks: Vec<State>,
}

impl Paths {
    /// The two signs of a variable that rounds bring towards zero from either side, but never past it.
    pub fn steady_signs(&self, heads: &Heads, entry: &Polyhedron) -> Option<Vec<Constraint>> {
        let is_steady = |side: &Lin| {
            let (weak, strict) = (
                Constraint::nonnegative(side.clone()),
                Constraint::nonnegative(side.clone() - 1),
            );
            let keeps = |round: &Round| {
                round
                    .state
                    .region
                    .linear
                    .with([weak.clone()])
                    .entails(&weak.substitute(renaming(&heads.now, round.next.clone())))
            };
            !entry.entails(&weak)
                && self
                    .rounds
                    .iter()
                    .any(|round| round.state.region.linear.entails(&strict))
                && self.rounds.iter().all(keeps)
        };
        let sides = heads
            .now
            .iter()
            .map(|&sym| [Lin::from(sym), -&Lin::from(sym)])
            .find(|sides| sides.iter().all(is_steady))?;
        Some(sides.map(Constraint::nonnegative).into())
    }

    /// Tests on what no round changes, which decide whether a round of varying cost can be taken.
    pub fn steady_tests(&self, heads: &Heads) -> Vec<Constraint> {
        let is_varying = |round: &Round| round.state.cost.as_constant().is_none();
        if self.rounds.len() < 2 || !self.rounds.iter().any(is_varying) {
            return Vec::new();
        }
        let is_kept = |&at: &usize| {
            self.rounds.iter().all(|round| {
                round
                    .state
                    .region
                    .linear
                    .entails(&Constraint::equal(&round.next[at], &heads.now[at].into()))
            })
        };
        let steady: Syms = (0..heads.now.len())
            .filter(is_kept)
            .map(|at| heads.now[at])
            .chain(heads.fixed.iter().copied())
            .collect();
        let shadows: Vec<Polyhedron> = self
            .rounds
            .iter()
            .map(|round| {
                round
                    .state
                    .region
                    .linear
                    .projected(|sym| steady.contains(&sym))
            })
            .listed();
        let tests = self
            .rounds
            .iter()
            .zip(&shadows)
            .filter(|(round, _)| is_varying(round))
            .flat_map(|(_, shadow)| shadow.constraints());
        tests
            .filter(|test| !test.is_equality() && !shadows.iter().all(|other| other.entails(test)))
            .cloned()
            .listed()
    }

    /// The same runs, with the exits kept apart from any rounds after which none can be reached.
    pub fn apart(self, heads: &Heads) -> Vec<Paths> {
        let mut goals: Vec<Polyhedron> = self
            .exits
            .iter()
            .map(|exit| heads.start_of(&exit.1))
            .listed();
        let (mut useful, mut doomed) = (Vec::new(), self.rounds.clone());
        while let Some(goal) = goals.pop() {
            for round in doomed.extract_if(.., |round| heads.can_follow(round, &goal)) {
                goals.push(heads.start_of(&round.state));
                useful.push(round);
            }
        }
        if doomed.is_empty() {
            return vec![self];
        }
        vec![
            Paths {
                rounds: useful,
                exits: self.exits,
                peaks: Vec::new(),
            },
            Paths {
                exits: Vec::new(),
                ..self
            },
        ]
    }

    /// The paths from the heads in `known`.
    pub fn within(&self, known: &Polyhedron) -> Paths {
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
                .listed(),
            exits: self
                .exits
                .iter()
                .filter_map(|(target, state)| Some((*target, restrict(state)?)))
                .listed(),
            peaks: self.peaks.iter().filter_map(restrict).listed(),
        }
    }
}

/// The symbols of one loop.
pub struct Heads {
    /// What the loop reads and never writes.
    pub fixed: Vec<Sym>,
    /// What it writes: at the first head, at any head, and at the head after that.
    pub first: Vec<Sym>,
    pub now: Vec<Sym>,
    pub next: Vec<Sym>,
    pub unpaid: Syms,
}

pub fn renaming(
    from: &[Sym],
    to: impl IntoIterator<Item = impl Into<Lin>>,
) -> impl Fn(Sym) -> Option<Lin> + 'static {
    let map: Map<Sym, Lin> = from
        .iter()
        .copied()
        .zip(to.into_iter().map(Into::into))
        .collect();
    move |sym| map.get(&sym).cloned()
}

impl Heads {
    pub fn is_head(&self, sym: Sym) -> bool {
        self.fixed.contains(&sym) || self.now.contains(&sym)
    }

    pub fn is_input(&self, sym: Sym) -> bool {
        self.fixed.contains(&sym) || self.first.contains(&sym)
    }

    pub fn at_first(&self) -> impl Fn(Sym) -> Option<Lin> + 'static {
        renaming(&self.now, self.first.clone())
    }

    /// The heads from which a path can be taken.
    pub fn start_of(&self, path: &State) -> Polyhedron {
        path.region.linear.projected(|sym| self.is_head(sym))
    }

    pub fn can_follow(&self, round: &Round, start: &Polyhedron) -> bool {
        !round
            .state
            .region
            .linear
            .meet(&start.substitute(renaming(&self.now, round.next.clone())))
            .is_empty()
    }

    /// The heads that one round leads to from those in `start`.
    pub fn image(&self, rounds: &[Round], start: &Polyhedron) -> Polyhedron {
        let after = |round: &Round| {
            let ports: Vec<(Sym, Lin)> = self
                .next
                .iter()
                .copied()
                .zip(round.next.iter().cloned())
                .listed();
            let state = State {
                region: round.state.region.linear.meet(start).into(),
                ..State::default()
            };
            state.relation(|sym| self.fixed.contains(&sym), &ports, None)
        };
        Polyhedron::hull(&rounds.iter().map(after).listed())
            .substitute(renaming(&self.next, self.now.clone()))
    }

    /// The limits that a variable may stop at, because only some rounds go on moving it there: a
    /// window that drops an element once it holds 16.
    fn thresholds(&self, rounds: &[Round], entry: &Polyhedron) -> Vec<Constraint> {
        let guards = |round: &Round| -> Vec<Constraint> {
            let is_test = |c: &&Constraint| {
                let mut moving = c
                    .lin()
                    .terms()
                    .iter()
                    .filter(|term| self.now.contains(&term.0));
                c.lin().syms().all(|sym| self.is_head(sym))
                    && moving.next().is_some()
                    && moving.next().is_none()
            };
            round
                .state
                .region
                .linear
                .constraints()
                .iter()
                .filter(is_test)
                .filter(|c| !c.is_equality())
                .cloned()
                .listed()
        };
        let all: Vec<Vec<Constraint>> = rounds.iter().map(guards).listed();
        let is_decided = |guard: &&Constraint| {
            all.iter()
                .flatten()
                .any(|other| guard.negation() == [other.clone()])
        };
        let reached = all
            .iter()
            .flatten()
            .filter(is_decided)
            .map(|guard| Constraint::nonnegative(guard.lin().clone() + 1));
        reached.filter(|limit| entry.entails(limit)).listed()
    }

    /// What holds at every head: the constraints of the first few that every round keeps.
    pub fn invariant(&self, rounds: &[Round], entry: &Polyhedron) -> Polyhedron {
        let mut candidates: Vec<Constraint> = entry
            .constraints()
            .iter()
            .flat_map(Constraint::halves)
            .listed();
        let mut reached = entry.clone();
        for _ in 0..MAX_HULLS {
            let before = reached.equalities();
            reached = Polyhedron::hull(&[self.image(rounds, &reached), reached]);
            candidates.push_all(reached.constraints().iter().flat_map(Constraint::halves));
            if reached.equalities() == before || reached.equalities() == 0 {
                break;
            }
        }
        if let Some(mut tableau) = entry.tableau() {
            for sym in self.now.iter().map(|&sym| Lin::from(sym)) {
                candidates.push_all(
                    tableau
                        .min(&sym)
                        .map(|least| Constraint::at_most(&least.into(), &sym)),
                );
                candidates.push_all(
                    tableau
                        .max(&sym)
                        .map(|most| Constraint::at_most(&sym, &most.into())),
                );
            }
        }
        if rounds.len() <= MAX_ROUNDS_WITH_THRESHOLDS {
            candidates.push_all(self.thresholds(rounds, entry));
        }
        candidates.arrange();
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
    pub fn closure(&self, rounds: &[Round], count: Sym, cost: Sym) -> Polyhedron {
        let change = |round: &Round| {
            let ports: Vec<(Sym, Lin)> = (0..self.now.len())
                .map(|at| (self.next[at], &round.next[at] - &self.now[at].into()))
                .listed();
            round.state.relation(|_| false, &ports, Some(cost))
        };
        let changes = Polyhedron::hull(&rounds.iter().map(change).listed());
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
            .map(|round| self.start_of(&round.state))
            .listed();
        let mut closure: Polyhedron = changes.constraints().iter().map(scaled).collect();
        closure.add(Constraint::nonnegative(Lin::from(count) - 1));
        closure.extend(Polyhedron::hull(&starts).substitute(self.at_first()));
        closure.extend(self.image(rounds, &Polyhedron::default()));
        closure
    }
}
