//! rustc agrees with the front end on the corpus, and would say so if it did not.

use costcheck_checker::source::CrateSpec;
use costcheck_survey::confirm::{Counts, Edit, confirm, confirm_altered};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The names that the corpus imports, with the types that they really have.
const COSTCHECK: &str = "
pub fn cost() {}
pub fn invariant() {}
pub fn measure() {}
pub struct Held;
impl Drop for Held { fn drop(&mut self) {} }
pub fn join<A, B>(a: impl FnOnce() -> A, b: impl FnOnce() -> B) -> (A, B) { (a(), b()) }
pub fn par_map<T, U>(items: &[T], f: impl Fn(&T) -> U) -> Vec<U> { items.iter().map(f).collect() }
#[macro_export] macro_rules! tick { ($($amount:expr)?) => {{ $(let _ = $amount;)? }} }
#[macro_export] macro_rules! spend { ($resource:path, $amount:expr) => {{ let _ = $amount; }} }
#[macro_export] macro_rules! hold { ($resource:path, $amount:expr) => {{ let _ = $amount; $crate::Held }} }
#[macro_export] macro_rules! resources { ($($declarations:tt)*) => {} }
";

fn costcheck_library(directory: &Path) -> [(String, PathBuf); 1] {
    fs::write(directory.join("costcheck.rs"), COSTCHECK).unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    rustc
        .args(["--edition=2024", "--crate-type=lib", "--out-dir"])
        .arg(directory)
        .arg(directory.join("costcheck.rs"));
    assert!(rustc.status().unwrap().success());
    [("costcheck".to_owned(), directory.join("libcostcheck.rlib"))]
}

#[test]
fn the_corpus_is_confirmed() {
    let (tools, joined) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let libraries = costcheck_library(tools.path());
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/corpus");
    let groups = fs::read_dir(corpus)
        .unwrap()
        .map(|group| group.unwrap().path())
        .filter(|group| group.is_dir());
    let files = groups
        .flat_map(|group| fs::read_dir(group).unwrap())
        .map(|file| file.unwrap().path());
    // Each file becomes a module of one crate, so that rustc runs only twice.
    let mut root = String::new();
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "rs")) {
        let name = format!(
            "{}_{}",
            file.parent().unwrap().file_name().unwrap().display(),
            file.file_stem().unwrap().display()
        );
        let text = fs::read_to_string(&file)
            .unwrap()
            .replace("crate::", &format!("crate::{name}::"));
        // These would need the real crates to compile.
        if ["rayon::", "tokio::", "futures::"]
            .iter()
            .any(|name| text.contains(name))
        {
            continue;
        }
        fs::write(joined.path().join(format!("{name}.rs")), text).unwrap();
        root += &format!("pub mod {name};\n");
    }
    fs::write(joined.path().join("lib.rs"), root).unwrap();
    let counts = confirm(
        joined.path(),
        CrateSpec::single_file(joined.path().join("lib.rs")),
        &libraries,
    )
    .unwrap_or_else(|error| panic!("{error}"));
    println!("{counts:?}");
    assert!(
        counts.variables_written > 500 && counts.variables_written * 10 > counts.variables * 9,
        "{counts:?}"
    );
    assert!(
        counts.calls_written > 300 && counts.calls_written * 10 > counts.calls * 9,
        "{counts:?}"
    );
}

fn confirm_with(source: &str, alter: fn(&mut Edit)) -> Result<Counts, String> {
    let directory = tempfile::tempdir().unwrap();
    let root = directory.path().join("lib.rs");
    fs::write(&root, source).unwrap();
    confirm_altered(directory.path(), CrateSpec::single_file(root), &[], alter)
}

#[test]
fn a_wrong_type_is_caught_even_where_rustc_has_not_decided() {
    let source = "pub fn f() { let x = 1; }";
    assert_eq!(confirm_with(source, |_| {}).unwrap().variables_written, 1);
    let error =
        confirm_with(source, |edit| edit.text = edit.text.replace("i32", "u8")).unwrap_err();
    assert!(
        error.starts_with("rustc rejects what was inferred"),
        "{error}"
    );
}

#[test]
fn a_wrong_callee_is_caught_even_where_it_compiles() {
    let source = "pub struct S; impl S { pub fn go(&self) {} } pub trait T { fn go(&self) {} } impl T for S {} pub fn f(s: S) { s.go() }";
    assert_eq!(confirm_with(source, |_| {}).unwrap().calls_written, 1);
    let error = confirm_with(source, |edit| {
        edit.text = edit.text.replace("<crate::S<>>", "crate::T")
    })
    .unwrap_err();
    assert!(error.starts_with("the callees differ"), "{error}");
}
