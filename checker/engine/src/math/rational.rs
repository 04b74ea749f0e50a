//! Rational numbers that never overflow silently.

use super::limit::{Exhausted, give_up};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
// Aligned to 16 bytes, a term of a form would be a fifth larger.
#[repr(Rust, packed(8))]
pub struct Q {
    num: i128,
    den: i128,
}

pub fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    // 128-bit division is a library call, and nearly all numbers here are small.
    while (a | b) >> 32 != 0 && b != 0 {
        (a, b) = (b, a % b);
    }
    if b == 0 {
        return checked(i128::try_from(a).ok());
    }
    let (mut a, mut b) = (a as u32, b as u32);
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a as i128 }
}

/// The quotient, where there is no remainder.
pub fn exactly(value: i128, divisor: i128) -> i128 {
    if value as i32 as i128 == value && divisor as i32 as i128 == divisor {
        (value as i64 / divisor as i64) as i128
    } else {
        value / divisor
    }
}

/// Divides the numbers by their greatest common divisor.
pub fn divide_out(numbers: &mut [i128]) {
    let mut divisor = 0;
    for &number in numbers.iter().rev() {
        if number == 1 || number == -1 {
            return;
        } else if number != 0 {
            divisor = gcd(number, divisor);
            if divisor == 1 {
                return;
            }
        }
    }
    for number in numbers {
        if *number != 0 {
            *number = exactly(*number, divisor);
        }
    }
}

/// Lists the numbers that are not zero, each with its place.
pub fn list_nonzero(numbers: &[i128], entries: &mut Vec<(usize, i128)>) {
    entries.clear();
    let mut at = 0;
    while at < numbers.len() {
        if numbers[at] != 0 {
            entries.push((at, numbers[at]));
        }
        at += 1;
    }
}

fn checked(value: Option<i128>) -> i128 {
    match value {
        Some(value) if value != i128::MIN => value,
        _ => give_up(Exhausted::Overflow),
    }
}

pub fn times(a: i128, b: i128) -> i128 {
    if a as i64 as i128 == a && b as i64 as i128 == b {
        a.wrapping_mul(b)
    } else {
        checked(a.checked_mul(b))
    }
}

pub fn plus(a: i128, b: i128) -> i128 {
    checked(a.checked_add(b))
}

impl Q {
    pub const ZERO: Q = Q { num: 0, den: 1 };
    pub const ONE: Q = Q { num: 1, den: 1 };

    /// # Panics
    /// If `den` is zero.
    pub fn new(num: i128, den: i128) -> Q {
        assert!(den != 0, "a fraction with denominator zero");
        if den == 1 {
            return Q { num, den };
        }
        let divisor = gcd(num, den) * den.signum();
        if divisor == 1 {
            Q { num, den }
        } else {
            Q {
                num: exactly(num, divisor),
                den: exactly(den, divisor),
            }
        }
    }

    pub const fn int(value: i128) -> Q {
        Q { num: value, den: 1 }
    }

    pub fn numerator(self) -> i128 {
        self.num
    }

    pub fn denominator(self) -> i128 {
        self.den
    }

    pub fn is_zero(self) -> bool {
        self.num == 0
    }

    pub fn is_positive(self) -> bool {
        self.num > 0
    }

    pub fn is_negative(self) -> bool {
        self.num < 0
    }

    pub fn is_integer(self) -> bool {
        self.den == 1
    }

    pub fn abs(self) -> Q {
        if self.is_negative() { -self } else { self }
    }

    pub fn floor(self) -> Q {
        match self.den {
            1 => self,
            den => Q::int(self.num.div_euclid(den)),
        }
    }

    pub fn ceil(self) -> Q {
        -(-self).floor()
    }

    pub fn pow(self, exponent: u32) -> Q {
        Q {
            num: checked(self.num.checked_pow(exponent)),
            den: checked(self.den.checked_pow(exponent)),
        }
    }

    pub fn to_f64(self) -> f64 {
        self.num as f64 / self.den as f64
    }

