//! The analyses to try, cheapest first.

use super::analysis::{Analysis, Question};
use super::{Judge, Unbounded};
use crate::charge::{Overlap, Tariff};
use crate::ir::walk;
use crate::ir::{Body, Rvalue, StmtKind, Type};
use crate::math::limit::out_of;
use crate::recurrences::Effort;
use crate::sizes::{Detail, Layouts};
use crate::span::ObstacleKind;
use crate::spec::{Expr, Measure, Over};

const STEPS_TO_TRY_AGAIN: u64 = 100_000_000;

pub struct Attempts<'a> {
    judge: Judge<'a>,
    /// Last first.
    rest: Vec<(Detail, Effort)>,
    /// More detail often adds nothing that matters, and the same sketch is not solved twice.
    seen: Vec<u64>,
    thorough: usize,
    /// An analysis found no bound for a loop, and none since has.
    has_open_loop: bool,
    /// The steps that are left, if they are limited, and how many the last analysis took.
    allowance: Option<u64>,
    last_used: u64,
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
    pub fn new<'e>(
        judge: Judge<'a>,
        tariff: &Tariff,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Attempts<'a> {
        let mut needed = Detail::default();
        exprs
            .into_iter()
            .for_each(|expr| include(&mut needed, expr));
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
        rest.push((
            Detail {
                rereads: true,
                ..sums
            },
            Effort::Thorough,
        ));
        rest.reverse();
        Attempts {
            judge,
            rest,
            seen: Vec::new(),
            thorough: 0,
            has_open_loop: false,
            allowance: None,
            last_used: 0,
        }
    }

    /// Limits the steps of the analyses after the first, for when no budget waits for a proof.
    pub fn be_brief(&mut self) {
        self.allowance = Some(STEPS_TO_TRY_AGAIN);
    }

    pub fn was_first_thorough(&self) -> bool {
        self.thorough == 1
    }

    /// Runs the next analysis that differs from those before it.
    pub fn run(
        &mut self,
        tariff: &Tariff,
        question: Question,
    ) -> Option<Result<Analysis<'a>, Unbounded>> {
        while let Some((detail, effort)) = self.rest.pop() {
            // An analysis seldom takes fewer steps than the one before it.
            let mut steps = match self.allowance {
                _ if detail.rereads && !self.has_open_loop => continue,
                Some(_) if detail.rereads => STEPS_TO_TRY_AGAIN / 3,
                Some(left) if self.last_used >= left => continue,
                Some(left) if !self.seen.is_empty() => left,
                _ => u64::MAX / 2,
            };
            self.thorough += usize::from(effort == Effort::Thorough);
            let (granted, is_first) = (steps, self.seen.is_empty());
            let run = || {
                Analysis::run(
                    self.judge,
                    tariff,
                    (detail, effort),
                    question,
                    &mut self.seen,
                )
            };
            let outcome = out_of(&mut steps, run).unwrap_or_else(|_| Err(self.judge.too_large()));
            if let (Some(left), false) = (&mut self.allowance, is_first) {
                self.last_used = granted - steps;
                *left = left.saturating_sub(self.last_used);
            }
            if let Some(outcome) = outcome.transpose() {
                self.has_open_loop = match &outcome {
                    Ok(_) => false,
                    Err(why) => {
                        self.has_open_loop || why.obstacle.kind == ObstacleKind::UnboundedLoop
                    }
                };
                return Some(outcome);
            }
        }
        None
    }
}
