//! The verdicts do not depend on who asks, on how many threads, or in which order.

use super::*;
use std::collections::BTreeSet;

/// The shortest case of each folder of the corpus that needs no other crate, with its false budgets too.
fn sample() -> Scratch {
    let entries = |folder: &Path| {
        let entries = folder.read_dir().into_iter().flatten();
        BTreeSet::from_iter(entries.map(|entry| entry.unwrap().path()))
    };
    let scratch = Scratch::with(&[("Cargo.toml", &manifest("sampled", ""))]);
    let mut library = "#![allow(warnings)]\n".to_owned();
    for folder in entries(&checkout().join("tests/corpus")) {
        let texts = entries(&folder)
            .into_iter()
            .map(|case| std::fs::read_to_string(case).unwrap());
        let is_fit = |text: &String| {
            let others = ["futures::", "rayon::", "tokio::", "crate::"];
            text.contains("// false: ") && !others.iter().any(|name| text.contains(name))
        };
        let Some(text) = texts.filter(is_fit).min_by_key(String::len) else {
            continue;
        };
        let claim = |line: &str| match line.trim().strip_prefix("// false: ") {
            Some(budget) => format!("#[costcheck::cost({budget})]\n"),
            None => format!("{line}\n"),
        };
        let name = folder.file_name().unwrap().display();
        scratch.write(
            &format!("src/{name}.rs"),
            &String::from_iter(text.lines().map(claim)),
        );
        library += &format!("pub mod {name};\n");
    }
    scratch.write("src/lib.rs", &library);
    scratch
}

/// The file, the line and the first sentence of an error.
type Failure = (String, u64, String);

fn failure(file: &Value, line: &Value, message: &str) -> Failure {
    let file = file.as_str().unwrap().replace('\\', "/");
    (
        file,
        line.as_u64().unwrap(),
        message.lines().next().unwrap().to_owned(),
    )
}

#[test]
fn the_macro_and_the_command_fail_the_same_budgets() {
    let scratch = sample();
    let functions = scratch.costcheck("--format json").functions();
    let budgets = functions
        .iter()
        .flat_map(|function| function["budgets"].as_array().unwrap());
    let (held, failed): (Vec<&Value>, Vec<&Value>) =
        budgets.partition(|budget| budget["error"].is_null());
    assert!(held.len() >= 10 && failed.len() >= 10);
    let expected = BTreeSet::from_iter(failed.iter().map(|budget| {
        let (error, at) = (&budget["error"], &budget["error"]["location"]);
        let parts = ["message", "label"]
            .into_iter()
            .filter_map(|part| error[part].as_str());
        failure(&at["file"], &at["line"], &Vec::from_iter(parts).join(": "))
    }));
    let build = scratch.cargo("check --message-format json");
    let messages = build
        .stdout
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let found = messages.filter_map(|line| {
        let (error, at) = (&line["message"], line["message"]["spans"].get(0)?);
        Some(failure(
            &at["file_name"],
            &at["line_start"],
            error["message"].as_str()?,
        ))
    });
    assert_eq!(BTreeSet::from_iter(found), expected);
}

#[test]
fn every_run_prints_the_same() {
    let scratch = sample();
    for task in ["check", "infer --resource work,heap"] {
        let [alone, shared] =
            [1, 5].map(|jobs| scratch.costcheck(&format!("{task} --format json -j {jobs}")));
        assert_eq!(alone.stdout, shared.stdout);
        // Asked for by itself, a function finds none of the models loaded.
        for function in alone.functions().iter().rev().step_by(3) {
            let path = function["path"].as_str().unwrap();
            let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-costcheck"));
            command
                .args(task.split(' '))
                .args(["--function", &format!("crate::{path}")]);
            assert!(
                scratch
                    .run(command, "--format json")
                    .functions()
                    .contains(function),
                "{path}"
            );
        }
    }
}
