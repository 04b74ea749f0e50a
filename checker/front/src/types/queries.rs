//! What later stages ask about instantiated types.
//!
//! A query that takes a `root` works on types whose only generic parameters are that function's,
//! under its `where` clauses.

use super::generics::{Item, Predicate, TraitRef};
use super::lang::Operator;
use super::select::Selection;
use super::signatures::too_large;
use super::solver::{Outcome, Solver, placed};
use super::table::MAX_TYPE_SIZE;
use super::*;
use crate::lean::{Listed, PushAll};
use crate::resolve::*;
use crate::span::{Obstacle, ObstacleKind, Span};

/// What a call runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee {
    /// A free function, an impl's method or a trait's default method, with its own arguments.
    Item(FnId, Args),
    /// A method of the `dyn` that is the call's `Self`.
    Virtual,
    /// `Self` is a parameter of the root or hangs on one, so only a `where` clause is known.
    Param,
    /// `Clone::clone` of a tuple or a closure (field by field), or of a function item or pointer.
    BuiltinClone,
    /// An operator trait's method on numbers or `bool`s, for which the models have no impl. Each
    /// operand may be behind one `&`. With `assign`, the first operand is a `&mut`.
    Binary { op: BinaryOp, assign: bool },
    /// Likewise for `Neg` and `Not`.
    Unary(UnaryOp),
}

/// Methods of impls, each with its own arguments.
pub(super) type Samples = Vec<(FnId, Args)>;

/// Where a trait's function or constant comes from, for given types.
enum Provider {
    Item(Def, Args),
    Other(Selection),
}

impl Solver<'_> {
    fn provider(
        &mut self,
        member: Def,
        name: &str,
        owner: Owner,
        args: &Args,
        span: Span,
    ) -> Result<Provider, Obstacle> {
        if let Some(why) = args.iter().find_map(Ty::obstacle) {
            return Err(placed(why, span));
        }
        let Owner::Trait(id) = owner else {
            return Ok(Provider::Item(member, args.clone()));
        };
        let cx = self.cx;
        let (shared, own) =
            args.split_at(cx.generics(Item::Trait(id)).params.len().min(args.len()));
        let goal = TraitRef::new(id, shared.iter().cloned());
        let found = self.probe(|solver| {
            let mut nested = Vec::new();
            match solver.select(&goal, &mut nested) {
                Selection::Failed(_) => None,
                Selection::Impl(id, args) => {
                    // No other impl fits, so a bound that is blocked is one that the compiler has checked.
                    let outcome = solver.solve(nested);
                    let args: Args = args.iter().map(|arg| solver.table.resolve(arg)).collect();
                    let is_named = !matches!(cx.impl_self_ty(id).kind(), TyKind::Param(..));
                    let holds = outcome == Outcome::Yes
                        || (is_named && matches!(outcome, Outcome::Blocked(_)));
                    (holds && !args.iter().any(Ty::has_infer)).then_some(Selection::Impl(id, args))
                }
                other => Some(other),
            }
        });
        let (block, args_of_impl) = match found.ok_or_else(|| self.explain(&goal, span))? {
            Selection::Impl(id, args) => (cx.index.impls.get(id), args),
            other => return Ok(Provider::Other(other)),
        };
        match (block.members.value(name), block.members.unexpanded.get()) {
            (Some(def), _) => Ok(Provider::Item(
                def,
                args_of_impl.iter().chain(own).cloned().collect(),
            )),
            (None, Some(why)) => Err(why.clone()),
            (None, None) => Ok(Provider::Item(member, args.clone())),
        }
    }

    pub(super) fn callee(&mut self, id: FnId, args: &Args, span: Span) -> Result<Callee, Obstacle> {
        let (cx, function) = (self.cx, self.cx.function(id));
        let failure =
            |kind, why: &str| Err(obstacle(kind, format!("`{}` {why}", function.path), span));
        match self.provider(Def::Fn(id), &function.name, function.owner, args, span)? {
            Provider::Item(Def::Fn(found), args)
                if cx.generics(Item::Fn(found)).params.len() == args.len() =>
            {
                Ok(Callee::Item(found, args))
            }
            Provider::Item(..) => failure(
                ObstacleKind::MissingModel,
                "has no model with the generic parameters of this impl",
            ),
            Provider::Other(Selection::Object) => Ok(Callee::Virtual),
            Provider::Other(Selection::Bound) => Ok(Callee::Param),
            Provider::Other(_) if function.owner != Owner::Trait(cx.lang.clone) => {
                match cx.lang.operator_of(id) {
                    Some(Operator::Unary(op)) => Ok(Callee::Unary(op)),
                    Some(Operator::Binary(op)) => Ok(Callee::Binary { op, assign: false }),
                    Some(Operator::Assign(op)) => Ok(Callee::Binary { op, assign: true }),
                    None => failure(ObstacleKind::Unsupported, "cannot be called by name"),
                }
            }
            Provider::Other(_) if function.has_body => Ok(Callee::Item(id, args.clone())),
            Provider::Other(_) => Ok(Callee::BuiltinClone),
        }
    }

    pub(super) fn constant(
        &mut self,
        id: ConstId,
        args: &Args,
        span: Span,
    ) -> Result<Option<(ConstId, Args)>, Obstacle> {
        let constant = self.cx.constant(id);
        Ok(
            match self.provider(Def::Const(id), &constant.name, constant.owner, args, span)? {
                Provider::Item(Def::Const(found), args) => Some((found, args)),
                _ => None,
            },
        )
    }
}

