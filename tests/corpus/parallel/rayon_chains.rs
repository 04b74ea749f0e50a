//! rayon's `join` and parallel iterators. A tick is a multiplication.
use costcheck::{cost, tick};
use rayon::prelude::*;

fn times(a: u64, b: u64) -> u64 {
    tick!();
    a * b
}

fn dot(a: &[u64], b: &[u64]) -> u64 {
    a.iter().zip(b).map(|(x, y)| times(*x, *y)).sum()
}

// false: metric = "ticks", work = "min(len(a), len(b)) - 1"
#[cost(metric = "ticks", work = "min(len(a), len(b))")]
// false: metric = "ticks", depth = "0"
#[cost(metric = "ticks", depth = "1")]
// false: depth = "O(1)"
#[cost(depth = "O(log2(len(a)))")]
pub fn parallel_dot(a: &[u64], b: &[u64]) -> u64 {
    a.par_iter().zip(b).map(|(x, y)| times(*x, *y)).sum()
}

// false: metric = "ticks", work = "len(rows) + len(v)"
#[cost(metric = "ticks", work = "len(rows)*len(v)")]
// false: metric = "ticks", depth = "len(v) - 1"
#[cost(metric = "ticks", depth = "len(v)")]
pub fn apply(rows: &[Vec<u64>], v: &[u64]) -> Vec<u64> {
    rows.par_iter().map(|row| dot(row, v)).collect()
}

// false: metric = "ticks", work = "2*n - 1"
#[cost(metric = "ticks", work = "2*n")]
// false: metric = "ticks", depth = "1"
#[cost(metric = "ticks", depth = "2")]
// false: ensures = "len(result) == len(xs)"
#[cost(ensures = "len(result) <= len(xs)")]
pub fn cubes_of_large(xs: &[u64]) -> Vec<u64> {
    xs.par_iter()
        .filter(|&&x| times(x, x) > 100)
        .map(|&x| times(x, x * x))
        .collect()
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
// false: metric = "ticks", depth = "0"
#[cost(metric = "ticks", depth = "1")]
pub fn square_in_place(xs: &mut [u64]) {
    xs.par_iter_mut().for_each(|x| *x = times(*x, *x));
}

// false: metric = "ticks", work = "max(len(a), len(b))"
#[cost(metric = "ticks", work = "len(a) + len(b)")]
// false: metric = "ticks", depth = "min(len(a), len(b))"
#[cost(metric = "ticks", depth = "max(len(a), len(b))")]
pub fn norms(a: &[u64], b: &[u64]) -> (u64, u64) {
    rayon::join(|| dot(a, a), || dot(b, b))
}
