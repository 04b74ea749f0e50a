//! Shows a network. Its diagram has a column for each process and a row for each wire, so that no
//! two labels can meet whatever the wiring is.

use super::escape;
use crate::format::network::{costs, sizes, tables};
use costcheck_checker::report::NetworkTable;

const COLUMN: usize = 190;
/// For the wires that come from outside or go there.
const MARGIN: usize = 110;
const HEADER: usize = 52;
const ROW: usize = 30;
/// The most sizes beside a wire. The table has them all.
const MAX_SIZES: usize = 2;

fn diagram(table: &NetworkTable) -> String {
    let (right, bottom) = (
        2 * MARGIN + COLUMN * table.processes.len(),
        HEADER + ROW * table.wires.len() + 12,
    );
    let centre = |process: usize| MARGIN + COLUMN * process + COLUMN / 2;
    let mut out = format!(
        "<svg class=\"network\" style=\"width:{}px\" viewBox=\"0 0 {0} {bottom}\" role=\"img\" aria-label=\"Processes and wires\">",
        right + 420
    );
    for (at, process) in table.processes.iter().enumerate() {
        let x = centre(at);
        out += &format!(
            "<rect x=\"{}\" y=\"2\" width=\"{}\" height=\"40\" rx=\"5\"/><path class=\"life\" d=\"M{x} 42V{bottom}\"/>\
<g text-anchor=\"middle\"><text x=\"{x}\" y=\"18\" font-weight=\"bold\">{}</text><text x=\"{x}\" y=\"34\">{}</text></g>",
            x + 4 - COLUMN / 2,
            COLUMN - 8,
            escape(&process.name),
            escape(&costs(table, process.costs)),
        );
    }
    for (at, wire) in table.wires.iter().enumerate() {
        let (y, from, to) = (
            HEADER + ROW * (at + 1) - 4,
            wire.from.map_or(4, centre),
            wire.to.map_or(right - 4, centre),
        );
        let (line, head) = match from.cmp(&to) {
            std::cmp::Ordering::Less => (format!("M{from} {y}H{to}"), -7),
            std::cmp::Ordering::Greater => (format!("M{from} {y}H{to}"), 7),
            std::cmp::Ordering::Equal => (format!("M{from} {}h24v12H{to}", y - 12), 7),
        };
        let (x, raised) = if from == to {
            (from + 30, 2)
        } else {
            (from.min(to) + 10, 5)
        };
        let heap = (wire.heap > 0).then(|| format!("heap {} B", wire.heap));
        let mut bounds = Vec::from_iter(heap.into_iter().chain(sizes(wire)));
        if bounds.len() > MAX_SIZES {
            bounds.splice(MAX_SIZES.., ["…".to_owned()]);
        }
        out += &format!(
            "<path class=\"inferred\" d=\"{line}m{head} -4L{to} {y}l{head} 4\"/><text x=\"{x}\" y=\"{}\">{}</text><text x=\"{}\" y=\"{y}\">{}</text>",
            y - raised,
            escape(&wire.name),
            right + 8,
            escape(&bounds.join(", ")),
        );
    }
    out + "</svg>"
}

pub fn bounds(table: &NetworkTable) -> String {
    let mut out = format!(
        "<p>{}</p>{}",
        escape(&costs(table, table.whole)),
        diagram(table)
    );
    for rows in tables(table) {
        out += "<table class=\"rows\">";
        for (at, row) in rows.iter().enumerate() {
            let tag = if at == 0 { "th" } else { "td" };
            out += "<tr>";
            out.extend(row.iter().map(|cell| format!("<{tag}>{}", escape(cell))));
        }
        out += "</table>";
    }
    out
}
