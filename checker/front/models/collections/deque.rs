//! `VecDeque`: a `Vec` with a cheap front.

use crate::ops::{Index, IndexMut, RangeBounds};
use crate::slice::{Iter, IterMut};
use crate::support::*;
use crate::vec::{Drain, IntoIter};

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VecDeque<T> {
    items: Vec<T>,
}

impl<T> VecDeque<T> {
    pub fn new() -> Self { VecDeque { items: Vec::new() } }
    pub fn with_capacity(capacity: usize) -> Self { VecDeque { items: Vec::with_capacity(capacity) } }
    pub fn len(&self) -> usize { self.items.len() }
    pub fn is_empty(&self) -> bool { self.items.is_empty() }
    pub fn capacity(&self) -> usize { self.items.capacity() }
    pub fn reserve(&mut self, more: usize) { self.items.reserve(more) }
    pub fn clear(&mut self) { self.items.clear() }
    pub fn truncate(&mut self, length: usize) { self.items.truncate(length) }
    pub fn push_back(&mut self, item: T) { self.items.push(item) }
    pub fn push_front(&mut self, item: T) { self.items.__insert(0, item) }
    pub fn pop_back(&mut self) -> Option<T> { self.items.pop() }
    pub fn pop_front(&mut self) -> Option<T> { if self.items.is_empty() { None } else { Some(self.items.__remove(0)) } }
    pub fn front(&self) -> Option<&T> { self.items.first() }
    pub fn back(&self) -> Option<&T> { self.items.last() }
    pub fn front_mut(&mut self) -> Option<&mut T> { self.items.first_mut() }
    pub fn back_mut(&mut self) -> Option<&mut T> { self.items.last_mut() }
    pub fn get(&self, index: usize) -> Option<&T> { self.items.get(index) }
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> { self.items.get_mut(index) }
    pub fn swap(&mut self, a: usize, b: usize) { self.items.swap(a, b) }
    pub fn iter(&self) -> Iter<T> { self.items.iter() }
    pub fn iter_mut(&mut self) -> IterMut<T> { self.items.iter_mut() }
    pub fn contains(&self, wanted: &T) -> bool
    where
        T: PartialEq,
    {
        self.items.contains(wanted)
    }
    pub fn retain<F: FnMut(&T) -> bool>(&mut self, keep: F) { self.items.retain(keep) }
    pub fn append(&mut self, other: &mut Self) { self.items.append(&mut other.items) }
    pub fn retain_mut<F: FnMut(&mut T) -> bool>(&mut self, keep: F) { self.items.retain_mut(keep) }
    pub fn resize(&mut self, length: usize, item: T)
    where
        T: Clone,
    {
        self.items.resize(length, item)
    }
    pub fn split_off(&mut self, index: usize) -> Self { VecDeque { items: self.items.split_off(index) } }
    pub fn shrink_to_fit(&mut self) { self.items.shrink_to_fit() }
    pub fn binary_search(&self, wanted: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        // The first element of the second half is tried first.
        self.back().map(|item: &T| <T as Ord>::cmp(item, wanted));
        self.items.binary_search(wanted)
    }
    pub fn binary_search_by<F: FnMut(&T) -> crate::cmp::Ordering>(&self, mut probe: F) -> Result<usize, usize> {
        self.items.as_slice().get(any::<usize>()).map(&mut probe);
        self.items.binary_search_by(probe)
    }
    pub fn binary_search_by_key<K: Ord, F: FnMut(&T) -> K>(&self, wanted: &K, mut key: F) -> Result<usize, usize> {
        self.binary_search_by(move |item: &T| <K as Ord>::cmp(&key(item), wanted))
    }
    pub fn partition_point<P: FnMut(&T) -> bool>(&self, mut before: P) -> usize {
        self.items.as_slice().get(any::<usize>()).map(&mut before);
        self.items.partition_point(before)
    }
    pub fn pop_back_if<F: FnOnce(&mut T) -> bool>(&mut self, wanted: F) -> Option<T> { self.items.pop_if(wanted) }
    pub fn pop_front_if<F: FnOnce(&mut T) -> bool>(&mut self, wanted: F) -> Option<T> {
        if wanted(self.front_mut()?) { self.pop_front() } else { None }
    }
    pub fn swap_remove_back(&mut self, index: usize) -> Option<T> {
        if index < self.len() { Some(self.items.swap_remove(index)) } else { None }
    }
    pub fn swap_remove_front(&mut self, index: usize) -> Option<T> { self.swap_remove_back(index) }
    pub fn resize_with<F: FnMut() -> T>(&mut self, length: usize, f: F) { self.items.resize_with(length, f) }
    pub fn reserve_exact(&mut self, more: usize) { self.items.reserve_exact(more) }
    pub fn range_mut<R: RangeBounds<usize>>(&mut self, range: R) -> IterMut<T> {
        let (start, end) = range.__span(self.len());
        self.items[start..end].iter_mut()
    }
    pub fn as_mut_slices(&mut self) -> (&mut [T], &mut [T]) { self.items.split_at_mut(any()) }
    pub fn as_slices(&self) -> (&[T], &[T]) { self.items.split_at(any()) }
    pub fn range<R: RangeBounds<usize>>(&self, range: R) -> Iter<T> {
        let (start, end) = range.__span(self.len());
        self.items[start..end].iter()
    }
    pub fn make_contiguous(&mut self) -> &mut [T] {
        element(self.len());
        self.items.as_mut_slice()
    }
    pub fn rotate_left(&mut self, by: usize) {
        element(by);
        self.items.__shuffle()
    }
    pub fn rotate_right(&mut self, by: usize) { self.rotate_left(by) }

