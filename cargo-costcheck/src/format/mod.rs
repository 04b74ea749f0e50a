//! Renders reports. Names and source text come from the code under review, so each format keeps
//! them from being read as its own syntax.

mod github;
pub mod human;
pub mod json;
mod markdown;
pub mod network;
mod sarif;
pub mod tree;

use crate::arguments::Format;
use crate::project::CrateReport;
use costcheck_checker::report::{Diagnostic, FunctionReport};
use costcheck_checker::verdict::Verdict;
use costcheck_project::Error;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// A result in the form that the formats for CI share: a table, and the errors.
pub struct Summary {
    pub headline: String,
    /// What the rows are, which is their key in JSON.
    pub subject: &'static str,
    pub columns: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
    pub problems: Vec<(Rule, Diagnostic)>,
}

/// The kinds of error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Exceeded,
    Unknown,
    Worse,
    Lost,
    Overrun,
}

impl Summary {
    pub fn of_budgets(crates: &[CrateReport]) -> Summary {
        let (mut rows, mut problems) = (Vec::new(), Vec::new());
        for (name, function) in named(crates) {
            for budget in &function.budgets {
                rows.push(vec![
                    name.clone(),
                    quantity(&budget.key, &budget.metric),
                    budget.budget.clone(),
                    json::verdict_name(budget.verdict).to_owned(),
                ]);
                let rule = if budget.verdict == Verdict::Exceeded {
                    Rule::Exceeded
                } else {
                    Rule::Unknown
                };
                problems.extend(budget.error.clone().map(|error| (rule, error)));
            }
        }
        Summary {
            headline: format!(
                "{}, {} not proved",
                counted(rows.len(), "budget"),
                problems.len()
            ),
            subject: "budgets",
            columns: &["function", "resource", "budget", "verdict"],
            rows,
            problems,
        }
    }

    pub fn of_bounds(crates: &[CrateReport]) -> Summary {
        let (functions, mut rows) = (named(crates), Vec::new());
        for (name, function) in &functions {
            for bound in &function.bounds {
                let (order, detail) = match &bound.found {
                    Ok(found) => (found.order.clone(), found.exact.clone()),
                    Err(reason) => ("unknown".to_owned(), reason.to_string()),
                };
                rows.push(vec![
                    name.clone(),
                    quantity(&bound.key, &bound.metric),
                    order,
                    detail,
                ]);
            }
        }
        Summary {
            headline: format!("bounds of {}", counted(functions.len(), "function")),
            subject: "bounds",
            columns: &[
                "function",
                "resource",
                "order",
                "bound, or why there is none",
            ],
            rows,
            problems: Vec::new(),
        }
    }

    /// `root` is what the paths in it are relative to.
    pub fn print(&self, format: Format, root: &Path) -> io::Result<()> {
        match format {
            Format::Human | Format::Mermaid | Format::Dot => human::summary(self),
            Format::Json => json::print(&json::summary(self)),
            Format::Sarif => json::print(&sarif::document(self, &crate::git::prefix(root))),
            Format::Github => write!(
                io::stdout(),
                "{}",
                github::commands(self, &crate::git::prefix(root))
            ),
            Format::Markdown => write!(io::stdout(), "{}", markdown::document(self)),
        }
    }
}

/// A reader that stops reading is no failure.
pub fn written(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the report: {error}"))
        }
        _ => Ok(()),
    }
}

/// Each function, network and type with its name, which has its crate in front when there are several.
pub fn named(crates: &[CrateReport]) -> Vec<(String, &FunctionReport)> {
    let has_several = crates
        .iter()
        .filter(|report| report.subjects().next().is_some())
        .count()
        > 1;
    let mut all = Vec::new();
    for report in crates {
        let prefix = if has_several {
            format!("{}::", report.name)
        } else {
            String::new()
        };
        all.extend(
            report
                .subjects()
                .map(|function| (format!("{prefix}{}", function.path), function)),
        );
    }
    all
}

/// `work`, or `work in ticks`.
pub fn quantity(key: &str, metric: &str) -> String {
    let is_metered = key.ends_with("work") || key.ends_with("depth");
    if is_metered && metric != "steps" {
        format!("{key} in {metric}")
    } else {
        key.to_owned()
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A path with `/` between its parts, on every system.
pub fn slashed(path: &Path) -> String {
    let plain: std::path::PathBuf = path
        .components()
        .filter(|part| *part != std::path::Component::CurDir)
        .collect();
    plain
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}
