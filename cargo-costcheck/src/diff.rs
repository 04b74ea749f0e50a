//! Finds the functions whose order of growth got worse.
//!
//! The old order is judged as a budget on the new function, so the comparison is the checker's own,
//! and a failure comes with the lines that cause it.

use crate::arguments::{DiffArguments, Format, Options, Quantities};
use crate::baseline::{self, Entry};
use crate::format::{self, Rule, Summary, counted, quantity};
use crate::git::Revision;
use crate::project::{CrateReport, Project};
use costcheck_checker::report::{
    BoundReport, BudgetReport, Diagnostic, FunctionReport, Location, Note, Proposal, Request,
    key_name,
};
use costcheck_checker::source::{CrateSpec, SourceProvider};
use costcheck_project::{Disk, Error};
use std::collections::{BTreeMap, VecDeque};
use std::io::ErrorKind;

/// A quantity whose order reads differently from before.
struct Change<'a> {
    name: String,
    function: &'a FunctionReport,
    bound: &'a BoundReport,
    /// In the names that the parameters have now.
    before: Option<String>,
}

/// Whether nothing got worse.
pub fn run(project: &Project, arguments: &DiffArguments, options: &Options) -> Result<bool, Error> {
    let quantities = &arguments.quantities;
    let revision = arguments
        .base
        .as_ref()
        .map(|name| Revision::open(&project.root, name))
        .transpose()?;
    let old = match (&revision, &arguments.baseline) {
        (Some(revision), _) => at_revision(project, revision, quantities)?,
        (None, Some(file)) => baseline::load(file)?,
        (None, None) => Vec::new(),
    };
    let mut crates = project.reports(&quantities.infer())?;
    for function in crates.iter_mut().flat_map(|report| &mut report.functions) {
        function.bounds.truncate(quantities.resource.len());
    }
    let new = baseline::entries(&crates);
    if let Some(file) = &arguments.save_baseline {
        return baseline::save(file, new).map(|()| true);
    }
    let is_selected = |entry: &Entry| crates.iter().any(|report| report.name == entry.crate_name);
    if let Some(first) = old.first().filter(|_| !old.iter().any(is_selected)) {
        return Err(format!(
            "the baseline is of the crate `{}`, which is not selected, so nothing would be compared",
            first.crate_name
        ));
    }
    let is_recorded = |entry: &&Entry| {
        old.iter()
            .any(|other| (&other.key, &other.metric) == (&entry.key, &entry.metric))
    };
    if let Some(entry) = new
        .iter()
        .find(|entry| !old.is_empty() && !is_recorded(entry))
    {
        return Err(format!(
            "the baseline has no bounds on {}; save it with the same `--resource` and `--metric`",
            quantity(&entry.key, &entry.metric)
        ));
    }
    let mut unmatched: BTreeMap<_, VecDeque<&Entry>> = BTreeMap::new();
    for entry in &old {
        unmatched
            .entry([&entry.crate_name, &entry.path, &entry.key, &entry.metric])
            .or_default()
            .push_back(entry);
    }
    let mut summary = Summary {
        headline: String::new(),
        subject: "changes",
        columns: &["function", "resource", "before", "after", "change"],
        rows: Vec::new(),
        problems: Vec::new(),
    };
    let (mut names, mut compared) = (format::named(&crates).into_iter(), 0);
    for (spec, report) in project.crates.iter().zip(&crates) {
        let mut changes = Vec::new();
        for (name, function) in names.by_ref().take(report.functions.len()) {
            for bound in &function.bounds {
                let same =
                    unmatched.get_mut(&[&report.name, &function.path, &bound.key, &bound.metric]);
                let Some(entry) = same.and_then(VecDeque::pop_front) else {
                    continue;
                };
                compared += 1;
                let before = entry
                    .order
                    .as_ref()
                    .map(|order| renamed(order, &entry.parameters, &function.parameters));
                if before.as_ref() != order_of(bound) {
                    changes.push(Change {
                        name: name.clone(),
                        function,
                        bound,
                        before,
                    });
                }
            }
        }
        for change in changes {
            let judged = change.judge(project, spec, quantities)?;
            change.record(judged, &mut summary, &|at| {
                is_new(project, revision.as_ref(), at)
            });
        }
    }
    summary.headline = format!(
        "{} compared, {} worse",
        counted(compared, "bound"),
        summary.problems.len()
    );
    if options.quiet && options.format == Format::Human {
        summary.rows.clear();
    }
    format::written(summary.print(options.format, &project.root))?;
    Ok(summary.problems.is_empty())
}

