//! `annotate` adds budgets and nothing else.

use super::*;

const SOURCE: &str = "\u{feff}pub fn first() {}\r
pub struct Bag(Vec<u32>);\r
impl Bag {\r
    /// Counts é.\r
    #[inline]\r
    pub(crate) /* fn */ const fn one(&self) -> u32 { 1 }\r
    /* é */ pub fn all(&self) -> u32 { self.0.iter().sum::<u32>() + self.one() }\r
}\r
pub trait Open { fn provided(&self) {} }\r
macro_rules! make { () => { pub fn made() {} } }\r
make!();\r
pub fn endless() { loop {} }\r
pub fn dearer_in_tests(xs: &[u32]) { #[cfg(test)] for _ in xs {} }";

#[test]
fn every_other_byte_is_kept_and_the_crate_builds() {
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("bags", "")),
        ("src/lib.rs", SOURCE),
    ])
    .committed();
    scratch.costcheck("annotate --dry-run").expect(
        0,
        &["src/lib.rs:7: #[costcheck::cost(", "Would annotate 3 of 6"],
    );
    assert_eq!(scratch.read("src/lib.rs"), SOURCE);

    scratch
        .costcheck("annotate")
        .expect(0, &["Annotated 3 of 6"]);
    let expected = SOURCE
        .replace(
            "pub fn first",
            "#[costcheck::cost(work = \"O(1)\")]\r\npub fn first",
        )
        .replace(
            "pub(crate)",
            "#[costcheck::cost(work = \"O(1)\")]\r\n    pub(crate)",
        )
        .replace(
            "pub fn all",
            "#[costcheck::cost(work = \"O(len(self.0))\")] pub fn all",
        );
    assert_eq!(scratch.read("src/lib.rs"), expected);
    assert_eq!(scratch.git("status --porcelain"), " M src/lib.rs\n");

    scratch
        .costcheck("annotate")
        .expect(0, &["Annotated 0 of 3"]);
    assert_eq!(scratch.read("src/lib.rs"), expected);
    scratch.cargo("check --all-targets").expect(0, &[]);
}

#[test]
fn text_that_could_not_be_got_back_is_refused() {
    let scratch = Scratch::with(&[("lib.rs", QUADRATIC)]);
    scratch
        .costcheck("annotate lib.rs")
        .expect(2, &["--allow-no-vcs"]);
    let scratch = scratch.committed();
    scratch.write("lib.rs", LINEAR);
    scratch
        .costcheck("annotate lib.rs --allow-staged")
        .expect(2, &["--allow-dirty"]);
    scratch.git("add .");
    scratch
        .costcheck("annotate lib.rs")
        .expect(2, &["--allow-staged"]);
    assert_eq!(scratch.read("lib.rs"), LINEAR);
    scratch
        .costcheck("annotate lib.rs --allow-staged --exact --resource work,allocs")
        .expect(0, &[]);
    assert!(
        scratch
            .read("lib.rs")
            .contains("(work = \"len(xs)\", allocs = \"0\")]\npub fn score")
    );
}

#[test]
fn a_crate_without_the_dependency_gets_only_a_dry_run() {
    let scratch = Scratch::with(&[
        ("Cargo.toml", "[package]\nname = \"bare\"\n"),
        ("src/lib.rs", LINEAR),
    ]);
    scratch
        .costcheck("annotate --allow-no-vcs")
        .expect(2, &["does not depend on costcheck"]);
    scratch
        .costcheck("annotate --dry-run")
        .expect(0, &["O(len(xs))"]);
}
