//! Checks paths that name values and variants.

use super::generics::TraitRef;
use super::written::Omitted;
use super::*;

impl Checker<'_> {
    pub(super) fn path_value(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        span: Span,
    ) -> Checked<Expr> {
        if let Some(ident) = path.get_ident().filter(|_| qself.is_none()) {
            if let Some(local) = self.variable(ident) {
                return Ok(Expr::new(
                    ExprKind::Local(local),
                    self.locals[local.0 as usize].ty.clone(),
                    span,
                ));
            }
            if let Some((param, ty)) = self.reader().const_param(&name_of(ident))
                && let TyKind::Param(at, _) = param.kind()
            {
                return Ok(Expr::new(ExprKind::ConstParam(*at), ty, span));
            }
        }
        self.item_path(qself, path, span)
    }

    /// A path that is not a variable.
    pub(super) fn item_path(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        span: Span,
    ) -> Checked<Expr> {
        let length = path.segments.len();
        let Some(last) = path.segments.last() else {
            return unsupported("an empty path", span);
        };
        match qself {
            Some(qself) if qself.position > 0 && qself.position + 1 == length => {
                let subject = self.written_ty(&qself.ty, span)?;
                let bound =
                    self.reader()
                        .trait_prefix(path, qself.position, subject, Omitted::Inferred)?;
                return self.trait_value(bound, last, span);
            }
            None if path.is_ident("Self") => {
                let (id, variant, args) = self.variant_path(None, path, span)?;
                return self.constructor(id, variant, args, span);
            }
            None if !self.reader().starts_with_param(path) || length == 1 => match self
                .reader()
                .resolve(path, length, Namespace::Value)?
            {
                (Res::Variant(id, variant), _) => {
                    let args = self.variant_args(id, path, span)?;
                    return self.constructor(id, variant, args, span);
                }
                (Res::Def(def), done) if done == length => {
                    let args = match def {
                        Def::Fn(id) => self.inferred_args(Item::Fn(id), Vec::new(), last, span)?,
                        _ => [].into(),
                    };
                    return self.item_value(def, args, span);
                }
                (Res::Def(Def::Trait(_)), done) if done + 1 == length => {
                    let subject = self.fresh();
                    let bound =
                        self.reader()
                            .trait_prefix(path, done, subject, Omitted::Inferred)?;
                    return self.trait_value(bound, last, span);
                }
                (_, done) if done == length => {
                    return unsupported(&format!("`{}` as a value", path_text(path)), span);
                }
                _ => {}
            },
            _ => {}
        }
        let ty = self.prefix_ty(qself, path, length - 1, span)?;
        match self.variant_of(&ty, last) {
            Some((id, variant, args)) => self.constructor(id, variant, args, span),
            None => self.associated_value(&ty, last, span),
        }
    }

    fn prefix_ty(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        length: usize,
        span: Span,
    ) -> Checked<Ty> {
        let ty = self
            .reader()
            .path_ty(qself, path, length, Omitted::Inferred)?;
        let ty = self.normalise(&ty, span)?;
        self.settled(&ty)
    }

    fn variant_of(&self, ty: &Ty, segment: &syn::PathSegment) -> Option<(AdtId, u32, Args)> {
        let TyKind::Adt(id, args) = ty.kind() else {
            return None;
        };
        let (adt, name) = (self.cx.adt(*id), name_of(&segment.ident));
        let variant = adt
            .variants
            .iter()
            .position(|variant| adt.kind == AdtKind::Enum && variant.name == name)?;
        Some((*id, variant as u32, args.clone()))
    }

    fn inferred_args(
        &mut self,
        item: Item,
        inherited: Vec<Ty>,
        segment: &syn::PathSegment,
        span: Span,
    ) -> Checked<Args> {
        let args = self
            .reader()
            .args(item, inherited, segment, Omitted::Inferred)?;
        args.iter().map(|arg| self.normalise(arg, span)).collect()
    }

    /// They may be written on the enum or on the variant.
    fn variant_args(&mut self, id: AdtId, path: &syn::Path, span: Span) -> Checked<Args> {
        let last = &path.segments[path.segments.len() - 1];
        let written = path
            .segments
            .iter()
            .rev()
            .take(2)
            .find(|segment| !segment.arguments.is_none());
        self.inferred_args(Item::Adt(id), Vec::new(), written.unwrap_or(last), span)
    }

    /// The struct or variant that a path before `{` names.
    pub(super) fn variant_path(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        span: Span,
    ) -> Checked<(AdtId, u32, Args)> {
        let length = path.segments.len();
        let mut is_type = length == 1;
        if qself.is_none() && !self.reader().starts_with_param(path) {
            match self.reader().resolve(path, length, Namespace::Type)? {
                (Res::Variant(id, variant), _) => {
                    return Ok((id, variant, self.variant_args(id, path, span)?));
                }
                (_, done) => is_type = done == length,
            }
        }
        if !is_type && qself.is_none_or(|qself| qself.position + 1 < length || qself.position == 0)
        {
            let ty = self.prefix_ty(qself, path, length - 1, span)?;
            if let Some(found) = self.variant_of(&ty, &path.segments[length - 1]) {
                return Ok(found);
            }
        }
        match self.prefix_ty(qself, path, length, span)?.kind() {
            TyKind::Adt(id, args) if self.cx.adt(*id).kind != AdtKind::Enum => {
                Ok((*id, 0, args.clone()))
            }
            _ => Err(obstacle(
                ObstacleKind::UnresolvedName,
                format!("`{}` is not a struct or a variant", path_text(path)),
                span,
            )),
        }
    }

    fn constructor(&mut self, id: AdtId, variant: u32, args: Args, span: Span) -> Checked<Expr> {
        let ty = self.normalise(&self.cx.adt_ty(id, args.clone()), span)?;
        self.require(Item::Adt(id), &args, span);
        Ok(match self.cx.adt(id).variants[variant as usize].shape {
            Shape::Tuple => Expr::new(
                ExprKind::FnItem,
                Ty::new(TyKind::Constructor(id, variant, args)),
                span,
            ),
            Shape::Unit | Shape::Named => Expr::variant(variant, None, ty, span),
        })
    }

    /// `<T as Trait>::name`.
    fn trait_value(
        &mut self,
        bound: TraitRef,
        segment: &syn::PathSegment,
        span: Span,
    ) -> Checked<Expr> {
        let (declared, name) = (self.cx.index.traits.get(bound.id), name_of(&segment.ident));
        let inherited = bound
            .args
            .iter()
            .map(|arg| self.normalise(arg, span))
            .collect::<Checked<Vec<_>>>()?;
        let (member, args) = match declared.members.value(&name) {
            Some(Def::Fn(id)) => (
                Def::Fn(id),
                self.inferred_args(Item::Fn(id), inherited, segment, span)?,
            ),
            Some(constant) => (constant, inherited.into()),
            None => {
                let (kind, why) = match declared.origin {
                    Origin::Model => (ObstacleKind::MissingModel, "has no model"),
                    _ => (ObstacleKind::UnresolvedName, "cannot be resolved"),
                };
                let missing = || obstacle(kind, format!("`{}::{name}` {why}", declared.name), span);
                return Err(declared
                    .members
                    .unexpanded
                    .get()
                    .cloned()
                    .unwrap_or_else(missing));
            }
        };
        self.item_value(member, args, span)
    }

    pub(super) fn item_value(&mut self, def: Def, args: Args, span: Span) -> Checked<Expr> {
        let cx = self.cx;
        let (kind, ty) = match def {
            Def::Fn(id) => {
                self.require(Item::Fn(id), &args, span);
                (ExprKind::FnItem, Ty::new(TyKind::FnDef(id, args)))
            }
            Def::Const(id) => {
                if let Some(why) = cx.index.doubt(&cx.constant(id).doubt) {
                    return Err(why);
                }
                self.require(Item::Const(id), &args, span);
                let ty = self.normalise(&cx.const_ty(id).substitute(&args), span)?;
                (
                    if cx.constant(id).kind == ConstKind::Const {
                        ExprKind::Const(id, args)
                    } else {
                        ExprKind::Static(id)
                    },
                    ty,
                )
            }
            Def::Resource(id) => (
                ExprKind::Resource(id),
                cx.adt_ty(cx.lang.resource, [].into()),
            ),
            Def::Adt(_) | Def::Trait(_) | Def::Alias(_) => {
                return unsupported("a type as a value", span);
            }
        };
        Ok(Expr::new(kind, ty, span))
    }
}
