//! `Vec`.

mod splice;

pub use splice::Splice;

use crate::cmp::Ordering;
use crate::collections::TryReserveError;
use crate::ops::{Deref, DerefMut, Index, IndexMut, RangeBounds};
use crate::room::{Room, fewest_slots};
use crate::slice::{Iter, IterMut, SliceIndex};
use crate::support::*;

pub struct Vec<T> {
    items: [T],
    room: Room<T>,
}

/// The buffer of a `vec![…]`, which may be allocated before the elements are evaluated.
pub struct Unfilled<T, const N: usize>(Room<T>);

impl<T, const N: usize> Unfilled<T, N> {
    pub fn new() -> Self { Unfilled(Room::new(N, N)) }
}

pub fn from_array<T, const N: usize>(buffer: Unfilled<T, N>, items: [T; N]) -> Vec<T> {
    Vec { items: same(items), room: buffer.0 }
}

pub fn from_elem<T: Clone>(item: T, count: usize) -> Vec<T> {
    Vec { room: Room::new(count, count), items: repeat_clones(item, count) }
}

/// The last element is the item itself.
fn repeat_clones<T: Clone>(item: T, count: usize) -> [T] {
    element(count);
    if is_plain::<T>() {
        return repeat(item, count);
    }
    let mut items: [T] = empty();
    if count > 0 {
        while len(&items) < count - 1 {
            insert(&mut items, 0, T::clone(&item));
        }
        insert(&mut items, count - 1, item);
    }
    items
}

impl<T> Vec<T> {
    pub fn __in(room: Room<T>, items: [T]) -> Vec<T> { Vec { items, room } }
    /// Allocates a buffer that just holds the items.
    pub fn __holding(items: [T]) -> Vec<T> { Vec { room: Room::new(len(&items), len(&items)), items } }
    /// Holds the items in a buffer that the caller has charged for.
    pub fn __within(items: [T], slots: usize) -> Vec<T> { Vec { room: Room::adopt(slots, len(&items)), items } }
    pub fn __with_spare_room(items: [T]) -> Vec<T> { Vec { room: Room::adopt(at_least(len(&items)), len(&items)), items } }
    pub fn __into_items(self) -> [T] { self.items }
    pub fn __append(&mut self, more: [T]) {
        self.reserve(len(&more));
        append(&mut self.items, more)
    }
    pub fn __insert(&mut self, index: usize, item: T) {
        self.reserve(1);
        insert(&mut self.items, index, item)
    }
    pub fn __remove(&mut self, index: usize) -> T { remove(&mut self.items, index) }

