//! The names in the real standard library, whether or not they have a model.
//!
//! A lookup that passes over a name only because it has no model would go on to choose something
//! that rustc does not. `scripts/std_surface.py` writes the table. Types are listed by bare name,
//! so an answer may be "yes" for a namesake, which costs a proof and never gives a false one.

use super::Namespace;
use crate::source::Edition;

/// Sorted lines, each a key, a tab, and words that start with a character for their kind.
const TABLE: &str = include_str!("surface.txt");

/// Searches the text itself, so that nothing is parsed at start-up.
fn line(key: &str) -> &'static str {
    let mut rest = TABLE;
    while !rest.is_empty() {
        let start = rest[..rest.len() / 2].rfind('\n').map_or(0, |at| at + 1);
        let (line, after) = rest[start..]
            .split_once('\n')
            .unwrap_or((&rest[start..], ""));
        let (own, words) = line.split_once('\t').unwrap_or((line, ""));
        match key.cmp(own) {
            std::cmp::Ordering::Equal => return words,
            std::cmp::Ordering::Less => rest = &rest[..start],
            std::cmp::Ordering::Greater => rest = after,
        }
    }
    ""
}

fn words(key: &str) -> std::str::SplitAsciiWhitespace<'static> {
    line(key).split_ascii_whitespace()
}

fn has(key: &str, kind: char, name: &str) -> bool {
    line(key).contains(name) && words(key).any(|word| word.strip_prefix(kind) == Some(name))
}

pub(crate) fn module_has(module: &str, name: &str, ns: Namespace) -> bool {
    let kind = match ns {
        Namespace::Type => 't',
        Namespace::Value => 'v',
        Namespace::Macro => 'm',
    };
    has(&format!("module {module}"), kind, name)
}

pub(crate) fn module_types(module: &str) -> impl Iterator<Item = &'static str> + use<> {
    words(&format!("module {module}")).filter_map(|word| word.strip_prefix('t'))
}

/// Whether the type has an inherent method of this name or, unless `needs_self`, any inherent item.
pub(crate) fn type_has(ty: &str, name: &str, needs_self: bool) -> bool {
    words(&format!("type {ty}")).any(|word| {
        word[1..] == *name && (word.starts_with('.') || (!needs_self && word.starts_with(':')))
    })
}

/// What an impl is for.
#[derive(Clone, Copy)]
pub(crate) enum Through {
    Itself,
    Reference,
    MutableReference,
}

pub(crate) fn implements(ty: &str, through: Through, trait_name: &str) -> bool {
    let kind = match through {
        Through::Itself => '+',
        Through::Reference => '&',
        Through::MutableReference => '!',
    };
    has(&format!("type {ty}"), kind, trait_name)
}

/// Whether the trait has an impl for `&T`, or for `&mut T`, where `T` is a type parameter.
pub(crate) fn passes_through(is_mutable: bool, trait_name: &str) -> bool {
    has(
        "any reference",
        if is_mutable { '!' } else { '&' },
        trait_name,
    )
}

/// Whether the trait has an impl for a bare type parameter.
pub(crate) fn is_blanket(trait_name: &str) -> bool {
    words("blanket").any(|word| word == trait_name)
}

/// The traits that have a function or a constant of this name.
pub(crate) fn traits_with(member: &str) -> impl Iterator<Item = &'static str> + use<> {
    words(&format!("member {member}"))
}

/// The traits of the prelude that have methods.
pub(crate) fn prelude_traits(edition: Edition) -> impl Iterator<Item = &'static str> {
    let always = "AsMut AsRef Clone Default DoubleEndedIterator Drop Eq ExactSizeIterator Extend From Into IntoIterator \
                  Iterator Ord PartialEq PartialOrd ToOwned ToString";
    let added = [
        (Edition::E2015, always),
        (Edition::E2021, "FromIterator TryFrom TryInto"),
        (Edition::E2024, "Future IntoFuture"),
    ];
    added
        .into_iter()
        .filter(move |(since, _)| *since <= edition)
        .flat_map(|(_, names)| names.split_whitespace())
}

pub(crate) fn is_in_prelude(name: &str) -> bool {
    let others = [
        "AsyncFn",
        "AsyncFnMut",
        "AsyncFnOnce",
        "align_of",
        "align_of_val",
        "size_of",
        "size_of_val",
    ];
    others.contains(&name) || prelude_traits(Edition::E2024).any(|own| own == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_found() {
        for (key, line) in TABLE.lines().filter_map(|line| line.split_once('\t')) {
            assert!(words(key).eq(line.split_whitespace()), "{key}");
        }
        assert_eq!(words("type NoSuchType").count(), 0);
    }

    #[test]
    fn methods_are_told_from_associated_functions() {
        assert!(type_has("Vec", "splice", true));
        assert!(!type_has("Rc", "get_mut", true) && type_has("Rc", "get_mut", false));
        assert!(!type_has("Vec", "first", false), "it is the slice's");
    }
}
