//! The analyses to try, cheapest first.

use super::analysis::{Analysis, History, Question};
use super::{Judge, Unbounded};
use crate::charge::{Overlap, Tariff};
use crate::ir::walk;
use crate::ir::{Body, Rvalue, StmtKind, Type};
use crate::math::limit::out_of;
use crate::recurrences::Effort;
use crate::sizes::{Detail, Layouts};
use crate::span::{ObstacleKind, Span};
use crate::spec::{Expr, Measure, Over};

const STEPS_TO_PROBE: u64 = 2_500_000;

/// The steps for the first analysis, for those after it together, and for that of repeated tests.
#[derive(Clone, Copy)]
pub struct Patience {
    first: u64,
    later: u64,
    rereads: u64,
}

impl Patience {
    /// Only the limit of each analysis applies.
    pub const FULL: Patience = Patience {
        first: u64::MAX / 2,
        later: u64::MAX / 2,
        rereads: u64::MAX / 2,
    };
    /// A callee has no bound.
    pub const DOUBTFUL: Patience = Patience {
        first: 12_000_000,
        later: 1_000_000,
        rereads: 500_000,
    };

    /// No proof is waiting. More detail helps small functions most, so a heavy one gets fewer steps.
    pub fn brief(weight: usize) -> Patience {
        let later = (40_000_000_000 / weight.max(1) as u64).clamp(8_000_000, 40_000_000);
        Patience {
            later,
            rereads: later.min(25_000_000),
            ..Patience::FULL
        }
    }
}

pub struct Attempts<'a> {
    judge: Judge<'a>,
    /// Last first.
    rest: Vec<(Detail, Effort)>,
    /// The analysis of repeated tests, which is for a loop that another found no bound for.
    rereads: Option<Detail>,
    /// The detail of the first analysis, until one is planned that adds the checks of a loop to it.
    first: Option<Detail>,
    history: History,
    thorough: usize,
    /// An analysis found no bound for a loop, and none since has.
    has_open_loop: bool,
    /// The steps that are left, and the most that one analysis has taken.
    patience: Patience,
    most_used: u64,
    is_cut_short: bool,
    probes: bool,
}

/// Whether more detail or effort cannot help.
pub fn is_final(unbounded: &Unbounded) -> bool {
    !matches!(
        unbounded.obstacle.kind,
        ObstacleKind::UnboundedLoop
            | ObstacleKind::UnboundedRecursion
            | ObstacleKind::UnboundedAmount
            | ObstacleKind::Limit
    )
}

/// Adds what the expression's terms need.
fn include(detail: &mut Detail, expr: &Expr) {
    if let Expr::Term(term) = expr {
        detail.sums |= term.over == Some(Over::Sum);
        detail.maxima |= term.over == Some(Over::Max);
        detail.minima |= term.over == Some(Over::Min);
        detail.sums |= term.over == Some(Over::Min);
        detail.values |= term.over.is_some() && term.measure == Measure::Bare;
        detail.heights |= term.measure == Measure::Height;
        detail.counts |= matches!(term.measure, Measure::Count(_));
        detail.prices |= term.measure == Measure::Cost;
    }
    expr.children()
        .into_iter()
        .for_each(|child| include(detail, child));
}

