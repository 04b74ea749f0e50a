//! The orders of growth of a project at one time, and the file that keeps them.

use crate::project::CrateReport;
use costcheck_checker::spec::parse_budget;
use costcheck_project::{Error, read_unicode};
use serde_json::{Value, json};
use std::path::Path;

const VERSION: u64 = 1;

/// One quantity of one function. It has no place and no constant factor, so that the file changes
/// only when an order does.
pub struct Entry {
    pub crate_name: String,
    pub path: String,
    pub parameters: Vec<String>,
    pub key: String,
    pub metric: String,
    pub order: Option<String>,
}

/// In source order, which tells apart the functions that share a path.
pub fn entries(crates: &[CrateReport]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for report in crates {
        for function in &report.functions {
            entries.extend(function.bounds.iter().map(|bound| Entry {
                crate_name: report.name.clone(),
                path: function.path.clone(),
                parameters: function.parameters.clone(),
                key: bound.key.clone(),
                metric: bound.metric.clone(),
                order: bound.found.as_ref().ok().map(|found| found.order.clone()),
            }));
        }
    }
    entries
}

/// One entry a line, sorted, so that it merges well.
pub fn save(file: &Path, mut entries: Vec<Entry>) -> Result<(), Error> {
    entries.sort_by(|a, b| (&a.crate_name, &a.path).cmp(&(&b.crate_name, &b.path)));
    let line = |entry: &Entry| {
        let fields = json!({
            "crate": entry.crate_name,
            "path": entry.path,
            "parameters": entry.parameters,
            "key": entry.key,
            "metric": entry.metric,
            "order": entry.order,
        });
        format!("\n  {fields}")
    };
    let lines: Vec<String> = entries.iter().map(line).collect();
    crate::edit::replace(
        file,
        &format!(
            "{{\"version\": {VERSION}, \"bounds\": [{}\n]}}\n",
            lines.join(",")
        ),
    )
}

pub fn load(file: &Path) -> Result<Vec<Entry>, Error> {
    let fail = |why: String| format!("cannot read the baseline `{}`: {why}", file.display());
    let text = read_unicode(file).map_err(|error| fail(error.to_string()))?;
    if let Some(at) = text.lines().position(|line| line.starts_with("<<<<<<<")) {
        return Err(fail(format!("line {} starts a merge conflict", at + 1)));
    }
    let document: Value = serde_json::from_str(&text).map_err(|error| fail(error.to_string()))?;
    if document["version"] != VERSION {
        return Err(fail(format!(
            "its version is {}, and this costcheck reads version {VERSION}",
            document["version"]
        )));
    }
    let bounds = document["bounds"]
        .as_array()
        .ok_or_else(|| fail("it has no `bounds`".to_owned()))?;
    bounds
        .iter()
        .map(|value| entry(value).ok_or_else(|| fail(format!("this entry is malformed: {value}"))))
        .collect()
}

fn entry(value: &Value) -> Option<Entry> {
    let text = |value: &Value| value.as_str().map(String::from);
    Some(Entry {
        crate_name: text(&value["crate"])?,
        path: text(&value["path"])?,
        parameters: value["parameters"]
            .as_array()?
            .iter()
            .map(text)
            .collect::<Option<_>>()?,
        key: text(&value["key"])?,
        metric: text(&value["metric"])?,
        order: match value.get("order")? {
            Value::Null => None,
            order => Some(text(order).filter(|order| parse_budget(order).is_ok())?),
        },
    })
}
