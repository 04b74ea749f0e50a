//! `HashMap` and `BTreeMap`: a sequence of entries, in which a key is found at a free index.

use super::search::{Grow, Hashed, Ordered, Search};
use crate::borrow::Borrow;
use crate::cmp::Ordering;
use crate::hash::{BuildHasher, Hash, Hasher, RandomState};
use crate::ops::{Index, RangeBounds};
use crate::support::*;

#[derive(Clone)]
pub struct HashMap<K, V, S = RandomState> {
    entries: Vec<(K, V)>,
    index: Hashed<S>,
}
pub struct BTreeMap<K, V> {
    entries: Vec<(K, V)>,
    index: Ordered,
}

/// Each node is allocated alone, and none is empty.
impl<K: Clone, V: Clone> Clone for BTreeMap<K, V> {
    fn clone(&self) -> Self {
        allocation(self.len());
        BTreeMap { entries: self.entries.clone(), index: Ordered }
    }
}

fn key_of<K, V>(entry: &(K, V)) -> &K { &entry.0 }

impl<K, V> HashMap<K, V, RandomState> {
    pub fn new() -> Self { HashMap::with_hasher(RandomState::new()) }
    pub fn with_capacity(capacity: usize) -> Self {
        allocation(1);
        HashMap::new()
    }
}

impl<K, V, S> HashMap<K, V, S> {
    pub fn with_hasher(hasher: S) -> Self { HashMap { entries: Vec::new(), index: Hashed(hasher) } }
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        allocation(1);
        HashMap::with_hasher(hasher)
    }
    pub fn capacity(&self) -> usize { at_least(self.len()) }
    pub fn reserve(&mut self, more: usize)
    where
        K: Hash,
        S: BuildHasher,
    {
        self.index.rehash(self.entries.as_slice(), key_of::<K, V>)
    }
    pub fn shrink_to_fit(&mut self)
    where
        K: Hash,
        S: BuildHasher,
    {
        self.reserve(0)
    }
    pub fn hasher(&self) -> &S { &self.index.0 }
    pub fn drain(&mut self) -> IntoIter<K, V> { crate::mem::take(&mut self.entries).into_iter() }
}

impl<K, V> BTreeMap<K, V> {
    pub fn new() -> Self { BTreeMap { entries: Vec::new(), index: Ordered } }
    pub fn first_key_value(&self) -> Option<(&K, &V)> {
        self.__walk_down();
        self.iter().next()
    }
    pub fn last_key_value(&self) -> Option<(&K, &V)> {
        self.__walk_down();
        self.iter().next_back()
    }
    pub fn pop_first(&mut self) -> Option<(K, V)> {
        self.__walk_down();
        if self.is_empty() { None } else { Some(self.entries.__remove(0)) }
    }
    pub fn pop_last(&mut self) -> Option<(K, V)> {
        self.__walk_down();
        self.entries.pop()
    }

    pub fn range<Q: Ord, R: RangeBounds<Q>>(&self, range: R) -> Range<K, V>
    where
        K: Borrow<Q>,
    {
        Range(self.index.range(self.entries.as_slice(), key_of::<K, V>, range).iter())
    }
    pub fn first_entry(&mut self) -> Option<OccupiedEntry<K, V>> {
        self.__walk_down();
        if self.is_empty() { None } else { Some(OccupiedEntry { entries: &mut self.entries, at: 0 }) }
    }
    pub fn last_entry(&mut self) -> Option<OccupiedEntry<K, V>> {
        self.__walk_down();
        let at = self.len().checked_sub(1)?;
        Some(OccupiedEntry { entries: &mut self.entries, at })
    }

    pub fn range_mut<Q: Ord, R: RangeBounds<Q>>(&mut self, range: R) -> RangeMut<K, V>
    where
        K: Borrow<Q>,
    {
        self.range(range);
        RangeMut(split_mut(split_mut(self.entries.as_mut_slice(), any()).0, any()).1.iter_mut())
    }
    pub fn append(&mut self, other: &mut Self)
    where
        K: Ord,
    {
        self.index.merge(&mut self.entries, &mut other.entries, key_of::<K, V>)
    }
    pub fn split_off<Q: Ord>(&mut self, key: &Q) -> Self
    where
        K: Borrow<Q>,
    {
        BTreeMap { entries: self.index.split_off(&mut self.entries, key_of::<K, V>, key), index: Ordered }
    }
    fn __walk_down(&self) { descend(self.len(), 1, || {}) }
}

