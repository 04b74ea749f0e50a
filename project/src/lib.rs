//! Tells the checker how cargo and rustc see a crate.
//!
//! In: cargo's selection flags, or rustc's command line. Out: a [`CrateSpec`] for each crate, with its
//! path dependencies. The macro and the command both come through here, so they read the same source.
//! Nothing is built. Only [`published`] may have cargo download something or write a lock file.

mod cache;
mod cfg;
mod config;
mod features;
mod invocation;
mod manifest;
mod metadata;
mod published;
mod selection;
mod text;

pub use cache::{Cache, Claim};
pub use config::configure;
pub use invocation::{Invocation, MEASURED_COPY, MEASURED_WORKSPACE};
pub use published::{Eager, published};
pub use selection::{Selected, Selection};
pub use text::read_unicode;

use costcheck_checker::source::{CrateSpec, SourceProvider};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Why a crate could not be described, as a sentence for the user.
pub type Error = String;

/// Reads source from the file system.
pub struct Disk;

impl SourceProvider for Disk {
    fn read(&self, path: &Path) -> std::io::Result<String> {
        text::read_utf8(path)
    }

    fn published(&self, spec: &CrateSpec) -> Vec<(String, CrateSpec)> {
        published(spec, None)
    }
}

/// Shortens a path that lies under `base`, as cargo does in its messages.
pub fn relative_to(base: &Path, path: &mut PathBuf) {
    if let Ok(short) = path.strip_prefix(base) {
        *path = short.to_owned();
    }
}

/// The program that an environment variable names, or else the one on the path.
pub fn tool(variable: &str, name: &str) -> Command {
    Command::new(std::env::var_os(variable).unwrap_or_else(|| name.into()))
}

/// What the program prints, or if it fails what it complains of.
pub fn output_of(command: &mut Command) -> Result<String, Error> {
    let name = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|error| format!("cannot run `{name}`: {error}"))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(said.trim().trim_start_matches("error: ").to_owned());
    }
    String::from_utf8(output.stdout).map_err(|_| format!("`{name}` printed text that is not UTF-8"))
}
