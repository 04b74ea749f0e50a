//! Finds the loops and calls to blame for a bound, by analysing them one at a time.

use super::analysis::{Analysis, Question, STEPS_TO_COMPARE};
use super::{Cause, CauseKind, Judge};
use crate::bound::Growth;
use crate::charge::Tariff;
use crate::ir::walk;
use crate::ir::{Amount, Body, Event, FunctionId, Operand, Origin, Stmt, StmtKind};
use crate::lean::{Arrange, Listed, PushAll, Set};
use crate::math::limit::within;
use crate::recurrences::Effort;
use crate::sizes::{Detail, Focus, Probe};
use crate::spec::Budget;

/// The value of every size at which two amounts are compared.
pub const TYPICAL_SIZE: f64 = 100.0;
const MAX_CAUSES: usize = 6;
/// For all the analyses together. Once they are spent, causes are given without their amounts.
pub const STEPS_TO_BLAME: u64 = 150_000_000;
const MAX_USES: usize = 64;
/// The most statements that are compared at one level.
const MAX_RIVALS: usize = 8;

/// A call of a function that has a `requires`.
pub struct GuardedCall<'a> {
    pub focus: Focus<'a>,
    pub callee: &'a str,
    pub requires: &'a str,
}

/// A bound: its growth, its value at a typical size, and its text.
pub type Amounts = (Growth, f64, String);

/// A statement that can cost, and the function that it is in.
pub type Site<'a> = (FunctionId, &'a Stmt);

/// How much a statement can cost, judging by its text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    Nothing,
    Constant,
    Varying,
}

/// The first of the sites that has no bound, or else the first with the greatest.
fn dearest<'a>(
    sites: &[Site<'a>],
    measure: &dyn Fn(&Stmt, Probe) -> Option<Amounts>,
) -> Option<Site<'a>> {
    if let [only] = sites {
        return Some(*only);
    }
    let mut best = None;
    for &site in sites {
        let Some((growth, size, _)) = measure(site.1, Probe::Total) else {
            return Some(site);
        };
        if best.is_none_or(|(score, _)| score < (growth, size as u64)) {
            best = Some(((growth, size as u64), site));
        }
    }
    best.map(|(_, site)| site)
}