impl<K, V, S: Default> Default for HashMap<K, V, S> {
    fn default() -> Self { HashMap::with_hasher(S::default()) }
}
impl<K, V> Default for BTreeMap<K, V> {
    fn default() -> Self { BTreeMap::new() }
}

impl<K, V, S: Default> FromIterator<(K, V)> for HashMap<K, V, S>
where
    Hashed<S>: Search<K, K> + Grow<K>,
{
    fn from_iter<I: IntoIterator<Item = (K, V)>>(items: I) -> Self {
        let mut map = HashMap::with_hasher(S::default());
        map.extend(items);
        map
    }
}

/// The real one gathers the entries, sorts them, and drops those with a repeated key.
impl<K: Ord, V> FromIterator<(K, V)> for BTreeMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(items: I) -> Self {
        let mut entries = <Vec<(K, V)> as FromIterator<(K, V)>>::from_iter(items);
        entries.sort_by(|a: &(K, V), b: &(K, V)| <K as Ord>::cmp(&a.0, &b.0));
        allocation(entries.len());
        entries.dedup_by(|a: &mut (K, V), b: &mut (K, V)| {
            a.0 == b.0;
            any()
        });
        BTreeMap { entries, index: Ordered }
    }
}

impl<K, V, const N: usize> From<[(K, V); N]> for HashMap<K, V, RandomState>
where
    Hashed<RandomState>: Search<K, K> + Grow<K>,
{
    fn from(entries: [(K, V); N]) -> Self { <Self as FromIterator<(K, V)>>::from_iter(entries) }
}

impl<K: Ord, V, const N: usize> From<[(K, V); N]> for BTreeMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self { <Self as FromIterator<(K, V)>>::from_iter(entries) }
}

macro_rules! map {
    ([$($generics:tt)*] $Map:ty, $Index:ty) => {
        impl<$($generics)*> $Map {
            pub fn len(&self) -> usize { self.entries.len() }
            pub fn is_empty(&self) -> bool { self.entries.is_empty() }
            pub fn clear(&mut self) { self.entries.clear() }
            pub fn iter(&self) -> Iter<K, V> { Iter(self.entries.iter()) }
            pub fn iter_mut(&mut self) -> IterMut<K, V> { IterMut(self.entries.iter_mut()) }
            pub fn keys(&self) -> Keys<K, V> { Keys(self.entries.iter()) }
            pub fn values(&self) -> Values<K, V> { Values(self.entries.iter()) }
            pub fn values_mut(&mut self) -> ValuesMut<K, V> { ValuesMut(self.entries.iter_mut()) }
            pub fn into_keys(self) -> IntoKeys<K, V> { IntoKeys(self.entries.into_iter()) }
            pub fn into_values(self) -> IntoValues<K, V> { IntoValues(self.entries.into_iter()) }
            pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, mut keep: F) { self.entries.retain_mut(move |entry: &mut (K, V)| keep(&entry.0, &mut entry.1)) }

            fn __find<Q>(&self, key: &Q) -> Option<usize> where $Index: Search<K, Q> {
                <$Index as Search<K, Q>>::find(&self.index, self.entries.as_slice(), key_of::<K, V>, key)
            }

            pub fn contains_key<Q>(&self, key: &Q) -> bool where $Index: Search<K, Q> { self.__find(key).is_some() }
            pub fn get<Q>(&self, key: &Q) -> Option<&V> where $Index: Search<K, Q> { Some(&self.entries[self.__find(key)?].1) }
            pub fn get_mut<Q>(&mut self, key: &Q) -> Option<&mut V> where $Index: Search<K, Q> { let at = self.__find(key)?; Some(&mut self.entries[at].1) }
            pub fn get_key_value<Q>(&self, key: &Q) -> Option<(&K, &V)> where $Index: Search<K, Q> { let entry = &self.entries[self.__find(key)?]; Some((&entry.0, &entry.1)) }
            pub fn remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)> where $Index: Search<K, Q> { let at = self.__find(key)?; Some(self.entries.__remove(at)) }
            pub fn remove<Q>(&mut self, key: &Q) -> Option<V> where $Index: Search<K, Q> { Some(self.remove_entry(key)?.1) }

            pub fn entry(&mut self, key: K) -> Entry<K, V> where $Index: Search<K, K> + Grow<K> {
                <$Index as Grow<K>>::make_room(&self.index, self.entries.as_slice(), key_of::<K, V>, &key);
                match self.__find::<K>(&key) {
                    Some(at) => Entry::Occupied(OccupiedEntry { entries: &mut self.entries, at }),
                    None => Entry::Vacant(VacantEntry { entries: &mut self.entries, key }),
                }
            }

            pub fn insert(&mut self, key: K, value: V) -> Option<V> where $Index: Search<K, K> + Grow<K> {
                match self.entry(key) {
                    Entry::Occupied(mut entry) => Some(entry.insert(value)),
                    Entry::Vacant(entry) => { entry.insert(value); None }
                }
            }
        }

        impl<$($generics)*> Extend<(K, V)> for $Map where $Index: Search<K, K> + Grow<K> {
            fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, items: I) {
                let source = items.into_iter();
                source.size_hint();
                allocation(1);
                source.for_each(move |entry: (K, V)| { self.insert(entry.0, entry.1); })
            }
        }

        impl<$($generics)*> Extend<(&K, &V)> for $Map where K: Copy, V: Copy, $Index: Search<K, K> + Grow<K> {
            fn extend<I: IntoIterator<Item = (&K, &V)>>(&mut self, items: I) {
                <Self as Extend<(K, V)>>::extend(self, items.into_iter().map(|entry: (&K, &V)| (*entry.0, *entry.1)))
            }
        }

        impl<Q, $($generics)*> Index<&Q> for $Map where $Index: Search<K, Q> { type Output = V; fn index(&self, key: &Q) -> &V { self.get(key).unwrap() } }
        impl<$($generics)*> IntoIterator for $Map { type Item = (K, V); type IntoIter = IntoIter<K, V>; fn into_iter(self) -> IntoIter<K, V> { self.entries.into_iter() } }
        impl<$($generics)*> IntoIterator for &$Map { type Item = (&K, &V); type IntoIter = Iter<K, V>; fn into_iter(self) -> Iter<K, V> { self.iter() } }
        impl<$($generics)*> IntoIterator for &mut $Map { type Item = (&K, &mut V); type IntoIter = IterMut<K, V>; fn into_iter(self) -> IterMut<K, V> { self.iter_mut() } }
    };
}

