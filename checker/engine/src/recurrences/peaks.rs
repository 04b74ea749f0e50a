//! Collects the cost after each charge, and covers all of those by a few cases.

use super::envelope::{envelope_over, extent};
use super::{Effort, Solver, State};
use crate::lean::{Listed, Map};
use crate::math::limit::within;
use crate::math::{Fact, Lin, Region, Sym, Syms};

/// How far back to look for a peak that a new one only raises.
const RECENT_PEAKS: usize = 32;
/// What merging peaks pair by pair may cost, before one bound for them all is sought.
const STEPS_TO_MERGE: u64 = 2_000_000;

impl Solver<'_> {
    pub(super) fn note_peak(&mut self, state: &State) {
        if self.sketch.is_negated {
            return;
        }
        // Charges often follow each other with no test between them.
        for earlier in self.scope.peaks.iter_mut().rev().take(RECENT_PEAKS) {
            if earlier.cost.terms() == state.cost.terms()
                && earlier.region == state.region
                && earlier.open_calls == state.open_calls
            {
                earlier.cost.constant = earlier.cost.constant.max(state.cost.constant);
                return;
            }
        }
        self.scope.peaks.push(State {
            values: Map::new(),
            cost: state.cost.clone(),
            region: state.region.clone(),
            open_calls: state.open_calls.clone(),
        });
    }

    pub(super) fn reduce_peaks(&mut self, mut peaks: Vec<State>) -> Vec<State> {
        peaks.reverse();
        let limit = self.max_cases() - 1;
        if peaks.len() > limit && peaks.iter().all(|peak| peak.open_calls.is_empty()) {
            let steps = match self.effort {
                Effort::Quick | Effort::Frugal => STEPS_TO_MERGE,
                Effort::Thorough => 4 * STEPS_TO_MERGE,
            };
            // The first half is the cheaper, so it shows early whether the steps will last.
            let mut merge = || {
                let (first, second) = peaks.split_at(peaks.len() / 2);
                let first = within(steps / 4, || self.reduce(first.to_vec(), limit, true)).ok()?;
                Some(self.reduce([&first, second].concat(), limit, true))
            };
            if let Ok(Some(merged)) = within(steps, &mut merge) {
                return merged;
            } else if let Ok(Some(cover)) = within(4 * steps, || self.cover(peaks.clone())) {
                return vec![cover];
            }
        }
        self.reduce(peaks, limit, true)
    }

    /// One case for all the peaks: the hull of their inputs, and the least polynomial above their costs.
    fn cover(&mut self, peaks: Vec<State>) -> Option<State> {
        let (first_local, spare) = (self.scope.first_local, self.fresh(false));
        let is_input = |sym: Sym| sym.index() < first_local;
        let case = |mut peak: State| {
            peak.collect_garbage(first_local, spare);
            (peak.region, peak.cost)
        };
        let cases: Vec<(Region, Lin)> = peaks.into_iter().map(case).listed();
        let mut inputs = Syms::new();
        for (region, cost) in &cases {
            inputs.extend(
                region
                    .syms()
                    .into_iter()
                    .chain(cost.syms())
                    .filter(|&sym| is_input(sym)),
            );
        }
        let inputs = Vec::from_iter(inputs);
        let extent = extent(&cases, &inputs);
        let bound = envelope_over(&cases, &inputs, extent.clone())?;
        let mut cover = State {
            region: extent.into(),
            ..State::default()
        };
        cover.cost = bound.as_linear().unwrap_or_else(|| {
            let subject = Lin::from(self.fresh(false));
            cover.region.add_fact(Fact {
                subject: subject.clone(),
                bound,
            });
            subject
        });
        Some(cover)
    }
}
