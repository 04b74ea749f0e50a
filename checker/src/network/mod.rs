//! Bounds a process network, for every run of any length.
//!
//! In: the [`Wiring`] of a module, whose questions the front end has read. Out: an interval for each
//! size of each wire, and the bounds that follow from those. The memory bound rests on three facts:
//! each value stays within its wire's intervals, no rule keeps memory that it does not send on, and
//! only some wires can hold values at the same time.

mod costs;
mod growth;
mod intervals;
mod occupancy;
mod ports;
mod sizes;
mod weighing;

use crate::fault::Fault;
use crate::ir::Program;
use crate::lean::{Listed, Map, Set};
use crate::lower::{attributes, lower_for};
use crate::math::{Interval, Q};
use crate::resolve::{FnId, Network};
use crate::span::Span;
use crate::spec::{Budget, Claim, Key, Metric, Term, Written};
use crate::types::Context;
use crate::verdict::ranges;
use crate::wiring::{GENERATED, Question, Wiring};

/// What was found out about a network whose wires are all bounded.
pub struct Bounds {
    pub wires: Vec<WireBounds>,
    pub processes: Vec<ProcessBounds>,
    /// Over all time.
    pub heap: Result<Total, Fault>,
    pub stack: Result<Total, Fault>,
    /// In one round.
    pub work: Result<Total, Fault>,
    pub metric: Metric,
    pub budgets: Vec<Allowance>,
    pub assumptions: Set<String>,
    /// The sizes of the types on the heap, which the compiler is to confirm.
    pub type_sizes: Vec<crate::ir::TypeSize>,
}

impl Bounds {
    pub fn of(&self, key: &Key) -> &Result<Total, Fault> {
        match key {
            Key::Heap => &self.heap,
            Key::Stack => &self.stack,
            _ => &self.work,
        }
    }
}

/// A budget of the network.
pub struct Allowance {
    pub key: Key,
    pub budget: Written<Budget>,
    /// None for `inf`.
    pub value: Option<Q>,
}

pub struct WireBounds {
    pub ty: String,
    pub sizes: Vec<(Term, Interval)>,
    /// The most bytes that one value owns.
    pub heap: u64,
}

/// For one turn. The heap includes the inputs of the rule.
pub struct ProcessBounds {
    pub work: Option<Q>,
    pub stack: Option<Q>,
    pub heap: Option<Q>,
}

/// A bound, and what contributes the most to it.
pub struct Total {
    pub value: Q,
    pub parts: Vec<(Span, String)>,
}

/// A network, and the functions of its module.
struct Questions<'a> {
    cx: &'a Context,
    wiring: &'a Wiring,
    /// By their paths from the module.
    functions: Map<String, FnId>,
}

