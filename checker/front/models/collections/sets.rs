//! `HashSet` and `BTreeSet`.

use super::search::{Grow, Hashed, Ordered, Search};
use crate::borrow::Borrow;
use crate::cmp::Ordering;
use crate::hash::{BuildHasher, Hash, Hasher, RandomState};
use crate::iter::Chain;
use crate::ops::RangeBounds;
use crate::slice::Iter;
use crate::support::*;
use crate::vec::IntoIter;

#[derive(Clone)]
pub struct HashSet<T, S = RandomState> {
    items: Vec<T>,
    index: Hashed<S>,
}
pub struct BTreeSet<T> {
    items: Vec<T>,
    index: Ordered,
}

/// Each node is allocated alone, and none is empty.
impl<T: Clone> Clone for BTreeSet<T> {
    fn clone(&self) -> Self {
        allocation(self.len());
        BTreeSet { items: self.items.clone(), index: Ordered }
    }
}

fn itself<T>(item: &T) -> &T { item }

impl<T> HashSet<T, RandomState> {
    pub fn new() -> Self { HashSet::with_hasher(RandomState::new()) }
    pub fn with_capacity(capacity: usize) -> Self {
        allocation(1);
        HashSet::new()
    }
}

impl<T, S> HashSet<T, S> {
    pub fn with_hasher(hasher: S) -> Self { HashSet { items: Vec::new(), index: Hashed(hasher) } }
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        allocation(1);
        HashSet::with_hasher(hasher)
    }
    pub fn capacity(&self) -> usize { at_least(self.len()) }
    pub fn reserve(&mut self, more: usize)
    where
        T: Hash,
        S: BuildHasher,
    {
        self.index.rehash(self.items.as_slice(), itself::<T>)
    }
    pub fn shrink_to_fit(&mut self)
    where
        T: Hash,
        S: BuildHasher,
    {
        self.reserve(0)
    }
    pub fn hasher(&self) -> &S { &self.index.0 }
    pub fn drain(&mut self) -> IntoIter<T> { crate::mem::take(&mut self.items).into_iter() }
}

impl<T, S> HashSet<T, S>
where
    Hashed<S>: Search<T, T>,
{
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.iter().all(|item: &T| other.contains::<T>(item))
    }
    pub fn is_superset(&self, other: &Self) -> bool { other.is_subset(self) }
    pub fn is_disjoint(&self, other: &Self) -> bool { self.intersection(other).next().is_none() }
    pub fn difference(&self, other: &Self) -> Selection<T, S> { Selection { items: self.iter(), other } }

    pub fn symmetric_difference(&self, other: &Self) -> Chain<Selection<T, S>, Selection<T, S>> {
        self.difference(other).chain(other.difference(self))
    }

    pub fn union(&self, other: &Self) -> Chain<Iter<T>, Selection<T, S>> {
        if self.len() >= other.len() {
            self.iter().chain(other.difference(self))
        } else {
            other.iter().chain(self.difference(other))
        }
    }

    /// The smaller set is the one that is walked.
    pub fn intersection(&self, other: &Self) -> Selection<T, S> {
        if self.len() <= other.len() { self.difference(other) } else { other.difference(self) }
    }
}

/// The items that are, or that are not, in another set.
pub struct Selection<T, S> {
    items: Iter<T>,
    other: &HashSet<T, S>,
}

impl<T, S> Iterator for Selection<T, S>
where
    Hashed<S>: Search<T, T>,
{
    type Item = &T;

    fn next(&mut self) -> Option<&T> {
        loop {
            let item = self.items.next()?;
            self.other.contains::<T>(item);
            if any() {
                return Some(item);
            }
            element(1);
        }
    }
}

impl<T> BTreeSet<T> {
    pub fn new() -> Self { BTreeSet { items: Vec::new(), index: Ordered } }
    pub fn first(&self) -> Option<&T> {
        self.__walk_down();
        self.items.first()
    }
    pub fn last(&self) -> Option<&T> {
        self.__walk_down();
        self.items.last()
    }
    pub fn pop_first(&mut self) -> Option<T> {
        self.__walk_down();
        if self.is_empty() { None } else { Some(self.items.__remove(0)) }
    }
    pub fn pop_last(&mut self) -> Option<T> {
        self.__walk_down();
        self.items.pop()
    }

