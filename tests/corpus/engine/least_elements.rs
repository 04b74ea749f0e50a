//! The smallest element, which is 0 where there is none.
use costcheck::{cost, tick};

// false: metric = "ticks", work = "len(xs)*(100 - max(xs[_]))"
// false: metric = "ticks", work = "len(xs)*(99 - min(xs[_]))"
#[cost(metric = "ticks", work = "len(xs)*(100 - min(xs[_]))")]
pub fn pad(xs: &[u32]) {
    for &x in xs {
        for _ in x..100 {
            tick!();
        }
    }
}

// false: work = "O(len(strides)*limit + sum(strides[_]))"
#[cost(requires = "min(strides[_]) >= 1", work = "O(len(strides)*limit + sum(strides[_]))")]
pub fn sweep(strides: &[usize], limit: usize) {
    for &stride in strides {
        let mut at = 0;
        while at < limit {
            at += stride;
        }
    }
}

#[cost(work = "O(limit)")]
pub fn sweep_some(limit: usize) {
    sweep(&[2, 3], limit)
}

// false: metric = "ticks", at_least(work = "len(rows)*max(len(rows[_]))")
#[cost(metric = "ticks", at_least(work = "len(rows)*min(len(rows[_]))"))]
pub fn cells(rows: &[Vec<u8>]) {
    for row in rows {
        tick!(row.len());
    }
}

// false: ensures = "min(result[_]) >= 4"
// false: ensures = "min(result[_]) <= 2"
#[cost(ensures = "min(result[_]) >= 3")]
pub fn primes() -> Vec<u32> {
    vec![5, 3, 7]
}

// false: ensures = "min(result[_]) >= 1"
// false: ensures = "min(result[_]) >= min(xs[_])"
#[cost(ensures = "len(result) <= len(xs)")]
pub fn positive(xs: &[u32]) -> Vec<u32> {
    let mut kept = Vec::new();
    for &x in xs {
        if x > 0 {
            kept.push(x);
        }
    }
    kept
}

#[cost(trusted, requires = "min(xs[_]) >= 1", work = "1")]
fn needs_positive(xs: &[u32]) {}

#[cost(trusted, requires = "max(xs[_]) <= -1", work = "1")]
fn needs_negative(xs: &[i32]) {}

// false: requires = "min(xs[_]) >= 1", work = "2"
#[cost(requires = "min(xs[_]) >= 1 && len(xs) >= 2", work = "2")]
pub fn rest_is_positive(xs: &[u32]) {
    needs_positive(&xs[1..])
}

// false: requires = "max(xs[_]) <= -1", work = "2"
#[cost(requires = "max(xs[_]) <= -1 && len(xs) >= 2", work = "2")]
pub fn rest_is_negative(xs: &[i32]) {
    needs_negative(&xs[1..])
}

#[cost(trusted, requires = "max(xs[_]) >= 5", work = "1")]
fn needs_a_large_one(xs: &[u32]) {}

// There may be no elements, and then there is no 5 among them.
// false: work = "n + 9"
pub fn repeated_constant(n: usize) {
    needs_a_large_one(&vec![5; n])
}

#[cost(trusted, requires = "max(a[_]) <= max(b[_])", work = "1")]
fn needs_no_larger(a: &[u32], b: &[u32]) {}

// false: work = "n + 9"
pub fn repeated_argument(x: u32, n: usize) {
    needs_no_larger(&[x], &vec![x; n])
}
