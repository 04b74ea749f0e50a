//! `Clone`, and its impls for what is copied.

use crate::num::Scalar;
use crate::support::refuse_user_clone_from;

pub trait Clone {
    fn clone(&self) -> Self;
    fn clone_from(&mut self, source: &Self) {
        refuse_user_clone_from::<Self>();
        *self = Self::clone(source)
    }
}

impl<T: Scalar> Clone for T {
    fn clone(&self) -> T { *self }
}
impl<T> Clone for &T {
    fn clone(&self) -> Self { *self }
}
impl<T> Clone for *const T {
    fn clone(&self) -> Self { *self }
}
impl<T> Clone for *mut T {
    fn clone(&self) -> Self { *self }
}

impl<T: Scalar> Copy for T {}
impl<T> Copy for &T {}
impl<T> Copy for *const T {}
impl<T> Copy for *mut T {}
