//! Lowers whole functions, closures and constants.

use super::builder::{Builder, RESULT, deref, part};
use super::contracts::is_declared;
use super::futures::CAPTURES;
use super::{Instance, Lowerer, tail_calls, visit};
use crate::ir::*;
use crate::lean::Listed;
use crate::resolve::{self, ConstId, FnId, Owner};
use crate::span::ObstacleKind;
use crate::types::{
    self as tree, Args, BodyId, CallKind, ClosureId, ExprKind, Mutability, PatKind, Step, Ty,
    TyKind,
};

impl<'a> Lowerer<'a> {
    pub(super) fn build(&mut self, instance: &Instance) -> Function {
        let is_root = self.functions.is_empty();
        match instance {
            Instance::Function(id, args) => self.function(*id, args, is_root, false),
            Instance::Awaited => {
                self.function(self.root, &self.cx.identity_args(self.root), true, true)
            }
            Instance::Contract(id, args) => self.contract(*id, args),
            Instance::AnyImpl(id, args) => self.any_impl(*id, args),
            Instance::Scalar(id, args) => self.scalar_impl(*id, args),
            Instance::Closure(id, args) => self.closure(*id, args),
            Instance::Constant(id, args) => self.constant(*id, args),
            Instance::Drop(ty) => self.drop_glue(*ty),
            Instance::Method(id, args) => self.dispatch_method(*id, args),
            Instance::Invoke(ty, kind) => self.dispatch_call(ty, *kind),
        }
    }

    /// A builder with the function's name, parameters and result.
    pub(super) fn declare(&mut self, id: FnId, args: &Args, origin: Origin) -> Builder<'_, 'a> {
        let (function, signature) = (self.cx.function(id), self.cx.signature(id));
        let result = self.ty(&self.cx.instantiate(&signature.result, args, self.root));
        let names = self.cx.param_names(id);
        let mut builder = Builder::new(self, short_name(&function), origin, function.span, result);
        builder.args = args.clone();
        for (ty, name) in signature.params.iter().zip(names) {
            let ty = builder.ty(ty);
            let param = builder.param(ty);
            builder.locals[param.0 as usize].name = name;
        }
        builder
    }

    fn function(&mut self, id: FnId, args: &Args, is_root: bool, is_awaited: bool) -> Function {
        let (cx, function) = (self.cx, self.cx.function(id));
        let declaration = self.declaration.filter(|_| is_root);
        let contracts = self.contracts(declaration.unwrap_or(id), id, args);
        let trusted = contracts
            .iter()
            .filter(|contract| contract.attribute.trusted)
            .count();
        // The root's body is still needed for those of its attributes that are not trusted.
        let is_trusted =
            trusted > 0 && (!is_root || trusted == contracts.len()) || is_declared(cx, id);
        if !is_root
            && !is_trusted
            && let Some(digested) = self.digested(id, args)
        {
            return digested;
        }
        let loops = function.origin == resolve::Origin::User
            && super::attributes(cx, id)
                .iter()
                .flatten()
                .any(|attribute| attribute.tail_calls);
        // The call of an `async fn` only makes its future, which is what counts as the call.
        let makes_future = function.sig.asyncness.is_some() && !is_awaited;
        let is_user = function.origin == resolve::Origin::User && (is_trusted || !makes_future);
        let mut builder = self.declare(
            id,
            args,
            if is_user {
                Origin::User
            } else {
                Origin::Library
            },
        );
        builder.is_approximate =
            function.origin == resolve::Origin::Model && !function.path.starts_with("cmp::");
        if is_root {
            builder.open_root();
        }
        let mut built = if is_trusted {
            builder.open_signature();
            builder.finish_as(Body::Trusted)
        } else if !function.has_body
            && matches!(function.owner, Owner::Trait(_))
            && !contracts.is_empty()
        {
            builder.finish_as(Body::Contract)
        } else {
            match cx.body(BodyId::Fn(id)) {
                Ok(body) => {
                    if function.origin == resolve::Origin::Derived && function.has_self {
                        builder.count_as_visit();
                    }
                    builder.body = Some(body.clone());
                    builder.list_assumptions(&body);
                    match loops.then(|| tail_calls(cx, id).ok()).flatten() {
                        Some(sites) => builder.looping_body(&body, sites),
                        None => builder.function_body(&body, is_awaited),
                    }
                    builder.finish()
                }
                Err(obstacle) => builder.finish_as(Body::Unknown(obstacle)),
            }
        };
        if let Some(declaration) = declaration {
            for (param, name) in built.params.iter().zip(cx.param_names(declaration)) {
                built.locals[param.0 as usize].name = name;
            }
        }
        built.contracts = contracts;
        built.item = (is_user && !is_trusted).then_some(id.0);
        built
    }

