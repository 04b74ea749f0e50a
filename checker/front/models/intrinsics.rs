//! What lowering provides. No body here is ever read.

use crate::costcheck::Resource;
use crate::marker::PhantomData;

/// An integer of type `T` that cannot overflow. For any other `T`, it is `T` itself.
pub struct Wide<T>(PhantomData<T>);

/// A `T` of which nothing is tracked. Dropping it drops a free choice of `T`.
pub struct Hidden<T>(PhantomData<T>);

/// A `usize` where memory is followed, and otherwise not tracked. `same` converts.
pub struct Tally(());

/// An amount of a reusable resource. Dropping it gives the amount back.
pub struct Guard(());

pub fn len<T>(items: &[T]) -> usize { loop {} }
/// How many of the bytes start a character. Every walk over one text meets as many.
pub fn char_count(bytes: &[u8]) -> usize { loop {} }
pub fn get<T>(items: &[T], index: usize) -> &T { loop {} }
pub fn get_mut<T>(items: &mut [T], index: usize) -> &mut T { loop {} }
pub fn split<T>(items: &[T], index: usize) -> (&[T], &[T]) { loop {} }
pub fn split_mut<T>(items: &mut [T], index: usize) -> (&mut [T], &mut [T]) { loop {} }
pub fn split_owned<T>(items: [T], index: usize) -> ([T], [T]) { loop {} }
pub fn split_first<T>(items: &[T]) -> (&T, &[T]) { loop {} }
pub fn split_first_mut<T>(items: &mut [T]) -> (&mut T, &mut [T]) { loop {} }
pub fn split_first_owned<T>(items: [T]) -> (T, [T]) { loop {} }
pub fn split_last<T>(items: &[T]) -> (&T, &[T]) { loop {} }
pub fn split_last_mut<T>(items: &mut [T]) -> (&mut T, &mut [T]) { loop {} }
pub fn split_last_owned<T>(items: [T]) -> (T, [T]) { loop {} }
pub fn empty<T>() -> [T] { loop {} }
pub fn concat<T>(front: [T], back: [T]) -> [T] { loop {} }
pub fn repeat<T>(item: T, count: usize) -> [T] { loop {} }
pub fn insert<T>(items: &mut [T], index: usize, item: T) { loop {} }
pub fn remove<T>(items: &mut [T], index: usize) -> T { loop {} }
pub fn swap<T>(items: &mut [T], first: usize, second: usize) { loop {} }

pub fn element(count: usize) { loop {} }
/// Calls of the allocator for blocks of unknown size, after which the heap has no bound.
pub fn allocation(count: usize) { loop {} }
/// Calls of the allocator whose bytes `allocate` charges.
pub fn allocator_calls(count: usize) { loop {} }
pub fn allocate<T>(count: usize) { loop {} }
/// Dropping a `Box` or a `Room` does this by itself.
pub fn deallocate<T>(count: usize) { loop {} }
/// Frees the buffer that the iterator draws from, and says how many `T` it would hold.
pub fn reuse_buffer<I, T>(source: &mut I) -> usize { loop {} }
/// The amount is an integer, or a decimal constant.
pub fn tick<T>(amount: T) { loop {} }
pub fn spend<T>(resource: Resource, amount: T) { loop {} }
pub fn hold<T>(resource: Resource, amount: T) -> Guard { loop {} }

/// The free choice.
pub fn any<T>() -> T { loop {} }
/// Stops tracking a value without dropping it. What it borrows mutably can be anything afterwards.
pub fn lose<T>(value: T) { loop {} }
/// Ends the run. Also marks a free choice that the real code never makes.
pub fn panic() -> ! { loop {} }
/// Takes a literal, which every result that depends on the caller lists.
pub fn assumption(text: &str) { loop {} }
/// Takes a literal: the clause that says what is not understood.
pub fn unknown<T>(what: &str) -> T { loop {} }
/// A write through a raw pointer.
pub fn clobber() { loop {} }
/// Limits the rounds of the loop in the next statement.
pub fn trusted_iterations<T>(count: T) { loop {} }
/// Marks the start of a thread, whose peaks may overlap with anything that follows.
pub fn detach() { loop {} }
/// Calls it, and lets it overlap with what follows until something may wait for a thread.
pub fn thread<T, F: FnOnce() -> T>(work: F) -> T { loop {} }
/// Calls it, and goes on from any point of that call, as the parent of a thread that panics does.
pub fn abandon<T, F: FnOnce() -> T>(work: F) { loop {} }
/// `.await`, outside an `async` body.
pub fn run_future<F: Future>(future: F) -> F::Output { loop {} }
/// Calls both, perhaps at the same time.
pub fn fork<A, B, F: FnOnce() -> A, G: FnOnce() -> B>(left: F, right: G) -> (A, B) { loop {} }

