//! Which variables are free choices that nothing has looked at yet, as the steps are read in order.
//!
//! A wrong answer can only lose precision: see how `simplify` uses each.

use super::{Sketch, Var, visit};
use crate::math::Lin;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// In the whole sketch.
    reads: u32,
    writes: u32,
    /// It was chosen, and no path to here has read it.
    is_open: bool,
    /// It is a choice or a copy of one, and its one reader is the only step to see that.
    is_private: bool,
}

pub struct Choices {
    entries: Vec<Entry>,
    /// Those that are no longer open, in order.
    closed: Vec<Var>,
    /// Those that were closed on a path that has jumped away.
    away: Vec<Var>,
}

/// What the arms of a branch have closed.
pub struct Arms {
    start: usize,
    closed: Vec<Var>,
}

impl Choices {
    pub fn new(sketch: &Sketch) -> Choices {
        let mut entries = vec![Entry::default(); sketch.vars.len()];
        for routine in &sketch.routines {
            visit(&routine.body, &mut |step| {
                step.each_read(&mut |var| entries[var.index()].reads += 1);
                step.each_write(&mut |var| entries[var.index()].writes += 1);
            });
            for var in routine.inputs.iter().chain(&routine.outputs) {
                entries[var.index()].writes += 1;
            }
        }
        Choices {
            entries,
            closed: Vec::new(),
            away: Vec::new(),
        }
    }

    pub fn is_open(&self, var: Var) -> bool {
        self.entries[var.index()].is_open
    }

    pub fn is_private(&self, var: Var) -> bool {
        self.entries[var.index()].is_private
    }

    pub fn choose(&mut self, var: Var) {
        self.keep_private(var);
        let entry = &mut self.entries[var.index()];
        entry.is_open = entry.writes == 1;
    }

    /// The variable is given a private choice.
    pub fn keep_private(&mut self, var: Var) {
        let entry = &mut self.entries[var.index()];
        entry.is_private = entry.writes == 1 && entry.reads == 1;
    }

    pub fn close(&mut self, var: Var) {
        if std::mem::take(&mut self.entries[var.index()].is_open) {
            self.closed.push(var);
        }
    }

    pub fn read(&mut self, lin: &Lin) {
        for term in lin.terms() {
            self.close(term.0);
        }
    }

    pub fn begin_arms(&self) -> Arms {
        Arms {
            start: self.closed.len(),
            closed: Vec::new(),
        }
    }

    /// The next arm starts as this one did.
    pub fn end_arm(&mut self, arms: &mut Arms, goes_on: bool) {
        while self.closed.len() > arms.start
            && let Some(var) = self.closed.pop()
        {
            self.entries[var.index()].is_open = true;
            match goes_on {
                true => arms.closed.push(var),
                false => self.away.push(var),
            }
        }
    }

    pub fn end_arms(&mut self, arms: Arms) {
        arms.closed.into_iter().for_each(|var| self.close(var));
    }

    /// How many paths have jumped away so far, for [`Self::arrive`].
    pub fn mark(&self) -> usize {
        self.away.len()
    }

    /// The jumps since the mark may lead here.
    pub fn arrive(&mut self, mark: usize) {
        while self.away.len() > mark
            && let Some(var) = self.away.pop()
        {
            self.close(var);
        }
    }
}
