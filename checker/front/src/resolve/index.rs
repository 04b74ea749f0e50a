//! The tables that hold every item that has been read.

use super::collect::Deferred;
use super::*;
use crate::lean::{Listed, Map};
use crate::source::{CrateSpec, Edition, SourceError, SourceMap, SourceProvider};
use crate::span::{Obstacle, ObstacleKind, Span};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::rc::Rc;

pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// A table that only grows, and so can be added to while its entries are in use.
pub struct Arena<I, T>(RefCell<Vec<Rc<T>>>, PhantomData<I>);

impl<I, T> Default for Arena<I, T> {
    fn default() -> Self {
        Arena(RefCell::default(), PhantomData)
    }
}

impl<I: Id, T> Arena<I, T> {
    pub fn add(&self, value: T) -> I {
        let id = self.next_id();
        self.0.borrow_mut().push(Rc::new(value));
        id
    }

    pub fn next_id(&self) -> I {
        I::new(self.count())
    }

    pub fn get(&self, id: I) -> Rc<T> {
        self.0.borrow()[id.index()].clone()
    }

    pub fn count(&self) -> usize {
        self.0.borrow().len()
    }

    pub fn ids(&self) -> impl Iterator<Item = I> + use<I, T> {
        (0..self.count()).map(I::new)
    }
}

pub(crate) const MODELS: CrateId = CrateId(0);
/// The crate that is being checked.
pub const LOCAL: CrateId = CrateId(1);

pub struct Crate {
    pub spec: CrateSpec,
    pub root: ScopeId,
    /// Names that `extern crate` in the root adds for all modules.
    pub extern_names: RefCell<Vec<(String, Res)>>,
    /// The crates whose macros `#[macro_use]` brings in, each with the names, if they are listed.
    pub macro_uses: RefCell<Vec<(Res, Option<Vec<String>>)>>,
    /// The first reason that it could not be read.
    pub error: OnceCell<SourceError>,
    /// The attributes that the compiler does not know, as they are met.
    pub(super) attributes: RefCell<Vec<(syn::Path, Site)>>,
    /// What is taken on trust in all of it, once its items are read.
    pub(super) trusted: OnceCell<Vec<String>>,
    pub(super) deferred: RefCell<Vec<Deferred>>,
}

/// Where an item is written, which decides what the names in it mean.
#[derive(Clone)]
pub struct Site {
    pub scope: ScopeId,
    pub macros: TextualScope,
}

/// What may have removed or changed an item.
#[derive(Clone, Default)]
pub struct Doubt {
    /// A `cfg` that cannot be decided.
    pub cfg: Option<Rc<Obstacle>>,
    /// The attributes on it and around it that the compiler does not know.
    pub attributes: Vec<(syn::Path, Site)>,
}

/// A module that was expanded as a network, because of how its attribute is spelt.
pub struct Network {
    pub path: String,
    /// Its name.
    pub span: Span,
    pub scope: ScopeId,
    pub attribute: syn::Attribute,
    pub wiring: crate::wiring::Wiring,
}

/// A macro call among items that could not be expanded.
pub struct Unexpanded {
    pub krate: CrateId,
    /// The identifiers in its input: what it can be expected to define or to implement traits for.
    pub words: BTreeSet<String>,
    pub obstacle: Obstacle,
}

impl Unexpanded {
    /// Whether its input has the name after a keyword that declares an item.
    pub fn may_declare(&self, name: &str, ns: Namespace) -> bool {
        let follows = |kind: &str| self.words.contains(&format!("{kind} {name}"));
        match ns {
            Namespace::Value if follows("fn") => true,
            // In lower case, what follows `ref` or `const` is more likely a variable or a type.
            Namespace::Value | Namespace::Type => {
                name.starts_with(char::is_uppercase) && follows("item")
            }
            Namespace::Macro => false,
        }
    }
}

