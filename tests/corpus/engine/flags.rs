//! Loops that end only because of what was counted before them, and limits that may be negative.
use costcheck::{cost, tick};

/// The search for the next mark would spin if the marks ran out, but each round set one.
// false: metric = "ticks", work = "len(keys)"
#[cost(metric = "ticks", work = "len(keys) + slots")]
pub fn mark_then_collect(keys: &[usize], slots: usize) {
    let (mut taken, mut placed) = (vec![false; slots], 0usize);
    for &key in keys {
        if !taken[key] {
            taken[key] = true;
            placed += 1;
        }
    }
    let mut marks = taken.iter();
    for _ in 0..placed {
        loop {
            tick!();
            if let Some(true) = marks.next() {
                break;
            }
        }
    }
}

/// The same, but the flag that is set is not the one that was tested.
// false: metric = "ticks", work = "O(len(keys) + slots)"
pub fn mark_another(keys: &[usize], slots: usize) {
    let (mut taken, mut placed) = (vec![false; slots], 0usize);
    for &key in keys {
        if !taken[key] {
            taken[key / 2] = true;
            placed += 1;
        }
    }
    let mut marks = taken.iter();
    for _ in 0..placed {
        loop {
            tick!();
            if let Some(true) = marks.next() {
                break;
            }
        }
    }
}

// false: metric = "ticks", work = "0"
pub fn moved_between_test_and_set(flags: &mut [bool]) {
    if !flags[0] {
        flags.swap(0, 1);
        if std::mem::replace(&mut flags[0], true) {
            tick!();
        }
    }
}

// false: metric = "ticks", work = "1"
pub fn wide_character() {
    let mut text = String::new();
    text.push('é');
    text.push('€');
    for _ in text.chars() {
        tick!();
    }
}

// false: metric = "ticks", work = "rows*columns - 1"
#[cost(metric = "ticks", work = "max(rows, 0)*max(columns, 0)")]
// false: work = "O(rows + columns)"
#[cost(work = "O(rows*columns)")]
pub fn signed_grid(rows: i32, columns: i32) {
    for _ in 0..rows {
        for _ in 0..columns {
            tick!();
        }
    }
}

// false: metric = "ticks", work = "fuel - 1"
#[cost(metric = "ticks", work = "fuel")]
pub fn bounded_by_an_assertion(mut x: f64, mut fuel: u32) {
    while x > 1.0 {
        assert!(fuel > 0);
        fuel -= 1;
        tick!();
        x /= 1.5;
    }
}
