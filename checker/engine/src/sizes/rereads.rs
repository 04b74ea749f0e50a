//! Lets a test that is made twice give one answer.
//!
//! A lexer looks at a character, and then has an inner loop take all those of its class. That loop
//! takes at least one, but only because its first test repeats the one before it. So the last reads
//! and the last test of a class are remembered, and the first round of an inner loop is run apart.

use super::translate::{Translator, value_of};
use super::{Loop, Operation, Range, Sketch, Step, Var, retarget, visit};
use crate::ir::CharClass;
use crate::lean::Map;
use crate::math::{Lin, limit};
use crate::verdict::Unbounded;
use std::sync::Arc;

/// A loop with more steps than this in its body is not copied.
const MAX_STEPS_TO_PEEL: usize = 400;

/// What is remembered is about values and not places, so it never goes out of date.
#[derive(Clone, Copy)]
pub struct Remembered {
    /// Latest first: the identity of a sequence, an index, and the element there.
    pub reads: [[Var; 3]; 2],
    /// A character, and what [`Operation::Classify`] made of it.
    test: [Var; 2],
}

impl Remembered {
    pub fn new(sketch: &mut Sketch) -> Remembered {
        let mut var = |_| sketch.var(Range::ANY);
        let (reads, test) = ([[0; 3]; 2].map(|read| read.map(&mut var)), [0; 2].map(var));
        sketch.remembered = [reads.as_flattened(), &test].concat();
        Remembered { reads, test }
    }
}

impl Translator<'_> {
    /// The element at the index: what it was last time, or else `unread`.
    pub fn reread(&mut self, identity: Lin, index: &Lin, unread: &Lin, range: Range) -> Lin {
        let [last, earlier] = self.remembered.reads;
        let place = vec![identity, index.clone()];
        let operands = [
            place.clone(),
            vec![unread.clone()],
            value_of(&last),
            value_of(&earlier),
        ];
        let element = self.compute(range, Operation::Recall, operands.concat());
        let both = [place, vec![element.clone()], value_of(&last)];
        self.assign(&[last, earlier].concat(), both.concat());
        element
    }

    /// Whether the character is in the class.
    pub fn classify(&mut self, class: CharClass, code: Lin) -> Lin {
        if !self.layouts.detail.rereads {
            return self.any_number(Range::FLAG);
        }
        let test = self.remembered.test;
        let operands = [vec![code.clone()], value_of(&test)].concat();
        let kinds = self.compute(Range::ANY, Operation::Classify(class), operands);
        self.assign(&test, vec![code, kinds.clone()]);
        self.compute(Range::FLAG, Operation::Less, vec![Lin::default(), kinds])
    }
}

/// The loop that the reason is about, if it is that no bound was found for its rounds.
pub fn open_loop<'s>(sketch: &'s Sketch, reason: &Arc<Unbounded>) -> Option<&'s Loop> {
    let mut found = None;
    for routine in &sketch.routines {
        visit(&routine.body, &mut |step| match step {
            Step::Loop(repeated) if Arc::ptr_eq(&repeated.blame, reason) => found = Some(repeated),
            _ => {}
        });
    }
    found
}

impl Loop {
    /// Whether it has another inside it, which [`peel`] may help.
    pub fn is_nest(&self) -> bool {
        let mut is_nest = false;
        visit(&self.body, &mut |step| {
            is_nest |= matches!(step, Step::Loop(_))
        });
        is_nest
    }
}

/// Whether the sketch makes any of the tests that are remembered.
pub fn has_tests(sketch: &Sketch) -> bool {
    let mut found = false;
    for routine in &sketch.routines {
        visit(&routine.body, &mut |step| {
            found |= matches!(
                step,
                Step::Compute(_, Operation::Recall | Operation::Classify(_), _)
            )
        });
    }
    found
}

/// Copies the first round out of each small inner loop. Returns whether there was one.
pub fn peel(sketch: &mut Sketch) -> bool {
    let targets = sketch.live_at.len();
    for at in 0..sketch.routines.len() {
        let mut body = std::mem::take(&mut sketch.routines[at].body);
        peel_block(sketch, &mut body, false);
        sketch.routines[at].body = body;
    }
    sketch.live_at.len() > targets
}

fn peel_block(sketch: &mut Sketch, steps: &mut [Step], is_in_loop: bool) {
    for step in steps {
        let is_loop = matches!(step, Step::Loop(_));
        for block in step.blocks_mut() {
            peel_block(sketch, block, is_in_loop || is_loop);
        }
        let (Step::Loop(repeated), true) = (&*step, is_in_loop) else {
            continue;
        };
        let mut size = 0;
        visit(&repeated.body, &mut |_| size += 1);
        if size <= MAX_STEPS_TO_PEEL {
            limit::spend(30 * size);
            let mut first = repeated.body.clone();
            first.retain(|step| !matches!(step, Step::Havoc(vars) if vars.iter().all(|var| sketch.remembered.contains(var))));
            let mut first = [Step::Scope(repeated.target, first)];
            let mut new = Map::new();
            visit(&first, &mut |step| {
                if let Step::Scope(target, _) | Step::Loop(Loop { target, .. }) = step {
                    new.insert(*target, sketch.target());
                }
            });
            retarget(&mut first, &new);
            let [first] = first;
            *step = Step::Scope(sketch.target(), vec![first, step.clone()]);
        }
    }
}
