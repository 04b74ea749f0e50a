//! Input that is endless, huge or does not compile ends in an obstacle, for that function alone.

use crate::harness::{callees, check_calls, function, load, load_with, run};
use costcheck_checker::source::CrateSpec;

#[test]
fn endless_macros_stop() {
    check_calls(
        "
        macro_rules! forever { () => { forever!() } }
        macro_rules! double { ($($t:tt)*) => { double!($($t)* $($t)*) } }
        fn deep() { forever!() } //= Limit: `forever!` expands more than 256 levels deep
        fn wide() { double!([a b c d e f g h i j k l m n o p q r s t u v w x y z];) } //= Limit: `double!` expands to too much code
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

#[test]
fn deep_syntax_is_typed_or_refused() {
    run(|| {
        let shapes: [fn(usize) -> String; 6] = [
            |n| format!("{}1{}", "(".repeat(n), ")".repeat(n)),
            |n| format!("{}1{}", "{".repeat(n), "}".repeat(n)),
            |n| format!("1{}", " + 1".repeat(n)),
            |n| format!("{}1", "|| ".repeat(n)),
            |n| format!("{}{{}}", "if true {} else ".repeat(n)),
            |n| format!("1{}", ".clone()".repeat(n)),
        ];
        let source = |size| {
            shapes
                .iter()
                .enumerate()
                .map(|(at, shape)| format!("fn f{at}() {{ {}; }}", shape(size)))
                .collect::<String>()
        };
        let cx = load(&source(400));
        assert!(
            cx.functions()
                .into_iter()
                .all(|id| callees(&cx, id).is_ok())
        );
        for shape in shapes {
            let source = format!("fn f() {{ {}; }}", shape(20_000));
            let error = load_with(&CrateSpec::single_file("lib.rs"), &[("lib.rs", &source)])
                .err()
                .unwrap();
            assert_eq!(error.message, "this code is nested too deeply to be read");
        }
    });
}
