//! Writes the crate that builds are timed on: 10 modules of about 500 lines, with 5 budgets each.

pub const MODULES: usize = 10;
const TYPES_PER_MODULE: usize = 6;

/// `BUDGETED` and `PLAIN` mark the numbers that the benchmark edits, and `ADDED` where it adds a function.
const BUDGETED: &str = r#"use std::collections::HashMap;
use std::fmt;
ADDED
fn weigh(value: u64, scale: u64) -> u64 {
    value.wrapping_mul(scale) ^ (value >> 3)
}

#[costcheck::cost(work = "2*n", allocs = "0")]
pub fn checksum(values: &[u64]) -> u64 {
    let mut total = 0;
    for value in values {
        total ^= weigh(*value, BUDGETED);
    }
    total
}

#[costcheck::cost(work = "O(n^2)")]
pub fn insertion_sort(values: &mut [u32]) {
    for end in 1..values.len() {
        let mut at = end;
        while at > 0 && values[at - 1] > values[at] {
            values.swap(at - 1, at);
            at -= 1;
        }
    }
}

#[costcheck::cost(work = "O(log n)")]
pub fn position(values: &[u32], wanted: u32) -> usize {
    let (mut low, mut high) = (0, values.len());
    while low < high {
        let middle = low + (high - low) / 2;
        if values[middle] < wanted {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

pub enum Tree {
    Leaf,
    Node(Box<Tree>, u32, Box<Tree>),
}

#[costcheck::cost(work = "2*size(tree)", stack = "height(tree) + 1")]
pub fn largest(tree: &Tree) -> u32 {
    match tree {
        Tree::Leaf => 0,
        Tree::Node(left, value, right) => largest(left).max(*value).max(largest(right)),
    }
}

#[costcheck::cost(work = "O(n)")]
pub fn word_lengths(text: &str) -> Vec<usize> {
    text.split(' ').filter(|word| !word.is_empty()).map(str::len).collect()
}

pub fn unbudgeted(seed: u64) -> u64 {
    seed.rotate_left(7) + PLAIN
}
"#;

const PLAIN_TYPE: &str = r#"
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status@ {
    Open,
    Held(u32),
    Closed,
}

/// The accounts of one branch.
#[derive(Clone, Debug, Default)]
pub struct Ledger@ {
    name: String,
    balances: HashMap<u32, i64>,
    history: Vec<(u32, i64)>,
}

impl Ledger@ {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    /// Fails if the account would go below zero.
    pub fn apply(&mut self, account: u32, amount: i64) -> Result<i64, String> {
        let balance = self.balances.entry(account).or_insert(0);
        if *balance + amount < 0 {
            return Err(format!("account {account} of {} is short", self.name));
        }
        *balance += amount;
        self.history.push((account, amount));
        Ok(*balance)
    }

    pub fn status(&self, account: u32) -> Status@ {
        match self.balances.get(&account) {
            None => Status@::Closed,
            Some(0) => Status@::Held(account),
            Some(_) => Status@::Open,
        }
    }

    pub fn turnover(&self, account: u32) -> i64 {
        self.history
            .iter()
            .filter(|(own, _)| *own == account)
            .map(|(_, amount)| amount.abs())
            .sum()
    }

    pub fn richest(&self, count: usize) -> Vec<u32> {
        let mut accounts: Vec<_> = self.balances.iter().collect();
        accounts.sort_by_key(|(account, balance)| (-**balance, **account));
        let mut chosen = Vec::new();
        for (account, _) in accounts.into_iter().take(count) {
            chosen.push(*account);
        }
        chosen
    }
}

impl fmt::Display for Ledger@ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.name)?;
        for (account, amount) in &self.history {
            writeln!(f, "{account:>8} {amount:>12}")?;
        }
        Ok(())
    }
}
"#;

/// How often each kind of edit has been made to a module.
#[derive(Clone, Copy, Default)]
pub struct Edits {
    pub plain: usize,
    pub added: usize,
    pub budgeted: usize,
}

pub fn root() -> String {
    (0..MODULES)
        .map(|index| format!("pub mod part{index};\n"))
        .collect()
}

pub fn module(edits: Edits, has_budgets: bool) -> String {
    let added =
        (0..edits.added).map(|index| format!("\npub fn added{index}() -> u8 {{\n    1\n}}\n"));
    let head = BUDGETED
        .replace("BUDGETED", &(31 + edits.budgeted).to_string())
        .replace("PLAIN", &edits.plain.to_string())
        .replace("ADDED", &added.collect::<String>());
    let types = (0..TYPES_PER_MODULE).map(|index| PLAIN_TYPE.replace('@', &index.to_string()));
    let text: String = [head].into_iter().chain(types).collect();
    let kept = text
        .lines()
        .filter(|line| has_budgets || !line.starts_with("#[costcheck"));
    kept.flat_map(|line| [line, "\n"]).collect()
}
