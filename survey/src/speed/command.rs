//! Times `cargo costcheck infer`, against `cargo check` and against itself on larger input.

use super::sample::{self, Edits};
use super::{Package, checkout, median, shapes, write};
use crate::published::{self, Published};
use crate::{Error, output_of, tool};
use serde_json::Value;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const ROUNDS: usize = 3;
/// A published crate takes a fraction of a second, which varies more.
const SHORT_ROUNDS: usize = 11;
/// Modules of the sample crate that make at least 100,000 lines.
const LARGE: usize = 207;

/// A release build of the command.
pub struct Infer(PathBuf);

/// One run of `infer`.
#[derive(Clone)]
pub struct Run {
    pub time: Duration,
    /// The most memory that was resident, in KiB, where the system says.
    pub memory: Option<u64>,
    /// How many functions it bounded, of how many.
    pub bounded: String,
}

fn resident_peak(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    line.split_whitespace().nth(1)?.parse().ok()
}

fn repeated<T>(mut once: impl FnMut() -> Result<T, Error>) -> Result<Vec<T>, Error> {
    (0..ROUNDS).map(|_| once()).collect()
}

fn median_run(mut runs: Vec<Run>) -> Run {
    runs.sort_by_key(|run| run.time);
    runs.swap_remove(runs.len() / 2)
}

impl Infer {
    pub fn at(command: PathBuf) -> Infer {
        Infer(command)
    }

    pub fn build() -> Result<Infer, Error> {
        let mut cargo = tool("CARGO", "cargo");
        cargo.args([
            "build",
            "--release",
            "-pcargo-costcheck",
            "--message-format=json",
        ]);
        let messages = output_of(cargo.current_dir(checkout()))?;
        let executable = |line: &str| {
            let message: Value = serde_json::from_str(line).ok()?;
            Some(Infer(message["executable"].as_str()?.into()))
        };
        let found = messages.lines().rev().find_map(executable);
        found.ok_or_else(|| "cargo built no command".to_owned())
    }

    fn once(&self, scratch: &Path, arguments: &[&OsStr]) -> Result<Run, Error> {
        let describe = |error: std::io::Error| format!("{}: {error}", self.0.display());
        let output = scratch.join("infer.txt");
        let mut command = Command::new(&self.0);
        command.args(["costcheck", "infer"]).args(arguments);
        command.stdout(Stdio::from(fs::File::create(&output).map_err(describe)?));
        let (start, mut memory) = (Instant::now(), None);
        let mut child = command.spawn().map_err(describe)?;
        let status = loop {
            memory = memory.max(resident_peak(child.id()));
            match child.try_wait().map_err(describe)? {
                Some(status) => break status,
                None => std::thread::sleep(Duration::from_millis(2)),
            }
        };
        let (time, text) = (
            start.elapsed(),
            fs::read_to_string(output).map_err(describe)?,
        );
        let summary = text
            .lines()
            .find_map(|line| line.strip_prefix("Bounded ")?.split(" function").next());
        match summary {
            Some(bounded) if status.success() => Ok(Run {
                time,
                memory,
                bounded: bounded.to_owned(),
            }),
            _ => Err(format!("`infer` failed on {arguments:?}")),
        }
    }

    /// The run with the median time.
    fn run(&self, scratch: &Path, arguments: &[&OsStr]) -> Result<Run, Error> {
        repeated(|| self.once(scratch, arguments)).map(median_run)
    }

    /// On the sample crate: a clean `cargo check`, `infer`, and `infer` on one thread.
    pub fn on_sample(&self, scratch: &Path) -> Result<(Duration, Run, Run), Error> {
        let package = Package::new(scratch, "inferred", "", "inferred-target")?;
        write(package.directory.join("src/lib.rs"), &sample::root())?;
        for module in 0..sample::MODULES {
            let path = package.directory.join(format!("src/part{module}.rs"));
            write(path, &sample::module(Edits::default(), false))?;
        }
        let checks = repeated(|| package.time("clean").and_then(|_| package.time("check")))?;
        let manifest = package.directory.join("Cargo.toml");
        let arguments = [
            "--manifest-path".as_ref(),
            manifest.as_os_str(),
            "-j1".as_ref(),
        ];
        Ok((
            median(checks),
            self.run(scratch, &arguments[..2])?,
            self.run(scratch, &arguments)?,
        ))
    }

    /// On a published crate: a clean `cargo check` with its dependencies built, and `infer`.
    pub fn on_published(
        &self,
        scratch: &Path,
        listed: &Published,
    ) -> Result<(Duration, Run), Error> {
        let time = |task: &str| {
            let (mut cargo, start) = (published::cargo(task), Instant::now());
            cargo.args(["--quiet", "-p", &listed.name, "--target-dir"]);
            output_of(cargo.arg(scratch.join("published-target"))).map(|_| start.elapsed())
        };
        time("check")?;
        let manifest = listed.directory.join("Cargo.toml");
        let arguments = [
            "--lib".as_ref(),
            "--manifest-path".as_ref(),
            manifest.as_os_str(),
        ];
        // They take turns, so that both meet the same load on the machine.
        let (mut checks, mut runs) = (Vec::new(), Vec::new());
        for _ in 0..SHORT_ROUNDS {
            checks.push(time("clean").and_then(|_| time("check"))?);
            runs.push(self.once(scratch, &arguments)?);
        }
        Ok((median(checks), median_run(runs)))
    }

    fn on_text(&self, scratch: &Path, text: &str) -> Result<Run, Error> {
        let file = scratch.join("large.rs");
        write(file.clone(), text)?;
        self.run(scratch, &[file.as_os_str()])
    }

    /// What grows, and a run before and after it has grown tenfold.
    pub fn tenfold(&self, scratch: &Path) -> Result<Vec<(String, [Run; 2])>, Error> {
        type Shape = (&'static str, fn(usize) -> String, usize);
        let shapes: [Shape; 3] = [
            ("modules of functions", shapes::functions, 10),
            ("levels of calls", shapes::depth, 100),
            ("stanzas in one function", shapes::length, 40),
        ];
        let both = |(name, write, size): Shape| {
            let runs = [
                self.on_text(scratch, &write(size))?,
                self.on_text(scratch, &write(10 * size))?,
            ];
            Ok((format!("{size} to {} {name}", 10 * size), runs))
        };
        shapes.into_iter().map(both).collect()
    }

    /// The lines of a very large crate, and one run on it.
    pub fn on_large(&self, scratch: &Path) -> Result<(usize, Run), Error> {
        let (file, text) = (scratch.join("large.rs"), shapes::functions(LARGE));
        write(file.clone(), &text)?;
        Ok((
            text.lines().count(),
            self.once(scratch, &[file.as_os_str()])?,
        ))
    }
}