    pub fn new() -> Vec<T> { Vec { items: empty(), room: Room::adopt(0, 0) } }
    pub fn with_capacity(capacity: usize) -> Vec<T> { Vec { items: empty(), room: Room::new(capacity, 0) } }
    pub fn len(&self) -> usize { len(&self.items) }
    pub fn is_empty(&self) -> bool { len(&self.items) == 0 }
    pub fn capacity(&self) -> usize { if may_be_zero_sized::<T>() { at_least(self.room.slots) } else { self.room.slots } }
    pub fn as_slice(&self) -> &[T] { &self.items }
    pub fn as_mut_slice(&mut self) -> &mut [T] { &mut self.items }
    pub fn as_ptr(&self) -> *const T { any() }
    pub fn as_mut_ptr(&mut self) -> *mut T { self.items.as_mut_ptr() }
    pub fn into_boxed_slice(mut self) -> Box<[T]> {
        self.__assume_fit();
        self.room.resize(len(&self.items), 0);
        forget(self.room);
        make_box(self.items)
    }
    pub fn leak(self) -> &'static mut [T] {
        let leaked: &mut [T] = any();
        forget(self.room);
        put(leaked, self.items);
        leaked
    }

    fn __assume_fit(&self) {
        if tracks_memory::<T>() {
            assume(len(&self.items) <= self.room.slots)
        }
    }

    pub fn reserve(&mut self, more: usize) {
        assumption("a growing collection takes amortised constant time for each element");
        self.room.reserve(len(&self.items), more)
    }

    /// Unlike doubling, this does not pay for itself, so the move of the elements is charged.
    pub fn reserve_exact(&mut self, more: usize) {
        let needed = len(&self.items) + more;
        self.__assume_fit();
        if needed > self.room.slots {
            element(len(&self.items));
            self.room.resize(needed, len(&self.items));
        }
    }

    pub fn try_reserve(&mut self, more: usize) -> Result<(), TryReserveError> {
        TryReserveError::__or(|| self.reserve(more))
    }
    pub fn try_reserve_exact(&mut self, more: usize) -> Result<(), TryReserveError> {
        TryReserveError::__or(|| self.reserve_exact(more))
    }

    pub fn shrink_to_fit(&mut self) { self.shrink_to(0) }

    pub fn shrink_to(&mut self, capacity: usize) {
        let slots = larger(len(&self.items), smaller(capacity, self.room.slots));
        self.__assume_fit();
        element(len(&self.items));
        self.room.resize(slots, len(&self.items));
    }

    /// What has been written to the spare room is not known.
    pub fn set_len(&mut self, length: usize) {
        lose(take(&mut self.items));
        let items: [T] = any();
        assume(len(&items) == length);
        self.room.prepay(2 * length);
        put(&mut self.items, items);
    }

    pub fn extend_from_within<R: RangeBounds<usize>>(&mut self, range: R)
    where
        T: Clone,
    {
        let (start, end) = range.__span(len(&self.items));
        self.reserve(end - start);
        let clones = clone_all(&self.items[start..end]);
        append(&mut self.items, clones)
    }

    pub fn push(&mut self, item: T) {
        let end = len(&self.items);
        self.__insert(end, item)
    }

    pub fn push_mut(&mut self, item: T) -> &mut T {
        self.push(item);
        self.items.last_mut().unwrap()
    }

    pub fn pop(&mut self) -> Option<T> {
        if len(&self.items) == 0 {
            return None;
        }
        let (last, rest) = split_last_owned(take(&mut self.items));
        put(&mut self.items, rest);
        Some(last)
    }

    pub fn pop_if<F: FnOnce(&mut T) -> bool>(&mut self, wanted: F) -> Option<T> {
        if wanted(self.items.last_mut()?) { self.pop() } else { None }
    }
    pub fn insert(&mut self, index: usize, item: T) {
        element(len(&self.items) - index);
        self.__insert(index, item)
    }
    pub fn remove(&mut self, index: usize) -> T {
        element(len(&self.items) - index - 1);
        remove(&mut self.items, index)
    }
    pub fn swap_remove(&mut self, index: usize) -> T {
        let item = remove(&mut self.items, index);
        self.items.__shuffle();
        item
    }
    pub fn clear(&mut self) { self.items = empty() }
    pub fn truncate(&mut self, length: usize) {
        if length < len(&self.items) {
            cut_off(&mut self.items, length);
        }
    }

    pub fn append(&mut self, other: &mut Vec<T>) {
        element(len(&other.items));
        self.__append(crate::mem::replace(&mut other.items, empty()))
    }

    pub fn extend_from_slice(&mut self, more: &[T])
    where
        T: Clone,
    {
        self.reserve(len(more));
        append(&mut self.items, clone_all(more))
    }

    pub fn split_off(&mut self, index: usize) -> Vec<T> {
        let back = cut_off(&mut self.items, index);
        element(len(&back));
        Vec::__holding(back)
    }

    pub fn resize(&mut self, length: usize, item: T)
    where
        T: Clone,
    {
        let held = len(&self.items);
        if length > held {
            self.reserve(length - held);
            append(&mut self.items, repeat_clones(item, length - held))
        } else {
            self.truncate(length)
        }
    }

    pub fn resize_with<F: FnMut() -> T>(&mut self, length: usize, mut f: F) {
        self.truncate(length);
        self.reserve(length - len(&self.items));
        while len(&self.items) < length {
            element(1);
            let end = len(&self.items);
            insert(&mut self.items, end, f());
        }
    }

    pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<T> {
        let (start, end) = range.__span(len(&self.items));
        element(len(&self.items) - end);
        self.__drain(start, end)
    }

    pub fn __drain(&mut self, start: usize, end: usize) -> Drain<T> {
        let tail = cut_off(&mut self.items, end);
        let drained = cut_off(&mut self.items, start);
        Drain { items: IntoIter::__new(drained), tail, home: &mut self.items }
    }

    pub fn retain<F: FnMut(&T) -> bool>(&mut self, mut keep: F) { self.retain_mut(move |item: &mut T| keep(&*item)) }

    pub fn retain_mut<F: FnMut(&mut T) -> bool>(&mut self, mut keep: F) {
        let all = IntoIter::__new(crate::mem::replace(&mut self.items, empty()));
        for mut item in all {
            element(1);
            if keep(&mut item) {
                let end = len(&self.items);
                insert(&mut self.items, end, item);
            }
        }
    }

    pub fn dedup_by<F: FnMut(&mut T, &mut T) -> bool>(&mut self, mut is_repeat: F) {
        let all = IntoIter::__new(crate::mem::replace(&mut self.items, empty()));
        for mut item in all {
            element(1);
            let end = len(&self.items);
            if end == 0 || !is_repeat(&mut item, get_mut(&mut self.items, end - 1)) {
                insert(&mut self.items, end, item);
            }
        }
    }

    pub fn dedup(&mut self)
    where
        T: PartialEq,
    {
        self.dedup_by(|a: &mut T, b: &mut T| *a == *b)
    }
    pub fn dedup_by_key<F: FnMut(&mut T) -> K, K: PartialEq>(&mut self, mut key: F) {
        self.dedup_by(move |a: &mut T, b: &mut T| key(a) == key(b))
    }

    /// `__push_all`, with a limit on how much room the real one takes.
    fn __push_measured<I: Iterator<Item = T>>(mut self, mut source: I) -> Vec<T> {
        // Unless it flattens, no later hint of a standard iterator is above the most that its first can be.
        let hoped = if is_counted_exactly::<I>() || has_user_size_hint::<I>() || flattens::<I>() { 0 } else { source.size_hint().0 };
        self.room.prepay(hoped);
        let (before, paid) = (self.len(), self.room.paid());
        while let Some(item) = source.next() {
            let end = self.len();
            if has_user_size_hint::<I>() {
                self.reserve(at_most(source.size_hint().0) + 1);
            } else if flattens::<I>() {
                if end >= self.room.slots {
                    self.room.leap(between(end + 1, 2 * end + source.size_hint().0 + fewest_slots::<T>()));
                }
            } else {
                self.room.prepay(2);
                if end >= self.room.slots {
                    self.room.grow(between(end + 1, 2 * end + hoped + fewest_slots::<T>()));
                }
            }
            insert(&mut self.items, end, item);
        }
        // A standard iterator has yielded all that it promised, which pays for the room taken on its word.
        if flattens::<I>() && !has_user_size_hint::<I>() {
            self.room.settle(paid + 2 * (self.len() - before));
        }
        self
    }

    /// Pushes each item. Whenever the real one grows, it asks for a hint and may take far more room.
    fn __push_all<I: Iterator<Item = T>>(self, mut source: I) -> Vec<T> {
        if tracks_memory::<T>() {
            self.__push_measured(source)
        
        
        
        } else if has_user_size_hint::<I>() {
            let mut all = self;
            while let Some(item) = source.next() {
                element(1);
                source.size_hint();
                allocator_calls(1);
                all.room.slots = any();
                all.push(item);
            }
            all
        } else {
            source.fold(self, |mut all: Vec<T>, item: T| {
                all.push(item);
                all
            })
        }
    }
}

