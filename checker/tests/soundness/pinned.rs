//! Faults that the corpus cannot state, because they are in whichever bound is inferred.

use crate::costs::Cost;
use crate::judging::judge;
use crate::on_checker_thread;
use crate::programs::Program;
use crate::tally::Tally;

const SEVERAL_POLYNOMIALS: &str = "
pub fn f0(a: usize, mut b: usize, mut xs: &[usize], rows: &[Vec<usize>], list: &List) {
    let (mut found, c, small, flag) = (None, 0usize, a as u8, b > 1);
    b += 1;
    for _ in a..=b * b {
        for _ in xs.chunks(3).take(c | 1) { found = Some(length(list)); }
    }
    if found.is_some() {
        while let [_, rest @ ..] = xs {
            xs = rest;
            for row in rows {
                for _ in row { if flag { continue; } idle(); }
            }
            if small != 0 { continue; }
        }
    }
}";

/// The tally of a program that is not run.
fn judged(source: &str, cost: Cost) -> Tally {
    let program = Program {
        seed: 0,
        source: source.to_owned(),
        call: String::new(),
        costs: vec![cost],
        areas: Vec::new(),
    };
    on_checker_thread(move || {
        let mut tally = Tally::default();
        judge(&[program], &[Vec::new()], &|source| source, &mut tally);
        tally
    })
}

#[test]
fn a_maximum_of_polynomials_is_proved_when_pasted_back() {
    let tally = judged(SEVERAL_POLYNOMIALS, Cost::Calls);
    assert_eq!((tally.total("pasted"), tally.faults), (1, Vec::new()));
}

#[test]
fn a_negative_size_is_given_no_order_of_growth() {
    let futures = "pub async fn f0(s: i32) { if s < 0 { Box::pin(f0(s + 1)).await } }";
    let contract = r#"pub fn f0(s: i32) { for _ in s..0 { opaque() } }
        #[costcheck::cost(trusted, work = "O(1)")] fn opaque() {}"#;
    let generic = "pub fn f0<T: Copy>(s: i32, x: T) { for _ in s..0 { Box::leak(Box::new(x)); } }";
    for (source, cost, bounds) in [
        (futures, Cost::Heap, 0),
        (contract, Cost::Steps, 0),
        (generic, Cost::Heap, 1),
    ] {
        let tally = judged(source, cost);
        assert_eq!((tally.total("pasted"), tally.faults), (bounds, Vec::new()));
    }
}

#[test]
fn the_order_of_a_logarithm_of_a_difference_is_proved_when_pasted_back() {
    let source = "
    pub fn f0(a: usize, b: usize) {
        let mut nested = (a, Some(Box::new(b)));
        for row in &mut vec![vec![1usize; b]; 2] {
            row.push(1);
            match &mut nested {
                (x, Some(y)) if **y > *x => **y += *x,
                (x, y) => *y = Some(Box::new(*x + 1)),
            }
        }
        assert!(a < nested.1.as_deref().copied().unwrap_or(0));
        tick!(nested.1.as_deref().copied().unwrap_or(0));
    }";
    let tally = judged(source, Cost::Ticks);
    assert_eq!((tally.total("pasted"), tally.faults), (1, Vec::new()));
}
