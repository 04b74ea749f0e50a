//! The models against the real standard library.
//!
//! Each case runs natively on inputs of many sizes and orders, counting allocations, bytes and calls of
//! the user's code. No count may be above the bound that the checker infers from the same text.

use costcheck_checker::report::{self, Checker, Request};
use costcheck_checker::source::CrateSpec;
use costcheck_checker::spec::{Expr, Key, Metric, Term, parse_expr};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::BTreeMap;

thread_local! {
    static TICKS: Cell<u64> = const { Cell::new(0) };
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
    /// The bytes on the heap above the level at which the run started, and the most so far.
    static LEVEL: Cell<i64> = const { Cell::new(0) };
    static PEAK: Cell<i64> = const { Cell::new(0) };
}

struct Counting;

fn resize(old: usize, new: usize) {
    ALLOCATIONS.set(ALLOCATIONS.get() + u64::from(new > 0));
    LEVEL.set(LEVEL.get() + new as i64 - old as i64);
    PEAK.set(PEAK.get().max(LEVEL.get()));
}

// SAFETY: every request goes to the system's allocator unchanged. The provided `alloc_zeroed` calls
// `alloc`, so it is counted too.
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

#[global_allocator]
static ALLOCATOR: Counting = Counting;

macro_rules! tick {
    () => {
        crate::TICKS.set(crate::TICKS.get() + 1)
    };
}

