//! Ranges, as values and as iterators.

use crate::iter::Step;
use crate::support::*;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Range<T> {
    pub start: T,
    pub end: T,
}
#[derive(Clone)]
pub struct RangeFrom<T> {
    pub start: T,
}
#[derive(Clone, Copy)]
pub struct RangeTo<T> {
    pub end: T,
}
#[derive(Clone, Copy)]
pub struct RangeToInclusive<T> {
    pub end: T,
}
#[derive(Clone, Copy)]
pub struct RangeFull;

/// Its ends are wide, and cross when it has no value left. The real ones then stay at its last value.
pub struct RangeInclusive<T> {
    start: Wide<T>,
    end: Wide<T>,
    /// Which end moved last: 1 for the start, -1 for the end, and 0 if neither has.
    __moved: i8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound<T> {
    Included(T),
    Excluded(T),
    Unbounded,
}

pub trait RangeBounds<T> {
    fn start_bound(&self) -> Bound<&T>;
    fn end_bound(&self) -> Bound<&T>;

    fn contains<U: PartialOrd<T>>(&self, item: &U) -> bool
    where
        T: PartialOrd<U>,
    {
        let is_after_start = match Self::start_bound(self) {
            Bound::Included(start) => *start <= *item,
            Bound::Excluded(start) => *start < *item,
            Bound::Unbounded => true,
        };
        is_after_start
            && match Self::end_bound(self) {
                Bound::Included(end) => *item <= *end,
                Bound::Excluded(end) => *item < *end,
                Bound::Unbounded => true,
            }
    }

