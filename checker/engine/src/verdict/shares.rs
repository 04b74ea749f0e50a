//! Breaks a bound down into all the loops and calls that make it up.

use super::analysis::{Question, names_alone};
use super::causes::{STEPS_TO_BLAME, Site};
use super::search::Goal;
use super::{Cause, CauseKind, Judge};
use crate::charge::Tariff;
use crate::ir::{FunctionId, Program};
use crate::lean::Set;
use crate::math::limit::within;
use crate::recurrences::Effort;
use crate::sizes::{Detail, Focus, Plan, Probe};
use crate::spec::{Budget, Key, Metric, Term};

/// Past so many parts, the rest are listed without their amounts or what is inside them.
const MAX_MEASURED: usize = 64;

/// One node of the tree of a bound, which is listed from the top down.
#[derive(Clone, Debug)]
pub struct Share {
    pub depth: usize,
    pub cause: Cause,
    /// Its cost over the whole run, and the fraction of the bound that this is at a typical size.
    pub total: Option<(String, f64)>,
}

/// The parts of the root's inferred bound. A function's parts stand under its first call, and cover
/// all of its calls.
pub fn shares(program: &Program, key: &Key, metric: &Metric) -> Vec<Share> {
    let in_bytes = program
        .memory
        .as_deref()
        .filter(|_| matches!(key, Key::Allocs | Key::Heap));
    let program = in_bytes.unwrap_or(program);
    let judge = Judge {
        program,
        plan: &Plan::new(program),
        contract: None,
    };
    let span = program.function(program.root).span;
    let tariff = match judge.tariff(key, metric, span) {
        Ok(tariff) if *key != Key::Heap => tariff,
        // Bytes and multiples of an unknown size have no common whole to be shares of.
        Ok(_) if program.sizes.iter().all(|size| size.bytes.is_some()) => {
            Tariff::heap(program, None)
        }
        _ => return Vec::new(),
    };
    let Ok(found) = judge.search(&tariff, Goal::Bound) else {
        return Vec::new();
    };
    let setting = found.analysis.setting;
    let whole = judge.amount(&tariff, setting, &Budget::Unlimited, Question::Peak);
    let mut tree = Tree {
        judge,
        tariff: &tariff,
        setting,
        whole: whole.map(|(_, size, _)| size).filter(|size| *size > 0.0),
        entered: Set::new(),
        shares: Vec::new(),
    };
    let mut sites = Vec::new();
    judge.sites_inside(program.root, &mut tree.entered, &mut sites);
    let _ = within(2 * STEPS_TO_BLAME, || tree.add(sites, 0));
    tree.shares
}

/// What an unbound `n` stands for in a budget of the root.
pub fn default_size(program: &Program) -> Option<Term> {
    let judge = Judge {
        program,
        plan: &Plan::new(program),
        contract: None,
    };
    names_alone(judge, Detail::default(), false, |names| {
        names.default_size().ok()
    })
}

struct Tree<'a> {
    judge: Judge<'a>,
    tariff: &'a Tariff,
    setting: (Detail, Effort),
    /// The whole bound, at a typical size.
    whole: Option<f64>,
    entered: Set<FunctionId>,
    shares: Vec<Share>,
}

impl<'a> Tree<'a> {
    fn measure(&self, (_, statement): Site, probe: Probe) -> Option<(String, f64)> {
        if self.shares.len() >= MAX_MEASURED {
            return None;
        }
        let question = Question::Part(Focus { statement, probe });
        let found = self
            .judge
            .amount(self.tariff, self.setting, &Budget::Unlimited, question);
        found.map(|(_, size, text)| (text, size))
    }

    fn add(&mut self, sites: Vec<Site<'a>>, depth: usize) {
        for site in sites {
            if !self.judge.can_cost(self.tariff, site) {
                continue;
            }
            let (kind, probe) = self.judge.kind_of(self.tariff, site);
            // A recursive call holds all the later rounds, so no share is its own.
            let is_apart = !matches!(kind, CauseKind::Recursion(_));
            let total = is_apart.then(|| self.measure(site, Probe::Total)).flatten();
            if total.as_ref().is_some_and(|(text, _)| text == "0") {
                continue;
            }
            let amount = is_apart.then(|| self.measure(site, probe)).flatten();
            self.shares.push(Share {
                depth,
                cause: Cause {
                    span: site.1.span,
                    kind,
                    amount: amount.map(|(text, _)| text),
                },
                total: total
                    .zip(self.whole)
                    .map(|((text, size), whole)| (text, (size / whole).min(1.0))),
            });
            if self.shares.len() <= MAX_MEASURED {
                let inside = self.judge.sites_under(site, &mut self.entered);
                self.add(inside, depth + 1);
            }
        }
    }
}
