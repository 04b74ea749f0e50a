//! The cache spares the checker where it can, and never changes a verdict.

use costcheck_checker::report::{self, AssumedSize, Checker, Request};
use costcheck_checker::source::CrateSpec;
use costcheck_checker::span::Position;
use costcheck_project::{Cache, Claim};
use std::fs;
use std::path::{Path, PathBuf};

const LIBRARY: &str = r##"mod other;
use other::*;
macro_rules! hook { () => { impl Drop for Guard { fn drop(&mut self) { costcheck::tick!() } } }; }
macro_rules! uncalled { () => { hook!(); }; }
macro_rules! nothing { () => {}; }
pub struct Guard;
pub trait Step { fn step(&self) {} }
impl Step for Guard {}
const fn limit() -> u32 { 2 }
const LIMIT: u32 = limit();

#[costcheck::cost(metric = "ticks", work = "2")]
pub fn root(guard: Guard) {
    guard.step();
    for _ in 0..LIMIT { helper() }
    for _ in source() { costcheck::tick!() }
}

fn source() -> impl Iterator<Item = u8> { 0..0 }
impl Guard { /* members */ }
pub fn unrelated() -> &'static str { let _ = ('{', "}", r#"" }"#); /* } /* { */ */ "before" }
pub fn calls_macros() { nothing!(); if false { costcheck::tick!() } }
"##;

const OTHER: &str = "pub fn helper() { costcheck::tick!() }\n";

#[derive(Debug, PartialEq)]
enum Answer {
    Cached,
    Proved,
    Failed,
}

#[derive(Clone)]
struct Project(PathBuf);

impl Project {
    /// A crate whose budget has been proved once.
    fn new(name: &str) -> Project {
        let project = Project(
            Path::new(env!("CARGO_TARGET_TMPDIR"))
                .join("cache")
                .join(name),
        );
        let _ = fs::remove_dir_all(&project.0);
        fs::create_dir_all(&project.0).unwrap();
        project.edit("", "");
        assert_eq!(project.build(), Answer::Proved);
        project
    }

    /// Writes the files, with one change from how they started.
    fn edit(&self, old: &str, new: &str) {
        assert!(LIBRARY.contains(old) || OTHER.contains(old), "{old}");
        for (name, text) in [("lib.rs", LIBRARY), ("other.rs", OTHER)] {
            fs::write(self.0.join(name), text.replacen(old, new, 1)).unwrap();
        }
    }

    fn entries(&self) -> Vec<PathBuf> {
        let entries = self.0.join("cache").read_dir().unwrap();
        entries.map(|entry| entry.unwrap().path()).collect()
    }

    /// Does what the macro does.
    fn build(&self) -> Answer {
        let (root, directory) = (self.0.join("lib.rs"), self.0.join("cache"));
        let work = move || {
            let text = fs::read_to_string(&root).unwrap();
            let line = 1 + text
                .lines()
                .position(|line| line.starts_with("#[costcheck"))
                .unwrap() as u32;
            let claim = Claim::Attribute(&root, Position { line, column: 0 });
            let spec = CrateSpec::single_file(&root);
            let mut cache = Cache::new(directory, &spec);
            let sizes = [AssumedSize {
                name: "Guard".into(),
                path: "crate::Guard".into(),
                bytes: 0,
            }];
            if let Some(assumed) = cache.proof(claim) {
                assert_eq!(assumed, sizes);
                return Answer::Cached;
            }
            let checker = Checker::open(cache.provider(), &spec).unwrap();
            let report = checker.report(checker.functions(&Request::Check)[0], &Request::Check);
            if report.budgets[0].error.is_some() {
                return Answer::Failed;
            }
            cache.store(claim, &checker.take_bodies_read(), &sizes);
            Answer::Proved
        };
        report::spawn(work).unwrap().join().unwrap()
    }

    /// The budget is still proved, and still fails once it is false.
    fn assert_verdicts_stand(&self) {
        assert_ne!(self.build(), Answer::Failed);
        self.edit("{ 2 }", "{ 3 }");
        assert_eq!(self.build(), Answer::Failed);
        self.edit("", "");
    }
}

#[test]
fn an_edit_that_the_budget_does_not_reach_is_a_hit() {
    let project = Project::new("hits");
    for (old, new) in [
        ("", ""),
        ("\"before\"", "\"after\""),
        ("pub struct Guard;", "// A comment.\n\npub struct Guard;"),
        (
            "pub struct Guard;",
            "pub fn added() { costcheck::tick!() }\npub struct Guard;",
        ),
        ("/* members */", "pub fn added(&self) {}"),
    ] {
        project.edit(old, new);
        assert_eq!(project.build(), Answer::Cached, "{new}");
    }
}

#[test]
fn a_stale_entry_is_a_miss() {
    let project = Project::new("stale");
    for (old, new) in [
        ("work = \"2\"", "work = \"1\""),
        ("guard.step();", "helper();"),
        (
            "helper() { costcheck::tick!() }",
            "helper() { costcheck::tick!(2) }",
        ),
        ("{ 2 }", "{ 3 }"),
        ("{ 0..0 }", "{ 0..1 }"),
        ("fn step(&self) {}", "fn step(&self) { helper() }"),
        ("for Guard {}", "for Guard { fn step(&self) { helper() } }"),
        ("/* members */", "fn step(&self) { helper() }"),
        (
            "pub struct Guard;",
            "fn helper() { costcheck::tick!(2) }\npub struct Guard;",
        ),
        (
            "\"before\"",
            "impl Drop for Guard { fn drop(&mut self) { helper() } } \"\"",
        ),
        ("nothing!();", "hook!();"),
        ("\"before\"", "uncalled!(); \"\""),
    ] {
        project.edit(old, new);
        assert_eq!(project.build(), Answer::Failed, "{new}");
        project.edit("", "");
        assert_eq!(project.build(), Answer::Cached);
    }
}

#[test]
fn a_name_is_met_in_any_spelling() {
    let project = Project::new("accents");
    let text = "\u{feff}mod other; use other::*;\n#[costcheck::cost(work = \"1\")]\npub fn root() { caf\u{e9}() }\n";
    fs::write(project.0.join("other.rs"), "pub fn caf\u{e9}() {}").unwrap();
    for (more, answer) in [
        ("", Answer::Proved),
        ("", Answer::Cached),
        ("fn cafe\u{301}() { for _ in 0..2 {} }", Answer::Failed),
    ] {
        fs::write(project.0.join("lib.rs"), format!("{text}{more}")).unwrap();
        assert_eq!(project.build(), answer);
    }
}

#[test]
fn a_comment_matters_where_a_line_number_does() {
    let project = Project::new("lines");
    project.edit("mod other;", "const AT: u32 = line!(); mod other;");
    let text = fs::read_to_string(project.0.join("lib.rs"))
        .unwrap()
        .replace("{ 2 }", "{ AT + 1 }");
    for (prefix, answer) in [
        ("", Answer::Proved),
        ("", Answer::Cached),
        ("//\n", Answer::Failed),
    ] {
        fs::write(project.0.join("lib.rs"), format!("{prefix}{text}")).unwrap();
        assert_eq!(project.build(), answer);
    }
}

#[test]
fn a_truncated_entry_is_a_miss() {
    let project = Project::new("truncated");
    for path in project.entries() {
        let whole = fs::read(&path).unwrap();
        for length in [0, 5, whole.len() / 2, whole.len() - 17, whole.len() - 1] {
            fs::write(&path, &whole[..length]).unwrap();
            assert_eq!(project.build(), Answer::Proved);
            assert_eq!(project.build(), Answer::Cached);
        }
    }
    project.assert_verdicts_stand();
}

#[test]
fn an_entry_that_is_written_meanwhile_changes_no_verdict() {
    let project = Project::new("concurrent");
    let entries: Vec<_> = project
        .entries()
        .into_iter()
        .map(|path| (fs::read(&path).unwrap(), path))
        .collect();
    let builds = std::thread::spawn(move || (0..4).for_each(|_| project.assert_verdicts_stand()));
    for round in (0..).take_while(|_| !builds.is_finished()) {
        for (whole, path) in &entries {
            let length = if round % 2 == 0 {
                whole.len()
            } else {
                round % whole.len()
            };
            fs::write(path, &whole[..length]).unwrap();
        }
    }
    builds.join().unwrap();
}

#[test]
fn a_cache_that_cannot_be_written_changes_no_verdict() {
    let project = Project::new("read-only");
    let set_read_only = |is_read_only| {
        for path in project.entries() {
            let mut permissions = fs::metadata(&path).unwrap().permissions();
            permissions.set_readonly(is_read_only);
            fs::set_permissions(path, permissions).unwrap();
        }
    };
    set_read_only(true);
    project.edit("guard.step();", "");
    project.assert_verdicts_stand();
    set_read_only(false);
    // Permissions do not stop an administrator, but a file in the place of the folder does.
    fs::remove_dir_all(project.0.join("cache")).unwrap();
    fs::write(project.0.join("cache"), "").unwrap();
    project.assert_verdicts_stand();
    assert_eq!(project.build(), Answer::Proved);
}
