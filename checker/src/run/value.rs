//! Values, and the frames that hold them.

use crate::ir::{Function, Operand, Place, Projection};
use crate::lean::Listed;
use std::cell::RefCell;
use std::rc::Rc;

pub type Slot = Rc<RefCell<Value>>;

#[derive(Clone, Debug)]
pub enum Value {
    /// It has been moved out.
    Missing,
    /// A free choice that has not been made.
    Open,
    Int(i128),
    /// A struct, a sequence, a box, or an enum with its variant.
    Parts(u32, Vec<Slot>),
    Pointer(Slot),
}

pub fn slot(value: Value) -> Slot {
    Rc::new(RefCell::new(value))
}

pub fn parts(values: impl IntoIterator<Item = Value>) -> Value {
    Value::Parts(0, values.into_iter().map(slot).listed())
}

impl Value {
    pub fn int(&self) -> Option<i128> {
        match self {
            Value::Int(value) => Some(*value),
            _ => None,
        }
    }

    pub fn slots(&self) -> Option<Vec<Slot>> {
        match self {
            Value::Parts(_, slots) => Some(slots.clone()),
            Value::Pointer(target) => target.borrow().slots(),
            Value::Missing | Value::Open | Value::Int(_) => None,
        }
    }

    pub fn copy(&self) -> Option<Value> {
        match self {
            Value::Parts(variant, slots) => {
                let copies = slots.iter().map(|part| part.borrow().copy().map(slot));
                Some(Value::Parts(*variant, copies.collect::<Option<_>>()?))
            }
            Value::Missing => None,
            Value::Open | Value::Int(_) | Value::Pointer(_) => Some(self.clone()),
        }
    }

    pub fn holds_pointer(&self) -> bool {
        match self {
            Value::Pointer(_) => true,
            Value::Parts(_, slots) => slots.iter().any(|part| part.borrow().holds_pointer()),
            Value::Missing | Value::Open | Value::Int(_) => false,
        }
    }
}

pub struct Frame<'a> {
    pub function: &'a Function,
    pub locals: Vec<Slot>,
}

impl Frame<'_> {
    pub fn find(&self, place: &Place) -> Option<Slot> {
        let local = self.locals[place.local.0 as usize].clone();
        place
            .path
            .iter()
            .try_fold(local, |whole, step| match (&*whole.borrow(), *step) {
                (Value::Pointer(target), Projection::Deref) => Some(target.clone()),
                (Value::Parts(_, slots), Projection::Deref) => slots.first().cloned(),
                (Value::Parts(_, slots), Projection::Field(field)) => {
                    slots.get(field as usize).cloned()
                }
                (Value::Parts(has, slots), Projection::Variant { variant, field })
                    if *has == variant =>
                {
                    slots.get(field as usize).cloned()
                }
                _ => None,
            })
    }

    pub fn operand(&self, operand: &Operand) -> Option<Value> {
        match operand {
            Operand::Int(value) => Some(Value::Int(*value)),
            Operand::Copy(place) => self.find(place)?.borrow().copy(),
            Operand::Move(place) => self.find(place)?.replace(Value::Missing).copy(),
        }
    }

    pub fn operands(&self, operands: &[Operand]) -> Option<Vec<Value>> {
        operands
            .iter()
            .map(|operand| self.operand(operand))
            .collect()
    }

    /// A local starts afresh, as what pointed to its earlier value may still be alive.
    pub fn set(&mut self, place: &Place, value: Value) -> Option<()> {
        if place.path.is_empty() {
            self.locals[place.local.0 as usize] = slot(value);
        } else {
            self.find(place)?.replace(value);
        }
        Some(())
    }
}
