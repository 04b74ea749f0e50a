//! The errors and traits of I/O. No source or sink that leaves the process has a model.

use crate::fmt::{self, Debug, Display, Formatter};
use crate::support::*;

pub type Result<T> = crate::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    NotFound,
    PermissionDenied,
    ConnectionRefused,
    ConnectionReset,
    ConnectionAborted,
    NotConnected,
    BrokenPipe,
    AlreadyExists,
    WouldBlock,
    InvalidInput,
    InvalidData,
    TimedOut,
    WriteZero,
    Interrupted,
    Unsupported,
    UnexpectedEof,
    OutOfMemory,
    Other,
    /// Any of the kinds that are not listed.
    __Another,
}

pub struct Error {
    payload: Option<Box<dyn crate::error::Error>>,
}

impl Error {
    pub fn new<E: Into<Box<dyn crate::error::Error>>>(kind: ErrorKind, error: E) -> Error {
        allocation(1);
        Error { payload: Some(error.into()) }
    }
    pub fn other<E: Into<Box<dyn crate::error::Error>>>(error: E) -> Error { Error::new(ErrorKind::Other, error) }
    pub fn kind(&self) -> ErrorKind { any() }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Error { Error { payload: None } }
}
impl crate::error::Error for Error {}
impl Display for Error {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result { unknown("the text of an `io::Error` has no model") }
}
impl Debug for Error {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result { unknown("the text of an `io::Error` has no model") }
}

pub trait Read {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize>;
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> {
        unknown("`read_exact` retries a hand-written `io::Read` without limit")
    }
    fn read_to_end(&mut self, bytes: &mut Vec<u8>) -> Result<usize> {
        unknown("`read_to_end` retries a hand-written `io::Read` without limit")
    }
    fn read_to_string(&mut self, text: &mut String) -> Result<usize> {
        unknown("`read_to_string` retries a hand-written `io::Read` without limit")
    }
}

impl<R: Read> Read for &mut R {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> { R::read(&mut **self, buffer) }
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> { R::read_exact(&mut **self, buffer) }
    fn read_to_end(&mut self, bytes: &mut Vec<u8>) -> Result<usize> { R::read_to_end(&mut **self, bytes) }
    fn read_to_string(&mut self, text: &mut String) -> Result<usize> { R::read_to_string(&mut **self, text) }
}

impl Read for &[u8] {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = smaller(len(buffer), len(*self));
        element(count);
        lose(buffer);
        *self = split(*self, count).1;
        Ok(count)
    }
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> {
        let wanted = len(buffer);
        if Read::read(self, buffer)? < wanted { Err(Error::from(ErrorKind::UnexpectedEof)) } else { Ok(()) }
    }
    fn read_to_end(&mut self, bytes: &mut Vec<u8>) -> Result<usize> {
        let (all, rest) = split(*self, len(*self));
        bytes.extend_from_slice(all);
        *self = rest;
        Ok(len(all))
    }
    fn read_to_string(&mut self, text: &mut String) -> Result<usize> {
        let all = split(*self, len(*self)).0;
        element(len(all));
        if any() {
            return Err(Error::from(ErrorKind::InvalidData));
        }
        self.read_to_end(text.as_mut_vec())
    }
}

/// Checks that the bytes from `start` on are UTF-8, and drops them if they are not.
pub(crate) fn validate(text: &mut String, start: usize, outcome: Result<usize>) -> Result<usize> {
    element(text.len() - start);
    if any() {
        return outcome;
    }
    text.truncate(start);
    Err(Error::from(ErrorKind::InvalidData))
}

pub trait BufRead: Read {
    fn fill_buf(&mut self) -> Result<&[u8]>;
    fn consume(&mut self, count: usize);
    fn read_until(&mut self, last: u8, bytes: &mut Vec<u8>) -> Result<usize> {
        unknown("`read_until` retries a hand-written `io::BufRead` without limit")
    }
    fn read_line(&mut self, text: &mut String) -> Result<usize> {
        unknown("`read_line` retries a hand-written `io::BufRead` without limit")
    }
    fn lines(self) -> Lines<Self> { Lines { source: self } }
}

pub struct Lines<B> {
    source: B,
}

impl<B: BufRead> Iterator for Lines<B> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        let mut line = String::new();
        match B::read_line(&mut self.source, &mut line) {
            Ok(0) => None,
            Ok(_) => {
                line.truncate(line.len() - at_most(2));
                Some(Ok(line))
            }
            Err(error) => Some(Err(error)),
        }
    }
}

impl<R: BufRead> BufRead for &mut R {
    fn fill_buf(&mut self) -> Result<&[u8]> { R::fill_buf(&mut **self) }
    fn consume(&mut self, count: usize) { R::consume(&mut **self, count) }
    fn read_until(&mut self, last: u8, bytes: &mut Vec<u8>) -> Result<usize> { R::read_until(&mut **self, last, bytes) }
    fn read_line(&mut self, text: &mut String) -> Result<usize> { R::read_line(&mut **self, text) }
}