pub struct Index {
    pub provider: Box<dyn SourceProvider>,
    pub map: SourceMap,
    pub crates: Arena<CrateId, Crate>,
    pub scopes: Arena<ScopeId, Scope>,
    pub functions: Arena<FnId, Function>,
    pub adts: Arena<AdtId, Adt>,
    pub traits: Arena<TraitId, Trait>,
    pub impls: Arena<ImplId, Impl>,
    pub consts: Arena<ConstId, Const>,
    pub aliases: Arena<AliasId, Alias>,
    pub resources: Arena<ResourceId, Resource>,
    pub macros: Arena<MacroId, Macro>,
    pub unexpanded: RefCell<Vec<Rc<Unexpanded>>>,
    pub networks: RefCell<Vec<Rc<Network>>>,
    pub(super) derives: RefCell<Map<AdtId, Vec<super::derive::Derive>>>,
    pub(super) loaded: super::models::Loaded,
    /// The root of the models' `prelude::v1`.
    pub(super) prelude: Cell<Option<ScopeId>>,
    /// How many crates and bodies are being read. Until none is, a lookup may yet change.
    pub(super) collecting: Cell<u32>,
    /// How many imports are being resolved, one inside another.
    pub(super) import_depth: Cell<u32>,
    /// How often an import has been met inside its own resolution.
    pub(super) import_cycles: Cell<u32>,
    /// The tokens that macros may still match and make for the crate or body being read.
    pub(super) macro_fuel: Cell<usize>,
    /// The outermost macro call that is being expanded has met the limit on nesting.
    pub(super) is_runaway: Cell<bool>,
    pub(super) fragment_spans: super::macro_match::FragmentSpans,
}

impl Index {
    pub fn krate(&self, scope: ScopeId) -> Rc<Crate> {
        self.crates.get(self.scopes.get(scope).krate)
    }

    pub fn is_model(&self, scope: ScopeId) -> bool {
        self.scopes.get(scope).krate == MODELS
    }

    /// The edition of a token, which for one that a macro made is that of the macro's crate.
    pub fn edition(&self, token: proc_macro2::Span, scope: ScopeId) -> Edition {
        self.map
            .mark(token)
            .map_or_else(|| self.krate(scope).spec.edition, |mark| mark.edition)
    }

    /// Why the item cannot be taken as it is written, if it cannot.
    pub fn doubt(&self, doubt: &Doubt) -> Option<Obstacle> {
        if let Some(obstacle) = &doubt.cfg {
            return Some((**obstacle).clone());
        }
        let mut attributes = doubt.attributes.iter();
        let (path, _) = attributes.find(|(path, site)| !self.is_understood(path, site))?;
        let what = format!(
            "the attribute macro `{}` cannot be expanded",
            path_text(path)
        );
        Some(obstacle(ObstacleKind::Macro, what, self.path_span(path)))
    }

    /// The crate's own modules that do have `#[costcheck::network]`, each with its index.
    pub fn own_networks(&self) -> Vec<(usize, Rc<Network>)> {
        let is_own = |network: &Network| {
            let scope = self.scopes.get(network.scope);
            let builtin = scope
                .parent
                .and_then(|outer| self.builtin_named(network.attribute.path(), outer));
            scope.krate == LOCAL && builtin == Some(Builtin::Network)
        };
        let all = self.networks.borrow().clone().into_iter().enumerate();
        all.filter(|(_, network)| is_own(network)).listed()
    }

    /// Whether the attribute is one of costcheck's own, whose effect is known.
    pub(super) fn is_understood(&self, attribute: &syn::Path, site: &Site) -> bool {
        match self.builtin_named(attribute, site.scope) {
            Some(Builtin::Cost | Builtin::Invariant | Builtin::Measure) => true,
            // Under another name it is not expanded.
            Some(Builtin::Network) => crate::wiring::is_named_network(attribute),
            _ => false,
        }
    }

    pub fn path_span(&self, path: &syn::Path) -> Span {
        let (first, last) = crate::source::path_extent(path);
        self.map.between(first, last)
    }

    /// A macro that could not be expanded, and so may have made impls for the type.
    pub fn unseen_impls(&self, id: AdtId) -> Option<Obstacle> {
        let adt = self.adts.get(id);
        let derive = adt.unknown_derive.get().cloned();
        derive.or_else(|| self.unexpanded_naming(&adt.name, self.scopes.get(adt.site.scope).krate))
    }

    pub fn unexpanded_naming(&self, name: &str, krate: CrateId) -> Option<Obstacle> {
        let calls = self.unexpanded.borrow();
        let call = calls
            .iter()
            .find(|call| call.krate == krate && call.words.contains(name))?;
        Some(call.obstacle.clone())
    }
}

pub(crate) fn obstacle(kind: ObstacleKind, what: impl Into<String>, span: Span) -> Obstacle {
    Obstacle {
        kind,
        what: what.into(),
        span,
    }
}
