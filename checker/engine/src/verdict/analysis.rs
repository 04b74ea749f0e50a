//! One analysis of the root, and the claims that it proves.

use super::{Judge, Unbounded};
use crate::bound::{Condition, Formula, Prover, Reading};
use crate::charge::Tariff;
use crate::lean::{Listed, PushAll, Set};
use crate::math::limit::{left, spend, within};
use crate::math::{Constraint, Lin, Polyhedron, Region, Sym, Syms};
use crate::recurrences::{self, Effort, State};
use crate::sizes::{self, Detail, Entry, Focus, Kind, Layouts, Names, Range, Sketch, Step, visit};
use crate::spec::{Budget, Comparison, Expr, Measure, Relation};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

const STEPS_TO_ANALYSE: u64 = 150_000_000;
/// A thorough analysis seldom ends in fewer than this many for each step of its sketch.
const STEPS_FOR_EACH: u64 = 6_000;
pub const STEPS_TO_COMPARE: u64 = 60_000_000;
/// The solver's symbols stay below this, which leaves the rest for budgets and bounds.
pub const FIRST_SPARE_SYM: usize = 1 << 28;

#[derive(Clone, Copy)]
pub enum Question<'a> {
    /// How high does the cost get?
    Peak,
    /// The same, for one statement alone.
    Part(Focus<'a>),
    /// What holds on return, of the terms in these relations?
    Return(&'a [Comparison]),
}

/// What the analyses of one question have seen so far.
#[derive(Default)]
pub struct History {
    /// More detail often adds nothing that matters, and the same sketch is not solved twice.
    sketches: Vec<u64>,
    first: Option<Detail>,
    /// No proof is waiting, so one that will hardly succeed is not made.
    pub is_brief: bool,
    /// One found no bound for the rounds of a loop, and for those of one that has another inside it.
    pub has_open_rounds: bool,
    pub has_open_nest: bool,
}

impl History {
    pub fn new(is_brief: bool) -> History {
        History {
            is_brief,
            ..History::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.sketches.is_empty()
    }

    /// Whether the first analysis differed only in how it totalled the norms of elements.
    fn has_other_totals(&self, mut detail: Detail) -> bool {
        let Some(first) = self.first.filter(|first| *first != detail) else {
            return false;
        };
        (detail.sums, detail.maxima) = (first.sums, first.maxima);
        detail == first
    }
}

pub struct Analysis<'a> {
    pub judge: Judge<'a>,
    pub setting: (Detail, Effort),
    layouts: Layouts<'a>,
    entry: Entry,
    /// The cases that answer the question, each within what is known of the arguments.
    pub cases: Vec<State>,
    /// What is known of the arguments.
    pub arguments: Polyhedron,
    pub order_only: Option<Arc<Unbounded>>,
    pub assumptions: Set<String>,
}

fn names<'n>(
    judge: Judge<'n>,
    layouts: &'n Layouts<'n>,
    entry: &Entry,
    at_return: bool,
) -> Names<'n> {
    let root = judge.program.function(judge.program.root);
    Names::new(
        layouts,
        root,
        judge.contract,
        entry.params.clone(),
        entry.const_params.clone(),
        at_return.then(|| entry.result.clone()),
    )
}

/// Reads names with no analysis behind them.
pub fn names_alone<T>(
    judge: Judge,
    detail: Detail,
    at_return: bool,
    read: impl FnOnce(&Names) -> T,
) -> T {
    let (layouts, root, mut sketch) = (
        Layouts::new(judge.program, detail),
        judge.program.function(judge.program.root),
        Sketch::default(),
    );
    let const_params = judge
        .program
        .const_params
        .iter()
        .map(|_| sketch.var(Range::ANY))
        .listed();
    let mut value = |local| {
        layouts
            .of(root.local(local).ty)
            .norms
            .iter()
            .map(|norm| sketch.var(norm.range).into())
            .listed()
    };
    let entry = Entry {
        params: root.params.iter().map(|&param| value(param)).listed(),
        result: value(root.result),
        const_params,
    };
    read(&names(judge, &layouts, &entry, at_return))
}