impl BufRead for &[u8] {
    fn fill_buf(&mut self) -> Result<&[u8]> { Ok(*self) }
    fn consume(&mut self, count: usize) { *self = split(*self, count).1 }
    fn read_until(&mut self, last: u8, bytes: &mut Vec<u8>) -> Result<usize> {
        let count = if len(*self) == 0 { 0 } else { between(1, len(*self)) };
        let (line, rest) = split(*self, count);
        element(count);
        bytes.extend_from_slice(line);
        *self = rest;
        Ok(count)
    }
    fn read_line(&mut self, text: &mut String) -> Result<usize> {
        let start = text.len();
        let outcome = BufRead::read_until(self, 10, text.as_mut_vec());
        validate(text, start, outcome)
    }
}

#[derive(Clone)]
pub struct Cursor<T> {
    inner: T,
    position: u64,
}

impl<T> Cursor<T> {
    pub fn new(inner: T) -> Cursor<T> { Cursor { inner, position: 0 } }
    pub fn position(&self) -> u64 { self.position }
    pub fn set_position(&mut self, position: u64) { self.position = position }
    pub fn get_ref(&self) -> &T { &self.inner }
    pub fn get_mut(&mut self) -> &mut T { &mut self.inner }
    pub fn into_inner(self) -> T { self.inner }
}

fn unread(all: &[u8], position: u64) -> &[u8] {
    split(all, if position < len(all) as u64 { position as usize } else { len(all) }).1
}

impl<T: AsRef<[u8]>> Read for Cursor<T> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = Read::read(&mut unread(self.inner.as_ref(), self.position), buffer)?;
        self.position += count as u64;
        Ok(count)
    }
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> {
        let wanted = len(buffer);
        let outcome = Read::read_exact(&mut unread(self.inner.as_ref(), self.position), buffer);
        self.position = if outcome.is_ok() { self.position + wanted as u64 } else { len(self.inner.as_ref()) as u64 };
        outcome
    }
    fn read_to_end(&mut self, bytes: &mut Vec<u8>) -> Result<usize> {
        let count = Read::read_to_end(&mut unread(self.inner.as_ref(), self.position), bytes)?;
        self.position += count as u64;
        Ok(count)
    }
    fn read_to_string(&mut self, text: &mut String) -> Result<usize> {
        let count = Read::read_to_string(&mut unread(self.inner.as_ref(), self.position), text)?;
        self.position += count as u64;
        Ok(count)
    }
}

pub trait Write {
    fn write_fmt<A: fmt::rt::Piece>(&mut self, arguments: A) -> Result<()> {
        fmt::rt::in_parts(arguments, |part: &[u8]| Self::write_all(self, part))
    }
    fn write(&mut self, bytes: &[u8]) -> Result<usize>;
    fn flush(&mut self) -> Result<()>;
    fn write_all(&mut self, bytes: &[u8]) -> Result<()> {
        let mut rest = bytes;
        while len(rest) > 0 {
            element(1);
            match Self::write(self, rest) {
                Ok(0) => return Err(Error::from(ErrorKind::WriteZero)),
                Ok(count) => rest = split(rest, count).1,
                // It tries again if it was interrupted.
                Err(error) if any() => return Err(error),
                Err(_) => {}
            }
        }
        Ok(())
    }
}

impl Write for Vec<u8> {
    fn write_fmt<A: fmt::rt::Piece>(&mut self, arguments: A) -> Result<()> {
        if tracks_memory::<u8>() {
            let written = fmt::rt::buffered(arguments, 2 * self.len()).0;
            self.__grow_by(written);
        } else {
            self.reserve(any());
            let written = fmt::rt::run(arguments).0;
            self.__append(any_bytes(written));
        }
        Ok(())
    }
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        self.extend_from_slice(bytes);
        Ok(len(bytes))
    }
    fn flush(&mut self) -> Result<()> { Ok(()) }
    fn write_all(&mut self, bytes: &[u8]) -> Result<()> {
        self.extend_from_slice(bytes);
        Ok(())
    }
}

impl<W: Write> Write for &mut W {
    fn write_fmt<A: fmt::rt::Piece>(&mut self, arguments: A) -> Result<()> { W::write_fmt(&mut **self, arguments) }
    fn write(&mut self, bytes: &[u8]) -> Result<usize> { W::write(&mut **self, bytes) }
    fn flush(&mut self) -> Result<()> { W::flush(&mut **self) }
    fn write_all(&mut self, bytes: &[u8]) -> Result<()> { W::write_all(&mut **self, bytes) }
}
