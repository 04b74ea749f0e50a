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

// false: work = "n - 1"
#[cost(work = "n")]
pub fn fill_registers(base: *mut u32, n: usize) {
    for at in 0..n {
        unsafe { base.add(at).write_volatile(0) }
    }
}

// false: work = "O(1)"
pub fn rewinds_its_range() {
    let mut rounds = 0..3;
    let address = &raw mut rounds;
    while rounds.next().is_some() {
        unsafe { address.write(0..3) }
    }
}

// false: work = "O(1)"
pub fn rewinds_through_the_library() {
    let mut rounds = 0..3;
    while rounds.next().is_some() {
        let address = std::ptr::from_mut(rounds.by_ref());
        unsafe { address.write(0..3) }
    }
}

// false: work = "9"
pub fn raises_a_part() {
    let mut limit = Some(1usize);
    let address: *mut usize = limit.as_mut().unwrap();
    unsafe { address.write(100) }
    for _ in 0..limit.unwrap() {}
}

pub struct Revealing(usize);

impl Iterator for Revealing {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.0 = self.0.checked_sub(1)?;
        Some(&raw mut self.0 as usize)
    }
}

// false: work = "O(1)"
pub fn rewinds_a_users_iterator() {
    for address in Revealing(2) {
        unsafe { (address as *mut usize).write(2) }
    }
}

// false: work = "9"
pub fn transmutes_a_borrow() {
    let mut limit = 1usize;
    let address: usize = unsafe { std::mem::transmute(&mut limit) };
    unsafe { (address as *mut usize).write(100) }
    for _ in 0..limit {}
}
