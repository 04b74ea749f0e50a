//! Enters functions, types, traits and impls in the index, with their members.

use super::collect::{Collector, Task, parse_all};
use super::*;
use crate::lean::Listed;
use crate::source::{foreign_item_attrs, impl_item_attrs, name_of, trait_item_attrs};
use crate::span::{Obstacle, ObstacleKind};
use quote::ToTokens;

use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{ForeignItem, ImplItem, Item, TraitItem};

/// Where a function, a constant or an alias is declared.
pub(super) struct Home<'a> {
    owner: Owner,
    pub prefix: &'a str,
    pub visibility: &'a syn::Visibility,
    pub doubt: Doubt,
}

/// The name that an impl's type has in the paths of its members.
fn type_name(ty: &syn::Type) -> String {
    match ty {
        syn::Type::Group(group) => type_name(&group.elem),
        syn::Type::Paren(paren) => type_name(&paren.elem),
        syn::Type::Reference(reference) => type_name(&reference.elem),
        syn::Type::Path(path) => path
            .path
            .segments
            .last()
            .map(|last| name_of(&last.ident))
            .unwrap_or_default(),
        other => other
            .to_token_stream()
            .to_string()
            .replace(" ;", ";")
            .replace(" ,", ","),
    }
}

impl Collector<'_> {
    pub(super) fn definition(&mut self, item: Item, doubt: Doubt) {
        let prefix = self.prefix();
        let home = |visibility| Home {
            owner: Owner::Free,
            prefix: &prefix,
            visibility,
            doubt: doubt.clone(),
        };
        match item {
            Item::Fn(item) => {
                self.function(item.attrs, item.sig, Some(*item.block), home(&item.vis))
            }
            Item::Const(item) => self.constant(
                &item.ident,
                ConstKind::Const,
                *item.ty,
                Some(*item.expr),
                home(&item.vis),
            ),
            Item::Static(item) => self.constant(
                &item.ident,
                static_kind(&item.mutability),
                *item.ty,
                Some(*item.expr),
                home(&item.vis),
            ),
            Item::Type(item) => self.alias(
                &item.ident,
                item.generics,
                Vec::new(),
                Some(*item.ty),
                home(&item.vis),
            ),
            Item::Struct(item) => {
                let variant = plain_variant(&item.ident, item.fields);
                self.adt(
                    AdtKind::Struct,
                    &item.ident,
                    item.attrs,
                    item.generics,
                    vec![variant],
                    home(&item.vis),
                );
            }
            Item::Union(item) => {
                let variant = plain_variant(&item.ident, syn::Fields::Named(item.fields));
                self.adt(
                    AdtKind::Union,
                    &item.ident,
                    item.attrs,
                    item.generics,
                    vec![variant],
                    home(&item.vis),
                );
            }
            Item::Enum(item) => {
                self.adt(
                    AdtKind::Enum,
                    &item.ident,
                    item.attrs,
                    item.generics,
                    item.variants.into_iter().listed(),
                    home(&item.vis),
                );
            }
            Item::Trait(item) => {
                let name = name_of(&item.ident);
                let id = self.index.traits.add(Trait {
                    name: name.clone(),
                    origin: self.origin,
                    generics: item.generics,
                    supertraits: item.supertraits.into_iter().listed(),
                    members: Members::default(),
                    site: self.site.clone(),
                });
                self.declare(
                    &name,
                    &item.vis,
                    Namespace::Type,
                    Res::Def(Def::Trait(id)),
                    &doubt,
                );
                Collector {
                    doubt,
                    ..self.clone()
                }
                .trait_items(item.items, id, &format!("{prefix}{name}::"));
            }
            Item::Impl(item) if item.modifiers.polarity.is_none() => {
                let prefix = format!("{prefix}{}::", type_name(&item.self_ty));
                let id = self.index.impls.add(Impl {
                    span: self.index.map.span(item.impl_token.span),
                    generics: item.generics,
                    trait_path: item.trait_.map(|(path, _)| path),
                    self_ty: *item.self_ty,
                    members: Members::default(),
                    site: self.site.clone(),
                    doubt: doubt.clone(),
                });
                Collector {
                    doubt,
                    ..self.clone()
                }
                .impl_items(item.items, id, &prefix);
            }
            Item::ForeignMod(block) => Collector {
                doubt,
                ..self.clone()
            }
            .foreign_items(block.items, &prefix),
            _ => {}
        }
    }

    fn members(&self, owner: Owner, visit: impl FnOnce(&Members)) {
        match owner {
            Owner::Impl(id) => visit(&self.index.impls.get(id).members),
            Owner::Trait(id) => visit(&self.index.traits.get(id).members),
            Owner::Free | Owner::Foreign => {}
        }
    }

    fn lose_members(&self, owner: Owner, why: Obstacle) {
        self.members(owner, |members| drop(members.unexpanded.set(why)));
    }

    pub(super) fn register(&self, name: String, ns: Namespace, def: Def, home: &Home) {
        match home.owner {
            Owner::Free | Owner::Foreign => {
                self.declare(&name, home.visibility, ns, Res::Def(def), &home.doubt)
            }
            owner => self.members(owner, |members| members.list.borrow_mut().push((name, def))),
        }
    }

    /// Removes the elements that `cfg` leaves out.
    pub(super) fn retain<T, P: Default>(
        &self,
        list: &mut Punctuated<T, P>,
        doubt: &mut Doubt,
        attrs: fn(&mut T) -> &mut Vec<syn::Attribute>,
    ) {
        if list.iter_mut().all(|element| attrs(element).is_empty()) {
            return;
        }
        let kept = std::mem::take(list).into_iter().filter_map(|mut element| {
            doubt.cfg = self
                .configure(attrs(&mut element))?
                .cfg
                .or(doubt.cfg.take());
            Some(element)
        });
        *list = kept.collect();
    }

    fn function(
        &self,
        attrs: Vec<syn::Attribute>,
        mut sig: syn::Signature,
        block: Option<syn::Block>,
        mut home: Home,
    ) {
        self.retain(&mut sig.inputs, &mut home.doubt, |param| match param {
            syn::FnArg::Receiver(receiver) => &mut receiver.attrs,
            syn::FnArg::Typed(typed) => &mut typed.attrs,
        });
        let name = name_of(&sig.ident);
        let id = self.index.functions.add(Function {
            path: format!("{}{name}", home.prefix),
            name: name.clone(),
            span: self.index.map.span(sig.fn_token.span),
            origin: self.origin,
            owner: home.owner,
            attrs,
            has_body: block.is_some(),
            has_self: sig.receiver().is_some(),
            sig,
            code: Code::new(block),
            site: self.site.clone(),
            visibility: self.index.visibility(home.visibility, self.site.scope),
            doubt: home.doubt.clone(),
        });
        self.register(name, Namespace::Value, Def::Fn(id), &home);
    }

    fn constant(
        &self,
        ident: &syn::Ident,
        kind: ConstKind,
        ty: syn::Type,
        value: Option<syn::Expr>,
        home: Home,
    ) {
        let id = self.index.consts.add(Const {
            name: name_of(ident),
            span: self.index.map.span(ident.span()),
            origin: self.origin,
            owner: home.owner,
            kind,
            ty,
            code: Code::of_expr(value),
            site: self.site.clone(),
            visibility: self.index.visibility(home.visibility, self.site.scope),
            doubt: home.doubt.clone(),
        });
        self.register(name_of(ident), Namespace::Value, Def::Const(id), &home);
    }

    fn alias(
        &self,
        ident: &syn::Ident,
        generics: syn::Generics,
        bounds: Vec<syn::TypeParamBound>,
        ty: Option<syn::Type>,
        home: Home,
    ) {
        let (name, site, doubt) = (name_of(ident), self.site.clone(), home.doubt.clone());
        let id = self.index.aliases.add(Alias {
            span: self.index.map.span(ident.span()),
            name: name.clone(),
            owner: home.owner,
            generics,
            bounds,
            ty,
            site,
            doubt,
        });
        self.register(name, Namespace::Type, Def::Alias(id), &home);
    }

    fn impl_items(&self, items: Vec<ImplItem>, id: ImplId, prefix: &str) {
        let owner = Owner::Impl(id);
        for mut item in items {
            let Some(doubt) = impl_item_attrs(&mut item)
                .map_or(Some(Doubt::default()), |attrs| self.configure(attrs))
            else {
                continue;
            };
            let home = |visibility| Home {
                owner,
                prefix,
                visibility,
                doubt: doubt.clone(),
            };
            match item {
                ImplItem::Fn(item) => {
                    self.function(item.attrs, item.sig, Some(item.block), home(&item.vis))
                }
                ImplItem::Const(item) => self.constant(
                    &item.ident,
                    ConstKind::Const,
                    item.ty,
                    Some(item.expr),
                    home(&item.vis),
                ),
                ImplItem::Type(item) => self.alias(
                    &item.ident,
                    item.generics,
                    Vec::new(),
                    Some(item.ty),
                    home(&item.vis),
                ),
                ImplItem::Macro(item) => {
                    self.defer(Task::Members(item.mac, owner, prefix.to_owned()), doubt)
                }
                other => self.lose_members(owner, self.not_understood(&other)),
            }
        }
    }

    fn trait_items(&self, items: Vec<TraitItem>, id: TraitId, prefix: &str) {
        let (owner, public) = (
            Owner::Trait(id),
            syn::Visibility::Public(Default::default()),
        );
        for mut item in items {
            let Some(doubt) = trait_item_attrs(&mut item)
                .map_or(Some(Doubt::default()), |attrs| self.configure(attrs))
            else {
                continue;
            };
            let home = Home {
                owner,
                prefix,
                visibility: &public,
                doubt,
            };
            match item {
                TraitItem::Fn(item) => self.function(item.attrs, item.sig, item.default, home),
                TraitItem::Const(item) => self.constant(
                    &item.ident,
                    ConstKind::Const,
                    item.ty,
                    item.default.map(|(_, value)| value),
                    home,
                ),
                TraitItem::Type(item) => {
                    self.alias(
                        &item.ident,
                        item.generics,
                        item.bounds.into_iter().listed(),
                        item.default.map(|(_, ty)| ty),
                        home,
                    );
                }
                TraitItem::Macro(item) => self.defer(
                    Task::Members(item.mac, owner, prefix.to_owned()),
                    home.doubt,
                ),
                other => self.lose_members(owner, self.not_understood(&other)),
            }
        }
    }

    fn foreign_items(&self, items: Vec<ForeignItem>, prefix: &str) {
        for mut item in items {
            let Some(doubt) = foreign_item_attrs(&mut item)
                .map_or(Some(Doubt::default()), |attrs| self.configure(attrs))
            else {
                continue;
            };
            let home = |visibility| Home {
                owner: Owner::Foreign,
                prefix,
                visibility,
                doubt: doubt.clone(),
            };
            match item {
                ForeignItem::Fn(item) => self.function(item.attrs, item.sig, None, home(&item.vis)),
                // Foreign code may write to it, whatever it is declared as.
                ForeignItem::Static(item) => self.constant(
                    &item.ident,
                    ConstKind::StaticMut,
                    *item.ty,
                    None,
                    home(&item.vis),
                ),
                other => self.unexpanded(other.to_token_stream(), self.not_understood(&other)),
            }
        }
    }

    fn not_understood(&self, item: &dyn ToTokens) -> Obstacle {
        obstacle(
            ObstacleKind::Unsupported,
            "this item's syntax is not understood",
            self.index.map.span(item.span()),
        )
    }

    pub(super) fn expand_members(&mut self, call: &syn::Macro, owner: Owner, prefix: &str) {
        let (index, depth) = (self.index, self.depth);
        self.depth += 1;
        let result = match owner {
            Owner::Impl(id) => index
                .expand_as(call, &self.site, depth, parse_all)
                .map(|items| self.impl_items(items, id, prefix)),
            Owner::Trait(id) => index
                .expand_as(call, &self.site, depth, parse_all)
                .map(|items| self.trait_items(items, id, prefix)),
            Owner::Free | Owner::Foreign => Ok(()),
        };
        if let Err(why) = result {
            self.lose_members(owner, why);
        }
    }
}

fn static_kind(mutability: &syn::StaticMutability) -> ConstKind {
    match mutability {
        syn::StaticMutability::None => ConstKind::Static,
        _ => ConstKind::StaticMut,
    }
}

fn plain_variant(ident: &syn::Ident, fields: syn::Fields) -> syn::Variant {
    syn::Variant {
        attrs: Vec::new(),
        ident: ident.clone(),
        fields,
        discriminant: None,
    }
}
