//! Reads types as they are written.

use super::generics::{Item, parameter_impl_traits, result_impl_traits};
use super::signatures::too_large;
use super::table::{MAX_TYPE_SIZE, Table};
use super::*;
use crate::lean::Listed;
use crate::resolve::*;
use crate::source::name_of;
use crate::span::{Obstacle, ObstacleKind, Span};
use syn::spanned::Spanned;
use syn::{GenericArgument, PathArguments, PathSegment, Type};

/// Gives `TyKind::Unknown` for what it cannot read, and normalises nothing.
pub(super) struct Reader<'a> {
    pub cx: &'a Context,
    /// Whose generic parameters are in scope.
    pub item: Item,
    pub site: Site,
    /// In a body, where `_` and missing arguments are to be inferred.
    pub table: Option<&'a mut Table>,
}

/// What generic arguments that are not written stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Omitted {
    Default,
    Inferred,
}

pub(super) fn primitive(name: &str) -> Option<Ty> {
    let width = || name[1..].parse().ok();
    Some(Ty::new(match name {
        "bool" => TyKind::Bool,
        "char" => TyKind::Char,
        "str" => TyKind::Str,
        "usize" => TyKind::Int(IntTy::Usize),
        "isize" => TyKind::Int(IntTy::Isize),
        _ if name.starts_with('u') => TyKind::Int(IntTy::Unsigned(width()?)),
        _ if name.starts_with('i') => TyKind::Int(IntTy::Signed(width()?)),
        _ if name.starts_with('f') => TyKind::Float(width()?),
        _ => return None,
    }))
}

impl Context {
    pub(super) fn reader(&self, item: Item) -> Reader<'_> {
        Reader {
            cx: self,
            item,
            site: self.with_declaration(item, |_, site| site.clone()),
            table: None,
        }
    }
}

