//! Slices and their iterators.

use crate::cmp::Ordering;
use crate::intrinsics;
use crate::ops::{
    Index, IndexMut, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};
use crate::support::*;

pub fn from_ref<T>(item: &T) -> &[T] { share(repeat(copy(item), 1)) }

pub fn from_raw_parts<T>(start: *const T, count: usize) -> &[T] {
    let items: &[T] = any();
    assume(len(items) == count);
    items
}

impl<T> [T] {
    pub fn len(&self) -> usize { len(self) }
    pub fn is_empty(&self) -> bool { len(self) == 0 }
    pub fn iter(&self) -> Iter<T> { Iter { rest: self } }
    pub fn iter_mut(&mut self) -> IterMut<T> { IterMut { rest: self } }
    pub fn as_ptr(&self) -> *const T { any() }
    pub fn as_mut_ptr(&mut self) -> *mut T { self as *mut [T] as *mut T }

    pub fn get<I: SliceIndex<[T]>>(&self, index: I) -> Option<&I::Output> {
        if index.__fits(len(self)) { Some(index.__index(self)) } else { None }
    }
    pub fn get_mut<I: SliceIndex<[T]>>(&mut self, index: I) -> Option<&mut I::Output> {
        if index.__fits(len(self)) { Some(index.__index_mut(self)) } else { None }
    }
    pub fn get_unchecked<I: SliceIndex<[T]>>(&self, index: I) -> &I::Output { index.__index(self) }
    pub fn get_unchecked_mut<I: SliceIndex<[T]>>(&mut self, index: I) -> &mut I::Output { index.__index_mut(self) }
    pub fn first(&self) -> Option<&T> { if len(self) == 0 { None } else { Some(split_first(self).0) } }
    pub fn last(&self) -> Option<&T> { if len(self) == 0 { None } else { Some(split_last(self).0) } }
    pub fn first_mut(&mut self) -> Option<&mut T> { if len(self) == 0 { None } else { Some(get_mut(self, 0)) } }
    pub fn last_mut(&mut self) -> Option<&mut T> {
        let count = len(self);
        if count == 0 { None } else { Some(get_mut(self, count - 1)) }
    }
    pub fn split_first(&self) -> Option<(&T, &[T])> { if len(self) == 0 { None } else { Some(split_first(self)) } }
    pub fn split_last(&self) -> Option<(&T, &[T])> { if len(self) == 0 { None } else { Some(split_last(self)) } }
    pub fn split_first_mut(&mut self) -> Option<(&mut T, &mut [T])> {
        if len(self) == 0 { None } else { Some(split_first_mut(self)) }
    }
    pub fn split_last_mut(&mut self) -> Option<(&mut T, &mut [T])> {
        if len(self) == 0 { None } else { Some(split_last_mut(self)) }
    }
    pub fn split_at(&self, index: usize) -> (&[T], &[T]) { split(self, index) }
    pub fn split_at_mut(&mut self, index: usize) -> (&mut [T], &mut [T]) { split_mut(self, index) }
    pub fn split_at_checked(&self, index: usize) -> Option<(&[T], &[T])> {
        if index <= len(self) { Some(split(self, index)) } else { None }
    }

    pub fn split_at_mut_checked(&mut self, index: usize) -> Option<(&mut [T], &mut [T])> {
        if index <= len(self) { Some(split_mut(self, index)) } else { None }
    }
    pub fn first_chunk<const N: usize>(&self) -> Option<&[T; N]> { Some(self.split_first_chunk::<N>()?.0) }
    pub fn last_chunk<const N: usize>(&self) -> Option<&[T; N]> { Some(same(split(self, len(self).checked_sub(N)?).1)) }
    pub fn split_first_chunk<const N: usize>(&self) -> Option<(&[T; N], &[T])> {
        let (front, back) = self.split_at_checked(N)?;
        Some((same(front), back))
    }
    pub fn swap_with_slice(&mut self, other: &mut [T]) {
        assume(len(self) == len(other));
        element(2 * len(self));
        crate::mem::swap(self, other)
    }
    pub fn splitn<F: FnMut(&T) -> bool>(&self, count: usize, is_separator: F) -> SplitN<T, F> {
        SplitN { pieces: self.split(is_separator), left: count }
    }
    pub fn rchunks(&self, size: usize) -> RChunks<T> {
        assume(size > 0);
        RChunks { rest: self, size }
    }
    pub fn chunk_by<F: FnMut(&T, &T) -> bool>(&self, belong: F) -> ChunkBy<T, F> { ChunkBy { rest: self, belong } }

