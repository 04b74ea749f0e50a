//! Judges the claims on a program's root, and infers its bounds.
//!
//! A [`Program`] goes in; data comes out, to be worded elsewhere. This is the only stage that sees
//! both the claims and the engines. It tries ever more detailed analyses until one proves the claim.

mod analysis;
mod attempts;
mod callees;
mod causes;
mod heap;
mod inferred;
mod misuse;
mod outcome;
mod pinpoint;
pub mod ranges;
mod relations;
mod search;
mod shares;

pub use crate::recurrences::Solved;
pub use attempts::is_final;
pub use callees::{Alone, doubt, is_bulky};
pub use causes::TYPICAL_SIZE;
pub use outcome::*;
pub use relations::size_relations;
pub use shares::{Share, default_size, shares};

use crate::bound::Growth;
use crate::charge::Tariff;
use crate::ir::{Body, Contract, Program};
use crate::lean::{Listed, PushAll};
use crate::sizes::{Detail, Plan, TermError};
use crate::span::{Obstacle, ObstacleKind, Span};
use crate::spec::{Budget, Claim, Comparison, Expr, Key, Metric, Written};
use analysis::{Analysis, Question};
use attempts::{Attempts, Patience};
use search::Goal;

/// One answer for each claim of the contract, which is on the program's root.
pub fn judge(program: &Program, contract: &Contract) -> Vec<Result<Judgement, Misuse>> {
    let judge = Judge {
        program,
        plan: &Plan::new(program),
        contract: Some(contract),
    };
    contract
        .attribute
        .claims
        .iter()
        .map(|claim| judge.claim(contract, claim))
        .listed()
}

/// The best bound found for the root, on any arguments.
///
/// A `doubt` is why one of its callees has no bound. The root may still have one, if it passes on only
/// some arguments, but few steps are spent to find out. If they are not enough, that is its reason too.
pub fn infer(
    program: &Program,
    key: &Key,
    metric: &Metric,
    doubt: Option<&Unbounded>,
) -> Inference {
    let judge = Judge {
        program,
        plan: &Plan::new(program),
        contract: None,
    };
    let find = || {
        let span = program.function(program.root).span;
        let goal = doubt.map_or(Goal::Bound, Goal::Despite);
        let (bound, _, assumptions) = judge.cost(key, metric, goal, span)?;
        // The bound must be proved when pasted back, and a budget is not where a call may break a `requires`.
        judge.check_preconditions()?;
        Ok((bound, assumptions))
    };
    match find() {
        Ok((bound, assumptions)) => Inference {
            bound: Ok(bound),
            assumptions,
        },
        Err(unbounded) => Inference {
            bound: Err(unbounded),
            assumptions: Vec::new(),
        },
    }
}

#[derive(Clone, Copy)]
struct Judge<'a> {
    program: &'a Program,
    plan: &'a Plan,
    contract: Option<&'a Contract>,
}

/// The outcome of the attempts at one cost.
struct Found<'a> {
    analysis: Analysis<'a>,
    bound: Bound,
    tariff: Tariff,
    is_proved: bool,
}

fn stopped(kind: ObstacleKind, what: String, span: Span) -> Unbounded {
    Unbounded {
        obstacle: Obstacle { kind, what, span },
        calls: Vec::new(),
    }
}

fn unknown(unbounded: Unbounded) -> Judgement {
    Judgement {
        verdict: Verdict::Unknown,
        inferred: Some(Err(unbounded)),
        assumptions: Vec::new(),
    }
}

impl<'a> Judge<'a> {
    fn claim(&self, contract: &Contract, claim: &Claim) -> Result<Judgement, Misuse> {
        let (attribute, root) = (
            &contract.attribute,
            self.program.function(self.program.root),
        );
        if let (Body::Unknown(obstacle), false) = (&root.body, attribute.trusted) {
            return Ok(unknown(Unbounded {
                obstacle: obstacle.clone(),
                calls: Vec::new(),
            }));
        }
        let untracked = if matches!(root.body, Body::Unknown(_)) {
            None
        } else {
            self.check_names(contract, claim)?
        };
        if attribute.trusted {
            return Ok(Judgement {
                verdict: Verdict::Trusted,
                inferred: None,
                assumptions: vec![format!("`{}` is trusted to keep its budgets", root.name)],
            });
        } else if let Some(unbounded) = untracked {
            return Ok(unknown(unbounded));
        }
        let unsupported = |what: &str, span| {
            Ok(unknown(stopped(
                ObstacleKind::Unsupported,
                format!("{what} is not analysed yet"),
                span,
            )))
        };
        match claim {
            Claim::AtMost(_, budget) if budget.value == Budget::Unlimited => Ok(Judgement {
                verdict: Verdict::Proved,
                inferred: None,
                assumptions: Vec::new(),
            }),
            Claim::AtMost(key, budget) => Ok(self
                .at_most(key, &attribute.metric, budget)
                .unwrap_or_else(unknown)),
            Claim::AtLeast(
                Key::Work,
                Written {
                    value: Budget::Exact(least),
                    span,
                    ..
                },
            ) => Ok(self
                .tariff(&Key::Work, &attribute.metric, *span)
                .and_then(|tariff| self.at_least(&tariff.negated(), least))
                .unwrap_or_else(unknown)),
            Claim::AtLeast(_, budget) => unsupported(
                "a lower bound on anything but `work`, or as an order of growth,",
                budget.span,
            ),
            Claim::Ensures(relations) => Ok(self.ensures(relations).unwrap_or_else(unknown)),
        }
    }

