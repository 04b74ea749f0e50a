//! `explain` shows where a bound comes from, or what stops one.

use super::*;

#[test]
fn a_bound_is_a_tree_of_lines() {
    let source = "pub fn rank(xs: &[u32], ys: &[u32]) -> u32 {
    let first = u32::from(ys.contains(&0));
    first + score(xs)
}";
    let scratch = Scratch::with(&[("lib.rs", &(source.to_owned() + QUADRATIC))]);
    let tree = "work: O(len(xs)^2 + len(ys)), at most len(xs)^2 + len(xs) + len(ys) + 1
├─ `[T]::contains` costs up to len(ys): len(ys) in all, 1%
│  lib.rs:2:27  let first = u32::from(ys.contains(&0));
└─ this call of `score` costs up to len(xs)^2 + len(xs) + 1: len(xs)^2 + len(xs) + 1 in all, 99%
   lib.rs:3:13  first + score(xs)
   └─ this loop runs up to len(xs) times: len(xs)^2 + len(xs) in all, 99%
      lib.rs:7:5  for x in xs {
      └─ this loop runs up to len(xs) times each time: len(xs)^2 in all, 98%
         lib.rs:8:9  for y in xs {
";
    scratch.costcheck("explain rank lib.rs").expect(0, &[tree]);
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
