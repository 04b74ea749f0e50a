//! Has rustc confirm the types and callees that the front end inferred.
//!
//! A copy of the crate gets an assertion after each variable, and each method call is rewritten as a
//! call by path with its borrows and `*`s written out. The copy must compile. A wrong callee may well
//! compile too, so each function's MIR must also make the same calls as it did before.

mod edits;
mod facts;
mod naming;

use crate::{Error, on_checker_thread, output_of, tool};
use costcheck_checker::source::{CrateSpec, Edition};
use costcheck_checker::types::Context;
use costcheck_project::Disk;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub use edits::{Counts, Edit};

/// Added to the root of the copy.
///
/// An assertion must not help rustc's own inference. The second impl never applies, but keeps the
/// choice open for as long as the variable's type is an integer or a float that is not yet decided.
const SUPPORT: &str = "
#[allow(warnings)]
pub mod __confirm {
    pub extern crate std;
    pub trait Is<Found: ?Sized, Why> {}
    pub trait Number { type Marker; }
    pub trait Never {}
    impl Never for bool {}
    impl<T: ?Sized> Is<T, u8> for T {}
    impl<T: ?Sized, Found: Number> Is<Found, u16> for T where Found::Marker: Never {}
    macro_rules! numbers { ($($T:ty)*) => { $(impl Number for $T { type Marker = $T; })* } }
    numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);
    pub const fn is<Expected: ?Sized + Is<Found, Why>, Found: ?Sized, Why>(_: &Found) {}
}
";

/// Confirms the crate whose files are under `directory`. `libraries` are those that it may depend on.
pub fn confirm(
    directory: &Path,
    spec: CrateSpec,
    libraries: &[(String, PathBuf)],
) -> Result<Counts, Error> {
    confirm_altered(directory, spec, libraries, |_| {})
}

/// Lets a test put a mistake into what is written back.
pub fn confirm_altered(
    directory: &Path,
    mut spec: CrateSpec,
    libraries: &[(String, PathBuf)],
    alter: fn(&mut Edit),
) -> Result<Counts, Error> {
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let copy = scratch.path().join("crate");
    copy_tree(directory, &copy)
        .map_err(|error| format!("cannot copy {}: {error}", directory.display()))?;
    spec.root = copy.join(
        spec.root
            .strip_prefix(directory)
            .map_err(|_| "the crate's root is outside its directory")?,
    );
    let read = spec.clone();
    let mut files = on_checker_thread(move || {
        let cx = Context::new(Box::new(Disk), &read).map_err(|error| error.to_string())?;
        facts::gather(&cx)
            .into_iter()
            .map(|(file, facts)| edits::plan(&cx, file, &facts))
            .collect::<Result<Vec<_>, _>>()
    })?;
    files
        .iter_mut()
        .flat_map(|file| &mut file.edits)
        .for_each(alter);
    let root = fs::read_to_string(&spec.root).map_err(|error| error.to_string())?;
    let calls = |with_facts: bool| {
        let write = || {
            fs::write(&spec.root, &root)?;
            files
                .iter()
                .try_for_each(|file| fs::write(&file.path, file.apply(with_facts)))?;
            fs::write(&spec.root, fs::read_to_string(&spec.root)? + SUPPORT)
        };
        write().map_err(|error| error.to_string())?;
        mir(&spec, libraries, &scratch.path().join("crate.mir")).map(|mir| calls_in(&mir))
    };
    let before =
        calls(false).map_err(|said| format!("the crate does not compile as it is:\n{said}"))?;
    let after = calls(true).map_err(|said| format!("rustc rejects what was inferred:\n{said}"))?;
    if before != after {
        let count =
            |calls: &[String], call: &String| calls.iter().filter(|other| *other == call).count();
        let excess = |of: &[String], over: &[String]| {
            of.iter()
                .find(|call| count(of, call) > count(over, call))
                .cloned()
                .unwrap_or_default()
        };
        return Err(format!(
            "the callees differ:\nrustc:     {}\ncostcheck: {}",
            excess(&before, &after),
            excess(&after, &before)
        ));
    }
    Ok(files
        .iter()
        .fold(Counts::default(), |total, file| total + file.counts))
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if entry.file_type()?.is_dir() {
            copy_tree(&from, &to)?
        } else {
            fs::write(to, fs::read(from)?)?
        }
    }
    Ok(())
}

fn mir(spec: &CrateSpec, libraries: &[(String, PathBuf)], output: &Path) -> Result<String, Error> {
    let edition = match spec.edition {
        Edition::E2015 => "2015",
        Edition::E2018 => "2018",
        Edition::E2021 => "2021",
        Edition::E2024 => "2024",
    };
    let mut rustc = tool("RUSTC", "rustc");
    rustc.args([
        "--crate-name=confirmed",
        "--crate-type=lib",
        "--cap-lints=allow",
        "--emit=mir",
        "--edition",
        edition,
    ]);
    rustc.arg(&spec.root).arg("-o").arg(output);
    for feature in spec
        .cfg
        .enabled
        .iter()
        .filter(|(name, _)| name == "feature")
        .filter_map(|(_, value)| value.as_ref())
    {
        rustc.arg(format!("--cfg=feature={feature:?}"));
    }
    for (name, file) in libraries
        .iter()
        .filter(|(name, _)| spec.dependencies.iter().any(|(wanted, _)| wanted == name))
    {
        rustc
            .arg(format!("--extern={name}={}", file.display()))
            .arg("-L")
            .arg(file.with_file_name(""));
    }
    output_of(&mut rustc)?;
    fs::read_to_string(output).map_err(|error| error.to_string())
}

/// Each call in the MIR as "FUNCTION calls CALLEE", sorted, and without the columns that edits move.
fn calls_in(mir: &str) -> Vec<String> {
    let (mut calls, mut function) = (Vec::new(), "");
    for line in mir.lines() {
        if let Some(header) = line.strip_prefix("fn ") {
            function = header.split("(_1").next().unwrap_or(header);
        } else if let Some(callee) = callee_in(line).filter(|callee| {
            !callee
                .trim_start_matches("__confirm::")
                .starts_with("is::<")
        }) {
            calls.push(without_places(&format!("{function} calls {callee}")));
        }
    }
    calls.sort();
    calls
}

/// The callee in a line such as `_1 = f::<(u8, u8)>(move _2) -> [return: bb1, unwind continue];`.
fn callee_in(line: &str) -> Option<&str> {
    let (_, rest) = line.split_once(" = ")?;
    let (call, _) = rest.rsplit_once(") -> ").filter(|(_, next)| {
        ["[return", "unwind", "bb"]
            .iter()
            .any(|word| next.starts_with(word))
    })?;
    // The operands start at the first parenthesis outside all generic arguments.
    let (mut depth, mut previous) = (0, ' ');
    let operands = call.find(|c: char| {
        depth += i32::from(c == '<') - i32::from(c == '>' && previous != '-');
        previous = c;
        c == '(' && depth == 0
    });
    // A call through a pointer names a local, and assertions renumber those. They also add paths
    // for unwinding, on which the compiler frees boxes by calls of its own.
    call.get(..operands?).filter(|callee| {
        !callee.starts_with("move _")
            && !callee.starts_with("copy _")
            && !callee.ends_with(" as Drop>::drop")
    })
}

fn without_places(text: &str) -> String {
    let mut parts = text.split(".rs:");
    let first = parts.next().unwrap_or_default();
    parts.fold(first.to_owned(), |text, part| {
        text + part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':' || c == ' ')
    })
}
