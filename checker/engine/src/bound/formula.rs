//! A budget whose size terms have been given their meaning.

use crate::math::{Constraint, Lin, Q, Syms};
use crate::spec::Relation;

/// Larger integer exponents are not multiplied out.
const MAX_EXPONENT: i128 = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    Linear(Lin),
    Sum(Box<Formula>, Box<Formula>),
    Product(Box<Formula>, Box<Formula>),
    /// By something that is not a constant.
    Quotient(Box<Formula>, Box<Formula>),
    Max(Box<Formula>, Box<Formula>),
    Min(Box<Formula>, Box<Formula>),
    Log2(Box<Formula>),
    /// A constant above 1, to a power.
    Power(Q, Box<Formula>),
    /// To a constant power between 0 and 1.
    Root(Box<Formula>, Q),
    /// Any other power.
    Raised(Box<Formula>, Box<Formula>),
}

impl From<Lin> for Formula {
    fn from(lin: Lin) -> Formula {
        Formula::Linear(lin)
    }
}

impl Formula {
    pub fn as_constant(&self) -> Option<Q> {
        match self {
            Formula::Linear(lin) => lin.as_constant(),
            _ => None,
        }
    }

    pub fn sum(left: Formula, right: Formula) -> Formula {
        match (&left, &right) {
            (Formula::Linear(left), Formula::Linear(right)) => (left + right).into(),
            _ => Formula::Sum(Box::new(left), Box::new(right)),
        }
    }

    pub fn product(left: Formula, right: Formula) -> Formula {
        match (left.as_constant(), &left, &right, right.as_constant()) {
            (Some(factor), _, Formula::Linear(lin), _)
            | (_, Formula::Linear(lin), _, Some(factor)) => (lin * factor).into(),
            _ => Formula::Product(Box::new(left), Box::new(right)),
        }
    }

    pub fn negated(self) -> Formula {
        Formula::product(Lin::int(-1).into(), self)
    }

    pub fn quotient(top: Formula, bottom: Formula) -> Formula {
        match bottom.as_constant() {
            Some(divisor) if !divisor.is_zero() => {
                Formula::product(top, Lin::from(Q::ONE / divisor).into())
            }
            _ => Formula::Quotient(Box::new(top), Box::new(bottom)),
        }
    }

    pub fn max(left: Formula, right: Formula) -> Formula {
        match (left.as_constant(), right.as_constant()) {
            (Some(left), Some(right)) => Lin::from(left.max(right)).into(),
            _ => Formula::Max(Box::new(left), Box::new(right)),
        }
    }

    pub fn min(left: Formula, right: Formula) -> Formula {
        match (left.as_constant(), right.as_constant()) {
            (Some(left), Some(right)) => Lin::from(left.min(right)).into(),
            _ => Formula::Min(Box::new(left), Box::new(right)),
        }
    }

    pub fn power(base: Formula, exponent: Formula) -> Formula {
        let one = || Formula::from(Lin::int(1));
        match (base.as_constant(), exponent.as_constant()) {
            (Some(base), Some(exponent))
                if exponent.is_integer() && exponent.abs() < Q::int(127) =>
            {
                let power = Formula::from(Lin::from(
                    base.pow(exponent.numerator().unsigned_abs() as u32),
                ));
                if exponent.is_negative() {
                    Formula::quotient(one(), power)
                } else {
                    power
                }
            }
            (Some(base), _) if base > Q::ONE => Formula::Power(base, Box::new(exponent)),
            (_, Some(exponent))
                if !exponent.is_negative()
                    && exponent <= Q::int(MAX_EXPONENT)
                    && base.weight() < 200 =>
            {
                let first = if exponent.is_integer() {
                    one()
                } else {
                    Formula::Root(Box::new(base.clone()), exponent - exponent.floor())
                };
                (0..exponent.floor().numerator())
                    .fold(first, |product, _| Formula::product(product, base.clone()))
            }
            _ => Formula::Raised(Box::new(base), Box::new(exponent)),
        }
    }

    fn children(&self) -> Vec<&Formula> {
        match self {
            Formula::Linear(_) => Vec::new(),
            Formula::Sum(a, b)
            | Formula::Product(a, b)
            | Formula::Quotient(a, b)
            | Formula::Max(a, b)
            | Formula::Min(a, b)
            | Formula::Raised(a, b) => vec![a, b],
            Formula::Log2(a) | Formula::Power(_, a) | Formula::Root(a, _) => vec![a],
        }
    }

    fn weight(&self) -> usize {
        1 + self
            .children()
            .into_iter()
            .map(Formula::weight)
            .sum::<usize>()
    }

    pub fn syms(&self) -> Syms {
        match self {
            Formula::Linear(lin) => lin.syms().collect(),
            _ => self
                .children()
                .into_iter()
                .flat_map(Formula::syms)
                .collect(),
        }
    }

    /// Whether it never falls as its sizes rise from zero. False may just mean that it is not plain.
    pub fn is_rising(&self) -> bool {
        match self {
            Formula::Linear(lin) => {
                !lin.constant.is_negative() && lin.terms().iter().all(|term| term.1.is_positive())
            }
            Formula::Quotient(..) | Formula::Raised(..) => false,
            _ => self.children().into_iter().all(Formula::is_rising),
        }
    }
}

/// A comparison of `gap` with zero.
#[derive(Clone, Debug)]
pub struct Condition {
    pub gap: Formula,
    pub relation: Relation,
}

impl Condition {
    /// Constraints of which one holds wherever `gap` is so related to zero.
    pub fn cases(relation: Relation, gap: &Lin) -> Vec<Constraint> {
        let zero = Lin::default();
        match relation {
            Relation::Eq => vec![Constraint::zero(gap.clone())],
            Relation::Ne => vec![Constraint::below(gap, &zero), Constraint::below(&zero, gap)],
            Relation::Lt => vec![Constraint::below(gap, &zero)],
            Relation::Le => vec![Constraint::at_most(gap, &zero)],
            Relation::Gt => vec![Constraint::below(&zero, gap)],
            Relation::Ge => vec![Constraint::at_most(&zero, gap)],
        }
    }

    /// Whether it still holds when all its sizes are made smaller.
    pub fn holds_below(&self) -> bool {
        let Formula::Linear(gap) = &self.gap else {
            return false;
        };
        match self.relation {
            Relation::Lt | Relation::Le => gap.terms().iter().all(|term| term.1.is_positive()),
            Relation::Gt | Relation::Ge => gap.terms().iter().all(|term| term.1.is_negative()),
            Relation::Eq | Relation::Ne => false,
        }
    }
}
