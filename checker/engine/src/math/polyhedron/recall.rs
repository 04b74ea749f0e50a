//! Remembers the answers to costly questions about polyhedra, whatever their symbols are called.
//!
//! Similar code asks the same ones, and so do the analyses of one function. An answer that is recalled
//! costs the steps that finding it did, so the table changes nothing but the time.

use super::Polyhedron;
use crate::lean::{HashMap, Listed};
use crate::math::limit::{Exhausted, give_up, left, spend};
use crate::math::{Constraint, Shared, Sym, Syms, Text};
use std::cell::RefCell;
use std::hash::Hasher;

/// A table is emptied once it takes about this many bytes.
const MAX_BYTES: usize = 16 << 20;

#[derive(Clone, Copy)]
pub enum Question<'a> {
    Hull,
    ExactUnion,
    /// What is left of the symbols that pass the test.
    Shadow(&'a dyn Fn(Sym) -> bool),
}

#[derive(Default)]
pub struct Answers {
    /// Each with numbers for its symbols, and the steps that it took.
    answers: HashMap<Text, (Option<Polyhedron>, u64)>,
    bytes: usize,
}

thread_local! {
    pub static ANSWERS: RefCell<Shared<Answers>> = RefCell::default();
}

impl Polyhedron {
    /// `new` must keep the order of the symbols, and which are integers.
    fn renamed(&self, new: &dyn Fn(Sym) -> Sym) -> Polyhedron {
        Polyhedron {
            constraints: self.constraints.iter().map(|c| c.renamed(new)).listed(),
        }
    }
}

fn written(question: Question, parts: &[Polyhedron], syms: &Syms) -> Text {
    let mut text = Text(Vec::with_capacity(256));
    text.0.push(match question {
        Question::Hull => 0,
        Question::ExactUnion => 1,
        Question::Shadow(_) => 2,
    });
    text.write_usize(syms.len());
    for &sym in syms {
        let is_kept = matches!(question, Question::Shadow(keep) if keep(sym));
        text.0.push(2 * is_kept as u8 + sym.is_integer() as u8);
    }
    for part in parts {
        text.write_usize(part.constraints.len());
        for constraint in &part.constraints {
            text.write_constraint(constraint, syms);
        }
    }
    text
}

/// What `solve` gives, which may mention only the symbols of the `parts`.
pub fn recall(
    question: Question,
    parts: &[Polyhedron],
    solve: &mut dyn FnMut() -> Option<Polyhedron>,
) -> Option<Polyhedron> {
    let mut syms = Syms::new();
    for part in parts {
        part.add_syms_to(&mut syms);
    }
    let text = written(question, parts, &syms);
    spend(text.0.len() / 4 + 1);
    let known = ANSWERS.with_borrow(|table| {
        let table = table.lock();
        let (answer, steps) = table.answers.get(&text)?;
        let name = |number: Sym| syms.iter().as_slice()[number.index()];
        Some((answer.as_ref().map(|it| it.renamed(&name)), *steps))
    });
    let before = left();
    let is_new = known.is_none();
    let answer = match known {
        Some((answer, steps)) => {
            spend(steps as usize);
            answer
        }
        None => solve(),
    };
    // Some part may have been cut short, and taken for one that is too hard.
    if left() == 0 {
        give_up(Exhausted::Steps);
    }
    if is_new {
        let number = |sym: Sym| Sym::new(syms.number(sym), sym.is_integer());
        let numbered = answer.as_ref().map(|it| it.renamed(&number));
        ANSWERS.with_borrow(|table| {
            let mut table = table.lock();
            if table.bytes > MAX_BYTES {
                *table = Answers::default();
            }
            let constraints = numbered.as_ref().map_or(0, |it| it.constraints.len());
            table.bytes += text.0.capacity() + constraints * Constraint::BYTES;
            table.answers.insert(text, (numbered, before - left()));
        });
    }
    answer
}
