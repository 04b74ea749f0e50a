//! The collections other than `Vec`. Each is a sequence, with a price on finding a place in it.

mod deque;
mod heap;
mod maps;
mod search;
mod sets;

pub use deque::VecDeque;
pub use heap::BinaryHeap;
pub use maps::{BTreeMap, HashMap};
pub use sets::{BTreeSet, HashSet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TryReserveError(());

impl TryReserveError {
    /// A request that fails has still called the allocator.
    pub fn __or<F: FnOnce()>(reserve: F) -> Result<(), TryReserveError> {
        if crate::intrinsics::any() {
            crate::intrinsics::allocator_calls(1);
            return Err(TryReserveError(()));
        }
        Ok(reserve())
    }
}

pub mod hash_map {
    pub use super::maps::{
        Entry, HashMap, IntoIter, Iter, IterMut, Keys, OccupiedEntry, VacantEntry, Values, ValuesMut,
    };
    pub use crate::hash::{DefaultHasher, RandomState};
}

pub mod binary_heap {
    pub use super::heap::{BinaryHeap, PeekMut};
    pub use crate::slice::Iter;
    pub use crate::vec::IntoIter;
}

pub mod btree_map {
    pub use super::maps::{Range, RangeMut};
    pub use super::maps::{
        BTreeMap, Entry, IntoIter, Iter, IterMut, Keys, OccupiedEntry, VacantEntry, Values, ValuesMut,
    };
}

pub mod hash_set {
    pub use super::sets::HashSet;
    pub use crate::slice::Iter;
    pub use crate::vec::IntoIter;
}

pub mod btree_set {
    pub use super::sets::{BTreeSet, Range};
    pub use crate::slice::Iter;
    pub use crate::vec::IntoIter;
}

pub mod vec_deque {
    pub use super::deque::VecDeque;
    pub use crate::slice::{Iter, IterMut};
    pub use crate::vec::{Drain, IntoIter};
}
