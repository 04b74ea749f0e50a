//! Reads the declarations of a network, and takes them out of its module.

use super::{Port, Process, Rule, Wire, Wiring};
use crate::attributes::closest;
use crate::lean::{Listed, PushAll};
use crate::source::name_of;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, FnArg, Ident, Item, ItemFn, ItemMod, Meta, RangeLimits, Result};

pub(super) fn read(module: &mut ItemMod) -> Wiring {
    let (mut wiring, at) = (Wiring::default(), module.ident.span());
    let Some((_, items)) = &mut module.content else {
        wiring.fail(at, "a network's module has its items between braces");
        return wiring;
    };
    let mut lists = 0;
    items.retain_mut(|item| match item {
        Item::Struct(list) if list.attrs.iter().any(|attr| attr.path().is_ident("wires")) => {
            lists += 1;
            wiring.refuse_cfg(&list.attrs);
            list.fields.iter_mut().for_each(|field| wiring.wire(field));
            false
        }
        _ => true,
    });
    if lists == 0 {
        wiring.fail(
            at,
            "a network lists its wires as the fields of a `#[wires] struct`",
        );
    }
    for item in items {
        match item {
            Item::Fn(function) => {
                if let Some(attribute) = take(&mut function.attrs, "process") {
                    let rules = vec![wiring.rule(function, &attribute)];
                    let name = function.sig.ident.clone();
                    wiring.processes.push(Process {
                        name,
                        is_fair: false,
                        is_module: false,
                        rules,
                    });
                }
            }
            Item::Mod(inner) => {
                if let Some(attribute) = take(&mut inner.attrs, "process") {
                    wiring.process(inner, &attribute);
                }
            }
            _ => {}
        }
    }
    wiring
}

fn take(attrs: &mut Vec<Attribute>, name: &str) -> Option<Attribute> {
    let at = attrs.iter().position(|attr| attr.path().is_ident(name))?;
    Some(attrs.remove(at))
}

