//! Networks and invariants: what is proved of the cases in `tests/cases`, and how it is shown.

use super::*;

/// Holds each commented attribute of the file against what is printed for its item alone.
fn judge(source: &str) {
    let scratch = Scratch::with(&[("lib.rs", source)]);
    let run = scratch.costcheck("lib.rs --format json");
    let document: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    let kinds = ["functions", "networks", "invariants"];
    let mut items = Vec::from_iter(
        kinds
            .iter()
            .flat_map(|kind| document[kind].as_array().unwrap()),
    );
    items.sort_by_key(|item| item["line"].as_u64());
    let comments = source
        .lines()
        .filter_map(|line| line.trim_start().strip_prefix("// "));
    assert_eq!(comments.clone().count(), items.len());
    let tables = scratch.costcheck("lib.rs").stdout;
    let mut wrong = Vec::new();
    for (comment, item) in comments.zip(items) {
        let heading = format!("\n{}: heap", item["path"].as_str().unwrap());
        let table = tables
            .find(&heading)
            .map_or("", |at| tables[at..].split("\n\n  process").next().unwrap());
        let said = format!("{item}{table}");
        let is_proved = item["budgets"]
            .as_array()
            .unwrap()
            .iter()
            .all(|budget| budget["verdict"] == "proved");
        if is_proved != comment.starts_with("proved")
            || !comment.split(" | ").all(|part| said.contains(part))
        {
            wrong.push(format!("expected {comment}\n{said}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn networks_are_bounded_or_blamed() {
    judge(include_str!("../cases/networks.rs"));
}

#[test]
fn invariants_are_proved_or_refused() {
    judge(include_str!("../cases/invariants.rs"));
}

const RELAY: &str = "#[costcheck::network(heap = \"8\")]
mod relay {
    #[wires]
    struct Wires { #[input(value = 1..=4)] size: usize, #[output] block: Vec<u8> }
    #[process(writes(block))]
    fn make(size: usize) -> Vec<u8> { vec![0; size] }
}";

#[test]
fn the_bounds_are_in_the_table_the_json_and_the_diagrams() {
    let scratch = Scratch::with(&[("lib.rs", RELAY)]);
    let rows = [
        "relay: heap 8 B, stack 2, work 5",
        "block  Vec<u8>  make       (outside)  4     1 <= len(block) <= 4",
    ];
    scratch.costcheck("lib.rs").expect(0, &rows);
    let document: Value =
        serde_json::from_str(&scratch.costcheck("lib.rs --format json").stdout).unwrap();
    let network = &document["networks"][0];
    assert_eq!(
        network["bounds"],
        serde_json::json!({ "heap": 8, "stack": 2, "work": 5, "metric": "steps" })
    );
    assert_eq!(
        network["wires"][0]["sizes"][0],
        serde_json::json!({ "term": "size", "low": 1, "high": 4 })
    );
    assert_eq!(network["processes"][0]["bounds"]["heap"], 4);
    scratch.costcheck("lib.rs --format mermaid").expect(
        0,
        &["n0_0 -->|\"block: Vec#60;u8#62;<br>1 #60;= len(block)"],
    );
    scratch.costcheck("lib.rs --format dot").expect(
        0,
        &["n0_0 -> n0_2 [label=\"block: Vec<u8>\\n1 <= len(block)"],
    );
    scratch.costcheck("report lib.rs").expect(0, &[]);
    let page = scratch.read("costcheck-report.html");
    assert!(
        page.contains("<svg class=\"network\"") && page.contains("<td>Vec&lt;u8&gt;"),
        "{page}"
    );
    let inferred = scratch.costcheck("infer lib.rs --format json").functions();
    assert_eq!(
        Vec::from_iter(inferred.iter().map(|function| &function["path"])),
        ["relay::make"]
    );
}

/// The bounds of a round are added up from those of the rules. Here the checker also reads `step` itself.
#[test]
fn a_round_costs_what_its_expansion_does() {
    for (matching, work) in [("ordered", 14), ("fair", 14)] {
        let source = format!(
            "#[costcheck::network]
            mod net {{
                fn spin() -> bool {{ for _ in 0..2 {{}} std::hint::black_box(1.0) > 0.0 }}
                #[wires]
                struct Wires {{ #[input] a: u8, #[input] b: u8, c: u8 }}
                #[process({matching})]
                mod choose {{
                    #[rule(when = super::spin(), writes(c))] fn first(a: u8) -> u8 {{ a }}
                    #[rule(when = super::spin(), writes(c))] fn second(b: u8) -> u8 {{ b }}
                    #[rule(when = super::spin())] fn third(a: u8, b: u8) {{}}
                }}
                #[process] fn sink(c: u8) {{}}
            }}
            #[costcheck::cost(work = \"0\", stack = \"0\", allocs = \"0\")]
            pub fn round(network: &mut net::Network) {{ network.step(); }}"
        );
        let run = Scratch::with(&[("lib.rs", &source)]).costcheck("lib.rs");
        let direct = [
            format!("write `work = \"{}\"`", work + 1),
            "write `stack = \"4\"`".to_owned(),
        ];
        run.expect(
            1,
            &[
                &format!("net: heap 0 B, stack 3, work {work}"),
                &direct[0],
                &direct[1],
                "proved  round  allocs",
            ],
        );
    }
}
