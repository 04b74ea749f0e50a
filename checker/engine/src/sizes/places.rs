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
use super::{Kind, Operation, Range, Role, Step, Var};
use crate::ir::{Field, Local, Operand, Place, Projection, Type, TypeId};
use crate::math::{Constraint, Lin};
use std::rc::Rc;

/// Any number is a floor of no elements. This one is above those that programs compare with.
const FLOOR_OF_NOTHING: i128 = 1 << 12;

/// Where the norms of a place are kept.
#[derive(Clone)]
struct Home {
    /// The variables of the unfolded field that it is part of. With none, it is part of its local.
    unfolded: Option<Vec<Var>>,
    extent: Extent,
}

type Extent = std::ops::Range<usize>;

struct Location {
    ty: TypeId,
    /// `None` if the place is not tracked.
    home: Option<Home>,
    /// The recursive enums that it lies in, outermost first.
    folded: Vec<Unfolding>,
}

struct Unfolding {
    ty: TypeId,
    variant: usize,
    totals: Home,
    fields: Vec<Vec<Var>>,
}

fn variant_and_field(projection: Projection) -> (usize, usize) {
    match projection {
        Projection::Field(field) => (0, field as usize),
        Projection::Variant { variant, field } => (variant as usize, field as usize),
        Projection::Deref => (0, 0),
    }
}

/// Where a part lies, given where its whole does. `None` if it has no norms there.
fn narrowed(form: &Form, projection: Projection, whole: &Extent) -> Option<Extent> {
    let (variant, field) = variant_and_field(projection);
    let part = match form {
        Form::Atom | Form::Seq(_) | Form::Recursive => return None,
        Form::Pointer(_) => 0..whole.len(),
        Form::Borrow(_) => 0..whole.len() / 2,
        Form::Struct(fields) => fields[field].clone()?,
        Form::Enum { variants, .. } => variants[variant][field].clone()?,
    };
    Some(whole.start + part.start..whole.start + part.end)
}

