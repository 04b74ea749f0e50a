//! Sorting and searching a slice.

use crate::cmp::Ordering;
use crate::room::Room;
use crate::support::*;

/// The standard sorts promise O(n log n) and no constant. For each element and halving, their source
/// allows two rounds of up to two partitions, and then two comparisons in the sort that takes over or
/// in merges. The rest covers pivots, the search for runs, and short slices.
const COMPARISONS_PER_LEVEL: usize = 8;

/// After 16 bad partitions, selection takes its pivot from a 1024th of a long slice. Each round then
/// discards a 512th or more and selects again in that sample, which adds up to about 1,100.
const COMPARISONS_TO_SELECT: usize = 2048;

fn sort<T, F: FnMut(&T, &T)>(items: &mut [T], mut compare: F) {
    let count = len(items);
    descend(count / 2, COMPARISONS_PER_LEVEL * count, || compare(any_element(items), any_element(items)));
    items.__shuffle();
}

/// A stable sort of more than 20 elements may take a buffer of as many, and of at least 48.
fn scratch_for<T>(items: &[T]) -> Room<T> {
    Room::new(if tracks_memory::<T>() && len(items) > 20 { larger(len(items), 48) } else { 0 }, 0)
}

impl<T> [T] {
    pub fn sort_unstable(&mut self)
    where
        T: Ord,
    {
        sort(self, |a: &T, b: &T| {
            *a < *b;
        })
    }
    pub fn sort_unstable_by<F: FnMut(&T, &T) -> Ordering>(&mut self, mut compare: F) {
        sort(self, move |a: &T, b: &T| {
            compare(a, b);
        })
    }
    pub fn sort_unstable_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, mut key: F) {
        sort(self, move |a: &T, b: &T| {
            key(a) < key(b);
        })
    }

    pub fn sort(&mut self)
    where
        T: Ord,
    {
        let scratch = scratch_for(self);
        self.sort_unstable()
    }
    pub fn sort_by<F: FnMut(&T, &T) -> Ordering>(&mut self, compare: F) {
        let scratch = scratch_for(self);
        self.sort_unstable_by(compare)
    }
    pub fn sort_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, key: F) {
        let scratch = scratch_for(self);
        self.sort_unstable_by_key(key)
    }

    pub fn select_nth_unstable_by<F: FnMut(&T, &T) -> Ordering>(
        &mut self,
        index: usize,
        mut compare: F,
    ) -> (&mut [T], &mut T, &mut [T]) {
        for _ in 0..COMPARISONS_TO_SELECT * len(self) {
            element(1);
            compare(any_element(self), any_element(self));
        }
        self.__shuffle();
        let (before, rest) = split_mut(self, index);
        let (chosen, after) = split_first_mut(rest);
        (before, chosen, after)
    }
    pub fn select_nth_unstable(&mut self, index: usize) -> (&mut [T], &mut T, &mut [T])
    where
        T: Ord,
    {
        self.select_nth_unstable_by(index, |a: &T, b: &T| if *a < *b { Ordering::Less } else { Ordering::Equal })
    }
    pub fn select_nth_unstable_by_key<K: Ord, F: FnMut(&T) -> K>(
        &mut self,
        index: usize,
        mut key: F,
    ) -> (&mut [T], &mut T, &mut [T]) {
        self.select_nth_unstable_by(index, move |a: &T, b: &T| if key(a) < key(b) { Ordering::Less } else { Ordering::Equal })
    }

    pub fn is_sorted(&self) -> bool
    where
        T: PartialOrd,
    {
        self.windows(2).all(|pair: &[T]| pair[0] <= pair[1])
    }

    pub fn is_sorted_by<F: FnMut(&T, &T) -> bool>(&self, mut in_order: F) -> bool {
        self.windows(2).all(move |pair: &[T]| in_order(&pair[0], &pair[1]))
    }
    pub fn is_sorted_by_key<F: FnMut(&T) -> K, K: PartialOrd>(&self, key: F) -> bool {
        self.iter().map(key).is_sorted()
    }

    /// The keys are gathered and sorted, and then the elements are moved to match.
    pub fn sort_by_cached_key<K: Ord, F: FnMut(&T) -> K>(&mut self, key: F) {
        // Each key is kept with an index.
        allocation(0);
        let mut keys = <Vec<K> as FromIterator<K>>::from_iter(self.iter().map(key));
        sort(keys.as_mut_slice(), |a: &K, b: &K| {
            K::partial_cmp(a, b);
        });
        descend(len(self), len(self), || {});
        self.__shuffle()
    }

    pub fn binary_search_by<F: FnMut(&T) -> Ordering>(&self, mut probe: F) -> Result<usize, usize> {
        let mut width = 2 * len(self);
        while width > 0 {
            element(1);
            probe(any_element(self));
            width /= 2;
        }
        if any() { Ok(below(len(self))) } else { Err(at_most(len(self))) }
    }

    pub fn binary_search(&self, wanted: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        self.binary_search_by(|item: &T| <T as Ord>::cmp(item, wanted))
    }

    pub fn binary_search_by_key<K: Ord, F: FnMut(&T) -> K>(&self, wanted: &K, mut key: F) -> Result<usize, usize> {
        self.binary_search_by(move |item: &T| <K as Ord>::cmp(&key(item), wanted))
    }

    pub fn partition_point<P: FnMut(&T) -> bool>(&self, mut before: P) -> usize {
        self.binary_search_by(move |item: &T| {
            before(item);
            Ordering::Less
        });
        at_most(len(self))
    }
}
