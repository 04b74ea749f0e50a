//! Translates statements into steps.

use super::guesses::Guesses;
use super::lifetimes::{Lifetimes, Locals, overwritten};
use super::norms::{Layouts, Norm};
use super::paths::Exit;
use super::plan::{Focus, Plan, Probe, Trail};
use super::repeats::Head;
use super::{Arm, Operation, Range, Role, RoutineId, Sketch, Step, Var};
use crate::charge::Overlap;
use crate::charge::Tariff;
use crate::ir::Region;
use crate::ir::{
    Amount, Event, Function, FunctionId, Label, Length, Local, Origin, Place, Stmt, StmtKind,
    TypeId,
};
use crate::lean::{Listed, Map, PushAll, Set};
use crate::math::{Constraint, Lin, Q, Syms, limit};
use crate::span::{Obstacle, ObstacleKind, Span};
use crate::verdict::Unbounded;
use std::rc::Rc;
use std::sync::Arc;

/// The norms of one value.
pub type Value = Vec<Lin>;

pub fn value_of(vars: &[Var]) -> Value {
    vars.iter().map(|&var| var.into()).listed()
}

/// Which charges count at a point, when there is a [`Focus`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Counting {
    Nothing,
    /// Only the rounds of the innermost loop.
    Rounds,
    Everything,
}

pub struct Translator<'a> {
    pub layouts: &'a Layouts<'a>,
    pub tariff: &'a Tariff,
    pub plan: &'a Plan,
    pub focus: Option<Focus<'a>>,
    pub sketch: Sketch,
    /// The block being written.
    pub steps: Vec<Step>,
    /// Whether a run can get to the end of those steps.
    pub is_reached: bool,
    pub guesses: Guesses,
    /// The current routine's variables for the const generics.
    pub const_params: Vec<Var>,
    pub remembered: super::rereads::Remembered,
    pub routines: Map<(FunctionId, Counting), RoutineId>,
    /// Routines that are called and have no body yet.
    pub pending: Vec<(FunctionId, Counting, Trail<'a>)>,
}

/// One copy of a function's body.
pub struct Frame<'a> {
    pub function: &'a Function,
    pub lifetimes: Rc<Lifetimes>,
    pub values: Values,
    /// The fields of a recursive enum in a place, as the last `Switch` unfolded them.
    pub unfolded: Map<(Place, u32), Vec<Vec<Var>>>,
    pub variant_flags: Map<(Place, u32), Var>,
    /// Those of `unfolded` that are right if the place holds that variant. Unfolding one again would
    /// forget what is known of its fields.
    pub current: Current,
    /// The variable that stands for each constant near the limit of a wide type.
    pub extremes: Map<i128, Var>,
    /// Where `break` and `return` go, innermost last, and where `continue` does.
    pub exits: Vec<(Option<Label>, Exit)>,
    pub heads: Map<Label, Head>,
    /// The locals whose borrows have not been ended.
    pub holding: Locals,
    /// The locals that are live after the current statement.
    pub needed: Locals,
    pub trail: Trail<'a>,
    pub counting: Counting,
}

/// What the locals hold. Each norm is a constant, or a variable that is not rewritten.
pub type Values = Map<Local, Rc<Value>>;

pub type Current = Set<(Place, u32)>;

impl Frame<'_> {
    pub fn type_of(&self, local: Local) -> TypeId {
        self.function.local(local).ty
    }
}

impl Trail<'_> {
    /// An obstacle at `span`, or at the user's call of the model that `span` is in.
    pub fn blame(&self, kind: ObstacleKind, what: String, span: Span) -> Arc<Unbounded> {
        let span = self.library.as_ref().map_or(span, |call| call.0);
        Arc::new(Unbounded {
            obstacle: Obstacle { kind, what, span },
            calls: (self.calls.iter().map(|call| (call.0, call.1.to_owned()))).listed(),
        })
    }
}

impl<'a> Translator<'a> {
    pub fn emit(&mut self, step: Step) {
        match &step {
            Step::Assign(pairs) if pairs.is_empty() => return,
            Step::Havoc(vars) if vars.is_empty() => return,
            Step::Stop | Step::Unknown(_) => self.is_reached = false,
            _ => {}
        }
        limit::spend(30);
        self.steps.push(step);
    }

