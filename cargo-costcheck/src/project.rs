//! Runs the checker over the selected crates.

use crate::arguments::Options;
use costcheck_checker::report::{self, Checker, FunctionKey, FunctionReport, ItemReport, Request};
use costcheck_checker::source::{CrateSpec, SourceProvider};
use costcheck_checker::spec::{Metric, metric_help};
use costcheck_project::{Disk, Eager, Error, relative_to};
use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::sync::mpsc;

/// The reports on one crate.
pub struct CrateReport {
    pub name: String,
    pub functions: Vec<FunctionReport>,
    /// Its networks and invariants, where budgets are checked.
    pub items: Vec<ItemReport>,
}

impl CrateReport {
    /// All that can have a verdict.
    pub fn subjects(&self) -> impl Iterator<Item = &FunctionReport> {
        self.functions
            .iter()
            .chain(self.items.iter().map(|item| &item.claims))
    }
}

type More<T> = fn(&Checker, FunctionKey, &FunctionReport) -> T;

/// The selected crates, configured.
#[derive(Clone)]
pub struct Project {
    /// What the paths in reports are relative to.
    pub root: PathBuf,
    /// Where cargo puts what it builds, unless there is no package.
    pub target: Option<PathBuf>,
    pub crates: Vec<CrateSpec>,
    wanted: Vec<String>,
    jobs: usize,
    shows_progress: bool,
}

impl Project {
    pub fn open(options: &Options) -> Result<Project, Error> {
        let mut selected = match &options.file {
            Some(file) => options.selection.file(file)?,
            None => options.selection.crates()?,
        };
        selected
            .crates
            .iter_mut()
            .try_for_each(costcheck_project::configure)?;
        Ok(Project {
            root: selected.root,
            target: selected.target,
            crates: selected.crates,
            wanted: options.functions.clone(),
            jobs: options.jobs,
            shows_progress: !options.quiet && std::io::stderr().is_terminal(),
        })
    }

    /// The reports on every crate as it is on disk. A `--function` that names nothing is an error.
    pub fn reports(&self, request: &Request) -> Result<Vec<CrateReport>, Error> {
        let crates = self.crates.iter().map(|spec| match request {
            Request::Describe { .. } if self.wanted.is_empty() => {
                self.analyse(spec, Eager::new(spec), request)
            }
            _ => self.analyse(spec, Disk, request),
        });
        let crates: Vec<CrateReport> = crates.collect::<Result<_, _>>()?;
        self.check_wanted(&crates, request).map(|()| crates)
    }

    pub fn check_wanted(&self, crates: &[CrateReport], request: &Request) -> Result<(), Error> {
        let functions = || crates.iter().flat_map(CrateReport::subjects);
        let is_missing =
            |wanted: &&String| !functions().any(|function| is_named(&function.path, wanted));
        if let Some(missing) = self.wanted.iter().find(is_missing) {
            let kind = if let Request::Check = request {
                "with a budget "
            } else {
                ""
            };
            return Err(format!(
                "there is no function `{missing}` {kind}in the selected crates"
            ));
        }
        Ok(())
    }

    /// The reports on one crate, with its files taken from `source`.
    pub fn analyse(
        &self,
        spec: &CrateSpec,
        source: impl SourceProvider + Send + 'static,
        request: &Request,
    ) -> Result<CrateReport, Error> {
        Ok(self.analyse_with(spec, source, request, |_, _, _| ())?.0)
    }

    /// The same, and what `more` has to say about each function.
    pub fn analyse_with<T: Send + 'static>(
        &self,
        spec: &CrateSpec,
        source: impl SourceProvider + Send + 'static,
        request: &Request,
        more: More<T>,
    ) -> Result<(CrateReport, Vec<T>), Error> {
        check_metric(spec, request)?;
        let name = spec.name.clone();
        let (project, spec, request) = (self.clone(), spec.clone(), request.clone());
        // The reports are sent before the checker is freed, which takes long enough to notice.
        let (sender, receiver) = mpsc::channel();
        report::spawn(move || {
            _ = match Checker::open(Box::new(source), &spec) {
                Ok(checker) => sender.send(Ok(project.run(&checker, &spec, &request, more))),
                Err(mut error) => {
                    relative_to(&project.root, &mut error.path);
                    sender.send(Err(error.to_string()))
                }
            }
        })
        .map_err(|error| format!("cannot start a thread: {error}"))?;
        let outcome = receiver.recv();
        self.progress("");
        outcome.map_err(|_| {
            format!("the checker failed on the crate `{name}`; set RUST_BACKTRACE=1 to see where")
        })?
    }

    fn run<T>(
        &self,
        checker: &Checker,
        spec: &CrateSpec,
        request: &Request,
        more: More<T>,
    ) -> (CrateReport, Vec<T>) {
        let is_wanted = |path: &str| {
            self.wanted.is_empty() || self.wanted.iter().any(|wanted| is_named(path, wanted))
        };
        let mut functions = checker.functions(request);
        functions.retain(|function| is_wanted(&checker.path(*function)));
        self.progress(&format!(
            "Analysing {} ({})",
            spec.name,
            crate::format::counted(functions.len(), "function")
        ));
        let mut reports = checker.reports(&functions, request, self.jobs);
        let sites = matches!(request, Request::Check)
            .then(|| checker.item_sites())
            .unwrap_or_default();
        let sites = sites.iter().filter(|site| is_wanted(&site.path));
        let mut items = Vec::from_iter(sites.map(|site| checker.item_report(site.key)));
        for report in reports
            .iter_mut()
            .chain(items.iter_mut().map(|item| &mut item.claims))
        {
            report.map_paths(&|path| relative_to(&self.root, path));
        }
        let extras = functions
            .iter()
            .zip(&reports)
            .map(|(key, report)| more(checker, *key, report));
        let extras = extras.collect();
        let report = CrateReport {
            name: spec.name.clone(),
            functions: reports,
            items,
        };
        (report, extras)
    }

    /// Replaces the status line of the terminal.
    fn progress(&self, text: &str) {
        if self.shows_progress {
            let _ = write!(std::io::stderr(), "\r{:78}\r{text:.78}", "");
        }
    }
}

fn check_metric(spec: &CrateSpec, request: &Request) -> Result<(), Error> {
    let tables: Vec<&str> = spec.config.tables.keys().map(String::as_str).collect();
    match request {
        Request::Infer {
            metric: Metric::Table(name),
            ..
        }
        | Request::Describe {
            metric: Metric::Table(name),
            ..
        }
        | Request::Explain {
            metric: Metric::Table(name),
            ..
        } if !tables.contains(&name.as_str()) => Err(format!(
            "unknown metric `{name}`; {}",
            metric_help(name, &tables)
        )),
        _ => Ok(()),
    }
}

/// Whether `wanted` is the path, or its last segments.
fn is_named(path: &str, wanted: &str) -> bool {
    match wanted.strip_prefix("crate::") {
        Some(whole) => path == whole,
        None => path
            .strip_suffix(wanted)
            .is_some_and(|rest| rest.is_empty() || rest.ends_with("::")),
    }
}
