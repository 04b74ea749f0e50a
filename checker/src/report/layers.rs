//! Analyses the top of a deep call graph a layer at a time.
//!
//! A function is analysed together with all that it calls, so a long chain of calls would be read
//! again for each of its links. Where `work` is inferred, a callee with [`DEEP`] levels under it is
//! therefore replaced by a [`Digest`] of what was proved of it. A budget is judged on the whole code
//! first and on digests second, so an inferred bound is proved whichever way it was found.

use super::depths::Depths;
use super::jobs::{Job, Outcome};
use super::pool::{self, Pool};
use super::schedule::{Schedule, Source};
use super::{Checker, FunctionKey, Request};
use crate::bound::Growth;
use crate::lean::{Listed, Map, PushAll};
use crate::lower::{Digest, Digests};
use crate::resolve::FnId;
use crate::span::Span;
use crate::spec::{Attribute, Budget, Claim, Key, Metric, Written, parse_budget, parse_relations};
use crate::types::Context;
use crate::verdict::{Inference, Verdict};

const DEEP: usize = 16;

/// The outcome for a function, and the index that it was read from.
pub(super) struct Done<'a> {
    pub cx: &'a Context,
    pub id: FnId,
    pub outcome: Outcome,
    /// Its bound and its relations are all that a caller needs to know.
    is_self_contained: bool,
}

pub(super) struct Layers<'a> {
    checker: &'a Checker,
    threads: usize,
    depths: Depths,
}

/// What is known of the deep functions in one metric.
type Known<'a> = Map<FnId, Done<'a>>;

fn written<T>(value: T, text: &str) -> Written<T> {
    Written {
        value,
        text: text.to_owned(),
        span: Span::default(),
    }
}

impl Done<'_> {
    fn work(&self) -> Option<&Inference> {
        match &self.outcome {
            Outcome::Inferred(_, inferences, _) => Some(&inferences.first()?.1),
            Outcome::Checked(..) => None,
        }
    }

    fn digest(&self) -> Option<Digest> {
        let Outcome::Inferred(metric, _, relations) = &self.outcome else {
            return None;
        };
        let work = self.work().filter(|_| self.is_self_contained)?;
        let exact = match &work.bound {
            Ok(bound) => &bound.exact,
            Err(unbounded) => return Some(Digest::Unbounded(unbounded.obstacle.clone())),
        };
        let budget = parse_budget(exact)
            .ok()
            .filter(|budget| matches!(budget, Budget::Exact(_)))?;
        let ensures = relations
            .iter()
            .filter_map(|text| Some(Claim::Ensures(written(parse_relations(text).ok()?, text))));
        let attribute = Attribute {
            metric: metric.clone(),
            claims: [Claim::AtMost(Key::Work, written(budget, exact))]
                .into_iter()
                .chain(ensures)
                .listed(),
            ..Attribute::default()
        };
        Some(Digest::Proved(
            Box::new(attribute),
            work.assumptions.clone(),
        ))
    }

    /// Whether the digests cannot have lost much: the bound is of no higher order than theirs, or
    /// linear, or it is missing because one of theirs is. The calls down to that are then filled in.
    fn settle(&mut self, callees: &[&Inference]) -> bool {
        let Outcome::Inferred(_, inferences, _) = &mut self.outcome else {
            return false;
        };
        let bounds = || callees.iter().map(|callee| callee.bound.as_ref());
        match &mut inferences[0].1.bound {
            Ok(bound) => {
                bound.growth
                    <= bounds()
                        .flatten()
                        .map(|bound| bound.growth)
                        .fold(Growth::LINEAR, Growth::max)
            }
            Err(own) => {
                let cause = bounds()
                    .filter_map(Result::err)
                    .find(|cause| cause.obstacle == own.obstacle);
                cause
                    .map(|cause| own.calls.push_all(cause.calls.iter().cloned()))
                    .is_some()
            }
        }
    }
}

