//! Serves small blocks from lists that each thread keeps.
//!
//! The analysis makes and drops millions of short vectors, many at a time, which the system's
//! allocator serves slowly. The faster ones on offer need a C compiler.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

/// The sizes of small blocks are multiples of this, and so are their addresses.
const GRAIN: usize = 16;
/// Up to this size each multiple of the grain is a class, and from there each multiple of this size.
const FINE: usize = 1 << 10;
const LARGEST: usize = 16 << 10;
const CLASSES: usize = FINE / GRAIN + LARGEST / FINE - 1;
/// Small blocks come from the system, and pass between threads, about this many bytes at a time.
const BATCH: usize = 32 << 10;

/// The start of a free block.
struct Free {
    next: *mut Free,
    /// In the first block of a list that is in a [`Stock`].
    next_list: *mut Free,
}

/// One thread's free blocks of one size.
struct Lists {
    open: Cell<*mut Free>,
    /// How many more bytes may be freed before the open list counts as full.
    room: Cell<usize>,
    full: Cell<*mut Free>,
}

/// The lists of one size that no thread holds. One thread frees much of what another makes.
struct Stock {
    is_locked: AtomicBool,
    first: AtomicPtr<Free>,
}

static STOCKS: [Stock; CLASSES] = [const {
    Stock {
        is_locked: AtomicBool::new(false),
        first: AtomicPtr::new(null_mut()),
    }
}; CLASSES];

/// Hands a thread's lists on when it ends.
struct Heir;

thread_local! {
    static LISTS: [Lists; CLASSES] = const {
        [const {
            Lists { open: Cell::new(null_mut()), room: Cell::new(0), full: Cell::new(null_mut()) }
        }; CLASSES]
    };
    static HEIR: Heir = const { Heir };
}

fn class_of(size: usize, align: usize) -> Option<usize> {
    match (size, align) {
        (..=FINE, ..=GRAIN) => Some((size - 1) / GRAIN),
        (..=LARGEST, ..=GRAIN) => Some(FINE / GRAIN - 1 + (size - 1) / FINE),
        _ => None,
    }
}

fn size_of_class(class: usize) -> usize {
    match class.checked_sub(FINE / GRAIN) {
        None => GRAIN * (class + 1),
        Some(coarse) => FINE * (coarse + 2),
    }
}

impl Stock {
    /// A `Mutex` may allocate.
    fn change(&self, change: impl FnOnce(*mut Free) -> *mut Free) -> *mut Free {
        while self.is_locked.swap(true, Ordering::Acquire) {
            std::thread::yield_now();
        }
        let first = self.first.load(Ordering::Relaxed);
        self.first.store(change(first), Ordering::Relaxed);
        self.is_locked.store(false, Ordering::Release);
        first
    }

    /// Takes the list out of the cell.
    fn add(&self, list: &Cell<*mut Free>) {
        let list = list.replace(null_mut());
        if !list.is_null() {
            self.change(|first| {
                // SAFETY: the list owns its blocks.
                unsafe { (*list).next_list = first };
                list
            });
        }
    }

    fn take(&self) -> *mut Free {
        self.change(|first| match first.is_null() {
            true => first,
            // SAFETY: the stock owns its lists, and `add` wrote this field.
            false => unsafe { (*first).next_list },
        })
    }
}

/// A list of new blocks, which are never given back to the system. It is null if that has no memory.
fn new_list(size: usize) -> *mut Free {
    const LAYOUT: Layout = match Layout::from_size_align(BATCH, GRAIN) {
        Ok(layout) => layout,
        Err(_) => panic!("the grain is a power of two"),
    };
    // SAFETY: the layout is not empty.
    let (start, mut next) = (unsafe { System.alloc(LAYOUT) }, null_mut());
    for at in (0..BATCH / size).rev().filter(|_| !start.is_null()) {
        // SAFETY: the block lies within the batch, and is large enough and aligned for a `Free`.
        unsafe {
            let block = start.add(at * size).cast::<Free>();
            block.write(Free {
                next,
                next_list: null_mut(),
            });
            next = block;
        }
    }
    next
}

