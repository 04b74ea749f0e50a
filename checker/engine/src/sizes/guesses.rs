//! What the guess of each `&mut` has turned out to be, on the path that is being translated.
//!
//! Once a borrow has ended, its lender is read as the value that the borrower left. The guess is then
//! mostly unread, and slicing drops it along with the assumption that it was right.

use super::Var;
use crate::lean::Listed;
use crate::math::Lin;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Plain,
    /// Steps write it again while what was read from it is still in use.
    Rewritten,
    Guess,
    /// Its place in the log.
    Confirmed(u32),
}

#[derive(Default)]
pub struct Guesses {
    statuses: Vec<Status>,
    /// Each value is a constant, or a variable that is not rewritten.
    log: Vec<(Var, Lin)>,
}

/// A point of the translation to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    confirmed: usize,
    vars: usize,
}

impl Guesses {
    fn status(&self, var: Var) -> Status {
        self.statuses.get(var.index()).copied().unwrap_or_default()
    }

    fn set(&mut self, var: Var, status: Status) {
        if self.statuses.len() <= var.index() {
            self.statuses.resize(var.index() + 1, Status::Plain);
        }
        self.statuses[var.index()] = status;
    }

    pub fn add(&mut self, var: Var) {
        self.set(var, Status::Guess);
    }

    pub fn is_open(&self, var: Var) -> bool {
        self.status(var) == Status::Guess
    }

    pub fn note_rewritten(&mut self, var: Var) {
        self.set(var, Status::Rewritten);
    }

    pub fn is_rewritten(&self, var: Var) -> bool {
        self.status(var) == Status::Rewritten
    }

    /// The `value` must not lead back to the guess.
    pub fn confirm(&mut self, guess: Var, value: Lin) {
        self.set(guess, Status::Confirmed(self.log.len() as u32));
        self.log.push((guess, value));
    }

    /// What a constant or a variable is known to be.
    pub fn resolve<'l>(&'l self, mut lin: &'l Lin) -> &'l Lin {
        while let Some(Status::Confirmed(at)) = lin.as_sym().map(|var| self.status(var)) {
            lin = &self.log[at as usize].1;
        }
        lin
    }

    /// `vars` is how many variables there are.
    pub fn mark(&self, vars: usize) -> Mark {
        let confirmed = self.log.len();
        Mark { confirmed, vars }
    }

    /// The guesses that were open at the mark and no longer are, with their values.
    pub fn confirmed_since(&self, mark: Mark) -> Vec<(Var, Lin)> {
        let newer = self.log[mark.confirmed..].iter();
        let resolved = |(guess, value): &(Var, Lin)| (*guess, self.resolve(value).clone());
        let was_open = newer.filter(|entry| entry.0.index() < mark.vars);
        was_open.map(resolved).listed()
    }

    pub fn go_back(&mut self, mark: Mark) {
        for (guess, _) in self.log.drain(mark.confirmed..) {
            self.statuses[guess.index()] = Status::Guess;
        }
    }
}
