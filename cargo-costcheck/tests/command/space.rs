//! The space corpus and the thesis's programs, run under a counting allocator.

use super::*;

const RUNS: &str = include_str!("space/runs.rs");
const PAGE: &str = "docs/memory.md";

fn sources(folder: &str) -> Vec<(String, String)> {
    let files = std::fs::read_dir(checkout().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        (name, std::fs::read_to_string(path).unwrap())
    };
    files.map(read).collect()
}

fn measure(scratch: &Scratch, format: &str) -> String {
    let _alone = super::measure::alone();
    let command = Command::new(env!("CARGO_BIN_EXE_cargo-costcheck"));
    let run = scratch.with_cargo(command, &format!("measure --format {format}"));
    run.expect(0, &[]);
    run.stdout
}

#[test]
fn no_run_of_the_space_corpus_is_over_its_budget() {
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("space", "")),
        ("tests/runs.rs", RUNS),
    ]);
    let mut library = String::new();
    for (name, text) in sources("tests/corpus/space") {
        library += &format!("pub mod {name};\n");
        scratch.write(
            &format!("src/{name}.rs"),
            &text.replace("    id: u32,\n    name", "    pub id: u32,\n    pub name"),
        );
    }
    scratch.write("src/lib.rs", &library);
    let document: Value = serde_json::from_str(&measure(&scratch, "json")).unwrap();
    let rows = document["measurements"].as_array().unwrap();
    // A generic function's runs are measured, but compared with nothing.
    let is_exact = |row: &Value| {
        row["function"] == "with_capacity::concat"
            && ["1", "280"].map(Value::from).contains(&row["measured"])
    };
    let is_compared = |row: &&Value| {
        row["result"] == "within"
            || row["result"] == "not measured: it has `tail_calls`"
            || is_exact(row)
    };
    let others: Vec<&Value> = rows.iter().filter(|row| !is_compared(row)).collect();
    assert!(others.is_empty(), "{others:#?}");
    assert!(rows.iter().filter(|row| row["resource"] == "heap").count() >= 40);
}

#[test]
fn the_table_of_the_thesis_is_what_the_command_prints() {
    let runs =
        std::fs::read_to_string(checkout().join("examples/space/tests/worst_cases.rs")).unwrap();
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("example-space", "")),
        ("tests/worst_cases.rs", &runs),
    ]);
    for (name, text) in sources("examples/space/src") {
        scratch.write(&format!("src/{name}.rs"), &text);
    }
    let printed = measure(&scratch, "markdown");
    let table: Vec<&str> = printed
        .lines()
        .filter(|line| line.starts_with('|'))
        .collect();
    let page = std::fs::read_to_string(checkout().join(PAGE)).unwrap();
    let is_shown = table.len() > 22 && page.replace('\r', "").contains(&table.join("\n"));
    if std::env::var_os("UPDATE").is_some() {
        let (start, end) = (
            page.find("| function").unwrap(),
            page.rfind("|\n").unwrap() + 1,
        );
        return std::fs::write(
            checkout().join(PAGE),
            [&page[..start], &table.join("\n"), &page[end..]].concat(),
        )
        .unwrap();
    }
    assert!(
        is_shown,
        "{PAGE} is out of date; UPDATE=1 writes this table into it:\n{printed}"
    );
}

#[cfg(unix)]
#[test]
fn a_build_fails_where_a_type_has_another_size() {
    use std::os::unix::fs::PermissionsExt;
    let library = "pub struct Mixed(pub u8, pub u64, pub u8, pub u64, pub u8, pub u64, pub u8, pub u64, pub u8, pub u64);
        #[costcheck::cost(heap = \"48\")]
        pub fn boxed(mixed: Mixed) -> Box<Mixed> { Box::new(mixed) }";
    let shuffling = "#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec \"$@\" -Zrandomize-layout\n";
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("shuffled", "")),
        ("src/lib.rs", library),
        ("shuffling", shuffling),
    ]);
    scratch.cargo("check").expect(0, &[]);
    let wrapper = scratch.0.path().join("shuffling");
    std::fs::set_permissions(&wrapper, PermissionsExt::from_mode(0o755)).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.env("RUSTC_WORKSPACE_WRAPPER", wrapper);
    scratch
        .with_cargo(cargo, "check")
        .expect(101, &["`Mixed`", "48"]);
}

#[test]
fn a_measure_that_makes_no_sense_is_an_error() {
    let library = "#[costcheck::measure(size = \"len(items)\")] pub struct Loose { pub items: Vec<u8> }
        #[costcheck::measure(size = \"1\")] pub fn misplaced() {}
        #[costcheck::measure(size = \"len(self.itmes)\")] pub struct Typo { pub items: Vec<u8> }
        #[costcheck::cost(work = \"size(typo)\")] pub fn first(typo: &Typo) -> u8 { typo.items[0] }";
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("mismeasured", "")),
        ("src/lib.rs", library),
    ]);
    let errors = [
        "`len(items)` is neither",
        "goes on a struct or an enum",
        "has no field `itmes`",
    ];
    scratch.cargo("check").expect(101, &errors);
}

#[test]
fn infer_shows_size_relations_that_are_proved_when_pasted() {
    let function =
        "pub fn both(a: &[u8], b: &mut Vec<u8>) -> Vec<u8> { b.push(0); [a, b].concat() }";
    let scratch = Scratch::with(&[("lib.rs", function)]);
    let document: Value =
        serde_json::from_str(&scratch.costcheck("infer lib.rs --format json").stdout).unwrap();
    let relations: Vec<String> =
        serde_json::from_value(document["functions"][0]["ensures"].clone()).unwrap();
    assert!(
        relations
            .iter()
            .any(|relation| relation.contains("len(result)")),
        "{relations:?}"
    );
    scratch.write(
        "lib.rs",
        &format!(
            "#[costcheck::cost(ensures = {:?})] {function}",
            relations.join(" && ")
        ),
    );
    scratch.costcheck("lib.rs").expect(0, &["1 proved"]);
}
