//! Records which variables are live wherever paths meet, and drops writes that nothing reads
//! and branches that are left with nothing to do.

use super::{Sketch, Step};
use crate::lean::{Listed, PushAll};
use crate::math::{Syms, limit};

pub fn annotate(sketch: &mut Sketch) {
    sketch.live_at.iter_mut().for_each(Syms::clear);
    for routine in &mut sketch.routines {
        for prune in [false, true] {
            Liveness {
                live_at: &mut sketch.live_at,
                prune,
                needed: 0,
            }
            .block(&mut routine.body, routine.outputs.iter().copied().collect());
        }
    }
}

struct Liveness<'a> {
    live_at: &'a mut [Syms],
    /// The sets at loop heads are final, so a write that is dead now stays dead.
    prune: bool,
    /// Counts the steps that were needed.
    needed: usize,
}

impl Liveness<'_> {
    fn block(&mut self, steps: &mut Vec<Step>, mut live: Syms) -> Syms {
        let mut keep = Vec::new();
        for step in steps.iter_mut().rev() {
            let is_needed = self.step(step, &mut live);
            self.needed += usize::from(is_needed);
            keep.push_all(self.prune.then_some(is_needed));
        }
        if self.prune {
            steps.retain(|_| keep.pop() == Some(true));
        }
        live
    }

    /// Turns what is live after the step into what is live before it. Returns whether it is needed.
    fn step(&mut self, step: &mut Step, live: &mut Syms) -> bool {
        limit::spend(4);
        match step {
            Step::Assign(pairs) => {
                if self.prune {
                    pairs.retain(|pair| live.contains(&pair.0));
                }
                if let [(var, value)] = &pairs[..] {
                    let is_needed = live.remove(var);
                    live.extend(value.syms().filter(|_| is_needed));
                    return is_needed;
                }
                let needed: Vec<_> = pairs.iter().filter(|pair| live.remove(&pair.0)).listed();
                live.extend(needed.iter().flat_map(|pair| pair.1.syms()));
                return !needed.is_empty();
            }
            Step::Havoc(vars) => {
                let before = live.len();
                vars.retain(|var| live.remove(var) || !self.prune);
                return live.len() < before;
            }
            Step::Compute(var, ..) if !live.contains(var) => return false,
            Step::Branch(arms, after) => {
                limit::spend(arms.len() * live.len());
                *after = std::mem::take(live);
                let before = self.needed;
                for arm in arms.iter_mut() {
                    live.add_all(&self.block(&mut arm.body, after.clone()));
                }
                if self.needed == before && !arms.is_empty() {
                    return false;
                }
            }
            Step::Scope(target, body) => {
                self.live_at[target.0].clone_from(live);
                *live = self.block(body, std::mem::take(live));
            }
            Step::Loop(repeated) => loop {
                let guess = self.live_at[repeated.target.0].clone();
                *live = self.block(&mut repeated.body, guess.clone());
                live.extend(&guess);
                if *live == guess {
                    break;
                }
                self.live_at[repeated.target.0].clone_from(live);
            },
            Step::Jump(target) => live.clone_from(&self.live_at[target.0]),
            Step::Stop | Step::Unknown(_) => live.clear(),
            Step::Fork(first, second) => {
                // The second branch may also start when the first never ends.
                let between = self.block(second, std::mem::take(live));
                *live = self.block(first, between.clone());
                let written = super::footprint(first).1;
                live.extend(between.iter().filter(|var| !written.contains(var)));
            }
            Step::Region(_, body) => {
                let before = self.block(body, live.clone());
                live.extend(before);
            }
            Step::Probe(body) => *live = self.block(body, std::mem::take(live)),
            Step::Compute(..) | Step::Assume(..) | Step::Call { .. } | Step::Charge(_) => {}
        }
        step.each_write(&mut |var| _ = live.remove(&var));
        step.each_read(&mut |var| _ = live.insert(var));
        true
    }
}
