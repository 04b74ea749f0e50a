//! Checks places: fields, indexing, `*` and `&`, and the automatic `*` that leads to them.

use super::expr::member_name;
use super::generics::TraitRef;
use super::*;
use crate::lean::Listed;

/// Only a `Deref` that leads back to itself goes further.
const MAX_DEREFS: usize = 32;

impl Checker<'_> {
    /// What `*` gives without a call: for a reference or a box.
    fn builtin_target(&self, ty: &Ty) -> Option<Ty> {
        match ty.kind() {
            TyKind::Ref(_, target) => Some(target.clone()),
            TyKind::Adt(id, args) if *id == self.cx.lang.boxed => Some(args[0].clone()),
            _ => None,
        }
    }

    /// The type after one automatic `*`. An error if there may be one that is not seen.
    fn deref_target(&mut self, ty: &Ty) -> Checked<Option<Ty>> {
        if let Some(target) = self.builtin_target(ty) {
            return Ok(Some(self.solver.table.resolve(&target)));
        }
        if !matches!(
            ty.kind(),
            TyKind::Adt(..)
                | TyKind::Param(..)
                | TyKind::Projection(..)
                | TyKind::Opaque(..)
                | TyKind::Dyn(_)
        ) {
            return Ok(None);
        }
        let (start, target) = (self.solver.table.snapshot(), self.fresh());
        let outcome = self.solver.solve(vec![Predicate::Projection(
            self.cx.lang.deref_target,
            [ty.clone()].into(),
            target.clone(),
        )]);
        if outcome.may_hold() {
            return Ok(Some(self.solver.table.resolve(&target)));
        }
        self.solver.table.roll_back(start);
        if let Outcome::Blocked(why) = outcome {
            Err(why)
        } else {
            Ok(None)
        }
    }

    /// Adds the next type to a chain of automatic `*`s. False at its end.
    pub(super) fn extend_derefs(&mut self, chain: &mut Vec<Ty>) -> Checked<bool> {
        let Some(last) = chain.last().filter(|_| chain.len() < MAX_DEREFS).cloned() else {
            return Ok(false);
        };
        Ok(self
            .deref_target(&last)?
            .map(|target| chain.push(target))
            .is_some())
    }

    /// Applies the `*`s that lead along the chain, whose first type is the expression's.
    pub(super) fn apply_derefs(&self, mut expr: Expr, chain: &[Ty]) -> Expr {
        for pair in chain.windows(2) {
            expr = match expr.kind {
                ExprKind::Borrow { place, .. } => *place,
                _ if self.builtin_target(&pair[0]).is_some() => {
                    expr.wrap(pair[1].clone(), ExprKind::Deref)
                }
                _ => self.place_call(
                    self.cx.lang.deref,
                    [pair[0].clone()].into(),
                    expr,
                    None,
                    &pair[1],
                ),
            };
        }
        expr
    }

    /// `*Deref::deref(&base)` or `*Index::index(&base, index)`.
    fn place_call(
        &self,
        function: FnId,
        generics: Args,
        base: Expr,
        index: Option<Expr>,
        target: &Ty,
    ) -> Expr {
        let span = base.span;
        let args = [base.borrow(Mutability::Shared, false)]
            .into_iter()
            .chain(index)
            .listed();
        let call = Expr::new(
            ExprKind::Call {
                function,
                generics,
                args,
            },
            Ty::reference(Mutability::Shared, target.clone()),
            span,
        );
        call.wrap(target.clone(), ExprKind::Deref)
    }

    /// Turns the `Deref` and `Index` calls that lead to a place into their `Mut` forms.
    pub(super) fn make_mutable(&self, place: &mut Expr) {
        let lang = &self.cx.lang;
        match &mut place.kind {
            ExprKind::Field(base, _) | ExprKind::Index(base, _) => self.make_mutable(base),
            ExprKind::Deref(pointer) => match &mut pointer.kind {
                ExprKind::Call { function, args, .. }
                    if *function == lang.deref || *function == lang.index =>
                {
                    let is_index = *function == lang.index;
                    *function = if is_index {
                        lang.index_mut
                    } else {
                        lang.deref_mut
                    };
                    pointer.ty = Ty::reference(Mutability::Mutable, place.ty.clone());
                    if let ExprKind::Borrow { place: base, .. } = &mut args[0].kind {
                        args[0] = self.borrow_place(base.take(), Mutability::Mutable, is_index);
                    }
                }
                _ if matches!(
                    self.shallow(&pointer.ty).kind(),
                    TyKind::Ptr(..) | TyKind::Ref(Mutability::Shared, _)
                ) => {}
                _ => self.make_mutable(pointer),
            },
            _ => {}
        }
    }

    pub(super) fn borrow_place(
        &self,
        mut place: Expr,
        mutability: Mutability,
        two_phase: bool,
    ) -> Expr {
        if mutability == Mutability::Mutable {
            self.make_mutable(&mut place);
        }
        place.borrow(mutability, two_phase)
    }

    pub(super) fn reference(
        &mut self,
        written: &syn::ExprReference,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let hint = match self.settled_hint(hint)?.as_ref().map(Ty::kind) {
            Some(TyKind::Ref(_, target) | TyKind::Ptr(_, target)) => Some(target.clone()),
            _ => None,
        };
        let place = self.expr(&written.expr, hint.as_ref())?;
        Ok(Expr {
            span,
            ..self.borrow_place(place, Mutability::of(&written.mutability), false)
        })
    }

    pub(super) fn raw_borrow(&mut self, written: &syn::ExprRawAddr, span: Span) -> Checked<Expr> {
        let (mut place, mutability) = (
            self.expr(&written.expr, None)?,
            Mutability::of_pointer(&written.mutability),
        );
        if mutability == Mutability::Mutable {
            self.make_mutable(&mut place);
        }
        let ty = Ty::new(TyKind::Ptr(mutability, place.ty.clone()));
        Ok(Expr::new(
            ExprKind::RawBorrow(mutability, Box::new(place)),
            ty,
            span,
        ))
    }

    pub(super) fn deref(&mut self, pointer: &syn::Expr, span: Span) -> Checked<Expr> {
        let pointer = self.expr(pointer, None)?;
        let mut chain = vec![self.known(&pointer.ty, pointer.span)?];
        let place = match chain[0].clone().kind() {
            TyKind::Ptr(_, target) => pointer.wrap(target.clone(), ExprKind::Deref),
            _ if self
                .extend_derefs(&mut chain)
                .map_err(|why| placed(why, span))? =>
            {
                self.apply_derefs(pointer, &chain)
            }
            _ => {
                return Err(obstacle(
                    ObstacleKind::Inference,
                    format!("`*` on `{}` is not understood", self.show(&chain[0])),
                    span,
                ));
            }
        };
        Ok(Expr { span, ..place })
    }

    /// Whether code with this token may use something of this visibility.
    pub(super) fn can_see(&self, visibility: Visibility, token: proc_macro2::Span) -> bool {
        let index = &self.cx.index;
        index.is_visible(visibility, self.site.scope)
            || (matches!(visibility, Visibility::Within(module) if index.is_model(module))
                && (index.is_model(self.site.scope) || index.map.is_model_token(token)))
    }

    pub(super) fn field(&mut self, written: &syn::ExprField, span: Span) -> Checked<Expr> {
        let (base, name) = (
            self.expr(&written.base, None)?,
            member_name(&written.member),
        );
        let mut chain = vec![self.known(&base.ty, base.span)?];
        loop {
            let found = match chain[chain.len() - 1].clone().kind() {
                TyKind::Tuple(fields) => name
                    .parse::<usize>()
                    .ok()
                    .and_then(|at| Some((at, fields.get(at)?.clone()))),
                TyKind::Adt(id, args)
                    if self.cx.adt(*id).kind != AdtKind::Enum && *id != self.cx.lang.boxed =>
                {
                    let is_meant = |field: &Field| {
                        field.name == name && self.can_see(field.visibility, written.dot_token.span)
                    };
                    let at = self.cx.adt(*id).variants[0]
                        .fields
                        .iter()
                        .position(is_meant);
                    at.map(|at| (at, self.cx.declared_fields(*id, 0)[at].substitute(args)))
                }
                TyKind::Infer(_) => return Err(self.not_inferred(base.span)),
                _ => None,
            };
            if let Some((at, ty)) = found {
                let field = ExprKind::Field(Box::new(self.apply_derefs(base, &chain)), at as u32);
                return Ok(Expr::new(field, self.normalise(&ty, span)?, span));
            }
            if !self
                .extend_derefs(&mut chain)
                .map_err(|why| placed(why, span))?
            {
                return Err(obstacle(
                    ObstacleKind::Inference,
                    format!(
                        "the field `{name}` of `{}` is not found",
                        self.show(&chain[0])
                    ),
                    span,
                ));
            }
        }
    }

    pub(super) fn index(&mut self, written: &syn::ExprIndex, span: Span) -> Checked<Expr> {
        let (base, index) = (
            self.expr(&written.expr, None)?,
            self.expr(&written.index, None)?,
        );
        let mut chain = vec![self.known(&base.ty, base.span)?];
        self.settled(&index.ty)?;
        loop {
            let ty = chain[chain.len() - 1].clone();
            if let TyKind::Array(element, _) | TyKind::Slice(element) = ty.kind()
                && self.solver.is_integer(&index.ty)
                && self.solver.table.unify(&index.ty, &Ty::usize())
            {
                return Ok(Expr::new(
                    ExprKind::Index(Box::new(self.apply_derefs(base, &chain)), Box::new(index)),
                    element.clone(),
                    span,
                ));
            }
            let generics: Args = [ty.clone(), self.fresh()].into();
            match self.solver.test(TraitRef {
                id: self.cx.lang.index_trait,
                args: generics.clone(),
            }) {
                _ if self.solver.table.is_free(&ty) => return Err(self.not_inferred(base.span)),
                Outcome::Blocked(why) => return Err(placed(why, span)),
                Outcome::No => {}
                Outcome::Yes | Outcome::Maybe => {
                    let signature = self.instantiate(self.cx.lang.index, &generics, span)?;
                    self.settle()?;
                    let index = self.coerce(index, &signature.params[1])?;
                    let target = self.solver.operand(&signature.result);
                    let place = self.place_call(
                        self.cx.lang.index,
                        generics,
                        Expr {
                            span,
                            ..self.apply_derefs(base, &chain)
                        },
                        Some(index),
                        &target,
                    );
                    return Ok(place);
                }
            }
            if !self
                .extend_derefs(&mut chain)
                .map_err(|why| placed(why, span))?
            {
                return Err(obstacle(
                    ObstacleKind::MissingModel,
                    format!("indexing `{}` has no model", self.show(&chain[0])),
                    span,
                ));
            }
        }
    }
}
