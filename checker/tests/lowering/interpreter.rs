//! Runs a program of the intermediate form, and records what it charges.
//!
//! A free integer takes the first of a few values that lets the run end without a panic.

use costcheck_checker::ir::*;
use std::cell::RefCell;
use std::rc::Rc;

const CHOICES: [i128; 6] = [0, 1, 2, 8, 64, 4096];

type Slot = Rc<RefCell<Value>>;

#[derive(Clone, Debug)]
enum Value {
    Missing,
    Int(i128),
    /// A struct, a sequence, a box, or an enum with its variant.
    Parts(u32, Vec<Slot>),
    Pointer(Slot),
}

enum Flow {
    Break(Label),
    Continue(Label),
    Return,
    Panic,
}

#[derive(Default)]
pub struct Trace {
    pub ticks: Vec<i128>,
    pub steps: i128,
}

struct Machine<'a> {
    program: &'a Program,
    choices: Vec<usize>,
    chosen: usize,
    trace: Trace,
}

struct Frame<'a> {
    function: &'a Function,
    locals: Vec<Slot>,
}

fn slot(value: Value) -> Slot {
    Rc::new(RefCell::new(value))
}

fn parts(values: impl IntoIterator<Item = Value>) -> Value {
    Value::Parts(0, values.into_iter().map(slot).collect())
}

impl Value {
    fn int(&self) -> i128 {
        let Value::Int(value) = self else {
            panic!("{self:?} is no integer")
        };
        *value
    }

    fn slots(&self) -> Vec<Slot> {
        match self {
            Value::Parts(_, slots) => slots.clone(),
            Value::Pointer(target) => target.borrow().slots(),
            Value::Missing | Value::Int(_) => panic!("{self:?} has no parts"),
        }
    }

    fn copy(&self) -> Value {
        match self {
            Value::Parts(variant, slots) => Value::Parts(
                *variant,
                slots
                    .iter()
                    .map(|part| slot(part.borrow().copy()))
                    .collect(),
            ),
            Value::Missing => panic!("a place that holds no value is read"),
            Value::Int(_) | Value::Pointer(_) => self.clone(),
        }
    }
}

pub fn run(program: &Program) -> Trace {
    let mut choices = Vec::new();
    for _ in 0..10_000 {
        let mut machine = Machine {
            program,
            choices,
            chosen: 0,
            trace: Trace::default(),
        };
        if machine.call(program.root, Vec::new()).is_ok() {
            return machine.trace;
        }
        choices = machine.choices;
        choices.truncate(machine.chosen);
        while choices.pop_if(|last| *last + 1 == CHOICES.len()).is_some() {}
        *choices.last_mut().expect("every run panics") += 1;
    }
    panic!("no run was found that does not panic")
}

impl Frame<'_> {
    fn find(&self, place: &Place) -> Slot {
        place.path.iter().fold(
            self.locals[place.local.0 as usize].clone(),
            |whole, step| match (&*whole.borrow(), *step) {
                (Value::Pointer(target), Projection::Deref) => target.clone(),
                (Value::Parts(_, slots), Projection::Deref) => slots[0].clone(),
                (Value::Parts(_, slots), Projection::Field(field)) => slots[field as usize].clone(),
                (Value::Parts(has, slots), Projection::Variant { variant, field })
                    if *has == variant =>
                {
                    slots[field as usize].clone()
                }
                (value, step) => panic!("{value:?} has no {step:?} in `{}`", self.function.name),
            },
        )
    }

    fn operand(&self, operand: &Operand) -> Value {
        match operand {
            Operand::Int(value) => Value::Int(*value),
            Operand::Copy(place) => self.find(place).borrow().copy(),
            Operand::Move(place) => self.find(place).replace(Value::Missing).copy(),
        }
    }

    fn operands(&self, operands: &[Operand]) -> Vec<Value> {
        operands
            .iter()
            .map(|operand| self.operand(operand))
            .collect()
    }

    /// A local starts afresh, as what pointed to its earlier value may still be alive.
    fn set(&mut self, place: &Place, value: Value) {
        if place.path.is_empty() {
            self.locals[place.local.0 as usize] = slot(value);
            return;
        }
        let target = self.find(place);
        target.replace(value);
    }
}

