//! Formatting. A `Formatter` counts the bytes written to it, and each write may allocate.

use crate::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use crate::num::{Float, Integer};
use crate::rc::Rc;
use crate::support::*;

pub type Result = crate::result::Result<(), Error>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Left,
    Right,
    Center,
}

pub struct Formatter {
    written: usize,
    /// How often the sink has been called, at most.
    writes: usize,
    /// The width and precision in force, added up.
    padding: usize,
    /// Writes can fail, which they never do on a `String`.
    fallible: bool,
    /// The sink is a `String`, which takes up to two bytes for each that is written.
    is_buffered: bool,
    /// There is no sink: the bytes are only counted.
    is_dry: bool,
}

pub fn format<A: rt::Piece>(arguments: A) -> String {
    allocator_calls(1);
    String::__grown(rt::buffered(arguments, 0).0, 0)
}

pub fn write<W: Write, A: rt::Piece>(sink: &mut W, arguments: A) -> Result {
    rt::in_parts(arguments, |part: &[u8]| if any() { sink.write_str(same(part)) } else { sink.write_char(any()) })?;
    any()
}

pub trait Write {
    fn write_str(&mut self, text: &str) -> Result;
    fn write_char(&mut self, c: char) -> Result { Self::write_str(self, same(share(any_bytes(c.len_utf8())))) }
    fn write_fmt<A: rt::Piece>(&mut self, arguments: A) -> Result { write(self, arguments) }
}

impl<W: Write> Write for &mut W {
    fn write_str(&mut self, text: &str) -> Result { W::write_str(&mut **self, text) }
    fn write_char(&mut self, c: char) -> Result { W::write_char(&mut **self, c) }
    fn write_fmt<A: rt::Piece>(&mut self, arguments: A) -> Result { W::write_fmt(&mut **self, arguments) }
}

impl Write for Formatter {
    fn write_str(&mut self, text: &str) -> Result { self.emit(text.len(), 1) }
    fn write_char(&mut self, c: char) -> Result { self.emit(c.len_utf8(), 1) }
    fn write_fmt<A: rt::Piece>(&mut self, arguments: A) -> Result { arguments.__write(self, 0) }
}

impl Formatter {
    fn __new() -> Formatter {
        Formatter { written: 0, writes: 0, padding: 0, fallible: false, is_buffered: false, is_dry: false }
    }

    fn emit(&mut self, bytes: usize, writes: usize) -> Result {
        element(bytes);
        if tracks_memory::<u8>() && self.is_buffered {
            allocator_calls(writes);
            allocate::<u8>(2 * bytes);
        } else if !tracks_memory::<u8>() {
            allocation(writes);
        } else if !self.is_dry {
            allocator_calls(writes);
            allocate::<u8>(any());
        }
        self.written += bytes;
        self.writes += writes;
        if self.fallible { any() } else { Ok(()) }
    }

    /// A width or a precision above `u16::MAX` panics.
    fn padding(&self) -> usize {
        assume(self.padding <= 2 * 65535);
        self.padding
    }

    pub fn __fallible() -> Formatter { Formatter { fallible: true, ..Formatter::__new() } }

    /// Writes a number of any type, at no cost.
    pub fn __scalar(&mut self) -> Result {
        self.written += at_most(350 + 4 * self.padding());
        self.emit(0, 0)
    }

    /// Padding is written one character at a time.
    fn emit_padded(&mut self, bytes: usize, writes: usize) -> Result {
        let padding = self.padding();
        self.emit(at_most(bytes + 4 * padding), writes + padding)
    }

    /// Writes a text of at most this many bytes, in a few parts.
    pub fn __short(&mut self, bytes: usize) -> Result { self.emit_padded(bytes, 16) }

    pub fn __in_characters(&mut self, bytes: usize) -> Result { self.emit(at_most(bytes), bytes) }

