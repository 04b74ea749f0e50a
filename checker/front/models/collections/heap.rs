//! `BinaryHeap`.

use crate::slice::Iter;
use crate::support::*;
use crate::vec::IntoIter;

#[derive(Clone)]
pub struct BinaryHeap<T> {
    items: Vec<T>,
}

fn compare_two<T: Ord>(items: &[T]) { *any_element(items) <= *any_element(items); }

/// Moving an element down and then up again takes two comparisons on each level.
fn sift<T: Ord>(items: &[T]) { descend(len(items), 2, || compare_two(items)) }

/// Makes a heap from the bottom up. The real code sifts some elements instead, where that is cheaper.
fn rebuild<T: Ord>(items: &mut [T]) {
    for round in 0..2 * len(items) {
        element(1);
        compare_two(items);
    }
    items.__shuffle();
}

impl<T> BinaryHeap<T> {
    pub fn new() -> Self { BinaryHeap { items: Vec::new() } }
    pub fn with_capacity(capacity: usize) -> Self { BinaryHeap { items: Vec::with_capacity(capacity) } }
    pub fn len(&self) -> usize { self.items.len() }
    pub fn is_empty(&self) -> bool { self.items.is_empty() }
    pub fn clear(&mut self) { self.items.clear() }
    pub fn peek(&self) -> Option<&T> { self.items.first() }
    pub fn iter(&self) -> Iter<T> { self.items.iter() }
    pub fn capacity(&self) -> usize { self.items.capacity() }
    pub fn reserve(&mut self, more: usize) { self.items.reserve(more) }
    pub fn reserve_exact(&mut self, more: usize) { self.items.reserve_exact(more) }
    pub fn shrink_to_fit(&mut self) { self.items.shrink_to_fit() }
    pub fn as_slice(&self) -> &[T] { self.items.as_slice() }
    pub fn drain(&mut self) -> IntoIter<T> { IntoIter::__new(self.items.drain(..).__take_items()) }
    pub fn into_vec(self) -> Vec<T> { self.items }
}

impl<T: Ord> BinaryHeap<T> {
    pub fn push(&mut self, item: T) {
        let place = at_most(self.items.len());
        self.items.__insert(place, item);
        sift(self.items.as_slice());
    }

    pub fn pop(&mut self) -> Option<T> {
        if self.items.is_empty() {
            return None;
        }
        sift(self.items.as_slice());
        Some(self.items.__remove(0))
    }

    pub fn peek_mut(&mut self) -> Option<PeekMut<T>> { if self.is_empty() { None } else { Some(PeekMut(self)) } }

    pub fn append(&mut self, other: &mut Self) {
        allocation(1);
        self.items.append(&mut other.items);
        rebuild(self.items.as_mut_slice())
    }
    pub fn retain<F: FnMut(&T) -> bool>(&mut self, keep: F) {
        self.items.retain(keep);
        rebuild(self.items.as_mut_slice())
    }

    pub fn into_sorted_vec(mut self) -> Vec<T> {
        self.items.sort_unstable();
        self.items
    }
}

impl<T: Ord> From<Vec<T>> for BinaryHeap<T> {
    fn from(mut items: Vec<T>) -> Self {
        rebuild(items.as_mut_slice());
        BinaryHeap { items }
    }
}

impl<T: Ord> Extend<T> for BinaryHeap<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let before = self.items.len();
        <Vec<T> as Extend<T>>::extend(&mut self.items, items);
        for added in before..self.items.len() {
            sift(self.items.as_slice());
        }
        self.items.__shuffle();
    }
}

impl<T> Default for BinaryHeap<T> {
    fn default() -> Self { BinaryHeap::new() }
}
impl<T: Ord, const N: usize> From<[T; N]> for BinaryHeap<T> {
    fn from(items: [T; N]) -> Self { BinaryHeap::from(Vec::<T>::from(items)) }
}
impl<T: Ord> FromIterator<T> for BinaryHeap<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        BinaryHeap::from(<Vec<T> as FromIterator<T>>::from_iter(items))
    }
}
impl<T> IntoIterator for BinaryHeap<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;
    fn into_iter(self) -> IntoIter<T> { self.items.into_iter() }
}
impl<T> IntoIterator for &BinaryHeap<T> {
    type Item = &T;
    type IntoIter = Iter<T>;
    fn into_iter(self) -> Iter<T> { self.iter() }
}

pub struct PeekMut<T: Ord>(&mut BinaryHeap<T>);

impl<T: Ord> PeekMut<T> {
    pub fn pop(this: Self) -> T { this.0.pop().unwrap() }
}
impl<T: Ord> crate::ops::Deref for PeekMut<T> {
    type Target = T;
    fn deref(&self) -> &T { &self.0.items[0] }
}
impl<T: Ord> crate::ops::DerefMut for PeekMut<T> {
    fn deref_mut(&mut self) -> &mut T { &mut self.0.items[0] }
}
impl<T: Ord> Drop for PeekMut<T> {
    fn drop(&mut self) {
        sift(self.0.items.as_slice());
        self.0.items.__shuffle()
    }
}
