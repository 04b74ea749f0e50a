//! Draws a bound against its budget, with every size term set to one number.

use costcheck_checker::report::{BoundReport, BudgetReport};
use costcheck_checker::spec::{Budget, Expr, Measure, Term, parse_budget};

/// The steps along the axis, which is also its end unless a larger size was measured.
const STEPS: u32 = 32;
/// Where an order of growth, which has no scale of its own, is drawn to meet the bound.
const MEETING_STEP: usize = 8;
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

fn curve(expr: &Expr, aliases: &[(String, Expr)], stride: f64) -> Option<Vec<f64>> {
    (0..=STEPS)
        .map(|step| Some(value(expr, aliases, stride * f64::from(step))?.max(0.0)))
        .collect()
}

fn allowance(
    budget: &BudgetReport,
    bound: &[f64],
    stride: f64,
) -> Option<(&'static str, Vec<f64>)> {
    match parse_budget(&budget.budget).ok()? {
        Budget::Exact(expr) => Some(("budget", curve(&expr, &budget.sizes, stride)?)),
        Budget::Order(expr) => {
            let shape =
                curve(&expr, &budget.sizes, stride).filter(|shape| shape[MEETING_STEP] > 0.0)?;
            let scale = bound[MEETING_STEP] / shape[MEETING_STEP];
            Some((
                "shape of budget",
                shape.iter().map(|value| value * scale).collect(),
            ))
        }
        Budget::Unlimited => None,
    }
}

/// None where there is only a flat line to draw. Each point is a run's largest size and its cost.
pub fn figure(
    bound: &BoundReport,
    budget: Option<&BudgetReport>,
    points: &[(f64, f64)],
) -> Option<String> {
    let largest = points
        .iter()
        .map(|point| point.0)
        .fold(STEPS.into(), f64::max);
    let stride = largest / f64::from(STEPS);
    let exact = parse_budget(&bound.found.as_ref().ok()?.exact).ok()?;
    let costs = curve(exact.expr()?, &[], stride)?;
    let allowed = budget.and_then(|budget| allowance(budget, &costs, stride));
    let all = || {
        let allowed = allowed.iter().flat_map(|(_, values)| values);
        costs
            .iter()
            .chain(allowed)
            .chain(points.iter().map(|point| &point.1))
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
    let dot = |(size, cost): &(f64, f64)| {
        let (x, y) = (60.0 + 8.0 * size / stride, 110.0 - 100.0 * cost / top);
        format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\"><title>{cost} at {size}</title></circle>"
        )
    };
    let mut dots: String = points.iter().map(dot).collect();
    if !points.is_empty() {
        dots = format!("<g class=\"measured\">{dots}<text x=\"68\" y=\"46\">measured</text></g>");
    }
    let top_label = if top < 1e7 {
        format!("{top:.0}")
    } else {
        format!("{top:.1e}")
    };
    Some(format!(
        "<svg viewBox=\"0 0 330 130\" role=\"img\" aria-label=\"Cost against size\"><path d=\"M60 10V110H316\"/>\
<g text-anchor=\"end\"><text x=\"55\" y=\"16\">{top_label}</text><text x=\"55\" y=\"120\">0</text>\
<text x=\"316\" y=\"124\">every size = {largest}</text></g>{}{}{dots}</svg>",
        line("inferred", "bound", 0, &costs),
        allowed
            .as_ref()
            .map(|(label, values)| line("allowed", label, 1, values))
            .unwrap_or_default(),
    ))
}
