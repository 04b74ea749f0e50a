//! One budget that holds and one that does not, so this file does not build. See both verdicts with
//! `cargo run -p cargo-costcheck -- examples/over_budget/dedup.rs`.

use costcheck::cost;
use std::collections::HashSet;

#[cost(work = "O(n)")]
pub fn dedup(xs: &[u32]) -> Vec<u32> {
    let mut kept = Vec::new();
    for x in xs {
        if !kept.contains(x) {
            kept.push(*x);
        }
    }
    kept
}

#[cost(work = "O(n)")]
pub fn dedup_by_hashing(xs: &[u32]) -> Vec<u32> {
    let mut seen = HashSet::new();
    xs.iter().copied().filter(|x| seen.insert(*x)).collect()
}