    pub fn write_str(&mut self, text: &str) -> Result { self.emit(text.len(), 1) }
    pub fn write_fmt<A: rt::Piece>(&mut self, arguments: A) -> Result { arguments.__write(self, 0) }
    pub fn pad(&mut self, text: &str) -> Result { self.emit_padded(text.len(), 1) }
    pub fn alternate(&self) -> bool { any() }
    pub fn sign_minus(&self) -> bool { any() }
    pub fn sign_plus(&self) -> bool { any() }
    pub fn sign_aware_zero_pad(&self) -> bool { any() }
    pub fn fill(&self) -> char { any() }
    pub fn align(&self) -> Option<Alignment> { any() }
    pub fn pad_integral(&mut self, is_nonnegative: bool, prefix: &str, digits: &str) -> Result {
        self.emit_padded(prefix.len() + digits.len() + 1, 3)
    }
    pub fn width(&self) -> Option<usize> { if any() { Some(at_most(self.padding())) } else { None } }
    pub fn precision(&self) -> Option<usize> { self.width() }

    pub fn debug_struct(&mut self, name: &str) -> DebugStruct {
        self.write_str(name);
        DebugStruct { out: self }
    }
    pub fn debug_tuple(&mut self, name: &str) -> DebugTuple {
        self.write_str(name);
        DebugTuple { out: self }
    }
    pub fn debug_list(&mut self) -> DebugTuple { self.debug_tuple("[") }
    pub fn debug_map(&mut self) -> DebugMap {
        self.write_str("{");
        DebugMap { out: self }
    }
    pub fn debug_set(&mut self) -> DebugTuple { self.debug_tuple("{") }

    fn punctuate(&mut self, most: usize) -> Result { self.emit(at_most(most), 2) }
}

pub struct DebugStruct {
    out: &mut Formatter,
}
pub struct DebugTuple {
    out: &mut Formatter,
}

pub struct DebugMap {
    out: &mut Formatter,
}

impl DebugMap {
    pub fn entry<K: Debug, V: Debug>(&mut self, key: &K, value: &V) -> &mut Self {
        DebugTuple { out: &mut *self.out }.field(key).field(value);
        self
    }
    pub fn entries<K: Debug, V: Debug, I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) -> &mut Self {
        for (key, value) in entries {
            element(1);
            self.entry(&key, &value);
        }
        self
    }
    pub fn finish(&mut self) -> Result {
        self.out.punctuate(2);
        any()
    }
}

impl DebugStruct {
    pub fn field<T: Debug>(&mut self, name: &str, value: &T) -> &mut Self {
        self.out.write_str(name);
        self.out.punctuate(5);
        <T as Debug>::fmt(value, self.out);
        self
    }

    pub fn finish(&mut self) -> Result {
        self.out.punctuate(2);
        any()
    }
    pub fn finish_non_exhaustive(&mut self) -> Result {
        self.out.punctuate(8);
        any()
    }
}

impl DebugTuple {
    pub fn field<T: Debug>(&mut self, value: &T) -> &mut Self {
        self.out.punctuate(2);
        <T as Debug>::fmt(value, self.out);
        self
    }

    pub fn entry<T: Debug>(&mut self, value: &T) -> &mut Self { self.field(value) }

    pub fn entries<T: Debug, I: IntoIterator<Item = T>>(&mut self, values: I) -> &mut Self {
        for value in values {
            element(1);
            self.field(&value);
        }
        self
    }

    pub fn finish(&mut self) -> Result {
        self.out.punctuate(2);
        any()
    }
}

macro_rules! styles {
    ($($Style:ident $piece:ident $Piece:ident,)*) => {
        $(
            pub trait $Style { fn fmt(&self, f: &mut Formatter) -> Result; }
            impl<T: $Style> $Style for &T { fn fmt(&self, f: &mut Formatter) -> Result { <T as $Style>::fmt(*self, f) } }
            pub struct $Piece<T>(&T);
            impl<T: $Style> rt::Piece for $Piece<T> {
                fn __write(&self, f: &mut Formatter, padding: usize) -> Result {
                    let outer = crate::mem::replace(&mut f.padding, padding);
                    let result = <T as $Style>::fmt(self.0, f);
                    f.padding = outer;
                    result
                }
            }
        )*
        mod pieces { $(pub fn $piece<T>(value: &T) -> super::$Piece<T> { super::$Piece(value) })* }
    };
}

