//! Summarises each loop and routine once, however often it is inlined and under however many roots.
//!
//! A summary that is recalled costs the steps that finding it did. So every limit is reached at the
//! same point whatever has been seen before, and the table changes nothing but the time.

use super::unit::Unit;
use super::{Outcome, Solver, Summary};
use crate::lean::{HashMap, Listed};
use crate::math::limit::{self, Exhausted, give_up, spend, within};
use crate::math::{ANSWERS, Answers, Constraint, Shared, Text};
use crate::sizes::RoutineId;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// A new table is begun once one takes about this many bytes.
const MAX_BYTES: usize = 32 << 20;

enum End {
    /// With numbers for variables and targets.
    Summaries(Vec<Summary>),
    /// The place of the reason among the unit's blames.
    Unbounded(usize),
    GivenUp(Exhausted),
}

/// How summarising a unit went.
struct Record {
    /// Each callee whose summary was asked for, by its place in the unit, after how many more steps.
    requests: Vec<(u64, usize)>,
    last_steps: u64,
    end: End,
}

/// A request for a callee's summary, and the steps that were left before it and, if it ended, after.
pub(super) struct Request {
    routine: RoutineId,
    before: u64,
    after: Option<u64>,
}

#[derive(Default)]
pub(super) struct Table {
    places: HashMap<Text, usize>,
    records: Vec<Option<Arc<Record>>>,
    bytes: usize,
}

thread_local! {
    static NEWEST: RefCell<Shared<Shared<Table>>> = RefCell::default();
}

/// What some threads have solved, of loops and of polyhedra. A thread starts with its own.
pub struct Solved(Shared<Shared<Table>>, Shared<Answers>);

impl Solved {
    pub fn by_this_thread() -> Solved {
        Solved(
            NEWEST.with_borrow(Shared::clone),
            ANSWERS.with_borrow(Shared::clone),
        )
    }

    /// From now on, this thread recalls these and adds to them.
    pub fn join(&self) {
        NEWEST.set(self.0.clone());
        ANSWERS.set(self.1.clone());
    }
}

/// An analysis holds places in its table, so it keeps to one.
pub(super) fn newest_table() -> Shared<Table> {
    NEWEST.with_borrow(|newest| {
        let mut table = newest.lock();
        if table.lock().bytes > MAX_BYTES {
            *table = Shared::default();
        }
        table.clone()
    })
}

impl Table {
    fn place_of(&mut self, text: Text) -> usize {
        let (next, bytes) = (self.records.len(), text.0.capacity());
        let place = *self.places.entry(text).or_insert(next);
        if place == next {
            self.records.push(None);
            self.bytes += bytes;
        }
        place
    }
}

impl Record {
    fn bytes(&self) -> usize {
        let End::Summaries(summaries) = &self.end else {
            return 0;
        };
        let mut constraints = 0;
        for state in summaries.iter().flat_map(Summary::cases) {
            constraints += 1 + state.values.len() + state.region.linear.constraints().len();
        }
        constraints * Constraint::BYTES
    }

    /// A run that ran out of steps says only that no more than it had are enough.
    fn decides(&self) -> bool {
        let steps: u64 = self.requests.iter().map(|request| request.0).sum();
        !matches!(self.end, End::GivenUp(Exhausted::Steps))
            || limit::left() <= steps + self.last_steps
    }
}

