//! Translates the operations of the abstract sequence. Its norms do not know the order of elements.

use super::folding::{Shares, total};
use super::norms::{Form, Measure};
use super::translate::{Frame, Translator, Value, value_of};
use super::{Arm, Kind, Operation, Range, Role, Step};
use crate::ir::{Local, Operand, SeqOp, Type, TypeId};
use crate::lean::Listed;
use crate::math::{Constraint, Lin};

/// A sequence as an operand.
struct Sequence {
    ty: TypeId,
    element: TypeId,
    now: Value,
    /// What it is when the borrow ends, if the operand is a `&mut`.
    later: Option<Value>,
}

impl Translator<'_> {
    pub fn sequence(&mut self, frame: &mut Frame, op: SeqOp, args: &[Operand], results: &[Local]) {
        let first_type = self.operand_type(frame, &args[0]);
        let mut args: Vec<Value> = args.iter().map(|arg| self.operand(frame, arg)).listed();
        let types: Vec<TypeId> = results.iter().map(|&result| frame.type_of(result)).listed();
        let first = args.remove(0);
        let values = match first_type {
            _ if op == SeqOp::Repeat => vec![self.repeat(types[0], &first, &args[0][0])],
            Some(ty) => {
                let seq = self.open(ty, first);
                self.operate(op, seq, &args, &types)
            }
            None => unreachable!("a number is not a sequence"),
        };
        // The results may be the operands' own locals, so none is written until all are known.
        let mut saved = Vec::new();
        for (value, &ty) in values.into_iter().zip(&types) {
            saved.push(match self.norms(ty) {
                [] => Vec::new(),
                _ => self.snapshot(ty, value),
            });
        }
        results
            .iter()
            .zip(saved)
            .for_each(|(&result, value)| self.overwrite(frame, &result.into(), value));
    }

    fn open(&mut self, operand: TypeId, mut value: Value) -> Sequence {
        let def = self.layouts.program.ty(operand);
        let ty = if let Type::Ref(inner) | Type::MutRef(inner) = def {
            *inner
        } else {
            operand
        };
        let Form::Seq(element) = self.layouts.of(ty).form else {
            unreachable!("{def:?} is not a sequence");
        };
        let is_borrow = matches!(def, Type::MutRef(_));
        if value.is_empty() {
            return Sequence {
                ty,
                element,
                now: self.any(ty),
                later: is_borrow.then(|| self.any(ty)),
            };
        }
        let later = is_borrow.then(|| value.split_off(value.len() / 2));
        Sequence {
            ty,
            element,
            now: value,
            later,
        }
    }

    fn operate(
        &mut self,
        op: SeqOp,
        seq: Sequence,
        args: &[Value],
        results: &[TypeId],
    ) -> Vec<Value> {
        let length = seq.now[0].clone();
        let check_index = |this: &mut Self, index: &Value| {
            this.assume(Constraint::below(&index[0], &length), Role::Index)
        };
        match op {
            SeqOp::Len => {
                self.nodes_cover_length(&seq);
                self.sums_vanish_when_empty(&seq);
                self.flags_fit_length(seq.ty, seq.element, &seq.now);
                vec![vec![length]]
            }
            SeqOp::CharCount => {
                let count = self
                    .measure(&seq, Measure::Chars)
                    .unwrap_or_else(|| self.any_number(Range::NATURAL));
                if self.measure(&seq, Measure::Chars).is_some() {
                    self.assume(
                        Constraint::at_most(&count, &length),
                        Role::Defines(length.syms().listed()),
                    );
                }
                vec![vec![count]]
            }
            SeqOp::Get => {
                check_index(self, &args[0]);
                let (mut item, rest) = self.take_one(&seq);
                self.recall(&seq, &args[0][0], &mut item);
                if seq.later.is_none() {
                    return vec![item];
                }
                let item_later = self.any(seq.element);
                let whole = self.join(seq.ty, &[&item_later], &[&rest]);
                self.settle(&seq, &whole);
                vec![[item, item_later].concat()]
            }
            SeqOp::Split => {
                let at = &args[0][0];
                let (mut front, mut back) = (self.any(seq.ty), self.any(seq.ty));
                let mut shares = Shares::new(self.layouts, seq.ty);
                shares.add_folded(&front[1..], 0);
                shares.add_folded(&back[1..], 0);
                self.unfold(&seq.now[1..], &shares, &length);
                (front[0], back[0]) = (at.clone(), &length - at);
                self.assume(Constraint::nonnegative(back[0].clone()), Role::Check);
                if seq.later.is_none() {
                    return vec![front, back];
                }
                let (front_later, back_later) = (
                    self.same_length(seq.ty, &front),
                    self.same_length(seq.ty, &back),
                );
                let whole = self.join(seq.ty, &[], &[&front_later, &back_later]);
                self.settle(&seq, &whole);
                vec![[front, front_later].concat(), [back, back_later].concat()]
            }
            SeqOp::SplitFirst | SeqOp::SplitLast => {
                self.assume(Constraint::below(&Lin::default(), &length), Role::Hint);
                let (mut item, rest) = self.take_one(&seq);
                if op == SeqOp::SplitFirst && self.layouts.detail.rereads {
                    self.recall(&seq, &Lin::default(), &mut item);
                }
                if seq.later.is_none() {
                    return vec![item, rest];
                }
                let (item_later, rest_later) =
                    (self.any(seq.element), self.same_length(seq.ty, &rest));
                let whole = self.join(seq.ty, &[&item_later], &[&rest_later]);
                self.settle(&seq, &whole);
                vec![[item, item_later].concat(), [rest, rest_later].concat()]
            }
            SeqOp::Concat => vec![self.join(seq.ty, &[], &[&seq.now, &args[0]])],
            SeqOp::Insert => {
                self.assume(Constraint::at_most(&args[0][0], &length), Role::Index);
                let whole = self.join(seq.ty, &[&args[1]], &[&seq.now]);
                self.settle(&seq, &whole);
                vec![Vec::new(); results.len()]
            }
            SeqOp::Remove => {
                check_index(self, &args[0]);
                self.assume(Constraint::below(&Lin::default(), &length), Role::Hint);
                let (item, rest) = self.take_one(&seq);
                self.settle(&seq, &rest);
                vec![item]
            }
            SeqOp::Swap => {
                args.iter().for_each(|index| check_index(self, index));
                let whole = self.join(seq.ty, &[], &[&seq.now]);
                self.settle(&seq, &whole);
                vec![Vec::new(); results.len()]
            }
            SeqOp::Repeat => unreachable!("`Repeat` has no sequence among its operands"),
        }
    }

    /// Where each element is at least one node, there are no more elements than nodes.
    fn nodes_cover_length(&mut self, seq: &Sequence) {
        let mut shares = Shares::new(self.layouts, seq.ty);
        shares.add_element(seq.ty, &vec![Lin::default(); self.norms(seq.element).len()]);
        for ((measure, shares), nodes) in shares.iter().zip(&seq.now[1..]) {
            if matches!(measure, Measure::Nodes(_)) && total(shares).constant.is_positive() {
                self.assume(
                    Constraint::at_most(&seq.now[0], nodes),
                    Role::Defines(seq.now[0].syms().listed()),
                );
            }
        }
    }

    /// The sums over no elements are zero. Without that, dropping the elements one by one would not give
    /// back all that they held, and visiting them would not cost at least their sum.
    fn sums_vanish_when_empty(&mut self, seq: &Sequence) {
        let held = seq
            .now
            .iter()
            .zip(self.norms(seq.ty))
            .skip(1)
            .filter(|(_, norm)| match norm.kind {
                Kind::Held => self.tariff.held.is_some(),
                Kind::Size | Kind::Total => {
                    self.tariff.bytes.is_some() || self.tariff.stated_by.is_empty()
                }
                _ => false,
            });
        let body: Vec<Step> = held
            .map(|(amount, _)| {
                Step::Assume(
                    Constraint::zero(amount.clone()),
                    Role::Defines(seq.now[0].syms().listed()),
                )
            })
            .listed();
        if !body.is_empty() {
            let (empty, full) = (
                Constraint::zero(seq.now[0].clone()),
                Constraint::below(&Lin::default(), &seq.now[0]),
            );
            self.branch(
                vec![
                    Arm {
                        guard: vec![empty],
                        body,
                    },
                    Arm {
                        guard: vec![full],
                        body: Vec::new(),
                    },
                ],
                Role::Hint,
            );
        }
    }

    fn measure(&self, seq: &Sequence, wanted: Measure) -> Option<Lin> {
        self.layouts
            .measures(seq.ty)
            .iter()
            .position(|measure| measure.0 == wanted)
            .map(|at| seq.now[1 + at].clone())
    }

    /// No more elements have a flag set than there are elements.
    fn flags_fit_length(&mut self, ty: TypeId, element: TypeId, value: &[Lin]) {
        for ((measure, _), count) in self
            .layouts
            .measures(ty)
            .iter()
            .zip(&value[1..])
            .filter(|_| self.layouts.family_of(ty).is_none())
        {
            if matches!(measure, Measure::Payload { norm, .. } if self.norms(element)[*norm].kind == Kind::Flag)
            {
                self.assume(Constraint::at_most(count, &value[0]), Role::Hint);
            }
        }
    }

    /// Ties the element to the one last read, if that was the same place. Code that tests a flag and
    /// then sets it adds exactly one to their count, which takes this to see.
    fn recall(&mut self, seq: &Sequence, index: &Lin, item: &mut [Lin]) {
        let Some(identity) = self.measure(seq, Measure::Identity) else {
            return;
        };
        let last = self.remembered.reads[0];
        let place = vec![identity.clone(), index.clone()];
        if self.layouts.detail.rereads {
            item[0] = self.reread(identity, index, &item[0], self.norms(seq.element)[0].range);
        } else if seq.later.is_some() {
            let operands = [place, vec![item[0].clone()], value_of(&last)];
            let known = self.compute(Range::FLAG, Operation::Recall, operands.concat());
            self.define(&item[0], &known);
        } else {
            self.assign(&last, [place, vec![item[0].clone()]].concat());
        }
    }

    fn add_element(&mut self, shares: &mut Shares, ty: TypeId, item: &[Lin]) {
        shares.add_element(ty, item);
        if self
            .layouts
            .measures(ty)
            .iter()
            .any(|measure| measure.0 == Measure::Chars)
        {
            shares.push(Measure::Chars, self.any_number(Range::FLAG));
        }
    }

    /// Any one element, and the others.
    fn take_one(&mut self, seq: &Sequence) -> (Value, Value) {
        let (item, mut rest) = (self.any(seq.element), self.any(seq.ty));
        let mut shares = Shares::new(self.layouts, seq.ty);
        self.add_element(&mut shares, seq.ty, &item);
        shares.add_folded(&rest[1..], 0);
        self.unfold(&seq.now[1..], &shares, &seq.now[0]);
        rest[0] = seq.now[0].clone() - 1;
        self.flags_fit_length(seq.ty, seq.element, &rest);
        (item, rest)
    }

    /// What a borrowed piece will be: its elements may change, but not their number.
    fn same_length(&mut self, ty: TypeId, piece: &[Lin]) -> Value {
        let mut later = self.any(ty);
        later[0] = piece[0].clone();
        later
    }

    fn join(&mut self, ty: TypeId, items: &[&Value], pieces: &[&Value]) -> Value {
        let mut shares = Shares::new(self.layouts, ty);
        items
            .iter()
            .for_each(|item| self.add_element(&mut shares, ty, item));
        pieces
            .iter()
            .for_each(|piece| shares.add_folded(&piece[1..], 0));
        let length = pieces
            .iter()
            .fold(Lin::int(items.len() as i128), |sum, piece| &sum + &piece[0]);
        [vec![length], self.fold(ty, &shares)].concat()
    }

    /// Ends the operand's borrow, with this as the sequence that the lender gets back.
    fn settle(&mut self, seq: &Sequence, value: &[Lin]) {
        seq.later
            .iter()
            .flatten()
            .zip(value)
            .for_each(|(later, value)| self.end_borrow(later, value, false));
    }

    pub fn array(&mut self, ty: TypeId, items: &[Value]) -> Value {
        self.join(ty, &items.iter().listed(), &[])
    }

    fn repeat(&mut self, ty: TypeId, item: &Value, count: &Lin) -> Value {
        let mut value = self.join(ty, &[item], &[]);
        value[0] = count.clone();
        for (entry, (measure, norm)) in value[1..].iter_mut().zip(self.layouts.measures(ty)) {
            if *measure == Measure::Chars {
                *entry = self.any_number(norm.range);
            } else if measure.is_additive() {
                *entry = self.compute(
                    norm.range,
                    Operation::Mul,
                    vec![entry.clone(), count.clone()],
                );
            }
        }
        value
    }
}
