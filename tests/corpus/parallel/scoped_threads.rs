//! Scoped threads overlap with the statements after their `spawn`, until one waits for them.
use costcheck::{cost, hold, tick};
use std::thread;

costcheck::resources! { pub reusable CORE; }

fn total(xs: &[u64]) -> u64 {
    let _core = hold!(CORE, 1);
    let mut sum = 0;
    for x in xs {
        tick!();
        sum += x;
    }
    sum
}

// false: metric = "ticks", work = "max(len(a), len(b))"
#[cost(metric = "ticks", work = "len(a) + len(b)")]
// false: metric = "ticks", depth = "min(len(a), len(b))"
#[cost(metric = "ticks", depth = "max(len(a), len(b))")]
// false: uses(CORE = "1")
pub fn side_by_side(a: &[u64], b: &[u64]) -> u64 {
    thread::scope(|scope| {
        let first = scope.spawn(|| total(a));
        let second = total(b);
        first.join().unwrap() + second
    })
}

// false: metric = "ticks", depth = "max(len(a), len(b))"
#[cost(metric = "ticks", depth = "len(a) + len(b)")]
pub fn one_after_the_other(a: &[u64], b: &[u64]) -> u64 {
    thread::scope(|scope| {
        let first = scope.spawn(|| total(a));
        let second = scope.spawn(|| first.join().unwrap() + total(b));
        second.join().unwrap()
    })
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
// false: uses(CORE = "1")
pub fn in_chunks(xs: &[u64]) {
    thread::scope(|scope| {
        for chunk in xs.chunks(64) {
            scope.spawn(move || total(chunk));
        }
    });
}

// false: metric = "ticks", work = "0"
pub fn detached(xs: Vec<u64>) {
    thread::spawn(move || total(&xs));
}
