//! What users write inside `#[cost(...)]`, as data.
//!
//! Text goes in and syntax trees come out. Names are not resolved here, and nothing here knows the
//! function that the attribute is on.

mod budget;
mod parse;
mod print;

pub use budget::*;
pub use parse::{SyntaxError, parse_budget, parse_expr, parse_relations};

use crate::lean::Arrange;
use crate::span::Span;

/// The measure that `size(x)`, `len(x)` and a bare `x` read.
pub const MAIN_MEASURE: &str = "size";

/// One `#[cost(...)]` attribute.
#[derive(Clone, Debug, Default)]
pub struct Attribute {
    pub span: Span,
    pub metric: Metric,
    /// In the order written.
    pub claims: Vec<Claim>,
    pub requires: Option<Written<Vec<Comparison>>>,
    pub sizes: Vec<(String, Written<Expr>)>,
    pub trusted: bool,
    pub tail_calls: bool,
}

/// A parsed string literal, with its text and its place.
#[derive(Clone, Debug)]
pub struct Written<T> {
    pub value: T,
    pub text: String,
    pub span: Span,
}

/// One thing that an attribute promises.
#[derive(Clone, Debug)]
pub enum Claim {
    AtMost(Key, Written<Budget>),
    AtLeast(Key, Written<Budget>),
    Ensures(Written<Vec<Comparison>>),
}

/// A quantity that can be budgeted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Work,
    Depth,
    Stack,
    Allocs,
    Heap,
    Uses(String),
}

/// What `work` and `depth` count.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Metric {
    #[default]
    Steps,
    Ticks,
    Calls,
    /// A cost table in `costcheck.toml`.
    Table(String),
}

impl Attribute {
    /// The expressions in all of the attribute's strings.
    pub fn exprs(&self) -> Vec<&Expr> {
        let mut exprs: Vec<&Expr> = self.sizes.iter().map(|(_, term)| &term.value).collect();
        let mut relations: Vec<&Comparison> = self.requires.iter().flat_map(|r| &r.value).collect();
        for claim in &self.claims {
            match claim {
                Claim::AtMost(_, budget) | Claim::AtLeast(_, budget) => {
                    exprs.extend(budget.value.expr())
                }
                Claim::Ensures(relation) => relations.extend(&relation.value),
            }
        }
        exprs.extend(relations.iter().flat_map(|c| [&c.left, &c.right]));
        exprs
    }

    /// The type in each `size_of`, as it is written.
    pub fn sized_types(&self) -> Vec<String> {
        let (mut exprs, mut types) = (self.exprs(), Vec::new());
        while let Some(expr) = exprs.pop() {
            if let Expr::SizeOf(text) = expr {
                types.push(text.clone());
            }
            exprs.extend(expr.children());
        }
        types
    }

    /// Every bare name or path in the attribute's strings: each may be a constant.
    pub fn free_names(&self) -> Vec<String> {
        let (mut exprs, mut names) = (self.exprs(), Vec::new());
        while let Some(expr) = exprs.pop() {
            if let Expr::Term(Term {
                measure: Measure::Bare,
                path,
                ..
            }) = expr
                && path.steps.is_empty()
            {
                names.push(path.root.clone());
            }
            exprs.extend(expr.children());
        }
        names.arrange();
        names.dedup();
        names
    }
}