impl Lists {
    #[cold]
    fn refill(&self, class: usize) -> *mut Free {
        let mut list = self.full.replace(null_mut());
        if list.is_null() {
            _ = HEIR.try_with(|_| ());
            list = STOCKS[class].take();
        }
        if list.is_null() {
            list = new_list(size_of_class(class));
        }
        self.room.set(0);
        list
    }

    #[cold]
    fn make_room(&self, class: usize) {
        _ = HEIR.try_with(|_| ());
        STOCKS[class].add(&self.full);
        self.full.set(self.open.replace(null_mut()));
        self.room.set(BATCH);
    }

    fn pop(&self, class: usize) -> *mut Free {
        let mut block = self.open.get();
        if block.is_null() {
            block = self.refill(class);
        }
        if !block.is_null() {
            // SAFETY: the list owns the block, whose `next` has been written.
            self.open.set(unsafe { (*block).next });
            self.room.set(self.room.get() + size_of_class(class));
        }
        block
    }

    /// # Safety
    /// The block must be of this class, and no longer in use.
    unsafe fn push(&self, class: usize, block: *mut Free) {
        if self.room.get() < size_of_class(class) {
            self.make_room(class);
        }
        self.room.set(self.room.get() - size_of_class(class));
        // SAFETY: every class is large enough for a `Free`, and aligned for one.
        unsafe { (*block).next = self.open.replace(block) };
    }
}

impl Drop for Heir {
    fn drop(&mut self) {
        LISTS.with(|all| {
            for (lists, stock) in all.iter().zip(&STOCKS) {
                stock.add(&lists.open);
                stock.add(&lists.full);
            }
        });
    }
}

pub struct Recycling;

// SAFETY: a large block comes from the system and goes back with the same layout. A list holds only
// small blocks of its class that are new or were freed, and gives each out once.
unsafe impl GlobalAlloc for Recycling {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match class_of(layout.size(), layout.align()) {
            Some(class) => LISTS.with(|lists| lists[class].pop(class)).cast(),
            None => unsafe { System.alloc(layout) },
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match class_of(layout.size(), layout.align()) {
            Some(class) => LISTS.with(|lists| unsafe { lists[class].push(class, block.cast()) }),
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let align = layout.align();
        match (class_of(layout.size(), align), class_of(size, align)) {
            (None, None) => unsafe { System.realloc(block, layout, size) },
            (old, new) if old == new => block,
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, align));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The test harness runs on this allocator too.
    #[test]
    fn blocks_keep_their_bytes_across_classes_and_threads() {
        let filled = |length: usize| {
            let mut bytes = Vec::new();
            for at in 0..length {
                bytes.reserve_exact(1);
                bytes.push((at + length) as u8);
            }
            bytes
        };
        let lengths = || (0..4 * BATCH / GRAIN).map(|at| if at < 1100 { at } else { 8 });
        let make = move || Vec::from_iter(lengths().map(filled));
        for _ in 0..2 {
            let all = std::thread::spawn(make).join().unwrap();
            for (mut bytes, length) in all.into_iter().chain(make()).zip(lengths().cycle()) {
                bytes.truncate(length / 2);
                bytes.shrink_to_fit();
                assert!(
                    bytes
                        .into_iter()
                        .eq((0..length / 2).map(|at| (at + length) as u8))
                );
            }
        }
    }

    #[test]
    fn each_size_has_the_least_class_that_holds_it() {
        for size in 1..=LARGEST {
            let class = class_of(size, 1).unwrap();
            assert!(class < CLASSES && size <= size_of_class(class));
            assert!(class == 0 || size > size_of_class(class - 1));
        }
        assert_eq!(class_of(LARGEST + 1, 1), None);
    }

    #[test]
    fn a_wide_alignment_is_kept() {
        #[repr(align(64))]
        struct Wide(#[expect(dead_code)] u8);
        drop(Vec::from_iter((0..50).map(|_| Box::new([0u8; 64]))));
        for wide in Vec::from_iter((0..50).map(|at| Box::new(Wide(at)))) {
            assert_eq!(std::ptr::from_ref(&*wide).addr() % 64, 0);
        }
    }
}
