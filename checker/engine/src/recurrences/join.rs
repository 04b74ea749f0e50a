//! Keeps the number of states small where paths meet.

use super::envelope::envelope;
use super::{Solver, State};
use crate::lean::{Listed, Map, PushAll};
use crate::math::limit::{Exhausted, give_up, spend, unless_overflow};
use crate::math::{Constraint, Fact, Lin, Polyhedron, Region, Sym, Syms};

/// States with different open calls cannot be merged. More than this many is too many paths.
const MAX_UNMERGEABLE: usize = 96;
/// With more facts than this, those about the cost are added up into one.
const MAX_FACTS: usize = 6;

/// Two states, restated over the symbols that the merged state will have.
struct Alignment {
    merged: State,
    /// Each side's region, with its new symbols defined.
    sides: [Region; 2],
    /// The new symbols, and what each is on either side.
    ports: Vec<(Sym, [Lin; 2])>,
    /// The port that is at most, and not equal to, its forms.
    cost_port: Option<Sym>,
    shared: Syms,
}

impl Solver<'_> {
    pub(super) fn is_input(&self) -> impl Fn(Sym) -> bool + Copy + use<> {
        let first_local = self.scope.first_local;
        move |sym| sym.index() < first_local
    }

    /// Cleans up the states, and merges them down to the usual number.
    pub(super) fn meet_at(&mut self, mut states: Vec<State>, live: &Syms) -> Vec<State> {
        states
            .iter_mut()
            .for_each(|state| state.values.retain(|var, _| live.contains(var)));
        self.reduce(states, self.max_cases(), false)
    }

    /// At most `limit` states, for each set of open calls, that cover the given ones. With
    /// `try_exact`, also merges any two whose union is convex.
    pub(super) fn reduce(
        &mut self,
        states: Vec<State>,
        limit: usize,
        try_exact: bool,
    ) -> Vec<State> {
        let spare = self.fresh(false);
        let mut kept: Vec<State> = Vec::new();
        // Each kept state has a number, under which its distances from the others are remembered.
        let (mut numbers, mut distances) = (Vec::new(), Map::new());
        for (round, mut state) in states.into_iter().enumerate() {
            state.collect_garbage(self.scope.first_local, spare);
            if state.region.facts.len() > MAX_FACTS {
                self.add_up_facts(&mut state);
            }
            if state.region.linear.is_plainly_empty() {
                continue;
            }
            let mut at = 0;
            while at < kept.len() {
                let (old, is_alike) = (&kept[at], kept[at].is_alike(&state));
                let united = is_alike
                    .then(|| {
                        unite_plainly(old, &state).or_else(|| {
                            try_exact.then(|| self.unite_exactly(old, &state)).flatten()
                        })
                    })
                    .flatten();
                match united {
                    Some(both) => {
                        kept.remove(at);
                        numbers.remove(at);
                        (state, at) = (both, 0);
                    }
                    None => at += 1,
                }
            }
            kept.push(state);
            numbers.push(2 * round);
            let alike: Vec<usize> = (0..kept.len())
                .filter(|&at| kept[at].is_alike(&kept[kept.len() - 1]))
                .listed();
            if alike.len() > limit {
                let pairs = alike
                    .iter()
                    .flat_map(|&a| alike.iter().filter(move |&&b| a < b).map(move |&b| (a, b)));
                let apart = |&(a, b): &(usize, usize)| {
                    *distances
                        .entry((numbers[a], numbers[b]))
                        .or_insert_with(|| distance(&kept[a], &kept[b]))
                };
                if let Some((a, b)) = pairs.min_by_key(apart) {
                    let second = kept.remove(b);
                    numbers.remove(b);
                    numbers[a] = 2 * round + 1;
                    kept[a] = self.merge(&kept[a], &second);
                }
            }
            if kept.len() > MAX_UNMERGEABLE {
                give_up(Exhausted::Size);
            }
        }
        kept
    }

    fn add_up_facts(&mut self, state: &mut State) {
        let is_input = self.is_input();
        let known = state.value_syms();
        let own = state
            .cost
            .part(|sym| !is_input(sym) && !known.contains(&sym));
        let params: Vec<Sym> = state
            .region
            .syms()
            .into_iter()
            .filter(|&sym| is_input(sym))
            .listed();
        if own.terms().len() > 1
            && let Some(bound) = envelope(&[(state.region.clone(), own.clone())], &params)
        {
            let total = Lin::from(self.fresh(false));
            state.cost = &(&state.cost - &own) + &total;
            state.region.add_fact(Fact {
                subject: total,
                bound,
            });
            state.collect_garbage(self.scope.first_local, self.fresh(false));
        }
    }

    fn align(&mut self, a: &State, b: &State) -> Alignment {
        let (mut merged, mut other) = (a.clone(), b.clone());
        merged.values.retain(|var, _| b.values.contains_key(var));
        other.values.retain(|var, _| a.values.contains_key(var));
        let mut sides = [
            std::mem::take(&mut merged.region),
            std::mem::take(&mut other.region),
        ];
        let mut ports: Vec<(Sym, [Lin; 2])> = Vec::new();
        let split = |left: &Lin, right: &Lin| {
            let mut common = left.part(|sym| left.coefficient(sym) == right.coefficient(sym));
            common.constant = left.constant;
            let rest = [left - &common, right - &common];
            (common, rest)
        };
        for (slot, theirs) in merged
            .slots_mut()
            .zip(other.slots())
            .filter(|(slot, theirs)| **slot != **theirs)
        {
            let (common, rest) = split(slot, theirs);
            let port = ports
                .iter()
                .find(|port| port.1 == rest)
                .map(|port| port.0)
                .unwrap_or_else(|| {
                    let port = self.fresh(rest.iter().all(Lin::is_integral));
                    ports.push((port, rest));
                    port
                });
            *slot = &common + &port.into();
        }
        let mut cost_port = None;
        if a.cost != b.cost {
            let ((common, rest), port) = (split(&a.cost, &b.cost), self.fresh(false));
            merged.cost = &common + &port.into();
            ports.push((port, rest));
            cost_port = Some(port);
        }
        for (at, side) in sides.iter_mut().enumerate() {
            side.linear.extend(ports.iter().map(|(port, forms)| {
                Constraint::new(&forms[at] - &(*port).into(), Some(*port) != cost_port)
            }));
        }
        merged.region.facts = sides[0]
            .facts
            .iter()
            .filter(|fact| sides[1].facts.contains(fact))
            .cloned()
            .listed();
        Alignment {
            shared: merged.syms(),
            merged,
            sides,
            ports,
            cost_port,
        }
    }

    /// Gives the merged state each fact of one side that the other can prove. Returns whether
    /// that was all of them.
    fn share_facts(&self, alignment: &mut Alignment) -> bool {
        let is_input = self.is_input();
        let is_kept = |sym: Sym| is_input(sym) || alignment.shared.contains(&sym);
        let (mut is_complete, mut found) = (true, Vec::new());
        for (at, side) in alignment.sides.iter().enumerate() {
            let mut in_ports: Map<Sym, Lin> = Map::new();
            for (port, forms) in &alignment.ports {
                let definition =
                    (&forms[at] - &(*port).into()).substitute(|sym| in_ports.get(&sym).cloned());
                if let Some(sym) = definition.syms().rev().find(|&sym| !is_kept(sym)) {
                    let value = definition.solve_for(sym);
                    in_ports
                        .values_mut()
                        .for_each(|earlier| earlier.replace(sym, &value));
                    in_ports.insert(sym, value);
                }
            }
            for fact in side
                .facts
                .iter()
                .filter(|fact| !alignment.merged.region.facts.contains(fact))
            {
                let fact = fact.substitute(|sym| in_ports.get(&sym).cloned());
                let allows_less = alignment.cost_port.is_none_or(|port| {
                    !fact.subject.coefficient(port).is_negative()
                        && !fact.bound.syms().contains(&port)
                });
                if allows_less
                    && fact.syms().into_iter().all(is_kept)
                    && alignment.sides[1 - at].proves_nonnegative(&fact.slack())
                {
                    found.push(fact);
                } else {
                    is_complete = false;
                }
            }
        }
        found
            .into_iter()
            .for_each(|fact| alignment.merged.region.add_fact(fact));
        is_complete
    }

    fn shadows(&self, alignment: &Alignment) -> [Polyhedron; 2] {
        let is_input = self.is_input();
        alignment.sides.each_ref().map(|side| {
            side.linear
                .projected(|sym| is_input(sym) || alignment.shared.contains(&sym))
        })
    }

    /// One state that covers both.
    pub(super) fn merge(&mut self, a: &State, b: &State) -> State {
        unless_overflow(|| self.merge_as_they_are(a, b)).unwrap_or_else(|| {
            let mut both = [a.clone(), b.clone()];
            both.iter_mut().for_each(State::drop_large);
            self.merge_as_they_are(&both[0], &both[1])
        })
    }

    fn merge_as_they_are(&mut self, a: &State, b: &State) -> State {
        let mut alignment = self.align(a, b);
        if !self.share_facts(&mut alignment) {
            let is_input = self.is_input();
            let is_old = |sym: Sym| {
                is_input(sym)
                    || alignment.shared.contains(&sym)
                        && alignment.ports.iter().all(|port| port.0 != sym)
            };
            let mut subjects: Vec<Lin> = alignment.ports.iter().map(|port| port.0.into()).listed();
            let is_own = |side: &Region, fact: &Fact| {
                !a.region.facts.contains(fact)
                    || !b.region.facts.contains(fact) && side.facts.contains(fact)
            };
            // A shared symbol can also be bounded by a different fact on each side.
            let lost = alignment
                .sides
                .iter()
                .flat_map(|side| side.facts.iter().filter(|fact| is_own(side, fact)));
            let orphans: Syms = lost
                .filter_map(|fact| fact.subject.as_sym())
                .filter(|&sym| !is_input(sym) && is_old(sym))
                .collect();
            subjects.push_all(orphans.iter().map(|&sym| Lin::from(sym)));
            let is_param = |sym: Sym| is_old(sym) && !orphans.contains(&sym);
            let params: Syms = alignment
                .sides
                .iter()
                .flat_map(Region::syms)
                .filter(|&sym| is_param(sym))
                .collect();
            let params: Vec<Sym> = params.into_iter().listed();
            let mut found = Vec::new();
            for subject in subjects {
                let needs_facts = |side: &Region| {
                    side.facts_about(&subject, is_param)
                        .into_iter()
                        .any(|fact| is_own(side, fact))
                };
                if alignment.sides.iter().any(needs_facts)
                    && alignment
                        .sides
                        .iter()
                        .all(|side| side.bounds(&subject, is_param))
                {
                    let cases = alignment
                        .sides
                        .each_ref()
                        .map(|side| (side.clone(), subject.clone()));
                    found.push_all(envelope(&cases, &params).map(|bound| Fact { subject, bound }));
                }
            }
            alignment.shared.extend(found.iter().flat_map(Fact::syms));
            found
                .into_iter()
                .for_each(|fact| alignment.merged.region.add_fact(fact));
        }
        let shadows = self.shadows(&alignment);
        let mut hull = Polyhedron::hull(&shadows);
        // A hull keeps only its simplest faces, and the one that limits the cost may not be among them.
        if let Some(port) = alignment.cost_port {
            let (cost, is_other) = (Lin::from(port), |sym: Sym| sym != port);
            if !hull.bounds(&cost, is_other)
                && shadows.iter().all(|side| side.bounds(&cost, is_other))
            {
                let params: Syms = shadows
                    .iter()
                    .flat_map(Polyhedron::syms)
                    .filter(|&sym| is_other(sym))
                    .collect();
                let bound = envelope(
                    &shadows.map(|side| (side.into(), cost.clone())),
                    &Vec::from_iter(params),
                );
                hull.extend(
                    bound
                        .and_then(|bound| bound.as_linear())
                        .map(|bound| Constraint::at_most(&cost, &bound)),
                );
            }
        }
        self.finish(alignment, hull)
    }

    fn finish(&mut self, alignment: Alignment, hull: Polyhedron) -> State {
        let mut merged = alignment.merged;
        merged.region.linear.extend(hull);
        merged.use_equalities(self.scope.first_local);
        merged.collect_garbage(self.scope.first_local, self.fresh(false));
        merged
    }

    /// One state that covers both and nothing else, if there is one.
    fn unite_exactly(&mut self, a: &State, b: &State) -> Option<State> {
        if !a.values.keys().eq(b.values.keys())
            || a.region.facts.len() + b.region.facts.len() > MAX_FACTS
        {
            return None;
        }
        let mut alignment = self.align(a, b);
        let hull = unless_overflow(|| Polyhedron::exact_union(&self.shadows(&alignment)))??;
        self.share_facts(&mut alignment)
            .then(|| self.finish(alignment, hull))
    }
}