impl<'a> Attempts<'a> {
    pub fn new(
        judge: Judge<'a>,
        tariff: &Tariff,
        exprs: &[&Expr],
        patience: Patience,
    ) -> Attempts<'a> {
        let mut needed = Detail::default();
        exprs.iter().for_each(|expr| include(&mut needed, expr));
        let program = judge.program;
        for relation in program.assumed().iter().flat_map(|(_, all)| all) {
            include(&mut needed, &relation.left);
            include(&mut needed, &relation.right);
        }
        let declared = program.measures.values().flatten().flatten();
        declared.for_each(|(_, expr)| include(&mut needed, expr));
        let unread = program
            .functions
            .iter()
            .filter(|function| matches!(function.body, Body::Trusted | Body::Contract));
        for attribute in unread
            .flat_map(|function| &function.contracts)
            .chain(judge.contract)
            .map(|contract| &contract.attribute)
        {
            attribute
                .sizes
                .iter()
                .for_each(|(_, meaning)| include(&mut needed, &meaning.value));
            attribute
                .requires
                .iter()
                .flat_map(|requires| &requires.value)
                .flat_map(|c| [&c.left, &c.right])
                .for_each(|expr| include(&mut needed, expr));
        }
        for function in program
            .functions
            .iter()
            .filter(|function| matches!(function.body, Body::Trusted | Body::Contract))
        {
            function
                .contracts
                .iter()
                .flat_map(|contract| contract.attribute.exprs())
                .for_each(|expr| include(&mut needed, expr));
        }
        // What a callee requires is often what bounds it.
        let called = program.functions[1..]
            .iter()
            .flat_map(|function| &function.contracts);
        for relation in called
            .flat_map(|contract| &contract.attribute.requires)
            .flat_map(|requires| &requires.value)
        {
            include(&mut needed, &relation.left);
            include(&mut needed, &relation.right);
        }
        let (mut has_forks, layouts) = (false, Layouts::new(program, Detail::default()));
        for function in &program.functions {
            // A function value that comes from anywhere but the arguments may cost anything.
            let is_code =
                |local| layouts.holds(function.local(local).ty, |ty| matches!(ty, Type::Handed));
            match &function.body {
                Body::Code(body) => walk(body, &mut |stmt| {
                    has_forks |= matches!(stmt.kind, StmtKind::Fork(..) | StmtKind::Region(..));
                    needed.prices |= match &stmt.kind {
                        StmtKind::Assign(place, Rvalue::Any(_)) => is_code(place.local),
                        StmtKind::CallHanded { result, .. } => is_code(*result),
                        _ => false,
                    };
                    true
                }),
                Body::Trusted | Body::Contract => {
                    needed.prices |= function
                        .params
                        .iter()
                        .chain([&function.result])
                        .any(|&local| is_code(local))
                }
                Body::Unknown(_) => {}
            }
        }
        let heights =
            needed.heights || tariff.is_returned() || (has_forks && tariff.overlap == Overlap::Max);
        let sums = Detail {
            sums: true,
            heights,
            ..needed
        };
        let maxima = Detail {
            maxima: true,
            heights,
            ..needed
        };
        let mut rest = vec![
            (sums, Effort::Quick),
            (maxima, Effort::Quick),
            (
                Detail {
                    values: true,
                    counts: true,
                    ..sums
                },
                Effort::Thorough,
            ),
            (
                Detail {
                    values: true,
                    ..maxima
                },
                Effort::Thorough,
            ),
        ];
        if needed.maxima && !needed.sums {
            rest.swap(0, 1);
            rest.swap(2, 3);
        }
        if judge.contract.is_some() {
            rest.insert(1, (rest[0].0, Effort::Frugal));
        }
        // A queue of guards gives back the least that any of them holds.
        let is_queue = |ty: &Type| matches!(ty, Type::Seq { element, .. } if layouts.holds(*element, |ty| *ty == Type::Guard));
        if tariff.held.is_some() && program.types.iter().any(is_queue) {
            rest.push((
                Detail {
                    minima: true,
                    ..sums
                },
                Effort::Thorough,
            ));
        }
        if needed.heights && tariff.stated_by.is_empty() {
            rest.push((
                Detail {
                    exact_heights: true,
                    ..sums
                },
                Effort::Thorough,
            ));
        }
        for (detail, effort) in &mut rest {
            detail.indices = *effort == Effort::Thorough;
        }
        let first = Some(rest[0].0);
        rest.reverse();
        Attempts {
            judge,
            first,
            rest,
            rereads: Some(Detail {
                rereads: true,
                ..sums
            }),
            history: History::new(patience.later != Patience::FULL.later),
            thorough: 0,
            has_open_loop: false,
            patience,
            most_used: 0,
            is_cut_short: false,
            probes: false,
        }
    }

    pub fn was_first_thorough(&self) -> bool {
        self.thorough == 1
    }

    /// Whether an analysis ran out of the steps that patience left it, or was left out for want of them.
    pub fn were_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// From now on, a thorough analysis is made only if a quick one with its detail gets a bound.
    /// That is for an amount with no bound, which more effort alone seldom mends.
    pub fn probe_first(&mut self) {
        self.probes = true;
    }

    /// Runs the next analysis that differs from those before it.
    pub fn run(
        &mut self,
        tariff: &Tariff,
        question: Question,
    ) -> Option<Result<Analysis<'a>, Unbounded>> {
        loop {
            let is_due = match self.rest.last() {
                Some((_, effort)) => *effort == Effort::Thorough && self.history.has_open_nest,
                None => true,
            };
            let is_due = is_due
                && self.has_open_loop
                && (self.history.has_open_rounds || !self.history.is_brief);
            let outcome = match self.rereads.take_if(|_| is_due) {
                // It can take fewer steps than an earlier analysis, but seldom half as many.
                Some(_) if self.most_used / 2 >= self.patience.rereads => {
                    self.is_cut_short = true;
                    None
                }
                Some(detail) => {
                    let mut steps = self.patience.rereads;
                    self.analyse(&mut steps, tariff, (detail, Effort::Thorough), question)
                }
                None => {
                    let setting = self.rest.pop()?;
                    self.analyse_next(tariff, setting, question)
                }
            };
            if let Some(outcome) = outcome {
                if let Err(why) = &outcome
                    && why.obstacle.kind == ObstacleKind::UnboundedLoop
                {
                    self.add_checks(why.obstacle.span);
                }
                self.has_open_loop = outcome.as_ref().is_err_and(|why| {
                    self.has_open_loop || why.obstacle.kind == ObstacleKind::UnboundedLoop
                });
                return Some(outcome);
            }
        }
    }

    /// A loop may be ended only by a panic. Keeping its checks is much quicker than keeping all.
    fn add_checks(&mut self, open_loop: Span) {
        let is_thorough = |setting: &&(Detail, Effort)| setting.1 == Effort::Thorough;
        if let (Some(first), 0) = (self.first.take(), self.thorough) {
            let detail = Detail {
                checked_loop: Some(open_loop),
                ..first
            };
            let place = self.rest.iter().take_while(is_thorough).count();
            self.rest.insert(place, (detail, Effort::Quick));
        }
    }

    fn analyse_next(
        &mut self,
        tariff: &Tariff,
        (detail, effort): (Detail, Effort),
        question: Question,
    ) -> Option<Result<Analysis<'a>, Unbounded>> {
        if self.history.is_empty() {
            let mut steps = self.patience.first;
            let outcome = self.analyse(&mut steps, tariff, (detail, effort), question);
            self.most_used = self.patience.first - steps;
            return outcome;
        } else if self.most_used >= self.patience.later / 2 {
            // An analysis that gets further than the one before it takes many more steps.
            self.is_cut_short = true;
            return None;
        }
        let mut steps = self.patience.later;
        let is_promising = !self.probes
            || effort != Effort::Thorough
            || self.probe(&mut steps, tariff, detail, question);
        self.thorough += usize::from(is_promising && effort == Effort::Thorough);
        let outcome = is_promising
            .then(|| self.analyse(&mut steps, tariff, (detail, effort), question))
            .flatten();
        self.most_used = self.most_used.max(self.patience.later - steps);
        self.patience.later = steps;
        outcome
    }

    /// Whether a quick analysis with this detail soon finds that the amounts have a bound.
    fn probe(
        &mut self,
        steps: &mut u64,
        tariff: &Tariff,
        detail: Detail,
        question: Question,
    ) -> bool {
        let granted = STEPS_TO_PROBE.min(*steps);
        if 2 * self.most_used > granted {
            return false;
        }
        let mut left = granted;
        let probe = self.analyse(&mut left, tariff, (detail, Effort::Quick), question);
        *steps -= granted - left;
        probe.is_some_and(|probe| match probe.and_then(|probe| probe.bound(None)) {
            Err(why) => !matches!(
                why.obstacle.kind,
                ObstacleKind::UnboundedAmount | ObstacleKind::Limit
            ),
            Ok(_) => true,
        })
    }

    fn analyse(
        &mut self,
        steps: &mut u64,
        tariff: &Tariff,
        setting: (Detail, Effort),
        question: Question,
    ) -> Option<Result<Analysis<'a>, Unbounded>> {
        let run = || Analysis::run(self.judge, tariff, setting, question, &mut self.history);
        let outcome = out_of(steps, run).unwrap_or_else(|_| Err(self.judge.too_large()));
        self.is_cut_short |= *steps == 0;
        outcome.transpose()
    }
}
