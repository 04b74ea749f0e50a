//! A write through a raw pointer changes what was lent, but not what a shared reference points to.
use costcheck::{cost, tick};

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
pub unsafe fn text_after_write(text: &str, target: *mut u8) {
    unsafe { *target = 0 };
    for _ in text.bytes() {
        tick!();
    }
}

// false: metric = "ticks", work = "count"
#[cost(allocs = "0")]
pub fn counter_after_write(mut count: usize) {
    let target = &raw mut count;
    unsafe { *target += 5 };
    tick!(count);
}

/// The buffer is not among the bytes of the vector, so a shared reference does not freeze it.
// false: metric = "ticks", work = "sum(xs[_])"
// false: metric = "ticks", work = "max(xs[_])"
#[cost(allocs = "0")]
pub unsafe fn element_after_write(xs: &Vec<u32>, first: *mut u32) {
    unsafe { *first += 5 };
    tick!(xs[0]);
}

// false: metric = "ticks", work = "count"
#[cost(allocs = "1")]
pub fn boxed_after_write(count: usize) {
    let mut boxed = Box::new(count);
    let target = &raw mut *boxed;
    let moved = (boxed, 0);
    unsafe { *target += 5 };
    tick!(*moved.0);
}
