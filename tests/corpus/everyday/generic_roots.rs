//! A generic function's own budget: its type parameters are scalars, sequences or streams.
use costcheck::{cost, tick};
use std::fmt::{self, Display};
use std::io::{self, BufRead, Read, Write};

pub trait Weight {
    fn weight(&self) -> u32;

    fn is_heavy(&self) -> bool {
        self.weight() > 10
    }

    fn matches(&self, text: &str) -> bool;

    fn total(&self) -> u32;

    fn visit(&self, see: &mut dyn FnMut());
}

impl Weight for u8 {
    fn weight(&self) -> u32 {
        tick!(3);
        u32::from(*self)
    }

    fn matches(&self, text: &str) -> bool {
        text.bytes().any(|byte| byte == *self)
    }

    fn total(&self) -> u32 {
        0
    }

    fn visit(&self, _see: &mut dyn FnMut()) {}
}

impl<T> Weight for Vec<T> {
    fn weight(&self) -> u32 {
        tick!();
        1
    }

    fn is_heavy(&self) -> bool {
        tick!(5);
        true
    }

    fn matches(&self, _text: &str) -> bool {
        false
    }

    fn total(&self) -> u32 {
        self.iter().map(|_| 1).sum()
    }

    fn visit(&self, see: &mut dyn FnMut()) {
        self.iter().for_each(|_| see());
    }
}

// false: metric = "ticks", work = "3*n - 1"
#[cost(metric = "ticks", work = "3*n")]
#[cost(work = "2*n")]
pub fn heaviest<T: Weight>(items: &[T]) -> u32 {
    let mut most = 0;
    for item in items {
        most = most.max(item.weight());
    }
    most
}

// false: metric = "ticks", work = "4"
#[cost(metric = "ticks", work = "5")]
pub fn overridden<T: Weight>(item: &T) -> bool {
    item.is_heavy()
}

// false: work = "O(1)"
#[cost(work = "O(len(text))")]
pub fn scans<T: Weight>(item: &T, text: &str) -> bool {
    item.matches(text)
}

// false: work = "O(1)"
pub fn no_scalar<T: Weight>(item: &T) -> u32 {
    item.total()
}

// false: metric = "ticks", work = "100"
pub fn calls_back<T: Weight>(item: &T) {
    item.visit(&mut || tick!());
}

// false: work = "O(len(a) + len(b))"
#[cost(work = "O(len(a) * len(b))")]
pub fn common<'a, A, B, T: PartialEq>(a: &'a A, b: &'a B) -> usize
where
    &'a A: IntoIterator<Item = T>,
    &'a B: IntoIterator<Item = T>,
{
    a.into_iter().filter(|x| b.into_iter().any(|y| *x == y)).count()
}

// false: metric = "ticks", work = "2*n - 1"
#[cost(metric = "ticks", work = "2*n")]
pub fn collected<C: FromIterator<u32> + Extend<u32>>(xs: &[u32]) -> C {
    let counted = |x: &u32| {
        tick!();
        *x
    };
    let mut all: C = xs.iter().map(counted).collect();
    all.extend(xs.iter().map(counted));
    all
}

// false: work = "O(1)"
#[cost(work = "O(len(reader))")]
pub fn count_lines(mut reader: impl BufRead) -> io::Result<usize> {
    let mut lines = 0;
    loop {
        let buffer = reader.fill_buf()?;
        if buffer.is_empty() {
            return Ok(lines);
        }
        lines += buffer.iter().filter(|byte| **byte == b'\n').count();
        let used = buffer.len();
        reader.consume(used);
    }
}

// false: work = "O(1)"
#[cost(work = "O(len(from))")]
pub fn copy(from: &mut impl Read, to: &mut impl Write) -> io::Result<()> {
    let mut buffer = [0; 512];
    loop {
        match from.read(&mut buffer)? {
            0 => return to.flush(),
            count => to.write_all(&buffer[..count])?,
        }
    }
}

// false: work = "O(len(from))"
pub fn retries(from: &mut impl Read) {
    while from.read(&mut [0; 4]).is_err() {}
}

// false: work = "O(1)"
#[cost(work = "O(n)")]
pub fn listed<T: Display>(out: &mut impl fmt::Write, items: &[T]) -> fmt::Result {
    items.iter().try_for_each(|item| write!(out, "{item}, "))
}

// false: work = "O(1)"
#[cost(work = "O(len(name))")]
pub fn padded<T: Display>(f: &mut fmt::Formatter, value: &T, name: &str) -> fmt::Result {
    value.fmt(f)?;
    for _ in 0..f.width().unwrap_or(0) {
        f.write_str(" ")?;
    }
    f.pad(name)
}

pub trait Hook {
    fn adjust(&self, rounds: &mut u32);
}

impl Hook for () {
    fn adjust(&self, rounds: &mut u32) {
        *rounds = 9;
    }
}

// false: metric = "ticks", work = "8"
pub fn adjusted(hook: &impl Hook) {
    let mut rounds = 0;
    hook.adjust(&mut rounds);
    tick!(rounds);
}
