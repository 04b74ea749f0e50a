//! Locks and atomics. As with cells, each read is a free choice. Waiting is not work.

pub use crate::cell::{OnceCell as OnceLock, Ref as RwLockReadGuard, RefMut as MutexGuard, RefMut as RwLockWriteGuard};
pub use crate::cell::LazyCell as LazyLock;
pub use crate::rc::{Rc as Arc, Weak};

use crate::cell::hide;
use crate::support::*;

pub struct Mutex<T>(Hidden<T>);
pub struct RwLock<T>(Hidden<T>);
pub struct PoisonError<T>(T);

pub type LockResult<T> = Result<T, PoisonError<T>>;

impl<T> PoisonError<T> {
    pub fn into_inner(self) -> T { self.0 }
}

impl<T> Mutex<T> {
    pub fn new(value: T) -> Mutex<T> { Mutex(hide(value)) }
    /// Some targets allocate the lock when it is first taken.
    pub fn lock(&self) -> LockResult<MutexGuard<T>> {
        allocation(1);
        any()
    }
    pub fn into_inner(self) -> LockResult<T> {
        forget(self);
        any()
    }
}

impl<T> RwLock<T> {
    pub fn new(value: T) -> RwLock<T> { RwLock(hide(value)) }
    pub fn read(&self) -> LockResult<RwLockReadGuard<T>> {
        allocation(1);
        any()
    }
    pub fn write(&self) -> LockResult<RwLockWriteGuard<T>> {
        allocation(1);
        any()
    }
}

impl<T: Default> Default for Mutex<T> {
    fn default() -> Mutex<T> { Mutex::new(T::default()) }
}
impl<T: Default> Default for RwLock<T> {
    fn default() -> RwLock<T> { RwLock::new(T::default()) }
}

pub mod atomic {
    use crate::intrinsics::{Hidden, any};

    #[derive(Clone, Copy)]
    pub enum Ordering {
        Relaxed,
        Release,
        Acquire,
        AcqRel,
        SeqCst,
    }

    pub fn fence(order: Ordering) {}

    pub struct Atomic<T>(Hidden<T>);

    pub type AtomicBool = Atomic<bool>;
    pub type AtomicU8 = Atomic<u8>;
    pub type AtomicU16 = Atomic<u16>;
    pub type AtomicU32 = Atomic<u32>;
    pub type AtomicU64 = Atomic<u64>;
    pub type AtomicUsize = Atomic<usize>;
    pub type AtomicI32 = Atomic<i32>;
    pub type AtomicI64 = Atomic<i64>;
    pub type AtomicIsize = Atomic<isize>;

    impl<T> Atomic<T> {
        pub fn new(value: T) -> Self { any() }
        pub fn into_inner(self) -> T { any() }
        pub fn load(&self, order: Ordering) -> T { any() }
        pub fn store(&self, value: T, order: Ordering) {}
        pub fn swap(&self, value: T, order: Ordering) -> T { any() }
        pub fn fetch_add(&self, value: T, order: Ordering) -> T { any() }
        pub fn fetch_sub(&self, value: T, order: Ordering) -> T { any() }
        pub fn fetch_and(&self, value: T, order: Ordering) -> T { any() }
        pub fn fetch_or(&self, value: T, order: Ordering) -> T { any() }
        pub fn fetch_xor(&self, value: T, order: Ordering) -> T { any() }
        pub fn fetch_max(&self, value: T, order: Ordering) -> T { any() }
        pub fn fetch_min(&self, value: T, order: Ordering) -> T { any() }
        pub fn compare_exchange(&self, current: T, new: T, success: Ordering, failure: Ordering) -> Result<T, T> {
            any()
        }
        pub fn compare_exchange_weak(&self, current: T, new: T, success: Ordering, failure: Ordering) -> Result<T, T> {
            any()
        }
    }

    impl<T> Default for Atomic<T> {
        fn default() -> Self { any() }
    }
}
