//! Errors as a SARIF 2.1.0 log, for code scanning.

use super::{Rule, Summary, slashed};
use costcheck_checker::report::{Diagnostic, Location};
use serde_json::{Value, json};
use std::path::Path;

const RULES: [(Rule, &str, &str); 5] = [
    (
        Rule::Exceeded,
        "budget-exceeded",
        "The inferred bound is not within the budget.",
    ),
    (
        Rule::Unknown,
        "budget-unknown",
        "No bound was found, so the budget is not proved.",
    ),
    (
        Rule::Worse,
        "growth-worse",
        "The order of growth is worse than it was.",
    ),
    (
        Rule::Lost,
        "bound-lost",
        "The function had a bound, and now has none.",
    ),
    (
        Rule::Overrun,
        "run-over-bound",
        "A measured run cost more than its budget or its bound.",
    ),
];

/// `prefix` leads from the top of the repository to what the paths are relative to.
pub fn document(summary: &Summary, prefix: &Path) -> Value {
    let rules =
        RULES.map(|(_, id, text)| json!({ "id": id, "shortDescription": { "text": text } }));
    let results = summary
        .problems
        .iter()
        .map(|(rule, error)| result(*rule, error, prefix));
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "costcheck", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Vec<_>>(),
        }],
    })
}

fn result(rule: Rule, error: &Diagnostic, prefix: &Path) -> Value {
    let placed = error
        .notes
        .iter()
        .filter_map(|note| Some((note.location.as_ref()?, &note.message)));
    let related = placed.enumerate().map(|(id, (at, text))| {
        json!({ "id": id, "physicalLocation": physical(at, prefix), "message": message(text) })
    });
    json!({
        "ruleId": RULES.iter().find(|(known, ..)| *known == rule).map(|(_, id, _)| id),
        "level": "error",
        "message": message(&error.to_string()),
        "locations": [{ "physicalLocation": physical(&error.location, prefix) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

/// In SARIF's plain text, brackets make links and braces make placeholders.
fn message(text: &str) -> Value {
    let text = text
        .replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]");
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn physical(at: &Location, prefix: &Path) -> Value {
    let end = at.end.max(at.start);
    json!({
        "artifactLocation": { "uri": uri(&prefix.join(&at.file)) },
        "region": {
            "startLine": at.start.line,
            "startColumn": at.start.column + 1,
            "endLine": end.line,
            "endColumn": end.column + 1,
        },
    })
}

fn uri(path: &Path) -> String {
    let encode = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let text: String = slashed(path).bytes().map(encode).collect();
    if path.is_absolute() {
        format!("file:///{}", text.trim_start_matches('/'))
    } else {
        text
    }
}
