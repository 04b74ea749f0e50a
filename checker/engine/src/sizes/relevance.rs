//! Finds the norms that matter, and drops the steps that touch no other.
//!
//! A variable matters if a charge reads it, if it decides whether something that matters happens, or
//! if one that matters is computed from it. A prophecy is the exception in that it flows forwards: it
//! matters to its holder because it matters to the lender.

use super::flow::Flow;
use super::{Detail, Role, Sketch, Step, Target, Var, visit};
use crate::lean::Listed;
use crate::math::{Constraint, Syms, limit};
use crate::span::Span;

struct Relevance {
    matters: Vec<bool>,
    flow: Flow,
    has_effect: Vec<bool>,
    /// The outputs of each routine.
    outputs: Vec<Vec<Var>>,
    /// The inputs of the entry routine.
    inputs: Syms,
    keep_indices: bool,
    checked_loop: Option<Span>,
    has_changed: bool,
}

/// What a stretch of steps does that matters.
#[derive(Default)]
struct Effect {
    acts: bool,
    jumps: Vec<Target>,
    /// Jumps that skip nothing that matters, and those of them that were dropped.
    skips: Vec<Target>,
    dropped: Vec<Target>,
}

fn include(set: &mut Vec<Target>, more: &[Target]) {
    for target in more {
        if !set.contains(target) {
            set.push(*target);
        }
    }
}

impl Effect {
    fn is_none(&self) -> bool {
        !self.acts && self.jumps.is_empty()
    }

    fn add(&mut self, other: Effect) {
        self.acts |= other.acts;
        include(&mut self.jumps, &other.jumps);
        include(&mut self.skips, &other.skips);
        include(&mut self.dropped, &other.dropped);
    }

    fn arrive_at(&mut self, target: Target) {
        for targets in [&mut self.jumps, &mut self.skips, &mut self.dropped] {
            targets.retain(|other| *other != target);
        }
    }
}

pub fn slice(sketch: &mut Sketch, wanted: &Syms, detail: Detail) {
    let mut relevance = Relevance::new(sketch, detail);
    wanted.iter().for_each(|&var| relevance.mark(var));
    loop {
        relevance.has_changed = false;
        for (at, routine) in sketch.routines.iter_mut().enumerate().rev() {
            let acts = relevance.block(&mut routine.body, &[], false).acts;
            relevance.has_changed |= acts != relevance.has_effect[at];
            relevance.has_effect[at] = acts;
        }
        if !relevance.has_changed {
            break;
        }
    }
    let inputs: Vec<Vec<Var>> = sketch
        .routines
        .iter()
        .map(|routine| routine.inputs.clone())
        .listed();
    for routine in &mut sketch.routines {
        relevance.block(&mut routine.body, &[], true);
        relevance.trim_calls(&mut routine.body, &inputs);
        routine.inputs.retain(|&var| relevance.matters(var));
        routine.outputs.retain(|&var| relevance.matters(var));
    }
}

impl Relevance {
    fn new(sketch: &Sketch, detail: Detail) -> Relevance {
        let outputs = sketch
            .routines
            .iter()
            .map(|routine| routine.outputs.clone());
        Relevance {
            matters: vec![false; sketch.vars.len()],
            flow: Flow::new(sketch),
            has_effect: vec![false; sketch.routines.len()],
            outputs: outputs.listed(),
            inputs: sketch.routines[0].inputs.iter().copied().collect(),
            keep_indices: detail.indices,
            checked_loop: detail.checked_loop,
            has_changed: false,
        }
    }

    fn matters(&self, var: Var) -> bool {
        self.matters[var.index()]
    }

    fn mark(&mut self, var: Var) {
        if self.matters(var) {
            return;
        }
        let mut open = vec![var];
        while let Some(var) = open.pop() {
            if !std::mem::replace(&mut self.matters[var.index()], true) {
                self.has_changed = true;
                self.flow.add_needs(var, &mut open);
            }
        }
    }

    fn is_at_hand(&self, var: Var, depth: usize) -> bool {
        self.matters(var)
            || self.flow.sources(var, depth).is_some_and(|sources| {
                sources
                    .iter()
                    .all(|&source| self.is_at_hand(source, depth + 1))
            })
    }

