//! Budgets across crates.

use crate::harness::run;
use costcheck_checker::report::{Checker, Request};
use costcheck_checker::source::{CrateSpec, Dependency, SourceProvider};
use std::cell::Cell;
use std::path::Path;
use std::rc::Rc;

/// A crate, and the crate `other`, which it can find in a registry.
struct Registry {
    own: &'static str,
    other: &'static str,
    was_asked: Rc<Cell<bool>>,
}

impl SourceProvider for Registry {
    fn read(&self, path: &Path) -> std::io::Result<String> {
        Ok(if path == "lib.rs" {
            self.own
        } else {
            self.other
        }
        .to_owned())
    }

    fn published(&self, _: &CrateSpec) -> Vec<(String, CrateSpec)> {
        self.was_asked.set(true);
        vec![("other".to_owned(), CrateSpec::single_file("other.rs"))]
    }
}

/// Each budget's function and verdict, and whether the registry was needed.
fn check(dependency: Dependency, own: &'static str, other: &'static str) -> (Vec<String>, bool) {
    let mut spec = CrateSpec::single_file("lib.rs");
    spec.dependencies.push(("other".to_owned(), dependency));
    let was_asked = Rc::new(Cell::new(false));
    let registry = Registry {
        own,
        other,
        was_asked: was_asked.clone(),
    };
    let checker = Checker::open(Box::new(registry), &spec).unwrap();
    let reports = checker.reports(&checker.functions(&Request::Check), &Request::Check, 0);
    let verdicts = reports
        .iter()
        .map(|report| format!("{} {:?}", report.path, report.budgets[0].verdict));
    (verdicts.collect(), was_asked.get())
}

#[test]
fn a_published_crate_is_read_when_a_budget_needs_it() {
    run(|| {
        let other = "pub fn sum(xs: &[u8]) -> u8 { xs.iter().sum() } pub fn exit() { std::fs::read(\"x\"); }";
        let unread = || Dependency::Opaque("other".to_owned());
        let (verdicts, was_asked) = check(
            unread(),
            r#"use costcheck::cost;
            #[cost(work = "n + 1")] fn enough(xs: &[u8]) -> u8 { other::sum(xs) }
            #[cost(work = "n")] fn short(xs: &[u8]) -> u8 { other::sum(xs) }
            #[cost(work = "1")] fn opaque() { other::exit() }"#,
            other,
        );
        assert_eq!(
            verdicts,
            ["enough Proved", "short Exceeded", "opaque Unknown"]
        );
        assert!(was_asked);
        let alone = r#"use other::sum; #[costcheck::cost(work = "0")] fn alone() {}"#;
        assert_eq!(
            check(unread(), alone, other),
            (vec!["alone Proved".to_owned()], false)
        );
    });
}

#[test]
fn an_impl_keeps_the_contract_of_another_crates_trait() {
    run(|| {
        let other = r#"pub trait Rule {
            #[costcheck::cost(work = "O(1)")] fn first(&self, xs: &[u8]) -> u8;
            #[costcheck::cost(work = "O(1)")] fn last(&self, xs: &[u8]) -> u8;
        }"#;
        let own = "struct Mine; impl other::Rule for Mine {
            fn first(&self, xs: &[u8]) -> u8 { xs[0] }
            fn last(&self, xs: &[u8]) -> u8 { xs.iter().fold(0, |_, x| *x) }
        }";
        let path = Dependency::Source(CrateSpec::single_file("other.rs").into());
        assert_eq!(
            check(path, own, other).0,
            ["Rule::first Proved", "Rule::last Exceeded"]
        );
    });
}
