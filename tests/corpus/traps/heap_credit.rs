//! Frees that do not happen, or happen later than they seem to, must not pay for an allocation.
use costcheck::cost;
use std::borrow::Cow;
use std::collections::{BTreeMap, VecDeque};

// false: heap = "0"
#[cost(heap = "8")]
pub fn forgotten(old: Box<u64>) -> Box<u64> {
    std::mem::forget(old);
    Box::new(1)
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn not_moved_by_a_wildcard(old: Box<u64>) -> Box<u64> {
    let _ = old;
    Box::new(1)
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn assigned_over(slot: &mut Box<u64>) {
    *slot = Box::new(1);
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn freed_on_one_path(old: Box<u64>, is_early: bool) -> Box<u64> {
    if is_early {
        drop(old);
    }
    Box::new(1)
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn moved_out_of(old: Box<String>) -> (String, Box<u64>) {
    let text = *old;
    (text, Box::new(1))
}

// false: heap = "0"
#[cost(heap = "4*n")]
pub fn cleared(xs: &mut Vec<u32>) -> Vec<u32> {
    let count = xs.len();
    xs.clear();
    vec![0; count]
}

// false: heap = "0"
#[cost(heap = "4*n")]
pub fn drained(xs: &mut VecDeque<u32>) -> Vec<u32> {
    let count = xs.drain(..).count();
    vec![0; count]
}

// false: heap = "0"
#[cost(heap = "4*n")]
pub fn still_iterating(xs: Vec<u32>) -> usize {
    let count = xs.len();
    let mut rest = xs.into_iter();
    while rest.next().is_some() {}
    vec![0u32; count].len()
}

// false: heap = "0"
#[cost(heap = "len(text)")]
pub fn only_borrowed(text: Cow<str>) -> Vec<u8> {
    let count = text.len();
    drop(text);
    vec![0; count]
}

/// A tree keeps its keys and values apart, with no padding between them.
// false: heap = "0"
#[cost(heap = "32*n")]
pub fn table_freed(table: BTreeMap<u8, u128>) -> Vec<(u8, u128)> {
    let count = table.len();
    drop(table);
    Vec::with_capacity(count)
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn nothing_to_free(old: Box<()>, older: Option<Box<u64>>) -> Box<u64> {
    drop((old, older));
    Box::new(1)
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn unknown_size<T>(old: Box<T>) -> Box<u64> {
    drop(old);
    Box::new(1)
}

/// The other branch may run first.
// false: heap = "0"
#[cost(heap = "8")]
pub fn freed_in_parallel(old: Box<u64>) -> Box<u64> {
    costcheck::join(move || drop(old), || Box::new(1)).1
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn borrowed_closure(step: &mut Box<dyn FnMut()>, old: &Box<u64>) -> Box<u64> {
    step();
    drop(old);
    Box::new(1)
}

/// A function pointer has no box.
// false: heap = "0"
#[cost(heap = "8")]
pub fn called_pointer(x: u64) -> Box<u64> {
    fn call(step: impl FnOnce() -> u64) -> u64 {
        step()
    }
    let pointer: fn() -> u64 = || 1;
    let closure = move || x;
    let erased: &dyn Fn() -> u64 = &closure;
    Box::new(call(pointer) + call(erased))
}

// false: heap = "8"
#[cost(heap = "16")]
pub fn kept_by_a_closure(x: u64) -> Box<u64> {
    let old = Box::new(x);
    let read = move || *old;
    let first = read();
    Box::new(first)
}

// false: heap = "0"
// false: heap = "4*len(xs)"
#[cost(heap = "O(len(xs))")]
pub fn grown_once(xs: &mut Vec<u32>) {
    xs.push(1);
}

// false: heap = "0"
#[cost(heap = "O(n)")]
pub fn converted(xs: Vec<u32>) -> (VecDeque<u32>, Vec<u32>) {
    let count = xs.len();
    (VecDeque::from(xs), vec![0; count])
}
