//! The crate `rayon`. A parallel iterator is a plain source and a pipeline of stages. Each item goes
//! through the pipeline in a branch of its own, so the depth is that of the dearest.

pub use crate::costcheck::join;

use crate::iter::{Enumerate, Step, Sum, Zip};
use crate::ops::{Range, RangeInclusive};
use crate::slice::{Chunks, ChunksMut, Iter, IterMut};
use crate::support::*;

pub mod prelude {
    pub use super::{
        IntoParallelIterator, IntoParallelRefIterator, IntoParallelRefMutIterator, ParallelIterator, ParallelSlice,
        ParallelSliceMut,
    };
}

pub use prelude as iter;

/// What `f` keeps of the items, each worked on in parallel with the rest.
pub fn at_once<I: Iterator, T, F: Fn(I::Item) -> Option<T>>(mut source: I, f: &F) -> [T] {
    let Some(item) = source.next() else { return empty() };
    let (first, mut others) = fork(
        move || {
            element(1);
            f(item)
        },
        move || at_once(source, f),
    );
    if let Some(kept) = first {
        insert(&mut others, 0, kept);
    }
    others
}

pub trait Stage<In> {
    type Out;
    fn __run(&self, item: In) -> Option<Self::Out>;
}

pub struct Start;
pub struct Mapped<S, F>(S, F);
pub struct Filtered<S, F>(S, F);
pub struct FilterMapped<S, F>(S, F);
pub struct Cloned<S>(S);

impl<In> Stage<In> for Start {
    type Out = In;
    fn __run(&self, item: In) -> Option<In> { Some(item) }
}

impl<In, S: Stage<In>, B, F: Fn(S::Out) -> B> Stage<In> for Mapped<S, F> {
    type Out = B;
    fn __run(&self, item: In) -> Option<B> {
        match self.0.__run(item) {
            Some(out) => Some((self.1)(out)),
            None => None,
        }
    }
}

impl<In, S: Stage<In>, F: Fn(&S::Out) -> bool> Stage<In> for Filtered<S, F> {
    type Out = S::Out;
    fn __run(&self, item: In) -> Option<S::Out> { self.0.__run(item).filter(&self.1) }
}

impl<In, S: Stage<In>, B, F: Fn(S::Out) -> Option<B>> Stage<In> for FilterMapped<S, F> {
    type Out = B;
    fn __run(&self, item: In) -> Option<B> { self.0.__run(item).and_then(&self.1) }
}

impl<In, T: Clone, S: Stage<In, Out = &T>> Stage<In> for Cloned<S> {
    type Out = T;
    fn __run(&self, item: In) -> Option<T> { self.0.__run(item).cloned() }
}

pub struct Pipeline<I, S> {
    source: I,
    stage: S,
}

/// Its methods are those of `Pipeline`, the only parallel iterator.
pub trait ParallelIterator {
    type Item;
}

impl<I: Iterator, S: Stage<I::Item>> ParallelIterator for Pipeline<I, S> {
    type Item = S::Out;
}

fn start<I>(source: I) -> Pipeline<I, Start> {
    assumption("what a thread pool itself allocates and does is not counted");
    Pipeline { source, stage: Start }
}

impl<I: Iterator> Pipeline<I, Start> {
    pub fn enumerate(self) -> Pipeline<Enumerate<I>, Start> { start(self.source.enumerate()) }
    pub fn zip<P: IntoParallelIterator>(self, other: P) -> Pipeline<Zip<I, P::Source>, Start> {
        start(self.source.zip(other.into_par_iter().source))
    }
}

impl<I: Iterator, S: Stage<I::Item>> Pipeline<I, S> {
    pub fn map<F: Fn(S::Out) -> B, B>(self, f: F) -> Pipeline<I, Mapped<S, F>> {
        Pipeline { source: self.source, stage: Mapped(self.stage, f) }
    }
    pub fn filter<F: Fn(&S::Out) -> bool>(self, keep: F) -> Pipeline<I, Filtered<S, F>> {
        Pipeline { source: self.source, stage: Filtered(self.stage, keep) }
    }
    pub fn filter_map<F: Fn(S::Out) -> Option<B>, B>(self, f: F) -> Pipeline<I, FilterMapped<S, F>> {
        Pipeline { source: self.source, stage: FilterMapped(self.stage, f) }
    }
    pub fn cloned(self) -> Pipeline<I, Cloned<S>> { Pipeline { source: self.source, stage: Cloned(self.stage) } }
    pub fn copied(self) -> Pipeline<I, Cloned<S>> { self.cloned() }

    fn __gather(self) -> [S::Out] {
        let stage = self.stage;
        at_once(self.source, &|item: I::Item| stage.__run(item))
    }

