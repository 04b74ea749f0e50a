//! Stops a search for a method where rustc could choose one that has no model or was not read.

use super::generics::TraitRef;
use super::method::{Candidate, Search, Source};
use super::table::VarKind;
use super::*;
use crate::lean::Listed;
use crate::resolve::surface::{self, Through};

impl Checker<'_> {
    /// Fails if the type may have an inherent item of this name that is not among the candidates.
    pub(super) fn check_unseen_inherent(
        &mut self,
        ty: &Ty,
        found: &[Candidate],
        search: &Search,
    ) -> Checked<()> {
        let cx = self.cx;
        let standard = match self.solver.table.var_kind(ty) {
            Some(VarKind::Int) => Some("i32".to_owned()),
            Some(VarKind::Float) => Some("f64".to_owned()),
            _ => cx.standard_name(ty).filter(|_| search.is_users),
        };
        let applies = |this: &mut Self, candidate: &Candidate| match &candidate.source {
            Source::Impl(id, own) => {
                own == ty && this.solver.impl_applies(*id, std::slice::from_ref(ty)) != Outcome::No
            }
            Source::Bound(bound) => bound.args[0] == *ty,
            Source::Trait(_) => false,
        };
        let mut unseen = standard
            .filter(|standard| surface::type_has(standard, &search.name, search.needs_self))
            .map(|standard| match ty.kind() {
                TyKind::Infer(_) => self.not_inferred(search.span),
                _ => obstacle(
                    ObstacleKind::MissingModel,
                    format!("`{standard}::{}` has no model", search.name),
                    search.span,
                ),
            });
        if let TyKind::Adt(id, _) = ty.kind() {
            unseen = unseen.or_else(|| cx.index.unseen_impls(*id));
        }
        for id in cx
            .incomplete_impls()
            .into_iter()
            .filter(|&id| !self.solver.table.rules_out(&cx.impl_self_ty(id), ty))
        {
            unseen = cx.index.impls.get(id).members.unexpanded.get().cloned();
        }
        if matches!(ty.kind(), TyKind::Param(..) | TyKind::Dyn(_)) {
            for clause in self.solver.assumed(ty, &|clause| clause.subject() == ty) {
                match clause {
                    Predicate::Unknown(_, why) => unseen = Some((*why).clone()),
                    Predicate::Trait(bound) if search.is_users => {
                        unseen = unseen.or_else(|| self.unmodelled_member(bound.id, search))
                    }
                    _ => {}
                }
            }
        }
        match unseen {
            Some(why) if !found.iter().any(|candidate| applies(self, candidate)) => Err(why),
            _ => Ok(()),
        }
    }

    /// Why the trait may have a member of this name that is not listed.
    fn unmodelled_member(&self, id: TraitId, search: &Search) -> Option<Obstacle> {
        let declared = self.cx.index.traits.get(id);
        let is_real = || {
            declared.origin == Origin::Model
                && surface::traits_with(&search.name).any(|name| name == declared.name)
        };
        let missing = || {
            is_real().then(|| {
                obstacle(
                    ObstacleKind::MissingModel,
                    format!("`{}::{}` has no model", declared.name, search.name),
                    search.span,
                )
            })
        };
        declared
            .members
            .unexpanded
            .get()
            .cloned()
            .or_else(missing)
            .filter(|_| declared.members.value(&search.name).is_none())
    }

    /// Fails if a trait in scope that one of the types implements has the name and no model of it.
    pub(super) fn check_unseen_traits(&mut self, types: &[Ty], search: &Search) -> Checked<()> {
        let cx = self.cx;
        let real: Vec<_> = surface::traits_with(&search.name)
            .filter(|_| search.is_users)
            .listed();
        let is_suspect = |id: &TraitId| {
            let declared = cx.index.traits.get(*id);
            declared.members.unexpanded.get().is_some() || real.contains(&declared.name.as_str())
        };
        for id in search
            .in_scope
            .known
            .iter()
            .copied()
            .filter(|_| search.is_users)
            .filter(is_suspect)
        {
            let Some(why) = self.unmodelled_member(id, search) else {
                continue;
            };
            for ty in types {
                let others = self
                    .solver
                    .table
                    .fresh_args(cx.generics(Item::Trait(id)).written);
                if self
                    .solver
                    .test(TraitRef::new(id, [ty].into_iter().chain(&*others).cloned()))
                    != Outcome::No
                {
                    return Err(why);
                }
            }
        }
        for name in real
            .into_iter()
            .filter(|name| search.in_scope.unmodelled.contains(*name))
        {
            let implements = |ty: &Ty| {
                let ways = [
                    Through::Itself,
                    Through::Reference,
                    Through::MutableReference,
                ];
                cx.standard_name(ty).is_some_and(|standard| {
                    ways.into_iter()
                        .any(|way| surface::implements(&standard, way, name))
                }) || cx
                    .unresolved_impls(name)
                    .iter()
                    .any(|(id, _)| !self.solver.table.rules_out(&cx.impl_self_ty(*id), ty))
            };
            if surface::is_blanket(name) || types.iter().any(implements) {
                return Err(obstacle(
                    ObstacleKind::MissingModel,
                    format!("`{name}::{}` has no model", search.name),
                    search.span,
                ));
            }
        }
        Ok(())
    }

    pub(super) fn not_found(&self, ty: &Ty, search: &Search) -> Obstacle {
        let (name, shown) = (&search.name, self.show(ty));
        let mut named = ty;
        while let TyKind::Ref(_, target) = named.kind() {
            named = target;
        }
        let (kind, what) = match search.in_scope.external.first() {
            Some(krate) => (
                ObstacleKind::ExternalCall,
                format!("`{name}` of `{shown}` may come from `{krate}`, whose source is not read"),
            ),
            None if self.cx.standard_name(named).is_some()
                || surface::traits_with(name).next().is_some() =>
            {
                (
                    ObstacleKind::MissingModel,
                    format!("`{name}` of `{shown}` has no model"),
                )
            }
            None => (
                ObstacleKind::UnresolvedName,
                format!("`{name}` of `{shown}` is not found"),
            ),
        };
        obstacle(kind, what, search.span)
    }

    /// Which of the types is a pointer whose model stands for several real ones, as `Rc`'s does for
    /// `Arc`, when the candidate is a user's trait with an impl for one of those. The receiver may be another.
    pub(super) fn shared_model(&self, candidate: &Candidate, types: &[Ty]) -> Option<usize> {
        let (cx, Source::Trait(id)) = (self.cx, &candidate.source) else {
            return None;
        };
        if cx.index.traits.get(*id).origin == Origin::Model {
            return None;
        }
        let head = |ty: &Ty| match self.solver.operand(ty).kind() {
            TyKind::Adt(adt, _) => Some(*adt),
            _ => None,
        };
        types.iter().position(|ty| {
        matches!(ty.kind(), TyKind::Adt(adt, _) if ["rc::Rc", "cell::Ref", "cell::RefMut"].iter().any(|path| cx.model(path) == Some(Def::Adt(*adt))))
            && cx.impls_of(*id, crate::resolve::Subject::Any).iter().any(|&block| head(&cx.impl_self_ty(block)) == head(ty))
    })
    }

    /// An unread trait could have a method that rustc reaches first, which must be taken on trust.
    pub(super) fn trust_external_traits(&mut self, search: &Search) {
        let trusted = search.in_scope.external.iter();
        self.assumptions.extend(trusted.map(|krate| {
            format!(
                "no trait of `{krate}`, whose source is not read, takes the place of another method"
            )
        }));
    }
}
