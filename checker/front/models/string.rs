//! `String`.

pub use crate::num::Utf8Error as FromUtf8Error;

pub use crate::str::Chars as Drain;

use crate::borrow::Cow;
use crate::cmp::Ordering;
use crate::collections::TryReserveError;
use crate::fmt::{self, Display, rt};
use crate::ops::{Add, AddAssign, Deref, Index, RangeBounds};
use crate::pattern::first_char_width;
use crate::slice::SliceIndex;
use crate::support::*;

#[derive(Clone, Default)]
pub struct String {
    bytes: Vec<u8>,
}

impl String {
    /// Any string of this length, in a buffer that started with at most `first` bytes and grew as it
    /// was written. The caller charges the calls of the allocator.
    pub fn __grown(length: usize, first: usize) -> String {
        let slots = if tracks_memory::<u8>() { between(length, first + 2 * length + 6) } else { at_least(length) };
        allocate::<u8>(slots);
        String { bytes: Vec::__within(any_bytes(length), slots) }
    }

    /// Appends a string, whose own buffer is kept if it is the first.
    fn __absorb(&mut self, text: String) {
        if tracks_memory::<u8>() && self.is_empty() && any() { *self = text } else { self.push_str(text.as_str()) }
    }

    pub fn new() -> String { String { bytes: Vec::new() } }
    pub fn with_capacity(capacity: usize) -> String { String { bytes: Vec::with_capacity(capacity) } }
    pub fn from_utf8_unchecked(bytes: Vec<u8>) -> String { String { bytes } }
    pub fn from_utf8(bytes: Vec<u8>) -> Result<String, FromUtf8Error> {
        element(bytes.len());
        if any() {
            return Ok(String { bytes });
        }
        forget(bytes);
        Err(any())
    }

    pub fn from_utf8_lossy(bytes: &[u8]) -> Cow<str> {
        element(len(bytes));
        if any() {
            return Cow::Borrowed(crate::str::from_utf8_unchecked(bytes));
        }
        allocator_calls(3);
        Cow::Owned(String::__grown(at_most(3 * len(bytes)), len(bytes)))
    }

    pub fn len(&self) -> usize { self.bytes.len() }
    pub fn is_empty(&self) -> bool { self.bytes.is_empty() }
    pub fn capacity(&self) -> usize { self.bytes.capacity() }
    pub fn as_bytes(&self) -> &[u8] { self.bytes.as_slice() }
    pub fn as_str(&self) -> &str { same(self.bytes.as_slice()) }
    pub fn into_bytes(self) -> Vec<u8> { self.bytes }
    pub fn into_boxed_str(self) -> Box<str> { same(self.bytes.into_boxed_slice()) }
    pub fn reserve(&mut self, more: usize) { self.bytes.reserve(more) }
    pub fn reserve_exact(&mut self, more: usize) { self.bytes.reserve_exact(more) }
    pub fn shrink_to_fit(&mut self) { self.bytes.shrink_to_fit() }
    pub fn shrink_to(&mut self, capacity: usize) { self.bytes.shrink_to(capacity) }
    pub fn try_reserve(&mut self, more: usize) -> Result<(), TryReserveError> { self.bytes.try_reserve(more) }
    pub fn try_reserve_exact(&mut self, more: usize) -> Result<(), TryReserveError> { self.bytes.try_reserve_exact(more) }
    pub fn extend_from_within<R: RangeBounds<usize>>(&mut self, range: R) { self.bytes.extend_from_within(range) }
    pub fn as_mut_vec(&mut self) -> &mut Vec<u8> { &mut self.bytes }
    pub fn as_mut_str(&mut self) -> &mut str { same(self.bytes.as_mut_slice()) }
    pub fn leak(self) -> &'static mut str { same(self.bytes.leak()) }
    pub fn clear(&mut self) { self.bytes.clear() }
    pub fn truncate(&mut self, length: usize) { self.bytes.truncate(length) }
    pub fn split_off(&mut self, index: usize) -> String { String { bytes: self.bytes.split_off(index) } }
    pub fn push(&mut self, c: char) { self.bytes.__append(any_bytes(c.len_utf8())) }
    pub fn push_str(&mut self, text: &str) { self.bytes.extend_from_slice(text.as_bytes()) }
    pub fn insert(&mut self, index: usize, c: char) {
        element(self.len() - index);
        self.push(c)
    }
    pub fn insert_str(&mut self, index: usize, text: &str) {
        element(self.len() - index);
        self.push_str(text)
    }
    pub fn make_ascii_lowercase(&mut self) { self.bytes.as_mut_slice().make_ascii_lowercase() }
    pub fn make_ascii_uppercase(&mut self) { self.make_ascii_lowercase() }

    pub fn pop(&mut self) -> Option<char> {
        if self.is_empty() {
            return None;
        }
        let kept = self.len() - first_char_width(self.as_bytes());
        self.bytes.truncate(kept);
        Some(any())
    }

    pub fn remove(&mut self, index: usize) -> char {
        let end = index + between(1, 4);
        self.bytes.drain(index..end);
        any()
    }

    pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain {
        Drain { rest: share(self.bytes.drain(range).__take_items()) }
    }