map!([K, V, S] HashMap<K, V, S>, Hashed<S>);
map!([K, V] BTreeMap<K, V>, Ordered);

pub enum Entry<K, V> {
    Occupied(OccupiedEntry<K, V>),
    Vacant(VacantEntry<K, V>),
}
pub struct OccupiedEntry<K, V> {
    entries: &mut Vec<(K, V)>,
    at: usize,
}
pub struct VacantEntry<K, V> {
    entries: &mut Vec<(K, V)>,
    key: K,
}

impl<K, V> Entry<K, V> {
    pub fn or_insert(self, value: V) -> &mut V {
        match self {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(value),
        }
    }
    pub fn or_insert_with<F: FnOnce() -> V>(self, f: F) -> &mut V {
        match self {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(f()),
        }
    }
    pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, f: F) -> &mut V {
        match self {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let value = f(entry.key());
                entry.insert(value)
            }
        }
    }
    pub fn key(&self) -> &K {
        match self {
            Entry::Occupied(entry) => entry.key(),
            Entry::Vacant(entry) => entry.key(),
        }
    }
    pub fn or_default(self) -> &mut V
    where
        V: Default,
    {
        self.or_insert_with(|| V::default())
    }
    pub fn and_modify<F: FnOnce(&mut V)>(mut self, f: F) -> Self {
        if let Entry::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }
}

impl<K, V> OccupiedEntry<K, V> {
    pub fn key(&self) -> &K { &self.entries[self.at].0 }
    pub fn get(&self) -> &V { &self.entries[self.at].1 }
    pub fn get_mut(&mut self) -> &mut V { &mut self.entries[self.at].1 }
    pub fn into_mut(self) -> &mut V { &mut self.entries[self.at].1 }
    pub fn insert(&mut self, value: V) -> V { crate::mem::replace(self.get_mut(), value) }
    pub fn remove(self) -> V { self.remove_entry().1 }
    pub fn remove_entry(self) -> (K, V) { self.entries.__remove(self.at) }
}

impl<K, V> VacantEntry<K, V> {
    pub fn key(&self) -> &K { &self.key }