    fn contract(&mut self, id: FnId, args: &Args) -> Function {
        let contracts = self.contracts(id, id, args);
        let is_trusted = contracts.iter().any(|contract| contract.attribute.trusted);
        let mut builder = self.declare(id, args, Origin::User);
        builder.open_signature();
        Function {
            contracts,
            ..builder.finish_as(if is_trusted {
                Body::Trusted
            } else {
                Body::Contract
            })
        }
    }

    fn closure(&mut self, id: ClosureId, args: &Args) -> Function {
        let body = self
            .cx
            .body(id.body)
            .expect("a closure is only called once its body has been read");
        let closure = &body.closures[id.index as usize];
        let owner = match id.body {
            BodyId::Fn(owner) => Some(self.cx.function(owner)),
            BodyId::Const(_) => None,
        };
        let is_model = owner
            .as_ref()
            .is_some_and(|owner| owner.origin != resolve::Origin::User);
        let name = match &owner {
            Some(owner) if is_model || (closure.is_future && owner.sig.asyncness.is_some()) => {
                short_name(owner)
            }
            _ => "closure".to_owned(),
        };
        let own = self.ty(&Ty::new(TyKind::Closure(id, args.clone())));
        let captures = self.types.project(own, CAPTURES).unwrap_or(own);
        let receiver = self.receiver_type(closure.kind, captures);
        let result = self.ty(&self.cx.instantiate(&closure.result, args, self.root));
        // The call of an `async` closure only makes its future, which is what counts as the call.
        let origin = if is_model || closure.is_async {
            Origin::Library
        } else {
            Origin::User
        };
        let mut builder = Builder::new(self, name, origin, closure.span, result);
        (builder.body, builder.args, builder.is_approximate) =
            (Some(body.clone()), args.clone(), is_model);
        let receiver = builder.param(receiver);
        for pattern in &closure.params {
            let ty = builder.ty(&pattern.ty);
            builder.param(ty);
        }
        builder.list_assumptions(&body);
        builder.with_temporaries(|builder| {
            builder.own_temporary(receiver);
            builder.bind_params(&closure.params, &builder.params.clone()[1..]);
            builder.with_temporaries(|builder| builder.store(RESULT, &closure.value));
        });
        let captures = if closure.kind == CallKind::FnOnce {
            receiver.into()
        } else {
            deref(receiver)
        };
        builder.redirect_captures(&closure.captures, captures);
        builder.finish()
    }

    /// How a function value is passed to the code that runs it.
    pub(super) fn receiver_type(&mut self, kind: CallKind, value: TypeId) -> TypeId {
        match kind {
            CallKind::Fn => self.types.reference(Mutability::Shared, value),
            CallKind::FnMut => self.types.reference(Mutability::Mutable, value),
            CallKind::FnOnce => value,
        }
    }

    /// A function that gives the value of a constant or a static. The compiler does the work, so
    /// whatever would cost something gives a free choice instead.
    fn constant(&mut self, id: ConstId, args: &Args) -> Function {
        let constant = self.cx.constant(id);
        let body = self
            .cx
            .body(BodyId::Const(id))
            .expect("a constant is only called once its body has been read");
        let result = self.ty(&self.cx.instantiate(&body.value.ty, args, self.root));
        let mut builder = Builder::new(
            self,
            constant.name.clone(),
            Origin::Library,
            constant.span,
            result,
        );
        (builder.body, builder.args, builder.is_constant) =
            (Some(body.clone()), args.clone(), true);
        builder.with_temporaries(|builder| builder.store(RESULT, &body.value));
        if !is_straight(&mut builder.block) {
            builder.block.clear();
            builder.foreign_value(RESULT, Vec::new());
        }
        builder.finish()
    }
}

