//! Finds impls by their trait or by the name of a member.

use super::generics::Item;
use super::*;
use crate::resolve::*;
use crate::source::name_of;
use crate::span::{Obstacle, ObstacleKind};
use std::collections::BTreeMap;
use std::rc::Rc;

/// What an impl is for, in terms of its own parameters.
pub(super) struct Header {
    /// The type, and then the other arguments of the trait if there is one.
    pub args: Args,
    /// Why the impl may not be there as it is written.
    pub doubt: Option<Obstacle>,
}

/// It catches up with the index on each use, because dependencies and bodies are read on demand.
#[derive(Default)]
pub(super) struct ImplIndex {
    impls_seen: usize,
    traits_seen: usize,
    by_trait: BTreeMap<TraitId, Rc<Vec<ImplId>>>,
    trait_of: BTreeMap<ImplId, TraitId>,
    inherent_by_member: BTreeMap<String, Vec<ImplId>>,
    /// Inherent impls with members that could not be expanded.
    incomplete: Vec<ImplId>,
    /// Impls of traits that are not known, by the trait's name.
    unresolved: BTreeMap<String, Vec<(ImplId, Obstacle)>>,
    traits_by_member: BTreeMap<String, Vec<TraitId>>,
}

impl Context {
    fn impl_index(&self) -> std::cell::Ref<'_, ImplIndex> {
        let index = &self.index;
        let mut impls = self.impls.borrow_mut();
        while impls.impls_seen < index.impls.len() {
            let id = ImplId::new(impls.impls_seen);
            impls.impls_seen += 1;
            let block = index.impls.get(id);
            let Some(path) = &block.trait_path else {
                for (name, _) in block.members.list.borrow().iter() {
                    impls
                        .inherent_by_member
                        .entry(name.clone())
                        .or_default()
                        .push(id);
                }
                impls
                    .incomplete
                    .extend(block.members.unexpanded.get().map(|_| id));
                continue;
            };
            match self
                .reader(Item::Impl(id))
                .trait_id(path, path.segments.len())
            {
                Ok(implemented) => {
                    Rc::make_mut(impls.by_trait.entry(implemented).or_default()).push(id);
                    impls.trait_of.insert(id, implemented);
                }
                Err(why) => {
                    let name = path
                        .segments
                        .last()
                        .map(|last| name_of(&last.ident))
                        .unwrap_or_default();
                    impls.unresolved.entry(name).or_default().push((id, why));
                }
            }
        }
        while impls.traits_seen < index.traits.len() {
            let id = TraitId::new(impls.traits_seen);
            impls.traits_seen += 1;
            for (name, _) in index.traits.get(id).members.list.borrow().iter() {
                impls
                    .traits_by_member
                    .entry(name.clone())
                    .or_default()
                    .push(id);
            }
        }
        drop(impls);
        self.impls.borrow()
    }

    pub(super) fn impls_of(&self, id: TraitId) -> Rc<Vec<ImplId>> {
        self.impl_index()
            .by_trait
            .get(&id)
            .cloned()
            .unwrap_or_default()
    }

    pub(super) fn trait_of_impl(&self, id: ImplId) -> Option<TraitId> {
        self.impl_index().trait_of.get(&id).copied()
    }

    pub(super) fn inherent_impls_with(&self, member: &str) -> Vec<ImplId> {
        self.impl_index()
            .inherent_by_member
            .get(member)
            .cloned()
            .unwrap_or_default()
    }

    pub(super) fn incomplete_impls(&self) -> Vec<ImplId> {
        self.impl_index().incomplete.clone()
    }

    pub(super) fn unresolved_impls(&self, trait_name: &str) -> Vec<(ImplId, Obstacle)> {
        self.impl_index()
            .unresolved
            .get(trait_name)
            .cloned()
            .unwrap_or_default()
    }

    /// Impls whose trait has this one's name and is not known to be another.
    pub(super) fn possible_impls(&self, id: TraitId) -> Vec<(ImplId, Obstacle)> {
        let mut impls = self.unresolved_impls(&self.index.traits.get(id).name);
        impls.retain(|(_, why)| {
            !matches!(
                why.kind,
                ObstacleKind::ExternalCall | ObstacleKind::MissingModel
            )
        });
        impls
    }

    pub(super) fn traits_with(&self, member: &str) -> Vec<TraitId> {
        self.impl_index()
            .traits_by_member
            .get(member)
            .cloned()
            .unwrap_or_default()
    }

    pub(super) fn impl_self_ty(&self, id: ImplId) -> Ty {
        let block = self.index.impls.get(id);
        let cycle = || {
            Ty::unknown(obstacle(
                ObstacleKind::Inference,
                "the type of this impl is defined by itself",
                block.span,
            ))
        };
        self.memos
            .self_types
            .get_guarded(id, cycle, || self.reader(Item::Impl(id)).ty(&block.self_ty))
    }

    pub(super) fn header(&self, id: ImplId) -> Rc<Header> {
        self.memos.headers.get(id, || {
            let (block, own) = (self.index.impls.get(id), self.impl_self_ty(id));
            let args = match block
                .trait_path
                .as_ref()
                .map(|path| self.reader(Item::Impl(id)).trait_ref(path, own.clone()))
            {
                Some(Ok(implemented)) => implemented.args,
                Some(Err(why)) => [own, Ty::unknown(why)].into(),
                None => [own].into(),
            };
            Rc::new(Header {
                args,
                doubt: self.index.doubt(&block.doubt),
            })
        })
    }

    /// The name of a standard type in the table of the real library.
    pub(super) fn standard_name(&self, ty: &Ty) -> Option<String> {
        Some(match ty.kind() {
            TyKind::Adt(id, _) => Some(self.adt(*id))
                .filter(|adt| adt.origin == Origin::Model)?
                .name
                .clone(),
            TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_) | TyKind::Str => {
                self.show(ty)
            }
            TyKind::Slice(_) => "slice".to_owned(),
            TyKind::Array(..) => "array".to_owned(),
            TyKind::Tuple(_) => "tuple".to_owned(),
            TyKind::Ptr(..) => "pointer".to_owned(),
            _ => return None,
        })
    }
}