    pub fn range<Q: Ord, R: RangeBounds<Q>>(&self, range: R) -> Range<T>
    where
        T: Borrow<Q>,
    {
        Range(self.index.range(self.items.as_slice(), itself::<T>, range).iter())
    }
    pub fn append(&mut self, other: &mut Self)
    where
        T: Ord,
    {
        self.index.merge(&mut self.items, &mut other.items, itself::<T>)
    }
    pub fn split_off<Q: Ord>(&mut self, key: &Q) -> Self
    where
        T: Borrow<Q>,
    {
        BTreeSet { items: self.index.split_off(&mut self.items, itself::<T>, key), index: Ordered }
    }
    fn __walk_down(&self) { descend(self.len(), 1, || {}) }
}

impl<T, S: Default> Default for HashSet<T, S> {
    fn default() -> Self { HashSet::with_hasher(S::default()) }
}
impl<T> Default for BTreeSet<T> {
    fn default() -> Self { BTreeSet::new() }
}

impl<T, S: Default> FromIterator<T> for HashSet<T, S>
where
    Hashed<S>: Search<T, T> + Grow<T>,
{
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = HashSet::with_hasher(S::default());
        set.extend(items);
        set
    }
}

/// The real one gathers the items, sorts them, and drops the repeats.
impl<T: Ord> FromIterator<T> for BTreeSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(source: I) -> Self {
        let mut items = <Vec<T> as FromIterator<T>>::from_iter(source);
        items.sort();
        allocation(items.len());
        items.dedup();
        BTreeSet { items, index: Ordered }
    }
}

impl<T, const N: usize> From<[T; N]> for HashSet<T, RandomState>
where
    Hashed<RandomState>: Search<T, T> + Grow<T>,
{
    fn from(items: [T; N]) -> Self { <Self as FromIterator<T>>::from_iter(items) }
}

impl<T: Ord, const N: usize> From<[T; N]> for BTreeSet<T> {
    fn from(items: [T; N]) -> Self { <Self as FromIterator<T>>::from_iter(items) }
}

macro_rules! set {
    ([$($generics:tt)*] $Set:ty, $Index:ty) => {
        impl<$($generics)*> $Set {
            pub fn len(&self) -> usize { self.items.len() }
            pub fn is_empty(&self) -> bool { self.items.is_empty() }
            pub fn clear(&mut self) { self.items.clear() }
            pub fn iter(&self) -> Iter<T> { self.items.iter() }
            pub fn retain<F: FnMut(&T) -> bool>(&mut self, keep: F) { self.items.retain(keep) }

            fn __find<Q>(&self, key: &Q) -> Option<usize> where $Index: Search<T, Q> {
                <$Index as Search<T, Q>>::find(&self.index, self.items.as_slice(), itself::<T>, key)
            }

            pub fn contains<Q>(&self, key: &Q) -> bool where $Index: Search<T, Q> { self.__find(key).is_some() }
            pub fn get<Q>(&self, key: &Q) -> Option<&T> where $Index: Search<T, Q> { Some(&self.items[self.__find(key)?]) }
            pub fn take<Q>(&mut self, key: &Q) -> Option<T> where $Index: Search<T, Q> { let at = self.__find(key)?; Some(self.items.__remove(at)) }
            pub fn remove<Q>(&mut self, key: &Q) -> bool where $Index: Search<T, Q> { Self::take(self, key).is_some() }

            pub fn insert(&mut self, item: T) -> bool where $Index: Search<T, T> + Grow<T> {
                <$Index as Grow<T>>::make_room(&self.index, self.items.as_slice(), itself::<T>, &item);
                if self.__find::<T>(&item).is_some() { return false; }
                let at = at_most(self.items.len());
                self.items.__insert(at, item);
                true
            }
        }

        impl<$($generics)*> Extend<T> for $Set where $Index: Search<T, T> + Grow<T> {
            fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
                let source = items.into_iter();
                source.size_hint();
                allocation(1);
                source.for_each(move |item: T| { self.insert(item); })
            }
        }

        impl<$($generics)*> Extend<&T> for $Set where T: Copy, $Index: Search<T, T> + Grow<T> {
            fn extend<I: IntoIterator<Item = &T>>(&mut self, items: I) { <Self as Extend<T>>::extend(self, items.into_iter().copied()) }
        }

        impl<$($generics)*> IntoIterator for $Set { type Item = T; type IntoIter = IntoIter<T>; fn into_iter(self) -> IntoIter<T> { self.items.into_iter() } }
        impl<$($generics)*> IntoIterator for &$Set { type Item = &T; type IntoIter = Iter<T>; fn into_iter(self) -> Iter<T> { self.iter() } }
    };
}

