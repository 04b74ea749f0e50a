//! `Rc`, which also stands for `Arc`. The count is not tracked, so any drop may be the last, and none
//! is known to free the block.

use crate::cmp::Ordering;
use crate::ops::Deref;
use crate::support::*;

pub struct Rc<T> {
    value: &T,
}

/// The block that an `Rc` points to.
pub struct Counted<T>(T);

/// Charges for a block with this many elements, which is rounded up to whole words.
fn block_of<T>(count: usize) {
    allocator_calls(1);
    allocate::<Counted<[T; 0]>>(1);
    allocate::<T>(count);
    allocate::<u8>(7);
}

impl<T> Rc<T> {
    pub fn new(value: T) -> Rc<T> {
        allocator_calls(1);
        allocate::<Counted<T>>(1);
        Rc { value: share(value) }
    }
    pub fn ptr_eq(a: &Rc<T>, b: &Rc<T>) -> bool { any() }
    pub fn strong_count(this: &Rc<T>) -> usize { at_least(1) }

    pub fn try_unwrap(this: Rc<T>) -> Result<T, Rc<T>> {
        if any() {
            return Err(this);
        }
        let value = copy(this.value);
        forget(this);
        Ok(value)
    }

    pub fn unwrap_or_clone(this: Rc<T>) -> T
    where
        T: Clone,
    {
        Rc::try_unwrap(this).unwrap_or_else(|shared: Rc<T>| T::clone(&*shared))
    }
    pub fn into_inner(this: Rc<T>) -> Option<T> { Rc::try_unwrap(this).ok() }

    /// What is written through the result is not followed, so the value can be anything afterwards.
    pub fn get_mut(this: &mut Rc<T>) -> Option<&mut T> {
        this.value = any();
        any()
    }

    pub fn make_mut(this: &mut Rc<T>) -> &mut T
    where
        T: Clone,
    {
        allocator_calls(1);
        allocate::<Counted<T>>(1);
        *this = Rc { value: share(T::clone(this.value)) };
        this.value = any();
        any()
    }
}

impl<T> Drop for Rc<T> {
    fn drop(&mut self) {
        if needs_drop::<T>() {
            if any() {
                drop(copy(self.value))
            }
        }
    }
}

impl<T> Clone for Rc<T> {
    fn clone(&self) -> Rc<T> { Rc { value: self.value } }
}
impl<T> Deref for Rc<T> {
    type Target = T;
    fn deref(&self) -> &T { self.value }
}
impl<T> AsRef<T> for Rc<T> {
    fn as_ref(&self) -> &T { self.value }
}
impl<T> crate::borrow::Borrow<T> for Rc<T> {
    fn borrow(&self) -> &T { self.value }
}
impl<T: Default> Default for Rc<T> {
    fn default() -> Rc<T> {
        allocator_calls(1);
        allocate::<Counted<T>>(1);
        Rc { value: share(T::default()) }
    }
}
impl<T> From<T> for Rc<T> {
    fn from(value: T) -> Rc<T> { Rc::new(value) }
}
impl<T> From<Vec<T>> for Rc<[T]> {
    fn from(items: Vec<T>) -> Rc<[T]> {
        element(items.len());
        block_of::<T>(items.len());
        Rc { value: share(items.__into_items()) }
    }
}
impl From<&str> for Rc<str> {
    fn from(text: &str) -> Rc<str> {
        element(text.len());
        block_of::<u8>(text.len());
        Rc { value: share(copy(text)) }
    }
}
impl From<String> for Rc<str> {
    fn from(text: String) -> Rc<str> { <Rc<str> as From<&str>>::from(text.as_str()) }
}

/// Two pointers to one value may be found equal without a look at it.
impl<T: PartialEq> PartialEq for Rc<T> {
    fn eq(&self, other: &Rc<T>) -> bool { *self.value == *other.value || any::<bool>() }
}
impl<T: Eq> Eq for Rc<T> {}
impl<T: PartialOrd> PartialOrd for Rc<T> {
    fn partial_cmp(&self, other: &Rc<T>) -> Option<Ordering> { T::partial_cmp(self.value, other.value) }
}
impl<T: Ord> Ord for Rc<T> {
    fn cmp(&self, other: &Rc<T>) -> Ordering { <T as Ord>::cmp(self.value, other.value) }
}

impl<T: Clone> From<&[T]> for Rc<[T]> {
    fn from(items: &[T]) -> Rc<[T]> {
        block_of::<T>(len(items));
        Rc { value: share(clone_all(items)) }
    }
}
impl<T, const N: usize> From<[T; N]> for Rc<[T]> {
    fn from(items: [T; N]) -> Rc<[T]> {
        element(N);
        block_of::<T>(N);
        Rc { value: share(same(items)) }
    }
}
impl<T> FromIterator<T> for Rc<[T]> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Rc<[T]> {
        <Rc<[T]> as From<Vec<T>>>::from(<Vec<T> as FromIterator<T>>::from_iter(items))
    }
}

/// Nothing is known of what it points to.
pub struct Weak<T>(crate::marker::PhantomData<T>);

impl<T> Rc<T> {
    pub fn downgrade(this: &Rc<T>) -> Weak<T> { any() }
    pub fn weak_count(this: &Rc<T>) -> usize { any() }
    pub fn as_ptr(this: &Rc<T>) -> *const T { any() }
}

impl<T> Weak<T> {
    pub fn new() -> Weak<T> { any() }
    pub fn upgrade(&self) -> Option<Rc<T>> { any() }
    pub fn strong_count(&self) -> usize { any() }
    pub fn ptr_eq(&self, other: &Weak<T>) -> bool { any() }
}

impl<T> Clone for Weak<T> {
    fn clone(&self) -> Weak<T> { any() }
}
impl<T> Default for Weak<T> {
    fn default() -> Weak<T> { any() }
}
impl<T> crate::fmt::Debug for Weak<T> {
    fn fmt(&self, f: &mut crate::fmt::Formatter) -> crate::fmt::Result { f.write_str("(Weak)") }
}
