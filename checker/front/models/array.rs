//! Arrays.

pub use crate::num::TryFromSliceError;

use crate::cmp::Ordering;
use crate::ops::{Index, IndexMut};
use crate::slice::{Iter, IterMut, SliceIndex};
use crate::support::*;
use crate::vec::IntoIter;

pub fn from_fn<T, const N: usize, F: FnMut(usize) -> T>(f: F) -> [T; N] { gather((0..N).map(f)) }

fn gather<T, const N: usize, I: Iterator<Item = T>>(source: I) -> [T; N] {
    let items = source.fold(empty::<T>(), |mut items: [T], item: T| {
        let end = len(&items);
        insert(&mut items, end, item);
        items
    });
    assume(len(&items) == N);
    same(items)
}

impl<T, const N: usize> [T; N] {
    pub fn as_slice(&self) -> &[T] { self }
    pub fn as_mut_slice(&mut self) -> &mut [T] { self }
    pub fn map<F: FnMut(T) -> U, U>(self, f: F) -> [U; N] { gather(IntoIter::<T>::__new(same(self)).map(f)) }
}

impl<T: Copy, const N: usize> Copy for [T; N] {}
impl<T: Clone, const N: usize> Clone for [T; N] {
    fn clone(&self) -> Self { same(clone_all(self.as_slice())) }
}
impl<T: Default, const N: usize> Default for [T; N] {
    fn default() -> Self { from_fn(|index| T::default()) }
}
impl<T, const N: usize> AsRef<[T]> for [T; N] {
    fn as_ref(&self) -> &[T] { self }
}
impl<T, const N: usize> AsMut<[T]> for [T; N] {
    fn as_mut(&mut self) -> &mut [T] { self }
}

impl<T, I: SliceIndex<[T]>, const N: usize> Index<I> for [T; N] {
    type Output = I::Output;
    fn index(&self, index: I) -> &I::Output { index.__index(self.as_slice()) }
}
impl<T, I: SliceIndex<[T]>, const N: usize> IndexMut<I> for [T; N] {
    fn index_mut(&mut self, index: I) -> &mut I::Output { index.__index_mut(self.as_mut_slice()) }
}

impl<T, const N: usize> IntoIterator for [T; N] {
    type Item = T;
    type IntoIter = IntoIter<T>;
    fn into_iter(self) -> IntoIter<T> { IntoIter::__new(same(self)) }
}
impl<T, const N: usize> IntoIterator for &[T; N] {
    type Item = &T;
    type IntoIter = Iter<T>;
    fn into_iter(self) -> Iter<T> { self.as_slice().iter() }
}
impl<T, const N: usize> IntoIterator for &mut [T; N] {
    type Item = &mut T;
    type IntoIter = IterMut<T>;
    fn into_iter(self) -> IterMut<T> { self.as_mut_slice().iter_mut() }
}

impl<A: PartialEq<B>, B, const N: usize> PartialEq<[B; N]> for [A; N] {
    fn eq(&self, other: &[B; N]) -> bool { *self.as_slice() == *other.as_slice() }
}
impl<A: PartialEq<B>, B, const N: usize> PartialEq<[B]> for [A; N] {
    fn eq(&self, other: &[B]) -> bool { *self.as_slice() == *other }
}
impl<A: PartialEq<B>, B, const N: usize> PartialEq<[B; N]> for [A] {
    fn eq(&self, other: &[B; N]) -> bool { *self == *other.as_slice() }
}
impl<A: PartialEq<B>, B, const N: usize> PartialEq<[B; N]> for &[A] {
    fn eq(&self, other: &[B; N]) -> bool { **self == *other.as_slice() }
}
impl<T: Eq, const N: usize> Eq for [T; N] {}
impl<T: PartialOrd, const N: usize> PartialOrd for [T; N] {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { <[T] as PartialOrd>::partial_cmp(self, other) }
}
impl<T: Ord, const N: usize> Ord for [T; N] {
    fn cmp(&self, other: &Self) -> Ordering { <[T] as Ord>::cmp(self, other) }
}

impl<T: Copy, const N: usize> TryFrom<&[T]> for [T; N] {
    type Error = TryFromSliceError;
    fn try_from(items: &[T]) -> Result<[T; N], TryFromSliceError> {
        if len(items) == N {
            element(N);
            Ok(same(copy(items)))
        } else {
            Err(any())
        }
    }
}

impl<T, const N: usize> TryFrom<&[T]> for &[T; N] {
    type Error = TryFromSliceError;
    fn try_from(items: &[T]) -> Result<&[T; N], TryFromSliceError> {
        if len(items) == N { Ok(same(items)) } else { Err(any()) }
    }
}

impl<T, const N: usize> TryFrom<Vec<T>> for [T; N] {
    type Error = Vec<T>;
    fn try_from(items: Vec<T>) -> Result<[T; N], Vec<T>> {
        if items.len() == N {
            element(N);
            Ok(same(items.__into_items()))
        } else {
            Err(items)
        }
    }
}

impl<T, const N: usize> [T; N] {
    pub fn each_ref(&self) -> [&T; N] { gather(self.as_slice().iter()) }
}

impl<T, const N: usize> TryFrom<&mut [T]> for &mut [T; N] {
    type Error = TryFromSliceError;
    fn try_from(items: &mut [T]) -> Result<&mut [T; N], TryFromSliceError> {
        if len(items) == N { Ok(same(items)) } else { Err(any()) }
    }
}