set!([T, S] HashSet<T, S>, Hashed<S>);
set!([T] BTreeSet<T>, Ordered);

impl<T, S> PartialEq for HashSet<T, S>
where
    Hashed<S>: Search<T, T>,
{
    fn eq(&self, other: &Self) -> bool { self.len() == other.len() && self.is_subset(other) }
}
impl<T, S> Eq for HashSet<T, S> where Hashed<S>: Search<T, T> {}

impl<T: PartialEq> PartialEq for BTreeSet<T> {
    fn eq(&self, other: &Self) -> bool { self.items == other.items }
}
impl<T: Eq> Eq for BTreeSet<T> {}
impl<T: PartialOrd> PartialOrd for BTreeSet<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { PartialOrd::partial_cmp(&self.items, &other.items) }
}
impl<T: Ord> Ord for BTreeSet<T> {
    fn cmp(&self, other: &Self) -> Ordering { Ord::cmp(&self.items, &other.items) }
}
impl<T: Hash> Hash for BTreeSet<T> {
    fn hash<H: Hasher>(&self, state: &mut H) { Hash::hash(&self.items, state) }
}

impl<T: Ord> BTreeSet<T> {
    pub fn union(&self, other: &Self) -> Merge<T> { self.__merge(other) }
    pub fn symmetric_difference(&self, other: &Self) -> Merge<T> { self.__merge(other) }
    pub fn difference(&self, other: &Self) -> Merge<T> { self.__merge(other) }
    pub fn intersection(&self, other: &Self) -> Merge<T> { self.__merge(other) }
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.__merge(other).count();
        any()
    }
    pub fn is_subset(&self, other: &Self) -> bool { self.is_disjoint(other) }
    pub fn is_superset(&self, other: &Self) -> bool { self.is_disjoint(other) }

    /// The real ones start by comparing the ends of the sets.
    fn __merge(&self, other: &Self) -> Merge<T> {
        self.__walk_down();
        other.__walk_down();
        if self.len() > 0 && other.len() > 0 {
            <T as Ord>::cmp(&self.items[any::<usize>()], &other.items[any::<usize>()]);
            <T as Ord>::cmp(&self.items[any::<usize>()], &other.items[any::<usize>()]);
        }
        Merge { left: self.iter(), right: other.iter(), size: self.len() + other.len() }
    }
}

/// Some items of two ordered sets. The real ones walk both, or walk one and search the other.
pub struct Merge<T> {
    left: Iter<T>,
    right: Iter<T>,
    size: usize,
}

impl<T: Ord> Iterator for Merge<T> {
    type Item = &T;

    fn next(&mut self) -> Option<&T> {
        loop {
            let item = if any() { self.left.next()? } else { self.right.next()? };
            descend(self.size, super::search::COMPARISONS_PER_LEVEL, || {
                <T as Ord>::cmp(any(), any());
            });
            if any() {
                return Some(item);
            }
        }
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (at_most(self.size), any()) }
}

/// A range does not know its length, so its hint is the default one.
pub struct Range<T>(Iter<T>);

impl<T> Iterator for Range<T> {
    type Item = &T;
    fn next(&mut self) -> Option<&T> { self.0.next() }
}
impl<T> DoubleEndedIterator for Range<T> {
    fn next_back(&mut self) -> Option<&T> { self.0.next_back() }
}
impl<T> Clone for Range<T> {
    fn clone(&self) -> Self { copy(self) }
}