impl Vec<u8> {
    /// Appends any bytes, written in any number of parts.
    pub fn __grow_by(&mut self, count: usize) {
        let (length, old) = (self.len() + count, self.room.slots);
        self.__assume_fit();
        if length > old {
            self.room.resize(between(length, 2 * length + 6), length);
        } else {
            self.room.prepay(2 * count);
        }
        append(&mut self.items, any_bytes(count))
    }
}

impl<T> Default for Vec<T> {
    fn default() -> Vec<T> { Vec::new() }
}
impl<T> Deref for Vec<T> {
    type Target = [T];
    fn deref(&self) -> &[T] { &self.items }
}
impl<T> DerefMut for Vec<T> {
    fn deref_mut(&mut self) -> &mut [T] { &mut self.items }
}
impl<T> AsRef<[T]> for Vec<T> {
    fn as_ref(&self) -> &[T] { &self.items }
}
impl<T> AsMut<[T]> for Vec<T> {
    fn as_mut(&mut self) -> &mut [T] { &mut self.items }
}
impl<T, I: SliceIndex<[T]>> Index<I> for Vec<T> {
    type Output = I::Output;
    fn index(&self, index: I) -> &I::Output { index.__index(&self.items) }
}
impl<T, I: SliceIndex<[T]>> IndexMut<I> for Vec<T> {
    fn index_mut(&mut self, index: I) -> &mut I::Output { index.__index_mut(&mut self.items) }
}

