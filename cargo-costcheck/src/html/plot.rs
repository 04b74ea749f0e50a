//! Draws a bound against its budget, with every size term set to one number.

use costcheck_checker::report::{BoundReport, BudgetReport};
use costcheck_checker::spec::{Budget, Expr, Measure, Term, parse_budget};

const LARGEST_SIZE: u32 = 32;
/// Where an order of growth, which has no scale of its own, is drawn to meet the bound.
const MEETING_SIZE: usize = 8;
/// Large enough to rank orders of growth, and small enough that `2^n` is finite.
const RANKING_SIZE: f64 = 500.0;

/// None if it names a constant, whose value the report does not have.
fn value(expr: &Expr, aliases: &[(String, Expr)], size: f64) -> Option<f64> {
    expr.value(&|Term { measure, path, .. }| {
        let is_name = *measure == Measure::Bare && path.steps.is_empty();
        match aliases
            .iter()
            .find(|(name, _)| is_name && *name == path.root)
        {
            Some((_, meaning)) => value(meaning, &[], size),
            None => (!path.root.contains(char::is_uppercase)).then_some(size),
        }
    })
}

/// A number that is larger for an order that grows faster.
pub fn growth(order: &str) -> Option<f64> {
    value(parse_budget(order).ok()?.expr()?, &[], RANKING_SIZE)
}

fn curve(expr: &Expr, aliases: &[(String, Expr)]) -> Option<Vec<f64>> {
    (0..=LARGEST_SIZE)
        .map(|size| Some(value(expr, aliases, size.into())?.max(0.0)))
        .collect()
}

fn allowance(budget: &BudgetReport, bound: &[f64]) -> Option<(&'static str, Vec<f64>)> {
    match parse_budget(&budget.budget).ok()? {
        Budget::Exact(expr) => Some(("budget", curve(&expr, &budget.sizes)?)),
        Budget::Order(expr) => {
            let shape = curve(&expr, &budget.sizes).filter(|shape| shape[MEETING_SIZE] > 0.0)?;
            let scale = bound[MEETING_SIZE] / shape[MEETING_SIZE];
            Some((
                "shape of budget",
                shape.iter().map(|value| value * scale).collect(),
            ))
        }
        Budget::Unlimited => None,
    }
}

/// None where there is only a flat line to draw.
pub fn figure(bound: &BoundReport, budget: Option<&BudgetReport>) -> Option<String> {
    let costs = curve(
        parse_budget(&bound.found.as_ref().ok()?.exact)
            .ok()?
            .expr()?,
        &[],
    )?;
    let allowed = budget.and_then(|budget| allowance(budget, &costs));
    let all = || {
        costs
            .iter()
            .chain(allowed.iter().flat_map(|(_, values)| values))
    };
    if all().all(|value| *value == costs[0]) {
        return None;
    }
    let top = all().copied().fold(0.0, f64::max);
    let line = |class: &str, label: &str, row: u32, values: &[f64]| {
        let point = |(value, size): (&f64, u32)| {
            format!("{},{:.1} ", 60 + 8 * size, 110.0 - 100.0 * value / top)
        };
        let points: String = values.iter().zip(0..).map(point).collect();
        format!(
            "<g class=\"{class}\"><polyline points=\"{points}\"/><text x=\"68\" y=\"{}\">{label}</text></g>",
            18 + 14 * row
        )
    };
    let top_label = if top < 1e7 {
        format!("{top:.0}")
    } else {
        format!("{top:.1e}")
    };
    Some(format!(
        "<svg viewBox=\"0 0 330 130\" role=\"img\" aria-label=\"Cost against size\"><path d=\"M60 10V110H316\"/>\
<g text-anchor=\"end\"><text x=\"55\" y=\"16\">{top_label}</text><text x=\"55\" y=\"120\">0</text>\
<text x=\"316\" y=\"124\">every size = {LARGEST_SIZE}</text></g>{}{}</svg>",
        line("inferred", "bound", 0, &costs),
        allowed
            .as_ref()
            .map(|(label, values)| line("allowed", label, 1, values))
            .unwrap_or_default(),
    ))
}