impl<'a> Translator<'a> {
    /// What a local holds. Before its first write, that is anything.
    pub fn held<'f>(&mut self, frame: &'f mut Frame, local: Local) -> &'f mut Rc<Value> {
        let ty = frame.type_of(local);
        (frame.values.entry(local)).or_insert_with(|| Rc::new(self.any(ty)))
    }

    /// The same, with all that is known of its guesses.
    pub fn whole<'f>(&mut self, frame: &'f mut Frame, local: Local) -> &'f mut Rc<Value> {
        let value = self.held(frame, local);
        for at in 0..value.len() {
            let known = self.guesses.resolve(&value[at]);
            if !std::ptr::eq(known, &value[at]) {
                Rc::make_mut(value)[at] = known.clone();
            }
        }
        value
    }

    /// The norms of its local that a write to the place can change.
    pub fn extent(&self, frame: &Frame, place: &Place) -> Extent {
        let mut ty = frame.type_of(place.local);
        let mut extent = 0..self.norms(ty).len();
        for &projection in &place.path {
            match &self.layouts.of(ty).form {
                Form::Recursive => break,
                form => match narrowed(form, projection, &extent) {
                    Some(part) => (extent, ty) = (part, self.project(ty, projection)),
                    None => return 0..0,
                },
            }
        }
        extent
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
        let mut vars_for = |field: &Field| {
            let vars = self.vars_for(field.ty);
            vars.iter()
                .for_each(|&var| self.guesses.note_rewritten(var));
            vars
        };
        let entry = frame.unfolded.entry((place, variant));
        (entry.or_insert_with(|| fields.iter().map(&mut vars_for).listed())).clone()
    }

    fn locate(&mut self, frame: &mut Frame, place: &Place) -> Location {
        let ty = frame.type_of(place.local);
        let mut at = Location {
            ty,
            home: Some(Home {
                unfolded: None,
                extent: 0..self.norms(ty).len(),
            }),
            folded: Vec::new(),
        };
        for (depth, &projection) in place.path.iter().enumerate() {
            at.home = at.home.and_then(|home| match &self.layouts.of(at.ty).form {
                Form::Recursive => {
                    let owner = Place {
                        local: place.local,
                        path: place.path[..depth].to_vec(),
                    };
                    let (variant, field) = variant_and_field(projection);
                    let fields = self.unfolded_fields(frame, owner, at.ty, variant as u32);
                    let found = Home {
                        extent: 0..fields[field].len(),
                        unfolded: Some(fields[field].clone()),
                    };
                    at.folded.push(Unfolding {
                        ty: at.ty,
                        variant,
                        totals: home,
                        fields,
                    });
                    Some(found)
                }
                form => Some(Home {
                    extent: narrowed(form, projection, &home.extent)?,
                    ..home
                }),
            });
            at.ty = self.project(at.ty, projection);
        }
        at
    }

    pub fn read(&mut self, frame: &mut Frame, place: &Place) -> Value {
        if place.path.is_empty() && self.norms(frame.type_of(place.local)).is_empty() {
            return Vec::new();
        }
        let at = self.locate(frame, place);
        let value = match at.home {
            None => return self.any(at.ty),
            Some(home) if home.extent.is_empty() => return Vec::new(),
            Some(Home { unfolded, extent }) => match unfolded {
                Some(vars) => value_of(&vars[extent]),
                None => {
                    let held = self.held(frame, place.local)[extent].iter();
                    held.map(|lin| self.guesses.resolve(lin).clone()).listed()
                }
            },
        };
        self.with_fixed_norms(at.ty, value)
    }

    fn store(
        &mut self,
        frame: &mut Frame,
        local: Local,
        (ty, home): (TypeId, &Home),
        value: Value,
    ) {
        let extent = home.extent.clone();
        if let Some(vars) = &home.unfolded {
            return self.assign(&vars[extent], value);
        } else if extent.is_empty() {
            return;
        }
        let value = self.snapshot(ty, value);
        if extent.len() == self.norms(frame.type_of(local)).len() {
            frame.values.insert(local, Rc::new(value));
        } else {
            Rc::make_mut(self.held(frame, local))[extent].clone_from_slice(&value);
        }
    }

    pub fn write(&mut self, frame: &mut Frame, place: &Place, value: Value) {
        let at = self.locate(frame, place);
        let Some(home) = &at.home else {
            return;
        };
        self.store(frame, place.local, (at.ty, home), value);
        // What lies around the place is folded again below, but what was inside it is gone.
        (frame.current).retain(|(inner, _)| {
            inner.local != place.local || !inner.path.starts_with(&place.path)
        });
        for owner in at.folded.iter().rev() {
            let fields: Vec<Value> = owner.fields.iter().map(|vars| value_of(vars)).listed();
            let totals = self.fold_variant(owner.ty, owner.variant, &fields);
            self.store(frame, place.local, (owner.ty, &owner.totals), totals);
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

    /// Whether a local can hold the form as it is. A loop knows the range of each variable that it
    /// reads, so a wider range would lose something.
    fn can_stand_for(&self, lin: &Lin, range: Range) -> bool {
        let Some(var) = lin.as_sym() else {
            return lin.terms().is_empty();
        };
        let own = self.sketch.vars[var.index()];
        own.is_within(range)
            && own.is_fractional == range.is_fractional
            && !self.guesses.is_rewritten(var)
    }

    /// A copy that later writes do not change.
    pub fn snapshot(&mut self, ty: TypeId, mut value: Value) -> Value {
        let (norms, mut copies) = (self.norms(ty), Vec::new());
        assert_eq!(norms.len(), value.len(), "a value of another type is kept");
        for (entry, norm) in value.iter_mut().zip(norms) {
            if let Some(length) = norm.fixed {
                *entry = self.length(length);
            } else if !self.can_stand_for(entry, norm.range) {
                let var = self.sketch.var(norm.range);
                copies.push((var, std::mem::replace(entry, var.into())));
            }
        }
        self.emit(Step::Assign(copies));
        value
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
