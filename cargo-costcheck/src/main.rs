//! `cargo costcheck`: checks the budgets of a workspace, or infers bounds for all its functions.

mod allocator;
mod annotate;
mod arguments;
mod baseline;
mod diff;
mod edit;
mod format;
mod git;
mod html;
mod measure;
mod project;

use arguments::{Command, Format, Options};
use costcheck_checker::report::Request;
use costcheck_project::Error;
use format::{Summary, human, json};
use project::Project;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: allocator::Recycling = allocator::Recycling;

const NOT_PROVED: u8 = 1;
const COULD_NOT_RUN: u8 = 2;

fn main() -> ExitCode {
    if let Some(status) = measure::wrapper::run() {
        return status;
    }
    let options = Options::from_command_line();
    // A panic is reported as the `unknown` of the function that it happened in.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    match run(&options) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(NOT_PROVED),
        Err(error) => {
            human::fatal(&error);
            ExitCode::from(COULD_NOT_RUN)
        }
    }
}

/// Whether all is well with the code.
fn run(options: &Options) -> Result<bool, Error> {
    let project = Project::open(options)?;
    match &options.command {
        Command::Check => {
            let crates = project.reports(&Request::Check)?;
            let summary = Summary::of_budgets(&crates);
            format::written(match options.format {
                Format::Human => human::check(&crates, options.quiet),
                Format::Json => json::print(&json::document(&crates)),
                Format::Mermaid => human::diagram(&summary, &format::network::mermaid(&crates)),
                Format::Dot => human::diagram(&summary, &format::network::dot(&crates)),
                other => summary.print(other, &project.root),
            })?;
            Ok(summary.problems.is_empty())
        }
        Command::Infer(quantities) | Command::Explain { quantities, .. } => {
            let is_plain = matches!(options.command, Command::Infer(_));
            let crates = project.reports(&if is_plain {
                quantities.describe()
            } else {
                quantities.explain()
            })?;
            format::written(match options.format {
                Format::Human if is_plain => human::infer(&crates, options.quiet),
                Format::Human => format::tree::print(&crates),
                Format::Json => json::print(&json::document(&crates)),
                other => Summary::of_bounds(&crates).print(other, &project.root),
            })?;
            Ok(true)
        }
        Command::Annotate(arguments) => {
            annotate::run(&project, arguments, options.quiet).map(|()| true)
        }
        Command::Report(arguments) => html::run(&project, arguments, options.quiet).map(|()| true),
        Command::Measure(arguments) => measure::run(&project, arguments, options),
        Command::Diff(arguments) => diff::run(&project, arguments, options),
    }
}
