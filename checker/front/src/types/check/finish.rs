//! Ends inference, writes its results into the tree, and settles what had to wait for them.

use super::closure::Pending;
use super::lang::Operator;
use super::*;
use crate::lean::{Listed, PushAll};

impl Checker<'_> {
    pub(super) fn finish(
        mut self,
        mut params: Vec<Pat>,
        mut value: Expr,
        hidden: Vec<Ty>,
    ) -> Checked<Body> {
        self.settle()?;
        self.solver.table.fall_back();
        self.settle()?;
        let fallback = if self.edition >= Edition::E2024 {
            Ty::never()
        } else {
            Ty::unit()
        };
        for ty in std::mem::take(&mut self.from_never) {
            if self.solver.table.is_free(&ty) {
                self.solver.table.unify(&ty, &fallback);
            }
        }
        self.settle()?;
        self.solver.table.fall_back();
        self.settle()?;
        let mut locals = std::mem::take(&mut self.locals);
        for local in &mut locals {
            local.ty = self.final_ty(&local.ty, local.span)?;
        }
        self.locals = locals;
        params
            .iter_mut()
            .try_for_each(|param| self.finish_pat(param))?;
        self.finish_expr(&mut value)?;
        Ok(Body {
            hidden: hidden
                .iter()
                .map(|ty| self.final_ty(ty, value.span))
                .collect::<Checked<_>>()?,
            locals: self.locals,
            params,
            value,
            closures: self
                .closures
                .into_iter()
                .flatten()
                .map(|pending| pending.closure)
                .listed(),
            assumptions: self.assumptions.into_iter().listed(),
        })
    }

    fn final_ty(&mut self, ty: &Ty, span: Span) -> Checked<Ty> {
        let ty = self.solver.table.resolve(ty);
        match ty.obstacle() {
            Some(why) => Err(placed(why, span)),
            None if ty.has_infer() => Err(self.not_inferred(span)),
            None => Ok(ty),
        }
    }

    fn finish_parts(&mut self, parts: Vec<PartMut>) -> Checked<()> {
        parts.into_iter().try_for_each(|part| match part {
            PartMut::Expr(expr) => self.finish_expr(expr),
            PartMut::Pat(pat) => self.finish_pat(pat),
        })
    }

    fn finish_pat(&mut self, pat: &mut Pat) -> Checked<()> {
        pat.ty = self.final_ty(&pat.ty, pat.span)?;
        self.finish_parts(pat.parts_mut())
    }

    fn finish_expr(&mut self, expr: &mut Expr) -> Checked<()> {
        self.finish_parts(expr.parts_mut())?;
        let span = expr.span;
        expr.ty = self.final_ty(&expr.ty, span)?;
        match &mut expr.kind {
            ExprKind::Const(_, generics) => {
                *generics = generics
                    .iter()
                    .map(|arg| self.final_ty(arg, span))
                    .collect::<Checked<_>>()?
            }
            ExprKind::Call {
                function,
                generics,
                args,
            } => {
                *generics = generics
                    .iter()
                    .map(|arg| self.final_ty(arg, span))
                    .collect::<Checked<_>>()?;
                if let Some(kind) = self
                    .cx
                    .lang
                    .operator_of(*function)
                    .and_then(|operator| builtin_operator(operator, generics, args))
                {
                    expr.kind = kind;
                }
            }
            ExprKind::CallValue { kind, callee, .. } => {
                if let ExprKind::Borrow { place, .. } = &mut callee.kind
                    && let TyKind::Closure(id, _) = place.ty.kind()
                {
                    let is_known = self.solver.closures[id.index as usize].stored.is_some();
                    let Some(pending) = self.closures[id.index as usize]
                        .as_ref()
                        .filter(|_| is_known)
                    else {
                        return unsupported("a closure that is called before it is written", span);
                    };
                    *kind = pending.closure.kind;
                    **callee = self.as_callee(place.take(), *kind);
                }
            }
            ExprKind::Closure(index) => self.finish_closure(*index as usize)?,
            // A literal that is out of range is only a lint, and wraps.
            ExprKind::Literal(Literal::Int(value)) => {
                *value = self.cx.wrap(*value, &expr.ty).unwrap_or(*value)
            }
            ExprKind::Literal(Literal::Huge(value)) => {
                if let Some(wrapped) = self.cx.wrap(*value as i128, &expr.ty) {
                    expr.kind = ExprKind::Literal(Literal::Int(wrapped));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn finish_closure(&mut self, index: usize) -> Checked<()> {
        let Some(mut pending) = self.closures[index].take() else {
            return Ok(());
        };
        let closure = &mut pending.closure;
        closure.result = self.final_ty(&closure.result, closure.span)?;
        closure
            .params
            .iter_mut()
            .try_for_each(|param| self.finish_pat(param))?;
        self.finish_expr(&mut closure.value)?;
        self.find_captures(&mut pending)?;
        // The future of an `async` closure that runs once owns all that the closure did.
        if pending.closure.is_async
            && pending.closure.kind == CallKind::FnOnce
            && let Some(mut future) = self.closures[index + 1].take()
        {
            let captures = &mut future.closure.captures;
            captures.retain(|capture| capture.local >= pending.first_local);
            captures.push_all(pending.closure.captures.iter().cloned());
            self.store_closure(index + 1, future);
        }
        self.store_closure(index, pending);
        Ok(())
    }

    fn store_closure(&mut self, index: usize, pending: Pending) {
        self.solver.closures[index].stored = Some(
            pending
                .closure
                .captures
                .iter()
                .map(Capture::stored_ty)
                .listed(),
        );
        self.closures[index] = Some(pending);
    }
}

/// The built-in form of a call of an operator's method, if its operands are scalars.
fn builtin_operator(operator: Operator, generics: &[Ty], args: &mut [Expr]) -> Option<ExprKind> {
    let is_pointer = |ty: &Ty| matches!(ty.kind(), TyKind::Ptr(..));
    if !generics.iter().all(|ty| ty.is_scalar() || is_pointer(ty)) {
        return None;
    }
    let behind = |arg: &mut Expr, ty: &Ty| match arg.take() {
        Expr {
            kind: ExprKind::Borrow { place, .. },
            ..
        } => place,
        reference => Box::new(reference.wrap(ty.clone(), ExprKind::Deref)),
    };
    Some(match (operator, args) {
        (Operator::Binary(op), [left, right]) if op.is_comparison() => {
            ExprKind::Binary(op, behind(left, &generics[0]), behind(right, &generics[1]))
        }
        (Operator::Binary(op), [left, right]) => {
            ExprKind::Binary(op, Box::new(left.take()), Box::new(right.take()))
        }
        (Operator::Assign(op), [left, right]) => {
            ExprKind::AssignOp(op, behind(left, &generics[0]), Box::new(right.take()))
        }
        (Operator::Unary(op), [operand]) => ExprKind::Unary(op, Box::new(operand.take())),
        _ => return None,
    })
}
