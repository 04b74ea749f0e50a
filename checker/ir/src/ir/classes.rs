//! The classes of characters that the standard library tests for.

use crate::lean::Arrange;
use std::sync::LazyLock;

/// One of [`TESTS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CharClass(usize);

type Test = (&'static str, fn(char) -> bool);

/// The first four are the only ones that a character outside ASCII can pass.
const TESTS: [Test; 13] = [
    ("is_alphanumeric", char::is_alphanumeric),
    ("is_alphabetic", char::is_alphabetic),
    ("is_numeric", char::is_numeric),
    ("is_whitespace", char::is_whitespace),
    ("is_ascii_alphabetic", |c| c.is_ascii_alphabetic()),
    ("is_ascii_alphanumeric", |c| c.is_ascii_alphanumeric()),
    ("is_ascii_control", |c| c.is_ascii_control()),
    ("is_ascii_graphic", |c| c.is_ascii_graphic()),
    ("is_ascii_hexdigit", |c| c.is_ascii_hexdigit()),
    ("is_ascii_lowercase", |c| c.is_ascii_lowercase()),
    ("is_ascii_punctuation", |c| c.is_ascii_punctuation()),
    ("is_ascii_uppercase", |c| c.is_ascii_uppercase()),
    ("is_ascii_whitespace", |c| c.is_ascii_whitespace()),
];

/// One bit for each test that the character passes.
fn answers(c: char) -> u32 {
    (0..TESTS.len())
        .map(|at| u32::from(TESTS[at].1(c)) << at)
        .sum()
}

/// The answers that a character outside ASCII can give: it is alphanumeric if it is one or the other.
const BEYOND_ASCII: [u32; 5] = [0b0000, 0b0011, 0b0101, 0b0111, 0b1000];

/// Characters that give the same answers are of one kind. A set of kinds has a bit for each of these.
static KINDS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let mut kinds: Vec<u32> = ('\0'..='\x7f').map(answers).chain(BEYOND_ASCII).collect();
    kinds.arrange();
    kinds.dedup();
    kinds
});

static ASCII_KINDS: LazyLock<Vec<i128>> = LazyLock::new(|| {
    let kind = |own: u32| kinds_where(|answers| answers == own);
    ('\0'..='\x7f').map(answers).map(kind).collect()
});

fn kinds_where(test: impl Fn(u32) -> bool) -> i128 {
    (0..KINDS.len())
        .map(|at| i128::from(test(KINDS[at])) << at)
        .sum()
}

impl CharClass {
    pub fn named(method: &str) -> Option<CharClass> {
        TESTS
            .iter()
            .position(|test| test.0 == method)
            .map(CharClass)
    }

    pub fn has(self, c: char) -> bool {
        TESTS[self.0].1(c)
    }

    /// The kinds of its characters.
    pub fn kinds(self) -> i128 {
        kinds_where(|answers| answers >> self.0 & 1 == 1)
    }

    /// The kinds that a character with a code in this range may be of.
    pub fn kinds_in(low: i128, high: i128) -> i128 {
        let mut kinds = 0;
        for code in low.max(0)..=high.min(0x7f) {
            kinds |= ASCII_KINDS[code as usize];
        }
        kinds | kinds_where(|answers| high > 0x7f && BEYOND_ASCII.contains(&answers))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_outside_ascii_gives_listed_answers() {
        assert!(('\u{80}'..=char::MAX).all(|c| BEYOND_ASCII.contains(&answers(c))));
    }
}
