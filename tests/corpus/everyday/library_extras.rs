//! Less common parts of the standard library.
use costcheck::{cost, tick};
use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::num::Saturating;
use std::ops::{Bound, RangeBounds};

// false: work = "O(1)"
#[cost(work = "O(n)")]
pub fn clear_fields(line: &mut [u8]) {
    for field in line.split_mut(|byte| *byte == b',') {
        field.fill(0);
    }
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
pub fn records(data: &[u8]) {
    data.split_inclusive(|byte| *byte == 0).for_each(|_| tick!());
}

// false: work = "n - 1"
#[cost(work = "n")]
pub fn drained(mut rest: &[u32]) -> u32 {
    let mut total = Saturating(0);
    while let Some(item) = rest.split_off_first() {
        total += *item;
    }
    total.0
}

// false: work = "O(1)"
#[cost(work = "O(len(xs))")]
pub fn sum_from(xs: &[u32], range: impl RangeBounds<usize>) -> u32 {
    let start = match range.start_bound().cloned() {
        Bound::Included(start) => start,
        Bound::Excluded(start) => start + 1,
        Bound::Unbounded => 0,
    };
    xs[start..].iter().sum()
}

fn seed() -> u32 {
    tick!(7);
    1
}

thread_local! {
    static STATE: Cell<u32> = Cell::new(seed());
    static COUNT: Cell<u32> = const { Cell::new(0) };
}

// false: metric = "ticks", work = "6"
#[cost(metric = "ticks", work = "7")]
pub fn next_state() -> u32 {
    COUNT.set(COUNT.get() + 1);
    STATE.with(|state| state.replace(state.get() + 1))
}

pub struct Noisy;

impl Drop for Noisy {
    fn drop(&mut self) {
        tick!();
    }
}

// false: metric = "ticks", work = "1"
#[cost(metric = "ticks", work = "2")]
pub fn by_hand() {
    let _kept = (ManuallyDrop::new(Noisy), MaybeUninit::new(Noisy));
    let (mut first, mut second) = (ManuallyDrop::new(Noisy), MaybeUninit::new(Noisy));
    unsafe {
        ManuallyDrop::drop(&mut first);
        std::ptr::drop_in_place(second.as_mut_ptr());
    }
}

// false: metric = "ticks", work = "1"
pub fn written_out_of_sight() {
    let mut rounds = 1;
    **ManuallyDrop::new(&mut rounds) = 5;
    tick!(rounds);
}

// false: metric = "ticks", work = "1"
pub fn swapped_out_of_sight() {
    let (mut few, mut many) = (1, 5);
    unsafe { std::ptr::swap(std::ptr::addr_of_mut!(few), std::ptr::from_mut(&mut many)) };
    tick!(few);
}

static TABLE: std::sync::LazyLock<u32> = std::sync::LazyLock::new(seed);

// false: metric = "ticks", work = "6"
#[cost(metric = "ticks", work = "7")]
pub fn looked_up() -> u32 {
    *TABLE
}

pub struct Counter(usize);

impl std::fmt::Write for Counter {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        tick!(text.len());
        self.0 += text.len();
        Ok(())
    }
}

// false: metric = "ticks", work = "2*n"
#[cost(metric = "ticks", work = "O(n)")]
pub fn measured(name: &str) -> usize {
    use std::fmt::Write;
    let mut counter = Counter(0);
    write!(counter, "{name}={name}").unwrap();
    counter.0
}

// false: metric = "ticks", work = "5*n"
#[cost(metric = "ticks", work = "6*n")]
pub fn escaped(text: &str) {
    text.escape_unicode().for_each(|_| tick!());
}

// false: ensures = "len(after(xs)) <= len(xs)"
#[cost(ensures = "len(after(xs)) <= len(xs) + len(ys)", work = "O(len(xs) + len(ys))")]
pub fn prepend(xs: &mut Vec<u8>, ys: &[u8]) {
    xs.splice(..0, ys.iter().copied());
}
