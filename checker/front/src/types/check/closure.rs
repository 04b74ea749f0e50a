//! Checks closures, `async` and `.await`.

use super::solver::OpenClosure;
use super::*;
use crate::lean::{Listed, PushAll};

/// A closure whose captures wait for the end of inference.
pub(super) struct Pending {
    /// Its kind is the least that its context allows, and it has no captures yet.
    pub closure: Closure,
    pub is_move: bool,
    /// It captures parts of variables, as from edition 2021.
    pub is_precise: bool,
    /// The variables before this one are declared outside it.
    pub first_local: LocalId,
}

/// The least kind of a closure (None for a future), whether it is `move`, and its first token.
type Shape = (Option<CallKind>, bool, proc_macro2::Span);

/// What the context of a closure says of it.
#[derive(Default)]
struct Expected {
    kind: Option<CallKind>,
    params: Option<Args>,
    result: Option<Ty>,
}

impl Checker<'_> {
    /// All that is required of the hinted type.
    fn requirements(&mut self, hint: Option<&Ty>) -> Checked<Vec<Predicate>> {
        let Some(hint) = self.settled_hint(hint)? else {
            return Ok(Vec::new());
        };
        Ok(match hint.kind() {
            TyKind::Dyn(object) => self.cx.object_bounds(&hint, object),
            TyKind::FnPtr(parts) => {
                let Signature { params, result } = Signature::of_pointer(parts);
                vec![Predicate::Projection(
                    self.cx.lang.call_output,
                    [hint.clone(), Ty::tuple(params)].into(),
                    result,
                )]
            }
            TyKind::Infer(_) => {
                let predicates = self
                    .obligations
                    .iter()
                    .map(|obligation| &obligation.predicate);
                self.cx.elaborate(
                    predicates
                        .filter(|predicate| self.shallow(predicate.subject()) == hint)
                        .cloned()
                        .listed(),
                )
            }
            _ => Vec::new(),
        })
    }

    fn expected(&mut self, hint: Option<&Ty>, output: AliasId) -> Checked<Expected> {
        let mut expected = Expected::default();
        for predicate in self.requirements(hint)? {
            let args = match predicate {
                Predicate::Trait(bound) if let Some(kind) = self.cx.lang.call_kind(bound.id) => {
                    expected.kind = Some(expected.kind.map_or(kind, |other| other.min(kind)));
                    bound.args
                }
                Predicate::Projection(alias, args, result) if alias == output => {
                    expected.result = Some(self.normalise(&result, Span::default())?);
                    args
                }
                _ => continue,
            };
            if let Some(params) = args.get(1)
                && let TyKind::Tuple(params) = self
                    .normalise(&self.shallow(params), Span::default())?
                    .kind()
            {
                expected.params = Some(params.clone());
            }
        }
        Ok(expected)
    }

    /// Checks the inside of a closure or a future, which `return` and `break` do not leave.
    fn enclosed(
        &mut self,
        signature: Signature,
        shape: Shape,
        span: Span,
        check: impl FnOnce(&mut Self) -> Checked<(Vec<Pat>, Expr)>,
    ) -> Checked<Expr> {
        let (kind, is_move, token) = shape;
        let (index, first_local, result) = (
            self.closures.len(),
            LocalId(self.locals.len() as u32),
            signature.result.clone(),
        );
        self.closures.push(None);
        self.solver.closures.push(OpenClosure {
            signature,
            is_future: kind.is_none(),
            stored: None,
        });
        let outer = (
            std::mem::replace(&mut self.result, result.clone()),
            std::mem::take(&mut self.targets),
            std::mem::take(&mut self.diverges),
        );
        let (params, value) = self.scoped(check)?;
        let value = self.coerce(value, &result)?.scoped();
        (self.result, self.targets, self.diverges) = outer;
        let closure = Closure {
            kind: kind.unwrap_or(CallKind::FnOnce),
            is_future: kind.is_none(),
            is_async: false,
            captures: Vec::new(),
            params,
            result,
            value,
            span,
        };
        let is_precise = self.cx.index.edition(token, self.site.scope) >= Edition::E2021;
        self.closures[index] = Some(Pending {
            closure,
            is_move,
            is_precise,
            first_local,
        });
        let ty = TyKind::Closure(
            ClosureId {
                body: self.id,
                index: index as u32,
            },
            self.cx.generics(self.item).identity.clone(),
        );
        Ok(Expr::new(
            ExprKind::Closure(index as u32),
            Ty::new(ty),
            span,
        ))
    }

    pub(super) fn closure(
        &mut self,
        written: &syn::ExprClosure,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let expected = self.expected(hint, self.cx.lang.call_output)?;
        let count = written.inputs.len();
        let params = expected
            .params
            .filter(|params| params.len() == count)
            .unwrap_or_else(|| self.solver.table.fresh_args(count));
        let result = match (&written.output, expected.result) {
            (syn::ReturnType::Type(_, declared), _) => self.written_ty(declared, span)?,
            (syn::ReturnType::Default, Some(expected)) if written.asyncness.is_none() => expected,
            (syn::ReturnType::Default, _) => self.fresh(),
        };
        let shape = (
            Some(expected.kind.unwrap_or(CallKind::Fn)),
            written.capture.is_some(),
            written.inputs_begin.span,
        );
        if written.asyncness.is_some() {
            return self.async_closure(written, &params, result, shape, span);
        }
        self.enclosed(
            Signature {
                params: params.to_vec(),
                result: result.clone(),
            },
            shape,
            span,
            |this| {
                let pats = written
                    .inputs
                    .iter()
                    .zip(&*params)
                    .map(|(pat, ty)| this.pattern(pat, ty))
                    .collect::<Checked<_>>()?;
                Ok((pats, this.expr(&written.body, Some(&result))?))
            },
        )
    }

    pub(super) fn async_block(
        &mut self,
        written: &syn::ExprAsync,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let result = self
            .expected(hint, self.cx.lang.future_output)?
            .result
            .unwrap_or_else(|| self.fresh());
        let shape = (None, written.capture.is_some(), written.async_token.span);
        self.enclosed(
            Signature {
                params: Vec::new(),
                result: result.clone(),
            },
            shape,
            span,
            |this| Ok((Vec::new(), this.block(&written.block, Some(&result))?)),
        )
    }

    /// `async |p| b` is `|x| async { let y = x; let p = y; b }`.
    fn async_closure(
        &mut self,
        written: &syn::ExprClosure,
        types: &[Ty],
        result: Ty,
        shape: Shape,
        span: Span,
    ) -> Checked<Expr> {
        let index = self.closures.len();
        let signature = Signature {
            params: types.to_vec(),
            result: self.fresh(),
        };
        let closure = self.enclosed(signature, shape, span, |this| {
            this.future_of_parameters(
                types,
                result.clone(),
                (None, false, shape.2),
                span,
                |this, at| this.pattern(&written.inputs[at], &types[at]),
                |this| this.expr(&written.body, Some(&result)),
            )
        })?;
        if let Some(pending) = &mut self.closures[index] {
            pending.closure.is_async = true;
        }
        Ok(closure)
    }

    /// `async fn f(p: T) { b }` is `fn f(x: T) { async move { let y = x; let p = y; b } }`.
    pub(super) fn async_body(
        &mut self,
        sig: &syn::Signature,
        types: &[Ty],
        block: &syn::Block,
        span: Span,
    ) -> Checked<(Vec<Pat>, Expr)> {
        self.future_of_parameters(
            types,
            self.result.clone(),
            (None, true, sig.fn_token.span),
            span,
            |this, at| this.parameter(&sig.inputs[at], &types[at]),
            |this| this.body_block(block),
        )
    }

    /// Plain parameters, and a future that binds their patterns before it runs the body.
    fn future_of_parameters(
        &mut self,
        types: &[Ty],
        result: Ty,
        shape: Shape,
        span: Span,
        pattern: impl Fn(&mut Self, usize) -> Checked<Pat>,
        body: impl FnOnce(&mut Self) -> Checked<Expr>,
    ) -> Checked<(Vec<Pat>, Expr)> {
        let (params, passed): (Vec<_>, Vec<_>) =
            types.iter().map(|ty| self.temporary(ty, span)).unzip();
        let signature = Signature {
            params: Vec::new(),
            result,
        };
        let future = self.enclosed(signature, shape, span, |this| {
            let mut statements = Vec::new();
            for (at, passed) in passed.into_iter().enumerate() {
                let (whole, moved) = this.temporary(&passed.ty, span);
                let bindings = [(whole, passed), (pattern(this, at)?, moved)];
                statements.push_all(bindings.map(|(pat, init)| Stmt::Let {
                    pat,
                    init: Some(init),
                    otherwise: None,
                }));
            }
            let value = body(this)?;
            let value = this.coerce(value, &this.result.clone())?;
            Ok((
                Vec::new(),
                value.enclose(|value| ExprKind::Block(statements, Some(value))),
            ))
        })?;
        Ok((params, future))
    }

    pub(super) fn await_expr(&mut self, written: &syn::ExprAwait, span: Span) -> Checked<Expr> {
        let mut future = self.expr(&written.base, None)?;
        let ty = self.known(&future.ty, future.span)?;
        if self
            .solver
            .test(generics::TraitRef::new(self.cx.lang.future, [ty.clone()]))
            != Outcome::Yes
        {
            future = self.lang_call(self.cx.lang.into_future, [ty].into(), future)?;
        }
        let output = self.normalise(
            &Ty::new(TyKind::Projection(
                self.cx.lang.future_output,
                [future.ty.clone()].into(),
            )),
            span,
        )?;
        Ok(Expr::new(ExprKind::Await(Box::new(future)), output, span))
    }
}
