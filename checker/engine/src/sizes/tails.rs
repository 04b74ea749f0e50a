//! Ends each run of the entry routine at its last step, where only its peaks are wanted. The paths
//! that would meet on the way out then need not be merged.

use super::{Step, Target};

/// Makes the steps stop where they would end, or jump to one of the `ends`.
pub fn stop_at_end(steps: &mut Vec<Step>, ends: &mut Vec<Target>) {
    let Some((last, earlier)) = steps.split_last_mut() else {
        return steps.push(Step::Stop);
    };
    stop_at_jumps(earlier, ends);
    match last {
        Step::Scope(target, body) => {
            ends.push(*target);
            stop_at_end(body, ends);
            ends.pop();
        }
        Step::Branch(arms, _) => {
            for arm in arms {
                stop_at_end(&mut arm.body, ends);
            }
        }
        _ => {
            stop_at_jumps(std::slice::from_mut(last), ends);
            steps.push(Step::Stop);
        }
    }
}

fn stop_at_jumps(steps: &mut [Step], ends: &[Target]) {
    for step in steps.iter_mut().filter(|_| !ends.is_empty()) {
        match step {
            Step::Jump(target) if ends.contains(target) => *step = Step::Stop,
            // A loop that keeps its exits has the same summary here as where they are wanted.
            Step::Loop(_) => {}
            _ => (step.blocks_mut().into_iter()).for_each(|block| stop_at_jumps(block, ends)),
        }
    }
}
