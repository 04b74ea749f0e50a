//! Reads from git. Nothing here writes to the work tree, the index or the object store.

use costcheck_checker::source::SourceProvider;
use costcheck_project::Error;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

fn git<S: AsRef<OsStr>>(directory: &Path, args: &[S]) -> Result<String, Error> {
    let output = Command::new("git")
        // Without the first, `status` refreshes the index.
        .args(["--no-optional-locks", "--literal-pathspecs", "-C"])
        .arg(directory)
        .args(args)
        .output()
        .map_err(|error| format!("cannot run `git`: {error}"))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(said.trim().trim_start_matches("fatal: ").to_owned());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn path_from(directory: &Path, flag: &str) -> Result<PathBuf, Error> {
    git(directory, &["rev-parse", flag]).map(|line| line.strip_suffix('\n').unwrap_or(&line).into())
}

/// The way from the top of the repository to the directory. It is empty outside one.
pub fn prefix(directory: &Path) -> PathBuf {
    path_from(directory, "--show-prefix").unwrap_or_default()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Committed,
    Staged,
    /// Changed, untracked or ignored.
    Dirty,
    /// In no repository.
    Unversioned,
}

/// The path must be canonical.
pub fn status(file: &Path) -> Status {
    let args = [
        "status",
        "--porcelain",
        "--ignored",
        "--untracked-files=all",
        "--",
    ]
    .map(OsStr::new);
    let args = [&args[..], &[file.as_os_str()]].concat();
    match git(file.parent().unwrap_or(file), &args)
        .as_deref()
        .map(str::as_bytes)
    {
        Ok([]) => Status::Committed,
        Ok([_, b' ', ..]) => Status::Staged,
        Ok(_) => Status::Dirty,
        Err(_) => Status::Unversioned,
    }
}

/// The files as they were at a commit. Those outside the repository, or in a submodule, are read
/// as they are now.
#[derive(Clone)]
pub struct Revision {
    top: PathBuf,
    /// The object of each file, or None for a submodule.
    entries: Arc<BTreeMap<PathBuf, Option<String>>>,
}

impl Revision {
    pub fn open(directory: &Path, name: &str) -> Result<Revision, Error> {
        let top = real_path(&path_from(directory, "--show-toplevel")?);
        let tree = git(
            &top,
            &[
                "rev-parse",
                "--verify",
                "--end-of-options",
                &format!("{name}^{{tree}}"),
            ],
        )
        .map_err(|_| {
            format!("git has no revision `{name}`; a shallow clone must fetch it first")
        })?;
        let listing = git(&top, &["ls-tree", "-r", "-z", tree.trim()])?;
        let entries = listing.split('\0').filter_map(|entry| {
            let (about, path) = entry.split_once('\t')?;
            let object = about
                .split_once(" blob ")
                .map(|(_, object)| object.to_owned());
            Some((PathBuf::from(path), object))
        });
        Ok(Revision {
            top,
            entries: Arc::new(entries.collect()),
        })
    }
}

impl SourceProvider for Revision {
    fn read(&self, path: &Path) -> io::Result<String> {
        let path = real_path(path);
        let is_submodule = |part: &Path| self.entries.get(part) == Some(&None);
        match path.strip_prefix(&self.top) {
            Ok(inside) if !inside.ancestors().any(is_submodule) => {
                let object = self.entries.get(inside).and_then(Option::as_deref);
                let object = object.ok_or(io::ErrorKind::NotFound)?;
                git(&self.top, &["cat-file", "blob", object]).map_err(io::Error::other)
            }
            _ => std::fs::read_to_string(&path),
        }
    }
}

/// The canonical path of a file that need not exist.
pub fn real_path(path: &Path) -> PathBuf {
    let mut real = PathBuf::new();
    for part in std::path::absolute(path)
        .as_deref()
        .unwrap_or(path)
        .components()
    {
        match part {
            Component::ParentDir => drop(real.pop()),
            _ => real.push(part),
        }
        real = real.canonicalize().unwrap_or(real);
    }
    real
}
