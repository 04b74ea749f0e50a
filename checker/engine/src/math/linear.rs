//! Symbols, linear forms over them, and linear constraints.

use super::Q;
use super::integers::{gcd, times};
use super::terms::Terms;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// An unknown number. Later symbols are greater, and the low bit says whether it may be fractional.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sym(pub(super) u32);

impl Sym {
    pub fn new(index: usize, is_integer: bool) -> Sym {
        Sym((index as u32) << 1 | u32::from(!is_integer))
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_integer(self) -> bool {
        self.0 & 1 == 0
    }
}

/// A constant plus multiples of symbols.
#[derive(Clone, Default)]
pub struct Lin {
    /// Sorted by symbol, with no zero coefficient.
    terms: Terms,
    pub constant: Q,
}

impl PartialEq for Lin {
    fn eq(&self, other: &Lin) -> bool {
        self.constant == other.constant && self.terms() == other.terms()
    }
}

impl Eq for Lin {}

impl Ord for Lin {
    fn cmp(&self, other: &Lin) -> Ordering {
        let (left, right, mut at) = (self.terms(), other.terms(), 0);
        while at < left.len() && at < right.len() {
            let (mine, theirs) = (&left[at], &right[at]);
            if mine.0.0 != theirs.0.0 {
                return mine.0.0.cmp(&theirs.0.0);
            } else if mine.1 != theirs.1 {
                return mine.1.cmp(&theirs.1);
            }
            at += 1;
        }
        match left.len().cmp(&right.len()) {
            Ordering::Equal => self.constant.cmp(&other.constant),
            unequal => unequal,
        }
    }
}

impl PartialOrd for Lin {
    fn partial_cmp(&self, other: &Lin) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Lin {
    pub fn int(value: i128) -> Lin {
        Q::int(value).into()
    }

    pub fn from_terms(terms: impl IntoIterator<Item = (Sym, Q)>, constant: Q) -> Lin {
        let mut all = Terms::default();
        for term in terms {
            all.push(term);
        }
        Lin {
            terms: all.gathered(),
            constant,
        }
    }

    pub fn terms(&self) -> &[(Sym, Q)] {
        match &self.terms {
            Terms::None => &[],
            Terms::One(all) => all,
            Terms::Two(all) => all,
            Terms::Three(all) => all,
            Terms::Many(all) => all,
        }
    }

    pub fn syms(&self) -> impl DoubleEndedIterator<Item = Sym> + '_ {
        self.terms().iter().map(|term| term.0)
    }

    pub fn coefficient(&self, sym: Sym) -> Q {
        for term in self.terms() {
            if term.0 == sym {
                return term.1;
            }
        }
        Q::ZERO
    }

    pub fn mentions(&self, sym: Sym) -> bool {
        !self.coefficient(sym).is_zero()
    }

    pub fn as_constant(&self) -> Option<Q> {
        self.terms().is_empty().then_some(self.constant)
    }

    pub fn as_sym(&self) -> Option<Sym> {
        match *self.terms() {
            [(sym, Q::ONE)] if self.constant.is_zero() => Some(sym),
            _ => None,
        }
    }

    /// Whether its value is always an integer.
    pub fn is_integral(&self) -> bool {
        self.constant.is_integer()
            && self
                .terms()
                .iter()
                .all(|(sym, q)| sym.is_integer() && q.is_integer())
    }

    /// The least common denominator of the coefficients.
    pub fn denominator(&self) -> i128 {
        let mut common = 1;
        for (_, q) in self.terms() {
            if !q.is_integer() {
                common = times(common / gcd(common, q.denominator()), q.denominator());
            }
        }
        common
    }

    /// The terms whose symbols pass the test, with no constant.
    pub fn part(&self, keep: impl Fn(Sym) -> bool) -> Lin {
        let mut part = Lin::default();
        for &term in self.terms() {
            if keep(term.0) {
                part.terms.push(term);
            }
        }
        part
    }

