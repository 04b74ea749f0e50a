//! The methods of the integer types. Exact results are worked out in `Wide` and then fitted.

use crate::num::{Integer, ParseIntError};
use crate::support::*;

fn zero<T>() -> T { cast(0u8) }

fn bit_count<T>() -> u32 { at_most(bits::<T>() as usize) as u32 }

impl<T: Integer> T {
    pub fn __fit(exact: Wide<T>) -> Option<T> {
        if lt(copy(&exact), wide(min_value())) {
            None
        } else if lt(wide(max_value()), copy(&exact)) {
            None
        } else {
            Some(narrow(exact))
        }
    }

    fn __clamp(exact: Wide<T>) -> T {
        if lt(copy(&exact), wide(min_value())) {
            min_value()
        } else if lt(wide(max_value()), copy(&exact)) {
            max_value()
        } else {
            narrow(exact)
        }
    }

    fn __is_signed() -> bool { lt(min_value::<T>(), zero()) }

    fn __overflow(exact: Wide<T>) -> (T, bool) {
        match T::__fit(copy(&exact)) {
            Some(fitted) => (fitted, false),
            None => (cast(exact), true),
        }
    }

    fn __magnitude(self) -> Wide<T> { if lt(self, zero()) { sub(zero(), wide(self)) } else { wide(self) } }

    pub fn min_value() -> T { min_value() }
    pub fn max_value() -> T { max_value() }

    pub fn checked_add(self, rhs: T) -> Option<T> { T::__fit(add(wide(self), wide(rhs))) }
    pub fn checked_sub(self, rhs: T) -> Option<T> {
        if T::__is_signed() { T::__fit(sub(wide(self), wide(rhs))) } else if lt(self, rhs) { None } else { Some(sub(self, rhs)) }
    }
    pub fn checked_mul(self, rhs: T) -> Option<T> { T::__fit(mul(wide(self), wide(rhs))) }
    pub fn checked_div(self, rhs: T) -> Option<T> {
        if eq(rhs, zero()) { None } else { T::__fit(div(wide(self), wide(rhs))) }
    }
    pub fn checked_rem(self, rhs: T) -> Option<T> {
        self.checked_div(rhs)?;
        Some(rem(self, rhs))
    }
    pub fn checked_neg(self) -> Option<T> { T::__fit(sub(zero(), wide(self))) }
    pub fn checked_abs(self) -> Option<T> { T::__fit(self.__magnitude()) }
    pub fn checked_add_signed(self, rhs: T::Signed) -> Option<T> { T::__fit(add(wide(self), cast(rhs))) }
    pub fn checked_shl(self, rhs: u32) -> Option<T> { if rhs < bits::<T>() { Some(shl(self, rhs)) } else { None } }
    pub fn checked_shr(self, rhs: u32) -> Option<T> { if rhs < bits::<T>() { Some(shr(self, rhs)) } else { None } }
    pub fn checked_pow(self, exponent: u32) -> Option<T> { any() }

    pub fn saturating_add(self, rhs: T) -> T { T::__clamp(add(wide(self), wide(rhs))) }
    pub fn saturating_sub(self, rhs: T) -> T {
        if T::__is_signed() { T::__clamp(sub(wide(self), wide(rhs))) } else if lt(self, rhs) { zero() } else { sub(self, rhs) }
    }
    pub fn saturating_mul(self, rhs: T) -> T { T::__clamp(mul(wide(self), wide(rhs))) }
    pub fn saturating_add_signed(self, rhs: T::Signed) -> T { T::__clamp(add(wide(self), cast(rhs))) }
    pub fn saturating_pow(self, exponent: u32) -> T { any() }

