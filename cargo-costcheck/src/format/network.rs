//! The bounds of a network, as tables and as diagrams.

use super::quantity;
use crate::project::CrateReport;
use costcheck_checker::report::{Costs, Detail, NetworkTable, WireRow};
use serde_json::{Value, json};

/// Each network that has bounds, with its path.
pub fn all(crates: &[CrateReport]) -> Vec<(&str, &NetworkTable)> {
    let items = crates.iter().flat_map(|report| &report.items);
    items
        .filter_map(|item| match &item.detail {
            Detail::Network(table) => Some((item.claims.path.as_str(), table.as_ref()?)),
            Detail::Invariant(_) => None,
        })
        .collect()
}

fn number(bound: Option<u64>) -> String {
    bound.map_or("unknown".to_owned(), |bound| bound.to_string())
}

/// `heap 24 B, stack 3, work 12`.
pub fn costs(table: &NetworkTable, costs: Costs) -> String {
    let heap = costs
        .heap
        .map_or(number(None), |bytes| format!("{bytes} B"));
    format!(
        "heap {heap}, stack {}, {} {}",
        number(costs.stack),
        quantity("work", &table.metric),
        number(costs.work)
    )
}

/// `len(window) = 3`, `0 <= floor <= 9`.
pub fn sizes(wire: &WireRow) -> Vec<String> {
    let range = |(term, low, high): &(String, Option<i64>, i64)| match low {
        Some(low) if low == high => format!("{term} = {high}"),
        Some(low) => format!("{low} <= {term} <= {high}"),
        None => format!("{term} <= {high}"),
    };
    wire.sizes.iter().map(range).collect()
}

/// The table of wires and that of processes, each with its header first.
pub fn tables(table: &NetworkTable) -> [Vec<Vec<String>>; 2] {
    let end = |process: Option<usize>| {
        process.map_or("(outside)".to_owned(), |at| {
            table.processes[at].name.clone()
        })
    };
    let wires = table.wires.iter().map(|wire| {
        vec![
            wire.name.clone(),
            wire.ty.clone(),
            end(wire.from),
            end(wire.to),
            wire.heap.to_string(),
            sizes(wire).join(", "),
        ]
    });
    let processes = table.processes.iter().map(|process| {
        let Costs { heap, stack, work } = process.costs;
        let matching = if process.is_fair { "fair" } else { "ordered" };
        vec![
            process.name.clone(),
            matching.to_owned(),
            number(work),
            number(stack),
            number(heap),
        ]
    });
    let header = |names: &[&str]| Vec::from_iter(names.iter().map(|name| (*name).to_owned()));
    [
        [header(&["wire", "type", "from", "to", "heap", "sizes"])]
            .into_iter()
            .chain(wires)
            .collect(),
        [header(&[
            "process",
            "matching",
            &quantity("work", &table.metric),
            "stack",
            "heap",
        ])]
        .into_iter()
        .chain(processes)
        .collect(),
    ]
}

/// Adds the bounds to the JSON object of a network.
pub fn add_to(object: &mut Value, table: Option<&NetworkTable>) {
    let costs =
        |Costs { heap, stack, work }: Costs| json!({ "heap": heap, "stack": stack, "work": work });
    object["bounds"] = json!(table.map(|table| {
        let mut whole = costs(table.whole);
        whole["metric"] = json!(table.metric);
        whole
    }));
    let (mut wires, mut processes) = (Vec::new(), Vec::new());
    for table in table.into_iter() {
        let end = |process: Option<usize>| process.map(|at| &table.processes[at].name);
        wires.extend(table.wires.iter().map(|wire| {
            let sizes = wire.sizes.iter().map(|(term, low, high)| json!({ "term": term, "low": low, "high": high }));
            json!({ "name": wire.name, "type": wire.ty, "from": end(wire.from), "to": end(wire.to), "heap": wire.heap, "sizes": Vec::from_iter(sizes) })
        }));
        processes.extend(table.processes.iter().map(|process| {
            json!({ "name": process.name, "fair": process.is_fair, "bounds": costs(process.costs) })
        }));
    }
    (object["wires"], object["processes"]) = (wires.into(), processes.into());
}

/// A network as a graph, whose labels are lines of plain text.
pub struct Graph {
    pub title: String,
    /// The processes, and then a point for each end of a wire that is outside.
    pub nodes: Vec<Option<Vec<String>>>,
    pub edges: Vec<(usize, usize, Vec<String>)>,
}

pub fn graph(path: &str, table: &NetworkTable) -> Graph {
    let processes = table.processes.iter();
    let mut nodes = Vec::from_iter(
        processes.map(|process| Some(vec![process.name.clone(), costs(table, process.costs)])),
    );
    let mut edges = Vec::new();
    for wire in &table.wires {
        let [from, to] = [wire.from, wire.to].map(|process| {
            process.unwrap_or_else(|| {
                nodes.push(None);
                nodes.len() - 1
            })
        });
        let heap = (wire.heap > 0).then(|| format!("heap {} B", wire.heap));
        let label = [format!("{}: {}", wire.name, wire.ty)]
            .into_iter()
            .chain(sizes(wire))
            .chain(heap);
        edges.push((from, to, label.collect()));
    }
    Graph {
        title: format!("{path}: {}", costs(table, table.whole)),
        nodes,
        edges,
    }
}

pub fn mermaid(crates: &[CrateReport]) -> String {
    let text = |lines: &[String]| {
        let escape = |c: char| {
            if c.is_alphanumeric() || " ,.:=()_".contains(c) {
                c.to_string()
            } else {
                format!("#{};", u32::from(c))
            }
        };
        let lines = lines
            .iter()
            .map(|line| line.chars().map(escape).collect::<String>());
        format!("\"{}\"", Vec::from_iter(lines).join("<br>"))
    };
    let mut out = "flowchart LR\n".to_owned();
    for (id, (path, table)) in all(crates).into_iter().enumerate() {
        let Graph {
            title,
            nodes,
            edges,
        } = graph(path, table);
        out += &format!("  subgraph n{id}[{}]\n", text(&[title]));
        for (at, label) in nodes.iter().enumerate() {
            out += &format!(
                "    n{id}_{at}{}\n",
                label
                    .as_ref()
                    .map_or("((\" \"))".to_owned(), |label| format!("[{}]", text(label)))
            );
        }
        for (from, to, label) in edges {
            out += &format!("    n{id}_{from} -->|{}| n{id}_{to}\n", text(&label));
        }
        out += "  end\n";
    }
    out
}

pub fn dot(crates: &[CrateReport]) -> String {
    let text = |lines: &[String]| {
        let lines = lines.iter().map(|line| {
            line.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
        });
        format!("\"{}\"", Vec::from_iter(lines).join("\\n"))
    };
    let mut out = "digraph networks {\n  rankdir=LR;\n  node [shape=box];\n".to_owned();
    for (id, (path, table)) in all(crates).into_iter().enumerate() {
        let Graph {
            title,
            nodes,
            edges,
        } = graph(path, table);
        out += &format!(
            "  subgraph cluster_{id} {{\n    label={};\n",
            text(&[title])
        );
        for (at, label) in nodes.iter().enumerate() {
            out += &format!(
                "    n{id}_{at} [{}];\n",
                label
                    .as_ref()
                    .map_or("shape=point".to_owned(), |label| format!(
                        "label={}",
                        text(label)
                    ))
            );
        }
        for (from, to, label) in edges {
            out += &format!("    n{id}_{from} -> n{id}_{to} [label={}];\n", text(&label));
        }
        out += "  }\n";
    }
    out + "}\n"
}
