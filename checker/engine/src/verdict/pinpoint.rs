//! Moves the blame for a cost that the arguments do not bound from the root to where it arises.

use super::analysis::Question;
use super::causes::{STEPS_TO_BLAME, Site};
use super::{CauseKind, Judge, Unbounded};
use crate::charge::Tariff;
use crate::lean::Set;
use crate::math::limit::within;
use crate::recurrences::Effort;
use crate::sizes::{Detail, Focus, Probe};
use crate::span::{ObstacleKind, Span};
use crate::spec::Budget;

/// A site whose amount may be the one with no bound, and the user's calls that lead to it.
struct Suspect<'a> {
    site: Site<'a>,
    calls: Vec<(Span, String)>,
    /// It runs at most once, and nothing else that the root runs can vary in cost.
    is_all: bool,
}

impl<'a> Judge<'a> {
    /// It is taken to arise in a callee, if one is in `doubt` for the same kind of reason.
    pub(super) fn pinpoint(
        &self,
        tariff: &Tariff,
        mut unbounded: Unbounded,
        doubt: Option<&Unbounded>,
    ) -> Unbounded {
        if unbounded.obstacle.kind != ObstacleKind::UnboundedAmount {
            return unbounded;
        } else if let Some(doubt) = doubt.filter(|it| it.obstacle.kind == unbounded.obstacle.kind) {
            return doubt.clone();
        }
        let Ok(Some(culprit)) = within(STEPS_TO_BLAME / 5, || self.culprit(tariff)) else {
            return unbounded;
        };
        let subject = match self.kind_of(tariff, culprit.site).0 {
            CauseKind::Loop => "how often this loop runs".to_owned(),
            CauseKind::Call(name) | CauseKind::Library(name) | CauseKind::Recursion(name) => {
                format!("the cost of this call of `{name}`")
            }
            CauseKind::Charge | CauseKind::Use => "this amount".to_owned(),
        };
        unbounded.obstacle.what =
            format!("{subject} depends on a value that no size of the arguments bounds");
        (unbounded.obstacle.span, unbounded.calls) = (culprit.site.1.span, culprit.calls);
        unbounded
    }

    fn has_bound(&self, tariff: &Tariff, (_, statement): Site, probe: Probe) -> bool {
        let detail = Detail {
            sums: true,
            ..Detail::default()
        };
        let question = Question::Part(Focus { statement, probe });
        self.amount(
            tariff,
            (detail, Effort::Quick),
            &Budget::Unlimited,
            question,
        )
        .is_some()
    }

    /// Goes into the first site of each level that has no bound. The last is taken on trust if the
    /// others have one, so only what is blamed in the end needs an analysis of its own.
    fn culprit(&self, tariff: &Tariff) -> Option<Suspect<'a>> {
        let (mut entered, mut sites) = (Set::new(), Vec::new());
        let (mut suspects, mut calls) = (Vec::new(), Vec::new());
        self.sites_inside(self.program.root, &mut entered, &mut sites);
        let mut is_all = true;
        while let [others @ .., last] = &self.rivals(tariff, &sites, false)[..] {
            let is_open = |site: &&Site| !self.has_bound(tariff, **site, Probe::Total);
            let site = *others.iter().find(is_open).unwrap_or(last);
            let (kind, probe) = self.kind_of(tariff, site);
            let recurs = |it: &Site| matches!(self.kind_of(tariff, *it).0, CauseKind::Recursion(_));
            is_all &= others.is_empty() && kind != CauseKind::Loop && !sites.iter().any(recurs);
            let suspect = Suspect {
                site,
                calls: calls.clone(),
                is_all,
            };
            match (kind, probe) {
                (CauseKind::Call(name), _) => {
                    suspects.push(suspect);
                    calls.push((site.1.span, name));
                }
                (_, probe) if is_all || !self.has_bound(tariff, site, probe) => {
                    return Some(suspect);
                }
                _ => {}
            }
            sites = self.sites_under(site, &mut entered);
        }
        let is_open = |it: &Suspect| it.is_all || !self.has_bound(tariff, it.site, Probe::Each);
        suspects.into_iter().rfind(is_open)
    }
}
