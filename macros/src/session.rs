//! Keeps one checker for the whole compilation of a crate, on a thread of its own.

use costcheck_checker::report::{
    self, AttributeSite, Checker, FunctionKey, FunctionReport, Request,
};
use costcheck_checker::span::Position;
use costcheck_project::{Disk, Invocation, relative_to};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::mpsc::{self, Sender};

const NOT_FOUND: &str = "cannot find this function in the crate's source, so its budget is not proved\n\
    note: costcheck reads the source files, and does not see a `#[cost]` that a macro makes or a file that a build script writes\n\
    help: put the budget on a function that is written out, which may call this one";

/// One compile error.
pub struct Fault {
    pub message: String,
    /// The token of the attribute that it is about, if it is not about all of it.
    pub position: Option<Position>,
}

/// What to do with one attribute.
#[derive(Default)]
pub struct Plan {
    pub faults: Vec<Fault>,
    /// The starts and ends of the calls to turn into jumps.
    pub tail_calls: Vec<(Position, Position)>,
    /// Files that rustc does not yet know the crate to depend on.
    pub files: Vec<PathBuf>,
}

impl Plan {
    pub fn failure(message: impl Into<String>) -> Plan {
        Plan {
            faults: vec![Fault {
                message: message.into(),
                position: None,
            }],
            ..Plan::default()
        }
    }
}

struct Question {
    file: Option<PathBuf>,
    extent: RangeInclusive<Position>,
    answer: Sender<Plan>,
}

/// None where nothing is being built, and so nothing is checked.
static WORKER: LazyLock<Option<Sender<Question>>> = LazyLock::new(|| {
    let invocation = Invocation::current();
    if invocation.builds_nothing() {
        return None;
    }
    let (sender, questions) = mpsc::channel::<Question>();
    // If the thread cannot start, its end of the channel is dropped, and every question fails.
    let _ = report::spawn(move || {
        let mut session = Session::open(&invocation);
        for Question {
            file,
            extent,
            answer,
        } in questions
        {
            let _ = answer.send(match &mut session {
                Ok(session) => session.plan(file.as_deref(), &extent),
                Err(error) => Plan::failure(format!(
                    "cannot read this crate, so the budget is not proved: {error}"
                )),
            });
        }
    });
    Some(sender)
});

/// What to do with the attribute that lies in this stretch of a file.
pub fn check(file: Option<PathBuf>, extent: RangeInclusive<Position>) -> Plan {
    let Some(worker) = &*WORKER else {
        return Plan::default();
    };
    let (answer, faults) = mpsc::channel();
    let asked = worker
        .send(Question {
            file,
            extent,
            answer,
        })
        .ok();
    asked
        .and_then(|()| faults.recv().ok())
        .unwrap_or_else(|| Plan::failure("the checker failed, so the budget is not proved"))
}

struct Session {
    checker: Checker,
    /// By the canonical path of their file.
    sites: BTreeMap<PathBuf, Vec<AttributeSite>>,
    /// Stacked attributes are expanded one by one, and share the report of their function.
    reports: BTreeMap<FunctionKey, FunctionReport>,
    /// The files of the configuration, until an expansion has named them.
    untracked: Vec<PathBuf>,
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Session {
    fn open(invocation: &Invocation) -> Result<Session, String> {
        let spec = invocation.spec()?;
        let checker = Checker::open(Box::new(Disk), &spec).map_err(|error| error.to_string())?;
        let mut sites: BTreeMap<PathBuf, Vec<AttributeSite>> = BTreeMap::new();
        for site in checker.attribute_sites() {
            sites.entry(canonical(&site.file)).or_default().push(site);
        }
        Ok(Session {
            checker,
            sites,
            reports: BTreeMap::new(),
            untracked: spec.config.files.clone(),
        })
    }

    fn plan(&mut self, file: Option<&Path>, extent: &RangeInclusive<Position>) -> Plan {
        let in_file = file.and_then(|file| self.sites.get(&canonical(file)));
        // A file that is included as two modules has two functions at one place.
        let sites: Vec<&AttributeSite> = in_file
            .into_iter()
            .flatten()
            .filter(|site| extent.contains(&site.position))
            .collect();
        if sites.is_empty() {
            return Plan::failure(NOT_FOUND);
        }
        let tail_calls = self.checker.tail_calls(sites[0]);
        let mut faults: Vec<Fault> = Vec::new();
        for site in sites {
            let report = self.reports.entry(site.function).or_insert_with(|| {
                let mut report = self.checker.report(site.function, &Request::Check);
                let directory = std::env::current_dir().unwrap_or_default();
                report.map_paths(&|path| relative_to(&directory, path));
                report
            });
            let own = report
                .budgets
                .iter()
                .filter(|budget| budget.attribute == site.index);
            for error in own.filter_map(|budget| budget.error.as_ref()) {
                let (message, position) = (error.to_string(), Some(error.location.start));
                if faults
                    .iter()
                    .all(|earlier| (&earlier.message, earlier.position) != (&message, position))
                {
                    faults.push(Fault { message, position });
                }
            }
        }
        Plan {
            faults,
            tail_calls,
            files: std::mem::take(&mut self.untracked),
        }
    }
}