impl Machine<'_> {
    fn call(&mut self, id: FunctionId, args: Vec<Value>) -> Result<Value, Flow> {
        let function = self.program.function(id);
        let Body::Code(code) = &function.body else {
            panic!("`{}` has no code: {:?}", function.name, function.body)
        };
        let mut frame = Frame {
            function,
            locals: function.locals.iter().map(|_| slot(parts([]))).collect(),
        };
        function
            .params
            .iter()
            .zip(args)
            .for_each(|(param, arg)| frame.set(&(*param).into(), arg));
        match self.block(&mut frame, code) {
            Ok(()) | Err(Flow::Return) => Ok(frame.operand(&Operand::Move(function.result.into()))),
            Err(flow) => Err(flow),
        }
    }

    fn block(&mut self, frame: &mut Frame, block: &Block) -> Result<(), Flow> {
        block
            .iter()
            .try_for_each(|stmt| self.stmt(frame, &stmt.kind))
    }

    fn stmt(&mut self, frame: &mut Frame, stmt: &StmtKind) -> Result<(), Flow> {
        match stmt {
            StmtKind::Assign(place, value) => {
                let value = self.rvalue(frame, value, self.type_of(frame, place))?;
                frame.set(place, value);
            }
            StmtKind::Call {
                result,
                callee,
                args,
            } => {
                self.trace.steps +=
                    i128::from(self.program.function(*callee).origin == Origin::User);
                let value = self.call(*callee, frame.operands(args))?;
                frame.set(&(*result).into(), value);
            }
            StmtKind::Seq { op, args, results } => {
                let values = sequence(*op, frame.operands(args)).ok_or(Flow::Panic)?;
                results
                    .iter()
                    .zip(values)
                    .for_each(|(result, value)| frame.set(&(*result).into(), value));
            }
            StmtKind::If(condition, then, otherwise) => {
                let branch = if frame.operand(condition).int() == 0 {
                    otherwise
                } else {
                    then
                };
                self.block(frame, branch)?
            }
            StmtKind::Switch {
                place,
                arms,
                otherwise,
            } => {
                let Value::Parts(has, _) = *frame.find(place).borrow() else {
                    panic!("a switch on no enum")
                };
                self.block(
                    frame,
                    arms.iter()
                        .find(|(variant, _)| *variant == has)
                        .map_or(otherwise, |(_, arm)| arm),
                )?
            }
            StmtKind::Loop(label, body) | StmtKind::Scope(label, body) => loop {
                match self.block(frame, body) {
                    Ok(()) if matches!(stmt, StmtKind::Loop(..)) => {}
                    Err(Flow::Continue(target)) if target == *label => {}
                    Err(Flow::Break(target)) if target == *label => break,
                    other => return other,
                }
            },
            StmtKind::Break(label) => return Err(Flow::Break(*label)),
            StmtKind::Continue(label) => return Err(Flow::Continue(*label)),
            StmtKind::Return => return Err(Flow::Return),
            StmtKind::Panic => return Err(Flow::Panic),
            StmtKind::Fork(left, right) => self
                .block(frame, left)
                .and_then(|()| self.block(frame, right))?,
            StmtKind::Charge(event, amount) => {
                let amount = match amount {
                    Amount::Ratio(numerator, denominator) => numerator / denominator,
                    Amount::Value(operand) => frame.operand(operand).int(),
                };
                match event {
                    Event::Tick => self.trace.ticks.push(amount),
                    Event::Iteration | Event::Element => self.trace.steps += amount,
                    Event::Allocation | Event::Spend(_) | Event::Construct(_) | Event::Detach => {}
                }
            }
            StmtKind::Assumption(_) => {}
            StmtKind::CallHanded { .. }
            | StmtKind::Hold { .. }
            | StmtKind::Release(_)
            | StmtKind::Clobber
            | StmtKind::Unknown(_) => {
                panic!("cannot run {stmt:?} in `{}`", frame.function.name)
            }
        }
        Ok(())
    }

    fn type_of(&self, frame: &Frame, place: &Place) -> TypeId {
        place
            .path
            .iter()
            .fold(frame.function.local(place.local).ty, |whole, step| {
                match (self.program.ty(whole), *step) {
                    (
                        Type::Ref(target) | Type::MutRef(target) | Type::Box(target),
                        Projection::Deref,
                    ) => *target,
                    (Type::Struct(record), Projection::Field(field)) => {
                        record.fields[field as usize].ty
                    }
                    (Type::Enum(choice), Projection::Variant { variant, field }) => {
                        choice.variants[variant as usize].fields[field as usize].ty
                    }
                    (ty, step) => panic!("{ty:?} has no {step:?}"),
                }
            })
    }

    fn rvalue(&mut self, frame: &Frame, value: &Rvalue, ty: TypeId) -> Result<Value, Flow> {
        let wrap = |value: i128| match *self.program.ty(ty) {
            Type::Int(IntType::Signed(bits)) => value << (128 - bits) >> (128 - bits),
            Type::Int(IntType::Unsigned(bits)) => value & ((1 << bits.min(126)) - 1),
            Type::Bool => value & 1,
            _ => value,
        };
        Ok(match value {
            Rvalue::Use(operand) => frame.operand(operand),
            Rvalue::Ref(place) | Rvalue::MutRef(place) => Value::Pointer(frame.find(place)),
            Rvalue::Box(operand) => parts([frame.operand(operand)]),
            Rvalue::Binary(op, left, right) => {
                let exact = binary(*op, frame.operand(left).int(), frame.operand(right).int());
                Value::Int(
                    exact
                        .filter(|exact| wrap(*exact) == *exact)
                        .ok_or(Flow::Panic)?,
                )
            }
            Rvalue::Not(operand) => Value::Int(wrap(!frame.operand(operand).int())),
            Rvalue::Cast(operand) => Value::Int(wrap(frame.operand(operand).int())),
            Rvalue::Aggregate(fields) => parts(frame.operands(fields)),
            Rvalue::Variant(variant, fields) => {
                Value::Parts(*variant, parts(frame.operands(fields)).slots())
            }
            Rvalue::Bytes(bytes) => Value::Pointer(slot(parts(
                bytes.iter().map(|byte| Value::Int((*byte).into())),
            ))),
            Rvalue::ConstParam(_) => panic!("the root has no const generics"),
            Rvalue::Any(_) => self.any(ty),
        })
    }

    fn any(&mut self, ty: TypeId) -> Value {
        match self.program.ty(ty) {
            Type::Int(_) => {
                self.choices
                    .resize(self.choices.len().max(self.chosen + 1), 0);
                self.chosen += 1;
                Value::Int(CHOICES[self.choices[self.chosen - 1]])
            }
            Type::Struct(StructType { fields, .. }) => {
                parts(fields.iter().map(|field| self.any(field.ty)))
            }
            Type::Ref(_) | Type::MutRef(_) => Value::Pointer(slot(Value::Missing)),
            Type::Enum(_) | Type::Seq { .. } => parts([]),
            _ => Value::Int(0),
        }
    }
}

