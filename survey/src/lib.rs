//! Measures costcheck on published crates, and has rustc confirm its front end.

pub mod confirm;
pub mod coverage;
pub mod published;
pub mod speed;

use costcheck_checker::report;
pub use costcheck_project::Error;
use std::process::Command;

/// Runs `work` on a thread that the checker can run on.
fn on_checker_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let thread = report::spawn(work).map_err(|error| format!("cannot start a thread: {error}"))?;
    thread
        .join()
        .map_err(|_| "the checker panicked".to_owned())?
}

fn tool(variable: &str, name: &str) -> Command {
    Command::new(std::env::var_os(variable).unwrap_or_else(|| name.into()))
}

/// What the command prints, or what it says if it fails.
fn output_of(command: &mut Command) -> Result<String, Error> {
    let output = command
        .output()
        .map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(text(&output.stderr))
    }
}
