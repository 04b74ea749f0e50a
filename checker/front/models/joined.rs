//! The adapters that draw on more than one iterator.

use crate::adapters::Map;
use crate::support::{any, element, smaller};

type Hint = (usize, Option<usize>);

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
                let drawn = match &self.current { Some(inner) => inner.size_hint().0, None => 0 };
                self.outer.size_hint();
                // The real one knows how many items each array still to come has.
                (if crate::intrinsics::is_array::<U>() { any() } else { drawn }, any())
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

impl<I: ExactSizeIterator> ExactSizeIterator for crate::iter::Peekable<I> {}

impl<I: Clone, U: IntoIterator, F: Clone> Clone for FlatMap<I, U, F>
where
    U::IntoIter: Clone,
{
    fn clone(&self) -> Self { FlatMap { outer: self.outer.clone(), current: self.current.clone() } }
}
