//! `Borrow`, `ToOwned` and `Cow`.

use crate::ops::Deref;

pub trait Borrow<T> {
    fn borrow(&self) -> &T;
}

impl<T> Borrow<T> for T {
    fn borrow(&self) -> &T { self }
}
impl<T> Borrow<T> for &T {
    fn borrow(&self) -> &T { *self }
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
