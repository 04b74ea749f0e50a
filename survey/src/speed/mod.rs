//! Times the macro: what it adds to `cargo check`, and what one function takes from a cold start.

pub mod command;
mod sample;
mod shapes;

use crate::{Error, on_checker_thread, output_of, tool};
use costcheck_checker::report::{Checker, Request};
use costcheck_checker::source::CrateSpec;
use costcheck_project::Disk;
use sample::Edits;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const ROUNDS: usize = 9;
const CLEAN_ROUNDS: usize = 5;
/// Cargo builds a path dependency incrementally, but not one from a registry or from git.
const AS_PUBLISHED: &str = "[profile.dev.package.\"*\"]\nincremental = false\n";

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("the survey is in a workspace")
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

fn medians(rounds: &[[Duration; 2]]) -> [Duration; 2] {
    [0, 1].map(|side| median(rounds.iter().map(|times| times[side]).collect()))
}

fn write(path: PathBuf, text: &str) -> Result<(), Error> {
    let written = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(&path, text));
    written.map_err(|error| format!("{}: {error}", path.display()))
}

/// A package of its own, which builds into a target directory that is shared.
struct Package {
    directory: PathBuf,
    target: PathBuf,
}

impl Package {
    fn new(scratch: &Path, name: &str, dependencies: &str, target: &str) -> Result<Package, Error> {
        let directory = scratch.join(name);
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n[dependencies]\n{dependencies}\n[workspace]\n{AS_PUBLISHED}"
        );
        write(directory.join("Cargo.toml"), &manifest)?;
        write(directory.join("src/lib.rs"), "")?;
        // So that the versions are those that are tested, and need no download.
        fs::copy(checkout().join("Cargo.lock"), directory.join("Cargo.lock"))
            .map_err(|error| error.to_string())?;
        Ok(Package {
            directory,
            target: scratch.join(target),
        })
    }

    fn time(&self, task: &str) -> Result<Duration, Error> {
        let (mut cargo, start) = (tool("CARGO", "cargo"), Instant::now());
        cargo
            .args([task, "--offline", "--quiet", "--target-dir"])
            .arg(&self.target);
        output_of(cargo.current_dir(&self.directory))?;
        Ok(start.elapsed())
    }
}

/// What was done, and the time that it took without costcheck and with it.
pub type Row = (&'static str, [Duration; 2]);

fn costcheck() -> String {
    format!("costcheck = {{ path = {:?} }}", checkout())
}

/// The lines of the sample crate, and the times of `cargo check` on it.
pub fn checks(scratch: &Path) -> Result<(usize, Vec<Row>), Error> {
    let package = |name| Package::new(scratch, name, &costcheck(), "target");
    let packages = [package("plain")?, package("budgeted")?];
    let mut edits = Edits::default();
    let check = |edits: Edits, modules: usize| -> Result<[Duration; 2], Error> {
        let mut times = [Duration::ZERO; 2];
        for (index, package) in packages.iter().enumerate() {
            for module in 0..modules {
                let path = package.directory.join(format!("src/part{module}.rs"));
                write(path, &sample::module(edits, index == 1))?;
            }
            times[index] = package.time("check")?;
        }
        Ok(times)
    };
    for package in &packages {
        package.time("check")?;
        write(package.directory.join("src/lib.rs"), &sample::root())?;
    }
    let mut rows = vec![(
        "the first check, dependencies built",
        check(edits, sample::MODULES)?,
    )];
    let kinds: [(_, fn(&mut Edits)); 3] = [
        ("an edit to a function that no budget reaches", |edits| {
            edits.plain += 1
        }),
        ("a new function that no budget reaches", |edits| {
            edits.added += 1
        }),
        ("an edit to one budgeted function", |edits| {
            edits.budgeted += 1
        }),
    ];
    for (name, edit) in kinds {
        let round = |_| {
            edit(&mut edits);
            check(edits, 1)
        };
        let rounds: Vec<_> = (0..ROUNDS).map(round).collect::<Result<_, _>>()?;
        rows.push((name, medians(&rounds)));
    }
    let lines = sample::module(Edits::default(), true).lines().count() * sample::MODULES;
    Ok((lines, rows))
}

/// A clean build of syn and darling alone, and one of costcheck.
pub fn clean_builds(scratch: &Path) -> Result<Row, Error> {
    let parsers = "syn = { version = \"3\", features = [\"full\"] }\ndarling = \"0.24\"";
    let parsers = Package::new(scratch, "parsers", parsers, "parsers-target")?;
    let ours = Package::new(scratch, "empty", &costcheck(), "target")?;
    let clean = |package: &Package| package.time("clean").and_then(|_| package.time("build"));
    let rounds = (0..CLEAN_ROUNDS).map(|_| Ok([clean(&parsers)?, clean(&ours)?]));
    Ok((
        "a clean build, against syn (full) and darling",
        medians(&rounds.collect::<Result<Vec<_>, Error>>()?),
    ))
}

/// How long this thread has run, where the system says. Other work on the machine changes it little.
fn processor_time() -> Option<Duration> {
    // The figure is brought up to date when the thread gives way.
    std::thread::yield_now();
    let statistics = fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(Duration::from_nanos(
        statistics.split(' ').next()?.parse().ok()?,
    ))
}

/// How many functions of the corpus have a budget, and the median time to open the file of one and judge it.
pub fn cold_functions() -> Result<(usize, Duration), Error> {
    let entries = |folder: PathBuf| {
        folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
    };
    let mut times = Vec::new();
    for file in entries(checkout().join("tests/corpus")).flat_map(entries) {
        for index in 0.. {
            let (spec, start) = (CrateSpec::single_file(&file), Instant::now());
            let judged = on_checker_thread(move || {
                let checker =
                    Checker::open(Box::new(Disk), &spec).map_err(|error| error.to_string())?;
                let function = checker.functions(&Request::Check).into_iter().nth(index);
                let report = function.map(|function| checker.report(function, &Request::Check));
                Ok(report.map(|_| processor_time().unwrap_or_else(|| start.elapsed())))
            })?;
            let Some(time) = judged else { break };
            times.push(time);
        }
    }
    Ok((times.len(), median(times)))
}
