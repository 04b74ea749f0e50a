//! The report for a person. Errors go to standard error, as cargo's do, and the rest to standard output.

use super::json::verdict_name;
use super::{Summary, counted, named, network, quantity};
use crate::project::CrateReport;
use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use costcheck_checker::report::{Diagnostic, FunctionReport, Location};
use costcheck_checker::verdict::Verdict;
use std::collections::BTreeMap;
use std::io::{self, Write};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
/// A longer name pushes its own line along, and no other.
const MAX_NAME_WIDTH: usize = 48;
/// The most entries in a list in a summary.
const MAX_LISTED: usize = 5;

fn colour(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Proved => AnsiColor::Green,
        Verdict::Trusted => AnsiColor::Cyan,
        Verdict::Exceeded => AnsiColor::Red,
        Verdict::Unknown => AnsiColor::Yellow,
    }
    .on_default()
    .bold()
}

pub fn fatal(message: &str) {
    let red = colour(Verdict::Exceeded);
    // With standard error closed, the exit status is all that can be said.
    let _ = writeln!(
        anstream::stderr(),
        "{red}error{red:#}{BOLD}:{BOLD:#} {message}"
    );
}

fn snippet<'a>(at: &'a Location, label: Option<&'a str>) -> Snippet<'a, Annotation<'a>> {
    let text = at.line_text.as_str();
    let offset = |column: u32| {
        text.char_indices()
            .nth(column as usize)
            .map_or(text.len(), |(offset, _)| offset)
    };
    let start = offset(at.start.column);
    let end = if at.end.line == at.start.line {
        offset(at.end.column)
    } else {
        text.trim_end().len()
    };
    Snippet::source(text)
        .path(at.file.to_string_lossy())
        .line_start(at.start.line as usize)
        .annotation(
            AnnotationKind::Primary
                .span(start..end.max(start))
                .label(label),
        )
}

fn render(error: &Diagnostic) -> String {
    let mut groups = vec![
        Level::ERROR
            .primary_title(&error.message)
            .element(snippet(&error.location, error.label.as_deref())),
    ];
    for note in &error.notes {
        let title = Level::NOTE.primary_title(&note.message);
        groups.push(
            Group::with_title(title).elements(note.location.iter().map(|at| snippet(at, None))),
        );
    }
    groups.extend(
        error
            .help
            .iter()
            .map(|help| Group::with_title(Level::HELP.primary_title(help))),
    );
    Renderer::styled().render(&groups)
}

fn name_width(functions: &[(String, &FunctionReport)]) -> usize {
    functions
        .iter()
        .map(|(name, _)| name.chars().count())
        .filter(|width| *width <= MAX_NAME_WIDTH)
        .max()
        .unwrap_or(0)
}

pub fn check(crates: &[CrateReport], quiet: bool) -> io::Result<()> {
    let functions = named(crates);
    let budgets = || {
        functions
            .iter()
            .flat_map(|(name, function)| function.budgets.iter().map(move |budget| (name, budget)))
    };
    let mut errors: Vec<&Diagnostic> = budgets()
        .filter_map(|(_, budget)| budget.error.as_ref())
        .collect();
    errors.dedup();
    for error in errors {
        writeln!(anstream::stderr(), "{}\n", render(error))?;
    }
    if quiet {
        return Ok(());
    }
    let mut out = anstream::stdout().lock();
    if budgets().next().is_none() {
        return writeln!(
            out,
            "No function has a `#[cost]` budget. `cargo costcheck infer` prints bounds to start from."
        );
    }
    let width = name_width(&functions);
    for (name, budget) in budgets() {
        let (style, verdict) = (colour(budget.verdict), verdict_name(budget.verdict));
        let claim = match budget.budget.as_str() {
            "" => "(malformed attribute)".to_owned(),
            text => format!("{} = \"{text}\"", quantity(&budget.key, &budget.metric)),
        };
        writeln!(out, "{style}{verdict:>8}{style:#}  {name:width$}  {claim}")?;
    }
    for (path, table) in network::all(crates) {
        writeln!(
            out,
            "\n{BOLD}{path}:{BOLD:#} {}",
            network::costs(table, table.whole)
        )?;
        for rows in network::tables(table) {
            writeln!(out)?;
            columns(&mut out, &rows, "  ")?;
        }
    }
    assumptions(&mut out, &functions)?;
    let tally = [
        Verdict::Proved,
        Verdict::Trusted,
        Verdict::Exceeded,
        Verdict::Unknown,
    ]
    .into_iter()
    .filter_map(|verdict| {
        let count = budgets()
            .filter(|(_, budget)| budget.verdict == verdict)
            .count();
        (count > 0).then(|| format!("{count} {}", verdict_name(verdict)))
    });
    writeln!(
        out,
        "\n{BOLD}{}:{BOLD:#} {}",
        counted(budgets().count(), "budget"),
        tally.collect::<Vec<_>>().join(", ")
    )
}