    /// The steps that `write` emits.
    pub fn capture(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Step> {
        let outer = std::mem::take(&mut self.steps);
        write(self);
        std::mem::replace(&mut self.steps, outer)
    }

    pub fn norms(&self, ty: TypeId) -> &'a [Norm] {
        &self.layouts.of(ty).norms
    }

    pub fn vars_for(&mut self, ty: TypeId) -> Vec<Var> {
        self.norms(ty)
            .iter()
            .map(|norm| self.sketch.var(norm.range))
            .listed()
    }

    pub fn assign(&mut self, vars: &[Var], value: Value) {
        assert_eq!(
            vars.len(),
            value.len(),
            "a value of another type is assigned"
        );
        self.emit(Step::Assign(vars.iter().copied().zip(value).listed()));
    }

    /// Any value of the type.
    pub fn any(&mut self, ty: TypeId) -> Value {
        let vars = self.vars_for(ty);
        self.emit(Step::Havoc(vars.clone()));
        self.with_fixed_norms(ty, value_of(&vars))
    }

    pub fn any_number(&mut self, range: Range) -> Lin {
        let var = self.sketch.var(range);
        self.emit(Step::Havoc(vec![var]));
        var.into()
    }

    pub fn length(&self, length: Length) -> Lin {
        match length {
            Length::Known(value) => Lin::int(value),
            Length::Param(id) => self.const_params[id.0 as usize].into(),
        }
    }

    pub fn with_fixed_norms(&self, ty: TypeId, mut value: Value) -> Value {
        for (entry, norm) in value.iter_mut().zip(self.norms(ty)) {
            if let Some(length) = norm.fixed {
                *entry = self.length(length);
            }
        }
        value
    }

    /// Whether the form is above zero, if the ranges of its variables decide that.
    fn is_positive(&self, lin: &Lin) -> Option<bool> {
        let end = |is_high: bool| {
            let mut sum = lin.constant;
            for &(var, q) in lin.terms() {
                let Range { low, high, .. } = self.sketch.vars[var.index()];
                sum += q * Q::int(if q.is_positive() == is_high {
                    high?
                } else {
                    low?
                });
            }
            Some(sum)
        };
        match (end(false), end(true)) {
            (Some(least), _) if least.is_positive() => Some(true),
            (_, Some(most)) if !most.is_positive() => Some(false),
            _ => None,
        }
    }

    pub fn compute(&mut self, range: Range, operation: Operation, args: Vec<Lin>) -> Lin {
        if let (Operation::Less, [small, large]) = (operation, &args[..])
            && let Some(holds) = self.is_positive(&(large - small))
        {
            return Lin::int(holds.into());
        }
        let plain = super::simplify::linear(operation, &args, range);
        if let Some(result) = plain.filter(|result| result.terms().is_empty()) {
            return result;
        }
        let var = self.sketch.var(Range {
            is_prophecy: false,
            ..range
        });
        self.emit(Step::Compute(var, operation, args));
        var.into()
    }

    pub fn assume(&mut self, constraint: Constraint, role: Role) {
        let role = match (constraint.truth(), role) {
            (Some(true), _) => return,
            (Some(false), _) => Role::Hint,
            // What it was to define is a constant, which is always at hand.
            (None, Role::Defines(vars)) if vars.is_empty() => {
                Role::Defines(constraint.lin().syms().listed())
            }
            (None, role) => role,
        };
        self.emit(Step::Assume(constraint, role));
    }

    /// States what `defined` is.
    pub fn define(&mut self, defined: &Lin, value: &Lin) {
        self.assume(
            Constraint::equal(defined, value),
            Role::Defines(defined.syms().listed()),
        );
    }

    fn may_be_negative(&self, amount: &Lin) -> bool {
        let is_signed =
            |&(var, q): &(Var, Q)| q.is_negative() || self.sketch.vars[var.index()].low != Some(0);
        amount.constant.is_negative() || amount.terms().iter().any(is_signed)
    }

    pub fn charge(&mut self, frame: &Frame, amount: Lin) {
        if frame.counting == Counting::Everything && amount != Lin::default() {
            self.sketch.has_refunds |= self.may_be_negative(&amount);
            self.emit(Step::Charge(amount));
        }
    }

    pub fn unknown(&mut self, trail: &Trail, obstacle: &Obstacle) {
        self.emit(Step::Unknown(trail.blame(
            obstacle.kind,
            obstacle.what.clone(),
            obstacle.span,
        )));
    }

