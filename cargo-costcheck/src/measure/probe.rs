//! The counters that instrumented code calls. `measure` compiles this file as a crate of its own.
//!
//! Each thread counts alone, so that tests which run at once do not add to each other.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::io::Write;
pub use std::mem::size_of;

/// The names that the records use, in the order of the gauges. Declared resources follow them.
const NAMES: [&str; 6] = ["steps", "calls", "ticks", "stack", "allocs", "heap"];
const STEPS: usize = 0;
const CALLS: usize = 1;
const TICKS: usize = 2;
const STACK: usize = 3;
const ALLOCS: usize = 4;
const HEAP: usize = 5;
const GAUGES: usize = 64;

#[derive(Clone, Copy)]
struct Gauge {
    level: f64,
    peak: f64,
}

/// A budgeted call that has not returned.
struct Open {
    function: u32,
    sizes: Vec<f64>,
    at_entry: Vec<Gauge>,
}

/// A function that is handed code, with the sites that its budgets cover.
struct Watch {
    function: u32,
    covered: &'static [u64],
    /// How many of its calls are open, and how many of those have run code that is not covered.
    depth: usize,
    strayed: usize,
}

#[derive(Default)]
struct Log {
    open: Vec<Open>,
    watches: Vec<Watch>,
    resources: Vec<&'static str>,
    /// The most that has been written for each function and sizes.
    worst: HashMap<(u32, bool, Vec<u64>), Vec<f64>>,
}

thread_local! {
    static LEVELS: [Cell<Gauge>; GAUGES] =
        const { [const { Cell::new(Gauge { level: 0.0, peak: 0.0 }) }; GAUGES] };
    static IS_PAUSED: Cell<bool> = const { Cell::new(false) };
    static LOG: RefCell<Log> = RefCell::default();
}

fn add(gauge: usize, amount: f64) {
    if IS_PAUSED.get() {
        return;
    }
    LEVELS.with(|gauges| {
        let Gauge { level, peak } = gauges[gauge].get();
        let level = level + amount;
        let peak = peak.max(level);
        gauges[gauge].set(Gauge { level, peak });
    });
}

/// Does the probe's own work, which is not counted.
fn paused<T>(work: impl FnOnce(&mut Log) -> T) -> Option<T> {
    if IS_PAUSED.replace(true) {
        return None;
    }
    let result = LOG.try_with(|log| work(&mut log.borrow_mut()));
    IS_PAUSED.set(false);
    result.ok()
}

pub fn round() {
    add(STEPS, 1.0);
}

pub fn tick(amount: f64) {
    add(TICKS, amount);
}

/// `path` names the resource as it was written.
pub fn take(path: &'static str, amount: f64) {
    let name = path.rsplit(':').next().unwrap_or(path).trim();
    let gauge = paused(|log| {
        if !log.resources.contains(&name) {
            log.resources.push(name);
        }
        NAMES.len() + log.resources.iter().take_while(|own| **own != name).count()
    });
    if let Some(gauge) = gauge.filter(|gauge| *gauge < GAUGES) {
        add(gauge, amount);
    }
}

