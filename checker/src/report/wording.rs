//! What the checker says about a budget.
//!
//! An error says what was promised, what was found, where the cost arises, and what to do.

use super::data::*;
use super::jobs::{Answer, Outcome};
use crate::lean::{Arrange, Listed, PushAll};
use crate::resolve::{FnId, Owner};
use crate::run::Counterexample;
use crate::span::{ObstacleKind, Span};
use crate::spec::{Attribute, Budget, Claim, Key, Metric};
use crate::types::Context;
use crate::verdict::{Bound, Judgement, Unbounded, Verdict};

/// `work`, `uses.QUERY`.
pub fn key_name(key: &Key) -> String {
    match key {
        Key::Work => "work".to_owned(),
        Key::Depth => "depth".to_owned(),
        Key::Stack => "stack".to_owned(),
        Key::Allocs => "allocs".to_owned(),
        Key::Heap => "heap".to_owned(),
        Key::Uses(name) => format!("uses.{name}"),
    }
}

pub fn metric_name(metric: &Metric) -> &str {
    match metric {
        Metric::Steps => "steps",
        Metric::Ticks => "ticks",
        Metric::Calls => "calls",
        Metric::Table(name) => name,
    }
}

/// The key as it reads before the word "budget".
fn noun(key: &Key) -> String {
    match key {
        Key::Allocs => "allocation".to_owned(),
        Key::Uses(name) => format!("`{name}`"),
        Key::Work | Key::Depth | Key::Stack | Key::Heap => key_name(key),
    }
}

/// The way out of each kind of obstacle.
pub(super) fn way_out(kind: ObstacleKind) -> &'static str {
    match kind {
        ObstacleKind::UnresolvedName => {
            "check that the name is in scope; if a macro or another crate makes it, use it inside a function with `#[cost(trusted, ...)]`"
        }
        ObstacleKind::ExternalCall => {
            "declare its cost in costcheck.toml, or make the call inside a function with `#[cost(trusted, ...)]`"
        }
        ObstacleKind::MissingModel => {
            "write it another way, or move it into a function with `#[cost(trusted, ...)]` that states its cost"
        }
        ObstacleKind::Macro => {
            "only `macro_rules!` and the standard macros are expanded; move it into a function with `#[cost(trusted, ...)]`"
        }
        ObstacleKind::Inference => {
            "if the code compiles, write out the type or the trait that is meant here"
        }
        ObstacleKind::OpenDispatch => {
            "put `#[cost(...)]` on the trait's method, or put the budget on a caller that knows the type"
        }
        ObstacleKind::Unsupported => {
            "write it another way, or add `trusted` to take the budget on trust"
        }
        ObstacleKind::UnboundedLoop => {
            "make each round move a counter or a collection towards a limit that the arguments give, or put `costcheck::trusted_iterations!(count);` before the loop"
        }
        ObstacleKind::UnboundedRecursion => {
            "make each call pass a smaller argument, or add `trusted` to take the budget on trust"
        }
        ObstacleKind::UnboundedAmount => {
            "limit the value with `min`, an `assert!` or a `requires`, so that the arguments bound it"
        }
        ObstacleKind::Precondition => {
            "check the condition before the call, or state it in this function's own `requires`"
        }
        ObstacleKind::Limit => {
            "split the function, or state the cost of a callee with `#[cost(trusted, ...)]`"
        }
        ObstacleKind::Internal => {
            "this is a bug in costcheck; `trusted` skips the function until it is fixed"
        }
    }
}

pub(super) fn report(cx: &Context, id: FnId, outcome: Outcome) -> FunctionReport {
    let function = cx.function(id);
    let writer = Writer {
        cx,
        name: function.name.clone(),
        own: function.span,
    };
    let mut report = FunctionReport {
        parameters: cx
            .param_names(id)
            .into_iter()
            .map(|name| name.unwrap_or_else(|| "_".to_owned()))
            .listed(),
        can_take_budget: cx.cost_attributes(id).is_empty()
            && !matches!(function.owner, Owner::Trait(_)),
        ..FunctionReport::blank(function.path.clone(), writer.location(function.span))
    };
    match outcome {
        Outcome::Inferred(metric, inferences, relations) => {
            report.relations = relations;
            for (key, inference, shares) in inferences {
                let mut bound = writer.bound(&key, &metric, &inference.bound);
                bound.parts.push_all(writer.shares(&shares));
                report.bounds.push(bound);
                report.assumptions.push_all(inference.assumptions);
            }
        }
        Outcome::Checked(attributes, sizes) => {
            report.assume_sizes(&sizes);
            for (index, attribute) in attributes.into_iter().enumerate() {
                match attribute {
                    Ok((attribute, answers)) => {
                        writer.attribute(&mut report, index, &attribute, answers)
                    }
                    Err(error) => report.budgets.push(BudgetReport {
                        attribute: index,
                        key: "cost".to_owned(),
                        metric: metric_name(&Metric::default()).to_owned(),
                        budget: String::new(),
                        sizes: Vec::new(),
                        verdict: Verdict::Unknown,
                        error: Some(writer.error(error.span, error.message, error.help)),
                    }),
                }
            }
            if matches!(function.owner, Owner::Trait(_)) {
                report
                    .assumptions
                    .push("impls in crates that are not checked keep the contract".to_owned());
            }
        }
    }
    report.assumptions.arrange();
    report.assumptions.dedup();
    report
}

