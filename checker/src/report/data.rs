//! What the checker has to say about a function, ready to be rendered.

use crate::lean::{Arrange, PushAll};
use crate::span::{ObstacleKind, Position};
use crate::spec::Expr;
use crate::verdict::Verdict;
use std::fmt;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct FunctionReport {
    /// From the root of the crate.
    pub path: String,
    /// The `fn` keyword.
    pub location: Location,
    /// Their names, with `_` for a pattern.
    pub parameters: Vec<String>,
    /// It has no `#[cost]`, and one would not be a contract.
    pub can_take_budget: bool,
    pub budgets: Vec<BudgetReport>,
    pub bounds: Vec<BoundReport>,
    /// What `ensures` can state of it.
    pub relations: Vec<String>,
    pub assumptions: Vec<String>,
    /// What a build is to confirm.
    pub assumed_sizes: Vec<AssumedSize>,
}

/// The size that a proof takes a type to have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AssumedSize {
    pub name: String,
    /// How the type is written inside the function or the module.
    pub path: String,
    pub bytes: u64,
}

/// One claim and its verdict. An attribute that cannot be read is one claim, with the key `cost`.
#[derive(Clone, Debug)]
pub struct BudgetReport {
    /// Which of the function's attributes it is in.
    pub attribute: usize,
    /// `work`, `ensures`, `uses.QUERY`, `at_least.work`.
    pub key: String,
    pub metric: String,
    /// As it was written.
    pub budget: String,
    /// The names that its attribute gives to size terms.
    pub sizes: Vec<(String, Expr)>,
    pub verdict: Verdict,
    /// Present unless it is proved or trusted.
    pub error: Option<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct BoundReport {
    pub key: String,
    pub metric: String,
    pub found: Result<Found, Reason>,
    /// What makes up the bound, where that was looked for, or the calls down to why there is none.
    pub parts: Vec<Part>,
}

/// A node of a tree, which is listed from the top down.
#[derive(Clone, Debug)]
pub struct Part {
    pub depth: usize,
    pub note: Note,
    /// Present where every part was asked for, and this one has a bound of its own.
    pub cost: Option<PartCost>,
}

/// What a part, with all that is inside it, costs over a whole run of the function.
#[derive(Clone, Debug)]
pub struct PartCost {
    pub total: String,
    /// Of the function's bound, when every size is [`TYPICAL_SIZE`](crate::verdict::TYPICAL_SIZE).
    pub percent: f64,
    /// The part is written in the function itself, and not in a callee.
    pub is_own: bool,
}

/// A bound, in the budget grammar.
#[derive(Clone, Debug)]
pub struct Found {
    pub exact: String,
    pub order: String,
}

/// Why there is no bound.
#[derive(Clone, Debug)]
pub struct Reason {
    pub kind: ObstacleKind,
    /// The construct, as a clause.
    pub what: String,
    pub location: Option<Location>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub message: String,
    pub location: Location,
    /// What to say at the location.
    pub label: Option<String>,
    pub notes: Vec<Note>,
    pub help: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub message: String,
    pub location: Option<Location>,
}

/// A stretch of one of the user's files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: PathBuf,
    pub start: Position,
    pub end: Position,
    /// The text of the line that it starts on.
    pub line_text: String,
}

/// `src/lib.rs:3:15`, with columns counted from 1 as rustc counts them.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}:{}:{}",
            self.file.display(),
            self.start.line,
            self.start.column + 1
        )
    }
}

impl Reason {
    /// What the user can do about it.
    pub fn help(&self) -> &'static str {
        super::wording::way_out(self.kind)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.what)?;
        self.location
            .iter()
            .try_for_each(|location| write!(f, " ({location})"))
    }
}

/// As plain text, for a compile error, whose own location the compiler shows.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.label
            .iter()
            .try_for_each(|label| write!(f, ": {label}"))?;
        for note in &self.notes {
            write!(f, "\nnote: {}", note.message)?;
            note.location
                .iter()
                .try_for_each(|location| write!(f, "\n  --> {location}"))?;
        }
        self.help
            .iter()
            .try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}

impl FunctionReport {
    pub(super) fn blank(path: String, location: Location) -> FunctionReport {
        FunctionReport {
            path,
            location,
            parameters: Vec::new(),
            can_take_budget: false,
            budgets: Vec::new(),
            bounds: Vec::new(),
            relations: Vec::new(),
            assumptions: Vec::new(),
            assumed_sizes: Vec::new(),
        }
    }

    pub(super) fn assume_sizes(&mut self, sizes: &[crate::ir::TypeSize]) {
        for size in sizes.iter().filter(|size| size.assumption().is_some()) {
            let known = size.path.clone().zip(size.bytes);
            self.assumed_sizes
                .push_all(known.map(|(path, bytes)| AssumedSize {
                    name: size.name.clone(),
                    path,
                    bytes,
                }));
        }
        self.assumed_sizes.arrange();
        self.assumed_sizes.dedup();
    }

    /// Rewrites the path of every location in it.
    pub fn map_paths(&mut self, rewrite: &dyn Fn(&mut PathBuf)) {
        rewrite(&mut self.location.file);
        for error in self
            .budgets
            .iter_mut()
            .filter_map(|budget| budget.error.as_mut())
        {
            let notes = error
                .notes
                .iter_mut()
                .filter_map(|note| note.location.as_mut());
            notes
                .chain([&mut error.location])
                .for_each(|location| rewrite(&mut location.file));
        }
        let parts = self.bounds.iter_mut().flat_map(|bound| &mut bound.parts);
        parts
            .filter_map(|part| part.note.location.as_mut())
            .for_each(|location| rewrite(&mut location.file));
        for reason in self
            .bounds
            .iter_mut()
            .filter_map(|bound| bound.found.as_mut().err())
        {
            reason
                .location
                .iter_mut()
                .for_each(|location| rewrite(&mut location.file));
        }
    }
}
