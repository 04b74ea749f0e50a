//! Rational numbers that never overflow silently.

use super::integers::{checked, exactly, gcd, plus, times};
use super::wide;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// A fraction in lowest terms, with a positive denominator. Each part has up to 128 bits.
///
/// It is one word, and each number has one spelling. The low bits say which:
///
/// | bits | the rest |
/// |---|---|
/// | `0` | an integer |
/// | `01` | a denominator of [`DENOMINATOR_BITS`], under a numerator |
/// | `11` | a place in the table of [`wide`] numbers, under the sign |
///
/// The word has the sign of the number, and is never `i64::MIN`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
// Aligned to 8 bytes, a term of a form would be a third larger.
#[repr(Rust, packed(4))]
pub struct Q(i64);

const DENOMINATOR_BITS: u32 = 24;
const NUMERATOR_SHIFT: u32 = 2 + DENOMINATOR_BITS;

impl Q {
    pub const ZERO: Q = Q(0);
    pub const ONE: Q = Q(2);

    /// # Panics
    /// If `den` is zero.
    pub fn new(num: i128, den: i128) -> Q {
        assert!(den != 0, "a fraction with denominator zero");
        if den == 1 {
            return Q::int(num);
        }
        let divisor = gcd(num, den) * den.signum();
        Q::lowest(exactly(num, divisor), exactly(den, divisor))
    }

    fn lowest(num: i128, den: i128) -> Q {
        if den == 1 {
            Q::int(num)
        } else if den >> DENOMINATOR_BITS == 0 && num.unsigned_abs() >> (63 - NUMERATOR_SHIFT) == 0
        {
            Q((num as i64) << NUMERATOR_SHIFT | (den as i64) << 2 | 0b01)
        } else {
            Q::wide(num, den)
        }
    }

    #[cold]
    fn wide(num: i128, den: i128) -> Q {
        let sign = if num < 0 { i64::MIN } else { 0 };
        Q(sign | (wide::place_of((num, den)) as i64) << 2 | 0b11)
    }

    pub fn int(value: i128) -> Q {
        if -(1 << 62) < value && value < 1 << 62 {
            Q((value as i64) << 1)
        } else {
            Q::wide(value, 1)
        }
    }

    fn parts(self) -> (i128, i128) {
        if self.0 & 1 == 0 {
            ((self.0 >> 1) as i128, 1)
        } else if self.0 & 2 == 0 {
            let den = self.0 >> 2 & ((1 << DENOMINATOR_BITS) - 1);
            ((self.0 >> NUMERATOR_SHIFT) as i128, den as i128)
        } else {
            wide::number_at(((self.0 & i64::MAX) >> 2) as usize)
        }
    }

    pub fn numerator(self) -> i128 {
        match self.0 & 1 {
            0 => (self.0 >> 1) as i128,
            _ => self.parts().0,
        }
    }

    pub fn denominator(self) -> i128 {
        match self.0 & 1 {
            0 => 1,
            _ => self.parts().1,
        }
    }

    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    pub fn is_negative(self) -> bool {
        self.0 < 0
    }

    pub fn is_integer(self) -> bool {
        self.0 & 1 == 0 || self.parts().1 == 1
    }

    pub fn abs(self) -> Q {
        if self.is_negative() { -self } else { self }
    }

    pub fn floor(self) -> Q {
        match self.parts() {
            (_, 1) => self,
            (num, den) => Q::int(num.div_euclid(den)),
        }
    }

    pub fn ceil(self) -> Q {
        -(-self).floor()
    }

    pub fn pow(self, exponent: u32) -> Q {
        let (num, den) = self.parts();
        Q::lowest(
            checked(num.checked_pow(exponent)),
            checked(den.checked_pow(exponent)),
        )
    }

    pub fn to_f64(self) -> f64 {
        if self.0 & 1 == 0 {
            return (self.0 >> 1) as f64;
        }
        let (num, den) = self.parts();
        num as f64 / den as f64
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
        let (num, den) = (
            log2_of_integer(self.numerator()),
            log2_of_integer(self.denominator()),
        );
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

/// The general cases, which are kept apart so that those of small integers can be inlined.
impl Q {
    #[inline(never)]
    fn sum(self, other: Q) -> Q {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        let shared = gcd(b, d);
        let (left, right) = (exactly(d, shared), exactly(b, shared));
        Q::new(plus(times(a, left), times(c, right)), times(b, left))
    }

    #[inline(never)]
    fn product(self, other: Q) -> Q {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Q::new(times(a, c), times(b, d))
    }

    #[inline(never)]
    fn negation(self) -> Q {
        let (num, den) = self.parts();
        Q::lowest(checked(num.checked_neg()), den)
    }

    #[inline(never)]
    fn order(self, other: Q) -> Ordering {
        match (self.parts(), other.parts()) {
            ((a, b), (c, d)) if b == d => a.cmp(&c),
            ((a, b), (c, d)) => times(a, d).cmp(&times(c, b)),
        }
    }
}

impl Add for Q {
    type Output = Q;
    fn add(self, other: Q) -> Q {
        match (self.0).checked_add(other.0) {
            Some(sum) if (self.0 | other.0) & 1 == 0 && sum != i64::MIN => Q(sum),
            _ => self.sum(other),
        }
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
        match self.0 & 1 {
            0 => Q(-self.0),
            _ => self.negation(),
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
        match (self.0 >> 1).checked_mul(other.0) {
            Some(product) if (self.0 | other.0) & 1 == 0 && product != i64::MIN => Q(product),
            _ => self.product(other),
        }
    }
}

impl Div for Q {
    type Output = Q;
    fn div(self, other: Q) -> Q {
        match other {
            Q::ONE => self,
            Q(-2) => -self,
            _ => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                Q::new(times(a, d), times(b, c))
            }
        }
    }
}

impl Ord for Q {
    fn cmp(&self, other: &Q) -> Ordering {
        let (mine, theirs) = (self.0, other.0);
        if mine == theirs {
            Ordering::Equal
        } else if (mine | theirs) & 1 != 0 {
            self.order(*other)
        } else if mine < theirs {
            Ordering::Less
        } else {
            Ordering::Greater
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
        if self.is_integer() {
            write!(f, "{}", self.numerator())
        } else {
            write!(f, "{}/{}", self.numerator(), self.denominator())
        }
    }
}