pub(super) struct Writer<'a> {
    pub cx: &'a Context,
    pub name: String,
    pub own: Span,
}

impl Writer<'_> {
    /// None for a span that is not in the user's code.
    fn place(&self, span: Span) -> Option<Location> {
        if span.start.line == 0 || self.cx.is_model_file(span.file) {
            return None;
        }
        let text = self.cx.file_text(span.file);
        let line_text = text
            .lines()
            .nth(span.start.line as usize - 1)
            .unwrap_or_default()
            .to_owned();
        Some(Location {
            file: self.cx.file_path(span.file),
            start: span.start,
            end: span.end,
            line_text,
        })
    }

    pub fn location(&self, span: Span) -> Location {
        self.place(span)
            .or_else(|| self.place(self.own))
            .unwrap_or_else(|| Location {
                file: self.cx.file_path(self.own.file),
                start: self.own.start,
                end: self.own.end,
                line_text: String::new(),
            })
    }

    pub fn note(&self, span: Span, message: String) -> Note {
        Note {
            message,
            location: self.place(span),
        }
    }

    pub fn error(&self, span: Span, message: String, help: Option<String>) -> Diagnostic {
        Diagnostic {
            message,
            location: self.location(span),
            label: None,
            notes: Vec::new(),
            help,
        }
    }

    fn bound(&self, key: &Key, metric: &Metric, bound: &Result<Bound, Unbounded>) -> BoundReport {
        let found = match bound {
            Ok(bound) => Ok(Found {
                exact: bound.exact.clone(),
                order: bound.order.clone(),
            }),
            Err(Unbounded { obstacle, calls }) => {
                let mut spans = [obstacle.span]
                    .into_iter()
                    .chain(calls.iter().rev().map(|(span, _)| *span));
                Err(Reason {
                    kind: obstacle.kind,
                    what: obstacle.what.clone(),
                    location: spans.find_map(|span| self.place(span)),
                })
            }
        };
        BoundReport {
            key: key_name(key),
            metric: metric_name(metric).to_owned(),
            found,
            parts: match bound {
                Ok(bound) => self.parts(&bound.causes),
                Err(unbounded) => self
                    .trail(unbounded)
                    .into_iter()
                    .enumerate()
                    .map(|(depth, note)| Part {
                        depth,
                        note,
                        cost: None,
                    })
                    .listed(),
            },
        }
    }

    fn attribute(
        &self,
        report: &mut FunctionReport,
        index: usize,
        attribute: &Attribute,
        answers: Vec<Answer>,
    ) {
        for (claim, answer) in attribute.claims.iter().zip(answers) {
            let (key, budget, span) = match claim {
                Claim::AtMost(key, budget) => (key_name(key), &budget.text, budget.span),
                Claim::AtLeast(key, budget) => (
                    format!("at_least.{}", key_name(key)),
                    &budget.text,
                    budget.span,
                ),
                Claim::Ensures(relation) => ("ensures".to_owned(), &relation.text, relation.span),
            };
            let (verdict, mut error) = match answer.judgement {
                Err(misuse) => (
                    Verdict::Unknown,
                    Some(self.error(misuse.span, misuse.message, misuse.help)),
                ),
                Ok(judgement) => {
                    if let (Claim::AtMost(key, _), Some(inferred)) = (claim, &judgement.inferred) {
                        let bound = self.bound(key, &attribute.metric, inferred);
                        if report
                            .bounds
                            .iter()
                            .all(|other| (&other.key, &other.metric) != (&bound.key, &bound.metric))
                        {
                            report.bounds.push(bound);
                        }
                    }
                    let mut error = self.failure(claim, span, &judgement);
                    if let (Some(error), Some(message)) = (
                        &mut error,
                        evidence(claim, judgement.verdict, answer.counterexample),
                    ) {
                        error.notes.push(Note {
                            message,
                            location: None,
                        });
                    }
                    report.assumptions.push_all(judgement.assumptions);
                    (judgement.verdict, error)
                }
            };
            if let (Some(error), Some(culprit)) = (&mut error, answer.culprit) {
                let culprit = self.cx.function(culprit);
                error.notes.insert(
                    0,
                    self.note(
                        culprit.span,
                        format!(
                            "the contract binds every impl, and this is `{}`",
                            culprit.path
                        ),
                    ),
                );
            }
            let metric = metric_name(&attribute.metric).to_owned();
            report.budgets.push(BudgetReport {
                attribute: index,
                key,
                metric,
                budget: budget.clone(),
                sizes: attribute
                    .sizes
                    .iter()
                    .map(|(name, meaning)| (name.clone(), meaning.value.clone()))
                    .listed(),
                verdict,
                error,
            });
        }
    }

    fn failure(&self, claim: &Claim, span: Span, judgement: &Judgement) -> Option<Diagnostic> {
        if matches!(judgement.verdict, Verdict::Proved | Verdict::Trusted) {
            return None;
        }
        let name = &self.name;
        let promise = match claim {
            Claim::AtMost(key, _) => format!("the {} budget", noun(key)),
            Claim::AtLeast(key, _) => format!("the lower bound on the {}", noun(key)),
            Claim::Ensures(_) => "the `ensures`".to_owned(),
        };
        let mut error = self.error(span, format!("cannot prove {promise} of `{name}`"), None);
        match (claim, &judgement.inferred) {
            (_, Some(Err(unbounded))) => {
                error.label = Some(
                    if let Claim::AtMost(..) = claim {
                        "no bound was found"
                    } else {
                        "the analysis stopped"
                    }
                    .to_owned(),
                );
                error.notes = self.trail(unbounded);
                error.help = Some(way_out(unbounded.obstacle.kind).to_owned());
            }
            (Claim::AtMost(key, budget), Some(Ok(bound))) => {
                let text = if let Budget::Order(_) = budget.value {
                    &bound.order_as_budget
                } else {
                    &bound.exact_as_budget
                };
                if judgement.verdict == Verdict::Exceeded {
                    error.message = format!("`{name}` exceeds its {} budget", noun(key));
                }
                error.label = Some(format!(
                    "the inferred bound is {text}{}",
                    legend(&bound.names)
                ));
                error.notes = self.causes(&bound.causes);
                error.help = Some(match key {
                    Key::Uses(resource) => {
                        format!("if that is intended, write `uses({resource} = \"{text}\")`")
                    }
                    _ => format!(
                        "if that is intended, write `{} = \"{text}\"`",
                        key_name(key)
                    ),
                });
            }
            _ => {
                error.label = Some("it does not follow from what was inferred".to_owned());
                error.help = Some("if it is true, add `trusted` to take it on trust".to_owned());
            }
        }
        Some(error)
    }

    /// The calls that lead to an obstacle, and then the obstacle.
    pub fn trail(&self, Unbounded { obstacle, calls }: &Unbounded) -> Vec<Note> {
        const MAX_SHOWN: usize = 12;
        let skipped = calls.len().saturating_sub(MAX_SHOWN);
        let shown = calls.iter().enumerate().filter_map(|(at, (span, callee))| {
            let lead = match at.checked_sub(MAX_SHOWN / 2) {
                Some(past) if past < skipped => return None,
                Some(past) if past == skipped && skipped > 0 => {
                    format!("{skipped} calls further on, ")
                }
                _ => String::new(),
            };
            Some(self.note(*span, format!("{lead}it calls {}", callee_name(callee))))
        });
        shown
            .chain([self.note(obstacle.span, obstacle.what.clone())])
            .listed()
    }
}

