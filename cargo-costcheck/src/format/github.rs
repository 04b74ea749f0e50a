//! Errors as the workflow commands that GitHub Actions shows beside the code.

use super::{Summary, slashed};
use std::path::Path;

/// The runner also obeys `##[command]`, but only on a line that is not already a command.
fn message(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn property(text: &str) -> String {
    message(text).replace(':', "%3A").replace(',', "%2C")
}

/// `prefix` leads from the top of the repository to what the paths are relative to.
pub fn commands(summary: &Summary, prefix: &Path) -> String {
    let mut out = String::new();
    for (_, error) in &summary.problems {
        let at = &error.location;
        out += &format!(
            "::error file={},line={},col={},title=costcheck::{}\n",
            property(&slashed(&prefix.join(&at.file))),
            at.start.line,
            at.start.column + 1,
            message(&error.to_string()),
        );
    }
    out + &format!("costcheck: {}\n", summary.headline)
}