impl Context {
    /// The first root with the same `where` clauses, if those can bear on these types. Other answers
    /// are shared by all roots.
    fn relevant(&self, root: FnId, types: &[Ty]) -> Option<FnId> {
        let first = || {
            let clauses = self.environment(Item::Fn(root));
            self.memos.roots_by_clauses.get(clauses, || root)
        };
        (types.iter().any(Ty::has_param)).then(|| self.memos.like_roots.get(root, first))
    }

    pub(super) fn revealing(&self, root: Option<FnId>) -> Solver<'_> {
        Solver {
            reveal: true,
            ..Solver::new(self, root.map(Item::Fn))
        }
    }

    /// Substitutes `args`, resolves associated types and reveals `impl Trait`. Parts that cannot be
    /// worked out become `TyKind::Unknown`.
    pub fn instantiate(&self, ty: &Ty, args: &[Ty], root: FnId) -> Ty {
        let ty = ty.substitute(args);
        if ty.size() > MAX_TYPE_SIZE {
            return Ty::unknown(too_large(self.function(root).span));
        }
        if !ty.has_projection() && !ty.has_opaque() {
            return ty;
        }
        let under = self.relevant(root, std::slice::from_ref(&ty));
        let normalise = || self.revealing(under).normalise_fully(&ty);
        let normal = self.memos.instances.get((ty.clone(), under), normalise);
        match normal.obstacle() {
            Some(why) if why.span == Span::default() => {
                Ty::unknown(placed(why, self.function(root).span))
            }
            _ => normal,
        }
    }

    /// The instantiated types of the fields of one variant.
    pub fn field_types(&self, adt: AdtId, variant: u32, args: &[Ty], root: FnId) -> Vec<Ty> {
        self.declared_fields(adt, variant)
            .iter()
            .map(|ty| self.instantiate(ty, args, root))
            .listed()
    }

    /// What a call with instantiated arguments runs. `span` is the call's, for the obstacle.
    pub fn resolve_call(
        &self,
        function: FnId,
        args: &Args,
        root: FnId,
        span: Span,
    ) -> Result<Callee, Obstacle> {
        let under = self.relevant(root, args);
        let find = || {
            self.revealing(under)
                .callee(function, args, Span::default())
        };
        let key = ((function, args.clone()), under);
        let callee = self.memos.callees.get(key, find);
        callee.map_err(|why| placed(why, span))
    }

    /// The constant that has the value, or None if it hangs on a parameter of the root.
    pub fn resolve_const(
        &self,
        id: ConstId,
        args: &Args,
        root: FnId,
        span: Span,
    ) -> Result<Option<(ConstId, Args)>, Obstacle> {
        self.revealing(self.relevant(root, args))
            .constant(id, args, span)
    }

    /// The type that the text names in a function's scope.
    pub fn type_in_scope(&self, function: FnId, text: &str) -> Option<Ty> {
        let ty = self
            .reader(Item::Fn(function))
            .ty(&syn::parse_str(text).ok()?);
        Some(self.instantiate(&ty, &[], function)).filter(|ty| ty.obstacle().is_none())
    }

    pub fn resource_in_scope(&self, function: FnId, path: &str) -> Option<ResourceId> {
        let path: syn::Path = syn::parse_str(path).ok()?;
        match self
            .reader(Item::Fn(function))
            .resolve(&path, path.segments.len(), Namespace::Value)
        {
            Ok((Res::Def(Def::Resource(id)), _)) => Some(id),
            _ => None,
        }
    }

    pub fn is_copy(&self, ty: &Ty, root: FnId) -> bool {
        match ty.kind() {
            TyKind::Ref(mutability, _) if ty.obstacle().is_none() => {
                *mutability == Mutability::Shared
            }
            _ => ty.is_scalar() || self.implements(ty, self.lang.copy, root),
        }
    }

    /// Whether the type is known to implement a trait that has no other parameter.
    pub fn implements(&self, ty: &Ty, trait_id: TraitId, root: FnId) -> bool {
        let under = self.relevant(root, std::slice::from_ref(ty));
        let test = || {
            let mut solver = self.revealing(under);
            let count = self.generics(Item::Trait(trait_id)).written;
            let others = solver.table.fresh_args(count);
            let args = [ty].into_iter().chain(&*others).cloned();
            solver.test(TraitRef::new(trait_id, args)) == Outcome::Yes
        };
        let key = ((ty.clone(), trait_id), under);
        self.memos.implementers.get(key, test)
    }

    /// The `Drop::drop` of the type itself, if it has one. An error if it may have one unseen.
    pub fn drop_impl(&self, ty: &Ty, root: FnId) -> Result<Option<(FnId, Args)>, Obstacle> {
        let id = match ty.kind() {
            TyKind::Adt(id, _) => *id,
            TyKind::Unknown(why) => return Err((**why).clone()),
            _ => return Ok(None),
        };
        let is_for = |block: ImplId| matches!(self.impl_self_ty(block).kind(), TyKind::Adt(own, _) if *own == id);
        let Some(found) = self
            .impls_of(self.lang.drop, self.subject(ty, false))
            .iter()
            .copied()
            .find(|&block| is_for(block))
        else {
            let possible = self
                .possible_impls(self.lang.drop)
                .into_iter()
                .find(|(block, _)| is_for(*block));
            return possible
                .map(|(_, why)| why)
                .or_else(|| self.index.unseen_impls(id))
                .map_or(Ok(None), Err);
        };
        if let Some(why) = &self.header(found).doubt {
            return Err(why.clone());
        }
        // A `Drop` impl is for every instance of its type, so its bounds need no proof.
        let (block, mut solver) = (self.index.impls.get(found), self.revealing(Some(root)));
        let args = solver.match_impl(found, std::slice::from_ref(ty), &mut Vec::new());
        match (block.members.value("drop"), args) {
            (Some(Def::Fn(drop)), Some(args)) => Ok(Some((
                drop,
                args.iter().map(|arg| solver.table.resolve(arg)).collect(),
            ))),
            _ => Err(obstacle(
                ObstacleKind::Inference,
                format!("the `Drop` impl of `{}` cannot be read", self.show(ty)),
                block.span,
            )),
        }
    }

    /// How a `dyn`, a `fn` pointer or a root's parameter can be called, if it is a function value.
    pub fn callable(&self, ty: &Ty, root: FnId) -> Option<Signature> {
        let mut solver = self.revealing(Some(root));
        let (params, result) = (solver.table.fresh(), solver.table.fresh());
        let call = Predicate::Projection(
            self.lang.call_output,
            [ty.clone(), params.clone()].into(),
            result.clone(),
        );
        let holds = solver.solve(vec![call]) == Outcome::Yes;
        match solver.table.resolve(&params).kind() {
            TyKind::Tuple(params) if holds => Some(Signature {
                params: params.to_vec(),
                result: solver.table.resolve(&result),
            }),
            _ => None,
        }
    }

    pub fn is_future(&self, ty: &Ty, root: FnId) -> bool {
        self.implements(ty, self.lang.future, root)
    }

    /// Whether a `dyn`, a `fn` pointer or a root's parameter is code: a function value or a future.
    pub fn is_task(&self, ty: &Ty, root: FnId) -> bool {
        self.callable(ty, root).is_some() || self.is_future(ty, root)
    }

    pub fn future_output(&self, ty: &Ty, root: FnId) -> Ty {
        let output = TyKind::Projection(self.lang.future_output, [ty.clone()].into());
        self.instantiate(&Ty::new(output), &self.identity_args(root), root)
    }

    /// The pointer in a `Pin`.
    pub fn pinned<'t>(&self, ty: &'t Ty) -> Option<&'t Ty> {
        match ty.kind() {
            TyKind::Adt(id, args) if *id == self.lang.pin => args.first(),
            _ => None,
        }
    }

    /// The traits that a root's parameter is known to implement, each with its arguments, `Self` first.
    pub fn param_bounds(&self, ty: &Ty, root: FnId) -> Vec<(TraitId, Args)> {
        let clauses = self
            .revealing(Some(root))
            .assumed(ty, &|clause| matches!(clause, Predicate::Trait(_)));
        let bounds = clauses.into_iter().filter_map(|clause| match clause {
            Predicate::Trait(bound) if bound.args[0] == *ty => Some((
                bound.id,
                bound
                    .args
                    .iter()
                    .map(|arg| self.instantiate(arg, &[], root))
                    .collect(),
            )),
            _ => None,
        });
        bounds.collect()
    }

    /// The type that a function's impl is for, in terms of the impl's parameters.
    pub fn impl_type(&self, id: FnId) -> Option<Ty> {
        let Owner::Impl(block) = self.function(id).owner else {
            return None;
        };
        Some(self.impl_self_ty(block))
    }

    /// The names of all the members of the impl that a function is in.
    pub fn sibling_names(&self, id: FnId) -> Vec<String> {
        let Owner::Impl(block) = self.function(id).owner else {
            return Vec::new();
        };
        let block = self.index.impls.get(block);
        let mut names: Vec<_> = block
            .members
            .list
            .borrow()
            .iter()
            .map(|(name, _)| name.clone())
            .listed();
        // A macro that could not be expanded may have overridden anything.
        if let Some(implemented) = block
            .members
            .unexpanded
            .get()
            .and_then(|_| self.trait_method_of(id))
            && let Owner::Trait(owner) = self.function(implemented).owner
        {
            names.push_all(
                self.index
                    .traits
                    .get(owner)
                    .members
                    .list
                    .borrow()
                    .iter()
                    .map(|(name, _)| name.clone()),
            );
        }
        names
    }

    /// The trait's method that an impl's method implements.
    pub fn trait_method_of(&self, id: FnId) -> Option<FnId> {
        let function = self.function(id);
        let Owner::Impl(block) = function.owner else {
            return None;
        };
        match self
            .index
            .traits
            .get(self.trait_of_impl(block)?)
            .members
            .value(&function.name)?
        {
            Def::Fn(method) => Some(method),
            _ => None,
        }
    }

    /// Each impl's own version of a trait's method that a call with these arguments could reach, were
    /// its `Self` another type. A generic impl is taken for `u32`, if that meets its bounds.
    pub fn sample_impls(&self, method: FnId, args: &Args, root: FnId) -> Result<Samples, Obstacle> {
        let all = self.implementations(method)?;
        let key = ((method, args.clone(), all.len()), self.relevant(root, args));
        let find = || self.samples_among(all, method, args, root);
        self.memos.samples.get(key, find)
    }

    fn samples_among(
        &self,
        all: Vec<FnId>,
        method: FnId,
        args: &Args,
        root: FnId,
    ) -> Result<Samples, Obstacle> {
        let mut samples = Vec::new();
        for function in all {
            let Owner::Impl(block) = self.function(function).owner else {
                continue;
            };
            let params = &self.generics(Item::Impl(block)).params;
            let scalar = |param: &super::generics::Param| match param.const_ty {
                Some(_) => Ty::new(TyKind::Const(1)),
                None => Ty::new(TyKind::Int(IntTy::Unsigned(32))),
            };
            let scalars: Vec<Ty> = params.iter().map(scalar).listed();
            let header = self.header(block);
            let header = header.args.iter().zip(args.iter()).map(|(own, given)| {
                if given.has_param() {
                    self.instantiate(own, &scalars, root)
                } else {
                    given.clone()
                }
            });
            let mut generics: Vec<Ty> = header.listed();
            generics.extend_from_slice(&args[generics.len()..]);
            let is_exact = params.is_empty() && args[1..].iter().all(Ty::has_param);
            match self.resolve_call(method, &generics.into(), root, self.function(function).span) {
                Ok(Callee::Item(found, generics)) if found == function => {
                    self.check_bounds(found, &generics, root)?;
                    samples.push((found, generics))
                }
                Err(why) if is_exact => return Err(why),
                _ => {}
            }
        }
        Ok(samples)
    }

    /// An error if the arguments break one of the function's bounds, so that its body would be ill-typed.
    fn check_bounds(&self, id: FnId, args: &Args, root: FnId) -> Result<(), Obstacle> {
        let (mut solver, mut bounds) = (self.revealing(Some(root)), Vec::new());
        solver.require(Item::Fn(id), args, &mut bounds);
        if solver.solve(bounds) != Outcome::No {
            return Ok(());
        }
        let function = self.function(id);
        let what = format!("`{}` cannot take these types", function.path);
        Err(obstacle(ObstacleKind::OpenDispatch, what, function.span))
    }

    /// The methods that implement a trait's method, in all the impls that have been read. An error
    /// if there may be another that could not be read.
    pub fn implementations(&self, method: FnId) -> Result<Vec<FnId>, Obstacle> {
        let function = self.function(method);
        let Owner::Trait(id) = function.owner else {
            return Ok(Vec::new());
        };
        let by_macro = self.index.unexpanded_naming(
            &self.index.traits.get(id).name,
            self.index.scopes.get(function.site.scope).krate,
        );
        if let Some(why) = by_macro.or_else(|| self.possible_impls(id).pop().map(|(_, why)| why)) {
            return Err(why);
        }
        let mut methods = Vec::new();
        for block in self
            .impls_of(id, Subject::Any)
            .iter()
            .map(|&block| self.index.impls.get(block))
        {
            match (
                block.members.value(&function.name),
                block.members.unexpanded.get(),
            ) {
                (Some(Def::Fn(own)), _) => methods.push(own),
                (_, Some(why)) => return Err(why.clone()),
                _ => {}
            }
        }
        Ok(methods)
    }
}
