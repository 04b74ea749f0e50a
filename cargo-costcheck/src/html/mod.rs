//! The report as one HTML file that loads nothing else.

mod network;
mod plot;

use crate::arguments::ReportArguments;
use crate::format::json::verdict_name;
use crate::format::{self, counted, named, quantity, slashed};
use crate::measure::Saved;
use crate::project::Project;
use costcheck_checker::report::{BoundReport, Detail, FunctionReport, Location, Request};
use costcheck_project::Error;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// For each file that is shown, what to say beside each line.
#[derive(Default)]
struct Margins(Vec<(PathBuf, BTreeMap<u32, Vec<String>>)>);

impl Margins {
    /// The number of the location's file, which is shown from now on.
    fn file(&mut self, at: &Location) -> usize {
        let known = self.0.iter().position(|(path, _)| *path == at.file);
        known.unwrap_or_else(|| {
            self.0.push((at.file.clone(), BTreeMap::new()));
            self.0.len() - 1
        })
    }

    fn add(&mut self, at: &Location, remark: &str) {
        let file = self.file(at);
        let remarks = self.0[file].1.entry(at.start.line).or_default();
        if !remarks.iter().any(|known| known == remark) {
            remarks.push(remark.to_owned());
        }
    }

    fn link(&mut self, at: &Location) -> String {
        let (file, line) = (self.file(at), at.start.line);
        format!(
            "<a href=\"#s{file}-{line}\">{}:{line}</a>",
            escape(&slashed(&at.file))
        )
    }
}

/// Safe between tags and in a quoted attribute.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub fn run(project: &Project, arguments: &ReportArguments, quiet: bool) -> Result<(), Error> {
    let mut crates = project.reports(&arguments.quantities.explain())?;
    let mut checked = Vec::new();
    for spec in &project.crates {
        checked.push(project.analyse(spec, costcheck_project::Disk, &Request::Check)?);
    }
    for (report, checked) in crates.iter_mut().zip(checked) {
        report.items = checked.items;
        for judged in checked.functions {
            match report
                .functions
                .iter_mut()
                .find(|known| known.path == judged.path && known.location == judged.location)
            {
                Some(function) => merge(function, judged),
                None => report.functions.push(judged),
            }
        }
    }
    let (mut rows, mut details, mut margins) = (String::new(), String::new(), Margins::default());
    let (functions, measured) = (named(&crates), Saved::load(project));
    for (id, (name, function)) in functions.iter().enumerate() {
        let place = margins.link(&function.location);
        if let Some(bound) = function.bounds.first() {
            margins.add(&function.location, order(bound));
        }
        rows += &row(id, name, function, &place);
        details += &section(id, name, function, &place, &mut margins, &measured);
        let mut items = crates.iter().flat_map(|report| &report.items);
        if let Some(Detail::Network(Some(table))) = items
            .find(|item| std::ptr::eq(&item.claims, *function))
            .map(|item| &item.detail)
        {
            details += &network::bounds(table);
        }
    }
    let title = escape(
        &crates
            .iter()
            .map(|report| report.name.as_str())
            .collect::<Vec<_>>()
            .join(", "),
    );
    let page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">
<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">
<meta name=\"viewport\" content=\"width=device-width\"><title>Costs of {title}</title>
<style>{style}</style></head><body><h1>Costs of {title}</h1>
<input id=\"search\" type=\"search\" aria-label=\"Search\" placeholder=\"Search {count}\">
<table id=\"functions\"><thead><tr><th><button>function</button><th><button>place</button>\
<th><button>order</button><th><button>budgets</button></thead>\n<tbody>{rows}</tbody></table>
<h2>Functions</h2>{details}<h2>Source</h2>{source}<script>{script}</script></body></html>\n",
        style = include_str!("report.css"),
        script = include_str!("report.js"),
        count = counted(functions.len(), "function"),
        source = source(project, &margins)?,
    );
    crate::edit::replace(&arguments.output, &page)?;
    if quiet {
        return Ok(());
    }
    format::written(writeln!(
        std::io::stdout(),
        "Wrote {}",
        arguments.output.display()
    ))
}

fn merge(function: &mut FunctionReport, judged: FunctionReport) {
    function.budgets = judged.budgets;
    for bound in judged.bounds {
        if function
            .bounds
            .iter()
            .all(|known| (&known.key, &known.metric) != (&bound.key, &bound.metric))
        {
            function.bounds.push(bound);
        }
    }
    function.assumptions.extend(judged.assumptions);
    function.assumptions.sort();
    function.assumptions.dedup();
}

