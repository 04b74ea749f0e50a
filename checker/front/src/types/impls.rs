//! Finds impls by their trait or by the name of a member.

use super::generics::Item;
use super::*;
use crate::lean::{HashMap, HashSet, Listed, PushAll};
use crate::resolve::*;
use crate::source::name_of;
use crate::span::{Obstacle, ObstacleKind};
use std::rc::Rc;

/// What an impl is for, in terms of its own parameters.
pub(super) struct Header {
    /// The type, and then the other arguments of the trait if there is one.
    pub args: Args,
    /// Why the impl may not be there as it is written.
    pub doubt: Option<Obstacle>,
}

/// How many impls a trait had, and those of them that may be for one subject.
type Candidates = (usize, Rc<[ImplId]>);

/// It catches up with the index on each use, because dependencies and bodies are read on demand.
#[derive(Default)]
pub(super) struct ImplIndex {
    impls_seen: usize,
    traits_seen: usize,
    by_trait: HashMap<TraitId, Rc<Vec<ImplId>>>,
    by_subject: HashMap<(TraitId, Subject), Candidates>,
    trait_of: HashMap<ImplId, TraitId>,
    inherent_by_member: HashMap<String, Vec<ImplId>>,
    /// Inherent impls with members that could not be expanded.
    incomplete: Vec<ImplId>,
    /// Impls of traits that are not known, by the trait's name.
    unresolved: HashMap<String, Vec<(ImplId, Obstacle)>>,
    traits_by_member: HashMap<String, Vec<TraitId>>,
    /// The questions for which the models are loaded.
    asked: HashSet<(TraitId, Subject)>,
}

