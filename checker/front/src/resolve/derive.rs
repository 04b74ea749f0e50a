//! Writes the impls of the standard derives, making the calls that rustc's make.

use super::collect::Collector;
use super::*;
use crate::lean::Listed;
use crate::source::name_of;
use crate::source::{Node, Nodes};
use crate::span::ObstacleKind;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::punctuated::Punctuated;
use syn::visit::Visit;

/// Crates whose derives implement their own traits, or `Display`, `Error` and `From`, and nothing
/// else. A call that needs such an impl still finds none.
const HARMLESS_CRATES: &[&str] = &["clap", "schemars", "serde", "serde_derive", "thiserror"];

/// A standard derive whose impl has not been needed yet.
pub(crate) struct Derive {
    module: &'static str,
    name: &'static str,
    at: crate::span::Span,
    /// `Copy` is derived too.
    is_copy: bool,
    site: Site,
    doubt: Doubt,
}

impl Index {
    /// Writes the derived impls that may be for the subject: those of one trait, or of all.
    pub fn load_derives(&self, name: Option<&str>, subject: Subject) {
        let types = match subject {
            Subject::Any => self.derives.borrow().keys().copied().listed(),
            Subject::Adt(id) => vec![id],
            Subject::BuiltIn(_) => Vec::new(),
        };
        for id in types {
            let is_wanted = |derive: &mut Derive| name.is_none_or(|name| name == derive.name);
            let wanted: Vec<Derive> = match self.derives.borrow_mut().get_mut(&id) {
                Some(waiting) => waiting.extract_if(.., is_wanted).listed(),
                None => continue,
            };
            wanted
                .into_iter()
                .for_each(|derive| self.write_derive(id, derive));
        }
    }

    fn write_derive(&self, id: AdtId, derive: Derive) {
        let (adt, span) = (self.adts.get(id), self.builtin_span(derive.at));
        let writer = Deriver {
            adt: &adt,
            span,
            std: super::paths::dollar_crate(MODELS, span),
            is_copy: derive.is_copy,
        };
        match syn::parse2(writer.implementation(derive.module, derive.name)) {
            Ok(item) => Collector {
                origin: Origin::Derived,
                doubt: derive.doubt,
                ..Collector::at(self, derive.site)
            }
            .item(item),
            Err(_) => {
                let what = format!(
                    "the derive `{}` on `{}` cannot be expanded",
                    derive.name, adt.name
                );
                let _ = adt
                    .unknown_derive
                    .set(obstacle(ObstacleKind::Macro, what, derive.at));
            }
        }
    }
}

impl Collector<'_> {
    /// Notes all of the type's derives, or only the one that is named.
    pub(super) fn derives(&mut self, id: AdtId, only: Option<&str>) {
        let (index, adt) = (self.index, self.index.adts.get(id));
        let mut is_copy = false;
        for attr in adt
            .attrs
            .iter()
            .filter(|attr| attr.path().is_ident("derive"))
        {
            let paths = attr
                .parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated)
                .unwrap_or_default();
            let derives: Vec<_> = paths
                .iter()
                .map(|path| (path, index.builtin_named(path, self.site.scope)))
                .listed();
            is_copy |= derives
                .iter()
                .any(|(_, derive)| matches!(derive, Some(Builtin::Derive(_, "Copy"))));
            for (path, derive) in derives {
                if only.is_some_and(|name| !path.is_ident(name)) {
                    continue;
                }
                let at = index.path_span(path);
                let is_harmless = || {
                    let res =
                        index.resolve_whole(&Path::of(path), self.site.scope, Namespace::Macro);
                    matches!(res, Some(Res::External(path)) if path.split("::").next().is_some_and(|name| HARMLESS_CRATES.contains(&name)))
                };
                match derive {
                    Some(Builtin::Derive(module, name)) => {
                        let derive = Derive {
                            module,
                            name,
                            at,
                            is_copy,
                            site: self.site.clone(),
                            doubt: self.doubt.clone(),
                        };
                        index
                            .derives
                            .borrow_mut()
                            .entry(id)
                            .or_default()
                            .push(derive);
                    }
                    _ if is_harmless() => {}
                    _ => {
                        let what = format!(
                            "the derive `{}` on `{}` cannot be expanded",
                            path_text(path),
                            adt.name
                        );
                        let _ = adt
                            .unknown_derive
                            .set(obstacle(ObstacleKind::Macro, what, at));
                    }
                }
            }
        }
    }
}

struct Deriver<'a> {
    adt: &'a Adt,
    span: Span,
    std: syn::Ident,
    /// `Copy` is derived too.
    is_copy: bool,
}

/// Whether it is a type such as `T::Item`. Where a field has one, a derive bounds it as it does `T`.
fn is_projection(ty: &syn::TypePath, generics: &syn::Generics) -> bool {
    ty.qself.is_none()
        && ty.path.segments.len() > 1
        && (generics.type_params()).any(|param| param.ident == ty.path.segments[0].ident)
}

