//! States what an analysis found as a bound in size terms.

use super::analysis::{Analysis, FIRST_SPARE_SYM, STEPS_TO_COMPARE};
use super::{Bound, Unbounded, stopped};
use crate::bound::{Formula, Growth, Side, Wording};
use crate::lean::{Arrange, Listed, Map};
use crate::math::limit::within;
use crate::math::{Atom, Constraint, Fact, Lin, Poly, Q, Region, Sym, Syms};
use crate::recurrences::{State, envelope, readable};
use crate::span::ObstacleKind;
use crate::spec::{Budget, Expr, Term};

/// A budget that was proved, as the bound, for when no other can be written down.
pub fn restated(budget: &Budget) -> Bound {
    let order = budget.expr().map_or_else(
        || budget.to_string(),
        |expr| Budget::Order(expr.clone()).to_string(),
    );
    Bound {
        exact: budget.to_string(),
        exact_as_budget: budget.to_string(),
        order_as_budget: order.clone(),
        order,
        growth: Growth::default(),
        names: Vec::new(),
        causes: Vec::new(),
    }
}

fn mentions(expr: &Expr, wanted: &Term) -> bool {
    matches!(expr, Expr::Term(term) if term == wanted)
        || expr
            .children()
            .into_iter()
            .any(|child| mentions(child, wanted))
}

/// A polynomial in how far each signed size is above and below zero. `n*m` does not bound two nested
/// loops where `m` is negative, but `max(n, 0)*max(m, 0)` does.
fn by_signs(cases: &[(Region, Lin)], wording: &mut Wording) -> Option<Poly> {
    const MAX_SIGNED: usize = 3;
    let is_signed = |sym: &Sym| {
        !cases.iter().all(|case| {
            case.0
                .linear
                .entails(&Constraint::nonnegative((*sym).into()))
        })
    };
    let (signed, mut params): (Vec<Sym>, Vec<Sym>) =
        wording.terms.keys().copied().partition(is_signed);
    if signed.is_empty() || signed.len() > MAX_SIGNED {
        return None;
    }
    let (mut cases, mut extended) = (cases.to_vec(), wording.clone());
    for sym in signed {
        let [above, below] = [Side::Above, Side::Below].map(|side| {
            let part = Sym::new(FIRST_SPARE_SYM + extended.terms.len(), true);
            extended.terms.insert(part, wording.terms[&sym].clone());
            extended.sides.insert(part, side);
            params.push(part);
            Lin::from(part)
        });
        let value = &above - &below;
        let signs = [
            [
                Constraint::nonnegative(above.clone()),
                Constraint::zero(below.clone()),
            ],
            [
                Constraint::zero(above),
                Constraint::below(&Lin::default(), &below),
            ],
        ];
        let replace = |other: Sym| (other == sym).then(|| value.clone());
        let split = |(region, cost): &(Region, Lin)| {
            signs.clone().map(|sign| {
                (
                    region.substitute(replace).with(sign),
                    cost.substitute(replace),
                )
            })
        };
        cases = cases
            .iter()
            .flat_map(split)
            .filter(|case| !case.0.linear.is_empty())
            .listed();
    }
    envelope(&cases, &params).inspect(|_| *wording = extended)
}

