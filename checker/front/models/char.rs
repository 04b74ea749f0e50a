//! `char`, and the ASCII methods that it shares with `u8`.

pub use crate::num::{CharTryFromError, ParseCharError, TryFromCharError};

use crate::support::*;

pub const MAX: char = '\u{10ffff}';
pub const REPLACEMENT_CHARACTER: char = '\u{fffd}';

pub fn from_u32(code: u32) -> Option<char> { if code <= 0x10ffff && any::<bool>() { Some(cast(code)) } else { None } }
pub fn from_digit(digit: u32, radix: u32) -> Option<char> {
    if digit < radix { Some(cast(at_most(0x7a))) } else { None }
}

macro_rules! ascii {
    ($T:ident: $($class:ident $test:literal)*) => {
        impl $T {
            $(pub fn $class(&self) -> bool { passes(*self, $test) })*
            pub fn is_ascii(&self) -> bool { (*self as u32) < 0x80 }
            pub fn is_ascii_digit(&self) -> bool { (*self as u32) >= 0x30 && (*self as u32) <= 0x39 }
            pub fn to_ascii_lowercase(&self) -> $T { if self.is_ascii() { cast(at_most(0x7f)) } else { *self } }
            pub fn to_ascii_uppercase(&self) -> $T { self.to_ascii_lowercase() }
            pub fn make_ascii_lowercase(&mut self) { *self = <$T>::to_ascii_lowercase(self) }
            pub fn make_ascii_uppercase(&mut self) { *self = <$T>::to_ascii_lowercase(self) }
            pub fn eq_ignore_ascii_case(&self, other: &$T) -> bool { any() }
        }
    };
    ($($T:ident)*) => {$(
        ascii!($T:
            is_ascii_alphabetic "is_ascii_alphabetic"
            is_ascii_alphanumeric "is_ascii_alphanumeric"
            is_ascii_control "is_ascii_control"
            is_ascii_graphic "is_ascii_graphic"
            is_ascii_hexdigit "is_ascii_hexdigit"
            is_ascii_lowercase "is_ascii_lowercase"
            is_ascii_punctuation "is_ascii_punctuation"
            is_ascii_uppercase "is_ascii_uppercase"
            is_ascii_whitespace "is_ascii_whitespace"
        );
    )*};
}

ascii!(u8 char);

impl char {
    pub const MIN: char = '\0';
    pub const MAX: char = '\u{10ffff}';
    pub const REPLACEMENT_CHARACTER: char = '\u{fffd}';

    pub fn from_u32(code: u32) -> Option<char> { from_u32(code) }
    pub fn from_digit(digit: u32, radix: u32) -> Option<char> { from_digit(digit, radix) }
    pub fn is_alphabetic(self) -> bool { passes(self, "is_alphabetic") }
    pub fn is_alphanumeric(self) -> bool { passes(self, "is_alphanumeric") }
    pub fn is_numeric(self) -> bool { passes(self, "is_numeric") }
    pub fn is_whitespace(self) -> bool { passes(self, "is_whitespace") }
    pub fn is_control(self) -> bool { any() }
    pub fn is_lowercase(self) -> bool { any() }
    pub fn is_uppercase(self) -> bool { any() }
    pub fn is_digit(self, radix: u32) -> bool {
        if radix == 10 { self.is_ascii_digit() } else if radix == 16 { self.is_ascii_hexdigit() } else { any() }
    }
    pub fn to_digit(self, radix: u32) -> Option<u32> { if any() { Some(below(radix as usize) as u32) } else { None } }
    pub fn len_utf8(self) -> usize { if (self as u32) < 0x80 { 1 } else { between(2, 4) } }
    pub fn from_u32_unchecked(code: u32) -> char { cast(code) }
    pub fn escape_debug(self) -> ToLowercase { ToLowercase { left: between(1, 10) } }
    pub fn escape_default(self) -> ToLowercase { self.escape_debug() }
    pub fn escape_unicode(self) -> ToLowercase { self.escape_debug() }
    pub fn encode_utf8(self, buffer: &mut [u8]) -> &mut str {
        let count = len(buffer);
        put(buffer, any_bytes(count));
        same(split_mut(buffer, self.len_utf8()).0)
    }
    pub fn len_utf16(self) -> usize { between(1, 2) }
    pub fn to_lowercase(self) -> ToLowercase { ToLowercase { left: between(1, 3) } }
    pub fn to_uppercase(self) -> ToLowercase { ToLowercase { left: between(1, 3) } }
}

pub struct ToLowercase {
    left: usize,
}

pub use {
    ToLowercase as EscapeDebug, ToLowercase as EscapeDefault, ToLowercase as EscapeUnicode, ToLowercase as ToUppercase,
};

impl Iterator for ToLowercase {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        if self.left == 0 {
            None
        } else {
            self.left -= 1;
            Some(any())
        }
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (self.left, any()) }
}

impl crate::fmt::Display for ToLowercase {
    fn fmt(&self, f: &mut crate::fmt::Formatter) -> crate::fmt::Result { f.__short(12) }
}

impl TryFrom<u32> for char {
    type Error = CharTryFromError;
    fn try_from(code: u32) -> Result<char, CharTryFromError> { from_u32(code).ok_or(any()) }
}

impl TryFrom<char> for u8 {
    type Error = TryFromCharError;
    fn try_from(c: char) -> Result<u8, TryFromCharError> { if (c as u32) < 0x100 { Ok(c as u8) } else { Err(any()) } }
}

impl TryFrom<u8> for char {
    type Error = crate::convert::Infallible;
    fn try_from(byte: u8) -> Result<char, crate::convert::Infallible> { Ok(byte as char) }
}

impl char {
    pub fn encode_utf16(self, buffer: &mut [u16]) -> &mut [u16] {
        let units = split_mut(buffer, between(1, 2)).0;
        let count = len(units);
        put(units, any_items(count));
        units
    }
}
