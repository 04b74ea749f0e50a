//! The packages that `cargo metadata` describes, and the crates in them.

use crate::features::Features;
use crate::{Error, cfg, output_of, tool};
use costcheck_checker::lean::Map;
use costcheck_checker::source::{CfgSet, CrateSpec, Dependency, Edition};
use jzon::JsonValue as Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;
use std::sync::Arc;

pub struct Package {
    pub name: String,
    pub directory: PathBuf,
    pub features: Map<String, Vec<String>>,
    pub requirements: Vec<Requirement>,
    pub has_build_dependencies: bool,
    pub targets: Vec<Target>,
}

/// One entry of a manifest's dependency tables.
pub struct Requirement {
    pub package: String,
    pub rename: Option<String>,
    pub path: Option<PathBuf>,
    pub is_dev: bool,
    pub is_optional: bool,
    /// With `default` among them unless it is turned off.
    pub features: Vec<String>,
}

pub struct Target {
    pub name: String,
    pub kind: TargetKind,
    pub root: PathBuf,
    pub edition: Edition,
    pub required_features: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TargetKind {
    Library,
    ProcMacro,
    Binary,
    Example,
    Test,
    Bench,
    BuildScript,
}

pub struct Workspace {
    pub root: PathBuf,
    /// Where cargo puts what it builds.
    pub target: PathBuf,
    pub members: Vec<Rc<Package>>,
    /// The members that cargo acts on when none is named.
    pub defaults: Vec<Rc<Package>>,
}

pub fn edition(year: &str) -> Edition {
    match year {
        "2015" => Edition::E2015,
        "2018" => Edition::E2018,
        "2021" => Edition::E2021,
        _ => Edition::E2024,
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

fn each<T>(value: &Value, read: impl Fn(&Value) -> T) -> Vec<T> {
    value.members().map(read).collect()
}

impl Package {
    fn read(value: &Value) -> Package {
        let features = value["features"].entries();
        let requirements = value["dependencies"].members();
        Package {
            name: text(&value["name"]),
            directory: Path::new(&text(&value["manifest_path"])).with_file_name(""),
            features: features
                .map(|(name, enables)| (name.to_owned(), each(enables, text)))
                .collect(),
            has_build_dependencies: (requirements.clone()).any(|entry| entry["kind"] == "build"),
            requirements: requirements
                .filter(|entry| entry["kind"] != "build")
                .map(Requirement::read)
                .collect(),
            targets: each(&value["targets"], Target::read),
        }
    }

    pub fn library(&self) -> Option<&Target> {
        self.targets
            .iter()
            .find(|target| target.kind == TargetKind::Library)
    }
}

impl Requirement {
    fn read(value: &Value) -> Requirement {
        let mut features = each(&value["features"], text);
        features.extend((value["uses_default_features"] == true).then(|| "default".to_owned()));
        Requirement {
            package: text(&value["name"]),
            rename: value["rename"].as_str().map(String::from),
            path: value["path"].as_str().map(PathBuf::from),
            is_dev: value["kind"] == "dev",
            is_optional: value["optional"] == true,
            features,
        }
    }

    /// What the manifest's features call it.
    pub fn key(&self) -> &str {
        self.rename.as_ref().unwrap_or(&self.package)
    }
}

impl Target {
    fn read(value: &Value) -> Target {
        let kind = match value["kind"][0].as_str().unwrap_or_default() {
            "proc-macro" => TargetKind::ProcMacro,
            "bin" => TargetKind::Binary,
            "example" => TargetKind::Example,
            "test" => TargetKind::Test,
            "bench" => TargetKind::Bench,
            "custom-build" => TargetKind::BuildScript,
            _ => TargetKind::Library,
        };
        Target {
            name: text(&value["name"]),
            kind,
            root: text(&value["src_path"]).into(),
            edition: edition(&text(&value["edition"])),
            required_features: each(&value["required-features"], text),
        }
    }

    pub fn crate_name(&self) -> String {
        self.name.replace('-', "_")
    }
}

fn metadata_command(manifest: Option<&Path>) -> Command {
    let mut command = tool("CARGO", "cargo");
    command.args([
        "metadata",
        "--format-version",
        "1",
        "--no-deps",
        "--offline",
        "--color",
        "never",
    ]);
    command.args(
        manifest
            .into_iter()
            .flat_map(|path| [Path::new("--manifest-path"), path]),
    );
    command
}

/// The packages that have been read, and the options that all their crates share.
pub struct Packages {
    by_directory: Map<PathBuf, Rc<Package>>,
    shared: CfgSet,
    /// Each library as a dependency, by directory. It is None while it is being described.
    libraries: Map<PathBuf, Option<Arc<CrateSpec>>>,
    /// The features that are known to be on in each package, by directory.
    pub features: Map<PathBuf, Features>,
    /// No other package in the build can turn on more.
    pub features_are_final: bool,
}

impl Packages {
    pub fn new(shared: CfgSet) -> Packages {
        Packages {
            by_directory: Map::new(),
            shared,
            libraries: Map::new(),
            features: Map::new(),
            features_are_final: false,
        }
    }

    /// Reads the workspace of a manifest, or of the current directory.
    pub fn workspace(&mut self, manifest: Option<&Path>) -> Result<Workspace, Error> {
        self.read(&output_of(&mut metadata_command(manifest))?)
    }

    fn read(&mut self, json: &str) -> Result<Workspace, Error> {
        let document =
            jzon::parse(json).map_err(|error| format!("cannot read cargo's metadata: {error}"))?;
        let default_ids = each(&document["workspace_default_members"], text);
        let mut workspace = Workspace {
            root: text(&document["workspace_root"]).into(),
            target: text(&document["target_directory"]).into(),
            members: Vec::new(),
            defaults: Vec::new(),
        };
        for value in document["packages"].members() {
            let package = Rc::new(Package::read(value));
            self.by_directory
                .insert(package.directory.clone(), package.clone());
            workspace.defaults.extend(
                default_ids
                    .contains(&text(&value["id"]))
                    .then(|| package.clone()),
            );
            workspace.members.push(package);
        }
        Ok(workspace)
    }

    pub fn in_directory(&mut self, directory: &Path) -> Result<Rc<Package>, Error> {
        if !self.by_directory.contains_key(directory) {
            self.workspace(Some(&directory.join("Cargo.toml")))?;
        }
        self.by_directory
            .get(directory)
            .cloned()
            .ok_or_else(|| format!("there is no package in `{}`", directory.display()))
    }

    /// The package behind a requirement, if its source is to be read.
    fn source_of(&mut self, requirement: &Requirement) -> Result<Option<Rc<Package>>, Error> {
        match &requirement.path {
            Some(path) if requirement.package != "costcheck" => self.in_directory(path).map(Some),
            _ => Ok(None),
        }
    }

    /// Turns features on in a package, and those that they turn on in its path dependencies.
    pub fn enable(
        &mut self,
        package: &Package,
        features: &[String],
        with_dev: bool,
    ) -> Result<(), Error> {
        let is_new = !self.features.contains_key(&package.directory);
        let state = self.features.entry(package.directory.clone()).or_default();
        let has_grown = features
            .iter()
            .filter(|feature| state.enable(package, feature))
            .count()
            > 0;
        if !(is_new || has_grown || with_dev) {
            return Ok(());
        }
        let state = state.clone();
        self.libraries.clear();
        for requirement in package
            .requirements
            .iter()
            .filter(|requirement| state.uses(requirement, with_dev))
        {
            if let Some(dependency) = self.source_of(requirement)? {
                self.enable(&dependency, &state.passed_to(requirement), false)?;
            }
        }
        Ok(())
    }

    /// One crate of a package whose features have been enabled.
    pub fn spec(
        &mut self,
        package: &Package,
        target: &Target,
        with_dev: bool,
    ) -> Result<CrateSpec, Error> {
        let state = self
            .features
            .get(&package.directory)
            .cloned()
            .unwrap_or_default();
        let mut cfg = self.shared.clone();
        state
            .names()
            .for_each(|feature| cfg.enable("feature", Some(feature)));
        if !self.features_are_final {
            cfg.undecided.insert("feature".to_owned());
        }
        let scripts = package
            .targets
            .iter()
            .filter(|target| target.kind == TargetKind::BuildScript);
        cfg.undecided.extend(scripts.flat_map(|script| {
            cfg::set_by_build_script(&script.root, package.has_build_dependencies)
        }));
        let dependencies =
            self.dependencies(package, target.kind != TargetKind::Library, with_dev)?;
        Ok(CrateSpec {
            name: target.crate_name(),
            root: target.root.clone(),
            edition: target.edition,
            cfg,
            dependencies,
            config: Default::default(),
        })
    }

    fn library(&mut self, package: &Package, library: &Target) -> Result<Arc<CrateSpec>, Error> {
        if let Some(known) = self.libraries.get(&package.directory) {
            let cycle = || format!("the package `{}` depends on itself", package.name);
            return known.clone().ok_or_else(cycle);
        }
        self.libraries.insert(package.directory.clone(), None);
        let spec = Arc::new(self.spec(package, library, false)?);
        self.libraries
            .insert(package.directory.clone(), Some(spec.clone()));
        Ok(spec)
    }

    /// The crates that one of a package's crates can name.
    pub fn dependencies(
        &mut self,
        package: &Package,
        with_library: bool,
        with_dev: bool,
    ) -> Result<Vec<(String, Dependency)>, Error> {
        // The examples and tests of costcheck itself use its models too.
        if package.name == "costcheck" {
            return Ok(vec![("costcheck".to_owned(), Dependency::Costcheck)]);
        }
        let state = self
            .features
            .get(&package.directory)
            .cloned()
            .unwrap_or_default();
        let mut dependencies = Vec::new();
        if let Some(library) = package.library().filter(|_| with_library) {
            let spec = self.library(package, library)?;
            dependencies.push((spec.name.clone(), Dependency::Source(spec)));
        }
        for requirement in package
            .requirements
            .iter()
            .filter(|requirement| state.uses(requirement, with_dev))
        {
            let source = self.source_of(requirement)?;
            let library = source
                .as_ref()
                .and_then(|source| Some((source, source.library()?)));
            let own_name = library.map_or(&requirement.package, |(_, library)| &library.name);
            let name = requirement
                .rename
                .as_ref()
                .unwrap_or(own_name)
                .replace('-', "_");
            let dependency = match library {
                Some((source, library)) => Dependency::Source(self.library(source, library)?),
                None if requirement.package == "costcheck" => Dependency::Costcheck,
                None => Dependency::Opaque(requirement.package.replace('-', "_")),
            };
            dependencies.push((name, dependency));
        }
        Ok(dependencies)
    }
}
