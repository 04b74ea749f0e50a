//! Paths lead to the item that rustc finds.

use crate::harness::{check_calls, check_calls_in, function, load, run};
use costcheck_checker::source::Edition;
use costcheck_checker::types::TyKind;

#[test]
fn imports_globs_and_shadowing() {
    check_calls(
        "
        mod a { pub fn f() {} pub fn g() {} fn hidden() {} pub fn drop(_: u8) {} pub use crate::b::*; }
        mod b { pub fn h() {} pub use crate::a::*; pub(crate) mod deep {
            pub fn k() { super::h() } //= b::h
        } }
        mod c { pub fn hidden() {} }
        use {a::*, c::*};
        use b::deep::{self as renamed, k as kk};
        fn f() {}
        fn item_beats_glob() { f() } //= f
        fn through_a_cycle() { h(); b::g() } //= b::h, a::g
        fn private_is_not_imported() { hidden() } //= c::hidden
        fn glob_beats_prelude() { drop(1) } //= a::drop
        fn renames() { renamed::k(); kk() } //= b::deep::k, b::deep::k
        fn block_glob_beats_module() { use a::*; f() } //= a::f
        fn late_item() { f(); fn f() {} } //= late_item::f
        fn variable_beats_item() { let f = || (); f() } //=
        fn inner_item_beats_variable(g: fn()) { { fn g() {} g() } } //= inner_item_beats_variable::g
        fn missing() { nowhere() } //= UnresolvedName: `nowhere` cannot be resolved
        fn unread() { other::f() } //= ExternalCall: `other::f` is in a crate whose source is not read
        ",
    );
}

#[test]
fn edition_2015_imports_start_at_the_root() {
    check_calls_in(
        Edition::E2015,
        "
        #[macro_use] extern crate costcheck as budgets;
        mod a { pub fn f() {} }
        trait Old { fn method(&self, u8) {} }
        mod b {
            mod a { pub fn f() {} }
            use a::f;
            fn imported() { f() } //= a::f
            fn relative() { a::f(); ::a::f() } //= b::a::f, a::f
            fn keywords(async: u8, x: &::Old) { tick!(async); x.method(1) } //= dyn Old::method
        }
        ",
    );
}

#[test]
fn an_impl_counts_wherever_it_is_written() {
    check_calls(
        "
        struct S; struct M;
        trait T { fn go(&self) {} }
        fn elsewhere() { impl T for S { fn go(&self) {} } }
        macro_rules! make { () => { impl T for M { fn go(&self) {} } } }
        const _: () = { make!(); };
        fn f() { S.go(); M.go() } //= elsewhere::S::go, _::M::go
        ",
    );
}

#[test]
fn cfg_removes_or_casts_doubt() {
    check_calls(
        "
        fn a() {} fn b() {}
        #[cfg(test)] fn pick() { a() }
        #[cfg(not(test))] fn pick() { b() } //= b
        #[cfg(target_feature = \"avx\")] fn maybe() {}
        #[cfg_attr(target_feature = \"avx\", inline)] fn harmless() {} //=
        #[cfg_attr(all(), cfg(any()))] fn b() {}
        struct P(#[cfg(any())] u8, bool);
        fn statements() { #[cfg(any())] a(); #[cfg(all())] b(); } //= b
        fn arms(p: P) { match p.0 { #[cfg(test)] true => a(), _ => b() } } //= b
        fn doubtful() { maybe() } //= Unsupported: `#[cfg(target_feature = \"avx\")]` cannot be decided
        #[other::rewrite] fn changed() {} //= Macro: the attribute macro `other::rewrite` cannot be expanded
        fn caller() { changed() } //= Macro: the attribute macro `other::rewrite` cannot be expanded
        ",
    );
}

#[test]
fn an_unexpanded_macro_loses_what_it_names() {
    check_calls(
        "
        mod a { pub fn f() {} pub fn g() {} }
        use a::*;
        struct Named; struct Spared;
        trait T { fn go(&self) {} } impl T for Named {} impl T for Spared {}
        other::generate! { fn f() for Named }
        fn shadowed() { f() } //= Macro: the macro `other::generate!` is in a crate whose source is not read
        fn extended() { Named.go() } //= Macro: the macro `other::generate!` is in a crate whose source is not read
        fn untouched() { g(); Spared.go() } //= a::g, T::go
        ",
    );
}

#[test]
fn budgets_see_constants_resources_and_their_own_attribute() {
    run(|| {
        let cx = load(
            "use costcheck::cost as budget;
            costcheck::resources! { pub consumable FUEL; reusable LOCK; }
            const fn triangle(n: u32) -> u32 { let (mut i, _) = (0, 0); i += n; i }
            const fn square(n: usize) -> usize { let mut sum = 0; let mut i = 0; while i < n { sum += n; i += 1; } sum }
            const A: usize = square(3) + \"abc\".len() + (!0u8 >> 4) as usize;
            const UNKNOWN: u32 = triangle(2);
            const REAL: f32 = 1.0;
            #[repr(C, align(8))] struct Laid(u8, u16, [u8; 5]); struct Free(u8, u16);
            const LAID: usize = size_of::<Laid>(); const FREE: usize = size_of::<Free>();
            enum E { X = 5, Y }
            struct S; impl S { const B: i8 = -(E::Y as i8); #[budget(work = \"1\")] #[inline] fn f<const N: usize>() {} }",
        );
        let f = function(&cx, "S::f");
        let value = |path| cx.const_in_scope(f, path).map(|ty| ty.kind().clone());
        assert_eq!(value("A"), Some(TyKind::Const(27)));
        assert_eq!(
            [value("LAID"), value("FREE")],
            [Some(TyKind::Const(16)), None]
        );
        assert_eq!(value("Self::B"), Some(TyKind::Const(-6)));
        assert_eq!(value("u16::MAX"), Some(TyKind::Const(65535)));
        assert!(matches!(value("N"), Some(TyKind::Param(0, _))));
        assert_eq!(
            [value("UNKNOWN"), value("REAL"), value("xs")],
            [None, None, None]
        );
        assert!(
            cx.resource(cx.resource_in_scope(f, "LOCK").unwrap())
                .reusable
        );
        assert!(
            !cx.resource(cx.resource_in_scope(f, "crate::FUEL").unwrap())
                .reusable
        );
        assert_eq!(cx.cost_attributes(f).len(), 1);
    });
}

#[test]
fn drop_impls_are_found_or_doubted() {
    run(|| {
        let cx = load(
            "struct Plain; struct Guard<T>(T); #[derive(Mystery)] struct Derived; struct Maybe;
            impl<T> Drop for Guard<T> { fn drop(&mut self) {} }
            #[cfg(panic = \"abort\")] impl Drop for Maybe { fn drop(&mut self) {} }
            fn f() {}",
        );
        let f = function(&cx, "f");
        let found = |ty| {
            cx.drop_impl(&cx.type_in_scope(f, ty).unwrap(), f)
                .ok()
                .map(|found| found.map(|(_, args)| cx.show(&args[0])))
        };
        assert_eq!(found("Plain"), Some(None));
        assert_eq!(found("Guard<u8>"), Some(Some("u8".to_owned())));
        assert_eq!([found("Derived"), found("Maybe")], [None, None]);
    });
}
