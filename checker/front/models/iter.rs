//! The iterator traits, the consumers, and the iterators that are made from nothing.
//!
//! A consumer that reads every element goes through `fold`, which adapters override, so that a
//! chain becomes one flat loop.

pub use crate::adapters::*;
pub use crate::joined::*;

use crate::cmp::Ordering;
use crate::intrinsics::{add, any, cast, element, mul};
use crate::num::{Discrete, Number};
use crate::ops::{ControlFlow, FromResidual, Try};

pub trait Step: Copy {}

impl<T: Discrete> Step for T {}

pub trait Iterator {
    type Item;

    fn next(&mut self) -> Option<Self::Item>;
    fn size_hint(&self) -> (usize, Option<usize>) { (0, any()) }

    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        let mut left = skipped;
        while left > 0 {
            Self::next(self)?;
            element(1);
            left -= 1;
        }
        Self::next(self)
    }

    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, init: B, mut f: F) -> B {
        let mut total = init;
        while let Some(item) = Self::next(&mut self) {
            element(1);
            total = f(total, item);
        }
        total
    }

    fn try_fold<B, F: FnMut(B, Self::Item) -> R, R: Try<Output = B> + FromResidual<<R as Try>::Residual>>(
        &mut self,
        init: B,
        mut f: F,
    ) -> R {
        let mut total = init;
        while let Some(item) = Self::next(self) {
            element(1);
            match R::branch(f(total, item)) {
                ControlFlow::Continue(next) => total = next,
                ControlFlow::Break(residual) => return R::from_residual(residual),
            }
        }
        R::from_output(total)
    }

    fn try_for_each<F: FnMut(Self::Item) -> R, R: Try<Output = ()> + FromResidual<<R as Try>::Residual>>(
        &mut self,
        mut f: F,
    ) -> R {
        Self::try_fold(self, (), move |(), item| f(item))
    }

    fn find_map<B, F: FnMut(Self::Item) -> Option<B>>(&mut self, mut f: F) -> Option<B> {
        loop {
            let item = Self::next(self)?;
            element(1);
            if let Some(found) = f(item) {
                return Some(found);
            }
        }
    }

    fn find<P: FnMut(&Self::Item) -> bool>(&mut self, mut wanted: P) -> Option<Self::Item> {
        loop {
            let item = Self::next(self)?;
            element(1);
            if wanted(&item) {
                return Some(item);
            }
        }
    }

    fn position<P: FnMut(Self::Item) -> bool>(&mut self, mut wanted: P) -> Option<usize> {
        let mut index: usize = 0;
        loop {
            let item = Self::next(self)?;
            element(1);
            if wanted(item) {
                return Some(index);
            }
            index += 1;
        }
    }

    fn rposition<P: FnMut(Self::Item) -> bool>(&mut self, mut wanted: P) -> Option<usize>
    where
        Self: ExactSizeIterator + DoubleEndedIterator,
    {
        let mut index = <Self as ExactSizeIterator>::len(self);
        loop {
            let item = Self::next_back(self)?;
            element(1);
            index -= 1;
            if wanted(item) {
                return Some(index);
            }
        }
    }

    fn any<P: FnMut(Self::Item) -> bool>(&mut self, mut wanted: P) -> bool {
        while let Some(item) = Self::next(self) {
            element(1);
            if wanted(item) {
                return true;
            }
        }
        false
    }

    fn all<P: FnMut(Self::Item) -> bool>(&mut self, mut holds: P) -> bool {
        while let Some(item) = Self::next(self) {
            element(1);
            if !holds(item) {
                return false;
            }
        }
        true
    }

    fn eq<I: IntoIterator>(mut self, other: I) -> bool
    where
        Self::Item: PartialEq<I::Item>,
    {
        let mut other = other.into_iter();
        loop {
            match (Self::next(&mut self), other.next()) {
                (Some(a), Some(b)) => {
                    element(1);
                    if !(a == b) {
                        return false;
                    }
                }
                (None, None) => return true,
                _ => return false,
            }
        }
    }

    fn ne<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: PartialEq<I::Item>,
    {
        !Iterator::eq(self, other)
    }

    fn partial_cmp<I: IntoIterator>(self, other: I) -> Option<Ordering>
    where
        Self::Item: PartialOrd<I::Item>,
    {
        compare(self, other.into_iter(), |a, b| PartialOrd::partial_cmp(&a, &b))
    }
    fn cmp<I: IntoIterator<Item = Self::Item>>(self, other: I) -> Ordering
    where
        Self::Item: Ord,
    {
        compare(self, other.into_iter(), |a, b| Some(Ord::cmp(&a, &b))).unwrap()
    }

    fn lt<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: PartialOrd<I::Item>,
    {
        Iterator::partial_cmp(self, other).is_some_and(Ordering::is_lt)
    }
    fn le<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: PartialOrd<I::Item>,
    {
        Iterator::partial_cmp(self, other).is_some_and(Ordering::is_le)
    }
    fn gt<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: PartialOrd<I::Item>,
    {
        Iterator::partial_cmp(self, other).is_some_and(Ordering::is_gt)
    }
    fn ge<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: PartialOrd<I::Item>,
    {
        Iterator::partial_cmp(self, other).is_some_and(Ordering::is_ge)
    }

    fn is_sorted_by_key<F: FnMut(Self::Item) -> K, K: PartialOrd>(self, key: F) -> bool {
        Self::map(self, key).is_sorted()
    }
    fn is_sorted(self) -> bool
    where
        Self::Item: PartialOrd,
    {
        Self::is_sorted_by(self, |a, b| a <= b)
    }
    fn is_sorted_by<F: FnMut(&Self::Item, &Self::Item) -> bool>(mut self, mut in_order: F) -> bool {
        let Some(mut last) = Self::next(&mut self) else { return true };
        element(1);
        Self::all(&mut self, move |item| {
            let holds = in_order(&last, &item);
            last = item;
            holds
        })
    }

    fn for_each<F: FnMut(Self::Item)>(self, mut f: F) { Self::fold(self, (), move |(), item| f(item)) }
    fn count(self) -> usize { Self::fold(self, 0usize, |count: usize, item| count + 1) }
    fn last(self) -> Option<Self::Item> { Self::fold(self, None, |earlier: Option<Self::Item>, item| Some(item)) }
    fn sum<S: Sum<Self::Item>>(self) -> S { S::sum(self) }
    fn product<P: Product<Self::Item>>(self) -> P { P::product(self) }
    fn collect<B: FromIterator<Self::Item>>(self) -> B { B::from_iter(self) }

    fn reduce<F: FnMut(Self::Item, Self::Item) -> Self::Item>(mut self, f: F) -> Option<Self::Item> {
        let first = Self::next(&mut self)?;
        element(1);
        Some(Self::fold(self, first, f))
    }

    fn max_by<F: FnMut(&Self::Item, &Self::Item) -> Ordering>(self, mut compare: F) -> Option<Self::Item> {
        Self::reduce(self, move |a, b| if compare(&a, &b).is_gt() { a } else { b })
    }

    fn min_by<F: FnMut(&Self::Item, &Self::Item) -> Ordering>(self, mut compare: F) -> Option<Self::Item> {
        Self::reduce(self, move |a, b| if compare(&a, &b).is_gt() { b } else { a })
    }

    fn max(self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        Self::max_by(self, |a, b| <Self::Item as Ord>::cmp(a, b))
    }
    fn min(self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        Self::min_by(self, |a, b| <Self::Item as Ord>::cmp(a, b))
    }

    fn max_by_key<B: Ord, F: FnMut(&Self::Item) -> B>(self, mut key: F) -> Option<Self::Item> {
        let keyed = Self::map(self, move |item| (key(&item), item));
        Some(keyed.max_by(|a, b| <B as Ord>::cmp(&a.0, &b.0))?.1)
    }

    fn min_by_key<B: Ord, F: FnMut(&Self::Item) -> B>(self, mut key: F) -> Option<Self::Item> {
        let keyed = Self::map(self, move |item| (key(&item), item));
        Some(keyed.min_by(|a, b| <B as Ord>::cmp(&a.0, &b.0))?.1)
    }

    fn partition<B: Default + Extend<Self::Item>, F: FnMut(&Self::Item) -> bool>(self, mut f: F) -> (B, B) {
        Self::fold(self, (B::default(), B::default()), move |mut parts: (B, B), item| {
            if f(&item) {
                parts.0.__extend_one(item)
            } else {
                parts.1.__extend_one(item)
            }
            parts
        })
    }

    fn unzip<A, B, X: Default + Extend<A>, Y: Default + Extend<B>>(self) -> (X, Y)
    where
        Self: Iterator<Item = (A, B)>,
    {
        let (mut parts, expected) = ((X::default(), Y::default()), Self::size_hint(&self).0);
        parts.0.__expect(expected);
        parts.1.__expect(expected);
        Self::fold(self, parts, |mut parts: (X, Y), item: (A, B)| {
            parts.0.__extend_one(item.0);
            parts.1.__extend_one(item.1);
            parts
        })
    }

    fn by_ref(&mut self) -> &mut Self { self }
    fn map<B, F: FnMut(Self::Item) -> B>(self, f: F) -> Map<Self, F> { Map { inner: self, f } }
    fn inspect<F: FnMut(&Self::Item)>(self, f: F) -> Inspect<Self, F> { Inspect { inner: self, f } }
    fn filter<P: FnMut(&Self::Item) -> bool>(self, keep: P) -> Filter<Self, P> { Filter { inner: self, keep } }
    fn filter_map<B, F: FnMut(Self::Item) -> Option<B>>(self, f: F) -> FilterMap<Self, F> {
        FilterMap { inner: self, f }
    }
    fn map_while<B, F: FnMut(Self::Item) -> Option<B>>(self, f: F) -> MapWhile<Self, F> { MapWhile { inner: self, f } }
    fn scan<S, B, F: FnMut(&mut S, Self::Item) -> Option<B>>(self, state: S, f: F) -> Scan<Self, S, F> {
        Scan { inner: self, state, f }
    }
    fn take_while<P: FnMut(&Self::Item) -> bool>(self, keep: P) -> TakeWhile<Self, P> {
        TakeWhile { inner: self, keep, done: false }
    }
    fn skip_while<P: FnMut(&Self::Item) -> bool>(self, skip: P) -> SkipWhile<Self, P> {
        SkipWhile { inner: self, skip, done: false }
    }
    fn enumerate(self) -> Enumerate<Self> { Enumerate { inner: self, count: 0 } }
    fn take(self, count: usize) -> Take<Self> { Take { inner: self, left: count } }
    fn skip(self, count: usize) -> Skip<Self> { Skip { inner: self, count } }
    fn step_by(self, step: usize) -> StepBy<Self> { StepBy { inner: self, gap: step - 1, next_gap: 0 } }
    fn rev(self) -> Rev<Self> { Rev { inner: self } }
    fn fuse(self) -> Fuse<Self> { Fuse { inner: self, done: false } }
    fn peekable(self) -> Peekable<Self> { Peekable { inner: self, peeked: None } }
    fn copied<T: Copy>(self) -> Copied<Self>
    where
        Self: Iterator<Item = &T>,
    {
        Copied { inner: self }
    }
    fn cloned<T: Clone>(self) -> Cloned<Self>
    where
        Self: Iterator<Item = &T>,
    {
        Cloned { inner: self }
    }
    fn cycle(self) -> Cycle<Self>
    where
        Self: Clone,
    {
        Cycle { original: Self::clone(&self), inner: self }
    }
    fn zip<U: IntoIterator>(self, other: U) -> Zip<Self, U::IntoIter> { Zip { a: self, b: other.into_iter() } }
    fn chain<U: IntoIterator<Item = Self::Item>>(self, other: U) -> Chain<Self, U::IntoIter> {
        Chain { a: self, b: other.into_iter(), past_a: false }
    }
    fn flatten(self) -> Flatten<Self>
    where
        Self::Item: IntoIterator,
    {
        Flatten { outer: self, current: None }
    }
    fn flat_map<U: IntoIterator, F: FnMut(Self::Item) -> U>(self, f: F) -> FlatMap<Self, U, F> {
        FlatMap { outer: Map { inner: self, f }, current: None }
    }
}

