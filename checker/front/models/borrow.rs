//! `Borrow`, `ToOwned` and `Cow`.

use crate::cmp::Ordering;
use crate::fmt::{self, Debug, Formatter};
use crate::hash::{Hash, Hasher};
use crate::ops::{AddAssign, Deref};

pub trait Borrow<T> {
    fn borrow(&self) -> &T;
}

impl<T> Borrow<T> for T {
    fn borrow(&self) -> &T { self }
}
impl<T> Borrow<T> for &T {
    fn borrow(&self) -> &T { *self }
}
impl<T> Borrow<T> for &mut T {
    fn borrow(&self) -> &T { &**self }
}
impl<T> Borrow<T> for Box<T> {
    fn borrow(&self) -> &T { &**self }
}
impl<T> Borrow<[T]> for Vec<T> {
    fn borrow(&self) -> &[T] { self.as_slice() }
}
impl Borrow<str> for String {
    fn borrow(&self) -> &str { self.as_str() }
}

pub trait BorrowMut<T>: Borrow<T> {
    fn borrow_mut(&mut self) -> &mut T;
}

impl<T> BorrowMut<T> for T {
    fn borrow_mut(&mut self) -> &mut T { self }
}
impl<T> BorrowMut<T> for &mut T {
    fn borrow_mut(&mut self) -> &mut T { &mut **self }
}
impl<T> BorrowMut<T> for Box<T> {
    fn borrow_mut(&mut self) -> &mut T { &mut **self }
}
impl<T> BorrowMut<[T]> for Vec<T> {
    fn borrow_mut(&mut self) -> &mut [T] { self.as_mut_slice() }
}
impl<T, const N: usize> Borrow<[T]> for [T; N] {
    fn borrow(&self) -> &[T] { self }
}

impl<T: Clone> crate::slice::Piece<T> for Cow<'_, [T]> {
    type Whole = Vec<T>;
    fn __items(&self) -> &[T] { &**self }
    fn __whole(items: Vec<T>) -> Vec<T> { items }
}

pub trait ToOwned {
    type Owned: Borrow<Self>;
    fn to_owned(&self) -> Self::Owned;
}

impl<T: Clone> ToOwned for T {
    type Owned = T;
    fn to_owned(&self) -> T { T::clone(self) }
}
impl<T: Clone> ToOwned for [T] {
    type Owned = Vec<T>;
    fn to_owned(&self) -> Vec<T> { self.to_vec() }
}
impl ToOwned for str {
    type Owned = String;
    fn to_owned(&self) -> String { String::from(self) }
}

pub enum Cow<'a, B: ToOwned> {
    Borrowed(&'a B),
    Owned(<B as ToOwned>::Owned),
}

impl<B: ToOwned> Cow<'_, B> {
    pub fn into_owned(self) -> B::Owned {
        match self {
            Cow::Borrowed(borrowed) => B::to_owned(borrowed),
            Cow::Owned(owned) => owned,
        }
    }
}

impl<B: ToOwned> Deref for Cow<'_, B> {
    type Target = B;

    fn deref(&self) -> &B {
        match self {
            Cow::Borrowed(borrowed) => *borrowed,
            Cow::Owned(owned) => <B::Owned as Borrow<B>>::borrow(owned),
        }
    }
}

impl<B: ToOwned> AsRef<B> for Cow<'_, B> {
    fn as_ref(&self) -> &B { &**self }
}
impl From<&str> for Cow<'_, str> {
    fn from(text: &str) -> Self { Cow::Borrowed(text) }
}
impl From<String> for Cow<'_, str> {
    fn from(text: String) -> Self { Cow::Owned(text) }
}

impl From<&String> for Cow<'_, str> {
    fn from(text: &String) -> Self { Cow::Borrowed(text.as_str()) }
}
impl<T: Clone> From<&[T]> for Cow<'_, [T]> {
    fn from(items: &[T]) -> Self { Cow::Borrowed(items) }
}
impl<T: Clone> From<Vec<T>> for Cow<'_, [T]> {
    fn from(items: Vec<T>) -> Self { Cow::Owned(items) }
}
impl From<Cow<'_, str>> for String {
    fn from(text: Cow<str>) -> String { text.into_owned() }
}

impl<B: ToOwned> Cow<'_, B> {
    pub fn to_mut(&mut self) -> &mut B::Owned {
        if let Cow::Borrowed(borrowed) = *self {
            *self = Cow::Owned(B::to_owned(borrowed));
        }
        match self {
            Cow::Owned(owned) => owned,
            Cow::Borrowed(_) => crate::intrinsics::panic(),
        }
    }
}

impl<B: ToOwned> Clone for Cow<'_, B> {
    fn clone(&self) -> Self {
        match self {
            Cow::Borrowed(borrowed) => Cow::Borrowed(*borrowed),
            Cow::Owned(_) => Cow::Owned(B::to_owned(&**self)),
        }
    }
}
impl<B: ToOwned> Default for Cow<'_, B>
where
    B::Owned: Default,
{
    fn default() -> Self { Cow::Owned(<B::Owned as Default>::default()) }
}
impl<B: ToOwned> Borrow<B> for Cow<'_, B> {
    fn borrow(&self) -> &B { &**self }
}
impl<B: ToOwned + Hash> Hash for Cow<'_, B> {
    fn hash<H: Hasher>(&self, state: &mut H) { B::hash(&**self, state) }
}
impl<B: ToOwned + Debug> Debug for Cow<'_, B>
where
    B::Owned: Debug,
{
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Cow::Borrowed(borrowed) => <B as Debug>::fmt(*borrowed, f),
            Cow::Owned(owned) => <B::Owned as Debug>::fmt(owned, f),
        }
    }
}
impl<B: ToOwned + PartialEq<C>, C: ToOwned> PartialEq<Cow<'_, C>> for Cow<'_, B> {
    fn eq(&self, other: &Cow<C>) -> bool { **self == **other }
}
impl<B: ToOwned + Eq> Eq for Cow<'_, B> {}
impl<B: ToOwned + PartialOrd> PartialOrd for Cow<'_, B> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { B::partial_cmp(&**self, &**other) }
}
impl<B: ToOwned + Ord> Ord for Cow<'_, B> {
    fn cmp(&self, other: &Self) -> Ordering { <B as Ord>::cmp(&**self, &**other) }
}

macro_rules! equal_as_text {
    ($($Text:ty),*) => {$(
        impl PartialEq<$Text> for Cow<'_, str> { fn eq(&self, other: &$Text) -> bool { self[..] == other[..] } }
        impl PartialEq<Cow<'_, str>> for $Text { fn eq(&self, other: &Cow<str>) -> bool { self[..] == other[..] } }
    )*};
}

equal_as_text!(str, &str, String);

impl AddAssign<&str> for Cow<'_, str> {
    fn add_assign(&mut self, text: &str) {
        if self.is_empty() {
            *self = Cow::Borrowed(text)
        } else if !text.is_empty() {
            if let Cow::Borrowed(start) = *self {
                let mut owned = String::with_capacity(start.len() + text.len());
                owned.push_str(start);
                *self = Cow::Owned(owned);
            }
            self.to_mut().push_str(text)
        }
    }
}
