//! Writes types and callees so that rustc can read them. What has no name is left to it, as `_`.

use super::facts::Call;
use costcheck_checker::resolve::{Origin, Owner};
use costcheck_checker::types::*;
use std::collections::BTreeSet;

const STD: &str = "crate::__confirm::std";

/// The models that stand for one real type and have its parameters, by their real modules.
const STANDARD_TYPES: &[(&str, &str)] = &[
    ("borrow", "Cow"),
    ("boxed", "Box"),
    ("cell", "Cell RefCell"),
    ("cmp", "Ordering Reverse"),
    (
        "collections",
        "BTreeMap BTreeSet BinaryHeap HashMap HashSet VecDeque",
    ),
    ("fmt", "Formatter"),
    (
        "iter",
        "Enumerate Filter FilterMap Map Peekable Rev Skip Zip",
    ),
    ("ops", "Range RangeInclusive"),
    ("option", "Option"),
    ("result", "Result"),
    ("str", "CharIndices"),
    ("string", "String"),
    ("vec", "Vec"),
];

pub struct Namer<'a> {
    pub cx: &'a Context,
    /// The types and traits that are declared inside bodies, and so have no path.
    pub local_items: &'a BTreeSet<String>,
}

impl Namer<'_> {
    fn users_item(&self, path: &str) -> String {
        let name = path.rsplit("::").next().unwrap_or(path);
        if self.local_items.contains(name) {
            name.to_owned()
        } else {
            format!("crate::{path}")
        }
    }

    pub fn ty(&self, ty: &Ty) -> String {
        let list = |types: &[Ty]| types.iter().map(|ty| self.ty(ty) + ",").collect::<String>();
        let mutable = |mutability: &Mutability, otherwise| {
            if *mutability == Mutability::Mutable {
                "mut "
            } else {
                otherwise
            }
        };
        match ty.kind() {
            TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_) | TyKind::Str => {
                self.cx.show(ty)
            }
            TyKind::Param(_, name) if !name.starts_with("impl ") => name.to_string(),
            TyKind::Tuple(fields) => format!("({})", list(fields)),
            TyKind::Ref(mutability, target) => {
                format!("&{}{}", mutable(mutability, ""), self.ty(target))
            }
            TyKind::Ptr(mutability, target) => {
                format!("*{}{}", mutable(mutability, "const "), self.ty(target))
            }
            TyKind::Slice(element) => format!("[{}]", self.ty(element)),
            TyKind::Array(element, length) => {
                format!("[{}; {}]", self.ty(element), self.cx.show(length))
            }
            TyKind::Adt(id, args) => {
                let adt = self.cx.adt(*id);
                if adt.origin != Origin::Model {
                    return format!("{}<{}>", self.users_item(&adt.path), list(args));
                }
                let is_listed = |(_, names): &&(&str, &str)| {
                    adt.path != "sync::atomic::Ordering"
                        && names.split(' ').any(|name| name == adt.name)
                };
                STANDARD_TYPES
                    .iter()
                    .find(is_listed)
                    .map_or("_".to_owned(), |(module, _)| {
                        format!("{STD}::{module}::{}<{}>", adt.name, list(args))
                    })
            }
            _ => "_".to_owned(),
        }
    }

    /// What goes before `::name`: the trait, whose `Self` the receiver gives, or else the type.
    pub fn owner(&self, call: &Call) -> Option<String> {
        let function = self.cx.function(call.function);
        let (owner, _) = function.path.rsplit_once("::")?;
        match (function.owner, function.origin) {
            (Owner::Trait(_), Origin::Model) => {
                return Some(format!("{STD}::{}", owner.replace("range::", "ops::")));
            }
            (Owner::Trait(_), _) => return Some(self.users_item(owner)),
            _ => {}
        }
        let own = match (
            self.cx.signature(call.function).params.first()?.kind(),
            call.receiver.kind(),
        ) {
            (TyKind::Ref(..), TyKind::Ref(_, target)) => match target.kind() {
                // A receiver such as `&mut &[T]`.
                TyKind::Ref(_, inner) => inner,
                _ => target,
            },
            (TyKind::Adt(id, _), _) if self.cx.adt(*id).path == "boxed::Box" => return None,
            _ => &call.receiver,
        };
        Some(self.ty(own))
            .filter(|own| own != "_")
            .map(|own| format!("<{own}>"))
    }
}
