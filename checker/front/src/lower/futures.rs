//! Lowers `.await`.
//!
//! The future of an `async` block is an enum: its captures until it has run, and nothing afterwards.
//! So one that is run through a `&mut` is not dropped a second time by its owner.

use super::Instance;
use super::builder::{Builder, copied, deref, moved, part};
use super::erasure::HANDED;
use super::types::{Role, positional};
use crate::ir::*;
use crate::types::{CallKind, Expr, ExprKind, Mutability, Ty, TyKind};

const PENDING: u32 = 0;
const FINISHED: u32 = 1;

/// From a future to its captures.
pub(super) const CAPTURES: Projection = Projection::Variant {
    variant: PENDING,
    field: 0,
};

/// The type of a future with these captures.
pub(super) fn states(captures: TypeId) -> Type {
    let variants = [("pending", vec![captures]), ("finished", Vec::new())];
    Type::Enum(EnumType {
        name: "{future}".to_owned(),
        variants: variants
            .map(|(name, fields)| Variant {
                name: name.to_owned(),
                fields: positional(fields),
                is_external: false,
            })
            .into(),
        is_model: true,
    })
}

impl Builder<'_, '_> {
    /// A closure, or a future that has not run, from its captures.
    pub(super) fn pending(&mut self, ty: TypeId, captures: Rvalue) -> Rvalue {
        match self.lw.types.project(ty, CAPTURES) {
            Some(record) => Rvalue::Variant(PENDING, vec![moved(self.temp(record, captures))]),
            None => captures,
        }
    }

    pub(super) fn await_expr(&mut self, result: Local, future: &Expr) {
        // `task(…).await` is one use of a function that is handed in, and not two.
        if let ExprKind::CallValue { kind, callee, args } = &future.kind
            && self.is_handed(&callee.ty)
        {
            return self.call_value_expr(result, *kind, callee, args);
        }
        let (place, ty) = (self.temporary(future), self.concrete(&future.ty));
        self.consume_future(result, place.into(), &ty);
    }

    /// Whether it is a type parameter of the root that can be called, or a reference to one.
    fn is_handed(&mut self, ty: &Ty) -> bool {
        let mut id = self.ty(ty);
        while let Some(target) = self.lw.types.project(id, Projection::Deref) {
            id = target;
        }
        *self.lw.types.get(id) == Type::Handed
    }

    pub(super) fn consume_future(&mut self, result: Local, future: Place, ty: &Ty) {
        self.run_future(result, CallKind::FnOnce, future.clone(), ty);
        self.drop_if_held(future);
    }

    /// Runs the future in a place, which is only borrowed unless `kind` is `FnOnce`.
    pub(super) fn run_future(&mut self, result: Local, kind: CallKind, future: Place, ty: &Ty) {
        if let Some(pointer) = self.lw.cx.pinned(ty)
            && let TyKind::Ref(..) | TyKind::Adt(..) = pointer.kind()
            && let pointed = part(future.clone(), Projection::Field(0))
            && let Type::MutRef(_) | Type::Box(_) = self.shape_of(&pointed)
        {
            return self.run_future(result, kind, pointed, pointer);
        }
        match (ty.kind(), self.shape_of(&future)) {
            (TyKind::Ref(Mutability::Mutable, inner), _) => {
                self.run_future(result, CallKind::FnMut, deref(future), inner)
            }
            (TyKind::Adt(_, inner), Type::Box(_)) => {
                self.run_future(result, kind, deref(future), &inner[0])
            }
            (TyKind::Closure(id, generics), Type::Enum(_)) => {
                let run = self.nested(|this| {
                    let captures = part(future.clone(), CAPTURES);
                    let ty = this.type_of(&captures);
                    let captures = this.temp(ty, Rvalue::Use(moved(captures)));
                    this.assign(future.clone(), Rvalue::Variant(FINISHED, Vec::new()));
                    let instance = Instance::Closure(*id, generics.clone());
                    this.call_instance(result, instance, vec![moved(captures)]);
                });
                let otherwise = self.nested(|this| this.emit(StmtKind::Panic));
                self.emit(StmtKind::Switch {
                    place: future,
                    arms: vec![(PENDING, run)],
                    otherwise,
                });
            }
            (TyKind::Dyn(_), _) if self.lw.cx.is_future(ty, self.lw.root) => {
                let receiver = match kind {
                    CallKind::FnOnce => moved(future),
                    _ => moved(self.borrow(Mutability::Mutable, future)),
                };
                self.call_instance(result, Instance::Invoke(ty.clone(), kind), vec![receiver]);
            }
            (_, Type::Handed) => self.call_handed(result, future, Vec::new()),
            _ => self.give_up(
                result,
                &format!("awaiting a `{}` is not analysed", self.lw.cx.show(ty)),
            ),
        }
    }

    /// If the type is a task that is not known, one that costs what `maker` does.
    pub(super) fn handed_task(&mut self, ty: TypeId, maker: &Place) -> Option<Local> {
        let value = match (
            self.lw.types.get(ty).clone(),
            self.lw.types.role(ty).clone(),
        ) {
            (Type::Handed, _) => Rvalue::Use(copied(maker.clone())),
            (Type::Box(target), _) => Rvalue::Box(moved(self.handed_task(target, maker)?)),
            (Type::Struct(pin), Role::Declared(source, _))
                if self.lw.cx.pinned(&source).is_some() =>
            {
                Rvalue::Aggregate(vec![moved(self.handed_task(pin.fields[0].ty, maker)?)])
            }
            (_, Role::Erased(source)) if self.lw.cx.is_future(&source, self.lw.root) => {
                self.lw.erasure.add_handed(ty);
                Rvalue::Variant(HANDED, vec![copied(maker.clone())])
            }
            _ => return None,
        };
        Some(self.temp(ty, value))
    }

    /// An `async` closure that lends its captures is dropped by a call that consumes it, though the
    /// real one lives on in its future.
    pub(super) fn check_lender(&mut self, closure: &Place) {
        let ty = self.type_of(closure);
        if self.lw.needs_drop(ty) {
            self.unsupported(
                "an `async` closure is consumed here, but only borrows from what it owns",
            );
        }
    }
}