    /// `self + factor * other`.
    pub fn plus_multiple(&self, factor: Q, other: &Lin) -> Lin {
        if factor.is_zero() {
            return self.clone();
        }
        let (left, right) = (self.terms(), other.terms());
        let (mut terms, mut at) = (Terms::with_room(left.len() + right.len()), 0);
        for &(sym, q) in right {
            while at < left.len() && left[at].0.0 < sym.0 {
                terms.push(left[at]);
                at += 1;
            }
            let mut sum = factor * q;
            if at < left.len() && left[at].0 == sym {
                sum += left[at].1;
                at += 1;
            }
            if !sum.is_zero() {
                terms.push((sym, sum));
            }
        }
        while at < left.len() {
            terms.push(left[at]);
            at += 1;
        }
        Lin {
            terms,
            constant: self.constant + factor * other.constant,
        }
    }

    /// Replaces each symbol for which `value` has an answer, all at once.
    pub fn substitute(&self, mut value: impl FnMut(Sym) -> Option<Lin>) -> Lin {
        self.changed_by(&mut value).unwrap_or_else(|| self.clone())
    }

    /// The same, or `None` if `value` has no answer at all.
    fn changed_by(&self, value: &mut dyn FnMut(Sym) -> Option<Lin>) -> Option<Lin> {
        let (mut terms, mut constant, mut is_changed) = (Terms::None, self.constant, false);
        let own = self.terms();
        for (at, &(sym, q)) in own.iter().enumerate() {
            match value(sym) {
                Some(lin) => {
                    if !std::mem::replace(&mut is_changed, true) {
                        terms = Terms::with_room(own.len() + lin.terms().len());
                        own[..at].iter().for_each(|&term| terms.push(term));
                    }
                    for &(inner, factor) in lin.terms() {
                        terms.push((inner, q * factor));
                    }
                    constant += q * lin.constant;
                }
                None if is_changed => terms.push((sym, q)),
                None => {}
            }
        }
        is_changed.then(|| Lin {
            terms: terms.gathered(),
            constant,
        })
    }

    pub fn replace(&mut self, sym: Sym, value: &Lin) {
        let factor = self.coefficient(sym);
        if !factor.is_zero() {
            let mut rest = self.part(|other| other != sym);
            rest.constant = self.constant;
            *self = rest.plus_multiple(factor, value);
        }
    }

    /// What `sym`, which it mentions, equals when the form is zero.
    pub fn solve_for(&self, sym: Sym) -> Lin {
        Lin::from(sym).plus_multiple(-Q::ONE / self.coefficient(sym), self)
    }

    pub fn evaluate(&self, value: &impl Fn(Sym) -> f64) -> f64 {
        self.terms()
            .iter()
            .fold(self.constant.to_f64(), |sum, (sym, q)| {
                sum + q.to_f64() * value(*sym)
            })
    }
}

impl From<Sym> for Lin {
    fn from(sym: Sym) -> Lin {
        Lin {
            terms: Terms::One([(sym, Q::ONE)]),
            constant: Q::ZERO,
        }
    }
}

impl From<Q> for Lin {
    fn from(constant: Q) -> Lin {
        Lin {
            terms: Terms::None,
            constant,
        }
    }
}

impl Add for &Lin {
    type Output = Lin;
    fn add(self, other: &Lin) -> Lin {
        self.plus_multiple(Q::ONE, other)
    }
}

impl Sub for &Lin {
    type Output = Lin;
    fn sub(self, other: &Lin) -> Lin {
        self.plus_multiple(Q::int(-1), other)
    }
}

impl Add<i128> for Lin {
    type Output = Lin;
    fn add(mut self, amount: i128) -> Lin {
        self.constant += Q::int(amount);
        self
    }
}

impl Sub<i128> for Lin {
    type Output = Lin;
    fn sub(mut self, amount: i128) -> Lin {
        self.constant = self.constant - Q::int(amount);
        self
    }
}

impl Mul<Q> for &Lin {
    type Output = Lin;
    fn mul(self, factor: Q) -> Lin {
        Lin::default().plus_multiple(factor, self)
    }
}

impl Neg for &Lin {
    type Output = Lin;
    fn neg(self) -> Lin {
        self * Q::int(-1)
    }
}

/// `lin >= 0`, or `lin == 0`.
///
/// The coefficients are coprime integers, an equality's last one is positive, and over integer
/// symbols the constant is rounded inwards. So equal constraints look the same.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Constraint {
    lin: Lin,
    is_equality: bool,
}

