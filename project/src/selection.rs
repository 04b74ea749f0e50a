//! Chooses crates as cargo's own flags do.

use crate::metadata::{Package, Packages, Target, TargetKind, Workspace};
use crate::{Error, cfg};
use costcheck_checker::source::CrateSpec;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Cargo's flags for choosing packages, targets and features.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub manifest_path: Option<PathBuf>,
    pub packages: Vec<String>,
    pub workspace: bool,
    pub exclude: Vec<String>,
    pub features: Vec<String>,
    pub all_features: bool,
    pub no_default_features: bool,
    pub lib: bool,
    pub bins: bool,
    pub bin: Vec<String>,
    pub examples: bool,
    pub example: Vec<String>,
    /// Sets `cfg(test)`, and adds the integration tests.
    pub tests: bool,
    pub benches: bool,
    pub release: bool,
    pub target: Option<String>,
}

pub struct Selected {
    /// What paths in messages are relative to.
    pub root: PathBuf,
    /// Where cargo puts what it builds, unless there is no package.
    pub target: Option<PathBuf>,
    pub crates: Vec<CrateSpec>,
}

impl Selection {
    fn rustc_flags(&self) -> Vec<String> {
        let mut flags: Vec<String> = self.release.then(|| "-O".to_owned()).into_iter().collect();
        flags.extend(
            self.target
                .iter()
                .map(|target| format!("--target={target}")),
        );
        flags.extend(cfg::environment_flags());
        flags
    }

    /// The flags that make cargo choose the same packages and features.
    pub fn cargo_flags(&self) -> Vec<OsString> {
        let mut flags: Vec<OsString> = Vec::new();
        if let Some(path) = &self.manifest_path {
            flags.extend(["--manifest-path".into(), path.into()]);
        }
        let lists = [
            ("package", &self.packages),
            ("exclude", &self.exclude),
            ("features", &self.features),
        ];
        for (flag, values) in lists {
            flags.extend(
                values
                    .iter()
                    .map(|value| format!("--{flag}={value}").into()),
            );
        }
        let switches = [
            ("--workspace", self.workspace),
            ("--all-features", self.all_features),
            ("--no-default-features", self.no_default_features),
            ("--release", self.release),
        ];
        flags.extend(
            switches
                .iter()
                .filter(|(_, is_on)| *is_on)
                .map(|(flag, _)| flag.into()),
        );
        flags
    }

    /// One file, as the root of a library that depends on costcheck.
    pub fn file(&self, root: &Path) -> Result<Selected, Error> {
        let mut spec = CrateSpec::single_file(root);
        spec.cfg = cfg::from_flags(&self.rustc_flags())?;
        self.features
            .iter()
            .for_each(|feature| spec.cfg.enable("feature", Some(feature)));
        if self.all_features {
            return Err(
                "`--all-features` needs a manifest; name the file's features with `--features`"
                    .to_owned(),
            );
        }
        if self.tests {
            spec.cfg.enable("test", None);
        }
        Ok(Selected {
            root: PathBuf::new(),
            target: None,
            crates: vec![spec],
        })
    }

    pub fn crates(&self) -> Result<Selected, Error> {
        let mut all = Packages::new(cfg::from_flags(&self.rustc_flags())?);
        all.features_are_final = true;
        let workspace = all.workspace(self.manifest_path.as_deref())?;
        let packages = self.choose_packages(&workspace)?;
        self.check_names(&packages)?;
        let with_dev = self.tests || self.benches || self.examples || !self.example.is_empty();
        for package in &packages {
            all.enable(package, &self.features_of(package), with_dev)?;
        }
        let mut crates = Vec::new();
        for package in &packages {
            for target in package.targets.iter().filter(|target| self.wants(target)) {
                let features = &all.features[&package.directory];
                if target.required_features.iter().all(|needed| {
                    needed.contains('/') || features.names().any(|name| name == needed)
                }) {
                    let mut spec = all.spec(package, target, with_dev)?;
                    if (self.tests && target.kind != TargetKind::Example)
                        || target.kind == TargetKind::Bench
                    {
                        spec.cfg.enable("test", None);
                    }
                    crates.push(spec);
                }
            }
        }
        if crates.is_empty() {
            return Err("the selected packages have no target of that kind".to_owned());
        }
        Ok(Selected {
            root: workspace.root,
            target: Some(workspace.target),
            crates,
        })
    }

    fn choose_packages(&self, workspace: &Workspace) -> Result<Vec<Rc<Package>>, Error> {
        let named = |spec: &String| {
            let name = spec.split('@').next().unwrap_or(spec);
            let found = workspace
                .members
                .iter()
                .find(|member| member.name == name)
                .cloned();
            found.ok_or_else(|| format!("the workspace has no package `{spec}`"))
        };
        let mut packages = match (self.workspace, self.packages.is_empty()) {
            (true, _) => workspace.members.clone(),
            (false, true) => workspace.defaults.clone(),
            (false, false) => self.packages.iter().map(named).collect::<Result<_, _>>()?,
        };
        packages.retain(|package| !self.exclude.contains(&package.name));
        packages.sort_by(|a, b| a.name.cmp(&b.name));
        packages.dedup_by(|a, b| a.name == b.name);
        Ok(packages)
    }

    /// A name that matches nothing is a mistake, which must not pass for a crate with no faults.
    fn check_names(&self, packages: &[Rc<Package>]) -> Result<(), Error> {
        for feature in &self.features {
            let has = |package: &Rc<Package>| match feature.split_once('/') {
                Some((owner, own)) if owner == package.name => package.features.contains_key(own),
                Some((owner, _)) => package
                    .requirements
                    .iter()
                    .any(|requirement| requirement.key() == owner),
                None => package.features.contains_key(feature),
            };
            if !packages.iter().any(has) {
                return Err(format!(
                    "none of the selected packages has the feature `{feature}`"
                ));
            }
        }
        for (names, kind, noun) in [
            (&self.bin, TargetKind::Binary, "binary"),
            (&self.example, TargetKind::Example, "example"),
        ] {
            let exists = |name: &&String| {
                packages
                    .iter()
                    .flat_map(|package| &package.targets)
                    .any(|target| target.kind == kind && target.name == **name)
            };
            if let Some(name) = names.iter().find(|name| !exists(name)) {
                return Err(format!(
                    "none of the selected packages has the {noun} `{name}`"
                ));
            }
        }
        Ok(())
    }

    fn features_of(&self, package: &Package) -> Vec<String> {
        let prefix = format!("{}/", package.name);
        let mut features: Vec<String> = self
            .features
            .iter()
            .map(|name| name.strip_prefix(&prefix).unwrap_or(name).to_owned())
            .collect();
        features.extend((!self.no_default_features).then(|| "default".to_owned()));
        features.extend(
            package
                .features
                .keys()
                .filter(|_| self.all_features)
                .cloned(),
        );
        features
    }

    fn wants(&self, target: &Target) -> bool {
        let is_default = !(self.lib || self.bins || self.examples || self.benches)
            && self.bin.is_empty()
            && self.example.is_empty();
        match target.kind {
            TargetKind::Library | TargetKind::ProcMacro => is_default || self.lib,
            TargetKind::Binary => is_default || self.bins || self.bin.contains(&target.name),
            TargetKind::Example => self.examples || self.example.contains(&target.name),
            TargetKind::Test => self.tests,
            TargetKind::Bench => self.benches,
            TargetKind::BuildScript => false,
        }
    }
}
