//! Judges bytes on the heap.
//!
//! The types of known size are priced together, so that freeing one pays for another. Each type of
//! unknown size, such as a type parameter, is counted alone, against its multiple in the budget.

use super::search::Goal;
use super::*;
use crate::ir::SizeId;
use crate::lean::{Arrange, Listed, Map};
use crate::spec::{Operator, parse_budget};

/// What is counted in one analysis: bytes, or the values of one type.
type Unit = Option<SizeId>;

fn number(value: i128) -> Expr {
    Expr::Number(value, 1)
}

/// The type of unknown size that `size_of(text)` names.
fn unknown_size(program: &Program, text: &str) -> Unit {
    let at = program.size_named(text)?;
    program.size(at).bytes.is_none().then_some(at)
}

/// The expression with each unknown size read as 1, as an order of growth reads it.
pub fn with_unit_sizes(program: &Program, expr: &Expr) -> Expr {
    let inner = |expr| Box::new(with_unit_sizes(program, expr));
    match expr {
        Expr::SizeOf(text) if unknown_size(program, text).is_some() => number(1),
        Expr::Number(..) | Expr::Term(_) | Expr::SizeOf(_) => expr.clone(),
        Expr::Neg(operand) => Expr::Neg(inner(operand)),
        Expr::Log2(operand) => Expr::Log2(inner(operand)),
        Expr::Binary(operator, left, right) => Expr::Binary(*operator, inner(left), inner(right)),
    }
}

/// The multiple of each unit in the expression, if it is a sum of such multiples.
fn multiples(program: &Program, expr: &Expr) -> Option<Map<Unit, Expr>> {
    let is_plain = |expr: &Expr| with_unit_sizes(program, expr) == *expr;
    let each = |expr: &Expr, change: &dyn Fn(Expr) -> Expr| {
        let parts = multiples(program, expr)?.into_iter();
        Some(parts.map(|(unit, part)| (unit, change(part))).collect())
    };
    match expr {
        _ if is_plain(expr) => Some([(None, expr.clone())].into()),
        Expr::SizeOf(text) => Some([(unknown_size(program, text), number(1))].into()),
        Expr::Neg(inner) => each(inner, &|part| Expr::Neg(Box::new(part))),
        Expr::Binary(operator @ (Operator::Add | Operator::Sub), left, right) => {
            let mut sum = multiples(program, left)?;
            for (unit, part) in multiples(program, right)? {
                let so_far = sum.remove(&unit).unwrap_or(number(0));
                sum.insert(unit, Expr::binary(*operator, so_far, part));
            }
            Some(sum)
        }
        Expr::Binary(operator @ (Operator::Mul | Operator::Div), left, right)
            if is_plain(right) =>
        {
            each(left, &|part| {
                Expr::binary(*operator, part, (**right).clone())
            })
        }
        Expr::Binary(Operator::Mul, left, right) if is_plain(left) => each(right, &|part| {
            Expr::binary(Operator::Mul, (**left).clone(), part)
        }),
        _ => None,
    }
}

/// What a negative size costs has no order of growth, and its exact bound stands in for one.
fn is_order(text: &str) -> bool {
    matches!(parse_budget(text), Ok(Budget::Order(_)))
}

/// The sum of texts in the budget grammar, each times its factor.
fn sum_of<'t>(terms: impl Iterator<Item = (&'t str, Option<Expr>)>, as_order: bool) -> String {
    let mut exprs: Vec<Expr> = Vec::new();
    for (text, factor) in terms {
        let budget = parse_budget(text).expect("bounds are written in the budget grammar");
        let expr = budget.expr().cloned().unwrap_or(number(0));
        let expr = match factor.filter(|_| !as_order) {
            Some(factor) if expr == number(1) => factor,
            Some(factor) => Expr::binary(Operator::Mul, expr, factor),
            None => expr,
        };
        if !as_order || (expr != number(1) && !exprs.contains(&expr)) {
            exprs.push(expr);
        }
    }
    let sum = (exprs.into_iter()).reduce(|sum, more| Expr::binary(Operator::Add, sum, more));
    match as_order {
        true => Budget::Order(sum.unwrap_or(number(1))).to_string(),
        false => Budget::Exact(sum.unwrap_or(number(0))).to_string(),
    }
}

