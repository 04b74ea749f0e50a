//! The methods of `f32` and `f64`. No float's value is tracked.

use crate::cmp::Ordering;
use crate::num::Float;
use crate::support::*;

macro_rules! unary { ($Result:ty: $($name:ident)*) => { impl<T: Float> T { $(pub fn $name(self) -> $Result { any() })* } }; }
macro_rules! binary { ($($name:ident)*) => { impl<T: Float> T { $(pub fn $name(self, other: T) -> T { any() })* } }; }

unary!(T: abs signum floor ceil round trunc fract sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10 recip);
unary!(T: sin cos tan asin acos atan sinh cosh tanh to_degrees to_radians);
unary!(T: asinh acosh atanh round_ties_even next_up next_down);
unary!(bool: is_nan is_finite is_infinite is_normal is_subnormal is_sign_positive is_sign_negative);
binary!(min max powf log hypot atan2 copysign rem_euclid div_euclid midpoint);

impl<T: Float> T {
    pub const MIN: T = any();
    pub const MAX: T = any();
    pub const MIN_POSITIVE: T = any();
    pub const EPSILON: T = any();
    pub const INFINITY: T = any();
    pub const NEG_INFINITY: T = any();
    pub const NAN: T = any();

    pub fn powi(self, exponent: i32) -> T { any() }
    pub fn mul_add(self, factor: T, addend: T) -> T { any() }
    pub fn clamp(self, low: T, high: T) -> T { any() }
    pub fn classify(self) -> crate::num::FpCategory { any() }
    pub fn sin_cos(self) -> (T, T) { any() }
    pub fn total_cmp(&self, other: &T) -> Ordering { any() }
}

impl f32 {
    pub fn to_bits(self) -> u32 { any() }
    pub fn from_bits(bits: u32) -> f32 { any() }
}

impl f64 {
    pub fn to_bits(self) -> u64 { any() }
    pub fn from_bits(bits: u64) -> f64 { any() }
}

macro_rules! constants { ($T:ident: $($name:ident)*) => { $(pub const $name: $T = crate::intrinsics::any();)* }; }

pub mod consts32 {
    constants!(f32: PI TAU E SQRT_2 LN_2 LN_10 FRAC_PI_2 FRAC_PI_4 FRAC_1_SQRT_2 LOG2_E LOG10_E LOG2_10 LOG10_2);
    constants!(f32: FRAC_PI_3 FRAC_PI_6 FRAC_PI_8 FRAC_1_PI FRAC_2_PI FRAC_2_SQRT_PI);
}
pub mod consts64 {
    constants!(f64: PI TAU E SQRT_2 LN_2 LN_10 FRAC_PI_2 FRAC_PI_4 FRAC_1_SQRT_2 LOG2_E LOG10_E LOG2_10 LOG10_2);
    constants!(f64: FRAC_PI_3 FRAC_PI_6 FRAC_PI_8 FRAC_1_PI FRAC_2_PI FRAC_2_SQRT_PI);
}

macro_rules! bytes {
    ($T:ident $count:literal: $($to:ident $from:ident)*) => {
        impl $T { $(pub fn $to(self) -> [u8; $count] { any() } pub fn $from(bytes: [u8; $count]) -> $T { any() })* }
    };
}

bytes!(f32 4: to_be_bytes from_be_bytes to_le_bytes from_le_bytes to_ne_bytes from_ne_bytes);
bytes!(f64 8: to_be_bytes from_be_bytes to_le_bytes from_le_bytes to_ne_bytes from_ne_bytes);
