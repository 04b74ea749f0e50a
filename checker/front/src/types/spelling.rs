//! Writes a type so that the compiler reads it as that type inside a given function.

use super::*;
use crate::resolve::{AdtId, Binding, Def, FnId, Origin, Res, ScopeId, ScopeKind};

/// The standard types whose models have the real parameters, with their real paths.
const STANDARD: [(&str, &str); 19] = [
    ("borrow::Cow", "alloc::borrow::Cow"),
    ("boxed::Box", "alloc::boxed::Box"),
    ("cell::Cell", "core::cell::Cell"),
    ("cell::RefCell", "core::cell::RefCell"),
    ("cmp::Ordering", "core::cmp::Ordering"),
    ("cmp::Reverse", "core::cmp::Reverse"),
    (
        "collections::deque::VecDeque",
        "alloc::collections::VecDeque",
    ),
    (
        "collections::heap::BinaryHeap",
        "alloc::collections::BinaryHeap",
    ),
    ("marker::PhantomData", "core::marker::PhantomData"),
    ("option::Option", "core::option::Option"),
    ("ptr::NonNull", "core::ptr::NonNull"),
    ("range::Range", "core::ops::Range"),
    ("rc::Rc", "alloc::rc::Rc"),
    ("result::Result", "core::result::Result"),
    ("string::String", "alloc::string::String"),
    ("time::Duration", "core::time::Duration"),
    ("vec::Vec", "alloc::vec::Vec"),
    ("wrappers::NonZero", "core::num::NonZero"),
    ("wrappers::Wrapping", "core::num::Wrapping"),
];

impl Context {
    /// A type of the same size, by paths that start with `crate`, `core` or `alloc`, or with a name
    /// that is in scope. There is none for a closure, a type parameter or what is private elsewhere.
    pub fn spelled_out(&self, ty: &Ty, function: FnId) -> Option<String> {
        let inner = |ty: &Ty| self.spelled_out(ty, function);
        let list = |types: &[Ty]| -> Option<String> {
            types.iter().map(|ty| Some(inner(ty)? + ",")).collect()
        };
        Some(match ty.kind() {
            TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_) | TyKind::Str => {
                format!("core::primitive::{}", self.show(ty))
            }
            TyKind::Const(value) => value.to_string(),
            TyKind::Tuple(fields) => format!("({})", list(fields)?),
            TyKind::Ref(Mutability::Shared, target) => format!("&{}", inner(target)?),
            TyKind::Ref(Mutability::Mutable, target) => format!("&mut {}", inner(target)?),
            TyKind::Slice(element) => format!("[{}]", inner(element)?),
            TyKind::Array(element, length) => format!("[{}; {}]", inner(element)?, inner(length)?),
            TyKind::Adt(id, args) if self.adt(*id).origin == Origin::Model => {
                let adt = self.adt(*id);
                let (_, path) = STANDARD.iter().find(|(model, _)| *model == adt.path)?;
                match args.first().map(Ty::kind) {
                    Some(TyKind::Dyn(_)) => format!("{path}<dyn core::marker::Send>"),
                    _ => format!("{path}<{}>", list(args)?),
                }
            }
            // A bound on a parameter may hold of `Arc` and not of `Rc`, which share a model.
            TyKind::Adt(id, args) if args.iter().all(|arg| self.is_unmistakable(arg)) => {
                let is_same =
                    |found: Ty| matches!(found.kind(), TyKind::Adt(other, _) if other == id);
                let imported = || {
                    let found = self.type_in_scope(function, &self.show(ty));
                    found
                        .is_some_and(is_same)
                        .then(|| format!("r#{}", self.adt(*id).name))
                };
                let path = self.path_from_crate(*id, function).or_else(imported)?;
                format!("{path}<{}>", list(args)?)
            }
            _ => return None,
        })
    }

    /// Whether the type is spelled as itself, and not as another of its size.
    fn is_unmistakable(&self, ty: &Ty) -> bool {
        let shown = self.show(ty);
        !["Rc<", "dyn ", "…"].iter().any(|part| shown.contains(part))
    }

    fn path_from_crate(&self, id: AdtId, function: FnId) -> Option<String> {
        let (index, from) = (&self.index, self.function(function).site.scope);
        let visible_name = |scope: ScopeId, wanted: Res| {
            let scope = Some(index.scopes.get(scope)).filter(|s| s.kind == ScopeKind::Module)?;
            let names = scope.names.borrow();
            let found = names.iter().find(|(_, entries)| {
                entries.iter().any(|entry| {
                    matches!(&entry.binding, Binding::Item(_, res) if *res == wanted)
                        && index.is_visible(entry.visibility, from)
                })
            });
            found.map(|(name, _)| format!("::r#{name}"))
        };
        let mut scope = self.adt(id).site.scope;
        let mut path = visible_name(scope, Res::Def(Def::Adt(id)))?;
        while let Some(parent) = index.scopes.get(scope).parent {
            path = visible_name(parent, Res::Module(scope))? + &path;
            scope = parent;
        }
        (index.scopes.get(scope).krate == index.scopes.get(from).krate)
            .then(|| format!("crate{path}"))
    }
}
