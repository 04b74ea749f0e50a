//! Pins the compile error for each kind of mistake. `TRYBUILD=overwrite` writes them afresh.

#[test]
fn the_macro_passes_and_fails_as_pinned() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/ui/pass/*.rs");
    cases.compile_fail("tests/ui/fail/*.rs");
}
