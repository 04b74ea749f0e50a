//! The sizes of the types whose layout the language fixes.

use super::*;
use crate::resolve::{AdtId, AdtKind, Def};
use syn::punctuated::Punctuated;

impl Context {
    pub(super) fn size_of(&self, ty: &Ty) -> Option<i128> {
        let size = self.nested(|| match ty.kind() {
            TyKind::Float(width) => Some((width / 8).into()),
            TyKind::Array(element, length) if let TyKind::Const(length) = length.kind() => {
                self.size_of(element)?.checked_mul(*length)
            }
            TyKind::Ref(_, target) | TyKind::Ptr(_, target) => self.pointer_size(target),
            TyKind::Adt(id, args)
                if *id == self.lang.boxed || self.model("ptr::NonNull") == Some(Def::Adt(*id)) =>
            {
                self.pointer_size(&args[0])
            }
            TyKind::Adt(id, args) => self.c_struct_size(*id, args),
            _ => self.layout(ty).map(|(_, width)| width.div_ceil(8).into()),
        });
        size.flatten()
    }

    fn pointer_size(&self, target: &Ty) -> Option<i128> {
        target
            .is_scalar()
            .then(|| (self.pointer_width() / 8).into())
    }

    /// The alignment of a scalar, a pointer or an array of them, where no target makes it less than their size.
    fn align_of(&self, ty: &Ty) -> Option<i128> {
        match ty.kind() {
            TyKind::Array(element, _) => self.align_of(element),
            TyKind::Adt(id, _) if self.adt(*id).origin != crate::resolve::Origin::Model => None,
            _ => self.size_of(ty).filter(|size| {
                self.pointer_width() >= 32 && *size <= (self.pointer_width() / 8).into()
            }),
        }
    }

    /// The size of a `#[repr(C)]` struct, which may also have an `align`.
    fn c_struct_size(&self, id: AdtId, args: &[Ty]) -> Option<i128> {
        let adt = self.adt(id);
        let (mut is_c, mut align) = (false, 1);
        for attr in adt.attrs.iter().filter(|attr| attr.path().is_ident("repr")) {
            for hint in attr
                .parse_args_with(Punctuated::<syn::Meta, syn::Token![,]>::parse_terminated)
                .ok()?
            {
                match hint {
                    syn::Meta::Path(name) if name.is_ident("C") => is_c = true,
                    syn::Meta::List(list) if list.path.is_ident("align") => {
                        align =
                            align.max(list.parse_args::<syn::LitInt>().ok()?.base10_parse().ok()?)
                    }
                    _ => return None,
                }
            }
        }
        if !is_c || adt.kind != AdtKind::Struct {
            return None;
        }
        let round_up = |size: i128, to: i128| Some(size.checked_add(to - 1)? / to * to);
        let mut size = 0;
        for field in self
            .declared_fields(id, 0)
            .iter()
            .map(|field| field.substitute(args))
        {
            let own = self.align_of(&field)?;
            align = align.max(own);
            size = round_up(size, own)?.checked_add(self.size_of(&field)?)?;
        }
        round_up(size, align)
    }
}
