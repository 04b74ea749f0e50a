//! Turns a loop that makes a recursive call into a routine of the same recursion.
//!
//! A loop is summarised before the code around it, which cannot be done while it calls that code.

use super::{
    Arm, Loop, Range, Routine, RoutineId, Sketch, Step, Target, Var, callees, footprint, retarget,
    visit,
};
use crate::graph;
use crate::lean::{Listed, PushAll};
use crate::math::{Constraint, Lin, Syms};

/// Returns whether it found any such loop. Needs liveness, and leaves it out of date.
pub fn loops_in_recursion(sketch: &mut Sketch) -> bool {
    let mut component = graph::components(&sketch.call_graph());
    let (before, mut at) = (sketch.routines.len(), 0);
    while at < sketch.routines.len() {
        let mut body = std::mem::take(&mut sketch.routines[at].body);
        replace_loops(sketch, &mut body, component[at], &mut component);
        sketch.routines[at].body = body;
        at += 1;
    }
    sketch.routines.len() > before
}

fn replace_loops(sketch: &mut Sketch, steps: &mut [Step], own: usize, component: &mut Vec<usize>) {
    for step in steps {
        if let Step::Loop(repeated) = step
            && callees(&repeated.body)
                .into_iter()
                .any(|callee| component[callee] == own)
        {
            component.push(own);
            *step = outline(sketch, repeated.clone());
        } else {
            step.blocks_mut()
                .into_iter()
                .for_each(|block| replace_loops(sketch, block, own, component));
        }
    }
}

/// The targets outside the loop that its body jumps to.
fn exits(repeated: &Loop) -> Vec<Target> {
    let (mut inner, mut exits) = (vec![repeated.target], Vec::new());
    visit(&repeated.body, &mut |step| match step {
        Step::Scope(target, _) | Step::Loop(Loop { target, .. }) => inner.push(*target),
        Step::Jump(target) if !inner.contains(target) && !exits.contains(target) => {
            exits.push(*target)
        }
        _ => {}
    });
    exits
}

/// Adds the routine, and returns the step that calls it and then jumps where the loop would have.
fn outline(sketch: &mut Sketch, mut repeated: Loop) -> Step {
    let (exits, (read, written)) = (exits(&repeated), footprint(&repeated.body));
    let inputs: Vec<Var> = sketch.live_at[repeated.target.0]
        .iter()
        .copied()
        .filter(|var| read.contains(var) || written.contains(var))
        .listed();
    let choice = sketch.var(Range {
        high: Some(exits.len() as i128),
        ..Range::NATURAL
    });
    let mut outputs: Vec<Var> = written
        .iter()
        .copied()
        .filter(|var| {
            exits
                .iter()
                .any(|exit| sketch.live_at[exit.0].contains(var))
        })
        .listed();
    let results = outputs.clone();
    outputs.push_all((exits.len() > 1).then_some(choice));
    let call = Step::Call {
        routine: RoutineId(sketch.routines.len()),
        args: inputs.iter().map(|&var| var.into()).listed(),
        results: outputs.clone(),
    };

    // Each exit gets a scope of its own, after which the routine notes the exit and returns.
    let done = sketch.target();
    let stand_ins: Vec<Target> = exits.iter().map(|_| sketch.target()).listed();
    let new = exits.iter().copied().zip(stand_ins.iter().copied());
    retarget(&mut repeated.body, &new.collect());
    let mut body = vec![
        Step::Scope(repeated.target, repeated.body),
        call.clone(),
        Step::Jump(done),
    ];
    for (number, (exit, stand_in)) in exits.iter().zip(stand_ins).enumerate() {
        let live = sketch.live_at[exit.0].clone();
        let unused = results
            .iter()
            .filter(|var| !live.contains(var))
            .map(|&var| (var, Lin::default()));
        body = vec![
            Step::Scope(stand_in, body),
            Step::Assign(unused.chain([(choice, Lin::int(number as i128))]).listed()),
            Step::Jump(done),
        ];
        sketch.live_at[stand_in.0] = live;
    }
    sketch.routines.push(Routine {
        inputs,
        outputs,
        body: vec![Step::Scope(done, body)],
        blame: repeated.blame,
    });

    let guard = |number: usize| {
        (exits.len() > 1).then(|| Constraint::equal(&choice.into(), &Lin::int(number as i128)))
    };
    let arms = exits.iter().enumerate().map(|(number, &exit)| Arm {
        guard: guard(number).into_iter().listed(),
        body: vec![Step::Jump(exit)],
    });
    Step::Scope(
        sketch.target(),
        vec![call, Step::Branch(arms.listed(), Syms::new())],
    )
}
