//! `explain` shows where a bound comes from, or what stops one.

use super::*;

#[test]
fn a_bound_is_a_tree_of_lines() {
    let scratch = Scratch::with(&[("lib.rs", QUADRATIC)]);
    let tree = "work: O(len(xs)^2), at most len(xs)^2 + len(xs)
└─ this loop runs up to len(xs) times
   lib.rs:4:5  for x in xs {
   └─ this loop runs up to len(xs) times each time
      lib.rs:5:9  for y in xs {
";
    scratch.costcheck("explain score lib.rs").expect(0, &[tree]);
    scratch
        .costcheck("explain absent lib.rs")
        .expect(2, &["there is no function `absent`"]);
}

#[test]
fn no_bound_is_a_chain_of_calls() {
    let scratch = Scratch::with(&[(
        "lib.rs",
        "pub fn outer() { inner() }\nfn inner() {\n    loop {}\n}\n",
    )]);
    let said = [
        "work: unknown\n└─ it calls `inner`\n   lib.rs:1:18",
        "      lib.rs:3:5  loop {}",
        "help:",
    ];
    scratch.costcheck("explain outer lib.rs").expect(0, &said);
}