    fn tariff(&self, key: &Key, metric: &Metric, span: Span) -> Result<Tariff, Unbounded> {
        let unsupported = |what: &str| {
            stopped(
                ObstacleKind::Unsupported,
                format!("{what} is not analysed yet"),
                span,
            )
        };
        match key {
            Key::Work | Key::Depth => Tariff::time(key, metric, &self.program.tables)
                .ok_or_else(|| unsupported("a metric with no table")),
            Key::Stack => Ok(Tariff::stack()),
            Key::Allocs | Key::Heap => Ok(Tariff::allocs()),
            Key::Uses(name) => {
                let resources = &self.program.resources;
                let id = match self.contract {
                    Some(contract) => contract
                        .resources
                        .iter()
                        .find(|(known, _)| known == name)
                        .map(|(_, id)| *id),
                    None => resources
                        .iter()
                        .position(|resource| resource.name == *name)
                        .map(|at| crate::ir::ResourceId(at as u32)),
                };
                let id = id.ok_or_else(|| {
                    stopped(
                        ObstacleKind::UnresolvedName,
                        format!("`{name}` is not a resource that `resources!` declares"),
                        span,
                    )
                })?;
                Ok(Tariff::resource(
                    name,
                    id,
                    resources[id.0 as usize].reusable,
                ))
            }
        }
    }

    fn at_most(
        &self,
        key: &Key,
        metric: &Metric,
        budget: &Written<Budget>,
    ) -> Result<Judgement, Unbounded> {
        let (bound, is_proved, assumptions) =
            self.cost(key, metric, Goal::Within(&budget.value), budget.span)?;
        if is_proved {
            self.check_preconditions()?;
        }
        Ok(Judgement {
            verdict: if is_proved {
                Verdict::Proved
            } else {
                Verdict::Exceeded
            },
            assumptions,
            inferred: Some(Ok(bound)),
        })
    }

    fn too_large(&self) -> Unbounded {
        let root = self.program.function(self.program.root);
        stopped(
            ObstacleKind::Limit,
            format!("the analysis of `{}` reached its limit of steps", root.name),
            root.span,
        )
    }

    fn ensures(&self, relations: &Written<Vec<Comparison>>) -> Result<Judgement, Unbounded> {
        let exprs = relations
            .value
            .iter()
            .flat_map(|c| [&c.left, &c.right])
            .listed();
        self.on_return(&Tariff::default(), exprs, &relations.value, |analysis| {
            analysis.ensures(&relations.value)
        })
    }

    fn at_least(&self, negated: &Tariff, least: &Expr) -> Result<Judgement, Unbounded> {
        self.on_return(negated, vec![least], &[], |analysis| {
            analysis.costs_at_least(least)
        })
    }

    /// Judges a claim about the runs that return.
    fn on_return(
        &self,
        tariff: &Tariff,
        exprs: Vec<&Expr>,
        wanted: &[Comparison],
        holds: impl Fn(&Analysis) -> bool,
    ) -> Result<Judgement, Unbounded> {
        let mut attempts = Attempts::new(*self, tariff, &exprs, Patience::FULL);
        while let Some(attempt) = attempts.run(tariff, Question::Return(wanted)) {
            match attempt {
                Ok(analysis) if holds(&analysis) => {
                    self.check_preconditions()?;
                    return Ok(Judgement {
                        verdict: Verdict::Proved,
                        inferred: None,
                        assumptions: self.assumptions(&analysis),
                    });
                }
                Err(unbounded) if is_final(&unbounded) => return Err(unbounded),
                Ok(_) | Err(_) => {}
            }
        }
        Ok(Judgement {
            verdict: Verdict::Exceeded,
            inferred: None,
            assumptions: Vec::new(),
        })
    }

    /// Proves that no call breaks a `requires`, by pricing such calls and showing that nothing is paid.
    fn check_preconditions(&self) -> Result<(), Unbounded> {
        let calls = self.calls_with_requires();
        let tariff = Tariff::violations();
        let requires = self
            .program
            .functions
            .iter()
            .flat_map(|function| &function.contracts)
            .flat_map(|contract| &contract.attribute.requires);
        let exprs = || {
            requires
                .clone()
                .flat_map(|requires| &requires.value)
                .flat_map(|c| [&c.left, &c.right])
        };
        let is_kept = |question: Question| {
            let mut attempts = Attempts::new(*self, &tariff, &exprs().listed(), Patience::FULL);
            std::iter::from_fn(|| attempts.run(&tariff, question))
                .any(|attempt| attempt.is_ok_and(|analysis| analysis.is_free()))
        };
        if calls.is_empty() || is_kept(Question::Peak) {
            return Ok(());
        }
        let broken = calls
            .iter()
            .find(|call| !is_kept(Question::Part(call.focus)))
            .unwrap_or(&calls[0]);
        let what = format!(
            "this call may break `requires = \"{}\"` of `{}`",
            broken.requires, broken.callee
        );
        Err(stopped(
            ObstacleKind::Precondition,
            what,
            broken.focus.statement.span,
        ))
    }

    fn assumptions(&self, analysis: &Analysis) -> Vec<String> {
        let requires = self
            .contract
            .iter()
            .flat_map(|contract| &contract.attribute.requires);
        let mut all: Vec<String> = requires
            .map(|requires| format!("callers keep `requires = \"{}\"`", requires.text))
            .listed();
        all.push_all(self.program.assumed().iter().map(|(invariant, _)| {
            format!(
                "each `{}` keeps its invariant `{}`, which is judged apart",
                invariant.name, invariant.relations.text
            )
        }));
        all.push_all(analysis.assumptions.iter().cloned());
        let sizes = &analysis.judge.program.sizes;
        all.push_all(sizes.iter().filter_map(crate::ir::TypeSize::assumption));
        all
    }
}
