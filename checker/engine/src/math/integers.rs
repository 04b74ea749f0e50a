//! Arithmetic on integers that never overflows silently.

use super::limit::{Exhausted, give_up};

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

pub fn checked(value: Option<i128>) -> i128 {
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