styles! {
    Display display AsDisplay,
    Debug debug AsDebug,
    LowerHex lower_hex AsLowerHex,
    UpperHex upper_hex AsUpperHex,
    Binary binary AsBinary,
    Octal octal AsOctal,
    LowerExp lower_exp AsLowerExp,
    UpperExp upper_exp AsUpperExp,
}

/// What `format_args!` expands to.
pub mod rt {
    pub use super::pieces::*;

    use super::{Formatter, Result};
    use crate::intrinsics::{allocate, allocation, deallocate, tracks_memory, unknown};

    pub trait Piece {
        fn __write(&self, f: &mut Formatter, padding: usize) -> Result;
        /// `format!` reserves up to twice this many before it writes any.
        fn __literal_bytes(&self) -> usize { 0 }
    }

    pub struct Text(&str);
    pub struct Then<A, B>(A, B);
    pub struct Padded<A>(A, usize);
    pub struct Pretty;
    pub struct Address;

    pub fn text(text: &str) -> Text { Text(text) }
    pub fn then<A, B>(first: A, second: B) -> Then<A, B> { Then(first, second) }
    pub fn padded<A>(piece: A, amount: usize) -> Padded<A> { Padded(piece, amount) }
    pub fn pretty<T>(value: &T) -> Pretty { Pretty }
    pub fn pointer<T>(value: &T) -> Address { Address }
    pub fn line<A>(piece: A) -> Then<A, Text> { Then(piece, Text("\n")) }

    /// Formats into a sink that never fails, and gives the number of bytes.
    pub fn run<A: Piece>(arguments: A) -> (usize, Result) {
        let mut f = Formatter::__new();
        let result = arguments.__write(&mut f, 0);
        (f.written, result)
    }

    /// Like `run`, into a `String` that may grow by `extra` bytes more than the text needs. The caller
    /// charges for what it keeps.
    pub fn buffered<A: Piece>(arguments: A, extra: usize) -> (usize, Result) {
        let mut f = Formatter { is_buffered: true, ..Formatter::__new() };
        let first = if tracks_memory::<A>() { extra + 2 * arguments.__literal_bytes() + 6 } else { 0 };
        allocate::<u8>(first);
        let result = arguments.__write(&mut f, 0);
        deallocate::<u8>(first + 2 * f.written);
        (f.written, result)
    }

    /// Formats, and hands the text to a sink of the user's in as many parts as the real code may.
    pub fn in_parts<A: Piece, E, F: FnMut(&[u8]) -> crate::result::Result<(), E>>(
        arguments: A,
        mut sink: F,
    ) -> crate::result::Result<(), E> {
        let mut f = Formatter::__fallible();
        arguments.__write(&mut f, 0);
        let mut rest = crate::support::share(crate::support::any_bytes(f.written));
        for _ in 0..crate::support::at_most(f.writes) {
            let (part, others) = rest.split_at(crate::support::any());
            rest = others;
            sink(part)?;
        }
        Ok(())
    }

    pub fn length_of<A: Piece>(arguments: A) -> usize {
        let mut f = Formatter { is_dry: true, ..Formatter::__new() };
        arguments.__write(&mut f, 0);
        f.written
    }

    pub fn print<A: Piece>(arguments: A) {
        allocation(1);
        run(arguments);
    }

    impl Piece for Text {
        fn __write(&self, f: &mut Formatter, padding: usize) -> Result { f.write_str(self.0) }
        fn __literal_bytes(&self) -> usize { self.0.len() }
    }
    impl Piece for Address {
        fn __write(&self, f: &mut Formatter, padding: usize) -> Result { f.__short(80 + padding) }
    }
    impl Piece for Pretty {
        fn __write(&self, f: &mut Formatter, padding: usize) -> Result {
            unknown("the indentation of `{:#?}` has no model")
        }
    }
    impl<A: Piece> Piece for Padded<A> {
        fn __write(&self, f: &mut Formatter, padding: usize) -> Result { self.0.__write(f, padding + self.1) }
    }

    impl<A: Piece, B: Piece> Piece for Then<A, B> {
        fn __literal_bytes(&self) -> usize { self.0.__literal_bytes() + self.1.__literal_bytes() }

