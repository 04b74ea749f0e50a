//! Reads bounds, `dyn` types and associated types as they are written.

use super::generics::{Item, Predicate, TraitRef};
use super::written::{Omitted, Reader};
use super::*;
use crate::lean::{Arrange, Listed, PushAll};
use crate::resolve::*;
use crate::source::name_of;
use crate::span::{Obstacle, ObstacleKind};
use std::rc::Rc;
use syn::{GenericArgument, PathArguments, PathSegment, TypeParamBound};

/// Traits with no items, which the compiler implements itself and which never decide a callee here.
const AUTO_TRAITS: &[&str] = &["RefUnwindSafe", "Send", "Sync", "Unpin", "UnwindSafe"];

pub(super) fn trait_paths<'a>(
    bounds: impl IntoIterator<Item = &'a TypeParamBound>,
) -> impl Iterator<Item = &'a syn::Path> {
    bounds.into_iter().filter_map(|bound| match bound {
        TypeParamBound::Trait(bound) if bound.maybe.is_none() => Some(&bound.path),
        _ => None,
    })
}

fn is_named(ty: &syn::Type, name: &str) -> bool {
    match ty {
        syn::Type::Group(inner) => is_named(&inner.elem, name),
        syn::Type::Path(path) => {
            path.qself.is_none()
                && path
                    .path
                    .get_ident()
                    .is_some_and(|own| name_of(own) == name)
        }
        _ => false,
    }
}

/// The bounds on a parameter, where it is declared and in the `where` clause.
fn bounds_on<'a>(
    generics: &'a syn::Generics,
    name: &'a str,
) -> impl Iterator<Item = &'a TypeParamBound> {
    let declared = generics
        .type_params()
        .filter(move |param| name_of(&param.ident) == name)
        .flat_map(|param| &param.bounds);
    let clauses = generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates)
        .filter_map(move |clause| match clause {
            syn::WherePredicate::Type(clause) if is_named(&clause.bounded_ty, name) => {
                Some(&clause.bounds)
            }
            _ => None,
        });
    declared.chain(clauses.flatten())
}

/// Whether the parameter is `?Sized`.
pub(super) fn is_relaxed(generics: &syn::Generics, param: &syn::TypeParam) -> bool {
    bounds_on(generics, &name_of(&param.ident))
        .any(|bound| matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some()))
}

impl Context {
    /// The traits that the item itself puts on a parameter, not yet read.
    pub(super) fn written_bounds(&self, item: Item, name: &str) -> Vec<syn::Path> {
        let mut paths: Vec<_> = self.with_declaration(item, |generics, _| {
            trait_paths(bounds_on(generics, name)).cloned().listed()
        });
        if let (Item::Trait(id), "Self") = (item, name) {
            paths.push_all(trait_paths(&self.index.traits.get(id).supertraits).cloned());
        }
        paths
    }

    /// Whether the trait or a supertrait has the associated type. It reads no generic argument,
    /// because one of those may be what is asking.
    fn has_associated_type(&self, id: TraitId, name: &str, seen: &mut Vec<TraitId>) -> bool {
        if seen.contains(&id) {
            return false;
        }
        seen.push(id);
        let reader = self.reader(Item::Trait(id));
        self.index.traits.get(id).members.alias(name).is_some()
            || self
                .written_bounds(Item::Trait(id), "Self")
                .iter()
                .any(|path| {
                    reader
                        .trait_id(path, path.segments.len())
                        .is_ok_and(|above| self.has_associated_type(above, name, seen))
                })
    }

    /// The associated type of the trait or a supertrait, with that trait's arguments.
    fn find_associated_type(&self, bound: TraitRef, name: &str) -> Option<(AliasId, Args)> {
        let own = |bound: TraitRef| {
            Some((
                self.index.traits.get(bound.id).members.alias(name)?,
                bound.args,
            ))
        };
        own(bound.clone()).or_else(|| self.with_supertraits(bound).into_iter().find_map(own))
    }
}

