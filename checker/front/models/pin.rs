//! `Pin`. To a cost, it is only its pointer.

use crate::ops::{Deref, DerefMut};

pub struct Pin<P> {
    pub __pointer: P,
}

impl<P> Pin<P> {
    pub fn new(pointer: P) -> Pin<P> { Pin { __pointer: pointer } }
    pub fn new_unchecked(pointer: P) -> Pin<P> { Pin::new(pointer) }
    pub fn into_inner(pin: Pin<P>) -> P { pin.__pointer }
    pub fn into_inner_unchecked(pin: Pin<P>) -> P { pin.__pointer }
}

impl<P: Deref> Pin<P> {
    pub fn as_ref(&self) -> Pin<&P::Target> { Pin::new(P::deref(&self.__pointer)) }
}

impl<P: DerefMut> Pin<P> {
    pub fn as_mut(&mut self) -> Pin<&mut P::Target> { Pin::new(P::deref_mut(&mut self.__pointer)) }
    pub fn set(&mut self, value: P::Target) { *P::deref_mut(&mut self.__pointer) = value }
}

impl<T> Pin<&T> {
    pub fn get_ref(self) -> &T { self.__pointer }
}

impl<T> Pin<&mut T> {
    pub fn get_mut(self) -> &mut T { self.__pointer }
    pub fn get_unchecked_mut(self) -> &mut T { self.__pointer }
}

impl<T> Box<T> {
    pub fn pin(value: T) -> Pin<Box<T>> { Pin::new(Box::new(value)) }
    pub fn into_pin(boxed: Box<T>) -> Pin<Box<T>> { Pin::new(boxed) }
}

impl<T> From<Box<T>> for Pin<Box<T>> {
    fn from(boxed: Box<T>) -> Pin<Box<T>> { Pin::new(boxed) }
}

impl<P: Deref> Deref for Pin<P> {
    type Target = P::Target;
    fn deref(&self) -> &P::Target { P::deref(&self.__pointer) }
}
impl<P: DerefMut> DerefMut for Pin<P> {
    fn deref_mut(&mut self) -> &mut P::Target { P::deref_mut(&mut self.__pointer) }
}

impl<P: Copy> Copy for Pin<P> {}
impl<P: Clone> Clone for Pin<P> {
    fn clone(&self) -> Pin<P> { Pin::new(P::clone(&self.__pointer)) }
}

/// A struct's literal, so that a `let` keeps the value alive.
macro_rules! pin { ($value:expr $(,)?) => { $crate::pin::Pin { __pointer: &mut { $value } } }; }

pub use pin;
