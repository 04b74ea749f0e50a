//! The adapters over one iterator.

use crate::support::{any, at_most, element, smaller};

type Hint = (usize, Option<usize>);

/// The hint of an adapter that may yield nothing. The inner one is still asked, as it may be the user's.
fn no_hint(inner: Hint) -> Hint { (0, any()) }

/// An adapter that turns each item into one item.
macro_rules! one_for_one {
    ([$($generics:tt)*] $Adapter:ty, $Item:ty, |$this:ident, $item:ident| $convert:expr) => {
        impl<$($generics)*> Iterator for $Adapter {
            type Item = $Item;
            fn next(&mut self) -> Option<$Item> { let $this = self; match $this.inner.next() { Some($item) => Some($convert), None => None } }
            fn size_hint(&self) -> Hint { self.inner.size_hint() }
            fn fold<Acc, G: FnMut(Acc, $Item) -> Acc>(self, init: Acc, mut g: G) -> Acc {
                let mut $this = self;
                $this.inner.fold(init, move |total, $item| g(total, $convert))
            }
        }
        impl<$($generics)*> DoubleEndedIterator for $Adapter where I: DoubleEndedIterator {
            fn next_back(&mut self) -> Option<$Item> { let $this = self; match $this.inner.next_back() { Some($item) => Some($convert), None => None } }
        }
        impl<$($generics)*> ExactSizeIterator for $Adapter where I: ExactSizeIterator {}
    };
}

#[derive(Clone)]
pub struct Map<I, F> {
    pub(crate) inner: I,
    pub(crate) f: F,
}
#[derive(Clone)]
pub struct Inspect<I, F> {
    pub(crate) inner: I,
    pub(crate) f: F,
}
#[derive(Clone)]
pub struct Copied<I> {
    pub(crate) inner: I,
}
#[derive(Clone)]
pub struct Cloned<I> {
    pub(crate) inner: I,
}

one_for_one!([B, I: Iterator, F: FnMut(I::Item) -> B] Map<I, F>, B, |this, item| (this.f)(item));
one_for_one!([I: Iterator, F: FnMut(&I::Item)] Inspect<I, F>, I::Item, |this, item| { (this.f)(&item); item });
one_for_one!([T: Copy, I: Iterator<Item = &T>] Copied<I>, T, |this, item| *item);
one_for_one!([T: Clone, I: Iterator<Item = &T>] Cloned<I>, T, |this, item| T::clone(item));

#[derive(Clone)]
pub struct Filter<I, P> {
    pub(crate) inner: I,
    pub(crate) keep: P,
}

impl<I: Iterator, P: FnMut(&I::Item) -> bool> Iterator for Filter<I, P> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        loop {
            let item = self.inner.next()?;
            if (self.keep)(&item) {
                return Some(item);
            }
            element(1);
        }
    }

    fn size_hint(&self) -> Hint { no_hint(self.inner.size_hint()) }

    fn fold<Acc, G: FnMut(Acc, I::Item) -> Acc>(self, init: Acc, mut g: G) -> Acc {
        let mut keep = self.keep;
        self.inner.fold(init, move |total, item| if keep(&item) { g(total, item) } else { total })
    }
}

impl<I: DoubleEndedIterator, P: FnMut(&I::Item) -> bool> DoubleEndedIterator for Filter<I, P> {
    fn next_back(&mut self) -> Option<I::Item> {
        loop {
            let item = self.inner.next_back()?;
            if (self.keep)(&item) {
                return Some(item);
            }
            element(1);
        }
    }
}

#[derive(Clone)]
pub struct FilterMap<I, F> {
    pub(crate) inner: I,
    pub(crate) f: F,
}

impl<B, I: Iterator, F: FnMut(I::Item) -> Option<B>> Iterator for FilterMap<I, F> {
    type Item = B;

    fn next(&mut self) -> Option<B> {
        loop {
            let item = self.inner.next()?;
            if let Some(kept) = (self.f)(item) {
                return Some(kept);
            }
            element(1);
        }
    }

    fn size_hint(&self) -> Hint { no_hint(self.inner.size_hint()) }

    fn fold<Acc, G: FnMut(Acc, B) -> Acc>(self, init: Acc, mut g: G) -> Acc {
        let mut f = self.f;
        self.inner.fold(init, move |total, item| match f(item) {
            Some(kept) => g(total, kept),
            None => total,
        })
    }
}

