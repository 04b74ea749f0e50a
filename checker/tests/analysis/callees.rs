//! What a function with no bound means for the inference of its callers.

use super::deep_calls::{bound, infer, inferred};
use super::*;

const COLLATZ: &str = "pub fn collatz(mut x: u64) {
    while x > 1 { x = if x % 2 == 0 { x / 2 } else { 3 * x + 1 }; }
}";

fn lines(parts: &[&str]) -> Vec<String> {
    parts.join("\n").lines().map(str::to_owned).collect()
}

/// `bulk`, which reaches as many statements as a large program has, and costs 30 steps.
fn bulk() -> String {
    let step = "x = x.wrapping_mul(3) ^ x.wrapping_add(1); ".repeat(60);
    let part = |at: usize| format!("fn bulk{at}(mut x: u32) -> u32 {{ {step} x }} ");
    let calls: String = (0..30).map(|at| format!("bulk{at}(1); ")).collect();
    (0..30).map(part).collect::<String>() + &format!("fn bulk() {{ {calls} }}")
}

fn reason(report: &FunctionReport) -> String {
    report.bounds[0].found.as_ref().unwrap_err().to_string()
}

#[test]
fn a_small_caller_is_analysed_for_the_arguments_that_it_passes() {
    let caller = "pub fn trivial(xs: &[u8]) { collatz(1); for _ in xs {} }";
    let reports = inferred(&lines(&[caller, COLLATZ]));
    assert_eq!(bound(&reports[0]), Some("len(xs) + 1"));
    assert_eq!(bound(&reports[1]), None);
}

#[test]
fn a_large_caller_takes_its_reason_from_the_callee_unless_it_is_asked_for_alone() {
    let caller = "pub fn large() { bulk(); collatz(1); }";
    let source = lines(&[caller, COLLATZ, &bulk()]);
    let reports = inferred(&source);
    assert_eq!(reason(&reports[0]), reason(&reports[1]));
    let alone = Case::run(&source, infer(), None);
    assert_eq!(bound(&alone[0]), Some("32"));
}

#[test]
fn the_callers_of_a_large_function_with_no_bound_pass_its_reason_on() {
    let callers = "pub fn top(flag: bool) { if flag { middle() } }
        fn middle() { large() }
        pub fn large() { bulk(); collatz(7); }
        const TRACE: bool = false;
        pub fn switched_off() { if TRACE { large() } }
        pub fn only_named() -> impl Fn() { || large() }";
    let reports = inferred(&lines(&[callers, COLLATZ, &bulk()]));
    assert_eq!(reason(&reports[0]), reason(&reports[5]));
    let trail = &reports[0].bounds[0].parts;
    for (line, (part, callee)) in (1..).zip(trail[..3].iter().zip(["middle", "large", "collatz"])) {
        assert!(part.note.message.contains(callee), "{}", part.note.message);
        assert_eq!(part.note.location.as_ref().unwrap().start.line, line);
    }
    assert_eq!(
        (bound(&reports[3]), bound(&reports[4])),
        (Some("0"), Some("0"))
    );
}

#[test]
fn the_callers_of_a_large_function_with_a_bound_are_analysed() {
    let reports = inferred(&lines(&[
        "pub fn top() { middle() } fn middle() { bulk() }",
        &bulk(),
    ]));
    assert_eq!(
        (bound(&reports[0]), bound(&reports[1])),
        (Some("32"), Some("31"))
    );
}

#[test]
fn a_loop_that_ends_is_not_said_to_be_endless() {
    let source = "pub fn squares(n: usize) {
        let mut x = 2u64;
        for _ in 0..n { x *= x; for _ in 0..x {} }
    }";
    let why = reason(&inferred(&lines(&[source]))[0]);
    assert!(
        why.starts_with("no bound was found for the total cost of the rounds of this loop"),
        "{why}"
    );
    assert!(
        reason(&inferred(&lines(&[COLLATZ]))[0]).starts_with("no bound was found for this loop")
    );
}

