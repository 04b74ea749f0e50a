//! Holds what the checker says of programs against their runs.

use crate::costs::Cost;
use crate::inputs::Input;
use crate::programs::Program;
use crate::relations::breach;
use crate::runs::{LIBRARY, Run};
use crate::sizes::evaluate;
use crate::tally::{Fault, Tally};
use costcheck_checker::report::{self, Checker, Found, FunctionKey, Proposal, Request};
use costcheck_checker::source::CrateSpec;
use costcheck_checker::span::ObstacleKind;
use costcheck_checker::spec::{Budget, Expr, parse_budget};
use costcheck_checker::verdict::Verdict;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// For the checker, the counters of the harness are nothing at all.
const PRELUDE: &str = "use costcheck::{Held, hold, par_map, spend, tick};
use costcheck::join;
use rayon::prelude::*;
use std::thread;
costcheck::resources! { pub consumable QUERY; pub reusable CONN; }
macro_rules! round { () => {} }
macro_rules! enter { () => {} }
macro_rules! if_running { ($body:block) => { $body } }
";
/// The size of the harness's own `Held`, which the checker leaves as a symbol.
const HELD_BYTES: [(&str, &str); 2] = [("size_of(Held)", "16"), ("size_of((Held, Held))", "32")];
/// One program in this many is also given its orders of growth, and budgets that a run breaks.
pub const TEMPTED: u64 = 4;

/// Changes the source that the checker reads, and not the one that runs.
pub type Distortion<'a> = &'a dyn Fn(String) -> String;

/// The checker, and its functions by name.
pub struct Crate(Checker, BTreeMap<String, FunctionKey>);

impl Crate {
    pub fn open(functions: impl Iterator<Item = String>, distort: Distortion) -> Crate {
        let source = format!(
            "{PRELUDE}{LIBRARY}{}",
            functions.collect::<Vec<_>>().join("\n")
        );
        let files = BTreeMap::from([(PathBuf::from("generated.rs"), distort(source))]);
        let spec = CrateSpec::single_file("generated.rs");
        let checker = Checker::open(Box::new(files), &spec).unwrap();
        let all = checker.functions(&infer(Cost::Steps)).into_iter();
        let functions = all.map(|key| (checker.path(key), key)).collect();
        Crate(checker, functions)
    }

    pub fn report(&self, program: &Program, request: &Request) -> report::FunctionReport {
        self.0
            .report(self.1[&format!("f{}", program.seed)], request)
    }

    /// A budget that is misread would fail for the wrong reason, as would one that ends in a panic.
    fn proves(&self, program: &Program, cost: Cost, request: &Request, tally: &mut Tally) -> bool {
        let judged = self.report(program, request).budgets.remove(0);
        let error = judged.error.map(|error| error.to_string());
        let error = error.unwrap_or_default();
        if judged.key == "cost" || error.contains("the checker failed") {
            tally.fault(Fault::Panic, program, cost, error);
        }
        judged.verdict == Verdict::Proved
    }
}

pub fn infer(cost: Cost) -> Request {
    Request::Infer {
        keys: vec![cost.key()],
        metric: cost.metric(),
    }
}

/// A run, and how far a bound is above what it cost.
struct Margin<'a> {
    run: &'a Run,
    margin: f64,
}

struct Subject<'a> {
    program: &'a Program,
    runs: &'a [Run],
    cost: Cost,
}

impl<'a> Subject<'a> {
    fn is_tempted(&self) -> bool {
        self.program.seed.is_multiple_of(TEMPTED)
    }

    fn input(&self, run: &Run) -> Input {
        Input::new(self.program.seed, run.input)
    }

