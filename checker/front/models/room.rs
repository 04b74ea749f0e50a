//! The buffer of a growing collection, and how the real library sizes it.

use crate::adapters::{Cloned, Copied, Enumerate, Map, Rev, Take};
use crate::joined::{Chain, Zip};
use crate::marker::PhantomData;
use crate::support::*;

/// A block of `slots` values on the heap, which is freed when this is dropped.
///
/// The other two numbers belong to no real value. They turn the growth of a buffer, which comes in
/// jumps, into sums that the engines can follow through any loop or recursion.
pub struct Room<T> {
    pub(crate) slots: usize,
    /// Each element that is added pays for two slots, and these are not yet taken. So a buffer
    /// never grows by more than its elements have paid.
    prepaid: Tally,
    /// How often it has doubled, which the engines know to be at most the bits of `slots`.
    doublings: Tally,
    of: PhantomData<T>,
}

/// The fewest slots that a buffer grows to.
pub fn fewest_slots<T>() -> usize { if least_capacity::<T>() == 0 { between(1, 8) } else { least_capacity::<T>() } }

/// By how much the first growth can be above two slots for each element.
fn head_start<T>() -> usize {
    if least_capacity::<T>() == 0 { 6 } else if least_capacity::<T>() == 1 { 0 } else { least_capacity::<T>() - 2 }
}

impl<T> Room<T> {
    /// A block that is already paid for, of which `used` slots are or will be filled at once.
    pub fn adopt(slots: usize, used: usize) -> Room<T> {
        let prepaid: usize = if tracks_memory::<T>() { used + head_start::<T>() } else { 0 };
        Room { slots, prepaid: same(prepaid), doublings: same(0usize), of: PhantomData }
    }

    pub fn new(slots: usize, used: usize) -> Room<T> {
        allocator_calls(1);
        allocate::<T>(slots);
        Room::adopt(slots, used)
    }

    /// Makes room for `more` elements beside those `held`, by at least doubling.
    pub fn reserve(&mut self, held: usize, more: usize) {
        let (needed, old) = (held + more, self.slots);
        if tracks_memory::<T>() {
            assume(held <= old);
            self.prepay(2 * more);
            if needed > old {
                self.grow(larger(larger(2 * old, needed), fewest_slots::<T>()));
            }
        
        } else if needed > old {
            allocator_calls(1);
            let grown = at_least(needed);
            assume(grown >= 2 * old);
            self.slots = grown;
        }
    }

    /// Changes to exactly this many slots.
    pub fn resize(&mut self, slots: usize, held: usize) {
        deallocate::<T>(self.slots);
        put(self, Room::new(slots, held));
    }

    pub fn paid(&self) -> usize { self.slots + same::<Tally, usize>(copy(&self.prepaid)) }

    /// States that this many slots are paid for in all.
    pub fn settle(&mut self, paid: usize) {
        assume(self.slots <= paid);
        self.prepaid = same(paid - self.slots);
    }

    /// Grows to this many slots, which are at least twice as many. The caller settles for them.
    pub fn leap(&mut self, slots: usize) {
        let old = crate::mem::replace(&mut self.slots, slots);
        assume(slots >= 2 * old);
        self.doublings = same(same::<Tally, usize>(copy(&self.doublings)) + 1);
        allocator_calls(1);
        allocate::<T>(slots - old);
    }

    /// The same, for slots that are paid for.
    pub fn grow(&mut self, slots: usize) {
        let paid = self.paid();
        assume(slots <= paid);
        self.leap(slots);
        self.prepaid = same(paid - slots);
    }

    /// Pays for slots in advance. An element that comes in by another way than `reserve` pays for two.
    pub fn prepay(&mut self, slots: usize) {
        if tracks_memory::<T>() {
            self.prepaid = same(same::<Tally, usize>(copy(&self.prepaid)) + slots);
        }
    }
}

/// The iterators whose length `collect` and `extend` take on trust, and reserve exactly.
pub trait CountedExactly {}

macro_rules! counted_exactly { ($([$($generics:tt)*] $T:ty;)*) => { $(impl<$($generics)*> CountedExactly for $T {})* }; }

counted_exactly! {
    [T] crate::slice::Iter<T>;
    [T] crate::slice::IterMut<T>;
    [T] crate::slice::Windows<T>;
    [T] crate::vec::IntoIter<T>;
    [T] crate::vec::Drain<T>;
    [T] crate::ops::Range<T>;
    [T] crate::ops::RangeInclusive<T>;
    [T] crate::iter::Repeat<T>;
    [I: CountedExactly, F] Map<I, F>;
    [I: CountedExactly] Cloned<I>;
    [I: CountedExactly] Copied<I>;
    [I: CountedExactly] Enumerate<I>;
    [I: CountedExactly] Rev<I>;
    [I: CountedExactly] Take<I>;
    [A: CountedExactly, B: CountedExactly] Chain<A, B>;
    [A: CountedExactly, B: CountedExactly] Zip<A, B>;
}

/// The types whose `to_string` copies their bytes into a buffer of just that size.
pub trait Text {}

impl Text for str {}
impl Text for &str {}
impl Text for String {}
impl Text for &String {}
impl Text for char {}
