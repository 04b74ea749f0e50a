//! Makes the jobs of some functions, callees first, so that a caller can learn which have no bound.

use super::bulk::sure_calls;
use super::jobs::Job;
use super::pool::Pool;
use super::published::namesake;
use super::{Checker, Request};
use crate::lean::{HashMap, Listed, PushAll};
use crate::lower::short_name;
use crate::resolve::FnId;
use crate::span::Position;
use crate::types::Context;
use std::collections::VecDeque;

/// A function, and the index that it was read from.
pub(super) type Source<'a> = (&'a Context, FnId);

/// What to do for the function at a place in `wanted`.
enum Task<'a> {
    Meet,
    /// The functions that it is sure to call have been met.
    Lower,
    /// All that it reaches have been met.
    Send(Source<'a>, Box<Job>),
}

#[derive(Clone, Copy)]
enum Progress<'a> {
    Unmet,
    Met,
    PutOff,
    /// It is too large to analyse a caller of, if it has no bound. With the number of its job.
    Bulky(Source<'a>, usize),
}

pub(super) struct Schedule<'a, 'r> {
    checker: &'a Checker,
    request: &'r Request,
    pool: &'r Pool,
    wanted: &'r [FnId],
    /// Those that fail this test are left out after all.
    is_kept: &'r mut dyn FnMut(FnId) -> bool,
    /// The places in `wanted`, by what is the same in both indexes. Empty unless bounds are inferred.
    places: HashMap<(String, Position), Vec<usize>>,
    /// What to do next is last.
    stack: Vec<(usize, Task<'a>)>,
    /// The callers of bulky functions, which come when nothing else is left, as they wait for outcomes.
    put_off: VecDeque<usize>,
    progress: Vec<Progress<'a>>,
    /// Whether it was lowered with the dependencies.
    is_published: Vec<bool>,
    /// The number of each function's job, by whether it is from the crate's own index and its id there.
    numbers: HashMap<(bool, FnId), usize>,
    /// The place in `wanted` of each job so far.
    pub order: Vec<usize>,
}

fn identity(cx: &Context, id: FnId) -> (String, Position) {
    let function = cx.function(id);
    (function.path.clone(), function.span.start)
}

impl<'a, 'r> Schedule<'a, 'r> {
    pub fn new(
        (checker, pool): (&'a Checker, &'r Pool),
        wanted: &'r [FnId],
        is_kept: &'r mut dyn FnMut(FnId) -> bool,
        request: &'r Request,
    ) -> Self {
        let mut places: HashMap<_, Vec<usize>> = HashMap::default();
        if matches!(request, Request::Infer { .. } | Request::Describe { .. }) {
            for (at, &id) in wanted.iter().enumerate() {
                let namesakes = places.entry(identity(&checker.cx, id));
                namesakes.or_default().push(at);
            }
        }
        Schedule {
            checker,
            request,
            pool,
            wanted,
            is_kept,
            places,
            stack: (0..wanted.len()).rev().map(|at| (at, Task::Meet)).listed(),
            put_off: VecDeque::new(),
            progress: vec![Progress::Unmet; wanted.len()],
            is_published: vec![false; wanted.len()],
            numbers: HashMap::default(),
            order: Vec::new(),
        }
    }

    /// The places of the functions that the one at this place is sure to call.
    fn callees(&self, at: usize) -> Vec<usize> {
        let (cx, mut found) = (&self.checker.cx, Vec::new());
        if !self.places.is_empty() {
            for (callee, _) in sure_calls(cx, self.wanted[at]) {
                let namesakes = self.places.get(&identity(cx, callee));
                found.extend(
                    (namesakes.into_iter().flatten()).find(|&&at| self.wanted[at] == callee),
                );
            }
        }
        found
    }

    fn lower(&mut self, at: usize) {
        let Checker { cx, published } = self.checker;
        let is_needed = self.callees(at).iter().any(|&at| self.is_published[at]);
        let (cx, id, job) = published.job(cx, self.wanted[at], self.request, is_needed);
        self.is_published[at] = !std::ptr::eq(cx, &self.checker.cx);
        let reached = job.reached();
        self.stack.push((at, Task::Send((cx, id), Box::new(job))));
        // The deepest is begun first, so that few programs are held at once.
        for (_, callee) in reached {
            let namesakes = self.places.get(&identity(cx, callee));
            let new = namesakes.into_iter().flatten();
            let new = new.filter(|&&at| matches!(self.progress[at], Progress::Unmet));
            self.stack.push_all(new.map(|&at| (at, Task::Meet)));
        }
    }

    /// A job that only passes on why a bulky callee has no bound.
    fn inherit(&self, at: usize) -> Option<Task<'a>> {
        self.callees(at).into_iter().find_map(|callee| {
            let Progress::Bulky((cx, callee), job) = self.progress[callee] else {
                return None;
            };
            let mut reasons = self.pool.reasons(job)?;
            let id = namesake(cx, &self.checker.cx, self.wanted[at])?;
            let calls = sure_calls(cx, id);
            let (_, span) = calls.into_iter().find(|call| call.0 == callee)?;
            for (_, reason) in &mut reasons {
                let call = (span, short_name(&cx.function(callee)));
                reason.calls.insert(0, call);
            }
            let job = Job::inheriting(self.request, reasons)?;
            Some(Task::Send((cx, id), Box::new(job)))
        })
    }
}

impl<'a> Iterator for Schedule<'a, '_> {
    type Item = (Source<'a>, Job);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let Some((at, task)) = self.stack.pop() else {
                let at = self.put_off.pop_front()?;
                match self.inherit(at) {
                    Some(task) => self.stack.push((at, task)),
                    None => self.lower(at),
                }
                continue;
            };
            match task {
                Task::Meet if matches!(self.progress[at], Progress::Unmet) => {
                    self.progress[at] = Progress::Met;
                    if (self.is_kept)(self.wanted[at]) {
                        let callees = self.callees(at).into_iter().rev();
                        self.stack.push((at, Task::Lower));
                        self.stack.push_all(callees.map(|at| (at, Task::Meet)));
                    }
                }
                Task::Meet => {}
                Task::Lower => {
                    let is_bulky = |&at: &usize| {
                        matches!(self.progress[at], Progress::PutOff | Progress::Bulky(..))
                    };
                    if self.callees(at).iter().any(is_bulky) {
                        self.progress[at] = Progress::PutOff;
                        self.put_off.push_back(at);
                    } else {
                        self.lower(at);
                    }
                }
                Task::Send((cx, id), mut job) => {
                    let (is_own, number) = (std::ptr::eq(cx, &self.checker.cx), self.order.len());
                    if !self.places.is_empty() {
                        job.await_callees(&|callee| self.numbers.get(&(is_own, callee)).copied());
                        if job.is_bulky() {
                            self.progress[at] = Progress::Bulky((cx, id), number);
                        }
                    }
                    self.numbers.insert((is_own, id), number);
                    self.order.push(at);
                    return Some(((cx, id), *job));
                }
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.wanted.len() - self.order.len()))
    }
}
