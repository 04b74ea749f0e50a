//! Gets the crates that `crates/Cargo.toml` lists, through cargo.

use crate::{Error, output_of, tool};
use costcheck_checker::source::{CrateSpec, SourceProvider};
use costcheck_project::{Disk, Selection};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub struct Published {
    pub name: String,
    pub version: String,
    pub directory: PathBuf,
}

/// Reads source from the file system, and dependencies in the versions of `crates/Cargo.lock`.
pub struct Locked;

impl SourceProvider for Locked {
    fn read(&self, path: &Path) -> std::io::Result<String> {
        Disk.read(path)
    }

    fn published(&self, spec: &CrateSpec) -> Vec<(String, CrateSpec)> {
        let lock = Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/Cargo.lock");
        costcheck_project::published(spec, Some(&lock))
    }
}

pub(crate) fn cargo(command: &str) -> std::process::Command {
    let mut cargo = tool("CARGO", "cargo");
    cargo
        .args([command, "--locked", "--manifest-path"])
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/Cargo.toml"));
    cargo
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

/// Downloads the crates if cargo does not have them yet.
pub fn all() -> Result<Vec<Published>, Error> {
    let metadata = output_of(cargo("metadata").arg("--format-version=1"))?;
    let metadata: Value = serde_json::from_str(&metadata).map_err(|error| error.to_string())?;
    let packages = metadata["packages"]
        .as_array()
        .map(Vec::as_slice)
        .unwrap_or_default();
    let list = packages
        .iter()
        .find(|package| package["source"].is_null())
        .ok_or("cargo lists no local package")?;
    let listed = list["dependencies"].as_array().into_iter().flatten();
    let found = listed.filter_map(|wanted| {
        packages
            .iter()
            .find(|package| package["name"] == wanted["name"])
    });
    let published = found.map(|package| Published {
        name: text(&package["name"]),
        version: text(&package["version"]),
        directory: PathBuf::from(text(&package["manifest_path"])).with_file_name(""),
    });
    Ok(published.collect())
}

/// Builds the crates and their dependencies in `target`, and gives each library by name.
pub fn libraries(target: &Path) -> Result<Vec<(String, PathBuf)>, Error> {
    let messages = output_of(
        cargo("build")
            .arg("--message-format=json")
            .arg("--target-dir")
            .arg(target),
    )?;
    let messages = messages
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let libraries = messages.map(|message| {
        (
            text(&message["target"]["name"]),
            text(&message["filenames"][0]),
        )
    });
    Ok(libraries
        .filter(|(_, file)| file.ends_with(".rlib"))
        .map(|(name, file)| (name, file.into()))
        .collect())
}

impl Published {
    /// Its library with the default features, as `cargo costcheck --lib` reads it.
    pub fn spec(&self) -> Result<CrateSpec, Error> {
        let selection = Selection {
            manifest_path: Some(self.directory.join("Cargo.toml")),
            lib: true,
            ..Selection::default()
        };
        selection
            .crates()?
            .crates
            .pop()
            .ok_or_else(|| format!("`{}` has no library", self.name))
    }
}
