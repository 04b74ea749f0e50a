//! Places in source files, and the reasons that point at them.

/// A file that the checker has read: the user's, or one of the models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A position in a file. Lines count from 1; columns count characters from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A stretch of one file. Code that a macro produced has the span of the macro's call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: Position,
    pub end: Position,
}

/// Something that the checker does not understand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Obstacle {
    pub kind: ObstacleKind,
    /// The construct, as a clause with no full stop: "`Vec::splice` has no model".
    pub what: String,
    pub span: Span,
}

/// The kinds of [`Obstacle`]. Each has its own way out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ObstacleKind {
    /// A name that leads to no item that the checker has read.
    UnresolvedName,
    /// An item of another crate whose source was not read, or a foreign function.
    ExternalCall,
    /// An item of the standard library that has no model.
    MissingModel,
    /// A macro or attribute that could not be expanded.
    Macro,
    /// A type that could not be inferred, or an impl that could not be chosen.
    Inference,
    /// A trait method with no contract, called through a type parameter or a `dyn` from outside.
    OpenDispatch,
    /// A part of the language, or a budget key, that is not analysed.
    Unsupported,
    /// A loop with no bound on its iterations.
    UnboundedLoop,
    /// A recursion with no bound on its calls.
    UnboundedRecursion,
    /// A cost that depends on a value that the arguments do not bound.
    UnboundedAmount,
    /// A call whose `requires` was not proved.
    Precondition,
    /// One of the checker's stated limits was reached.
    Limit,
    /// The checker panicked.
    Internal,
}
