//! The formats for CI keep hostile names and text as text. Only Unix allows such names.
#![cfg(unix)]

use super::*;

const FILE: &str = "a,b:%0A\n::warning::```<b>.rs";

fn report(format: &str) -> String {
    let library = format!("#[path = {FILE:?}]\npub mod odd;\n");
    let odd = format!(
        "#[costcheck::cost(work = \"O(n)\")]{QUADRATIC}#[costcheck::cost(metric = \"[x](y) {{0}}\", work = \"1\")]\nfn f() {{}}\n"
    );
    let scratch = Scratch::with(&[("lib.rs", &library), (FILE, &odd)]);
    let run = scratch.costcheck(&format!("lib.rs --format {format}"));
    run.expect(1, &[]);
    run.stdout
}

#[test]
fn each_error_is_one_workflow_command() {
    let text = report("github");
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines.len(), 3, "{text}");
    let start = "::error file=a%2Cb%3A%250A%0A%3A%3Awarning%3A%3A```<b>.rs,line=1,col=26,title=costcheck::`score` exceeds";
    assert!(lines[0].starts_with(start), "{text}");
}

#[test]
fn sarif_has_rules_places_and_no_links() {
    let log: Value = serde_json::from_str(&report("sarif")).unwrap();
    assert_eq!(log["version"], "2.1.0");
    let (run, results) = (&log["runs"][0], &log["runs"][0]["results"]);
    assert_eq!(
        results[0]["ruleId"],
        run["tool"]["driver"]["rules"][0]["id"]
    );
    let place = &results[0]["relatedLocations"][1]["physicalLocation"];
    assert_eq!(
        place["artifactLocation"]["uri"],
        "a%2Cb%3A%250A%0A%3A%3Awarning%3A%3A%60%60%60%3Cb%3E.rs"
    );
    assert_eq!(place["region"]["startLine"], 5);
    let message = results[1]["message"]["text"].as_str().unwrap();
    assert!(message.contains(r"\[x\](y) {{0}}"), "{message}");
}

/// The schema that OASIS publishes, from the package of a dev-dependency.
fn sarif_schema() -> Value {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version=1", "--locked"]);
    let output = cargo.current_dir(checkout()).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut packages = metadata["packages"].as_array().unwrap().iter();
    let package = packages
        .find(|package| package["name"] == "serde-sarif")
        .unwrap();
    let path =
        Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("src/schema.json");
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn sarif_is_valid_under_its_schema() {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.enable_format_assertions();
    compiler.add_resource("sarif.json", sarif_schema()).unwrap();
    let schema = compiler.compile("sarif.json", &mut schemas).unwrap();
    let scratch = Scratch::with(&[("lib.rs", LINEAR)]).committed();
    scratch.write("lib.rs", QUADRATIC);
    let of = |command: &str| {
        scratch
            .costcheck(&format!("{command} lib.rs --format sarif"))
            .stdout
    };
    for (text, errors) in [
        (report("sarif"), 2),
        (of("diff --base HEAD"), 1),
        (of("check"), 0),
    ] {
        let mut log: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), errors);
        if let Err(error) = schemas.validate(&log, schema) {
            panic!("{error:#}");
        }
        log["runs"][0]["columnKind"] = "bytes".into();
        assert!(schemas.validate(&log, schema).is_err());
    }
}

#[test]
fn markdown_fences_outlast_the_text() {
    let text = report("markdown");
    assert!(
        text.contains("| `odd::score` | `work` | `O(n)` | `exceeded` |\n"),
        "{text}"
    );
    assert!(
        text.contains(&format!("\n````text\n{FILE}:1:26: ")),
        "{text}"
    );

    let scratch = Scratch::with(&[("a|<b>.rs", "pub fn f() { loop {} }")]);
    scratch
        .costcheck("infer a|<b>.rs --format markdown")
        .expect(0, &["`&#124;`<b>.rs:1:14)` |\n"]);
    scratch
        .costcheck("infer a|<b>.rs --format sarif")
        .expect(2, &["does not have that `--format`"]);
}
