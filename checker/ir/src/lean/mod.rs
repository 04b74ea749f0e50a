//! Ways to collect, sort and look up that are quick to compile.
//!
//! Users compile the checker before their own code. The standard B-trees, sorts, `collect` and
//! `extend` make a large copy of themselves for each type and closure, which came to half of all its
//! machine code. An insertion in these maps and sets moves the later entries, so one that grows with
//! a whole crate stays a B-tree.

mod arrange;
mod hashed;
mod map;
mod set;

pub use arrange::Arrange;
pub use hashed::{HashMap, HashSet, Mixer};
pub use map::{Entry, Map};
pub use set::Set;

pub trait Listed: IntoIterator + Sized {
    /// `collect`, into a vector.
    fn listed(self) -> Vec<Self::Item> {
        let items = self.into_iter();
        let mut list = Vec::with_capacity(items.size_hint().0);
        for item in items {
            list.push(item);
        }
        list
    }
}

impl<I: IntoIterator> Listed for I {}

pub trait PushAll<T> {
    /// `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}
