//! Runs the workspace's tests with counters in them, and compares what they cost with the bounds.
//!
//! The source is copied and instrumented under the target directory, and cargo builds the copy there
//! through [`wrapper`]. The work tree and ordinary builds carry none of it.

mod instrument;
mod mirror;
#[cfg(clippy)]
#[allow(unused)]
mod probe;
mod results;
mod saved;
pub mod wrapper;

pub use saved::Saved;

use crate::arguments::{Format, MeasureArguments, Options};
use crate::format;
use crate::project::{CrateReport, Project};
use costcheck_checker::report::{FunctionReport, Measurable, Request};
use costcheck_checker::span::Position;
use costcheck_checker::spec::Key;
use costcheck_project::{Disk, Error, MEASURED_COPY, MEASURED_WORKSPACE, relative_to, tool};
use results::Record;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

const PROBE: &str = "costcheck_probe";
const ALLOCATOR: &str = "costcheck_allocator";
const PROBE_SOURCE: &str = include_str!("probe.rs");
const ALLOCATOR_SOURCE: &str =
    "#[global_allocator] static COUNTING: costcheck_probe::Counting = costcheck_probe::Counting;";

const CAVEAT: &str = "Measured steps are calls and loop rounds only: the elements that standard operations visit \
are not seen.\nNeither are other threads, nor the calls and loops of `const fn`s, macros and other workspaces.";

/// A function with budgets.
struct Subject {
    name: String,
    report: FunctionReport,
    measurable: Result<Measurable, &'static str>,
}

/// Where everything that is instrumented goes.
struct Directory(PathBuf);

impl Directory {
    /// Cargo does not know that what it has built depends on the probe, so each probe has its own.
    fn of(project: &Project) -> Option<Directory> {
        let mut hasher = DefaultHasher::new();
        PROBE_SOURCE.hash(&mut hasher);
        let name = format!("costcheck-measure-{:08x}", hasher.finish() as u32);
        Some(Directory(project.target.as_ref()?.join(name)))
    }

    fn source(&self) -> PathBuf {
        self.0.join("source")
    }

    fn libraries(&self) -> PathBuf {
        self.0.join("probe")
    }

    fn library(&self, name: &str) -> PathBuf {
        self.libraries().join(format!("lib{name}.rlib"))
    }

    fn records(&self) -> PathBuf {
        self.0.join("records")
    }

    fn points(&self) -> PathBuf {
        self.0.join("points.json")
    }
}

fn is_rust(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "rs")
}

/// Whether every run was within its limits.
pub fn run(
    project: &Project,
    arguments: &MeasureArguments,
    options: &Options,
) -> Result<bool, Error> {
    let directory = Directory::of(project)
        .ok_or("`measure` runs a package's tests, so it needs a manifest and not a file")?;
    if options.selection.target.is_some() {
        return Err(
            "`measure` runs the tests on this machine, so it does not take `--target`".to_owned(),
        );
    }
    let subjects = subjects(project)?;
    if subjects.is_empty() {
        return Err(
            "no function has a `#[cost]` budget to measure; `cargo costcheck annotate` writes some"
                .to_owned(),
        );
    }
    let failed = |error: io::Error| format!("cannot prepare `{}`: {error}", directory.0.display());
    std::fs::create_dir_all(directory.libraries()).map_err(failed)?;
    // Two measurements at once would share the copy and the records.
    let lock = std::fs::File::create(directory.0.join("lock")).map_err(failed)?;
    lock.lock().map_err(failed)?;
    std::fs::write(directory.records(), "").map_err(failed)?;
    let source = saved::fingerprint(project, &directory);
    let counts_bytes = copy(project, &directory, &subjects).map_err(failed)?;
    compile(&directory, PROBE, PROBE_SOURCE)?;
    compile(&directory, ALLOCATOR, ALLOCATOR_SOURCE)?;
    let have_passed = test(project, &directory, arguments, options)?;

    let lines = std::fs::read_to_string(directory.records()).map_err(failed)?;
    let records: Vec<Record> = lines.lines().filter_map(Record::parse).collect();
    let (summary, plots) = results::summarise(&subjects, &records, counts_bytes);
    if have_passed || !records.is_empty() {
        saved::save(&directory, source, plots)?;
        format::written(summary.print(options.format, &project.root))?;
        if options.format == Format::Human && !options.quiet {
            format::written(writeln!(io::stdout(), "{CAVEAT}"))?;
        }
    }
    if !have_passed && summary.problems.is_empty() {
        return Err("`cargo test` failed, so the measurements are not complete".to_owned());
    }
    Ok(summary.problems.is_empty())
}

fn subjects(project: &Project) -> Result<Vec<Subject>, Error> {
    let (mut crates, mut measurables) = (Vec::new(), Vec::new());
    for spec in &project.crates {
        let (report, found) =
            project.analyse_with(spec, Disk, &Request::Check, |checker, function, report| {
                checker.measurable(function, report)
            })?;
        crates.push(CrateReport {
            items: Vec::new(),
            ..report
        });
        measurables.extend(found);
    }
    project.check_wanted(&crates, &Request::Check)?;
    let subject = |((name, report), measurable): ((String, &FunctionReport), _)| Subject {
        name,
        report: report.clone(),
        measurable,
    };
    Ok(format::named(&crates)
        .into_iter()
        .zip(measurables)
        .map(subject)
        .collect())
}

