//! Copies a workspace, so that its source can be instrumented without being touched.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// The files under `root`, relative to it. Repositories' own data and build output are left out.
pub fn files(root: &Path, target: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    let mut open = Vec::from_iter(target.canonicalize());
    collect(root, Path::new(""), &mut open, &mut found)?;
    found.sort();
    Ok(found)
}

/// `open` holds the directories that a link must not lead back into.
fn collect(
    root: &Path,
    inner: &Path,
    open: &mut Vec<PathBuf>,
    found: &mut Vec<PathBuf>,
) -> io::Result<()> {
    let directory = root.join(inner).canonicalize()?;
    if open.contains(&directory) || directory.join("CACHEDIR.TAG").exists() {
        return Ok(());
    }
    // What cannot be listed cannot be compiled either.
    let entries = fs::read_dir(&directory).into_iter().flatten();
    open.push(directory);
    for entry in entries {
        let entry = entry?;
        let path = inner.join(entry.file_name());
        if entry.path().is_file() {
            found.push(path);
        } else if entry.path().is_dir() && entry.file_name() != ".git" {
            collect(root, &path, open, found)?;
        }
    }
    open.pop();
    Ok(())
}

/// Makes `copy` hold the text, or with none what `original` holds. It must not exist yet.
pub fn place(original: &Path, copy: &Path, text: Option<String>) -> io::Result<()> {
    fs::create_dir_all(copy.parent().unwrap_or(copy))?;
    match text {
        Some(text) => fs::write(copy, text),
        None => {
            let original = original.canonicalize()?;
            fs::hard_link(&original, copy).or_else(|_| fs::copy(&original, copy).map(drop))
        }
    }
}
