//! `measure` counts what the crate's own tests cost.

use super::*;

const LIBRARY: &str = r#"
use costcheck::{cost, hold, spend, tick};
mod helper;
costcheck::resources! { pub consumable QUERY; pub reusable CONN; }

/// ```
/// assert_eq!(measured::rank(&[1; 40]), 1600);
/// ```
#[cost(work = "O(n^2)", stack = "2")]
pub fn rank(xs: &[u32]) -> u32 { helper::score(xs) }

pub enum Tree { Leaf, Node(Box<Tree>, Box<Tree>) }

#[cost(metric = "ticks", work = "size(t)", stack = "height(t) + 1")]
pub fn nodes(t: &Tree) -> u32 {
    match t { Tree::Leaf => 0, Tree::Node(a, b) => { tick!(); nodes(a) + nodes(b) + 1 } }
}

pub struct Table { rows: Vec<Vec<u8>> }

impl Table {
    #[cost(sizes(m = "sum(len(self.rows[_]))"), uses(QUERY = "m", CONN = "2"), allocs = "1")]
    pub fn load(&self) -> Box<u8> {
        for row in &self.rows { let _held = hold!(CONN, 2); spend!(QUERY, row.len()); }
        Box::new(0)
    }
}

#[cost(work = "2*n")]
pub fn apply(xs: &[u32], f: impl Fn(u32)) { for x in xs { f(*x) } }

#[cost(requires = "k <= 3", work = "3")]
pub fn few(k: u32) { for _ in 0..k {} }

#[cost(tail_calls, stack = "1")]
pub fn down(k: u32) -> u32 { if k == 0 { 0 } else { down(k - 1) } }

pub const fn early() -> u32 { let mut k = 0; while k < 2 { tick!(); k += 1; } k }
pub const TWO: u32 = early();

#[cost(trusted, work = "BUDGET")]
pub fn wishful(xs: &[u32]) -> u32 { helper::score(xs) }

#[costcheck::network(work = "10")]
mod net {
    #[wires]
    struct Wires { #[input(value = ..=9)] k: u32 }
    #[process]
    fn spin(k: u32) { for _ in 0..k {} }
}

#[cost(trusted, work = "10")]
fn round(network: &mut net::Network) { network.step(); }

#[test]
fn small() {
    let mut network = net::Network::new();
    network.feed_k(9).unwrap();
    round(&mut network);
    assert_eq!(net::Network::BOUNDS.work, Some(10));
    let leaf = || Box::new(Tree::Leaf);
    assert_eq!(nodes(&Tree::Node(Box::new(Tree::Node(leaf(), leaf())), Box::new(Tree::Node(leaf(), leaf())))), 3);
    std::hint::black_box(Table { rows: vec![vec![1, 2], vec![3]] }.load());
    apply(&[1], |_| for _ in 0..100 {});
    (few(2), few(50), down(1_000_000), rank(&[1, 2]), wishful(&[1, 2, 3]));
}
"#;

/// The scratch crates share a target directory, which keeps the points of the last measurement.
pub fn alone() -> std::sync::MutexGuard<'static, ()> {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

fn measure(scratch: &Scratch, args: &str) -> Run {
    scratch.with_cargo(Command::new(env!("CARGO_BIN_EXE_cargo-costcheck")), args)
}

#[test]
fn real_runs_are_held_against_budgets_and_bounds() {
    let _alone = alone();
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("measured", "")),
        ("src/lib.rs", &LIBRARY.replace("BUDGET", "n^2 + n + 1")),
        ("src/helper.rs", QUADRATIC),
    ]);
    let run = measure(&scratch, "measure --format json");
    run.expect(0, &[]);
    let document: Value = serde_json::from_str(&run.stdout).unwrap();
    let row = |row: &Value| {
        let cells = [
            "function", "resource", "measured", "allowed", "at", "result",
        ];
        cells
            .map(|name| row[name].as_str().unwrap().to_owned())
            .join("|")
    };
    let rows: Vec<String> = document["measurements"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect();
    let expected = [
        "rank|work|1641|1641|len(xs) = 40|within",
        "rank|stack|2|2|len(xs) = 2|within",
        "nodes|work in ticks|3|3|size(t) = 3, height(t) = 2|within",
        "nodes|stack|3|3|size(t) = 3, height(t) = 2|within",
        "Table::load|uses.QUERY|3|3|sum(len(self.rows[_])) = 3|within",
        "Table::load|uses.CONN|2|2|sum(len(self.rows[_])) = 3|within",
        "Table::load|allocs|1|1|sum(len(self.rows[_])) = 3|within",
        "apply|work|102||len(xs) = 1|not compared: it includes what callers hand in",
        "few|work|2|3|k = 2|within",
        "down|||||not measured: it has `tail_calls`",
        "wishful|work|13|13|len(xs) = 3|within",
        "round|work|10|10||within",
    ];
    assert_eq!(rows, expected);
    assert_eq!(scratch.read("src/helper.rs"), QUADRATIC);

    let point = "<title>1641 at 40</title>";
    measure(&scratch, "report").expect(0, &[]);
    assert!(scratch.read("costcheck-report.html").contains(point));

    scratch.write("src/lib.rs", &LIBRARY.replace("BUDGET", "2*n"));
    measure(&scratch, "report").expect(0, &[]);
    assert!(!scratch.read("costcheck-report.html").contains(point));
    let error = [
        "a run of `wishful` exceeded its budget on work",
        "it cost 13 at len(xs) = 3; the budget allows 6",
        "on the thread `small`",
    ];
    measure(&scratch, "measure --test-arg --lib").expect(1, &error);

    scratch.write(
        "src/helper.rs",
        "pub fn score(_: &[u32]) -> u32 { panic!() }",
    );
    measure(&scratch, "measure --test-arg --lib")
        .expect(2, &["src/helper.rs:1:", "`cargo test` failed"]);
}

#[test]
fn it_needs_a_package_with_budgets() {
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("bare", "")),
        ("src/lib.rs", LINEAR),
    ]);
    scratch
        .costcheck("measure")
        .expect(2, &["no function has a `#[cost]` budget"]);
    scratch
        .costcheck("measure src/lib.rs")
        .expect(2, &["needs a manifest"]);
}
