//! Makes the jobs of some functions, callees first, so that a caller can learn which have no bound.

use super::jobs::Job;
use super::{Checker, Request};
use crate::lean::{HashMap, Listed, PushAll};
use crate::resolve::FnId;
use crate::span::Position;
use crate::types::Context;

/// A function, and the index that it was read from.
pub(super) type Source<'a> = (&'a Context, FnId);

pub(super) struct Schedule<'a, 'r> {
    checker: &'a Checker,
    request: &'r Request,
    wanted: &'r [FnId],
    /// Those that fail this test are left out after all.
    is_kept: &'r mut dyn FnMut(FnId) -> bool,
    /// The places in `wanted`, by what is the same in both indexes. Empty unless bounds are inferred.
    places: HashMap<(String, Position), Vec<usize>>,
    /// What to do next is last. Each has its job once that waits for those of its callees.
    stack: Vec<(usize, Option<(Source<'a>, Job)>)>,
    is_begun: Vec<bool>,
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
        checker: &'a Checker,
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
            wanted,
            is_kept,
            places,
            stack: (0..wanted.len()).rev().map(|at| (at, None)).listed(),
            is_begun: vec![false; wanted.len()],
            numbers: HashMap::default(),
            order: Vec::new(),
        }
    }

    fn begin(&mut self, at: usize) {
        let Checker { cx, published } = self.checker;
        let (cx, id, job) = published.job(cx, self.wanted[at], self.request);
        let reached = job.reached();
        self.stack.push((at, Some(((cx, id), job))));
        // The deepest is begun first, so that few programs are held at once.
        for (_, callee) in reached {
            let namesakes = self.places.get(&identity(cx, callee));
            let new = namesakes.into_iter().flatten();
            let new = new.filter(|&&at| !self.is_begun[at]);
            self.stack.push_all(new.map(|&at| (at, None)));
        }
    }
}

impl<'a> Iterator for Schedule<'a, '_> {
    type Item = (Source<'a>, Job);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (at, made) = self.stack.pop()?;
            let Some(((cx, id), mut job)) = made else {
                if !std::mem::replace(&mut self.is_begun[at], true)
                    && (self.is_kept)(self.wanted[at])
                {
                    self.begin(at);
                }
                continue;
            };
            let is_own = std::ptr::eq(cx, &self.checker.cx);
            if !self.places.is_empty() {
                job.await_callees(&|callee| self.numbers.get(&(is_own, callee)).copied());
            }
            self.numbers.insert((is_own, id), self.order.len());
            self.order.push(at);
            return Some(((cx, id), job));
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.wanted.len() - self.order.len()))
    }
}
