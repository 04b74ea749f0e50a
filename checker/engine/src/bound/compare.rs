//! Proves that a cost is within a budget at every point of a region.

use super::{Condition, Formula};
use crate::lean::{Listed, PushAll};
use crate::math::{Atom, Constraint, Fact, Goal, Lin, LinearProgram, Poly, Q, Region, Sym, limit};
use crate::spec::Relation;

/// How many small values are split off, where one certificate cannot serve all sizes.
const MAX_SPLITS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Exact,
    /// Up to a constant factor, and a constant.
    Order,
}

/// A part of a region on which a formula is one polynomial.
type Piece = (Region, Poly);

pub struct Prover {
    next_sym: usize,
}

/// The part of the region in which `poly >= 0`, or `poly > 0`, unless that is plainly none of it.
fn where_positive(region: &Region, poly: &Poly, is_strict: bool) -> Option<Region> {
    let mut part = region.clone();
    match poly.as_linear() {
        Some(lin) if is_strict => part.linear.add(Constraint::below(&Lin::default(), &lin)),
        _ => part.add_fact(Fact {
            subject: Lin::default(),
            bound: poly.clone(),
        }),
    }
    (!part.linear.is_empty()).then_some(part)
}

impl Prover {
    /// The symbols from `next_sym` on are unused.
    pub fn new(next_sym: usize) -> Prover {
        Prover { next_sym }
    }

    fn fresh(&mut self) -> Lin {
        self.next_sym += 1;
        Sym::new(self.next_sym - 1, false).into()
    }

    /// A budget below zero reads as zero.
    pub fn is_within(
        &mut self,
        region: &Region,
        cost: &Lin,
        budget: &Formula,
        reading: Reading,
    ) -> bool {
        let Some(region) = where_positive(region, &cost.into(), true) else {
            return true;
        };
        let debt = Poly::from(&-cost);
        self.pieces(budget, region)
            .into_iter()
            .all(|(region, budget)| {
                let is_covered = match reading {
                    Reading::Exact => by_cases(&region, &(&budget + &debt), &mut { MAX_SPLITS }),
                    Reading::Order => {
                        let mut program = LinearProgram::default();
                        let unknown =
                            vec![(program.nonnegative_column(), &budget + &Q::ONE.into())];
                        region.require_nonnegative(
                            &Goal {
                                known: debt.clone(),
                                unknown,
                            },
                            &mut program,
                        );
                        program.minimize(&[]).is_some()
                    }
                };
                is_covered || region.proves_nonnegative(&debt)
            })
    }

    pub fn holds(&mut self, region: &Region, condition: &Condition) -> bool {
        self.pieces(&condition.gap, region.clone())
            .into_iter()
            .all(|(region, gap)| {
                let is_whole = gap.terms().all(|(monomial, q)| {
                    q.is_integer()
                        && monomial
                            .iter()
                            .all(|atom| matches!(atom, Atom::Sym(sym) if sym.is_integer()))
                });
                let at_least = |poly: &Poly| by_cases(&region, poly, &mut { MAX_SPLITS });
                let above = |poly: &Poly| match poly.as_linear() {
                    Some(lin)
                        if region
                            .linear
                            .with([Constraint::nonnegative(-&lin)])
                            .is_empty() =>
                    {
                        true
                    }
                    _ => {
                        at_least(&(poly - &if is_whole { Q::ONE } else { Q::new(1, 1024) }.into()))
                    }
                };
                let opposite = &gap * -Q::ONE;
                match condition.relation {
                    Relation::Eq => at_least(&gap) && at_least(&opposite),
                    Relation::Ne => above(&gap) || above(&opposite),
                    Relation::Lt => above(&opposite),
                    Relation::Le => at_least(&opposite),
                    Relation::Gt => above(&gap),
                    Relation::Ge => at_least(&gap),
                }
            })
    }

