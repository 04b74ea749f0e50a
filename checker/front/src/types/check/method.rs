//! Finds the method that `x.name(…)` or `Type::name` means, in rustc's order.
//!
//! For each type along the receiver's chain of `*`s, and for that type by value, by `&` and by
//! `&mut`, inherent methods go before those of traits. The search stops with an obstacle at the
//! first point where rustc could choose something that has no model or was not read.

use super::generics::TraitRef;
use super::written::Omitted;
use super::*;
use crate::lean::{Listed, PushAll};
use crate::resolve::surface;

/// Where a candidate comes from.
#[derive(Clone)]
pub(super) enum Source {
    /// An inherent impl, for this type.
    Impl(ImplId, Ty),
    /// A bound on a parameter, or the trait of a `dyn`. These count as inherent.
    Bound(TraitRef),
    /// A trait that is in scope.
    Trait(TraitId),
}

#[derive(Clone)]
pub(super) struct Candidate {
    member: Def,
    pub source: Source,
}

/// One search for a name.
pub(super) struct Search {
    pub name: String,
    token: proc_macro2::Span,
    pub span: Span,
    /// It is for a method call, so only functions with a `self` count.
    pub needs_self: bool,
    /// The name was written by a user, who sees the real standard library and not the models.
    pub is_users: bool,
    pub in_scope: Rc<TraitsInScope>,
    /// The trait of the enclosing impl or trait, which is in scope without an import.
    enclosing: Option<TraitId>,
}

