//! Chooses what makes a type implement a trait: a bound, an impl, or the compiler itself.

use super::generics::{Item, Predicate, TraitRef};
use super::solver::{Outcome, Solver};
use super::table::same_head;
use super::*;
use crate::lean::{Listed, PushAll};
use crate::resolve::surface::{self, Through};
use crate::resolve::*;
use crate::span::{Obstacle, ObstacleKind, Span};

pub(super) enum Selection {
    Impl(ImplId, Args),
    /// A `where` clause, or what is declared of an associated type or an `impl Trait`.
    Bound,
    /// The type is a `dyn` of the trait or of a subtrait.
    Object,
    Builtin,
    /// Never `Outcome::Yes`.
    Failed(Outcome),
}

impl Solver<'_> {
    /// Commits to the only candidate, if there is just one, and adds what it needs to `nested`.
    pub fn select(&mut self, goal: &TraitRef, nested: &mut Vec<Predicate>) -> Selection {
        let subject = self.table.shallow(&goal.args[0]);
        if let Some(why) = goal.args.iter().find_map(Ty::obstacle) {
            return Selection::Failed(Outcome::Blocked(why));
        }
        if self.table.is_free(&subject) {
            return Selection::Failed(Outcome::Maybe);
        }
        if let Some(selection) = self.select_builtin(goal, &subject, nested) {
            return selection;
        }
        let is_object = matches!(subject.kind(), TyKind::Dyn(_));
        let mut failure = None;
        if self.reveal && !is_object {
            let holds = self.probe(|solver| {
                let mut needed = Vec::new();
                match solver.select_impl(goal, &mut needed) {
                    Selection::Failed(outcome) => outcome,
                    _ => solver.solve(needed),
                }
            });
            if holds == Outcome::Yes {
                return self.select_impl(goal, nested);
            }
            failure = Some(holds);
        }
        let assumed = self.assumed(
            &subject,
            &|clause| matches!(clause, Predicate::Trait(bound) if bound.id == goal.id),
        );
        match self.choose_assumed(assumed, &goal.args, nested) {
            Some(Ok(_)) if is_object => Selection::Object,
            Some(Ok(_)) => Selection::Bound,
            Some(Err(outcome)) => Selection::Failed(outcome),
            None => match failure {
                Some(blocked @ Outcome::Blocked(_)) => Selection::Failed(blocked),
                _ => self.select_impl(goal, nested),
            },
        }
    }

    /// What is taken to hold of a type with no impl to show for it.
    pub fn assumed(&mut self, subject: &Ty, wanted: &dyn Fn(&Predicate) -> bool) -> Vec<Predicate> {
        let mut all: Vec<_> = self
            .env
            .iter()
            .filter(|clause| wanted(clause))
            .cloned()
            .listed();
        // A bound on an outer type may speak of its associated types too.
        let mut owner = subject.clone();
        loop {
            let (declared, args) = match owner.kind() {
                TyKind::Projection(alias, args) => (self.cx.alias_bounds(*alias), args),
                TyKind::Opaque(id, args) => (self.cx.opaque_bounds(*id), args),
                TyKind::Dyn(object) => {
                    all.push_all(
                        self.cx
                            .object_bounds(&owner, object)
                            .into_iter()
                            .filter(wanted),
                    );
                    return all;
                }
                _ => return all,
            };
            all.push_all(
                declared
                    .iter()
                    .filter(|clause| wanted(clause))
                    .map(|clause| clause.substitute(args)),
            );
            match owner.kind() {
                TyKind::Projection(_, args) => owner = self.table.shallow(&args[0]),
                _ => return all,
            }
        }
    }

    /// Unifies `args` with those of the only clause that fits, and gives that clause.
    pub fn choose_assumed(
        &mut self,
        clauses: Vec<Predicate>,
        args: &[Ty],
        nested: &mut Vec<Predicate>,
    ) -> Option<Result<Predicate, Outcome>> {
        let fit = |solver: &mut Self, clause: &Predicate, nested: &mut Vec<Predicate>| {
            let (Predicate::Trait(TraitRef { args: own, .. }) | Predicate::Projection(_, own, _)) =
                clause
            else {
                return false;
            };
            // The subject is as normal as it gets, and to normalise it would ask for this very clause.
            solver.table.unify(&own[0], &args[0]) && {
                let rest: Vec<_> = own[1..]
                    .iter()
                    .map(|arg| solver.normalise(arg, nested))
                    .listed();
                solver.table.unify_all(&rest, &args[1..])
            }
        };
        let mut fitting: Vec<(Predicate, Vec<Ty>)> = Vec::new();
        for clause in clauses {
            let learnt = self.probe(|solver| {
                fit(solver, &clause, &mut Vec::new())
                    .then(|| args.iter().map(|arg| solver.table.resolve(arg)).listed())
            });
            if let Some(learnt) =
                learnt.filter(|learnt| !fitting.iter().any(|(_, other)| other == learnt))
            {
                fitting.push((clause, learnt));
            }
        }
        let (clause, _) = fitting.pop()?;
        Some(if fitting.is_empty() && fit(self, &clause, nested) {
            Ok(clause)
        } else {
            Err(Outcome::Maybe)
        })
    }

    /// Unifies an impl's header with `args`, and gives the impl's own arguments.
    pub fn match_impl(
        &mut self,
        id: ImplId,
        args: &[Ty],
        nested: &mut Vec<Predicate>,
    ) -> Option<Args> {
        let own = self
            .table
            .fresh_args(self.cx.generics(Item::Impl(id)).params.len());
        let header: Vec<_> = self
            .cx
            .header(id)
            .args
            .iter()
            .map(|arg| self.normalise(&arg.substitute(&own), nested))
            .listed();
        if !self.table.unify_all(&header, args) {
            return None;
        }
        self.require(Item::Impl(id), &own, nested);
        Some(own)
    }

    /// Adds what an item's bounds ask of these arguments.
    pub fn require(&mut self, item: Item, args: &[Ty], nested: &mut Vec<Predicate>) {
        for clause in self.cx.predicates(item).iter() {
            let clause = clause.map(&mut |ty| self.normalise(&ty.substitute(args), nested));
            nested.push(clause);
        }
    }

    /// Whether the impl is for these arguments, with nothing learnt.
    pub fn impl_applies(&mut self, id: ImplId, args: &[Ty]) -> Outcome {
        let header = self.cx.header(id);
        if let Some(why) = header.args.iter().find_map(Ty::obstacle) {
            // A type that is not known can be meant only by one that is not inferred yet.
            return if args.iter().any(|arg| self.table.resolve(arg).has_infer()) {
                Outcome::Maybe
            } else {
                Outcome::Blocked(why)
            };
        }
        let outcome = self.probe(|solver| {
            let mut nested = Vec::new();
            solver
                .match_impl(id, args, &mut nested)
                .map_or(Outcome::No, |_| solver.solve(nested))
        });
        header
            .doubt
            .clone()
            .filter(|_| outcome != Outcome::No)
            .map_or(outcome, Outcome::Blocked)
    }

    fn select_impl(&mut self, goal: &TraitRef, nested: &mut Vec<Predicate>) -> Selection {
        let cx = self.cx;
        let mut candidates: Vec<_> = cx
            .impls_for(goal.id, self.subject(&goal.args[0]))
            .iter()
            .copied()
            .filter(|&id| {
                !self.table.rules_out(&cx.impl_self_ty(id), &goal.args[0])
                    && !cx
                        .header(id)
                        .args
                        .iter()
                        .zip(&*goal.args)
                        .skip(1)
                        .any(|(pattern, arg)| self.table.rules_out(pattern, arg))
            })
            .listed();
        // A lone impl for a named type is taken without a trial: its bounds follow in `nested`.
        let is_plain = |id: ImplId| {
            let header = cx.header(id);
            header.doubt.is_none()
                && !matches!(header.args[0].kind(), TyKind::Param(..))
                && header.args.iter().all(|arg| arg.obstacle().is_none())
        };
        if !matches!(candidates[..], [only] if is_plain(only)) {
            let is_closed = !goal
                .args
                .iter()
                .any(|arg| self.table.resolve(arg).has_infer());
            let (mut open, mut blocked) = (Vec::new(), None);
            for id in std::mem::take(&mut candidates) {
                match self.impl_applies(id, &goal.args) {
                    Outcome::No => {}
                    Outcome::Yes | Outcome::Maybe => open.push(id),
                    Outcome::Blocked(why) => blocked = Some((id, why)),
                }
                if open.len() > 1 {
                    return Selection::Failed(Outcome::Maybe);
                }
            }
            match blocked {
                Some((id, why)) if open.is_empty() && cx.header(id).doubt.is_some() => {
                    return Selection::Failed(Outcome::Blocked(why));
                }
                // Its bounds block again when they are solved, but its header still informs inference.
                Some((id, _)) if open.is_empty() => open.push(id),
                Some(_) if !is_closed => return Selection::Failed(Outcome::Maybe),
                _ => {}
            }
            candidates = open;
        }
        if let [only] = candidates[..] {
            if cx
                .header(only)
                .args
                .iter()
                .any(|arg| arg.obstacle().is_some())
            {
                return Selection::Failed(self.impl_applies(only, &goal.args));
            }
            let (start, length) = (self.table.snapshot(), nested.len());
            if let Some(args) = self.match_impl(only, &goal.args, nested) {
                return Selection::Impl(only, args);
            }
            self.table.roll_back(start);
            nested.truncate(length);
        }
        Selection::Failed(self.unseen_impl(goal).map_or(Outcome::No, Outcome::Blocked))
    }

    /// Why the trait may hold although no impl that was read says so.
    fn unseen_impl(&mut self, goal: &TraitRef) -> Option<Obstacle> {
        let (cx, subject) = (self.cx, self.table.resolve(&goal.args[0]));
        let declared = cx.index.traits.get(goal.id);
        let (through, named) = match subject.kind() {
            TyKind::Ref(Mutability::Shared, target) => (Through::Reference, target),
            TyKind::Ref(Mutability::Mutable, target) => (Through::MutableReference, target),
            _ => (Through::Itself, &subject),
        };
        if let Some((_, why)) = cx
            .possible_impls(goal.id)
            .into_iter()
            .find(|(id, _)| !self.table.rules_out(&cx.impl_self_ty(*id), &subject))
        {
            return Some(why);
        }
        if let Some(why) = self
            .assumed(&subject, &|clause| matches!(clause, Predicate::Unknown(..)))
            .into_iter()
            .find_map(|clause| match clause {
                Predicate::Unknown(bounded, why) if bounded == subject => Some((*why).clone()),
                _ => None,
            })
        {
            return Some(why);
        }
        if declared.origin != Origin::Model {
            let by_macro = cx.index.unexpanded_naming(
                &declared.name,
                cx.index.scopes.get(declared.site.scope).krate,
            );
            if by_macro.is_some() {
                return by_macro;
            }
        }
        // The table does not tell `fmt::Write` from `io::Write`, so an impl of either will do.
        let head = self.subject(&subject);
        let modelled = || {
            cx.index.load_traits(&declared.name);
            let namesakes = cx.index.traits.ids().filter(|&id| {
                cx.index.traits.get(id).name == declared.name
                    && cx.index.traits.get(id).origin == Origin::Model
            });
            namesakes
                .flat_map(|id| cx.impls_for(id, head).to_vec())
                .map(|id| cx.impl_self_ty(id))
        };
        let missing = || {
            obstacle(
                ObstacleKind::MissingModel,
                format!(
                    "the impl of `{}` for `{}` has no model",
                    declared.name,
                    cx.show(&subject)
                ),
                Span::default(),
            )
        };
        if let TyKind::Ref(mutability, _) = subject.kind()
    && declared.origin == Origin::Model
    && surface::passes_through(*mutability == Mutability::Mutable, &declared.name)
    && !modelled().any(|own| matches!(own.kind(), TyKind::Ref(own, target) if own == mutability && matches!(target.kind(), TyKind::Param(..))))
{
    return Some(missing());
}
        match named.kind() {
            TyKind::Adt(id, _) if cx.adt(*id).origin != Origin::Model => {
                return cx.index.unseen_impls(*id);
            }
            _ if declared.origin != Origin::Model => return None,
            _ => {}
        }
        let is_modelled = |own: Ty| match (own.kind(), subject.kind()) {
            (TyKind::Ref(a, own), TyKind::Ref(b, _)) => {
                a == b && same_head(own.kind(), named.kind())
            }
            (own, subject) => same_head(own, subject),
        };
        let is_standard = |arg: &Ty| !matches!(self.operand(arg).kind(), TyKind::Adt(id, _) if cx.adt(*id).origin != Origin::Model);
        let may_differ =
            self.doubts_models && goal.args.len() > 1 && goal.args.iter().all(is_standard);
        (surface::implements(&cx.standard_name(named)?, through, &declared.name)
            && (may_differ || !modelled().any(is_modelled)))
        .then(missing)
    }
}

impl Context {
    /// All that a `dyn` type implements by being one.
    pub(super) fn object_bounds(&self, ty: &Ty, object: &Dyn) -> Vec<Predicate> {
        let Some(id) = object.principal else {
            return Vec::new();
        };
        let principal = TraitRef::new(id, [ty].into_iter().chain(&*object.args).cloned());
        let traits = self.with_supertraits(principal.clone());
        let bindings = object.bindings.iter().filter_map(|(alias, value)| {
            let owner = traits
                .iter()
                .find(|bound| self.index.aliases.get(*alias).owner == Owner::Trait(bound.id))?;
            Some(Predicate::Projection(
                *alias,
                owner.args.clone(),
                value.clone(),
            ))
        });
        self.elaborate(bindings.chain([Predicate::Trait(principal)]).listed())
    }
}