impl Reader<'_> {
    pub fn trait_id(&self, path: &syn::Path, length: usize) -> Result<TraitId, Obstacle> {
        match self.resolve(path, length, Namespace::Type)? {
            (Res::Def(Def::Trait(id)), done) if done == length => Ok(id),
            _ => Err(obstacle(
                ObstacleKind::UnresolvedName,
                format!("`{}` is not a trait", path_text(path)),
                self.cx.index.path_span(path),
            )),
        }
    }

    pub fn trait_ref(&mut self, path: &syn::Path, subject: Ty) -> Result<TraitRef, Obstacle> {
        self.trait_prefix(path, path.segments.len(), subject, Omitted::Default)
    }

    /// The trait that the first `length` segments name.
    pub fn trait_prefix(
        &mut self,
        path: &syn::Path,
        length: usize,
        subject: Ty,
        omitted: Omitted,
    ) -> Result<TraitRef, Obstacle> {
        let id = self.trait_id(path, length)?;
        Ok(TraitRef {
            id,
            args: self.args(
                Item::Trait(id),
                vec![subject],
                &path.segments[length - 1],
                omitted,
            )?,
        })
    }

    fn no_such_type(&self, bound: Option<TraitId>, name: &syn::Ident) -> Obstacle {
        let (kind, why) = match bound.map(|id| self.cx.index.traits.get(id).origin) {
            Some(Origin::Model) => (ObstacleKind::MissingModel, "has no model"),
            _ => (ObstacleKind::UnresolvedName, "cannot be resolved"),
        };
        obstacle(
            kind,
            format!("the associated type `{name}` {why}"),
            self.span(name.span()),
        )
    }

    /// `<T as Trait>::Name`.
    pub fn projection(&mut self, bound: TraitRef, segment: &PathSegment) -> Result<Ty, Obstacle> {
        let id = bound.id;
        let (alias, args) = self
            .cx
            .find_associated_type(bound, &name_of(&segment.ident))
            .ok_or_else(|| self.no_such_type(Some(id), &segment.ident))?;
        Ok(Ty::new(TyKind::Projection(
            alias,
            self.args(Item::Alias(alias), args.to_vec(), segment, Omitted::Default)?,
        )))
    }

    /// `T::Name`, where the trait must be found among the bounds on `T`.
    pub fn associated_type(
        &mut self,
        subject: &Ty,
        is_self: bool,
        segment: &PathSegment,
    ) -> Result<Ty, Obstacle> {
        let (cx, name) = (self.cx, name_of(&segment.ident));
        let mut candidates = Vec::new();
        match self.container() {
            Item::Trait(id)
                if *subject == cx.generics(Item::Trait(id)).identity[0]
                    && cx.index.traits.get(id).members.alias(&name).is_some() =>
            {
                return self.projection(
                    TraitRef {
                        id,
                        args: cx.generics(Item::Trait(id)).identity.clone(),
                    },
                    segment,
                );
            }
            Item::Impl(id) if is_self => candidates.push_all(
                cx.index
                    .impls
                    .get(id)
                    .trait_path
                    .clone()
                    .map(|path| (Item::Impl(id), path)),
            ),
            _ => {}
        }
        let own_name = if let TyKind::Param(_, name) = subject.kind() {
            Some(&**name)
        } else {
            None
        };
        for param in own_name.into_iter().chain(is_self.then_some("Self")) {
            for item in [self.item].into_iter().chain(cx.parent(self.item)) {
                candidates.push_all(
                    cx.written_bounds(item, param)
                        .into_iter()
                        .map(|path| (item, path)),
                );
            }
        }
        let mut unread = subject.obstacle();
        for (item, path) in candidates {
            let mut reader = cx.reader(item);
            match reader.trait_id(&path, path.segments.len()) {
                Ok(id) if cx.has_associated_type(id, &name, &mut Vec::new()) => {
                    return self.projection(reader.trait_ref(&path, subject.clone())?, segment);
                }
                Ok(_) => {}
                Err(why) => unread = Some(why),
            }
        }
        Err(unread.unwrap_or_else(|| self.no_such_type(None, &segment.ident)))
    }

    pub fn where_clauses(&mut self, generics: &syn::Generics, output: &mut Vec<Predicate>) {
        for param in generics.type_params() {
            if let Some(subject) = self.param(&name_of(&param.ident)) {
                self.bounds(&subject, &param.bounds, output);
            }
        }
        for clause in generics
            .where_clause
            .iter()
            .flat_map(|clause| &clause.predicates)
        {
            if let syn::WherePredicate::Type(clause) = clause {
                let subject = self.ty(&clause.bounded_ty);
                self.bounds(&subject, &clause.bounds, output);
            }
        }
    }

    pub fn bounds<'b>(
        &mut self,
        subject: &Ty,
        bounds: impl IntoIterator<Item = &'b TypeParamBound>,
        output: &mut Vec<Predicate>,
    ) {
        for path in trait_paths(bounds) {
            if let Err(why) = self.bound(subject, path, output) {
                output.push(Predicate::Unknown(subject.clone(), Rc::new(why)));
            }
        }
    }

    fn bound(
        &mut self,
        subject: &Ty,
        path: &syn::Path,
        output: &mut Vec<Predicate>,
    ) -> Result<(), Obstacle> {
        let (cx, Some(last)) = (self.cx, path.segments.last()) else {
            return Ok(());
        };
        let read = self.trait_ref(path, subject.clone());
        let is_standard = match &read {
            Ok(bound) => cx.index.traits.get(bound.id).origin == Origin::Model,
            Err(why) => why.kind == ObstacleKind::MissingModel,
        };
        if is_standard
            && (AUTO_TRAITS.iter().any(|name| last.ident == name)
                || (last.ident == "Sized" && cx.index.is_model(self.site.scope)))
        {
            return Ok(());
        }
        let bound = read?;
        if let Some(id) = cx.lang.without_async(bound.id)
            && let PathArguments::Parenthesized(call) = &last.arguments
        {
            let future = Ty::new(TyKind::Projection(cx.lang.call_output, bound.args.clone()));
            output.push_all([
                Predicate::Trait(TraitRef { id, ..bound }),
                Predicate::Trait(TraitRef::new(cx.lang.future, [future.clone()])),
                Predicate::Projection(
                    cx.lang.future_output,
                    [future].into(),
                    self.result(&call.output),
                ),
            ]);
            return Ok(());
        }
        output.push(Predicate::Trait(bound.clone()));
        let associated = |this: &mut Self, name: &syn::Ident, written| {
            let (alias, args) = cx
                .find_associated_type(bound.clone(), &name_of(name))
                .ok_or_else(|| this.no_such_type(Some(bound.id), name))?;
            Ok((
                alias,
                this.args_from(
                    Item::Alias(alias),
                    args.to_vec(),
                    written,
                    name,
                    Omitted::Default,
                )?,
            ))
        };
        match &last.arguments {
            PathArguments::None => {}
            PathArguments::Parenthesized(call) => output.push(Predicate::Projection(
                cx.lang.call_output,
                bound.args.clone(),
                self.result(&call.output),
            )),
            PathArguments::AngleBracketed(list) => {
                for arg in &list.args {
                    match arg {
                        GenericArgument::AssocType(binding) => {
                            let (alias, args) =
                                associated(self, &binding.ident, binding.generics.as_ref())?;
                            output.push(Predicate::Projection(alias, args, self.ty(&binding.ty)));
                        }
                        GenericArgument::Constraint(constraint) => {
                            let (alias, args) =
                                associated(self, &constraint.ident, constraint.generics.as_ref())?;
                            self.bounds(
                                &Ty::new(TyKind::Projection(alias, args)),
                                &constraint.bounds,
                                output,
                            );
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok(())
    }

    /// `dyn` of these traits.
    pub fn object<'b>(
        &mut self,
        paths: impl Iterator<Item = &'b syn::Path>,
    ) -> Result<Ty, Obstacle> {
        let mut predicates = Vec::new();
        for path in paths {
            self.bound(&Ty::unit(), path, &mut predicates)?;
        }
        let mut object = Dyn {
            principal: None,
            args: [].into(),
            bindings: Vec::new(),
        };
        for predicate in predicates {
            match predicate {
                Predicate::Trait(bound) => {
                    (object.principal, object.args) = (Some(bound.id), bound.args[1..].into())
                }
                Predicate::Projection(alias, _, ty) => object.bindings.push((alias, ty)),
                Predicate::Unknown(_, why) => return Err((*why).clone()),
            }
        }
        object.bindings.arrange_by_key(|(alias, _)| *alias);
        Ok(Ty::new(TyKind::Dyn(object)))
    }
}
