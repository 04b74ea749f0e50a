//! Remembers on disk which budgets are proved, so that a build can skip the checker.
//!
//! An entry lists the files that the checker asked for and the bodies that it read, and ends with a
//! hash of those, of itself, of the crate's options and of the checker's source. It counts only if the
//! hash of today's files is the same, so one that is stale, cut short or half written is a miss.
//! Failures are never kept, and an error on the disk is ignored.

mod outline;
mod snapshot;
mod sources;

use costcheck_checker::lean::{Map, Set};
use costcheck_checker::report::AssumedSize;
use costcheck_checker::source::{CrateSpec, Dependency, SourceProvider};
use costcheck_checker::span::Position;
use snapshot::{BodyId, Snapshot};
use sources::Sources;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// What a proof is of.
#[derive(Clone, Copy)]
pub enum Claim<'a> {
    /// The `#[cost]` at this place.
    Attribute(&'a Path, Position),
    /// That the crate's impls keep the contracts of other crates' traits.
    ForeignContracts,
}

pub struct Cache {
    directory: PathBuf,
    /// A hash of the checker's version and the crate's options.
    options: u64,
    sources: Rc<Sources>,
    /// By the hash of the list of their files.
    snapshots: Map<u64, Snapshot>,
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// `known` has the hash of each dependency that has been met, as many crates can share one.
fn hash_of_crate(spec: &CrateSpec, known: &mut Map<*const CrateSpec, u64>) -> u64 {
    if let Some(hash) = known.get(&std::ptr::from_ref(spec)) {
        return *hash;
    }
    let CrateSpec {
        name,
        root,
        edition,
        cfg,
        dependencies,
        config,
    } = spec;
    let mut hash = hash_of((name, root, format!("{edition:?} {cfg:?} {config:?}")));
    for (name, dependency) in dependencies {
        hash = match dependency {
            Dependency::Source(source) => hash_of((hash, name, hash_of_crate(source, known))),
            unread => hash_of((hash, name, format!("{unread:?}"))),
        };
    }
    known.insert(spec, hash);
    hash
}

impl Cache {
    pub fn new(directory: PathBuf, spec: &CrateSpec) -> Cache {
        let version = (costcheck_checker::FINGERPRINT, env!("CARGO_PKG_VERSION"));
        Cache {
            directory,
            options: hash_of((
                version,
                std::env::current_dir().ok(),
                hash_of_crate(spec, &mut Map::new()),
            )),
            sources: Rc::default(),
            snapshots: Map::new(),
        }
    }

    /// The checker whose results are stored must read through this.
    pub fn provider(&self) -> Box<dyn SourceProvider> {
        Box::new(self.sources.clone() as Rc<dyn SourceProvider>)
    }

    fn path(&self, kind: &str, hash: u64) -> PathBuf {
        self.directory.join(format!("{hash:016x}.{kind}"))
    }

    /// None for an attribute that is not on a function which the outline shows.
    fn name(&self, claim: Claim) -> Option<u64> {
        let Claim::Attribute(path, position) = claim else {
            return Some(self.options);
        };
        let file = self.sources.file(path).ok()?;
        let (function, offset) = file.header_at(position)?;
        let header = &file.text[file.outline().functions[function].header.clone()];
        Some(hash_of((
            self.options,
            path,
            file.identity(function),
            header,
            offset,
        )))
    }

    fn snapshot(&mut self, list: u64) -> Option<&Snapshot> {
        if !self.snapshots.contains_key(&list) {
            let text = fs::read_to_string(self.path("files", list)).ok()?;
            let paths: Vec<PathBuf> =
                (hash_of(&text) == list).then(|| text.lines().map(PathBuf::from).collect())?;
            self.snapshots
                .insert(list, Snapshot::new(&self.sources, &paths));
        }
        self.snapshots.get(&list)
    }

    /// The last line of an entry that has this text before it.
    fn seal(&mut self, name: u64, text: &str) -> Option<String> {
        let list = text.lines().next()?.parse().ok()?;
        let body = |line: &str| {
            let mut fields = line.split('\t');
            Some((
                fields.next()?.parse().ok()?,
                fields.next()?.to_owned(),
                fields.next()?.parse().ok()?,
            ))
        };
        let bodies = text.lines().filter_map(|line| line.strip_prefix("body\t"));
        let bodies: Set<BodyId> = bodies.map(body).collect::<Option<_>>()?;
        let mut hasher = DefaultHasher::new();
        (name, text).hash(&mut hasher);
        self.snapshot(list)?.add_to(&bodies, &mut hasher)?;
        Some(format!("{:016x}", hasher.finish()))
    }

    /// If the claim is known to be proved, the sizes that its proof assumes.
    pub fn proof(&mut self, claim: Claim) -> Option<Vec<AssumedSize>> {
        let name = self.name(claim)?;
        let entry = fs::read_to_string(self.path("proof", name)).ok()?;
        let (text, seal) = entry.rsplit_once('\n')?;
        if self.seal(name, text)? != seal {
            return None;
        }
        let size = |line: &str| {
            let mut fields = line.splitn(3, '\t').map(String::from);
            Some(AssumedSize {
                bytes: fields.next()?.parse().ok()?,
                name: fields.next()?,
                path: fields.next()?,
            })
        };
        text.lines()
            .filter_map(|line| line.strip_prefix("size\t"))
            .map(size)
            .collect()
    }

    /// Stores a proof that read the bodies of the functions whose `fn` is on these lines.
    pub fn store(&mut self, claim: Claim, read: &[(PathBuf, u32)], sizes: &[AssumedSize]) {
        let _ = self.write(claim, read, sizes);
    }

    fn write(
        &mut self,
        claim: Claim,
        read: &[(PathBuf, u32)],
        sizes: &[AssumedSize],
    ) -> Option<()> {
        let name = self.name(claim)?;
        let paths: Vec<PathBuf> = self.sources.asked.borrow().iter().cloned().collect();
        let lines = paths
            .iter()
            .map(|path| path.to_str().filter(|path| !path.contains(['\n', '\r'])));
        let listed = lines.collect::<Option<Vec<_>>>()?.join("\n");
        let list = hash_of(&listed);
        fs::create_dir_all(&self.directory).ok()?;
        if fs::read_to_string(self.path("files", list)).ok().as_ref() != Some(&listed) {
            fs::write(self.path("files", list), listed).ok()?;
        }
        let mut text = list.to_string();
        for (path, line) in read {
            let (index, file) = (
                paths.binary_search(path).ok()?,
                self.sources.file(path).ok()?,
            );
            for (name, number) in file
                .functions_on(*line)
                .map(|function| file.identity(function))
            {
                text += &format!("\nbody\t{index}\t{name}\t{number}");
            }
        }
        for AssumedSize { name, path, bytes } in sizes {
            text += &format!("\nsize\t{bytes}\t{name}\t{path}");
        }
        let seal = self.seal(name, &text)?;
        fs::write(self.path("proof", name), format!("{text}\n{seal}")).ok()
    }
}
