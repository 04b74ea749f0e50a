//! Translates the statements at which paths part and meet.
//!
//! A local has no variables of its own: it is the constants and variables last put in it, so a copy
//! costs no step. A new variable is made only where paths meet with different values, and at the head
//! of a loop for what the loop may write. No other step writes a variable that a local holds.

use super::guesses::Mark;
use super::lifetimes::{Locals, Use, each_use, overwritten};
use super::translate::{Current, Frame, Translator, Value, Values};
use super::{Arm, Loop, Operation, Role, Step, Target, Var};
use crate::ir::{Label, Local, Place, Stmt, StmtKind, walk};
use crate::lean::{Listed, PushAll};
use crate::math::{Constraint, Lin, limit};
use crate::span::ObstacleKind;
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

/// The head of a loop that is being translated.
pub struct Head {
    target: Target,
    values: Values,
    /// The variables from this index on are those that a round writes.
    first_var: usize,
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
    fn mark(&self) -> Mark {
        self.guesses.mark(self.sketch.vars.len())
    }

    /// The values of those `live` locals that have norms, with what is known of their guesses.
    fn live_values(&mut self, frame: &mut Frame, live: &Locals) -> Vec<(Local, Rc<Value>)> {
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

    /// Gives a new variable to each norm of the `live` locals that the block may write. Returns
    /// those, with the values that they replace.
    fn renew_written(
        &mut self,
        frame: &mut Frame,
        block: &[Stmt],
        live: &Locals,
    ) -> Vec<(Var, Lin)> {
        frame.values = self.live_values(frame, live).into_iter().collect();
        let (mut places, mut clobbers) = (Vec::new(), false);
        walk(block, &mut |stmt| {
            limit::spend(2);
            clobbers |= match stmt.kind {
                StmtKind::Call { callee, .. } => self.plan.clobbers[callee.0 as usize],
                _ => matches!(stmt.kind, StmtKind::Clobber),
            };
            let mut note = |place: &Place| {
                if frame.values.contains_key(&place.local) {
                    places.push((place.local, self.extent(frame, place)));
                }
            };
            each_use(stmt, &mut |place, how| {
                let holds_borrows = || {
                    !self
                        .layouts
                        .of(self.type_of(frame, place))
                        .borrows
                        .is_empty()
                };
                if live.contains(place.local)
                    && (how == Use::Changed || how == Use::Copied && holds_borrows())
                {
                    note(place);
                }
            });
            overwritten(stmt)
                .iter()
                .for_each(|&local| note(&local.into()));
            true
        });
        let all = frame.values.iter().filter(|_| clobbers);
        places.push_all(all.map(|(local, value)| (*local, 0..value.len())));
        let is_written = |local: Local, entry: usize| {
            let mut own = places.iter().filter(|place| place.0 == local);
            own.any(|place| place.1.contains(&entry))
        };
        let mut pairs = Vec::new();
        for local in frame.values.keys().copied().listed() {
            for (entry, norm) in self.norms(frame.type_of(local)).iter().enumerate() {
                if is_written(local, entry) {
                    let var = self.sketch.var(norm.range);
                    let value = Rc::make_mut(self.held(frame, local));
                    pairs.push((var, std::mem::replace(&mut value[entry], var.into())));
                }
            }
        }
        pairs
    }

    pub fn repeat_block(
        &mut self,
        frame: &mut Frame<'a>,
        (stmt, label, body): (&'a Stmt, Label, &'a [Stmt]),
        after: &Locals,
    ) {
        let subject = match &frame.trail.library {
            Some((_, name)) => format!("the loop inside `{name}`"),
            None => "this loop".to_owned(),
        };
        let [blame, blame_for_cost] = ["", "the total cost of the rounds of "].map(|part| {
            let what = format!("no bound was found for {part}{subject}");
            (frame.trail).blame(ObstacleKind::UnboundedLoop, what, stmt.span)
        });
        let lifetimes = frame.lifetimes.clone();
        let at_head = lifetimes.before(stmt);
        let firsts = self.renew_written(frame, body, at_head);
        let first_var = firsts.first().map_or(usize::MAX, |pair| pair.0.index());
        self.emit(Step::Assign(firsts));
        frame.current.clear();
        self.scope(frame, Some(label), after, &mut |this, frame| {
            let (target, values) = (this.sketch.target(), frame.values.clone());
            let head = Head {
                target,
                values,
                first_var,
            };
            frame.heads.insert(label, head);
            let body = this.capture(|this| {
                this.emit(Step::Havoc(this.sketch.remembered.clone()));
                this.restate_doublings(frame, at_head);
                this.block(frame, body, at_head);
                if this.is_reached {
                    this.end_round(frame, label);
                }
            });
            frame.heads.remove(&label);
            this.emit(Step::Loop(Loop {
                target,
                body,
                blame: blame.clone(),
                blame_for_cost: blame_for_cost.clone(),
            }));
        });
        frame.current.clear();
        if self.is_reached {
            self.restate_doublings(frame, after);
        }
    }

    /// Hands the values of the locals to the next round, and returns the target of its start.
    pub fn end_round(&mut self, frame: &mut Frame, label: Label) -> Target {
        let (head, mut copies) = (&frame.heads[&label], Vec::new());
        for (local, at_head) in head.values.iter() {
            for (old, new) in at_head.iter().zip(frame.values[local].iter()) {
                let new = self.guesses.resolve(new);
                match old.as_sym().filter(|var| var.index() >= head.first_var) {
                    Some(var) => copies.push_all((old != new).then(|| (var, new.clone()))),
                    None => assert!(
                        self.guesses.resolve(old) == new,
                        "a loop writes more than was foreseen"
                    ),
                }
            }
        }
        self.emit(Step::Assign(copies));
        self.is_reached = false;
        head.target
    }

    /// Translates a block that runs up to any point. The run goes on, and what it writes can be anything.
    pub fn abandon(&mut self, frame: &mut Frame<'a>, block: &'a [Stmt], after: &Locals) {
        let (values, mark) = (frame.values.clone(), self.mark());
        let body = self.capture(|this| this.block(frame, block, after));
        self.emit(Step::Region(crate::ir::Region::Abandoned, body));
        self.guesses.go_back(mark);
        (frame.values, self.is_reached) = (values, true);
        let unknown = self.renew_written(frame, block, after);
        self.emit(Step::Havoc(unknown.iter().map(|pair| pair.0).listed()));
        frame.current.clear();
        frame.holding.set_to(after);
    }

    /// The second block may run even if the first never ends.
    pub fn fork(
        &mut self,
        frame: &mut Frame<'a>,
        [first, second]: [&'a [Stmt]; 2],
        after: &Locals,
    ) {
        let lifetimes = frame.lifetimes.clone();
        let between = second.first().map_or(after, |stmt| lifetimes.before(stmt));
        let (values, mark) = (frame.values.clone(), self.mark());
        let steps = self.capture(|this| this.block(frame, first, between));
        let ends = std::mem::replace(&mut self.is_reached, true);
        if !ends {
            self.guesses.go_back(mark);
            frame.values = values;
            let unknown = self.renew_written(frame, first, between);
            self.emit(Step::Havoc(unknown.iter().map(|pair| pair.0).listed()));
        }
        frame.holding.set_to(between);
        frame.current.clear();
        let second = self.capture(|this| this.block(frame, second, after));
        self.emit(Step::Fork(steps, second));
        self.is_reached &= ends;
        frame.holding.set_to(after);
    }
}
