//! `Box`.

use crate::ops::{Deref, DerefMut};
use crate::support::*;

/// Built in: the field is never read.
pub struct Box<T>(*mut T);

/// Charges for one block of `count` values. The caller makes the box.
fn block_of<T>(count: usize) {
    allocator_calls(1);
    allocate::<T>(count);
}

impl<T> Box<T> {
    pub fn new(value: T) -> Box<T> {
        block_of::<T>(1);
        make_box(value)
    }
    pub fn into_raw(boxed: Box<T>) -> *mut T { Box::leak(boxed) }
    pub fn from_raw(pointer: *mut T) -> Box<T> { any() }
    pub fn leak(boxed: Box<T>) -> &'static mut T {
        lose(boxed);
        any()
    }
}

impl<T> Deref for Box<T> {
    type Target = T;
    fn deref(&self) -> &T { &**self }
}
impl<T> DerefMut for Box<T> {
    fn deref_mut(&mut self) -> &mut T { &mut **self }
}
impl<T> AsRef<T> for Box<T> {
    fn as_ref(&self) -> &T { &**self }
}
impl<T> AsMut<T> for Box<T> {
    fn as_mut(&mut self) -> &mut T { &mut **self }
}
impl<T> From<T> for Box<T> {
    fn from(value: T) -> Box<T> { Box::new(value) }
}
impl<T> From<Vec<T>> for Box<[T]> {
    fn from(items: Vec<T>) -> Box<[T]> { items.into_boxed_slice() }
}
impl From<&str> for Box<str> {
    fn from(text: &str) -> Box<str> {
        element(text.len());
        block_of::<u8>(text.len());
        make_box(copy(text))
    }
}
impl<T: Default> Default for Box<T> {
    fn default() -> Box<T> {
        block_of::<T>(1);
        make_box(T::default())
    }
}
impl<T: Clone> Clone for Box<T> {
    fn clone(&self) -> Box<T> {
        block_of::<T>(1);
        make_box(T::clone(&**self))
    }
}
impl<T: Clone> Clone for Box<[T]> {
    fn clone(&self) -> Box<[T]> { <Box<[T]> as From<&[T]>>::from(&**self) }
}
impl Clone for Box<str> {
    fn clone(&self) -> Box<str> {
        element(self.len());
        block_of::<u8>(self.len());
        make_box(copy(&**self))
    }
}

impl<I: Iterator> Iterator for Box<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> { I::next(&mut **self) }
    fn size_hint(&self) -> (usize, Option<usize>) { I::size_hint(&**self) }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Box<I> {
    fn next_back(&mut self) -> Option<I::Item> { I::next_back(&mut **self) }
}
impl<I: ExactSizeIterator> ExactSizeIterator for Box<I> {
    fn len(&self) -> usize { I::len(&**self) }
}

impl<T: Clone> From<&[T]> for Box<[T]> {
    fn from(items: &[T]) -> Box<[T]> {
        block_of::<T>(len(items));
        make_box(clone_all(items))
    }
}
impl<T, const N: usize> From<[T; N]> for Box<[T]> {
    fn from(items: [T; N]) -> Box<[T]> {
        element(N);
        block_of::<T>(N);
        make_box(same(items))
    }
}
impl From<String> for Box<str> {
    fn from(text: String) -> Box<str> { text.into_boxed_str() }
}
impl<T> Default for Box<[T]> {
    fn default() -> Box<[T]> { make_box(empty()) }
}
impl Default for Box<str> {
    fn default() -> Box<str> { same(make_box(empty::<u8>())) }
}

impl<T> FromIterator<T> for Box<[T]> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Box<[T]> {
        <Vec<T> as FromIterator<T>>::from_iter(items).into_boxed_slice()
    }
}
impl<T> IntoIterator for Box<[T]> {
    type Item = T;
    type IntoIter = crate::vec::IntoIter<T>;
    fn into_iter(self) -> crate::vec::IntoIter<T> { self.into_vec().into_iter() }
}
impl<T> IntoIterator for &Box<[T]> {
    type Item = &T;
    type IntoIter = crate::slice::Iter<T>;
    fn into_iter(self) -> crate::slice::Iter<T> { self.iter() }
}
impl<T> IntoIterator for &mut Box<[T]> {
    type Item = &mut T;
    type IntoIter = crate::slice::IterMut<T>;
    fn into_iter(self) -> crate::slice::IterMut<T> { self.iter_mut() }
}
