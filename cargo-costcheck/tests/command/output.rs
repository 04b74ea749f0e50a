//! What the command prints, and how it exits.

use super::*;

const MIXED: &str = r#"use costcheck::cost;

#[cost(work = "n")]
pub fn total(xs: &[u32]) -> u32 {
    xs.iter().sum()
}

#[cost(work = "1")]
pub fn too_dear(xs: &[u32]) -> u32 {
    total(xs)
}

#[cost(work = "1")]
pub fn unread() {
    elsewhere::run();
}

#[cost(trusted, work = "1")]
pub fn believed() {
    elsewhere::run();
}

#[cost(wrok = "1")]
pub fn mistyped() {}
"#;

#[test]
fn each_function_gets_its_own_verdict() {
    let scratch = Scratch::with(&[("mixed.rs", MIXED)]);
    let expected = [
        "total proved",
        "too_dear exceeded",
        "unread unknown",
        "believed trusted",
        "mistyped unknown",
    ];
    assert_eq!(scratch.verdicts("mixed.rs"), expected);
    assert_eq!(
        scratch.verdicts("costcheck check mixed.rs --jobs 1"),
        expected
    );
    scratch.costcheck("mixed.rs").expect(
        1,
        &[
            "did you mean `work`?",
            "5 budgets: 1 proved, 1 trusted, 1 exceeded, 2 unknown",
        ],
    );
    scratch
        .costcheck("mixed.rs --function total")
        .expect(0, &["1 budget: 1 proved"]);
}

#[test]
fn infer_gives_a_bound_or_a_reason_for_every_function() {
    let scratch = Scratch::with(&[("mixed.rs", MIXED)]);
    let run = scratch.costcheck("infer mixed.rs --format json");
    let functions = run.functions();
    assert_eq!((run.status, functions.len()), (0, 5));
    assert_eq!(
        (&functions[0]["file"], &functions[0]["line"]),
        (&"mixed.rs".into(), &4.into())
    );
    let linear = serde_json::json!([{"key": "work", "metric": "steps", "bound": "len(xs)", "order": "O(len(xs))", "reason": null, "parts": []}]);
    assert_eq!(functions[0]["bounds"], linear);
    let unread = &functions[2]["bounds"][0];
    assert!(unread["bound"].is_null() && unread["order"].is_null());
    assert!(
        unread["reason"].as_str().unwrap().contains("mixed.rs:15:"),
        "{unread}"
    );
    scratch
        .costcheck("infer mixed.rs --metric calls --function too_dear")
        .expect(0, &["work in calls: O(1)", "Bounded 1 of 1 function."]);
}

#[test]
fn what_stops_it_from_running_exits_with_two() {
    let scratch = Scratch::with(&[
        ("broken.rs", "fn f( {"),
        ("lost.rs", "mod absent;"),
        ("empty.rs", ""),
    ]);
    scratch
        .costcheck("broken.rs")
        .expect(2, &["broken.rs:1:", "syntax error"]);
    scratch.costcheck("lost.rs").expect(2, &["absent"]);
    scratch.costcheck("nowhere.rs").expect(2, &["nowhere.rs"]);
    scratch
        .costcheck("--manifest-path Cargo.toml")
        .expect(2, &["Cargo.toml"]);
    scratch.costcheck("chekc").expect(2, &["neither a command"]);
    scratch
        .costcheck("infer empty.rs --metric seconds")
        .expect(2, &["unknown metric `seconds`"]);
    scratch
        .costcheck("infer empty.rs --function absent")
        .expect(2, &["no function `absent`"]);
    scratch
        .costcheck("empty.rs")
        .expect(0, &["cargo costcheck infer"]);
    scratch.costcheck("--help").expect(0, &["Examples:"]);
}

#[test]
fn infer_shows_the_depth_where_it_is_not_the_work() {
    let source = "pub fn all(xs: &[u8]) -> Vec<u8> { costcheck::par_map(xs, |x| x / 2) }\npub fn one(xs: &[u8]) { for _ in xs {} }";
    let functions = Scratch::with(&[("depth.rs", source)])
        .costcheck("infer depth.rs --format json")
        .functions();
    let orders = |function: &Value| {
        function["bounds"]
            .as_array()
            .unwrap()
            .iter()
            .map(|bound| format!("{} {}", bound["key"], bound["order"]).replace('"', ""))
            .collect::<Vec<_>>()
    };
    assert_eq!(orders(&functions[0]), ["work O(len(xs))", "depth O(1)"]);
    assert_eq!(orders(&functions[1]), ["work O(len(xs))"]);
}

#[test]
fn tail_calls_are_not_rewritten_unread() {
    for rest in [r#"requires = "k < 5""#, r#"trusted, stack = "1""#] {
        let source = format!(
            "#[costcheck::cost(tail_calls, {rest})] pub fn down(k: u32) {{ if k > 0 {{ down(k - 1) }} }}"
        );
        Scratch::with(&[("lib.rs", &source)])
            .costcheck("lib.rs")
            .expect(1, &["`tail_calls` needs a budget to prove"]);
    }
}

#[test]
fn a_resource_overrun_lists_every_use() {
    let source = r#"use costcheck::{cost, hold, spend};
costcheck::resources! { consumable QUERY; reusable CONN; }
#[cost(uses(QUERY = "2", CONN = "1"))]
pub fn page(ids: &[u32], is_cached: bool) {
    let _own = hold!(CONN, 1);
    spend!(QUERY, 1);
    if !is_cached {
        spend!(QUERY, 2);
    }
    ids.iter().for_each(|_| fetch());
}
fn fetch() {
    let _more = hold!(CONN, 3);
    spend!(QUERY, 1);
}
pub fn unrelated() {
    spend!(QUERY, 7);
}
"#;
    let functions = Scratch::with(&[("lib.rs", source)])
        .costcheck("lib.rs --format json")
        .functions();
    let uses = |budget: usize| -> Vec<String> {
        let notes = functions[0]["budgets"][budget]["error"]["notes"]
            .as_array()
            .unwrap();
        let taken = |note: &Value| {
            let (_, amount) = note["message"].as_str()?.split_once("this takes up to ")?;
            Some(format!("{}: {amount}", note["location"]["line"]))
        };
        notes.iter().filter_map(taken).collect()
    };
    assert_eq!(uses(0), ["6: 1", "8: 2", "14: len(ids)"]);
    assert_eq!(uses(1), ["5: 1", "13: 3"]);
}
