//! Shows that the comparison can fail, for every cost.
//!
//! To break a rule without a switch in the checker, it is shown the source that a checker with that
//! fault would take the program for, while rustc runs the real one.

use crate::costs::Cost;
use crate::judging::{TEMPTED, judge};
use crate::programs::{Program, program};
use crate::tally::{Fault, Tally};
use crate::{on_checker_thread, runs};

const PROGRAMS_FOR_EACH: usize = 12;

struct Rule {
    broken: &'static str,
    cost: Cost,
    /// What a program must contain to depend on the rule.
    needs: &'static str,
    real: &'static str,
    shown: &'static str,
    fault: Fault,
}

const fn rule(broken: &'static str, cost: Cost, real: &'static str, shown: &'static str) -> Rule {
    Rule {
        broken,
        cost,
        needs: real,
        real,
        shown,
        fault: Fault::Exceeded,
    }
}

const RULES: [Rule; 11] = [
    rule(
        "a range leaves out its last value",
        Cost::Ticks,
        "..=",
        "..",
    ),
    Rule {
        needs: "Noisy(",
        ..rule(
            "a `Drop` is not run",
            Cost::Calls,
            "impl Drop for Noisy",
            "impl Noisy",
        )
    },
    rule("a loop ends a round early", Cost::Steps, " > 0 {", " > 1 {"),
    Rule {
        needs: "descend(",
        ..rule(
            "the last call has no frame",
            Cost::Stack,
            "levels > 0",
            "levels > 1",
        )
    },
    rule(
        "a box is not allocated",
        Cost::Allocs,
        "Box::new(1u8)",
        "1u8",
    ),
    rule("`forget` frees", Cost::Heap, "std::mem::forget(", "drop("),
    Rule {
        needs: "join(",
        ..rule(
            "a fork is as deep as its left branch",
            Cost::Depth,
            "use costcheck::join;",
            "fn join<A, B>(left: impl FnOnce() -> A, _: impl FnOnce() -> B) { left(); }",
        )
    },
    rule(
        "any amount is spent as one",
        Cost::Spent,
        "spend!(QUERY,",
        "spend!(QUERY, 1 + 0 *",
    ),
    Rule {
        needs: "(CONN, 1); let _held =",
        ..rule(
            "a guard is dropped at once",
            Cost::Held,
            "let _held =",
            "let _ =",
        )
    },
    Rule {
        fault: Fault::FalseProof,
        ..rule(
            "a lower bound counts each call as a tick",
            Cost::Ticks,
            "enter!();",
            "tick!();",
        )
    },
    Rule {
        fault: Fault::Unrelated,
        ..rule("an increment is lost", Cost::Ticks, "+= 1;", "+= 0;")
    },
];

/// The first programs that pay the rule's cost and depend on the rule.
fn exposed_to(rule: &Rule) -> impl Iterator<Item = Program> {
    let all = (0..).map(|index| program(index * TEMPTED));
    all.filter(|program| program.costs[0] == rule.cost && program.source.contains(rule.needs))
        .take(PROGRAMS_FOR_EACH)
}

#[test]
fn each_broken_rule_is_caught() {
    let mut programs: Vec<Program> = RULES.iter().flat_map(exposed_to).collect();
    for program in &mut programs {
        program.costs.truncate(1);
    }
    let runs = runs::measure(&programs).unwrap();
    on_checker_thread(move || {
        let groups = programs
            .chunks(PROGRAMS_FOR_EACH)
            .zip(runs.chunks(PROGRAMS_FOR_EACH));
        for (rule, (programs, runs)) in RULES.iter().zip(groups) {
            let (mut intact, mut broken) = (Tally::default(), Tally::default());
            judge(programs, runs, &|source| source, &mut intact);
            assert_eq!(intact.faults, []);
            judge(
                programs,
                runs,
                &|source| source.replace(rule.real, rule.shown),
                &mut broken,
            );
            let caught = broken
                .faults
                .iter()
                .filter(|(fault, _)| *fault == rule.fault)
                .count();
            println!(
                "{}: caught by {caught} of {PROGRAMS_FOR_EACH} programs",
                rule.broken
            );
            assert!(caught > 0, "not caught: {}", rule.broken);
        }
    });
}
