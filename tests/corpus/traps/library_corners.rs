//! Places where the standard library does not do the obvious thing.
use costcheck::{cost, tick};
use std::thread;

// false: metric = "ticks", work = "0"
pub fn after_the_surrogates() {
    let mut letters = '\u{D7FF}'..='\u{E001}';
    letters.next();
    if letters.next() == Some('\u{E000}') {
        tick!();
    }
}

#[cost(metric = "ticks", work = "26")]
pub fn alphabet() {
    for _ in 'a'..='z' {
        tick!();
    }
}

pub struct Reused(u32);

impl Clone for Reused {
    fn clone(&self) -> Reused {
        Reused(self.0)
    }

    fn clone_from(&mut self, source: &Reused) {
        tick!();
        self.0 = source.0;
    }
}

// false: metric = "ticks", work = "0"
pub fn into_option(target: &mut Option<Reused>, source: &Option<Reused>) {
    target.clone_from(source);
}

// false: metric = "ticks", work = "0"
pub fn into_box(mut target: Box<Reused>, source: Box<Reused>) {
    target.clone_from(&source);
}

// false: metric = "ticks", work = "0"
pub fn into_each(targets: &mut [Reused]) {
    targets.fill(Reused(0));
}

#[cost(metric = "ticks", work = "1")]
pub fn directly(target: &mut Reused, source: &Reused) {
    target.clone_from(source);
}

fn spin() {
    loop {
        thread::yield_now();
    }
}

// false: metric = "ticks", work = "1"
pub fn beside_an_endless_thread() {
    thread::scope(|scope| {
        for _ in 0..1 {
            scope.spawn(|| {
                tick!();
                spin()
            });
        }
        tick!();
    });
}

// false: metric = "ticks", work = "1"
pub fn beside_an_endless_branch() {
    let branch = || {
        tick!();
        spin()
    };
    costcheck::join(branch, branch);
}

// false: tail_calls, stack = "2"
pub fn drops_early<T>(_guard: T, make: &impl Fn() -> T, left: u32) {
    if left > 0 {
        drops_early(make(), make, left - 1)
    }
}

#[cost(tail_calls, stack = "1")]
pub fn passes_on<T>(value: T, left: u32) -> T {
    if left == 0 { value } else { passes_on(value, left - 1) }
}
