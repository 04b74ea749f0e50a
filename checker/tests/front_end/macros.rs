//! `macro_rules!`, the built-in macros and the derives.

use crate::harness::{check_calls, check_calls_in};
use costcheck_checker::source::Edition;

#[test]
fn rules_match_as_in_rustc() {
    check_calls(
        "
        fn a() {} fn b() {} fn c<T>(_: T) {}
        macro_rules! kind { (_) => { b() }; ($i:ident) => { a() }; ($l:lifetime) => { b() }; ($e:expr) => { c(0) }; ($t:ty) => { b() }; }
        macro_rules! pass { (expr $e:expr) => { kind!($e) }; (ty $t:ty) => { kind!($t) }; (tt $t:tt) => { kind!($t) }; }
        macro_rules! one { ($t:tt) => { a() }; ($($t:tt)*) => { b() }; }
        macro_rules! nest { ($($f:ident: $($x:expr),*);* $(;)?) => { $($($f($x);)*)* } }
        macro_rules! every { ($v:vis $p:pat, $s:stmt, $b:block, $m:meta, $q:path, $n:literal, $i:item) => { $s; let $p = $n; $b; $q(); #[$m] $i } }
        macro_rules! twice { ($b:block) => { $b $b if true { $b $b } one!($b); } }
        fn blocks_end_statements() { twice!({ b() }); } //= b, b, b, b, a
        fn by_kind() { kind!(x); kind!('a); kind!(1 + 2); kind!(dyn Send); kind!(_) } //= a, b, c, b, b
        fn fragments_stay_whole() { pass!(expr x); pass!(ty x); pass!(tt x) } //= c, b, a
        fn joined_tokens() { one!(=>); one!(= >); one!('a); one!(..=) } //= a, b, a, a
        fn repetition() { nest!(c: 1, |x: u8, y: u8| x, Vec::<(u8, u8)>::new(); c: ; ) } //= c, c, c
        fn all_kinds() { every!(pub(crate) (_ | _), let z = a(), { b() }, inline, self::a, -1, fn inner() {}); } //= a, b, a
        ",
    );
}

#[test]
fn variables_and_labels_are_hygienic() {
    check_calls(
        "
        struct A; struct B;
        impl A { fn go(&self) {} } impl B { fn go(&self) {} }
        macro_rules! own { ($e:expr) => {{ let x = B; x.go(); $e }} }
        macro_rules! declare { ($x:ident) => { let $x = B; } }
        macro_rules! looping { ($e:expr) => { 'l: loop { $e; break 'l B } } }
        macro_rules! define { ($name:ident) => { macro_rules! $name { ($e:expr) => {{ let x = B; $e }} } } }
        define!(made);
        fn hidden(x: A) { own!(x.go()) } //= B::go, A::go
        fn passed(x: A) { declare!(x); x.go() } //= B::go
        fn defined_between(x: A) { macro_rules! m { () => { x.go() } } let x = B; m!(); x.go() } //= A::go, B::go
        fn labels() { let a = 'l: loop { looping!(break 'l A); }; a.go() } //= A::go
        fn generated(x: A) { made!(x.go()) } //= A::go
        ",
    );
}

#[test]
fn scope_is_textual_then_by_path() {
    check_calls(
        "
        fn a() {} fn b() {}
        fn early() { exported!(); inner::by_path!() } //= a, b
        #[macro_use] mod inner {
            #[macro_export] macro_rules! exported { () => { $crate::a() } }
            macro_rules! by_path { () => { $crate::b() } }
            pub(crate) use by_path;
        }
        macro_rules! m { () => { a() } }
        fn first() { m!(); by_path!() } //= a, b
        macro_rules! m { () => { b() } }
        fn second() { m!() } //= b
        macro_rules! panic { () => { a() } }
        fn standard_is_unaffected() { assert!(true); unreachable!() } //=
        macro_rules! ty { () => { S } } macro_rules! pat { ($x:ident) => { Some($x) } }
        macro_rules! method { ($name:ident) => { fn $name(&self) {} } }
        struct S; impl S { method!(go); }
        macro_rules! pair { ($a:ident) => { ($a, _) } }
        fn parameter(pair!(s): (S, u8)) { s.go() } //= S::go
        fn positions(s: Option<ty!()>) { if let pat!(x) = s { x.go() } } //= S::go
        ",
    );
}

#[test]
fn an_old_pattern_fragment_stops_at_a_bar() {
    let source = "fn a() {} fn b() {} macro_rules! m { ($p:pat) => { a() }; ($($t:tt)*) => { b() } }\nfn f() { m!(1 | 2) } //= ";
    check_calls_in(Edition::E2018, &format!("{source}b"));
    check_calls_in(Edition::E2021, &format!("{source}a"));
}

#[test]
fn standard_macros_expand() {
    check_calls(
        "
        fn a() -> u8 { 0 } fn width() -> usize { 0 }
        fn positional() { format!(\"{0} {0:?} {{}} {:>1$x}\", a(), width()); } //= a, width
        fn named(x: f32, p: usize) { println!(concat!(\"{n}\", 1), n = a()); print!(\"{x:+08.p$e} {:.*}\", width(), x); } //= a, width
        thread_local!(static KEY: Local = const { Local }); struct Local; impl Default for Local { fn default() -> Local { Local } }
        fn beside_a_key() { Local::default(); } //= Local::default
        fn with_a_key() { KEY.with(|_| ()) } //=
        fn malformed() { format!(\"{\"); } //= Macro: `format_args!` has a format string that is not understood
        ",
    );
}

#[test]
fn derives_give_impls() {
    check_calls(
        "
        #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        enum E<T> { A(T), #[default] B, C { r#type: u8 } }
        struct NotClone;
        fn cloned(e: &E<u8>) { e.clone(); } //= E::clone
        fn only_the_reference(e: &E<NotClone>) { e.clone(); } //=
        fn compared(e: E<u8>) -> bool { e == E::default() } //= E::eq, E::default
        ",
    );
}
