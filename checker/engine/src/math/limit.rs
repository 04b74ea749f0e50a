//! Ends a computation that overflows or takes too many steps.
//!
//! Both can happen under any arithmetic operator, so they unwind (without the panic hook) to the
//! nearest [`within`]. Steps are counted, never seconds: every machine gives the same verdict.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Why a computation was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Overflow,
    Steps,
    /// Something has more parts than are allowed, whatever steps are left.
    Size,
}

thread_local! {
    static STEPS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

pub fn give_up(why: Exhausted) -> ! {
    resume_unwind(Box::new(why))
}

/// The steps that the innermost limit has left.
pub fn left() -> u64 {
    STEPS_LEFT.get()
}

/// Counts steps of work. One step is about one operation on a number.
pub fn spend(steps: usize) {
    match STEPS_LEFT.get().checked_sub(steps as u64) {
        Some(left) => STEPS_LEFT.set(left),
        None => {
            STEPS_LEFT.set(0);
            give_up(Exhausted::Steps)
        }
    }
}

/// Runs work that can be done without, if its numbers grow too large.
pub fn unless_overflow<T>(work: impl FnOnce() -> T) -> Option<T> {
    match within(u64::MAX, work) {
        Ok(result) => Some(result),
        Err(Exhausted::Overflow) => None,
        Err(why) => give_up(why),
    }
}

/// Like [`within`], and takes the steps that were used off the `allowance`.
pub fn out_of<T>(allowance: &mut u64, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
    let steps = *allowance;
    within(steps, || {
        let before = STEPS_LEFT.get();
        let result = work();
        *allowance -= before - STEPS_LEFT.get();
        result
    })
}

/// Runs `work` for at most `steps` steps, which also count against any enclosing limit.
pub fn within<T>(steps: u64, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
    let (mut work, mut result) = (Some(work), None);
    run_within(steps, &mut || result = work.take().map(|work| work()))?;
    Ok(result.expect("the work has been run"))
}

/// It has no type parameters, so it is compiled once.
fn run_within(steps: u64, work: &mut dyn FnMut()) -> Result<(), Exhausted> {
    let before = STEPS_LEFT.get();
    let granted = steps.min(before);
    STEPS_LEFT.set(granted);
    let result = catch_unwind(AssertUnwindSafe(work));
    let used = granted - STEPS_LEFT.get();
    STEPS_LEFT.set(if before == u64::MAX {
        before
    } else {
        before - used
    });
    result.map_err(|payload| match payload.downcast::<Exhausted>() {
        Ok(why) => *why,
        Err(other) => resume_unwind(other),
    })
}
