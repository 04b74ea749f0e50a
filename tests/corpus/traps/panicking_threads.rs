//! A scoped thread that panics does not end the run: its parent goes on.
use costcheck::{cost, tick};
use std::thread;

// false: metric = "ticks", work = "n"
#[cost(metric = "ticks", work = "2*n")]
pub fn each_fails(n: u32) {
    thread::scope(|scope| {
        for _ in 0..n {
            scope.spawn(|| {
                tick!(2);
                panic!("failed");
            });
        }
    });
}

// false: metric = "ticks", work = "9"
#[cost(metric = "ticks", work = "10")]
pub fn recovers(divisor: u32) {
    let failed = thread::scope(|scope| scope.spawn(move || 1 / divisor).join().is_err());
    if failed {
        tick!(10);
    }
}

// false: metric = "ticks", work = "6"
pub fn writes_and_fails() {
    let mut rounds = 0;
    thread::scope(|scope| {
        let worker = scope.spawn(|| {
            rounds = 7;
            panic!("failed");
        });
        let _ = worker.join();
    });
    tick!(rounds);
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
pub fn uses_the_result(xs: &[u32]) {
    let count = thread::scope(|scope| scope.spawn(|| xs.len()).join().unwrap());
    tick!(count);
}