fn is_straight(block: &mut Block) -> bool {
    block.iter_mut().all(|stmt| {
        !matches!(stmt.kind, StmtKind::Loop(..) | StmtKind::Unknown(_))
            && crate::ir::blocks_mut(&mut stmt.kind)
                .into_iter()
                .all(is_straight)
    })
}

/// `dedup` or `Vec::push`.
pub fn short_name(function: &resolve::Function) -> String {
    let owner = function
        .path
        .strip_suffix(function.name.as_str())
        .and_then(|path| path.strip_suffix("::"));
    match (function.owner, owner) {
        (Owner::Impl(_) | Owner::Trait(_), Some(owner)) => {
            let start = owner
                .split('<')
                .next()
                .and_then(|head| head.rfind("::"))
                .map_or(0, |at| at + 2);
            format!("{}::{}", &owner[start..], function.name)
        }
        _ => function.name.clone(),
    }
}

impl Builder<'_, '_> {
    /// A derived impl on a recursive type visits one node, in a frame of its own.
    fn count_as_visit(&mut self) {
        let receiver = deref(self.params[0]);
        let ty = self.type_of(&receiver);
        if self.lw.is_node(ty) {
            self.origin = Origin::RecursiveGlue;
            self.charge_node(&receiver);
        }
    }

    fn list_assumptions(&mut self, body: &tree::Body) {
        for assumption in &body.assumptions {
            self.emit(StmtKind::Assumption(assumption.clone()));
        }
    }

    fn function_body(&mut self, body: &tree::Body, is_awaited: bool) {
        let mut value = &body.value;
        if is_awaited {
            while let ExprKind::Temporaries(inner) = &value.kind {
                value = inner;
            }
            let ExprKind::Closure(index) = value.kind else {
                return self.unsupported("the future of this `async fn` is not analysed");
            };
            value = &body.closures[index as usize].value;
            self.locals[RESULT.0 as usize].ty = self.ty(&body.closures[index as usize].result);
        }
        self.with_temporaries(|this| {
            this.bind_params(&body.params, &this.params.clone());
            this.with_temporaries(|this| this.store(RESULT, value));
        });
    }

    /// Matches parameters against their patterns.
    pub(super) fn bind_params(&mut self, patterns: &[tree::Pat], params: &[Local]) {
        let scope = self.scopes.len() - 1;
        for (pattern, &param) in patterns.iter().zip(params) {
            self.own(scope, param);
            if let PatKind::Binding {
                local,
                borrow: None,
                sub: None,
            } = pattern.kind
            {
                self.variables.insert(local, param.into());
            } else {
                self.declare_variables(pattern, scope);
                self.bind_irrefutable(pattern, &Place::from(param).into());
            }
        }
    }

    /// Turns each place of the enclosing body into the part of a capture that it stands for.
    fn redirect_captures(&mut self, captures: &[tree::Capture], holder: Place) {
        let mut routes = Vec::new();
        for (index, capture) in (0..).zip(captures) {
            let steps = capture.path.iter().map(|step| match step {
                Step::Field(field) => Projection::Field(*field),
                Step::Deref => Projection::Deref,
            });
            let outer = Place {
                local: self.variable(capture.local).local,
                path: steps.listed(),
            };
            let field = part(holder.clone(), Projection::Field(index));
            routes.push((
                outer,
                if capture.borrow.is_some() {
                    deref(field)
                } else {
                    field
                },
            ));
        }
        let mut is_complete = true;
        let outer_locals = std::mem::take(&mut self.captured);
        visit::all_places(&mut self.block, &mut |place, _| {
            if !outer_locals.contains(&place.local) {
                return;
            }
            match routes.iter().find(|(outer, _)| {
                outer.local == place.local && place.path.starts_with(&outer.path)
            }) {
                Some((outer, inner)) => {
                    let path = inner
                        .path
                        .iter()
                        .chain(&place.path[outer.path.len()..])
                        .copied()
                        .listed();
                    *place = Place {
                        local: inner.local,
                        path,
                    };
                }
                None => is_complete = false,
            }
        });
        if !is_complete {
            self.block.clear();
            self.unknown(
                ObstacleKind::Unsupported,
                "what this closure captures could not be worked out",
            );
            self.assign(RESULT, Rvalue::Any(Vec::new()));
        }
    }
}