/// Tells sketches apart by their shape, whatever their variables are called.
fn fingerprint(sketch: &Sketch, context: &Region, effort: Effort) -> u64 {
    let mut hasher = DefaultHasher::new();
    (
        effort == Effort::Thorough,
        sketch.unpaid.len(),
        context.facts.len(),
    )
        .hash(&mut hasher);
    for routine in &sketch.routines {
        routine.inputs.len().hash(&mut hasher);
        visit(&routine.body, &mut |step| {
            let is_equality =
                matches!(step, Step::Assume(constraint, _) if constraint.is_equality());
            let (mut reads, mut writes) = (0u32, 0u32);
            step.each_read(&mut |_| reads += 1);
            step.each_write(&mut |_| writes += 1);
            (std::mem::discriminant(step), reads, writes, is_equality).hash(&mut hasher);
        });
    }
    hasher.finish()
}

fn cost_terms<'e>(expr: &'e Expr, found: &mut Vec<&'e Expr>) {
    if matches!(expr, Expr::Term(term) if term.measure == Measure::Cost) {
        found.push(expr);
    }
    expr.children()
        .into_iter()
        .for_each(|child| cost_terms(child, found));
}

impl<'a> Analysis<'a> {
    /// `None` if the sketch is in the `history`, or its detail has nothing to work on.
    pub fn run(
        judge: Judge<'a>,
        tariff: &Tariff,
        setting: (Detail, Effort),
        question: Question,
        history: &mut History,
    ) -> Result<Option<Analysis<'a>>, Unbounded> {
        let (detail, effort) = setting;
        let layouts = Layouts::new(judge.program, detail);
        let outcome = within(STEPS_TO_ANALYSE, || {
            if effort == Effort::Quick
                && history.has_other_totals(detail)
                && !layouts.has_payloads()
            {
                return Ok(None);
            }
            history.first.get_or_insert(detail);
            let focus = if let Question::Part(focus) = question {
                Some(focus)
            } else {
                None
            };
            let (mut sketch, entry) = sizes::sketch(&layouts, judge.plan, tariff, focus);
            let regions = arguments(judge, &names(judge, &layouts, &entry, false), &sketch);
            let mut wanted = Syms::new();
            if let Question::Return(relations) = question {
                let names = names(judge, &layouts, &entry, true);
                wanted.extend(
                    relations
                        .iter()
                        .filter_map(|relation| names.condition(relation).ok())
                        .flat_map(|condition| condition.gap.syms()),
                );
                let counts = names
                    .take_extremes()
                    .into_iter()
                    .filter_map(|extreme| extreme.count);
                counts.for_each(|count| wanted.extend(count.syms()));
            }
            sketch.slice(&wanted, detail);
            let is_futile = |sketch: &Sketch| history.is_brief && !sizes::has_tests(sketch);
            if detail.rereads && (is_futile(&sketch) || !sizes::peel(&mut sketch)) {
                return Ok(None);
            }
            sketch.prepare();
            if !matches!(question, Question::Return(_)) {
                sketch.forget_returns();
            }
            if effort == Effort::Frugal {
                let names = names(judge, &layouts, &entry, false);
                let exprs = judge
                    .contract
                    .iter()
                    .flat_map(|contract| contract.attribute.exprs());
                sketch.mark_unpaid(
                    &exprs
                        .filter_map(|expr| names.formula(expr).ok())
                        .flat_map(|formula| formula.syms())
                        .collect(),
                );
            }
            let print = fingerprint(
                &sketch,
                regions.first().unwrap_or(&Region::default()),
                effort,
            );
            if history.sketches.contains(&print) {
                return Ok(None);
            }
            history.sketches.push(print);
            if history.is_brief
                && effort == Effort::Thorough
                && left() < STEPS_FOR_EACH * sketch.size()
            {
                spend(usize::MAX);
            }
            let context =
                Polyhedron::hull(&regions.iter().map(|region| region.linear.clone()).listed());
            let summary = recurrences::summarise(&sketch, &context, effort).map_err(|reason| {
                let open = sizes::open_loop(&sketch, &reason);
                history.has_open_rounds |= open.is_some();
                history.has_open_nest |= open.is_some_and(sizes::Loop::is_nest);
                (*reason).clone()
            })?;
            let states = if matches!(question, Question::Return(_)) {
                summary.exits.into_iter().map(|exit| exit.1).listed()
            } else {
                summary.peaks
            };
            let mut cases = Vec::new();
            for (state, region) in states
                .iter()
                .flat_map(|state| regions.iter().map(move |region| (state, region)))
            {
                let mut case = state.clone();
                case.region.meet(region.clone());
                case.region.linear.extend(
                    state
                        .values
                        .iter()
                        .map(|(var, value)| Constraint::equal(&(*var).into(), value)),
                );
                cases.push_all((!case.region.linear.is_empty()).then_some(case));
            }
            Ok(Some((sketch, entry, cases, context)))
        });
        let found = outcome.unwrap_or_else(|_| Err(judge.too_large()))?;
        Ok(found.map(|(sketch, entry, cases, arguments)| Analysis {
            judge,
            setting,
            layouts,
            entry,
            cases,
            arguments,
            order_only: sketch.order_only,
            assumptions: sketch.assumptions,
        }))
    }

    pub fn names(&self, at_return: bool) -> Names<'_> {
        names(self.judge, &self.layouts, &self.entry, at_return)
    }

    /// Whether nothing is ever charged.
    pub fn is_free(&self) -> bool {
        self.cases.iter().all(|case| {
            case.region
                .linear
                .entails(&Constraint::nonnegative(-&case.cost))
        })
    }

    pub fn proves(&self, budget: &Budget) -> bool {
        (self.order_only.is_none() || !matches!(budget, Budget::Exact(_))) && self.is_within(budget)
    }

    /// Whether the cost is within the budget, taking any contract's order of growth at its word.
    pub fn is_within(&self, budget: &Budget) -> bool {
        self.are_within(&self.cases, budget)
    }

    pub fn are_within(&self, cases: &[State], budget: &Budget) -> bool {
        let prove = || {
            let (names, mut prover) = (self.names(false), Prover::new(FIRST_SPARE_SYM));
            let (formula, reading) = match budget {
                Budget::Unlimited => return true,
                Budget::Exact(expr) => (names.formula(expr), Reading::Exact),
                Budget::Order(expr) => {
                    // Where the budget only rises, adding 2 to a size is within a constant factor of
                    // reading it as at least 2, and needs no cases.
                    let is_rising = names.formula(expr).is_ok_and(|formula| formula.is_rising());
                    let mut at_least_two = |size: Formula| match size {
                        Formula::Linear(lin)
                            if is_rising
                                && self
                                    .arguments
                                    .entails(&Constraint::nonnegative(lin.clone())) =>
                        {
                            (lin + 2).into()
                        }
                        size => Formula::max(size, Lin::int(2).into()),
                    };
                    (names.formula_with(expr, &mut at_least_two), Reading::Order)
                }
            };
            formula.is_ok_and(|formula| {
                cases
                    .iter()
                    .all(|case| prover.is_within(&case.region, &case.cost, &formula, reading))
            })
        };
        within(STEPS_TO_COMPARE, prove).unwrap_or(false)
    }

    /// Whether the expression is at least zero on all arguments.
    pub fn is_never_negative(&self, expr: &Expr) -> bool {
        let prove = || {
            let condition = Condition {
                gap: self.names(false).formula(expr).ok()?,
                relation: Relation::Ge,
            };
            Some(Prover::new(FIRST_SPARE_SYM).holds(&self.arguments.clone().into(), &condition))
        };
        within(STEPS_TO_COMPARE, prove) == Ok(Some(true))
    }

    /// Whether every run that returns costs this much. The tariff must be negated.
    pub fn costs_at_least(&self, least: &Expr) -> bool {
        let prove = || {
            let (least, mut prover) = (
                self.names(false).formula(least).ok()?,
                Prover::new(FIRST_SPARE_SYM),
            );
            let is_positive = Condition {
                gap: least.clone(),
                relation: Relation::Gt,
            };
            let pays = |case: &State| {
                let is_paid = Condition {
                    gap: Formula::sum(least.clone(), case.cost.clone().into()),
                    relation: Relation::Le,
                };
                prover
                    .restrict(case.region.clone(), &is_positive)
                    .iter()
                    .all(|region| prover.holds(region, &is_paid))
            };
            Some(self.cases.iter().all(pays))
        };
        within(STEPS_TO_COMPARE, prove) == Ok(Some(true))
    }

    pub fn ensures(&self, relations: &[Comparison]) -> bool {
        let prove = || {
            // The true maximum or height of what comes out is at most its norm, which is all that is known.
            let (root, mut entry) = (
                self.judge.program.function(self.judge.program.root),
                Entry {
                    params: self.entry.params.clone(),
                    const_params: self.entry.const_params.clone(),
                    result: self.entry.result.clone(),
                },
            );
            let (mut below, mut unless_empty, mut next) = (Vec::new(), Vec::new(), FIRST_SPARE_SYM);
            let mut loosen = |value: &mut [Lin], ty| {
                for (entry, norm) in value
                    .iter_mut()
                    .zip(&self.layouts.of(ty).norms)
                    .filter(|(_, norm)| matches!(norm.kind, Kind::Ceiling | Kind::Floor))
                {
                    let exact = Lin::from(Sym::new(next, true));
                    next += 1;
                    below.push_all(norm.range.constraints(&exact));
                    // An empty collection has the extreme 0, whatever its ceiling.
                    let known = if norm.range.low == Some(0) {
                        &mut below
                    } else {
                        &mut unless_empty
                    };
                    known.push(Constraint::at_most(&exact, entry));
                    *entry = exact;
                }
            };
            loosen(&mut entry.result, root.local(root.result).ty);
            for (value, &param) in entry.params.iter_mut().zip(&root.params) {
                if let (crate::ir::Type::MutRef(inner), half) =
                    (self.judge.program.ty(root.local(param).ty), value.len() / 2)
                {
                    loosen(&mut value[half..], *inner);
                }
            }
            let (names, mut prover) = (
                names(self.judge, &self.layouts, &entry, true),
                Prover::new(next),
            );
            relations.iter().all(|relation| {
                names.condition(relation).is_ok_and(|condition| {
                    let extremes = names.take_extremes();
                    self.cases.iter().all(|case| {
                        let is_full = |count: &Lin| {
                            case.region
                                .linear
                                .entails(&Constraint::below(&Lin::default(), count))
                        };
                        let are_full = extremes.iter().all(|extreme| {
                            !extreme.is_output || extreme.count.as_ref().is_some_and(is_full)
                        });
                        let known = below.iter().chain(unless_empty.iter().filter(|_| are_full));
                        prover.holds(&case.region.with(known.cloned()), &condition)
                    })
                })
            })
        };
        within(STEPS_TO_COMPARE, prove).unwrap_or(false)
    }
}