fn compare<A: Iterator, B: Iterator, F: FnMut(A::Item, B::Item) -> Option<Ordering>>(
    mut left: A,
    mut right: B,
    mut order: F,
) -> Option<Ordering> {
    loop {
        match (left.next(), right.next()) {
            (Some(a), Some(b)) => {
                element(1);
                match order(a, b) {
                    Some(Ordering::Equal) => {}
                    decided => return decided,
                }
            }
            (None, None) => return Some(Ordering::Equal),
            (None, Some(_)) => return Some(Ordering::Less),
            (Some(_), None) => return Some(Ordering::Greater),
        }
    }
}

pub trait DoubleEndedIterator: Iterator {
    fn next_back(&mut self) -> Option<Self::Item>;

    fn nth_back(&mut self, skipped: usize) -> Option<Self::Item> {
        let mut left = skipped;
        while left > 0 {
            Self::next_back(self)?;
            element(1);
            left -= 1;
        }
        Self::next_back(self)
    }

    fn rfold<B, F: FnMut(B, Self::Item) -> B>(self, init: B, f: F) -> B { Rev { inner: self }.fold(init, f) }
    fn try_rfold<B, F: FnMut(B, Self::Item) -> R, R: Try<Output = B> + FromResidual<<R as Try>::Residual>>(
        &mut self,
        init: B,
        f: F,
    ) -> R {
        Rev { inner: self }.try_fold(init, f)
    }
    fn rfind<P: FnMut(&Self::Item) -> bool>(&mut self, wanted: P) -> Option<Self::Item> {
        Rev { inner: self }.find(wanted)
    }
}

