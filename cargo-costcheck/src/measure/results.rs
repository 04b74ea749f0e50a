//! Compares what the probe recorded with the budgets and the bounds.

use super::Subject;
use crate::format::{Rule, Summary, counted, quantity};
use costcheck_checker::report::{Diagnostic, Limit, Measurable, Note, key_name, metric_name};
use costcheck_checker::spec::{Expr, Key, Metric};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Covers the rounding of fractions and logarithms.
const MARGIN: f64 = 1e-6;

/// The worst run so far, on one thread, of one function at some sizes.
pub struct Record {
    function: usize,
    /// It ran code that was handed in, and that the budgets leave out.
    has_strayed: bool,
    sizes: Vec<f64>,
    costs: BTreeMap<String, f64>,
    test: String,
}

impl Record {
    pub fn parse(line: &str) -> Option<Record> {
        let mut fields = line.split('\t');
        let cost = |pair: &str| {
            let (name, cost) = pair.split_once('=')?;
            Some((name.to_owned(), cost.parse().ok()?))
        };
        Some(Record {
            function: fields.next()?.parse().ok()?,
            has_strayed: fields.next()?.parse().ok()?,
            sizes: (fields
                .next()?
                .split_whitespace()
                .map(|size| size.parse().ok()))
            .collect::<Option<_>>()?,
            costs: fields.next()?.split(' ').map(cost).collect::<Option<_>>()?,
            test: fields.next()?.to_owned(),
        })
    }

    fn cost(&self, gauge: &str) -> f64 {
        rounded(self.costs.get(gauge).copied().unwrap_or(0.0))
    }

    fn value(&self, function: &Measurable, expr: &Expr) -> Option<f64> {
        expr.value(&|term| {
            let at = function.sizes.iter().position(|(known, _)| known == term)?;
            self.sizes.get(at).copied()
        })
    }

    /// What the limit allows this run.
    fn allowance(&self, function: &Measurable, limit: &Expr) -> Option<f64> {
        self.value(function, limit)
            .map(|allowed| rounded(allowed.max(0.0)))
    }

    fn keeps_requires(&self, function: &Measurable) -> bool {
        function.requires.iter().flatten().all(|comparison| {
            let left = self.value(function, &comparison.left);
            let sides = left.zip(self.value(function, &comparison.right));
            sides.is_some_and(|(left, right)| comparison.relation.holds(left, right))
        })
    }

    /// `len(xs) = 3, k = 0`.
    fn sizes(&self, function: &Measurable) -> String {
        let named = function.sizes.iter().zip(&self.sizes);
        let texts: Vec<String> = named
            .map(|((term, _), size)| format!("{term} = {size}"))
            .collect();
        texts.join(", ")
    }
}

fn rounded(value: f64) -> f64 {
    (value / MARGIN).round() / (1.0 / MARGIN).round() + 0.0
}

/// The probe's name for what the limit is about, or why it has none.
fn gauge(limit: &Limit, counts_bytes: bool) -> Result<String, &'static str> {
    match (&limit.key, &limit.metric) {
        (Key::Depth, _) => Err("a real run has no depth to count"),
        (Key::Work, Metric::Table(_)) => Err("cost tables are not counted"),
        (Key::Work, metric) => Ok(metric_name(metric).to_owned()),
        (Key::Allocs | Key::Heap, _) if !counts_bytes => {
            Err("the workspace has its own global allocator")
        }
        (key, _) => Ok(key_name(key)),
    }
}

/// What the runs showed about one budget.
#[derive(Default)]
struct Finding<'a> {
    /// The dearest run and its cost.
    worst: Option<(&'a Record, f64)>,
    /// What the tightest limit allows that run.
    allowed: Option<f64>,
    /// For each run, its largest size and its cost.
    points: Vec<(f64, f64)>,
    overrun: Option<Diagnostic>,
    result: String,
}

