//! Works out what a closure captures and how, by the rules of the Reference.

use super::closure::Pending;
use super::generics::TraitRef;
use super::*;
use crate::lean::{Listed, PushAll};

/// How a place is used. A later one needs more than an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// It is named and nothing is read, as in `let _ = x`.
    Mention,
    Read,
    Write,
    Move,
}

impl Use {
    fn of(borrow: Mutability) -> Use {
        if borrow == Mutability::Mutable {
            Use::Write
        } else {
            Use::Read
        }
    }
}

/// A variable from outside the closure, or a part of one.
#[derive(Clone)]
struct Place {
    local: LocalId,
    path: Vec<Step>,
    /// The type of the variable, and of the place after each step.
    types: Vec<Ty>,
    /// What is meant lies further in, where a capture cannot follow.
    is_cut: bool,
    /// What is meant lies behind a raw pointer, so this place is only read.
    is_pointer: bool,
}

impl Place {
    fn step(mut self, step: Step, ty: &Ty) -> Place {
        if !self.is_cut {
            self.path.push(step);
            self.types.push(ty.clone());
        }
        self
    }

    fn cut(self) -> Place {
        Place {
            is_cut: true,
            ..self
        }
    }

    fn truncate(&mut self, length: usize) {
        self.path.truncate(length);
        self.types.truncate(length + 1);
    }
}

struct Uses<'c, 'a> {
    checker: &'c mut Checker<'a>,
    first_local: LocalId,
    found: Vec<(Place, Use)>,
    failure: Option<Obstacle>,
}

impl Checker<'_> {
    pub(super) fn find_captures(&mut self, pending: &mut Pending) -> Checked<()> {
        let mut uses = Uses {
            checker: self,
            first_local: pending.first_local,
            found: Vec::new(),
            failure: None,
        };
        uses.value(&pending.closure.value);
        let Uses { found, failure, .. } = uses;
        if let Some(why) = failure {
            return Err(placed(why, pending.closure.span));
        }
        let mut captures: Vec<(Place, Use)> = Vec::new();
        for (mut place, mut usage) in found {
            pending.closure.kind = pending.closure.kind.max(match usage {
                Use::Mention if pending.is_precise => continue,
                Use::Mention | Use::Read => CallKind::Fn,
                Use::Write => CallKind::FnMut,
                Use::Move => CallKind::FnOnce,
            });
            usage = if pending.is_move { Use::Move } else { usage };
            let length = if pending.is_precise {
                self.captured_length(&place, usage)
            } else {
                0
            };
            place.truncate(length);
            // Of two places where one is a part of the other, the larger is captured for both.
            let mut position = captures.len();
            while let Some(at) = captures.iter().position(|(other, _)| {
                other.local == place.local
                    && other.path.iter().zip(&place.path).all(|(a, b)| a == b)
            }) {
                let (other, other_usage) = captures.remove(at);
                place.truncate(other.path.len());
                (usage, position) = (usage.max(other_usage), position.min(at));
            }
            captures.insert(position.min(captures.len()), (place, usage));
        }
        let captures = captures.into_iter().map(|(place, usage)| Capture {
            local: place.local,
            ty: place.types[place.path.len()].clone(),
            path: place.path,
            borrow: match usage {
                Use::Mention | Use::Read => Some(Mutability::Shared),
                Use::Write => Some(Mutability::Mutable),
                Use::Move => None,
            },
        });
        pending.closure.captures = captures.listed();
        Ok(())
    }

    /// How many steps of a used place the capture follows.
    fn captured_length(&mut self, place: &Place, usage: Use) -> usize {
        let mut steps = place.path.iter().zip(&place.types);
        if usage != Use::Move {
            // Behind a shared reference, nothing is gained by taking less than all that it points to.
            let last = steps.rposition(|(step, _)| *step == Step::Deref);
            return last
                .filter(|&at| matches!(place.types[at].kind(), TyKind::Ref(Mutability::Shared, _)))
                .map_or(place.path.len(), |at| at + 1);
        }
        let is_copied = self.copies(&place.types[place.path.len()]) == Outcome::Yes;
        let has_drop = |this: &mut Self, ty: &Ty| {
            matches!(ty.kind(), TyKind::Adt(..))
                && this
                    .solver
                    .test(TraitRef::new(this.cx.lang.drop, [ty.clone()]))
                    != Outcome::No
        };
        steps
            .position(|(step, ty)| *step == Step::Deref || (!is_copied && has_drop(self, ty)))
            .unwrap_or(place.path.len())
    }

    fn copies(&mut self, ty: &Ty) -> Outcome {
        if ty.is_scalar() {
            Outcome::Yes
        } else {
            self.solver
                .test(TraitRef::new(self.cx.lang.copy, [ty.clone()]))
        }
    }
}

