//! What the tree says of captures and temporaries.

use crate::harness::{check_lines, load_with, run};
use costcheck_checker::resolve::FnId;
use costcheck_checker::source::{CrateSpec, Edition};
use costcheck_checker::types::*;

fn check(edition: Edition, source: &str, describe: fn(&Context, &Body) -> String) {
    run(|| {
        let cx = load_with(
            &CrateSpec {
                edition,
                ..CrateSpec::single_file("lib.rs")
            },
            &[("lib.rs", source)],
        )
        .unwrap();
        check_lines(&cx, source, |cx, id: FnId| {
            describe(cx, &cx.body(BodyId::Fn(id)).unwrap())
        });
    });
}

/// The kind and the captures of the first closure.
fn captures(_: &Context, body: &Body) -> String {
    let captures = body.closures[0].captures.iter().map(|capture| {
        let variable = body.locals[capture.local.0 as usize]
            .name
            .clone()
            .unwrap_or_default();
        let place = capture
            .path
            .iter()
            .fold(variable, |place, step| match step {
                Step::Field(at) => format!("{place}.{at}"),
                Step::Deref => format!("{place}.*"),
            });
        match capture.borrow {
            None => format!(" {place}"),
            Some(Mutability::Shared) => format!(" &{place}"),
            Some(Mutability::Mutable) => format!(" &mut {place}"),
        }
    });
    format!(
        "{:?}{}",
        body.closures[0].kind,
        captures.collect::<String>()
    )
}

#[test]
fn closures_capture_parts() {
    check(
        Edition::E2021,
        "
        struct P { n: u8, s: String }
        struct D { n: u8, s: String } impl Drop for D { fn drop(&mut self) {} }
        fn fields(mut p: P) { || { p.n += 1; p.s.len() }; } //= FnMut &mut p.0 &p.1
        fn moved(p: P) { || drop(p.s); } //= FnOnce p.1
        fn whole_wins(mut p: P) { || { p.n = 1; let _a = &p; }; } //= FnMut &mut p
        fn through_mutable(p: &mut P) { || p.n = 1; } //= FnMut &mut p.*.0
        fn through_shared(p: &P) { || p.n; } //= Fn &p.*
        fn moving(p: &mut P, q: P) { move || p.n = q.n; } //= FnMut p q.0
        fn with_drop(d: D) { move || d.s.len(); } //= Fn d
        fn unread(p: P) { || { let _ = p; }; } //= Fn
        fn indexed(mut a: [u8; 2], i: usize) { || a[i] = 0; } //= FnMut &mut a &i
        fn matched(o: Option<String>) { || if let Some(_s) = o {}; } //= FnOnce o
        fn nested(mut p: P) { || { let mut f = || p.n = 1; f() }; } //= FnMut &mut p.0
        fn called(mut f: impl FnMut()) { || f(); } //= FnMut &mut f
        fn updated(p: P) { || P { n: 1, ..p }; } //= FnOnce p.1
        ",
        captures,
    );
}

#[test]
fn old_closures_capture_variables() {
    check(
        Edition::E2018,
        "
        struct P { n: u8, s: String }
        fn moved(p: P) { || drop(p.s); } //= FnOnce p
        fn moving(p: P) { move || p.n; } //= Fn p
        fn through_mutable(p: &mut P) { || p.n = 1; } //= FnMut &mut p
        ",
        captures,
    );
}

#[test]
fn a_let_extends_what_it_borrows() {
    check(
        Edition::E2024,
        "
        struct G(u8); fn g() -> G { G(0) } fn pass(g: &G) -> u8 { 0 }
        fn borrowed() { let _a = &g(); } //= G
        fn field() { let _a = (&g().0, 1); } //= G
        fn branches(c: bool) { let _a = if c { &g() } else { &G(1) }; } //= G G
        fn constructor() { let _a = Some(&g()); } //= G
        fn by_ref() { let ref _a = g(); } //= G
        fn coerced() { let _a: &str = &String::new(); } //= String
        fn argument() { let _a = pass(&g()); } //=
        ",
        |cx, body| {
            let mut extended = Vec::new();
            body.for_each_expr(&mut |expr| {
                if let ExprKind::Extended(_) = expr.kind {
                    extended.push(cx.show(&expr.ty));
                }
            });
            extended.join(" ")
        },
    );
}
