//! Keeps the points of the last measurement for the report, for as long as the source is the same.

use super::{Directory, mirror};
use crate::project::Project;
use costcheck_checker::report::{BoundReport, Location};
use costcheck_project::Error;
use serde_json::{Value, json};
use std::hash::{DefaultHasher, Hash, Hasher};

#[derive(Default)]
pub struct Saved(Vec<Value>);

pub fn fingerprint(project: &Project, directory: &Directory) -> String {
    let mut hasher = DefaultHasher::new();
    let files = mirror::files(&project.root, &directory.0).unwrap_or_default();
    for file in files.iter().filter(|file| super::is_rust(file)) {
        (file, std::fs::read(project.root.join(file)).ok()).hash(&mut hasher);
    }
    format!("{:x}", hasher.finish())
}

pub fn save(directory: &Directory, source: String, plots: Vec<Value>) -> Result<(), Error> {
    let document = json!({ "source": source, "plots": plots });
    crate::edit::replace(&directory.points(), &document.to_string())
}

impl Saved {
    /// Empty if nothing was measured since the source last changed.
    pub fn load(project: &Project) -> Saved {
        let load = || {
            let directory = Directory::of(project)?;
            let document: Value =
                serde_json::from_slice(&std::fs::read(directory.points()).ok()?).ok()?;
            let is_current = document["source"] == fingerprint(project, &directory);
            document["plots"].as_array().filter(|_| is_current).cloned()
        };
        Saved(load().unwrap_or_default())
    }

    /// For each largest size of a run, the worst cost.
    pub fn points(&self, at: &Location, bound: &BoundReport) -> Vec<(f64, f64)> {
        let plot = self.0.iter().find(|plot| {
            plot["file"] == *at.file.to_string_lossy()
                && plot["line"] == at.start.line
                && plot["key"] == bound.key
                && plot["metric"] == bound.metric
        });
        plot.and_then(|plot| serde_json::from_value(plot["points"].clone()).ok())
            .unwrap_or_default()
    }
}
