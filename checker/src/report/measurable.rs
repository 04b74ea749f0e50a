//! Says how real runs of a function can be compared with its budgets.

use super::data::FunctionReport;
use super::jobs::guarded;
use super::wording::{key_name, metric_name};
use crate::ir::{Contract, Length, Origin, Program, Type};
use crate::lean::Listed;
use crate::resolve::FnId;
use crate::spec::{Budget, Claim, Comparison, Expr, Key, Measure, Metric, Term, parse_budget};
use crate::types::Context;
use crate::{lower, run, verdict};
use std::path::PathBuf;

/// A function with budgets. Each term in its expressions is one of its `sizes`.
#[derive(Clone, Debug, Default)]
pub struct Measurable {
    /// Each with the Rust expression that reads it on entry.
    pub sizes: Vec<(Term, String)>,
    /// None if one of them cannot be read.
    pub requires: Option<Vec<Comparison>>,
    pub limits: Vec<Limit>,
    /// Where callers supply types or function values, whose cost the budgets leave out: the file and
    /// the first line of each function and closure that they do cover.
    pub covered: Option<Vec<(PathBuf, u32)>>,
}

/// One budget.
#[derive(Clone, Debug)]
pub struct Limit {
    pub key: Key,
    pub metric: Metric,
    /// As it was written.
    pub budget: String,
    /// The inferred bound, as it is reported.
    pub bound: Option<String>,
    /// Those of the two that are exact and whose sizes can be read, each with the word for it.
    pub exact: Vec<(&'static str, Expr)>,
}

pub(super) fn describe(
    cx: &Context,
    id: FnId,
    report: &FunctionReport,
) -> Result<Measurable, &'static str> {
    let function = cx.function(id);
    if !function.has_body {
        return Err("it has no body");
    } else if function.sig.asyncness.is_some() {
        return Err("it is `async`");
    } else if function.sig.constness.is_some() {
        return Err("it is `const`");
    }
    let describe = || {
        let program = &lower::lower(cx, id);
        let contracts = &program.function(program.root).contracts;
        if contracts.iter().any(|known| known.attribute.tail_calls) {
            return Err("it has `tail_calls`");
        }
        let mut reading = Reading {
            cx,
            id,
            program,
            found: Measurable {
                requires: Some(Vec::new()),
                covered: covered(cx, id, program),
                ..Measurable::default()
            },
        };
        contracts.iter().for_each(|each| reading.add(each, report));
        Ok(reading.found)
    };
    guarded(function.span, describe).unwrap_or(Err("the checker failed on it"))
}

fn covered(cx: &Context, id: FnId, program: &Program) -> Option<Vec<(PathBuf, u32)>> {
    let is_open = |ty: &Type| match ty {
        Type::Enum(def) => def.variants.iter().any(|variant| variant.is_external),
        _ => *ty == Type::Handed,
    };
    let is_generic = cx
        .generic_params(id)
        .iter()
        .any(|param| param.const_ty.is_none());
    let own = program
        .functions
        .iter()
        .filter(|each| each.origin == Origin::User);
    let places = own.map(|each| (cx.file_path(each.span.file), each.span.start.line));
    (is_generic || program.types.iter().any(is_open)).then(|| places.listed())
}

struct Reading<'a> {
    cx: &'a Context,
    id: FnId,
    program: &'a Program,
    found: Measurable,
}

impl Reading<'_> {
    fn add(&mut self, contract: &Contract, report: &FunctionReport) {
        let attribute = &contract.attribute;
        for comparison in attribute.requires.iter().flat_map(|all| &all.value) {
            let left = self.resolve(&comparison.left, contract, true);
            match (left, self.resolve(&comparison.right, contract, true)) {
                (Some(left), Some(right)) => {
                    let relation = comparison.relation;
                    let all = self.found.requires.iter_mut();
                    all.for_each(|all| {
                        all.push(Comparison {
                            left: left.clone(),
                            relation,
                            right: right.clone(),
                        })
                    });
                }
                _ => self.found.requires = None,
            }
        }
        for claim in &attribute.claims {
            let Claim::AtMost(key, budget) = claim else {
                continue;
            };
            let name = (key_name(key), metric_name(&attribute.metric));
            let bound = (report.bounds.iter())
                .filter(|bound| (&bound.key, &*bound.metric) == (&name.0, name.1))
                .find_map(|bound| Some(bound.found.as_ref().ok()?.exact.clone()));
            let inferred = bound.as_deref().and_then(|text| parse_budget(text).ok());
            let exact = [("budget", Some(budget.value.clone())), ("bound", inferred)]
                .into_iter()
                .filter_map(|(word, limit)| match limit? {
                    Budget::Exact(expr) => Some((word, self.resolve(&expr, contract, true)?)),
                    // Its sizes are still worth recording.
                    Budget::Order(expr) => self.resolve(&expr, contract, true).and(None),
                    Budget::Unlimited => None,
                })
                .listed();
            self.found.limits.push(Limit {
                key: key.clone(),
                metric: attribute.metric.clone(),
                budget: budget.text.clone(),
                bound,
                exact,
            });
        }
    }

    /// The expression with its names and constants replaced by what they stand for.
    fn resolve(&mut self, expr: &Expr, contract: &Contract, has_aliases: bool) -> Option<Expr> {
        let mut inner = |expr: &Expr| self.resolve(expr, contract, has_aliases).map(Box::new);
        Some(match expr {
            Expr::Number(..) => expr.clone(),
            Expr::Neg(value) => Expr::Neg(inner(value)?),
            Expr::Log2(value) => Expr::Log2(inner(value)?),
            Expr::Binary(operator, left, right) => {
                Expr::Binary(*operator, inner(left)?, inner(right)?)
            }
            Expr::SizeOf(ty) => {
                let code = format!("costcheck_probe::size_of::<{ty}>() as f64");
                self.size(Term::named(&expr.to_string()), code)
            }
            Expr::Term(term) => return self.term(term, contract, has_aliases),
        })
    }

    fn term(&mut self, term: &Term, contract: &Contract, has_aliases: bool) -> Option<Expr> {
        let root = &term.path.root;
        let is_name = term.measure == Measure::Bare && term.path.steps.is_empty();
        let alias = contract
            .attribute
            .sizes
            .iter()
            .find(|(name, _)| name == root);
        if let Some((_, meaning)) = alias.filter(|_| is_name && has_aliases) {
            return self.resolve(&meaning.value, contract, false);
        }
        if !self.cx.param_names(self.id).contains(&Some(root.clone())) {
            match contract.consts.iter().find(|(name, _)| name == root) {
                Some((_, Length::Known(value))) => return Some(Expr::Number(*value, 1)),
                None if is_name && root == "n" => {
                    return self.term(&verdict::default_size(self.program)?, contract, false);
                }
                _ => {}
            }
        }
        let code = run::reader(self.cx, self.id, term)?;
        Some(self.size(term.clone(), code))
    }

    fn size(&mut self, term: Term, code: String) -> Expr {
        if self.found.sizes.iter().all(|(known, _)| *known != term) {
            self.found.sizes.push((term.clone(), code));
        }
        Expr::Term(term)
    }
}
