//! Answers in numbers, for a root whose arguments have their sizes in known intervals.

use super::analysis::{Analysis, Question, STEPS_TO_COMPARE, names_alone};
use super::attempts::{Attempts, Patience, is_final};
use super::search::Goal;
use super::{Judge, Misuse, Unbounded, stopped};
use crate::bound::Formula;
use crate::charge::Tariff;
use crate::ir::{Contract, Origin, Program};
use crate::lean::{Listed, PushAll};
use crate::math::limit::within;
use crate::math::{Interval, Lin, Q, Region, Syms};
use crate::recurrences::Effort;
use crate::sizes::{Detail, Names, Plan, TermError};
use crate::span::{ObstacleKind, Span};
use crate::spec::{
    Attribute, Budget, Comparison, Expr, Measure, Operator, Over, Relation, Term, Written,
};

/// An end that is this far out comes from the width of a type, and is dropped.
const FAR: i128 = (1 << 31) - 1;
/// A cost above this is no bound.
const MAX_COST: i128 = 1 << 48;

/// Whether the engine knows only a number at or above the term.
pub fn is_ceiling(term: &Term) -> bool {
    term.over == Some(Over::Max) || term.measure == Measure::Height
}

fn linear(names: &Names, term: &Term) -> Option<Lin> {
    match names.formula(&Expr::Term(term.clone())) {
        Ok(Formula::Linear(value)) => Some(value),
        _ => None,
    }
}

fn is_linear(analysis: &Analysis) -> bool {
    let mut cases = analysis.cases.iter();
    cases.all(|case| case.region.facts_about(&case.cost, |_| false).is_empty())
}

/// The limits on the arguments are proved, and so are not among them.
fn assumptions(analysis: &Analysis) -> Vec<String> {
    let unlimited = Judge {
        contract: None,
        ..analysis.judge
    };
    unlimited.assumptions(analysis)
}

fn number(value: Q) -> Expr {
    let part = |whole| Expr::Number(whole, 1);
    Expr::binary(
        Operator::Div,
        part(value.numerator()),
        part(value.denominator()),
    )
}

fn with_judge<T>(
    program: &Program,
    contract: Option<&Contract>,
    work: impl FnOnce(Judge) -> T,
) -> T {
    work(Judge {
        program,
        plan: &Plan::new(program),
        contract,
    })
}

/// The size terms of the root's arguments that are worth following.
pub fn size_terms(program: &Program) -> Vec<Term> {
    let list = |names: &Names| {
        let mut terms = Vec::new();
        let listed = names.listing().into_iter().map(|(term, _)| term);
        for term in listed.filter(|term| term.over != Some(Over::Min)) {
            let capacity = Term {
                measure: Measure::Capacity,
                ..term.clone()
            };
            let has_capacity = term.measure == Measure::Len && linear(names, &capacity).is_some();
            let is_sum_of_values = term.over == Some(Over::Sum) && term.measure == Measure::Bare;
            terms.push_all((!is_sum_of_values).then_some(term));
            terms.push_all(has_capacity.then_some(capacity));
        }
        terms
    };
    with_judge(program, None, |judge| {
        names_alone(judge, Detail::ALL, false, list)
    })
}

/// The value of a budget that names no size.
pub fn constant(
    program: &Program,
    contract: &Contract,
    budget: &Expr,
    span: Span,
) -> Result<Q, Misuse> {
    let read = |names: &Names| within(STEPS_TO_COMPARE, || names.formula(budget));
    let formula = with_judge(program, Some(contract), |judge| {
        names_alone(judge, Detail::default(), false, read)
    });
    match formula.map(|formula| formula.map(|formula| formula.as_constant())) {
        Ok(Ok(Some(value))) => Ok(value),
        Ok(Err(TermError::Untracked(message))) => Err(Misuse {
            span,
            message,
            help: None,
        }),
        _ => Err(Misuse {
            span,
            message: format!("`{budget}` is not a constant"),
            help: Some("use numbers, integer `const`s and `size_of(T)`".to_owned()),
        }),
    }
}

/// How one size of the root's result depends on those of its arguments.
pub struct Transfer {
    cases: Vec<Region>,
    /// The value of each of the given terms, where it is tracked.
    inputs: Vec<Option<Lin>>,
    output: Lin,
    is_ceiling: bool,
    pub assumptions: Vec<String>,
}

