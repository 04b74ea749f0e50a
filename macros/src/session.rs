//! Keeps one checker for the whole compilation of a crate, on a thread of its own.

use costcheck_checker::report::{
    self, AssumedSize, AttributeSite, Checker, Detail, FunctionKey, FunctionReport, ItemSite,
    NetworkTable, Request,
};
use costcheck_checker::span::Position;
use costcheck_project::{Disk, Invocation, relative_to};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::mpsc::{self, Sender};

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
    pub sizes: Vec<AssumedSize>,
    pub network: Option<NetworkTable>,
}

impl Plan {
    /// Adds what the report says about the attribute with this index.
    fn add(&mut self, report: &FunctionReport, attribute: usize) {
        let own = report
            .budgets
            .iter()
            .filter(|budget| budget.attribute == attribute);
        for error in own.filter_map(|budget| budget.error.as_ref()) {
            let (message, position) = (error.to_string(), Some(error.location.start));
            let is_new =
                |earlier: &Fault| (&earlier.message, earlier.position) != (&message, position);
            if self.faults.iter().all(is_new) {
                self.faults.push(Fault { message, position });
            }
        }
        self.sizes.extend(report.assumed_sizes.iter().cloned());
    }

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
    not_found: &'static str,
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
            not_found,
            answer,
        } in questions
        {
            let _ = answer.send(match &mut session {
                Ok(session) => file
                    .and_then(|file| session.plan(&invocation.original(file), &extent))
                    .unwrap_or_else(|| Plan::failure(not_found)),
                Err(error) => Plan::failure(format!(
                    "cannot read this crate, so the budget is not proved: {error}"
                )),
            });
        }
    });
    Some(sender)
});

/// What to do with the attribute that is being expanded. `not_found` is the error if the checker does not see it.
pub fn check_here(not_found: &'static str) -> Plan {
    let site = proc_macro::Span::call_site();
    let (file, extent) = (
        site.local_file(),
        crate::start_of(site)..=crate::start_of(site.end()),
    );
    let Some(worker) = &*WORKER else {
        return Plan::default();
    };
    let (answer, faults) = mpsc::channel();
    let asked = worker
        .send(Question {
            file,
            extent,
            not_found,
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
    items: Vec<ItemSite>,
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
            items: checker.item_sites(),
            checker,
            sites,
            reports: BTreeMap::new(),
            untracked: spec.config.files.clone(),
        })
    }

    /// None if no attribute lies in that stretch of the file.
    fn plan(&mut self, file: &Path, extent: &RangeInclusive<Position>) -> Option<Plan> {
        let (file, mut plan) = (canonical(file), Plan::default());
        // A file that is included as two modules has two items at one place.
        let sites = self.sites.get(&file).into_iter().flatten();
        let sites = Vec::from_iter(sites.filter(|site| extent.contains(&site.position)));
        let items = self
            .items
            .iter()
            .filter(|site| extent.contains(&site.position) && canonical(&site.file) == file);
        let items = Vec::from_iter(items);
        if sites.is_empty() && items.is_empty() {
            return None;
        }
        let directory = std::env::current_dir().unwrap_or_default();
        let shorten = |path: &mut PathBuf| relative_to(&directory, path);
        for site in &sites {
            let report = self.reports.entry(site.function).or_insert_with(|| {
                let mut report = self.checker.report(site.function, &Request::Check);
                report.map_paths(&shorten);
                report
            });
            plan.add(report, site.index);
        }
        for site in &items {
            let mut report = self.checker.item_report(site.key);
            report.claims.map_paths(&shorten);
            plan.add(&report.claims, 0);
            // Which of two networks at one place this is cannot be told.
            if let (Detail::Network(table), 1) = (report.detail, items.len()) {
                plan.network = table;
            }
        }
        plan.tail_calls = sites
            .first()
            .map_or(Vec::new(), |site| self.checker.tail_calls(site));
        plan.files = std::mem::take(&mut self.untracked);
        Some(plan)
    }
}
