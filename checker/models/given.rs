//! What stands for a type parameter of the budgeted function when its bounds make it a sequence.

use crate::support::*;

/// An `I: Iterator` or `I: IntoIterator` that yields `len(x)` items at constant cost each.
pub struct Items<T>([T]);
/// An `S: AsRef<[T]>`.
pub struct Slice<T>([T]);
/// An `S: AsRef<str>` or `S: Into<String>`.
pub struct Text(str);

impl<T> Iterator for Items<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> { if len(&self.0) == 0 { None } else { Some(remove(&mut self.0, 0)) } }
    fn size_hint(&self) -> (usize, Option<usize>) { (at_most(len(&self.0)), any()) }
}

impl<T> DoubleEndedIterator for Items<T> {
    fn next_back(&mut self) -> Option<T> {
        let count = len(&self.0);
        if count == 0 { None } else { Some(remove(&mut self.0, count - 1)) }
    }
}

impl<T> ExactSizeIterator for Items<T> {
    fn len(&self) -> usize { len(&self.0) }
}
impl<T> Clone for Items<T> {
    fn clone(&self) -> Self { copy(self) }
}

impl<T> AsRef<[T]> for Slice<T> {
    fn as_ref(&self) -> &[T] { &self.0 }
}
impl<T> AsMut<[T]> for Slice<T> {
    fn as_mut(&mut self) -> &mut [T] { &mut self.0 }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str { &self.0 }
}
impl From<Text> for String {
    fn from(text: Text) -> String { String::from(&text.0) }
}

/// `Sum::sum` or `Product::product`, for a type of which nothing is known.
pub fn combine<T, I: Iterator>(items: I) -> T {
    items.for_each(|item| {});
    any()
}