impl Checker<'_> {
    fn search(&mut self, ident: &syn::Ident, needs_self: bool) -> Search {
        let index = &self.cx.index;
        let enclosing = match self.cx.parent(self.item) {
            Some(Item::Trait(id)) => Some(id),
            Some(Item::Impl(id)) => self.cx.trait_of_impl(id),
            _ => None,
        };
        Search {
            name: name_of(ident),
            token: ident.span(),
            span: self.cx.span(ident.span()),
            needs_self,
            is_users: !index.is_model(self.site.scope),
            in_scope: index.traits_in_scope(self.site.scope),
            enclosing,
        }
    }

    /// The member, if the search can mean it.
    fn member(&self, members: &Members, search: &Search, is_inherent: bool) -> Option<Def> {
        let member = members.value(&search.name)?;
        let (visibility, origin, has_self) = match member {
            Def::Fn(id) => {
                Some(self.cx.function(id)).map(|it| (it.visibility, it.origin, it.has_self))?
            }
            Def::Const(id) => {
                Some(self.cx.constant(id)).map(|it| (it.visibility, it.origin, false))?
            }
            _ => return None,
        };
        let is_hidden = origin == Origin::Model
            && search.is_users
            && search.name.starts_with("__")
            && !self.cx.index.map.is_model_token(search.token);
        let is_visible = !is_inherent || self.can_see(visibility, search.token);
        ((has_self || !search.needs_self) && is_visible && !is_hidden).then_some(member)
    }

    fn inherent_candidates(&mut self, ty: &Ty, search: &Search) -> Vec<Candidate> {
        let cx = self.cx;
        let mut candidates = Vec::new();
        // A model may give a method to more types than really have it, as `abs` to `u32`.
        let is_rayons =
            matches!(ty.kind(), TyKind::Adt(id, _) if cx.adt(*id).path.starts_with("rayon::"));
        let is_invented = search.is_users
            && !is_rayons
            && cx
                .traits_with(&search.name)
                .iter()
                .any(|id| search.in_scope.known.contains(id) || search.enclosing == Some(*id))
            && cx.standard_name(ty).is_some_and(|standard| {
                !surface::type_has(&standard, &search.name, search.needs_self)
            })
            && !cx.index.map.is_model_token(search.token);
        for id in cx
            .inherent_impls_with(&search.name, self.solver.subject(ty))
            .into_iter()
            .filter(|_| !is_invented)
        {
            if self.solver.table.var_kind(ty).is_none()
                && !self.solver.table.rules_out(&cx.impl_self_ty(id), ty)
            {
                let member = self.member(&cx.index.impls.get(id).members, search, true);
                candidates.push_all(member.map(|member| Candidate {
                    member,
                    source: Source::Impl(id, ty.clone()),
                }));
            }
        }
        if matches!(ty.kind(), TyKind::Param(..) | TyKind::Dyn(_)) {
            for clause in self.solver.assumed(ty, &|clause| {
                matches!(clause, Predicate::Trait(_)) && clause.subject() == ty
            }) {
                if let Predicate::Trait(bound) = clause
                    && let Some(member) =
                        self.member(&cx.index.traits.get(bound.id).members, search, false)
                {
                    candidates.push(Candidate {
                        member,
                        source: Source::Bound(bound),
                    });
                }
            }
        }
        candidates
    }

    fn trait_candidates(&mut self, search: &Search) -> Checked<Vec<Candidate>> {
        let mut candidates = Vec::new();
        for id in self.cx.traits_with(&search.name) {
            if search.in_scope.known.contains(&id) || search.enclosing == Some(id) {
                let member = self.member(&self.cx.index.traits.get(id).members, search, false);
                candidates.push_all(member.map(|member| Candidate {
                    member,
                    source: Source::Trait(id),
                }));
            } else if let Some((_, why)) = search
                .in_scope
                .doubtful
                .iter()
                .find(|(doubtful, _)| *doubtful == id)
            {
                return Err((**why).clone());
            }
        }
        Ok(candidates)
    }

    /// The arguments of the candidate's impl or trait, with what must hold of them.
    fn open(&mut self, source: &Source, nested: &mut Vec<Predicate>) -> Option<Args> {
        match source {
            Source::Impl(id, ty) => self
                .solver
                .match_impl(*id, std::slice::from_ref(ty), nested),
            Source::Bound(bound) => Some(bound.args.clone()),
            Source::Trait(id) => {
                let args = self
                    .solver
                    .table
                    .fresh_args(self.cx.generics(Item::Trait(*id)).params.len());
                nested.push(Predicate::Trait(TraitRef {
                    id: *id,
                    args: args.clone(),
                }));
                Some(args)
            }
        }
    }

    /// Makes the candidate take `ty`: as its `self` in a method call, or else as its `Self`.
    fn fit(
        &mut self,
        candidate: &Candidate,
        ty: &Ty,
        search: &Search,
        nested: &mut Vec<Predicate>,
    ) -> Option<Args> {
        let receiver = match candidate.member {
            Def::Fn(id) if search.needs_self => Some(self.cx.signature(id).params[0].clone()),
            _ => None,
        };
        if receiver
            .as_ref()
            .is_some_and(|receiver| self.solver.table.rules_out(receiver, ty))
        {
            return None;
        }
        let args = self.open(&candidate.source, nested)?;
        let own = match (receiver, &candidate.source) {
            (Some(receiver), _) => self.solver.normalise(&receiver.substitute(&args), nested),
            (None, Source::Impl(..)) => return Some(args),
            (None, _) => args[0].clone(),
        };
        self.solver.table.unify(&own, ty).then_some(args)
    }

    /// The one candidate that applies to the type, if any does.
    fn pick(
        &mut self,
        candidates: &[Candidate],
        ty: &Ty,
        search: &Search,
    ) -> Checked<Option<Candidate>> {
        let (mut fitting, mut blocked): (Vec<&Candidate>, _) = (Vec::new(), None);
        for candidate in candidates {
            let (start, mut nested) = (self.solver.table.snapshot(), Vec::new());
            let is_users = matches!(candidate.member, Def::Fn(id) if self.cx.function(id).origin != Origin::Model);
            let mut outcome = match self.fit(candidate, ty, search, &mut nested) {
                None => Outcome::No,
                Some(_) if is_users => {
                    // To pass over a method of the user's, its bounds must fail for the real library too.
                    match self.solver.probe(|solver| solver.solve(nested.clone())) {
                        Outcome::No => self.solver.doubting(|solver| solver.solve(nested)),
                        outcome => outcome,
                    }
                }
                Some(_) => self.solver.solve(nested),
            };
            self.solver.table.roll_back(start);
            if let (Source::Impl(id, _), true) = (&candidate.source, outcome != Outcome::No) {
                outcome = self
                    .cx
                    .header(*id)
                    .doubt
                    .clone()
                    .map_or(outcome, Outcome::Blocked);
            }
            match outcome {
                Outcome::No => {}
                Outcome::Blocked(why) => blocked = Some(placed(why, search.span)),
                Outcome::Yes | Outcome::Maybe => fitting.push(candidate),
            }
        }
        match fitting[..] {
            // Were the blocked one to apply as well, the call would be ambiguous and not compile.
            [only] => Ok(Some(only.clone())),
            [] => blocked.map_or(Ok(None), Err),
            [
                Candidate {
                    member,
                    source: Source::Bound(bound),
                },
                ..,
            ] if fitting.iter().all(|other| other.member == *member) => Ok(Some(Candidate {
                member: *member,
                source: Source::Trait(bound.id),
            })),
            _ => {
                let what = format!(
                    "`{}` could mean more than one item of `{}`",
                    search.name,
                    self.show(ty)
                );
                Err(obstacle(ObstacleKind::Inference, what, search.span))
            }
        }
    }

    /// Commits to a candidate, and gives all of its member's generic arguments.
    fn confirm(
        &mut self,
        candidate: &Candidate,
        ty: &Ty,
        search: &Search,
        ident: &syn::Ident,
        written: Option<&syn::AngleBracketedGenericArguments>,
    ) -> Checked<Args> {
        let mut nested = Vec::new();
        let inherited = self
            .fit(candidate, ty, search, &mut nested)
            .ok_or_else(|| self.not_found(ty, search))?;
        self.oblige(nested, search.span);
        let Def::Fn(id) = candidate.member else {
            return Ok(inherited);
        };
        let args = self.reader().args_from(
            Item::Fn(id),
            inherited.to_vec(),
            written,
            ident,
            Omitted::Inferred,
        )?;
        args.iter()
            .map(|arg| self.normalise(arg, search.span))
            .collect()
    }

    /// Whether no trait's method takes the type by value: it is unsized, which the models' blanket
    /// impls do not check, or an old edition hides `into_iter` from it.
    fn is_not_taken_by_value(&self, ty: &Ty, search: &Search) -> bool {
        let since = match ty.kind() {
            TyKind::Str | TyKind::Slice(_) | TyKind::Dyn(_) => return search.is_users,
            TyKind::Array(..) => Edition::E2021,
            TyKind::Adt(id, args)
                if *id == self.cx.lang.boxed && matches!(args[0].kind(), TyKind::Slice(_)) =>
            {
                Edition::E2024
            }
            _ => return false,
        };
        search.name == "into_iter" && self.cx.index.edition(search.token, self.site.scope) < since
    }

    pub(super) fn method_call(
        &mut self,
        call: &syn::ExprMethodCall,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let receiver = self.expr(&call.receiver, None)?;
        let search = self.search(&call.method, true);
        let (candidate, receiver) = self.probe(receiver, &search)?;
        let generics = self.confirm(
            &candidate,
            &receiver.ty,
            &search,
            &call.method,
            call.turbofish.as_ref(),
        )?;
        let Def::Fn(function) = candidate.member else {
            return Err(self.not_found(&receiver.ty, &search));
        };
        let mut signature = self.instantiate(function, &generics, search.span)?;
        self.unify(&receiver.ty, &signature.params.remove(0), span)?;
        let others = self.arguments(&call.args.iter().listed(), &signature, hint, span)?;
        let args = [receiver].into_iter().chain(others).listed();
        // In a chain that runs over several lines, the call is where its name is.
        let span = if span.start.line == search.span.start.line {
            span
        } else {
            self.cx
                .index
                .map
                .between(search.token, call.paren_token.span.close())
        };
        Ok(Expr::new(
            ExprKind::Call {
                function,
                generics,
                args,
            },
            signature.result,
            span,
        ))
    }

    /// Chooses the method, and adjusts the receiver to be its `self`.
    fn probe(&mut self, receiver: Expr, search: &Search) -> Checked<(Candidate, Expr)> {
        let mut chain = vec![self.known(&receiver.ty, receiver.span)?];
        let cut_short = loop {
            match self.extend_derefs(&mut chain) {
                Ok(true) => {}
                Ok(false) => break None,
                Err(why) => break Some(placed(why, search.span)),
            }
        };
        let derefs = chain.len();
        match chain[derefs - 1].clone().kind() {
            TyKind::Array(element, _) => chain.push(Ty::new(TyKind::Slice(element.clone()))),
            _ if self.solver.table.is_free(&chain[derefs - 1]) => {
                return Err(self.not_inferred(receiver.span));
            }
            _ => {}
        }
        let inherent: Vec<_> = chain
            .iter()
            .flat_map(|ty| self.inherent_candidates(ty, search))
            .listed();
        let traits = self.trait_candidates(search)?;
        for (step, ty) in chain.iter().enumerate() {
            // A method that takes `&self` is met one step before its own type, at the reference.
            let near = &chain[step..chain.len().min(
                step + if matches!(ty.kind(), TyKind::Ref(..)) {
                    2
                } else {
                    1
                },
            )];
            for (way, borrow) in [None, Some(Mutability::Shared), Some(Mutability::Mutable)]
                .into_iter()
                .enumerate()
            {
                if step == derefs && borrow.is_none() {
                    continue;
                }
                let adjusted = borrow.map_or_else(
                    || ty.clone(),
                    |mutability| Ty::reference(mutability, ty.clone()),
                );
                let mut picked = self.pick(&inherent, &adjusted, search)?;
                let is_first_choice = picked.is_some() && step == 0 && way == 0;
                if picked.is_none() && way == usize::from(step == derefs) {
                    near.iter()
                        .try_for_each(|ty| self.check_unseen_inherent(ty, &inherent, search))?;
                }
                if picked.is_none() && !(borrow.is_none() && self.is_not_taken_by_value(ty, search))
                {
                    picked = self.pick(&traits, &adjusted, search)?;
                }
                let Some(candidate) = picked else {
                    if way == usize::from(step == derefs) {
                        self.check_unseen_traits(near, search)?;
                    }
                    continue;
                };
                if let Some(at) = self.shared_model(&candidate, near) {
                    for later in &chain[step + at + 1..] {
                        for borrowed in [
                            later.clone(),
                            Ty::reference(Mutability::Shared, later.clone()),
                            Ty::reference(Mutability::Mutable, later.clone()),
                        ] {
                            if self
                                .pick(&inherent, &borrowed, search)?
                                .or(self.pick(&traits, &borrowed, search)?)
                                .is_some()
                            {
                                let what = format!(
                                    "`{}` may be that of `{}` or of what it points to, as several pointer types share one model",
                                    search.name,
                                    self.show(&near[at])
                                );
                                return Err(obstacle(
                                    ObstacleKind::MissingModel,
                                    what,
                                    search.span,
                                ));
                            }
                        }
                    }
                }
                if !is_first_choice {
                    self.trust_external_traits(search);
                }
                return Ok((
                    candidate,
                    self.adjust(receiver, &chain[..=step], step == derefs, borrow),
                ));
            }
        }
        Err(cut_short.unwrap_or_else(|| self.not_found(&chain[0], search)))
    }

    fn adjust(
        &self,
        receiver: Expr,
        chain: &[Ty],
        is_unsized: bool,
        borrow: Option<Mutability>,
    ) -> Expr {
        let (last, span) = (&chain[chain.len() - 1], receiver.span);
        let place = self.apply_derefs(receiver, &chain[..chain.len() - usize::from(is_unsized)]);
        let adjusted = match (borrow, last.kind()) {
            (Some(mutability), _) if is_unsized => self
                .borrow_place(place, mutability, true)
                .coerced(Coercion::Unsize, Ty::reference(mutability, last.clone())),
            (Some(mutability), _) => self.borrow_place(place, mutability, true),
            (None, TyKind::Ref(Mutability::Mutable, target)) if place.is_place() => self
                .borrow_place(
                    place.wrap(target.clone(), ExprKind::Deref),
                    Mutability::Mutable,
                    true,
                ),
            (None, _) => place,
        };
        Expr { span, ..adjusted }
    }

    /// `Type::name`, as a value.
    pub(super) fn associated_value(
        &mut self,
        ty: &Ty,
        segment: &syn::PathSegment,
        span: Span,
    ) -> Checked<Expr> {
        let (ty, search) = (
            self.settled(ty)?,
            Search {
                span,
                ..self.search(&segment.ident, false)
            },
        );
        let inherent = self.inherent_candidates(&ty, &search);
        let mut picked = self.pick(&inherent, &ty, &search)?;
        if picked.is_none() {
            self.check_unseen_inherent(&ty, &inherent, &search)?;
            let traits = self.trait_candidates(&search)?;
            picked = self.pick(&traits, &ty, &search)?;
        }
        let Some(candidate) = picked else {
            self.check_unseen_traits(std::slice::from_ref(&ty), &search)?;
            return Err(self.not_found(&ty, &search));
        };
        let written = match &segment.arguments {
            syn::PathArguments::AngleBracketed(written) => Some(written),
            _ => None,
        };
        let args = self.confirm(&candidate, &ty, &search, &segment.ident, written)?;
        self.item_value(candidate.member, args, span)
    }
}