impl Constraint {
    /// About what one takes in a table.
    pub const BYTES: usize = 100;

    pub fn new(mut lin: Lin, is_equality: bool) -> Constraint {
        let (mut numerators, denominators) = (0, lin.denominator());
        for (_, q) in lin.terms() {
            if numerators != 1 {
                numerators = gcd(numerators, q.numerator());
            }
        }
        let flip = is_equality && lin.terms().last().is_some_and(|term| term.1.is_negative());
        if numerators > 1 || denominators > 1 || flip {
            lin = &lin * Q::new(if flip { -denominators } else { denominators }, numerators);
        }
        if !lin.constant.is_integer() && lin.syms().all(Sym::is_integer) {
            if is_equality {
                return Constraint::never();
            }
            lin.constant = lin.constant.floor();
        }
        Constraint { lin, is_equality }
    }

    pub fn never() -> Constraint {
        Constraint {
            lin: Lin::int(-1),
            is_equality: false,
        }
    }

    pub fn nonnegative(lin: Lin) -> Constraint {
        Constraint::new(lin, false)
    }

    pub fn zero(lin: Lin) -> Constraint {
        Constraint::new(lin, true)
    }

    pub fn at_most(small: &Lin, large: &Lin) -> Constraint {
        Constraint::nonnegative(large - small)
    }

    pub fn equal(left: &Lin, right: &Lin) -> Constraint {
        Constraint::zero(left - right)
    }

    /// `small < large`. Where the difference can be fractional this is weakened to `<=`.
    pub fn below(small: &Lin, large: &Lin) -> Constraint {
        let mut gap = large - small;
        if gap.is_integral() {
            return Constraint::nonnegative(gap - 1);
        }
        if let Some(gap) = gap.as_constant() {
            return Constraint::nonnegative(Lin::int(if gap.is_positive() { 0 } else { -1 }));
        }
        if !gap.syms().all(Sym::is_integer) {
            return Constraint::nonnegative(gap);
        }
        gap = &gap * Q::int(gap.denominator());
        gap.constant = gap.constant.ceil();
        Constraint::nonnegative(gap - 1)
    }

    pub fn lin(&self) -> &Lin {
        &self.lin
    }

    pub fn is_equality(&self) -> bool {
        self.is_equality
    }

    /// Its truth, if it has no symbol.
    pub fn truth(&self) -> Option<bool> {
        self.lin
            .as_constant()
            .map(|value| value.is_zero() || (value.is_positive() && !self.is_equality))
    }

    /// The same condition as inequalities.
    pub fn halves(&self) -> Vec<Constraint> {
        if self.is_equality {
            vec![
                Constraint::nonnegative(self.lin().clone()),
                Constraint::nonnegative(-self.lin()),
            ]
        } else {
            vec![self.clone()]
        }
    }

    /// Constraints of which one holds wherever this one fails.
    pub fn negation(&self) -> Vec<Constraint> {
        self.halves()
            .iter()
            .map(|half| Constraint::below(&half.lin, &Lin::default()))
            .collect()
    }

    /// `new` must keep the order of the symbols, and which are integers.
    pub(super) fn renamed(&self, new: &dyn Fn(Sym) -> Sym) -> Constraint {
        let mut lin = self.lin().clone();
        for term in lin.terms.all_mut() {
            term.0 = new(term.0);
        }
        Constraint {
            lin,
            is_equality: self.is_equality,
        }
    }

    pub fn substitute(&self, mut value: impl FnMut(Sym) -> Option<Lin>) -> Constraint {
        match self.lin.changed_by(&mut value) {
            Some(lin) => Constraint::new(lin, self.is_equality),
            None => self.clone(),
        }
    }
}

impl fmt::Debug for Sym {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.is_integer() { 'x' } else { 'r' },
            self.index()
        )
    }
}

impl fmt::Debug for Lin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (sym, q) in self.terms() {
            if *q == Q::ONE {
                write!(f, "{sym:?}+")?
            } else {
                write!(f, "{q:?}{sym:?}+")?
            }
        }
        write!(f, "{:?}", self.constant)
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:?} {} 0",
            self.lin,
            if self.is_equality { "==" } else { ">=" }
        )
    }
}
