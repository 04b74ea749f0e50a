//! Checks blocks and `let`, and finds the temporaries that a `let` extends.

use super::*;
use crate::lean::PushAll;
use crate::source::{Node, Nodes};
use syn::Expr as E;
use syn::visit::Visit;

impl Checker<'_> {
    pub(super) fn block(&mut self, block: &syn::Block, hint: Option<&Ty>) -> Checked<Expr> {
        let span = self.cx.span(block.brace_token.span.join());
        let outer = std::mem::replace(&mut self.diverges, false);
        let (statements, tail) = self.scoped(|this| this.statements(&block.stmts, hint))?;
        let ty = match &tail {
            Some(tail) => tail.ty.clone(),
            None if self.diverges => Ty::never(),
            None => Ty::unit(),
        };
        self.diverges |= outer;
        let is_rescoped = self
            .cx
            .index
            .edition(block.brace_token.span.join(), self.site.scope)
            >= Edition::E2024;
        let tail = tail.map(|tail| Box::new(if is_rescoped { tail.scoped() } else { tail }));
        Ok(Expr::new(ExprKind::Block(statements, tail), ty, span))
    }

    fn statements(
        &mut self,
        written: &[syn::Stmt],
        hint: Option<&Ty>,
    ) -> Checked<(Vec<Stmt>, Option<Expr>)> {
        let last = written
            .iter()
            .rposition(|statement| !matches!(statement, syn::Stmt::Item(_)));
        let mut statements = Vec::new();
        for (at, statement) in written.iter().enumerate() {
            match statement {
                syn::Stmt::Item(item) => {
                    let marker = Marker::read(item);
                    if let Some(Marker::Scope(scope)) = marker {
                        self.site.scope = scope;
                        self.assumptions
                            .extend(self.cx.index.block_assumptions(scope));
                    }
                    self.ribs.push_all(marker.map(Rib::Marker));
                }
                syn::Stmt::Local(local) => {
                    let (init, span) = (local.init.as_ref(), self.cx.span(local.let_token.span));
                    let otherwise = init
                        .and_then(|init| init.diverge.as_ref())
                        .map(|(_, block)| &**block);
                    statements.push(self.let_statement(
                        &local.pat,
                        init.map(|init| &*init.expr),
                        otherwise,
                        span,
                    )?);
                }
                syn::Stmt::Expr(tail, None) if Some(at) == last => {
                    let tail = self.expr(tail, hint)?;
                    let tail = if tail.ty.is_never() {
                        tail
                    } else {
                        self.coerce_to_hint(tail, hint)?
                    };
                    return Ok((statements, Some(tail)));
                }
                syn::Stmt::Expr(effect, None) => {
                    statements.push(Stmt::Expr(self.expr_as(effect, &Ty::unit())?))
                }
                syn::Stmt::Expr(effect, Some(_)) => {
                    statements.push(Stmt::Expr(self.expr(effect, None)?))
                }
                syn::Stmt::Macro(call) => {
                    return unsupported("a macro here", self.cx.index.path_span(&call.mac.path));
                }
            }
        }
        Ok((statements, None))
    }

    pub(super) fn let_statement(
        &mut self,
        written: &syn::Pat,
        init: Option<&E>,
        otherwise: Option<&E>,
        span: Span,
    ) -> Checked<Stmt> {
        let (written, ty) = match written {
            syn::Pat::Type(typed) => (&*typed.pat, self.written_ty(&typed.ty, span)?),
            untyped => (untyped, self.fresh()),
        };
        let Some(init) = init else {
            return Ok(Stmt::Let {
                pat: self.pattern(written, &ty)?,
                init: None,
                otherwise: None,
            });
        };
        let mut by_ref = false;
        Nodes(&mut |node| by_ref |= matches!(node, Node::Binding(it) if it.by_ref.is_some()))
            .visit_pat(written);
        self.extend_borrowed(init);
        let mut init = if by_ref {
            self.extend_place(init);
            let place = self.expr(init, Some(&ty))?;
            self.unify(&place.ty, &ty, place.span).map(|()| place)?
        } else {
            self.expr_as(init, &ty)?
        };
        let diverges = self.diverges;
        let otherwise = otherwise
            .map(|block| self.expr_as(block, &Ty::never()))
            .transpose()?;
        self.diverges = diverges;
        let pat = self.pattern_on(written, &mut init)?;
        Ok(Stmt::Let {
            pat,
            init: Some(init),
            otherwise: otherwise.map(|block| Box::new(block.scoped())),
        })
    }

    /// Extends what an initialiser borrows in the positions that the Reference calls extending.
    fn extend_borrowed(&mut self, expr: &E) {
        let mut tail = |block: &syn::Block| {
            if let Some(syn::Stmt::Expr(tail, None)) = block
                .stmts
                .iter()
                .rfind(|statement| !matches!(statement, syn::Stmt::Item(_)))
            {
                self.extend_borrowed(tail);
            }
        };
        match bare(expr) {
            E::Block(syn::ExprBlock { block, .. }) | E::Unsafe(syn::ExprUnsafe { block, .. }) => {
                tail(block)
            }
            E::If(e) => {
                tail(&e.then_branch);
                e.else_branch
                    .iter()
                    .for_each(|(_, branch)| self.extend_borrowed(branch));
            }
            E::Reference(syn::ExprReference { expr, .. })
            | E::RawAddr(syn::ExprRawAddr { expr, .. }) => {
                self.extend_borrowed(expr);
                self.extend_place(expr);
            }
            E::Match(e) => e
                .arms
                .iter()
                .for_each(|arm| self.extend_borrowed(&arm.body)),
            E::Struct(e) => e
                .fields
                .iter()
                .for_each(|field| self.extend_borrowed(&field.expr)),
            E::Array(syn::ExprArray { elems, .. }) | E::Tuple(syn::ExprTuple { elems, .. }) => {
                elems.iter().for_each(|part| self.extend_borrowed(part))
            }
            E::Cast(e) => self.extend_borrowed(&e.expr),
            E::Call(e) if self.is_constructor(&e.func) => {
                e.args.iter().for_each(|arg| self.extend_borrowed(arg))
            }
            _ => {}
        }
    }

    fn is_constructor(&mut self, callee: &E) -> bool {
        let E::Path(syn::ExprPath {
            qself: None, path, ..
        }) = bare(callee)
        else {
            return false;
        };
        path.is_ident("Self")
            || matches!(
                self.reader()
                    .resolve(path, path.segments.len(), Namespace::Value),
                Ok((Res::Variant(..), _))
            )
    }

    /// Extends the temporary that a place is a part of.
    fn extend_place(&mut self, place: &E) {
        match bare(place) {
            E::Field(syn::ExprField { base, .. }) | E::Index(syn::ExprIndex { expr: base, .. }) => {
                self.extend_place(base)
            }
            E::Unary(syn::ExprUnary {
                op: syn::UnOp::Deref(_),
                expr,
                ..
            }) => self.extend_place(expr),
            value => {
                self.extended.insert(value);
                if let E::Reference(inner) = value {
                    self.extend_place(&inner.expr);
                }
            }
        }
    }
}
