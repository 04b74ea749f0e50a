use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::fmt::Write;
use std::io::{BufRead as _, Read as _, Write as _};
use std::pin::Pin;
use std::rc::Rc;

const LIMIT: usize = triangle_of(2) + 1;

const fn triangle_of(mut n: usize) -> usize {
    let mut sum = 0;
    while n > 0 { sum += n; n -= 1; }
    sum
}

enum Level { Low = 2, Middle, High }

macro_rules! total {
    ($last:expr) => { $last };
    ($first:expr, $($rest:expr),+) => { ($first + total!($($rest),+)) };
}
// Its `a` must not capture the caller's.
macro_rules! doubled { ($x:expr) => {{ let a = 2usize; a * $x }}; }
macro_rules! bump { ($place:ident) => { $place += 2 }; }
macro_rules! repeat { ($count:expr, $body:block) => { for b in 0..$count { round!(); $body } }; }
macro_rules! both { ($body:block) => { $body $body }; }

fn idle() { enter!(); }

fn descend(levels: usize) { enter!(); if levels > 0 { descend(levels - 1) } }

fn triangle(n: usize) -> usize { enter!(); tick!(); if n == 0 { 0 } else { n + triangle(n - 1) } }

fn grow(x: &mut usize) { enter!(); *x += 2; }

fn pick<'a, T>(first: bool, a: &'a mut T, b: &'a mut T) -> &'a mut T { enter!(); if first { a } else { b } }

#[derive(Clone, Copy)]
struct Fault(usize);

struct Wide(usize);

impl From<Fault> for Wide {
    fn from(fault: Fault) -> Wide { enter!(); tick!(3); Wide(fault.0 + 1) }
}

fn halve(x: usize) -> Result<usize, Fault> { enter!(); tick!(); if x % 2 == 0 { Ok(x / 2) } else { Err(Fault(x)) } }

fn quarter(x: usize) -> Result<usize, Wide> { enter!(); Ok(halve(halve(x)?)?) }

fn before(x: usize, gap: Option<usize>) -> Option<usize> {
    enter!();
    let Some(rest) = x.checked_sub(gap?) else { tick!(2); return None };
    tick!();
    Some(rest)
}

fn width<T, const N: usize>(items: [T; N]) -> usize { enter!(); for _ in items { round!(); tick!(); } N }

fn times<const N: usize>(mut f: impl FnMut()) { enter!(); for _ in 0..N { round!(); f(); } }

struct Ring<const N: usize> { slots: [usize; N], held: usize }

impl<const N: usize> Ring<N> {
    const SLOTS: usize = N + 1;

    fn new() -> Self { enter!(); Ring { slots: [0; N], held: 0 } }

    fn put(&mut self, x: usize) {
        enter!();
        if self.held == N { tick!(N); self.held = 0; }
        self.slots[self.held] = x;
        self.held += 1;
    }
}
