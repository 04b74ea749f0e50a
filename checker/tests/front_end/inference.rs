//! Variables get the types that rustc gives them.

use crate::harness::{check_lines, load, run};
use costcheck_checker::types::BodyId;

/// Checks the type of the last variable called `x` in each function.
fn check_types(source: &str) {
    run(|| {
        check_lines(&load(source), source, |cx, id| {
            match cx.body(BodyId::Fn(id)) {
                Ok(body) => {
                    let local = body
                        .locals
                        .iter()
                        .rfind(|local| local.name.as_deref() == Some("x"))
                        .unwrap();
                    cx.show(&cx.instantiate(&local.ty, &[], id))
                }
                Err(why) => why.what,
            }
        });
    });
}

#[test]
fn numbers() {
    check_types(
        "
        fn fallback() { let x = (1, 2.0); } //= (i32, f64)
        fn later_use(v: &[u8]) { let x = 0; v[x]; } //= usize
        fn cast_is_no_use() { let x = 1; x as u8; } //= i32
        fn shift(n: u8) { let x = 1 << n; } //= i32
        fn through_reference(r: &u64) { let x = 1; x + r; } //= u64
        fn compound(v: Vec<i8>) { let mut x = 0; for y in &v { x += y; } } //= i8
        fn range_end(n: u16) { for x in 0..=n {} } //= u16
        fn summed(v: &[f32]) -> f32 { let x = v.iter().sum(); x } //= f32
        fn converted(n: u8) { let x = u64::from(n) * 2; } //= u64
        ",
    );
}

#[test]
fn coercions() {
    check_types(
        "
        fn a() {} fn b() {}
        fn functions(c: bool) { let x = if c { a } else { b }; } //= fn()
        fn closures() { let x = [|n: u8| n, |n| n + 1]; } //= [fn(u8) -> u8; 2]
        fn weaker(c: bool, m: &mut u8, r: &u8) { let x = if c { m } else { r }; } //= &u8
        fn never(c: bool) { let x = match c { true => return, false => 'a' }; } //= char
        fn derefs(c: bool, s: &String) { let x = if c { \"\" } else { s }; } //= &str
        fn boxed() -> Box<dyn Fn(u8) -> u8> { Box::new(|x| x) } //= u8
        fn in_option(v: &Vec<u8>) { let x: Option<&[u8]> = Some(v); } //= Option<&[u8]>
        fn pointer(mut n: u8) { let x = &mut n as *mut u8 as *const i8; } //= *const i8
        fn from_loop() { let x = loop { break 1u8; }; } //= u8
        ",
    );
}

#[test]
fn patterns() {
    check_types(
        "
        const C: u8 = 1; struct P { x: u8, y: String }
        fn by_default(p: &mut Option<(u8, u8)>) { if let Some((x, _)) = p {} } //= &mut u8
        fn shared_wins(p: &&mut P) { let P { x, .. } = p; } //= &u8
        fn reset(p: &(&u8,)) { let &(&x,) = p; } //= u8
        fn rest(a: [u8; 4]) { let [_, x @ .., _] = a; } //= [u8; 2]
        fn slice_rest(a: &[u8]) { if let [_, x @ ..] = a {} } //= &[u8]
        fn constant(x: u8) { match x { C | 2..=5 => {} _ => {} } } //= u8
        fn bytes(x: &[u8]) { if let b\"ab\" = x {} } //= &[u8]
        fn chain(o: Option<Option<i8>>) { if let Some(i) = o && let Some(x) = i && x > 0 {} } //= i8
        fn otherwise(o: Option<i8>) { let Some(x) = o else { return }; } //= i8
        fn assigned() { let (mut x, mut y); (x, [y, _]) = (1u8, [2, 3]); } //= u8
        ",
    );
}

#[test]
fn traits_and_closures() {
    check_types(
        "
        use std::collections::*;
        trait Shape { type Unit: Default; type Of<T>; fn of<T>(t: T) -> Self::Of<T>; }
        impl Shape for u8 { type Unit = char; type Of<T> = Vec<T>; fn of<T>(t: T) -> Vec<T> { vec![t] } }
        type Pair<T = u8> = (T, T);
        struct Buffer<const N: usize>([u8; N]);
        fn evens() -> impl Iterator<Item = u8> { 0..4 }
        async fn fetch(_: u8) -> String { String::new() }
        fn projected() { let x = <u8 as Shape>::Unit::default(); } //= char
        fn rigid<S: Shape>() { let x = S::Unit::default(); } //= S::Unit
        fn generic_associated() { let x = u8::of(true); } //= Vec<bool>
        fn alias(x: Pair) {} //= (u8, u8)
        fn constant_argument() { let x = Buffer([0; 2 * 3]); } //= Buffer<6>
        fn revealed() { let x = evens(); } //= Range<u8>
        fn item_of_opaque() { for x in evens() {} } //= u8
        fn chain(s: &str) { let x: Vec<_> = s.split(' ').flat_map(str::chars).enumerate().map(|(i, c)| (c, i)).collect(); } //= Vec<(char, usize)>
        fn flattened(v: Vec<Option<Vec<u8>>>) { for (_, x) in (0..).zip(v.into_iter().flatten().flatten()) { x.pow(2); } } //= u8
        fn entry(s: &str) { let mut x = HashMap::new(); *x.entry(s).or_insert(0) += 1u64; } //= HashMap<&str, u64, RandomState>
        fn fallible(s: &str) -> Result<u8, std::num::ParseIntError> { let x = s.parse()?; Ok(x) } //= u8
        fn unsized_receiver(v: &[u8]) { let x: [u8; 2] = v[..2].try_into().unwrap(); } //= [u8; 2]
        fn bound<I: IntoIterator<Item = u8>>(i: I) { let x = i.into_iter().max(); } //= Option<u8>
        async fn awaited() { let x = async { fetch(1).await }.await; } //= String
        ",
    );
}
