//! Moves and borrows of places, and the folding of recursive values.
//!
//! A `&mut` is a pair: the value now, and a guess at the value when the borrow ends. The lender takes
//! the guess at once, and the guess is required to be right when the borrow ends. Rust lets nobody
//! read the lender in between, so no pointer ever has to be followed.

use super::folding::{Shares, total};
use super::lifetimes::Locals;
use super::norms::{Form, Measure, Tags};
use crate::lean::Listed;

use super::translate::{Frame, Translator, Value};
use super::{Kind, Operation, Range, Role};
use crate::ir::{Operand, Place, Type, TypeId};
use crate::math::{Constraint, Lin};

/// Any number is a floor of no elements. This one is above those that programs compare with.
const FLOOR_OF_NOTHING: i128 = 1 << 12;

impl<'a> Translator<'a> {
    /// Writes over a value, which ends the borrows that it held.
    pub fn overwrite(&mut self, frame: &mut Frame, place: &Place, value: Value) {
        if !place.path.is_empty() || frame.holding.contains(place.local) {
            self.end_borrows_in(frame, place);
        }
        self.write(frame, place, value);
    }

    fn end_borrows_in(&mut self, frame: &mut Frame, place: &Place) {
        let layout = self.layouts.of(self.type_of(frame, place));
        if !layout.borrows.is_empty() {
            let value = self.read(frame, place);
            for &(now, later) in &layout.borrows {
                let is_nested = layout.norms[now].range.is_prophecy;
                self.end_borrow(&value[later], &value[now], is_nested);
            }
        }
    }

    /// Requires that the guess of one norm was right. Where a `&mut` was itself borrowed, the value
    /// `is_nested`: it is the guess of an earlier lender, who learns from it too.
    pub fn end_borrow(&mut self, guess: &Lin, value: &Lin, is_nested: bool) {
        let [guess, value] = [guess, value].map(|lin| self.guesses.resolve(lin).clone());
        if guess == value {
            return;
        }
        let defined = guess.syms().chain(value.syms().filter(|_| is_nested));
        let role = Role::Defines(defined.listed());
        self.assume(Constraint::equal(&guess, &value), role);
        let open = |lin: &Lin| lin.as_sym().filter(|&var| self.guesses.is_open(var));
        let (var, mut value) = match (open(&guess), open(&value)) {
            (Some(var), _) => (var, value),
            (None, Some(var)) if is_nested => (var, guess),
            _ => return,
        };
        let range = self.sketch.vars[var.index()];
        if !self.can_stand_for(&value, range) {
            value = self.checked_copy(range, value);
        }
        self.guesses.confirm(var, value);
    }

    /// Ends the borrows of the locals that are no longer `live`.
    pub fn end_borrows(&mut self, frame: &mut Frame, live: &Locals) {
        for local in frame.holding.without(live) {
            self.end_borrows_in(frame, &local.into());
            frame.values.remove(&local);
        }
        frame.holding.set_to(live);
    }