    pub fn insert(self, value: V) -> &mut V {
        let at = at_most(self.entries.len());
        self.entries.__insert(at, (self.key, value));
        &mut self.entries[at].1
    }
}

pub type IntoIter<K, V> = crate::vec::IntoIter<(K, V)>;

macro_rules! views {
    ($($View:ident($Source:ty) -> $Item:ty, |$entry:ident| $item:expr;)*) => {$(
        pub struct $View<K, V>($Source);
        impl<K, V> Iterator for $View<K, V> {
            type Item = $Item;
            fn next(&mut self) -> Option<$Item> { let $entry = self.0.next()?; Some($item) }
            fn size_hint(&self) -> (usize, Option<usize>) { self.0.size_hint() }
        }
        impl<K, V> DoubleEndedIterator for $View<K, V> { fn next_back(&mut self) -> Option<$Item> { let $entry = self.0.next_back()?; Some($item) } }
        impl<K, V> ExactSizeIterator for $View<K, V> {}
    )*};
}

views! {
    Iter(crate::slice::Iter<(K, V)>) -> (&K, &V), |entry| (&entry.0, &entry.1);
    IterMut(crate::slice::IterMut<(K, V)>) -> (&K, &mut V), |entry| (&entry.0, &mut entry.1);
    Keys(crate::slice::Iter<(K, V)>) -> &K, |entry| &entry.0;
    Values(crate::slice::Iter<(K, V)>) -> &V, |entry| &entry.1;
    ValuesMut(crate::slice::IterMut<(K, V)>) -> &mut V, |entry| &mut entry.1;
    IntoKeys(IntoIter<K, V>) -> K, |entry| entry.0;
    IntoValues(IntoIter<K, V>) -> V, |entry| entry.1;
}

/// A range does not know its length, so its hint is the default one.
macro_rules! ranges {
    ($($View:ident($Source:ty) -> $Item:ty, |$entry:ident| $item:expr;)*) => {$(
        pub struct $View<K, V>($Source);
        impl<K, V> Iterator for $View<K, V> {
            type Item = $Item;
            fn next(&mut self) -> Option<$Item> { let $entry = self.0.next()?; Some($item) }
        }
        impl<K, V> DoubleEndedIterator for $View<K, V> { fn next_back(&mut self) -> Option<$Item> { let $entry = self.0.next_back()?; Some($item) } }
    )*};
}

ranges! {
    Range(crate::slice::Iter<(K, V)>) -> (&K, &V), |entry| (&entry.0, &entry.1);
    RangeMut(crate::slice::IterMut<(K, V)>) -> (&K, &mut V), |entry| (&entry.0, &mut entry.1);
}

impl<K, V> Clone for Range<K, V> {
    fn clone(&self) -> Self { copy(self) }
}
impl<K, V> Clone for Iter<K, V> {
    fn clone(&self) -> Self { copy(self) }
}
impl<K, V> Clone for Keys<K, V> {
    fn clone(&self) -> Self { copy(self) }
}
impl<K, V> Clone for Values<K, V> {
    fn clone(&self) -> Self { copy(self) }
}

impl<K, V: PartialEq, S> PartialEq for HashMap<K, V, S>
where
    Hashed<S>: Search<K, K>,
{
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.iter().all(|entry: (&K, &V)| other.get::<K>(entry.0).is_some_and(|value: &V| *entry.1 == *value))
    }
}
impl<K, V: Eq, S> Eq for HashMap<K, V, S> where Hashed<S>: Search<K, K> {}

impl<K: PartialEq, V: PartialEq> PartialEq for BTreeMap<K, V> {
    fn eq(&self, other: &Self) -> bool { self.entries == other.entries }
}
impl<K: Eq, V: Eq> Eq for BTreeMap<K, V> {}
impl<K: PartialOrd, V: PartialOrd> PartialOrd for BTreeMap<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { PartialOrd::partial_cmp(&self.entries, &other.entries) }
}
impl<K: Ord, V: Ord> Ord for BTreeMap<K, V> {
    fn cmp(&self, other: &Self) -> Ordering { Ord::cmp(&self.entries, &other.entries) }
}
impl<K: Hash, V: Hash> Hash for BTreeMap<K, V> {
    fn hash<H: Hasher>(&self, state: &mut H) { Hash::hash(&self.entries, state) }
}
