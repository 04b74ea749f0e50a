//! The report as JSON. Fields may be added, and are never removed.

use super::Summary;
use crate::project::CrateReport;
use costcheck_checker::report::{
    BoundReport, BudgetReport, Detail, Diagnostic, FunctionReport, Location,
};
use costcheck_checker::verdict::Verdict;
use serde_json::{Map, Value, json};
use std::io::{self, Write};

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "proved",
        Verdict::Exceeded => "exceeded",
        Verdict::Unknown => "unknown",
        Verdict::Trusted => "trusted",
    }
}

pub fn document(crates: &[CrateReport]) -> Value {
    let functions = crates.iter().flat_map(|report| {
        report
            .functions
            .iter()
            .map(|each| function(&report.name, each))
    });
    let (mut networks, mut invariants) = (Vec::new(), Vec::new());
    for (report, item) in crates
        .iter()
        .flat_map(|report| report.items.iter().map(move |item| (report, item)))
    {
        let mut object = function(&report.name, &item.claims);
        match &item.detail {
            Detail::Network(table) => {
                super::network::add_to(&mut object, table.as_ref());
                networks.push(object);
            }
            Detail::Invariant(writers) => {
                object["writers"] = json!(writers);
                invariants.push(object);
            }
        }
    }
    json!({ "version": 1, "functions": functions.collect::<Vec<_>>(), "networks": networks, "invariants": invariants })
}

/// Each row is an object, with the names of the columns as its keys.
pub fn summary(summary: &Summary) -> Value {
    let object = |row: &Vec<String>| -> Map<String, Value> {
        summary
            .columns
            .iter()
            .zip(row)
            .map(|(name, text)| ((*name).to_owned(), json!(text)))
            .collect()
    };
    let errors = summary.problems.iter().map(|(_, error)| diagnostic(error));
    json!({ "version": 1, summary.subject: summary.rows.iter().map(object).collect::<Vec<_>>(), "errors": errors.collect::<Vec<_>>() })
}

pub fn print(document: &Value) -> io::Result<()> {
    writeln!(io::stdout(), "{document:#}")
}

fn function(crate_name: &str, report: &FunctionReport) -> Value {
    json!({
        "crate": crate_name,
        "path": report.path,
        "file": report.location.file.to_string_lossy(),
        "line": report.location.start.line,
        "budgets": report.budgets.iter().map(budget).collect::<Vec<_>>(),
        "bounds": report.bounds.iter().map(bound).collect::<Vec<_>>(),
        "ensures": report.relations,
        "assumptions": report.assumptions,
    })
}

fn budget(report: &BudgetReport) -> Value {
    json!({
        "key": report.key,
        "metric": report.metric,
        "budget": report.budget,
        "verdict": verdict_name(report.verdict),
        "error": report.error.as_ref().map(diagnostic),
    })
}

fn bound(report: &BoundReport) -> Value {
    let found = report.found.as_ref();
    let parts = report.parts.iter().map(|part| {
        json!({
            "depth": part.depth,
            "message": part.note.message,
            "location": part.note.location.as_ref().map(location),
            "total": part.cost.as_ref().map(|cost| &cost.total),
        })
    });
    json!({
        "key": report.key,
        "metric": report.metric,
        "bound": found.ok().map(|found| &found.exact),
        "order": found.ok().map(|found| &found.order),
        "reason": found.err().map(ToString::to_string),
        "parts": parts.collect::<Vec<_>>(),
    })
}

fn diagnostic(error: &Diagnostic) -> Value {
    let notes = error.notes.iter().map(
        |note| json!({ "message": note.message, "location": note.location.as_ref().map(location) }),
    );
    json!({
        "message": error.message,
        "label": error.label,
        "location": location(&error.location),
        "notes": notes.collect::<Vec<_>>(),
        "help": error.help,
    })
}

fn location(at: &Location) -> Value {
    json!({ "file": at.file.to_string_lossy(), "line": at.start.line, "column": at.start.column + 1 })
}