    fn bears_on_cost(&self, var: Var, depth: usize) -> bool {
        self.matters(var)
            || self.flow.sources(var, depth).is_some_and(|sources| {
                sources
                    .iter()
                    .any(|&source| self.bears_on_cost(source, depth + 1))
            })
    }

    /// Whether a check is worth all else that it reads. One that bears on the cost only through an
    /// argument, as when a slice of it is taken, is not worth another variable in a loop.
    fn is_telling(&self, check: &Constraint) -> bool {
        let bearing = || check.lin().syms().filter(|&var| self.bears_on_cost(var, 0));
        bearing().any(|var| !self.inputs.contains(&var))
            || bearing().next().is_some() && !check.lin().syms().any(|var| self.drags(var, 0))
    }

    /// Whether it comes from a variable that does not matter, and that several steps write.
    fn drags(&self, var: Var, depth: usize) -> bool {
        !self.matters(var)
            && match self.flow.sources(var, depth) {
                Some(sources) => sources.iter().any(|&source| self.drags(source, depth + 1)),
                None => self.flow.is_joined(var),
            }
    }

    /// Whether it comes from a free choice that does not matter, so that a test of it says nothing.
    fn is_arbitrary(&self, var: Var, depth: usize) -> bool {
        !self.matters(var)
            && match self.flow.sources(var, depth) {
                Some(sources) => sources
                    .iter()
                    .any(|&source| self.is_arbitrary(source, depth + 1)),
                None => self.flow.is_choice(var),
            }
    }

    /// Marks what the steps need. A jump to one of `skippable` is the same as running off their end.
    /// With `prune`, also removes the steps that do not matter.
    fn block(&mut self, steps: &mut Vec<Step>, skippable: &[Target], prune: bool) -> Effect {
        limit::spend(3 * steps.len());
        let (mut effect, mut keep, mut end) = (Effect::default(), Vec::new(), steps.len());
        for (at, step) in steps.iter_mut().enumerate().rev() {
            // Most steps only write, and can add nothing to an effect that already acts.
            let only_writes = matches!(step, Step::Assign(_) | Step::Havoc(_) | Step::Compute(..));
            if only_writes && effect.acts && !prune {
                continue;
            }
            let (is_kept, mut own) =
                self.step(step, if effect.is_none() { skippable } else { &[] }, prune);
            if prune {
                keep.push(is_kept);
            }
            if !is_kept {
                include(&mut own.dropped, &own.skips);
            }
            // The runs that took a dropped jump must not be stopped by the checks that it skipped.
            // The jumps among those go too, and so are dropped in their turn.
            if !own.dropped.is_empty() {
                end = at + 1;
                include(&mut own.dropped, &effect.skips);
            }
            effect.add(own);
        }
        if prune {
            steps.truncate(end);
            steps.retain(|_| keep.pop() == Some(true));
        }
        effect
    }

