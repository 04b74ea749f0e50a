//! Checks calls of functions and of function values, and their arguments.

use super::generics::TraitRef;
use super::*;
use crate::lean::Listed;

impl Checker<'_> {
    /// The signature of a function for these arguments, whose bounds become obligations.
    pub(super) fn instantiate(&mut self, id: FnId, args: &Args, span: Span) -> Checked<Signature> {
        self.require(Item::Fn(id), args, span);
        self.signature_for(id, args, span)
    }

    fn signature_for(&mut self, id: FnId, args: &Args, span: Span) -> Checked<Signature> {
        // An attribute macro or a `cfg` may give it another signature.
        if let Some(why) = self.cx.index.doubt(&self.cx.function(id).doubt) {
            return Err(why);
        }
        let declared = self.cx.signature(id);
        let mut normalise = |ty: &Ty| self.normalise(&ty.substitute(args), span);
        Ok(Signature {
            params: declared
                .params
                .iter()
                .map(&mut normalise)
                .collect::<Checked<_>>()?,
            result: normalise(&declared.result)?,
        })
    }

    /// Calls a trait's method that the language calls itself. Its `Self` may be left to inference.
    pub(super) fn lang_call(
        &mut self,
        function: FnId,
        generics: Args,
        operand: Expr,
    ) -> Checked<Expr> {
        let span = operand.span;
        let signature = self.instantiate(function, &generics, span)?;
        let args = vec![operand];
        Ok(Expr::new(
            ExprKind::Call {
                function,
                generics,
                args,
            },
            signature.result,
            span,
        ))
    }

    /// What the parameters would be if the result were of the hinted type.
    pub(super) fn argument_hints(
        &mut self,
        signature: &Signature,
        hint: Option<&Ty>,
    ) -> Checked<Vec<Ty>> {
        let Some(hint) = hint.filter(|_| signature.result.has_infer()) else {
            return Ok(signature.params.clone());
        };
        self.settle()?;
        Ok(self.solver.probe(|solver| {
            let is_useful =
                !solver.table.is_free(hint) && solver.table.unify(&signature.result, hint);
            signature
                .params
                .iter()
                .map(|param| {
                    if is_useful {
                        solver.table.resolve(param)
                    } else {
                        param.clone()
                    }
                })
                .listed()
        }))
    }

    pub(super) fn argument(
        &mut self,
        written: &syn::Expr,
        param: &Ty,
        hint: &Ty,
        two_phase: bool,
    ) -> Checked<Expr> {
        let mut value = self.expr(written, Some(hint))?;
        if let Some(hint) = self.usable_hint(Some(hint)).filter(|_| hint != param) {
            self.settle()?;
            if self
                .solver
                .table
                .can_unify(std::slice::from_ref(&hint), std::slice::from_ref(param))
            {
                match self.try_coerce(value, &hint, two_phase)? {
                    Ok(coerced) => return self.unify(&hint, param, coerced.span).map(|()| coerced),
                    Err(unchanged) => value = unchanged,
                }
            }
        }
        let param = self.settled(param)?;
        self.coerce_operand(value, &param, two_phase)
    }

    /// Closures go last, so that the other arguments can give them their types.
    pub(super) fn arguments(
        &mut self,
        written: &[&syn::Expr],
        signature: &Signature,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Vec<Expr>> {
        if written.len() != signature.params.len() {
            return Err(obstacle(
                ObstacleKind::Inference,
                "this call does not have the number of arguments that its callee takes",
                span,
            ));
        }
        let hints = self.argument_hints(signature, hint)?;
        let mut args = vec![None; written.len()];
        for closures in [false, true] {
            for (at, arg) in written
                .iter()
                .enumerate()
                .filter(|(_, arg)| matches!(bare(arg), syn::Expr::Closure(_)) == closures)
            {
                if hints[at].has_infer() {
                    self.settle()?;
                }
                args[at] = Some(self.argument(arg, &signature.params[at], &hints[at], true)?);
            }
        }
        Ok(args.into_iter().flatten().listed())
    }

    pub(super) fn call(
        &mut self,
        call: &syn::ExprCall,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let callee = self.expr(&call.func, None)?;
        self.call_expr(callee, call.args.iter().listed(), hint, span)
    }

    pub(super) fn call_expr(
        &mut self,
        callee: Expr,
        written: Vec<&syn::Expr>,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let ty = self.known(&callee.ty, callee.span)?;
        let (kind, result) = match (&callee.kind, ty.kind()) {
            (ExprKind::FnItem, TyKind::FnDef(function, generics)) => {
                let signature = self.signature_for(*function, generics, span)?;
                let args = self.arguments(&written, &signature, hint, span)?;
                (
                    ExprKind::Call {
                        function: *function,
                        generics: generics.clone(),
                        args,
                    },
                    signature.result,
                )
            }
            (ExprKind::FnItem, TyKind::Constructor(id, variant, args)) => {
                let signature = Signature {
                    params: self.field_tys(*id, *variant, args, span)?,
                    result: self.cx.adt_ty(*id, args.clone()),
                };
                let mut fields = self.arguments(&written, &signature, hint, span)?;
                for field in &mut fields {
                    if let ExprKind::Borrow { two_phase, .. } = &mut field.kind {
                        *two_phase = false;
                    }
                }
                (
                    ExprKind::Adt {
                        variant: *variant,
                        fields: (0..).zip(fields).listed(),
                        base: None,
                    },
                    signature.result,
                )
            }
            _ => {
                let (kind, callee, signature) =
                    self.function_value(callee, ty, written.len(), span)?;
                let args = self.arguments(&written, &signature, hint, span)?;
                (
                    ExprKind::CallValue {
                        kind,
                        callee: Box::new(callee),
                        args,
                    },
                    signature.result,
                )
            }
        };
        Ok(Expr::new(kind, result, span))
    }

    /// Finds what is callable behind the callee, and borrows it as the call needs. A closure of this
    /// body is taken as `Fn` until `finish` knows its kind.
    fn function_value(
        &mut self,
        callee: Expr,
        ty: Ty,
        count: usize,
        span: Span,
    ) -> Checked<(CallKind, Expr, Signature)> {
        let mut chain = vec![ty];
        loop {
            let ty = self.known(&chain[chain.len() - 1].clone(), span)?;
            if let Some((kind, signature)) = self.call_signature(&ty, count, span)? {
                // A `dyn FnOnce` cannot be moved out of its box, so the box is called.
                if kind == CallKind::FnOnce && matches!(ty.kind(), TyKind::Dyn(_)) {
                    chain.pop();
                }
                let place = self.apply_derefs(callee, &chain);
                return Ok((kind, self.as_callee(place, kind), signature));
            }
            if !self
                .extend_derefs(&mut chain)
                .map_err(|why| placed(why, span))?
            {
                return Err(obstacle(
                    ObstacleKind::Inference,
                    format!("`{}` is not seen to be callable", self.show(&ty)),
                    span,
                ));
            }
        }
    }

    pub(super) fn as_callee(&self, place: Expr, kind: CallKind) -> Expr {
        match kind {
            CallKind::Fn => place.borrow(Mutability::Shared, false),
            CallKind::FnMut => self.borrow_place(place, Mutability::Mutable, true),
            CallKind::FnOnce => place,
        }
    }

    fn call_signature(
        &mut self,
        ty: &Ty,
        count: usize,
        span: Span,
    ) -> Checked<Option<(CallKind, Signature)>> {
        let mut nested = Vec::new();
        if let Some(signature) = self.solver.value_signature(ty, &mut nested)? {
            self.oblige(nested, span);
            return Ok(Some((CallKind::Fn, signature)));
        }
        if matches!(ty.kind(), TyKind::Ref(..) | TyKind::Adt(..)) {
            return Ok(None);
        }
        let params = self.solver.table.fresh_args(count);
        let args: Args = [ty.clone(), Ty::new(TyKind::Tuple(params.clone()))].into();
        for (kind, id) in self.cx.lang.call_traits() {
            let bound = TraitRef {
                id,
                args: args.clone(),
            };
            if self.solver.test(bound.clone()).may_hold() {
                self.oblige([Predicate::Trait(bound)], span);
                let result = self.normalise(
                    &Ty::new(TyKind::Projection(self.cx.lang.call_output, args)),
                    span,
                )?;
                self.settle()?;
                return Ok(Some((
                    kind,
                    Signature {
                        params: params.to_vec(),
                        result,
                    },
                )));
            }
        }
        Ok(None)
    }
}