fn binary(op: BinaryOp, a: i128, b: i128) -> Option<i128> {
    Some(match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div => a.checked_div(b)?,
        BinaryOp::Rem => a.checked_rem(b)?,
        BinaryOp::Shl => a << b,
        BinaryOp::Shr => a >> b,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        BinaryOp::Eq => (a == b).into(),
        BinaryOp::Ne => (a != b).into(),
        BinaryOp::Lt => (a < b).into(),
        BinaryOp::Le => (a <= b).into(),
        BinaryOp::Gt => (a > b).into(),
        BinaryOp::Ge => (a >= b).into(),
    })
}

fn sequence(op: SeqOp, args: Vec<Value>) -> Option<Vec<Value>> {
    let index = |at: usize| args[at].int() as usize;
    if op == SeqOp::Repeat {
        return Some(vec![parts((0..index(1)).map(|_| args[0].copy()))]);
    }
    let mut slots = args[0].slots();
    let is_borrowed = matches!(args[0], Value::Pointer(_));
    let one = |item: &Slot| {
        if is_borrowed {
            Value::Pointer(item.clone())
        } else {
            item.borrow().clone()
        }
    };
    let many = |items: &[Slot]| one(&slot(Value::Parts(0, items.to_vec())));
    let results = match op {
        SeqOp::Len => return Some(vec![Value::Int(slots.len() as i128)]),
        SeqOp::CharCount => {
            return Some(vec![Value::Int(
                slots
                    .iter()
                    .filter(|byte| byte.borrow().int() & 0xc0 != 0x80)
                    .count() as i128,
            )]);
        }
        SeqOp::Get => return Some(vec![one(slots.get(index(1))?)]),
        SeqOp::Split => {
            return slots
                .split_at_checked(index(1))
                .map(|(front, back)| vec![many(front), many(back)]);
        }
        SeqOp::SplitFirst => {
            return slots
                .split_first()
                .map(|(item, rest)| vec![one(item), many(rest)]);
        }
        SeqOp::SplitLast => {
            return slots
                .split_last()
                .map(|(item, rest)| vec![one(item), many(rest)]);
        }
        SeqOp::Concat | SeqOp::Repeat => {
            return Some(vec![many(&[slots, args[1].slots()].concat())]);
        }
        SeqOp::Swap => {
            slots.get(index(1))?.swap(slots.get(index(2))?);
            return Some(Vec::new());
        }
        SeqOp::Insert => {
            slots.insert(
                Some(index(1)).filter(|at| *at <= slots.len())?,
                slot(args[2].clone()),
            );
            Vec::new()
        }
        SeqOp::Remove => vec![
            slots
                .remove(Some(index(1)).filter(|at| *at < slots.len())?)
                .borrow()
                .clone(),
        ],
    };
    let Value::Pointer(target) = &args[0] else {
        panic!("{op:?} takes a `&mut`")
    };
    target.replace(Value::Parts(0, slots));
    Some(results)
}
