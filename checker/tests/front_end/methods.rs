//! Method lookup chooses what rustc chooses, or gives an obstacle.

use crate::harness::{check_calls, check_calls_in, function, load_with, run};
use costcheck_checker::source::{CrateSpec, Dependency, Edition};
use costcheck_checker::types::BodyId;

#[test]
fn steps_and_borrows_go_in_order() {
    check_calls(
        "
        struct S; struct Outer(S);
        impl S { fn both(&self) {} fn by_mut(&mut self) {} fn inner(&self) {} }
        trait T { fn both(&self) {} fn by_mut(&self) {} }
        impl T for S {}
        impl std::ops::Deref for Outer { type Target = S; fn deref(&self) -> &S { &self.0 } }
        impl std::ops::DerefMut for Outer { fn deref_mut(&mut self) -> &mut S { &mut self.0 } }
        trait ByValue: Sized { fn push(self, _: u32) {} fn first(&self) {} }
        impl ByValue for Vec<u32> {}
        fn inherent_first(s: S) { s.both() } //= S::both
        fn shared_before_mutable(mut s: S) { s.by_mut() } //= T::by_mut
        fn by_value_first(s: &mut S) { s.by_mut() } //= S::by_mut
        fn through_deref(o: &Outer) { o.inner() } //= S::inner, Outer::deref
        fn through_deref_mut(o: &mut Outer) { S::by_mut(o) } //= S::by_mut, Outer::deref_mut
        fn trait_by_value(v: Vec<u32>) { v.push(1) } //= ByValue::push
        fn inherent_by_reference(v: &mut Vec<u32>) { v.push(1) } //=
        fn trait_before_deref(v: Vec<u32>) { v.first() } //= ByValue::first
        fn other_element(v: Vec<u8>) { v.first(); } //=
        fn qualified(s: S) { <S as T>::both(&s); T::both(&s); S::both(&s) } //= T::both, T::both, S::both
        ",
    );
}

#[test]
fn only_what_is_visible_and_in_scope_counts() {
    check_calls(
        "
        mod a {
            pub struct Inner { pub n: u8 }
            impl Inner { pub fn run(&self) {} }
            pub struct Outer { n: u32, inner: Inner }
            impl Outer { fn run(&self) {} }
            impl std::ops::Deref for Outer { type Target = Inner; fn deref(&self) -> &Inner { &self.inner } }
            pub trait Len { fn len(&self) -> usize { 0 } }
            impl Len for Box<str> {}
            pub mod all { pub use super::Len as _; }
            fn at_home(o: Outer) -> u32 { o.run(); o.n } //= a::Outer::run
        }
        fn private_method(o: a::Outer) { o.run() } //= a::Inner::run, a::Outer::deref
        fn private_field(o: a::Outer) -> u8 { o.n } //= a::Outer::deref
        fn not_imported(s: Box<str>) { s.len(); } //=
        fn imported(s: Box<str>) { use a::Len; s.len(); } //= a::Len::len
        fn through_glob(s: Box<str>) { use a::all::*; s.len(); } //= a::Len::len
        ",
    );
}

#[test]
fn generics_and_objects_dispatch() {
    check_calls(
        "
        trait Base { fn base(&self) {} const N: usize; }
        trait Sub { fn sub(&self) -> u8; }
        trait Child: Base {}
        struct A; struct B;
        impl Base for A { fn base(&self) {} const N: usize = 1; }
        impl<T: Base> Sub for T { fn sub(&self) -> u8 { 0 } }
        impl Sub for B { fn sub(&self) -> u8 { 1 } }
        trait Blanket { fn which(&self) {} }
        impl<T> Blanket for T { fn which(&self) {} }
        impl Blanket for str { fn which(&self) {} }
        fn hidden() -> impl Sub { B }
        trait Make { fn make(&self) -> impl Sub; }
        impl Make for A { fn make(&self) -> impl Sub { B } }
        fn supertrait<T: Child>(t: T) { t.base() } //= bound Base::base
        fn blanket<T: Base>(t: T) { t.sub(); } //= T::sub
        fn specific() { B.sub(); A.sub(); } //= B::sub, T::sub
        fn object(s: Box<dyn Sub>) { s.sub(); } //= dyn Sub::sub
        fn opaque() { hidden().sub(); } //= B::sub, hidden
        fn opaque_in_trait() { A.make().sub(); } //= B::sub, A::make
        fn unsized_type(s: &str) { s.which() } //= str::which
        ",
    );
}

#[test]
fn operators_and_desugarings_call_the_users_impls() {
    check_calls(
        "
        use std::ops::*;
        #[derive(Clone, Copy)] struct V; struct W; struct E;
        impl Add for V { type Output = V; fn add(self, _: V) -> V { V } }
        impl Mul<V> for f64 { type Output = V; fn mul(self, _: V) -> V { V } }
        impl Neg for V { type Output = V; fn neg(self) -> V { V } }
        impl AddAssign<u8> for V { fn add_assign(&mut self, _: u8) {} }
        impl PartialEq<V> for u8 { fn eq(&self, _: &V) -> bool { true } }
        impl Index<u8> for W { type Output = V; fn index(&self, _: u8) -> &V { &V } }
        impl IndexMut<u8> for W { fn index_mut(&mut self, _: u8) -> &mut V { todo!() } }
        impl From<E> for W { fn from(_: E) -> W { W } }
        impl Iterator for W { type Item = V; fn next(&mut self) -> Option<V> { None } }
        fn arithmetic(v: V) -> V { -(2.0 * v + v) } //= V::neg, V::add, f64::mul
        fn scalar_on_the_left(v: V) -> bool { 1u8 == v } //= u8::eq
        fn read(w: W) -> V { w[0] } //= W::index
        fn write(mut w: W) { w[0] += 1 } //= V::add_assign, W::index_mut
        fn bind(mut w: W) { let ref mut v = w[0]; } //= W::index_mut
        fn convert(r: Result<(), E>) -> Result<(), W> { r?; Ok(()) } //= W::from
        fn iterate(w: W) { for _ in w {} } //= W::next
        ",
    );
}