    /// The first index and the one past the last, in a sequence of this length.
    fn __span(&self, length: usize) -> (usize, usize) { unknown("this kind of range has no model") }
}

impl<T> RangeBounds<T> for Range<T> {
    fn start_bound(&self) -> Bound<&T> { Bound::Included(&self.start) }
    fn end_bound(&self) -> Bound<&T> { Bound::Excluded(&self.end) }
    fn __span(&self, length: usize) -> (usize, usize) { (cast(copy(&self.start)), cast(copy(&self.end))) }
}
impl<T> RangeBounds<T> for RangeFrom<T> {
    fn start_bound(&self) -> Bound<&T> { Bound::Included(&self.start) }
    fn end_bound(&self) -> Bound<&T> { Bound::Unbounded }
    fn __span(&self, length: usize) -> (usize, usize) { (cast(copy(&self.start)), length) }
}
impl<T> RangeBounds<T> for RangeTo<T> {
    fn start_bound(&self) -> Bound<&T> { Bound::Unbounded }
    fn end_bound(&self) -> Bound<&T> { Bound::Excluded(&self.end) }
    fn __span(&self, length: usize) -> (usize, usize) { (0, cast(copy(&self.end))) }
}
impl<T> RangeBounds<T> for RangeToInclusive<T> {
    fn start_bound(&self) -> Bound<&T> { Bound::Unbounded }
    fn end_bound(&self) -> Bound<&T> { Bound::Included(&self.end) }
    fn __span(&self, length: usize) -> (usize, usize) { (0, cast::<T, usize>(copy(&self.end)) + 1) }
}
impl<T> RangeBounds<T> for RangeFull {
    fn start_bound(&self) -> Bound<&T> { Bound::Unbounded }
    fn end_bound(&self) -> Bound<&T> { Bound::Unbounded }
    fn __span(&self, length: usize) -> (usize, usize) { (0, length) }
}
impl<T> RangeBounds<T> for RangeInclusive<T> {
    fn start_bound(&self) -> Bound<&T> { Bound::Included(self.start()) }
    fn end_bound(&self) -> Bound<&T> {
        if self.__is_spent() { Bound::Excluded(self.end()) } else { Bound::Included(self.end()) }
    }
    fn __span(&self, length: usize) -> (usize, usize) {
        if self.__is_spent() {
            // An index is empty after the last value, and a `drain` before it.
            let last = cast::<Wide<T>, usize>(self.__last());
            let place = if any() { last } else { last + 1 };
            return (place, place);
        }
        (cast(copy(&self.start)), cast::<Wide<T>, usize>(copy(&self.end)) + 1)
    }
}

impl<T: PartialOrd> Range<T> {
    pub fn contains(&self, item: &T) -> bool { self.start <= *item && *item < self.end }
    pub fn is_empty(&self) -> bool { !(self.start < self.end) }
}

impl<T: PartialOrd> RangeFrom<T> {
    pub fn contains(&self, item: &T) -> bool { self.start <= *item }
}
impl<T: PartialOrd> RangeTo<T> {
    pub fn contains(&self, item: &T) -> bool { *item < self.end }
}

impl<T> RangeInclusive<T> {
    pub fn new(start: T, end: T) -> Self { RangeInclusive { start: wide(start), end: wide(end), __moved: 0 } }
    fn __is_crossed(&self) -> bool { lt(copy(&self.end), copy(&self.start)) }
    fn __is_spent(&self) -> bool { self.__moved != 0 && self.__is_crossed() }
    fn __last(&self) -> Wide<T> { if self.__moved > 0 { copy(&self.end) } else { copy(&self.start) } }
    pub fn start(&self) -> &T { share(cast(if self.__is_spent() { self.__last() } else { copy(&self.start) })) }
    pub fn end(&self) -> &T { share(cast(if self.__is_spent() { self.__last() } else { copy(&self.end) })) }
    pub fn contains(&self, item: &T) -> bool
    where
        T: PartialOrd,
    {
        *self.start() <= *item && *item <= *self.end() && !self.__is_spent()
    }
    pub fn is_empty(&self) -> bool
    where
        T: PartialOrd,
    {
        self.__is_spent() || !(*self.start() <= *self.end())
    }
}

impl<T: Step> Clone for RangeInclusive<T> {
    fn clone(&self) -> Self { copy(self) }
}

/// How many steps lead from `start` to `end`, if a `usize` can count them.
fn distance<T>(start: Wide<T>, end: Wide<T>) -> usize {
    let end = if is_char::<T>() { sub(copy(&end), surrogates_between(copy(&start), end)) } else { end };
    if lt(copy(&start), copy(&end)) { cast(sub(end, start)) } else { 0 }
}

/// How many values a range of `char`s jumps over on its way up from `start` to `end` or beyond.
fn surrogates_between<T>(start: Wide<T>, end: Wide<T>) -> Wide<T> {
    if is_char::<T>() {
        if lt(start, cast(0xD800u32)) && le(cast(0xD800u32), end) {
            return cast(0x800u32);
        }
    }
    cast(0u8)
}

fn forward<T>(from: Wide<T>, steps: usize) -> Wide<T> {
    let to = add(copy(&from), cast(steps));
    if is_char::<T>() { add(copy(&to), surrogates_between(from, to)) } else { to }
}

fn backward<T>(from: Wide<T>, steps: usize) -> Wide<T> {
    let to = sub(copy(&from), cast(steps));
    if is_char::<T>() {
        if le(cast(0xE000u32), from) && lt(copy(&to), cast(0xE000u32)) {
            return sub(to, cast(0x800u32));
        }
    }
    to
}

impl<T: Step> Iterator for Range<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let current = self.start;
        if lt(current, self.end) {
            self.start = if is_char::<T>() { narrow(forward(wide(current), 1)) } else { add(current, cast(1u8)) };
            Some(current)
        } else {
            None
        }
    }

    fn nth(&mut self, skipped: usize) -> Option<T> {
        let target = forward(wide(self.start), skipped);
        if lt(copy(&target), wide(self.end)) {
            self.start = narrow(target);
            self.next()
        } else {
            self.start = self.end;
            None
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) { (distance(wide(self.start), wide(self.end)), any()) }
}

