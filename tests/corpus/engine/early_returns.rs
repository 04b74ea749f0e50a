//! Checks that only some paths reach, panics, and runs that never end.
use costcheck::{cost, tick};

fn check(k: usize, lenient: bool) {
    if lenient {
        return;
    }
    assert!(k < 3);
}

// false: metric = "ticks", work = "3"
#[cost(metric = "ticks", work = "k")]
pub fn skipped_assertion(k: usize, lenient: bool) {
    check(k, lenient);
    tick!(k);
}

// false: metric = "ticks", work = "1"
#[cost(metric = "ticks", work = "2")]
pub fn kept_assertion(k: usize) {
    assert!(k < 3);
    tick!(k);
}

// false: metric = "ticks", work = "3"
#[cost(metric = "ticks", work = "k")]
pub fn assertion_comes_late(k: usize) {
    tick!(k);
    assert!(k < 3);
}

// false: metric = "ticks", work = "99"
#[cost(metric = "ticks", work = "100")]
pub fn pays_then_panics(xs: &mut Vec<u8>) {
    if xs.is_empty() {
        tick!(100);
        xs.remove(0);
    }
}

// false: metric = "ticks", work = "4"
#[cost(metric = "ticks", work = "5")]
pub fn pays_then_spins() -> ! {
    tick!(5);
    loop {}
}

// false: metric = "ticks", work = "1000"
#[cost(allocs = "0")]
pub fn never_returns(k: u32) -> u32 {
    tick!();
    never_returns(k)
}

// false: metric = "ticks", work = "n"
#[cost(metric = "ticks", work = "n + 1")]
pub fn sentinel(xs: &[u8]) -> usize {
    let mut i = 0;
    loop {
        tick!();
        if xs[i] == 0 {
            return i;
        }
        i += 1;
    }
}

/// The second branch runs on another thread, though the first never ends.
// false: metric = "ticks", work = "k - 1"
#[cost(metric = "ticks", work = "k")]
pub fn beside_a_spinner(k: u32) {
    costcheck::join(|| -> u8 { loop {} }, || tick!(k));
}
