//! Finds where the norms of a place are kept, and reads and writes them.

use super::norms::{Form, variants};
use super::translate::{Frame, Translator, Value, value_of};
use super::{Range, Step, Var};
use crate::ir::{Field, Local, Place, Projection, TypeId};
use crate::lean::Listed;
use crate::math::Lin;
use std::rc::Rc;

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

    /// Whether a local can hold the form as it is. A loop knows the range of each variable that it
    /// reads, so a wider range would lose something.
    pub fn can_stand_for(&self, lin: &Lin, range: Range) -> bool {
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
}
