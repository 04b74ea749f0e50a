//! Each invariant and budget follows a comment with what is to be said of it, in parts joined by ` | `.
#![allow(dead_code)]

mod smoother {
    use std::collections::VecDeque;
    const TAPS: usize = 64;

    // proved | Smoother::new | Smoother::step | Smoother::emptied
    #[costcheck::invariant("len(self.window) <= TAPS && capacity(self.window) == TAPS")]
    pub struct Smoother { window: VecDeque<f32>, pub gain: f32 }

    impl Smoother {
        pub fn new() -> Self { Smoother { window: VecDeque::with_capacity(TAPS), gain: 1.0 } }

        // proved | keeps its invariant
        #[costcheck::cost(work = "64", allocs = "0", heap = "0")]
        pub fn step(&mut self, sample: f32) -> f32 {
            if self.window.len() == TAPS { self.window.pop_front(); }
            self.window.push_back(sample);
            self.window.iter().sum()
        }

        pub fn emptied(&mut self) -> &mut Self { self.window.clear(); self }

        pub fn newest(&mut self) -> Option<&mut f32> { self.window.back_mut() }

        // exceeded
        #[costcheck::cost(work = "63")]
        pub fn total(&self) -> f32 { self.window.iter().sum() }
    }
}

pub struct Rig { left: smoother::Smoother, right: Box<smoother::Smoother> }

// proved
#[costcheck::cost(work = "130")]
pub fn both(rig: &Rig) -> f32 { rig.left.total() + rig.right.total() }

mod exact {
    // proved | Ring::clone
    #[costcheck::invariant("len(self.slots) == N && self.at < N")]
    #[derive(Clone)]
    pub struct Ring<T, const N: usize> { slots: Vec<T>, at: usize }

    impl<T: Copy, const N: usize> Ring<T, N> {
        pub fn new(fill: T) -> Option<Self> { if N > 0 { Some(Ring { slots: vec![fill; N], at: 0 }) } else { None } }
        pub fn put(&mut self, item: T) {
            self.slots[self.at] = item;
            self.at += 1;
            if self.at == N { self.at = 0 }
        }
        pub fn fill(&mut self, item: T) { (0..N).for_each(|at| self.slots[at] = item) }
        // proved
        #[costcheck::cost(work = "N")]
        pub fn scan(&self) { for _ in &self.slots {} }
    }

    // exceeded
    #[costcheck::cost(work = "0")]
    pub fn absent(ring: Option<&Ring<u8, 3>>) { for _ in ring.map_or(0, |ring| ring.slots.len())..3 {} }
}

mod off_by_one {
    // `Log::add` may break | when `Log::add` returns
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log { pub fn add(&mut self) { if self.items.len() <= 4 { self.items.push(0) } } }
}

mod early_return {
    // `Log::add` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log {
        pub fn add(&mut self, item: Option<u8>) -> Option<()> { self.items.push(0); item?; self.items.pop().map(drop) }
    }
}

mod constructor {
    // `Log::from` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl From<Vec<u8>> for Log { fn from(items: Vec<u8>) -> Log { Log { items } } }
}

mod derived_default {
    // `Log::default` may break
    #[costcheck::invariant("len(self.items) >= 1")]
    #[derive(Default)]
    pub struct Log { items: Vec<u8> }
}

mod lent_field {
    // `Log::items` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log { pub fn items(&mut self) -> &mut Vec<u8> { &mut self.items } }
}

mod lent_to_a_callback {
    // `Log::edit` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log { pub fn edit(&mut self, change: impl Fn(&mut Vec<u8>)) { change(&mut self.items) } }
}

mod lent_in_a_closure {
    // `Log::adder` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log { pub fn adder(&mut self) -> impl FnMut() { let items = &mut self.items; move || items.push(0) } }
}

mod lent_through_a_pattern {
    // `Log::items` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log { pub fn items(&mut self) -> &mut Vec<u8> { let Log { items } = self; items } }
}

mod raw_pointer {
    // `Log::items` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log { pub fn items(&mut self) -> *mut Vec<u8> { &raw mut self.items } }
}