    pub fn wrapping_add(self, rhs: T) -> T { cast(add(wide(self), wide(rhs))) }
    pub fn wrapping_sub(self, rhs: T) -> T { cast(sub(wide(self), wide(rhs))) }
    pub fn wrapping_mul(self, rhs: T) -> T { cast(mul(wide(self), wide(rhs))) }
    pub fn wrapping_div(self, rhs: T) -> T { cast(div(wide(self), wide(rhs))) }
    pub fn wrapping_rem(self, rhs: T) -> T { cast(rem(wide(self), wide(rhs))) }
    pub fn wrapping_neg(self) -> T { cast(sub(zero(), wide(self))) }
    pub fn wrapping_abs(self) -> T { cast(self.__magnitude()) }
    pub fn wrapping_add_signed(self, rhs: T::Signed) -> T { cast(add(wide(self), cast(rhs))) }
    pub fn wrapping_shl(self, rhs: u32) -> T { shl(self, rhs % bits::<T>()) }
    pub fn wrapping_shr(self, rhs: u32) -> T { shr(self, rhs % bits::<T>()) }
    pub fn wrapping_pow(self, exponent: u32) -> T { any() }

    pub fn overflowing_add(self, rhs: T) -> (T, bool) { T::__overflow(add(wide(self), wide(rhs))) }
    pub fn overflowing_sub(self, rhs: T) -> (T, bool) { T::__overflow(sub(wide(self), wide(rhs))) }
    pub fn overflowing_mul(self, rhs: T) -> (T, bool) { T::__overflow(mul(wide(self), wide(rhs))) }

    pub fn abs(self) -> T { narrow(self.__magnitude()) }
    pub fn unsigned_abs(self) -> T::Unsigned { narrow(cast(self.__magnitude())) }
    pub fn abs_diff(self, other: T) -> T::Unsigned {
        if lt(self, other) {
            narrow(cast(sub(wide(other), wide(self))))
        } else {
            narrow(cast(sub(wide(self), wide(other))))
        }
    }
    pub fn signum(self) -> T {
        if lt(self, zero()) {
            cast(-1i8)
        } else if eq(self, zero()) {
            self
        } else {
            cast(1u8)
        }
    }
    pub fn is_positive(self) -> bool { lt(zero(), self) }
    pub fn is_negative(self) -> bool { lt(self, zero()) }
    pub fn cast_signed(self) -> T::Signed { cast(self) }
    pub fn cast_unsigned(self) -> T::Unsigned { cast(self) }

    /// Stable only for unsigned types.
    pub fn div_ceil(self, rhs: T) -> T { narrow(div(sub(add(wide(self), wide(rhs)), cast(1u8)), wide(rhs))) }
    pub fn next_multiple_of(self, rhs: T) -> T { mul(self.div_ceil(rhs), rhs) }
    pub fn is_multiple_of(self, rhs: T) -> bool {
        if eq(rhs, zero()) { eq(self, rhs) } else { eq(rem(self, rhs), zero()) }
    }
    pub fn midpoint(self, other: T) -> T { narrow(div(add(wide(self), wide(other)), cast(2u8))) }
    pub fn rem_euclid(self, rhs: T) -> T {
        let rest = rem(self, rhs);
        if lt(rest, zero()) { narrow(add(wide(rest), rhs.__magnitude())) } else { rest }
    }
    pub fn div_euclid(self, rhs: T) -> T { narrow(div(sub(wide(self), wide(self.rem_euclid(rhs))), wide(rhs))) }

    pub fn pow(self, exponent: u32) -> T { if exponent == 2 { mul(self, self) } else { any() } }
    pub fn isqrt(self) -> T {
        let root: T = any();
        assume(le(zero(), root) && le(root, self));
        root
    }
    pub fn next_power_of_two(self) -> T {
        let power: T = any();
        assume(le(self, power) && lt(zero(), power) && le(wide(power), add(add(wide(self), wide(self)), cast(1u8))));
        power
    }
    pub fn is_power_of_two(self) -> bool { lt(zero(), self) && any::<bool>() }
    pub fn ilog2(self) -> u32 { bit_count::<T>() }
    pub fn ilog10(self) -> u32 { bit_count::<T>() }
    pub fn ilog(self, base: T) -> u32 { bit_count::<T>() }
    pub fn count_ones(self) -> u32 { bit_count::<T>() }
    pub fn count_zeros(self) -> u32 { bit_count::<T>() }
    pub fn leading_zeros(self) -> u32 { bit_count::<T>() }
    pub fn leading_ones(self) -> u32 { bit_count::<T>() }
    pub fn trailing_zeros(self) -> u32 { bit_count::<T>() }
    pub fn trailing_ones(self) -> u32 { bit_count::<T>() }

