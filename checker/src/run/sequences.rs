//! The operations of the abstract sequence.

use super::Stop::{self, GivenUp, Panic};
use super::value::{Slot, Value, parts, slot};
use crate::ir::SeqOp;

const MAX_LENGTH: usize = 10_000;

pub fn apply(op: SeqOp, args: &[Value]) -> Result<Vec<Value>, Stop> {
    let index = |at: usize| usize::try_from(args[at].int().ok_or(GivenUp)?).map_err(|_| Panic);
    let items = |at: usize| {
        args[at]
            .slots()
            .filter(|slots| slots.len() <= MAX_LENGTH)
            .ok_or(GivenUp)
    };
    let one = |item: &Slot| match args[0] {
        Value::Pointer(_) => Value::Pointer(item.clone()),
        _ => item.borrow().clone(),
    };
    let many = |items: &[Slot]| one(&slot(Value::Parts(0, items.to_vec())));
    let store = |items: Vec<Slot>| match &args[0] {
        Value::Pointer(target) => Ok(target.replace(Value::Parts(0, items))),
        _ => Err(GivenUp),
    };
    let mut slots = if op == SeqOp::Repeat {
        Vec::new()
    } else {
        items(0)?
    };
    Ok(match op {
        SeqOp::Len => vec![Value::Int(slots.len() as i128)],
        SeqOp::CharCount => {
            let bytes: Option<Vec<i128>> = slots.iter().map(|byte| byte.borrow().int()).collect();
            let starts = bytes
                .ok_or(GivenUp)?
                .into_iter()
                .filter(|byte| byte & 0xC0 != 0x80);
            vec![Value::Int(starts.count() as i128)]
        }
        SeqOp::Get => vec![one(slots.get(index(1)?).ok_or(Panic)?)],
        SeqOp::Split => {
            let (front, back) = slots.split_at_checked(index(1)?).ok_or(Panic)?;
            vec![many(front), many(back)]
        }
        SeqOp::SplitFirst | SeqOp::SplitLast => {
            let halves = if op == SeqOp::SplitFirst {
                slots.split_first()
            } else {
                slots.split_last()
            };
            let (item, rest) = halves.ok_or(Panic)?;
            vec![one(item), many(rest)]
        }
        SeqOp::Concat => vec![many(&[slots, items(1)?].concat())],
        SeqOp::Repeat => {
            let count = Some(index(1)?)
                .filter(|count| *count <= MAX_LENGTH)
                .ok_or(GivenUp)?;
            let copies: Option<Vec<Value>> = (0..count).map(|_| args[0].copy()).collect();
            vec![parts(copies.ok_or(GivenUp)?)]
        }
        SeqOp::Swap => {
            let first = slots.get(index(1)?).ok_or(Panic)?;
            let second = slots.get(index(2)?).ok_or(Panic)?;
            if !Slot::ptr_eq(first, second) {
                first.swap(second);
            }
            Vec::new()
        }
        SeqOp::Insert => {
            let at = Some(index(1)?)
                .filter(|at| *at <= slots.len())
                .ok_or(Panic)?;
            slots.insert(at, slot(args[2].clone()));
            store(slots)?;
            Vec::new()
        }
        SeqOp::Remove => {
            let at = Some(index(1)?)
                .filter(|at| *at < slots.len())
                .ok_or(Panic)?;
            let item = slots.remove(at).borrow().clone();
            store(slots)?;
            vec![item]
        }
    })
}
