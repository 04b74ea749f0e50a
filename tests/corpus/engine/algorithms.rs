//! Textbook algorithms whose bounds need a logarithm, a sign or a cursor shared across functions.
use costcheck::{cost, tick};

// false: metric = "ticks", work = "log2(len(heap))"
#[cost(metric = "ticks", work = "log2(len(heap)) + 2")]
fn sift_down(heap: &mut [i32], mut at: usize) {
    loop {
        tick!();
        let mut child = 2 * at + 1;
        if child + 1 < heap.len() && heap[child + 1] > heap[child] {
            child += 1;
        }
        if child >= heap.len() || heap[child] <= heap[at] {
            return;
        }
        heap.swap(child, at);
        at = child;
    }
}

// false: work = "O(n)"
#[cost(work = "O(n log n)")]
pub fn heapsort(heap: &mut [i32]) {
    for at in (0..heap.len() / 2).rev() {
        sift_down(heap, at);
    }
    for end in (1..heap.len()).rev() {
        heap.swap(0, end);
        sift_down(&mut heap[..end], 0);
    }
}

// false: metric = "ticks", work = "log2(k) + 1"
#[cost(metric = "ticks", work = "log2(max(k, -k)) + 1")]
pub fn signed_digits(mut k: i64) {
    while k != 0 {
        tick!();
        k /= 10;
    }
}

// false: metric = "ticks", work = "2^n - 1"
#[cost(metric = "ticks", work = "2^n")]
pub fn subsets(items: u32) {
    for _mask in 0..1u32 << items {
        tick!();
    }
}

/// The shift loses its bit in the end, and then the loop never stops.
// false: metric = "ticks", work = "log2(limit) + 1"
pub fn shifts_out(limit: u64) {
    let mut bit = 1u64;
    while bit <= limit {
        tick!();
        bit <<= 1;
    }
}

// false: metric = "ticks", work = "len(edges) - 1"
#[cost(metric = "ticks", work = "len(edges)")]
pub fn breadth_first(edges: &[Vec<usize>]) {
    let mut seen = vec![false; edges.len()];
    let mut queue = std::collections::VecDeque::from([0]);
    seen[0] = true;
    while let Some(node) = queue.pop_front() {
        tick!();
        for &next in &edges[node] {
            if !seen[next] {
                seen[next] = true;
                queue.push_back(next);
            }
        }
    }
}

pub struct Parser<'a> {
    text: &'a [u8],
    at: usize,
}

impl Parser<'_> {
    // false: metric = "ticks", work = "len(self.text) - self.at - 1"
    #[cost(metric = "ticks", work = "len(self.text) - self.at")]
    pub fn sum(&mut self) -> Option<i64> {
        let mut total = self.atom()?;
        while self.text.get(self.at) == Some(&b'+') {
            tick!();
            self.at += 1;
            total += self.atom()?;
        }
        Some(total)
    }

    fn atom(&mut self) -> Option<i64> {
        let byte = *self.text.get(self.at)?;
        tick!();
        self.at += 1;
        if byte == b'(' { self.sum() } else { Some(i64::from(byte)) }
    }
}

// false: metric = "ticks", at_least(work = "n")
pub fn refunds_in_a_closure(xs: &[u8]) {
    xs.iter().for_each(|_| tick!(-1));
    tick!(xs.len());
}

// false: metric = "ticks", at_least(work = "1")
pub fn sorts_with_no_comparison(xs: &mut [u8]) {
    xs.sort_by(|a, b| {
        tick!();
        a.cmp(b)
    });
}
