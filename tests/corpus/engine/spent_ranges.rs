//! An inclusive range that has given its last value is empty, and keeps that value at both ends.
use costcheck::{cost, tick};
use std::ops::RangeInclusive;

#[cost(metric = "ticks", work = "1")]
// false: metric = "ticks", work = "0"
pub fn spent_at_zero() {
    let mut span = 0..=0usize;
    span.next_back();
    if span.is_empty() {
        tick!();
    }
}

#[cost(metric = "ticks", work = "1")]
// false: metric = "ticks", work = "0"
pub fn spent_at_the_top() {
    let mut span = 255..=255u8;
    span.next();
    if span.is_empty() && !span.contains(&255) && *span.start() == 255 {
        tick!();
    }
}

#[cost(metric = "ticks", work = "n + 1")]
// false: metric = "ticks", work = "0"
pub fn ends_after_a_loop(n: usize) {
    let mut span = 0..=n;
    for _ in &mut span {}
    for _ in *span.start()..=*span.end() {
        tick!();
    }
}

#[cost(metric = "ticks", work = "3")]
// false: metric = "ticks", work = "2"
pub fn end_after_a_leap_back() {
    let mut span = 3..=5usize;
    span.nth_back(4);
    span.nth(2);
    for _ in 0..*span.end() {
        tick!();
    }
}

#[cost(metric = "ticks", work = "1")]
// false: metric = "ticks", work = "0"
pub fn index_after_a_leap(xs: &[u8; 4]) {
    let mut span = 1..=2;
    span.nth(7);
    if xs[span].is_empty() {
        tick!();
    }
}

#[cost(metric = "ticks", work = "b + 1")]
// false: metric = "ticks", work = "b"
pub fn ends_of_a_fresh_one(a: usize, b: usize) {
    let span = a..=b;
    for _ in *span.start()..=*span.end() {
        tick!();
    }
}

#[cost(metric = "ticks", work = "len(span)")]
// false: metric = "ticks", work = "max(len(span) - 1, 0)"
pub fn both_ends_count(span: RangeInclusive<usize>) {
    for _ in span {
        tick!();
    }
}

#[cost(ensures = "len(result) == n + 1")]
// false: ensures = "len(result) <= n"
pub fn up_to(n: usize) -> RangeInclusive<usize> {
    0..=n
}
