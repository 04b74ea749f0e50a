//! Loops that read alike and differ in one thing, which a remembered summary must not hide.
use costcheck::{cost, tick};

fn climb(mut at: u32, end: u32, step: u32) {
    while at < end {
        tick!();
        at += step;
    }
}

#[cost(metric = "ticks", work = "3*n/2 + 1")]
// false: metric = "ticks", work = "n + 1"
pub fn two_strides(n: u32) {
    climb(0, n, 2);
    climb(0, n, 1);
}

#[cost(metric = "ticks", work = "30")]
// false: metric = "ticks", work = "29"
pub fn two_starts() {
    climb(10, 20, 1);
    climb(0, 20, 1);
}

fn count_up(end: u8) {
    for _ in 0..end {
        tick!();
    }
}

fn count_far(end: u16) {
    for _ in 0..end {
        tick!();
    }
}

#[cost(metric = "ticks", work = "255 + 65535")]
// false: metric = "ticks", work = "510"
pub fn two_widths(seed: f64) {
    count_up(seed as u8);
    count_far(seed as u16);
}

fn cheap(n: u32) {
    if n > 0 {
        tick!();
        cheap(n - 1);
    }
}

fn dear(n: u32) {
    if n > 0 {
        tick!(3);
        dear(n - 1);
    }
}

#[cost(metric = "ticks", work = "16*n")]
// false: metric = "ticks", work = "16*n - 1"
pub fn two_callees(n: u32) {
    for _ in 0..4 {
        cheap(n);
    }
    for _ in 0..4 {
        dear(n);
    }
}

#[cost(metric = "ticks", work = "2*n")]
// false: metric = "ticks", work = "n"
pub fn stale_copy(mut n: u32) {
    let before = n;
    while n > 0 {
        n -= 1;
        tick!();
    }
    tick!(before);
}

#[cost(metric = "ticks", work = "n + 5")]
// false: metric = "ticks", work = "5"
// false: metric = "ticks", work = "n"
pub fn left_early(n: u32, stop: bool) {
    let mut amount = n;
    'set: {
        if stop {
            break 'set;
        }
        amount = 5;
    }
    tick!(amount);
}

#[cost(metric = "ticks", work = "9")]
// false: metric = "ticks", work = "8"
pub fn stale_test(mut n: u32) {
    let was_small = n < 3;
    n += 7;
    if was_small {
        tick!(n);
    }
}