    pub fn operand_type(&self, frame: &Frame, operand: &Operand) -> Option<TypeId> {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => Some(self.type_of(frame, place)),
            Operand::Int(_) => None,
        }
    }

    pub fn operand(&mut self, frame: &mut Frame, operand: &Operand) -> Value {
        let place = match operand {
            Operand::Int(value) => return vec![self.constant(frame, *value)],
            Operand::Copy(place) | Operand::Move(place) => place,
        };
        let (ty, value) = (self.type_of(frame, place), self.read(frame, place));
        let owns_borrows = !self.layouts.of(ty).borrows.is_empty();
        let is_plain = matches!(
            self.layouts.program.ty(ty),
            Type::Int(_) | Type::Bool | Type::Ref(_)
        );
        if is_plain || (matches!(operand, Operand::Copy(_)) && !owns_borrows) {
            return value;
        }
        if place.path.is_empty() && !frame.needed.contains(place.local) {
            frame.holding.remove(place.local);
            return value;
        }
        // What is left behind is all zeros: it costs nothing to drop, and its borrows end as they are.
        let moved = self.snapshot(ty, value);
        self.write(frame, place, vec![Lin::default(); moved.len()]);
        moved
    }

    pub fn number(&mut self, frame: &mut Frame, operand: &Operand) -> Lin {
        self.operand(frame, operand)
            .pop()
            .unwrap_or_else(|| self.any_number(Range::ANY))
    }

    /// `&mut place`, as a value of type `ty`.
    pub fn borrow(&mut self, frame: &mut Frame, ty: TypeId, place: &Place) -> Value {
        let (target, now) = (self.type_of(frame, place), self.read(frame, place));
        let (now, later) = (self.snapshot(target, now), self.any(target));
        for (guess, norm) in later.iter().zip(self.norms(target)) {
            if let (Some(var), None) = (guess.as_sym(), norm.fixed) {
                self.guesses.add(var);
            }
        }
        self.write(frame, place, later.clone());
        if self.norms(ty).is_empty() {
            Vec::new()
        } else {
            [now, later].concat()
        }
    }

    /// The measures that the shares add up to.
    pub fn fold(&mut self, ty: TypeId, shares: &Shares) -> Value {
        let measures = self.layouts.measures(ty);
        let fold =
            |((measure, shares), (_, norm)): ((Measure, &[_]), &(Measure, super::norms::Norm))| {
                if measure == Measure::Identity {
                    return self.any_number(norm.range);
                } else if norm.kind == Kind::Floor && shares.is_empty() {
                    return Lin::int(norm.range.low.unwrap_or(-FLOOR_OF_NOTHING));
                } else if measure.is_additive() || shares.len() <= 1 {
                    return total(shares);
                }
                self.compute(
                    norm.range,
                    Operation::Max,
                    shares.iter().map(|share| share.amount.clone()).listed(),
                )
            };
        shares.iter().zip(measures).map(fold).listed()
    }

    /// Relates the measures of a whole to its parts, which are new. The structural measures also
    /// matter as soon as `witness` does.
    pub fn unfold(&mut self, totals: &[Lin], shares: &Shares, witness: &Lin) {
        for ((measure, shares), whole) in shares.iter().zip(totals) {
            let role = |part: &Lin| {
                let also = [whole, witness]
                    .into_iter()
                    .filter(|_| measure.is_structural());
                Role::Defines(also.chain([part]).flat_map(Lin::syms).listed())
            };
            if measure.is_additive() {
                let sum = total(shares);
                self.assume(Constraint::equal(whole, &sum), role(&sum));
                continue;
            }
            if measure == Measure::Height && self.layouts.detail.exact_heights {
                let amounts = shares.iter().map(|share| share.amount.clone());
                let most = self.compute(
                    Range::NATURAL,
                    Operation::Max,
                    amounts.chain([Lin::default()]).listed(),
                );
                self.assume(Constraint::equal(whole, &most), role(&total(shares)));
                continue;
            }
            for share in shares.iter().filter(|_| measure != Measure::Identity) {
                // A ceiling for the whole is one for each part, and using it keeps the numbers few.
                let bound = if share.is_folded {
                    Constraint::equal(&share.amount, whole)
                } else {
                    Constraint::at_most(&share.amount, whole)
                };
                self.assume(bound, role(&share.amount));
            }
        }
    }

    pub(super) fn shares_of_variant(
        &self,
        ty: TypeId,
        variant: usize,
        fields: &[Value],
    ) -> Shares<'a> {
        let mut shares = Shares::new(self.layouts, ty);
        shares.add_constructor(
            ty,
            variant,
            &fields.iter().map(|field| &field[..]).listed(),
            0,
        );
        shares
    }

    pub fn fold_variant(&mut self, ty: TypeId, variant: usize, fields: &[Value]) -> Value {
        let shares = self.shares_of_variant(ty, variant, fields);
        self.fold(ty, &shares)
    }

    /// A struct, an array, or one variant of an enum.
    pub fn construct(&mut self, ty: TypeId, variant: usize, fields: Vec<Value>) -> Value {
        let mut value = vec![Lin::default(); self.norms(ty).len()];
        let extents = match &self.layouts.of(ty).form {
            Form::Recursive => return self.fold_variant(ty, variant, &fields),
            Form::Seq(_) => return self.array(ty, &fields),
            Form::Atom | Form::Pointer(_) | Form::Borrow(_) => return self.any(ty),
            Form::Struct(extents) => extents,
            Form::Enum { tags, variants } => {
                match tags {
                    Tags::Flags(_) if variant == 0 => {}
                    Tags::Flags(_) => value[variant - 1] = Lin::int(1),
                    Tags::Number => value[0] = Lin::int(variant as i128),
                }
                &variants[variant]
            }
        };
        for (extent, field) in extents.iter().zip(fields) {
            if let Some(extent) = extent.clone().filter(|extent| !extent.is_empty()) {
                value[extent].clone_from_slice(&field);
            }
        }
        value
    }
}