impl Transfer {
    /// `output` is a term about `result`. The transfer holds only of arguments within the root's limits.
    pub fn new(root: &Limited, output: &Term, inputs: &[Term]) -> Result<Transfer, Unbounded> {
        let detail = Detail {
            sums: true,
            maxima: is_ceiling(output),
            values: output.over.is_some() && output.measure == Measure::Bare,
            heights: output.measure == Measure::Height,
            counts: matches!(output.measure, Measure::Count(_)),
            ..Detail::default()
        };
        let wanted = [Comparison {
            left: Expr::Term(output.clone()),
            relation: Relation::Le,
            right: Expr::Number(0, 1),
        }];
        let program = root.program;
        with_judge(program, Some(&root.contract), |judge| {
            let run = |effort| {
                let indices = effort == Effort::Thorough;
                Analysis::run(
                    judge,
                    &Tariff::default(),
                    (Detail { indices, ..detail }, effort),
                    Question::Return(&wanted),
                    &mut Default::default(),
                )
            };
            let analysis = run(Effort::Thorough)
                .or_else(|_| run(Effort::Quick))?
                .ok_or_else(|| judge.too_large())?;
            let names = analysis.names(true);
            let value = linear(&names, output).ok_or_else(|| {
                let what = format!("`{output}` is not a size that the checker measures");
                stopped(
                    ObstacleKind::Unsupported,
                    what,
                    program.function(program.root).span,
                )
            })?;
            Ok(Transfer {
                cases: analysis
                    .cases
                    .iter()
                    .map(|case| case.region.clone())
                    .listed(),
                inputs: inputs.iter().map(|term| linear(&names, term)).listed(),
                output: value,
                is_ceiling: is_ceiling(output),
                assumptions: assumptions(&analysis),
            })
        })
    }

    /// The range of the output in each case that can arise.
    pub fn apply(&self, inputs: &[Interval]) -> Vec<Interval> {
        let known = self.inputs.iter().zip(inputs);
        let known: Vec<_> = known
            .filter_map(|(value, range)| Some(range.constraints(value.as_ref()?)))
            .flatten()
            .listed();
        let range = |case: &Region| {
            let found = within(STEPS_TO_COMPARE, || {
                case.with(known.clone()).range(&self.output)
            });
            let Interval { low, high } = found.unwrap_or(Some(Interval::default()))?;
            let is_near = |end: &Q| end.abs() < Q::int(FAR);
            Some(Interval {
                low: low.filter(is_near).filter(|_| !self.is_ceiling),
                // The maximum of no elements is zero, whatever their ceiling.
                high: high.filter(is_near).map(|high| {
                    if self.is_ceiling {
                        high.max(Q::ZERO)
                    } else {
                        high
                    }
                }),
            })
        };
        self.cases.iter().filter_map(range).listed()
    }

    /// Whether the output may depend on the input with this index.
    pub fn reads(&self, input: usize) -> bool {
        let is_linked = |case: &Region| {
            let mut syms: Syms = self.output.syms().collect();
            case.linear.linked(&mut syms);
            self.inputs[input]
                .iter()
                .flat_map(Lin::syms)
                .any(|sym| syms.contains(&sym))
        };
        self.cases.iter().any(is_linked)
    }
}

/// A root, and what is known of its arguments.
pub struct Limited<'a> {
    program: &'a Program,
    contract: Contract,
    sizes: &'a [(Term, Interval)],
}

