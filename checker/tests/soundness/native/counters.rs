// Counts what a run really does. It stands in for the crate `costcheck`.

/// A run is cut off after this many rounds and calls; what it has cost until then still counts.
const FUEL: f64 = 1500.0;
/// A larger allocation ends the process, and the test starts another at the next program.
const MOST_BYTES: usize = 1 << 22;

// The order of `Cost`.
const TICKS: usize = 0;
const CALLS: usize = 1;
const STEPS: usize = 2;
const FRAMES: usize = 3;
const ALLOCS: usize = 4;
const BYTES: usize = 5;
const DEPTH: usize = 6;
const QUERY: usize = 7;
const CONN: usize = 8;

#[derive(Clone, Copy)]
struct Gauge { now: f64, peak: f64 }

const AT_REST: [Gauge; 9] = [Gauge { now: 0.0, peak: 0.0 }; 9];

thread_local! {
    static GAUGES: [Cell<Gauge>; 9] = const { [const { Cell::new(AT_REST[0]) }; 9] };
}

fn read(gauge: usize) -> Gauge { GAUGES.with(|all| all[gauge].get()) }

fn set(gauge: usize, now: f64, peak: f64) { GAUGES.with(|all| all[gauge].set(Gauge { now, peak: peak.max(now) })) }

/// A panic ends the run, so nothing counts after one starts.
fn add(gauge: usize, amount: f64) {
    if !std::thread::panicking() {
        let Gauge { now, peak } = read(gauge);
        set(gauge, now + amount, peak);
    }
}

fn step() {
    add(STEPS, 1.0);
    assert!(std::thread::panicking() || read(STEPS).now < FUEL);
}

fn tick(amount: f64) { add(TICKS, amount); add(DEPTH, amount); }

pub struct Held(usize, f64);

fn hold(gauge: usize, amount: f64) -> Held { add(gauge, amount); Held(gauge, amount) }

impl Drop for Held {
    fn drop(&mut self) { add(self.0, -self.1) }
}

fn enter() -> Held {
    add(CALLS, 1.0);
    step();
    hold(FRAMES, 1.0)
}

macro_rules! tick {
    () => { tick(1.0) };
    ($amount:expr) => { tick($amount as f64) };
}
macro_rules! spend { ($gauge:ident, $amount:expr) => { add($gauge, $amount as f64) }; }
macro_rules! hold { ($gauge:ident, $amount:expr) => { hold($gauge, $amount as f64) }; }
macro_rules! round { () => { step() }; }
macro_rules! enter { () => { let _frame = enter(); }; }
macro_rules! if_running { ($body:block) => { if !std::thread::panicking() $body }; }

/// Counts the worst schedule: the left branch waits at its peak while the right one runs.
fn fork(left: &mut dyn FnMut(), right: &mut dyn FnMut()) {
    const SHARED: [usize; 2] = [TICKS, CONN];
    let (start, before) = (read(DEPTH).now, SHARED.map(read));
    for gauge in SHARED { set(gauge, read(gauge).now, f64::MIN); }
    left();
    let (depth, paused) = (read(DEPTH), SHARED.map(read));
    set(DEPTH, start, depth.peak);
    for at in 0..SHARED.len() { set(SHARED[at], paused[at].peak, before[at].peak); }
    right();
    set(DEPTH, read(DEPTH).now.max(depth.now), read(DEPTH).peak);
    for at in 0..SHARED.len() { add(SHARED[at], paused[at].now - paused[at].peak); }
}

fn join<A: Send, B: Send>(left: impl FnOnce() -> A + Send, right: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut left, mut right, mut a, mut b) = (Some(left), Some(right), None, None);
    fork(&mut || a = Some(left.take().unwrap()()), &mut || b = Some(right.take().unwrap()()));
    (a.unwrap(), b.unwrap())
}

fn fork_each(from: usize, to: usize, branch: &dyn Fn(usize)) {
    if from + 1 == to {
        branch(from);
    } else if from < to {
        fork(&mut || branch(from), &mut || fork_each(from + 1, to, branch));
    }
}

fn par_map<T: Sync, U: Send>(items: &[T], f: impl Fn(&T) -> U + Sync) -> Vec<U> {
    let results = RefCell::new(Vec::with_capacity(items.len()));
    fork_each(0, items.len(), &|at| results.borrow_mut().push(f(&items[at])));
    results.into_inner()
}

fn block_on(task: impl Future<Output = usize>) -> usize {
    match std::pin::pin!(task).poll(&mut std::task::Context::from_waker(std::task::Waker::noop())) {
        std::task::Poll::Ready(result) => result,
        std::task::Poll::Pending => unreachable!(),
    }
}

struct Counting;

unsafe impl std::alloc::GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: std::alloc::Layout) -> *mut u8 {
        if layout.size() > MOST_BYTES { std::process::exit(1) }
        add(ALLOCS, 1.0);
        add(BYTES, layout.size() as f64);
        unsafe { std::alloc::System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: std::alloc::Layout, size: usize) -> *mut u8 {
        if size > MOST_BYTES { std::process::exit(1) }
        add(ALLOCS, 1.0);
        add(BYTES, size as f64 - layout.size() as f64);
        unsafe { std::alloc::System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: std::alloc::Layout) {
        add(BYTES, -(layout.size() as f64));
        unsafe { std::alloc::System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;