impl<'a> Judge<'a> {
    fn code(&self, id: FunctionId) -> &'a [Stmt] {
        match &self.program.function(id).body {
            Body::Code(body) => body,
            Body::Trusted | Body::Contract | Body::Unknown(_) => &[],
        }
    }

    pub(super) fn calls_with_requires(&self) -> Vec<GuardedCall<'a>> {
        let mut found = Vec::new();
        for id in (0..self.program.functions.len() as u32).map(FunctionId) {
            walk(self.code(id), &mut |statement| {
                if let StmtKind::Call { callee, .. } = statement.kind {
                    let callee = self.program.function(callee);
                    let requires = callee
                        .contracts
                        .iter()
                        .find_map(|contract| contract.attribute.requires.as_ref());
                    found.push_all(requires.map(|requires| GuardedCall {
                        focus: Focus {
                            statement,
                            probe: Probe::Total,
                        },
                        callee: &callee.name,
                        requires: &requires.text,
                    }));
                }
                true
            });
        }
        found
    }

    /// `seen` holds the functions already looked into.
    fn weight(&self, tariff: &Tariff, (id, site): Site, seen: &mut Set<FunctionId>) -> Weight {
        let (mut weight, mut repeats) = (Weight::Nothing, false);
        walk(std::slice::from_ref(site), &mut |stmt| {
            let of_amount = |amount: &Amount| {
                if matches!(amount, Amount::Ratio(..) | Amount::Value(Operand::Int(_))) {
                    Weight::Constant
                } else {
                    Weight::Varying
                }
            };
            weight = weight.max(match &stmt.kind {
                StmtKind::Charge(event, amount) if !tariff.of_event(*event).is_zero() => {
                    of_amount(amount)
                }
                StmtKind::Hold {
                    resource, amount, ..
                } if tariff.held == Some(*resource) => of_amount(amount),
                StmtKind::Call { callee, .. }
                    if self.plan.is_recursive_call(id, *callee)
                        || self.code(*callee).is_empty()
                            && !self.program.function(*callee).contracts.is_empty() =>
                {
                    Weight::Varying
                }
                StmtKind::Call { callee, .. } => {
                    let (kept, lent) = tariff.of_call(self.program.function(*callee).origin);
                    let inside = if seen.insert(*callee) {
                        self.code(*callee)
                    } else {
                        &[]
                    };
                    inside
                        .iter()
                        .map(|stmt| self.weight(tariff, (*callee, stmt), seen))
                        .fold(
                            if (kept + lent).is_zero() {
                                Weight::Nothing
                            } else {
                                Weight::Constant
                            },
                            Weight::max,
                        )
                }
                _ => Weight::Nothing,
            });
            repeats |= matches!(stmt.kind, StmtKind::Loop(..));
            true
        });
        if repeats && weight > Weight::Nothing {
            Weight::Varying
        } else {
            weight
        }
    }

    /// The loops, calls and charges of a block that are in none of its loops.
    fn sites(&self, id: FunctionId, block: &'a [Stmt], found: &mut Vec<Site<'a>>) {
        walk(block, &mut |stmt| {
            let is_site = match stmt.kind {
                StmtKind::Charge(event, _) => !matches!(
                    event,
                    Event::Iteration | Event::Construct(_) | Event::Detach | Event::Free(_)
                ),
                _ => matches!(
                    stmt.kind,
                    StmtKind::Loop(..) | StmtKind::Call { .. } | StmtKind::Hold { .. }
                ),
            };
            found.push_all(is_site.then_some((id, stmt)));
            !is_site
        });
    }

    /// The sites of a user's function, or of the user's functions that a model calls.
    pub(super) fn sites_inside(
        &self,
        id: FunctionId,
        seen: &mut Set<FunctionId>,
        found: &mut Vec<Site<'a>>,
    ) {
        if !seen.insert(id) {
            return;
        } else if self.program.function(id).origin == Origin::User {
            return self.sites(id, self.code(id), found);
        }
        walk(self.code(id), &mut |stmt| {
            if let StmtKind::Call { callee, .. } = stmt.kind {
                self.sites_inside(callee, seen, found);
            }
            true
        });
    }

    pub(super) fn causes(&self, tariff: &Tariff, detail: Detail, budget: &Budget) -> Vec<Cause> {
        within(STEPS_TO_BLAME, || self.find_causes(tariff, detail, budget)).unwrap_or_default()
    }

    /// The bound that answers the question, in the budget's names.
    pub(super) fn amount(
        &self,
        tariff: &Tariff,
        setting: (Detail, Effort),
        budget: &Budget,
        question: Question,
    ) -> Option<Amounts> {
        let part =
            Analysis::run(*self, tariff, setting, question, &mut Default::default()).ok()??;
        let (polys, wording) = within(STEPS_TO_COMPARE, || part.polynomials()).ok()??;
        let sizes = polys.iter().map(|poly| poly.evaluate(&|_| TYPICAL_SIZE));
        let growth = polys.iter().map(|poly| wording.growth(poly)).max();
        let text = part
            .in_names_of(&wording, Some(budget))
            .0
            .exact(&polys, true);
        Some((
            growth.unwrap_or_default(),
            sizes.fold(0.0, f64::max),
            text.to_string(),
        ))
    }

    /// What a site is, and which of its amounts describes it.
    pub(super) fn kind_of(&self, tariff: &Tariff, (id, stmt): Site) -> (CauseKind, Probe) {
        match stmt.kind {
            StmtKind::Loop(..) => (CauseKind::Loop, Probe::Rounds),
            StmtKind::Call { callee, .. } => {
                let function = self.program.function(callee);
                let kind = match function.origin {
                    _ if self.plan.is_recursive_call(id, callee) => CauseKind::Recursion,
                    Origin::User => CauseKind::Call,
                    Origin::Library | Origin::RecursiveGlue => CauseKind::Library,
                };
                (kind(function.name.clone()), Probe::Each)
            }
            _ if tariff.spent.is_some() => (CauseKind::Use, Probe::Each),
            _ => (CauseKind::Charge, Probe::Each),
        }
    }

    /// The sites directly inside a site, leaving out the functions that are already `entered`.
    pub(super) fn sites_under(
        &self,
        (id, stmt): Site<'a>,
        entered: &mut Set<FunctionId>,
    ) -> Vec<Site<'a>> {
        let mut found = Vec::new();
        match &stmt.kind {
            StmtKind::Loop(_, body) => self.sites(id, body, &mut found),
            StmtKind::Call { callee, .. } => self.sites_inside(*callee, entered, &mut found),
            _ => {}
        }
        found
    }

    pub(super) fn can_cost(&self, tariff: &Tariff, site: Site) -> bool {
        self.weight(tariff, site, &mut Set::new()) > Weight::Nothing
    }

    fn find_causes(&self, tariff: &Tariff, detail: Detail, budget: &Budget) -> Vec<Cause> {
        let measure = |statement: &Stmt, probe: Probe| {
            self.amount(
                tariff,
                (detail, Effort::Quick),
                budget,
                Question::Part(Focus { statement, probe }),
            )
        };
        if tariff.spent.is_some() {
            let cause = |stmt: &Stmt| Cause {
                span: stmt.span,
                kind: CauseKind::Use,
                amount: measure(
                    stmt,
                    if tariff.held.is_some() {
                        Probe::Each
                    } else {
                        Probe::Total
                    },
                )
                .map(|(_, _, text)| text),
            };
            let mut uses: Vec<Cause> = self
                .uses(tariff)
                .into_iter()
                .take(MAX_USES)
                .map(cause)
                .filter(|cause| cause.amount.as_deref() != Some("0"))
                .listed();
            uses.arrange_by_key(|cause| cause.span);
            return [self.chain(tariff, budget, &measure), uses].concat();
        }
        self.chain(tariff, budget, &measure)
    }

    /// Each `spend!` and `hold!` of the resource that the root can reach.
    fn uses(&self, tariff: &Tariff) -> Vec<&'a Stmt> {
        let mut found = Vec::new();
        for id in (0..self.program.functions.len() as u32).map(FunctionId) {
            walk(self.code(id), &mut |stmt| {
                let is_use = matches!(stmt.kind, StmtKind::Charge(Event::Spend(resource), _) | StmtKind::Hold { resource, .. } if tariff.spent == Some(resource));
                found.push_all(is_use.then_some(stmt));
                true
            });
        }
        found
    }

    /// The sites whose text lets them cost the most, apart from recursive calls.
    pub(super) fn rivals(
        &self,
        tariff: &Tariff,
        sites: &[Site<'a>],
        counts_constants: bool,
    ) -> Vec<Site<'a>> {
        let mut heaviest = if counts_constants {
            Weight::Constant
        } else {
            Weight::Varying
        };
        let mut rivals = Vec::new();
        for &site in sites {
            if matches!(self.kind_of(tariff, site).0, CauseKind::Recursion(_)) {
                continue;
            }
            let weight = self.weight(tariff, site, &mut Set::new());
            if weight > heaviest {
                (heaviest, rivals) = (weight, Vec::new());
            }
            rivals.push_all((weight == heaviest).then_some(site));
        }
        rivals.truncate(MAX_RIVALS);
        rivals
    }

    /// The dearest statement of the root, then the dearest inside that, and so on.
    fn chain(
        &self,
        tariff: &Tariff,
        budget: &Budget,
        measure: &dyn Fn(&Stmt, Probe) -> Option<Amounts>,
    ) -> Vec<Cause> {
        let (mut causes, mut entered, mut sites) = (Vec::new(), Set::new(), Vec::new());
        self.sites_inside(self.program.root, &mut entered, &mut sites);
        while causes.len() < MAX_CAUSES {
            let recursion = sites.iter().find_map(|&(id, stmt)| match stmt.kind {
                StmtKind::Call { callee, .. } if self.plan.is_recursive_call(id, callee) => {
                    Some((id, stmt.span))
                }
                _ => None,
            });
            causes.push_all(recursion.map(|(id, span)| Cause {
                span,
                kind: CauseKind::Recursion(self.program.function(id).name.clone()),
                amount: None,
            }));
            // Inside a loop, a constant is to blame only when an exact budget is missed.
            let counts_constants = causes.is_empty() || matches!(budget, Budget::Exact(_));
            let rivals = self.rivals(tariff, &sites, counts_constants);
            let Some((id, stmt)) = dearest(&rivals, measure) else {
                break;
            };
            sites = self.sites_under((id, stmt), &mut entered);
            let (kind, probe) = self.kind_of(tariff, (id, stmt));
            if kind == CauseKind::Use {
                break;
            }
            let measured = measure(stmt, probe);
            if !causes.is_empty()
                && probe == Probe::Each
                && matches!(budget, Budget::Order(_))
                && measured
                    .as_ref()
                    .is_some_and(|(growth, ..)| *growth == Growth::default())
            {
                break;
            }
            causes.push(Cause {
                span: stmt.span,
                kind,
                amount: measured.map(|(_, _, text)| text),
            });
        }
        causes
    }
}