impl Uses<'_, '_> {
    fn record(&mut self, place: Option<Place>, usage: Use) {
        self.found.push_all(place.map(|place| {
            let usage = if place.is_pointer {
                usage.min(Use::Read)
            } else {
                usage
            };
            (place, usage)
        }));
    }

    /// Moves or copies a value of this type out of the place.
    fn consume(&mut self, place: Option<Place>, ty: &Ty) {
        if place.is_some() {
            let usage = match self.checker.copies(ty) {
                Outcome::Yes => Use::Read,
                Outcome::Blocked(why) => {
                    self.failure = Some(why);
                    Use::Move
                }
                Outcome::No | Outcome::Maybe => Use::Move,
            };
            self.record(place, usage);
        }
    }

    fn variable(&self, local: LocalId) -> Option<Place> {
        let types = vec![self.checker.locals[local.0 as usize].ty.clone()];
        (local < self.first_local).then_some(Place {
            local,
            path: Vec::new(),
            types,
            is_cut: false,
            is_pointer: false,
        })
    }

    fn field(&self, base: Place, of: &Ty, field: u32, ty: &Ty) -> Place {
        let is_union = matches!(of.kind(), TyKind::Adt(id, _) if self.checker.cx.adt(*id).kind == AdtKind::Union);
        if is_union {
            base.cut()
        } else {
            base.step(Step::Field(field), ty)
        }
    }

    /// The outside place that the expression is, if it is one. All else in it is visited as a value.
    fn place(&mut self, expr: &Expr) -> Option<Place> {
        match &expr.kind {
            ExprKind::Local(local) => self.variable(*local),
            ExprKind::Static(_) => None,
            ExprKind::Field(base, field) => self
                .place(base)
                .map(|place| self.field(place, &base.ty, *field, &expr.ty)),
            ExprKind::Deref(pointer) => self.place(pointer).map(|place| match pointer.ty.kind() {
                TyKind::Ptr(..) => Place {
                    is_pointer: true,
                    ..place.cut()
                },
                _ => place.step(Step::Deref, &expr.ty),
            }),
            ExprKind::Index(base, index) => {
                let place = self.place(base).map(Place::cut);
                // The bounds check reads the length, whatever is done with the element.
                self.record(place.clone(), Use::Read);
                self.value(index);
                place
            }
            _ => {
                self.value(expr);
                None
            }
        }
    }

    fn uses(&mut self, expr: &Expr, usage: Use) {
        let place = self.place(expr);
        self.record(place, usage);
    }

    fn scrutinee(&mut self, expr: &Expr) -> Option<Place> {
        let place = self.place(expr);
        self.record(place.clone(), Use::Mention);
        place
    }