impl Deriver<'_> {
    fn ident(&self, name: &str) -> syn::Ident {
        match name {
            "self" | "Self" | "super" | "crate" | "_" => syn::Ident::new(name, self.span),
            _ => syn::Ident::new_raw(name, self.span),
        }
    }

    fn implementation(&self, module: &str, name: &str) -> TokenStream {
        let (span, std, adt) = (self.span, &self.std, self.adt);
        let (module, trait_name, ty) =
            (self.ident(module), self.ident(name), self.ident(&adt.name));
        let path = quote_spanned!(span=> #std::#module::#trait_name);
        let (params, args, written) = adt.generics.split_for_impl();
        let written = written.into_iter().flat_map(|clause| &clause.predicates);
        let mut projections = Vec::new();
        let mut note = |node| match node {
            Node::TypePath(ty) if is_projection(ty, &adt.generics) => projections.push(ty),
            _ => {}
        };
        for field in adt.variants.iter().flat_map(|variant| &variant.fields) {
            Nodes(&mut note).visit_type(&field.ty);
        }
        let is_bounded = !(name == "Default" && adt.kind == AdtKind::Enum);
        let bounded = adt
            .generics
            .type_params()
            .map(|param| &param.ident)
            .filter(|_| is_bounded);
        let projections = projections.iter().filter(|_| is_bounded);
        let members = self.members(name, &path);
        quote_spanned! {span=>
            impl #params #path for #ty #args where #(#written,)* #(#bounded: #path,)* #(#projections: #path,)* { #members }
        }
    }

    /// The variant with one thing for each field: a pattern or a value.
    fn build(&self, variant: &Variant, parts: impl Iterator<Item = TokenStream>) -> TokenStream {
        let (name, members) = (
            self.ident(&variant.name),
            variant.fields.iter().map(|field| &field.member),
        );
        match self.adt.kind {
            AdtKind::Enum => quote_spanned!(self.span=> Self::#name { #(#members: #parts),* }),
            AdtKind::Struct | AdtKind::Union => {
                quote_spanned!(self.span=> Self { #(#members: #parts),* })
            }
        }
    }

    fn variables(&self, variant: &Variant, prefix: &str) -> Vec<TokenStream> {
        let names =
            (0..variant.fields.len()).map(|at| format_ident!("__{prefix}{at}", span = self.span));
        names.map(|name| quote_spanned!(self.span=> #name)).listed()
    }

    /// A `match` on `self`, with references to the fields for each arm.
    fn each_variant(&self, arm: impl Fn(&Variant, &[TokenStream]) -> TokenStream) -> TokenStream {
        let arms = self.adt.variants.iter().map(|variant| {
            let fields = self.variables(variant, "a");
            let (pattern, value) = (
                self.build(variant, fields.iter().cloned()),
                arm(variant, &fields),
            );
            quote_spanned!(self.span=> #pattern => { #value })
        });
        quote_spanned!(self.span=> match self { #(#arms)* })
    }

    /// Compares `self` with `other`: field by field if they are the same variant, or else by their tags.
    fn compare(
        &self,
        method: TokenStream,
        equal: TokenStream,
        chain: impl Fn(TokenStream, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (span, std) = (self.span, &self.std);
        let is_enum = self.adt.variants.len() != 1;
        let arms = self
            .adt
            .variants
            .iter()
            .filter(|variant| !is_enum || !variant.fields.is_empty())
            .map(|variant| {
                let (left, right) = (self.variables(variant, "a"), self.variables(variant, "b"));
                let calls = left
                    .iter()
                    .zip(&right)
                    .map(|(a, b)| quote_spanned!(span=> #method(#a, #b)));
                let value = calls
                    .rev()
                    .reduce(|later, first| chain(first, later))
                    .unwrap_or_else(|| equal.clone());
                let (left, right) = (
                    self.build(variant, left.into_iter()),
                    self.build(variant, right.into_iter()),
                );
                quote_spanned!(span=> (#left, #right) => #value,)
            });
        let tag = |value| self.tag(quote_spanned!(span=> #value), std);
        let (own, other) = (tag(self.ident("self")), tag(self.ident("other")));
        let tags = is_enum.then(|| quote_spanned!(span=> _ => #method(&#own, &#other),));
        quote_spanned!(span=> match (self, other) { #(#arms)* #tags })
    }

    /// Variants are ordered by their discriminants, which are their positions unless they are written.
    fn tag(&self, value: TokenStream, std: &syn::Ident) -> TokenStream {
        if self
            .adt
            .variants
            .iter()
            .all(|variant| variant.discriminant.is_none())
        {
            return quote_spanned!(self.span=> #std::intrinsics::variant_index(#value));
        }
        let (mut base, mut offset) = (quote_spanned!(self.span=> 0), 0i128);
        let arms = self.adt.variants.iter().map(|variant| {
            if let Some(written) = &variant.discriminant {
                (base, offset) = (quote_spanned!(self.span=> #written), 0);
            }
            let (name, step) = (self.ident(&variant.name), offset);
            offset += 1;
            let ty = self.ident(&self.adt.discriminant_type());
            quote_spanned!(self.span=> Self::#name { .. } => { let base: #ty = #base; base as i128 + #step })
        });
        quote_spanned!(self.span=> (match #value { #(#arms)* }))
    }

    fn members(&self, name: &str, path: &TokenStream) -> TokenStream {
        let (span, std, adt) = (self.span, &self.std, self.adt);
        let ordering = quote_spanned!(span=> #std::cmp::Ordering);
        let ordered = |method: TokenStream, equal: TokenStream| {
            self.compare(method, equal.clone(), |first, later| quote_spanned!(span=> match #first { #equal => #later, __order => __order }))
        };
        match name {
            "Clone" => {
                let is_bitwise = adt.kind == AdtKind::Union
                    || (self.is_copy && adt.generics.type_params().next().is_none());
                let value = match is_bitwise {
                    true => quote_spanned!(span=> *self),
                    false => self.each_variant(|variant, fields| {
                        self.build(
                            variant,
                            fields
                                .iter()
                                .map(|field| quote_spanned!(span=> #path::clone(#field))),
                        )
                    }),
                };
                quote_spanned!(span=> fn clone(&self) -> Self { #value })
            }
            "PartialEq" => {
                let value = self.compare(
                    quote_spanned!(span=> #path::eq),
                    quote_spanned!(span=> true),
                    |first, later| quote_spanned!(span=> #first && #later),
                );
                quote_spanned!(span=> fn eq(&self, other: &Self) -> bool { #value })
            }
            "PartialOrd" => {
                let value = ordered(
                    quote_spanned!(span=> #path::partial_cmp),
                    quote_spanned!(span=> #std::option::Option::Some(#ordering::Equal)),
                );
                quote_spanned!(span=> fn partial_cmp(&self, other: &Self) -> #std::option::Option<#ordering> { #value })
            }
            "Ord" => {
                let value = ordered(
                    quote_spanned!(span=> #path::cmp),
                    quote_spanned!(span=> #ordering::Equal),
                );
                quote_spanned!(span=> fn cmp(&self, other: &Self) -> #ordering { #value })
            }
            "Hash" => {
                let tag = (adt.variants.len() > 1).then(|| quote_spanned!(span=> #path::hash(&#std::intrinsics::variant_index(self), state);));
                let fields = self.each_variant(
                    |_, fields| quote_spanned!(span=> #(#path::hash(#fields, state);)*),
                );
                quote_spanned!(span=> fn hash<__H: #std::hash::Hasher>(&self, state: &mut __H) { #tag #fields })
            }
            "Default" => {
                let value = adt.variants.get(self.default_variant()).map(|variant| {
                    self.build(
                        variant,
                        variant
                            .fields
                            .iter()
                            .map(|_| quote_spanned!(span=> #path::default())),
                    )
                });
                quote_spanned!(span=> fn default() -> Self { #value })
            }
            "Debug" => {
                let value = self.each_variant(|variant, fields| {
                    let (name, labels) = (&variant.name, variant.fields.iter().map(|field| &field.name));
                    match variant.shape {
                        _ if fields.is_empty() => quote_spanned!(span=> f.write_str(#name)),
                        Shape::Named => quote_spanned!(span=> f.debug_struct(#name) #(.field(#labels, #fields))* .finish()),
                        Shape::Tuple | Shape::Unit => quote_spanned!(span=> f.debug_tuple(#name) #(.field(#fields))* .finish()),
                    }
                });
                quote_spanned!(span=> fn fmt(&self, f: &mut #std::fmt::Formatter) -> #std::fmt::Result { #value })
            }
            _ => TokenStream::new(),
        }
    }

    fn default_variant(&self) -> usize {
        let marked = self.adt.attrs.iter().find_map(|attr| {
            match &attr.meta.require_name_value().ok()?.value {
                syn::Expr::Lit(syn::ExprLit {
                    lit: syn::Lit::Int(at),
                    ..
                }) if attr.path().is_ident("default") => at.base10_parse().ok(),
                _ => None,
            }
        });
        marked.unwrap_or(0)
    }
}

impl Adt {
    /// The integer type that `#[repr]` names, or `isize`.
    pub(crate) fn discriminant_type(&self) -> String {
        let lists = self
            .attrs
            .iter()
            .filter(|attr| attr.path().is_ident("repr"))
            .filter_map(|attr| attr.meta.require_list().ok());
        let mut words =
            lists
                .flat_map(|list| list.tokens.clone())
                .filter_map(|token| match token {
                    proc_macro2::TokenTree::Ident(word) => Some(name_of(&word)),
                    _ => None,
                });
        words
            .find(|word| word.starts_with(['i', 'u']))
            .unwrap_or_else(|| "isize".to_owned())
    }
}
