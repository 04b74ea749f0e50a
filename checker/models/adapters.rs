//! The iterator adapters.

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

#[derive(Clone)]
pub struct Zip<A, B> {
    pub(crate) a: A,
    pub(crate) b: B,
}

impl<A: Iterator, B: Iterator> Iterator for Zip<A, B> {
    type Item = (A::Item, B::Item);

    fn next(&mut self) -> Option<(A::Item, B::Item)> {
        let Some(a) = self.a.next() else { return None };
        let Some(b) = self.b.next() else { return None };
        Some((a, b))
    }

    fn size_hint(&self) -> Hint { (smaller(self.a.size_hint().0, self.b.size_hint().0), any()) }
}

impl<A: DoubleEndedIterator + ExactSizeIterator, B: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator
    for Zip<A, B>
{
    fn next_back(&mut self) -> Option<(A::Item, B::Item)> {
        let (in_a, in_b) = (self.a.len(), self.b.len());
        let a = self.a.nth_back(in_a.saturating_sub(in_b));
        let b = self.b.nth_back(in_b.saturating_sub(in_a));
        a.zip(b)
    }
}

impl<A: ExactSizeIterator, B: ExactSizeIterator> ExactSizeIterator for Zip<A, B> {}

#[derive(Clone)]
pub struct Chain<A, B> {
    pub(crate) a: A,
    pub(crate) b: B,
    pub(crate) past_a: bool,
}

impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Chain<A, B> {
    type Item = A::Item;

    fn next(&mut self) -> Option<A::Item> {
        if !self.past_a {
            if let Some(item) = self.a.next() {
                return Some(item);
            }
            self.past_a = true;
        }
        self.b.next()
    }

    fn size_hint(&self) -> Hint {
        let in_a = if self.past_a { 0 } else { self.a.size_hint().0 };
        (in_a.saturating_add(self.b.size_hint().0), any())
    }

    fn fold<Acc, G: FnMut(Acc, A::Item) -> Acc>(self, init: Acc, mut g: G) -> Acc {
        let total = if self.past_a { init } else { self.a.fold(init, &mut g) };
        self.b.fold(total, g)
    }
}

impl<A: DoubleEndedIterator, B: DoubleEndedIterator<Item = A::Item>> DoubleEndedIterator for Chain<A, B> {
    fn next_back(&mut self) -> Option<A::Item> {
        if let Some(item) = self.b.next_back() {
            return Some(item);
        }
        if self.past_a { None } else { self.a.next_back() }
    }
}

pub struct Flatten<I: Iterator>
where
    I::Item: IntoIterator,
{
    pub(crate) outer: I,
    pub(crate) current: Option<<I::Item as IntoIterator>::IntoIter>,
}

pub struct FlatMap<I, U: IntoIterator, F> {
    pub(crate) outer: Map<I, F>,
    pub(crate) current: Option<U::IntoIter>,
}

macro_rules! flattening {
    ([$($generics:tt)*] $Adapter:ty) => {
        impl<$($generics)*> Iterator for $Adapter {
            type Item = U::Item;

            fn next(&mut self) -> Option<U::Item> {
                loop {
                    if let Some(inner) = &mut self.current {
                        if let Some(item) = inner.next() { return Some(item); }
                        self.current = None;
                    }
                    let group: U = self.outer.next()?;
                    element(1);
                    self.current = Some(group.into_iter());
                }
            }

            fn size_hint(&self) -> Hint {
                if let Some(inner) = &self.current { inner.size_hint(); }
                self.outer.size_hint();
                any()
            }

            fn fold<Acc, G: FnMut(Acc, U::Item) -> Acc>(self, init: Acc, mut g: G) -> Acc {
                let total = match self.current { Some(inner) => inner.fold(init, &mut g), None => init };
                self.outer.fold(total, move |total, group: U| group.into_iter().fold(total, &mut g))
            }
        }
    };
}

flattening!([U: IntoIterator, I: Iterator<Item = U>] Flatten<I>);
flattening!([U: IntoIterator, I: Iterator, F: FnMut(I::Item) -> U] FlatMap<I, U, F>);

impl<I: ExactSizeIterator> ExactSizeIterator for Peekable<I> {}

impl<I: Clone, U: IntoIterator, F: Clone> Clone for FlatMap<I, U, F>
where
    U::IntoIter: Clone,
{
    fn clone(&self) -> Self { FlatMap { outer: self.outer.clone(), current: self.current.clone() } }
}
