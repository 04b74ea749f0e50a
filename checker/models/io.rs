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
}

pub trait BufRead: Read {
    fn fill_buf(&mut self) -> Result<&[u8]>;
    fn consume(&mut self, count: usize);
}

pub trait Write {
    fn write_fmt<A: fmt::rt::Piece>(&mut self, arguments: A) -> Result<()> {
        unknown("formatting into a hand-written `io::Write` has no model")
    }
    fn write(&mut self, bytes: &[u8]) -> Result<usize>;
    fn flush(&mut self) -> Result<()>;
    fn write_all(&mut self, bytes: &[u8]) -> Result<()> {
        unknown("`write_all` retries a hand-written `io::Write` without limit")
    }
}

impl Write for Vec<u8> {
    fn write_fmt<A: fmt::rt::Piece>(&mut self, arguments: A) -> Result<()> {
        self.reserve(any());
        let written = fmt::rt::run(arguments).0;
        self.__append(any_bytes(written));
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
