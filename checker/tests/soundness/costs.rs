//! The quantities that are both measured and bounded.

use costcheck_checker::spec::{Key, Metric};

/// In the order in which the harness prints them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Ticks,
    Calls,
    Steps,
    Stack,
    Allocs,
    Heap,
    /// In ticks.
    Depth,
    Spent,
    Held,
}

impl Cost {
    pub fn name(self) -> &'static str {
        match self {
            Cost::Ticks => "ticks",
            Cost::Calls => "calls",
            Cost::Steps => "steps",
            Cost::Stack => "stack",
            Cost::Allocs => "allocs",
            Cost::Heap => "heap",
            Cost::Depth => "depth",
            Cost::Spent => "QUERY",
            Cost::Held => "CONN",
        }
    }

    pub fn key(self) -> Key {
        match self {
            Cost::Ticks | Cost::Calls | Cost::Steps => Key::Work,
            Cost::Stack => Key::Stack,
            Cost::Allocs => Key::Allocs,
            Cost::Heap => Key::Heap,
            Cost::Depth => Key::Depth,
            Cost::Spent | Cost::Held => Key::Uses(self.name().to_owned()),
        }
    }

    pub fn metric(self) -> Metric {
        match self {
            Cost::Ticks | Cost::Depth => Metric::Ticks,
            Cost::Calls => Metric::Calls,
            _ => Metric::Steps,
        }
    }
}
