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