#[test]
fn a_loop_that_only_an_overflow_ends_is_not_blamed_for_another_amount() {
    let source = lines(&[
        "fn length(next: impl Fn() -> u8) -> u32 { let (mut total, mut shift) = (0, 0); loop {",
        "    let byte = next(); if byte < 128 { return total } total |= 1 << shift; shift += 7; } }",
        "pub fn pad(next: impl Fn() -> u8, rate: f64) { length(next);",
        "    for _ in 0..rate as usize {} }",
    ]);
    let why = reason(&inferred(&source)[1]);
    assert!(why.contains("case.rs:4:"), "{why}");
}

#[test]
fn a_callee_with_a_bound_hides_those_under_it() {
    let callers = "pub fn large() { bulk(); safe(); } pub fn safe() { collatz(1) }";
    let reports = inferred(&lines(&[callers, COLLATZ, &bulk()]));
    assert_eq!(bound(&reports[0]), Some("33"));
}

#[test]
fn what_stops_only_a_generic_callee_is_no_doubt() {
    let source = "pub fn large() { bulk(); run(&Quick); }
        pub trait Job { fn work(&self); }
        pub struct Quick;
        impl Job for Quick { fn work(&self) {} }
        pub struct Remote;
        impl Job for Remote { fn work(&self) { unread::call() } }
        pub fn run(job: &impl Job) { job.work() }";
    let reports = inferred(&lines(&[source, &bulk()]));
    let run = reports.iter().find(|report| report.path == "run").unwrap();
    assert_eq!((bound(&reports[0]), bound(run)), (Some("33"), None));
}

#[test]
fn an_amount_with_no_bound_is_blamed_where_it_arises() {
    let source = lines(&[
        "pub fn outer(xs: &[u8], rate: f64) { for _ in xs {} middle(xs, rate); for _ in xs {} }",
        "fn middle(xs: &[u8], rate: f64) { for _ in xs { inner(rate) } }",
        "fn inner(rate: f64) {",
        "    for _ in 0..rate as usize {}",
        "}",
    ]);
    let (together, alone) = (inferred(&source), Case::run(&source, infer(), None));
    for report in [&together[2], &alone[2]] {
        assert!(reason(report).starts_with("how often this loop runs depends on a value"));
        assert!(reason(report).contains("case.rs:4:"), "{}", reason(report));
    }
    for report in [&together[0], &alone[0]] {
        assert_eq!(bound(report), None);
    }
}

#[test]
fn a_type_parameter_that_cannot_be_followed_has_a_plain_reason() {
    let last_reason = |source: &str| reason(inferred(&lines(&[source])).last().unwrap());
    let unmet_bound = "
        pub trait Store<K> { fn fill<I: IntoIterator<Item = K>>(&mut self, items: I); }
        impl<K> Store<K> for Vec<K> {
            fn fill<I: IntoIterator<Item = K>>(&mut self, items: I) { self.extend(items) }
        }
        pub fn fill<K, S: Store<K>>(store: &mut S, key: K) { store.fill(Some(key)) }";
    assert!(last_reason(unmet_bound).starts_with("`Store::fill` has no contract"));
    let growing = "
        pub trait Sink { fn put<S: Sink>(&self, other: &S); }
        pub struct End;
        impl Sink for End {
            fn put<S: Sink>(&self, other: &S) { other.put(&[other]); other.put(&(other,)) }
        }
        impl<T: Sink> Sink for [&T; 1] {
            fn put<S: Sink>(&self, other: &S) { self[0].put(&[other]); self[0].put(&(other,)) }
        }
        impl<T: Sink> Sink for (&T,) {
            fn put<S: Sink>(&self, other: &S) { self.0.put(&[other]); self.0.put(&(other,)) }
        }
        pub fn put<S: Sink>(sink: &S) { sink.put(sink) }";
    assert!(last_reason(growing).contains("lead to it on more than 32 types"));
    let assumed = "use std::ops::Range;
        pub fn span<T>(range: Range<T>) -> usize where Range<T>: ExactSizeIterator { range.len() }";
    assert!(last_reason(assumed).starts_with("the type of a value here could not be worked out"));
}