    /// Whether the step stays, and its effect. An assumption can stay without having one.
    fn step(&mut self, step: &mut Step, skippable: &[Target], prune: bool) -> (bool, Effect) {
        let mut effect = Effect::default();
        match step {
            Step::Assign(pairs) => {
                effect.acts = pairs.iter().any(|pair| self.matters(pair.0));
                if prune {
                    pairs.retain(|pair| self.matters(pair.0));
                }
            }
            Step::Havoc(vars) => {
                effect.acts = vars.iter().any(|&var| self.matters(var));
                vars.retain(|&var| !prune || self.matters(var));
            }
            Step::Compute(var, ..) => effect.acts = self.matters(*var),
            Step::Assume(constraint, role) => {
                let vars = || constraint.lin().syms();
                effect.acts = matches!(role, Role::Defines(defined) if defined.iter().any(|&var| self.matters(var)));
                let is_kept = match role {
                    Role::Defines(_) => effect.acts,
                    Role::Check => {
                        (self.keep_indices || self.is_telling(constraint))
                            && !vars().any(|var| self.is_arbitrary(var, 0))
                    }
                    Role::Index if self.keep_indices => true,
                    Role::Hint | Role::Index => vars().all(|var| self.is_at_hand(var, 0)),
                };
                if is_kept && !prune {
                    vars().for_each(|var| self.mark(var));
                }
                return (is_kept, effect);
            }
            Step::Branch(arms, _) => {
                arms.iter_mut()
                    .for_each(|arm| effect.add(self.block(&mut arm.body, skippable, prune)));
                if !effect.is_none() {
                    step.each_read(&mut |var| self.mark(var));
                }
            }
            Step::Scope(target, body) => {
                effect = self.block(body, &[skippable, &[*target]].concat(), prune);
                effect.arrive_at(*target);
            }
            Step::Loop(repeated) => {
                let own = repeated.target;
                // A loop that does nothing but run until it is left is no more than a jump out.
                if self.is_idle(&repeated.body, &mut [skippable, &[own]].concat()) {
                    visit(&repeated.body, &mut |step| {
                        if let Step::Jump(target) = step
                            && skippable.contains(target)
                        {
                            include(&mut effect.skips, &[*target]);
                        }
                    });
                    return (false, effect);
                }
                let outside = self.keep_indices;
                self.keep_indices |= self.checked_loop == Some(repeated.blame.obstacle.span)
                    || self.tests_only_choices(&repeated.body);
                effect = self.block(&mut repeated.body, &[own], prune);
                self.keep_indices = outside;
                effect.arrive_at(own);
                effect.acts = true;
            }
            Step::Jump(target) if skippable.contains(target) => {
                include(&mut effect.skips, &[*target]);
                return (true, effect);
            }
            Step::Jump(target) => effect.jumps.push(*target),
            Step::Stop => return (true, effect),
            Step::Call {
                routine, results, ..
            } => {
                effect.acts =
                    self.has_effect[routine.0] || results.iter().any(|&var| self.matters(var))
            }
            Step::Charge(amount) => {
                amount.syms().for_each(|var| self.mark(var));
                effect.acts = true;
            }
            Step::Fork(..) | Step::Region(..) | Step::Probe(_) => step
                .blocks_mut()
                .into_iter()
                .for_each(|block| effect.add(self.block(block, &[], prune))),
            Step::Unknown(_) => effect.acts = true,
        }
        (!effect.is_none(), effect)
    }

    /// Whether each branch in the steps is on a free choice. Only a check can then end a loop of them.
    fn tests_only_choices(&self, steps: &[Step]) -> bool {
        steps.iter().all(|step| {
            let mut is_free = !matches!(step, Step::Loop(_) | Step::Call { .. });
            if let Step::Branch(..) = step {
                step.each_read(&mut |var| is_free &= self.flow.is_chosen_afresh(var, 0));
            }
            is_free && step.blocks().all(|block| self.tests_only_choices(block))
        })
    }

    /// Whether the steps change nothing that matters, and jump only to `harmless` targets.
    fn is_idle(&self, steps: &[Step], harmless: &mut Vec<Target>) -> bool {
        limit::spend(steps.len());
        steps.iter().all(|step| match step {
            Step::Assign(pairs) => !pairs.iter().any(|pair| self.matters(pair.0)),
            Step::Havoc(vars) => !vars.iter().any(|&var| self.matters(var)),
            Step::Compute(var, ..) => !self.matters(*var),
            Step::Call { routine, results, .. } => !self.has_effect[routine.0] && !results.iter().any(|&var| self.matters(var)),
            Step::Assume(_, role) => !matches!(role, Role::Defines(defined) if defined.iter().any(|&var| self.matters(var))),
            Step::Scope(target, body) | Step::Loop(super::Loop { target, body, .. }) => {
                harmless.push(*target);
                self.is_idle(body, harmless)
            }
            Step::Branch(..) | Step::Fork(..) | Step::Region(..) | Step::Probe(_) => step.blocks().all(|block| self.is_idle(block, harmless)),
            Step::Jump(target) => harmless.contains(target),
            Step::Stop => true,
            Step::Charge(_) | Step::Unknown(_) => false,
        })
    }

    /// Drops the arguments and results that the callee no longer has.
    fn trim_calls(&self, steps: &mut [Step], inputs: &[Vec<Var>]) {
        for step in steps {
            if let Step::Call {
                routine,
                args,
                results,
            } = step
            {
                let (mut inputs, mut outputs) =
                    (inputs[routine.0].iter(), self.outputs[routine.0].iter());
                args.retain(|_| inputs.next().is_some_and(|&input| self.matters(input)));
                results.retain(|_| outputs.next().is_some_and(|&output| self.matters(output)));
            }
            step.blocks_mut()
                .into_iter()
                .for_each(|block| self.trim_calls(block, inputs));
        }
    }
}
