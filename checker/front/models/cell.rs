//! Cells. Their contents can change behind a shared reference, so each read is a free choice.

use crate::fmt::{self, Debug, Formatter};
use crate::ops::{Deref, DerefMut};
use crate::support::*;

pub struct Cell<T>(Hidden<T>);
pub struct RefCell<T>(Hidden<T>);

/// Takes a value out of sight.
pub fn hide<T>(value: T) -> Hidden<T> {
    lose(value);
    any()
}

impl<T> Cell<T> {
    pub fn new(value: T) -> Cell<T> { Cell(hide(value)) }
    pub fn get(&self) -> T { any() }
    pub fn get_mut(&mut self) -> &mut T { any() }
    pub fn set(&self, value: T) { self.replace(value); }
    pub fn replace(&self, value: T) -> T {
        lose(value);
        any()
    }
    pub fn take(&self) -> T
    where
        T: Default,
    {
        self.replace(T::default())
    }
    pub fn swap(&self, other: &Cell<T>) {}
    pub fn update<F: FnOnce(T) -> T>(&self, f: F) { self.set(f(self.get())) }
    pub fn into_inner(self) -> T {
        forget(self);
        any()
    }
}

impl<T> RefCell<T> {
    pub fn new(value: T) -> RefCell<T> { RefCell(hide(value)) }
    pub fn borrow(&self) -> Ref<T> { any() }
    pub fn borrow_mut(&self) -> RefMut<T> { any() }
    pub fn get_mut(&mut self) -> &mut T { any() }
    pub fn replace(&self, value: T) -> T {
        lose(value);
        any()
    }
    pub fn take(&self) -> T
    where
        T: Default,
    {
        self.replace(T::default())
    }
    pub fn into_inner(self) -> T {
        forget(self);
        any()
    }
}

impl<T: Copy> Clone for Cell<T> {
    fn clone(&self) -> Cell<T> { any() }
}
impl<T: Clone> Clone for RefCell<T> {
    fn clone(&self) -> RefCell<T> { RefCell::new(T::clone(any())) }
}
impl<T: Default> Default for Cell<T> {
    fn default() -> Cell<T> { Cell::new(T::default()) }
}
impl<T: Default> Default for RefCell<T> {
    fn default() -> RefCell<T> { RefCell::new(T::default()) }
}

pub struct Ref<T>(&T);
pub struct RefMut<T>(&mut T);

impl<T> Deref for Ref<T> {
    type Target = T;
    fn deref(&self) -> &T { self.0 }
}
impl<T> Deref for RefMut<T> {
    type Target = T;
    fn deref(&self) -> &T { &*self.0 }
}
impl<T> DerefMut for RefMut<T> {
    fn deref_mut(&mut self) -> &mut T { &mut *self.0 }
}

pub struct OnceCell<T>(Hidden<T>);

impl<T> OnceCell<T> {
    pub fn new() -> OnceCell<T> { any() }
    pub fn get(&self) -> Option<&T> { any() }
    pub fn set(&self, value: T) -> Result<(), T> {
        if any() {
            return Err(value);
        }
        lose(value);
        Ok(())
    }
    pub fn get_or_init<F: FnOnce() -> T>(&self, f: F) -> &T {
        if any() {
            lose(f());
        }
        any()
    }
}

impl<T> Default for OnceCell<T> {
    fn default() -> OnceCell<T> { any() }
}

#[derive(Debug)]
pub struct BorrowError(());
#[derive(Debug)]
pub struct BorrowMutError(());

impl<T> RefCell<T> {
    pub fn try_borrow(&self) -> Result<Ref<T>, BorrowError> { any() }
    pub fn try_borrow_mut(&self) -> Result<RefMut<T>, BorrowMutError> { any() }
    pub fn swap(&self, other: &RefCell<T>) {}
    pub fn replace_with<F: FnOnce(&mut T) -> T>(&self, f: F) -> T { self.replace(f(any())) }
}

macro_rules! by_contents {
    ($($Cell:ident)*) => {$(
        impl<T> From<T> for $Cell<T> { fn from(value: T) -> Self { $Cell::new(value) } }
        impl<T: PartialEq> PartialEq for $Cell<T> { fn eq(&self, other: &Self) -> bool { T::eq(any(), any()) } }
        impl<T: Eq> Eq for $Cell<T> {}
        impl<T: Debug> Debug for $Cell<T> {
            fn fmt(&self, f: &mut Formatter) -> fmt::Result {
                f.write_str("<borrowed>");
                f.debug_struct("RefCell").field("value", any::<&T>()).finish()
            }
        }
    )*};
}

by_contents!(Cell RefCell);

/// Only one with a `fn` pointer can be made, as a closure could own or borrow anything.
pub struct LazyCell<T>(Hidden<T>, fn() -> T);

impl<T> LazyCell<T> {
    pub fn new(make: fn() -> T) -> Self { LazyCell(any(), make) }

    /// Any use may be the first.
    pub fn force(this: &Self) -> &T {
        if any() {
            lose((this.1)());
        }
        any()
    }
}

impl<T> Deref for LazyCell<T> {
    type Target = T;
    fn deref(&self) -> &T { LazyCell::force(self) }
}
