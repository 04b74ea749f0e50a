//! What cannot be followed is marked, and is never left out.

use crate::lowered;

#[track_caller]
fn assert_unknown(source: &str, clause: &str) {
    let program = lowered(source).to_string();
    assert!(
        program
            .lines()
            .any(|line| line.contains("unknown: ") && line.contains(clause)),
        "{program}"
    );
}

#[track_caller]
fn assert_understood(source: &str) {
    let program = lowered(source).to_string();
    assert!(!program.contains("unknown: "), "{program}");
}

#[test]
fn code_from_outside_needs_a_contract() {
    let declared = "trait Job { fn go(&self); }";
    assert_unknown(
        &format!("{declared} fn run(job: &dyn Job) {{ job.go() }}"),
        "`Job::go` has no contract",
    );
    assert_unknown(
        "trait Job { fn go(&self, then: fn()); } fn run(job: impl Job) { job.go(|| {}) }",
        "`Job::go` has no contract",
    );
    assert_unknown(
        &format!("{declared} fn run(job: Box<dyn Job>) {{}}"),
        "may run any `Drop`",
    );
    assert_understood(
        "trait Job { #[costcheck::cost(work = \"1\")] fn go(&self); } fn run(job: &dyn Job) { job.go() }",
    );
    assert_unknown(
        "static mut HOOK: fn() = || {}; fn run() { unsafe { HOOK() } }",
        "code that is not read",
    );
    assert_understood("fn run(hook: fn(), task: Box<dyn FnOnce()>) { hook(); task() }");
}

#[test]
fn a_model_does_not_stand_in_for_an_override() {
    let iterator = "struct Ones; impl Iterator for Ones { type Item = u8; fn next(&mut self) -> Option<u8> { None }
        fn fold<B, F: FnMut(B, u8) -> B>(self, init: B, _: F) -> B { init } }";
    assert_unknown(
        &format!("{iterator} fn run() {{ Ones.take(2).count(); }}"),
        "overrides `fold`",
    );
    assert_understood(&format!("{iterator} fn run() {{ for _ in Ones {{}} }}"));
}

#[test]
fn a_type_parameter_is_a_scalar_or_a_sequence() {
    assert_understood(
        "fn run<T: Ord + Clone + Default + std::ops::Add<Output = T>>(a: T) -> T { (a.clone() + a).max(T::default()) }",
    );
    assert_understood(
        "fn run(items: impl IntoIterator<Item = u8>, text: impl AsRef<str>) -> usize { items.into_iter().count() + text.as_ref().len() }",
    );
    assert_unknown(
        "fn run<C: Extend<u8> + Default + AsRef<[u8]>>() -> C { C::default() }",
        "not analysed on the type parameter `C`",
    );
}

#[test]
fn specialisation_stops() {
    assert_unknown(
        "fn nest<T: Copy>(x: T) { nest((x, x)) } fn run() { nest(0) }",
        "a type with more than",
    );
}

#[test]
fn an_async_root_runs_its_future() {
    let program = lowered(
        "async fn inner() { tick!(2); } async fn run() { let later = inner(); tick!(1); later.await; inner(); }",
    );
    assert_eq!(crate::interpreter::run(&program).ticks, [1, 2]);
}
