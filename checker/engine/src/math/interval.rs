//! Intervals of rationals, and the range of a form over a region.

use super::{Atom, Constraint, Lin, Poly, Q, Region, Tableau};
use crate::lean::Set;

/// Never empty. A missing end is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<Q>,
    pub high: Option<Q>,
}

fn both(a: Option<Q>, b: Option<Q>, combine: fn(Q, Q) -> Q) -> Option<Q> {
    Some(combine(a?, b?))
}

impl Interval {
    pub fn point(value: Q) -> Interval {
        Interval {
            low: Some(value),
            high: Some(value),
        }
    }

    pub fn join(self, other: Interval) -> Interval {
        Interval {
            low: both(self.low, other.low, Q::min),
            high: both(self.high, other.high, Q::max),
        }
    }

    /// None if they have no point in common.
    pub fn meet(self, other: Interval) -> Option<Interval> {
        let low = self.low.max(other.low);
        let high = both(self.high, other.high, Q::min)
            .or(self.high)
            .or(other.high);
        low.zip(high)
            .is_none_or(|(low, high)| low <= high)
            .then_some(Interval { low, high })
    }

    /// Moves each end that `next` passes to the nearest of the thresholds beyond it, or to infinity.
    pub fn widen(self, next: Interval, thresholds: &Set<Q>) -> Interval {
        let Interval { low, high } = self.join(next);
        let below = |low: Q| thresholds.iter().copied().rfind(|at| *at <= low);
        let above = |high: Q| thresholds.iter().copied().find(|at| *at >= high);
        Interval {
            low: if low == self.low {
                low
            } else {
                low.and_then(below)
            },
            high: if high == self.high {
                high
            } else {
                high.and_then(above)
            },
        }
    }

    pub fn constraints(self, value: &Lin) -> impl Iterator<Item = Constraint> + use<> {
        let low = self.low.map(|low| Constraint::at_most(&low.into(), value));
        low.into_iter().chain(
            self.high
                .map(|high| Constraint::at_most(value, &high.into())),
        )
    }
}

/// The least and the greatest value of a product of two numbers with these limits.
fn product(a: (Q, Q), b: (Q, Q)) -> (Q, Q) {
    let corners = [a.0 * b.1, a.1 * b.0, a.1 * b.1];
    let first = a.0 * b.0;
    (
        corners.into_iter().fold(first, Q::min),
        corners.into_iter().fold(first, Q::max),
    )
}

fn limits(atom: &Atom, tableau: &mut Tableau) -> Option<(Q, Q)> {
    Some(match atom {
        Atom::Sym(sym) => (tableau.min(&(*sym).into())?, tableau.max(&(*sym).into())?),
        Atom::Bits(argument) => (
            Q::ZERO,
            tableau.max(argument)?.max(Q::ONE).log2_range().1 + Q::ONE,
        ),
        Atom::Power(power) => {
            let exponent = tableau.max(&power.1)?.max(Q::ZERO).ceil().numerator();
            let bits = (i128::from(power.0.numerator().ilog2()) + 1).checked_mul(exponent)?;
            (Q::ONE, (bits < 64).then(|| power.0.pow(exponent as u32))?)
        }
    })
}

/// A number that is at least the polynomial everywhere in the tableau.
fn ceiling(poly: &Poly, tableau: &mut Tableau) -> Option<Q> {
    let mut sum = Q::ZERO;
    for (monomial, coefficient) in poly.terms() {
        let mut range = (coefficient, coefficient);
        for atom in monomial {
            range = product(range, limits(atom, tableau)?);
        }
        sum += range.1;
    }
    Some(sum)
}

impl Region {
    /// An interval that holds the value at each point of the region. None if it has no point.
    pub fn range(&self, value: &Lin) -> Option<Interval> {
        let (mut linear, mut facts) = (self.linear.clone(), Vec::from_iter(&self.facts));
        let mut tableau = linear.tableau()?;
        // One fact may bound the symbols of another.
        loop {
            let open = facts.len();
            facts.retain(|fact| {
                let most = ceiling(&fact.bound, &mut tableau);
                linear.extend(most.map(|most| Constraint::at_most(&fact.subject, &most.into())));
                most.is_none()
            });
            if facts.len() == open {
                break;
            }
            tableau = linear.tableau()?;
        }
        let (low, high) = (tableau.min(value), tableau.max(value));
        if value.is_integral() {
            Interval::default().meet(Interval {
                low: low.map(Q::ceil),
                high: high.map(Q::floor),
            })
        } else {
            Some(Interval { low, high })
        }
    }
}