#[derive(Debug)]
pub struct Holding(&'static str, f64);

pub fn hold(path: &'static str, amount: f64) -> Holding {
    take(path, amount);
    Holding(path, amount)
}

impl Drop for Holding {
    fn drop(&mut self) {
        take(self.0, -self.1);
    }
}

/// Stands in for `tick!` in a `const fn`, which cannot call a counter.
#[macro_export]
macro_rules! uncounted {
    ($($amount:tt)*) => {{}};
}

pub struct Frame(());

/// Enters a function or a closure.
pub fn call(site: u64) -> Frame {
    paused(|log| {
        for watch in &mut log.watches {
            if watch.depth > watch.strayed && watch.covered.binary_search(&site).is_err() {
                watch.strayed = watch.depth;
            }
        }
    });
    [STEPS, CALLS, STACK]
        .into_iter()
        .for_each(|gauge| add(gauge, 1.0));
    Frame(())
}

impl Drop for Frame {
    fn drop(&mut self) {
        add(STACK, -1.0);
    }
}

pub struct Run(bool);

/// Starts to measure a call of a budgeted function, whose frame has been entered.
pub fn run<const N: usize>(
    function: u32,
    covered: Option<&'static [u64]>,
    sizes: impl FnOnce() -> [f64; N],
) -> Run {
    let started = paused(|log| {
        let restart = |gauge: &Cell<Gauge>| {
            let level = gauge.get().level;
            gauge.replace(Gauge { level, peak: level })
        };
        let at_entry = LEVELS.with(|gauges| gauges.iter().map(restart).collect());
        log.open.push(Open {
            function,
            sizes: sizes().to_vec(),
            at_entry,
        });
        match (log.watch(function), covered) {
            (Some(watch), _) => watch.depth += 1,
            (None, Some(covered)) => log.watches.push(Watch {
                function,
                covered,
                depth: 1,
                strayed: 0,
            }),
            (None, None) => {}
        }
    });
    Run(started.is_some())
}

impl Drop for Run {
    fn drop(&mut self) {
        if self.0 {
            paused(Log::finish);
        }
    }
}

impl Log {
    fn watch(&mut self, function: u32) -> Option<&mut Watch> {
        self.watches
            .iter_mut()
            .find(|watch| watch.function == function)
    }

    fn finish(&mut self) {
        let Some(Open {
            function,
            sizes,
            at_entry,
        }) = self.open.pop()
        else {
            return;
        };
        let close = |(gauge, before): (&Cell<Gauge>, Gauge)| {
            let Gauge { level, peak } = gauge.get();
            gauge.set(Gauge {
                level,
                peak: peak.max(before.peak),
            });
            peak - before.level
        };
        let mut costs: Vec<f64> =
            LEVELS.with(|gauges| gauges.iter().zip(at_entry).map(close).collect());
        costs[STACK] += 1.0;
        let strayed = self.watch(function).is_some_and(|watch| {
            let strayed = watch.strayed == watch.depth;
            watch.depth -= 1;
            watch.strayed = watch.strayed.min(watch.depth);
            strayed
        });
        // What a panic does on its way out is no part of the run.
        if std::thread::panicking() {
            return;
        }
        let key = (
            function,
            strayed,
            sizes.iter().map(|size| size.to_bits()).collect(),
        );
        let worst = self.worst.entry(key).or_insert_with(|| vec![-1.0; GAUGES]);
        if worst.iter().zip(&costs).all(|(worst, cost)| cost <= worst) {
            return;
        }
        worst
            .iter_mut()
            .zip(&costs)
            .for_each(|(worst, cost)| *worst = worst.max(*cost));
        let names = NAMES.iter().map(|name| name.to_string());
        let names = names.chain(self.resources.iter().map(|name| format!("uses.{name}")));
        let costs: Vec<String> = names
            .zip(costs)
            .map(|(name, cost)| format!("{name}={cost}"))
            .collect();
        let sizes: Vec<String> = sizes.iter().map(f64::to_string).collect();
        let test = std::thread::current()
            .name()
            .unwrap_or_default()
            .replace(char::is_control, " ");
        write(&format!(
            "{function}\t{strayed}\t{}\t{}\t{test}\n",
            sizes.join(" "),
            costs.join(" ")
        ));
    }
}

fn write(record: &str) {
    let mut options = std::fs::File::options();
    let file = options
        .append(true)
        .open(option_env!("COSTCHECK_RECORDS").unwrap_or_default());
    if let Err(error) = file.and_then(|mut file| file.write_all(record.as_bytes())) {
        eprintln!("costcheck cannot record a run: {error}");
        std::process::abort();
    }
}

pub struct Counting;

// SAFETY: each call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        add(ALLOCS, 1.0);
        add(HEAP, layout.size() as f64);
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        add(ALLOCS, 1.0);
        add(HEAP, size as f64 - layout.size() as f64);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        add(HEAP, -(layout.size() as f64));
        unsafe { System.dealloc(block, layout) }
    }
}

/// The values that a size term ranges over.
#[derive(Default)]
pub struct Seen(Vec<f64>);

impl Seen {
    pub fn add(&mut self, value: f64) {
        self.0.push(value);
    }

    pub fn sum(self) -> f64 {
        self.0.into_iter().fold(0.0, |sum, value| sum + value)
    }

    pub fn max(self) -> f64 {
        self.0.into_iter().reduce(f64::max).unwrap_or(0.0)
    }

    pub fn min(self) -> f64 {
        self.0.into_iter().reduce(f64::min).unwrap_or(0.0)
    }
}

/// Counts the nodes of a recursive value.
pub struct Walk<'a, T> {
    /// Each with the number of nodes above it.
    pending: Vec<(&'a T, u64)>,
    above: u64,
    total: u64,
    height: u64,
}

impl<'a, T> Walk<'a, T> {
    pub fn over(root: &'a T) -> Self {
        Walk {
            pending: vec![(root, 0)],
            above: 0,
            total: 0,
            height: 0,
        }
    }

    pub fn advance(&mut self) -> Option<&'a T> {
        let (value, above) = self.pending.pop()?;
        self.above = above;
        Some(value)
    }

    pub fn visit(&mut self, child: &'a T) {
        self.pending.push((child, self.above + 1));
    }

    pub fn count(&mut self) {
        self.total += 1;
        self.height = self.height.max(self.above + 1);
    }

    pub fn total(&self) -> f64 {
        self.total as f64
    }

    pub fn height(&self) -> f64 {
        self.height as f64
    }
}
