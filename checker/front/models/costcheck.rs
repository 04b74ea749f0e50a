//! The crate `costcheck`.

use crate::support::{Guard,  element, empty, fork, insert, len, split_first};

/// The type of a name that `resources!` declares.
pub struct Resource(());

pub struct Held(Guard);

pub fn __held(guard: Guard) -> Held { Held(guard) }

macro_rules! tick {
    () => {
        $crate::intrinsics::tick(1i32)
    };
    ($amount:expr $(,)?) => {
        $crate::intrinsics::tick($amount)
    };
}

macro_rules! spend {
    ($resource:path, $amount:expr $(,)?) => {
        $crate::intrinsics::spend($resource, $amount)
    };
}

macro_rules! hold {
    ($resource:path, $amount:expr $(,)?) => {
        $crate::costcheck::__held($crate::intrinsics::hold($resource, $amount))
    };
}

macro_rules! trusted_iterations {
    ($count:expr $(,)?) => {
        $crate::intrinsics::trusted_iterations($count)
    };
}

pub use {hold, spend, tick, trusted_iterations};

pub mod network {
    pub enum Refused<T> {
        Full(T),
        OutOfRange(T),
    }
}

pub fn join<F: FnOnce() -> A, G: FnOnce() -> B, A, B>(left: F, right: G) -> (A, B) {
    crate::intrinsics::assumption("what a thread pool itself allocates and does is not counted");
    fork(left, right)
}

pub fn par_map<T, U, F: Fn(&T) -> U>(items: &[T], f: F) -> Vec<U> {
    crate::intrinsics::assumption("what a thread pool itself allocates and does is not counted");
    Vec::__in(crate::room::Room::new(len(items), len(items)), map_at_once(items, &f))
}

/// One fork for each element, so that the depth is that of the dearest.
fn map_at_once<T, U, F: Fn(&T) -> U>(items: &[T], f: &F) -> [U] {
    if len(items) == 0 {
        return empty();
    }
    let (item, rest) = split_first(items);
    let (first, mut others) = fork(
        move || {
            element(1);
            f(item)
        },
        move || map_at_once(rest, f),
    );
    insert(&mut others, 0, first);
    others
}