// On floats these give a free choice. On integers, overflow and division by zero panic.
pub fn add<T>(a: T, b: T) -> T { loop {} }
pub fn sub<T>(a: T, b: T) -> T { loop {} }
pub fn mul<T>(a: T, b: T) -> T { loop {} }
pub fn div<T>(a: T, b: T) -> T { loop {} }
pub fn rem<T>(a: T, b: T) -> T { loop {} }
pub fn shl<T, U>(a: T, b: U) -> T { loop {} }
pub fn shr<T, U>(a: T, b: U) -> T { loop {} }
pub fn eq<T>(a: T, b: T) -> bool { loop {} }
pub fn lt<T>(a: T, b: T) -> bool { loop {} }
pub fn le<T>(a: T, b: T) -> bool { loop {} }
/// Takes a `char` or a `u8`, and as a literal the name of a method that tests for a class of characters.
pub fn passes<T>(c: T, test: &str) -> bool { loop {} }
/// `as`.
pub fn cast<T, U>(value: T) -> U { loop {} }
pub fn wide<T>(value: T) -> Wide<T> { loop {} }
/// Ends the run if the value does not fit.
pub fn narrow<T>(value: Wide<T>) -> T { loop {} }
pub fn min_value<T>() -> T { loop {} }
pub fn max_value<T>() -> T { loop {} }
pub fn bits<T>() -> u32 { loop {} }

/// Moves the value out. The place must be `put` to before it is used again.
pub fn take<T>(place: &mut T) -> T { loop {} }
/// Writes without dropping.
pub fn put<T>(place: &mut T, value: T) { loop {} }
/// A bitwise copy, or a free choice where `T` holds a `&mut`.
pub fn copy<T>(place: &T) -> T { loop {} }
/// A reference to a value that is never dropped.
pub fn share<T>(value: T) -> &'static T { loop {} }
/// Converts between types with one representation: `&str` and `&[u8]`, or `[T; N]` and `[T]`.
pub fn same<T, U>(value: T) -> U { loop {} }
pub fn forget<T>(value: T) { loop {} }
pub fn make_box<T>(value: T) -> Box<T> { loop {} }
/// The discriminant of an enum's variant.
pub fn variant_index<T>(value: &T) -> isize { loop {} }

// Each of these is a constant, and lowering keeps only the branch that it selects.
pub fn needs_drop<T>() -> bool { loop {} }
/// Cloning a `T` is a bitwise copy that costs nothing.
pub fn is_plain<T>() -> bool { loop {} }
pub fn may_be_zero_sized<T>() -> bool { loop {} }
/// Exact for scalars, and a free choice otherwise.
pub fn size_of<T>() -> usize { loop {} }
/// `size_hint` on a `T` may run the user's code.
pub fn has_user_size_hint<T>() -> bool { loop {} }
/// Hashing a `T` may run the user's code.
pub fn has_user_hash<T>() -> bool { loop {} }
/// `clone_from` on a `T` may run a `clone_from` of the user's.
pub fn has_user_clone_from<T>() -> bool { loop {} }
pub fn is_char<T>() -> bool { loop {} }
/// This is the lowering that follows each byte. The next two are known only there.
pub fn tracks_memory<T>() -> bool { loop {} }
/// The fewest slots that a buffer of `T` grows to, or 0 if the size of `T` is not known.
pub fn least_capacity<T>() -> usize { loop {} }
/// `T` is `room::CountedExactly`, and stands for nothing that is not.
pub fn is_counted_exactly<T>() -> bool { loop {} }
/// The iterator draws from a buffer that it owns.
pub fn owns_buffer<I>() -> bool { loop {} }
/// The iterator is, or adapts, a `Flatten` or a `FlatMap`, or may be.
pub fn flattens<I>() -> bool { loop {} }
/// `T` is an array, or a reference to one.
pub fn is_array<T>() -> bool { loop {} }
/// `T` is `room::Text`.
pub fn is_text<T>() -> bool { loop {} }
