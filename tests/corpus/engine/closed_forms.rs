//! Sums, logarithms and exponentials that the recurrences close.
use costcheck::{cost, tick};

// false: metric = "ticks", work = "k*(k+1)*(2*k+1)/6 - 1"
#[cost(metric = "ticks", work = "k*(k+1)*(2*k+1)/6")]
pub fn pyramid(k: u32) {
    for level in 1..=k {
        for _ in 0..level {
            for _ in 0..level {
                tick!();
            }
        }
    }
}

// false: metric = "ticks", work = "44"
#[cost(metric = "ticks", work = "45")]
pub fn fixed_triangle() {
    for i in 0..10 {
        for _ in 0..i {
            tick!();
        }
    }
}

// false: work = "O(n)"
#[cost(work = "O(n log n)")]
// false: metric = "ticks", work = "n*log2(n)"
#[cost(metric = "ticks", work = "n*log2(n) + n")]
pub fn passes_of_doubling_width(xs: &[u8]) {
    let mut width = 1;
    while width < xs.len() {
        for _ in xs {
            tick!();
        }
        width *= 2;
    }
}

// false: work = "O(log n)"
#[cost(work = "O(log2(n)^2)")]
pub fn bits_of_each_half(mut k: u64) {
    while k > 0 {
        let mut rest = k;
        while rest > 0 {
            rest /= 2;
        }
        k /= 2;
    }
}

// false: metric = "ticks", work = "2^n - 2"
#[cost(metric = "ticks", work = "2^n - 1")]
// false: work = "O(n^4)"
// false: work = "O(1.9^n)"
#[cost(work = "O(2^n)")]
pub fn towers(discs: u32) {
    if discs > 0 {
        towers(discs - 1);
        tick!();
        towers(discs - 1);
    }
}

// false: work = "O(2^n)"
#[cost(work = "O(3^n)")]
pub fn colourings(cells: &[u8]) -> u64 {
    match cells {
        [] => 1,
        [_, rest @ ..] => colourings(rest) + colourings(rest) + colourings(rest),
    }
}

// false: metric = "calls", work = "log2(hi - lo)"
#[cost(metric = "calls", work = "log2(hi - lo) + 1")]
pub fn bisect(xs: &[i32], lo: usize, hi: usize) -> usize {
    if lo >= hi {
        return lo;
    }
    let mid = (lo + hi) / 2;
    if xs[mid] < 0 { bisect(xs, mid + 1, hi) } else { bisect(xs, lo, mid) }
}

// false: metric = "ticks", work = "len(cells) - 1"
#[cost(metric = "ticks", work = "len(cells)")]
pub fn grid_from_width(cells: &[u8], width: usize) {
    for _ in 0..cells.len() / width {
        for _ in 0..width {
            tick!();
        }
    }
}

// false: metric = "ticks", work = "len(a)*len(b) - 1"
#[cost(metric = "ticks", work = "len(a)*len(b)")]
pub fn walk_all_pairs(a: &[u8], b: &[u8]) {
    let mut pairs = Vec::new();
    for x in a {
        for y in b {
            pairs.push((x, y));
        }
    }
    for _ in pairs {
        tick!();
    }
}

// false: metric = "ticks", work = "min(len(a), len(b))*k - 1"
#[cost(metric = "ticks", work = "min(len(a), len(b))*k")]
pub fn zipped_and_repeated(a: &[u8], b: &[u8], k: usize) {
    for _ in a.iter().zip(b) {
        tick!(k);
    }
}

// false: work = "O(1)"
pub fn until_overflow(mut k: u32) {
    while let Some(next) = k.checked_add(1) {
        k = next;
    }
}
