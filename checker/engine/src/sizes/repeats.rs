//! Translates loops, and the other blocks after which it is not known how often a write in them has run.

use super::lifetimes::{Locals, Use, each_use, overwritten};
use super::translate::{Frame, Translator, Values};
use super::{Loop, Step, Target, Var};
use crate::ir::{Label, Local, Place, Stmt, StmtKind, walk};
use crate::lean::{Listed, PushAll};
use crate::math::{Lin, limit};
use crate::span::ObstacleKind;
use std::rc::Rc;

/// The head of a loop that is being translated.
pub struct Head {
    target: Target,
    values: Values,
    /// The variables from this index on are those that a round writes.
    first_var: usize,
}

impl<'a> Translator<'a> {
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
