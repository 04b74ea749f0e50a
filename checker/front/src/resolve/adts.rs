//! Enters structs, enums and unions in the index.

use super::collect::{Collector, Task};
use super::members::Home;
use super::*;
use crate::lean::Listed;
use crate::source::name_of;
use std::cell::OnceCell;
use syn::punctuated::Punctuated;

impl Collector<'_> {
    pub(super) fn adt(
        &self,
        kind: AdtKind,
        ident: &syn::Ident,
        mut attrs: Vec<syn::Attribute>,
        generics: syn::Generics,
        written: Vec<syn::Variant>,
        mut home: Home,
    ) {
        let (index, name) = (self.index, name_of(ident));
        let mut written: Punctuated<_, syn::Token![,]> = written.into_iter().collect();
        self.retain(&mut written, &mut home.doubt, |variant| &mut variant.attrs);
        // The derive of `Default` finds the marked variant here, as variants keep no attributes.
        if let Some(marked) = written.iter().position(|variant| {
            variant
                .attrs
                .iter()
                .any(|attr| attr.path().is_ident("default"))
        }) {
            attrs.push(syn::parse_quote!(#[default = #marked]));
        }
        let variants: Vec<_> = written
            .into_iter()
            .map(|variant| self.variant(variant, kind, &mut home.doubt))
            .listed();
        let id = index.adts.next_id();
        let krate = index.scopes.get(self.site.scope).krate;
        let scope = (kind == AdtKind::Enum).then(|| {
            index.add_scope(
                ScopeKind::Enum,
                krate,
                Some(self.site.scope),
                format!("{}{name}::", home.prefix),
            )
        });
        for (number, variant) in variants.iter().enumerate() {
            let res = Res::Variant(id, number as u32);
            let is_value = variant.shape != Shape::Named;
            if let Some(scope) = scope {
                for ns in [Namespace::Type]
                    .into_iter()
                    .chain(is_value.then_some(Namespace::Value))
                {
                    index.declare(
                        scope,
                        variant.name.clone(),
                        Visibility::Public,
                        Binding::Item(ns, res.clone()),
                    );
                }
            } else if is_value {
                // A constructor is no more visible than its fields.
                let is_open = variant.fields.iter().all(|field| {
                    field.visibility != Visibility::Within(index.module_of(self.site.scope))
                });
                self.declare(
                    &name,
                    if is_open {
                        home.visibility
                    } else {
                        &syn::Visibility::Inherited
                    },
                    Namespace::Value,
                    res,
                    &home.doubt,
                );
            }
        }
        // A model's derives are pieces of their own, unless a macro made it.
        if (self.origin != Origin::Model || self.depth > 0)
            && attrs.iter().any(|attr| attr.path().is_ident("derive"))
        {
            self.defer(Task::Derives(id), home.doubt.clone());
        }
        index.adts.add(Adt {
            path: format!("{}{name}", home.prefix),
            name: name.clone(),
            span: index.map.span(ident.span()),
            origin: self.origin,
            kind,
            attrs,
            variants,
            generics,
            scope,
            site: self.site.clone(),
            doubt: home.doubt.clone(),
            unknown_derive: OnceCell::new(),
        });
        self.register(name, Namespace::Type, Def::Adt(id), &home);
    }

    fn variant(&self, variant: syn::Variant, kind: AdtKind, doubt: &mut Doubt) -> Variant {
        let (shape, mut fields) = match variant.fields {
            syn::Fields::Named(fields) => (Shape::Named, fields.named),
            syn::Fields::Unnamed(fields) => (Shape::Tuple, fields.unnamed),
            syn::Fields::Unit => (Shape::Unit, Punctuated::new()),
        };
        self.retain(&mut fields, doubt, |field| &mut field.attrs);
        let fields = fields.into_iter().enumerate().map(|(number, field)| Field {
            name: field
                .ident
                .as_ref()
                .map_or_else(|| number.to_string(), name_of),
            member: field
                .ident
                .map_or_else(|| number.into(), syn::Member::Named),
            ty: field.ty,
            visibility: if kind == AdtKind::Enum {
                Visibility::Public
            } else {
                self.index.visibility(&field.vis, self.site.scope)
            },
        });
        Variant {
            name: name_of(&variant.ident),
            fields: fields.listed(),
            shape,
            discriminant: variant.discriminant.map(|(_, value)| value),
        }
    }
}