#[test]
fn a_missing_model_does_not_fall_through() {
    check_calls(
        "
        trait Mine { fn spare_capacity_mut(&mut self) {} fn abs(self) where Self: Sized {} }
        impl Mine for Vec<u8> {} impl Mine for u32 {} impl Mine for i32 {}
        trait Late { fn skip_until(&mut self) {} }
        use std::io::BufRead; impl Late for [u8] {}
        fn inherent(v: &mut Vec<u8>) { v.spare_capacity_mut(); } //= MissingModel: `Vec::spare_capacity_mut` has no model
        fn provided(mut i: &[u8]) { i.skip_until(); } //= MissingModel: `BufRead::skip_until` has no model
        fn not_really_inherent(n: u32) { n.abs() } //= Mine::abs
        fn really_inherent(n: i32) { n.abs(); } //=
        struct Wrapper<R>(R); impl<R: std::fmt::Binary> Wrapper<R> { fn go(&self) {} }
        trait Go { fn go(&self) {} } impl<R> Go for Wrapper<R> {}
        fn through_a_reference<R: std::fmt::Binary>(w: Wrapper<&mut R>) { w.go() } //= MissingModel: the impl of `Binary` for `&mut R` has no model
        fn whole_type(_: std::net::TcpStream) {} //= MissingModel: `std::net::TcpStream` has no model
        fn whole_trait(s: &u8) { use std::any::Any; s.type_id(); } //= MissingModel: `Any::type_id` has no model
        fn nested_impl(v: &Vec<std::sync::PoisonError<u8>>) { use std::fmt::Display; v[0].fmt(todo!()); } //= MissingModel: the impl of `Display` for `PoisonError<u8>` has no model
        ",
    );
}

#[test]
fn pointers_that_share_a_model_are_not_confused() {
    check_calls(
        "
        use std::{rc::Rc, sync::Arc};
        struct Both; struct Outer;
        trait T { fn go(&self); }
        impl<X> T for Rc<X> { fn go(&self) {} } impl T for Both { fn go(&self) {} }
        fn either(a: &Arc<Both>) { a.go() } //= MissingModel: `go` may be that of `Rc<Both>` or of what it points to, as several pointer types share one model
        fn only_the_pointer(r: Rc<Outer>) { r.go() } //= Rc::go
        ",
    );
}

#[test]
fn arrays_iterate_by_edition() {
    let source = |expected: &str| {
        format!(
            "trait T {{ fn of(self); }} impl T for u8 {{ fn of(self) {{}} }} impl<X> T for &X {{ fn of(self) {{}} }}
            fn f(a: [u8; 2]) {{ for x in a.into_iter() {{ T::of(x) }} }} //= {expected}"
        )
    };
    check_calls_in(Edition::E2018, &source("X::of"));
    check_calls_in(Edition::E2021, &source("u8::of"));
}

#[test]
fn what_is_unread_is_an_obstacle_or_an_assumption() {
    check_calls(
        "
        #[derive(other::Magic)] struct Magic;
        #[derive(serde::Serialize)] #[serde(rename = \"x\")] struct Plain;
        impl Magic { fn own(&self) {} }
        trait T { fn go(&self) {} } impl T for Magic {} impl T for Plain {}
        fn own(m: Magic) { m.own() } //= Magic::own
        fn generated(m: Magic) { m.go() } //= Macro: the derive `other::Magic` on `Magic` cannot be expanded
        fn harmless(p: Plain) { p.go() } //= T::go
        fn bounded<X: other::Bound + T>(x: X) { x.go() } //= bound T::go
        fn unread_bound<X: other::Bound>(x: &X) { x.clone(); } //= ExternalCall: `other::Bound` is in a crate whose source is not read
        ",
    );
    run(|| {
        let mut spec = CrateSpec::single_file("lib.rs");
        spec.dependencies
            .push(("other".to_owned(), Dependency::Opaque("other".to_owned())));
        let source =
            "use other::Extension; fn f(v: Vec<u8>) { v.first(); } #[other::wrap] fn g() {}";
        let cx = load_with(&spec, &[("lib.rs", source)]).unwrap();
        let body = cx.body(BodyId::Fn(function(&cx, "f"))).unwrap();
        assert_eq!(
            body.assumptions[1..],
            [
                "no trait of `other`, whose source is not read, takes the place of another method",
                "the attribute macro `other::wrap` changes only the item under it"
            ]
        );
        assert!(body.assumptions[0].starts_with("crates that are not read"));
    });
}

/// The real `String` is `From<&mut str>`, so rustc calls `Owned::go`. The models lack that impl.
#[test]
fn an_impl_with_no_model_does_not_send_lookup_past_a_blanket_impl() {
    check_calls(
        "
        trait Owned: Sized { fn go(self) {} } impl<T> Owned for T where String: From<T> {}
        trait Borrowed { fn go(&self) {} } impl Borrowed for str {}
        struct Mine; impl Borrowed for Mine {}
        fn real(text: &mut str) { text.go() } //= MissingModel: the impl of `From` for `String` has no model
        fn modelled(text: String) { text.go() } //= Owned::go
        fn absent(mine: Mine) { mine.go() } //= Borrowed::go
        ",
    );
}
