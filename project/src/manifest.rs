//! Reads the manifest of a package from a registry, which spares a run of cargo for each.
//!
//! Cargo rewrites a manifest when it is published. So it inherits nothing, and names no paths of others.

use crate::metadata::{Package, Requirement, Target, TargetKind, edition};
use costcheck_checker::lean::Map;
use std::path::Path;
use toml::de::{DeTable, DeValue};

/// The value of a key, which older manifests may spell with underscores.
fn get<'a, 'i>(table: &'a DeValue<'i>, key: &str) -> Option<&'a DeValue<'i>> {
    let value = (table.get(key)).or_else(|| table.get(key.replace('-', "_").as_str()));
    Some(value?.get_ref())
}

fn text<'a>(table: &'a DeValue, key: &str) -> Option<&'a str> {
    get(table, key)?.as_str()
}

fn flag(table: &DeValue, key: &str) -> Option<bool> {
    get(table, key)?.as_bool()
}

fn texts(array: Option<&DeValue>) -> Vec<String> {
    let entries = array.and_then(DeValue::as_array).into_iter().flatten();
    (entries.filter_map(|entry| Some(entry.get_ref().as_str()?.to_owned()))).collect()
}

fn entries<'a, 'i>(table: &'a DeValue<'i>, key: &str) -> Vec<(&'a str, &'a DeValue<'i>)> {
    let mut found = Vec::new();
    for (key, value) in get(table, key)
        .and_then(DeValue::as_table)
        .into_iter()
        .flatten()
    {
        found.push((&**key.get_ref(), value.get_ref()));
    }
    found
}

/// The entries of one kind of dependency table, for any platform.
fn requirements(manifest: &DeValue, kind: &str) -> Vec<Requirement> {
    let (mut listed, mut found) = (entries(manifest, kind), Vec::new());
    for (_, platform) in entries(manifest, "target") {
        listed.extend(entries(platform, kind));
    }
    for (key, entry) in listed {
        let mut features = texts(get(entry, "features"));
        if flag(entry, "default-features") != Some(false) {
            features.push("default".to_owned());
        }
        found.push(Requirement {
            package: text(entry, "package").unwrap_or(key).to_owned(),
            rename: text(entry, "package").map(|_| key.to_owned()),
            path: None,
            is_dev: false,
            is_optional: flag(entry, "optional") == Some(true),
            features,
        });
    }
    found
}