    /// Parts of the region that cover all of it where the condition holds.
    pub fn restrict(&mut self, region: Region, condition: &Condition) -> Vec<Region> {
        let restrict = |(region, gap): Piece| -> Vec<Region> {
            let opposite = &gap * -Q::ONE;
            let parts = match condition.relation {
                Relation::Eq => vec![
                    where_positive(&region, &gap, false)
                        .and_then(|half| where_positive(&half, &opposite, false)),
                ],
                Relation::Ne => vec![
                    where_positive(&region, &gap, true),
                    where_positive(&region, &opposite, true),
                ],
                Relation::Lt | Relation::Le => vec![where_positive(
                    &region,
                    &opposite,
                    condition.relation == Relation::Lt,
                )],
                Relation::Gt | Relation::Ge => vec![where_positive(
                    &region,
                    &gap,
                    condition.relation == Relation::Gt,
                )],
            };
            parts.into_iter().flatten().listed()
        };
        self.pieces(&condition.gap, region)
            .into_iter()
            .flat_map(restrict)
            .listed()
    }

    /// A linear form that equals the polynomial in the region.
    fn name(&mut self, region: &mut Region, poly: &Poly) -> Lin {
        poly.as_linear().unwrap_or_else(|| {
            let name = self.fresh();
            equate(region, &Poly::from(&name), poly);
            name
        })
    }

    fn both(
        &mut self,
        left: &Formula,
        right: &Formula,
        region: Region,
        mut combine: impl FnMut(&mut Self, Region, Poly, Poly) -> Vec<Piece>,
    ) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (region, left) in self.pieces(left, region) {
            for (region, right) in self.pieces(right, region) {
                pieces.push_all(combine(self, region, left.clone(), right));
            }
        }
        pieces
    }

    /// Splits where `poly` reaches `threshold`, with the formula's value above and below it.
    fn split(
        region: &Region,
        poly: &Poly,
        threshold: &Poly,
        above: Poly,
        below: Poly,
    ) -> Vec<Piece> {
        let gap = poly - threshold;
        let upper = where_positive(region, &gap, false).map(|region| (region, above));
        upper
            .into_iter()
            .chain(where_positive(region, &(&gap * -Q::ONE), true).map(|region| (region, below)))
            .listed()
    }

    fn pieces(&mut self, formula: &Formula, region: Region) -> Vec<Piece> {
        limit::spend(200);
        let one = Poly::from(Q::ONE);
        match formula {
            Formula::Linear(lin) => vec![(region, lin.into())],
            Formula::Sum(a, b) => {
                self.both(a, b, region, |_, region, a, b| vec![(region, &a + &b)])
            }
            Formula::Product(a, b) => {
                self.both(a, b, region, |_, region, a, b| vec![(region, &a * &b)])
            }
            Formula::Max(a, b) => self.both(a, b, region, |_, region, a, b| {
                Self::split(&region, &a, &b, a.clone(), b.clone())
            }),
            Formula::Min(a, b) => self.both(a, b, region, |_, region, a, b| {
                Self::split(&region, &a, &b, b.clone(), a.clone())
            }),
            Formula::Quotient(a, b) => self.both(a, b, region, |this, mut region, top, bottom| {
                let quotient = this.fresh();
                if region.proves_nonnegative(&(&bottom - &one)) && region.proves_nonnegative(&top) {
                    region.linear.add(Constraint::nonnegative(quotient.clone()));
                    equate(&mut region, &top, &(&Poly::from(&quotient) * &bottom));
                }
                vec![(region, (&quotient).into())]
            }),
            Formula::Raised(a, b) => self.both(a, b, region, |this, mut region, base, exponent| {
                let power = this.fresh();
                if region.proves_nonnegative(&(&base - &one))
                    && region.proves_nonnegative(&(&exponent - &one))
                {
                    region.add_fact(Fact {
                        subject: -&power,
                        bound: &base * -Q::ONE,
                    });
                }
                vec![(region, (&power).into())]
            }),
            Formula::Log2(inner) => self.logarithm(inner, region),
            Formula::Power(base, inner) => {
                let mut pieces = Vec::new();
                for (mut region, exponent) in self.pieces(inner, region) {
                    let (exponent, small) = (self.name(&mut region, &exponent), self.fresh());
                    region.linear.extend([
                        Constraint::nonnegative(small.clone()),
                        Constraint::at_most(&small, &Lin::int(1)),
                    ]);
                    pieces.push_all(Self::split(
                        &region,
                        &(&exponent).into(),
                        &Poly::default(),
                        Atom::power(*base, exponent.clone()).into(),
                        (&small).into(),
                    ));
                }
                pieces
            }
            Formula::Root(inner, exponent) => {
                let mut pieces = Vec::new();
                for (region, value) in self.pieces(inner, region) {
                    let root = self.fresh();
                    let (poly, region) = (
                        Poly::from(&root),
                        region.with([Constraint::nonnegative(root.clone())]),
                    );
                    if let Some(mut large) = where_positive(&region, &(&value - &one), false) {
                        large.linear.add(Constraint::nonnegative(root - 1));
                        if *exponent == Q::new(1, 2) {
                            equate(&mut large, &value, &(&poly * &poly));
                        }
                        pieces.push((large, poly.clone()));
                    }
                    pieces.push_all(
                        where_positive(&region, &(&one - &value), true).map(|small| (small, poly)),
                    );
                }
                pieces
            }
        }
    }

    fn logarithm(&mut self, inner: &Formula, region: Region) -> Vec<Piece> {
        let one = Poly::from(Q::ONE);
        if let Formula::Product(a, b) = inner {
            let mut is_large = |factor: &Formula| {
                self.holds(
                    &region,
                    &Condition {
                        gap: Formula::sum(factor.clone(), Lin::int(-1).into()),
                        relation: Relation::Ge,
                    },
                )
            };
            if is_large(a) && is_large(b) {
                return self.pieces(
                    &Formula::sum(Formula::Log2(a.clone()), Formula::Log2(b.clone())),
                    region,
                );
            }
        }
        let mut pieces = Vec::new();
        for (mut region, argument) in self.pieces(inner, region) {
            let argument = self.name(&mut region, &argument);
            pieces.push_all(Self::split(
                &region,
                &(&argument).into(),
                &one,
                &Poly::from(Atom::bits(argument.clone())) - &one,
                Poly::default(),
            ));
        }
        pieces
    }
}

