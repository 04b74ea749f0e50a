//! Sorting, with one copy of the standard sort for all types.

use std::cmp::Ordering;

/// Up to this many items, moving each to its place is quickest.
const FEW: usize = 16;

/// Stable sorts.
pub trait Arrange<T> {
    fn arrange_by(&mut self, compare: &dyn Fn(&T, &T) -> Ordering);

    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.arrange_by(&|a, b| key(a).cmp(&key(b)));
    }

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(&T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, compare: &dyn Fn(&T, &T) -> Ordering) {
        if self.len() > FEW {
            for (a, b) in swaps(self.len(), &|a, b| compare(&self[a], &self[b])) {
                self.swap(a, b);
            }
            return;
        }
        let mut next = 1;
        while next < self.len() {
            let mut at = next;
            while at > 0 && compare(&self[at - 1], &self[at]).is_gt() {
                self.swap(at - 1, at);
                at -= 1;
            }
            next += 1;
        }
    }
}

/// The exchanges that put this many items in order.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|a, b| compare(*a, *b));
    let mut swaps = Vec::new();
    for start in 0..count {
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            swaps.push((at, source));
            at = source;
        }
    }
    swaps
}