impl Reader<'_> {
    pub fn span(&self, token: proc_macro2::Span) -> Span {
        self.cx.span(token)
    }

    pub fn ty(&mut self, ty: &Type) -> Ty {
        let read = self
            .cx
            .nested(|| self.read(ty).unwrap_or_else(Ty::unknown))
            .filter(|read| read.size() <= MAX_TYPE_SIZE);
        read.unwrap_or_else(|| Ty::unknown(too_large(self.span(ty.span()))))
    }

    pub fn result(&mut self, output: &syn::ReturnType) -> Ty {
        match output {
            syn::ReturnType::Default => Ty::unit(),
            syn::ReturnType::Type(_, ty) => self.ty(ty),
        }
    }

    fn read(&mut self, ty: &Type) -> Result<Ty, Obstacle> {
        let unsupported = |this: &Self| {
            obstacle(
                ObstacleKind::Unsupported,
                "this type is not understood",
                this.span(ty.span()),
            )
        };
        Ok(match ty {
            Type::Group(inner) => self.ty(&inner.elem),
            Type::Paren(inner) => self.ty(&inner.elem),
            Type::Never(_) => Ty::never(),
            Type::Tuple(tuple) => Ty::tuple(tuple.elems.iter().map(|field| self.ty(field))),
            Type::Slice(slice) => Ty::new(TyKind::Slice(self.ty(&slice.elem))),
            Type::Array(array) => Ty::new(TyKind::Array(
                self.ty(&array.elem),
                self.constant(&array.len, None),
            )),
            Type::Reference(to) => Ty::reference(Mutability::of(&to.mutability), self.ty(&to.elem)),
            Type::Ptr(to) => Ty::new(TyKind::Ptr(
                Mutability::of_pointer(&to.mutability),
                self.ty(&to.elem),
            )),
            Type::FnPtr(function) => {
                let params = function
                    .inputs
                    .iter()
                    .map(|param| self.ty(&param.ty))
                    .listed();
                Signature {
                    params,
                    result: self.result(&function.output),
                }
                .pointer()
            }
            Type::Infer(_) => self.fresh().ok_or_else(|| unsupported(self))?,
            Type::Path(path) => self.path_ty(
                path.qself.as_ref(),
                &path.path,
                path.path.segments.len(),
                Omitted::Default,
            )?,
            Type::TraitObject(object) => {
                self.object(written_bounds::trait_paths(&object.bounds))?
            }
            Type::ImplTrait(node) => self.impl_trait(node).ok_or_else(|| unsupported(self))?,
            Type::Macro(call) => self.ty(&self.cx.index.expand_as(
                &call.mac,
                &self.site,
                0,
                <Type as syn::parse::Parse>::parse,
            )?),
            _ => return Err(unsupported(self)),
        })
    }

    fn fresh(&mut self) -> Option<Ty> {
        self.table.as_mut().map(|table| table.fresh())
    }

    fn impl_trait(&self, node: &syn::TypeImplTrait) -> Option<Ty> {
        let Item::Fn(id) = self.item else { return None };
        let (function, generics) = (self.cx.function(id), self.cx.generics(self.item));
        let position = |nodes: Vec<&syn::TypeImplTrait>| {
            nodes
                .into_iter()
                .position(|other| std::ptr::eq(other, node))
        };
        if let Some(at) = position(parameter_impl_traits(&function.sig)) {
            return Some(generics.identity[generics.inherited + generics.written + at].clone());
        }
        let index = position(result_impl_traits(&function.sig))? as u32;
        Some(Ty::new(TyKind::Opaque(
            OpaqueId {
                function: id,
                index,
            },
            generics.identity.clone(),
        )))
    }

    /// The generic parameter of this name.
    pub fn param(&self, name: &str) -> Option<Ty> {
        let generics = self.cx.generics(self.item);
        generics
            .params
            .iter()
            .rposition(|param| *param.name == *name)
            .map(|at| generics.identity[at].clone())
    }

    /// The const generic of this name, with its type.
    pub fn const_param(&mut self, name: &str) -> Option<(Ty, Ty)> {
        let generics = self.cx.generics(self.item);
        let at = generics
            .params
            .iter()
            .rposition(|param| *param.name == *name)?;
        Some((
            generics.identity[at].clone(),
            self.ty(generics.params[at].const_ty.as_ref()?),
        ))
    }

    /// The impl, trait or type that `Self` belongs to.
    pub fn container(&self) -> Item {
        self.cx.parent(self.item).unwrap_or(self.item)
    }

    pub fn self_ty(&self, span: Span) -> Ty {
        match self.container() {
            Item::Impl(id) => self.cx.impl_self_ty(id),
            Item::Trait(id) => self.cx.generics(Item::Trait(id)).identity[0].clone(),
            Item::Adt(id) => self
                .cx
                .adt_ty(id, self.cx.generics(Item::Adt(id)).identity.clone()),
            _ => Ty::unknown(obstacle(
                ObstacleKind::UnresolvedName,
                "`Self` means nothing here",
                span,
            )),
        }
    }

    /// Whether the path starts with `Self` or a generic parameter.
    pub fn starts_with_param(&self, path: &syn::Path) -> bool {
        let first = path
            .segments
            .first()
            .filter(|_| path.leading_colon.is_none());
        first.is_some_and(|first| {
            first.ident == "Self" || self.param(&name_of(&first.ident)).is_some()
        })
    }

    /// Resolves the first `length` segments, as far as that needs no types.
    pub fn resolve(
        &self,
        path: &syn::Path,
        length: usize,
        ns: Namespace,
    ) -> Result<(Res, usize), Obstacle> {
        let mut plain = Path::of(path);
        plain.segments.truncate(length);
        self.cx
            .index
            .resolve_prefix(&plain, self.site.scope, ns, || {
                self.cx.index.path_span(path)
            })
    }

    /// The type that the first `length` segments of a path name.
    pub fn path_ty(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        length: usize,
        omitted: Omitted,
    ) -> Result<Ty, Obstacle> {
        let cx = self.cx;
        let span = || cx.index.path_span(path);
        let (mut ty, done) = match qself {
            Some(qself) if qself.position == 0 || qself.position >= length => {
                (self.ty(&qself.ty), qself.position)
            }
            Some(qself) => {
                let subject = self.ty(&qself.ty);
                let bound = self.trait_prefix(path, qself.position, subject, Omitted::Default)?;
                (
                    self.projection(bound, &path.segments[qself.position])?,
                    qself.position + 1,
                )
            }
            None if self.starts_with_param(path) => (
                self.param(&name_of(&path.segments[0].ident))
                    .unwrap_or_else(|| self.self_ty(span())),
                1,
            ),
            None => {
                let (res, done) = self.resolve(path, length, Namespace::Type)?;
                let segment = &path.segments[done - 1];
                let ty = match res {
                    Res::Def(Def::Adt(id)) => {
                        cx.adt_ty(id, self.args(Item::Adt(id), Vec::new(), segment, omitted)?)
                    }
                    Res::Def(Def::Alias(id)) => cx.alias_ty(id).substitute(&self.args(
                        Item::Alias(id),
                        Vec::new(),
                        segment,
                        omitted,
                    )?),
                    Res::Def(Def::Trait(_)) if done == path.segments.len() => {
                        self.object([path].into_iter())?
                    }
                    Res::Primitive(name) => primitive(name).unwrap_or_else(Ty::unit),
                    _ => {
                        return Err(obstacle(
                            ObstacleKind::UnresolvedName,
                            format!("`{}` is not a type", path_text(path)),
                            span(),
                        ));
                    }
                };
                (ty, done)
            }
        };
        for at in done..length {
            let is_self = qself.is_none() && at == 1 && path.segments[0].ident == "Self";
            ty = self.associated_type(&ty, is_self, &path.segments[at])?;
        }
        Ok(ty)
    }

    /// All the arguments of an item: the inherited ones, and then those on the segment.
    pub fn args(
        &mut self,
        item: Item,
        inherited: Vec<Ty>,
        segment: &PathSegment,
        omitted: Omitted,
    ) -> Result<Args, Obstacle> {
        let mut args = inherited;
        let written = match &segment.arguments {
            PathArguments::None => None,
            PathArguments::AngleBracketed(written) => Some(written),
            PathArguments::Parenthesized(call) => {
                args.push(Ty::tuple(
                    call.inputs.iter().map(|param| self.ty(&param.ty)),
                ));
                None
            }
        };
        self.args_from(item, args, written, &segment.ident, omitted)
    }

    pub fn args_from(
        &mut self,
        item: Item,
        mut args: Vec<Ty>,
        written: Option<&syn::AngleBracketedGenericArguments>,
        name: &syn::Ident,
        omitted: Omitted,
    ) -> Result<Args, Obstacle> {
        let generics = self.cx.generics(item);
        let written = written.into_iter().flat_map(|list| &list.args);
        let written: Vec<_> = written
            .filter(|arg| matches!(arg, GenericArgument::Type(_) | GenericArgument::Const(_)))
            .listed();
        let mismatch = |this: &Self| {
            let is_model = this
                .cx
                .with_declaration(item, |_, site| this.cx.index.is_model(site.scope));
            let (kind, why) = if is_model {
                (ObstacleKind::MissingModel, "has no model with")
            } else {
                (ObstacleKind::Inference, "does not take")
            };
            obstacle(
                kind,
                format!("`{name}` {why} {} generic arguments", written.len()),
                this.span(name.span()),
            )
        };
        if args.len() + written.len() > generics.inherited + generics.written {
            return Err(mismatch(self));
        }
        let mut remaining = written.iter();
        for (at, param) in generics.params.iter().enumerate().skip(args.len()) {
            let is_inferred = (omitted == Omitted::Inferred && written.is_empty())
                || at >= generics.inherited + generics.written;
            let arg = match (remaining.next(), &param.default) {
                (Some(arg), _) => self.argument(arg, param),
                (None, Some(default)) if !is_inferred => self
                    .cx
                    .reader(item)
                    .argument(default, param)
                    .substitute(&args),
                (None, _) if is_inferred => self.fresh().ok_or_else(|| mismatch(self))?,
                (None, _) => return Err(mismatch(self)),
            };
            args.push(arg);
        }
        Ok(args.into())
    }

    fn argument(&mut self, arg: &GenericArgument, param: &generics::Param) -> Ty {
        match (arg, &param.const_ty) {
            (GenericArgument::Const(value), ty) => self.constant(value, ty.as_ref()),
            (GenericArgument::Type(written), None) => self.ty(written),
            // A bare name is parsed as a type.
            (other, ty) => match syn::parse2(quote::ToTokens::to_token_stream(other)) {
                Ok(value) => self.constant(&value, ty.as_ref()),
                Err(_) => Ty::unknown(obstacle(
                    ObstacleKind::Unsupported,
                    "this constant is not understood",
                    self.span(other.span()),
                )),
            },
        }
    }

    /// The value of a const argument, whose type is `ty` or else `usize`.
    pub fn constant(&mut self, value: &syn::Expr, ty: Option<&Type>) -> Ty {
        let simple = match value {
            syn::Expr::Group(inner) => Some(self.constant(&inner.expr, ty)),
            syn::Expr::Paren(inner) => Some(self.constant(&inner.expr, ty)),
            syn::Expr::Block(inner) => match &inner.block.stmts[..] {
                [syn::Stmt::Expr(only, None)] => Some(self.constant(only, ty)),
                _ => None,
            },
            syn::Expr::Infer(_) => self.fresh(),
            syn::Expr::Lit(syn::ExprLit {
                lit: syn::Lit::Int(number),
                ..
            }) => number
                .base10_parse()
                .ok()
                .map(|number| Ty::new(TyKind::Const(number))),
            syn::Expr::Path(name) => name
                .path
                .get_ident()
                .and_then(|name| self.const_param(&name_of(name)))
                .map(|(param, _)| param),
            _ => None,
        };
        simple.unwrap_or_else(|| {
            let ty = ty.cloned().unwrap_or_else(|| syn::parse_quote!(usize));
            match self
                .cx
                .evaluate_written(value, ty, self.container(), &self.site)
            {
                Some(number) => Ty::new(TyKind::Const(number)),
                None => {
                    let what = "the value of this constant cannot be worked out";
                    Ty::unknown(obstacle(
                        ObstacleKind::Unsupported,
                        what,
                        self.span(value.span()),
                    ))
                }
            }
        })
    }
}