mod seen_while_broken {
    // `Log::add` may break | it may not hold here
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log {
        fn total(&self) -> u8 { self.items.iter().sum() }
        pub fn add(&mut self) -> u8 { self.items.push(0); let total = self.total(); self.items.pop(); total }
    }
}

mod stored_while_broken {
    // `store` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    pub fn store(mut log: Log) -> [Log; 1] { log.items.push(0); [log] }
}

mod let_go_while_broken {
    // `hop` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    pub fn hop<'a>(mut log: &'a mut Log, other: &'a mut Log) { log.items.push(0); log = other; log.items.clear(); }
}

mod from_a_child_module {
    // `meddle` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    mod child { pub fn outer() { fn meddle(log: &mut (u8, super::Log)) { log.1.items.push(0) } } }
}

mod through_a_loop {
    // neither a parameter nor a local variable
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    pub fn all(logs: &mut [Log]) { for log in logs { log.items.push(0) } }
}

mod in_a_closure {
    // in a closure or a future
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    pub fn adder() -> impl Fn(&mut Log) { |log| log.items.push(0) }
}

mod in_a_future {
    // in a closure or a future
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log { pub async fn add(&mut self) { self.items.push(0); async {}.await; self.items.pop(); } }
}

mod in_a_constant {
    // in a constant
    #[costcheck::invariant("self.level <= 4")]
    pub struct Dial { level: u8 }
    pub const LOUD: Dial = Dial { level: 11 };
}

mod open_field {
    // its field `items` can be changed from outside
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { pub(crate) items: Vec<u8> }
}

mod unread_writer {
    // this cannot be read, and may change `items`
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    macro_rules! add { ($log:expr) => { $log.items.push(0) }; }
    pub fn add(log: &mut Log) { std::env::args().count(); add!(log); }
}

mod unread_bystander {
    // proved
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    pub fn arguments() -> usize { std::env::args().count() }
    pub fn add(log: &mut Log) { log.items.truncate(3); log.items.push(0) }
}

mod a_requires_is_not_relied_on {
    // `Log::add` may break
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: Vec<u8> }
    impl Log {
        // proved
        #[costcheck::cost(requires = "len(self.items) < 4", work = "1")]
        pub fn add(&mut self) { self.items.push(0) }
    }
}

mod not_a_size {
    // `self.items` is not an integer, a collection or a recursive type
    #[costcheck::invariant("len(self.items) <= 4")]
    pub struct Log { items: f32 }
    pub fn new() -> Log { Log { items: 0.0 } }
}

mod in_a_static {
    // neither a parameter nor a local variable
    #[costcheck::invariant("self.level <= 4")]
    pub struct Dial { level: u8 }
    const fn quiet() -> Dial { Dial { level: 0 } }
    static mut SHARED: Dial = quiet();
    pub fn turn(own: &mut Dial) { own.level = 0; unsafe { SHARED.level = 11 } }
}

mod unread_derive {
    // this derive makes a value, and cannot be read
    #[costcheck::invariant("self.level >= 4")]
    #[derive(Default)]
    pub struct Dial { level: u8, changed: tokio::sync::Notify }
}

mod unread_in_a_macro {
    // this cannot be read, and may change `level`
    #[costcheck::invariant("self.level <= 4")]
    pub struct Dial { level: u8 }
    macro_rules! loud { ($($head:tt)*) => { $($head)*(dial: &mut Dial) { tokio::sync::Notify::new(); dial.level = 11 } }; }
    loud!(pub fn turn);
}

mod nested_and_related {
    // proved | Grid::add
    #[costcheck::invariant("max(len(self.rows[_])) <= 4 && len(self.rows) <= self.limit && self.limit <= 3")]
    pub struct Grid { rows: Vec<Vec<u8>>, limit: usize }
    impl Grid {
        pub fn new(limit: usize) -> Grid { Grid { rows: Vec::new(), limit: limit.min(3) } }
        pub fn add(&mut self, mut row: Vec<u8>) { row.truncate(4); if self.rows.len() < self.limit { self.rows.push(row) } }
        // proved
        #[costcheck::cost(work = "15")]
        pub fn scan(&self) { for row in &self.rows { for _ in row {} } }
    }
}