    pub fn replace_range<R: RangeBounds<usize>>(&mut self, range: R, with: &str) {
        let removed = self.bytes.drain(range).len();
        element(removed + self.len());
        self.push_str(with)
    }

    pub fn retain<F: FnMut(char) -> bool>(&mut self, mut keep: F) {
        self.as_str().chars().for_each(move |c: char| {
            keep(c);
        });
        let kept = at_most(self.len());
        self.bytes.truncate(kept);
    }
}

impl Deref for String {
    type Target = str;
    fn deref(&self) -> &str { self.as_str() }
}
impl crate::ops::DerefMut for String {
    fn deref_mut(&mut self) -> &mut str { self.as_mut_str() }
}
impl<R: SliceIndex<[u8], Output = [u8]>> crate::ops::IndexMut<R> for String {
    fn index_mut(&mut self, range: R) -> &mut str { &mut self.as_mut_str()[range] }
}
impl AsRef<str> for String {
    fn as_ref(&self) -> &str { self.as_str() }
}
impl AsRef<[u8]> for String {
    fn as_ref(&self) -> &[u8] { self.as_bytes() }
}
impl<R: SliceIndex<[u8], Output = [u8]>> Index<R> for String {
    type Output = str;
    fn index(&self, range: R) -> &str { &self.as_str()[range] }
}
impl Add<&str> for String {
    type Output = String;
    fn add(mut self, text: &str) -> String {
        self.push_str(text);
        self
    }
}
impl AddAssign<&str> for String {
    fn add_assign(&mut self, text: &str) { self.push_str(text) }
}
impl From<&str> for String {
    fn from(text: &str) -> String { String { bytes: text.as_bytes().to_vec() } }
}
impl From<&String> for String {
    fn from(text: &String) -> String { String::clone(text) }
}
impl From<Box<str>> for String {
    fn from(text: Box<str>) -> String { String { bytes: same::<Box<str>, Box<[u8]>>(text).into_vec() } }
}
impl From<char> for String {
    fn from(c: char) -> String { String { bytes: Vec::__holding(any_bytes(c.len_utf8())) } }
}

impl crate::str::FromStr for String {
    type Err = crate::convert::Infallible;
    fn from_str(text: &str) -> Result<String, crate::convert::Infallible> { Ok(String::from(text)) }
}

impl PartialEq for String {
    fn eq(&self, other: &String) -> bool { *self.as_str() == *other.as_str() }
}
impl PartialEq<str> for String {
    fn eq(&self, other: &str) -> bool { *self.as_str() == *other }
}
impl PartialEq<&str> for String {
    fn eq(&self, other: &&str) -> bool { *self.as_str() == **other }
}
impl PartialEq<String> for str {
    fn eq(&self, other: &String) -> bool { *self == *other.as_str() }
}
impl PartialEq<String> for &str {
    fn eq(&self, other: &String) -> bool { **self == *other.as_str() }
}
impl Eq for String {}
impl PartialOrd for String {
    fn partial_cmp(&self, other: &String) -> Option<Ordering> { Some(<String as Ord>::cmp(self, other)) }
}
impl Ord for String {
    fn cmp(&self, other: &String) -> Ordering { <str as Ord>::cmp(self.as_str(), other.as_str()) }
}

macro_rules! gather {
    ($($Item:ty, |$all:ident, $item:ident| $push:expr;)*) => {$(
        impl Extend<$Item> for String {
            fn extend<I: IntoIterator<Item = $Item>>(&mut self, items: I) {
                let source = items.into_iter();
                self.reserve(at_most(source.size_hint().0));
                let grown = source.fold(take(self), |mut $all: String, $item: $Item| { $push; $all });
                put(self, grown);
            }
        }

        impl FromIterator<$Item> for String {
            fn from_iter<I: IntoIterator<Item = $Item>>(items: I) -> String {
                let mut all = String::new();
                <String as Extend<$Item>>::extend(&mut all, items);
                all
            }
        }
    )*};
}

gather! {
    char, |all, item| all.push(item);
    &char, |all, item| all.push(*item);
    &str, |all, item| all.push_str(item);
    String, |all, item| all.__absorb(item);
    Cow<str>, |all, item| match item { Cow::Owned(text) => all.__absorb(text), Cow::Borrowed(text) => all.push_str(text) };
}

impl fmt::Write for String {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
    fn write_char(&mut self, c: char) -> fmt::Result {
        self.push(c);
        Ok(())
    }

    fn write_fmt<A: rt::Piece>(&mut self, arguments: A) -> fmt::Result {
        let (written, result) = rt::buffered(arguments, 2 * self.len());
        let length = self.len() + written;
        if tracks_memory::<u8>() {
            self.bytes.__grow_by(written);
        } else {
            *self = String::__grown(length, 0);
        }
        result
    }
}

pub trait ToString {
    fn to_string(&self) -> String;
}

impl<T: Display> ToString for T {
    fn to_string(&self) -> String {
        if tracks_memory::<T>() && is_text::<T>() {
            return String { bytes: Vec::__holding(any_bytes(rt::length_of(rt::display(self)))) };
        }
        // A negative number gets room for the longest of its type.
        String::__grown(rt::buffered(rt::display(self), 0).0, 35)
    }
}