impl<'a> Limited<'a> {
    pub fn new(program: &'a Program, sizes: &'a [(Term, Interval)]) -> Limited<'a> {
        let mut value = Vec::new();
        for (term, range) in sizes {
            for (end, relation) in [(range.low, Relation::Ge), (range.high, Relation::Le)] {
                value.push_all(end.map(|end| Comparison {
                    left: Expr::Term(term.clone()),
                    relation,
                    right: number(end),
                }));
            }
        }
        let requires = Some(Written {
            value,
            text: String::new(),
            span: Span::default(),
        });
        let attribute = Attribute {
            requires,
            ..Attribute::default()
        };
        let contract = Contract {
            proved_under: None,
            attribute,
            consts: Vec::new(),
            resources: Vec::new(),
        };
        Limited {
            program,
            contract,
            sizes,
        }
    }

    /// The highest that the cost gets, and what that assumes. The analyses stop at the first that is
    /// linear, unless `is_exhaustive`.
    pub fn peak(
        &self,
        tariff: &Tariff,
        is_exhaustive: bool,
    ) -> Result<(Q, Vec<String>), Unbounded> {
        with_judge(self.program, Some(&self.contract), |judge| {
            let (mut attempts, mut failure) =
                (Attempts::new(judge, tariff, &[], Patience::FULL), None);
            // The first analysis does not count the variants of a recursive type, and can be far out.
            let has_nodes = self
                .program
                .functions
                .iter()
                .any(|each| each.origin == Origin::RecursiveGlue);
            let (mut found, is_exhaustive) = (
                Vec::new(),
                is_exhaustive || has_nodes && tariff.bytes.is_some(),
            );
            while let Some(attempt) = attempts.run(tariff, Question::Peak) {
                match attempt.and_then(|analysis| Ok((self.most(&analysis)?, analysis))) {
                    Ok((most, analysis)) => {
                        found.push((most, assumptions(&analysis)));
                        if most.is_zero() || !is_exhaustive && is_linear(&analysis) {
                            break;
                        }
                    }
                    Err(unbounded) if is_final(&unbounded) && found.is_empty() => {
                        return Err(unbounded);
                    }
                    Err(unbounded) => failure = failure.or(Some(unbounded)),
                }
            }
            let why = || {
                failure.map_or_else(
                    || judge.too_large(),
                    |why| judge.pinpoint(tariff, why, None),
                )
            };
            found.into_iter().min().ok_or_else(why)
        })
    }

    fn most(&self, analysis: &Analysis) -> Result<Q, Unbounded> {
        if let Some(reason) = &analysis.order_only {
            return Err((**reason).clone());
        }
        let by_cases = || {
            let ranges = analysis
                .cases
                .iter()
                .filter_map(|case| case.region.range(&case.cost));
            ranges.fold(Interval::point(Q::ZERO), Interval::join).high
        };
        // Interval arithmetic overstates a polynomial, which is mostly greatest where its sizes are.
        let at_the_corner = || {
            let (polys, wording) = analysis.polynomials()?;
            let high = |term: &Term| {
                Some(
                    self.sizes
                        .iter()
                        .find(|(known, _)| known == term)?
                        .1
                        .high?
                        .to_f64(),
                )
            };
            let guess = wording
                .exact(&polys, true)
                .value(&high)
                .filter(|guess| *guess < MAX_COST as f64)?;
            Some(Q::int(guess.max(0.0).ceil() as i128))
                .filter(|guess| analysis.proves(&Budget::Exact(number(*guess))))
        };
        let found = [
            within(STEPS_TO_COMPARE, by_cases),
            within(STEPS_TO_COMPARE, || {
                (!is_linear(analysis)).then(at_the_corner)?
            }),
        ];
        let least = found.into_iter().flatten().flatten().min();
        least
            .filter(|most| *most < Q::int(MAX_COST))
            .ok_or_else(|| {
                let what = "the cost depends on a value that the ranges of the wires do not bound"
                    .to_owned();
                stopped(
                    ObstacleKind::UnboundedAmount,
                    what,
                    self.program.function(self.program.root).span,
                )
            })
    }

    /// Whether each run that returns has given back all that it took.
    pub fn gives_back(&self, tariff: &Tariff) -> bool {
        with_judge(self.program, Some(&self.contract), |judge| {
            let mut attempts = Attempts::new(judge, tariff, &[], Patience::FULL);
            let nothing = Budget::Exact(Expr::Number(0, 1));
            std::iter::from_fn(|| attempts.run(tariff, Question::Return(&[])))
                .any(|attempt| attempt.is_ok_and(|analysis| analysis.proves(&nothing)))
        })
    }

    pub fn keeps_preconditions(&self) -> Result<(), Unbounded> {
        with_judge(self.program, Some(&self.contract), |judge| {
            judge.check_preconditions()
        })
    }
}

/// Why the checks of an invariant are not known to pass.
pub enum Breach {
    Misuse(Misuse),
    Stopped(Unbounded),
    At(Span),
}

/// Proves each `requires` in the program, and gives the assumptions. `check` has the invariant as its own.
pub fn breach(
    program: &Program,
    check: Option<crate::ir::FunctionId>,
) -> Result<Vec<String>, Breach> {
    if let Some(root) = check {
        let alone = Program {
            root,
            ..program.clone()
        };
        let contract = &alone.function(root).contracts[0];
        let claim = crate::spec::Claim::Ensures(
            contract
                .attribute
                .requires
                .clone()
                .expect("a check has one"),
        );
        let untracked = with_judge(&alone, Some(contract), |judge| {
            judge.check_names(contract, &claim)
        });
        untracked
            .map_err(Breach::Misuse)?
            .map_or(Ok(()), |why| Err(Breach::Stopped(why)))?;
    }
    with_judge(program, None, |judge| {
        let free = judge
            .search(&Tariff::default(), Goal::Lemma)
            .map_err(Breach::Stopped)?;
        judge
            .check_preconditions()
            .map_err(|why| Breach::At(why.obstacle.span))?;
        Ok(free.analysis.assumptions.into_iter().listed())
    })
}
