//! A summary as GitHub's Markdown, for a job summary or a comment.

use super::Summary;

/// Backticks that no run of them in the text can close.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// A code span. A table is cut into cells before spans are read, so a `|` could end the span however
/// it is fenced. It is put between two spans, as an entity.
fn cell(text: &str) -> String {
    let span = |part: &str| {
        let (part, fence) = (part.replace(char::is_control, " "), fence(part, 1));
        let pad = if part.contains('`') { " " } else { "" };
        if part.is_empty() {
            part
        } else {
            format!("{fence}{pad}{part}{pad}{fence}")
        }
    };
    text.split('|').map(span).collect::<Vec<_>>().join("&#124;")
}

pub fn document(summary: &Summary) -> String {
    let mut out = format!("### costcheck: {}\n", summary.headline);
    if !summary.rows.is_empty() {
        out += &format!(
            "\n| {} |\n|{}\n",
            summary.columns.join(" | "),
            "---|".repeat(summary.columns.len())
        );
    }
    for row in &summary.rows {
        let cells: Vec<String> = row.iter().map(|text| cell(text)).collect();
        out += &format!("| {} |\n", cells.join(" | "));
    }
    for (_, error) in &summary.problems {
        let text = format!("{}: {error}", error.location);
        let fence = fence(&text, 3);
        out += &format!("\n{fence}text\n{text}\n{fence}\n");
    }
    out
}
