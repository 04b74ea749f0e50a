//! Recursion through vectors, across functions and across types.
use costcheck::{cost, tick};

pub struct Folder {
    pub name: String,
    pub children: Vec<Folder>,
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
// false: work = "O(height(folder))"
#[cost(work = "O(n)")]
pub fn count(folder: &Folder) -> usize {
    tick!();
    let mut total = 1;
    for child in &folder.children {
        total += count(child);
    }
    total
}

// false: work = "O(1)"
#[cost(work = "O(n)")]
pub fn count_by_adapters(folder: &Folder) -> usize {
    1 + folder.children.iter().map(count_by_adapters).sum::<usize>()
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
pub fn count_by_worklist(folder: &Folder) {
    let mut pending = vec![folder];
    while let Some(next) = pending.pop() {
        tick!();
        for child in &next.children {
            pending.push(child);
        }
    }
}

pub enum Json {
    Null,
    Text(String),
    List(Vec<Json>),
}

// false: work = "O(size(value))"
#[cost(work = "O(size(value) + count(value, Null) + count(value, Text))")]
pub fn leaves(value: &Json) -> usize {
    match value {
        Json::List(items) => items.iter().map(leaves).sum(),
        Json::Null | Json::Text(_) => 1,
    }
}

// false: metric = "calls", work = "n - 1"
#[cost(metric = "calls", work = "n")]
pub fn is_even(k: u32) -> bool {
    k == 0 || is_odd(k - 1)
}

fn is_odd(k: u32) -> bool {
    k != 0 && is_even(k - 1)
}

// false: work = "O(2^m + 2^k)"
pub fn ackermann(m: u64, k: u64) -> u64 {
    match (m, k) {
        (0, _) => k + 1,
        (_, 0) => ackermann(m - 1, 1),
        _ => ackermann(m - 1, ackermann(m, k - 1)),
    }
}

pub enum Expr {
    Number(i64),
    Add(Box<Expr>, Box<Expr>),
    Block(Box<Stmt>),
}

pub enum Stmt {
    Return(Box<Expr>),
    Let(Box<Expr>, Box<Stmt>),
}

// false: metric = "ticks", work = "9*count(e, Let)"
#[cost(metric = "ticks", work = "9*count(e, Let) + count(e, Add)")]
pub fn evaluate(e: &Expr) -> i64 {
    match e {
        Expr::Number(k) => *k,
        Expr::Add(left, right) => {
            tick!();
            evaluate(left) + evaluate(right)
        }
        Expr::Block(block) => execute(block),
    }
}

fn execute(stmt: &Stmt) -> i64 {
    match stmt {
        Stmt::Return(value) => evaluate(value),
        Stmt::Let(value, rest) => {
            tick!(9);
            evaluate(value);
            execute(rest)
        }
    }
}
