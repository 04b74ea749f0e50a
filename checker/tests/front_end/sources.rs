//! Files, modules and dependencies.

use crate::harness::{describe_calls, function, load_with, run};
use costcheck_checker::source::{CrateSpec, Dependency};
use std::path::PathBuf;

#[test]
fn modules_are_found_where_rustc_looks() {
    run(|| {
        let files = [
            (
                "src/lib.rs",
                "\u{feff}#!/usr/bin/env run\r\nmod a; mod b; #[path = \"../far.rs\"] mod c; #[cfg(test)] mod absent;\r\nfn root() {}",
            ),
            (
                "src/a.rs",
                "mod x; mod inline { mod y; } #[path = \"beside.rs\"] mod z; mod off;",
            ),
            ("src/a/x.rs", "fn f() {}"),
            ("src/a/off.rs", "#![cfg(any())] fn f() {}"),
            ("src/a/inline/y.rs", "fn f() {}"),
            ("src/beside.rs", "fn f() {}"),
            ("src/b/mod.rs", "mod x;"),
            ("src/b/x.rs", "fn f() {} include!(\"more.rs\");"),
            ("src/b/more.rs", "fn g() {}"),
            ("far.rs", "fn f() {}"),
        ];
        let cx = load_with(&CrateSpec::single_file("src/lib.rs"), &files).unwrap();
        let paths: Vec<_> = cx
            .functions()
            .into_iter()
            .map(|id| cx.function(id).path.clone())
            .collect();
        assert_eq!(
            paths,
            [
                "root",
                "a::x::f",
                "a::inline::y::f",
                "a::z::f",
                "b::x::f",
                "c::f",
                "b::x::g"
            ]
        );
        let at = cx.function(function(&cx, "root")).span.start;
        assert_eq!((at.line, at.column), (3, 0));
        assert_eq!(cx.files_read().len(), files.len());
    });
}

#[test]
fn a_module_of_tests_is_read_only_in_a_build_with_tests() {
    run(|| {
        let source = "#[cfg(test)]\r\nmod tests {\r\n  fn é() { '}'; } } fn after() {}";
        let places = |has_tests: bool| {
            let mut spec = CrateSpec::single_file("lib.rs");
            (spec.cfg.enabled).extend(has_tests.then(|| ("test".to_owned(), None)));
            let cx = load_with(&spec, &[("lib.rs", source)]).unwrap();
            let starts = cx
                .functions()
                .into_iter()
                .map(|id| cx.function(id).span.start);
            Vec::from_iter(starts.map(|at| (at.line, at.column)))
        };
        assert_eq!(places(true), [(3, 2), (3, 20)]);
        assert_eq!(places(false), [(3, 20)]);
    });
}

#[test]
fn unreadable_crates_give_clear_errors() {
    run(|| {
        let error = |files: &[_]| {
            load_with(&CrateSpec::single_file("lib.rs"), files)
                .err()
                .unwrap()
                .to_string()
        };
        assert_eq!(error(&[]), "lib.rs: cannot be read: entity not found");
        assert_eq!(
            error(&[("lib.rs", "\nmod a;")]),
            "lib.rs:2:5: the file of module `a` is missing: expected a.rs or a/mod.rs"
        );
        assert_eq!(
            error(&[("lib.rs", "#[path = \"./lib.rs\"] mod a;")]),
            "lib.rs:1:26: the module `a` contains itself, through lib.rs"
        );
        assert_eq!(
            error(&[("lib.rs", "mod a;"), ("a.rs", "fn f() { let 1 + }")]),
            "a.rs:1:16: syntax error: expected `;`"
        );
        for (source, message) in [
            ("fn f() {", "1:8: syntax error: this `{` is never closed"),
            ("fn f() {}\nword", "2:5: syntax error: expected `!`"),
            (
                "/* fn f() {}",
                "1:1: syntax error: this comment is never closed",
            ),
            (
                "fn\u{200b} f() {}",
                "1:3: syntax error: the character U+200B cannot stand here",
            ),
            (
                "//! Old.\rfn f() {}\r",
                "1:1: syntax error: a line ends in a carriage return alone; save the file with LF or CRLF",
            ),
        ] {
            assert_eq!(error(&[("lib.rs", source)]), format!("lib.rs:{message}"));
        }
    });
}

#[test]
fn a_dependency_is_read_when_it_is_reached() {
    run(|| {
        let source = |root: &str| Dependency::Source(CrateSpec::single_file(root).into());
        let dependencies = [
            ("used", source("used.rs")),
            ("unused", source("unused.rs")),
            ("broken", source("broken.rs")),
            ("cc", Dependency::Costcheck),
        ];
        let dependencies = dependencies
            .map(|(name, dependency)| (name.to_owned(), dependency))
            .into();
        let spec = CrateSpec {
            dependencies,
            ..CrateSpec::single_file("lib.rs")
        };
        let files = [
            (
                "lib.rs",
                "#[cc::cost(work = \"1\")] fn f() { use used::T; used::m!(); 1u8.go(); cc::tick!(); } fn g() { broken::f() }",
            ),
            (
                "used.rs",
                "pub fn helper() {} #[macro_export] macro_rules! m { () => { $crate::helper() } } pub trait T { fn go(&self) {} } impl T for u8 {}",
            ),
            ("unused.rs", ""),
        ];
        let cx = load_with(&spec, &files).unwrap();
        assert_eq!(describe_calls(&cx, function(&cx, "f")), "helper, T::go");
        assert!(
            describe_calls(&cx, function(&cx, "g"))
                .starts_with("ExternalCall: the crate `broken` could not be read")
        );
        assert_eq!(cx.functions().len(), 2);
        assert_eq!(cx.cost_attributes(function(&cx, "f")).len(), 1);
        assert_eq!(cx.files_read(), ["lib.rs", "used.rs"].map(PathBuf::from));
    });
}
