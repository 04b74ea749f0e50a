//! What `costcheck.toml` says, as data. Reading the file is the caller's job.

use crate::lean::Map;
use crate::spec::Attribute;
use std::path::PathBuf;

pub const DEFAULT_MAX_DEGREE: usize = 6;

#[derive(Clone, Debug)]
pub struct Config {
    /// The files that it came from, an edit of which must lead to a new check.
    pub files: Vec<PathBuf>,
    /// The highest degree of polynomial that is searched for.
    pub max_degree: usize,
    pub tables: Tables,
    /// Budgets that are taken on trust, by the path of their function from the root of its crate.
    pub functions: Map<String, Attribute>,
    /// For each crate that is declared, the root of the source that stands for it.
    pub crates: Map<String, PathBuf>,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            files: Vec::new(),
            max_degree: DEFAULT_MAX_DEGREE,
            tables: Tables::new(),
            functions: Map::new(),
            crates: Map::new(),
        }
    }
}

/// The user's metrics, by name.
pub type Tables = Map<String, Table>;

/// Each price, as a numerator and a positive denominator. What is left out is free.
pub type Table = Map<Priced, (i128, i128)>;

/// What a table can put a price on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priced {
    Call,
    Iteration,
    Element,
    Allocation,
    Tick,
    Construct(Construct),
}

/// A piece of the user's straight-line code, which only a table charges for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Construct {
    Branch,
    Arithmetic,
    Multiply,
    Divide,
    Compare,
    Index,
}

impl Priced {
    pub const NAMES: [(&str, Priced); 11] = [
        ("call", Priced::Call),
        ("iteration", Priced::Iteration),
        ("element", Priced::Element),
        ("allocation", Priced::Allocation),
        ("tick", Priced::Tick),
        ("branch", Priced::Construct(Construct::Branch)),
        ("arithmetic", Priced::Construct(Construct::Arithmetic)),
        ("multiply", Priced::Construct(Construct::Multiply)),
        ("divide", Priced::Construct(Construct::Divide)),
        ("compare", Priced::Construct(Construct::Compare)),
        ("index", Priced::Construct(Construct::Index)),
    ];

    /// The entry whose price applies when this one has none.
    pub fn fallback(self) -> Option<Priced> {
        let is_operator = matches!(
            self,
            Priced::Construct(Construct::Multiply | Construct::Divide | Construct::Compare)
        );
        is_operator.then_some(Priced::Construct(Construct::Arithmetic))
    }
}
