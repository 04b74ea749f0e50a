//! Writes polynomials in the budget grammar, exactly or as an order of growth.

use crate::lean::{Arrange, Listed, Map, Set};
use crate::math::{Atom, Lin, Monomial, Poly, Q, Sym};
use crate::spec::{Expr, Operator, Over, Term};

/// The size term that each symbol stands for.
#[derive(Clone, Debug, Default)]
pub struct Wording {
    pub terms: Map<Sym, Term>,
    /// The symbols that are not their term but how far it is above zero, or below it.
    pub sides: Map<Sym, Side>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Above,
    Below,
}

/// How fast a bound grows, for choosing between bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Growth {
    exponentials: usize,
    /// A sum over elements counts twice, being a count times a size.
    degree: usize,
    logarithms: usize,
    /// A sum over elements is multiplied by something, where their maximum might do.
    pub multiplies_a_sum: bool,
}

impl Growth {
    pub const LINEAR: Growth = Growth {
        exponentials: 0,
        degree: 1,
        logarithms: 0,
        multiplies_a_sum: false,
    };
}

fn number(value: i128) -> Expr {
    Expr::Number(value, 1)
}

fn fraction(value: Q) -> Expr {
    if value.is_integer() {
        number(value.numerator())
    } else {
        Expr::binary(
            Operator::Div,
            number(value.numerator()),
            number(value.denominator()),
        )
    }
}

fn fold(operator: Operator, parts: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    parts
        .into_iter()
        .reduce(|left, right| Expr::binary(operator, left, right))
}

/// Whether `small` is at most a constant times `large`, all sizes being at least 2.
fn is_dominated(small: &Monomial, large: &Monomial) -> bool {
    let mut spare = large.clone();
    let mut lacking = Vec::new();
    for atom in small {
        match spare.iter().position(|other| other == atom) {
            Some(at) => drop(spare.remove(at)),
            None => lacking.push(atom),
        }
    }
    lacking.into_iter().all(|atom| {
        let outgrows = |sym: Sym, other: &Atom| match (atom, other) {
            (Atom::Bits(_), Atom::Sym(larger)) => *larger == sym,
            (Atom::Sym(_) | Atom::Bits(_), Atom::Power(power)) => {
                power.1.terms().iter().all(|term| term.1.is_positive()) && power.1.mentions(sym)
            }
            _ => false,
        };
        atom.syms()
            .into_iter()
            .all(|sym| spare.iter().any(|other| outgrows(sym, other)))
    })
}

impl Wording {
    pub fn growth(&self, poly: &Poly) -> Growth {
        let of = |monomial: &Monomial| {
            let mut growth = Growth::default();
            for atom in monomial {
                match atom {
                    Atom::Sym(sym) => {
                        growth.degree += 1 + usize::from(self.terms[sym].over == Some(Over::Sum))
                    }
                    Atom::Bits(_) => growth.logarithms += 1,
                    Atom::Power(_) => growth.exponentials += 1,
                }
            }
            growth.multiplies_a_sum = monomial.len() > 1
                && growth.degree + growth.logarithms + growth.exponentials > monomial.len();
            growth
        };
        poly.terms()
            .filter(|term| term.1.is_positive())
            .map(|term| of(term.0))
            .max()
            .unwrap_or_default()
    }

    /// The greatest of the polynomials. With `is_plain`, each `log2(2*x)` becomes `log2(x) + 1`, and
    /// loses any constant that it subtracts from `x`: easier to read, and no smaller.
    pub fn exact(&self, polys: &[Poly], is_plain: bool) -> Expr {
        let as_logarithm = |atom: &Atom| match atom {
            Atom::Bits(argument) if is_plain => {
                let mut argument = (**argument).clone();
                argument.constant = argument.constant.max(Q::ZERO);
                &Poly::from(Atom::bits(argument)) + &Q::ONE.into()
            }
            Atom::Bits(argument) => Atom::bits(&**argument * Q::int(2)).into(),
            // Below zero the written power falls under 1, where the atom stays at 1.
            Atom::Power(_) if !is_plain => &Poly::from(atom.clone()) + &Q::ONE.into(),
            Atom::Sym(_) | Atom::Power(_) => atom.clone().into(),
        };
        fold(
            Operator::Max,
            polys
                .iter()
                .map(|poly| self.polynomial(&poly.map_atoms(as_logarithm))),
        )
        .unwrap_or_else(|| number(0))
    }

