//! Reads and writes of places, and borrows.
//!
//! A `&mut` is a pair: the value now, and a guess at the value when the borrow ends. The lender takes
//! the guess at once, and the guess is required to be right when the borrow ends. Rust lets nobody
//! read the lender in between, so no pointer ever has to be followed.

use super::folding::{Shares, total};
use super::lifetimes::Locals;
use super::norms::{Form, Measure, Tags, variants};
use crate::lean::Listed;

use super::translate::{Frame, Translator, Value, value_of};
use super::{Kind, Operation, Range, Role, Var};
use crate::ir::{Local, Operand, Place, Projection, Type, TypeId};
use crate::math::{Constraint, Lin};

/// Any number is a floor of no elements. This one is above those that programs compare with.
const FLOOR_OF_NOTHING: i128 = 1 << 12;

/// The variables of a place.
struct Location {
    ty: TypeId,
    /// `None` if the place is not tracked.
    vars: Option<Vec<Var>>,
    /// The recursive enums that it lies in, outermost first.
    folded: Vec<Unfolding>,
}

struct Unfolding {
    ty: TypeId,
    variant: usize,
    totals: Vec<Var>,
    fields: Vec<Vec<Var>>,
}

fn stretch(extent: Option<&std::ops::Range<usize>>, mut vars: Vec<Var>) -> Option<Vec<Var>> {
    vars.truncate(extent?.end);
    vars.drain(..extent?.start);
    Some(vars)
}

impl<'a> Translator<'a> {
    pub fn local(&mut self, frame: &mut Frame, local: Local) -> Vec<Var> {
        let ty = frame.type_of(local);
        frame
            .locals
            .entry(local)
            .or_insert_with(|| self.vars_for(ty))
            .clone()
    }

    fn project(&self, ty: TypeId, projection: Projection) -> TypeId {
        let part = self.layouts.program.ty(ty).project(projection);
        part.expect("lowering projects only the parts that a type has")
    }

    pub fn type_of(&self, frame: &Frame, place: &Place) -> TypeId {
        place
            .path
            .iter()
            .fold(frame.type_of(place.local), |ty, &projection| {
                self.project(ty, projection)
            })
    }

    pub(super) fn unfolded_fields(
        &mut self,
        frame: &mut Frame,
        place: Place,
        ty: TypeId,
        variant: u32,
    ) -> Vec<Vec<Var>> {
        let fields = variants(self.layouts.program.ty(ty))[variant as usize];
        frame
            .unfolded
            .entry((place, variant))
            .or_insert_with(|| fields.iter().map(|field| self.vars_for(field.ty)).listed())
            .clone()
    }

    fn locate(&mut self, frame: &mut Frame, place: &Place) -> Location {
        let mut at = Location {
            ty: frame.type_of(place.local),
            vars: Some(self.local(frame, place.local)),
            folded: Vec::new(),
        };
        for (depth, &projection) in place.path.iter().enumerate() {
            let (variant, field) = match projection {
                Projection::Field(field) => (0, field as usize),
                Projection::Variant { variant, field } => (variant, field as usize),
                Projection::Deref => (0, 0),
            };
            at.vars = at.vars.and_then(|vars| match &self.layouts.of(at.ty).form {
                Form::Atom | Form::Seq(_) => None,
                Form::Pointer(_) => Some(vars),
                Form::Borrow(_) => stretch(Some(&(0..vars.len() / 2)), vars),
                Form::Struct(fields) => stretch(fields[field].as_ref(), vars),
                Form::Enum { variants, .. } => {
                    stretch(variants[variant as usize][field].as_ref(), vars)
                }
                Form::Recursive => {
                    let owner = Place {
                        local: place.local,
                        path: place.path[..depth].to_vec(),
                    };
                    let fields = self.unfolded_fields(frame, owner, at.ty, variant);
                    let found = fields[field].clone();
                    at.folded.push(Unfolding {
                        ty: at.ty,
                        variant: variant as usize,
                        totals: vars,
                        fields,
                    });
                    Some(found)
                }
            });
            at.ty = self.project(at.ty, projection);
        }
        at
    }

    pub fn read(&mut self, frame: &mut Frame, place: &Place) -> Value {
        if let (true, Some(vars)) = (place.path.is_empty(), frame.locals.get(&place.local)) {
            return self.with_fixed_norms(frame.type_of(place.local), value_of(vars));
        }
        let at = self.locate(frame, place);
        match at.vars {
            Some(vars) => self.with_fixed_norms(at.ty, value_of(&vars)),
            None => self.any(at.ty),
        }
    }

    fn write(&mut self, frame: &mut Frame, place: &Place, value: Value) {
        let at = self.locate(frame, place);
        let Some(vars) = at.vars else {
            return;
        };
        self.assign(&vars, value);
        // What lies around the place is folded again below, but what was inside it is gone.
        frame.current.iter_mut().for_each(|current| {
            current.retain(|(inner, _)| {
                inner.local != place.local || !inner.path.starts_with(&place.path)
            })
        });
        for owner in at.folded.iter().rev() {
            let fields: Vec<Value> = owner.fields.iter().map(|vars| value_of(vars)).listed();
            let totals = self.fold_variant(owner.ty, owner.variant, &fields);
            self.assign(&owner.totals, totals);
        }
    }

    /// Writes over a value, which ends the borrows that it held.
    pub fn overwrite(&mut self, frame: &mut Frame, place: &Place, value: Value) {
        if !place.path.is_empty() || frame.holding.contains(place.local) {
            self.end_borrows_in(frame, place);
        }
        self.write(frame, place, value);
    }

    fn end_borrows_in(&mut self, frame: &mut Frame, place: &Place) {
        let borrows = &self.layouts.of(self.type_of(frame, place)).borrows;
        if !borrows.is_empty() {
            let value = self.read(frame, place);
            borrows
                .iter()
                .for_each(|&(now, later)| self.define(&value[later], &value[now]));
        }
    }

    /// Ends the borrows of the locals that are no longer `live`.
    pub fn end_borrows(&mut self, frame: &mut Frame, live: &Locals) {
        for local in frame.holding.without(live) {
            self.end_borrows_in(frame, &local.into());
        }
        frame.holding.clone_from(live);
    }

    /// A copy that later writes do not change.
    fn snapshot(&mut self, ty: TypeId, value: Value) -> Value {
        let vars = self.vars_for(ty);
        self.assign(&vars, value);
        self.with_fixed_norms(ty, value_of(&vars))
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

    fn fold_variant(&mut self, ty: TypeId, variant: usize, fields: &[Value]) -> Value {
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
