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
}

impl<R: Read> Read for &mut R {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> { R::read(&mut **self, buffer) }
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> { R::read_exact(&mut **self, buffer) }
    fn read_to_end(&mut self, bytes: &mut Vec<u8>) -> Result<usize> { R::read_to_end(&mut **self, bytes) }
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
}

pub trait BufRead: Read {
    fn fill_buf(&mut self) -> Result<&[u8]>;
    fn consume(&mut self, count: usize);
}

impl<R: BufRead> BufRead for &mut R {
    fn fill_buf(&mut self) -> Result<&[u8]> { R::fill_buf(&mut **self) }
    fn consume(&mut self, count: usize) { R::consume(&mut **self, count) }
}

impl BufRead for &[u8] {
    fn fill_buf(&mut self) -> Result<&[u8]> { Ok(*self) }
    fn consume(&mut self, count: usize) { *self = split(*self, count).1 }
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
