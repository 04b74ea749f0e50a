//! Translates branches, scopes and jumps, at which paths part and meet.
//!
//! A local has no variables of its own: it is the constants and variables last put in it, so a copy
//! costs no step. A new variable is made only where paths meet with different values, and at the head
//! of a loop for what the loop may write. No other step writes a variable that a local holds.

use super::guesses::Mark;
use super::lifetimes::Locals;
use super::translate::{Current, Frame, Translator, Value, Values};
use super::{Arm, Operation, Role, Step, Target, Var};
use crate::ir::{Label, Local, Stmt};
use crate::lean::{Listed, PushAll};
use crate::math::{Constraint, Lin, limit};
use std::rc::Rc;

/// What is known at the end of one path to where several meet.
pub struct Path {
    /// Of the locals that are live there. Every path has the same ones.
    values: Vec<(Local, Rc<Value>)>,
    confirmed: Vec<(Var, Lin)>,
    current: Current,
}

/// The end of a scope that is being translated.
pub struct Exit {
    target: Target,
    mark: Mark,
    /// One for each jump so far.
    paths: Vec<Path>,
}

/// A branch that is being translated.
pub struct Arms {
    mark: Mark,
    values: Values,
    current: Current,
    arms: Vec<Arm>,
    /// The paths that reach the end of an arm, and the places of those arms.
    paths: Vec<Path>,
    places: Vec<usize>,
}

/// Puts the next of the `copies` before each jump to the target.
fn precede_jumps(
    steps: &mut Vec<Step>,
    target: Target,
    copies: &mut std::vec::IntoIter<Vec<(Var, Lin)>>,
) {
    let mut at = 0;
    while at < steps.len() && copies.len() > 0 {
        if matches!(steps[at], Step::Jump(to) if to == target) {
            steps.insert(at, Step::Assign(copies.next().unwrap_or_default()));
            at += 1;
        } else if steps[at].block(0).is_some() {
            for block in steps[at].blocks_mut() {
                precede_jumps(block, target, copies);
            }
        }
        at += 1;
    }
}

impl<'a> Translator<'a> {
    pub fn mark(&self) -> Mark {
        self.guesses.mark(self.sketch.vars.len())
    }

    /// The values of those `live` locals that have norms, with what is known of their guesses.
    pub fn live_values(&mut self, frame: &mut Frame, live: &Locals) -> Vec<(Local, Rc<Value>)> {
        let mut values = Vec::new();
        for local in live.all() {
            if !self.norms(frame.type_of(local)).is_empty() {
                values.push((local, self.whole(frame, local).clone()));
            }
        }
        limit::spend(2 * values.len());
        values
    }

    /// Ends the path that is being translated, if a run can get here.
    fn leave(&mut self, frame: &mut Frame, mark: Mark) -> Option<Path> {
        std::mem::take(&mut self.is_reached).then(|| Path {
            values: self.live_values(frame, &frame.holding.clone()),
            confirmed: self.guesses.confirmed_since(mark),
            current: std::mem::take(&mut frame.current),
        })
    }

    /// Goes on from where the paths meet. Returns what each must assign on its way there.
    fn meet(&mut self, frame: &mut Frame, mark: Mark, paths: Vec<Path>) -> Vec<Vec<(Var, Lin)>> {
        self.guesses.go_back(mark);
        let mut copies = vec![Vec::new(); paths.len()];
        self.is_reached = !paths.is_empty();
        let Some((first, others)) = paths.split_first() else {
            return copies;
        };
        let mut join = |this: &mut Self, range, all: Vec<&Lin>| {
            if all.iter().all(|lin| *lin == all[0]) {
                return all[0].clone();
            }
            limit::spend(10 * all.len());
            let var = this.sketch.var(range);
            for (copies, lin) in copies.iter_mut().zip(all) {
                copies.push((var, lin.clone()));
            }
            var.into()
        };
        frame.values.clear();
        for (at, (local, value)) in first.values.iter().enumerate() {
            let mut value = value.clone();
            if others
                .iter()
                .any(|path| path.values[at] != first.values[at])
            {
                let is_same = |path: &Path| path.values[at].0 == *local;
                assert!(others.iter().all(is_same), "paths meet with other locals");
                let norms = self.norms(frame.type_of(*local)).iter().enumerate();
                let joined = norms.map(|(entry, norm)| {
                    let all = paths.iter().map(|path| &path.values[at].1[entry]);
                    join(self, norm.range, all.listed())
                });
                value = Rc::new(joined.listed());
            }
            frame.values.insert(*local, value);
        }
        for (guess, _) in &first.confirmed {
            let all = paths.iter().filter_map(|path| {
                let mut confirmed = path.confirmed.iter();
                Some(&confirmed.find(|entry| entry.0 == *guess)?.1)
            });
            let all = all.listed();
            if all.len() == paths.len() {
                let value = join(self, self.sketch.vars[guess.index()], all);
                self.guesses.confirm(*guess, value);
            }
        }
        frame.current = first.current.clone();
        (frame.current).retain(|place| others.iter().all(|path| path.current.contains(place)));
        copies
    }

    pub fn begin_arms(&mut self, frame: &mut Frame) -> Arms {
        frame
            .values
            .retain(|local, _| frame.holding.contains(*local));
        Arms {
            mark: self.mark(),
            values: std::mem::take(&mut frame.values),
            current: frame.current.clone(),
            arms: Vec::new(),
            paths: Vec::new(),
            places: Vec::new(),
        }
    }

