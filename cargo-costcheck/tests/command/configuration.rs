//! `costcheck.toml`, and what else is taken on trust.

use super::*;

#[test]
fn the_gas_example_is_exact() {
    let read = |name| std::fs::read_to_string(checkout().join("examples/gas").join(name)).unwrap();
    let scratch = Scratch::with(&[
        ("costcheck.toml", &read("costcheck.toml")),
        ("ledger.rs", &read("ledger.rs")),
    ]);
    scratch
        .costcheck("ledger.rs")
        .expect(0, &["2 proved", "`host_hash` is trusted"]);
    let bounds = [
        "at most 69*len(balances) + 10",
        "at most 6*len(balances) + 70",
    ];
    scratch
        .costcheck("infer ledger.rs --metric gas")
        .expect(0, &bounds);
    scratch
        .costcheck("infer ledger.rs --metric gass")
        .expect(2, &["did you mean `gas`?"]);
}

#[test]
fn a_declared_crate_costs_what_is_declared() {
    let declarations = "use costcheck::cost;
        pub struct Hasher;
        impl Hasher {
            #[cost(work = \"0\")] pub fn new() -> Hasher {}
            #[cost(work = \"2*len(data)\")] pub fn update(&mut self, data: &[u8]) {}
            pub fn finish(self) -> u32 {}
        }";
    let library = "use costcheck::cost;
        #[cost(work = \"2*n + 2\")] pub fn fed(data: &[u8]) { check_sums::Hasher::new().update(data) }
        #[cost(work = \"2*n + 1\")] pub fn short(data: &[u8]) { check_sums::Hasher::new().update(data) }
        #[cost(work = \"O(1)\")] pub fn finished() -> u32 { check_sums::Hasher::new().finish() }";
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("summing", "check-sums = \"1\"")),
        (
            "costcheck.toml",
            "version = 1\n[crates]\ncheck-sums = \"costs/sums.rs\"\n",
        ),
        ("costs/sums.rs", declarations),
        ("src/lib.rs", library),
    ]);
    assert_eq!(
        scratch.verdicts(""),
        ["fed proved", "short exceeded", "finished unknown"]
    );
    scratch
        .costcheck("--function fed")
        .expect(0, &["`Hasher::update` is trusted"]);
}

#[test]
fn a_foreign_function_can_write_through_its_pointers() {
    let source = "unsafe extern \"C\" { fn fill(target: *mut u32); }
        #[costcheck::cost(work = \"5\")]
        pub fn count() { let mut k = 0; let target = &raw mut k; k = 1; unsafe { fill(target) }; for _ in 0..k {} }";
    let scratch = Scratch::with(&[
        (
            "costcheck.toml",
            "version = 1\n[functions.fill]\nwork = \"0\"\n",
        ),
        ("ffi.rs", source),
    ]);
    scratch.costcheck("ffi.rs").expect(1, &[]);
}

#[test]
fn a_trusted_count_bounds_only_the_next_loop() {
    let source = "use costcheck::{cost, trusted_iterations};
        #[cost(work = \"k*(len(xs) + 1)\")]
        pub fn settle(mut x: f64, k: u32, xs: &[u8]) { trusted_iterations!(k); while x > 1.0 { x /= 1.5; for _ in xs {} } }
        #[cost(work = \"k - 1\")]
        pub fn short(mut x: f64, k: u32) { trusted_iterations!(k); while x > 1.0 { x /= 1.5; } }
        #[cost(work = \"k\")]
        pub fn misplaced(mut x: f64, k: u32) { trusted_iterations!(k); x += 1.0; while x > 1.0 { x /= 1.5; } }";
    let scratch = Scratch::with(&[("loops.rs", source)]);
    assert_eq!(
        scratch.verdicts("loops.rs"),
        ["settle proved", "short exceeded", "misplaced unknown"]
    );
    scratch.costcheck("loops.rs --function settle").expect(
        0,
        &["the loop of `settle` at loops.rs:3 keeps to its `trusted_iterations!`"],
    );
}
