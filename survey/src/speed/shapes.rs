//! Writes source that is large in one way only.

use super::sample::{self, Edits};

/// Modules of the sample crate, in one file.
pub fn functions(modules: usize) -> String {
    let module = sample::module(Edits::default(), false);
    (0..modules)
        .map(|index| format!("pub mod part{index} {{\n{module}}}\n"))
        .collect()
}

/// A chain of functions, each with a loop and a call of the one before it.
pub fn depth(levels: usize) -> String {
    let link = |level: usize| {
        let below = match level {
            0 => "0".to_owned(),
            _ => format!("level{}(values)", level - 1),
        };
        format!(
            "pub fn level{level}(values: &[u64]) -> u64 {{
    let mut total = {below};
    for value in values {{
        total ^= value + {level};
    }}
    total
}}
"
        )
    };
    (0..levels).map(link).collect()
}

/// One function, in which an iterator chain, an early return and a loop are repeated.
pub fn length(stanzas: usize) -> String {
    let stanza = |index: usize| {
        format!(
            "    let sum: u64 = values.iter().filter(|value| **value > {index}).sum();
    if sum == 7 {{
        return None;
    }}
    for round in 0..rounds {{
        sums.push(sum + round);
    }}
"
        )
    };
    let body: String = (0..stanzas).map(stanza).collect();
    format!(
        "pub fn long(values: &[u64], rounds: u64) -> Option<Vec<u64>> {{
    let mut sums = Vec::new();
{body}    Some(sums)
}}
"
    )
}