fn equate(region: &mut Region, left: &Poly, right: &Poly) {
    region.add_fact(Fact {
        subject: Lin::default(),
        bound: left - right,
    });
    region.add_fact(Fact {
        subject: Lin::default(),
        bound: right - left,
    });
}

/// Proves `goal >= 0`, if need be by taking the least values of its symbols one at a time: a
/// polynomial such as `(n - 3)^2` has no certificate for all `n >= 0` at once.
fn by_cases(region: &Region, goal: &Poly, splits: &mut usize) -> bool {
    if region.proves_nonnegative(goal) {
        return true;
    }
    let Some(mut tableau) = region.linear.tableau() else {
        return true;
    };
    let curved = region
        .facts
        .iter()
        .map(|fact| &fact.bound)
        .chain([goal])
        .flat_map(Poly::terms)
        .filter(|(monomial, _)| !matches!(monomial[..], [Atom::Sym(_)]));
    let syms: crate::math::Syms = curved
        .flat_map(|(monomial, _)| monomial)
        .flat_map(Atom::syms)
        .filter(|sym| sym.is_integer())
        .collect();
    let mut least_of = |sym: Sym| {
        tableau
            .min(&sym.into())
            .filter(|&least| tableau.max(&sym.into()) != Some(least))
            .map(|least| (least, sym))
    };
    let Some((least, sym)) = syms
        .into_iter()
        .filter_map(&mut least_of)
        .min()
        .filter(|_| *splits > 0)
    else {
        return false;
    };
    *splits -= 1;
    let (value, least) = (Lin::from(sym), Lin::from(least));
    by_cases(
        &region.with([Constraint::equal(&value, &least)]),
        goal,
        splits,
    ) && by_cases(
        &region.with([Constraint::below(&least, &value)]),
        goal,
        splits,
    )
}
