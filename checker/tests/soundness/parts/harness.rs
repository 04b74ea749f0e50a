// Counts what the generated functions really do. Only rustc reads it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// A run is cut off after this many rounds and calls; what it has cost until then still counts.
const FUEL: u64 = 1500;

#[derive(Clone, Copy, Default)]
struct Counts {
    ticks: f64,
    peak_ticks: f64,
    calls: u64,
    rounds: u64,
    frames: u64,
    peak_frames: u64,
    allocs: u64,
    bytes: i64,
    peak_bytes: i64,
}

thread_local! {
    static COUNTS: Cell<Counts> = const { Cell::new(Counts { ticks: 0.0, peak_ticks: 0.0, calls: 0, rounds: 0, frames: 0, peak_frames: 0, allocs: 0, bytes: 0, peak_bytes: 0 }) };
}

/// A panic ends the run, so nothing counts after one starts.
fn count(change: impl FnOnce(&mut Counts)) {
    if !std::thread::panicking() {
        let mut counts = COUNTS.get();
        change(&mut counts);
        counts.peak_ticks = counts.peak_ticks.max(counts.ticks);
        counts.peak_frames = counts.peak_frames.max(counts.frames);
        counts.peak_bytes = counts.peak_bytes.max(counts.bytes);
        COUNTS.set(counts);
    }
}

fn burn_fuel() {
    let counts = COUNTS.get();
    assert!(counts.calls + counts.rounds < FUEL && counts.allocs < FUEL);
}

struct Counting;

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > 1 << 22 {
            // Failing aborts the process, and the test starts another at the next function.
            return std::ptr::null_mut();
        }
        count(|counts| { counts.allocs += 1; counts.bytes += layout.size() as i64 });
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size > 1 << 22 {
            return std::ptr::null_mut();
        }
        count(|counts| { counts.allocs += 1; counts.bytes += size as i64 - layout.size() as i64 });
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(|counts| counts.bytes -= layout.size() as i64);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Frame;

impl Drop for Frame {
    fn drop(&mut self) {
        count(|counts| counts.frames -= 1);
    }
}

macro_rules! tick {
    () => { tick!(1) };
    ($amount:expr) => {{
        let amount = $amount as f64;
        count(|counts| counts.ticks += amount)
    }};
}
macro_rules! round {
    () => { count(|counts| counts.rounds += 1); burn_fuel(); };
}
macro_rules! enter {
    () => { count(|counts| { counts.calls += 1; counts.frames += 1 }); let _frame = Frame; burn_fuel(); };
}
macro_rules! if_running {
    ($body:block) => { if !std::thread::panicking() $body };
}

type Function = fn(usize, usize, i32, &[usize], &mut Vec<usize>, &[Vec<usize>], &List, &Tree) -> usize;
type Input = (usize, usize, i32, &'static [usize], &'static [usize], &'static [&'static [usize]], &'static [usize], usize);

/// A tree of `nodes` nodes, a quarter of them on the left at each level.
fn tree_of(nodes: usize) -> Tree {
    match nodes {
        0 => Tree::Leaf,
        _ => Tree::Node(Box::new(tree_of(nodes / 4)), Box::new(tree_of(nodes - 1 - nodes / 4))),
    }
}

fn main() {
    std::panic::set_hook(Box::new(|_| {}));
    let first: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    for (index, function) in FUNCTIONS.iter().enumerate().skip(first) {
        println!("start {index}");
        for (at, &(a, b, s, xs, v, rows, list, nodes)) in INPUTS.iter().enumerate() {
            let (mut v, rows, tree) = (v.to_vec(), rows.iter().map(|row| row.to_vec()).collect::<Vec<_>>(), tree_of(nodes));
            let list = list.iter().fold(List::Nil, |rest, &x| List::Cons(x, Box::new(rest)));
            COUNTS.set(Counts::default());
            let mut counts = Counts::default();
            let run = || {
                // Dropped on return and on a panic alike, before the test's own code allocates.
                struct Read<'a>(&'a mut Counts);
                impl Drop for Read<'_> {
                    fn drop(&mut self) {
                        *self.0 = COUNTS.get();
                    }
                }
                let _read = Read(&mut counts);
                function(a, b, s, xs, &mut v, &rows, &list, &tree)
            };
            let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
            // Entry into the function itself is free. Steps also count elements, which are not seen here.
            let calls = counts.calls - 1;
            println!("{index} {at} {} {calls} {} {} {} {}", counts.peak_ticks, calls + counts.rounds, counts.peak_frames, counts.allocs, counts.peak_bytes);
        }
    }
}
