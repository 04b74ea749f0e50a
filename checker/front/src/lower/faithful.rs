//! Which models call the user's code exactly when the real library does.
//!
//! Others may call it more often, which an upper bound allows and a lower bound does not.

use super::{Instance, Lowerer};
use crate::resolve::{FnId, Origin};
use crate::types::BodyId;

/// How the names of the combinators of `Option` and `Result` start.
const COMBINATORS: [&str; 8] = [
    "and_then",
    "filter",
    "inspect",
    "is_",
    "map",
    "ok_or_else",
    "or_else",
    "unwrap_or_else",
];
/// The iterators whose `next` and `fold` do.
const ITERATORS: [&str; 12] = [
    "Chain",
    "Cloned",
    "Copied",
    "Enumerate",
    "Filter",
    "FilterMap",
    "Inspect",
    "IntoIter",
    "Iter",
    "IterMut",
    "Map",
    "Range",
];
const ITERATING: [&str; 2] = ["fold", "next"];
/// The provided methods of `Iterator` that visit every item up to the one that stops them.
const CONSUMERS: [&str; 8] = [
    "all", "any", "find", "find_map", "fold", "for_each", "position", "sum",
];

impl Lowerer<'_> {
    fn is_faithful_function(&self, id: FnId) -> bool {
        let function = self.cx.function(id);
        let short = super::bodies::short_name(&function);
        let (owner, name) = (
            short.split(['<', ':']).next().unwrap_or(""),
            function.name.as_str(),
        );
        function.origin == Origin::Model
            && (matches!(owner, "Option" | "Result")
                && COMBINATORS.iter().any(|start| name.starts_with(start))
                || ITERATORS.contains(&owner) && ITERATING.contains(&name)
                || owner == "Iterator" && CONSUMERS.contains(&name)
                || name == "sum" && function.path.starts_with("iter::"))
    }

    pub(super) fn is_faithful(&self, instance: &Instance) -> bool {
        match instance {
            Instance::Function(id, _) => self.is_faithful_function(*id),
            Instance::Closure(id, _) => {
                matches!(id.body, BodyId::Fn(owner) if self.is_faithful_function(owner))
            }
            _ => false,
        }
    }
}
