//! Hashing. The standard hasher takes constant time for a scalar, and one step for each byte of a string.

use crate::num::Discrete;
use crate::support::*;

pub trait Hash {
    fn hash<H: Hasher>(&self, state: &mut H);
}

pub trait Hasher {
    fn finish(&self) -> u64;
    fn write(&mut self, bytes: &[u8]);
    fn write_u8(&mut self, value: u8) { Self::write(self, share(any_bytes(1))) }
    fn write_u16(&mut self, value: u16) { Self::write(self, share(any_bytes(2))) }
    fn write_u32(&mut self, value: u32) { Self::write(self, share(any_bytes(4))) }
    fn write_u64(&mut self, value: u64) { Self::write(self, share(any_bytes(8))) }
    fn write_usize(&mut self, value: usize) { Self::write(self, share(any_bytes(size_of::<usize>()))) }
    fn write_u128(&mut self, value: u128) { Self::write(self, share(any_bytes(16))) }
    fn write_i8(&mut self, value: i8) { Self::write_u8(self, value as u8) }
    fn write_i16(&mut self, value: i16) { Self::write_u16(self, value as u16) }
    fn write_i32(&mut self, value: i32) { Self::write_u32(self, value as u32) }
    fn write_i64(&mut self, value: i64) { Self::write_u64(self, value as u64) }
    fn write_i128(&mut self, value: i128) { Self::write_u128(self, value as u128) }
    fn write_isize(&mut self, value: isize) { Self::write_usize(self, value as usize) }
    fn __scalar(&mut self) {
        unknown("the calls that the standard library makes to a hand-written `Hasher` have no model")
    }
}

pub trait BuildHasher {
    type Hasher: Hasher;
    fn build_hasher(&self) -> Self::Hasher;

    fn hash_one<T: Hash>(&self, value: T) -> u64 {
        let mut state = Self::build_hasher(self);
        T::hash(&value, &mut state);
        state.finish()
    }
}

#[derive(Clone, Default)]
pub struct DefaultHasher(());
#[derive(Clone, Default)]
pub struct RandomState(());

impl DefaultHasher {
    pub fn new() -> DefaultHasher { DefaultHasher(()) }
}
impl RandomState {
    pub fn new() -> RandomState { RandomState(()) }
}

impl Hasher for DefaultHasher {
    fn finish(&self) -> u64 { any() }
    fn write(&mut self, bytes: &[u8]) { element(len(bytes)) }
    fn __scalar(&mut self) {}
}

impl BuildHasher for RandomState {
    type Hasher = DefaultHasher;
    fn build_hasher(&self) -> DefaultHasher { DefaultHasher(()) }
}

impl<T: Discrete> Hash for T {
    fn hash<H: Hasher>(&self, state: &mut H) { state.__scalar() }
}
impl Hash for str {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.as_bytes());
        state.__scalar()
    }
}
impl Hash for String {
    fn hash<H: Hasher>(&self, state: &mut H) { <str as Hash>::hash(self.as_str(), state) }
}
impl<T: Hash> Hash for &T {
    fn hash<H: Hasher>(&self, state: &mut H) { T::hash(*self, state) }
}
impl<T: Hash> Hash for &mut T {
    fn hash<H: Hasher>(&self, state: &mut H) { T::hash(&**self, state) }
}
impl<T: Hash> Hash for Box<T> {
    fn hash<H: Hasher>(&self, state: &mut H) { T::hash(&**self, state) }
}
impl<T: Hash> Hash for crate::rc::Rc<T> {
    fn hash<H: Hasher>(&self, state: &mut H) { T::hash(&**self, state) }
}
impl<T: Hash> Hash for Vec<T> {
    fn hash<H: Hasher>(&self, state: &mut H) { <[T] as Hash>::hash(self.as_slice(), state) }
}
impl<T: Hash, const N: usize> Hash for [T; N] {
    fn hash<H: Hasher>(&self, state: &mut H) { <[T] as Hash>::hash(self.as_slice(), state) }
}

impl<T: Hash> Hash for [T] {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.__scalar();
        for item in self {
            element(1);
            T::hash(item, state);
        }
    }
}
