//! A thread remembers the loops that it has summarised. That must never show in a result.

use crate::costs::Cost;
use crate::judging::{Crate, infer};
use crate::on_checker_thread;
use crate::programs::program;

const PROGRAMS: u64 = 80;

/// The bound of each program, or its reason, when they are analysed in this order by one thread.
fn bounds(seeds: Vec<u64>) -> Vec<(u64, String)> {
    on_checker_thread(move || {
        let sources = (0..PROGRAMS).map(|seed| program(seed).source);
        let checked = Crate::open(sources, &|source| source);
        let bound = |seed: u64| {
            let report = checked.report(&program(seed), &infer(Cost::Steps));
            let found = report.bounds[0].found.as_ref();
            (
                seed,
                found.map_or_else(ToString::to_string, |found| found.exact.clone()),
            )
        };
        let mut bounds = Vec::from_iter(seeds.into_iter().map(bound));
        bounds.sort();
        bounds.dedup();
        bounds
    })
}

#[test]
fn bounds_do_not_depend_on_what_was_analysed_before() {
    let backwards_and_twice = (0..PROGRAMS).rev().flat_map(|seed| [seed; 2]);
    let forwards = bounds((0..PROGRAMS).collect());
    assert_eq!(forwards, bounds(backwards_and_twice.collect()));
}