    /// The terms that decide the growth of the greatest of the polynomials.
    pub fn order(&self, polys: &[Poly]) -> Expr {
        let bare = |atom: &Atom| match atom {
            Atom::Bits(argument) => Atom::bits(Lin::from_terms(
                argument
                    .terms()
                    .iter()
                    .filter(|term| term.1.is_positive())
                    .map(|term| (term.0, Q::ONE)),
                Q::ZERO,
            )),
            Atom::Power(power) => Atom::power(power.0, power.1.part(|_| true)),
            Atom::Sym(_) => atom.clone(),
        };
        let rising = polys
            .iter()
            .flat_map(Poly::terms)
            .filter(|term| term.1.is_positive());
        let monomials: Set<Monomial> = rising
            .map(|term| {
                term.0
                    .iter()
                    .map(bare)
                    .filter(|atom| !atom.syms().is_empty())
                    .listed()
            })
            .collect();
        let leading = monomials.iter().filter(|&monomial| {
            !monomials
                .iter()
                .any(|other| other != monomial && is_dominated(monomial, other))
        });
        let sum = leading.fold(Poly::default(), |sum, monomial| {
            &sum + &Poly::term(monomial.clone(), Q::ONE)
        });
        // An order reads each size as at least 2 anyway.
        let mut plain = self.clone();
        plain.sides.retain(|_, side| *side == Side::Below);
        if sum == Poly::default() {
            number(1)
        } else {
            plain.polynomial(&sum)
        }
    }

    /// Writes each `Bits` as `log2`.
    fn polynomial(&self, poly: &Poly) -> Expr {
        let mut terms: Vec<(&Monomial, Q)> = poly.terms().listed();
        terms.arrange_by_key(|(monomial, _)| {
            std::cmp::Reverse(self.growth(&Poly::term((*monomial).clone(), Q::ONE)))
        });
        if let Some(first) = terms.iter().position(|term| term.1.is_positive()) {
            terms[..=first].rotate_right(1);
        }
        let mut sum: Option<Expr> = None;
        for (monomial, q) in terms {
            let size = q.abs().numerator();
            let factors = monomial.chunk_by(|a, b| a == b).map(|run| match run.len() {
                1 => self.atom(&run[0]),
                count => Expr::binary(Operator::Pow, self.atom(&run[0]), number(count as i128)),
            });
            let mut term = fold(
                Operator::Mul,
                (size != 1).then(|| number(size)).into_iter().chain(factors),
            )
            .unwrap_or_else(|| number(1));
            if !q.is_integer() {
                term = Expr::binary(Operator::Div, term, number(q.denominator()));
            }
            sum = Some(match (sum, q.is_negative()) {
                (None, false) => term,
                (None, true) => Expr::Neg(Box::new(term)),
                (Some(sum), is_negative) => Expr::binary(
                    if is_negative {
                        Operator::Sub
                    } else {
                        Operator::Add
                    },
                    sum,
                    term,
                ),
            });
        }
        sum.unwrap_or_else(|| number(0))
    }

    fn atom(&self, atom: &Atom) -> Expr {
        match atom {
            Atom::Sym(sym) => {
                let term = Expr::Term(self.terms[sym].clone());
                match self.sides.get(sym) {
                    None => term,
                    Some(Side::Above) => Expr::binary(Operator::Max, term, number(0)),
                    Some(Side::Below) => {
                        Expr::binary(Operator::Max, Expr::Neg(Box::new(term)), number(0))
                    }
                }
            }
            Atom::Bits(argument) => Expr::Log2(Box::new(self.polynomial(&Poly::from(&**argument)))),
            Atom::Power(power) => Expr::binary(
                Operator::Pow,
                fraction(power.0),
                self.polynomial(&Poly::from(&power.1)),
            ),
        }
    }
}