impl<'a> Layers<'a> {
    pub fn new(checker: &'a Checker, threads: usize) -> Layers<'a> {
        Layers {
            checker,
            threads,
            depths: Depths::default(),
        }
    }

    /// One for each of the functions, in order.
    pub fn outcomes(&mut self, functions: &[FunctionKey], request: &Request) -> Vec<Done<'a>> {
        let (checker, threads) = (self.checker, self.threads);
        let ids = Vec::from_iter(functions.iter().map(|function| function.0));
        let metric = match request {
            Request::Infer { keys, metric } | Request::Describe { keys, metric }
                if keys == &[Key::Work] =>
            {
                metric
            }
            _ => {
                let mut all = whole(checker, &ids, request, threads);
                let mut known = Vec::new();
                all.iter_mut()
                    .for_each(|done| self.judge_again(done, request, &mut known));
                return all;
            }
        };
        // Each is sorted when its turn comes, so that the first are analysed while the rest are typed.
        let mut is_shallow = |id: FnId| self.depths.of(&checker.cx, id) <= DEEP;
        let mut shallow = some_whole(checker, &ids, &mut is_shallow, request, threads).into_iter();
        let deep = Vec::from_iter(ids.into_iter().filter(|id| !is_shallow(*id)));
        let mut known = Known::new();
        self.infer(&deep, true, metric, &mut known);
        let done = |function: &FunctionKey| {
            if self.depths.of(&checker.cx, function.0) <= DEEP {
                return shallow.next().expect("each shallow function was analysed");
            }
            let mut done = known
                .remove(&function.0)
                .expect("each deep function was analysed, and is asked for once");
            if let (Outcome::Inferred(_, _, relations), Request::Infer { .. }) =
                (&mut done.outcome, request)
            {
                relations.clear();
            }
            done
        };
        functions.iter().map(done).listed()
    }

    /// Adds the deep functions under these to what is known, and themselves if they are wanted.
    fn infer(&mut self, tops: &[FnId], are_wanted: bool, metric: &Metric, known: &mut Known<'a>) {
        let cx = &self.checker.cx;
        let mut needed = self
            .depths
            .under(tops, |id, depth| depth > DEEP && !known.contains_key(&id));
        needed.retain(|id, depth| {
            *depth >= DEEP && !known.contains_key(id) && cx.generic_params(*id).is_empty()
        });
        needed.extend(
            tops.iter()
                .filter(|_| are_wanted)
                .map(|&id| (id, self.depths.of(cx, id))),
        );
        let mut layers: Map<usize, Vec<FnId>> = Map::new();
        needed
            .into_iter()
            .for_each(|(id, depth)| layers.entry(depth).or_default().push(id));
        let request = Request::Describe {
            keys: vec![Key::Work],
            metric: metric.clone(),
        };
        for layer in layers.into_values() {
            let digests = layer.iter().map(|&id| (id, self.digests(id, known)));
            let (digested, bare): (Vec<_>, Vec<_>) =
                digests.partition(|(_, digests)| !digests.is_empty());
            let mut again: Vec<FnId> = bare.into_iter().map(|(id, _)| id).listed();
            let mut jobs = digested
                .iter()
                .map(|(id, digests)| ((cx, *id), Job::new(cx, *id, &request, digests)));
            for (mut done, (id, digests)) in run(&Pool::new(self.threads), &mut jobs)
                .into_iter()
                .zip(&digested)
            {
                let callees: Vec<&Inference> = digests
                    .keys()
                    .filter_map(|callee| known[callee].work())
                    .listed();
                if !done.settle(&callees) {
                    again.push(*id);
                }
                known.insert(*id, done);
            }
            let redone = whole(self.checker, &again, &request, self.threads);
            for (mut done, id) in redone.into_iter().zip(again) {
                done.is_self_contained &= std::ptr::eq(done.cx, cx);
                let growth = |done: &Done| Some(done.work()?.bound.as_ref().ok()?.growth);
                let before = known.get(&id).and_then(growth);
                if before.is_none_or(|before| growth(&done).is_some_and(|now| now <= before)) {
                    known.insert(id, done);
                }
            }
        }
    }