impl<B, I: DoubleEndedIterator, F: FnMut(I::Item) -> Option<B>> DoubleEndedIterator for FilterMap<I, F> {
    fn next_back(&mut self) -> Option<B> {
        loop {
            let item = self.inner.next_back()?;
            if let Some(kept) = (self.f)(item) {
                return Some(kept);
            }
            element(1);
        }
    }
}

#[derive(Clone)]
pub struct MapWhile<I, F> {
    pub(crate) inner: I,
    pub(crate) f: F,
}

impl<B, I: Iterator, F: FnMut(I::Item) -> Option<B>> Iterator for MapWhile<I, F> {
    type Item = B;
    fn next(&mut self) -> Option<B> {
        let item = self.inner.next()?;
        (self.f)(item)
    }
    fn size_hint(&self) -> Hint { no_hint(self.inner.size_hint()) }
}

#[derive(Clone)]
pub struct Scan<I, S, F> {
    pub(crate) inner: I,
    pub(crate) state: S,
    pub(crate) f: F,
}

impl<B, I: Iterator, S, F: FnMut(&mut S, I::Item) -> Option<B>> Iterator for Scan<I, S, F> {
    type Item = B;
    fn next(&mut self) -> Option<B> {
        let item = self.inner.next()?;
        (self.f)(&mut self.state, item)
    }
    fn size_hint(&self) -> Hint { no_hint(self.inner.size_hint()) }
}

#[derive(Clone)]
pub struct TakeWhile<I, P> {
    pub(crate) inner: I,
    pub(crate) keep: P,
    pub(crate) done: bool,
}

impl<I: Iterator, P: FnMut(&I::Item) -> bool> Iterator for TakeWhile<I, P> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        if self.done {
            return None;
        }
        let item = self.inner.next()?;
        if (self.keep)(&item) {
            return Some(item);
        }
        element(1);
        self.done = true;
        None
    }

    fn size_hint(&self) -> Hint { no_hint(self.inner.size_hint()) }
}

#[derive(Clone)]
pub struct SkipWhile<I, P> {
    pub(crate) inner: I,
    pub(crate) skip: P,
    pub(crate) done: bool,
}

impl<I: Iterator, P: FnMut(&I::Item) -> bool> Iterator for SkipWhile<I, P> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        loop {
            let item = self.inner.next()?;
            if self.done || !(self.skip)(&item) {
                self.done = true;
                return Some(item);
            }
            element(1);
        }
    }

    fn size_hint(&self) -> Hint { no_hint(self.inner.size_hint()) }
}

#[derive(Clone)]
pub struct Enumerate<I> {
    pub(crate) inner: I,
    pub(crate) count: usize,
}

impl<I: Iterator> Iterator for Enumerate<I> {
    type Item = (usize, I::Item);

    fn next(&mut self) -> Option<(usize, I::Item)> {
        match self.inner.next() {
            Some(item) => {
                self.count += 1;
                Some((self.count - 1, item))
            }
            None => None,
        }
    }

    fn nth(&mut self, skipped: usize) -> Option<(usize, I::Item)> {
        let item = self.inner.nth(skipped)?;
        self.count += skipped + 1;
        Some((self.count - 1, item))
    }