    /// A value has one type here and another there, as where a bound names a trait that was not read.
    pub fn unsettled_type(&mut self, frame: &Frame, span: Span) {
        let what = "the type of a value here could not be worked out".to_owned();
        let blame = frame.trail.blame(ObstacleKind::Inference, what, span);
        self.emit(Step::Unknown(blame));
    }

    /// Translates a block after which the locals in `after` are live.
    pub fn block(&mut self, frame: &mut Frame<'a>, block: &'a [Stmt], after: &Locals) {
        let lifetimes = frame.lifetimes.clone();
        for (at, stmt) in block.iter().enumerate() {
            if !self.is_reached {
                return;
            } else if matches!(stmt.kind, StmtKind::Panic) {
                return self.emit(Step::Stop);
            }
            limit::spend(15);
            self.end_borrows(frame, lifetimes.before(stmt));
            let next = block
                .get(at + 1)
                .map_or(after, |next| lifetimes.before(next));
            frame.needed.set_to(next);
            self.focused(frame, stmt, next);
            for &local in overwritten(stmt) {
                frame.holding.insert(local);
            }
        }
        if self.is_reached {
            self.end_borrows(frame, after);
        }
    }

    fn focused(&mut self, frame: &mut Frame<'a>, stmt: &'a Stmt, after: &Locals) {
        let outer = frame.counting;
        let probe = self
            .focus
            .filter(|focus| std::ptr::eq(focus.statement, stmt) && outer == Counting::Nothing)
            .map(|focus| focus.probe);
        frame.counting = match probe {
            Some(Probe::Total | Probe::Each) => Counting::Everything,
            Some(Probe::Rounds) => Counting::Rounds,
            None if outer == Counting::Rounds
                && matches!(stmt.kind, StmtKind::Loop(..) | StmtKind::Call { .. }) =>
            {
                Counting::Nothing
            }
            None => outer,
        };
        if matches!(probe, Some(Probe::Each | Probe::Rounds)) {
            let steps = self.capture(|this| this.statement(frame, stmt, after));
            self.sketch.has_refunds = true;
            self.emit(Step::Probe(steps));
        } else {
            self.statement(frame, stmt, after);
        }
        frame.counting = outer;
    }