        fn __write(&self, f: &mut Formatter, padding: usize) -> Result {
            match self.0.__write(f, 0) {
                Ok(()) => self.1.__write(f, 0),
                failed => failed,
            }
        }
    }
}

macro_rules! formats {
    ($([$($generics:tt)*] $Style:ident for $T:ty, |$this:ident, $f:ident| $body:expr;)*) => {
        $(impl<$($generics)*> $Style for $T { fn fmt(&self, $f: &mut Formatter) -> Result { let $this = self; $body } })*
    };
}

fn digits<T>(f: &mut Formatter, bits_each: u32) -> Result { f.emit_padded((bits::<T>() / bits_each) as usize + 3, 3) }

formats! {
    [T: Integer] Display for T, |this, f| digits::<T>(f, 3);
    [T: Integer] Debug for T, |this, f| digits::<T>(f, 3);
    [T: Integer] LowerHex for T, |this, f| digits::<T>(f, 4);
    [T: Integer] UpperHex for T, |this, f| digits::<T>(f, 4);
    [T: Integer] Octal for T, |this, f| digits::<T>(f, 3);
    [T: Integer] Binary for T, |this, f| digits::<T>(f, 1);
    [] Display for f32, |this, f| f.__short(64);
    [] Display for f64, |this, f| f.__short(350);
    [] Debug for f32, |this, f| f.__short(64);
    [] Debug for f64, |this, f| f.__short(350);
    [T: Float] LowerExp for T, |this, f| f.__short(32);
    [T: Float] UpperExp for T, |this, f| f.__short(32);
    [] Display for bool, |this, f| f.emit_padded(5, 1);
    [] Debug for bool, |this, f| f.emit_padded(5, 1);
    [] Display for char, |this, f| f.emit_padded(4, 1);
    [] Debug for char, |this, f| f.__short(12);
    [] Display for Error, |this, f| f.__short(64);
    [] Display for str, |this, f| f.pad(this);
    [] Display for String, |this, f| f.pad(this.as_str());
    [] Display for crate::borrow::Cow<str>, |this, f| f.pad(&**this);
    // An escape takes up to six bytes for each byte.
    [] Debug for str, |this, f| f.emit(at_most(6 * this.len() + 2), 6 * this.len() + 3);
    [] Debug for String, |this, f| <str as Debug>::fmt(this.as_str(), f);
    [T: Display] Display for &mut T, |this, f| <T as Display>::fmt(&**this, f);
    [T: Display] Display for Box<T>, |this, f| <T as Display>::fmt(&**this, f);
    [T: Display] Display for Rc<T>, |this, f| <T as Display>::fmt(&**this, f);
    [T: Debug] Debug for &mut T, |this, f| <T as Debug>::fmt(&**this, f);
    [T: Debug] Debug for Box<T>, |this, f| <T as Debug>::fmt(&**this, f);
    [T: Debug] Debug for Rc<T>, |this, f| <T as Debug>::fmt(&**this, f);
    [T] Debug for crate::marker::PhantomData<T>, |this, f| unknown("the length of a type's name has no model");
    [T: Debug] Debug for [T], |this, f| f.debug_list().entries(this).finish();
    [T: Debug, const N: usize] Debug for [T; N], |this, f| f.debug_list().entries(this).finish();
    [T: Debug] Debug for Vec<T>, |this, f| f.debug_list().entries(this).finish();
    [T: Debug] Debug for VecDeque<T>, |this, f| f.debug_list().entries(this).finish();
    [T: Debug, S] Debug for HashSet<T, S>, |this, f| f.debug_set().entries(this).finish();
    [T: Debug] Debug for crate::collections::BinaryHeap<T>, |this, f| f.debug_list().entries(this).finish();
    [T: Debug] Debug for BTreeSet<T>, |this, f| f.debug_set().entries(this).finish();
    [K: Debug, V: Debug, S] Debug for HashMap<K, V, S>, |this, f| f.debug_set().entries(this).finish();
    [K: Debug, V: Debug] Debug for BTreeMap<K, V>, |this, f| f.debug_set().entries(this).finish();
}