/// Compiles the items, and keeps their text for the checker.
macro_rules! shared {
    ($($item:item)*) => {
        $(#[allow(unused, clippy::all, reason = "each impl must be written out to tick")] $item)*
        const SHARED: &str = stringify!($($item)*);
    };
}

shared! {
    use std::{borrow::Cow, cmp::Ordering, collections::*, fmt::{self, Write}, hash::{Hash, Hasher}, rc::Rc};

    struct Item(u32);
    impl Clone for Item { fn clone(&self) -> Item { tick!(); Item(self.0) } }
    impl Drop for Item { fn drop(&mut self) { tick!(); } }
    impl Default for Item { fn default() -> Item { tick!(); Item(0) } }
    impl PartialEq for Item { fn eq(&self, other: &Item) -> bool { tick!(); self.0 == other.0 } }
    impl Eq for Item {}
    impl PartialOrd for Item { fn partial_cmp(&self, other: &Item) -> Option<Ordering> { tick!(); Some(self.0.cmp(&other.0)) } }
    impl Ord for Item { fn cmp(&self, other: &Item) -> Ordering { tick!(); self.0.cmp(&other.0) } }
    impl Hash for Item { fn hash<H: Hasher>(&self, state: &mut H) { tick!(); self.0.hash(state) } }
    impl fmt::Debug for Item { fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result { tick!(); f.write_str("item") } }

    fn key(item: &Item) -> u32 { tick!(); item.0 }
    fn is_odd(item: &Item) -> bool { tick!(); item.0 % 2 == 1 }
    fn is_gap(c: char) -> bool { tick!(); c == ' ' }
    fn take<A: Default>(items: &mut A) -> A { std::mem::take(items) }
    fn brief(item: &Item) -> u32 { vec![item.0; 9][0] }

    /// More than any case takes, so that the peak with it shows what a case has kept or freed.
    fn ballast() { Vec::<u8>::with_capacity(1 << 20); }
}

type Case<A> = fn(&mut A, &mut A, &str);

/// Each group is one test. `NAME => EXPRESSION;` may use the three parameters that the group names.
macro_rules! cases {
    ($($group:ident($xs:ident, $ys:ident: $Input:ty, $text:ident) { $($name:ident => $body:expr;)* })*) => {$(
        #[test]
        #[allow(unused, clippy::all, reason = "the results are of no interest")]
        fn $group() {
            macro_rules! both {
                ($all:item) => { $all const SOURCE: &str = stringify!($all); };
            }
            both! { mod all {
                use crate::*;
                $(pub mod $name {
                    use crate::*;
                    pub fn plain($xs: &mut $Input, $ys: &mut $Input, $text: &str) { $body; }
                    pub fn kept($xs: &mut $Input, $ys: &mut $Input, $text: &str) { ($body, ballast()); }
                    pub fn dropped($xs: &mut $Input, $ys: &mut $Input, $text: &str) { $body; ballast() }
                })*
            }}
            compare::<$Input>(stringify!($group), SOURCE, &[$(all::$name::plain, all::$name::kept, all::$name::dropped),*]);

        }
    )*};
}

mod cases;

/// The costs that are compared, in the order in which they are counted.
const COSTS: [(Key, &str); 3] = [
    (Key::Heap, "bytes"),
    (Key::Work, "calls"),
    (Key::Allocs, "allocations"),
];

/// For each function of the source, its name and its bounds. Only the heap of one with ballast is of interest.
fn infer(source: &str, count: usize) -> Vec<(String, Vec<Result<String, String>>)> {
    let files = BTreeMap::from([(
        "cases.rs".into(),
        format!("use costcheck::tick; {SHARED} {source}"),
    )]);
    let work = move || {
        let checker = Checker::open(Box::new(files), &CrateSpec::single_file("cases.rs")).unwrap();
        let request = |costs: usize| Request::Infer {
            keys: COSTS.map(|(key, _)| key)[..costs].to_vec(),
            metric: Metric::Ticks,
        };
        let functions = checker.functions(&request(0));
        let reports = functions[functions.len() - count..]
            .iter()
            .map(|&function| {
                let is_plain = checker.path(function).ends_with("::plain");
                checker.report(function, &request(if is_plain { COSTS.len() } else { 1 }))
            });
        let found = |bound: report::BoundReport| {
            bound
                .found
                .map(|found| found.exact)
                .map_err(|reason| reason.to_string())
        };
        reports
            .map(|report| (report.path, report.bounds.into_iter().map(found).collect()))
            .collect()
    };
    report::spawn(work).unwrap().join().unwrap()
}

fn evaluate(bound: &Expr, sizes: &[(&str, usize)]) -> f64 {
    let size = |term: &Term| {
        sizes
            .iter()
            .find(|(name, _)| *name == term.path.root && term.path.steps.is_empty())
    };
    let value = bound.value(&|term| Some(size(term)?.1 as f64));
    value.unwrap_or_else(|| panic!("`{bound}` is not in the lengths of the parameters"))
}

/// The value at each position: rising, falling, constant, scattered, and a few that repeat.
const ORDERS: [fn(u32) -> u32; 5] = [
    |at| at,
    |at| u32::MAX - at,
    |_| 1,
    |at| at.wrapping_mul(2_654_435_761) >> 7,
    |at| at * at % 7,
];

/// The lengths of the two collections. They straddle the sizes at which sorts, trees and tables change shape.
const LENGTHS: [(u32, u32); 13] = [
    (0, 0),
    (0, 3),
    (1, 0),
    (1, 1),
    (2, 2),
    (3, 1),
    (5, 9),
    (12, 12),
    (21, 4),
    (33, 70),
    (150, 150),
    (700, 2),
    (2000, 300),
];

fn compare<A: FromIterator<Item>>(group: &str, source: &str, cases: &[Case<A>])
where
    for<'a> &'a A: IntoIterator<Item = &'a Item>,
{
    let mut wrong = Vec::new();
    for ((name, bounds), case) in infer(source, cases.len()).into_iter().zip(cases) {
        let name = name.replacen("all", group, 1);
        let mut runs = Vec::new();
        for ((first, second), order) in LENGTHS
            .into_iter()
            .flat_map(|lengths| ORDERS.map(|order| (lengths, order)))
        {
            let items = |count| (0..count).map(|at| Item(order(at))).collect::<A>();
            let (mut xs, mut ys) = (items(first), items(second));
            let text: String = (&xs)
                .into_iter()
                .map(|item| ['a', ' ', 'İ', '\n', 'b', 'ΐ', '7'][item.0 as usize % 7])
                .collect();
            let sizes = [
                ("xs", (&xs).into_iter().count()),
                ("ys", (&ys).into_iter().count()),
                ("text", text.len()),
            ];
            let before = [TICKS.get(), ALLOCATIONS.get()];
            LEVEL.set(0);
            PEAK.set(0);
            case(&mut xs, &mut ys, &text);
            let counts = [
                PEAK.get() as u64,
                TICKS.get() - before[0],
                ALLOCATIONS.get() - before[1],
            ];
            runs.push((sizes, counts));
        }
        for (at, ((_, what), bound)) in COSTS.into_iter().zip(bounds).enumerate() {
            match bound.map(|text| (parse_expr(&text).unwrap(), text)) {
                Err(reason)
                    if reason.contains("allocates have no model")
                        && cases::UNMEASURED.iter().any(|part| name.starts_with(part)) => {}
                Err(reason) => wrong.push(format!("{name}: no bound on {what}: {reason}")),
                Ok((bound, text)) => {
                    let excess = runs.iter().find(|(sizes, counts)| {
                        counts[at] as f64 > evaluate(&bound, sizes).max(0.0) + 1e-6
                    });
                    wrong.extend(excess.map(|(sizes, counts)| {
                        format!("{name}: {} {what} exceed {text} at {sizes:?}", counts[at])
                    }));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
