//! The intrinsics, and the small idioms that the models build from them.

pub use crate::intrinsics::*;

/// Discards the free choices for which the condition fails.
pub fn assume(condition: bool) {
    if !condition {
        panic()
    }
}

pub fn at_most(limit: usize) -> usize {
    let chosen: usize = any();
    assume(chosen <= limit);
    chosen
}

pub fn at_least(limit: usize) -> usize {
    let chosen: usize = any();
    assume(chosen >= limit);
    chosen
}

pub fn between(low: usize, high: usize) -> usize {
    let chosen = at_most(high);
    assume(chosen >= low);
    chosen
}

pub fn below(limit: usize) -> usize {
    let chosen: usize = any();
    assume(chosen < limit);
    chosen
}

pub fn smaller(a: usize, b: usize) -> usize { if a < b { a } else { b } }

pub fn larger(a: usize, b: usize) -> usize { if a < b { b } else { a } }

pub fn any_element<T>(items: &[T]) -> &T { get(items, any()) }

/// A cut defines the length, which the engines follow more readily than an assumed equation.
pub fn any_items<T>(count: usize) -> [T] {
    let (items, others) = split_owned(any::<[T]>(), count);
    forget(others);
    items
}

pub fn any_bytes(count: usize) -> [u8] { any_items(count) }

pub fn append<T>(items: &mut [T], more: [T]) {
    let joined = concat(take(items), more);
    put(items, joined);
}

/// Removes the elements from `index` on.
pub fn cut_off<T>(items: &mut [T], index: usize) -> [T] {
    let (front, back) = split_owned(take(items), index);
    put(items, front);
    back
}

/// The clones of the elements, with no allocation of its own.
pub fn clone_all<T: Clone>(items: &[T]) -> [T] {
    if is_plain::<T>() {
        element(len(items));
        copy(items)
    } else {
        let mut clones: [T] = empty();
        let mut rest = items;
        while len(rest) > 0 {
            let (first, others) = split_first(rest);
            rest = others;
            element(1);
            let end = len(&clones);
            insert(&mut clones, end, T::clone(first));
        }
        clones
    }
}

/// Takes `per_level` steps for each time that `count` can be halved before it reaches zero.
pub fn descend<F: FnMut()>(count: usize, per_level: usize, mut step: F) {
    let mut width = count;
    while width > 0 {
        let mut left = per_level;
        while left > 0 {
            element(1);
            step();
            left -= 1;
        }
        width /= 2;
    }
}

/// For models that call `clone` where the real code may pass `clone_from` on to what a value holds.
pub fn refuse_user_clone_from<T>() {
    if has_user_clone_from::<T>() {
        unknown::<()>("this may reach a `clone_from` of yours by a way that has no model")
    }
}