impl<'a> Judge<'a> {
    /// Like [`Self::search`], on a program that follows memory.
    pub(super) fn search_heap(&self, goal: Goal, span: Span) -> Result<Found<'a>, Unbounded> {
        let (program, budget) = (self.program, goal.budget());
        let parts = match budget {
            Some(Budget::Exact(expr)) => multiples(program, expr).ok_or_else(|| {
                let what =
                    "the size of a generic type can only be multiplied and added in a budget";
                stopped(ObstacleKind::Unsupported, what.to_owned(), span)
            })?,
            _ => Map::new(),
        };
        let unknown = (0..program.sizes.len() as u32)
            .map(SizeId)
            .filter(|&at| program.size(at).bytes.is_none());
        let mut found: Vec<(Unit, Found)> = Vec::new();
        for unit in [None].into_iter().chain(unknown.map(Some)) {
            let share = budget.map(|budget| match budget {
                Budget::Order(expr) => Budget::Order(with_unit_sizes(program, expr)),
                _ => Budget::Exact(parts.get(&unit).cloned().unwrap_or(number(0))),
            });
            found.push((
                unit,
                self.search(
                    &Tariff::heap(program, unit),
                    share.as_ref().map_or(goal, Goal::Within),
                )?,
            ));
        }
        // A budget below zero reads as zero, but a part of one does not.
        let is_proved = found.iter().all(|(_, part)| part.is_proved)
            && (parts.len() < 2
                || parts
                    .values()
                    .all(|part| found[0].1.analysis.is_never_negative(part)));
        let is_used = |(_, part): &(Unit, Found)| part.bound.exact != "0";
        if !found.iter().any(is_used) {
            found.truncate(1);
        } else {
            found.retain(is_used);
        }
        let bound = self.add_up(&found);
        let unnamed = found
            .iter()
            .filter_map(|(unit, _)| Some(program.size((*unit)?)))
            .find(|size| size.spellings.is_empty());
        let order_only = found
            .iter()
            .find_map(|(_, part)| part.analysis.order_only.clone());
        let assumptions: Vec<String> = found
            .iter()
            .flat_map(|(_, part)| part.analysis.assumptions.clone())
            .listed();
        let worst = found
            .iter()
            .position(|(_, part)| !part.is_proved)
            .unwrap_or(0);
        let mut whole = found.swap_remove(worst).1;
        whole.analysis.assumptions.extend(assumptions);
        whole.analysis.order_only = order_only.or(unnamed.map(|size| {
            let what = format!(
                "the size of `{}` is not known, so only an order of growth is",
                size.name
            );
            stopped(ObstacleKind::Unsupported, what, span).into()
        }));
        if let Some(bound) = bound {
            whole.bound = bound;
        }
        if let Some(reason) = &whole.analysis.order_only {
            if !is_proved && !is_order(&whole.bound.order) {
                return Err((**reason).clone());
            }
            whole.bound.exact.clone_from(&whole.bound.order);
            whole
                .bound
                .exact_as_budget
                .clone_from(&whole.bound.order_as_budget);
        }
        Ok(Found { is_proved, ..whole })
    }

    /// The bound in bytes, unless the only part is that already.
    fn add_up(&self, parts: &[(Unit, Found)]) -> Option<Bound> {
        if let [(None, _)] = parts {
            return None;
        }
        let factor = |unit: &Unit| unit.map(|at| Expr::SizeOf(self.program.size(at).name.clone()));
        let is_signed = |part: &Found| {
            let budget = parse_budget(&part.bound.exact).ok();
            parts.len() > 1
                && matches!(budget, Some(Budget::Exact(expr)) if !part.analysis.is_never_negative(&expr))
        };
        let text = |of: fn(&Bound) -> &String, as_order: bool| {
            let texts: Vec<String> = (parts.iter())
                .map(|(_, part)| match is_signed(part) && !as_order {
                    true => format!("max({}, 0)", of(&part.bound)),
                    false => of(&part.bound).clone(),
                })
                .listed();
            sum_of(
                texts
                    .iter()
                    .map(String::as_str)
                    .zip(parts.iter().map(|(unit, _)| factor(unit))),
                as_order,
            )
        };
        let mut names: Vec<_> = parts
            .iter()
            .flat_map(|(_, part)| part.bound.names.clone())
            .listed();
        names.arrange();
        names.dedup();
        let exact = text(|bound| &bound.exact, false);
        let exact_as_budget = text(|bound| &bound.exact_as_budget, false);
        let (order, order_as_budget) = if parts.iter().all(|(_, part)| is_order(&part.bound.order))
        {
            (
                text(|bound| &bound.order, true),
                text(|bound| &bound.order_as_budget, true),
            )
        } else {
            (exact.clone(), exact_as_budget.clone())
        };
        Some(Bound {
            exact,
            order,
            exact_as_budget,
            order_as_budget,
            names,
            ..parts[0].1.bound.clone()
        })
    }
}
