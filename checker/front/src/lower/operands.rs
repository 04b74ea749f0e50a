//! Evaluates operands in Rust's order, and into temporaries where a later one could disturb them.

use super::builder::{Builder, moved};
use super::places::Path;
use super::visit::{self, Access};
use crate::ir::*;
use crate::lean::Listed;
use crate::types::{Expr, ExprKind, Mutability};

/// An operand whose last step waits until the later ones have been evaluated.
enum Pending {
    Ready(Operand),
    TwoPhase { path: Path, since: usize },
}

/// Whether evaluating the expression changes nothing and needs no statement that could.
fn is_inert(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Local(_) | ExprKind::Literal(_) | ExprKind::Const(..) | ExprKind::FnItem => true,
        ExprKind::Field(inner, _) | ExprKind::Deref(inner) => is_inert(inner),
        _ => false,
    }
}

impl Builder<'_, '_> {
    /// Evaluates into a new local, which is dropped with the temporaries unless it is moved first.
    pub(super) fn temporary(&mut self, expr: &Expr) -> Local {
        let ty = self.ty(&expr.ty);
        let local = self.local(ty);
        self.store(local, expr);
        match (&expr.kind, self.let_scope) {
            (ExprKind::Extended(_), Some(scope)) => self.own(scope, local),
            _ => self.own_temporary(local),
        }
        local
    }

    /// An operand that no later statement can change.
    pub(super) fn value(&mut self, expr: &Expr) -> Operand {
        if let Some(value) = self.known(expr) {
            return Operand::Int(value);
        }
        let local = self.temporary(expr);
        self.consume(local.into(), &expr.ty)
    }

    /// An operand that must be used by the very next statement.
    pub(super) fn operand(&mut self, expr: &Expr) -> Operand {
        if !expr.is_place() {
            return self.value(expr);
        }
        let place = self.place(expr, Mutability::Shared);
        self.consume(place, &expr.ty)
    }

    /// Evaluates the operands of one statement, from left to right.
    pub(super) fn operands<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Vec<Operand> {
        let exprs: Vec<&Expr> = exprs.into_iter().listed();
        let last_active = exprs.iter().rposition(|expr| !is_inert(expr));
        let last_moved = exprs
            .iter()
            .rposition(|expr| expr.is_place() && !self.is_copy(&expr.ty));
        let (mut pending, mut has_waiting) = (Vec::new(), false);
        for (index, expr) in exprs.iter().enumerate() {
            pending.push(match &expr.kind {
                ExprKind::Borrow {
                    mutability: Mutability::Mutable,
                    two_phase: true,
                    place,
                } => {
                    has_waiting = true;
                    Pending::TwoPhase {
                        path: self.path(place),
                        since: self.block.len(),
                    }
                }
                // A copy is read before a two-phase borrow of the same place becomes active.
                // It is also taken at once if a later operand may move its place.
                _ if Some(index) >= last_active
                    && !has_waiting
                    && (Some(index) >= last_moved || !self.is_copy(&expr.ty)) =>
                {
                    Pending::Ready(self.operand(expr))
                }
                _ => Pending::Ready(self.value(expr)),
            });
        }
        let activate = |pending| match pending {
            Pending::Ready(operand) => operand,
            Pending::TwoPhase { path, since } => {
                self.check_unchanged(path.start(), since);
                let place = self.reach(&path, Mutability::Mutable);
                moved(self.borrow(Mutability::Mutable, place))
            }
        };
        pending.into_iter().map(activate).listed()
    }

    /// A borrow that was put off must still lead where it did.
    pub(super) fn check_unchanged(&mut self, place: &Place, since: usize) {
        let mut is_changed = false;
        visit::all_places(&mut self.block[since..], &mut |other, access| {
            let beyond = place.path.strip_prefix(other.path.as_slice());
            is_changed |= matches!(access, Access::Write | Access::MutBorrow)
                && other.local == place.local
                && beyond.is_some_and(|steps| steps.contains(&Projection::Deref));
        });
        if is_changed {
            self.unsupported(
                "an argument that changes what its receiver points to is not analysed",
            );
        }
    }
}
