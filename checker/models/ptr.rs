//! Raw pointers. Nothing is known of what one points to.

use crate::intrinsics::{any, clobber, lose};

pub fn null<T>() -> *const T { any() }
pub fn null_mut<T>() -> *mut T { any() }
pub fn eq<T>(a: *const T, b: *const T) -> bool { any() }

impl<T> *const T {
    pub fn is_null(self) -> bool { any() }
    pub fn cast<U>(self) -> *const U { any() }
    pub fn add(self, count: usize) -> *const T { any() }
    pub fn sub(self, count: usize) -> *const T { any() }
    pub fn offset(self, count: isize) -> *const T { any() }
    pub fn read(self) -> T { any() }
    pub fn read_unaligned(self) -> T { any() }
}

impl<T> *mut T {
    pub fn is_null(self) -> bool { any() }
    pub fn cast<U>(self) -> *mut U { any() }
    pub fn add(self, count: usize) -> *mut T { any() }
    pub fn sub(self, count: usize) -> *mut T { any() }
    pub fn offset(self, count: isize) -> *mut T { any() }
    pub fn read(self) -> T { any() }
    pub fn write(self, value: T) {
        lose(value);
        clobber()
    }
}