    /// Adds an arm that goes on with the block, unless its guard is false.
    pub fn add_arm(
        &mut self,
        frame: &mut Frame<'a>,
        arms: &mut Arms,
        mut arm: Arm,
        (block, after): (&'a [Stmt], &Locals),
    ) {
        if arm.guard.iter().all(|test| test.truth() != Some(false)) {
            (frame.values, self.is_reached) = (arms.values.clone(), true);
            let holding = frame.holding.clone();
            std::mem::swap(&mut self.steps, &mut arm.body);
            self.block(frame, block, after);
            if let Some(path) = self.leave(frame, arms.mark) {
                arms.paths.push(path);
                arms.places.push(arms.arms.len());
            }
            std::mem::swap(&mut self.steps, &mut arm.body);
            self.guesses.go_back(arms.mark);
            frame.holding = holding;
            arms.arms.push(arm);
        }
        frame.current.clone_from(&arms.current);
    }

    pub fn end_arms(&mut self, frame: &mut Frame, mut arms: Arms, after: &Locals) {
        let all = self.meet(frame, arms.mark, arms.paths);
        for (place, copies) in arms.places.into_iter().zip(all) {
            let body = &mut arms.arms[place].body;
            body.push_all((!copies.is_empty()).then_some(Step::Assign(copies)));
        }
        self.branch(arms.arms, Role::Check);
        frame.holding.set_to(after);
    }

    /// What holds where the condition does, and where it does not. If it comes straight from a
    /// comparison of integers, that is said of the operands.
    fn guards(&self, condition: &Lin) -> [Constraint; 2] {
        let (mut flag, mut steps) = (condition.clone(), &self.steps[..]);
        while let [earlier @ .., Step::Assign(pairs)] = steps
            && let [(var, value)] = &pairs[..]
            && flag.mentions(*var)
        {
            flag.replace(*var, value);
            steps = earlier;
        }
        if let Some(Step::Compute(var, Operation::Less, args)) = steps.last()
            && (&args[1] - &args[0]).is_integral()
            && !(args.iter().flat_map(Lin::syms)).any(|var| self.guesses.is_rewritten(var))
        {
            let [less, not] = [
                Constraint::below(&args[0], &args[1]),
                Constraint::at_most(&args[1], &args[0]),
            ];
            if flag == (*var).into() {
                return [less, not];
            } else if &flag + &(*var).into() == Lin::int(1) {
                return [not, less];
            }
        }
        [1, 0].map(|truth| Constraint::equal(condition, &Lin::int(truth)))
    }

    pub fn choose(
        &mut self,
        frame: &mut Frame<'a>,
        condition: &Lin,
        [yes, no]: [&'a [Stmt]; 2],
        after: &Locals,
    ) {
        if let Some(truth @ (0 | 1)) = condition.as_constant().map(|truth| truth.numerator()) {
            return self.block(frame, if truth == 1 { yes } else { no }, after);
        }
        let (guards, mut arms) = (self.guards(condition), self.begin_arms(frame));
        for (guard, block) in guards.into_iter().zip([yes, no]) {
            let arm = Arm {
                guard: vec![guard],
                body: Vec::new(),
            };
            self.add_arm(frame, &mut arms, arm, (block, after));
        }
        self.end_arms(frame, arms, after);
    }

    /// Emits what `write` does, which may leave by a jump to the label. A function's exit has none.
    pub fn scope(
        &mut self,
        frame: &mut Frame<'a>,
        label: Option<Label>,
        after: &Locals,
        write: &mut dyn FnMut(&mut Self, &mut Frame<'a>),
    ) {
        let (start, target, mark) = (self.steps.len(), self.sketch.target(), self.mark());
        let paths = Vec::new();
        let exit = Exit {
            target,
            mark,
            paths,
        };
        frame.exits.push((label, exit));
        write(self, frame);
        let mut paths = frame.exits.pop().map_or(Vec::new(), |exit| exit.1.paths);
        if !paths.is_empty() {
            let mut jumps = paths.len();
            paths.push_all(self.leave(frame, mark));
            let mut copies = self.meet(frame, mark, paths);
            let mut body = self.steps.split_off(start);
            jumps -= usize::from(
                body.pop_if(|last| matches!(last, Step::Jump(to) if *to == target))
                    .is_some(),
            );
            if !copies[0].is_empty() {
                let at_end = copies.split_off(jumps);
                let mut copies = copies.into_iter();
                precede_jumps(&mut body, target, &mut copies);
                assert_eq!(copies.len(), 0, "a jump has been lost");
                body.push_all(at_end.into_iter().map(Step::Assign));
            }
            match jumps {
                0 => self.steps.append(&mut body),
                _ => self.emit(Step::Scope(target, body)),
            }
        }
        frame.holding.set_to(after);
    }

    pub fn jump_out(&mut self, frame: &mut Frame, label: Option<Label>) {
        let at = frame.exits.iter().rposition(|exit| exit.0 == label);
        let at = at.expect("a jump is inside the scope that it leaves");
        let path = self.leave(frame, frame.exits[at].1.mark);
        frame.exits[at].1.paths.push_all(path);
        self.emit(Step::Jump(frame.exits[at].1.target));
    }
}
