//! Checks branches, loops and jumps, and desugars `while`, `for` and `?`.

use super::*;
use crate::lean::{Listed, PushAll};

/// A loop or a labelled block.
pub(super) struct Target {
    label: LabelId,
    is_loop: bool,
    /// What a `break` gives it.
    ty: Ty,
    is_left: bool,
}

impl Checker<'_> {
    pub(super) fn let_expr(&mut self, written: &syn::ExprLet, span: Span) -> Checked<Expr> {
        let mut place = self.expr(&written.expr, None)?;
        let pat = self.pattern_on(&written.pat, &mut place)?;
        Ok(Expr::new(
            ExprKind::Let(Box::new(pat), Box::new(place)),
            Ty::bool(),
            span,
        ))
    }

    pub(super) fn if_expr(
        &mut self,
        written: &syn::ExprIf,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let hint = if written.else_branch.is_some() {
            self.settled_hint(hint)?
        } else {
            Some(Ty::unit())
        };
        let hint = hint.filter(|hint| !self.solver.table.is_free(hint));
        let (condition, before, mut then) = self.scoped(|this| {
            let condition = this.condition(&written.cond)?;
            let before = std::mem::replace(&mut this.diverges, false);
            Ok((
                condition,
                before,
                this.block(&written.then_branch, hint.as_ref())?,
            ))
        })?;
        let then_diverges = std::mem::replace(&mut self.diverges, false);
        let mut otherwise = written
            .else_branch
            .as_ref()
            .map(|(_, branch)| self.expr(branch, hint.as_ref()))
            .transpose()?;
        self.diverges = before || (then_diverges && self.diverges);
        let ty = match &mut otherwise {
            Some(otherwise) => self.merge(vec![&mut then, otherwise], hint.as_ref())?,
            None => {
                then = self.coerce(then, &Ty::unit())?;
                Ty::unit()
            }
        };
        let kind = ExprKind::If {
            condition: Box::new(condition),
            then: Box::new(then.scoped()),
            otherwise: otherwise.map(|branch| Box::new(branch.scoped())),
            rescoped: self
                .cx
                .index
                .edition(written.if_token.span, self.site.scope)
                >= Edition::E2024,
        };
        Ok(Expr::new(kind, ty, span))
    }

    pub(super) fn match_expr(
        &mut self,
        written: &syn::ExprMatch,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let place = self.expr(&written.expr, None)?;
        let mut place = if written.arms.is_empty() || place.is_place() {
            place
        } else {
            self.coerce_to_hint(place, None)?
        };
        let (before, mut all_diverge) = (self.diverges, true);
        // Every pattern is checked before any arm, as a later one may be what tells the type.
        let mut heads = Vec::new();
        for arm in &written.arms {
            let (pat, guard) = match &arm.pat {
                syn::Pat::Guard(guarded) => (&*guarded.pat, Some(&*guarded.guard)),
                pat => (pat, None),
            };
            let outer = self.ribs.len();
            heads.push((
                self.pattern_on(pat, &mut place)?,
                guard,
                self.ribs.split_off(outer),
            ));
        }
        let hint = self
            .settled_hint(hint)?
            .filter(|hint| !self.solver.table.is_free(hint));
        let mut arms = Vec::new();
        for (arm, (pat, guard, variables)) in written.arms.iter().zip(heads) {
            arms.push(self.scoped(|this| {
                this.ribs.push_all(variables);
                let guard = guard.map(|guard| this.condition(guard)).transpose()?;
                this.diverges = false;
                let value = this.expr(&arm.body, hint.as_ref())?;
                Ok(Arm {
                    pat,
                    guard,
                    value: if value.ty.is_never() {
                        value
                    } else {
                        this.coerce_to_hint(value, hint.as_ref())?
                    },
                })
            })?);
            all_diverge &= self.diverges;
        }
        self.diverges = before || all_diverge;
        let ty = self.merge(
            arms.iter_mut().map(|arm| &mut arm.value).listed(),
            hint.as_ref(),
        )?;
        let arms = arms
            .into_iter()
            .map(|arm| Arm {
                value: arm.value.scoped(),
                ..arm
            })
            .listed();
        Ok(Expr::new(ExprKind::Match(Box::new(place), arms), ty, span))
    }

    /// Checks what is inside a loop or a labelled block, and tells whether a `break` leaves it.
    fn inside<T>(
        &mut self,
        name: Option<&syn::Label>,
        is_loop: bool,
        ty: &Ty,
        check: impl FnOnce(&mut Self, LabelId) -> Checked<T>,
    ) -> Checked<(LabelId, T, bool)> {
        let (label, before) = (LabelId(self.labels), self.diverges);
        self.labels += 1;
        self.targets.push(Target {
            label,
            is_loop,
            ty: ty.clone(),
            is_left: false,
        });
        let inner = self.scoped(|this| {
            this.ribs
                .push_all(name.map(|name| Rib::Label(this.name(&name.name.ident), label)));
            check(this, label)
        })?;
        self.diverges = before;
        Ok((
            label,
            inner,
            self.targets.pop().is_some_and(|target| target.is_left),
        ))
    }

    fn iteration(&mut self, body: &syn::Block) -> Checked<Expr> {
        let body = self.block(body, Some(&Ty::unit()))?;
        Ok(self
            .coerce(body, &Ty::unit())?
            .scoped()
            .enclose(ExprKind::Iteration))
    }

    fn leave(label: LabelId, span: Span) -> Expr {
        Expr::new(ExprKind::Break(label, None), Ty::never(), span)
            .coerced(Coercion::Never, Ty::unit())
    }

    pub(super) fn labelled(
        &mut self,
        name: &syn::Label,
        block: &syn::Block,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let ty = self.usable_hint(hint).unwrap_or_else(|| self.fresh());
        let (label, block, _) = self.inside(Some(name), false, &ty, |this, _| {
            this.block(block, Some(&ty))
        })?;
        Ok(Expr::new(
            ExprKind::Labelled(label, Box::new(self.coerce(block, &ty)?)),
            ty,
            span,
        ))
    }

    pub(super) fn loop_expr(
        &mut self,
        written: &syn::ExprLoop,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let ty = self.usable_hint(hint).unwrap_or_else(|| self.fresh());
        let (label, body, is_left) =
            self.inside(written.label.as_ref(), true, &ty, |this, _| {
                this.iteration(&written.body)
            })?;
        Ok(Expr::new(
            ExprKind::Loop(label, LoopKind::Loop, Box::new(body)),
            if is_left { ty } else { Ty::never() },
            span,
        ))
    }

    pub(super) fn while_expr(&mut self, written: &syn::ExprWhile, span: Span) -> Checked<Expr> {
        let (label, round, _) =
            self.inside(written.label.as_ref(), true, &Ty::unit(), |this, label| {
                let (condition, then) = (
                    Box::new(this.condition(&written.cond)?),
                    Box::new(this.iteration(&written.body)?),
                );
                let kind = ExprKind::If {
                    condition,
                    then,
                    otherwise: Some(Box::new(Self::leave(label, span))),
                    rescoped: true,
                };
                Ok(Expr::new(kind, Ty::unit(), span).scoped())
            })?;
        Ok(Expr::new(
            ExprKind::Loop(label, LoopKind::While, Box::new(round)),
            Ty::unit(),
            span,
        ))
    }

    pub(super) fn for_expr(&mut self, written: &syn::ExprForLoop, span: Span) -> Checked<Expr> {
        let (cx, source) = (self.cx, self.expr(&written.expr, None)?);
        let source = self.coerce_to_hint(source, None)?;
        let iterator = self.lang_call(cx.lang.into_iter, [source.ty.clone()].into(), source)?;
        let (binding, variable) = self.temporary(&iterator.ty, iterator.span);
        let next = self.lang_call(
            cx.lang.next,
            [iterator.ty.clone()].into(),
            variable.borrow(Mutability::Mutable, false),
        )?;
        let option = self.settled(&next.ty)?;
        let TyKind::Adt(_, item) = option.kind() else {
            return Err(self.not_inferred(iterator.span));
        };
        let (label, arms, _) =
            self.inside(written.label.as_ref(), true, &Ty::unit(), |this, label| {
                let variant = |name, field| {
                    Pat::variant(
                        cx.variant_named(cx.lang.option, name),
                        field,
                        option.clone(),
                        span,
                    )
                };
                let some = variant("Some", Some(this.pattern(&written.pat, &item[0])?));
                Ok(vec![
                    Arm::new(variant("None", None), Self::leave(label, span)),
                    Arm::new(some, this.iteration(&written.body)?),
                ])
            })?;
        let round = Expr::new(ExprKind::Match(Box::new(next), arms), Ty::unit(), span).scoped();
        let repeat = Expr::new(
            ExprKind::Loop(label, LoopKind::For, Box::new(round)),
            Ty::unit(),
            span,
        );
        Ok(Expr::new(
            ExprKind::Match(Box::new(iterator), vec![Arm::new(binding, repeat)]),
            Ty::unit(),
            span,
        )
        .scoped())
    }

    fn target(&mut self, name: Option<&syn::Lifetime>, span: Span) -> Checked<&mut Target> {
        let label = name.map(|name| {
            self.find_rib(&name.ident, |rib, name| match rib {
                Rib::Label(own, label) if own == name => Some(*label),
                _ => None,
            })
        });
        let found = self
            .targets
            .iter_mut()
            .rfind(|target| label.map_or(target.is_loop, |label| label == Some(target.label)));
        found.ok_or_else(|| {
            obstacle(
                ObstacleKind::UnresolvedName,
                "this jump has no loop or label to go to",
                span,
            )
        })
    }

    pub(super) fn break_expr(&mut self, written: &syn::ExprBreak, span: Span) -> Checked<Expr> {
        let target = self.target(written.label.as_ref(), span)?;
        target.is_left = true;
        let (label, ty) = (target.label, target.ty.clone());
        let value = match &written.expr {
            Some(value) => Some(Box::new(self.expr_as(value, &ty)?)),
            None => self.unify(&Ty::unit(), &ty, span).map(|()| None)?,
        };
        Ok(Expr::new(ExprKind::Break(label, value), Ty::never(), span))
    }

    pub(super) fn continue_expr(
        &mut self,
        written: &syn::ExprContinue,
        span: Span,
    ) -> Checked<Expr> {
        Ok(Expr::new(
            ExprKind::Continue(self.target(written.label.as_ref(), span)?.label),
            Ty::never(),
            span,
        ))
    }

    pub(super) fn return_expr(&mut self, written: &syn::ExprReturn, span: Span) -> Checked<Expr> {
        let result = self.result.clone();
        let value = match &written.expr {
            Some(value) => self.expr_as(value, &result)?,
            None => self.coerce(Expr::unit(span), &result)?,
        };
        Ok(Expr::new(
            ExprKind::Return(Box::new(value)),
            Ty::never(),
            span,
        ))
    }

    /// `e?` is `match e { Ok(v) => v, Err(x) => return Err(From::from(x)) }`, and likewise for the other two types.
    pub(super) fn question_mark(&mut self, written: &syn::ExprTry, span: Span) -> Checked<Expr> {
        let (cx, operand) = (self.cx, self.expr(&written.expr, None)?);
        let (lang, ty) = (&cx.lang, self.known(&operand.ty, operand.span)?);
        let (id, go_on, output, stop, residual) = match ty.kind() {
            TyKind::Adt(id, args) if *id == lang.option => (*id, "Some", &args[0], "None", None),
            TyKind::Adt(id, args) if *id == lang.result => {
                (*id, "Ok", &args[0], "Err", Some(&args[1]))
            }
            TyKind::Adt(id, args) if *id == lang.control_flow => {
                (*id, "Continue", &args[1], "Break", Some(&args[0]))
            }
            _ => return unsupported(&format!("`?` on `{}`", self.show(&ty)), span),
        };
        let returned = self
            .solver
            .table
            .fresh_args(cx.generics(Item::Adt(id)).params.len());
        let result = cx.adt_ty(id, returned.clone());
        self.unify(&result, &self.result.clone(), span)?;
        let (carried_pat, mut carried) = residual.map(|ty| self.temporary(ty, span)).unzip();
        if let Some(value) = carried.take() {
            carried = Some(if id == lang.result {
                self.lang_call(
                    lang.from,
                    [returned[1].clone(), value.ty.clone()].into(),
                    value,
                )?
            } else {
                self.unify(&value.ty, &returned[0], span).map(|()| value)?
            });
        }
        let (go_on, stop) = (cx.variant_named(id, go_on), cx.variant_named(id, stop));
        let early = Expr::variant(stop, carried, result, span)
            .wrap(Ty::never(), ExprKind::Return)
            .coerced(Coercion::Never, output.clone());
        let (value_pat, value) = self.temporary(output, span);
        let arms = vec![
            Arm::new(
                Pat::variant(go_on, Some(value_pat), ty.clone(), span),
                value,
            ),
            Arm::new(Pat::variant(stop, carried_pat, ty.clone(), span), early),
        ];
        // The operand is moved whole, even if it is a place.
        let operand = if operand.is_place() {
            operand.enclose(|place| ExprKind::Block(Vec::new(), Some(place)))
        } else {
            operand
        };
        Ok(Expr::new(
            ExprKind::Match(Box::new(operand), arms),
            output.clone(),
            span,
        ))
    }
}