    fn value(&mut self, expr: &Expr) {
        match &expr.kind {
            _ if expr.is_place() => {
                let place = self.place(expr);
                self.consume(place, &expr.ty);
            }
            ExprKind::Borrow {
                mutability, place, ..
            }
            | ExprKind::RawBorrow(mutability, place) => self.uses(place, Use::of(*mutability)),
            ExprKind::Assign(place, value) | ExprKind::AssignOp(_, place, value) => {
                self.uses(place, Use::Write);
                self.value(value);
            }
            ExprKind::Let(pat, place) => {
                let place = self.scrutinee(place);
                self.pattern(pat, place);
            }
            ExprKind::Match(place, arms) => {
                let place = self.scrutinee(place);
                if arms.is_empty() {
                    self.record(place.clone(), Use::Read);
                }
                for arm in arms {
                    self.pattern(&arm.pat, place.clone());
                    arm.guard
                        .iter()
                        .chain([&arm.value])
                        .for_each(|value| self.value(value));
                }
            }
            ExprKind::Block(statements, tail) => {
                for statement in statements {
                    match statement {
                        Stmt::Expr(effect) => self.value(effect),
                        Stmt::Let {
                            pat,
                            init,
                            otherwise,
                        } => {
                            let place = init.as_ref().and_then(|init| self.scrutinee(init));
                            self.pattern(pat, place);
                            otherwise.iter().for_each(|block| self.value(block));
                        }
                    }
                }
                tail.iter().for_each(|tail| self.value(tail));
            }
            ExprKind::Adt {
                fields,
                base: Some(base),
                ..
            } => {
                fields.iter().for_each(|(_, field)| self.value(field));
                if let (Some(place), TyKind::Adt(id, args)) = (self.scrutinee(base), expr.ty.kind())
                {
                    let declared = self.checker.cx.declared_fields(*id, 0);
                    for (at, ty) in (0..)
                        .zip(&*declared)
                        .filter(|(at, _)| fields.iter().all(|(written, _)| written != at))
                    {
                        let ty = self.checker.solver.normalise_fully(&ty.substitute(args));
                        self.consume(Some(place.clone().step(Step::Field(at), &ty)), &ty);
                    }
                }
            }
            ExprKind::Closure(index) => {
                let inner = self.checker.closures[*index as usize]
                    .as_ref()
                    .map(|pending| pending.closure.captures.clone());
                inner
                    .into_iter()
                    .flatten()
                    .for_each(|capture| self.inner_capture(&capture));
            }
            _ => {
                for part in expr.parts() {
                    if let Part::Expr(part) = part {
                        self.value(part);
                    }
                }
            }
        }
    }

    fn inner_capture(&mut self, capture: &Capture) {
        let Some(mut place) = self.variable(capture.local) else {
            return;
        };
        for &step in &capture.path {
            let ty = match (place.types[place.path.len()].kind(), step) {
                (TyKind::Tuple(fields), Step::Field(at)) => fields[at as usize].clone(),
                (TyKind::Adt(id, args), Step::Field(at)) => self.checker.solver.normalise_fully(
                    &self.checker.cx.declared_fields(*id, 0)[at as usize].substitute(args),
                ),
                (TyKind::Adt(_, args), Step::Deref) => args[0].clone(),
                (TyKind::Ref(_, target), Step::Deref) => target.clone(),
                _ => break,
            };
            place = place.step(step, &ty);
        }
        match capture.borrow {
            Some(mutability) => self.record(Some(place), Use::of(mutability)),
            None => self.consume(Some(place), &capture.ty),
        }
    }

    fn pattern(&mut self, pat: &Pat, place: Option<Place>) {
        let Some(place) = place else { return };
        match &pat.kind {
            PatKind::Wild => {}
            PatKind::Binding { borrow, sub, .. } => {
                match borrow {
                    Some(mutability) => self.record(Some(place.clone()), Use::of(*mutability)),
                    None => self.consume(Some(place.clone()), &pat.ty),
                }
                sub.iter()
                    .for_each(|sub| self.pattern(sub, Some(place.clone())));
            }
            PatKind::Deref(inner) => self.pattern(inner, Some(place.step(Step::Deref, &inner.ty))),
            PatKind::Fields(fields) => {
                for (at, field) in fields {
                    self.pattern(
                        field,
                        Some(self.field(place.clone(), &pat.ty, *at, &field.ty)),
                    );
                }
            }
            PatKind::Or(cases) => cases
                .iter()
                .for_each(|case| self.pattern(case, Some(place.clone()))),
            PatKind::Variant(..)
            | PatKind::Slice { .. }
            | PatKind::Constant(_)
            | PatKind::Range { .. } => {
                self.record(Some(place.clone()), Use::Read);
                for part in pat.parts() {
                    if let Part::Pat(inner) = part {
                        self.pattern(inner, Some(place.clone().cut()));
                    }
                }
            }
        }
    }
}