impl Questions<'_> {
    fn function(&self, question: Question) -> FnId {
        self.functions[&question.name()]
    }

    /// The name and the place of what the question is about.
    fn subject(&self, question: Question) -> (String, Span) {
        let name = match question {
            Question::Budgets => {
                return (
                    "network".to_owned(),
                    self.cx.function(self.function(question)).span,
                );
            }
            Question::Weigh(wire)
            | Question::Initial(wire)
            | Question::InitialBalance(wire)
            | Question::Admitted(wire)
            | Question::Admission(wire) => &self.wiring.wires[wire].name,
            Question::Guard(process, rule)
            | Question::Fire(process, rule)
            | Question::Balance(process, rule)
            | Question::Sent(process, rule, _) => &self.wiring.processes[process].rules[rule].name,
        };
        (name.to_string(), self.cx.span(name.span()))
    }

    /// The question's program, which follows each byte on the heap if `in_bytes`.
    fn program(&self, question: Question, in_bytes: bool) -> Program {
        let keys = Vec::from_iter(in_bytes.then_some(Key::Heap));
        let mut program = lower_for(self.cx, self.function(question), None, &keys);
        let mut program = program.memory.take().map_or(program, |memory| *memory);
        // Messages name what the user wrote.
        for function in &mut program.functions {
            for (role, written) in [
                ("when", "when"),
                ("initial", "initially"),
                ("admits", "input"),
            ] {
                if function.name.starts_with(&format!("{GENERATED}_{role}_")) {
                    function.name = written.to_owned();
                }
            }
        }
        program.functions[program.root.0 as usize].name = self.subject(question).0;
        program
    }

    fn budgets(&self) -> Result<(Metric, Vec<Allowance>), Fault> {
        let Some(attribute) = attributes(self.cx, self.function(Question::Budgets)).pop() else {
            return Ok(Default::default());
        };
        let attribute = attribute.map_err(|error| Fault {
            help: error.help,
            ..Fault::new(error.span, error.message)
        })?;
        let refuse = |span| {
            Fault::new(
                span,
                "a network's budgets are `heap`, `stack` and `work`, each a constant",
            )
            .help("`work` is for one round, in the `metric` `steps`, `ticks` or `calls`")
        };
        let has_options =
            attribute.trusted || attribute.requires.is_some() || !attribute.sizes.is_empty();
        if has_options || matches!(attribute.metric, Metric::Table(_)) {
            return Err(refuse(attribute.span));
        }
        let program = self.program(Question::Budgets, true);
        let contract = &program.function(program.root).contracts[0];
        let mut budgets = Vec::new();
        for claim in attribute.claims {
            let (key, budget) = match claim {
                Claim::AtMost(key @ (Key::Heap | Key::Stack | Key::Work), budget) => (key, budget),
                Claim::AtMost(_, Written { span, .. })
                | Claim::AtLeast(_, Written { span, .. })
                | Claim::Ensures(Written { span, .. }) => return Err(refuse(span)),
            };
            let value = match &budget.value {
                Budget::Exact(expr) => {
                    let value = ranges::constant(&program, contract, expr, budget.span);
                    Some(value.map_err(|misuse| Fault {
                        help: misuse.help,
                        ..Fault::new(misuse.span, misuse.message)
                    })?)
                }
                Budget::Order(_) => return Err(refuse(budget.span)),
                Budget::Unlimited => None,
            };
            budgets.push(Allowance {
                key,
                budget,
                value: value.map(|value| value.max(Q::ZERO)),
            });
        }
        Ok((attribute.metric, budgets))
    }
}

pub fn analyse(cx: &Context, network: &Network) -> Result<Bounds, Vec<Fault>> {
    let wiring = &network.wiring;
    if !wiring.errors.is_empty() {
        let fault = |error: &syn::Error| Fault::new(cx.span(error.span()), error.to_string());
        return Err(wiring.errors.iter().map(fault).listed());
    }
    let prefix = format!("{}::", network.path);
    let is_inside = |id: &FnId| {
        cx.index
            .is_within(cx.function(*id).site.scope, network.scope)
    };
    let named = |id: FnId| Some((cx.function(id).path.strip_prefix(&prefix)?.to_owned(), id));
    let functions = cx
        .functions()
        .into_iter()
        .filter(is_inside)
        .filter_map(named)
        .collect();
    let questions = Questions {
        cx,
        wiring,
        functions,
    };
    let faults = questions.type_faults();
    if !faults.is_empty() {
        return Err(faults);
    }
    let (metric, budgets) = questions.budgets().map_err(|fault| vec![fault])?;
    let sizes = sizes::Sizes::solve(&questions);
    let mut bounds = costs::bound(&questions, &sizes, metric.clone(), false)?;
    let is_exceeded = |Allowance { key, value, .. }: &Allowance| {
        bounds
            .of(key)
            .as_ref()
            .is_ok_and(|total| value.is_some_and(|value| total.value > value))
    };
    if budgets.iter().any(is_exceeded) {
        bounds = costs::bound(&questions, &sizes, metric, true)?;
    }
    bounds.budgets = budgets;
    Ok(bounds)
}
