//! Scores documents against a query on rayon. Run it with `cargo run -p example-parallel`.
//!
//! The work is what one core would do. The depth is what is left with a core for every document.

use costcheck::cost;
use rayon::prelude::*;

#[cost(work = "O(len(query))")]
fn similarity(document: &[i64], query: &[i64]) -> i64 {
    document.iter().zip(query).map(|(a, b)| a * b).sum()
}

#[cost(work = "O(len(documents) * len(query))", depth = "O(len(query))")]
fn scores(documents: &[Vec<i64>], query: &[i64]) -> Vec<i64> {
    documents
        .par_iter()
        .map(|document| similarity(document, query))
        .collect()
}

#[cost(work = "O(n)", depth = "O(log n)")]
fn highest(scores: &[i64]) -> Option<i64> {
    if scores.len() < 2 {
        return scores.first().copied();
    }
    let (left, right) = scores.split_at(scores.len() / 2);
    let (a, b) = rayon::join(|| highest(left), || highest(right));
    a.max(b)
}

fn documents() -> Vec<Vec<i64>> {
    (0..1000)
        .map(|id| (0..64).map(|term| (id * term) % 7).collect())
        .collect()
}

fn main() {
    let best = highest(&scores(&documents(), &[1; 64]));
    println!("the best score is {best:?}");
}

#[test]
fn the_parallel_result_is_the_sequential_one() {
    let (documents, query) = (documents(), [2; 64]);
    let one_by_one = documents
        .iter()
        .map(|document| similarity(document, &query));
    assert_eq!(highest(&scores(&documents, &query)), one_by_one.max());
}
