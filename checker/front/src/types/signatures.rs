//! The types that items declare.

use super::generics::{Item, result_impl_traits};
use super::*;
use crate::lean::Listed;
use crate::resolve::*;
use crate::span::{ObstacleKind, Span};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Signature {
    pub params: Vec<Ty>,
    pub result: Ty,
}

impl Signature {
    pub(super) fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Signature {
        Signature {
            params: self.params.iter().map(&mut *f).listed(),
            result: f(&self.result),
        }
    }

    pub(super) fn pointer(&self) -> Ty {
        Ty::new(TyKind::FnPtr(
            self.params.iter().chain([&self.result]).cloned().collect(),
        ))
    }

    /// From the parts of a `TyKind::FnPtr`.
    pub(super) fn of_pointer(parts: &[Ty]) -> Signature {
        let mut params = parts.to_vec();
        Signature {
            result: params.pop().unwrap_or_else(Ty::unit),
            params,
        }
    }
}

impl Context {
    /// In terms of the function's own parameters. A type that is not known is `TyKind::Unknown`.
    pub fn signature(&self, id: FnId) -> Rc<Signature> {
        self.memos.signatures.get(id, || {
            let function = self.function(id);
            let mut reader = self.reader(Item::Fn(id));
            let params = function.sig.inputs.iter().map(|param| match param {
                syn::FnArg::Typed(typed) => reader.ty(&typed.ty),
                syn::FnArg::Receiver(receiver) => match &receiver.kind {
                    syn::ReceiverKind::Typed(_, ty) => reader.ty(ty),
                    syn::ReceiverKind::Reference(_, _, mutability) => {
                        Ty::reference(Mutability::of(mutability), reader.self_ty(function.span))
                    }
                    _ => reader.self_ty(function.span),
                },
            });
            let params = params.listed();
            let result = if function.sig.asyncness.is_some() {
                let future = OpaqueId {
                    function: id,
                    index: result_impl_traits(&function.sig).len() as u32,
                };
                Ty::new(TyKind::Opaque(future, self.identity_args(id)))
            } else {
                reader.result(&function.sig.output)
            };
            Rc::new(Signature { params, result })
        })
    }

    /// In terms of the type's own parameters.
    pub(super) fn declared_fields(&self, id: AdtId, variant: u32) -> Args {
        self.memos.fields.get((id, variant), || {
            let mut reader = self.reader(Item::Adt(id));
            self.adt(id).variants[variant as usize]
                .fields
                .iter()
                .map(|field| reader.ty(&field.ty))
                .collect()
        })
    }

    /// The type, unless a `cfg` or an attribute macro leaves its definition in doubt.
    pub(super) fn adt_ty(&self, id: AdtId, args: Args) -> Ty {
        match self
            .memos
            .adt_doubts
            .get(id, || self.index.doubt(&self.adt(id).doubt))
        {
            Some(why) => Ty::unknown(why),
            None => Ty::new(TyKind::Adt(id, args)),
        }
    }

    pub(super) fn alias_ty(&self, id: AliasId) -> Ty {
        let alias = self.index.aliases.get(id);
        let unknown = |why: &str| {
            Ty::unknown(obstacle(
                ObstacleKind::Inference,
                format!("the type `{}` {why}", alias.name),
                alias.span,
            ))
        };
        self.memos.aliases.get_guarded(
            id,
            || unknown("is defined by itself"),
            || match (self.index.doubt(&alias.doubt), &alias.ty) {
                (Some(why), _) => Ty::unknown(why),
                (None, Some(ty)) => self.reader(Item::Alias(id)).ty(ty),
                (None, None) => unknown("has no definition"),
            },
        )
    }

    pub(super) fn const_ty(&self, id: ConstId) -> Ty {
        self.memos.const_types.get(id, || {
            self.reader(Item::Const(id)).ty(&self.constant(id).ty)
        })
    }

    /// The signature of a `FnDef`, a `Constructor` or a `FnPtr`, not normalised.
    pub(super) fn item_signature(&self, ty: &Ty) -> Option<Signature> {
        match ty.kind() {
            TyKind::FnDef(id, args) => Some(self.signature(*id).map(&mut |ty| ty.substitute(args))),
            TyKind::Constructor(id, variant, args) => Some(Signature {
                params: self
                    .declared_fields(*id, *variant)
                    .iter()
                    .map(|ty| ty.substitute(args))
                    .listed(),
                result: self.adt_ty(*id, args.clone()),
            }),
            TyKind::FnPtr(parts) => Some(Signature::of_pointer(parts)),
            _ => None,
        }
    }
}

pub(super) fn too_large(span: Span) -> crate::span::Obstacle {
    obstacle(
        ObstacleKind::Limit,
        "a type is too large or is nested too deeply",
        span,
    )
}

impl Mutability {
    pub(super) fn of(token: &Option<syn::Token![mut]>) -> Mutability {
        if token.is_some() {
            Mutability::Mutable
        } else {
            Mutability::Shared
        }
    }

    pub(super) fn of_pointer(token: &syn::PointerMutability) -> Mutability {
        if matches!(token, syn::PointerMutability::Mut(_)) {
            Mutability::Mutable
        } else {
            Mutability::Shared
        }
    }
}