    /// The digests that the function's calls meet first. They do not depend on what else is asked.
    fn digests(&mut self, id: FnId, known: &Known) -> Digests {
        let own = self.depths.of(&self.checker.cx, id);
        let digest =
            |callee: FnId, depth: usize| known.get(&callee).filter(|_| depth < own)?.digest();
        let met = self.depths.under(&[id], |callee, depth| {
            depth > DEEP && digest(callee, depth).is_none()
        });
        met.into_iter()
            .filter_map(|(callee, depth)| Some((callee, digest(callee, depth)?)))
            .collect()
    }

    /// Judges on digests the claims of a deep function that its whole code did not prove.
    fn judge_again(
        &mut self,
        done: &mut Done,
        request: &Request,
        known: &mut Vec<(Metric, Known<'a>)>,
    ) {
        let cx = &self.checker.cx;
        let Outcome::Checked(attributes, _) = &mut done.outcome else {
            return;
        };
        for (index, entry) in attributes
            .iter_mut()
            .enumerate()
            .filter(|_| std::ptr::eq(done.cx, cx))
        {
            let Ok((attribute, answers)) = entry else {
                continue;
            };
            let is_open = |&at: &usize| {
                let verdict = answers[at]
                    .judgement
                    .as_ref()
                    .map(|judgement| judgement.verdict);
                matches!(
                    attribute.claims[at],
                    Claim::AtMost(Key::Work, _) | Claim::Ensures(_)
                ) && matches!(verdict, Ok(Verdict::Exceeded | Verdict::Unknown))
                    && answers[at].counterexample.is_none()
            };
            let open: Vec<usize> = (0..answers.len()).filter(is_open).listed();
            if open.is_empty() || self.depths.of(cx, done.id) <= DEEP {
                continue;
            }
            let at = known
                .iter()
                .position(|(metric, _)| *metric == attribute.metric)
                .unwrap_or_else(|| {
                    known.push((attribute.metric.clone(), Known::new()));
                    known.len() - 1
                });
            self.infer(&[done.id], false, &attribute.metric, &mut known[at].1);
            let digests = self.digests(done.id, &known[at].1);
            if !digests.is_empty()
                && let Outcome::Checked(mut again, _) =
                    Job::new(cx, done.id, request, &digests).run()
                && let Ok((_, again)) = again.swap_remove(index)
            {
                for (at, answer) in again.into_iter().enumerate() {
                    if open.contains(&at)
                        && answer
                            .judgement
                            .as_ref()
                            .is_ok_and(|judgement| judgement.verdict == Verdict::Proved)
                    {
                        answers[at] = answer;
                    }
                }
            }
        }
    }
}

/// Analyses each function together with all that it calls.
fn whole<'a>(
    checker: &'a Checker,
    ids: &[FnId],
    request: &Request,
    threads: usize,
) -> Vec<Done<'a>> {
    some_whole(checker, ids, &mut |_| true, request, threads)
}

/// The same for those that pass the test.
fn some_whole<'a>(
    checker: &'a Checker,
    ids: &[FnId],
    is_wanted: &mut dyn FnMut(FnId) -> bool,
    request: &Request,
    threads: usize,
) -> Vec<Done<'a>> {
    let pool = Pool::new(threads);
    let mut schedule = Schedule::new((checker, &pool), ids, is_wanted, request);
    let all = run(&pool, &mut schedule);
    let mut in_order: Vec<Option<Done>> = ids.iter().map(|_| None).listed();
    for (done, at) in all.into_iter().zip(schedule.order) {
        in_order[at] = Some(done);
    }
    in_order.into_iter().flatten().listed()
}

fn run<'a>(pool: &Pool, jobs: &mut dyn Iterator<Item = (Source<'a>, Job)>) -> Vec<Done<'a>> {
    let mut origins = Vec::new();
    let mut jobs = jobs.map(|((cx, id), job)| {
        origins.push((cx, id, job.is_self_contained()));
        job
    });
    let outcomes = pool::run_all(pool, &mut jobs);
    let done = |((cx, id, is_self_contained), outcome)| Done {
        cx,
        id,
        outcome,
        is_self_contained,
    };
    origins.into_iter().zip(outcomes).map(done).listed()
}
