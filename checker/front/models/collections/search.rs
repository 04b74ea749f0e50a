//! What it costs to find a key, and to make room for one, in a hash table and in a B-tree.

use crate::borrow::Borrow;
use crate::hash::{BuildHasher, Hash};
use crate::ops::{Bound, RangeBounds};
use crate::support::*;

pub trait Search<K, Q> {
    /// The index of the entry with this key, if there is one.
    fn find<E, F: Fn(&E) -> &K>(&self, entries: &[E], key_of: F, key: &Q) -> Option<usize>;
}

pub trait Grow<K> {
    fn make_room<E, F: Fn(&E) -> &K>(&self, entries: &[E], key_of: F, key: &K);
}

fn any_index<E>(entries: &[E]) -> Option<usize> { if any() { Some(below(len(entries))) } else { None } }

#[derive(Clone, Default)]
pub struct Hashed<S>(pub(crate) S);

impl<K: Borrow<Q>, Q: Hash + Eq, S: BuildHasher> Search<K, Q> for Hashed<S> {
    fn find<E, F: Fn(&E) -> &K>(&self, entries: &[E], key_of: F, key: &Q) -> Option<usize> {
        assumption(
            "a hash table takes expected constant time: a lookup compares one key, and growth hashes each key twice more",
        );
        self.0.hash_one(key);
        if len(entries) > 0 {
            *key == *<K as Borrow<Q>>::borrow(key_of(any_element(entries)));
        }
        any_index(entries)
    }
}

impl<K: Hash, S: BuildHasher> Grow<K> for Hashed<S> {
    fn make_room<E, F: Fn(&E) -> &K>(&self, entries: &[E], key_of: F, key: &K) {
        allocation(1);
        if has_user_hash::<K>() {
            // The user's code can charge anything, so no average stands in for it.
            for entry in entries {
                self.0.hash_one(key_of(entry));
            }
        } else {
            self.0.hash_one(key);
            self.0.hash_one(key);
        }
    }
}

#[derive(Clone, Default)]
pub struct Ordered;

/// A node holds up to 11 keys and at least 6 children, which is under 5 comparisons for each halving.
pub const COMPARISONS_PER_LEVEL: usize = 5;

impl<K: Borrow<Q>, Q: Ord> Search<K, Q> for Ordered {
    fn find<E, F: Fn(&E) -> &K>(&self, entries: &[E], key_of: F, key: &Q) -> Option<usize> {
        descend(len(entries), COMPARISONS_PER_LEVEL, || {
            <Q as Ord>::cmp(key, <K as Borrow<Q>>::borrow(key_of(any_element(entries))));
        });
        any_index(entries)
    }
}

impl<K: Ord> Grow<K> for Ordered {
    /// Every node on the path may split.
    fn make_room<E, F: Fn(&E) -> &K>(&self, entries: &[E], key_of: F, key: &K) {
        allocation(1);
        descend(len(entries), 1, || allocation(1));
    }
}

impl<S: BuildHasher> Hashed<S> {
    /// Moves every entry to a table of another size. Nothing pays for this in advance.
    pub fn rehash<E, K: Hash, F: Fn(&E) -> &K>(&self, entries: &[E], key_of: F) {
        allocation(1);
        for entry in entries {
            element(1);
            self.0.hash_one(key_of(entry));
        }
    }
}

impl Ordered {
    /// Walks both trees in step, and drops one of each two entries with the same key.
    pub fn merge<E, K: Ord, F: Fn(&E) -> &K>(&self, entries: &mut Vec<E>, others: &mut Vec<E>, key_of: F) {
        allocation(entries.len() + others.len());
        entries.append(others);
        entries.__shuffle();
        entries.dedup_by(|a: &mut E, b: &mut E| {
            <K as Ord>::cmp(key_of(a), key_of(b));
            <K as Ord>::cmp(key_of(a), key_of(b));
            any()
        });
    }

    /// Each node on the way to the key is cut in two, and then one of the trees is counted.
    pub fn split_off<E, K: Borrow<Q>, Q: Ord, F: Fn(&E) -> &K>(&self, entries: &mut Vec<E>, key_of: F, key: &Q) -> Vec<E> {
        <Ordered as Search<K, Q>>::find(self, entries.as_slice(), key_of, key);
        descend(entries.len(), 1, || allocation(1));
        allocation(0);
        element(entries.len());
        entries.split_off(any())
    }

    /// Compares the ends with each other, finds each, and gives some run of the entries.
    pub fn range<E, K: Borrow<Q>, Q: Ord, F: Fn(&E) -> &K, R: RangeBounds<Q>>(
        &self,
        entries: &[E],
        key_of: F,
        range: R,
    ) -> &[E] {
        let (start, end) = (end_of(range.start_bound()), end_of(range.end_bound()));
        if let (Some(start), Some(end)) = (start, end) {
            *start == *end;
            *start > *end;
        }
        descend(len(entries), 2, || {});
        if let Some(key) = start {
            <Ordered as Search<K, Q>>::find(self, entries, &key_of, key);
        }
        if let Some(key) = end {
            <Ordered as Search<K, Q>>::find(self, entries, &key_of, key);
        }
        split(split(entries, any()).0, any()).1
    }
}

fn end_of<Q>(bound: Bound<&Q>) -> Option<&Q> {
    match bound {
        Bound::Included(key) | Bound::Excluded(key) => Some(key),
        Bound::Unbounded => None,
    }
}