impl Solver<'_> {
    fn members(&self, id: RoutineId) -> Vec<RoutineId> {
        let is_member = |at: &usize| self.component[*at] == self.component[id.0];
        let members = (0..self.component.len()).filter(is_member);
        members.map(RoutineId).listed()
    }

    /// The same for routines that do the same, in any sketch that has the same table.
    pub(super) fn identity(&mut self, id: RoutineId) -> (usize, usize) {
        let slot = usize::from(self.ignores_cost);
        if self.identities[id.0][slot].is_none() {
            let members = self.members(id);
            let text = self.routine_unit(&members).text;
            let place = self.table.lock().place_of(text);
            for (at, member) in members.into_iter().enumerate() {
                self.identities[member.0][slot] = Some((place, at));
            }
        }
        self.identities[id.0][slot].expect("a routine is in its own component")
    }

    pub(super) fn summary_of(&mut self, id: RoutineId) -> Outcome<Rc<Summary>> {
        let at = self.requests.len();
        self.requests.push(Request {
            routine: id,
            before: limit::left(),
            after: None,
        });
        let mut outcome = Ok(());
        if !self.summaries.contains_key(&id) {
            let members = self.members(id);
            let unit = self.routine_unit(&members);
            let found = self.recall(unit, &mut |this| this.close_routines(&members));
            outcome = found.map(|found| {
                let found = found.into_iter().map(Rc::new);
                self.summaries.extend(members.into_iter().zip(found))
            });
        }
        self.requests.truncate(at + 1);
        self.requests[at].after = Some(limit::left());
        outcome.map(|()| self.summaries[&id].clone())
    }

    /// What `solve` gives for the unit, which it is asked only if the unit is new.
    pub(super) fn recall(
        &mut self,
        mut unit: Unit,
        solve: &mut dyn FnMut(&mut Self) -> Outcome<Vec<Summary>>,
    ) -> Outcome<Vec<Summary>> {
        let place = self.table.lock().place_of(std::mem::take(&mut unit.text));
        let known = self.table.lock().records[place].clone();
        let record = match known.filter(|record| record.decides()) {
            Some(record) => {
                for &(steps, callee) in &record.requests {
                    spend(steps as usize);
                    // Its failure, if that is the end, is among the blames.
                    _ = self.summary_of(unit.routines[callee]);
                }
                spend(record.last_steps as usize);
                record
            }
            None => {
                let record = Arc::new(self.record(&unit, solve));
                let mut table = self.table.lock();
                table.bytes += record.bytes();
                table.records[place] = Some(record.clone());
                record
            }
        };
        if limit::left() == 0 {
            give_up(Exhausted::Steps);
        }
        match &record.end {
            End::Summaries(all) => {
                let renew = |summary| unit.named(self.renewed(summary));
                Ok(all.iter().map(renew).listed())
            }
            End::Unbounded(at) => Err(self.blames(&unit).swap_remove(*at)),
            End::GivenUp(why) => give_up(*why),
        }
    }

    fn record(
        &mut self,
        unit: &Unit,
        solve: &mut dyn FnMut(&mut Self) -> Outcome<Vec<Summary>>,
    ) -> Record {
        let (first, mut left) = (self.requests.len(), limit::left());
        let end = match within(u64::MAX, || solve(self)) {
            // Some part may have been cut short, and taken for one that is too hard.
            _ if limit::left() == 0 => End::GivenUp(Exhausted::Steps),
            Ok(Ok(all)) => End::Summaries(all.into_iter().map(|one| unit.numbered(one)).listed()),
            Ok(Err(reason)) => {
                let blames = self.blames(unit);
                let at = blames.iter().position(|blame| Arc::ptr_eq(blame, &reason));
                End::Unbounded(at.expect("each reason comes from the sketch"))
            }
            Err(why) => End::GivenUp(why),
        };
        let mut requests = Vec::new();
        for request in &self.requests[first..] {
            let callee = unit.routines.iter().position(|id| *id == request.routine);
            match (callee, request.after, &end) {
                (Some(callee), Some(after), _) => {
                    requests.push((left - request.before, callee));
                    left = after;
                }
                // The callee was given up, and has a record of its own.
                (_, _, End::GivenUp(why)) => give_up(*why),
                _ => unreachable!("a request that has ended is for one of the unit's callees"),
            }
        }
        Record {
            requests,
            last_steps: left - limit::left(),
            end,
        }
    }
}
