//! Sizes that a type declares: in budgets, in relations, summed over elements and made of each other.
use costcheck::{cost, measure, tick};

#[measure(size = "len(self.front) + len(self.back)", waiting = "len(self.back)")]
pub struct Queue {
    front: Vec<u32>,
    back: Vec<u32>,
}

impl Queue {
    // false: work = "n - 1"
    // false: work = "self.waiting"
    #[cost(work = "n")]
    pub fn total(&self) -> u32 {
        let mut total = 0;
        for x in self.front.iter().chain(&self.back) {
            total += x;
        }
        total
    }

    // false: ensures = "size(after(self)) == size(self)"
    #[cost(ensures = "size(after(self)) == size(self) + 1 && after(self).waiting >= 1")]
    pub fn push(&mut self, x: u32) {
        self.back.push(x);
    }
}

#[measure(size = "sum(size(self.queues[_])) + len(self.queues)")]
pub struct Pool {
    queues: Vec<Queue>,
}

// false: metric = "ticks", work = "n - 1"
// false: metric = "ticks", work = "sum(pool.queues[_].waiting) + len(pool.queues)"
#[cost(metric = "ticks", work = "n")]
pub fn drain(pool: &Pool) {
    for queue in &pool.queues {
        tick!(1 + queue.front.len() + queue.back.len());
    }
}

#[measure(size = "len(self.body) + 2")]
pub struct Frame {
    body: Vec<u8>,
}

// false: metric = "ticks", work = "sum(size(frames[_])) - 1"
// false: metric = "ticks", work = "sum(len(frames[_].body)) + 2"
#[cost(metric = "ticks", work = "sum(size(frames[_]))")]
pub fn send(frames: &[Frame]) {
    for frame in frames {
        tick!(frame.body.len() + 2);
    }
}

/// A product is three times as dear as a sum.
#[measure(size = "count(self, Add) + 3*count(self, Mul)")]
pub enum Expr {
    Number(i64),
    Add(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
}

// false: metric = "ticks", work = "size(e) - 1"
// false: metric = "ticks", work = "count(e, Add) + count(e, Mul)"
#[cost(metric = "ticks", work = "size(e)")]
pub fn value(e: &Expr) -> i64 {
    match e {
        Expr::Number(k) => *k,
        Expr::Add(a, b) => {
            tick!();
            value(a) + value(b)
        }
        Expr::Mul(a, b) => {
            tick!(3);
            value(a) * value(b)
        }
    }
}
