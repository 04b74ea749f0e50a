//! What the standard library costs. `README.md` gives the conventions.

mod macros;

pub mod intrinsics;
pub mod support;

pub mod alloc;
pub mod array;
pub mod borrow;
pub mod boxed;
pub mod cell;
pub mod char;
pub mod clone;
pub mod cmp;
pub mod collections;
pub mod convert;
pub mod costcheck;
pub mod fmt;
pub mod future;
pub mod futures;
pub mod given;
pub mod hash;
pub mod io;
pub mod iter;
pub mod mem;
pub mod num;
pub mod ops;
pub mod option;
#[cfg(unix)]
pub mod path;
pub mod pin;
pub mod ptr;
pub mod rayon;
pub mod rc;
pub mod result;
pub mod room;
pub mod slice;
pub mod str;
pub mod string;
pub mod sync;
pub mod thread;
pub mod time;
pub mod tokio;
pub mod vec;

mod adapters;
mod float;
mod integer;
mod joined;
mod pattern;
mod range;
mod sort;
mod tuple;
mod wrappers;

pub mod prelude {
    pub mod v1 {
        pub use crate::borrow::ToOwned;
        pub use crate::boxed::Box;
        pub use crate::clone::Clone;
        pub use crate::cmp::{Eq, Ord, PartialEq, PartialOrd};
        pub use crate::convert::{AsMut, AsRef, From, Into, TryFrom, TryInto};
        pub use crate::default::Default;
        pub use crate::future::{Future, IntoFuture};
        pub use crate::iter::{DoubleEndedIterator, ExactSizeIterator, Extend, FromIterator, IntoIterator, Iterator};
        pub use crate::marker::{Copy, Send, Sized, Sync, Unpin};
        pub use crate::mem::{align_of, drop, size_of, size_of_val};
        pub use crate::ops::{AsyncFn, AsyncFnMut, AsyncFnOnce, Drop, Fn, FnMut, FnOnce};
        pub use crate::option::Option::{self, None, Some};
        pub use crate::result::Result::{self, Err, Ok};
        pub use crate::string::{String, ToString};
        pub use crate::vec::Vec;
    }
}

pub mod marker {
    pub trait Copy: Clone {}
    pub trait Sized {}
    pub trait Send {}
    pub trait Sync {}
    pub trait Unpin {}

    pub struct PhantomData<T>;

    impl<T> Copy for PhantomData<T> {}
    impl<T> Clone for PhantomData<T> {
        fn clone(&self) -> Self { PhantomData }
    }
    impl<T> Default for PhantomData<T> {
        fn default() -> Self { PhantomData }
    }
    impl<T> PartialEq for PhantomData<T> {
        fn eq(&self, other: &Self) -> bool { true }
    }
    impl<T> Eq for PhantomData<T> {}
    impl<T> crate::hash::Hash for PhantomData<T> {
        fn hash<H: crate::hash::Hasher>(&self, state: &mut H) {}
    }
}

pub mod default {
    pub trait Default {
        fn default() -> Self;
    }

    impl<T: crate::num::Scalar> Default for T {
        fn default() -> T { crate::intrinsics::cast(0u8) }
    }
}

pub mod error {
    use crate::fmt::{Debug, Display};

    pub trait Error: Debug + Display {
        fn source(&self) -> Option<&dyn Error> { None }
        fn cause(&self) -> Option<&dyn Error> { Self::source(self) }
        fn description(&self) -> &str { "description() is deprecated; use Display" }
    }

    impl<E: Error> Error for &E {
        fn source(&self) -> Option<&dyn Error> { E::source(*self) }
    }

    impl<E: Error> From<E> for Box<dyn Error> {
        fn from(error: E) -> Self { Box::<E>::new(error) }
    }
    impl From<String> for Box<dyn Error> {
        fn from(text: String) -> Self { Box::<Message>::new(Message(text)) }
    }
    impl From<&str> for Box<dyn Error> {
        fn from(text: &str) -> Self { Box::<Message>::new(Message(String::from(text))) }
    }

    #[derive(Debug)]
    struct Message(String);

    impl Error for Message {}
    impl Display for Message {
        fn fmt(&self, f: &mut crate::fmt::Formatter) -> crate::fmt::Result { f.pad(self.0.as_str()) }
    }
}

#[cfg(unix)]
pub mod ffi {
    pub use crate::path::{OsStr, OsString};
}

pub mod hint {
    pub fn black_box<T>(value: T) -> T { value }
    pub fn spin_loop() {}
    pub fn unreachable_unchecked() -> ! { crate::intrinsics::panic() }
}

pub mod process {
    pub fn abort() -> ! { crate::intrinsics::panic() }
    pub fn exit(code: i32) -> ! { crate::intrinsics::panic() }
}

macro_rules! limits { ($T:ident: $($name:ident)*) => { $(pub const $name: $T = <$T>::$name;)* }; }
macro_rules! integer_modules { ($($T:ident)*) => { $(pub mod $T { limits!($T: MIN MAX); })* }; }

integer_modules!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

pub mod f32 {
    pub use crate::float::consts32 as consts;
    limits!(f32: MIN MAX MIN_POSITIVE EPSILON INFINITY NEG_INFINITY NAN);
}

pub mod f64 {
    pub use crate::float::consts64 as consts;
    limits!(f64: MIN MAX MIN_POSITIVE EPSILON INFINITY NEG_INFINITY NAN);
}
