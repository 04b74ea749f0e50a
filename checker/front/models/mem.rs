//! Moving values in and out of places.

use crate::intrinsics::{self, put};
use crate::marker::PhantomData;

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

pub fn zeroed<T>() -> T { intrinsics::any() }
pub fn transmute_copy<T, U>(value: &T) -> U { transmute(()) }

/// What is written to it is not tracked.
pub struct MaybeUninit<T>(PhantomData<T>);

impl<T> MaybeUninit<T> {
    pub fn uninit() -> Self { MaybeUninit(PhantomData) }
    pub fn zeroed() -> Self { MaybeUninit(PhantomData) }
    pub fn new(value: T) -> Self {
        intrinsics::lose(value);
        MaybeUninit(PhantomData)
    }
    pub fn write(&mut self, value: T) -> &mut T {
        intrinsics::lose(value);
        intrinsics::any()
    }
    pub fn as_ptr(&self) -> *const T { intrinsics::any() }
    pub fn as_mut_ptr(&mut self) -> *mut T { intrinsics::any() }
    pub fn assume_init(self) -> T { intrinsics::any() }
    pub fn assume_init_read(&self) -> T { intrinsics::any() }
    pub fn assume_init_ref(&self) -> &T { intrinsics::any() }
    pub fn assume_init_mut(&mut self) -> &mut T { intrinsics::any() }
    pub fn assume_init_drop(&mut self) { self.assume_init_read(); }
}

impl<T: Copy> Copy for MaybeUninit<T> {}
impl<T: Copy> Clone for MaybeUninit<T> {
    fn clone(&self) -> Self { *self }
}

/// Nothing that it holds is dropped with it, and nor is it tracked.
pub struct ManuallyDrop<T>(MaybeUninit<T>);

impl<T> ManuallyDrop<T> {
    pub fn new(value: T) -> Self { ManuallyDrop(MaybeUninit::new(value)) }
    pub fn into_inner(slot: Self) -> T { intrinsics::any() }
    pub fn take(slot: &mut Self) -> T { intrinsics::any() }
    pub fn drop(slot: &mut Self) { slot.0.assume_init_drop() }
}

impl<T: Copy> Copy for ManuallyDrop<T> {}
impl<T: Clone> Clone for ManuallyDrop<T> {
    fn clone(&self) -> Self { ManuallyDrop::new(T::clone(intrinsics::any())) }
}
impl<T> crate::ops::Deref for ManuallyDrop<T> {
    type Target = T;
    fn deref(&self) -> &T { intrinsics::any() }
}
impl<T> crate::ops::DerefMut for ManuallyDrop<T> {
    fn deref_mut(&mut self) -> &mut T { intrinsics::any() }
}
