//! Executes statements, and adds up what they charge.

use super::value::{Frame, Value, parts, slot};
use super::{Stop, Trace, sequences};
use crate::charge::{Overlap, Tariff};
use crate::ir::*;
use crate::lean::Listed;

const MAX_FRAMES: usize = 400;

enum Flow {
    Break(Label),
    Continue(Label),
    Return,
    Stop(Stop),
}

const STUCK: Flow = Flow::Stop(Stop::GivenUp);

pub struct Machine<'a> {
    program: &'a Program,
    tariff: &'a Tariff,
    /// How many more statements may run.
    pub fuel: usize,
    /// Without it, free choices stay open.
    choose: Option<&'a mut dyn FnMut() -> i128>,
    /// Inside a branch that may not be taken. It must cost nothing, and all that it writes is open.
    is_doubtful: bool,
    frames: usize,
    level: f64,
    trace: Trace,
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Program,
        tariff: &'a Tariff,
        fuel: usize,
        choose: Option<&'a mut dyn FnMut() -> i128>,
    ) -> Self {
        Machine {
            program,
            tariff,
            fuel,
            choose,
            is_doubtful: false,
            frames: 0,
            level: 0.0,
            trace: Trace::default(),
        }
    }

    pub fn run(&mut self, args: Vec<Value>) -> Result<Trace, Stop> {
        (self.is_doubtful, self.frames, self.level) = (false, 0, self.tariff.frame.to_f64());
        self.trace = Trace {
            ticks: Vec::new(),
            cost: self.level,
        };
        match self.call(self.program.root, args) {
            Ok(_) => Ok(std::mem::take(&mut self.trace)),
            Err(Flow::Stop(stop)) => Err(stop),
            Err(Flow::Break(_) | Flow::Continue(_) | Flow::Return) => Err(Stop::GivenUp),
        }
    }

    fn charge(&mut self, amount: f64) -> Result<(), Flow> {
        if self.is_doubtful && amount != 0.0 {
            return Err(STUCK);
        }
        self.level += amount;
        self.trace.cost = self.trace.cost.max(self.level);
        Ok(())
    }

    fn set(&self, frame: &mut Frame, place: &Place, value: Value) -> Result<(), Flow> {
        frame
            .set(place, if self.is_doubtful { Value::Open } else { value })
            .ok_or(STUCK)
    }

    fn call(&mut self, id: FunctionId, args: Vec<Value>) -> Result<Value, Flow> {
        let function = self.program.function(id);
        let (Body::Code(code), 0..MAX_FRAMES) = (&function.body, self.frames) else {
            return Err(STUCK);
        };
        // The models' `assume` only narrows a choice that is open.
        if function.origin == Origin::Library
            && function.name == "assume"
            && matches!(args[..], [Value::Open])
        {
            return Ok(parts([]));
        }
        let mut frame = Frame {
            function,
            locals: function.locals.iter().map(|_| slot(parts([]))).listed(),
        };
        for (param, arg) in function.params.iter().zip(args) {
            frame.set(&(*param).into(), arg);
        }
        self.frames += 1;
        let flow = self.block(&mut frame, code);
        self.frames -= 1;
        match flow {
            Ok(()) | Err(Flow::Return) => frame
                .operand(&Operand::Move(function.result.into()))
                .ok_or(STUCK),
            Err(flow) => Err(flow),
        }
    }

    fn block(&mut self, frame: &mut Frame, block: &Block) -> Result<(), Flow> {
        self.fuel = self.fuel.checked_sub(1).ok_or(STUCK)?;
        block
            .iter()
            .try_for_each(|stmt| self.stmt(frame, &stmt.kind))
    }

    /// Runs both branches, which is sound while neither costs anything or leaves early.
    fn either(&mut self, frame: &mut Frame, branches: [&Block; 2]) -> Result<(), Flow> {
        let outer = std::mem::replace(&mut self.is_doubtful, true);
        let ran = branches
            .into_iter()
            .try_for_each(|branch| self.block(frame, branch));
        self.is_doubtful = outer;
        ran.map_err(|_| STUCK)
    }

    fn stmt(&mut self, frame: &mut Frame, stmt: &StmtKind) -> Result<(), Flow> {
        self.fuel = self.fuel.checked_sub(1).ok_or(STUCK)?;
        match stmt {
            StmtKind::Assign(place, value) => {
                let ty = self.type_of(frame, place).ok_or(STUCK)?;
                let value = self.rvalue(frame, value, ty)?;
                self.set(frame, place, value)
            }
            StmtKind::Call {
                result,
                callee,
                args,
            } => {
                let (kept, lent) = self.tariff.of_call(self.program.function(*callee).origin);
                self.charge(kept.to_f64() + lent.to_f64())?;
                let value = self.call(*callee, frame.operands(args).ok_or(STUCK)?)?;
                self.level -= lent.to_f64();
                self.set(frame, &(*result).into(), value)
            }
            StmtKind::Seq { op, args, results } => {
                let args = frame
                    .operands(args)
                    .filter(|_| !self.is_doubtful)
                    .ok_or(STUCK)?;
                let values = sequences::apply(*op, &args).map_err(Flow::Stop)?;
                results
                    .iter()
                    .zip(values)
                    .try_for_each(|(result, value)| self.set(frame, &(*result).into(), value))
            }
            StmtKind::If(condition, then, otherwise) => match frame.operand(condition) {
                Some(Value::Int(0)) => self.block(frame, otherwise),
                Some(Value::Int(_)) => self.block(frame, then),
                Some(Value::Open) => self.either(frame, [then, otherwise]),
                _ => Err(STUCK),
            },
            StmtKind::Switch {
                place,
                arms,
                otherwise,
            } => {
                let Value::Parts(has, _) = *frame.find(place).ok_or(STUCK)?.borrow() else {
                    return Err(STUCK);
                };
                let arm = arms.iter().find(|(variant, _)| *variant == has);
                self.block(frame, arm.map_or(otherwise, |(_, arm)| arm))
            }
            StmtKind::Loop(label, body) | StmtKind::Scope(label, body) => loop {
                match self.block(frame, body) {
                    Ok(()) if matches!(stmt, StmtKind::Loop(..)) => {}
                    Err(Flow::Continue(target)) if target == *label => {}
                    Err(Flow::Break(target)) if target == *label => return Ok(()),
                    other => return other,
                }
            },
            StmtKind::Break(label) => Err(Flow::Break(*label)),
            StmtKind::Continue(label) => Err(Flow::Continue(*label)),
            StmtKind::Return => Err(Flow::Return),
            StmtKind::Panic => Err(Flow::Stop(Stop::Panic)),
            StmtKind::Fork(left, right) if self.tariff.overlap == Overlap::Sum => {
                self.block(frame, left)?;
                self.block(frame, right)
            }
            StmtKind::Fork(left, right) => {
                let start = self.level;
                self.block(frame, left)?;
                let first = std::mem::replace(&mut self.level, start);
                self.block(frame, right)?;
                self.level = self.level.max(first);
                Ok(())
            }
            StmtKind::Charge(Event::Detach, _) => Err(STUCK),
            StmtKind::Charge(event, amount) => {
                let amount = match amount {
                    Amount::Ratio(numerator, denominator) => Some((*numerator, *denominator)),
                    Amount::Value(operand) => frame
                        .operand(operand)
                        .and_then(|value| Some((value.int()?, 1))),
                };
                if let (Event::Tick, Some((numerator, denominator))) = (event, amount) {
                    self.trace.ticks.push(numerator / denominator);
                }
                let price = self.tariff.of_event(*event);
                if price.is_zero() {
                    return Ok(());
                }
                let (numerator, denominator) = amount.ok_or(STUCK)?;
                self.charge(price.to_f64() * numerator as f64 / denominator as f64)
            }
            StmtKind::Hold {
                guard,
                resource,
                amount,
            } => {
                let held = match amount {
                    _ if self.tariff.held != Some(*resource) => 0,
                    Amount::Ratio(whole, 1) => *whole,
                    Amount::Ratio(..) => return Err(STUCK),
                    Amount::Value(operand) => frame
                        .operand(operand)
                        .and_then(|value| value.int())
                        .ok_or(STUCK)?,
                };
                self.charge(held as f64)?;
                self.set(frame, &(*guard).into(), Value::Int(held))
            }
            StmtKind::Release(place) if self.tariff.held.is_some() => {
                let held = frame.find(place).and_then(|guard| guard.borrow().int());
                self.charge(-held.ok_or(STUCK)? as f64)
            }
            StmtKind::Assumption(_) | StmtKind::Release(_) => Ok(()),
            StmtKind::Region(..)
            | StmtKind::CallHanded { .. }
            | StmtKind::Clobber
            | StmtKind::Unknown(_) => Err(STUCK),
        }
    }

    fn type_of(&self, frame: &Frame, place: &Place) -> Option<TypeId> {
        let local = frame.function.local(place.local).ty;
        place
            .path
            .iter()
            .try_fold(local, |whole, step| self.program.project(whole, *step))
    }

    fn rvalue(&mut self, frame: &Frame, value: &Rvalue, ty: TypeId) -> Result<Value, Flow> {
        let wrap = |value: i128| match *self.program.ty(ty) {
            Type::Int(IntType::Signed(bits)) => Some(value << (128 - bits) >> (128 - bits)),
            Type::Int(IntType::Unsigned(128)) => (value >= 0).then_some(value),
            Type::Int(IntType::Unsigned(bits)) => Some(value & ((1 << bits) - 1)),
            Type::Bool => Some(value & 1),
            _ => Some(value),
        };
        let read = |operand| frame.operand(operand).ok_or(STUCK);
        let or_open = |value: Option<i128>| value.map_or(Value::Open, Value::Int);
        Ok(match value {
            Rvalue::Use(operand) => read(operand)?,
            Rvalue::Ref(place) | Rvalue::MutRef(place) => {
                Value::Pointer(frame.find(place).ok_or(STUCK)?)
            }
            Rvalue::Box(operand) => parts([read(operand)?]),
            Rvalue::Binary(op, left, right) => match (read(left)?.int(), read(right)?.int()) {
                (Some(_), Some(0)) if matches!(op, BinaryOp::Div | BinaryOp::Rem) => {
                    return Err(Flow::Stop(Stop::Panic));
                }
                (Some(a), Some(b)) => {
                    let exact = binary(*op, a, b).ok_or(STUCK)?;
                    if *op != BinaryOp::Shl && wrap(exact) != Some(exact) {
                        return Err(Flow::Stop(Stop::Panic));
                    }
                    or_open(wrap(exact))
                }
                _ => Value::Open,
            },
            Rvalue::Not(operand) => or_open(read(operand)?.int().and_then(|value| wrap(!value))),
            Rvalue::Cast(operand) => or_open(read(operand)?.int().and_then(wrap)),
            Rvalue::Aggregate(fields) => parts(frame.operands(fields).ok_or(STUCK)?),
            Rvalue::Variant(variant, fields) => Value::Parts(
                *variant,
                frame
                    .operands(fields)
                    .ok_or(STUCK)?
                    .into_iter()
                    .map(slot)
                    .listed(),
            ),
            Rvalue::Bytes(bytes) => Value::Pointer(slot(parts(
                bytes.iter().map(|byte| Value::Int((*byte).into())),
            ))),
            Rvalue::ConstParam(_) => Value::Open,
            Rvalue::Any(_) if self.choose.is_some() => self.chosen(ty),
            // What the operands point to could be anything afterwards.
            Rvalue::Any(used)
                if frame
                    .operands(used)
                    .ok_or(STUCK)?
                    .iter()
                    .any(Value::holds_pointer) =>
            {
                return Err(STUCK);
            }
            Rvalue::Any(_) => Value::Open,
        })
    }

    fn chosen(&mut self, ty: TypeId) -> Value {
        match (self.program.ty(ty), &mut self.choose) {
            (Type::Int(_), Some(choose)) => Value::Int(choose()),
            (Type::Struct(record), _) => {
                parts(record.fields.iter().map(|field| self.chosen(field.ty)))
            }
            (Type::Ref(_) | Type::MutRef(_), _) => Value::Pointer(slot(Value::Missing)),
            (Type::Enum(_) | Type::Seq { .. }, _) => parts([]),
            _ => Value::Int(0),
        }
    }
}

/// None where the result does not fit an `i128`.
fn binary(op: BinaryOp, a: i128, b: i128) -> Option<i128> {
    let shift = u32::try_from(b).ok();
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Sub => a.checked_sub(b),
        BinaryOp::Mul => a.checked_mul(b),
        BinaryOp::Div => a.checked_div(b),
        BinaryOp::Rem => a.checked_rem(b),
        BinaryOp::Shl => a.checked_mul(2i128.checked_pow(shift?)?),
        BinaryOp::Shr => a.checked_shr(shift?),
        BinaryOp::And => Some(a & b),
        BinaryOp::Or => Some(a | b),
        BinaryOp::Xor => Some(a ^ b),
        BinaryOp::Eq => Some((a == b).into()),
        BinaryOp::Ne => Some((a != b).into()),
        BinaryOp::Lt => Some((a < b).into()),
        BinaryOp::Le => Some((a <= b).into()),
        BinaryOp::Gt => Some((a > b).into()),
        BinaryOp::Ge => Some((a >= b).into()),
        BinaryOp::Is(class) => Some(class.has(char::from_u32(a.try_into().ok()?)?).into()),
    }
}