    /// The margins, least first. A bound below zero reads as zero.
    fn margins(&self, bound: &Expr) -> Result<Vec<Margin<'a>>, String> {
        let margin = |run: &'a Run| {
            let allowed = evaluate(bound, &self.input(run))?;
            let margin = allowed - run.costs[self.cost as usize];
            Ok(Margin { run, margin })
        };
        let mut margins = self
            .runs
            .iter()
            .map(margin)
            .collect::<Result<Vec<_>, String>>()?;
        margins.sort_by(|a, b| a.margin.total_cmp(&b.margin));
        Ok(margins)
    }

    fn describe(&self, run: &Run) -> String {
        format!(
            "it is {} on {:?}",
            run.costs[self.cost as usize],
            self.input(run)
        )
    }

    /// Compares the inferred bound with the runs and pastes it back. It may return a false lower bound.
    fn judge(&self, checked: &Crate, tally: &mut Tally) -> Option<String> {
        let (program, cost) = (self.program, self.cost);
        let report = checked.report(program, &infer(cost));
        tally.count(cost.name(), "asked");
        for area in &program.areas {
            let (asked, bounded) = tally.areas.entry(area).or_default();
            *asked += 1;
            *bounded += usize::from(report.bounds[0].found.is_ok());
        }
        let Found { exact, order } = match &report.bounds[0].found {
            Ok(found) => found,
            Err(reason) => {
                if reason.kind == ObstacleKind::Internal {
                    tally.fault(Fault::Panic, program, cost, reason.to_string());
                }
                return None;
            }
        };
        let proves = |budget: &str, tally: &mut Tally| {
            let proposal = Request::Judge(Proposal {
                path: report.path.clone(),
                position: report.location.start,
                key: cost.key(),
                metric: cost.metric(),
                budget: budget.to_owned(),
            });
            checked.proves(program, cost, &proposal, tally)
        };
        tally.count(cost.name(), "pasted");
        if !proves(exact, tally) {
            tally.fault(Fault::NotPasted, program, cost, format!("`{exact}`"));
        }
        if self.is_tempted() && order != exact {
            tally.count(cost.name(), "orders pasted");
            if !proves(order, tally) {
                tally.fault(Fault::NotPasted, program, cost, format!("`{order}`"));
            }
        }
        // An order of growth allows any constant, so no run can exceed it.
        let known = HELD_BYTES
            .iter()
            .fold(exact.clone(), |text, (size, bytes)| {
                text.replace(size, bytes)
            });
        let Budget::Exact(bound) = parse_budget(&known).unwrap() else {
            return None;
        };
        let margins = match self.margins(&bound) {
            Ok(margins) => margins,
            Err(term) => {
                tally.fault(
                    Fault::NoValue,
                    program,
                    cost,
                    format!("`{term}` in `{exact}`"),
                );
                return None;
            }
        };
        tally.count(
            cost.name(),
            if margins.is_empty() {
                "not run"
            } else {
                "compared"
            },
        );
        // A bound below zero reads as zero, so a run that cost nothing says nothing.
        let closest = margins
            .iter()
            .find(|each| each.run.costs[cost as usize] > 0.0)?;
        let rounding = 1e-9 * (1.0 + closest.run.costs[cost as usize]);
        if closest.margin < -rounding {
            let what = format!("over `{exact}`: {}", self.describe(closest.run));
            tally.fault(Fault::Exceeded, program, cost, what);
            return None;
        } else if closest.margin <= rounding {
            tally.count(cost.name(), "reached");
        }
        if !self.is_tempted() || cost != program.costs[0] {
            return None;
        }
        if closest.margin < 1e6 {
            let budget = format!("{exact} - {:.2}", closest.margin + 0.25);
            tally.count(cost.name(), "false budgets");
            if proves(&budget, tally) {
                let what = format!("`{budget}`, but {}", self.describe(closest.run));
                tally.fault(Fault::FalseProof, program, cost, what);
            }
        }
        let returned = |each: &&Margin| each.run.result.is_some() && each.margin.abs() < 1e6;
        let furthest = margins.iter().rev().find(returned)?;
        (cost == Cost::Ticks).then(|| format!("{exact} - ({:.2})", furthest.margin - 0.25))
    }
}

/// Compares each inferred size relation with the runs, where they report its terms.
fn judge_relations(checked: &Crate, program: &Program, runs: &[Run], tally: &mut Tally) {
    let cost = Cost::Steps;
    let request = Request::Describe {
        keys: vec![cost.key()],
        metric: cost.metric(),
    };
    for relation in checked.report(program, &request).relations {
        let Some(breach) = breach(&relation, program.seed, runs) else {
            continue;
        };
        tally.count("ensures", "relations");
        if let Some(run) = breach {
            let (result, input) = (run.result, Input::new(program.seed, run.input));
            let what = format!("`{relation}`, but the result is {result:?} on {input:?}");
            tally.fault(Fault::Unrelated, program, cost, what);
        }
    }
}

/// A proposal can only be an upper bound, so these are written into the source.
fn judge_lower_bounds(claims: &[(&Program, String)], distort: Distortion, tally: &mut Tally) {
    let annotated = claims.iter().map(|(program, least)| {
        let claim = format!("metric = \"ticks\", at_least(work = \"{least}\")");
        format!("#[costcheck::cost({claim})] {}", program.source)
    });
    let checked = Crate::open(annotated, distort);
    for (program, least) in claims {
        tally.count("at_least", "false budgets");
        if checked.proves(program, Cost::Ticks, &Request::Check, tally) {
            tally.fault(
                Fault::FalseProof,
                program,
                Cost::Ticks,
                format!("at least `{least}`"),
            );
        }
    }
}

/// It must run inside [`report::spawn`].
pub fn judge(programs: &[Program], runs: &[Vec<Run>], distort: Distortion, tally: &mut Tally) {
    let checked = Crate::open(
        programs.iter().map(|program| program.source.clone()),
        distort,
    );
    let mut lower_bounds = Vec::new();
    for (program, runs) in programs.iter().zip(runs) {
        tally.programs += 1;
        tally.runs += runs.len();
        if program.seed.is_multiple_of(TEMPTED) {
            judge_relations(&checked, program, runs, tally);
        }
        for &cost in &program.costs {
            let subject = Subject {
                program,
                runs,
                cost,
            };
            lower_bounds.extend(subject.judge(&checked, tally).map(|least| (program, least)));
        }
    }
    judge_lower_bounds(&lower_bounds, distort, tally);
}