fn examine<'a>(
    subject: &Subject,
    function: &Measurable,
    limit: &Limit,
    gauge: &str,
    runs: &[&'a Record],
) -> Finding<'a> {
    // The probe sees which functions run, but not who charges a tick or allocates.
    let is_attributed = function.covered.is_none() || ["steps", "calls", "stack"].contains(&gauge);
    let is_covered = |run: &&Record| !run.has_strayed && run.keeps_requires(function);
    let covered: Vec<&Record> = runs.iter().copied().filter(is_covered).collect();
    let doubt = if function.requires.is_none() {
        Some("its `requires` cannot be evaluated")
    } else if !is_attributed || covered.is_empty() && runs.iter().any(|run| run.has_strayed) {
        Some("it includes what callers hand in")
    } else if covered.is_empty() {
        Some("every call broke its `requires`")
    } else {
        limit
            .exact
            .is_empty()
            .then_some("no exact limit has sizes that can be read")
    };
    let shown = if covered.is_empty() { runs } else { &covered };
    let worst = shown
        .iter()
        .rev()
        .map(|run| (*run, run.cost(gauge)))
        .max_by(|a, b| a.1.total_cmp(&b.1));
    let largest = |run: &Record| run.sizes.iter().copied().fold(0.0, f64::max);
    let mut finding = Finding {
        worst,
        ..Finding::default()
    };
    if let Some(doubt) = doubt {
        finding.result = format!("not compared: {doubt}");
        return finding;
    }
    finding.points = covered
        .iter()
        .map(|run| (largest(run), run.cost(gauge)))
        .collect();
    finding
        .points
        .sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    finding.points.dedup_by_key(|point| point.0);
    let tightest = |run: &Record| {
        let limits = limit.exact.iter().rev();
        let values =
            limits.filter_map(|(word, expr)| Some((*word, run.allowance(function, expr)?)));
        values.max_by(|a, b| b.1.total_cmp(&a.1))
    };
    finding.allowed = worst.and_then(|(run, _)| Some(tightest(run)?.1));
    let overruns = covered.iter().filter_map(|run| {
        let (word, allowed) = tightest(run)?;
        (run.cost(gauge) > allowed + MARGIN).then_some((*run, word, allowed))
    });
    finding.result = "within".to_owned();
    if let Some((run, word, allowed)) =
        overruns.min_by(|a, b| largest(a.0).total_cmp(&largest(b.0)))
    {
        (finding.worst, finding.allowed) = (Some((run, run.cost(gauge))), Some(allowed));
        finding.result = format!("over its {word}");
        let quantity = quantity(&key_name(&limit.key), metric_name(&limit.metric));
        let at = Some(run.sizes(function)).filter(|sizes| !sizes.is_empty());
        let test = (!run.test.is_empty()).then(|| format!("on the thread `{}`", run.test));
        let assumed = subject
            .report
            .assumptions
            .iter()
            .map(|text| format!("the verdict assumes: {text}"));
        finding.overrun = Some(Diagnostic {
            message: format!(
                "a run of `{}` exceeded its {word} on {quantity}",
                subject.name
            ),
            location: subject.report.location.clone(),
            label: Some(format!(
                "it cost {}{}; the {word} allows {allowed}",
                run.cost(gauge),
                at.map(|at| format!(" at {at}")).unwrap_or_default()
            )),
            notes: test
                .into_iter()
                .chain(assumed)
                .map(|message| Note {
                    message,
                    location: None,
                })
                .collect(),
            help: Some(
                "if the budget is proved and its assumptions hold, this is a bug in costcheck"
                    .to_owned(),
            ),
        });
    }
    finding
}

/// The table, and for each budget that was run the points that a report can plot.
pub fn summarise(
    subjects: &[Subject],
    records: &[Record],
    counts_bytes: bool,
) -> (Summary, Vec<Value>) {
    let (mut rows, mut problems, mut plots, mut compared) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (id, subject) in subjects.iter().enumerate() {
        let function = match &subject.measurable {
            Ok(function) => function,
            Err(why) => {
                let result = format!("not measured: {why}");
                rows.push(
                    [&subject.name, "", "", "", "", "", "", &result]
                        .map(String::from)
                        .to_vec(),
                );
                continue;
            }
        };
        let runs: Vec<&Record> = records
            .iter()
            .filter(|record| record.function == id)
            .collect();
        for limit in &function.limits {
            let unmeasured = |why: &str| Finding {
                result: format!("not measured: {why}"),
                ..Finding::default()
            };
            let finding = match gauge(limit, counts_bytes) {
                Err(why) => unmeasured(why),
                Ok(_) if runs.is_empty() => unmeasured("no test runs it to its end"),
                Ok(gauge) => examine(subject, function, limit, &gauge, &runs),
            };
            let (key, metric) = (key_name(&limit.key), metric_name(&limit.metric));
            let number =
                |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
            rows.push(vec![
                subject.name.clone(),
                quantity(&key, metric),
                limit.budget.clone(),
                limit.bound.clone().unwrap_or_default(),
                number(finding.worst.map(|(_, cost)| cost)),
                number(finding.allowed),
                finding
                    .worst
                    .map(|(run, _)| run.sizes(function))
                    .unwrap_or_default(),
                finding.result,
            ]);
            compared += usize::from(finding.allowed.is_some());
            problems.extend(finding.overrun.map(|error| (Rule::Overrun, error)));
            let at = &subject.report.location;
            plots.push(json!({ "file": at.file.to_string_lossy(), "line": at.start.line, "key": key, "metric": metric, "points": finding.points }));
        }
    }
    let summary = Summary {
        headline: format!(
            "{}, {compared} compared with real runs, {} exceeded",
            counted(rows.len(), "budget"),
            problems.len()
        ),
        subject: "measurements",
        columns: &[
            "function", "resource", "budget", "bound", "measured", "allowed", "at", "result",
        ],
        rows,
        problems,
    };
    (summary, plots)
}