    /// The first convergent of `value`'s continued fraction that is within a rounding error of it.
    pub fn near(value: f64) -> Option<Q> {
        let tolerance = 1e-9 + 1e-12 * value.abs();
        let (mut before, mut last, mut rest) = ((0i128, 1i128), (1i128, 0i128), value);
        for _ in 0..40 {
            if !rest.is_finite() || rest.abs() > 1e18 {
                return None;
            }
            let whole = rest.floor() as i128;
            let next = |last: i128, before: i128| whole.checked_mul(last)?.checked_add(before);
            (before, last) = (last, (next(last.0, before.0)?, next(last.1, before.1)?));
            if (last.0 as f64 / last.1 as f64 - value).abs() <= tolerance {
                return Some(Q::new(last.0, last.1));
            }
            rest = 1.0 / (rest - rest.floor());
        }
        None
    }

    /// Rationals at most and at least `log2(self)`, for a positive number. They are equal on powers
    /// of two, and otherwise differ by about 1/64.
    pub fn log2_range(self) -> (Q, Q) {
        let (num, den) = (log2_of_integer(self.num), log2_of_integer(self.den));
        (num.0 - den.1, num.1 - den.0)
    }
}

/// Squaring a number doubles its logarithm, so each squaring yields one more binary digit.
fn log2_of_integer(value: i128) -> (Q, Q) {
    const DIGITS: u32 = 6;
    const POINT: u32 = 40;
    let whole = value.ilog2();
    if value.count_ones() == 1 {
        return (Q::int(whole.into()), Q::int(whole.into()));
    }
    let digits = |round: i128| {
        let mut mantissa = if whole > POINT {
            (value >> (whole - POINT)) + round
        } else {
            value << (POINT - whole)
        };
        let mut found = i128::from(whole);
        for _ in 0..DIGITS {
            mantissa = ((mantissa * mantissa) >> POINT) + round;
            found *= 2;
            while mantissa >> POINT >= 2 {
                mantissa = (mantissa >> 1) + round;
                found += 1;
            }
        }
        Q::new(found + round, 1 << DIGITS)
    };
    (digits(0), digits(1))
}

impl Default for Q {
    fn default() -> Q {
        Q::ZERO
    }
}

impl Add for Q {
    type Output = Q;
    fn add(self, other: Q) -> Q {
        if self.den == 1 && other.den == 1 {
            return Q {
                num: plus(self.num, other.num),
                den: 1,
            };
        }
        let shared = gcd(self.den, other.den);
        let (left, right) = (exactly(other.den, shared), exactly(self.den, shared));
        Q::new(
            plus(times(self.num, left), times(other.num, right)),
            times(self.den, left),
        )
    }
}

impl AddAssign for Q {
    fn add_assign(&mut self, other: Q) {
        *self = *self + other;
    }
}

impl Neg for Q {
    type Output = Q;
    fn neg(self) -> Q {
        Q {
            num: checked(self.num.checked_neg()),
            den: self.den,
        }
    }
}

impl Sub for Q {
    type Output = Q;
    fn sub(self, other: Q) -> Q {
        self + -other
    }
}

impl Mul for Q {
    type Output = Q;
    fn mul(self, other: Q) -> Q {
        if self.den == 1 && other.den == 1 {
            return Q {
                num: times(self.num, other.num),
                den: 1,
            };
        }
        Q::new(times(self.num, other.num), times(self.den, other.den))
    }
}

impl Div for Q {
    type Output = Q;
    fn div(self, other: Q) -> Q {
        Q::new(times(self.num, other.den), times(self.den, other.num))
    }
}

impl Ord for Q {
    fn cmp(&self, other: &Q) -> Ordering {
        if self.den == other.den {
            self.numerator().cmp(&other.numerator())
        } else {
            times(self.num, other.den).cmp(&times(other.num, self.den))
        }
    }
}

impl PartialOrd for Q {
    fn partial_cmp(&self, other: &Q) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Q {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.den == 1 {
            write!(f, "{}", self.numerator())
        } else {
            write!(f, "{}/{}", self.numerator(), self.denominator())
        }
    }
}