/// The union of two states, where a look at their text shows it.
fn unite_plainly(a: &State, b: &State) -> Option<State> {
    if a.values != b.values || a.open_calls != b.open_calls || a.region.facts != b.region.facts {
        return None;
    }
    let excess = (&a.cost - &b.cost).as_constant()?;
    let (mine, theirs) = (&a.region.linear, &b.region.linear);
    let (only_a, only_b) = (mine.beyond(theirs), theirs.beyond(mine));
    let implies = |state: &State, others: &[&Constraint]| {
        others.len() <= 2 && others.iter().all(|c| state.region.linear.entails(c))
    };
    if !excess.is_negative() && implies(b, &only_a) {
        return Some(a.clone());
    } else if !excess.is_positive() && implies(a, &only_b) {
        return Some(b.clone());
    }
    let (&[left], &[right]) = (&only_a[..], &only_b[..]) else {
        return None;
    };
    (excess.is_zero() && left.negation() == [right.clone()]).then(|| {
        let mut both = a.clone();
        both.region.linear.take(|c| c == left);
        both
    })
}

/// How much a merge is likely to lose. Constants that differ are mostly tags, which later branches
/// will tell apart again.
fn distance(a: &State, b: &State) -> usize {
    spend(2 * a.values.len() + 4 * a.region.linear.constraints().len());
    let slots = a.values.iter().map(|(var, mine)| match b.values.get(var) {
        Some(theirs) if theirs == mine => 0,
        Some(theirs) if theirs.as_constant().is_some() && mine.as_constant().is_some() => 24,
        Some(_) => 4,
        None => 50,
    });
    let constraints = a.region.linear.beyond(&b.region.linear).len();
    let facts = [(a, b), (b, a)].map(|(a, b)| {
        a.region
            .facts
            .iter()
            .filter(|fact| !b.region.facts.contains(fact))
            .count()
    });
    slots.sum::<usize>()
        + constraints
        + 12 * (facts[0] + facts[1])
        + (&a.cost - &b.cost).terms().len()
}