    pub fn windows(&self, size: usize) -> Windows<T> {
        assume(size > 0);
        Windows { rest: self, size }
    }
    pub fn chunks(&self, size: usize) -> Chunks<T> {
        assume(size > 0);
        Chunks { rest: self, size }
    }
    pub fn chunks_mut(&mut self, size: usize) -> ChunksMut<T> {
        assume(size > 0);
        ChunksMut { rest: self, size }
    }
    pub fn chunks_exact(&self, size: usize) -> ChunksExact<T> {
        assume(size > 0);
        ChunksExact { rest: self, size }
    }
    pub fn chunks_exact_mut(&mut self, size: usize) -> ChunksExactMut<T> {
        assume(size > 0);
        ChunksExactMut { rest: self, size }
    }
    pub fn split<F: FnMut(&T) -> bool>(&self, is_separator: F) -> Split<T, F> {
        Split { rest: self, is_separator, left: 1 }
    }

    pub fn swap(&mut self, a: usize, b: usize) { intrinsics::swap(self, a, b) }
    pub fn reverse(&mut self) {
        element(len(self));
        self.__shuffle()
    }
    pub fn rotate_left(&mut self, by: usize) { self.reverse() }
    pub fn rotate_right(&mut self, by: usize) { self.reverse() }

    /// Stands for any change of order. No norm depends on the order, so one free swap says enough.
    pub fn __shuffle(&mut self) {
        if len(self) > 0 {
            intrinsics::swap(self, any(), any())
        }
    }

    pub fn fill(&mut self, value: T)
    where
        T: Clone,
    {
        if is_plain::<T>() {
            let count = len(self);
            element(count);
            put(self, repeat(value, count));
        } else {
            refuse_user_clone_from::<T>();
            self.fill_with(|| T::clone(&value));
            // The last slot gets the value itself.
            if let Some(last) = self.last_mut() {
                if any() {
                    *last = value;
                }
            }
        }
    }

    pub fn fill_with<F: FnMut() -> T>(&mut self, mut f: F) { self.iter_mut().for_each(move |slot: &mut T| *slot = f()) }

    pub fn copy_from_slice(&mut self, source: &[T]) {
        assume(len(self) == len(source));
        element(len(source));
        put(self, copy(source));
    }

    pub fn clone_from_slice(&mut self, source: &[T])
    where
        T: Clone,
    {
        assume(len(self) == len(source));
        if is_plain::<T>() {
            return self.copy_from_slice(source);
        }
        self.iter_mut().zip(source).for_each(|(slot, item): (&mut T, &T)| T::clone_from(slot, item))
    }

    pub fn copy_within<R: RangeBounds<usize>>(&mut self, source: R, target: usize) {
        let count = len(self);
        let (start, end) = source.__span(count);
        assume(end <= count);
        element(end - start);
        put(self, any_items(count));
    }

    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        Vec::__in(crate::room::Room::new(len(self), len(self)), clone_all(self))
    }
    pub fn into_vec(self: Box<Self>) -> Vec<T> {
        let slots = len(&*self);
        Vec::__within(*self, slots)
    }

    pub fn repeat(&self, times: usize) -> Vec<T> {
        let items = any_items::<T>(len(self) * times);
        element(len(&items));
        Vec::__holding(items)
    }

    pub fn concat<Item>(&self) -> <T as Piece<Item>>::Whole
    where
        T: Piece<Item>,
        Item: Clone,
    {
        self.__join(share(empty()))
    }

    pub fn join<Item, S: Separator<Item>>(&self, separator: S) -> <T as Piece<Item>>::Whole
    where
        T: Piece<Item>,
        Item: Clone,
    {
        self.__join(separator.__items())
    }

    fn __join<Item: Clone>(&self, separator: &[Item]) -> <T as Piece<Item>>::Whole
    where
        T: Piece<Item>,
    {
        let mut whole: [Item] = empty();
        let mut gap: &[Item] = share(empty());
        for piece in self {
            element(1);
            append(&mut whole, clone_all(gap));
            append(&mut whole, clone_all(T::__items(piece)));
            gap = separator;
        }
        // The real one allocates first, which matters where a clone allocates too.
        if !is_plain::<Item>() {
            allocation(0);
        }
        T::__whole(Vec::__holding(whole))
    }

    pub fn contains(&self, wanted: &T) -> bool
    where
        T: PartialEq,
    {
        self.iter().any(|item: &T| *item == *wanted)
    }
    pub fn starts_with(&self, prefix: &[T]) -> bool
    where
        T: PartialEq,
    {
        len(prefix) <= len(self) && *prefix == *split(self, len(prefix)).0
    }
    pub fn ends_with(&self, suffix: &[T]) -> bool
    where
        T: PartialEq,
    {
        len(suffix) <= len(self) && *suffix == *split(self, len(self) - len(suffix)).1
    }
    pub fn strip_prefix(&self, prefix: &[T]) -> Option<&[T]>
    where
        T: PartialEq,
    {
        if self.starts_with(prefix) { Some(split(self, len(prefix)).1) } else { None }
    }
    pub fn strip_suffix(&self, suffix: &[T]) -> Option<&[T]>
    where
        T: PartialEq,
    {
        if self.ends_with(suffix) { Some(split(self, len(self) - len(suffix)).0) } else { None }
    }
}

