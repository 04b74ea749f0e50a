//! Closes a recurrence with a potential function.
//!
//! The function is a polynomial with unknown coefficients, over the parameters and some logarithms
//! or exponentials of them. Each equation asks that it covers the equation's value and leaves
//! enough for the calls. One linear program finds the coefficients and the proof together. Shapes
//! are tried in order of growth, so the first that fits is the best; where the sum has an exact
//! polynomial form, that is what comes out.

use super::atoms;
use super::equation::Equation;
use super::template::{Shape, Vocabulary};
use crate::lean::{Listed, PushAll};
use crate::math::limit::within;
use crate::math::{Atom, Lin, Poly, Polyhedron, Q, Sym, Syms};

/// What one shape may cost before it is given up.
const STEPS_PER_SHAPE: u64 = 15_000_000;
pub const MAX_ALTERNATIVES: usize = 4;

#[derive(Clone, Debug)]
pub struct Recurrence {
    /// The parameters of each function.
    pub params: Vec<Vec<Sym>>,
    /// Where each should be small.
    pub starts: Vec<Polyhedron>,
    /// The parameters that are taken to be much larger than the rest.
    pub unpaid: Syms,
    pub max_degree: usize,
    /// The functions are expected to be below zero.
    pub is_negative: bool,
    pub equations: Vec<Equation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// A linear bound is known, so only a logarithmic one is of use.
    BelowLinear,
    /// Nothing above linear, and no logarithm.
    Linear,
    First,
    /// Also the bounds that are better for some sizes only.
    All,
}

impl Recurrence {
    /// Each solution has one bound for each function.
    pub fn close(mut self, search: Search) -> Vec<Vec<Poly>> {
        self.equations
            .retain(|equation| !equation.region.linear.is_empty());
        let has_atoms = self
            .equations
            .iter()
            .flat_map(|equation| &equation.region.facts)
            .any(|fact| fact.bound.atoms().any(|atom| !matches!(atom, Atom::Sym(_))));
        let own_logs = if search == Search::Linear {
            vec![Vec::new(); self.params.len()]
        } else {
            atoms::halving(&self)
        };
        let has_logs = has_atoms || !own_logs.iter().all(Vec::is_empty);
        if search == Search::BelowLinear && !has_logs {
            return Vec::new();
        }
        for equation in &mut self.equations {
            equation.trim(&self.params[equation.head]);
        }
        if !self.equations.iter().all(|equation| {
            equation.region.bounds(&equation.value, |sym| {
                self.params[equation.head].contains(&sym)
            })
        }) {
            return Vec::new();
        }
        if self
            .equations
            .iter()
            .any(|equation| equation.can_repeat(&self.params[equation.head]))
        {
            return Vec::new();
        }
        let mut words: Vec<Vocabulary> = (0..self.params.len())
            .map(|head| self.vocabulary(head))
            .listed();
        if search != Search::Linear {
            for ((words, own), mut inherited) in
                words.iter_mut().zip(own_logs).zip(atoms::inherited(&self))
            {
                inherited.retain(|atom| !own.iter().any(|known| atoms::are_parallel(known, atom)));
                (words.logs, words.powers) = own
                    .into_iter()
                    .chain(inherited)
                    .partition(|atom| matches!(atom, Atom::Bits(_)));
            }
        }
        let logs = Vec::from_iter(words.iter().flat_map(|words| words.logs.iter().cloned()));
        let compounds = |it: &Equation| it.compounds(&self.params[it.head], &logs);
        let mut is_too_large = !has_atoms && self.equations.iter().any(compounds);
        let mut may_drift = !self.is_negative;
        let mut found = Vec::new();
        let natural_degree = self.value_degree() + usize::from(self.is_recursive());
        for shape in self.shapes(search, &words) {
            if !found.is_empty()
                && (search != Search::All || shape.degree > natural_degree || shape.is_exponential)
            {
                break;
            }
            if is_too_large && !(shape.is_exponential && shape.degree == 0) {
                continue;
            }
            // It is asked only where the search gets costly.
            let drifts = |it: &Equation| it.can_drift(&self.params[it.head]);
            if shape.degree > 1
                && std::mem::take(&mut may_drift)
                && self.equations.iter().any(drifts)
            {
                break;
            }
            if shape.is_exponential && words.iter().all(|words| words.powers.is_empty()) {
                words
                    .iter_mut()
                    .zip(atoms::branching(&self))
                    .for_each(|(words, powers)| words.powers = powers);
                if words.iter().all(|words| words.powers.is_empty()) {
                    break;
                }
            }
            // A shape that is too much work ends the search, since those after it are larger.
            let Ok(mut solutions) = within(STEPS_PER_SHAPE, || self.solve(shape, &words, search))
            else {
                is_too_large = true;
                continue;
            };
            if solutions.is_empty()
                && search == Search::All
                && shape.degree == 2
                && words.iter().any(|words| words.factors != words.syms)
            {
                let wider: Vec<Vocabulary> = words
                    .iter()
                    .map(|words| Vocabulary {
                        factors: words.syms.clone(),
                        ..words.clone()
                    })
                    .listed();
                solutions = within(STEPS_PER_SHAPE / 4, || self.solve(shape, &wider, search))
                    .unwrap_or_default();
            }
            for solution in solutions {
                if !found.contains(&solution) && found.len() < MAX_ALTERNATIVES {
                    found.push(solution);
                }
            }
        }
        found
    }

