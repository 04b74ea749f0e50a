//! Runs a network under an allocator that counts, and holds what it did against its bounds.

use costcheck::network::Bounds;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const ROUNDS: usize = 10_000;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn resize(old: usize, new: usize) {
    let change = new.wrapping_sub(old);
    PEAK.fetch_max(
        LIVE.fetch_add(change, Relaxed).wrapping_add(change),
        Relaxed,
    );
}

// SAFETY: each call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        resize(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        resize(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        resize(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }
}

/// Random numbers that are the same in every run.
pub struct Dice(u64);

impl Dice {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 33) as u32 % limit
    }
}

/// A size term, and how to read it from the network when its wire has a value.
pub type Gauge<N> = (&'static str, fn(&N) -> Option<usize>);

/// Calls `round` 10,000 times, which must itself allocate nothing. It panics if a bound is exceeded,
/// or if that of the heap is more than a tenth above what was measured.
pub fn run<N: Default, const K: usize>(
    bounds: Bounds,
    gauges: [Gauge<N>; K],
    mut round: impl FnMut(&mut N, &mut Dice),
) {
    let (before, mut seen) = (LIVE.load(Relaxed), [(usize::MAX, 0); K]);
    PEAK.store(before, Relaxed);
    let (mut network, mut dice) = (N::default(), Dice(1));
    for _ in 0..ROUNDS {
        round(std::hint::black_box(&mut network), &mut dice);
        for ((least, most), (_, read)) in seen.iter_mut().zip(gauges) {
            if let Some(size) = read(&network) {
                (*least, *most) = (size.min(*least), size.max(*most));
            }
        }
    }
    let measured = (PEAK.load(Relaxed) - before) as u64;

    let [heap, stack, work] =
        [bounds.heap, bounds.stack, bounds.work].map(|bound| bound.expect("it has a budget"));
    println!(
        "{:28}{:>10}{:>28}",
        "",
        "bound",
        format!("measured in {ROUNDS} rounds")
    );
    println!("{:28}{heap:>10}{measured:>28}", "heap, in bytes");
    for ((least, most), (term, _)) in seen.into_iter().zip(gauges) {
        let size = bounds.size(term).expect("the size is bounded");
        let low = size.low.unwrap_or(0);
        println!(
            "{term:28}{:>10}{:>28}",
            format!("{low}..={}", size.high),
            format!("{least}..={most}")
        );
        assert!(low <= least as i64 && least <= most && most as i64 <= size.high);
    }
    println!(
        "{:28}{stack:>10}\n{:28}{work:>10}",
        "stack, in frames", "work in a round, in steps"
    );
    assert!(measured <= heap && 10 * heap <= 11 * measured);
}
