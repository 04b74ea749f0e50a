//! Scoped threads overlap with the code after their `spawn`, until it waits for one.
use costcheck::{cost, hold, tick};
use std::thread;

costcheck::resources! { pub reusable CORE; }

fn total(xs: &[u64]) -> u64 {
    let _core = hold!(CORE, 1);
    let mut sum = 0;
    for x in xs {
        tick!();
        sum += x;
    }
    sum
}

// false: metric = "ticks", work = "max(len(a), len(b))"
#[cost(metric = "ticks", work = "len(a) + len(b)")]
// false: metric = "ticks", depth = "min(len(a), len(b))"
#[cost(metric = "ticks", depth = "max(len(a), len(b))")]
// false: uses(CORE = "1")
pub fn side_by_side(a: &[u64], b: &[u64]) -> u64 {
    thread::scope(|scope| {
        let first = scope.spawn(|| total(a));
        let second = total(b);
        first.join().unwrap() + second
    })
}

// false: metric = "ticks", depth = "max(len(a), len(b))"
#[cost(metric = "ticks", depth = "len(a) + len(b)")]
pub fn one_after_the_other(a: &[u64], b: &[u64]) -> u64 {
    thread::scope(|scope| {
        let first = scope.spawn(|| total(a));
        let second = scope.spawn(|| first.join().unwrap() + total(b));
        second.join().unwrap()
    })
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
// false: metric = "ticks", depth = "63"
#[cost(metric = "ticks", depth = "64")]
// false: uses(CORE = "1")
pub fn in_chunks(xs: &[u64]) {
    thread::scope(|scope| {
        for chunk in xs.chunks(64) {
            scope.spawn(move || total(chunk));
        }
    });
}

// false: metric = "ticks", depth = "max(len(rows[_])) - 1"
#[cost(metric = "ticks", depth = "max(len(rows[_]))")]
// false: depth = "max(len(rows[_]))"
#[cost(depth = "O(len(rows) + max(len(rows[_])))")]
pub fn row_by_row(rows: &[Vec<u64>]) {
    thread::scope(|scope| {
        for row in rows {
            scope.spawn(move || total(row));
        }
    });
}

// false: metric = "ticks", depth = "max(len(rows[_]))"
#[cost(metric = "ticks", depth = "max(len(rows[_])) + len(last)")]
pub fn gathered(rows: &[Vec<u64>], last: &[u64]) -> u64 {
    thread::scope(|scope| {
        let workers: Vec<_> = rows.iter().map(|row| scope.spawn(move || total(row))).collect();
        let sum: u64 = workers.into_iter().map(|worker| worker.join().unwrap()).sum();
        sum + total(last)
    })
}

// false: metric = "ticks", depth = "max(len(rows[_]))"
#[cost(metric = "ticks", depth = "sum(len(rows[_]))")]
pub fn joined_in_each_round(rows: &[Vec<u64>]) {
    thread::scope(|scope| {
        for row in rows {
            scope.spawn(move || total(row)).join().unwrap();
        }
    });
}

// false: metric = "ticks", depth = "len(xs)"
#[cost(metric = "ticks", depth = "2*len(xs)")]
pub fn two_scopes(xs: &[u64]) {
    for _ in 0..2 {
        thread::scope(|scope| {
            scope.spawn(|| total(xs));
            scope.spawn(|| total(xs));
        });
    }
}

// false: metric = "ticks", work = "0"
pub fn detached(xs: Vec<u64>) {
    thread::spawn(move || total(&xs));
}

pub enum Tree {
    Leaf,
    Node(Box<Tree>, Box<Tree>),
}

// false: metric = "ticks", depth = "height(tree) - 1"
#[cost(metric = "ticks", work = "size(tree)", depth = "height(tree)")]
pub fn nested(tree: &Tree) {
    if let Tree::Node(left, right) = tree {
        tick!();
        thread::scope(|scope| {
            scope.spawn(|| nested(left));
            nested(right);
        });
    }
}

// false: metric = "ticks", depth = "len(xs)"
#[cost(metric = "ticks", depth = "2*len(xs)")]
pub fn joined_in_an_inner_scope(xs: &[u64]) -> u64 {
    thread::scope(|outer| {
        let first = outer.spawn(|| total(xs));
        thread::scope(|_| first.join().unwrap() + total(xs))
    })
}

// false: metric = "ticks", work = "2*size(tree)"
#[cost(metric = "ticks", work = "2*size(tree) + 1")]
// false: metric = "ticks", depth = "2*height(tree)"
#[cost(metric = "ticks", depth = "2*height(tree) + 1")]
pub fn nested_twice(tree: &Tree) {
    nested(tree);
    nested(tree);
    tick!();
}

// false: metric = "ticks", depth = "5"
#[cost(metric = "ticks", depth = "6")]
pub fn spawned_by_a_thread() {
    thread::scope(|scope| {
        scope.spawn(|| {
            tick!(3);
            scope.spawn(|| tick!(3));
        });
    });
}