pub trait ExactSizeIterator: Iterator {
    fn len(&self) -> usize { Self::size_hint(self).0 }
}

pub trait FusedIterator: Iterator {}

impl<I: Iterator> Iterator for &mut I {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> { I::next(&mut **self) }
    fn nth(&mut self, skipped: usize) -> Option<I::Item> { I::nth(&mut **self, skipped) }
    fn size_hint(&self) -> (usize, Option<usize>) { I::size_hint(&**self) }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for &mut I {
    fn next_back(&mut self) -> Option<I::Item> { I::next_back(&mut **self) }
}
impl<I: ExactSizeIterator> ExactSizeIterator for &mut I {}

pub trait IntoIterator {
    type Item;
    type IntoIter: Iterator<Item = Self::Item>;
    fn into_iter(self) -> Self::IntoIter;
}

impl<I: Iterator> IntoIterator for I {
    type Item = <I as Iterator>::Item;
    type IntoIter = I;
    fn into_iter(self) -> I { self }
}

pub trait FromIterator<A> {
    fn from_iter<I: IntoIterator<Item = A>>(items: I) -> Self;
}

pub trait Extend<A> {
    fn extend<I: IntoIterator<Item = A>>(&mut self, items: I);
    fn __extend_one(&mut self, item: A) { <Self as Extend<A>>::extend(self, Some(item)) }
    /// May make room for up to this many more.
    fn __expect(&mut self, more: usize) { crate::intrinsics::allocation(1) }
}

impl FromIterator<()> for () {
    fn from_iter<I: IntoIterator<Item = ()>>(items: I) { items.into_iter().for_each(|()| {}) }
}

pub trait Sum<A = Self> {
    fn sum<I: Iterator<Item = A>>(items: I) -> Self;
}
pub trait Product<A = Self> {
    fn product<I: Iterator<Item = A>>(items: I) -> Self;
}

impl<T: Number> Sum<T> for T {
    fn sum<I: Iterator<Item = T>>(items: I) -> T { items.fold(cast(0u8), |a: T, b: T| add(a, b)) }
}
impl<T: Number> Sum<&T> for T {
    fn sum<I: Iterator<Item = &T>>(items: I) -> T { items.fold(cast(0u8), |a: T, b: &T| add(a, *b)) }
}
impl<T: Number> Product<T> for T {
    fn product<I: Iterator<Item = T>>(items: I) -> T { items.fold(cast(1u8), |a: T, b: T| mul(a, b)) }
}
impl<T: Number> Product<&T> for T {
    fn product<I: Iterator<Item = &T>>(items: I) -> T { items.fold(cast(1u8), |a: T, b: &T| mul(a, *b)) }
}

pub use crate::option::{IntoIter as Empty, IntoIter as Once};

pub fn empty<T>() -> Empty<T> { None::<T>.into_iter() }
pub fn once<T>(item: T) -> Once<T> { Some(item).into_iter() }
pub fn zip<A: IntoIterator, B: IntoIterator>(a: A, b: B) -> Zip<A::IntoIter, B::IntoIter> { a.into_iter().zip(b) }
pub fn chain<A: IntoIterator, B: IntoIterator<Item = A::Item>>(a: A, b: B) -> Chain<A::IntoIter, B::IntoIter> {
    a.into_iter().chain(b)
}
pub fn once_with<T, F: FnOnce() -> T>(f: F) -> impl Iterator<Item = T> { once(f).map(|f: F| f()) }
pub fn repeat<T: Clone>(item: T) -> Repeat<T> { Repeat { item } }
pub fn repeat_n<T: Clone>(item: T, count: usize) -> Take<Repeat<T>> { repeat(item).take(count) }
pub fn repeat_with<T, F: FnMut() -> T>(f: F) -> RepeatWith<F> { RepeatWith { f } }
pub fn from_fn<T, F: FnMut() -> Option<T>>(f: F) -> FromFn<F> { FromFn { f } }
pub fn successors<T, F: FnMut(&T) -> Option<T>>(first: Option<T>, f: F) -> Successors<T, F> {
    Successors { next: first, f }
}

#[derive(Clone)]
pub struct Repeat<T> {
    item: T,
}
pub struct RepeatWith<F> {
    f: F,
}
pub struct FromFn<F> {
    f: F,
}
pub struct Successors<T, F> {
    next: Option<T>,
    f: F,
}

impl<T: Clone> Iterator for Repeat<T> {
    type Item = T;
    fn next(&mut self) -> Option<T> { Some(T::clone(&self.item)) }
    fn size_hint(&self) -> (usize, Option<usize>) { (usize::MAX, None) }
}

impl<T, F: FnMut() -> T> Iterator for RepeatWith<F> {
    type Item = T;
    fn next(&mut self) -> Option<T> { Some((self.f)()) }
    fn size_hint(&self) -> (usize, Option<usize>) { (usize::MAX, None) }
}

impl<T, F: FnMut() -> Option<T>> Iterator for FromFn<F> {
    type Item = T;
    fn next(&mut self) -> Option<T> { (self.f)() }
}

impl<T, F: FnMut(&T) -> Option<T>> Iterator for Successors<T, F> {
    type Item = T;
    fn next(&mut self) -> Option<T> {
        let item = self.next.take()?;
        self.next = (self.f)(&item);
        Some(item)
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (crate::support::at_most(1), any()) }
}
