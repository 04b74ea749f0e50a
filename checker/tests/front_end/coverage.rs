//! Every function of the models and of the corpus is typed, and every call in it resolves.

use crate::harness::{callees, load, load_with, run};
use costcheck_checker::resolve::FnId;
use costcheck_checker::source::CrateSpec;
use costcheck_checker::types::Context;
use std::path::{Path, PathBuf};

fn failures(cx: &Context, functions: impl IntoIterator<Item = FnId>) -> Vec<String> {
    let with_body = functions.into_iter().filter(|&id| cx.function(id).has_body);
    let failures = with_body.filter_map(|id| {
        let why = callees(cx, id).err()?;
        Some(format!(
            "{}:{}: {}",
            cx.file_path(why.span.file).display(),
            why.span.start.line,
            why.what
        ))
    });
    failures.collect()
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files.sort();
    files
}

#[test]
fn every_model_is_typed() {
    run(|| {
        let cx = load("");
        let functions = cx.library_functions();
        assert!(functions.len() > 1000);
        assert_eq!(failures(&cx, functions), [""; 0]);
    });
}

#[test]
fn every_corpus_function_is_typed() {
    run(|| {
        let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/corpus");
        let files = rust_files(&corpus);
        assert!(files.len() > 100);
        // As modules of one crate, so that the models are read once.
        let texts: Vec<_> = files
            .iter()
            .map(|path| std::fs::read_to_string(path).unwrap())
            .collect();
        let names: Vec<_> = files
            .iter()
            .map(|path| path.strip_prefix(&corpus).unwrap().to_str().unwrap())
            .collect();
        let (alone, together): (Vec<_>, Vec<_>) = names
            .into_iter()
            .zip(texts.iter().map(String::as_str))
            .partition(|(_, text)| text.contains("crate::"));
        let root: String = together
            .iter()
            .enumerate()
            .map(|(at, (name, _))| format!("#[path = {name:?}] mod file{at};"))
            .collect();
        let whole: Vec<_> = [("lib.rs", root.as_str())]
            .into_iter()
            .chain(together)
            .collect();
        let mut failed = Vec::new();
        for files in alone.chunks(1).chain([&whole[..]]) {
            let cx = load_with(&CrateSpec::single_file(files[0].0), files).unwrap();
            let derived = cx
                .library_functions()
                .into_iter()
                .filter(|&id| !cx.is_model_file(cx.function(id).span.file));
            // The body of a trusted function is never read, and may be anything.
            let is_trusted = |id: &FnId| {
                let words = |attribute: &syn::Attribute| {
                    attribute
                        .meta
                        .require_list()
                        .map(|list| list.tokens.to_string())
                        .unwrap_or_default()
                };
                cx.cost_attributes(*id)
                    .iter()
                    .any(|attribute| words(attribute).contains("trusted"))
            };
            let read = cx.functions().into_iter().filter(|id| !is_trusted(id));
            failed.extend(failures(&cx, read.chain(derived)));
        }
        assert_eq!(failed, [""; 0]);
    });
}
