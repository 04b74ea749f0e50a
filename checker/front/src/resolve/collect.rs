//! Walks the items of a module or a block and enters them in the index.

use super::modules::Directory;
use super::*;
use crate::source::{MAX_NESTING, Presence, is_inert, item_attrs, name_of, too_deep};
use crate::span::{Obstacle, ObstacleKind};
use proc_macro2::{TokenStream, TokenTree};
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use syn::Item;
use syn::parse::{Parse, ParseStream, Parser};
use syn::spanned::Spanned;

/// Attributes that the compiler knows and that this stage acts on, or may safely pass over.
const UNDERSTOOD: &[&str] = &[
    "bench",
    "default",
    "derive",
    "global_allocator",
    "macro_export",
    "macro_use",
    "panic_handler",
    "path",
    "proc_macro",
    "proc_macro_attribute",
    "proc_macro_derive",
    "repr",
    "test",
];

#[derive(Clone)]
pub(super) struct Collector<'a> {
    pub index: &'a Index,
    pub site: Site,
    pub directory: Directory,
    /// What the items inherit from the module, macro call or body around them.
    pub doubt: Doubt,
    pub origin: Origin,
    /// How many macro expansions this is inside.
    pub depth: u32,
}

/// Work that needs names which may be declared further on.
pub(super) struct Deferred {
    site: Site,
    directory: Directory,
    doubt: Doubt,
    depth: u32,
    task: Task,
}

pub(super) enum Task {
    /// A macro call among items, and the place for the macros that it defines.
    Items(syn::Macro, Rc<OnceCell<TextualScope>>),
    /// A macro call among the members of an impl or a trait, with the start of their paths.
    Members(syn::Macro, Owner, String),
    Derives(AdtId),
}

pub(super) fn parse_all<T: Parse>(input: ParseStream) -> syn::Result<Vec<T>> {
    let mut all = Vec::new();
    while !input.is_empty() {
        all.push(input.parse()?);
    }
    Ok(all)
}

/// Adds each identifier, and for one that a keyword declares also `fn NAME` or `item NAME`.
pub(super) fn gather_words(tokens: TokenStream, words: &mut BTreeSet<String>) {
    let mut previous = String::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) => gather_words(group.stream(), words),
            TokenTree::Ident(word) => {
                let word = name_of(&word);
                match previous.as_str() {
                    "fn" => drop(words.insert(format!("fn {word}"))),
                    "struct" | "enum" | "union" | "trait" | "type" | "const" | "static" | "ref" => {
                        words.insert(format!("item {word}"));
                    }
                    _ => {}
                }
                words.insert(word.clone());
                previous = word;
            }
            _ => previous.clear(),
        }
    }
}

impl Index {
    pub(super) fn undecided(&self, presence: &Presence) -> Option<Rc<Obstacle>> {
        let Presence::Undecided(text, token) = presence else {
            return None;
        };
        Some(Rc::new(obstacle(
            ObstacleKind::Unsupported,
            format!("`#[{text}]` cannot be decided"),
            self.map.span(*token),
        )))
    }

    /// Expands the macro calls and derives that waited for the rest of the crate or body.
    pub(super) fn run_deferred(&self, krate: CrateId) {
        let krate = self.crates.get(krate);
        loop {
            let waiting = krate.deferred.take();
            if waiting.is_empty() {
                return;
            }
            // One expansion may declare the macro of another, so those that fail to resolve go last.
            let is_ready = |deferred: &Deferred| match &deferred.task {
                Task::Items(call, _) => self.resolve_macro(&call.path, &deferred.site).is_ok(),
                Task::Members(..) | Task::Derives(_) => false,
            };
            let (mut ready, mut rest): (Vec<_>, Vec<_>) = waiting.into_iter().partition(is_ready);
            if ready.is_empty() {
                ready = std::mem::take(&mut rest);
            }
            krate.deferred.borrow_mut().append(&mut rest);
            for Deferred {
                site,
                directory,
                doubt,
                depth,
                task,
            } in ready
            {
                let mut collector = Collector {
                    directory,
                    doubt,
                    depth,
                    ..Collector::at(self, site)
                };
                match task {
                    Task::Items(call, defined) => {
                        collector.expand_items(&call);
                        let _ = defined.set(collector.site.macros);
                    }
                    Task::Members(call, owner, prefix) => {
                        collector.expand_members(&call, owner, &prefix)
                    }
                    Task::Derives(adt) => collector.derives(adt, None),
                }
            }
        }
    }
}

