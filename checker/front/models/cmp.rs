//! Comparison.

use crate::intrinsics;
use crate::num::{Discrete, Scalar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ordering {
    Less = -1,
    Equal = 0,
    Greater = 1,
}

impl Ordering {
    pub fn is_eq(self) -> bool { matches!(self, Ordering::Equal) }
    pub fn is_lt(self) -> bool { matches!(self, Ordering::Less) }
    pub fn is_gt(self) -> bool { matches!(self, Ordering::Greater) }
    pub fn is_ne(self) -> bool { !self.is_eq() }
    pub fn is_le(self) -> bool { !self.is_gt() }
    pub fn is_ge(self) -> bool { !self.is_lt() }
    pub fn then(self, other: Ordering) -> Ordering { if self.is_eq() { other } else { self } }
    pub fn then_with<F: FnOnce() -> Ordering>(self, f: F) -> Ordering { if self.is_eq() { f() } else { self } }
    pub fn reverse(self) -> Ordering {
        match self {
            Ordering::Less => Ordering::Greater,
            Ordering::Equal => Ordering::Equal,
            Ordering::Greater => Ordering::Less,
        }
    }
}

pub trait PartialEq<Rhs = Self> {
    fn eq(&self, other: &Rhs) -> bool;
    fn ne(&self, other: &Rhs) -> bool { !<Self as PartialEq<Rhs>>::eq(self, other) }
}

pub trait Eq: PartialEq {}

pub trait PartialOrd<Rhs = Self>: PartialEq<Rhs> {
    fn partial_cmp(&self, other: &Rhs) -> Option<Ordering>;
    fn lt(&self, other: &Rhs) -> bool {
        matches!(<Self as PartialOrd<Rhs>>::partial_cmp(self, other), Some(Ordering::Less))
    }
    fn gt(&self, other: &Rhs) -> bool {
        matches!(<Self as PartialOrd<Rhs>>::partial_cmp(self, other), Some(Ordering::Greater))
    }
    fn le(&self, other: &Rhs) -> bool {
        matches!(<Self as PartialOrd<Rhs>>::partial_cmp(self, other), Some(Ordering::Less | Ordering::Equal))
    }
    fn ge(&self, other: &Rhs) -> bool {
        matches!(<Self as PartialOrd<Rhs>>::partial_cmp(self, other), Some(Ordering::Greater | Ordering::Equal))
    }
}

pub trait Ord: Eq + PartialOrd {
    fn cmp(&self, other: &Self) -> Ordering;
    fn max(self, other: Self) -> Self { if other < self { self } else { other } }
    fn min(self, other: Self) -> Self { if other < self { other } else { self } }
    fn clamp(self, low: Self, high: Self) -> Self {
        assert!(low <= high);
        if self < low {
            low
        } else if self > high {
            high
        } else {
            self
        }
    }
}

pub fn max<T: Ord>(a: T, b: T) -> T { Ord::max(a, b) }
pub fn min<T: Ord>(a: T, b: T) -> T { Ord::min(a, b) }

impl<T: Scalar> PartialEq for T {
    fn eq(&self, other: &T) -> bool { intrinsics::eq(*self, *other) }
}
impl<T: Discrete> Eq for T {}

impl<T: Scalar> PartialOrd for T {
    fn partial_cmp(&self, other: &T) -> Option<Ordering> {
        if intrinsics::lt(*self, *other) {
            Some(Ordering::Less)
        } else if intrinsics::lt(*other, *self) {
            Some(Ordering::Greater)
        } else if intrinsics::le(*self, *other) {
            Some(Ordering::Equal)
        } else {
            None
        }
    }
    fn lt(&self, other: &T) -> bool { intrinsics::lt(*self, *other) }
    fn le(&self, other: &T) -> bool { intrinsics::le(*self, *other) }
    fn gt(&self, other: &T) -> bool { intrinsics::lt(*other, *self) }
    fn ge(&self, other: &T) -> bool { intrinsics::le(*other, *self) }
}

impl<T: Discrete> Ord for T {
    fn cmp(&self, other: &T) -> Ordering {
        if intrinsics::lt(*self, *other) {
            Ordering::Less
        } else if intrinsics::lt(*other, *self) {
            Ordering::Greater
        } else {
            Ordering::Equal
        }
    }
}

/// Compares two pointers by what they point to.
macro_rules! compare_targets {
    ($Left:ty, $Right:ty) => {
        impl<A: PartialEq<B>, B> PartialEq<$Right> for $Left {
            fn eq(&self, other: &$Right) -> bool { <A as PartialEq<B>>::eq(&**self, &**other) }
            fn ne(&self, other: &$Right) -> bool { <A as PartialEq<B>>::ne(&**self, &**other) }
        }
        impl<A: PartialOrd<B>, B> PartialOrd<$Right> for $Left {
            fn partial_cmp(&self, other: &$Right) -> Option<Ordering> {
                <A as PartialOrd<B>>::partial_cmp(&**self, &**other)
            }
            fn lt(&self, other: &$Right) -> bool { <A as PartialOrd<B>>::lt(&**self, &**other) }
            fn le(&self, other: &$Right) -> bool { <A as PartialOrd<B>>::le(&**self, &**other) }
            fn gt(&self, other: &$Right) -> bool { <A as PartialOrd<B>>::gt(&**self, &**other) }
            fn ge(&self, other: &$Right) -> bool { <A as PartialOrd<B>>::ge(&**self, &**other) }
        }
    };
}

macro_rules! order_targets {
    ($($Pointer:ty),*) => {$(
        impl<A: Eq> Eq for $Pointer {}
        impl<A: Ord> Ord for $Pointer { fn cmp(&self, other: &Self) -> Ordering { <A as Ord>::cmp(&**self, &**other) } }
    )*};
}

compare_targets!(&A, &B);
compare_targets!(&mut A, &mut B);
compare_targets!(Box<A>, Box<B>);
order_targets!(&A, &mut A, Box<A>);

impl<A: PartialEq<B>, B> PartialEq<&B> for &mut A {
    fn eq(&self, other: &&B) -> bool { **self == **other }
}
impl<A: PartialEq<B>, B> PartialEq<&mut B> for &A {
    fn eq(&self, other: &&mut B) -> bool { **self == **other }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reverse<T>(pub T);

impl<T: PartialOrd> PartialOrd for Reverse<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { T::partial_cmp(&other.0, &self.0) }
    fn lt(&self, other: &Self) -> bool { other.0 < self.0 }
    fn le(&self, other: &Self) -> bool { other.0 <= self.0 }
    fn gt(&self, other: &Self) -> bool { other.0 > self.0 }
    fn ge(&self, other: &Self) -> bool { other.0 >= self.0 }
}

impl<T: Ord> Ord for Reverse<T> {
    fn cmp(&self, other: &Self) -> Ordering { <T as Ord>::cmp(&other.0, &self.0) }
}

pub fn max_by<T, F: FnOnce(&T, &T) -> Ordering>(a: T, b: T, compare: F) -> T {
    if compare(&a, &b).is_gt() { a } else { b }
}
pub fn min_by<T, F: FnOnce(&T, &T) -> Ordering>(a: T, b: T, compare: F) -> T {
    if compare(&a, &b).is_le() { a } else { b }
}
pub fn max_by_key<T, F: FnMut(&T) -> K, K: Ord>(a: T, b: T, mut key: F) -> T { if key(&b) < key(&a) { a } else { b } }
pub fn min_by_key<T, F: FnMut(&T) -> K, K: Ord>(a: T, b: T, mut key: F) -> T { if key(&b) < key(&a) { b } else { a } }