fn assumptions(out: &mut impl Write, functions: &[(String, &FunctionReport)]) -> io::Result<()> {
    let mut users: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (name, function) in functions {
        function
            .assumptions
            .iter()
            .for_each(|assumption| users.entry(assumption).or_default().push(name));
    }
    if !users.is_empty() {
        writeln!(out, "\n{BOLD}Assumptions{BOLD:#}")?;
    }
    for (assumption, names) in users {
        let whom = if names.len() <= 3 {
            names.join(", ")
        } else {
            counted(names.len(), "function")
        };
        writeln!(out, "  - {assumption} {DIM}({whom}){DIM:#}")?;
    }
    Ok(())
}

pub fn infer(crates: &[CrateReport], quiet: bool) -> io::Result<()> {
    let functions = named(crates);
    let width = name_width(&functions);
    let mut out = anstream::stdout().lock();
    let mut obstacles: BTreeMap<&str, usize> = BTreeMap::new();
    for (name, function) in &functions {
        let mut own = Vec::new();
        for (index, bound) in function.bounds.iter().enumerate() {
            write!(
                out,
                "{:width$}  {}: ",
                if index == 0 { name } else { "" },
                quantity(&bound.key, &bound.metric)
            )?;
            match &bound.found {
                Ok(found) => writeln!(
                    out,
                    "{BOLD}{}{BOLD:#}  {DIM}at most {}{DIM:#}",
                    found.order, found.exact
                )?,
                Err(reason) => {
                    let style = colour(Verdict::Unknown);
                    writeln!(out, "{style}unknown{style:#}  {reason}")?;
                    own.push(reason.what.as_str());
                }
            }
        }
        if !function.relations.is_empty() {
            writeln!(
                out,
                "{:width$}  ensures: {DIM}{}{DIM:#}",
                "",
                function.relations.join(" && ")
            )?;
        }
        own.dedup();
        own.into_iter()
            .for_each(|what| *obstacles.entry(what).or_default() += 1);
    }
    if quiet {
        return Ok(());
    }
    assumptions(&mut out, &functions)?;
    let bounded = functions
        .iter()
        .filter(|(_, function)| function.bounds.iter().all(|bound| bound.found.is_ok()))
        .count();
    writeln!(
        out,
        "\n{BOLD}Bounded {bounded} of {}.{BOLD:#}",
        counted(functions.len(), "function")
    )?;
    let mut obstacles: Vec<(&str, usize)> = obstacles.into_iter().collect();
    obstacles.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    if !obstacles.is_empty() {
        writeln!(out, "What stops the most:")?;
    }
    obstacles
        .iter()
        .take(MAX_LISTED)
        .try_for_each(|(what, count)| writeln!(out, "{count:6}  {what}"))
}

fn columns(out: &mut impl Write, rows: &[Vec<String>], indent: &str) -> io::Result<()> {
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0).min(MAX_NAME_WIDTH)
    };
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    for row in rows {
        let cells = row.iter().zip(&widths);
        let cells: String = cells
            .map(|(text, width)| format!("{text:width$}  "))
            .collect();
        writeln!(out, "{indent}{}", cells.trim_end())?;
    }
    Ok(())
}

fn problems(summary: &Summary) -> io::Result<()> {
    let mut errors = summary.problems.iter().map(|(_, error)| render(error));
    errors.try_for_each(|error| writeln!(anstream::stderr(), "{error}\n"))
}

pub fn diagram(summary: &Summary, text: &str) -> io::Result<()> {
    problems(summary)?;
    write!(io::stdout(), "{text}")
}

pub fn summary(summary: &Summary) -> io::Result<()> {
    problems(summary)?;
    let mut out = anstream::stdout().lock();
    if !summary.rows.is_empty() {
        let header = summary.columns.iter().map(|name| (*name).to_owned());
        columns(
            &mut out,
            &[&[header.collect()], &summary.rows[..]].concat(),
            "",
        )?;
        writeln!(out)?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#}", summary.headline)
}