    pub fn rotate_left(self, by: u32) -> T { any() }
    pub fn rotate_right(self, by: u32) -> T { any() }
    pub fn swap_bytes(self) -> T { any() }
    pub fn reverse_bits(self) -> T { any() }
    pub fn to_be(self) -> T { any() }
    pub fn to_le(self) -> T { any() }
    pub fn from_be(value: T) -> T { any() }
    pub fn from_le(value: T) -> T { any() }
    pub fn to_be_bytes(self) -> T::Bytes { any() }
    pub fn to_le_bytes(self) -> T::Bytes { any() }
    pub fn to_ne_bytes(self) -> T::Bytes { any() }
    pub fn from_be_bytes(bytes: T::Bytes) -> T { any() }
    pub fn from_le_bytes(bytes: T::Bytes) -> T { any() }
    pub fn from_ne_bytes(bytes: T::Bytes) -> T { any() }

    pub fn from_str_radix(text: &str, radix: u32) -> Result<T, ParseIntError> {
        element(text.len());
        any()
    }
}

impl<T: Integer> T {
    pub fn checked_div_euclid(self, rhs: T) -> Option<T> {
        self.checked_div(rhs)?;
        Some(self.div_euclid(rhs))
    }
    pub fn checked_rem_euclid(self, rhs: T) -> Option<T> {
        self.checked_div(rhs)?;
        Some(self.rem_euclid(rhs))
    }
    pub fn checked_add_unsigned(self, rhs: T::Unsigned) -> Option<T> { T::__fit(add(wide(self), cast(rhs))) }
    pub fn checked_sub_unsigned(self, rhs: T::Unsigned) -> Option<T> { T::__fit(sub(wide(self), cast(rhs))) }
    pub fn checked_next_power_of_two(self) -> Option<T> { if any() { Some(self.next_power_of_two()) } else { None } }
    pub fn checked_ilog2(self) -> Option<u32> { if lt(zero(), self) { Some(self.ilog2()) } else { None } }
    pub fn checked_ilog10(self) -> Option<u32> { self.checked_ilog2() }
    pub fn saturating_abs(self) -> T { T::__clamp(self.__magnitude()) }
    pub fn saturating_neg(self) -> T { T::__clamp(sub(zero(), wide(self))) }
    pub fn saturating_div(self, rhs: T) -> T { T::__clamp(div(wide(self), wide(rhs))) }
    pub fn overflowing_neg(self) -> (T, bool) { T::__overflow(sub(zero(), wide(self))) }
    pub fn overflowing_pow(self, exponent: u32) -> (T, bool) { any() }
    pub fn overflowing_shl(self, rhs: u32) -> (T, bool) { (self.wrapping_shl(rhs), rhs >= bits::<T>()) }
    pub fn overflowing_shr(self, rhs: u32) -> (T, bool) { (self.wrapping_shr(rhs), rhs >= bits::<T>()) }
}

macro_rules! like_operators {
    ($($name:ident $op:ident $Right:ty,)*) => { impl<T: Integer> T { $(pub fn $name(self, rhs: $Right) -> T { $op(self, rhs) })* } };
}

like_operators! {
    strict_add add T, strict_sub sub T, strict_mul mul T, strict_div div T, strict_rem rem T,
    strict_shl shl u32, strict_shr shr u32,
    unchecked_add add T, unchecked_sub sub T, unchecked_mul mul T, unchecked_shl shl u32, unchecked_shr shr u32,
}