impl<T: Step> DoubleEndedIterator for Range<T> {
    fn next_back(&mut self) -> Option<T> {
        if lt(self.start, self.end) {
            self.end = if is_char::<T>() { narrow(backward(wide(self.end), 1)) } else { sub(self.end, cast(1u8)) };
            Some(self.end)
        } else {
            None
        }
    }

    fn nth_back(&mut self, skipped: usize) -> Option<T> {
        let target = backward(wide(self.end), skipped);
        if lt(wide(self.start), copy(&target)) {
            self.end = narrow(target);
            self.next_back()
        } else {
            self.end = self.start;
            None
        }
    }
}

impl<T: Step> ExactSizeIterator for Range<T> {}

impl<T: Step> Iterator for RangeInclusive<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let current = copy(&self.start);
        if le(copy(&current), copy(&self.end)) {
            self.start = if is_char::<T>() { forward(copy(&current), 1) } else { add(copy(&current), cast(1u8)) };
            self.__moved = 1;
            Some(narrow(current))
        } else {
            None
        }
    }

    fn nth(&mut self, skipped: usize) -> Option<T> {
        if self.__is_crossed() {
            return None;
        }
        self.start = forward(copy(&self.start), skipped);
        self.__moved = 1;
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (distance(copy(&self.start), forward(copy(&self.end), 1)), any())
    }
}

impl<T: Step> DoubleEndedIterator for RangeInclusive<T> {
    fn next_back(&mut self) -> Option<T> {
        let current = copy(&self.end);
        if le(copy(&self.start), copy(&current)) {
            self.end = if is_char::<T>() { backward(copy(&current), 1) } else { sub(copy(&current), cast(1u8)) };
            self.__moved = -1;
            Some(narrow(current))
        } else {
            None
        }
    }

    fn nth_back(&mut self, skipped: usize) -> Option<T> {
        if self.__is_crossed() {
            return None;
        }
        self.end = backward(copy(&self.end), skipped);
        self.__moved = -1;
        self.next_back()
    }
}

impl<T: Step> ExactSizeIterator for RangeInclusive<T> {}

impl<T: Step> Iterator for RangeFrom<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let current = self.start;
        self.start = if is_char::<T>() { narrow(forward(wide(current), 1)) } else { add(current, cast(1u8)) };
        Some(current)
    }

    fn nth(&mut self, skipped: usize) -> Option<T> {
        self.start = narrow(forward(wide(self.start), skipped));
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) { (usize::MAX, None) }
}

impl<T: PartialOrd> RangeToInclusive<T> {
    pub fn contains(&self, item: &T) -> bool { *item <= self.end }
}

impl<T: PartialEq> PartialEq for RangeInclusive<T> {
    fn eq(&self, other: &Self) -> bool {
        *self.start() == *other.start();
        *self.end() == *other.end();
        any()
    }
}
impl<T: Eq> Eq for RangeInclusive<T> {}

impl<T: Clone> Bound<&T> {
    pub fn cloned(self) -> Bound<T> { self.map(T::clone) }
}

impl<T> Bound<T> {
    pub fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Bound<U> {
        match self {
            Bound::Included(end) => Bound::Included(f(end)),
            Bound::Excluded(end) => Bound::Excluded(f(end)),
            Bound::Unbounded => Bound::Unbounded,
        }
    }
    pub fn as_ref(&self) -> Bound<&T> {
        match self {
            Bound::Included(end) => Bound::Included(end),
            Bound::Excluded(end) => Bound::Excluded(end),
            Bound::Unbounded => Bound::Unbounded,
        }
    }
}

impl<T> RangeBounds<T> for (Bound<T>, Bound<T>) {
    fn start_bound(&self) -> Bound<&T> { self.0.as_ref() }
    fn end_bound(&self) -> Bound<&T> { self.1.as_ref() }
    fn __span(&self, length: usize) -> (usize, usize) { any() }
}
