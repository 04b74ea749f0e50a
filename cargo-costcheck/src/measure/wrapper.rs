//! Stands between cargo and rustc, and has the instrumented copy compiled in place of the source.

use super::{ALLOCATOR, Directory, PROBE};
use costcheck_project::{MEASURED_COPY, MEASURED_WORKSPACE};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

fn joined(parts: &[&dyn AsRef<std::ffi::OsStr>]) -> OsString {
    parts.iter().map(|part| part.as_ref()).collect()
}

/// None unless cargo has started this program in place of the compiler.
pub fn run() -> Option<ExitCode> {
    let directory = Directory(
        Path::new(&std::env::var_os(MEASURED_COPY)?)
            .parent()?
            .into(),
    );
    let workspace = PathBuf::from(std::env::var_os(MEASURED_WORKSPACE)?);
    let mut args: Vec<OsString> = std::env::args_os().skip(1).collect();
    // A test may itself run the command.
    if !args.iter().any(|arg| arg == "--crate-name" || arg == "-vV") {
        return None;
    }
    let value = |flag: &str| {
        let pair = args.windows(2).find(|pair| pair[0] == flag);
        pair.map(|pair| pair[1].to_string_lossy().into_owned())
    };
    let name = value("--crate-name").unwrap_or_default();
    // Cargo caps the lints of every package that is not a path dependency.
    let is_local = value("--cap-lints").is_none();
    let is_tool =
        name.starts_with("build_script_") || value("--crate-type").as_deref() == Some("proc-macro");
    let is_costcheck = std::env::var("CARGO_PKG_NAME")
        .is_ok_and(|package| package == "costcheck" || package.starts_with("costcheck-"));
    let is_copied =
        is_local && !is_tool && !is_costcheck && redirect(&mut args, &workspace, &directory);
    let mut rustc = Command::new(&args[0]);
    rustc.args(&args[1..]);
    if !args.iter().any(|arg| arg == "-vV") {
        rustc
            .arg("-L")
            .arg(joined(&[&"dependency=", &directory.libraries()]));
    }
    if is_copied || name == "costcheck" {
        rustc.args(["--cfg", "costcheck_measure"]);
        rustc.args(is_local.then_some("--cap-lints=allow"));
        for library in [PROBE, ALLOCATOR] {
            rustc
                .arg("--extern")
                .arg(joined(&[&library, &"=", &directory.library(library)]));
        }
        rustc.arg(joined(&[
            &"--remap-path-prefix=",
            &directory.source(),
            &"=",
        ]));
    }
    Some(match rustc.status() {
        Ok(status) if status.success() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            crate::format::human::fatal(&format!("cannot run the compiler: {error}"));
            ExitCode::FAILURE
        }
    })
}

/// Replaces the crate's root by its copy, if it has one.
fn redirect(args: &mut [OsString], workspace: &Path, directory: &Directory) -> bool {
    let copy_of = |arg: &OsString| {
        let path = std::path::absolute(arg).ok()?;
        let copy = directory.source().join(path.strip_prefix(workspace).ok()?);
        (path.extension()? == "rs" && copy.is_file()).then_some(copy)
    };
    let root = args.iter_mut().find_map(|arg| Some((copy_of(arg)?, arg)));
    root.map(|(copy, arg)| *arg = copy.into()).is_some()
}
