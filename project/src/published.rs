//! Finds the source of the dependencies that come from a registry.
//!
//! The lock file says which version is built, and cargo's cache has its source. The macro and the
//! command read the same two places, so they find the same crates.

use crate::manifest::published_package;
use crate::metadata::Packages;
use crate::{Disk, output_of, tool};
use costcheck_checker::resolve::MODELLED_CRATES;
use costcheck_checker::source::{CrateSpec, Dependency, SourceProvider};
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::thread::{Builder, JoinHandle};
use toml::de::{DeTable, DeValue};

/// Crates, each under the name that another uses for it.
type Sources = Vec<(String, CrateSpec)>;

/// The nearest file of this name in a directory above the path.
fn above(path: &Path, name: &str) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let mut candidates = path
        .ancestors()
        .skip(1)
        .map(|directory| directory.join(name));
    candidates.find(|file| file.is_file())
}

fn field<'a>(entry: &'a DeValue, key: &str) -> Option<&'a str> {
    entry.get(key)?.get_ref().as_str()
}

/// The version that a lock file gives to a package's dependency, if it has one from a registry.
fn locked_version(lock: &str, package: &str, dependency: &str) -> Option<String> {
    let lock = DeValue::Table(DeTable::parse(lock).ok()?.into_inner());
    let entries = lock.get("package")?.get_ref().as_array()?;
    let named = |name| {
        let entries = entries.iter().map(|entry| entry.get_ref());
        entries.filter(move |entry| field(entry, "name") == Some(name))
    };
    // Each is `NAME`, or `NAME VERSION` where the lock file has several versions.
    let listed = only(named(package))?
        .get("dependencies")?
        .get_ref()
        .as_array()?;
    let listed = listed.iter().filter_map(|entry| entry.get_ref().as_str());
    let words = only(listed.filter(|entry| entry.split(' ').next() == Some(dependency)))?;
    let version = words.split(' ').nth(1);
    let found = only(
        named(dependency).filter(|entry| version.is_none() || field(entry, "version") == version),
    )?;
    let source = field(found, "source")?;
    (source.starts_with("registry+") || source.starts_with("sparse+"))
        .then(|| field(found, "version").map(String::from))?
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Where cargo has unpacked a package, unless two registries have different ones of that name.
fn unpacked(name: &str, version: &str) -> Option<PathBuf> {
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(std::env::home_dir()?.join(".cargo")))?;
    let mut copies: Vec<(PathBuf, Vec<u8>)> = Vec::new();
    for registry in home.join("registry/src").read_dir().ok()?.flatten() {
        let folder = format!("{name}-{version}");
        let archive = home
            .join("registry/cache")
            .join(registry.file_name())
            .join(format!("{folder}.crate"));
        let directory = registry.path().join(folder);
        if directory.is_dir() {
            copies.push((directory, std::fs::read(archive).unwrap_or_default()));
        }
    }
    copies.sort();
    copies.dedup_by(|a, b| a.1 == b.1 && !a.1.is_empty());
    Some(only(copies.into_iter())?.0)
}

/// The crate's direct dependencies that come from a registry, each under the name that it uses.
/// `lock` is the lock file of the build, if that is not the one above the crate.
pub fn published(spec: &CrateSpec, lock: Option<&Path>) -> Vec<(String, CrateSpec)> {
    let Some(manifest) = above(&spec.root, "Cargo.toml") else {
        return Vec::new();
    };
    let find = || find(spec, &manifest, lock);
    let found = find();
    // A build has fetched what it needs, but the command may run before any build.
    let is_building = std::env::args_os().any(|arg| arg == "--crate-name");
    if !is_building && lock.is_none() && found.as_ref().is_none_or(|(_, is_complete)| !is_complete)
    {
        let mut fetch = tool("CARGO", "cargo");
        if output_of(fetch.arg("fetch").arg("--manifest-path").arg(&manifest)).is_ok() {
            return find().unwrap_or_default().0;
        }
    }
    found.unwrap_or_default().0
}

/// Like [`Disk`], but looks for the dependencies of one crate from the start, on another thread. Where
/// every function is read, one mostly needs them.
pub struct Eager(Cell<Option<JoinHandle<Option<Sources>>>>);

