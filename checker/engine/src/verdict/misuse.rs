//! Checks that the names in a claim mean something for its function.

use super::*;
use crate::lean::{Listed, PushAll};

impl Judge<'_> {
    /// Finds the first name that makes no sense, or else the first that cannot be measured.
    pub(super) fn check_names(
        &self,
        contract: &Contract,
        claim: &Claim,
    ) -> Result<Option<Unbounded>, Misuse> {
        let attribute = &contract.attribute;
        let sides = |relations: &'_ Written<Vec<Comparison>>, at_return| {
            relations
                .value
                .iter()
                .flat_map(|c| [c.left.clone(), c.right.clone()])
                .map(|expr| (expr, relations.span, at_return))
                .listed()
        };
        let mut exprs: Vec<_> = attribute
            .sizes
            .iter()
            .map(|(_, meaning)| {
                (
                    meaning.value.clone(),
                    meaning.span,
                    matches!(claim, Claim::Ensures(_)),
                )
            })
            .listed();
        exprs.push_all(
            attribute
                .requires
                .iter()
                .flat_map(|requires| sides(requires, false)),
        );
        match claim {
            Claim::AtMost(Key::Heap, budget) => exprs.push_all((budget.value.expr()).map(|expr| {
                (
                    heap::with_unit_sizes(self.program, expr),
                    budget.span,
                    false,
                )
            })),
            Claim::AtMost(_, budget) | Claim::AtLeast(_, budget) => exprs.push_all(
                budget
                    .value
                    .expr()
                    .map(|expr| (expr.clone(), budget.span, false)),
            ),
            Claim::Ensures(relations) => exprs.push_all(sides(relations, true)),
        }
        let mut untracked = None;
        for (expr, span, at_return) in exprs {
            match self.read_alone(&expr, at_return) {
                Ok(()) => {}
                Err(TermError::Misuse(message, help)) => {
                    return Err(Misuse {
                        span,
                        message,
                        help,
                    });
                }
                Err(TermError::Untracked(what)) => {
                    untracked = untracked.or(Some(stopped(ObstacleKind::Unsupported, what, span)))
                }
            }
        }
        Ok(untracked)
    }

    /// Whether the terms of an expression can be read when everything is measured.
    fn read_alone(&self, expr: &Expr, at_return: bool) -> Result<(), TermError> {
        let read = || {
            analysis::names_alone(*self, Detail::ALL, at_return, |names| {
                names.formula(expr).map(drop)
            })
        };
        crate::math::limit::within(analysis::STEPS_TO_COMPARE, read).unwrap_or_else(|_| {
            Err(TermError::Untracked(format!(
                "`{expr}` is too large to compute with"
            )))
        })
    }
}
