//! Writes inferred bounds onto functions as their budgets.
//!
//! The edited source is checked in memory first, and only what is proved there is written.

use crate::arguments::AnnotateArguments;
use crate::edit::{self, Edit};
use crate::format::{self, counted};
use crate::git::{self, Status, real_path};
use crate::project::Project;
use costcheck_checker::report::{FunctionReport, Request, metric_name};
use costcheck_checker::source::{CrateSpec, Dependency, SourceProvider};
use costcheck_checker::spec::Metric;
use costcheck_project::{Error, relative_to};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// By the canonical path of the file.
type Edits = BTreeMap<PathBuf, Edit>;

/// The disk, with some files replaced.
#[derive(Clone)]
struct Overlay(BTreeMap<PathBuf, String>);

impl SourceProvider for Overlay {
    fn read(&self, path: &Path) -> io::Result<String> {
        self.0
            .get(&real_path(path))
            .cloned()
            .map_or_else(|| std::fs::read_to_string(path), Ok)
    }
}

/// What the crate calls costcheck.
fn dependency_name(spec: &CrateSpec) -> Option<&str> {
    let found = spec
        .dependencies
        .iter()
        .find(|(_, kind)| matches!(kind, Dependency::Costcheck));
    found.map(|(name, _)| name.as_str())
}

pub fn run(project: &Project, arguments: &AnnotateArguments, quiet: bool) -> Result<(), Error> {
    let mut project = project.clone();
    for spec in project
        .crates
        .iter_mut()
        .filter(|spec| dependency_name(spec).is_none())
    {
        if !arguments.dry_run {
            return Err(format!(
                "`{}` does not depend on costcheck, so it would not build with budgets; add the dependency, or pass `--dry-run`",
                spec.name
            ));
        }
        spec.dependencies
            .push(("costcheck".to_owned(), Dependency::Costcheck));
    }
    let (mut edits, mut candidates) = (Edits::new(), 0);
    for (spec, report) in project
        .crates
        .iter()
        .zip(project.reports(&arguments.quantities.infer())?)
    {
        for function in report
            .functions
            .iter()
            .filter(|function| function.can_take_budget)
        {
            candidates += 1;
            let Some(text) = claims(function, arguments) else {
                continue;
            };
            let file = real_path(&project.root.join(&function.location.file));
            if !edits.contains_key(&file) {
                edits.insert(file.clone(), Edit::open(&file)?);
            }
            let attribute = format!(
                "#[{}::cost({text})]",
                dependency_name(spec).unwrap_or("costcheck")
            );
            edits
                .entry(file)
                .and_modify(|edit| edit.add(function.location.start, attribute));
        }
    }
    while drop_unproved(&project, &mut edits)? {}
    if !arguments.dry_run {
        edits
            .iter()
            .try_for_each(|(file, edit)| check_is_safe(file, edit, arguments))?;
        edits
            .iter()
            .try_for_each(|(file, edit)| edit::replace(file, &edit.apply().0))?;
    }
    if quiet {
        return Ok(());
    }
    format::written(list(&project, &edits, candidates, arguments.dry_run))
}

/// The arguments of the attribute, if there is a bound to state.
fn claims(function: &FunctionReport, arguments: &AnnotateArguments) -> Option<String> {
    let quantities = &arguments.quantities;
    let (mut entries, mut uses) = (Vec::new(), Vec::new());
    for bound in function.bounds.iter().take(quantities.resource.len()) {
        let Ok(found) = &bound.found else { continue };
        let text = if arguments.exact {
            &found.exact
        } else {
            &found.order
        };
        match bound.key.strip_prefix("uses.") {
            Some(resource) => uses.push(format!("{resource} = {text:?}")),
            None => entries.push(format!("{} = {text:?}", bound.key)),
        }
    }
    entries.extend((!uses.is_empty()).then(|| format!("uses({})", uses.join(", "))));
    if entries.is_empty() {
        return None;
    } else if quantities.metric != Metric::Steps {
        entries.insert(0, format!("metric = {:?}", metric_name(&quantities.metric)));
    }
    Some(entries.join(", "))
}

/// Takes out each attribute that `cargo build` or `cargo test` would reject. Whether there was one.
fn drop_unproved(project: &Project, edits: &mut Edits) -> Result<bool, Error> {
    edits.retain(|_, edit| !edit.attributes.is_empty());
    if edits.is_empty() {
        return Ok(false);
    }
    let overlay = Overlay(
        edits
            .iter()
            .map(|(file, edit)| (file.clone(), edit.apply().0))
            .collect(),
    );
    let mut holds: BTreeMap<(PathBuf, usize), bool> = BTreeMap::new();
    for spec in &project.crates {
        let mut under_test = spec.clone();
        under_test.cfg.enable("test", None);
        for spec in [spec, &under_test] {
            for function in project
                .analyse(spec, overlay.clone(), &Request::Check)?
                .functions
            {
                let file = real_path(&project.root.join(&function.location.file));
                let Some(text) = overlay.0.get(&file) else {
                    continue;
                };
                let place = (file, edit::offset(text, function.location.start));
                *holds.entry(place).or_insert(true) &=
                    function.budgets.iter().all(|budget| budget.error.is_none());
            }
        }
    }
    let mut has_dropped = false;
    for (file, edit) in edits {
        for (keyword, offset) in edit.apply().1 {
            if holds.get(&(file.clone(), offset)) != Some(&true) {
                edit.attributes.remove(&keyword);
                has_dropped = true;
            }
        }
    }
    Ok(has_dropped)
}

/// Refuses a file whose present text could not be got back.
fn check_is_safe(file: &Path, edit: &Edit, arguments: &AnnotateArguments) -> Result<(), Error> {
    let problem = match git::status(file) {
        Status::Unversioned if !arguments.allow_no_vcs => {
            "is in no git repository; pass `--allow-no-vcs` to change it anyway"
        }
        Status::Dirty if !arguments.allow_dirty => {
            "has uncommitted changes; commit them, or pass `--allow-dirty`"
        }
        Status::Staged if !arguments.allow_dirty && !arguments.allow_staged => {
            "has staged changes; commit them, or pass `--allow-staged`"
        }
        _ if std::fs::read_to_string(file).ok().as_ref() != Some(&edit.original) => {
            "changed while it was being analysed"
        }
        _ => return Ok(()),
    };
    Err(format!(
        "nothing was written: `{}` {problem}",
        file.display()
    ))
}

fn list(project: &Project, edits: &Edits, candidates: usize, is_dry_run: bool) -> io::Result<()> {
    let (mut out, mut count) = (anstream::stdout().lock(), 0);
    for (file, edit) in edits {
        let mut file = file.clone();
        relative_to(&real_path(&project.root.join(".")), &mut file);
        for (keyword, attribute) in &edit.attributes {
            writeln!(out, "{}:{}: {attribute}", file.display(), keyword.line)?;
            count += 1;
        }
    }
    let verb = if is_dry_run {
        "Would annotate"
    } else {
        "Annotated"
    };
    writeln!(
        out,
        "{verb} {count} of {} with no budget.",
        counted(candidates, "function")
    )
}