    /// Whether these bounds, one for each function, satisfy every equation.
    pub fn is_solved_by(&self, bounds: &[Poly]) -> bool {
        let holds = |equation: &Equation| {
            let mut equation = equation.clone();
            equation.trim(&self.params[equation.head]);
            let left = self.left_over(&equation, &|head| bounds[head].clone());
            equation.region.proves_nonnegative(&left)
        };
        within(STEPS_PER_SHAPE, || self.equations.iter().all(holds)) == Ok(true)
    }

    /// What a bound for each function leaves, once the equation's value and its calls are paid for.
    pub(super) fn left_over(&self, equation: &Equation, bound: &dyn Fn(usize) -> Poly) -> Poly {
        let mut left = &bound(equation.head) - &Poly::from(&equation.value);
        for (callee, args) in &equation.calls {
            left.add_multiple(-Q::ONE, &self.at_call(&bound(*callee), *callee, args));
        }
        left
    }

    pub(super) fn at_call(&self, poly: &Poly, callee: usize, args: &[Lin]) -> Poly {
        poly.substitute(|sym| {
            self.params[callee]
                .iter()
                .position(|&param| param == sym)
                .map(|at| args[at].clone())
        })
    }

    fn is_recursive(&self) -> bool {
        self.equations
            .iter()
            .any(|equation| !equation.calls.is_empty())
    }

    /// How high a degree the values can have. A fact about a factor of another adds to its degree.
    fn value_degree(&self) -> usize {
        let of = |equation: &Equation| {
            let facts = &equation.region.facts;
            let plain = |fact: &crate::math::Fact| {
                fact.bound
                    .terms()
                    .map(|(monomial, _)| monomial.len())
                    .max()
                    .unwrap_or(0)
            };
            let is_factor = |fact: &&crate::math::Fact| {
                facts.iter().any(|other| {
                    other
                        .bound
                        .syms()
                        .iter()
                        .any(|&sym| fact.subject.coefficient(sym).is_positive())
                })
            };
            let own = usize::from(
                !equation
                    .sources(&equation.value, &self.params[equation.head])
                    .is_empty(),
            );
            facts.iter().map(plain).max().unwrap_or(own)
                + facts
                    .iter()
                    .filter(is_factor)
                    .map(|fact| plain(fact) - 1)
                    .max()
                    .unwrap_or(0)
        };
        self.equations.iter().map(of).max().unwrap_or(0)
    }

    fn shapes(&self, search: Search, words: &[Vocabulary]) -> Vec<Shape> {
        let logs = words
            .iter()
            .map(|words| words.logs.len())
            .max()
            .unwrap_or(0);
        let inherited = self
            .equations
            .iter()
            .flat_map(|equation| &equation.region.facts)
            .flat_map(|fact| fact.bound.terms());
        let inherited = inherited
            .map(|(monomial, _)| {
                monomial
                    .iter()
                    .filter(|atom| matches!(atom, Atom::Bits(_)))
                    .count()
            })
            .max()
            .unwrap_or(0);
        let max_logs = if logs == 0 {
            0
        } else {
            inherited + usize::from(self.is_recursive())
        };
        let max_degree = match search {
            Search::BelowLinear => 0,
            Search::Linear => 1,
            // A variable that is refilled from another can add a degree beyond that of summing.
            Search::First | Search::All if self.is_recursive() => {
                (self.value_degree().max(1) + 2).min(self.max_degree)
            }
            Search::First | Search::All => self.value_degree().clamp(1, self.max_degree),
        };
        let mut shapes: Vec<Shape> = (0..=max_degree)
            .flat_map(|degree| {
                (0..=max_logs).map(move |logs| Shape {
                    degree,
                    logs,
                    is_exponential: false,
                })
            })
            .listed();
        if self.is_recursive() || search == Search::Linear {
            shapes.remove(0);
        }
        if matches!(search, Search::First | Search::All) {
            shapes.push_all((0..=self.value_degree().clamp(1, 2)).map(|degree| Shape {
                degree,
                logs: 0,
                is_exponential: true,
            }));
        }
        shapes
    }
}
