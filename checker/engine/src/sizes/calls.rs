//! Translates calls: inlined, to a routine, or of a function value from outside.

use super::lifetimes::{Lifetimes, Locals};
use super::norms::{Layouts, integer_range};
use super::plan::{Focus, Plan, Trail};
use super::rereads::Remembered;
use super::translate::{Counting, Frame, Translator, Value, value_of};
use super::{Routine, RoutineId, Sketch, Step, Var};
use crate::charge::Tariff;
use crate::ir::{Body, FunctionId, Local, Operand, Origin, Place, Stmt};
use crate::lean::{Listed, Map, PushAll};
use crate::math::Lin;
use crate::span::{ObstacleKind, Span};
use std::rc::Rc;

pub const HANDED_FUNCTIONS: &str = "the body of a function value that is handed in costs nothing, unless the budget names it in `cost(...)`";

/// The variables of the entry routine.
pub struct Entry {
    pub params: Vec<Value>,
    pub const_params: Vec<Var>,
    pub result: Value,
}

/// Abstracts the program. With a `focus`, only the charges of that statement count.
pub fn sketch<'a>(
    layouts: &'a Layouts<'a>,
    plan: &'a Plan,
    tariff: &'a Tariff,
    focus: Option<Focus<'a>>,
) -> (Sketch, Entry) {
    let mut sketch = Sketch {
        overlap: tariff.overlap,
        is_negated: tariff.is_negated,
        has_refunds: tariff.is_negated,
        has_credit: tariff.bytes.is_some(),
        max_degree: layouts.program.max_degree,
        ..Sketch::default()
    };
    let mut this = Translator {
        remembered: Remembered::new(&mut sketch),
        layouts,
        tariff,
        plan,
        focus,
        sketch,
        steps: Vec::new(),
        is_reached: true,
        guesses: Default::default(),
        const_params: Vec::new(),
        routines: Map::new(),
        pending: Vec::new(),
    };
    let (root, trail) = (layouts.program.root, Trail::default());
    let counting = if focus.is_some() {
        Counting::Nothing
    } else {
        Counting::Everything
    };
    this.declare(root, &trail);
    let entry = this.define_routine(RoutineId(0), root, |this, params| {
        if counting == Counting::Everything && tariff.frame.is_positive() {
            this.emit(Step::Charge(tariff.frame.into()));
        }
        this.enter(root, counting, trail, params)
    });
    while let Some((id, counting, trail)) = this.pending.pop() {
        this.define_routine(this.routines[&(id, counting)], id, |this, params| {
            this.inline(id, counting, trail, params)
        });
    }
    (this.sketch, entry)
}

impl<'a> Translator<'a> {
    /// Adds a routine with no body yet.
    fn declare(&mut self, id: FunctionId, trail: &Trail) -> RoutineId {
        let function = self.layouts.program.function(id);
        let what = format!(
            "no bound was found for the recursion of `{}`",
            function.name
        );
        let blame = trail.blame(ObstacleKind::UnboundedRecursion, what, function.span);
        self.sketch.routines.push(Routine {
            inputs: Vec::new(),
            outputs: Vec::new(),
            body: Vec::new(),
            blame,
        });
        RoutineId(self.sketch.routines.len() - 1)
    }

    fn define_routine(
        &mut self,
        routine: RoutineId,
        id: FunctionId,
        body: impl FnOnce(&mut Self, Vec<Value>) -> Value,
    ) -> Entry {
        let program = self.layouts.program;
        let function = program.function(id);
        self.const_params = program
            .const_params
            .iter()
            .map(|param| self.sketch.var(integer_range(param.ty)))
            .listed();
        let (mut inputs, mut params) = (self.const_params.clone(), Vec::new());
        for ty in function
            .params
            .iter()
            .map(|&param| function.local(param).ty)
        {
            let vars = self.vars_for(ty);
            params.push(self.with_fixed_norms(ty, value_of(&vars)));
            inputs.push_all(vars);
        }
        let outputs = self.vars_for(function.local(function.result).ty);
        self.is_reached = true;
        let body = self.capture(|this| {
            let result = body(this, params.clone());
            this.assign(&outputs, result);
        });
        let entry = Entry {
            params,
            const_params: self.const_params.clone(),
            result: value_of(&outputs),
        };
        let routine = &mut self.sketch.routines[routine.0];
        (routine.inputs, routine.outputs, routine.body) = (inputs, outputs, body);
        entry
    }