impl<T: Integer> T {
    pub fn strict_neg(self) -> T { sub(zero(), self) }
    pub fn strict_abs(self) -> T { self.abs() }
    pub fn strict_pow(self, exponent: u32) -> T { self.pow(exponent) }
    pub fn strict_div_euclid(self, rhs: T) -> T { self.div_euclid(rhs) }
    pub fn strict_rem_euclid(self, rhs: T) -> T { self.rem_euclid(rhs) }
    pub fn strict_add_signed(self, rhs: T::Signed) -> T { self.checked_add_signed(rhs).unwrap() }
    pub fn strict_sub_signed(self, rhs: T::Signed) -> T { self.checked_sub_signed(rhs).unwrap() }
    pub fn strict_add_unsigned(self, rhs: T::Unsigned) -> T { self.checked_add_unsigned(rhs).unwrap() }
    pub fn strict_sub_unsigned(self, rhs: T::Unsigned) -> T { self.checked_sub_unsigned(rhs).unwrap() }
    pub fn checked_sub_signed(self, rhs: T::Signed) -> Option<T> { T::__fit(sub(wide(self), cast(rhs))) }
    pub fn checked_signed_diff(self, rhs: T) -> Option<T::Signed> { any() }
    pub fn checked_ilog(self, base: T) -> Option<u32> { if any() { Some(bit_count::<T>()) } else { None } }
    pub fn checked_isqrt(self) -> Option<T> { if lt(self, zero()) { None } else { Some(self.isqrt()) } }
    pub fn checked_next_multiple_of(self, rhs: T) -> Option<T> {
        if any() { Some(self.next_multiple_of(rhs)) } else { None }
    }
    pub fn saturating_sub_signed(self, rhs: T::Signed) -> T { T::__clamp(sub(wide(self), cast(rhs))) }
    pub fn saturating_add_unsigned(self, rhs: T::Unsigned) -> T { T::__clamp(add(wide(self), cast(rhs))) }
    pub fn saturating_sub_unsigned(self, rhs: T::Unsigned) -> T { T::__clamp(sub(wide(self), cast(rhs))) }
    pub fn wrapping_sub_signed(self, rhs: T::Signed) -> T { cast(sub(wide(self), cast(rhs))) }
    pub fn wrapping_add_unsigned(self, rhs: T::Unsigned) -> T { cast(add(wide(self), cast(rhs))) }
    pub fn wrapping_sub_unsigned(self, rhs: T::Unsigned) -> T { cast(sub(wide(self), cast(rhs))) }
    pub fn wrapping_div_euclid(self, rhs: T) -> T { any() }
    pub fn wrapping_rem_euclid(self, rhs: T) -> T { any() }
    pub fn overflowing_abs(self) -> (T, bool) { T::__overflow(self.__magnitude()) }
    pub fn overflowing_div(self, rhs: T) -> (T, bool) { T::__overflow(div(wide(self), wide(rhs))) }
    pub fn overflowing_rem(self, rhs: T) -> (T, bool) { (self.wrapping_rem(rhs), any()) }
    pub fn overflowing_div_euclid(self, rhs: T) -> (T, bool) { any() }
    pub fn overflowing_rem_euclid(self, rhs: T) -> (T, bool) { any() }
    pub fn overflowing_add_signed(self, rhs: T::Signed) -> (T, bool) { T::__overflow(add(wide(self), cast(rhs))) }
    pub fn overflowing_sub_signed(self, rhs: T::Signed) -> (T, bool) { T::__overflow(sub(wide(self), cast(rhs))) }
    pub fn overflowing_add_unsigned(self, rhs: T::Unsigned) -> (T, bool) { T::__overflow(add(wide(self), cast(rhs))) }
    pub fn overflowing_sub_unsigned(self, rhs: T::Unsigned) -> (T, bool) { T::__overflow(sub(wide(self), cast(rhs))) }
    pub fn unbounded_shl(self, rhs: u32) -> T { any() }
    pub fn unbounded_shr(self, rhs: u32) -> T { if rhs < bits::<T>() { shr(self, rhs) } else { any() } }
    pub fn carrying_add(self, rhs: T, carry: bool) -> (T, bool) { any() }
    pub fn borrowing_sub(self, rhs: T, borrow: bool) -> (T, bool) { any() }
    pub fn carrying_mul(self, rhs: T, carry: T) -> (T, T) { any() }
    pub fn carrying_mul_add(self, rhs: T, carry: T, addend: T) -> (T, T) { any() }
}
