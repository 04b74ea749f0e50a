//! Merges the exits of a summary before it is applied, where following each from every state would leave
//! a crowd. They have few symbols, and together cover a simple region. The hull of two states of that
//! crowd has many faces, and each later hull or projection more.

use super::{Effort, Solver, State, Summary};
use crate::lean::{Map, PushAll};
use crate::math::Lin;
use crate::sizes::{Target, Var};

/// Whether the two are told apart by a constant, which is mostly a tag, or cannot be merged cheaply.
fn stay_apart(a: &State, b: &State) -> bool {
    let is_tag = |(var, mine): &(Var, Lin)| {
        let differs =
            |theirs: &Lin| theirs != mine && theirs.terms().is_empty() && mine.terms().is_empty();
        b.values.get(var).is_none_or(differs)
    };
    !a.is_alike(b)
        || !a.region.facts.is_empty()
        || !b.region.facts.is_empty()
        || a.values.iter().any(is_tag)
}

impl Solver<'_> {
    /// The summary to apply to this many states. Its own symbols must be later than its inputs.
    pub(super) fn coarsened(&mut self, mut summary: Summary, states: usize) -> Summary {
        let is_crowd = |cases: usize| states > 1 && cases * states > 2 * self.max_cases();
        if self.effort == Effort::Thorough || !is_crowd(summary.exits.len()) {
            return summary;
        }
        let most = 2 * self.max_cases() / states;
        let first_local = summary.inputs.iter().max().map_or(0, |sym| sym.index() + 1);
        let mut by_target: Map<Option<Target>, Vec<State>> = Map::new();
        for (target, case) in summary.exits.drain(..) {
            by_target.entry(target).or_default().push(case);
        }
        for (target, mut cases) in by_target {
            if cases.len() > most {
                cases = self.in_scope(first_local, |this| this.merge_untagged(cases));
            }
            (summary.exits).push_all(cases.into_iter().map(|case| (target, case)));
        }
        summary
    }

    fn merge_untagged(&mut self, cases: Vec<State>) -> Vec<State> {
        let (mut kept, is_input) = (Vec::<State>::new(), self.is_input());
        'cases: for case in cases.into_iter().rev() {
            for old in kept.iter_mut().filter(|old| !stay_apart(&case, old)) {
                let both = self.merge(old, &case);
                if both.region.linear.bounds(&both.cost, is_input) {
                    *old = both;
                    continue 'cases;
                }
            }
            kept.push(case);
        }
        kept.reverse();
        kept
    }
}
