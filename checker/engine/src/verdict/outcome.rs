//! What judging a claim, or inferring a bound, gives back.

use crate::span::{Obstacle, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    /// A bound was found, and it is not within the budget.
    Exceeded,
    /// No bound was found.
    Unknown,
    Trusted,
}

/// The answer to one claim.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub verdict: Verdict,
    /// What was inferred for the claim's key. Absent for `ensures`, `at_least` and `trusted`,
    /// unless an obstacle stopped the analysis.
    pub inferred: Option<Result<Bound, Unbounded>>,
    pub assumptions: Vec<String>,
}

/// The answer to a request for a bound.
#[derive(Clone, Debug)]
pub struct Inference {
    pub bound: Result<Bound, Unbounded>,
    pub assumptions: Vec<String>,
}

/// An upper bound. Its texts are in the budget grammar, and each is proved when pasted back.
#[derive(Clone, Debug)]
pub struct Bound {
    /// `len(xs)^2/2`.
    pub exact: String,
    /// `O(len(xs)^2)`.
    pub order: String,
    pub growth: crate::bound::Growth,
    /// The same two in the names that the budget uses: `n^2/2` and `O(n^2)`.
    pub exact_as_budget: String,
    pub order_as_budget: String,
    /// What those names stand for: `("n", "len(xs)")`.
    pub names: Vec<(String, String)>,
    /// The loops and calls that give the bound its order, outermost first, in the budget's names.
    pub causes: Vec<Cause>,
}

/// A place in the user's code that contributes to a bound.
#[derive(Clone, Debug)]
pub struct Cause {
    pub span: Span,
    pub kind: CauseKind,
    /// Iterations of a loop, or the cost of one call or charge, where the arguments bound it.
    pub amount: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CauseKind {
    Loop,
    /// A call of the named user function. The causes that follow lie inside it.
    Call(String),
    /// A call of the named standard function.
    Library(String),
    /// A recursive call of the named function.
    Recursion(String),
    /// A `tick!`.
    Charge,
    /// A `spend!`, with its total over the run, or a `hold!`, with what it takes each time. All are listed.
    Use,
}

/// Why there is no bound.
#[derive(Clone, Debug)]
pub struct Unbounded {
    /// Its span is in the user's code: an obstacle inside a model is placed at the call of the model.
    pub obstacle: Obstacle,
    /// The user's calls that lead to it, outermost first, each with the name of the callee.
    pub calls: Vec<(Span, String)>,
}

/// A claim that makes no sense for its function, such as one with an unknown size name.
#[derive(Clone, Debug)]
pub struct Misuse {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}