/// Comparisons that say that the value is in the range.
fn within(value: TokenStream, range: Expr) -> Result<Vec<Expr>> {
    let span = range.span();
    let Expr::Range(range) = range else {
        return Err(Error::new(span, "expected a range, such as `1..=16`"));
    };
    let low = range
        .start
        .map(|low| quote_spanned!(span=> #value >= (#low)));
    let high = range.end.map(|high| match range.limits {
        RangeLimits::HalfOpen(_) => quote_spanned!(span=> #value < (#high)),
        RangeLimits::Closed(_) => quote_spanned!(span=> #value <= (#high)),
    });
    low.into_iter().chain(high).map(syn::parse2).collect()
}

impl Wiring {
    fn fail(&mut self, span: proc_macro2::Span, message: impl std::fmt::Display) {
        self.errors.push(Error::new(span, message));
    }

    /// The macro sees the module before `cfg` is applied, so it could not tell what is left.
    fn refuse_cfg(&mut self, attrs: &[Attribute]) {
        for attr in attrs.iter().filter(|attr| attr.path().is_ident("cfg")) {
            self.fail(
                attr.path().span(),
                "`cfg` cannot remove a part of a network; put it on the whole module",
            );
        }
    }

    fn options(&mut self, attribute: &Attribute, each: impl FnMut(ParseNestedMeta) -> Result<()>) {
        if !matches!(attribute.meta, Meta::Path(_)) {
            self.errors
                .push_all(attribute.parse_nested_meta(each).err());
        }
    }

    fn wire(&mut self, field: &mut syn::Field) {
        let Some(name) = field.ident.clone() else {
            return self.fail(field.ty.span(), "a wire needs a name");
        };
        if self.wires.iter().any(|wire| wire.name == name) {
            return self.fail(name.span(), format!("there are two wires named `{name}`"));
        }
        self.refuse_cfg(&field.attrs);
        let input = take(&mut field.attrs, "input").map(|attribute| {
            let mut conditions = Vec::new();
            self.options(&attribute, |option| {
                let key = option.path.require_ident()?;
                let measure = match key.to_string().as_str() {
                    "when" => None,
                    "value" => Some(quote_spanned!(key.span()=> *#name)),
                    "len" | "capacity" => Some(quote_spanned!(key.span()=> #name.#key())),
                    _ => return Err(option.error("expected `value`, `len`, `capacity` or `when`")),
                };
                let given: Expr = option.value()?.parse()?;
                conditions.push_all(match measure {
                    Some(measure) => within(measure, given)?,
                    None => vec![given],
                });
                Ok(())
            });
            conditions
        });
        let initial = take(&mut field.attrs, "initially").and_then(|attribute| {
            attribute
                .parse_args()
                .map_err(|error| self.errors.push(error))
                .ok()
        });
        let is_output = take(&mut field.attrs, "output").is_some();
        for attr in &field.attrs {
            if !attr.path().is_ident("doc") && !attr.path().is_ident("cfg") {
                self.fail(
                    attr.path().span(),
                    "a wire takes `#[input]`, `#[output]` and `#[initially(…)]`, once each",
                );
            }
        }
        field.attrs.retain(|attr| attr.path().is_ident("doc"));
        self.wires.push(Wire {
            name,
            ty: field.ty.clone(),
            docs: field.attrs.clone(),
            input,
            is_output,
            initial,
        });
    }

    fn process(&mut self, module: &mut ItemMod, attribute: &Attribute) {
        let (mut is_fair, mut rules) = (false, Vec::new());
        self.refuse_cfg(&module.attrs);
        self.options(attribute, |option| {
            is_fair = option.path.is_ident("fair");
            let is_known = is_fair || option.path.is_ident("ordered");
            is_known
                .then_some(())
                .ok_or_else(|| option.error("expected `fair` or `ordered`"))
        });
        for item in module.content.iter_mut().flat_map(|(_, items)| items) {
            if let Item::Fn(function) = item
                && let Some(attribute) = take(&mut function.attrs, "rule")
            {
                if matches!(function.vis, syn::Visibility::Inherited) {
                    function.vis =
                        syn::parse_quote_spanned!(function.sig.fn_token.span=> pub(super));
                }
                rules.push(self.rule(function, &attribute));
            }
        }
        let name = module.ident.clone();
        if rules.is_empty() || rules.len() > u8::MAX.into() {
            self.fail(
                name.span(),
                format!("the process `{name}` needs from 1 to 255 functions with `#[rule]`"),
            );
        }
        self.processes.push(Process {
            name,
            is_fair,
            is_module: true,
            rules,
        });
    }

    fn rule(&mut self, function: &mut ItemFn, attribute: &Attribute) -> Rule {
        let (signature, name) = (&function.sig, function.sig.ident.clone());
        self.refuse_cfg(&function.attrs);
        let is_safe = !matches!(signature.safety, syn::Safety::Unsafe(_));
        if signature.asyncness.is_some() || !is_safe || !signature.generics.params.is_empty() {
            self.fail(name.span(), "a rule cannot be `async`, `unsafe` or generic");
        }
        let (mut outputs, mut guard) = (Vec::new(), None);
        self.options(attribute, |option| {
            if option.path.is_ident("when") && guard.is_none() {
                guard = Some(option.value()?.parse()?);
                return Ok(());
            } else if !option.path.is_ident("writes") {
                return Err(option.error("expected `writes(…)` or one `when = …`"));
            }
            option.parse_nested_meta(|port| {
                let mut add = |port: ParseNestedMeta, is_optional| {
                    outputs.push((port.path.require_ident()?.clone(), is_optional));
                    Ok(())
                };
                if port.path.is_ident("maybe") && port.input.peek(syn::token::Paren) {
                    port.parse_nested_meta(|port| add(port, true))
                } else {
                    add(port, false)
                }
            })
        });
        let mut rule = Rule {
            name,
            reads: Vec::new(),
            writes: Vec::new(),
            guard,
            guard_params: Vec::new(),
        };
        for (name, is_optional) in outputs {
            rule.writes
                .push_all(self.port(name, is_optional, &rule.name));
        }
        for param in &mut function.sig.inputs {
            let FnArg::Typed(param) = param else {
                self.fail(
                    param.span(),
                    "a rule has no `self`; keep its state on a wire that it writes",
                );
                continue;
            };
            self.refuse_cfg(&param.attrs);
            let is_optional = take(&mut param.attrs, "if_present").is_some();
            let syn::Pat::Ident(syn::PatIdent { ident, .. }) = &*param.pat else {
                self.fail(
                    param.pat.span(),
                    "a rule's parameter is named after the wire that it reads",
                );
                continue;
            };
            let ty = param.ty.to_token_stream();
            rule.guard_params
                .push(quote_spanned!(ident.span()=> #ident: &#ty));
            rule.reads
                .push_all(self.port(ident.clone(), is_optional, &rule.name));
        }
        rule
    }

    /// An unused parameter may have an underscore before the name of its wire.
    fn port(&mut self, name: Ident, is_optional: bool, rule: &Ident) -> Option<Port> {
        let names: Vec<String> = self.wires.iter().map(|wire| name_of(&wire.name)).listed();
        let written = name_of(&name);
        let find = |wanted: &str| names.iter().position(|known| known == wanted);
        if let Some(wire) = find(&written).or_else(|| find(written.strip_prefix('_')?)) {
            return Some(Port {
                name,
                wire,
                is_optional,
            });
        }
        let known: Vec<&str> = names.iter().map(String::as_str).listed();
        let help = closest(&written, &known).map(|meant| format!("; did you mean `{meant}`?"));
        let help = help.unwrap_or_default();
        self.fail(
            name.span(),
            format!(
                "the port `{name}` of `{rule}` is not wired: there is no wire of that name{help}"
            ),
        );
        None
    }
}
