//! Follows a manifest's `[features]` table.

use crate::metadata::{Package, Requirement};
use costcheck_checker::lean::Set;

/// What is turned on in one package.
#[derive(Clone, Default)]
pub struct Features {
    own: Set<String>,
    optional_dependencies: Set<String>,
    /// Each `dependency/feature`.
    passed: Set<(String, String)>,
}

impl Features {
    /// Turns on an entry of the table with all that it implies, and says whether it was off.
    pub fn enable(&mut self, package: &Package, entry: &str) -> bool {
        if let Some(dependency) = entry.strip_prefix("dep:") {
            return self.optional_dependencies.insert(dependency.to_owned());
        }
        if let Some((dependency, feature)) = entry.split_once('/') {
            let is_optional = |requirement: &Requirement| {
                requirement.is_optional && requirement.key() == dependency
            };
            let activated = package.requirements.iter().any(is_optional)
                && (self.enable(package, dependency)
                    | self.optional_dependencies.insert(dependency.to_owned()));
            return self.passed.insert((
                dependency.trim_end_matches('?').to_owned(),
                feature.to_owned(),
            )) || activated;
        }
        let Some(implied) = package
            .features
            .get(entry)
            .filter(|_| self.own.insert(entry.to_owned()))
        else {
            return false;
        };
        for entry in implied {
            self.enable(package, entry);
        }
        true
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.own.iter().map(String::as_str)
    }

    pub fn uses(&self, requirement: &Requirement, with_dev: bool) -> bool {
        (with_dev || !requirement.is_dev)
            && (!requirement.is_optional || self.optional_dependencies.contains(requirement.key()))
    }

    pub fn passed_to(&self, requirement: &Requirement) -> Vec<String> {
        let passed = self
            .passed
            .iter()
            .filter(|(dependency, _)| dependency == requirement.key());
        requirement
            .features
            .iter()
            .chain(passed.map(|(_, feature)| feature))
            .cloned()
            .collect()
    }
}
