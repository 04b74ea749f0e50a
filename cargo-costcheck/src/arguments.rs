//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use costcheck_checker::report::Request;
use costcheck_checker::spec::{Key, Metric};
use costcheck_project::Selection;
use std::num::NonZeroUsize;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cargo costcheck                              Check every budget of this package
  cargo costcheck --workspace --format json    The same for all packages, as JSON
  cargo costcheck infer                        Print a bound for every function
  cargo costcheck infer --function sort::merge --metric ticks
  cargo costcheck check scratch.rs             Check one file, with no manifest

Exit status: 0 when all budgets are proved, 1 when one is not, 2 when it could not run.";

/// Checks the cost budgets of Rust functions, and infers bounds for those that have none
#[derive(Parser)]
#[command(name = "cargo-costcheck", bin_name = "cargo costcheck", version, after_help = EXAMPLES)]
#[command(subcommand_precedence_over_arg = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    /// Check every budget (the default)
    #[command(after_help = EXAMPLES)]
    Check,
    /// Print bounds for every function, annotated or not
    #[command(after_help = EXAMPLES)]
    Infer {
        /// What `work` and `depth` count: steps, ticks, calls, or a table in costcheck.toml
        #[arg(long, value_name = "NAME", default_value = "steps", value_parser = metric)]
        metric: Metric,
        /// What to bound, separated by commas: work, depth, stack, allocs, heap
        #[arg(long, value_name = "KEYS", default_value = "work", value_delimiter = ',', value_parser = key)]
        resource: Vec<Key>,
    },
}

#[derive(Args)]
struct Common {
    /// Read this file as the root of a library (edition 2024), in place of a package
    #[arg(global = true, value_name = "FILE.rs", value_parser = source_file)]
    #[arg(conflicts_with_all = ["manifest_path", "package", "workspace"])]
    file: Option<PathBuf>,
    /// Report only on this function, named by its path or the end of it
    #[arg(global = true, long, value_name = "PATH")]
    function: Vec<String>,
    /// How to print the report
    #[arg(global = true, long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// When to use colour
    #[arg(global = true, long, value_enum, value_name = "WHEN", default_value_t = clap::ColorChoice::Auto)]
    color: clap::ColorChoice,
    /// Leave out the summary, and the budgets that hold
    #[arg(global = true, short, long)]
    quiet: bool,
    /// How many functions to analyse at once [default: one for each core]
    #[arg(global = true, short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// The Cargo.toml to start from
    #[arg(global = true, long, value_name = "PATH", help_heading = "Packages")]
    manifest_path: Option<PathBuf>,
    /// A package to read
    #[arg(
        global = true,
        short,
        long,
        value_name = "NAME",
        help_heading = "Packages"
    )]
    package: Vec<String>,
    /// Read every package of the workspace
    #[arg(global = true, long, alias = "all", help_heading = "Packages")]
    workspace: bool,
    /// A package to leave out
    #[arg(global = true, long, value_name = "NAME", help_heading = "Packages")]
    exclude: Vec<String>,

    /// Read the library
    #[arg(global = true, long, help_heading = "Targets")]
    lib: bool,
    /// Read all binaries
    #[arg(global = true, long, help_heading = "Targets")]
    bins: bool,
    /// Read this binary
    #[arg(global = true, long, value_name = "NAME", help_heading = "Targets")]
    bin: Vec<String>,
    /// Read all examples
    #[arg(global = true, long, help_heading = "Targets")]
    examples: bool,
    /// Read this example
    #[arg(global = true, long, value_name = "NAME", help_heading = "Targets")]
    example: Vec<String>,
    /// Also read code under `#[cfg(test)]`, and the integration tests
    #[arg(global = true, long, help_heading = "Targets")]
    tests: bool,
    /// Read all benchmarks
    #[arg(global = true, long, help_heading = "Targets")]
    benches: bool,
    /// Read all of the above
    #[arg(global = true, long, help_heading = "Targets")]
    all_targets: bool,

    /// Features to turn on, separated by commas or spaces
    #[arg(global = true, short = 'F', long, help_heading = "Configuration")]
    features: Vec<String>,
    /// Turn on every feature
    #[arg(global = true, long, help_heading = "Configuration")]
    all_features: bool,
    /// Leave the `default` feature off
    #[arg(global = true, long, help_heading = "Configuration")]
    no_default_features: bool,
    /// Read the code with `debug_assertions` off
    #[arg(global = true, short, long, help_heading = "Configuration")]
    release: bool,
    /// Read the code as it is compiled for this target
    #[arg(
        global = true,
        long,
        value_name = "TRIPLE",
        help_heading = "Configuration"
    )]
    target: Option<String>,
    /// Accepted as cargo accepts them: nothing is ever downloaded, and no lock file is written
    #[arg(global = true, long, aliases = ["locked", "frozen"], action = clap::ArgAction::Count, hide = true)]
    offline: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Json,
}