/// The package, with no targets but its library and its build script.
pub fn published_package(directory: &Path) -> Option<Package> {
    let source = std::fs::read_to_string(directory.join("Cargo.toml")).ok()?;
    let manifest = &DeValue::Table(DeTable::parse(&source).ok()?.into_inner());
    let package = get(manifest, "package").or_else(|| get(manifest, "project"))?;
    let (name, year) = (
        text(package, "name")?,
        text(package, "edition").unwrap_or("2015"),
    );
    let target = |name: &str, kind, root: &str, year| Target {
        name: name.to_owned(),
        kind,
        root: directory.join(root),
        edition: edition(year),
        required_features: Vec::new(),
    };
    let (lib, mut targets) = (get(manifest, "lib"), Vec::new());
    let of_lib = |key| text(lib?, key);
    if lib.is_some() || flag(package, "autolib") != Some(false) {
        let is_macro = lib.is_some_and(|lib| {
            flag(lib, "proc-macro") == Some(true) || texts(get(lib, "crate-type")) == ["proc-macro"]
        });
        targets.push(target(
            &of_lib("name").unwrap_or(name).replace('-', "_"),
            if is_macro {
                TargetKind::ProcMacro
            } else {
                TargetKind::Library
            },
            of_lib("path").unwrap_or("src/lib.rs"),
            of_lib("edition").unwrap_or(year),
        ));
    }
    if flag(package, "build") != Some(false) {
        let root = text(package, "build").unwrap_or("build.rs");
        targets.push(target("build", TargetKind::BuildScript, root, year));
    }
    targets.retain(|target| target.root.is_file());
    let mut features = Map::new();
    for (feature, enables) in entries(manifest, "features") {
        features.insert(feature.to_owned(), texts(Some(enables)));
    }
    // An optional dependency that no feature names with `dep:` is a feature itself.
    let [requirements, for_build] =
        ["dependencies", "build-dependencies"].map(|kind| requirements(manifest, kind));
    for optional in requirements
        .iter()
        .chain(&for_build)
        .filter(|it| it.is_optional)
    {
        let entry = format!("dep:{}", optional.key());
        if !features.values().flatten().any(|named| *named == entry) {
            features
                .entry(optional.key().to_owned())
                .or_insert_with(|| vec![entry]);
        }
    }
    Some(Package {
        name: name.to_owned(),
        directory: directory.to_owned(),
        features,
        requirements,
        has_build_dependencies: !for_build.is_empty(),
        targets,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::metadata::Packages;
    use costcheck_checker::source::CfgSet;

    /// All that is used of a package that is a dependency.
    fn outline(package: &Package) -> Vec<String> {
        let requirements = package.requirements.iter().filter(|it| !it.is_dev);
        let mut lines = Vec::from_iter(requirements.map(|it| {
            format!(
                "{:?}",
                (it.key(), &it.package, it.is_optional, &it.features)
            )
        }));
        for target in &package.targets {
            let name = match target.kind {
                TargetKind::Library => target.crate_name(),
                TargetKind::ProcMacro => "a macro".to_owned(),
                TargetKind::BuildScript => "a script".to_owned(),
                _ => continue,
            };
            let root = target.root.canonicalize().unwrap();
            lines.push(format!("{:?}", (name, root, target.edition)));
        }
        lines.sort();
        lines.push(format!("{} {:?}", package.name, package.features));
        lines.push(package.has_build_dependencies.to_string());
        lines
    }

    fn assert_as_cargo_reads(directory: &Path) {
        let theirs = Packages::new(CfgSet::default())
            .in_directory(directory)
            .unwrap();
        assert_eq!(
            outline(&published_package(directory).unwrap()),
            outline(&theirs)
        );
    }

    #[test]
    fn manifests_are_read_as_cargo_reads_them() {
        let bare = "[package]\nname = 'two-words'\nversion = '1.0.0'\n[workspace]\n";
        let full = r#"
            [package]
            name = "full"
            version = "1.0.0"
            edition = "2021"
            build = "other.rs"
            [lib]
            name = "renamed"
            path = "other.rs"
            [features]
            default = ["extra"]
            extra = ["dep:hidden", "shown?/more"]
            both = ["both/more"]
            [dependencies]
            both = { version = "1", optional = true }
            plain = "1"
            hidden = { version = "1", optional = true, default-features = false }
            shown = { version = "1", optional = true, package = "real-name", features = ["a"] }
            [target.'cfg(unix)'.dependencies]
            libc = { version = "1", default_features = false }
            [build-dependencies]
            cc = { version = "1", optional = true }
            [dev-dependencies]
            tester = "1"
            [workspace]"#;
        let no_script = bare.replace(
            "[workspace]",
            "build = false\n[lib]\nproc_macro = true\n[workspace]",
        );
        let directory =
            std::env::temp_dir().join(format!("costcheck-manifest-{}", std::process::id()));
        std::fs::create_dir_all(directory.join("src")).unwrap();
        let directory = directory.canonicalize().unwrap();
        for file in ["src/lib.rs", "build.rs", "other.rs"] {
            std::fs::write(directory.join(file), "").unwrap();
        }
        for manifest in [bare, full, &no_script] {
            std::fs::write(directory.join("Cargo.toml"), manifest).unwrap();
            assert_as_cargo_reads(&directory);
        }
        std::fs::remove_dir_all(directory).unwrap();
    }
}