    fn size_hint(&self) -> Hint { self.inner.size_hint() }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Enumerate<I> {
    fn next_back(&mut self) -> Option<(usize, I::Item)> {
        let item = self.inner.next_back()?;
        Some((self.count + self.inner.len(), item))
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for Enumerate<I> {}

#[derive(Clone)]
pub struct Take<I> {
    pub(crate) inner: I,
    pub(crate) left: usize,
}

impl<I: Iterator> Iterator for Take<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        if self.left == 0 {
            return None;
        }
        self.left -= 1;
        self.inner.next()
    }

    fn size_hint(&self) -> Hint { (smaller(self.inner.size_hint().0, self.left), any()) }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Take<I> {
    fn next_back(&mut self) -> Option<I::Item> {
        if self.left == 0 {
            return None;
        }
        let beyond = self.inner.len().saturating_sub(self.left);
        self.left -= 1;
        self.inner.nth_back(beyond)
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for Take<I> {}

#[derive(Clone)]
pub struct Skip<I> {
    pub(crate) inner: I,
    pub(crate) count: usize,
}

impl<I: Iterator> Iterator for Skip<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        let count = self.count;
        self.count = 0;
        self.inner.nth(count)
    }

    fn size_hint(&self) -> Hint { (self.inner.size_hint().0.saturating_sub(self.count), any()) }

    fn fold<Acc, G: FnMut(Acc, I::Item) -> Acc>(mut self, init: Acc, g: G) -> Acc {
        if self.count > 0 && self.inner.nth(self.count - 1).is_none() {
            return init;
        }
        self.inner.fold(init, g)
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Skip<I> {
    fn next_back(&mut self) -> Option<I::Item> {
        if self.inner.len() > self.count { self.inner.next_back() } else { None }
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for Skip<I> {}

#[derive(Clone)]
pub struct StepBy<I> {
    pub(crate) inner: I,
    pub(crate) gap: usize,
    pub(crate) next_gap: usize,
}

impl<I: Iterator> Iterator for StepBy<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        let gap = self.next_gap;
        self.next_gap = self.gap;
        self.inner.nth(gap)
    }

    fn size_hint(&self) -> Hint { (at_most(self.inner.size_hint().0), any()) }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for StepBy<I> {
    fn next_back(&mut self) -> Option<I::Item> {
        self.inner.len();
        self.inner.nth_back(at_most(self.gap))
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for StepBy<I> {}

#[derive(Clone)]
pub struct Rev<I> {
    pub(crate) inner: I,
}

impl<I: DoubleEndedIterator> Iterator for Rev<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> { self.inner.next_back() }
    fn nth(&mut self, skipped: usize) -> Option<I::Item> { self.inner.nth_back(skipped) }
    fn size_hint(&self) -> Hint { self.inner.size_hint() }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Rev<I> {
    fn next_back(&mut self) -> Option<I::Item> { self.inner.next() }
}
impl<I: DoubleEndedIterator + ExactSizeIterator> ExactSizeIterator for Rev<I> {}

#[derive(Clone)]
pub struct Fuse<I> {
    pub(crate) inner: I,
    pub(crate) done: bool,
}

impl<I: Iterator> Iterator for Fuse<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        // The real one keeps asking an iterator that claims to be fused.
        if self.done && any::<bool>() {
            return None;
        }
        let item = self.inner.next();
        self.done = item.is_none();
        item
    }

    fn size_hint(&self) -> Hint { (at_most(self.inner.size_hint().0), any()) }
}

pub struct Peekable<I: Iterator> {
    pub(crate) inner: I,
    pub(crate) peeked: Option<Option<I::Item>>,
}

impl<I: Iterator> Peekable<I> {
    pub fn peek_mut(&mut self) -> Option<&mut I::Item> {
        if self.peeked.is_none() {
            self.peeked = Some(self.inner.next());
        }
        self.peeked.as_mut().unwrap().as_mut()
    }

    pub fn peek(&mut self) -> Option<&I::Item> {
        if self.peeked.is_none() {
            self.peeked = Some(self.inner.next());
        }
        self.peeked.as_ref().unwrap().as_ref()
    }

    pub fn next_if<F: FnOnce(&I::Item) -> bool>(&mut self, wanted: F) -> Option<I::Item> {
        let item = Iterator::next(self);
        if item.as_ref().is_some_and(wanted) {
            return item;
        }
        self.peeked = Some(item);
        None
    }

    pub fn next_if_eq<T>(&mut self, expected: &T) -> Option<I::Item>
    where
        I::Item: PartialEq<T>,
    {
        self.next_if(|item| *item == *expected)
    }
}

impl<I: Iterator> Iterator for Peekable<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> {
        match self.peeked.take() {
            Some(item) => item,
            None => self.inner.next(),
        }
    }
    fn size_hint(&self) -> Hint { (at_most(self.inner.size_hint().0.saturating_add(1)), any()) }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Peekable<I> {
    fn next_back(&mut self) -> Option<I::Item> {
        if let Some(None) = self.peeked {
            return None;
        }
        self.inner.next_back().or_else(|| self.peeked.take()?)
    }
}

impl<I: Iterator + Clone> Clone for Peekable<I>
where
    I::Item: Clone,
{
    fn clone(&self) -> Self { Peekable { inner: I::clone(&self.inner), peeked: self.peeked.clone() } }
}

#[derive(Clone)]
pub struct Cycle<I> {
    pub(crate) inner: I,
    pub(crate) original: I,
}

impl<I: Iterator + Clone> Iterator for Cycle<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        if let Some(item) = self.inner.next() {
            return Some(item);
        }
        self.inner = I::clone(&self.original);
        self.inner.next()
    }

    fn size_hint(&self) -> Hint {
        self.original.size_hint();
        any()
    }
}