/// What the user asked for.
#[derive(Clone)]
pub struct Options {
    pub request: Request,
    pub file: Option<PathBuf>,
    pub selection: Selection,
    pub functions: Vec<String>,
    pub format: Format,
    pub quiet: bool,
    pub jobs: usize,
}

fn metric(name: &str) -> Result<Metric, &'static str> {
    match name {
        "steps" => Ok(Metric::Steps),
        "ticks" => Ok(Metric::Ticks),
        "calls" => Ok(Metric::Calls),
        "" => Err("a metric has a name"),
        table => Ok(Metric::Table(table.to_owned())),
    }
}

fn key(name: &str) -> Result<Key, &'static str> {
    match name.trim() {
        "work" => Ok(Key::Work),
        "depth" => Ok(Key::Depth),
        "stack" => Ok(Key::Stack),
        "allocs" => Ok(Key::Allocs),
        "heap" => Ok(Key::Heap),
        other => other
            .strip_prefix("uses.")
            .map(|name| Key::Uses(name.to_owned()))
            .ok_or("the keys are work, depth, stack, allocs, heap and uses.NAME"),
    }
}

fn source_file(word: &str) -> Result<PathBuf, &'static str> {
    word.ends_with(".rs")
        .then(|| word.into())
        .ok_or("it is neither a command (`check`, `infer`) nor a file that ends in `.rs`")
}

impl Options {
    /// Exits with status 2 if the arguments are wrong.
    pub fn from_command_line() -> Options {
        // Cargo passes the name of the subcommand first.
        let words = std::env::args_os()
            .enumerate()
            .filter(|(index, word)| *index != 1 || word != "costcheck");
        let CommandLine { command, common } = CommandLine::parse_from(words.map(|(_, word)| word));
        match common.color {
            clap::ColorChoice::Auto => {}
            clap::ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            clap::ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        }
        let features = common
            .features
            .iter()
            .flat_map(|list| list.split([',', ' ']))
            .filter(|name| !name.is_empty());
        let all = common.all_targets;
        Options {
            request: match command {
                None | Some(Command::Check) => Request::Check,
                Some(Command::Infer { metric, resource }) => Request::Infer {
                    keys: resource,
                    metric,
                },
            },
            file: common.file,
            selection: Selection {
                features: features.map(String::from).collect(),
                manifest_path: common.manifest_path,
                packages: common.package,
                workspace: common.workspace,
                exclude: common.exclude,
                all_features: common.all_features,
                no_default_features: common.no_default_features,
                lib: common.lib || all,
                bins: common.bins || all,
                bin: common.bin,
                examples: common.examples || all,
                example: common.example,
                tests: common.tests || all,
                benches: common.benches || all,
                release: common.release,
                target: common.target,
            },
            functions: common.function,
            format: common.format,
            quiet: common.quiet,
            jobs: common
                .jobs
                .or(std::thread::available_parallelism().ok())
                .map_or(1, NonZeroUsize::get),
        }
    }
}
