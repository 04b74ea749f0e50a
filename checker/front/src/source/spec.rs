//! What the caller tells the checker about a crate.

use crate::lean::{Listed, Set};
use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Gives the checker the text of files.
pub trait SourceProvider {
    /// The text of the file. An error of kind `NotFound` lets the checker try another candidate.
    fn read(&self, path: &Path) -> std::io::Result<String>;

    /// Those of the crate's `Opaque` dependencies whose source can be found after all, each under
    /// the name that the crate uses. It is asked only once a function needs one of them.
    fn published(&self, _spec: &CrateSpec) -> Vec<(String, CrateSpec)> {
        Vec::new()
    }
}

impl SourceProvider for std::rc::Rc<dyn SourceProvider> {
    fn read(&self, path: &Path) -> std::io::Result<String> {
        (**self).read(path)
    }

    fn published(&self, spec: &CrateSpec) -> Vec<(String, CrateSpec)> {
        (**self).published(spec)
    }
}

/// Files that are held in memory.
impl SourceProvider for BTreeMap<PathBuf, String> {
    fn read(&self, path: &Path) -> std::io::Result<String> {
        let text = self.get(path).cloned();
        text.ok_or_else(|| std::io::ErrorKind::NotFound.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    E2015,
    E2018,
    E2021,
    E2024,
}

/// One crate, as rustc would be told of it. Two specs with the same root are the same crate.
#[derive(Clone, Debug)]
pub struct CrateSpec {
    pub name: String,
    pub root: PathBuf,
    pub edition: Edition,
    pub cfg: CfgSet,
    /// Each dependency, under the name that the source uses for it.
    pub dependencies: Vec<(String, Dependency)>,
    /// Only that of the crate that is being checked counts.
    pub config: Arc<crate::config::Config>,
}

impl CrateSpec {
    /// A library of edition 2024 for this machine, which depends on the crates that have models.
    pub fn single_file(root: impl Into<PathBuf>) -> CrateSpec {
        CrateSpec {
            name: "crate".to_owned(),
            root: root.into(),
            edition: Edition::E2024,
            cfg: CfgSet::host(),
            dependencies: ["futures", "rayon", "tokio"]
                .map(|name| (name.to_owned(), Dependency::Opaque(name.to_owned())))
                .into_iter()
                .chain([("costcheck".to_owned(), Dependency::Costcheck)])
                .listed(),
            config: Default::default(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Dependency {
    /// A crate whose source is read, when a name first leads into it. All that depend on it share it,
    /// as the paths through a workspace can be exponentially many.
    Source(Arc<CrateSpec>),
    Costcheck,
    /// A crate that is not read, by its own name. Models stand in for it if there are any.
    Opaque(String),
}

/// The `cfg` options of a crate.
#[derive(Clone, Debug, Default)]
pub struct CfgSet {
    /// The options that are set: `("test", None)`, `("feature", Some("std"))`.
    pub enabled: Set<(String, Option<String>)>,
    /// The names of which it is not known whether they are set. All others are known.
    pub undecided: Set<String>,
}

impl CfgSet {
    /// Among the undecided names, it stands for all that are not those of rustc and its tools.
    pub const ANY_CUSTOM: &str = "*";

    /// A debug build for the machine that the checker was built for.
    pub fn host() -> CfgSet {
        use std::env::consts::{ARCH, FAMILY, OS};
        let endian = if cfg!(target_endian = "big") {
            "big"
        } else {
            "little"
        };
        let mut set = CfgSet::default();
        set.enable("debug_assertions", None);
        set.enable(FAMILY, None);
        set.enable("target_family", Some(FAMILY));
        set.enable("target_os", Some(OS));
        set.enable("target_arch", Some(ARCH));
        set.enable("target_endian", Some(endian));
        set.enable("target_pointer_width", Some(&usize::BITS.to_string()));
        let undecided = [
            "panic",
            "target_abi",
            "target_env",
            "target_feature",
            "target_has_atomic",
            "target_vendor",
        ];
        set.undecided.extend(undecided.map(String::from));
        set
    }

    pub fn enable(&mut self, name: &str, value: Option<&str>) {
        self.enabled
            .insert((name.to_owned(), value.map(String::from)));
    }
}

/// A crate that cannot be read at all: a syntax error, or a module file that is missing or cyclic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceError {
    pub path: PathBuf,
    /// Where in the file, unless the file itself could not be read.
    pub position: Option<crate::span::Position>,
    pub message: String,
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(at) = self.position {
            write!(f, ":{}:{}", at.line, at.column + 1)?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for SourceError {}