/// Whether an exact budget that failed is known to be false.
fn evidence(claim: &Claim, verdict: Verdict, found: Option<Counterexample>) -> Option<String> {
    let is_exact =
        matches!(claim, Claim::AtMost(_, budget) if matches!(budget.value, Budget::Exact(_)));
    let Some(Counterexample {
        arguments,
        cost,
        allowed,
    }) = found
    else {
        return (is_exact && verdict == Verdict::Exceeded).then(|| {
            "no input was found that breaks the budget; it may be true, but was not proved"
                .to_owned()
        });
    };
    let subject = if arguments.is_empty() {
        "a call".to_owned()
    } else {
        format!("`{arguments}`")
    };
    let [cost, allowed] = [cost, allowed].map(|value| (value * 1e6).round() / 1e6 + 0.0);
    Some(format!(
        "{subject} costs {cost}; the budget allows {allowed}"
    ))
}

pub(super) fn callee_name(name: &str) -> String {
    if name == "closure" {
        "a closure".to_owned()
    } else {
        format!("`{name}`")
    }
}

/// `, where n = len(xs)`.
fn legend(names: &[(String, String)]) -> String {
    let entries: Vec<String> = names
        .iter()
        .filter(|(name, term)| name != term)
        .map(|(name, term)| format!("{name} = {term}"))
        .listed();
    if entries.is_empty() {
        String::new()
    } else {
        format!(", where {}", entries.join(" and "))
    }
}
