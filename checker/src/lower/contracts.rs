//! Resolves the names in a function's `#[cost]` attributes.

use super::{Lowerer, attributes};
use crate::ir::{Contract, Length};
use crate::resolve::{FnId, Origin};
use crate::spec::{Claim, Key};
use crate::types::{Args, TyKind};

impl Lowerer<'_> {
    /// The well-formed attributes of `annotated`, as they apply to `function`: itself, or a method
    /// that implements it.
    pub(super) fn contracts(
        &mut self,
        annotated: FnId,
        function: FnId,
        args: &Args,
    ) -> Vec<Contract> {
        if self.cx.function(annotated).origin != Origin::User {
            return Vec::new();
        }
        let mut contracts = Vec::new();
        for attribute in attributes(self.cx, annotated).into_iter().flatten() {
            let names = attribute.free_names().into_iter();
            let consts = names
                .filter_map(|name| {
                    Some((
                        name.clone(),
                        self.named_constant(&name, annotated, function, args)?,
                    ))
                })
                .collect();
            let mut resources = Vec::new();
            for claim in &attribute.claims {
                if let Claim::AtMost(Key::Uses(name), _) = claim
                    && let Some(resource) = self.cx.resource_in_scope(annotated, name)
                {
                    resources.push((name.clone(), self.resource_id(resource)));
                }
            }
            contracts.push(Contract {
                attribute,
                consts,
                resources,
            });
        }
        contracts
    }

    fn named_constant(
        &self,
        name: &str,
        annotated: FnId,
        function: FnId,
        args: &Args,
    ) -> Option<Length> {
        let scope = if name.starts_with("Self::") {
            function
        } else {
            annotated
        };
        let value = self.cx.const_in_scope(scope, name)?;
        // A generic parameter of the trait has another index in the impl.
        if scope != function && !matches!(value.kind(), TyKind::Const(_)) {
            return None;
        }
        self.length(&self.cx.instantiate(&value, args, self.root))
    }
}
