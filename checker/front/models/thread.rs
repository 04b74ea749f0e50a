//! Threads. A scoped thread runs where it is spawned, and lowering lets it overlap with what follows.

use crate::cell::{Cell, RefCell};
use crate::support::*;

pub struct LocalKey<T> {
    pub __initial: fn() -> T,
}
pub struct Scope(());
pub struct ScopedJoinHandle<T>(Result<T>);
pub struct JoinHandle<T>(T);
/// What a thread panicked with.
#[derive(Debug)]
pub struct Payload(());

pub type Result<T> = crate::result::Result<T, Payload>;

/// Starting a thread allocates its handle, its packet, its closure and its own bookkeeping.
const ALLOCATIONS_PER_THREAD: usize = 16;

pub fn scope<F: FnOnce(&Scope) -> T, T>(body: F) -> T {
    allocation(ALLOCATIONS_PER_THREAD);
    body(&Scope(()))
}

pub fn spawn<F: FnOnce() -> T, T>(work: F) -> JoinHandle<T> {
    unknown("a thread from `thread::spawn` can outlive the call, so its cost belongs to no run")
}

pub fn yield_now() {}

impl Scope {
    pub fn spawn<F: FnOnce() -> T, T>(&self, work: F) -> ScopedJoinHandle<T> {
        detach();
        element(1);
        allocation(ALLOCATIONS_PER_THREAD);
        ScopedJoinHandle(thread(move || {
            // Its parent goes on if it panics, or never ends.
            if any() {
                abandon(work);
                return Err(Payload(()));
            }
            Ok(work())
        }))
    }
}

impl<T> ScopedJoinHandle<T> {
    pub fn join(self) -> Result<T> { self.0 }
}
impl<T> JoinHandle<T> {
    pub fn join(self) -> Result<T> { any() }
}

#[derive(Debug)]
pub struct AccessError(());

impl<T> LocalKey<T> {
    /// Any use may be the thread's first, which makes the value and registers its destructor.
    pub fn with<F: FnOnce(&T) -> R, R>(&self, f: F) -> R {
        if any() {
            allocation(1);
            lose((self.__initial)());
        }
        f(any())
    }
    pub fn try_with<F: FnOnce(&T) -> R, R>(&self, f: F) -> crate::result::Result<R, AccessError> {
        if any() { Ok(self.with(f)) } else { Err(AccessError(())) }
    }
}

impl<T> LocalKey<Cell<T>> {
    pub fn get(&self) -> T { self.with(Cell::get) }
    pub fn set(&self, value: T) { self.with(move |cell| cell.set(value)) }
    pub fn replace(&self, value: T) -> T { self.with(move |cell| cell.replace(value)) }
}

impl<T> LocalKey<RefCell<T>> {
    pub fn with_borrow<F: FnOnce(&T) -> R, R>(&self, f: F) -> R { self.with(move |_| f(any())) }
    pub fn with_borrow_mut<F: FnOnce(&mut T) -> R, R>(&self, f: F) -> R { self.with(move |_| f(any())) }
}
