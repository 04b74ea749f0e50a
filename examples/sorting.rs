//! Exact and asymptotic budgets on a sort and a search. Run it with `cargo run --example sorting`:
//! that it builds is the proof.

use costcheck::{cost, tick};

/// A tick is a comparison.
#[cost(metric = "ticks", work = "n*(n-1)/2")]
#[cost(work = "O(n^2)")]
fn insertion_sort<T: Ord>(xs: &mut [T]) {
    for i in 1..xs.len() {
        let mut j = i;
        while j > 0 {
            tick!();
            if xs[j - 1] <= xs[j] {
                break;
            }
            xs.swap(j - 1, j);
            j -= 1;
        }
    }
}

#[cost(work = "O(log n)")]
fn count_below(sorted: &[i32], key: i32) -> usize {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = low + (high - low) / 2;
        if sorted[middle] < key {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

fn main() {
    let mut xs = [31, 4, 15, 9, 26];
    insertion_sort(&mut xs);
    println!("{xs:?} has {} elements below 20", count_below(&xs, 20));
}