impl<T: Clone> Clone for Vec<T> {
    fn clone(&self) -> Vec<T> { self.items.to_vec() }

    fn clone_from(&mut self, source: &Vec<T>) {
        self.truncate(source.len());
        let (shared, extra) = split(&source.items, len(&self.items));
        self.items.clone_from_slice(shared);
        self.extend_from_slice(extra);
    }
}

impl<T: Clone> From<&[T]> for Vec<T> {
    fn from(items: &[T]) -> Vec<T> { items.to_vec() }
}
impl<T: Clone, const N: usize> From<&[T; N]> for Vec<T> {
    fn from(items: &[T; N]) -> Vec<T> { items.as_slice().to_vec() }
}
impl<T, const N: usize> From<[T; N]> for Vec<T> {
    fn from(items: [T; N]) -> Vec<T> {
        element(N);
        Vec::__holding(same(items))
    }
}
impl<T> From<Box<[T]>> for Vec<T> {
    fn from(items: Box<[T]>) -> Vec<T> { items.into_vec() }
}
impl From<&str> for Vec<u8> {
    fn from(text: &str) -> Vec<u8> { text.as_bytes().to_vec() }
}
impl From<String> for Vec<u8> {
    fn from(text: String) -> Vec<u8> { text.into_bytes() }
}

macro_rules! equal_as_slices {
    ($([$($generics:tt)*] $Left:ty, $Right:ty;)*) => {$(
        impl<A: PartialEq<B>, B, $($generics)*> PartialEq<$Right> for $Left {
            fn eq(&self, other: &$Right) -> bool { <[A] as PartialEq<[B]>>::eq(&self[..], &other[..]) }
        }
    )*};
}

equal_as_slices! {
    [] Vec<A>, Vec<B>;
    [] Vec<A>, [B];
    [] Vec<A>, &[B];
    [] [A], Vec<B>;
    [] &[A], Vec<B>;
    [const N: usize] Vec<A>, [B; N];
    [const N: usize] Vec<A>, &[B; N];
}

impl<T: Eq> Eq for Vec<T> {}
impl<T: PartialOrd> PartialOrd for Vec<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        <[T] as PartialOrd>::partial_cmp(&self.items, &other.items)
    }
}
impl<T: Ord> Ord for Vec<T> {
    fn cmp(&self, other: &Self) -> Ordering { <[T] as Ord>::cmp(&self.items, &other.items) }
}

