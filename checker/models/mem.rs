//! Moving values in and out of places.

use crate::intrinsics::{self, put};

pub fn drop<T>(value: T) {}
pub fn forget<T>(value: T) { intrinsics::forget(value) }
pub fn size_of<T>() -> usize { intrinsics::size_of::<T>() }
pub fn align_of<T>() -> usize { intrinsics::any() }
pub fn take<T: Default>(place: &mut T) -> T { replace(place, T::default()) }

pub fn replace<T>(place: &mut T, value: T) -> T {
    let old = intrinsics::take(place);
    put(place, value);
    old
}

pub fn swap<T>(a: &mut T, b: &mut T) {
    let first = intrinsics::take(a);
    put(a, intrinsics::take(b));
    put(b, first);
}

pub fn size_of_val<T>(value: &T) -> usize { intrinsics::any() }
pub fn needs_drop<T>() -> bool { intrinsics::any() }

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(isize);

pub type Discriminant<T> = Tag;

pub fn discriminant<T>(value: &T) -> Discriminant<T> { Tag(intrinsics::variant_index(value)) }

/// Nothing is known of the result, which may be a borrow of whatever a raw pointer could reach.
pub fn transmute<T, U>(value: T) -> U {
    intrinsics::lose(value);
    intrinsics::clobber();
    intrinsics::any()
}
