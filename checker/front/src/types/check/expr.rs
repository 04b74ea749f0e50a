//! Checks expressions: the dispatch, literals, and values that are built from parts.
//!
//! A *hint* is the type that the context would like. It guides literals, closures and coercions,
//! and the context still checks what it gets.

use super::table::VarKind;
use super::*;
use crate::lean::Listed;
use crate::types::written::primitive;
use syn::Expr as E;

impl Checker<'_> {
    pub(super) fn expr(&mut self, written: &E, hint: Option<&Ty>) -> Checked<Expr> {
        let mut expr = match written {
            E::Group(syn::ExprGroup { expr, .. }) | E::Paren(syn::ExprParen { expr, .. }) => {
                self.expr(expr, hint)?
            }
            _ => self.dispatch(written, hint, self.span_of(written))?,
        };
        expr.ty = self.solver.table.resolve(&expr.ty);
        if let Some(why) = expr
            .ty
            .obstacle()
            .or_else(|| (expr.ty.size() > MAX_TYPE_SIZE).then(|| too_large(expr.span)))
        {
            return Err(placed(why, expr.span));
        }
        self.diverges |= expr.ty.is_never() && !expr.is_place();
        if self.extended.remove(&std::ptr::from_ref(written)) && !expr.is_place() {
            expr = expr.enclose(ExprKind::Extended);
        }
        Ok(expr)
    }

    /// Checks an expression that must have the type, or be coerced to it.
    pub(super) fn expr_as(&mut self, written: &E, ty: &Ty) -> Checked<Expr> {
        let expr = self.expr(written, Some(ty))?;
        self.coerce(expr, ty)
    }

    fn dispatch(&mut self, written: &E, hint: Option<&Ty>, span: Span) -> Checked<Expr> {
        match written {
            E::Lit(e) => self.literal(&e.lit, hint, span),
            E::Path(e) => self.path_value(e.qself.as_ref(), &e.path, span),
            E::Tuple(e) => self.tuple(e, hint, span),
            E::Array(e) => self.array(e, hint, span),
            E::Repeat(e) => self.repeat(e, hint, span),
            E::Struct(e) => self.struct_literal(e, hint, span),
            E::Range(e) => self.range(e, hint, span),
            E::Field(e) => self.field(e, span),
            E::Index(e) => self.index(e, span),
            E::Reference(e) => self.reference(e, hint, span),
            E::RawAddr(e) => self.raw_borrow(e, span),
            E::Unary(e) => self.unary(e, hint, span),
            E::Binary(e) => self.binary(e, span),
            E::Assign(e) => self.assign(e, span),
            E::Cast(e) => self.cast(e, span),
            E::Call(e) => self.call(e, hint, span),
            E::MethodCall(e) => self.method_call(e, hint, span),
            E::Closure(e) => self.closure(e, hint, span),
            E::Async(e) => self.async_block(e, hint, span),
            E::Await(e) => self.await_expr(e, span),
            E::Block(syn::ExprBlock {
                label: Some(label),
                block,
                ..
            }) => self.labelled(label, block, hint, span),
            E::Block(syn::ExprBlock { block, .. })
            | E::Unsafe(syn::ExprUnsafe { block, .. })
            | E::Const(syn::ExprConst { block, .. }) => self.block(block, hint),
            E::If(e) => self.if_expr(e, hint, span),
            E::Let(e) => self.let_expr(e, span),
            E::Match(e) => self.match_expr(e, hint, span),
            E::Loop(e) => self.loop_expr(e, hint, span),
            E::While(e) => self.while_expr(e, span),
            E::ForLoop(e) => self.for_expr(e, span),
            E::Break(e) => self.break_expr(e, span),
            E::Continue(e) => self.continue_expr(e, span),
            E::Return(e) => self.return_expr(e, span),
            E::Try(e) => self.question_mark(e, span),
            E::TryBlock(_) => unsupported("a `try` block", span),
            E::Yield(_) => unsupported("`yield`", span),
            _ => unsupported("this kind of expression", span),
        }
    }

    pub(super) fn literal(
        &mut self,
        literal: &syn::Lit,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let byte = Ty::new(TyKind::Int(IntTy::Unsigned(8)));
        let mut number = |suffix: &str, kind| match (
            primitive(suffix),
            hint.map(|hint| self.solver.table.shallow(hint)),
        ) {
            (Some(ty), _) => ty,
            (None, Some(hint))
                if matches!(
                    (kind, hint.kind()),
                    (VarKind::Int, TyKind::Int(_)) | (VarKind::Float, TyKind::Float(_))
                ) =>
            {
                hint
            }
            _ => self.solver.table.fresh_of(kind),
        };
        let (value, ty) = match literal {
            syn::Lit::Bool(truth) => (Literal::Int(truth.value.into()), Ty::bool()),
            syn::Lit::Char(character) => (
                Literal::Int(u32::from(character.value()).into()),
                Ty::new(TyKind::Char),
            ),
            syn::Lit::Byte(value) => (Literal::Int(value.value().into()), byte),
            syn::Lit::Str(text) => (
                Literal::Bytes(text.value().into_bytes()),
                Ty::reference(Mutability::Shared, Ty::new(TyKind::Str)),
            ),
            syn::Lit::ByteStr(bytes) => {
                let array =
                    TyKind::Array(byte, Ty::new(TyKind::Const(bytes.value().len() as i128)));
                (
                    Literal::Bytes(bytes.value()),
                    Ty::reference(Mutability::Shared, Ty::new(array)),
                )
            }
            syn::Lit::Float(digits) => (
                Literal::Float(digits.base10_digits().to_owned()),
                number(digits.suffix(), VarKind::Float),
            ),
            syn::Lit::Int(digits) if digits.suffix().starts_with('f') => (
                Literal::Float(digits.base10_digits().to_owned()),
                number(digits.suffix(), VarKind::Float),
            ),
            syn::Lit::Int(digits) => match digits
                .base10_parse()
                .map(Literal::Int)
                .or_else(|_| digits.base10_parse().map(Literal::Huge))
            {
                Ok(value) => (value, number(digits.suffix(), VarKind::Int)),
                Err(_) => return unsupported("a number this large", span),
            },
            _ => return unsupported("this kind of literal", span),
        };
        Ok(Expr::new(ExprKind::Literal(value), ty, span))
    }

    pub(super) fn settled_hint(&mut self, hint: Option<&Ty>) -> Checked<Option<Ty>> {
        hint.map(|hint| self.settled(hint)).transpose()
    }

    fn tuple(&mut self, tuple: &syn::ExprTuple, hint: Option<&Ty>, span: Span) -> Checked<Expr> {
        let hint = self.settled_hint(hint)?;
        let mut fields = Vec::new();
        for (at, written) in tuple.elems.iter().enumerate() {
            let hint = match hint.as_ref().map(Ty::kind) {
                Some(TyKind::Tuple(hints)) => hints.get(at),
                _ => None,
            };
            let field = self.expr(written, hint)?;
            fields.push(self.coerce_to_hint(field, hint)?);
        }
        let ty = Ty::tuple(fields.iter().map(|field| field.ty.clone()));
        Ok(Expr::new(ExprKind::Tuple(fields), ty, span))
    }

    fn element_hint(&mut self, hint: Option<&Ty>) -> Checked<Option<Ty>> {
        Ok(match self.settled_hint(hint)?.as_ref().map(Ty::kind) {
            Some(TyKind::Array(element, _) | TyKind::Slice(element)) => Some(element.clone()),
            _ => None,
        })
    }

    fn array(&mut self, array: &syn::ExprArray, hint: Option<&Ty>, span: Span) -> Checked<Expr> {
        let hint = self.element_hint(hint)?;
        let mut elements = array
            .elems
            .iter()
            .map(|element| self.expr(element, hint.as_ref()))
            .collect::<Checked<Vec<_>>>()?;
        let element = match hint {
            _ if !elements.is_empty() => self.merge(elements.iter_mut().listed(), hint.as_ref())?,
            _ => self.fresh(),
        };
        let ty = Ty::new(TyKind::Array(
            element,
            Ty::new(TyKind::Const(elements.len() as i128)),
        ));
        Ok(Expr::new(ExprKind::Array(elements), ty, span))
    }

    fn repeat(&mut self, repeat: &syn::ExprRepeat, hint: Option<&Ty>, span: Span) -> Checked<Expr> {
        let hint = self.element_hint(hint)?;
        let element = self.expr(&repeat.expr, hint.as_ref())?;
        let element = self.coerce_to_hint(element, hint.as_ref())?;
        let ty = Ty::new(TyKind::Array(
            element.ty.clone(),
            self.reader().constant(&repeat.len, None),
        ));
        Ok(Expr::new(ExprKind::Repeat(Box::new(element)), ty, span))
    }

    pub(super) fn field_tys(
        &mut self,
        id: AdtId,
        variant: u32,
        args: &[Ty],
        span: Span,
    ) -> Checked<Vec<Ty>> {
        self.cx
            .declared_fields(id, variant)
            .iter()
            .map(|ty| self.normalise(&ty.substitute(args), span))
            .collect()
    }

    pub(super) fn field_number(
        &self,
        id: AdtId,
        variant: u32,
        member: &syn::Member,
        span: Span,
    ) -> Checked<u32> {
        let (adt, name) = (self.cx.adt(id), member_name(member));
        let found = adt.variants[variant as usize]
            .fields
            .iter()
            .position(|field| field.name == name);
        let kind = if adt.origin == Origin::Model {
            ObstacleKind::MissingModel
        } else {
            ObstacleKind::UnresolvedName
        };
        found.map(|at| at as u32).ok_or_else(|| {
            obstacle(
                kind,
                format!("the field `{name}` of `{}` is not found", adt.name),
                span,
            )
        })
    }

    fn struct_literal(
        &mut self,
        literal: &syn::ExprStruct,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let (id, variant, args) = self.variant_path(literal.qself.as_ref(), &literal.path, span)?;
        let written = literal.fields.iter().map(|field| {
            Ok((
                self.field_number(id, variant, &field.member, span)?,
                &field.expr,
            ))
        });
        let mut value = self.build_adt(
            id,
            variant,
            &args,
            written.collect::<Checked<_>>()?,
            hint,
            span,
        )?;
        if let (Some(rest), ExprKind::Adt { base, .. }) = (&literal.rest, &mut value.kind) {
            let rest = self.expr(rest, Some(&value.ty))?;
            self.unify(&rest.ty, &value.ty, rest.span)?;
            *base = Some(Box::new(rest));
        }
        Ok(value)
    }

    fn build_adt(
        &mut self,
        id: AdtId,
        variant: u32,
        args: &Args,
        written: Vec<(u32, &E)>,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let ty = self.normalise(&self.cx.adt_ty(id, args.clone()), span)?;
        self.require(Item::Adt(id), args, span);
        let params = self.field_tys(id, variant, args, span)?;
        let signature = Signature {
            params: written
                .iter()
                .map(|(at, _)| params[*at as usize].clone())
                .listed(),
            result: ty.clone(),
        };
        let hints = self.argument_hints(&signature, hint)?;
        let mut fields = Vec::new();
        for (((at, value), param), hint) in written.into_iter().zip(&signature.params).zip(&hints) {
            fields.push((at, self.argument(value, param, hint, false)?));
        }
        Ok(Expr::new(
            ExprKind::Adt {
                variant,
                fields,
                base: None,
            },
            ty,
            span,
        ))
    }

    fn range(&mut self, range: &syn::ExprRange, hint: Option<&Ty>, span: Span) -> Checked<Expr> {
        let is_closed = matches!(range.limits, syn::RangeLimits::Closed(_));
        let path = match (&range.start, &range.end, is_closed) {
            (Some(_), Some(_), false) => "ops::Range",
            (Some(_), Some(_), true) => "ops::RangeInclusive",
            (Some(_), None, _) => "ops::RangeFrom",
            (None, Some(_), false) => "ops::RangeTo",
            (None, Some(_), true) => "ops::RangeToInclusive",
            (None, None, _) => "ops::RangeFull",
        };
        let Some(Def::Adt(id)) = self.cx.model(path) else {
            return unsupported("this kind of range", span);
        };
        let args = self
            .solver
            .table
            .fresh_args(self.cx.generics(Item::Adt(id)).params.len());
        let ends: Vec<&E> = range
            .start
            .iter()
            .chain(&range.end)
            .map(|end| &**end)
            .listed();
        if is_closed && ends.len() == 2 {
            let new = self.associated_value(
                &self.cx.adt_ty(id, args),
                &syn::Ident::new("new", proc_macro2::Span::call_site()).into(),
                span,
            )?;
            return self.call_expr(new, ends, hint, span);
        }
        self.build_adt(id, 0, &args, (0..).zip(ends).listed(), hint, span)
    }
}

pub(super) fn member_name(member: &syn::Member) -> String {
    match member {
        syn::Member::Named(name) => name_of(name),
        syn::Member::Unnamed(position) => position.index.to_string(),
    }
}