impl<T> FromIterator<T> for Vec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Vec<T> {
        let mut source = items.into_iter();
        if tracks_memory::<T>() {
            let expected = source.size_hint().0;
            let slots = if owns_buffer::<I::IntoIter>() && any() {
                // The real one may keep the buffer of the vector that the items come from, or reserve as `push` does.
                if any() { reuse_buffer::<I::IntoIter, T>(&mut source) } else { larger(expected, fewest_slots::<T>()) }
            } else if is_counted_exactly::<I::IntoIter>() {
                expected} else if has_user_size_hint::<I::IntoIter>() {
                at_most(expected)
            } else {
                0
            };
            Vec::with_capacity(slots).__push_all(source)
        
        } else {
            Vec::with_capacity(at_least(source.size_hint().0)).__push_all(source)
        }
    }
}

impl<T> Extend<T> for Vec<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let source = items.into_iter();
        if !tracks_memory::<T>() || is_counted_exactly::<I::IntoIter>() {
            self.reserve(source.size_hint().0);
        } else {
            self.reserve(at_most(source.size_hint().0));
        }
        let grown = take(self).__push_all(source);
        put(self, grown);
    }

    fn __extend_one(&mut self, item: T) { self.push(item) }
    fn __expect(&mut self, more: usize) { self.reserve(at_most(more)) }
}

impl<T: Copy> Extend<&T> for Vec<T> {
    fn extend<I: IntoIterator<Item = &T>>(&mut self, items: I) {
        <Vec<T> as Extend<T>>::extend(self, items.into_iter().copied())
    }
    fn __extend_one(&mut self, item: &T) { self.push(*item) }
}

impl<T> IntoIterator for Vec<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;
    fn into_iter(self) -> IntoIter<T> {
        self.__assume_fit();
        IntoIter { items: self.items, room: self.room }
    }
}
impl<T> IntoIterator for &Vec<T> {
    type Item = &T;
    type IntoIter = Iter<T>;
    fn into_iter(self) -> Iter<T> { self.items.iter() }
}
impl<T> IntoIterator for &mut Vec<T> {
    type Item = &mut T;
    type IntoIter = IterMut<T>;
    fn into_iter(self) -> IterMut<T> { self.items.iter_mut() }
}

pub struct IntoIter<T> {
    items: [T],
    room: Room<T>,
}

impl<T> IntoIter<T> {
    pub fn __new(items: [T]) -> IntoIter<T> { IntoIter { items, room: Room::adopt(0, 0) } }
    pub fn __into_items(self) -> [T] { self.items }
    pub fn as_mut_slice(&mut self) -> &mut [T] { &mut self.items }
    pub fn as_slice(&self) -> &[T] { &self.items }
}

impl<T: Clone> Clone for IntoIter<T> {
    fn clone(&self) -> Self { self.items.to_vec().into_iter() }
}

impl<T> Iterator for IntoIter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        if len(&self.items) == 0 {
            return None;
        }
        let (first, rest) = split_first_owned(take(&mut self.items));
        put(&mut self.items, rest);
        Some(first)
    }

    fn size_hint(&self) -> (usize, Option<usize>) { (len(&self.items), Some(len(&self.items))) }
}

impl<T> DoubleEndedIterator for IntoIter<T> {
    fn next_back(&mut self) -> Option<T> {
        if len(&self.items) == 0 {
            return None;
        }
        let (last, rest) = split_last_owned(take(&mut self.items));
        put(&mut self.items, rest);
        Some(last)
    }
}

impl<T> ExactSizeIterator for IntoIter<T> {}

/// The tail goes back only when this is dropped, so forgetting it loses the tail.
pub struct Drain<T> {
    items: IntoIter<T>,
    tail: [T],
    home: &mut [T],
}

impl<T> Drain<T> {
    pub fn __take_items(mut self) -> [T] { crate::mem::replace(&mut self.items.items, empty()) }
}

impl<T> Drop for Drain<T> {
    fn drop(&mut self) { append(self.home, crate::mem::replace(&mut self.tail, empty())) }
}

impl<T> Iterator for Drain<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> { self.items.next() }
    fn size_hint(&self) -> (usize, Option<usize>) { self.items.size_hint() }
}

impl<T> DoubleEndedIterator for Drain<T> {
    fn next_back(&mut self) -> Option<T> { self.items.next_back() }
}

impl<T> ExactSizeIterator for Drain<T> {}