fn order(bound: &BoundReport) -> &str {
    bound.found.as_ref().map_or("unknown", |found| &found.order)
}

fn row(id: usize, name: &str, function: &FunctionReport, place: &str) -> String {
    let orders = function.bounds.iter().map(|bound| {
        format!(
            "<div>{} <code>{}</code></div>",
            escape(&quantity(&bound.key, &bound.metric)),
            escape(order(bound))
        )
    });
    let budgets = function.budgets.iter().map(|budget| {
        let verdict = verdict_name(budget.verdict);
        format!(
            "<div><b class=\"{verdict}\">{verdict}</b> {} <code>{}</code></div>",
            escape(&budget.key),
            escape(&budget.budget)
        )
    });
    let growth = function
        .bounds
        .first()
        .and_then(|bound| plot::growth(&bound.found.as_ref().ok()?.order))
        .unwrap_or(f64::MAX);
    format!(
        "<tr><td><a href=\"#f{id}\">{}</a><td>{place}<td data-rank=\"{growth:e}\">{}<td>{}\n",
        escape(name),
        orders.collect::<String>(),
        budgets.collect::<String>(),
    )
}

fn section(
    id: usize,
    name: &str,
    function: &FunctionReport,
    place: &str,
    margins: &mut Margins,
    measured: &Saved,
) -> String {
    let mut out = format!(
        "<section id=\"f{id}\"><h3>{} <small>{place}</small></h3>",
        escape(name)
    );
    for bound in &function.bounds {
        let found = bound.found.as_ref().map_or("unknown".to_owned(), |found| {
            format!("at most {}", found.exact)
        });
        out += &format!(
            "<div class=\"bound\"><div><p>{}: <code>{}</code></p>",
            escape(&quantity(&bound.key, &bound.metric)),
            escape(&found)
        );
        for part in &bound.parts {
            let share = format::tree::share(part);
            let link = part.note.location.as_ref().map(|at| {
                // A line's cost is in the terms of the function that it is in.
                match (&part.cost, &share) {
                    (Some(cost), Some(share)) if cost.is_own => {
                        margins.add(
                            at,
                            &format!("{}: {share}", quantity(&bound.key, &bound.metric)),
                        );
                    }
                    (None, _) if part.depth == 0 || bound.found.is_err() => {
                        margins.add(at, &part.note.message)
                    }
                    _ => {}
                }
                margins.link(at)
            });
            out += &format!(
                "<p class=\"part\" style=\"margin-left:{}em\">{}{} {}</p>",
                part.depth,
                escape(&part.note.message),
                share
                    .map(|share| format!(": <b>{}</b>", escape(&share)))
                    .unwrap_or_default(),
                link.unwrap_or_default()
            );
        }
        let budget = function
            .budgets
            .iter()
            .find(|budget| (&budget.key, &budget.metric) == (&bound.key, &bound.metric));
        out += &format!(
            "</div>{}</div>",
            plot::figure(bound, budget, &measured.points(&function.location, bound))
                .unwrap_or_default()
        );
    }
    for error in function
        .budgets
        .iter()
        .filter_map(|budget| budget.error.as_ref())
    {
        out += &format!(
            "<pre class=\"exceeded\">{}</pre>",
            escape(&error.to_string())
        );
    }
    for assumption in &function.assumptions {
        out += &format!("<p class=\"assumed\">Assumes: {}</p>", escape(assumption));
    }
    out + "</section>\n"
}

fn source(project: &Project, margins: &Margins) -> Result<String, Error> {
    let mut out = String::new();
    for (file, (path, remarks)) in margins.0.iter().enumerate() {
        let text = std::fs::read_to_string(project.root.join(path))
            .map_err(|error| format!("cannot read `{}`: {error}", path.display()))?;
        out += &format!(
            "<h3>{}</h3><table class=\"source\">",
            escape(&slashed(path))
        );
        for (code, line) in text.lines().zip(1..) {
            let remarks = remarks.get(&line).into_iter().flatten();
            let remarks: String = remarks
                .map(|remark| format!("<div>{}</div>", escape(remark)))
                .collect();
            out += &format!(
                "<tr id=\"s{file}-{line}\"><td>{line}<td>{}<td>{remarks}</tr>\n",
                escape(code)
            );
        }
        out += "</table>";
    }
    Ok(out)
}