impl<'a> Collector<'a> {
    pub fn root(index: &'a Index, scope: ScopeId) -> Collector<'a> {
        Collector::at(
            index,
            Site {
                scope,
                macros: TextualScope::default(),
            },
        )
    }

    pub fn at(index: &'a Index, site: Site) -> Collector<'a> {
        let origin = if index.is_model(site.scope) {
            Origin::Model
        } else {
            Origin::User
        };
        Collector {
            index,
            site,
            directory: Directory::default(),
            doubt: Doubt::default(),
            origin,
            depth: 0,
        }
    }

    pub fn defer(&self, task: Task, doubt: Doubt) {
        let deferred = Deferred {
            site: self.site.clone(),
            directory: self.directory.clone(),
            doubt,
            depth: self.depth,
            task,
        };
        self.index
            .krate(self.site.scope)
            .deferred
            .borrow_mut()
            .push(deferred);
    }

    /// Applies `cfg`: None if the code is left out, or else what is in doubt about it.
    pub fn configure(&self, attrs: &mut Vec<syn::Attribute>) -> Option<Doubt> {
        let mut doubt = self.doubt.clone();
        if attrs.is_empty() {
            return Some(doubt);
        }
        let presence = self.index.krate(self.site.scope).spec.cfg.configure(attrs);
        let is_test =
            |attr: &syn::Attribute| attr.path().is_ident("test") || attr.path().is_ident("bench");
        let has_tests = || {
            self.index
                .krate(self.site.scope)
                .spec
                .cfg
                .enabled
                .contains(&("test".to_owned(), None))
        };
        if matches!(presence, Presence::Absent) || (attrs.iter().any(is_test) && !has_tests()) {
            return None;
        }
        doubt.cfg = self.index.undecided(&presence).or(doubt.cfg);
        let mut after_derive = false;
        for path in attrs
            .iter()
            .map(syn::Attribute::path)
            .filter(|_| self.origin == Origin::User)
        {
            after_derive |= path.is_ident("derive");
            // A derive's helper attribute is a bare name that is not a macro in scope.
            let is_helper = after_derive
                && path.get_ident().is_some_and(|name| {
                    !self
                        .index
                        .scopes
                        .get(self.site.scope)
                        .names
                        .borrow()
                        .contains_key(&name_of(name))
                });
            if !is_helper && !is_inert(path) && !UNDERSTOOD.iter().any(|name| path.is_ident(name)) {
                let attribute = (path.clone(), self.site.clone());
                self.index
                    .krate(self.site.scope)
                    .attributes
                    .borrow_mut()
                    .push(attribute.clone());
                doubt.attributes.push(attribute);
            }
        }
        Some(doubt)
    }

    pub fn declare(
        &self,
        name: &str,
        visibility: &syn::Visibility,
        ns: Namespace,
        res: Res,
        doubt: &Doubt,
    ) {
        // Inside a module that is itself in doubt, its own names are as certain as anything there.
        let own = doubt.cfg.clone().filter(|why| {
            !self
                .doubt
                .cfg
                .as_ref()
                .is_some_and(|outer| Rc::ptr_eq(outer, why) && self.depth == 0)
        });
        let res = own.map_or(res, Res::Doubtful);
        let visibility = self.index.visibility(visibility, self.site.scope);
        self.index.declare(
            self.site.scope,
            name.to_owned(),
            visibility,
            Binding::Item(ns, res),
        );
    }

    pub fn prefix(&self) -> String {
        self.index.scopes.get(self.site.scope).prefix.clone()
    }

    pub fn items(&mut self, items: Vec<Item>) {
        for item in items {
            self.item(item);
        }
    }

    pub fn item(&mut self, mut item: Item) {
        let Some(doubt) = item_attrs(&mut item)
            .map_or_else(|| Some(self.doubt.clone()), |attrs| self.configure(attrs))
        else {
            return;
        };
        match item {
            Item::Mod(item) => self.module(item, doubt),
            Item::Use(item) => {
                let path = Path {
                    global: item.leading_colon.is_some(),
                    segments: Vec::new(),
                    token: item.use_token.span,
                };
                self.use_tree(
                    &item.tree,
                    path,
                    self.index.visibility(&item.vis, self.site.scope),
                    &doubt,
                );
            }
            Item::ExternCrate(item) => self.extern_crate(&item, &doubt),
            Item::Macro(item) => match &item.ident {
                Some(name) if item.mac.path.is_ident("macro_rules") => {
                    self.macro_rules(name, &item, doubt);
                }
                _ => self.item_macro(item.mac, doubt),
            },
            Item::Verbatim(tokens) => {
                let span = self.index.map.span(tokens.span());
                self.unexpanded(
                    tokens,
                    obstacle(
                        ObstacleKind::Unsupported,
                        "this item's syntax is not understood",
                        span,
                    ),
                );
            }
            other => self.definition(other, doubt),
        }
    }

    pub fn macro_rules(
        &mut self,
        name: &syn::Ident,
        item: &syn::ItemMacro,
        doubt: Doubt,
    ) -> MacroId {
        let (index, name) = (self.index, name_of(name));
        let export = item
            .attrs
            .iter()
            .find(|attr| attr.path().is_ident("macro_export"));
        let id = index.macros.add(Macro {
            name: name.clone(),
            kind: MacroKind::Rules {
                krate: index.scopes.get(self.site.scope).krate,
                tokens: item.mac.tokens.clone(),
                rules: OnceCell::new(),
                local_inner_macros: export.is_some_and(|attr| attr.meta.require_list().is_ok()),
                cfg: doubt.cfg,
            },
        });
        self.site.macros = self.site.macros.define(name.clone(), id);
        if export.is_some() {
            let root = index.krate(self.site.scope).root;
            index.declare(
                root,
                name,
                Visibility::Public,
                Binding::Item(Namespace::Macro, Res::Macro(id)),
            );
        }
        id
    }

    fn item_macro(&mut self, call: syn::Macro, doubt: Doubt) {
        if call
            .path
            .get_ident()
            .is_some_and(|name| self.site.macros.find(&name_of(name)).is_some())
        {
            let outer = std::mem::replace(&mut self.doubt, doubt);
            self.expand_items(&call);
            self.doubt = outer;
        } else {
            let (macros, defined) = self.site.macros.reserve();
            self.defer(Task::Items(call, defined), doubt);
            self.site.macros = macros;
        }
    }

    pub fn expand_items(&mut self, call: &syn::Macro) {
        let index = self.index;
        let items = match index.builtin_called(call, &self.site) {
            Some(Builtin::Resources) => self.resources(call).map(|()| Vec::new()),
            _ => index.expand_as(call, &self.site, self.depth, parse_all::<Item>),
        };
        match items {
            Ok(items) => {
                self.depth += 1;
                self.items(items);
                self.depth -= 1;
            }
            Err(why) => self.unexpanded(call.tokens.clone(), why),
        }
    }

    pub fn unexpanded(&self, tokens: TokenStream, obstacle: Obstacle) {
        let scope = self.index.scopes.get(self.site.scope);
        let mut words = BTreeSet::new();
        gather_words(tokens, &mut words);
        let call = Rc::new(Unexpanded {
            krate: scope.krate,
            words,
            obstacle,
        });
        scope.unexpanded.borrow_mut().push(call.clone());
        self.index.unexpanded.borrow_mut().push(call);
    }

    fn resources(&self, call: &syn::Macro) -> Result<(), Obstacle> {
        let parser = |input: ParseStream| {
            if let Some(span) = too_deep(&call.tokens, MAX_NESTING) {
                return Err(syn::Error::new(span, "it is nested too deeply"));
            }
            while !input.is_empty() {
                let mut attrs = input.call(syn::Attribute::parse_outer)?;
                let (visibility, kind, name): (syn::Visibility, syn::Ident, syn::Ident) =
                    (input.parse()?, input.parse()?, input.parse()?);
                if kind != "consumable" && kind != "reusable" {
                    return Err(syn::Error::new(
                        kind.span(),
                        "expected `consumable` or `reusable`",
                    ));
                }
                input.parse::<Option<syn::Token![;]>>()?;
                if let Some(doubt) = self.configure(&mut attrs) {
                    let id = self.index.resources.add(Resource {
                        name: name_of(&name),
                        reusable: kind == "reusable",
                    });
                    self.declare(
                        &name_of(&name),
                        &visibility,
                        Namespace::Value,
                        Res::Def(Def::Resource(id)),
                        &doubt,
                    );
                }
            }
            Ok(())
        };
        parser.parse2(call.tokens.clone()).map_err(|error| {
            obstacle(
                ObstacleKind::Macro,
                format!("`resources!` is malformed: {error}"),
                self.index.call_span(call),
            )
        })
    }
}
