//! Checks patterns, and writes out their default binding modes.

use super::*;
use crate::lean::{Listed, PushAll};
use syn::Pat as P;

/// How a variable with no `ref` binds: by value, or as the references that were looked through say.
type Mode = Option<Mutability>;

/// The variables of one pattern. The alternatives of an or-pattern share them.
type Bound = Vec<(Name, LocalId)>;

fn is_rest(pat: &P) -> bool {
    match pat {
        P::Ident(syn::PatIdent {
            subpat: Some((_, sub)),
            ..
        }) => matches!(**sub, P::Rest(_)),
        other => matches!(other, P::Rest(_)),
    }
}

impl Pat {
    /// Whether it borrows the place mutably, other than through a reference that it looks through.
    pub(super) fn borrows_mutably(&self) -> bool {
        match self.kind {
            PatKind::Binding {
                borrow: Some(Mutability::Mutable),
                ..
            } => true,
            _ => self
                .parts()
                .into_iter()
                .any(|part| matches!(part, Part::Pat(inner) if inner.borrows_mutably())),
        }
    }
}

impl Checker<'_> {
    /// Checks a whole pattern, and brings its variables into scope.
    pub(super) fn pattern(&mut self, written: &P, ty: &Ty) -> Checked<Pat> {
        let mut bound = Vec::new();
        let pat = self.subpattern(written, ty, None, &mut bound)?;
        self.ribs.push_all(
            bound
                .into_iter()
                .map(|(name, local)| Rib::Variable(name, local)),
        );
        Ok(pat)
    }

    /// Checks a pattern against a place, which it may need to be mutable.
    pub(super) fn pattern_on(&mut self, written: &P, place: &mut Expr) -> Checked<Pat> {
        let pat = self.pattern(written, &place.ty)?;
        if pat.borrows_mutably() {
            self.make_mutable(place);
        }
        Ok(pat)
    }

    /// The constant or unit variant that a lone name means, if it is not a new variable.
    fn named_constant(&mut self, written: &syn::PatIdent, span: Span) -> Checked<Option<Expr>> {
        if written.by_ref.is_some() || written.mutability.is_some() || written.subpat.is_some() {
            return Ok(None);
        }
        let (index, name) = (&self.cx.index, name_of(&written.ident));
        let looks_constant = name.starts_with(char::is_uppercase);
        match index.resolve_name(&name, self.site.scope, Namespace::Value) {
            Some(Res::Variant(..) | Res::Def(Def::Const(_))) => self
                .item_path(None, &written.ident.clone().into(), span)
                .map(Some),
            // What an unread crate names in lower case is a function or a module, by its own lints.
            found if looks_constant => found
                .or_else(|| index.unread_glob(self.site.scope))
                .and_then(|res| res.obstacle(|| span))
                .map_or(Ok(None), Err),
            _ => Ok(None),
        }
    }

    fn subpattern(&mut self, written: &P, ty: &Ty, mode: Mode, bound: &mut Bound) -> Checked<Pat> {
        let span = self.cx.span(crate::source::pat_token(written));
        let kind = match written {
            P::Wild(_) | P::Rest(_) => PatKind::Wild,
            P::Paren(inner) => return self.subpattern(&inner.pat, ty, mode, bound),
            // One in a body has been expanded already, but not one among a function's parameters.
            P::Macro(call) => {
                let expanded = self.cx.index.expand_as(
                    &call.mac,
                    &self.site,
                    0,
                    P::parse_multi_with_leading_vert,
                )?;
                let checked = self
                    .cx
                    .nested(|| self.subpattern(&expanded, ty, mode, bound));
                return checked.unwrap_or_else(|| unsupported("a pattern this deep", span));
            }
            P::Type(typed) => {
                let declared = self.written_ty(&typed.ty, span)?;
                self.unify(ty, &declared, span)?;
                return self.subpattern(&typed.pat, ty, mode, bound);
            }
            P::Or(or) => PatKind::Or(
                or.cases
                    .iter()
                    .map(|case| self.subpattern(case, ty, mode, bound))
                    .collect::<Checked<_>>()?,
            ),
            P::Reference(reference) => {
                let target = self.fresh();
                self.settled(ty)?;
                self.unify(
                    ty,
                    &Ty::reference(Mutability::of(&reference.mutability), target.clone()),
                    span,
                )?;
                PatKind::Deref(Box::new(self.subpattern(
                    &reference.pat,
                    &target,
                    None,
                    bound,
                )?))
            }
            P::Ident(ident) => match self.named_constant(ident, span)? {
                Some(value) => return self.value_pattern(value, ty),
                None => self.binding(ident, ty, mode, bound)?,
            },
            P::Lit(literal) => {
                let value = self.literal(&literal.lit, None, span)?;
                return self.value_pattern(value, ty);
            }
            P::Path(path) => {
                let value = self.item_path(path.qself.as_ref(), &path.path, span)?;
                return self.value_pattern(value, ty);
            }
            _ => {
                return self.through_references(ty, mode, 0, span, |this, ty, mode| {
                    this.structure(written, ty, mode, bound, span)
                });
            }
        };
        Ok(Pat {
            kind,
            ty: ty.clone(),
            span,
        })
    }

    fn binding(
        &mut self,
        written: &syn::PatIdent,
        ty: &Ty,
        mode: Mode,
        bound: &mut Bound,
    ) -> Checked<PatKind> {
        let borrow = match (&written.by_ref, &written.mutability) {
            (Some(_), mutability) => Some(Mutability::of(mutability)),
            (None, Some(_)) => None,
            (None, None) => mode,
        };
        let (name, own) = (
            self.name(&written.ident),
            borrow.map_or_else(
                || ty.clone(),
                |mutability| Ty::reference(mutability, ty.clone()),
            ),
        );
        let local = match bound.iter().find(|(other, _)| *other == name) {
            Some(&(_, local)) => {
                let first = self.locals[local.0 as usize].clone();
                self.unify(&own, &first.ty, first.span).map(|()| local)?
            }
            None => {
                let local = self.declare(&written.ident, own);
                bound.push((name, local));
                local
            }
        };
        let sub = written
            .subpat
            .as_ref()
            .filter(|(_, sub)| !matches!(**sub, P::Rest(_)));
        Ok(PatKind::Binding {
            local,
            borrow,
            sub: sub
                .map(|(_, sub)| self.subpattern(sub, ty, mode, bound).map(Box::new))
                .transpose()?,
        })
    }

    /// Looks through the references around a type, all but the innermost `keep`.
    fn through_references(
        &mut self,
        ty: &Ty,
        mut mode: Mode,
        keep: usize,
        span: Span,
        inner: impl FnOnce(&mut Self, &Ty, Mode) -> Checked<PatKind>,
    ) -> Checked<Pat> {
        let mut layers = vec![self.settled(ty)?];
        while let TyKind::Ref(_, target) = layers[layers.len() - 1].clone().kind() {
            layers.push(target.clone());
        }
        layers.truncate(layers.len().saturating_sub(keep).max(1));
        let innermost = layers.pop().unwrap_or_else(|| ty.clone());
        for layer in &layers {
            if let TyKind::Ref(mutability, _) = layer.kind() {
                mode = Some(mode.map_or(*mutability, |outer| outer.min(*mutability)));
            }
        }
        let pat = Pat {
            kind: inner(self, &innermost, mode)?,
            ty: innermost,
            span,
        };
        Ok(layers.into_iter().rev().fold(pat, |pat, ty| Pat {
            kind: PatKind::Deref(Box::new(pat)),
            ty,
            span,
        }))
    }

    /// A literal, a constant or a unit variant.
    fn value_pattern(&mut self, mut value: Expr, ty: &Ty) -> Checked<Pat> {
        let (mut keep, mut own, span) = (0, self.settled(&value.ty)?, value.span);
        while let TyKind::Ref(_, target) = own.clone().kind() {
            (keep, own) = (keep + 1, target.clone());
        }
        self.through_references(ty, None, keep, span, |this, ty, _| {
            if matches!(value.kind, ExprKind::Literal(Literal::Bytes(_)))
                && matches!(this.solver.operand(ty).kind(), TyKind::Slice(_))
            {
                value.ty = ty.clone();
            }
            this.unify(&value.ty, ty, span)?;
            Ok(match (&value.kind, own.kind()) {
                (ExprKind::Adt { variant, .. }, TyKind::Adt(id, _)) => {
                    this.fields_pattern(*id, *variant, Vec::new())
                }
                (ExprKind::Literal(_) | ExprKind::Const(..), _) => {
                    PatKind::Constant(Box::new(value))
                }
                _ => return unsupported("this kind of pattern", span),
            })
        })
    }

    fn fields_pattern(&self, id: AdtId, variant: u32, fields: Vec<(u32, Pat)>) -> PatKind {
        if self.cx.adt(id).kind == AdtKind::Enum {
            PatKind::Variant(variant, fields)
        } else {
            PatKind::Fields(fields)
        }
    }

    /// A pattern that takes a value apart. `ty` is not a reference.
    fn structure(
        &mut self,
        written: &P,
        ty: &Ty,
        mode: Mode,
        bound: &mut Bound,
        span: Span,
    ) -> Checked<PatKind> {
        match written {
            P::Tuple(tuple) => {
                if !tuple.elems.iter().any(is_rest) {
                    let fields = self.solver.table.fresh_args(tuple.elems.len());
                    self.unify(ty, &Ty::new(TyKind::Tuple(fields)), span)?;
                }
                match self.shallow(ty).kind() {
                    TyKind::Tuple(fields) => Ok(PatKind::Fields(self.positional(
                        tuple.elems.iter().listed(),
                        fields,
                        mode,
                        bound,
                        span,
                    )?)),
                    _ => Err(self.not_inferred(span)),
                }
            }
            P::TupleStruct(tuple) => {
                let TyKind::Constructor(id, variant, args) = self
                    .item_path(tuple.qself.as_ref(), &tuple.path, span)?
                    .ty
                    .kind()
                    .clone()
                else {
                    return unsupported("this kind of pattern", span);
                };
                self.unify(ty, &self.cx.adt_ty(id, args.clone()), span)?;
                let fields = self.field_tys(id, variant, &args, span)?;
                let fields =
                    self.positional(tuple.elems.iter().listed(), &fields, mode, bound, span)?;
                Ok(self.fields_pattern(id, variant, fields))
            }
            P::Struct(named) => {
                let (id, variant, args) =
                    self.variant_path(named.qself.as_ref(), &named.path, span)?;
                self.unify(ty, &self.cx.adt_ty(id, args.clone()), span)?;
                let mut fields = Vec::new();
                for field in &named.fields {
                    let at = self.field_number(id, variant, &field.member, span)?;
                    let ty = self.normalise(
                        &self.cx.declared_fields(id, variant)[at as usize].substitute(&args),
                        span,
                    )?;
                    fields.push((at, self.subpattern(&field.pat, &ty, mode, bound)?));
                }
                Ok(self.fields_pattern(id, variant, fields))
            }
            P::Range(range) => {
                let mut end = |written: &Option<Box<syn::Expr>>| {
                    let Some(written) = written else {
                        return Ok(None);
                    };
                    let value = self.expr(written, Some(ty))?;
                    self.unify(&value.ty, ty, span)
                        .map(|()| Some(Box::new(value)))
                };
                Ok(PatKind::Range {
                    low: end(&range.start)?,
                    high: end(&range.end)?,
                    inclusive: matches!(range.limits, syn::RangeLimits::Closed(_)),
                })
            }
            P::Slice(slice) => self.slice_pattern(slice, ty, mode, bound, span),
            _ => unsupported("this kind of pattern", span),
        }
    }

    fn positional(
        &mut self,
        written: Vec<&P>,
        fields: &[Ty],
        mode: Mode,
        bound: &mut Bound,
        span: Span,
    ) -> Checked<Vec<(u32, Pat)>> {
        let rest = written.iter().position(|pat| is_rest(pat));
        let mut pats = Vec::new();
        for (at, pat) in written
            .iter()
            .enumerate()
            .filter(|(at, _)| Some(*at) != rest)
        {
            let number = if rest.is_some_and(|rest| at > rest) {
                (fields.len() + at).wrapping_sub(written.len())
            } else {
                at
            };
            let Some(ty) = fields.get(number) else {
                return Err(obstacle(
                    ObstacleKind::Inference,
                    "this pattern has more fields than its type",
                    span,
                ));
            };
            pats.push((number as u32, self.subpattern(pat, ty, mode, bound)?));
        }
        Ok(pats)
    }

    fn slice_pattern(
        &mut self,
        slice: &syn::PatSlice,
        ty: &Ty,
        mode: Mode,
        bound: &mut Bound,
        span: Span,
    ) -> Checked<PatKind> {
        let has_rest = slice.elems.iter().any(is_rest);
        let array = |element: &Ty, length: i128| {
            Ty::new(TyKind::Array(
                element.clone(),
                Ty::new(TyKind::Const(length)),
            ))
        };
        if !has_rest && !matches!(ty.kind(), TyKind::Slice(_)) {
            let element = self.fresh();
            self.unify(ty, &array(&element, slice.elems.len() as i128), span)?;
        }
        let ty = self.solver.table.resolve(ty);
        let (element, between) = match ty.kind() {
            TyKind::Slice(element) => (element, ty.clone()),
            TyKind::Array(element, length) if let TyKind::Const(length) = length.kind() => (
                element,
                array(element, length + 1 - slice.elems.len() as i128),
            ),
            _ => return Err(self.not_inferred(span)),
        };
        let (mut prefix, mut rest, mut suffix) = (Vec::new(), None, Vec::new());
        for written in &slice.elems {
            match (is_rest(written), &rest) {
                (true, _) => {
                    rest = Some(Box::new(self.subpattern(written, &between, mode, bound)?))
                }
                (false, None) => prefix.push(self.subpattern(written, element, mode, bound)?),
                (false, Some(_)) => suffix.push(self.subpattern(written, element, mode, bound)?),
            }
        }
        Ok(PatKind::Slice {
            prefix,
            rest,
            suffix,
        })
    }
}