    // These move whichever side is shorter.
    pub fn insert(&mut self, index: usize, item: T) {
        element(smaller(index, self.len() - index));
        self.items.__insert(index, item)
    }

    pub fn remove(&mut self, index: usize) -> Option<T> {
        if index >= self.len() {
            return None;
        }
        element(smaller(index, self.len() - index));
        Some(self.items.__remove(index))
    }

    pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<T> {
        let (start, end) = range.__span(self.len());
        element(smaller(start, self.len() - end));
        self.items.__drain(start, end)
    }
}

impl<T: Clone> Clone for VecDeque<T> {
    fn clone(&self) -> Self { VecDeque { items: self.items.clone() } }
    fn clone_from(&mut self, source: &Self) {
        self.clear();
        self.items.extend_from_slice(source.items.as_slice())
    }
}
impl<T> Default for VecDeque<T> {
    fn default() -> Self { VecDeque::new() }
}
impl<T> Index<usize> for VecDeque<T> {
    type Output = T;
    fn index(&self, index: usize) -> &T { &self.items[index] }
}
impl<T> IndexMut<usize> for VecDeque<T> {
    fn index_mut(&mut self, index: usize) -> &mut T { &mut self.items[index] }
}
impl<T> From<Vec<T>> for VecDeque<T> {
    fn from(items: Vec<T>) -> Self { VecDeque { items } }
}
impl<T, const N: usize> From<[T; N]> for VecDeque<T> {
    fn from(items: [T; N]) -> Self { VecDeque { items: Vec::from(items) } }
}
impl<T> From<VecDeque<T>> for Vec<T> {
    fn from(deque: VecDeque<T>) -> Self {
        element(deque.len());
        deque.items
    }
}
impl<T> FromIterator<T> for VecDeque<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        VecDeque { items: <Vec<T> as FromIterator<T>>::from_iter(items) }
    }
}
impl<T> Extend<T> for VecDeque<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) { <Vec<T> as Extend<T>>::extend(&mut self.items, items) }
}
impl<T: Copy> Extend<&T> for VecDeque<T> {
    fn extend<I: IntoIterator<Item = &T>>(&mut self, items: I) {
        <Vec<T> as Extend<&T>>::extend(&mut self.items, items)
    }
}
impl<T> IntoIterator for VecDeque<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;
    fn into_iter(self) -> IntoIter<T> { self.items.into_iter() }
}
impl<T> IntoIterator for &VecDeque<T> {
    type Item = &T;
    type IntoIter = Iter<T>;
    fn into_iter(self) -> Iter<T> { self.iter() }
}
impl<T> IntoIterator for &mut VecDeque<T> {
    type Item = &mut T;
    type IntoIter = IterMut<T>;
    fn into_iter(self) -> IterMut<T> { self.iter_mut() }
}