    /// Runs the function's body, here or as a routine.
    fn enter(
        &mut self,
        id: FunctionId,
        counting: Counting,
        trail: Trail<'a>,
        args: Vec<Value>,
    ) -> Value {
        if !self.plan.is_routine[id.0 as usize] {
            return self.inline(id, counting, trail, args);
        }
        if !self.routines.contains_key(&(id, counting)) {
            let routine = self.declare(id, &trail);
            self.routines.insert((id, counting), routine);
            self.pending.push((id, counting, trail));
        }
        let function = self.layouts.program.function(id);
        let results = self.vars_for(function.local(function.result).ty);
        let args = value_of(&self.const_params)
            .into_iter()
            .chain(args.into_iter().flatten())
            .listed();
        self.emit(Step::Call {
            routine: self.routines[&(id, counting)],
            args,
            results: results.clone(),
        });
        value_of(&results)
    }

    fn inline(
        &mut self,
        id: FunctionId,
        counting: Counting,
        trail: Trail<'a>,
        args: Vec<Value>,
    ) -> Value {
        let function = self.layouts.program.function(id);
        let body: &'a [Stmt] = match &function.body {
            Body::Code(body) => body,
            Body::Trusted | Body::Contract => {
                return self.apply_contracts(function, counting, &trail, args);
            }
            Body::Unknown(obstacle) => {
                self.unknown(&trail, obstacle);
                return self.any(function.local(function.result).ty);
            }
        };
        let lifetimes = self.plan.lifetimes[id.0 as usize]
            .get_or_init(|| Rc::new(Lifetimes::new(function, body)));
        let mut frame = Frame {
            function,
            values: Map::new(),
            unfolded: Map::new(),
            variant_flags: Map::new(),
            current: Default::default(),
            extremes: Map::new(),
            exits: Vec::new(),
            heads: Map::new(),
            holding: Locals::default(),
            needed: Locals::default(),
            lifetimes: lifetimes.clone(),
            trail,
            counting,
        };
        for (&param, value) in function.params.iter().zip(args) {
            self.write(&mut frame, &param.into(), value);
            frame.holding.insert(param);
        }
        let (start, after) = (self.steps.len(), &lifetimes.at_return);
        self.scope(&mut frame, None, after, &mut |this, frame| {
            this.block(frame, body, after)
        });
        if !frame.extremes.is_empty() {
            let extremes = frame.extremes.values().copied().listed();
            self.steps.insert(start, Step::Havoc(extremes));
        }
        self.read(&mut frame, &function.result.into())
    }

    pub fn call(
        &mut self,
        frame: &mut Frame<'a>,
        span: Span,
        result: Local,
        id: FunctionId,
        args: &[Operand],
    ) {
        let callee = self.layouts.program.function(id);
        let args: Vec<Value> = args.iter().map(|arg| self.operand(frame, arg)).listed();
        let count = |local: Local| self.norms(callee.local(local).ty).len();
        if self.norms(frame.type_of(result)).len() != count(callee.result)
            || (args.iter().zip(&callee.params)).any(|(arg, param)| arg.len() != count(*param))
        {
            return self.unsettled_type(frame, span);
        }
        let mut trail = frame.trail.clone();
        if callee.origin == Origin::User {
            let site = trail.library.take().map_or(span, |call| call.0);
            Rc::make_mut(&mut trail.calls).push((site, &callee.name));
        } else if frame.function.origin == Origin::User {
            trail.library = Some((span, &callee.name));
        }
        self.check_requires(frame, callee, &args);
        // A model may call the user's code more often than the real library does.
        let counting = if self.tariff.is_negated
            && callee.origin != Origin::User
            && !self.layouts.program.is_faithful[id.0 as usize]
        {
            Counting::Nothing
        } else {
            frame.counting
        };
        let (kept, lent) = self.tariff.of_call(callee.origin);
        self.charge(frame, (kept + lent).into());
        let value = self.enter(id, counting, trail, args);
        self.charge(frame, (-lent).into());
        if !self.is_reached {
            return;
        }
        if self.plan.clobbers[id.0 as usize] {
            self.clobber(frame);
        }
        self.overwrite(frame, &result.into(), value);
        if self.plan.is_routine[id.0 as usize] {
            self.restate_doublings(frame, &frame.needed.clone());
        }
    }

    pub fn call_handed(
        &mut self,
        frame: &mut Frame<'a>,
        result: Local,
        callee: &Place,
        args: &[Operand],
    ) {
        let price = self
            .read(frame, callee)
            .into_iter()
            .next()
            .unwrap_or_default();
        for arg in args {
            self.operand(frame, arg);
        }
        self.sketch.assumptions.insert(HANDED_FUNCTIONS.to_owned());
        let (kept, lent) = self.tariff.of_call(Origin::User);
        let price = if self.tariff.stated_by.is_empty() {
            Lin::default()
        } else {
            price
        };
        self.charge(frame, &price + &(kept + lent).into());
        if self.tariff.is_returned() {
            let returned = if self.can_hold_guard(frame.type_of(result)) {
                Lin::default()
            } else {
                price
            };
            self.charge(frame, -&(&returned + &lent.into()));
        }
        let value = self.any(frame.type_of(result));
        self.overwrite(frame, &result.into(), value);
    }
}
