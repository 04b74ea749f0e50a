//! Prints the tables of `docs/coverage.md` and `docs/speed.md`.

use clap::{Parser, ValueEnum};
use costcheck_survey::Error;
use costcheck_survey::confirm::{self, Counts};
use costcheck_survey::coverage::{self, Measured};
use costcheck_survey::published::{self, Published};
use costcheck_survey::speed;
use costcheck_survey::speed::command::{Infer, Run};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

/// The crates that the project's targets are stated for. The others were added as a check on them.
const REFERENCE: [&str; 5] = ["adler2", "hex", "semver", "strsim", "textwrap"];

/// Runs costcheck on the crates that survey/crates/Cargo.toml lists. Cargo downloads them.
#[derive(Parser)]
struct Options {
    task: Task,
    /// Survey only these crates
    crates: Vec<String>,
    /// Also print each function's bound or obstacle, and its time
    #[arg(short, long)]
    verbose: bool,
    /// Time this `cargo-costcheck`, and do not build one
    #[arg(long)]
    command: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Task {
    /// Count the functions whose work is bounded
    Coverage,
    /// Write the inferred types and callees into a copy, and have rustc check them
    Confirm,
    /// Time the macro in builds of a generated crate, and on the corpus
    Speed,
    /// Time `infer` against `cargo check`, and on input that grows tenfold
    Infer,
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<(), Error> {
    match options.task {
        Task::Coverage => print_coverage(&chosen(options)?, options.verbose),
        Task::Confirm => print_confirmations(&chosen(options)?),
        Task::Speed => print_speed(),
        Task::Infer => print_infer(options),
    }
}

fn chosen(options: &Options) -> Result<Vec<Published>, Error> {
    let mut crates = published::all()?;
    if let Some(missing) = options
        .crates
        .iter()
        .find(|name| !crates.iter().any(|listed| listed.name == **name))
    {
        return Err(format!(
            "`{missing}` is not listed in survey/crates/Cargo.toml"
        ));
    }
    crates.retain(|listed| options.crates.is_empty() || options.crates.contains(&listed.name));
    Ok(crates)
}

fn print_function(crate_name: &str, function: &Measured) {
    let found = function
        .bound
        .clone()
        .unwrap_or_else(|reason| format!("unknown: {reason}"));
    let repeats = if function.repeats { " (repeats)" } else { "" };
    eprintln!(
        "{:6.2} s {crate_name}::{}{repeats}: {found}",
        function.time.as_secs_f64(),
        function.path
    );
}

fn print_row(title: &str, functions: &[Measured]) {
    let share = |repeating_only: bool| {
        let counted: Vec<_> = functions
            .iter()
            .filter(|function| function.repeats || !repeating_only)
            .collect();
        let bounded = counted
            .iter()
            .filter(|function| function.bound.is_ok())
            .count();
        let percent = (100 * bounded)
            .checked_div(counted.len())
            .map(|percent| format!(" ({percent}%)"));
        format!(
            "{bounded} of {}{}",
            counted.len(),
            percent.unwrap_or_default()
        )
    };
    let typed = functions
        .iter()
        .filter(|function| function.is_typed)
        .count();
    let time: Duration = functions.iter().map(|function| function.time).sum();
    println!(
        "| {title} | {typed} | {} | {} | {:.1} |",
        share(false),
        share(true),
        time.as_secs_f64()
    );
}

fn print_coverage(crates: &[Published], verbose: bool) -> Result<(), Error> {
    println!(
        "| crate | typed | bounded | bounded, of those that repeat | seconds |\n|---|---|---|---|---|"
    );
    let mut kinds = BTreeMap::new();
    for (title, is_reference) in [
        ("**reference crates**", true),
        ("**further crates**", false),
    ] {
        let mut group = Vec::new();
        for listed in crates
            .iter()
            .filter(|listed| REFERENCE.contains(&listed.name.as_str()) == is_reference)
        {
            let name = listed.name.clone();
            let functions = coverage::measure(listed.spec()?, move |function| {
                if verbose {
                    print_function(&name, function)
                }
            })?;
            print_row(&format!("{} {}", listed.name, listed.version), &functions);
            group.extend(functions);
        }
        if !group.is_empty() {
            print_row(title, &group);
        }
        for reason in group
            .into_iter()
            .filter_map(|function| function.bound.err())
        {
            *kinds.entry(reason.kind).or_insert(0) += 1;
        }
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    kinds.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    println!("\n| obstacle | functions |\n|---|---|");
    kinds
        .iter()
        .for_each(|(kind, count)| println!("| {kind:?} | {count} |"));
    Ok(())
}

fn print_confirmations(crates: &[Published]) -> Result<(), Error> {
    let target = tempfile::tempdir().map_err(|error| error.to_string())?;
    let libraries = published::libraries(target.path())?;
    println!("| crate | variables confirmed | method calls confirmed |\n|---|---|---|");
    for listed in crates {
        let counts = confirm::confirm(&listed.directory, listed.spec()?, &libraries)
            .map_err(|error| format!("{}: {error}", listed.name))?;
        let Counts {
            variables,
            variables_written,
            calls,
            calls_written,
        } = counts;
        println!(
            "| {} {} | {variables_written} of {variables} | {calls_written} of {calls} |",
            listed.name, listed.version
        );
    }
    Ok(())
}

fn print_speed() -> Result<(), Error> {
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let clean = speed::clean_builds(scratch.path())?;
    let (lines, checks) = speed::checks(scratch.path())?;
    println!("| after | seconds without | with | ratio |\n|---|---|---|---|");
    for (name, times) in checks.into_iter().chain([clean]) {
        let [without, with] = times.map(|time| time.as_secs_f64());
        println!(
            "| {name} | {without:.2} | {with:.2} | {:.2} |",
            with / without
        );
    }
    println!("\nThe crate has {lines} lines.");
    let (count, median) = speed::cold_functions()?;
    let build = if cfg!(debug_assertions) {
        ""
    } else {
        ", but in a release build"
    };
    println!(
        "The median of {count} corpus functions takes {} ms from a cold start{build}.",
        median.as_millis()
    );
    Ok(())
}

fn print_infer(options: &Options) -> Result<(), Error> {
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let scratch = scratch.path();
    let infer = options
        .command
        .clone()
        .map(Infer::at)
        .map_or_else(Infer::build, Ok)?;
    let print = |name: &str, check: Duration, run: &Run| {
        let (check, time) = (check.as_secs_f64(), run.time.as_secs_f64());
        println!(
            "| {name} | {} | {check:.2} | {time:.2} | {:.2} |",
            run.bounded,
            time / check
        );
    };
    println!(
        "| crate | bounded | seconds for `cargo check` | for `infer` | ratio |\n|---|---|---|---|---|"
    );
    let (check, parallel, serial) = infer.on_sample(scratch)?;
    print("the benchmark's", check, &parallel);
    print("the same, on one thread", check, &serial);
    for listed in chosen(options)? {
        let (check, run) = infer.on_published(scratch, &listed)?;
        print(&format!("{} {}", listed.name, listed.version), check, &run);
    }
    let mebibytes = |run: &Run| run.memory.map_or(f64::NAN, |memory| memory as f64 / 1024.0);
    println!("\n| from | bounded | seconds | ratio | MiB | ratio |\n|---|---|---|---|---|---|");
    for (name, runs) in infer.tenfold(scratch)? {
        let [before, after] = runs.each_ref().map(|run| run.time.as_secs_f64());
        let [small, large] = runs.each_ref().map(mebibytes);
        println!(
            "| {name} | {} | {before:.2} to {after:.2} | {:.1} | {small:.0} to {large:.0} | {:.1} |",
            runs[1].bounded,
            after / before,
            large / small
        );
    }
    let (lines, run) = infer.on_large(scratch)?;
    println!(
        "\n{lines} lines take {:.1} s and {:.0} MiB, and {} functions are bounded.",
        run.time.as_secs_f64(),
        mebibytes(&run),
        run.bounded
    );
    Ok(())
}
