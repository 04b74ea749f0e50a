//! Reads each file once, so that the cache and the checker see the same text.

use super::outline::{Function, Outline};
use crate::Disk;
use costcheck_checker::lean::{Map, Set};
use costcheck_checker::source::{CrateSpec, SourceProvider};
use costcheck_checker::span::Position;
use std::cell::{OnceCell, RefCell};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct File {
    pub text: String,
    outline: OnceCell<Outline>,
}

impl File {
    pub fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(&self.text))
    }

    /// The byte at which a line starts.
    fn line_start(&self, line: u32) -> usize {
        let before = self
            .text
            .split_inclusive('\n')
            .take((line as usize).saturating_sub(1));
        before.map(str::len).sum()
    }

    /// The indices of the functions whose `fn` is on this line.
    pub fn functions_on(&self, line: u32) -> impl Iterator<Item = usize> {
        let bytes = self.line_start(line)..self.line_start(line + 1);
        let functions = &self.outline().functions;
        (0..functions.len()).filter(move |at| bytes.contains(&functions[*at].keyword))
    }

    /// The index of the function whose header has this position, and how many bytes of it come before.
    pub fn header_at(&self, position: Position) -> Option<(usize, usize)> {
        let start = self.line_start(position.line);
        let at = start
            + self.text[start..]
                .char_indices()
                .nth(position.column as usize)?
                .0;
        let has_it = |function: &Function| function.header.contains(&at);
        let functions = &self.outline().functions;
        let index = functions.iter().position(has_it)?;
        Some((index, at - functions[index].header.start))
    }

    /// A function's name and its number among its namesakes, which other functions do not change.
    pub fn identity(&self, index: usize) -> (&str, usize) {
        let (earlier, name) = (
            &self.outline().functions[..index],
            &self.outline().functions[index].name,
        );
        (
            name,
            earlier
                .iter()
                .filter(|function| function.name == *name)
                .count(),
        )
    }
}

#[derive(Default)]
pub struct Sources {
    /// By canonical path.
    files: RefCell<Map<PathBuf, Rc<File>>>,
    /// All that the checker has asked for, whether or not it is there.
    pub asked: RefCell<Set<PathBuf>>,
    /// The paths that could not be read, with why.
    failures: RefCell<Map<PathBuf, (io::ErrorKind, String)>>,
}

impl Sources {
    pub fn file(&self, path: &Path) -> io::Result<Rc<File>> {
        if let Some((kind, why)) = self.failures.borrow().get(path) {
            return Err(io::Error::new(*kind, why.clone()));
        }
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(file) = self.files.borrow().get(&canonical) {
            return Ok(file.clone());
        }
        let text = Disk.read(path).inspect_err(|error| {
            self.failures
                .borrow_mut()
                .insert(path.to_owned(), (error.kind(), error.to_string()));
        })?;
        let file = Rc::new(File {
            text,
            outline: OnceCell::new(),
        });
        self.files.borrow_mut().insert(canonical, file.clone());
        Ok(file)
    }
}

impl SourceProvider for Sources {
    fn read(&self, path: &Path) -> io::Result<String> {
        self.asked.borrow_mut().insert(path.to_owned());
        Ok(self.file(path)?.text.clone())
    }

    /// What is found depends on the manifests and the lock file, wherever above the crate they are.
    fn published(&self, spec: &CrateSpec) -> Vec<(String, CrateSpec)> {
        let root = std::path::absolute(&spec.root).unwrap_or_else(|_| spec.root.clone());
        for directory in root.ancestors().skip(1) {
            for name in ["Cargo.toml", "Cargo.lock"] {
                let _ = self.read(&directory.join(name));
            }
        }
        Disk.published(spec)
    }
}