/// Regions that cover the arguments that the root can be given.
fn arguments(judge: Judge, names: &Names, sketch: &Sketch) -> Vec<Region> {
    let mut terms = Vec::new();
    judge
        .contract
        .iter()
        .flat_map(|contract| contract.attribute.exprs())
        .for_each(|expr| cost_terms(expr, &mut terms));
    let priced: Syms = terms
        .into_iter()
        .filter_map(|term| names.formula(term).ok())
        .flat_map(|formula| formula.syms())
        .collect();
    let mut region = names.invariants(&priced);
    region.linear.extend(
        sketch.routines[0]
            .inputs
            .iter()
            .flat_map(|&var| sketch.vars[var.index()].constraints(&var.into())),
    );
    let (mut regions, mut prover) = (vec![region], Prover::new(FIRST_SPARE_SYM / 2));
    let requires = judge
        .contract
        .iter()
        .flat_map(|contract| &contract.attribute.requires)
        .flat_map(|requires| &requires.value);
    let assumed = judge.program.assumed();
    let requires = requires.chain(assumed.iter().flat_map(|(_, relations)| relations));
    for condition in requires.filter_map(|relation| names.condition(relation).ok()) {
        regions = regions
            .into_iter()
            .flat_map(|region| prover.restrict(region, &condition))
            .listed();
    }
    regions
}
