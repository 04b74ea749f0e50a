//! The scalar types: their marker traits, their constants and the conversions between them.

pub use crate::wrappers::*;

use crate::fmt::{self, Display, Formatter};
use crate::support::*;

/// An integer, a float, `bool` or `char`.
pub trait Scalar: Copy {}
/// A scalar with a total order: any but a float.
pub trait Discrete: Scalar {}
pub trait Number: Scalar {}
pub trait Float: Number {}

pub trait Integer: Number {
    type Unsigned;
    type Signed;
    type Bytes;
}

macro_rules! integers {
    ($($T:ident $Unsigned:ident $Signed:ident $bytes:literal $bits:literal $min:expr, $max:expr;)*) => {$(
        impl Scalar for $T {}
        impl Discrete for $T {}
        impl Number for $T {}
        impl Integer for $T { type Unsigned = $Unsigned; type Signed = $Signed; type Bytes = [u8; $bytes]; }
        impl $T { pub const MIN: $T = $min; pub const MAX: $T = $max; pub const BITS: u32 = $bits; }
    )*};
}

integers! {
    u8 u8 i8 1 8 0, 0xff;
    u16 u16 i16 2 16 0, 0xffff;
    u32 u32 i32 4 32 0, 0xffff_ffff;
    u64 u64 i64 8 64 0, 0xffff_ffff_ffff_ffff;
    u128 u128 i128 16 128 0, !0;
    i8 u8 i8 1 8 -0x80, 0x7f;
    i16 u16 i16 2 16 -0x8000, 0x7fff;
    i32 u32 i32 4 32 -0x8000_0000, 0x7fff_ffff;
    i64 u64 i64 8 64 -0x8000_0000_0000_0000, 0x7fff_ffff_ffff_ffff;
    i128 u128 i128 16 128 -i128::MAX - 1, 0x7fff_ffff_ffff_ffff_ffff_ffff_ffff_ffff;
}

#[cfg(target_pointer_width = "64")]
integers! {
    usize usize isize 8 64 0, 0xffff_ffff_ffff_ffff;
    isize usize isize 8 64 -0x8000_0000_0000_0000, 0x7fff_ffff_ffff_ffff;
}

#[cfg(target_pointer_width = "32")]
integers! {
    usize usize isize 4 32 0, 0xffff_ffff;
    isize usize isize 4 32 -0x8000_0000, 0x7fff_ffff;
}

#[cfg(target_pointer_width = "16")]
integers! {
    usize usize isize 2 16 0, 0xffff;
    isize usize isize 2 16 -0x8000, 0x7fff;
}

macro_rules! mark { ($Trait:ident: $($T:ident)*) => { $(impl $Trait for $T {})* }; }

mark!(Scalar: f32 f64 bool char);
mark!(Number: f32 f64);
mark!(Float: f32 f64);
mark!(Discrete: bool char);

macro_rules! widen {
    ($($From:ident => $($To:ident)*;)*) => {
        $($(impl From<$From> for $To { fn from(value: $From) -> $To { cast(value) } })*)*
    };
}

widen! {
    bool => u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64;
    u8 => u16 u32 u64 u128 usize i16 i32 i64 i128 isize f32 f64 char;
    u16 => u32 u64 u128 usize i32 i64 i128 f32 f64;
    u32 => u64 u128 i64 i128 f64;
    u64 => u128 i128;
    i8 => i16 i32 i64 i128 isize f32 f64;
    i16 => i32 i64 i128 isize f32 f64;
    i32 => i64 i128 f64;
    i64 => i128;
    f32 => f64;
    char => u32 u64 u128;
}

impl<A: Integer, B: Integer> TryFrom<A> for B {
    type Error = TryFromIntError;

    fn try_from(value: A) -> Result<B, TryFromIntError> {
        match B::__fit(cast(value)) {
            Some(fitted) => Ok(fitted),
            None => Err(TryFromIntError(())),
        }
    }
}

impl bool {
    pub fn then<T, F: FnOnce() -> T>(self, f: F) -> Option<T> { if self { Some(f()) } else { None } }
    pub fn then_some<T>(self, value: T) -> Option<T> { if self { Some(value) } else { None } }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FpCategory {
    Nan,
    Infinite,
    Zero,
    Subnormal,
    Normal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntErrorKind {
    Empty,
    InvalidDigit,
    PosOverflow,
    NegOverflow,
    Zero,
    /// Any of the kinds that are not listed.
    __Another,
}

impl ParseIntError {
    pub fn kind(&self) -> &IntErrorKind { any() }
}

impl Utf8Error {
    pub fn valid_up_to(&self) -> usize { any() }
    pub fn error_len(&self) -> Option<usize> { if any() { Some(between(1, 3)) } else { None } }
}

/// Declares error types that hold nothing of any size and print a short fixed text.
macro_rules! plain_errors {
    ($($Name:ident)*) => {$(
        pub struct $Name(pub(crate) ());
        impl Clone for $Name { fn clone(&self) -> Self { $Name(()) } }
        impl PartialEq for $Name { fn eq(&self, other: &Self) -> bool { any() } }
        impl Eq for $Name {}
        impl Display for $Name { fn fmt(&self, f: &mut Formatter) -> fmt::Result { f.__short(128) } }
        impl fmt::Debug for $Name { fn fmt(&self, f: &mut Formatter) -> fmt::Result { f.__short(128) } }
        impl crate::error::Error for $Name {}
    )*};
}

plain_errors!(CharTryFromError TryFromCharError ParseCharError TryFromIntError ParseIntError ParseFloatError ParseBoolError Utf8Error TryFromSliceError);

impl Copy for TryFromIntError {}
impl Copy for Utf8Error {}
impl Copy for TryFromSliceError {}