    fn statement(&mut self, frame: &mut Frame<'a>, stmt: &'a Stmt, after: &Locals) {
        match &stmt.kind {
            StmtKind::Assign(place, rvalue) => {
                let ty = self.type_of(frame, place);
                let value = self.rvalue(frame, ty, rvalue);
                match value.len() == self.norms(ty).len() {
                    true => self.overwrite(frame, place, value),
                    false => self.unsettled_type(frame, stmt.span),
                }
            }
            StmtKind::Call {
                result,
                callee,
                args,
            } => self.call(frame, stmt.span, *result, *callee, args),
            StmtKind::CallHanded {
                result,
                callee,
                args,
            } => self.call_handed(frame, *result, callee, args),
            StmtKind::Seq { op, args, results } => self.sequence(frame, *op, args, results),
            StmtKind::If(condition, yes, no) => {
                let condition = self.number(frame, condition);
                self.choose(frame, &condition, [yes, no], after);
            }
            StmtKind::Switch {
                place,
                arms,
                otherwise,
            } => self.switch(frame, place, arms, otherwise, after),
            StmtKind::Loop(label, body) => self.repeat_block(frame, (stmt, *label, body), after),
            StmtKind::Scope(label, body) => {
                self.scope(frame, Some(*label), after, &mut |this, frame| {
                    this.block(frame, body, after)
                })
            }
            StmtKind::Break(label) => self.jump_out(frame, Some(*label)),
            StmtKind::Continue(label) => {
                let target = self.end_round(frame, *label);
                self.emit(Step::Jump(target));
            }
            StmtKind::Return => self.jump_out(frame, None),
            StmtKind::Panic => self.emit(Step::Stop),
            StmtKind::Region(Region::Abandoned, body) => self.abandon(frame, body, after),
            StmtKind::Region(region, body) if self.tariff.overlap == Overlap::Max => {
                let body = self.capture(|this| this.block(frame, body, after));
                self.sketch.has_refunds |= *region == Region::Thread;
                frame.current.clear();
                self.emit(Step::Region(*region, body));
            }
            StmtKind::Region(_, body) => self.block(frame, body, after),
            StmtKind::Fork(first, second) => self.fork(frame, [first, second], after),
            StmtKind::Charge(Event::Iteration, _) if frame.counting == Counting::Rounds => {
                self.emit(Step::Charge(Lin::int(1)))
            }
            StmtKind::Charge(Event::Unmeasured, _) if self.tariff.bytes.is_some() => {
                let name = frame.trail.library.as_ref().map_or("this", |call| call.1);
                let what = format!("the bytes that `{name}` allocates have no model");
                self.emit(Step::Unknown(frame.trail.blame(
                    ObstacleKind::MissingModel,
                    what,
                    stmt.span,
                )))
            }
            StmtKind::Charge(Event::Detach, _)
                if self.tariff.is_returned() || self.tariff.bytes.is_some() =>
            {
                let what = "a peak is not known once a thread is spawned".to_owned();
                let kind = crate::span::ObstacleKind::Unsupported;
                self.unknown(
                    &frame.trail,
                    &crate::span::Obstacle {
                        kind,
                        what,
                        span: stmt.span,
                    },
                )
            }
            StmtKind::Charge(event, amount) => {
                let (amount, price) = (self.amount(frame, amount), self.tariff.of_event(*event));
                if price.is_negative()
                    && frame.counting == Counting::Nothing
                    && self.may_be_negative(&amount)
                {
                    let what =
                        "a lower bound cannot leave out a tick that may be negative".to_owned();
                    self.emit(Step::Unknown(frame.trail.blame(
                        ObstacleKind::Unsupported,
                        what,
                        stmt.span,
                    )));
                }
                self.charge(frame, &amount * price);
            }
            StmtKind::Hold {
                guard,
                resource,
                amount,
            } => {
                let amount = self.amount(frame, amount);
                let held = if self.tariff.held == Some(*resource) {
                    self.compute(
                        Range {
                            low: Some(0),
                            ..Range::REAL
                        },
                        Operation::Max,
                        vec![amount, Lin::default()],
                    )
                } else {
                    Lin::default()
                };
                self.charge(frame, held.clone());
                self.overwrite(frame, &(*guard).into(), vec![held]);
            }
            StmtKind::Release(place) => {
                if self.tariff.held.is_some() {
                    let held = self.read(frame, place);
                    self.charge(frame, -&held[0]);
                }
            }
            StmtKind::Clobber => self.clobber(frame),
            StmtKind::Assumption(text) => {
                if frame.function.origin == Origin::User || self.tariff.element.is_positive() {
                    self.sketch.assumptions.insert(text.clone());
                }
            }
            StmtKind::Unknown(obstacle) => self.unknown(&frame.trail, obstacle),
        }
    }

    fn amount(&mut self, frame: &mut Frame<'a>, amount: &Amount) -> Lin {
        match amount {
            Amount::Ratio(numerator, denominator) => Q::new(*numerator, *denominator).into(),
            Amount::Value(operand) => self.number(frame, operand),
        }
    }

    /// Emits a choice. Where only one arm can go on, its guard becomes an assumption in that role.
    pub fn branch(&mut self, mut arms: Vec<Arm>, role: Role) {
        arms.retain(|arm| {
            arm.guard.iter().all(|c| c.truth() != Some(false)) && !only_stops(&arm.body)
        });
        if arms.len() > 1 {
            return self.emit(Step::Branch(arms, Syms::new()));
        }
        let Some(arm) = arms.pop() else {
            return self.emit(Step::Stop);
        };
        arm.guard
            .into_iter()
            .for_each(|constraint| self.assume(constraint, role.clone()));
        self.steps.push_all(arm.body);
    }
}

/// Whether the steps end the run, and charge nothing first.
fn only_stops(steps: &[Step]) -> bool {
    for step in steps {
        match step {
            Step::Stop => return true,
            Step::Assign(_) | Step::Havoc(_) | Step::Compute(..) | Step::Assume(..) => {}
            Step::Scope(_, body) => return only_stops(body),
            Step::Branch(..)
            | Step::Loop(_)
            | Step::Jump(_)
            | Step::Call { .. }
            | Step::Charge(_)
            | Step::Fork(..)
            | Step::Region(..)
            | Step::Probe(_)
            | Step::Unknown(_) => return false,
        }
    }
    false
}
