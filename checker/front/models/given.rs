//! What stands for a type parameter of the budgeted function when its bounds say what it does.

use crate::fmt::rt::Piece;
use crate::fmt::{self, Formatter};
use crate::io;
use crate::support::*;

/// An `I: Iterator` or `I: IntoIterator` that yields `len(x)` items at constant cost each.
pub struct Items<T>([T]);
/// An `S: AsRef<[T]>`.
pub struct Slice<T>([T]);
/// An `S: AsRef<str>` or `S: Into<String>`.
pub struct Text(str);
/// An `R: Read` with `len(x)` bytes left.
pub struct Stream([u8]);
/// A `W: Write`.
pub struct Sink(());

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

impl io::Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        may_fail()?;
        let count = self.ready(len(buffer));
        element(count);
        io::BufRead::consume(self, count);
        lose(buffer);
        Ok(count)
    }
    fn read_exact(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        let count = smaller(len(buffer), len(&self.0));
        let is_short = count < len(buffer);
        element(count);
        lose(buffer);
        if may_fail().is_err() || is_short {
            io::BufRead::consume(self, at_most(count));
            return Err(failure());
        }
        io::BufRead::consume(self, count);
        Ok(())
    }
    fn read_to_end(&mut self, bytes: &mut Vec<u8>) -> io::Result<usize> {
        let count = at_most(len(&self.0));
        self.give(count, bytes);
        may_fail()?;
        Ok(count)
    }
    fn read_to_string(&mut self, text: &mut String) -> io::Result<usize> {
        let start = text.len();
        let outcome = io::Read::read_to_end(self, text.as_mut_vec());
        io::validate(text, start, outcome)
    }
}

impl io::BufRead for Stream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        may_fail()?;
        let count = self.ready(len(&self.0));
        Ok(split(&self.0, count).0)
    }
    fn consume(&mut self, count: usize) {
        let count = smaller(count, len(&self.0));
        let (consumed, rest) = split_owned(take(&mut self.0), count);
        forget(consumed);
        put(&mut self.0, rest);
    }
    fn read_until(&mut self, last: u8, bytes: &mut Vec<u8>) -> io::Result<usize> {
        let outcome = may_fail();
        let count = if outcome.is_ok() { self.ready(len(&self.0)) } else { at_most(len(&self.0)) };
        element(count);
        self.give(count, bytes);
        outcome.map(|_| count)
    }
    fn read_line(&mut self, text: &mut String) -> io::Result<usize> {
        let start = text.len();
        let outcome = io::BufRead::read_until(self, 10, text.as_mut_vec());
        io::validate(text, start, outcome)
    }
}

macro_rules! writers { ($($T:ident)*) => {$(
    impl io::Write for $T {
        fn write_fmt<A: Piece>(&mut self, arguments: A) -> io::Result<()> {
            write_formatted(&mut (), arguments);
            may_fail()
        }
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            may_fail()?;
            let count = at_most(len(bytes));
            element(count);
            Ok(count)
        }
        fn flush(&mut self) -> io::Result<()> { may_fail() }
        fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
            element(len(bytes));
            may_fail()
        }
    }
)*}; }

writers!(Stream Sink);

impl Stream {
    /// The bytes may come one at a time, and room is made ahead of them.
    fn give(&mut self, count: usize, bytes: &mut Vec<u8>) {
        allocation(count + 1);
        bytes.extend_from_slice(split(&self.0, count).0);
        io::BufRead::consume(self, count);
    }
    /// How many bytes one read gives: at least one, unless none is left or wanted.
    fn ready(&self, wanted: usize) -> usize {
        let most = smaller(wanted, len(&self.0));
        if most == 0 { 0 } else { between(1, most) }
    }
}

fn may_fail() -> io::Result<()> {
    assumption("a type parameter that reads or writes is taken to cost one step for each byte");
    if any() { Err(failure()) } else { Ok(()) }
}

fn failure() -> io::Error { io::Error::from(io::ErrorKind::Other) }

/// `Sum::sum` or `Product::product`, for a type of which nothing is known.
pub fn combine<T, I: IntoIterator>(items: I) -> T {
    items.into_iter().for_each(|item| {});
    any()
}

/// The items may be dropped or kept, so nothing is known of the heap afterwards.
pub fn collect<T, I: IntoIterator>(items: I) -> T {
    allocation(0);
    combine(items)
}

pub fn extend<T, I: IntoIterator>(target: &mut T, items: I) {
    collect::<(), I>(items);
    lose(target);
}

pub fn write_formatted<T, A: Piece>(sink: &mut T, arguments: A) -> fmt::Result {
    lose(sink);
    arguments.__write(&mut Formatter::__fallible(), 0)
}

/// A scalar's `fmt`.
pub fn show(f: &mut Formatter) -> fmt::Result { f.__scalar() }