impl [u8] {
    pub fn trim_ascii(&self) -> &[u8] { self.trim_ascii_start().trim_ascii_end() }
    pub fn trim_ascii_start(&self) -> &[u8] { crate::str::from_utf8_unchecked(self).trim_start().as_bytes() }
    pub fn trim_ascii_end(&self) -> &[u8] { crate::str::from_utf8_unchecked(self).trim_end().as_bytes() }
    pub fn is_ascii(&self) -> bool {
        element(len(self));
        any()
    }
    pub fn eq_ignore_ascii_case(&self, other: &[u8]) -> bool { len(self) == len(other) && self.is_ascii() }
    pub fn make_ascii_lowercase(&mut self) {
        let count = len(self);
        element(count);
        put(self, any_bytes(count))
    }
    pub fn make_ascii_uppercase(&mut self) { self.make_ascii_lowercase() }
    pub fn to_ascii_lowercase(&self) -> Vec<u8> {
        let mut bytes = self.to_vec();
        bytes.make_ascii_lowercase();
        bytes
    }
    pub fn to_ascii_uppercase(&self) -> Vec<u8> { self.to_ascii_lowercase() }
}

/// What `concat` and `join` put together.
pub trait Piece<Item> {
    type Whole;
    fn __items(&self) -> &[Item];
    fn __whole(items: Vec<Item>) -> Self::Whole;
}

macro_rules! piece {
    ([$($generics:tt)*] $Piece:ty, $Item:ty, $Whole:ty, $items:ident, $whole:path) => {
        impl<$($generics)*> Piece<$Item> for $Piece {
            type Whole = $Whole;
            fn __items(&self) -> &[$Item] { self.$items() }
            fn __whole(items: Vec<$Item>) -> $Whole { $whole(items) }
        }
    };
}

piece!([] & str, u8, String, as_bytes, String::from_utf8_unchecked);
piece!([] String, u8, String, as_bytes, String::from_utf8_unchecked);
piece!([T] Vec<T>, T, Vec<T>, as_slice, crate::convert::identity);
piece!([T] & [T], T, Vec<T>, as_ref, crate::convert::identity);

piece!([] Box<str>, u8, String, as_bytes, String::from_utf8_unchecked);
piece!([] crate::borrow::Cow<str>, u8, String, as_bytes, String::from_utf8_unchecked);
piece!([T, const N: usize] [T; N], T, Vec<T>, as_slice, crate::convert::identity);

pub trait Separator<Item> {
    fn __items(&self) -> &[Item];
}

impl<T> Separator<T> for &[T] {
    fn __items(&self) -> &[T] { *self }
}
impl Separator<u8> for &str {
    fn __items(&self) -> &[u8] { self.as_bytes() }
}
impl Separator<u8> for &String {
    fn __items(&self) -> &[u8] { self.as_bytes() }
}

pub trait SliceIndex<S> {
    type Output;
    fn __fits(&self, length: usize) -> bool;
    fn __index(self, items: &S) -> &Self::Output;
    fn __index_mut(self, items: &mut S) -> &mut Self::Output;
}

