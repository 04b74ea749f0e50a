//! Input that is endless, huge or does not compile ends in an obstacle, for that function alone.

use crate::harness::{callees, check_calls, function, load, load_with, run};
use costcheck_checker::source::CrateSpec;

#[test]
fn endless_macros_stop() {
    check_calls(
        "
        macro_rules! forever { () => { forever!() } }
        macro_rules! double { ($($t:tt)*) => { double!($($t)* $($t)*) } }
        fn deep() { forever!() } //= Limit: `forever!` expands more than 1024 levels deep
        fn wide() { double!([a b c d e f g h i j k l m n o p q r s t u v w x y z];) } //= Limit: `double!` expands to too much code
        macro_rules! fork { () => { fork!(); fork!(); } }
        fn forked() { fork!(); } //= Limit: `fork!` expands more than 1024 levels deep
        fn spared() {} //=
        ",
    );
}

#[test]
fn cycles_and_nonsense_are_obstacles() {
    run(|| {
        let doubling = "let a = (a, a);".repeat(64);
        let cx = load(&format!(
            "type Alias = (Alias, Alias); use self::Import as Import2; use self::Import2 as Import;
            trait Up: Down<Self::X> {{}} trait Down<T>: Up {{}}
            trait Grow {{ type Next; fn go(&self) {{}} }} impl<T> Grow for T where Box<T>: Grow {{ type Next = <Box<T> as Grow>::Next; }}
            struct Loop; impl std::ops::Deref for Loop {{ type Target = Loop; fn deref(&self) -> &Loop {{ self }} }}
            const N: usize = M; const M: usize = N; const SPIN: usize = {{ loop {{}} }};
            macro_rules! ty {{ () => {{ (ty!(), ty!()) }} }}
            fn bad_alias(_: Alias) {{}}
            fn bad_import(_: Import) {{}}
            fn bad_supertrait<T: Up>(t: T) {{ t.go() }}
            fn bad_impl(_: <u8 as Grow>::Next) {{}}
            fn bad_deref() {{ Loop.nothing() }}
            fn bad_const(_: [u8; N]) {{}}
            fn bad_spin(_: [u8; SPIN]) {{}}
            fn bad_type_macro(_: ty!()) {{}}
            fn bad_doubling() {{ let a = 1; {doubling} }}
            fn bad_occurs() {{ let mut v = Vec::new(); v.push(v); }}
            fn bad_arity() {{ bad_deref(1); }}
            fn bad_pattern() {{ let (a, b, .., c) = (1,); }}
            fn bad_jump() {{ loop {{ || break; }} }}
            fn bad_arguments() {{ Vec::<u8, u8, u8>::new(); }}
            fn bad_closure() {{ let f = |g| (); f(f); let h = None.unwrap(); h(); }}
            fn good() {{}}"
        ));
        for id in cx
            .functions()
            .into_iter()
            .filter(|&id| cx.function(id).name.starts_with("bad_"))
        {
            assert!(callees(&cx, id).is_err(), "{}", cx.function(id).name);
        }
        assert!(callees(&cx, function(&cx, "good")).is_ok());
    });
}

fn refusal(source: &str) -> Option<String> {
    let loaded = load_with(&CrateSpec::single_file("lib.rs"), &[("lib.rs", source)]);
    loaded.err().map(|error| error.message)
}

/// A body in which the first and the last text are repeated around the middle one.
fn repeated((before, middle, after): (&str, &str, &str), count: usize) -> String {
    format!("{}{middle}{}", before.repeat(count), after.repeat(count))
}

#[test]
fn deep_syntax_is_typed_or_refused() {
    run(|| {
        let nested = [
            ("(", "1", ")"),
            ("{", "1", "}"),
            ("|| ", "1", ""),
            ("|_: u8, _: u8| ", "1", ""),
            ("!", "1", ""),
            ("match ", "1", " { _ => 1 }"),
        ];
        let chained = [
            ("", "1", " + 1"),
            ("", "1", ".clone()"),
            ("if let Some(1) = &Some(2) {} else ", "{}", ""),
            ("1 != 2 && !true && ", "true", ""),
        ];
        for (shapes, count) in [(&nested[..], 300), (&chained[..], 900)] {
            for shape in shapes {
                let cx = load(&format!("fn f() {{ {}; }}", repeated(*shape, count)));
                assert!(callees(&cx, function(&cx, "f")).is_ok(), "{shape:?}");
            }
        }
        let others = [
            ("x = ", "1", ""),
            ("x >>= ", "1", ""),
            ("&'a mut ", "1", ""),
            ("a::", "b", ""),
            ("fn() -> ", "u8", ""),
            ("A<fn() -> u8, ", "u8", ""),
            ("<", "u8", " as A>::B"),
            ("for S {} in ", "1", ""),
        ];
        for shape in [&nested[..], &chained, &others].concat() {
            let message = refusal(&format!("fn f() {{ {}; }}", repeated(shape, 12_000)));
            assert_eq!(
                message.as_deref(),
                Some("this code nests deeper than the limit of 1000 levels"),
                "{shape:?}"
            );
        }
    });
}

#[test]
fn long_lists_are_not_deep() {
    run(|| {
        for (open, element, close) in [
            ("const T: &[u8] = &[", "1 << 3, A << B, 1 < A,", "];"),
            (
                "fn f() { match x {",
                "(1, _) => {} 2 => {} &y if y < 1 => {}",
                "} }",
            ),
            ("fn f() { html! {", "<a b=\"c\">", "} }"),
            ("fn f() {", "#[a] if x {} for y in z {}", "}"),
            ("", "/// A line.\n", "fn f() {}"),
        ] {
            assert_eq!(
                refusal(&format!("{open}{}{close}", element.repeat(2000))),
                None,
                "{element}"
            );
        }
    });
}

#[test]
fn what_a_macro_nests_too_deeply_costs_one_function() {
    let deep = repeated(("(", "again!()", ")"), 300);
    let long = repeated(("!", "true", ""), 5000);
    check_calls(&format!(
        "
        macro_rules! again {{ () => {{ {deep} }} }}
        fn value() {{ let _ = again!(); }} //= Limit: this body nests deeper than the limit of 2000 expressions
        fn pattern() {{ let again!() = 1; }} //= Limit: this body nests deeper than the limit of 2000 expressions
        fn input() {{ assert!({long}); }} //= Limit: `assert!` is given code that is nested too deeply
        fn spared() {{}} //=
        "
    ));
}

#[test]
fn endless_items_are_refused() {
    run(|| {
        for item in [
            "mod a { m!(); }",
            "fn a() { m!(); }",
            "const _: () = { m!(); };",
        ] {
            let message = refusal(&format!(
                "macro_rules! m {{ () => {{ {item} {item} }} }} m!();"
            ));
            assert_eq!(
                message.unwrap(),
                "items nest deeper than the limit of 256 levels"
            );
        }
        assert_eq!(
            refusal("include!(\"lib.rs\");").unwrap(),
            "lib.rs includes itself"
        );
        let number = format!("const N: u8 = {};", "9".repeat(100_000));
        assert_eq!(
            refusal(&number).unwrap(),
            "this number has more than 2000 digits"
        );
    });
}
