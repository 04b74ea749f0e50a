//! Raw pointers. Nothing is known of what one points to.

use crate::intrinsics::{any, clobber, element, lose};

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

pub fn read<T>(source: *const T) -> T { any() }
pub fn read_unaligned<T>(source: *const T) -> T { any() }
pub fn write<T>(target: *mut T, value: T) { target.write(value) }
pub fn copy<T>(source: *const T, target: *mut T, count: usize) { target.write_bytes(0, count) }
pub fn copy_nonoverlapping<T>(source: *const T, target: *mut T, count: usize) { copy(source, target, count) }
pub fn write_bytes<T>(target: *mut T, byte: u8, count: usize) { target.write_bytes(byte, count) }

macro_rules! arithmetic {
    ($($Pointer:ty),*) => {$(
        impl<T> $Pointer {
            pub fn wrapping_add(self, count: usize) -> $Pointer { any() }
            pub fn wrapping_sub(self, count: usize) -> $Pointer { any() }
            pub fn offset_from(self, origin: *const T) -> isize { any() }
            pub fn addr(self) -> usize { any() }
            pub fn byte_add(self, count: usize) -> $Pointer { any() }
            pub fn byte_sub(self, count: usize) -> $Pointer { any() }
            pub fn is_aligned(self) -> bool { any() }
            pub fn read_volatile(self) -> T { any() }
        }
        impl<T> PartialEq for $Pointer { fn eq(&self, other: &Self) -> bool { any() } }
        impl<T> Eq for $Pointer {}
        impl<T> PartialOrd for $Pointer { fn partial_cmp(&self, other: &Self) -> Option<crate::cmp::Ordering> { Some(any()) } }
    )*};
}

arithmetic!(*const T, *mut T);

impl<T> *mut T {
    pub fn write_bytes(self, byte: u8, count: usize) {
        element(count);
        clobber()
    }
}

pub struct NonNull<T>(*mut T);

impl<T> NonNull<T> {
    pub fn new(pointer: *mut T) -> Option<NonNull<T>> { if any() { Some(NonNull(pointer)) } else { None } }
    pub fn new_unchecked(pointer: *mut T) -> NonNull<T> { NonNull(pointer) }
    pub fn dangling() -> NonNull<T> { any() }
    pub fn as_ptr(self) -> *mut T { self.0 }
    pub fn cast<U>(self) -> NonNull<U> { any() }
    pub fn add(self, count: usize) -> NonNull<T> { any() }
    pub fn read(self) -> T { any() }
    pub fn read_volatile(self) -> T { any() }
    pub fn write(self, value: T) { self.0.write(value) }
    pub fn write_volatile(self, value: T) { self.0.write(value) }
}

impl<T> Copy for NonNull<T> {}
impl<T> Clone for NonNull<T> {
    fn clone(&self) -> Self { *self }
}
impl<T> PartialEq for NonNull<T> {
    fn eq(&self, other: &Self) -> bool { any() }
}
impl<T> Eq for NonNull<T> {}

pub fn from_ref<T>(value: &T) -> *const T { value }
pub fn from_mut<T>(value: &mut T) -> *mut T { value }
pub fn addr_eq<T, U>(a: *const T, b: *const U) -> bool { any() }
pub fn read_volatile<T>(source: *const T) -> T { any() }
pub fn write_volatile<T>(target: *mut T, value: T) { target.write(value) }
pub fn write_unaligned<T>(target: *mut T, value: T) { target.write(value) }
pub fn slice_from_raw_parts<T>(start: *const T, count: usize) -> *const [T] { any() }
pub fn slice_from_raw_parts_mut<T>(start: *mut T, count: usize) -> *mut [T] { any() }
pub fn swap<T>(a: *mut T, b: *mut T) { clobber() }
pub fn swap_nonoverlapping<T>(a: *mut T, b: *mut T, count: usize) { a.write_bytes(0, 2 * count) }
pub fn replace<T>(target: *mut T, value: T) -> T {
    target.write(value);
    any()
}
pub fn drop_in_place<T>(target: *mut T) {
    target.read();
    clobber()
}

impl<T> *const T {
    pub fn cast_mut(self) -> *mut T { any() }
}
impl<T> *mut T {
    pub fn cast_const(self) -> *const T { any() }
    pub fn write_unaligned(self, value: T) { self.write(value) }
    pub fn write_volatile(self, value: T) { self.write(value) }
    pub fn read_unaligned(self) -> T { any() }
}

macro_rules! addr_of { ($place:expr) => { &raw const $place }; }
macro_rules! addr_of_mut { ($place:expr) => { &raw mut $place }; }

pub use {addr_of, addr_of_mut};
