//! Coercions, and the common type of branches.

use super::*;
use crate::lean::Listed;

/// How a value is made to fit a type.
enum Plan {
    Identity,
    Never,
    /// Dereferences along the chain, and borrows the result.
    Reborrow(Vec<Ty>, Mutability),
    /// Unsizes what the pointer leads to, which has this type.
    Unsize(Ty),
    /// From a reference or a raw pointer to a raw pointer.
    Pointer(Ty),
    FnPointer,
}

impl Checker<'_> {
    pub(super) fn coerce(&mut self, expr: Expr, target: &Ty) -> Checked<Expr> {
        self.coerce_operand(expr, target, false)
    }

    /// With `two_phase`, a `&mut` that the coercion makes is not yet active while later operands run.
    pub(super) fn coerce_operand(
        &mut self,
        expr: Expr,
        target: &Ty,
        two_phase: bool,
    ) -> Checked<Expr> {
        self.try_coerce(expr, target, two_phase)?
            .map_err(|expr| self.mismatch(&expr.ty, target, expr.span))
    }

    /// Gives the expression back, with nothing learnt, if it does not fit.
    pub(super) fn try_coerce(
        &mut self,
        expr: Expr,
        target: &Ty,
        two_phase: bool,
    ) -> Checked<Result<Expr, Expr>> {
        let (source, target) = (self.settled(&expr.ty)?, self.solver.table.resolve(target));
        Ok(match self.plan(&source, &target) {
            Some(plan) => Ok(self.apply(plan, expr, &target, two_phase)),
            None => Err(expr),
        })
    }

    /// The hint, if a value can have that type.
    pub(super) fn usable_hint(&self, hint: Option<&Ty>) -> Option<Ty> {
        let is_unsized =
            |hint: &Ty| matches!(hint.kind(), TyKind::Str | TyKind::Slice(_) | TyKind::Dyn(_));
        hint.map(|hint| self.shallow(hint))
            .filter(|hint| !is_unsized(hint) && !self.solver.table.is_free(hint))
    }

    /// Coerces to the hint where that is possible, and otherwise leaves it to the context.
    pub(super) fn coerce_to_hint(&mut self, expr: Expr, hint: Option<&Ty>) -> Checked<Expr> {
        let hint = match self.usable_hint(hint) {
            Some(hint) => hint,
            None if expr.ty.is_never() => self.fresh(),
            None => return Ok(expr),
        };
        Ok(self
            .try_coerce(expr, &hint, false)?
            .unwrap_or_else(|expr| expr))
    }

    fn plan(&mut self, source: &Ty, target: &Ty) -> Option<Plan> {
        let start = self.solver.table.snapshot();
        let plan = self.find_plan(source, target);
        if plan.is_none() {
            self.solver.table.roll_back(start);
        }
        plan
    }

    fn find_plan(&mut self, source: &Ty, target: &Ty) -> Option<Plan> {
        use TyKind::*;
        match (source.kind(), target.kind()) {
            (Never, Never) => return Some(Plan::Identity),
            (Never, _) => return Some(Plan::Never),
            (Ref(from, pointee), Ref(to, wanted) | Ptr(to, wanted))
            | (Ptr(from, pointee), Ptr(to, wanted))
                if from >= to =>
            {
                if self.unsizes(pointee, wanted) {
                    return Some(Plan::Unsize(pointee.clone()));
                }
                if matches!(target.kind(), Ptr(..)) {
                    return self
                        .solver
                        .table
                        .unify(pointee, wanted)
                        .then(|| Plan::Pointer(pointee.clone()));
                }
                let mut chain = vec![source.clone()];
                while self.extend_derefs(&mut chain).ok()? {
                    if self.solver.table.unify(&chain[chain.len() - 1], wanted) {
                        let is_same = chain.len() == 2 && *from == Mutability::Shared;
                        return Some(if is_same {
                            Plan::Identity
                        } else {
                            Plan::Reborrow(chain, *to)
                        });
                    }
                }
                return None;
            }
            (Adt(from, pointee), Adt(to, wanted))
                if from == to
                    && self.is_smart_pointer(*from)
                    && self.unsizes(&pointee[0], &wanted[0]) =>
            {
                return Some(Plan::Unsize(pointee[0].clone()));
            }
            (Adt(from, pointer), Adt(to, wanted)) if from == to && *from == self.cx.lang.pin => {
                let start = self.solver.table.snapshot();
                if let plan @ Some(Plan::Unsize(_)) = self.find_plan(&pointer[0], &wanted[0]) {
                    return plan;
                }
                self.solver.table.roll_back(start);
            }
            (FnDef(..) | Constructor(..) | Closure(..), FnPtr(_)) => {
                let pointer = self.pointer_to(source)?;
                return self
                    .solver
                    .table
                    .unify(&pointer, target)
                    .then_some(Plan::FnPointer);
            }
            _ => {}
        }
        self.solver
            .table
            .unify(source, target)
            .then_some(Plan::Identity)
    }

    fn is_smart_pointer(&self, id: AdtId) -> bool {
        let lang = &self.cx.lang;
        id == lang.boxed
            || id == lang.rc
            || (self.cx.adt(id).origin == Origin::Model
                && self.cx.model("sync::Arc") == Some(Def::Adt(id)))
    }

    /// The `fn` pointer type of a function item or a closure.
    fn pointer_to(&mut self, ty: &Ty) -> Option<Ty> {
        let mut nested = Vec::new();
        let signature = self.solver.value_signature(ty, &mut nested).ok()??;
        self.solver
            .solve(nested)
            .may_hold()
            .then(|| signature.pointer())
    }

    fn unsizes(&mut self, pointee: &Ty, wanted: &Ty) -> bool {
        match (pointee.kind(), wanted.kind()) {
            (TyKind::Array(element, _), TyKind::Slice(wanted)) => {
                self.solver.table.unify(element, wanted)
            }
            (TyKind::Dyn(from), TyKind::Dyn(to)) => from.principal != to.principal,
            (_, TyKind::Dyn(_)) => !self.solver.table.is_free(pointee),
            _ => false,
        }
    }

    fn apply(&mut self, plan: Plan, expr: Expr, target: &Ty, two_phase: bool) -> Expr {
        let (source, span) = (self.shallow(&expr.ty), expr.span);
        let raw = |expr: Expr, pointee: &Ty, mutability| {
            let ty = Ty::new(TyKind::Ptr(mutability, pointee.clone()));
            match source.kind() {
                TyKind::Ptr(own, _) if *own == mutability => expr,
                TyKind::Ptr(..) => expr.wrap(ty, ExprKind::Cast),
                _ => expr
                    .wrap(pointee.clone(), ExprKind::Deref)
                    .wrap(ty, |place| ExprKind::RawBorrow(mutability, place)),
            }
        };
        // A borrow that is written out is active at once.
        let two_phase = two_phase && !matches!(expr.kind, ExprKind::Borrow { .. });
        let coerced = match (plan, target.kind()) {
            (Plan::Never, _) => {
                self.from_never.push(target.clone());
                expr.coerced(Coercion::Never, target.clone())
            }
            (Plan::Reborrow(chain, mutability), _) => {
                self.borrow_place(self.apply_derefs(expr, &chain), mutability, two_phase)
            }
            (Plan::Pointer(pointee), TyKind::Ptr(mutability, _)) => {
                raw(expr, &pointee, *mutability)
            }
            (Plan::FnPointer, _) => expr.coerced(Coercion::FnPointer, target.clone()),
            (Plan::Unsize(pointee), kind) => {
                let (thin, wanted) = match kind {
                    TyKind::Ptr(mutability, wanted) => (raw(expr, &pointee, *mutability), wanted),
                    TyKind::Ref(mutability, wanted) => (
                        self.borrow_place(
                            self.apply_derefs(expr, &[source.clone(), pointee.clone()]),
                            *mutability,
                            false,
                        ),
                        wanted,
                    ),
                    TyKind::Adt(id, args) if *id == self.cx.lang.pin => match args[0].kind() {
                        TyKind::Ref(_, wanted) => (expr, wanted),
                        TyKind::Adt(_, args) => (expr, &args[0]),
                        _ => (expr, target),
                    },
                    TyKind::Adt(_, args) => (expr, &args[0]),
                    _ => (expr, target),
                };
                if let TyKind::Dyn(object) = wanted.kind() {
                    self.oblige(self.cx.object_bounds(&pointee, object), span);
                }
                thin.coerced(Coercion::Unsize, target.clone())
            }
            (Plan::Identity | Plan::Pointer(_), _) => expr,
        };
        Expr { span, ..coerced }
    }

    /// Coerces branches to one type, and gives it. It is `!` if they all diverge.
    pub(super) fn merge(&mut self, branches: Vec<&mut Expr>, hint: Option<&Ty>) -> Checked<Ty> {
        self.settle()?;
        let types: Vec<_> = branches
            .iter()
            .map(|branch| self.solver.table.resolve(&branch.ty))
            .filter(|ty| !ty.is_never())
            .listed();
        let Some(first) = types.first() else {
            return Ok(Ty::never());
        };
        let fits = |this: &mut Self, sources: &[Ty], target: &Ty| {
            let start = this.solver.table.snapshot();
            let fits = sources.iter().all(|source| {
                this.plan(
                    &this.solver.table.resolve(source),
                    &this.solver.table.resolve(target),
                )
                .is_some()
            });
            this.solver.table.roll_back(start);
            fits
        };
        let target = match self.usable_hint(hint) {
            Some(hint) if fits(self, &types, &hint) => hint,
            _ => {
                let mut common = first.clone();
                for (at, next) in types.iter().enumerate().skip(1) {
                    if fits(self, &types[at..=at], &common) {
                        continue;
                    }
                    common = if fits(self, &[common.clone()], next) {
                        next.clone()
                    } else {
                        self.pointer_to(&common).unwrap_or(common)
                    };
                }
                common
            }
        };
        // With no type to aim for, the first branch is moved and not reborrowed.
        let mut is_first = self.usable_hint(hint).is_none();
        for branch in branches {
            let is_as_it_is = is_first
                && !branch.ty.is_never()
                && self.solver.table.resolve(&branch.ty) == target;
            is_first &= branch.ty.is_never();
            if !is_as_it_is {
                *branch = self.coerce(branch.take(), &target)?;
            }
        }
        Ok(target)
    }

    pub(super) fn cast(&mut self, cast: &syn::ExprCast, span: Span) -> Checked<Expr> {
        let target = self.written_ty(&cast.ty, span)?;
        let hint = match target.kind() {
            TyKind::Char => Some(Ty::new(TyKind::Int(IntTy::Unsigned(8)))),
            TyKind::Ptr(..) if is_literal(&cast.expr) => Some(Ty::usize()),
            _ if target.is_scalar() => Some(target.clone()),
            _ => None,
        };
        let value = match hint {
            Some(hint) if is_literal(&cast.expr) => self.expr(&cast.expr, Some(&hint))?,
            Some(_) => self.expr(&cast.expr, None)?,
            None => self.expr(&cast.expr, Some(&target))?,
        };
        let source = self.settled(&value.ty)?;
        let is_numeric =
            (target.is_scalar() || self.solver.table.is_free(&target)) && !source.is_never();
        let mut value = match source.kind() {
            TyKind::FnDef(..) | TyKind::FnPtr(_) | TyKind::Constructor(..)
                if !matches!(target.kind(), TyKind::FnPtr(_)) =>
            {
                return unsupported("the address of a function", span);
            }
            TyKind::Ref(..) | TyKind::Adt(..) if self.solver.table.is_free(&target) => {
                return Err(self.not_inferred(span));
            }
            _ if is_numeric => value,
            _ => match self.try_coerce(value, &target, false)? {
                Ok(coerced) => {
                    return Ok(Expr { span, ..coerced }
                        .enclose(|value| ExprKind::Block(Vec::new(), Some(value))));
                }
                Err(value) => value,
            },
        };
        match (source.kind(), target.kind()) {
            (TyKind::Ref(_, array), TyKind::Ptr(mutability, _)) => {
                value = self.coerce(value, &Ty::new(TyKind::Ptr(*mutability, array.clone())))?
            }
            (_, TyKind::Ptr(..)) => {}
            _ if is_numeric => {}
            _ => return Err(self.mismatch(&source, &target, span)),
        }
        Ok(Expr::new(ExprKind::Cast(Box::new(value)), target, span))
    }
}

/// Whether it is a literal that takes its type from a cast around it.
fn is_literal(expr: &syn::Expr) -> bool {
    match bare(expr) {
        syn::Expr::Lit(_) => true,
        syn::Expr::Unary(unary) => {
            !matches!(unary.op, syn::UnOp::Deref(_)) && is_literal(&unary.expr)
        }
        syn::Expr::Block(syn::ExprBlock { block, .. })
        | syn::Expr::Unsafe(syn::ExprUnsafe { block, .. }) => {
            matches!(block.stmts.last(), Some(syn::Stmt::Expr(tail, None)) if is_literal(tail))
        }
        _ => false,
    }
}
