//! A budget that fails comes with an input that breaks it, and a true one never does.

use super::*;

const NONE: &str = "it may be true, but was not proved";

fn check(arguments: &str, function: &str) -> Run {
    let source = format!("use costcheck::{{cost, tick}};\n#[cost({arguments})]\n{function}");
    Scratch::with(&[("lib.rs", &source)]).costcheck("lib.rs")
}

#[test]
fn the_smallest_input_is_shown() {
    let sort = "pub fn sort(xs: &mut [i32]) {
        for i in 1..xs.len() {
            let mut j = i;
            while j > 0 && xs[j - 1] > xs[j] { tick!(); xs.swap(j - 1, j); j -= 1; }
        }
    }";
    check(r#"metric = "ticks", work = "n - 1""#, sort)
        .expect(1, &["`xs = [3, 2, 1]` costs 3; the budget allows 2"]);
}

#[test]
fn spare_capacity_does_not_stop_a_run() {
    let copy = "pub fn copy(bag: &mut Bag, text: &str) { for byte in text.bytes() { bag.items.push(byte); } }
        pub struct Bag { items: Vec<u8> }";
    let arguments = r#"sizes(m = "len(text)"), requires = "len(bag.items) >= 2", work = "m/2""#;
    check(arguments, copy).expect(
        1,
        &[r#"`bag = Bag { items: [2, 1] }, text = " b"` costs 2; the budget allows 1"#],
    );
}

#[test]
fn frames_are_counted() {
    let down = "pub fn down(k: u32) { if k > 0 { down(k - 1) } }";
    check(r#"stack = "2""#, down).expect(1, &["`k = 2` costs 3; the budget allows 2"]);
}

#[test]
fn what_a_model_leaves_open_is_no_evidence() {
    let float = "pub fn never(k: u32) { if f64::from(k) < -1.0 { tick!(); } }";
    check(r#"metric = "ticks", work = "0""#, float).expect(1, &[NONE]);
    let sort = "pub fn sort(xs: &mut [u32]) { xs.sort_by(|a, b| { tick!(); a.cmp(b) }) }";
    check(r#"metric = "ticks", work = "n^2""#, sort).expect(1, &[NONE]);
}

#[test]
fn recursive_types_are_made_up() {
    let walk = "pub fn walk(t: &Tree) { if let Tree::Node(a, _, b) = t { walk(a); walk(b) } }
        pub enum Tree { Leaf, Node(Box<Tree>, char, Box<Tree>) }";
    check(r#"work = "n + 1""#, walk).expect(
        1,
        &["`t = Node(Node(Leaf, 'b', Leaf), ' ', Leaf)` costs 4; the budget allows 3"],
    );
    check(r#"work = "2*height(t)""#, walk).expect(1, &["costs 6; the budget allows 4"]);
    let last = "pub fn last<T>(link: Option<&Link<T>>) { if let Some(at) = link { last(at.next.as_deref()) } }
        pub struct Link<T> { item: T, next: Option<Box<Link<T>>> }";
    check(r#"work = "size(link) - 1""#, last).expect(
        1,
        &["`link = Some(Link { item: _, next: None })` costs 1; the budget allows 0"],
    );
}

#[test]
fn signs_forks_and_resources_are_run() {
    let climb = "pub fn climb(mut k: i32) { while k < 0 { k += 1; } }";
    check(r#"work = "k""#, climb).expect(1, &["`k = -1` costs 1; the budget allows 0"]);
    let both = "pub fn both(k: u8) { costcheck::join(|| tick!(k), || tick!(2)); }";
    check(r#"metric = "ticks", depth = "2""#, both)
        .expect(1, &["`k = 3` costs 3; the budget allows 2"]);
    let open = "pub fn open(k: u8) { drop(costcheck::hold!(CONN, 2)); let _kept = costcheck::hold!(CONN, k); }
        costcheck::resources! { reusable CONN; }";
    check(r#"uses(CONN = "2")"#, open).expect(1, &["`k = 3` costs 3; the budget allows 2"]);
}

#[test]
fn a_declared_measure_is_not_mistaken_for_the_nodes() {
    let walk = r#"pub fn walk(t: &Chain) { if let Chain::Link(rest) = t { tick!(3); walk(rest) } }
        #[costcheck::measure(size = "2*size(self)")]
        pub enum Chain { End, Link(Box<Chain>) }"#;
    check(r#"metric = "ticks", work = "size(t)""#, walk).expect(1, &[NONE]);
}
