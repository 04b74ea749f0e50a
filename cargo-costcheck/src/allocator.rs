//! Keeps the small blocks that a thread frees, for that thread to use again.
//!
//! The analysis makes and drops millions of short vectors, many at a time, which the system's
//! allocator serves slowly. The faster ones on offer need a C compiler.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

/// The sizes of kept blocks are multiples of this, and so are their addresses.
const GRAIN: usize = 16;
const CLASSES: usize = 64;
const MAX_KEPT: usize = 2048;

/// Free blocks of one size. Each begins with the address of the next.
struct List {
    first: Cell<*mut u8>,
    count: Cell<usize>,
}

struct Lists([List; CLASSES]);

thread_local! {
    static LISTS: Lists = const {
        Lists([const { List { first: Cell::new(null_mut()), count: Cell::new(0) } }; CLASSES])
    };
}

fn class_of(size: usize, align: usize) -> Option<usize> {
    (size <= GRAIN * CLASSES && align <= GRAIN).then(|| (size - 1) / GRAIN)
}

/// What the system is told of every block of the class.
fn layout_of(class: usize) -> Layout {
    Layout::from_size_align(GRAIN * (class + 1), GRAIN).expect("the size is small")
}

impl List {
    fn pop(&self) -> Option<*mut u8> {
        let block = self.first.get();
        self.count.set(self.count.get().checked_sub(1)?);
        // SAFETY: the list owns the block, and `push` wrote an address at its start.
        self.first.set(unsafe { block.cast::<*mut u8>().read() });
        Some(block)
    }

    /// Returns whether it took the block.
    ///
    /// # Safety
    /// The block must be of this list's class, and no longer in use.
    unsafe fn push(&self, block: *mut u8) -> bool {
        let has_room = self.count.get() < MAX_KEPT;
        if has_room {
            // SAFETY: every class is large enough for an address, and aligned for one.
            unsafe { block.cast::<*mut u8>().write(self.first.replace(block)) };
            self.count.set(self.count.get() + 1);
        }
        has_room
    }
}

impl Drop for Lists {
    fn drop(&mut self) {
        for (class, list) in self.0.iter().enumerate() {
            while let Some(block) = list.pop() {
                // SAFETY: the system gave the block out with this layout.
                unsafe { System.dealloc(block, layout_of(class)) };
            }
        }
    }
}

pub struct Recycling;

// SAFETY: each block comes from the system, with its own layout or that of its class, and goes back
// with the same. A list holds only blocks that were freed, and gives each out once.
unsafe impl GlobalAlloc for Recycling {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(class) = class_of(layout.size(), layout.align()) else {
            return unsafe { System.alloc(layout) };
        };
        match LISTS.try_with(|lists| lists.0[class].pop()) {
            Ok(Some(block)) => block,
            _ => unsafe { System.alloc(layout_of(class)) },
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let Some(class) = class_of(layout.size(), layout.align()) else {
            return unsafe { System.dealloc(block, layout) };
        };
        if LISTS.try_with(|lists| unsafe { lists.0[class].push(block) }) != Ok(true) {
            unsafe { System.dealloc(block, layout_of(class)) };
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
        let lengths = || (0..3 * MAX_KEPT).map(|at| if at < 1100 { at } else { 8 });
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
    fn a_wide_alignment_is_kept() {
        #[repr(align(64))]
        struct Wide(#[expect(dead_code)] u8);
        drop(Vec::from_iter((0..50).map(|_| Box::new([0u8; 64]))));
        for wide in Vec::from_iter((0..50).map(|at| Box::new(Wide(at)))) {
            assert_eq!(std::ptr::from_ref(&*wide).addr() % 64, 0);
        }
    }
}