fn at_revision(
    project: &Project,
    revision: &Revision,
    quantities: &Quantities,
) -> Result<Vec<Entry>, Error> {
    let existed = |spec: &&CrateSpec| {
        !revision
            .read(&spec.root)
            .is_err_and(|error| error.kind() == ErrorKind::NotFound)
    };
    let analyse = |spec| project.analyse(spec, revision.clone(), &quantities.infer());
    let crates: Result<Vec<CrateReport>, Error> =
        project.crates.iter().filter(existed).map(analyse).collect();
    Ok(baseline::entries(&crates.map_err(|error| {
        format!("at the base revision: {error}")
    })?))
}

/// Whether the line is nowhere in the file as it was.
fn is_new(project: &Project, revision: Option<&Revision>, at: &Location) -> bool {
    revision.is_some_and(|revision| {
        let text = revision
            .read(&project.root.join(&at.file))
            .unwrap_or_default();
        text.lines().all(|line| line.trim() != at.line_text.trim())
    })
}

fn order_of(bound: &BoundReport) -> Option<&String> {
    bound.found.as_ref().ok().map(|found| &found.order)
}

/// Gives a parameter whose name is gone the new name that is at its position.
fn renamed(order: &str, old: &[String], new: &[String]) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut out = String::new();
    for piece in order.split_inclusive(|c| !is_word(c)) {
        let (word, rest) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
        let is_variable = !out.ends_with('.') && rest != "(";
        let successor = old
            .iter()
            .zip(new)
            .find(|(was, is)| *was == word && !new.contains(was) && !old.contains(is));
        out += successor.filter(|_| is_variable).map_or(word, |(_, is)| is);
        out += rest;
    }
    out
}

impl Change<'_> {
    /// The verdict on the old order, as a budget of the new function.
    fn judge(
        &self,
        project: &Project,
        spec: &CrateSpec,
        quantities: &Quantities,
    ) -> Result<Option<BudgetReport>, Error> {
        let key = quantities
            .resource
            .iter()
            .find(|key| key_name(key) == self.bound.key);
        let (Some(before), Some(key), Ok(_)) = (&self.before, key, &self.bound.found) else {
            return Ok(None);
        };
        let request = Request::Judge(Proposal {
            path: self.function.path.clone(),
            position: self.function.location.start,
            key: key.clone(),
            metric: quantities.metric.clone(),
            budget: before.clone(),
        });
        let reports = project.analyse(spec, Disk, &request)?.functions;
        let verdict = reports.into_iter().flat_map(|report| report.budgets).next();
        verdict
            .map(Some)
            .ok_or_else(|| format!("`{}` changed while it was being read", self.name))
    }

    fn record(
        &self,
        judged: Option<BudgetReport>,
        summary: &mut Summary,
        is_new: &dyn Fn(&Location) -> bool,
    ) {
        let (name, quantity) = (&self.name, quantity(&self.bound.key, &self.bound.metric));
        let before = self.before.as_deref().unwrap_or("unknown");
        let after = order_of(self.bound).map_or("unknown", String::as_str);
        let failure = judged
            .and_then(|budget| budget.error)
            .filter(|_| after != "O(1)");
        let (verdict, problem) = match (&self.bound.found, failure) {
            (Err(_), _) => {
                let notes = self
                    .bound
                    .parts
                    .iter()
                    .map(|part| part.note.clone())
                    .collect();
                (
                    "lost",
                    Some((
                        Rule::Lost,
                        format!("the {quantity} of `{name}` has lost its bound"),
                        notes,
                    )),
                )
            }
            (Ok(_), Some(mut error)) => {
                if error.notes.is_empty() {
                    error.notes.push(Note {
                        message: format!("with the old order as a budget: {}", error.message),
                        location: None,
                    });
                }
                (
                    "worse",
                    Some((
                        Rule::Worse,
                        format!("the {quantity} of `{name}` grows faster than it did"),
                        error.notes,
                    )),
                )
            }
            (Ok(_), None) if self.before.is_none() => ("gained", None),
            (Ok(_), None) => ("no worse", None),
        };
        summary.rows.push(
            [name, &quantity, before, after, verdict]
                .map(String::from)
                .into(),
        );
        if let Some((rule, message, notes)) = problem {
            let places = || {
                notes
                    .iter()
                    .filter_map(|note: &Note| note.location.as_ref())
            };
            let culprit = places().rfind(|at| is_new(at)).or(places().next_back());
            let error = Diagnostic {
                message,
                location: culprit.unwrap_or(&self.function.location).clone(),
                label: Some(format!("it was {before}, and is now {after}")),
                help: self
                    .bound
                    .found
                    .as_ref()
                    .err()
                    .map(|reason| reason.help().to_owned()),
                notes,
            };
            summary.problems.push((rule, error));
        }
    }
}
