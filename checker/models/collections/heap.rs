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

    pub fn into_sorted_vec(mut self) -> Vec<T> {
        self.items.sort_unstable();
        self.items
    }
}

impl<T: Ord> From<Vec<T>> for BinaryHeap<T> {
    fn from(mut items: Vec<T>) -> Self {
        for round in 0..2 * items.len() {
            element(1);
            compare_two(items.as_slice());
        }
        items.__shuffle();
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
