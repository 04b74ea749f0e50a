//! The allocator, called by hand.

use crate::support::*;

#[derive(Clone, Copy)]
pub struct Layout {
    size: usize,
    align: usize,
}

impl Layout {
    pub fn new<T>() -> Layout { Layout { size: size_of::<T>(), align: at_least(1) } }
    pub fn from_size_align_unchecked(size: usize, align: usize) -> Layout { Layout { size, align } }
    pub fn size(&self) -> usize { self.size }
    pub fn align(&self) -> usize { self.align }
}

pub fn alloc(layout: Layout) -> *mut u8 {
    allocation(1);
    any()
}
pub fn dealloc(block: *mut u8, layout: Layout) {}
pub fn handle_alloc_error(layout: Layout) -> ! { panic() }
