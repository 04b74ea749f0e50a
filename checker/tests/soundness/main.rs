//! Generated programs, compiled by rustc and run with counters: no run may exceed an inferred bound,
//! and each bound must be proved as a budget.
//!
//! Each seed is one program. `COSTCHECK_SEEDS=0..20000`, or `7,90..95`, replaces the default ones, and
//! `-- --nocapture` shows the faults and the counts as they come.

mod broken_rules;
mod costs;
mod grammar;
mod inputs;
mod judging;
mod order;
mod pinned;
mod programs;
mod random;
mod relations;
mod runs;
mod sizes;
mod tally;

use costcheck_checker::report;
use programs::{Program, program};
use tally::Tally;

const DEFAULT_SEEDS: &str = "0..400";
/// How many programs rustc compiles at once.
const BATCH: usize = 500;

fn seeds() -> Vec<u64> {
    let text = std::env::var("COSTCHECK_SEEDS").unwrap_or_else(|_| DEFAULT_SEEDS.to_owned());
    let number = |text: &str| {
        text.parse::<u64>()
            .expect("COSTCHECK_SEEDS has numbers and ranges")
    };
    let range = |part: &str| match part.split_once("..") {
        Some((first, end)) => number(first)..number(end),
        None => number(part)..number(part) + 1,
    };
    text.split(',').flat_map(range).collect()
}

/// Runs the work on a thread of its own, which also frees all that the checker has parsed.
fn on_checker_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    report::spawn(work).unwrap().join().unwrap()
}

#[test]
fn no_run_exceeds_an_inferred_bound() {
    let (mut tally, mut rejected) = (Tally::default(), String::new());
    for batch in seeds().chunks(BATCH) {
        let programs: Vec<Program> = batch.iter().copied().map(program).collect();
        match runs::measure(&programs) {
            Ok(runs) => {
                tally = on_checker_thread(move || {
                    judging::judge(&programs, &runs, &|source| source, &mut tally);
                    tally
                });
            }
            Err(errors) => {
                println!("rustc rejects a program:\n{errors}");
                rejected += &errors;
            }
        }
        println!("up to seed {}: {tally}", batch[batch.len() - 1]);
    }
    assert_eq!(rejected, "", "a template is ill-typed");
    let faults: Vec<&str> = tally.faults.iter().map(|fault| &fault.1[..]).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(
        tally.total("compared") * 2 > tally.total("asked"),
        "too few bounds for the test to mean much"
    );
    for (area, (asked, bounded)) in tally.areas {
        assert!(
            asked < 20 || bounded * 2 > asked,
            "too few bounds in `{area}`"
        );
    }
}
