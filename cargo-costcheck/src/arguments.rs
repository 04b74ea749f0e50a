//! The command line.

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use costcheck_checker::report::Request;
use costcheck_checker::spec::{Key, Metric};
use costcheck_project::Selection;
use std::num::NonZeroUsize;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cargo costcheck                              Check every budget of this package
  cargo costcheck --workspace --format json    The same for all packages, as JSON
  cargo costcheck --format mermaid             Draw each network with its bounds
  cargo costcheck infer                        Print a bound for every function
  cargo costcheck infer --function sort::merge --metric ticks
  cargo costcheck check scratch.rs             Check one file, with no manifest
  cargo costcheck explain sort::merge          Show where a bound comes from
  cargo costcheck annotate --dry-run           List the budgets that could be written
  cargo costcheck diff --base origin/main      Fail if anything grows faster than it did
  cargo costcheck measure                      Compare the bounds with what the tests really cost
  cargo costcheck report -o costs.html         Write a page to browse

Exit status: 0 when all is well, 1 when a budget is not proved, a bound got worse or a run
exceeded one, 2 when it could not run.";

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
pub enum Command {
    /// Check every budget (the default)
    #[command(after_help = EXAMPLES)]
    Check,
    /// Print bounds for every function, annotated or not
    #[command(after_help = EXAMPLES)]
    Infer(Quantities),
    /// Show the loops and calls that make up a function's bound
    #[command(after_help = EXAMPLES)]
    Explain {
        /// The function, named by its path or the end of it
        #[arg(value_name = "FUNCTION")]
        name: String,
        #[command(flatten)]
        quantities: Quantities,
    },
    /// Write inferred bounds onto the functions that have no budget
    #[command(after_help = EXAMPLES)]
    Annotate(AnnotateArguments),
    /// Fail if a function's order of growth got worse, or its bound was lost
    #[command(after_help = EXAMPLES)]
    Diff(DiffArguments),
    /// Run the tests with counters, and show the worst cost beside each bound
    #[command(after_help = EXAMPLES)]
    Measure(MeasureArguments),
    /// Write one HTML file with every function's bounds, budgets and source
    #[command(after_help = EXAMPLES)]
    Report(ReportArguments),
}

#[derive(Args)]
pub struct MeasureArguments {
    /// An argument for `cargo test`, such as a test's name or `--lib`. It can be repeated
    #[arg(long = "test-arg", value_name = "ARG", allow_hyphen_values = true)]
    pub cargo: Vec<String>,
}

#[derive(Args)]
pub struct ReportArguments {
    /// The file to write
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = "costcheck-report.html"
    )]
    pub output: PathBuf,
    #[command(flatten)]
    pub quantities: Quantities,
}

#[derive(Args)]
pub struct Quantities {
    /// What `work` and `depth` count: steps, ticks, calls, or a table in costcheck.toml
    #[arg(long, value_name = "NAME", default_value = "steps", value_parser = metric)]
    pub metric: Metric,
    /// What to bound, separated by commas: work, depth, stack, allocs, heap, uses.NAME
    #[arg(long, value_name = "KEYS", default_value = "work", value_delimiter = ',', value_parser = key)]
    pub resource: Vec<Key>,
}

impl Quantities {
    pub fn infer(&self) -> Request {
        Request::Infer {
            keys: self.resource.clone(),
            metric: self.metric.clone(),
        }
    }

    pub fn describe(&self) -> Request {
        Request::Describe {
            keys: self.resource.clone(),
            metric: self.metric.clone(),
        }
    }

    pub fn explain(&self) -> Request {
        Request::Explain {
            keys: self.resource.clone(),
            metric: self.metric.clone(),
        }
    }
}

#[derive(Args)]
pub struct AnnotateArguments {
    #[command(flatten)]
    pub quantities: Quantities,
    /// Write exact bounds, and not orders of growth
    #[arg(long)]
    pub exact: bool,
    /// List the budgets, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Change files that have uncommitted changes
    #[arg(long)]
    pub allow_dirty: bool,
    /// Change files that have staged changes
    #[arg(long)]
    pub allow_staged: bool,
    /// Change files that are in no git repository
    #[arg(long)]
    pub allow_no_vcs: bool,
}

#[derive(Args)]
#[command(group(clap::ArgGroup::new("against").required(true)))]
pub struct DiffArguments {
    /// Compare with the source at this git revision
    #[arg(long, value_name = "REV", group = "against")]
    pub base: Option<String>,
    /// Compare with the orders in this file
    #[arg(long, value_name = "FILE", group = "against")]
    pub baseline: Option<PathBuf>,
    /// Write the present orders to this file, and compare nothing
    #[arg(long, value_name = "FILE", group = "against")]
    pub save_baseline: Option<PathBuf>,
    #[command(flatten)]
    pub quantities: Quantities,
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
    /// These three are passed to cargo by `measure`. No other command downloads or locks anything
    #[arg(global = true, long, hide = true)]
    offline: bool,
    #[arg(global = true, long, hide = true)]
    locked: bool,
    #[arg(global = true, long, hide = true)]
    frozen: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
    Markdown,
    /// The networks with their bounds, as a Mermaid flowchart
    Mermaid,
    /// The same for Graphviz
    Dot,
}

/// What the user asked for.
pub struct Options {
    pub command: Command,
    pub file: Option<PathBuf>,
    pub selection: Selection,
    pub functions: Vec<String>,
    pub format: Format,
    pub quiet: bool,
    pub jobs: usize,
    pub network_flags: Vec<&'static str>,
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
        .ok_or("it is neither a command (see `--help`) nor a file that ends in `.rs`")
}

impl Options {
    /// Exits with status 2 if the arguments are wrong.
    pub fn from_command_line() -> Options {
        // Cargo passes the name of the subcommand first.
        let words = std::env::args_os()
            .enumerate()
            .filter(|(index, word)| *index != 1 || word != "costcheck");
        let CommandLine {
            command,
            mut common,
        } = CommandLine::parse_from(words.map(|(_, word)| word));
        let command = command.unwrap_or(Command::Check);
        let has_format = match command {
            Command::Check => true,
            _ if matches!(common.format, Format::Mermaid | Format::Dot) => false,
            Command::Diff(_) | Command::Measure(_) => true,
            Command::Infer(_) => !matches!(common.format, Format::Sarif | Format::Github),
            Command::Explain { .. } => matches!(common.format, Format::Human | Format::Json),
            Command::Annotate(_) | Command::Report(_) => common.format == Format::Human,
        };
        if !has_format {
            let kind = clap::error::ErrorKind::ArgumentConflict;
            CommandLine::command()
                .error(kind, "this command does not have that `--format`")
                .exit();
        }
        if let Command::Explain { name, .. } = &command {
            common.function.push(name.clone());
        }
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
        let network = [
            ("--offline", common.offline),
            ("--locked", common.locked),
            ("--frozen", common.frozen),
        ];
        Options {
            network_flags: network
                .iter()
                .filter(|flag| flag.1)
                .map(|flag| flag.0)
                .collect(),
            command,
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
