//! Reads `templates/`, which has one file for each area of the language.
//!
//! A line declares a variable or gives a template, by its first word.
//!
//! A variable is `MODE NAME: TYPE`. That is a parameter, or with `= A | B` a local that starts as one
//! of those. The mode is `copy`, `borrowed` (a `&mut`), `owned` (a parameter) or `unique` (a local).
//!
//! A template is `KIND TEXT`. The kinds of statements are `simple`, `compound`, `jump`, `recursion`,
//! and `unit.COST` and `amount.COST`, which pay a cost. Those of expressions are single letters: `n` a
//! `usize`, `v` a variable of that type, `c` a condition, `i` an iterator of `usize`, and others that a
//! file has for itself. In the text, `#` and a letter is a hole for an expression of that kind, or:
//!
//! | hole | is |
//! |---|---|
//! | `#k` | a number from 0 to 3 |
//! | `#t` | a statement that pays the program's cost |
//! | `#g` | a `token.COST`: a value that holds some of that cost until it is dropped |
//! | `#B`, `#N` | statements, and statements that do not leave the block |
//! | `#L`, `#F`, `#A` | the body of a loop, a closure and an `async` block |
//! | `#P` | the body of a `move` closure, which works on copies |
//! | `#r`, `#R` | the recursive call, and the same where all parameters must be `Copy` |
//! | `#o`, `#e` | the counters at the start of a round and of a call |
//! | `#{` | the start of a body that counts its call and ticks |
//!
//! Holes with the same letter and a `1` after it get the same text. So that programs pass the borrow
//! checker, a hole leaves alone each variable that is not `Copy` and that the template, or an earlier
//! hole that may borrow, names. A `+` before the text lifts that rule. A `!` there says that the template
//! moves out of a variable, which a closure may not.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

macro_rules! areas {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("templates/", $name, ".txt")))),*] };
}

pub const CORE: &str = "core";
pub const AREAS: [(&str, &str); 22] = areas!(
    "core" "integers" "control" "slices" "iterators" "vectors" "collections" "strings" "data"
    "traits" "functions" "pointers" "scanners" "borrows" "lifetimes" "parallel" "futures"
    "generics" "contracts" "streams" "threads" "layers"
);

pub static GRAMMAR: LazyLock<Grammar> = LazyLock::new(Grammar::read);

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Copy,
    Borrowed,
    Owned,
    Unique,
}

pub struct Variable {
    pub mode: Mode,
    pub ty: &'static str,
    /// Empty for a parameter.
    pub starts: Vec<&'static str>,
}

pub struct Template {
    pub area: &'static str,
    pub text: &'static str,
    pub is_open: bool,
    pub moves: bool,
    pub variables: Names,
}

pub type Names = BTreeSet<&'static str>;

#[derive(Default)]
pub struct Grammar {
    pub variables: BTreeMap<&'static str, Variable>,
    pub templates: BTreeMap<&'static str, Vec<Template>>,
}

impl Grammar {
    fn read() -> Grammar {
        let (mut grammar, mut templates) = (Grammar::default(), Vec::new());
        for (area, file) in AREAS {
            let lines = file.lines().filter(|line| !line.starts_with("//"));
            for (kind, text) in lines.filter_map(|line| line.split_once(' ')) {
                match kind {
                    "copy" => grammar.declare(Mode::Copy, text),
                    "borrowed" => grammar.declare(Mode::Borrowed, text),
                    "owned" => grammar.declare(Mode::Owned, text),
                    "unique" => grammar.declare(Mode::Unique, text),
                    _ => templates.push((area, kind, text)),
                }
            }
        }
        for (area, kind, text) in templates {
            let (open, moving) = (text.strip_prefix("+ "), text.strip_prefix("! "));
            let template = Template {
                area,
                text: open.or(moving).unwrap_or(text),
                moves: moving.is_some(),
                is_open: open.is_some(),
                variables: grammar.named_in(text),
            };
            grammar.templates.entry(kind).or_default().push(template);
        }
        grammar
    }

    fn declare(&mut self, mode: Mode, text: &'static str) {
        let (name, rest) = text.split_once(": ").expect("a variable has a type");
        let (ty, starts) = match rest.split_once(" = ") {
            Some((ty, starts)) => (ty, starts.split(" | ").collect()),
            None => (rest, Vec::new()),
        };
        let earlier = self.variables.insert(name, Variable { mode, ty, starts });
        assert!(
            earlier.is_none_or(|it| it.ty == ty),
            "`{name}` has two types"
        );
    }

    /// The variables that the text names. A field, a method, a hole or a letter in quotes is none.
    pub fn named_in(&self, text: &str) -> Names {
        let is_letter = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let named = |word: &str| {
            let before = &text[..word.as_ptr() as usize - text.as_ptr() as usize];
            let is_other = before.ends_with(['.', '#', '\'', '"']) && !before.ends_with("..");
            let (name, _) = self.variables.get_key_value(word)?;
            (!is_other).then_some(*name)
        };
        let words = text.split(|letter| !is_letter(letter));
        words.filter_map(named).collect()
    }

    pub fn is_copy(&self, name: &str) -> bool {
        self.variables[name].mode == Mode::Copy
    }
}
