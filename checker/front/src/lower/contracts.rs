//! Resolves the names in a function's `#[cost]` attributes.

use super::{Lowerer, tail_calls};
use crate::attributes::{AttributeError, parse_attribute};
use crate::ir::{Contract, Length};
use crate::lean::{Listed, PushAll};
use crate::resolve::{FnId, Origin};
use crate::spec::{Attribute, Claim, Key};
use crate::types::{Args, Context, TyKind};

/// Each `#[cost]` on a function, in order.
pub fn attributes(cx: &Context, function: FnId) -> Vec<Result<Attribute, AttributeError>> {
    let (written, config) = (cx.cost_attributes(function), cx.config());
    let tables: Vec<&str> = config.tables.keys().map(String::as_str).listed();
    let read = |written| {
        let attribute = parse_attribute(written, &tables, &|span| cx.span(span))?;
        if attribute.tail_calls
            && let Err(why) = tail_calls(cx, function)
        {
            let message = format!("`tail_calls` cannot make a loop: {why}");
            return Err(AttributeError {
                span: attribute.span,
                message,
                help: None,
            });
        }
        for claim in attribute
            .claims
            .iter()
            .filter(|_| !is_declared(cx, function))
        {
            if let Claim::AtMost(Key::Uses(name), budget) = claim
                && cx.resource_in_scope(function, name).is_none()
            {
                let message = format!("`{name}` is not a resource that is in scope here");
                let help = Some(format!(
                    "import it, or declare it with `costcheck::resources! {{ consumable {name}; }}`"
                ));
                return Err(AttributeError {
                    span: budget.span,
                    message,
                    help,
                });
            }
        }
        Ok(attribute)
    };
    written.iter().map(read).listed()
}

/// Whether the function is in a file that only declares another crate, so that its body means nothing.
pub fn is_declared(cx: &Context, function: FnId) -> bool {
    let config = cx.config();
    let is_listed = |root| config.crates.values().any(|declared| *declared == root);
    !config.crates.is_empty()
        && cx.function(function).origin == Origin::User
        && cx.other_crate_of(function).is_some_and(is_listed)
}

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
        let is_declared = is_declared(self.cx, annotated);
        let is_callee = function != self.root && self.cx.other_crate_of(annotated).is_none();
        let configured = self
            .config
            .functions
            .get(&self.cx.function(annotated).path)
            .filter(|_| is_callee)
            .cloned();
        for mut attribute in attributes(self.cx, annotated)
            .into_iter()
            .flatten()
            .chain(configured)
        {
            attribute.trusted |= is_declared;
            let names = attribute.free_names().into_iter();
            let mut consts: Vec<_> = names
                .filter_map(|name| {
                    Some((
                        name.clone(),
                        self.named_constant(&name, annotated, function, args)?,
                    ))
                })
                .listed();
            for text in attribute.sized_types() {
                let bytes = self.named_size(&text, annotated, function, args);
                consts.push_all(bytes.map(|bytes| (format!("size_of({text})"), bytes)));
            }
            let mut resources = Vec::new();
            for claim in &attribute.claims {
                if let Claim::AtMost(Key::Uses(name), _) = claim
                    && let Some(resource) = self
                        .cx
                        .resource_in_scope(if is_declared { self.root } else { annotated }, name)
                {
                    resources.push((name.clone(), self.resource_id(resource)));
                }
            }
            contracts.push(Contract {
                proved_under: None,
                attribute,
                consts,
                resources,
            });
        }
        contracts
    }

    pub(super) fn measures_of(&self, id: crate::ir::TypeId) -> Option<String> {
        match self.types.role(id) {
            super::types::Role::Declared(ty, Origin::User)
                if let TyKind::Adt(adt, _) = ty.kind() =>
            {
                self.cx.declared_measures(*adt)
            }
            _ => None,
        }
    }

    /// Enters the type in the program's sizes, and gives its size if that is known.
    fn named_size(
        &mut self,
        text: &str,
        annotated: FnId,
        function: FnId,
        args: &Args,
    ) -> Option<Length> {
        let ty = self.cx.type_in_scope(annotated, text)?;
        // A generic parameter of the trait has another index in the impl.
        if annotated != function && self.cx.compiled_size(&ty, annotated).is_none() {
            return None;
        }
        let id = self.size_id(&self.cx.instantiate(&ty, args, self.root));
        let size = &mut self.sizes[id.0 as usize].1;
        if self.functions.is_empty() {
            size.spellings.push(text.to_owned());
        }
        size.bytes.map(|bytes| Length::Known(bytes.into()))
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