    /// Runs the pipeline, and then pays for the levels of the tree in which results are combined.
    fn __combine(self) -> [S::Out] {
        let count = self.source.size_hint().0;
        let results = self.__gather();
        descend(count, 1, || {});
        results
    }

    pub fn for_each<F: Fn(S::Out)>(self, f: F) { self.map(f).__gather(); }
    pub fn count(self) -> usize { len(&self.map(|item: S::Out| {}).__combine()) }
    pub fn any<F: Fn(S::Out) -> bool>(self, wanted: F) -> bool {
        self.map(wanted).__combine();
        any()
    }
    pub fn all<F: Fn(S::Out) -> bool>(self, holds: F) -> bool { self.any(holds) }
    pub fn sum<T: crate::num::Number + Sum<S::Out>>(self) -> T {
        self.__combine();
        any()
    }
    pub fn max(self) -> Option<S::Out>
    where
        S::Out: Number,
    {
        self.__combine();
        any()
    }
    pub fn min(self) -> Option<S::Out>
    where
        S::Out: Number,
    {
        self.max()
    }

    /// Each item may start a group of its own, and then be combined with the others.
    pub fn reduce<Id: Fn() -> S::Out, Op: Fn(S::Out, S::Out) -> S::Out>(self, identity: Id, op: Op) -> S::Out {
        let (count, stage) = (self.source.size_hint().0, self.stage);
        at_once(self.source, &|item: I::Item| {
            let group = identity();
            lose(op(
                any(),
                match stage.__run(item) {
                    Some(out) => {
                        lose(group);
                        op(any(), out)
                    }
                    None => group,
                },
            ));
            None::<()>
        });
        descend(count, 1, || lose(op(any(), any())));
        lose(identity());
        any()
    }

    /// With a filter, each group of items is gathered in a list of its own before all are joined.
    pub fn collect<C: FromParallelIterator<S::Out>>(self) -> C {
        allocation(2 * self.source.size_hint().0 + 1);
        C::__from_items(self.__gather())
    }
}

/// A number, or a reference to one: comparing two costs nothing.
pub trait Number {}

impl<T: crate::num::Number> Number for T {}
impl<T: crate::num::Number> Number for &T {}

pub trait FromParallelIterator<T> {
    fn __from_items(items: [T]) -> Self;
}

impl<T> FromParallelIterator<T> for Vec<T> {
    fn __from_items(items: [T]) -> Vec<T> { Vec::__with_spare_room(items) }
}

pub trait IntoParallelIterator {
    type Source: Iterator;
    fn into_par_iter(self) -> Pipeline<Self::Source, Start>;
}

macro_rules! sources {
    ($([$($generics:tt)*] $Collection:ty => $Source:ty;)*) => {$(
        impl<$($generics)*> IntoParallelIterator for $Collection {
            type Source = $Source;
            fn into_par_iter(self) -> Pipeline<$Source, Start> { start(self.into_iter()) }
        }
    )*};
}

sources! {
    [T] &[T] => Iter<T>;
    [T] &Vec<T> => Iter<T>;
    [T] &mut [T] => IterMut<T>;
    [T] &mut Vec<T> => IterMut<T>;
    [T] Vec<T> => crate::vec::IntoIter<T>;
    [T: Step] Range<T> => Range<T>;
    [T: Step] RangeInclusive<T> => RangeInclusive<T>;
}

impl<I: Iterator> IntoParallelIterator for Pipeline<I, Start> {
    type Source = I;
    fn into_par_iter(self) -> Self { self }
}

pub trait IntoParallelRefIterator<T> {
    fn par_iter(&self) -> Pipeline<Iter<T>, Start>;
}
pub trait IntoParallelRefMutIterator<T> {
    fn par_iter_mut(&mut self) -> Pipeline<IterMut<T>, Start>;
}
pub trait ParallelSlice<T> {
    fn par_chunks(&self, size: usize) -> Pipeline<Chunks<T>, Start>;
}
pub trait ParallelSliceMut<T> {
    fn par_chunks_mut(&mut self, size: usize) -> Pipeline<ChunksMut<T>, Start>;
}

impl<T> IntoParallelRefIterator<T> for [T] {
    fn par_iter(&self) -> Pipeline<Iter<T>, Start> { start(self.iter()) }
}
impl<T> IntoParallelRefMutIterator<T> for [T] {
    fn par_iter_mut(&mut self) -> Pipeline<IterMut<T>, Start> { start(self.iter_mut()) }
}
impl<T> ParallelSlice<T> for [T] {
    fn par_chunks(&self, size: usize) -> Pipeline<Chunks<T>, Start> { start(self.chunks(size)) }
}
impl<T> ParallelSliceMut<T> for [T] {
    fn par_chunks_mut(&mut self, size: usize) -> Pipeline<ChunksMut<T>, Start> { start(self.chunks_mut(size)) }
}