impl Analysis<'_> {
    /// Polynomials in size terms whose maximum bounds the cost.
    pub fn polynomials(&self) -> Option<(Vec<Poly>, Wording)> {
        let used: Syms = self
            .cases
            .iter()
            .flat_map(|case| {
                let mut syms: Syms = case
                    .cost
                    .syms()
                    .chain(case.region.facts.iter().flat_map(|fact| fact.syms()))
                    .collect();
                case.region.linear.linked(&mut syms);
                syms
            })
            .collect();
        let (mut wording, mut definitions) = (Wording::default(), Vec::new());
        for (term, value) in self
            .names(false)
            .listing()
            .into_iter()
            .filter(|(_, value)| value.syms().any(|sym| used.contains(&sym)))
        {
            let sym = Sym::new(FIRST_SPARE_SYM + definitions.len(), value.is_integral());
            definitions.push(Constraint::equal(&sym.into(), &value));
            wording.terms.insert(sym, term);
        }
        let params: Vec<Sym> = wording.terms.keys().copied().listed();
        let in_terms = |case: &State| {
            // Where a norm is a term, the term takes its place, so that nothing else is mistaken for needed.
            let mut solved = Map::new();
            for definition in &definitions {
                let lin = definition.lin().substitute(|sym| solved.get(&sym).cloned());
                if let Some(norm) = lin.syms().find(|sym| !params.contains(sym)) {
                    let value = lin.solve_for(norm);
                    solved
                        .values_mut()
                        .for_each(|earlier: &mut Lin| earlier.replace(norm, &value));
                    solved.insert(norm, value);
                }
            }
            (
                case.region
                    .with(definitions.clone())
                    .substitute(|sym| solved.get(&sym).cloned()),
                case.cost.substitute(|sym| solved.get(&sym).cloned()),
            )
        };
        let cases: Vec<(Region, Lin)> = self.cases.iter().map(in_terms).listed();
        let whole = if cases.is_empty() {
            Some(Poly::default())
        } else {
            envelope(&cases, &params)
        };
        let mut polys = match whole.or_else(|| by_signs(&cases, &mut wording)) {
            Some(poly) => vec![poly],
            None => cases
                .chunks(1)
                .map(|case| envelope(case, &params))
                .collect::<Option<_>>()?,
        };
        let is_natural = |atom: &Atom| {
            let is_signed = |sym: &Sym| {
                let sign = Constraint::nonnegative((*sym).into());
                !wording.sides.contains_key(sym)
                    && !cases.iter().all(|case| case.0.linear.entails(&sign))
            };
            !matches!(atom, Atom::Sym(sym) if is_signed(sym))
        };
        for poly in &mut polys {
            for (monomial, q) in poly.clone().terms() {
                if readable(q) != q && monomial.iter().all(is_natural) {
                    poly.add_multiple(readable(q) - q, &Poly::term(monomial.clone(), Q::ONE));
                }
            }
        }
        polys.arrange();
        polys.dedup();
        let all = polys.clone();
        let is_above = |other: &Poly, poly: &Poly| {
            (other - poly)
                .as_linear()
                .and_then(|gap| gap.as_constant())
                .is_some_and(|gap| gap.is_positive())
        };
        polys.retain(|poly| !all.iter().any(|other| is_above(other, poly)));
        Some((polys, wording))
    }

    /// The same wording in the names that the budget uses, and what each of those stands for.
    pub fn in_names_of(
        &self,
        wording: &Wording,
        budget: Option<&Budget>,
    ) -> (Wording, Vec<(Term, Term)>) {
        let names = self.names(false);
        let sizes = self
            .judge
            .contract
            .iter()
            .flat_map(|contract| &contract.attribute.sizes)
            .map(|(name, _)| Term::named(name));
        let default = Some(Term::named("n")).filter(|n| {
            budget
                .and_then(Budget::expr)
                .is_some_and(|expr| mentions(expr, n))
        });
        let (mut renamed, mut meanings) = (wording.clone(), Vec::new());
        for alias in sizes.chain(default) {
            let value = names.formula(&Expr::Term(alias.clone())).ok();
            for (sym, term) in wording.terms.iter().filter(|(_, term)| *term != alias) {
                if value.is_some()
                    && renamed.terms[sym] == *term
                    && names.formula(&Expr::Term(term.clone())).ok() == value
                {
                    renamed.terms.insert(*sym, alias.clone());
                    meanings.push((alias.clone(), term.clone()));
                    meanings.dedup();
                }
            }
        }
        (renamed, meanings)
    }

    /// One case for each of the polynomials that bound the cost. They are much simpler than the cases
    /// that they were found from, so a budget may be proved of them alone.
    fn cases_of(&self, polys: &[Poly], wording: &Wording) -> Option<Vec<State>> {
        let names = self.names(false);
        let value = |(sym, term): &(Sym, Term)| match names.formula(&Expr::Term(term.clone())) {
            Ok(Formula::Linear(value)) if wording.sides.is_empty() => Some((*sym, value)),
            _ => None,
        };
        let values: Map<Sym, Lin> = wording.terms.iter().map(value).collect::<Option<_>>()?;
        let case = |poly: &Poly| {
            let mut case = State::default();
            (case.cost, case.region) = (
                Sym::new(FIRST_SPARE_SYM - 1, false).into(),
                self.arguments.clone().into(),
            );
            let bound = poly.substitute(|sym| values.get(&sym).cloned());
            case.region.add_fact(Fact {
                subject: case.cost.clone(),
                bound,
            });
            case
        };
        Some(polys.iter().map(case).listed())
    }

    /// The bound, and whether it is itself within the budget.
    pub fn bound(&self, budget: Option<&Budget>) -> Result<(Bound, bool), Unbounded> {
        let root = self.judge.program.function(self.judge.program.root);
        let unbounded = || {
            stopped(
                ObstacleKind::UnboundedAmount,
                format!(
                    "the cost of `{}` depends on a value that no size of its arguments bounds",
                    root.name
                ),
                root.span,
            )
        };
        let (polys, wording) = within(STEPS_TO_COMPARE, || self.polynomials())
            .map_err(|_| self.judge.too_large())?
            .ok_or_else(unbounded)?;
        let (renamed, meanings) = self.in_names_of(&wording, budget);
        // Only one linear bound is sure to be proved again from the cases that it was found from.
        let is_linear = polys.len() <= 1
            && wording.sides.is_empty()
            && polys.iter().all(|poly| poly.as_linear().is_some());
        let simpler = (!is_linear)
            .then(|| self.cases_of(&polys, &wording))
            .flatten();
        let covers = |budget: &Budget| {
            simpler
                .as_ref()
                .is_some_and(|cases| self.are_within(cases, budget))
        };
        let holds = |budget: &Budget| covers(budget) || self.is_within(budget);
        let is_plain = is_linear || holds(&Budget::Exact(wording.exact(&polys, true)));
        let exact = |wording: &Wording| Budget::Exact(wording.exact(&polys, is_plain));
        // An order reads each size as at least 2, so it cannot say what a negative one costs.
        let is_natural = |sym: Sym| matches!(self.names(false).formula(&Expr::Term(wording.terms[&sym].clone())), Ok(Formula::Linear(lin)) if self.arguments.entails(&Constraint::nonnegative(lin.clone())));
        // Nor is it sure to be proved of a logarithm or a power of a difference, of which it keeps only a part.
        let subtracts = |lin: &Lin| lin.terms().iter().any(|term| term.1.is_negative());
        let has_difference = polys.iter().flat_map(Poly::atoms).any(|atom| match atom {
            Atom::Bits(argument) => subtracts(argument),
            Atom::Power(power) => subtracts(&power.1),
            Atom::Sym(_) => false,
        });
        let has_order = (!has_difference && polys.iter().flat_map(Poly::syms).all(is_natural))
            || holds(&Budget::Order(wording.order(&polys)));
        if let (Some(reason), false) = (&self.order_only, has_order) {
            return Err((**reason).clone());
        }
        // A bound with many logarithms can be more than the prover manages, and then only its order is given.
        let is_exact = is_plain || holds(&exact(&wording));
        if !is_exact && !holds(&Budget::Order(wording.order(&polys))) {
            return Err(self.judge.too_large());
        }
        let order = |wording: &Wording| {
            if has_order || !is_exact {
                Budget::Order(wording.order(&polys))
            } else {
                exact(wording)
            }
        };
        let shown = |wording: &Wording| {
            if self.order_only.is_some() || !is_exact {
                order(wording)
            } else {
                exact(wording)
            }
        };
        let in_budget = shown(&renamed);
        let is_shown =
            |(alias, _): &(Term, Term)| in_budget.expr().is_some_and(|expr| mentions(expr, alias));
        let bound = Bound {
            exact: shown(&wording).to_string(),
            order: order(&wording).to_string(),
            growth: polys
                .iter()
                .map(|poly| wording.growth(poly))
                .max()
                .unwrap_or_default(),
            exact_as_budget: in_budget.to_string(),
            order_as_budget: order(&renamed).to_string(),
            names: meanings
                .into_iter()
                .filter(is_shown)
                .map(|(alias, term)| (alias.to_string(), term.to_string()))
                .listed(),
            causes: Vec::new(),
        };
        Ok((
            bound,
            budget.is_some_and(|budget| {
                (self.order_only.is_none() || !matches!(budget, Budget::Exact(_))) && covers(budget)
            }),
        ))
    }
}
