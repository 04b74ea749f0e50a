//! `Vec::splice`.

use super::{IntoIter, Vec};
use crate::ops::RangeBounds;
use crate::support::*;

/// The new items and the tail go in only when this is dropped.
pub struct Splice<I: Iterator> {
    removed: IntoIter<I::Item>,
    added: I,
    tail: [I::Item],
    home: &mut Vec<I::Item>,
}

impl<T> Vec<T> {
    pub fn splice<R: RangeBounds<usize>, I: IntoIterator<Item = T>>(&mut self, range: R, items: I) -> Splice<I::IntoIter> {
        let (start, end) = range.__span(self.len());
        let tail = cut_off(&mut self.items, end);
        let removed = IntoIter::__new(cut_off(&mut self.items, start));
        Splice { removed, added: items.into_iter(), tail, home: self }
    }
}

/// The real one may move the tail twice, and gathers in a buffer what the hint did not announce.
impl<I: Iterator> Drop for Splice<I> {
    fn drop(&mut self) {
        allocation(2);
        self.added.size_hint();
        let added = <Vec<I::Item> as FromIterator<I::Item>>::from_iter(&mut self.added);
        element(added.len() + 2 * len(&self.tail));
        self.home.__append(added.__into_items());
        self.home.__append(crate::mem::replace(&mut self.tail, empty()));
    }
}

impl<I: Iterator> Iterator for Splice<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> { self.removed.next() }
    fn size_hint(&self) -> (usize, Option<usize>) { self.removed.size_hint() }
}
