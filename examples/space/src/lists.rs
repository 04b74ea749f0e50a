//! Appending and reversing.

use List::{Cons, Nil};
use costcheck::cost;

#[derive(Debug, PartialEq)]
pub enum List {
    Nil,
    Cons(i32, Box<List>),
}

pub(crate) fn cons(x: i32, rest: List) -> List {
    Cons(x, Box::new(rest))
}

/// Frees the first cell.
pub(crate) fn uncons(xs: List) -> Option<(i32, List)> {
    match xs {
        Nil => None,
        Cons(x, rest) => Some((x, *rest)),
    }
}

pub(crate) fn copy_onto(xs: &List, ys: List) -> List {
    match xs {
        Nil => ys,
        Cons(x, rest) => Cons(*x, Box::new(copy_onto(rest, ys))),
    }
}

#[cost(heap = "size(xs)*size_of(List)", stack = "size(xs) + 2")]
pub fn append(xs: &List, ys: List) -> List {
    copy_onto(xs, ys)
}

#[cost(heap = "(2*n - 1)*size_of(List)", stack = "n + 1")]
pub fn naive_reverse(xs: &List) -> List {
    match xs {
        Nil => Nil,
        Cons(x, rest) => copy_onto(&naive_reverse(rest), cons(*x, Nil)),
    }
}

fn reverse_onto(xs: &List, done: List) -> List {
    match xs {
        Nil => done,
        Cons(x, rest) => reverse_onto(rest, Cons(*x, Box::new(done))),
    }
}

#[cost(heap = "n*size_of(List)", stack = "n + 2")]
pub fn reverse(xs: &List) -> List {
    reverse_onto(xs, Nil)
}

#[cost(tail_calls, stack = "1")]
fn reverse_in_a_loop(xs: &List, done: List) -> List {
    match xs {
        Nil => done,
        Cons(x, rest) => reverse_in_a_loop(rest, Cons(*x, Box::new(done))),
    }
}

#[cost(heap = "n*size_of(List)", stack = "2")]
pub fn reverse_by_tail_calls(xs: &List) -> List {
    reverse_in_a_loop(xs, Nil)
}
