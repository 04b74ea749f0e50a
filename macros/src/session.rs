//! Answers for each attribute from the cache, or else from one checker that is kept for the whole
//! compilation of the crate, on a thread of its own.

use costcheck_checker::lean::Map;
use costcheck_checker::report::{
    self, AssumedSize, AttributeSite, Checker, Detail, FunctionKey, FunctionReport, ItemSite,
    NetworkTable, Request,
};
use costcheck_checker::source::{CrateSpec, Dependency};
use costcheck_checker::span::Position;
use costcheck_project::{Cache, Claim, Disk, Invocation, relative_to};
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
    /// The lines of the functions whose bodies it rests on, where that is all that the cache must know.
    bodies_read: Option<Vec<(PathBuf, u32)>>,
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
        let (mut session, mut has_failed) = (Session::open(&invocation), false);
        for Question {
            file,
            extent,
            not_found,
            answer,
        } in questions
        {
            let plan = match (&mut session, file) {
                (Ok(session), Some(file)) => session.plan(&invocation.original(file), &extent),
                (Ok(_), None) => Ok(None),
                (Err(error), _) => Err(error.clone()),
            };
            let _ = answer.send(match plan {
                Ok(plan) => plan.unwrap_or_else(|| Plan::failure(not_found)),
                // The build already fails, and one mistake gives one error.
                Err(_) if std::mem::replace(&mut has_failed, true) => Plan::default(),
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
    let Some(worker) = &*WORKER else {
        return Plan::default();
    };
    let site = proc_macro::Span::call_site();
    let (file, extent) = (
        site.local_file(),
        crate::start_of(site)..=crate::start_of(site.end()),
    );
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
    spec: CrateSpec,
    cache: Option<Cache>,
    /// Opened at the first attribute that the cache cannot answer for.
    judge: Option<Result<Judge, String>>,
    /// Whether an expansion has answered for the crate as a whole.
    has_begun: bool,
}

impl Session {
    fn open(invocation: &Invocation) -> Result<Session, String> {
        let spec = invocation.spec()?;
        let directory = invocation
            .cache_directory()
            .filter(|_| !invocation.is_measuring());
        let cache = directory.map(|directory| Cache::new(directory, &spec));
        Ok(Session {
            spec,
            cache,
            judge: None,
            has_begun: false,
        })
    }

    /// None if no attribute lies in that stretch of the file.
    fn plan(
        &mut self,
        file: &Path,
        extent: &RangeInclusive<Position>,
    ) -> Result<Option<Plan>, String> {
        let claim = Claim::Attribute(file, *extent.start());
        let Some(mut plan) = self.decide(claim, |judge| judge.plan(file, extent))? else {
            return Ok(None);
        };
        if !std::mem::replace(&mut self.has_begun, true) {
            plan.files = self.spec.config.files.clone();
            let is_read = |(_, dependency): &(_, _)| matches!(dependency, Dependency::Source(_));
            if self.spec.dependencies.iter().any(is_read) {
                let contracts =
                    self.decide(Claim::ForeignContracts, |judge| Some(judge.contracts()))?;
                plan.faults.extend(contracts.unwrap_or_default().faults);
            }
        }
        Ok(Some(plan))
    }

    fn decide(
        &mut self,
        claim: Claim,
        ask: impl FnOnce(&mut Judge) -> Option<Plan>,
    ) -> Result<Option<Plan>, String> {
        if let Some(sizes) = self.cache.as_mut().and_then(|cache| cache.proof(claim)) {
            return Ok(Some(Plan {
                sizes,
                ..Plan::default()
            }));
        }
        let judge = self
            .judge
            .get_or_insert_with(|| Judge::open(&self.spec, self.cache.as_ref()));
        let plan = ask(judge.as_mut().map_err(|error| error.clone())?);
        if let (Some(cache), Some(plan)) = (&mut self.cache, &plan)
            && let Some(read) = &plan.bodies_read
            && plan.faults.is_empty()
            && plan.tail_calls.is_empty()
        {
            cache.store(claim, read, &plan.sizes);
        }
        Ok(plan)
    }
}

struct Judge {
    checker: Checker,
    /// By the canonical path of their file.
    sites: Map<PathBuf, Vec<AttributeSite>>,
    items: Vec<ItemSite>,
    /// Stacked attributes are expanded one by one, and share the report of their function.
    reports: Map<FunctionKey, (FunctionReport, Vec<(PathBuf, u32)>)>,
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn shorten(path: &mut PathBuf) {
    relative_to(&std::env::current_dir().unwrap_or_default(), path)
}

impl Judge {
    fn open(spec: &CrateSpec, cache: Option<&Cache>) -> Result<Judge, String> {
        let provider = cache.map_or_else(|| Box::new(Disk) as _, Cache::provider);
        let checker = Checker::open(provider, spec).map_err(|error| error.to_string())?;
        let mut sites: Map<PathBuf, Vec<AttributeSite>> = Map::new();
        for site in checker.attribute_sites() {
            sites.entry(canonical(&site.file)).or_default().push(site);
        }
        Ok(Judge {
            items: checker.item_sites(),
            checker,
            sites,
            reports: Map::new(),
        })
    }

    /// Whether the crate's impls keep the contracts of other crates' traits.
    fn contracts(&self) -> Plan {
        let mut plan = Plan::default();
        for method in self.checker.foreign_contracts() {
            let mut report = self.checker.report(method, &Request::Check);
            report.map_paths(&shorten);
            let errors = report
                .budgets
                .iter()
                .filter_map(|budget| budget.error.as_ref());
            plan.faults.extend(errors.map(|error| Fault {
                message: error.to_string(),
                position: None,
            }));
        }
        Plan {
            bodies_read: Some(self.checker.take_bodies_read()),
            ..plan
        }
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
        plan.bodies_read = items.is_empty().then(Vec::new);
        for site in &sites {
            let (report, read) = self.reports.entry(site.function).or_insert_with(|| {
                let mut report = self.checker.report(site.function, &Request::Check);
                report.map_paths(&shorten);
                (report, self.checker.take_bodies_read())
            });
            plan.add(report, site.index);
            plan.bodies_read
                .iter_mut()
                .for_each(|all| all.extend_from_slice(read));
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
        Some(plan)
    }
}
