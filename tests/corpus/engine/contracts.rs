//! Trusted functions, preconditions, and function values that are not the caller's to vouch for.
use costcheck::{cost, tick};

#[cost(trusted, metric = "ticks", work = "3*len(bytes)")]
#[cost(trusted, work = "O(len(bytes))")]
#[cost(trusted, ensures = "len(result) <= 2*len(bytes)")]
fn compress(bytes: &[u8]) -> Vec<u8> {
    std::process::Command::new("gzip").output().map_or_else(|_| bytes.to_vec(), |output| output.stdout)
}

// false: metric = "ticks", work = "9*n - 1"
#[cost(metric = "ticks", work = "9*n")]
// false: work = "1000*n + 1000"
// false: work = "O(log n)"
// false: allocs = "1000"
#[cost(work = "O(n)")]
pub fn compress_twice(bytes: &[u8]) -> Vec<u8> {
    compress(&compress(bytes))
}

// false: metric = "ticks", work = "8"
#[cost(metric = "ticks", work = "8", requires = "len(word) <= 8")]
pub fn short(word: &[u8]) {
    tick!(word.len());
}

#[cost(metric = "ticks", work = "8")]
pub fn checks_first(word: &[u8]) {
    if word.len() < 9 {
        short(word);
    }
}

// false: metric = "ticks", work = "8"
pub fn checks_too_little(word: &[u8]) {
    if word.len() < 10 {
        short(word);
    }
}

fn noisy() {
    tick!(7);
}

static HOOK: fn() = noisy;

// false: metric = "ticks", work = "6"
pub fn call_a_static() {
    HOOK();
}

// false: metric = "ticks", work = "6"
pub fn call_from_a_cell() {
    let cell: std::cell::Cell<fn()> = std::cell::Cell::new(noisy);
    cell.get()();
}

#[cost(trusted, metric = "ticks", work = "0")]
fn run_once(task: impl Fn()) {
    task();
}

// false: metric = "ticks", work = "6"
pub fn closure_to_trusted() {
    run_once(|| tick!(7));
}

// false: metric = "ticks", work = "6"
pub fn function_to_trusted() {
    run_once(noisy);
}
