//! Code that the simplifier rewrites, and sums whose coefficients are too large for floats.
use costcheck::{cost, tick};

#[cost(metric = "ticks", work = "O(len(bytes))")]
// false: metric = "ticks", work = "O(1)"
// false: metric = "ticks", work = "len(bytes)/4 + 2"
pub fn blocks_words_and_bytes(bytes: &[u8]) {
    let (words, tail) = bytes.split_at(bytes.len() - bytes.len() % 4);
    let blocks = words.chunks_exact(22208);
    let rest = blocks.remainder();
    for block in blocks {
        tick!();
        for _ in block.chunks_exact(4) {
            tick!();
        }
    }
    for _ in rest.chunks_exact(4) {
        tick!();
    }
    for _ in tail {
        tick!();
    }
}

#[cost(metric = "ticks", work = "len(xs)")]
// false: metric = "ticks", work = "max(len(xs) - 1, 0)"
pub fn one_byte_tested_twice(xs: &[u8]) {
    for &x in xs {
        if x == 1 {
            tick!();
        }
        if x == 2 {
            tick!();
        }
    }
}

#[cost(metric = "ticks", work = "2*len(xs)")]
// false: metric = "ticks", work = "len(xs)"
pub fn two_bytes_tested_once(xs: &[u8], table: &[u8; 256]) {
    for &x in xs {
        if table[0] == 1 {
            tick!();
        }
        if x == 2 {
            tick!();
        }
    }
}

fn raise(count: &mut usize, twice: bool) {
    let inner = &mut *count;
    if twice {
        *inner += 2;
        return;
    }
    *inner += 1;
}

#[cost(metric = "ticks", work = "n + 4")]
// false: metric = "ticks", work = "n + 3"
pub fn borrows_that_end_in_arms(mut n: usize, a: bool, b: bool) {
    raise(&mut n, a);
    raise(&mut n, b);
    for _ in 0..n {
        tick!();
    }
}

#[cost(metric = "ticks", work = "44")]
// false: metric = "ticks", work = "43"
pub fn a_constant_that_fits() {
    let wide = 4u32 * 11;
    for _ in 0..wide as u8 {
        tick!();
    }
}

#[cost(metric = "ticks", work = "255")]
// false: metric = "ticks", work = "254"
pub fn a_constant_that_wraps() {
    let below = -1i32;
    for _ in 0..below as u8 {
        tick!();
    }
}

#[cost(metric = "ticks", work = "9*n")]
// false: metric = "ticks", work = "8*n"
pub fn multiplied_twice(mut n: u64) {
    n *= 3;
    n *= 3;
    for _ in 0..n {
        tick!();
    }
}

// false: metric = "ticks", work = "O(len(digits)^3)"
pub fn multiplied_each_round(digits: &[u8]) {
    let mut value = 1u64;
    for _ in digits {
        value *= 10;
    }
    for _ in 0..value {
        tick!();
    }
}
