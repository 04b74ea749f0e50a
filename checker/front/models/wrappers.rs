//! `NonZero`, `Wrapping` and `Saturating`.

use crate::fmt::{self, Debug, Display, Formatter};
use crate::num::Integer;
use crate::ops::*;
use crate::support::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NonZero<T>(T);

macro_rules! non_zero { ($($Name:ident $T:ident)*) => { $(pub type $Name = NonZero<$T>;)* }; }

non_zero!(NonZeroU8 u8 NonZeroU16 u16 NonZeroU32 u32 NonZeroU64 u64 NonZeroU128 u128 NonZeroUsize usize);
non_zero!(NonZeroI8 i8 NonZeroI16 i16 NonZeroI32 i32 NonZeroI64 i64 NonZeroI128 i128 NonZeroIsize isize);

impl<T: Integer> NonZero<T> {
    pub fn new(value: T) -> Option<Self> { if eq(value, cast(0u8)) { None } else { Some(NonZero(value)) } }
    pub fn new_unchecked(value: T) -> Self { NonZero(value) }
    pub fn ilog2(self) -> u32 { self.0.ilog2() }
    pub fn is_power_of_two(self) -> bool { any() }
    pub fn get(self) -> T {
        assume(!eq(self.0, cast(0u8)));
        self.0
    }
    pub fn leading_zeros(self) -> u32 { self.0.leading_zeros() }
    pub fn trailing_zeros(self) -> u32 { self.0.trailing_zeros() }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wrapping<T>(pub T);
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Saturating<T>(pub T);

macro_rules! operators {
    ($Number:ident: $($Op:ident $op:ident $Assign:ident $assign:ident $Right:ty, |$a:ident, $b:ident| $value:expr;)*) => {$(
        impl<T: Integer> $Op<$Right> for $Number<T> {
            type Output = $Number<T>;
            fn $op(self, $b: $Right) -> $Number<T> { let $a = self.0; $Number($value) }
        }
        impl<T: Integer> $Assign<$Right> for $Number<T> {
            fn $assign(&mut self, $b: $Right) { let $a = self.0; self.0 = $value }
        }
    )*};
}

operators! {
    Saturating:
    Add add AddAssign add_assign Saturating<T>, |a, b| a.saturating_add(b.0);
    Sub sub SubAssign sub_assign Saturating<T>, |a, b| a.saturating_sub(b.0);
    Mul mul MulAssign mul_assign Saturating<T>, |a, b| a.saturating_mul(b.0);
}

macro_rules! assign_plain {
    ($($Number:ident $Assign:ident $assign:ident $method:ident,)*) => {$(
        impl<T: Integer> $Assign<T> for $Number<T> { fn $assign(&mut self, b: T) { self.0 = self.0.$method(b) } }
    )*};
}

assign_plain! {
    Wrapping AddAssign add_assign wrapping_add, Wrapping SubAssign sub_assign wrapping_sub,
    Wrapping MulAssign mul_assign wrapping_mul, Saturating AddAssign add_assign saturating_add,
    Saturating SubAssign sub_assign saturating_sub, Saturating MulAssign mul_assign saturating_mul,
}

operators! {
    Wrapping:
    Add add AddAssign add_assign Wrapping<T>, |a, b| a.wrapping_add(b.0);
    Sub sub SubAssign sub_assign Wrapping<T>, |a, b| a.wrapping_sub(b.0);
    Mul mul MulAssign mul_assign Wrapping<T>, |a, b| a.wrapping_mul(b.0);
    BitAnd bitand BitAndAssign bitand_assign Wrapping<T>, |a, b| any();
    BitOr bitor BitOrAssign bitor_assign Wrapping<T>, |a, b| any();
    BitXor bitxor BitXorAssign bitxor_assign Wrapping<T>, |a, b| any();
    Shl shl ShlAssign shl_assign usize, |a, b| a.wrapping_shl(b as u32);
    Shr shr ShrAssign shr_assign usize, |a, b| a.wrapping_shr(b as u32);
}

impl<T: Display> Display for NonZero<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result { <T as Display>::fmt(&self.0, f) }
}
impl<T: Debug> Debug for NonZero<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result { <T as Debug>::fmt(&self.0, f) }
}
impl<T: Display> Display for Wrapping<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result { <T as Display>::fmt(&self.0, f) }
}
impl<T: Debug> Debug for Wrapping<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result { <T as Debug>::fmt(&self.0, f) }
}

impl<T: Integer> From<NonZero<T>> for T {
    fn from(value: NonZero<T>) -> T { value.get() }
}
