//! Reads the command line of the compiler that a macro is running in.

use crate::Error;
use crate::cfg::{self, values};
use crate::metadata::{Packages, edition};
use costcheck_checker::source::{CrateSpec, Dependency, Edition};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Flags whose value can look like a source file.
const FLAGS_WITH_PATHS: [&str; 6] = [
    "-o",
    "--out-dir",
    "--extern",
    "-L",
    "--remap-path-prefix",
    "--sysroot",
];

/// The variables in which `measure` names the root of the workspace, and that of its copy.
pub const MEASURED_WORKSPACE: &str = "COSTCHECK_MEASURE_WORKSPACE";
pub const MEASURED_COPY: &str = "COSTCHECK_MEASURE_COPY";

pub struct Invocation {
    /// The file name of the running program.
    pub program: String,
    pub args: Vec<String>,
    /// The directory of the package, when cargo is the caller.
    pub package: Option<PathBuf>,
}

impl Invocation {
    pub fn current() -> Invocation {
        let mut args = std::env::args_os().map(|arg| arg.to_string_lossy().into_owned());
        let program = PathBuf::from(args.next().unwrap_or_default());
        let expand = |arg: String| match arg.strip_prefix('@').map(std::fs::read_to_string) {
            Some(Ok(listed)) => listed.lines().map(String::from).collect(),
            _ => vec![arg],
        };
        Invocation {
            program: program
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            args: args.flat_map(expand).collect(),
            package: std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from),
        }
    }

    /// Whether the program only reads the code: an editor or rustdoc. Editors keep a macro's output
    /// for as long as its item is unchanged, so an error about a callee would go stale.
    pub fn builds_nothing(&self) -> bool {
        ["rust-analyzer", "intellij-rust", "rustdoc"]
            .iter()
            .any(|name| self.program.starts_with(name))
    }

    /// Whether `cargo costcheck measure` is building its instrumented copy, in which nothing is judged.
    pub fn is_measuring(&self) -> bool {
        values(&self.args, "--cfg").contains(&"costcheck_measure")
            && values(&self.args, "--extern")
                .iter()
                .any(|name| name.starts_with("costcheck_probe="))
    }

    /// The file itself, or under measurement the one that it is an instrumented copy of.
    pub fn original(&self, file: PathBuf) -> PathBuf {
        let original = || {
            let inner = file.strip_prefix(std::env::var_os(MEASURED_COPY)?).ok()?;
            Some(Path::new(&std::env::var_os(MEASURED_WORKSPACE)?).join(inner))
        };
        original().filter(|_| self.is_measuring()).unwrap_or(file)
    }

    /// Where proofs are kept between builds, if cargo is the caller: beside the compiler's output.
    pub fn cache_directory(&self) -> Option<PathBuf> {
        self.package.as_ref()?;
        Some(Path::new(values(&self.args, "--out-dir").pop()?).join("costcheck-cache"))
    }

    pub fn is_rustdoc(&self) -> bool {
        self.program.starts_with("rustdoc")
    }

    pub fn edition(&self) -> Edition {
        edition(values(&self.args, "--edition").pop().unwrap_or("2015"))
    }

    fn root(&self) -> Option<&str> {
        let follows_flag =
            |index: usize| index > 0 && FLAGS_WITH_PATHS.contains(&self.args[index - 1].as_str());
        let mut candidates = self
            .args
            .iter()
            .enumerate()
            .filter(|(index, arg)| !arg.starts_with('-') && !follows_flag(*index));
        candidates
            .find(|(_, arg)| arg.ends_with(".rs"))
            .map(|(_, arg)| arg.as_str())
    }

    /// The crate that is being compiled.
    pub fn spec(&self) -> Result<CrateSpec, Error> {
        let root = self.root().ok_or("the compiler was given no source file, as happens in a doctest that is compiled on its own")?;
        let mut spec = CrateSpec {
            name: values(&self.args, "--crate-name")
                .pop()
                .unwrap_or("main")
                .to_owned(),
            root: self.original(root.into()),
            edition: self.edition(),
            cfg: cfg::from_flags(&self.args)?,
            dependencies: Vec::new(),
            config: Default::default(),
        };
        if self.program.starts_with("clippy") {
            spec.cfg.enable("clippy", None);
        }
        let externs = values(&self.args, "--extern").into_iter();
        let names: Vec<&str> = externs
            .filter_map(|entry| entry.split('=').next()?.rsplit(':').next())
            .collect();
        let known = match &self.package {
            Some(directory) if names != ["costcheck"] => self.dependencies(directory, &spec)?,
            _ => Vec::new(),
        };
        for name in names {
            let dependency = match known.iter().find(|(own, _)| own == name) {
                Some((_, dependency)) => dependency.clone(),
                None if name == "costcheck" => Dependency::Costcheck,
                None => Dependency::Opaque(name.to_owned()),
            };
            spec.dependencies.push((name.to_owned(), dependency));
        }
        crate::configure(&mut spec)?;
        Ok(spec)
    }

    /// What the manifest says about the crates that the compiler was given.
    fn dependencies(
        &self,
        directory: &Path,
        spec: &CrateSpec,
    ) -> Result<Vec<(String, Dependency)>, Error> {
        let mut shared = cfg::from_flags(&self.args)?;
        shared
            .enabled
            .retain(|(name, _)| name != "feature" && name != "test");
        // An option from the command line may have been given to this crate alone.
        let given = values(&self.args, "--cfg")
            .into_iter()
            .filter_map(|option| option.split('=').next());
        shared.undecided.extend(given.map(String::from));
        shared
            .enabled
            .retain(|(name, _)| !shared.undecided.contains(name));
        let mut packages = Packages::new(shared);
        // With no manifest to read, every dependency stays unread, which is safe.
        let Ok(package) = packages.in_directory(directory) else {
            return Ok(Vec::new());
        };
        let features = spec
            .cfg
            .enabled
            .iter()
            .filter(|(name, _)| name == "feature")
            .filter_map(|(_, value)| value.clone());
        let features: Vec<String> = features.collect();
        // Whether the dev-dependencies are in the build is not known, so what they turn on stays undecided.
        packages.enable(&package, &features, false)?;
        let mut dependencies = packages.dependencies(&package, true, true)?;
        // The package's own library is built with the very features that this crate has.
        for (_, dependency) in &mut dependencies {
            if let Dependency::Source(library) = dependency
                && package
                    .library()
                    .is_some_and(|own| own.root == library.root)
            {
                Arc::make_mut(library).cfg.undecided.remove("feature");
            }
        }
        Ok(dependencies)
    }
}