impl Context {
    fn impl_index(&self) -> std::cell::Ref<'_, ImplIndex> {
        let index = &self.index;
        let mut impls = self.impls.borrow_mut();
        while impls.impls_seen < index.impls.count() {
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
                    .push_all(block.members.unexpanded.get().map(|_| id));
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
        while impls.traits_seen < index.traits.count() {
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

    /// The type's variables must be resolved. One that is left may be any type, or any number.
    pub(super) fn subject(&self, ty: &Ty, is_number: bool) -> Subject {
        Subject::BuiltIn(match ty.kind() {
            TyKind::Ref(_, target) => return self.subject(target, is_number),
            TyKind::Adt(id, _) => return Subject::Adt(*id),
            TyKind::Infer(_) if !is_number => return Subject::Any,
            TyKind::Unknown(_) => return Subject::Any,
            TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_) | TyKind::Infer(_) => {
                "{scalar}"
            }
            TyKind::Str => "str",
            TyKind::Slice(_) | TyKind::Array(..) => "[",
            TyKind::Tuple(_) => "(",
            TyKind::Ptr(..) => "*",
            TyKind::Dyn(_) => "dyn",
            TyKind::Never => "!",
            TyKind::FnPtr(_) => "fn",
            TyKind::FnDef(..)
            | TyKind::Constructor(..)
            | TyKind::Closure(..)
            | TyKind::Param(..)
            | TyKind::Projection(..)
            | TyKind::Opaque(..)
            | TyKind::Const(_) => "",
        })
    }

    /// All the trait's impls that may be for the subject, among others.
    pub(super) fn impls_of(&self, id: TraitId, subject: Subject) -> Rc<Vec<ImplId>> {
        if self.impls.borrow_mut().asked.insert((id, subject)) {
            let declared = self.index.traits.get(id);
            if declared.origin == Origin::Model {
                self.index.load_impls(&declared.name, subject);
            }
        }
        self.impl_index()
            .by_trait
            .get(&id)
            .cloned()
            .unwrap_or_default()
    }

    /// The same, without those whose types start otherwise.
    pub(super) fn impls_for(&self, id: TraitId, subject: Subject) -> Rc<[ImplId]> {
        let all = self.impls_of(id, subject);
        if let Some((count, found)) = self.impls.borrow().by_subject.get(&(id, subject))
            && *count == all.len()
        {
            return found.clone();
        }
        let may_fit = |block: &ImplId| {
            let own = self.subject(&self.impl_self_ty(*block), false);
            subject == Subject::Any || [subject, Subject::Any, Subject::BuiltIn("")].contains(&own)
        };
        let found: Rc<[ImplId]> = all.iter().copied().filter(may_fit).listed().into();
        let entry = (all.len(), found.clone());
        let mut impls = self.impls.borrow_mut();
        impls.by_subject.insert((id, subject), entry);
        found
    }

    pub(super) fn trait_of_impl(&self, id: ImplId) -> Option<TraitId> {
        self.impl_index().trait_of.get(&id).copied()
    }

    pub(super) fn inherent_impls_with(&self, member: &str, subject: Subject) -> Vec<ImplId> {
        self.index.load_impls(&format!(".{member}"), subject);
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
        self.index.load_traits(&format!(".{member}"));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{CrateSpec, STACK_SIZE};
    use std::path::PathBuf;

    fn open() -> Context {
        let files = std::collections::BTreeMap::from([(PathBuf::from("lib.rs"), String::new())]);
        Context::new(Box::new(files), &CrateSpec::single_file("lib.rs")).unwrap()
    }

    fn check_listings() {
        use crate::source::models::{IMPLS, NAMES, PIECES, TRAITS};
        let cx = open();
        cx.library_functions();
        let (index, mut unlisted) = (&cx.index, Vec::new());
        // A macro's items are placed at its call, and a derive's on the line before its type.
        let is_at = |piece: usize, span: crate::span::Span| {
            let lines = PIECES[piece].text.matches('\n').count() as u32;
            let start = PIECES[piece].line;
            PIECES[piece].file == span.file.0
                && (start.saturating_sub(2)..=start + lines).contains(&span.start.line)
        };
        for id in index.impls.ids() {
            let block = index.impls.get(id);
            let subject = match cx.subject(&cx.impl_self_ty(id), false) {
                Subject::Adt(adt) => cx.adt(adt).name.clone(),
                Subject::BuiltIn(name) => name.to_owned(),
                Subject::Any => "?".to_owned(),
            };
            let keys: Vec<String> = match cx.trait_of_impl(id) {
                Some(implemented) => vec![index.traits.get(implemented).name.clone()],
                None => block
                    .members
                    .list
                    .borrow()
                    .iter()
                    .map(|(name, _)| format!(".{name}"))
                    .collect(),
            };
            let covers = |piece: usize| {
                let subjects = PIECES[piece].subjects;
                is_at(piece, block.span)
                    && (subjects.contains(&"") || subjects.contains(&subject.as_str()))
            };
            let missed = keys
                .into_iter()
                .filter(|key| !IMPLS.pieces(key).any(covers));
            unlisted.extend(missed.map(|key| format!("{key} for `{subject}`")));
        }
        for declared in index.traits.ids().map(|id| index.traits.get(id)) {
            let shares_a_piece = |key: &String| {
                TRAITS
                    .pieces(key)
                    .any(|piece| TRAITS.pieces(&declared.name).any(|own| own == piece))
            };
            let members = declared.members.list.borrow();
            let keys = members.iter().map(|(name, _)| format!(".{name}"));
            unlisted.extend(
                keys.chain([declared.name.clone()])
                    .filter(|key| !shares_a_piece(key)),
            );
        }
        for scope in index.scopes.ids().map(|id| index.scopes.get(id)) {
            // A module that a macro makes is loaded whole.
            if scope.krate == MODELS && PIECES.iter().any(|piece| piece.module == scope.prefix) {
                let names = scope.names.borrow();
                let is_item =
                    |entry: &Entry| !matches!(entry.binding, Binding::Item(Namespace::Macro, _));
                let names = names
                    .iter()
                    .filter(|(_, entries)| entries.iter().any(is_item));
                let paths = names.map(|(name, _)| format!("{}{name}", scope.prefix));
                unlisted.extend(paths.filter(|path| NAMES.pieces(path).next().is_none()));
            }
        }
        assert!(index.impls.count() > 1000 && index.unexpanded.borrow().is_empty());
        assert_eq!(unlisted, [""; 0]);
    }

    #[test]
    fn every_model_is_listed_under_all_that_it_holds() {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
        thread.spawn(check_listings).unwrap().join().unwrap();
    }
}
