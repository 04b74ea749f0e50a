//! Runs jobs on several threads, each after the jobs of its callees.

use super::jobs::{Job, Outcome};
use crate::lean::Listed;
use crate::source::STACK_SIZE;
use crate::spec::Key;
use crate::verdict::{Solved, Unbounded};
use std::sync::{Condvar, Mutex, MutexGuard};
use std::thread;

/// How many jobs may wait for each thread.
const BACKLOG: usize = 64;

pub(super) fn big_thread() -> thread::Builder {
    thread::Builder::new()
        .name("costcheck".to_owned())
        .stack_size(STACK_SIZE)
}

#[derive(Default)]
struct Queue {
    waiting: Vec<(usize, Job)>,
    outcomes: Vec<Option<Outcome>>,
    /// For each job, its size and those of the jobs that wait for it.
    urgencies: Vec<usize>,
    /// The sizes of the jobs that are running.
    running: Vec<usize>,
    /// The threads that have a core: those with a job, and the one that makes jobs unless it waits.
    busy: usize,
    is_closed: bool,
}

pub(super) struct Pool {
    queue: Mutex<Queue>,
    has_changed: Condvar,
    threads: usize,
}

impl Queue {
    /// The most urgent job whose callees are done, which leaves short ones to fill the cores at the end.
    /// One of the same size as a running job comes last: it often has the same loops, and can recall them.
    fn take(&mut self) -> Option<(usize, Job)> {
        let mut best = None;
        for (at, (index, job)) in self.waiting.iter().enumerate() {
            let rank = (!self.running.contains(&job.size()), self.urgencies[*index]);
            if best.is_none_or(|(_, most)| most < rank)
                && job.awaited().all(|index| self.outcomes[index].is_some())
            {
                best = Some((at, rank));
            }
        }
        let at = best?.0;
        let (index, mut job) = self.waiting.remove(at);
        job.learn(&self.outcomes);
        Some((index, job))
    }
}

impl Pool {
    pub fn new(threads: usize) -> Pool {
        Pool {
            queue: Mutex::default(),
            has_changed: Condvar::new(),
            threads: threads.max(1),
        }
    }

    /// Why a job found no bound for each key, unless it found one. The thread that makes jobs waits here.
    pub fn reasons(&self, job: usize) -> Option<Vec<(Key, Unbounded)>> {
        let mut queue = self.lock();
        queue.busy -= 1;
        self.has_changed.notify_all();
        while queue.outcomes[job].is_none() {
            queue = self.wait(queue);
        }
        queue.busy += 1;
        let Some(Outcome::Inferred(_, inferences, _)) = &queue.outcomes[job] else {
            return None;
        };
        let reasons = inferences
            .iter()
            .map(|it| Some((it.0.clone(), it.1.bound.clone().err()?)));
        reasons.collect()
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().expect("no panic escapes a job")
    }

    fn wait<'q>(&self, queue: MutexGuard<'q, Queue>) -> MutexGuard<'q, Queue> {
        let woken = self.has_changed.wait(queue);
        woken.expect("no panic escapes a job")
    }

    /// Runs jobs until the queue passes the test.
    fn work_until(&self, is_over: &dyn Fn(&Queue) -> bool) {
        let mut queue = self.lock();
        while !is_over(&queue) {
            let has_core = queue.busy < self.threads;
            let Some((index, job)) = has_core.then(|| queue.take()).flatten() else {
                queue = self.wait(queue);
                continue;
            };
            let size = job.size();
            queue.busy += 1;
            queue.running.push(size);
            drop(queue);
            let outcome = job.run();
            queue = self.lock();
            if let Some(at) = queue.running.iter().position(|other| *other == size) {
                queue.running.swap_remove(at);
            }
            queue.busy -= 1;
            queue.outcomes[index] = Some(outcome);
            self.has_changed.notify_all();
        }
    }

    fn add(&self, job: Job) {
        let mut queue = self.lock();
        let index = queue.outcomes.len();
        queue.outcomes.push(None);
        queue.urgencies.push(job.size());
        for callee in job.awaited() {
            queue.urgencies[callee] += job.size();
        }
        queue.waiting.push((index, job));
        self.has_changed.notify_all();
        if queue.waiting.len() >= BACKLOG * self.threads {
            queue.busy -= 1;
            while queue.waiting.len() > BACKLOG * self.threads / 2 {
                queue = self.wait(queue);
            }
            queue.busy += 1;
        }
    }
}

/// Lets the workers end, even if making a job panics.
struct Closer<'a>(&'a Pool);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        let mut queue = self.0.lock();
        (queue.is_closed, queue.busy) = (true, queue.busy - 1);
        self.0.has_changed.notify_all();
    }
}

/// The outcomes, in the order of the jobs. This thread makes each job, and counts as one of the pool's.
pub(super) fn run_all(pool: &Pool, jobs: &mut dyn Iterator<Item = Job>) -> Vec<Outcome> {
    let threads = pool.threads;
    let solved = Solved::by_this_thread();
    let work = || {
        solved.join();
        pool.work_until(&|queue| queue.is_closed && queue.waiting.is_empty());
    };
    thread::scope(|scope| {
        pool.lock().busy = 1;
        let _closer = Closer(pool);
        // A single job is not worth a thread.
        let wanted = if threads > 1 && jobs.size_hint().1 != Some(1) {
            threads
        } else {
            0
        };
        let mut workers = 0;
        for (index, mut job) in jobs.enumerate() {
            if index < wanted && big_thread().spawn_scoped(scope, work).is_ok() {
                workers += 1;
            }
            if workers > 0 {
                pool.add(job);
            } else {
                let outcomes = &mut pool.lock().outcomes;
                job.learn(outcomes);
                outcomes.push(Some(job.run()));
            }
        }
    });
    let outcomes = std::mem::take(&mut pool.lock().outcomes);
    outcomes.into_iter().flatten().listed()
}
