//! Polynomials over symbols, logarithms and exponentials.

use super::limit::spend;
use super::{Lin, Q, Sym, Syms};
use crate::lean::{Arrange, Listed, Map};
use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

/// A factor of a monomial.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Sym(Sym),
    /// `log2(x) + 1`, and 0 for `x < 1`. Halving lowers it by one all the way down to zero.
    Bits(Arc<Lin>),
    /// `base^max(x, 0)`, for a base above 1.
    Power(Arc<(Q, Lin)>),
}

impl Atom {
    pub fn bits(argument: Lin) -> Atom {
        Atom::Bits(Arc::new(argument))
    }

    pub fn power(base: Q, exponent: Lin) -> Atom {
        Atom::Power(Arc::new((base, exponent)))
    }

    pub fn syms(&self) -> Vec<Sym> {
        match self {
            Atom::Sym(sym) => vec![*sym],
            Atom::Bits(argument) => argument.syms().listed(),
            Atom::Power(power) => power.1.syms().listed(),
        }
    }

    fn substitute(&self, value: &mut impl FnMut(Sym) -> Option<Lin>) -> Poly {
        match self {
            Atom::Sym(sym) => {
                value(*sym).map_or_else(|| self.clone().into(), |lin| Poly::from(&lin))
            }
            Atom::Bits(argument) => Atom::bits(argument.substitute(value)).into(),
            Atom::Power(power) => Atom::power(power.0, power.1.substitute(value)).into(),
        }
    }

    /// Its value, where that is a rational that is cheap to find.
    fn as_constant(&self) -> Option<Q> {
        match self {
            Atom::Sym(_) => None,
            Atom::Bits(argument) => match argument.as_constant()? {
                small if small < Q::ONE => Some(Q::ZERO),
                large => Some(large.log2_range())
                    .filter(|(low, high)| low == high)
                    .map(|(low, _)| low + Q::ONE),
            },
            Atom::Power(power) => {
                let exponent = power.1.as_constant()?.max(Q::ZERO);
                let digits = Q::int(i128::from(power.0.numerator().ilog2()) + 1) * exponent;
                (exponent.is_integer() && digits < Q::int(120))
                    .then(|| power.0.pow(exponent.numerator() as u32))
            }
        }
    }

    pub fn evaluate(&self, value: &impl Fn(Sym) -> f64) -> f64 {
        match self {
            Atom::Sym(sym) => value(*sym),
            Atom::Bits(argument) => Some(argument.evaluate(value))
                .filter(|&x| x >= 1.0)
                .map_or(0.0, |x| x.log2() + 1.0),
            Atom::Power(power) => power.0.to_f64().powf(power.1.evaluate(value).max(0.0)),
        }
    }
}

/// A product of atoms, sorted, with repeats.
pub type Monomial = Vec<Atom>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Poly {
    terms: Map<Monomial, Q>,
}

impl Poly {
    pub fn term(mut monomial: Monomial, coefficient: Q) -> Poly {
        let mut poly = Poly::default();
        monomial.arrange();
        poly.add_term(monomial, coefficient);
        poly
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Q) {
        spend(20);
        let entry = self.terms.entry(monomial);
        let sum = entry.get().map_or(coefficient, |old| *old + coefficient);
        entry.set((!sum.is_zero()).then_some(sum));
    }

    /// Adds `factor * other`.
    pub fn add_multiple(&mut self, factor: Q, other: &Poly) {
        other
            .terms()
            .for_each(|(monomial, q)| self.add_term(monomial.clone(), factor * q));
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, Q)> {
        self.terms.iter().map(|(monomial, q)| (monomial, *q))
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.terms.keys().flatten()
    }

    pub fn syms(&self) -> Syms {
        self.atoms().flat_map(Atom::syms).collect()
    }

    /// The most atoms in one monomial.
    pub fn degree(&self) -> usize {
        self.terms.keys().map(Vec::len).max().unwrap_or(0)
    }

    pub fn as_linear(&self) -> Option<Lin> {
        let (mut terms, mut constant) = (Vec::new(), Q::ZERO);
        for (monomial, q) in self.terms() {
            match monomial[..] {
                [] => constant = q,
                [Atom::Sym(sym)] => terms.push((sym, q)),
                _ => return None,
            }
        }
        Some(Lin::from_terms(terms, constant))
    }

    /// Replaces each atom by a polynomial.
    pub fn map_atoms(&self, mut value: impl FnMut(&Atom) -> Poly) -> Poly {
        let mut sum = Poly::default();
        for (monomial, q) in self.terms() {
            let product = monomial
                .iter()
                .map(&mut value)
                .reduce(|product, factor| &product * &factor);
            sum.add_multiple(q, &product.unwrap_or_else(|| Q::ONE.into()));
        }
        sum
    }

    pub fn substitute(&self, mut value: impl FnMut(Sym) -> Option<Lin>) -> Poly {
        self.map_atoms(|atom| atom.substitute(&mut value))
    }

    pub fn evaluate(&self, value: &impl Fn(Sym) -> f64) -> f64 {
        self.terms()
            .map(|(monomial, q)| {
                monomial
                    .iter()
                    .fold(q.to_f64(), |product, atom| product * atom.evaluate(value))
            })
            .sum()
    }
}

impl From<Q> for Poly {
    fn from(constant: Q) -> Poly {
        Poly::term(Vec::new(), constant)
    }
}

impl From<Atom> for Poly {
    fn from(atom: Atom) -> Poly {
        atom.as_constant()
            .map_or_else(|| Poly::term(vec![atom], Q::ONE), Poly::from)
    }
}

impl From<&Lin> for Poly {
    fn from(lin: &Lin) -> Poly {
        let mut poly = Poly::from(lin.constant);
        lin.terms()
            .iter()
            .for_each(|&(sym, q)| poly.add_term(vec![Atom::Sym(sym)], q));
        poly
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        let mut sum = self.clone();
        sum.add_multiple(Q::ONE, other);
        sum
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        let mut difference = self.clone();
        difference.add_multiple(Q::int(-1), other);
        difference
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: &Poly) -> Poly {
        let mut product = Poly::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let mut monomial = [&left[..], &right[..]].concat();
                monomial.arrange();
                product.add_term(monomial, a * b);
            }
        }
        product
    }
}

impl Mul<Q> for &Poly {
    type Output = Poly;
    fn mul(self, factor: Q) -> Poly {
        let mut scaled = Poly::default();
        scaled.add_multiple(factor, self);
        scaled
    }
}
