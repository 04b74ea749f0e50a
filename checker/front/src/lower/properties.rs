//! Questions about types: what dropping, cloning and hashing them can run.

use super::Lowerer;
use super::types::Role;
use crate::ir::{Type, TypeId};
use crate::lean::{Listed, PushAll, Set};
use crate::resolve::{Def, Origin};
use crate::span::Span;
use crate::types::{Args, Callee, Ty, TyKind};

impl Lowerer<'_> {
    /// Whether the type may have a `Drop` impl of its own, or contents that are not known.
    pub(super) fn has_destructor(&self, id: TypeId) -> bool {
        match self.types.role(id) {
            Role::Structural => *self.types.get(id) == Type::Guard,
            Role::Hidden(_) | Role::Boxed(_) => false,
            Role::Declared(ty, _) => !matches!(self.cx.drop_impl(ty, self.root), Ok(None)),
            Role::Erased(ty) => matches!(ty.kind(), TyKind::Dyn(_)),
            Role::Unknown(_) => true,
        }
    }

    /// The parts that are dropped with a value.
    fn owned_parts(&self, id: TypeId) -> Vec<TypeId> {
        match (self.types.get(id), self.types.role(id)) {
            (Type::Ref(_) | Type::MutRef(_), _) | (_, Role::Erased(_)) => Vec::new(),
            (_, Role::Declared(ty, _)) if self.cx.is_copy(ty, self.root) => Vec::new(),
            _ => self.types.parts(id),
        }
    }

    /// As `std::mem::needs_drop`. A sequence of no fixed length stands for a buffer on the heap.
    pub(super) fn needs_drop(&self, id: TypeId) -> bool {
        let owned = self.reachable([id], |id| self.owned_parts(id));
        owned.into_iter().any(|id| {
            let is_buffer = matches!(
                self.types.get(id),
                Type::Box(_) | Type::Seq { length: None, .. }
            );
            is_buffer || self.has_destructor(id)
        })
    }

    /// Whether dropping a value can cost anything. Freeing one buffer does not.
    pub(super) fn has_glue(&mut self, id: TypeId) -> bool {
        if let Some(known) = self.types.has_glue.get(&id) {
            return *known;
        }
        // A type that is met again inside itself is recursive, and each of its nodes costs.
        self.types.has_glue.insert(id, true);
        let found = match *self.types.get(id) {
            Type::Seq { element, .. } => self.needs_drop(element),
            _ => {
                self.has_destructor(id)
                    || self.owns_block(id)
                    || self
                        .owned_parts(id)
                        .into_iter()
                        .any(|part| self.has_glue(part))
            }
        };
        let found = found || self.is_watched(id, |id| self.owned_parts(id));
        self.types.has_glue.insert(id, found);
        found
    }

    /// Whether one of the watched type parameters is among the parts of a value.
    pub(super) fn is_watched(&self, id: TypeId, parts: impl Fn(TypeId) -> Vec<TypeId>) -> bool {
        let watched = &self.types.watched;
        !watched.is_empty()
            && self
                .reachable([id], parts)
                .iter()
                .any(|part| watched.contains(part))
    }

    /// The types that can be met inside values of these, themselves included.
    pub(super) fn reachable(
        &self,
        from: impl IntoIterator<Item = TypeId>,
        parts: impl Fn(TypeId) -> Vec<TypeId>,
    ) -> Set<TypeId> {
        let mut seen = Set::new();
        let mut pending: Vec<TypeId> = from.into_iter().listed();
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                pending.push_all(parts(id));
            }
        }
        seen
    }

    pub(super) fn leads_to(&self, from: Vec<TypeId>, target: TypeId) -> bool {
        self.reachable(from, |id| self.types.parts(id))
            .contains(&target)
    }

    /// Whether values of the type are the nodes of a recursive type.
    pub(super) fn is_node(&self, id: TypeId) -> bool {
        matches!(
            self.types.role(id),
            Role::Declared(_, Origin::User) | Role::Erased(_)
        ) && self.leads_to(self.types.parts(id), id)
    }

    /// Whether a value may hold a `&mut`, and so must not be copied.
    pub(super) fn holds_mut(&self, id: TypeId) -> bool {
        let inside = self.reachable([id], |id| match (self.types.get(id), self.types.role(id)) {
            (Type::Ref(_), _) | (_, Role::Hidden(_)) => Vec::new(),
            _ => self.types.parts(id),
        });
        inside.into_iter().any(|id| match self.types.role(id) {
            Role::Erased(ty) => matches!(ty.kind(), TyKind::Dyn(_)),
            _ => matches!(self.types.get(id), Type::MutRef(_)),
        })
    }

    pub(super) fn may_be_zero_sized(&self, id: TypeId) -> bool {
        match self.types.get(id) {
            Type::Int(_) | Type::Bool | Type::Ref(_) | Type::MutRef(_) | Type::Box(_) => false,
            Type::Struct(record) => record
                .fields
                .iter()
                .all(|field| self.may_be_zero_sized(field.ty)),
            Type::Enum(_) | Type::Seq { .. } | Type::Opaque | Type::Handed | Type::Guard => true,
        }
    }

    /// Who wrote the impl that a call of a standard trait's method runs, where that is known.
    fn impl_origin(&self, method: &str, args: Args) -> Option<Origin> {
        match self.cx.resolve_call(
            self.model_function(method)?,
            &args,
            self.root,
            Span::default(),
        ) {
            Ok(Callee::Item(function, _)) => Some(self.cx.function(function).origin),
            _ => None,
        }
    }

    /// Whether cloning is a bitwise copy at no cost.
    pub(super) fn is_plain(&mut self, ty: &Ty) -> bool {
        let parts = match ty.kind() {
            TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_) | TyKind::Never => {
                return true;
            }
            TyKind::Ref(..)
            | TyKind::Ptr(..)
            | TyKind::FnDef(..)
            | TyKind::Constructor(..)
            | TyKind::FnPtr(_) => return true,
            TyKind::Param(..) | TyKind::Projection(..) | TyKind::Opaque(..) => {
                return self.stand_in(ty).is_none();
            }
            TyKind::Tuple(fields) => fields.to_vec(),
            TyKind::Adt(id, args)
                if self.impl_origin("clone::Clone::clone", [ty.clone()].into())
                    == Some(Origin::Derived) =>
            {
                let variants = 0..self.cx.adt(*id).variants.len() as u32;
                variants
                    .flat_map(|variant| self.cx.field_types(*id, variant, args, self.root))
                    .listed()
            }
            _ => return false,
        };
        let id = self.ty(ty);
        !self.needs_drop(id) && parts.iter().all(|part| self.is_plain(part))
    }

    /// Whether a method of a standard trait, called on the type, may reach an impl of the user's.
    pub(super) fn may_run_user_impl(&mut self, ty: &Ty, method: &str) -> bool {
        let hasher = match self.cx.model("hash::DefaultHasher") {
            Some(Def::Adt(id)) => Ty::new(TyKind::Adt(id, Args::default())),
            _ => return true,
        };
        let count = self
            .model_function(method)
            .map_or(1, |id| self.cx.generic_params(id).len());
        let id = self.ty(ty);
        self.reachable([id], |id| self.types.parts(id))
            .into_iter()
            .any(|id| match self.types.role(id) {
                Role::Declared(ty, Origin::User) => {
                    let args = [ty.clone(), hasher.clone()]
                        .into_iter()
                        .take(count)
                        .collect();
                    self.impl_origin(method, args) == Some(Origin::User)
                }
                Role::Erased(_) | Role::Unknown(_) => true,
                Role::Declared(..) | Role::Structural | Role::Hidden(_) | Role::Boxed(_) => false,
            })
    }
}
