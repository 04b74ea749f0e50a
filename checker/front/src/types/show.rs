//! Writes types for messages.

use super::generics::TraitRef;
use super::*;
use crate::lean::Listed;

/// Parts that are nested more deeply are written as `…`.
const MAX_DEPTH: u32 = 6;

impl Context {
    /// The type as a user would write it.
    pub fn show(&self, ty: &Ty) -> String {
        self.show_at(ty, 0)
    }

    pub(super) fn show_trait(&self, bound: &TraitRef) -> String {
        self.applied(&self.index.traits.get(bound.id).name, &bound.args[1..], 0)
    }

    fn list(&self, types: &[Ty], depth: u32) -> String {
        types
            .iter()
            .map(|ty| self.show_at(ty, depth + 1))
            .listed()
            .join(", ")
    }

    fn applied(&self, name: &str, args: &[Ty], depth: u32) -> String {
        if args.is_empty() {
            name.to_owned()
        } else {
            format!("{name}<{}>", self.list(args, depth))
        }
    }

    fn show_at(&self, ty: &Ty, depth: u32) -> String {
        let inner = |ty| self.show_at(ty, depth + 1);
        let arrow = |result: &Ty| {
            if result.is_unit() {
                String::new()
            } else {
                format!(" -> {}", self.show_at(result, depth + 1))
            }
        };
        match ty.kind() {
            _ if depth > MAX_DEPTH => "…".to_owned(),
            TyKind::Bool => "bool".to_owned(),
            TyKind::Char => "char".to_owned(),
            TyKind::Str => "str".to_owned(),
            TyKind::Never => "!".to_owned(),
            TyKind::Int(IntTy::Signed(width)) => format!("i{width}"),
            TyKind::Int(IntTy::Unsigned(width)) => format!("u{width}"),
            TyKind::Int(IntTy::Isize) => "isize".to_owned(),
            TyKind::Int(IntTy::Usize) => "usize".to_owned(),
            TyKind::Int(IntTy::Wide) => "wide".to_owned(),
            TyKind::Float(width) => format!("f{width}"),
            TyKind::Tuple(fields) => format!(
                "({}{})",
                self.list(fields, depth),
                if fields.len() == 1 { "," } else { "" }
            ),
            TyKind::Adt(id, args) => self.applied(&self.adt(*id).name, args, depth),
            TyKind::Ref(Mutability::Shared, target) => format!("&{}", inner(target)),
            TyKind::Ref(Mutability::Mutable, target) => format!("&mut {}", inner(target)),
            TyKind::Ptr(Mutability::Shared, target) => format!("*const {}", inner(target)),
            TyKind::Ptr(Mutability::Mutable, target) => format!("*mut {}", inner(target)),
            TyKind::Slice(element) => format!("[{}]", inner(element)),
            TyKind::Array(element, length) => format!("[{}; {}]", inner(element), inner(length)),
            TyKind::FnDef(id, _) => format!("fn {}", self.function(*id).name),
            TyKind::Constructor(id, variant, _) => {
                format!("fn {}", self.adt(*id).variants[*variant as usize].name)
            }
            TyKind::FnPtr(parts) => {
                let signature = Signature::of_pointer(parts);
                format!(
                    "fn({}){}",
                    self.list(&signature.params, depth),
                    arrow(&signature.result)
                )
            }
            TyKind::Closure(..) => "{closure}".to_owned(),
            TyKind::Dyn(Dyn {
                principal: None, ..
            }) => "dyn Send".to_owned(),
            TyKind::Dyn(Dyn {
                principal: Some(id),
                args,
                bindings,
            }) => {
                let name = &self.index.traits.get(*id).name;
                if let (Some(_), Some(TyKind::Tuple(params)), [(_, result)]) = (
                    self.lang.call_kind(*id),
                    args.first().map(Ty::kind),
                    &bindings[..],
                ) {
                    return format!("dyn {name}({}){}", self.list(params, depth), arrow(result));
                }
                let bindings = bindings.iter().map(|(alias, ty)| {
                    format!("{} = {}", self.index.aliases.get(*alias).name, inner(ty))
                });
                let all: Vec<_> = args.iter().map(inner).chain(bindings).listed();
                if all.is_empty() {
                    format!("dyn {name}")
                } else {
                    format!("dyn {name}<{}>", all.join(", "))
                }
            }
            TyKind::Param(_, name) => name.to_string(),
            TyKind::Projection(alias, args) => format!(
                "{}::{}",
                inner(&args[0]),
                self.index.aliases.get(*alias).name
            ),
            TyKind::Opaque(id, _) => {
                format!("{{the result of {}}}", self.function(id.function).name)
            }
            TyKind::Const(value) => value.to_string(),
            TyKind::Infer(_) | TyKind::Unknown(_) => "_".to_owned(),
        }
    }
}