impl<T> SliceIndex<[T]> for usize {
    type Output = T;
    fn __fits(&self, length: usize) -> bool { *self < length }
    fn __index(self, items: &[T]) -> &T { get(items, self) }
    fn __index_mut(self, items: &mut [T]) -> &mut T { get_mut(items, self) }
}

/// Each kind of range makes only the cuts that it needs, as every cut loses a little of what is known.
macro_rules! range_index {
    ($Range:ty, |$items:ident, $cut:ident, $start:ident, $end:ident| $part:expr) => {
        impl<T> SliceIndex<[T]> for $Range {
            type Output = [T];
            fn __fits(&self, length: usize) -> bool {
                let (start, end) = <$Range as RangeBounds<usize>>::__span(self, length);
                start <= end && end <= length
            }
            fn __index(self, $items: &[T]) -> &[T] {
                let ($start, $end) = <$Range as RangeBounds<usize>>::__span(&self, len($items));
                let $cut = split::<T>;
                $part
            }
            fn __index_mut(self, $items: &mut [T]) -> &mut [T] {
                let ($start, $end) = <$Range as RangeBounds<usize>>::__span(&self, len($items));
                let $cut = split_mut::<T>;
                $part
            }
        }
    };
}

range_index!(Range<usize>, |items, cut, start, end| cut(cut(items, end).0, start).1);
range_index!(RangeInclusive<usize>, |items, cut, start, end| cut(cut(items, end).0, start).1);
range_index!(RangeFrom<usize>, |items, cut, start, end| cut(items, start).1);
range_index!(RangeTo<usize>, |items, cut, start, end| cut(items, end).0);
range_index!(RangeToInclusive<usize>, |items, cut, start, end| cut(items, end).0);
range_index!(RangeFull, |items, cut, start, end| items);

impl<T, I: SliceIndex<[T]>> Index<I> for [T] {
    type Output = I::Output;
    fn index(&self, index: I) -> &I::Output { index.__index(self) }
}
impl<T, I: SliceIndex<[T]>> IndexMut<I> for [T] {
    fn index_mut(&mut self, index: I) -> &mut I::Output { index.__index_mut(self) }
}

impl<T> AsRef<[T]> for [T] {
    fn as_ref(&self) -> &[T] { self }
}
impl<T> AsMut<[T]> for [T] {
    fn as_mut(&mut self) -> &mut [T] { self }
}
impl<T> Default for &[T] {
    fn default() -> Self { share(empty()) }
}
impl<T> Default for &mut [T] {
    fn default() -> Self {
        let none: &mut [T] = any();
        assume(len(none) == 0);
        none
    }
}

impl<A: PartialEq<B>, B> PartialEq<[B]> for [A] {
    fn eq(&self, other: &[B]) -> bool {
        len(self) == len(other) && self.iter().zip(other).all(|(a, b): (&A, &B)| *a == *b)
    }
}

impl<T: Eq> Eq for [T] {}

impl<T: PartialOrd> PartialOrd for [T] {
    fn partial_cmp(&self, other: &[T]) -> Option<Ordering> {
        for (a, b) in self.iter().zip(other) {
            element(1);
            match T::partial_cmp(a, b) {
                Some(Ordering::Equal) => {}
                decided => return decided,
            }
        }
        Some(Ord::cmp(&len(self), &len(other)))
    }
}

impl<T: Ord> Ord for [T] {
    fn cmp(&self, other: &[T]) -> Ordering {
        for (a, b) in self.iter().zip(other) {
            element(1);
            match <T as Ord>::cmp(a, b) {
                Ordering::Equal => {}
                decided => return decided,
            }
        }
        Ord::cmp(&len(self), &len(other))
    }
}

impl<T> IntoIterator for &[T] {
    type Item = &T;
    type IntoIter = Iter<T>;
    fn into_iter(self) -> Iter<T> { Iter { rest: self } }
}
impl<T> IntoIterator for &mut [T] {
    type Item = &mut T;
    type IntoIter = IterMut<T>;
    fn into_iter(self) -> IterMut<T> { IterMut { rest: self } }
}

mod iterators;
mod pieces;

pub use {iterators::*, pieces::*};
