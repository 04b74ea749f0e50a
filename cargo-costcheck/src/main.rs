//! `cargo costcheck`: checks the budgets of a workspace, or infers bounds for all its functions.

mod arguments;
mod human;
mod json;

use arguments::{Format, Options};
use costcheck_checker::report::{self, Checker, FunctionKey, FunctionReport, Request};
use costcheck_checker::source::CrateSpec;
use costcheck_checker::spec::{Metric, metric_help};
use costcheck_project::{Disk, Error, relative_to};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

const NOT_PROVED: u8 = 1;
const COULD_NOT_RUN: u8 = 2;

/// The reports on one crate.
struct CrateReport {
    name: String,
    functions: Vec<FunctionReport>,
}

fn main() -> ExitCode {
    let options = Options::from_command_line();
    // A panic is reported as the `unknown` of the function that it happened in.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    run(options).unwrap_or_else(|error| {
        human::fatal(&error);
        ExitCode::from(COULD_NOT_RUN)
    })
}

fn run(options: Options) -> Result<ExitCode, Error> {
    let selected = match &options.file {
        Some(file) => options.selection.file(file)?,
        None => options.selection.crates()?,
    };
    let mut crates = Vec::new();
    for spec in selected.crates {
        let (options, root) = (options.clone(), selected.root.clone());
        let name = spec.name.clone();
        let thread = report::spawn(move || analyse(spec, &root, &options))
            .map_err(|error| format!("cannot start a thread: {error}"))?;
        let functions = thread.join().map_err(|_| {
            format!("the checker failed on the crate `{name}`; set RUST_BACKTRACE=1 to see where")
        })??;
        crates.push(CrateReport { name, functions });
    }
    let mut functions = crates.iter().flat_map(|report| &report.functions);
    if let Some(missing) = options.functions.iter().find(|wanted| {
        !functions
            .clone()
            .any(|function| is_named(&function.path, wanted))
    }) {
        let kind = if let Request::Check = options.request {
            "with a budget "
        } else {
            ""
        };
        return Err(format!(
            "there is no function `{missing}` {kind}in the selected crates"
        ));
    }
    let written = match (options.format, &options.request) {
        (Format::Json, _) => writeln!(std::io::stdout(), "{:#}", json::document(&crates)),
        (Format::Human, Request::Check) => human::check(&crates, options.quiet),
        (Format::Human, Request::Infer { .. }) => human::infer(&crates, options.quiet),
    };
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the report: {error}"))
        }
        _ if functions
            .any(|function| function.budgets.iter().any(|budget| budget.error.is_some())) =>
        {
            Ok(ExitCode::from(NOT_PROVED))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn analyse(
    mut spec: CrateSpec,
    root: &Path,
    options: &Options,
) -> Result<Vec<FunctionReport>, Error> {
    costcheck_project::configure(&mut spec)?;
    let tables: Vec<&str> = spec.config.tables.keys().map(String::as_str).collect();
    if let Request::Infer {
        metric: Metric::Table(name),
        ..
    } = &options.request
        && !tables.contains(&name.as_str())
    {
        return Err(format!(
            "unknown metric `{name}`; {}",
            metric_help(name, &tables)
        ));
    }
    let checker = Checker::open(Box::new(Disk), &spec).map_err(|mut error| {
        relative_to(root, &mut error.path);
        error.to_string()
    })?;
    let is_wanted = |function: &FunctionKey| {
        options.functions.is_empty()
            || options
                .functions
                .iter()
                .any(|wanted| is_named(&checker.path(*function), wanted))
    };
    let functions: Vec<FunctionKey> = checker
        .functions(&options.request)
        .into_iter()
        .filter(is_wanted)
        .collect();
    let mut reports = checker.reports(&functions, &options.request, options.jobs);
    reports
        .iter_mut()
        .for_each(|report| report.map_paths(&|path| relative_to(root, path)));
    Ok(reports)
}

/// Whether `wanted` is the path, or its last segments.
fn is_named(path: &str, wanted: &str) -> bool {
    match wanted.strip_prefix("crate::") {
        Some(whole) => path == whole,
        None => path
            .strip_suffix(wanted)
            .is_some_and(|rest| rest.is_empty() || rest.ends_with("::")),
    }
}
