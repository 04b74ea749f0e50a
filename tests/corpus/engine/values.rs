//! What a local holds where paths meet, at the head of a loop, and once a borrow of it has ended.
use costcheck::{cost, tick};

fn spend(count: usize) {
    for _ in 0..count {
        tick!();
    }
}

// The copy is from the first round, whatever the later ones compute.
// false: metric = "ticks", work = "max(n - 1, 0)"
#[cost(metric = "ticks", work = "n")]
pub fn kept_from_the_first_round(n: usize) {
    let (mut left, mut kept, mut is_first) = (n, 0, true);
    while left > 0 {
        let now = left;
        if is_first {
            kept = now;
        }
        is_first = false;
        left -= 1;
    }
    spend(kept.min(n))
}

// false: metric = "ticks", work = "a"
// false: metric = "ticks", work = "b"
#[cost(metric = "ticks", work = "a + b")]
pub fn swapped_each_round(mut a: usize, mut b: usize, rounds: &[u8]) {
    for _ in rounds {
        (a, b) = (b, a);
    }
    spend(a)
}

// false: metric = "ticks", work = "len(xs)"
#[cost(metric = "ticks", work = "len(xs) + 1")]
pub fn one_round_behind(xs: &[u8]) {
    let (mut count, mut before) = (2, 1);
    for _ in xs {
        before = count;
        count += 1;
    }
    spend(before)
}

// false: metric = "ticks", work = "4"
#[cost(metric = "ticks", work = "5")]
pub fn written_on_one_path(flag: bool) {
    let mut count = 1;
    let lent = &mut count;
    if flag {
        *lent = 5;
    }
    spend(count)
}

// false: metric = "ticks", work = "6"
#[cost(metric = "ticks", work = "7")]
pub fn either_is_written(flag: bool) {
    let (mut a, mut b) = (1, 2);
    *(if flag { &mut a } else { &mut b }) = 7;
    spend(a)
}

// false: metric = "ticks", work = "8"
#[cost(metric = "ticks", work = "9")]
pub fn pointed_elsewhere() {
    let (mut a, mut b) = (1, 2);
    let mut cursor = &mut a;
    let handle = &mut cursor;
    **handle = 3;
    *handle = &mut b;
    *cursor = 6;
    spend(a + b)
}

// false: metric = "ticks", work = "len(xs)"
#[cost(metric = "ticks", work = "len(xs) + 1")]
pub fn borrow_ends_inside_a_loop(xs: &[bool]) {
    let mut count = 1;
    let lent = &mut count;
    for &stop in xs {
        if stop {
            break;
        }
        *lent += 1;
    }
    spend(count)
}

// false: metric = "ticks", work = "29"
#[cost(metric = "ticks", work = "30")]
pub fn left_by_many_ways(a: bool, b: bool, c: bool) {
    let mut count = 1;
    'outer: {
        'inner: {
            if a {
                break 'outer;
            }
            count = 10;
            if b {
                break 'inner;
            }
            count = 2;
            if c {
                break 'outer;
            }
            count = 3;
        }
        count *= 3;
    }
    spend(count)
}

pub struct Pair {
    fixed: usize,
    growing: usize,
}

// false: metric = "ticks", work = "pair.fixed + pair.growing"
#[cost(metric = "ticks", work = "pair.fixed + pair.growing + len(xs)")]
pub fn one_field_is_written(mut pair: Pair, xs: &[bool]) {
    for &skip in xs {
        if skip {
            continue;
        }
        pair.growing += 1;
    }
    spend(pair.fixed + pair.growing)
}

// false: metric = "ticks", work = "2"
#[cost(metric = "ticks", work = "3")]
pub fn constant_only_at_first(xs: &[u8]) {
    let mut is_late = false;
    for _ in xs.iter().take(2) {
        spend(if is_late { 2 } else { 1 });
        is_late = true;
    }
}

// false: metric = "ticks", work = "1"
pub fn written_through_a_pointer(xs: &[u8]) {
    let mut count = 1usize;
    let pointer = &raw mut count;
    for _ in xs {
        unsafe { *pointer += 1 };
    }
    spend(count)
}

// false: metric = "ticks", work = "max(b - a, 0)"
#[cost(metric = "ticks", work = "max(a - b, 0)")]
pub fn unsigned_difference(a: usize, b: usize) {
    spend(a.saturating_sub(b))
}

// false: metric = "ticks", work = "126"
#[cost(metric = "ticks", work = "127")]
pub fn signed_difference(a: i8, b: i8) {
    for _ in 0..a.saturating_sub(b) {
        tick!();
    }
}

// false: metric = "ticks", work = "0"
#[cost(metric = "ticks", work = "1")]
pub fn signed_overflow(a: i32, b: i32) {
    if a >= b && a.checked_sub(b).is_none() {
        tick!();
    }
}
