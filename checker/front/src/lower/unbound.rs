//! Calls, on a type parameter of the root, of a trait's method that has no contract.
//!
//! The parameter is taken as a constant-cost scalar, but never as cheaper than an impl that was
//! read: the call is a free choice among those impls, on any value of their types, and a plain call.

use super::bodies::short_name;
use super::builder::{Builder, RESULT, moved};
use super::types::Role;
use super::{Instance, Lowerer};
use crate::ir::*;
use crate::lean::Listed;
use crate::resolve::FnId;
use crate::span::{Obstacle, ObstacleKind};
use crate::types::Args;

/// Impls that call each other on ever new types are not followed further.
const MAX_USES: usize = 32;

impl Lowerer<'_> {
    pub(super) fn any_impl(&mut self, method: FnId, args: &Args) -> Function {
        let declared = self.cx.function(method);
        let (name, owner) = (short_name(&declared), self.cx.show(&args[0]));
        let is_use = |it: &&Instance| matches!(it, Instance::AnyImpl(own, _) if *own == method);
        if self.instances.iter().filter(is_use).count() > MAX_USES {
            self.overflow.get_or_insert(Obstacle {
                kind: ObstacleKind::Limit,
                what: format!("`{name}` has no contract, and its impls lead to it on more than {MAX_USES} types"),
                span: declared.span,
            });
        }
        let samples = self.cx.sample_impls(method, args, self.root);
        let mut builder = self.declare(method, args, Origin::Library);
        builder.span = Default::default();
        let params: Vec<Operand> = builder.params.iter().map(|param| moved(*param)).listed();
        let is_unread = !declared.has_body || samples.as_ref().is_ok_and(|all| !all.is_empty());
        let samples = match samples {
            // Nothing says how often another impl would call what it is given.
            Ok(samples) if !(is_unread && builder.is_given_code()) => samples,
            _ => {
                builder.unknown(
                    ObstacleKind::OpenDispatch,
                    format!(
                        "`{name}` has no contract, and is called on the type parameter `{owner}`"
                    ),
                );
                builder.assign(RESULT, Rvalue::Any(params));
                return builder.finish();
            }
        };
        builder.emit(StmtKind::Assumption(format!(
            "`{name}` has no contract, so on a type parameter it is taken to cost no more than the impls that were read, \
             leaving out the generic ones whose bounds `u32` does not meet"
        )));
        for (function, generics) in samples {
            let chosen = builder.test(Rvalue::Any(Vec::new()));
            let call = builder.nested(|this| this.call_sample(function, generics));
            builder.emit(StmtKind::If(chosen, call, Vec::new()));
        }
        let otherwise = if declared.has_body {
            Instance::Function(method, args.clone())
        } else {
            Instance::Scalar(method, args.clone())
        };
        builder.call_instance(RESULT, otherwise, params);
        builder.finish()
    }

    /// The method of a scalar, which only drops what it is given.
    pub(super) fn scalar_impl(&mut self, method: FnId, args: &Args) -> Function {
        let mut builder = self.declare(method, args, Origin::User);
        let mut kept = Vec::new();
        builder.open_signature();
        for param in builder.params.clone() {
            let ty = builder.type_of(&param.into());
            if builder.lw.has_glue(ty) && !builder.lw.holds_mut(ty) {
                builder.drop_if_held(param.into());
            } else {
                kept.push(moved(param));
            }
        }
        builder.assign(RESULT, Rvalue::Any(kept));
        builder.finish()
    }
}

impl Builder<'_, '_> {
    /// Whether a parameter holds something that can be called.
    fn is_given_code(&self) -> bool {
        let types = &self.lw.types;
        let params = self
            .params
            .iter()
            .map(|param| self.locals[param.0 as usize].ty);
        self.lw
            .reachable(params, |id| types.parts(id))
            .into_iter()
            .any(|id| {
                matches!(types.role(id), Role::Erased(_) | Role::Unknown(_))
                    || matches!(types.get(id), Type::Handed)
                    || matches!(types.get(id), Type::Struct(record) if record.name.starts_with('{'))
            })
    }

    /// Calls an impl and returns. What has another type there than here is a free choice.
    fn call_sample(&mut self, function: FnId, generics: Args) {
        let (cx, root) = (self.lw.cx, self.lw.root);
        let signature = cx.signature(function);
        let (mut args, mut lost) = (Vec::new(), Vec::new());
        for (ty, param) in signature.params.iter().zip(self.params.clone()) {
            let ty = self.lw.ty(&cx.instantiate(ty, &generics, root));
            if ty == self.type_of(&param.into()) {
                args.push(moved(param));
            } else {
                let value = self.local(ty);
                self.foreign_value(value, Vec::new());
                args.push(moved(value));
                lost.push(moved(param));
            }
        }
        let ty = self
            .lw
            .ty(&cx.instantiate(&signature.result, &generics, root));
        let result = self.local(ty);
        self.call_instance(result, Instance::Function(function, generics), args);
        if ty == self.type_of(&RESULT.into()) {
            let unit = self.lw.types.tuple(Vec::new());
            self.temp(unit, Rvalue::Any(lost));
            self.assign(RESULT, Rvalue::Use(moved(result)));
        } else {
            lost.push(moved(result));
            self.foreign_value(RESULT, lost);
        }
        self.emit(StmtKind::Return);
    }
}