/// Makes the instrumented copy. Whether allocations are counted in it.
fn copy(project: &Project, directory: &Directory, subjects: &[Subject]) -> io::Result<bool> {
    if directory.source().exists() {
        std::fs::remove_dir_all(directory.source())?;
    }
    let files = mirror::files(&project.root, &directory.0)?;
    let read = |file: &PathBuf| {
        is_rust(file).then(|| std::fs::read_to_string(project.root.join(file)).ok())?
    };
    let texts: Vec<Option<String>> = files.iter().map(read).collect();
    let counts_bytes = !texts
        .iter()
        .flatten()
        .any(|text| text.contains("global_allocator]"));
    let index = |file: &Path| {
        let mut file = crate::git::real_path(&project.root.join(file));
        relative_to(&crate::git::real_path(&project.root), &mut file);
        files.binary_search(&file).ok()
    };
    let mut entries: Vec<BTreeMap<Position, String>> = vec![BTreeMap::new(); files.len()];
    for (id, subject) in subjects.iter().enumerate() {
        let at = &subject.report.location;
        let (Ok(function), Some(file)) = (&subject.measurable, index(&at.file)) else {
            continue;
        };
        let covered = function
            .covered
            .as_ref()
            .map_or("None".to_owned(), |places| {
                let site =
                    |(file, line): &(PathBuf, u32)| Some(instrument::site(index(file)?, *line));
                let mut sites: Vec<u64> = places.iter().filter_map(site).collect();
                sites.sort_unstable();
                format!("Some(&{sites:?})")
            });
        let sizes: Vec<&str> = function
            .sizes
            .iter()
            .map(|(_, code)| code.as_str())
            .collect();
        let mut entry = format!(
            "let __run = costcheck_probe::run({id}, {covered}, || [{}]);",
            sizes.join(", ")
        );
        if counts_bytes
            && function
                .limits
                .iter()
                .any(|limit| matches!(limit.key, Key::Allocs | Key::Heap))
        {
            entry += &format!("extern crate {ALLOCATOR} as _;");
        }
        entries[file].insert(at.start, entry);
    }
    for (id, (file, text)) in files.iter().zip(texts).enumerate() {
        let text = text.and_then(|text| instrument::instrument(text, id, entries[id].clone()));
        mirror::place(
            &project.root.join(file),
            &directory.source().join(file),
            text,
        )?;
    }
    Ok(counts_bytes)
}

fn compile(directory: &Directory, name: &str, source: &str) -> Result<(), Error> {
    let file = directory.libraries().join(name).with_extension("rs");
    crate::edit::replace(&file, source)?;
    let mut rustc = tool("RUSTC", "rustc");
    rustc.args([
        "--edition=2024",
        "--crate-type=rlib",
        "-Copt-level=1",
        "--cap-lints=allow",
    ]);
    // The directory is part of a library's identity, which what cargo has built must find again.
    rustc.current_dir(directory.libraries());
    rustc.arg(file).arg("-o").arg(directory.library(name));
    rustc.arg("-L").arg(directory.libraries()).args(
        (name != PROBE)
            .then_some(["--extern", PROBE])
            .into_iter()
            .flatten(),
    );
    costcheck_project::output_of(rustc.env("COSTCHECK_RECORDS", directory.records())).map(drop)
}

/// Whether the tests passed.
fn test(
    project: &Project,
    directory: &Directory,
    arguments: &MeasureArguments,
    options: &Options,
) -> Result<bool, Error> {
    let own =
        std::env::current_exe().map_err(|error| format!("cannot find this program: {error}"))?;
    let mut rustdoc: Vec<String> = std::env::var("RUSTDOCFLAGS")
        .iter()
        .flat_map(|flags| flags.split_whitespace())
        .map(String::from)
        .collect();
    rustdoc.push(format!("-Ldependency={}", directory.libraries().display()));
    let mut cargo = tool("CARGO", "cargo");
    cargo
        .args(["test", "--no-fail-fast", "--target-dir"])
        .arg(directory.0.join("build"));
    cargo
        .args(options.selection.cargo_flags())
        .args(&options.network_flags);
    cargo
        .args(options.quiet.then_some("--quiet"))
        .args(&arguments.cargo);
    cargo
        .env("RUSTC_WRAPPER", own)
        .env(MEASURED_COPY, directory.source())
        .env(MEASURED_WORKSPACE, &project.root)
        .env("CARGO_ENCODED_RUSTDOCFLAGS", rustdoc.join("\x1f"))
        // A worker that waits takes other jobs, whose cost would be put down to the call that waits.
        .env("RAYON_NUM_THREADS", "1")
        // Standard output is the report's.
        .stdout(Stdio::from(io::stderr()));
    let status = cargo
        .status()
        .map_err(|error| format!("cannot run `cargo`: {error}"))?;
    Ok(status.success())
}
