//! Runs jobs on several threads.

use super::jobs::{Job, Outcome};
use crate::source::STACK_SIZE;
use std::sync::{Mutex, mpsc};
use std::thread;

/// How many jobs may wait for each thread.
const BACKLOG: usize = 16;

pub(super) fn big_thread() -> thread::Builder {
    thread::Builder::new()
        .name("costcheck".to_owned())
        .stack_size(STACK_SIZE)
}

/// The outcomes, in the order of the jobs. This thread makes each job, and that many others run them.
pub(super) fn run_all(jobs: &mut dyn Iterator<Item = Job>, threads: usize) -> Vec<Outcome> {
    let (sender, receiver) = mpsc::sync_channel::<(usize, Job)>(BACKLOG * threads);
    let (receiver, outcomes) = (Mutex::new(receiver), Mutex::new(Vec::new()));
    let finish = |index: usize, job: Job| {
        let outcome = job.run();
        outcomes
            .lock()
            .expect("no panic escapes a job")
            .push((index, outcome));
    };
    let take = || receiver.lock().ok()?.recv().ok();
    thread::scope(|scope| {
        let work = || std::iter::from_fn(take).for_each(|(index, job)| finish(index, job));
        // A single job is not worth a thread.
        let wanted = if threads > 1 && jobs.size_hint().1 != Some(1) {
            threads
        } else {
            0
        };
        let mut workers = 0;
        for (index, job) in jobs.enumerate() {
            if index < wanted && big_thread().spawn_scoped(scope, work).is_ok() {
                workers += 1;
            }
            if workers == 0 {
                finish(index, job);
            } else {
                sender
                    .send((index, job))
                    .expect("the receiver outlives the scope");
            }
        }
        drop(sender);
    });
    let mut outcomes = outcomes.into_inner().expect("no panic escapes a job");
    outcomes.sort_by_key(|(index, _)| *index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}
