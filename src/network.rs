//! What the expansion of [`#[network]`](macro@crate::network) refers to.

use core::fmt;

/// What was proved of every run of a network. A bound that was not found is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The most bytes that it ever has on the heap.
    pub heap: Option<u64>,
    /// The most frames that are live in a round, that of `step` included.
    pub stack: Option<u64>,
    /// The most work in one round.
    pub work: Option<u64>,
    /// In the order in which they are declared.
    pub wires: &'static [Wire],
    /// In the order in which they take turns.
    pub processes: &'static [Process],
}

/// The bounds on one value of a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wire {
    /// Its name.
    pub name: &'static str,
    /// The most bytes that the value owns.
    pub heap: u64,
    /// The sizes that have an upper bound.
    pub sizes: &'static [Size],
}

/// The range of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// A size term, such as `len(window)`.
    pub term: &'static str,
    /// The least that it can be.
    pub low: Option<i64>,
    /// The most that it can be.
    pub high: i64,
}

/// The bounds on one turn of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Process {
    /// Its name.
    pub name: &'static str,
    /// The most work.
    pub work: Option<u64>,
    /// The most frames, that of `step` included.
    pub stack: Option<u64>,
    /// The most bytes that a rule holds while it runs, its inputs included.
    pub heap: Option<u64>,
}

impl Bounds {
    /// What a network has where nothing is checked: in an editor, or under rustdoc.
    pub const UNKNOWN: Bounds = Bounds {
        heap: None,
        stack: None,
        work: None,
        wires: &[],
        processes: &[],
    };

    /// The range of the size with this term.
    pub fn size(&self, term: &str) -> Option<Size> {
        self.wires
            .iter()
            .flat_map(|wire| wire.sizes)
            .find(|size| size.term == term)
            .copied()
    }
}

/// Why an input did not take a value, which is handed back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refused<T> {
    /// The last value has not been read yet.
    Full(T),
    /// The value is outside the input's declared range.
    OutOfRange(T),
}

impl<T> Refused<T> {
    /// The value.
    pub fn into_inner(self) -> T {
        match self {
            Refused::Full(value) | Refused::OutOfRange(value) => value,
        }
    }
}

impl<T> fmt::Display for Refused<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Refused::Full(_) => "the input is full",
            Refused::OutOfRange(_) => "the value is outside the input's range",
        })
    }
}

impl<T: fmt::Debug> core::error::Error for Refused<T> {}
