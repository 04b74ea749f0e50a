//! Lowers `as`, and the coercions to slices, to `dyn` and to `fn` pointers.

use super::builder::{Builder, copied, deref, moved, part};
use crate::ir::*;
use crate::types::{Coercion, Mutability, Ty, TyKind};

/// Where two types that an unsizing coercion relates differ: an array and a slice, or a type and a `dyn`.
fn unsized_tails<'t>(from: &'t Ty, to: &'t Ty) -> (&'t Ty, &'t Ty) {
    match (from.kind(), to.kind()) {
        (TyKind::Ref(_, a) | TyKind::Ptr(_, a), TyKind::Ref(_, b) | TyKind::Ptr(_, b)) => {
            unsized_tails(a, b)
        }
        (TyKind::Adt(_, a), TyKind::Adt(_, b)) => {
            match a.iter().zip(b.iter()).find(|(a, b)| a != b) {
                Some((a, b)) => unsized_tails(a, b),
                None => (from, to),
            }
        }
        _ => (from, to),
    }
}

impl Builder<'_, '_> {
    /// `operand as _`, into a local of the target type.
    pub(super) fn cast(&mut self, result: Local, operand: Operand, from: &Ty) {
        let (source, target) = (self.lw.ty(from), self.type_of(&result.into()));
        let value = match (
            self.lw.types.get(source),
            self.lw.types.get(target),
            &operand,
        ) {
            _ if source == target => Rvalue::Use(operand),
            (Type::Int(_), Type::Bool, _) => Rvalue::Binary(BinaryOp::Ne, operand, Operand::Int(0)),
            (Type::Int(_) | Type::Bool, Type::Int(_), _) => Rvalue::Cast(operand),
            (Type::Enum(_), Type::Int(_), Operand::Copy(place) | Operand::Move(place))
                if matches!(from.kind(), TyKind::Adt(..)) =>
            {
                return self.discriminant(result, place.clone(), from);
            }
            _ => Rvalue::Any(vec![operand]),
        };
        self.assign(result, value);
    }

    pub(super) fn discriminant(&mut self, result: Local, place: Place, ty: &Ty) {
        let values = match (ty.kind(), self.shape_of(&place)) {
            (TyKind::Adt(id, _), Type::Enum(_)) => self.lw.cx.discriminants(*id).ok(),
            _ => None,
        };
        let Some(values) = values else {
            return self.assign(result, Rvalue::Any(Vec::new()));
        };
        let mut arms = Vec::new();
        for (variant, value) in (0..).zip(values) {
            arms.push((
                variant,
                self.nested(|this| this.assign(result, Rvalue::Cast(Operand::Int(value)))),
            ));
        }
        let otherwise = self.nested(|this| this.emit(StmtKind::Panic));
        self.emit(StmtKind::Switch {
            place,
            arms,
            otherwise,
        });
    }

    /// A bitwise copy that nothing drops, or a free choice if a copy would duplicate a `&mut`.
    pub(super) fn duplicate(&mut self, place: Place) -> Local {
        let ty = self.type_of(&place);
        if self.lw.holds_mut(ty) {
            self.any(ty)
        } else {
            self.temp(ty, Rvalue::Use(copied(place)))
        }
    }

    pub(super) fn coerce(
        &mut self,
        coercion: Coercion,
        result: Local,
        source: Local,
        from: &Ty,
        to: &Ty,
    ) {
        if from == to {
            return self.assign(result, Rvalue::Use(moved(source)));
        }
        if coercion == Coercion::FnPointer {
            let variant = self.lw.erase(from, to);
            return self.assign(result, Rvalue::Variant(variant, vec![moved(source)]));
        }
        if let (Some(from), Some(to)) = (self.lw.cx.pinned(from), self.lw.cx.pinned(to)) {
            let (thin, wide) = (self.lw.ty(from), self.lw.ty(to));
            let pointer = part(source.into(), Projection::Field(0));
            let (thin, wide) = (
                self.temp(thin, Rvalue::Use(moved(pointer))),
                self.local(wide),
            );
            self.coerce(coercion, wide, thin, from, to);
            return self.assign(result, Rvalue::Aggregate(vec![moved(wide)]));
        }
        let (concrete, erased) = unsized_tails(from, to);
        let variant =
            matches!(erased.kind(), TyKind::Dyn(_)).then(|| self.lw.erase(concrete, erased));
        let is_direct = match to.kind() {
            TyKind::Ref(_, target) => target == erased,
            TyKind::Adt(_, args) => args.first() == Some(erased),
            _ => false,
        };
        let erased = self.lw.ty(erased);
        let wrap = |this: &mut Self, contents: Operand| match variant {
            Some(variant) => this.temp(erased, Rvalue::Variant(variant, vec![contents])),
            None => this.temp(erased, Rvalue::Use(contents)),
        };
        let value = match (self.shape_of(&source.into()), variant) {
            _ if !is_direct => Rvalue::Any(vec![moved(source)]),
            (Type::Ref(_) | Type::MutRef(_) | Type::Box(_), None) => Rvalue::Use(moved(source)),
            // The block goes on with the `dyn`, so the box is moved whole, to where nothing drops it.
            (Type::Box(_), Some(_)) => {
                let ty = self.type_of(&source.into());
                let taken = self.temp(ty, Rvalue::Use(moved(source)));
                Rvalue::Box(moved(wrap(self, moved(deref(taken)))))
            }
            (Type::Ref(_), Some(_)) => {
                let contents = self.duplicate(deref(source));
                Rvalue::Ref(wrap(self, moved(contents)).into())
            }
            // The `dyn` works on a copy, so the original can be anything afterwards.
            (Type::MutRef(_), Some(_)) => {
                let contents = self.duplicate(deref(source));
                let value = wrap(self, moved(contents));
                self.assign(result, Rvalue::Any(vec![moved(source)]));
                return self.assign(deref(result), Rvalue::Use(moved(value)));
            }
            // `Rc`, whose one field is a reference.
            (Type::Struct(record), _) if matches!(&record.fields[..], [field] if matches!(self.lw.types.get(field.ty), Type::Ref(_))) =>
            {
                let contents = self.duplicate(deref(part(source.into(), Projection::Field(0))));
                self.forget(moved(source));
                let value = wrap(self, moved(contents));
                Rvalue::Aggregate(vec![moved(self.borrow(Mutability::Shared, value.into()))])
            }
            _ => Rvalue::Any(vec![moved(source)]),
        };
        self.assign(result, value);
    }

    /// Consumes a value without dropping it.
    pub(super) fn forget(&mut self, value: Operand) {
        if let Operand::Move(place) = &value {
            let ty = self.type_of(place);
            self.temp(ty, Rvalue::Use(value));
        }
    }
}