impl Eager {
    pub fn new(spec: &CrateSpec) -> Eager {
        let is_unread = |dependency: &Dependency| matches!(dependency, Dependency::Opaque(name) if !MODELLED_CRATES.contains(&name.as_str()));
        let spec = (spec.dependencies.iter().any(|it| is_unread(&it.1))).then(|| spec.clone());
        // Nothing is fetched until it is needed.
        let look = |spec: CrateSpec| {
            let (found, is_complete) = find(&spec, &above(&spec.root, "Cargo.toml")?, None)?;
            is_complete.then_some(found)
        };
        let start = |spec| Builder::new().spawn(move || look(spec)).ok();
        Eager(Cell::new(spec.and_then(start)))
    }
}

impl SourceProvider for Eager {
    fn read(&self, path: &Path) -> std::io::Result<String> {
        Disk.read(path)
    }

    fn published(&self, spec: &CrateSpec) -> Sources {
        let found = self.0.take().and_then(|search| search.join().ok()?);
        found.unwrap_or_else(|| Disk.published(spec))
    }
}

fn find(spec: &CrateSpec, manifest: &Path, lock: Option<&Path>) -> Option<(Sources, bool)> {
    let lock = lock.map(PathBuf::from);
    let lock = lock.or_else(|| above(manifest, "Cargo.lock"))?;
    read(spec, manifest, &std::fs::read_to_string(lock).ok()?)
}

/// The dependencies, and whether cargo's cache had all that the lock file names.
fn read(spec: &CrateSpec, manifest: &Path, lock: &str) -> Option<(Sources, bool)> {
    let mut shared = spec.cfg.clone();
    shared
        .enabled
        .retain(|(name, _)| name != "feature" && name != "test");
    // Another package of the build may turn more features on, so the rest stay undecided.
    let mut packages = Packages::new(shared);
    let package = packages.in_directory(manifest.parent()?).ok()?;
    let features = spec
        .cfg
        .enabled
        .iter()
        .filter(|(name, _)| name == "feature");
    let features: Vec<String> = features.filter_map(|(_, value)| value.clone()).collect();
    packages.enable(&package, &features, false).ok()?;
    let state = packages.features.get(&package.directory)?.clone();
    let (mut unread, mut is_complete) = (Vec::new(), true);
    for requirement in package
        .requirements
        .iter()
        .filter(|requirement| state.uses(requirement, false))
    {
        let Some(version) = locked_version(lock, &package.name, &requirement.package) else {
            continue;
        };
        let Some(directory) = unpacked(&requirement.package, &version) else {
            is_complete = false;
            continue;
        };
        unread.push((requirement, directory));
    }
    let mut found = Vec::new();
    for (requirement, directory) in unread {
        if let Some(source) = published_package(&directory)
            && let Some(library) = source.library()
            && packages
                .enable(&source, &state.passed_to(requirement), false)
                .is_ok()
            && let Ok(library) = packages.spec(&source, library, false)
        {
            found.push((requirement.key().replace('-', "_"), library));
        }
    }
    Some((found, is_complete))
}

#[cfg(test)]
mod tests {
    use super::locked_version;

    const LOCK: &str = r#"
        package = [
            { name = "app", version = "0.1.0", dependencies = ["forked", "once", "twice 2.0.0"] },
            { name = "forked", version = "1.0.0", source = "git+file:///forked" },
            { name = "once", version = "1.2.3", source = "registry+file:///index" },
            { name = "twice", version = "1.0.0", source = "registry+file:///index" },
            { name = "twice", version = "2.0.0", source = "registry+file:///index" },
        ]"#;

    #[test]
    fn the_version_is_the_one_that_the_package_uses() {
        let version = |name| locked_version(LOCK, "app", name);
        assert_eq!(version("once").as_deref(), Some("1.2.3"));
        assert_eq!(version("twice").as_deref(), Some("2.0.0"));
        assert_eq!((version("forked"), version("absent")), (None, None));
        assert_eq!(locked_version("[[", "app", "once"), None);
    }
}
