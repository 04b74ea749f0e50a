//! Two sorts, each of a list that it borrows and of one that it consumes.

use crate::lists::List::{self, Cons, Nil};
use crate::lists::{cons, copy_onto, uncons};
use costcheck::cost;

fn partition_copies(pivot: i32, xs: &List) -> (List, List) {
    let Cons(x, rest) = xs else { return (Nil, Nil) };
    let (low, high) = partition_copies(pivot, rest);
    if *x < pivot {
        (cons(*x, low), high)
    } else {
        (low, cons(*x, high))
    }
}

#[cost(heap = "(n^2/2 + n/2 + 1)*size_of(List)", stack = "n + 1")]
pub fn quicksort(xs: &List) -> List {
    let Cons(pivot, rest) = xs else { return Nil };
    let (low, high) = partition_copies(*pivot, rest);
    copy_onto(&quicksort(&low), cons(*pivot, quicksort(&high)))
}

fn partition(pivot: i32, xs: List) -> (List, List) {
    let Some((x, rest)) = uncons(xs) else {
        return (Nil, Nil);
    };
    let (low, high) = partition(pivot, rest);
    if x < pivot {
        (cons(x, low), high)
    } else {
        (low, cons(x, high))
    }
}

fn join(xs: List, ys: List) -> List {
    match uncons(xs) {
        None => ys,
        Some((x, rest)) => cons(x, join(rest, ys)),
    }
}

#[cost(heap = "0", stack = "n + 2")]
pub fn quicksort_consuming(xs: List) -> List {
    let Some((pivot, rest)) = uncons(xs) else {
        return Nil;
    };
    let (low, high) = partition(pivot, rest);
    join(
        quicksort_consuming(low),
        cons(pivot, quicksort_consuming(high)),
    )
}

fn deal_copies(xs: &List) -> (List, List) {
    let Cons(x, rest) = xs else { return (Nil, Nil) };
    let (longer, shorter) = deal_copies(rest);
    (cons(*x, shorter), longer)
}

fn merge_copies(xs: &List, ys: &List) -> List {
    match (xs, ys) {
        (Nil, rest) | (rest, Nil) => copy_onto(rest, Nil),
        (Cons(x, rest), Cons(y, _)) if x <= y => cons(*x, merge_copies(rest, ys)),
        (_, Cons(y, rest)) => cons(*y, merge_copies(xs, rest)),
    }
}

#[cost(heap = "3*n*size_of(List)", stack = "n + 3")]
pub fn merge_sort(xs: &List) -> List {
    match deal_copies(xs) {
        (short, Nil) => short,
        (left, right) => merge_copies(&merge_sort(&left), &merge_sort(&right)),
    }
}

fn deal(xs: List) -> (List, List) {
    let Some((x, rest)) = uncons(xs) else {
        return (Nil, Nil);
    };
    let (longer, shorter) = deal(rest);
    (cons(x, shorter), longer)
}

fn merge(xs: List, ys: List) -> List {
    let Some((x, xs)) = uncons(xs) else { return ys };
    let Some((y, ys)) = uncons(ys) else {
        return cons(x, xs);
    };
    if x <= y {
        cons(x, merge(xs, cons(y, ys)))
    } else {
        cons(y, merge(cons(x, xs), ys))
    }
}

#[cost(heap = "0", stack = "n + 3")]
pub fn merge_sort_consuming(xs: List) -> List {
    match deal(xs) {
        (short, Nil) => short,
        (left, right) => merge(merge_sort_consuming(left), merge_sort_consuming(right)),
    }
}
