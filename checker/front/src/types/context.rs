//! The object that holds everything that is known of a crate.

use super::generics::{Generics, Item, Predicate, TraitRef};
use super::impls::{Header, ImplIndex};
use super::lang::Lang;
use super::*;
use crate::lean::{Arrange, HashMap, Listed, Set};
use crate::resolve::*;
use crate::source::{CrateSpec, SourceError, SourceProvider, name_of};
use crate::span::{FileId, Obstacle, ObstacleKind, Span};
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::path::PathBuf;
use std::rc::Rc;

/// The answers to one query. Nothing walks them, and a hash table is far less code to compile than a B-tree.
pub(super) struct Memo<K, V>(RefCell<HashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Eq + Hash + Clone, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(value) = self.0.borrow().get(&key) {
            return value.clone();
        }
        let value = compute();
        self.0.borrow_mut().insert(key, value.clone());
        value
    }

    /// For a query that can meet itself, which then sees `cycle`.
    pub fn get_guarded(&self, key: K, cycle: impl FnOnce() -> V, compute: impl FnOnce() -> V) -> V {
        self.get(key.clone(), || {
            let placeholder = cycle();
            self.0.borrow_mut().insert(key, placeholder);
            compute()
        })
    }
}

/// Answers about types, each with the root whose `where` clauses it depends on, if any.
type RootedMemo<K, V> = Memo<(K, Option<FnId>), V>;

#[derive(Default)]
pub(super) struct Memos {
    pub generics: Memo<Item, Rc<Generics>>,
    pub predicates: Memo<Item, Rc<[Predicate]>>,
    pub environments: Memo<Item, Rc<[Predicate]>>,
    pub supertraits: Memo<TraitId, Rc<[TraitRef]>>,
    pub implied: Memo<TraitId, Rc<[Predicate]>>,
    pub alias_bounds: Memo<AliasId, Rc<[Predicate]>>,
    pub opaque_bounds: Memo<OpaqueId, Rc<[Predicate]>>,
    pub signatures: Memo<FnId, Rc<Signature>>,
    pub fields: Memo<(AdtId, u32), Args>,
    pub aliases: Memo<AliasId, Ty>,
    pub const_types: Memo<ConstId, Ty>,
    pub adt_doubts: Memo<AdtId, Option<Obstacle>>,
    pub headers: Memo<ImplId, Rc<Header>>,
    pub discriminants: Memo<AdtId, Option<Vec<i128>>>,
    pub self_types: Memo<ImplId, Ty>,
    pub bodies: Memo<BodyId, Result<Rc<Body>, Obstacle>>,
    pub bodies_read: RefCell<Set<FnId>>,
    pub const_values: RefCell<HashMap<(ConstId, Args), Option<i128>>>,
    pub models: RefCell<HashMap<String, Def>>,
    pub roots_by_clauses: Memo<Rc<[Predicate]>, FnId>,
    pub like_roots: Memo<FnId, FnId>,
    pub instances: RootedMemo<Ty, Ty>,
    pub callees: RootedMemo<(FnId, Args), Result<Callee, Obstacle>>,
    /// By the number of impls that had been read, too.
    pub samples: RootedMemo<(FnId, Args, usize), Result<queries::Samples, Obstacle>>,
    pub implementers: RootedMemo<(Ty, TraitId), bool>,
}

/// One crate, its dependencies and the models. Every answer is worked out on demand and cached.
///
/// It needs a stack of [`STACK_SIZE`](crate::source::STACK_SIZE).
pub struct Context {
    pub index: Index,
    pub(super) lang: Lang,
    pub(super) memos: Memos,
    pub(super) impls: RefCell<ImplIndex>,
    /// How many written types are being read, one inside another.
    nesting: Cell<u32>,
    /// The nesting has hit its limit, and all that is still open gives up.
    overflowed: Cell<bool>,
}

const MAX_NESTING: u32 = 256;

/// A generic parameter.
#[derive(Clone, Debug)]
pub struct GenericParam {
    pub name: String,
    /// The type of a const generic.
    pub const_ty: Option<Ty>,
}

impl Context {
    /// Reads and indexes the crate. `proc_macro2::fallback::force()` must be on inside a macro.
    pub fn new(
        provider: Box<dyn SourceProvider>,
        spec: &CrateSpec,
    ) -> Result<Context, SourceError> {
        let index = Index::new(provider, spec)?;
        let lang = Lang::find(&index).map_err(|path| SourceError {
            path: "lib.rs".into(),
            position: None,
            message: format!("the models lack `{path}`"),
        })?;
        Ok(Context {
            index,
            lang,
            memos: Memos::default(),
            impls: RefCell::default(),
            nesting: Cell::new(0),
            overflowed: Cell::new(false),
        })
    }

    /// Runs a step that may lead back to itself in a crate that does not compile.
    pub(super) fn nested<T>(&self, step: impl FnOnce() -> T) -> Option<T> {
        let depth = self.nesting.get();
        self.overflowed
            .set(depth > MAX_NESTING || (depth > 0 && self.overflowed.get()));
        if self.overflowed.get() {
            return None;
        }
        self.nesting.set(depth + 1);
        let result = step();
        self.nesting.set(depth);
        Some(result)
    }

    fn functions_of(&self, krate: CrateId) -> impl Iterator<Item = (FnId, Rc<Function>)> {
        let all = self.index.functions.ids().map(|id| (id, self.function(id)));
        all.filter(move |(_, function)| self.index.scopes.get(function.site.scope).krate == krate)
    }

    /// The user's functions in the crate itself, nested and bodiless ones too, in source order.
    pub fn functions(&self) -> Vec<FnId> {
        self.functions_where(&|_| true)
    }

    pub fn functions_where(&self, test: &dyn Fn(&Function) -> bool) -> Vec<FnId> {
        let mut functions: Vec<_> = self
            .functions_of(LOCAL)
            .filter(|(_, function)| function.origin == Origin::User && test(function))
            .listed();
        functions.arrange_by_key(|(id, function)| (function.span, *id));
        functions.into_iter().map(|(id, _)| id).listed()
    }

    /// The functions that no user wrote: the models', and those derived in the crate itself.
    pub fn library_functions(&self) -> Vec<FnId> {
        self.index.load_all_models();
        self.index.load_derives(None, Subject::Any);
        let all = self.functions_of(MODELS).chain(self.functions_of(LOCAL));
        all.filter(|(_, function)| function.origin != Origin::User)
            .map(|(id, _)| id)
            .listed()
    }

    pub fn function(&self, id: FnId) -> Rc<Function> {
        self.index.functions.get(id)
    }

    pub fn adt(&self, id: AdtId) -> Rc<Adt> {
        self.index.adts.get(id)
    }

    pub fn constant(&self, id: ConstId) -> Rc<Const> {
        self.index.consts.get(id)
    }

    pub fn resource(&self, id: ResourceId) -> Rc<Resource> {
        self.index.resources.get(id)
    }

    /// Those of the function's attributes that resolve to `costcheck::cost`.
    pub fn cost_attributes(&self, id: FnId) -> Vec<syn::Attribute> {
        let function = self.function(id);
        self.naming(Builtin::Cost, &function.attrs, function.site.scope)
    }

    fn attributes_of(&self, id: AdtId, builtin: Builtin) -> Vec<syn::Attribute> {
        let adt = self.adt(id);
        self.naming(builtin, &adt.attrs, adt.site.scope)
    }

    /// Those of the attributes that resolve to the built-in one.
    fn naming(
        &self,
        builtin: Builtin,
        all: &[syn::Attribute],
        scope: ScopeId,
    ) -> Vec<syn::Attribute> {
        let is_wanted = |attr: &&syn::Attribute| {
            !crate::source::is_inert(attr.path())
                && self.index.builtin_named(attr.path(), scope) == Some(builtin)
        };
        all.iter().filter(is_wanted).cloned().listed()
    }

    /// Those of the type's attributes that resolve to `costcheck::invariant`.
    pub fn invariant_attributes(&self, id: AdtId) -> Vec<syn::Attribute> {
        self.attributes_of(id, Builtin::Invariant)
    }

    /// What stands inside the `#[measure]`s on a type, if it has any.
    pub fn declared_measures(&self, id: AdtId) -> Option<String> {
        let attrs = self.attributes_of(id, Builtin::Measure).into_iter();
        let lists =
            attrs.filter_map(|attr| Some(attr.meta.require_list().ok()?.tokens.to_string()));
        lists.reduce(|all, more| format!("{},{more}", all.trim_end_matches(',')))
    }

    /// Where a token of an attribute is.
    pub fn span(&self, span: proc_macro2::Span) -> Span {
        self.index.map.span(span)
    }

    pub fn file_path(&self, file: FileId) -> PathBuf {
        self.index.map.file(file).path.clone()
    }

    pub fn file_text(&self, file: FileId) -> Rc<str> {
        self.index.map.file(file).text.clone()
    }

    pub fn is_model_file(&self, file: FileId) -> bool {
        self.index.map.file(file).is_model
    }

    /// The user's files that have been read so far.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.index.map.user_paths()
    }

    /// An item of the models: `"boxed::Box"`, or a trait's member, `"clone::Clone::clone"`.
    pub fn model(&self, path: &str) -> Option<Def> {
        if let Some(def) = self.memos.models.borrow().get(path) {
            return Some(*def);
        }
        let def = self.index.model(path)?;
        self.memos.models.borrow_mut().insert(path.to_owned(), def);
        Some(def)
    }

    pub fn config(&self) -> std::sync::Arc<crate::config::Config> {
        self.index.crates.get(LOCAL).spec.config.clone()
    }

    /// The root file of the crate that a function is in, or None for the crate itself.
    pub fn other_crate_of(&self, id: FnId) -> Option<PathBuf> {
        let krate = self.index.scopes.get(self.function(id).site.scope).krate;
        (krate != LOCAL).then(|| self.index.crates.get(krate).spec.root.clone())
    }

    /// The width of `usize` in bits.
    pub fn pointer_width(&self) -> u8 {
        let cfg = &self.index.crates.get(LOCAL).spec.cfg;
        let width = cfg
            .enabled
            .iter()
            .find(|(name, _)| name == "target_pointer_width");
        width
            .and_then(|(_, value)| value.as_ref()?.parse().ok())
            .unwrap_or(64)
    }

    /// Whether the crate is built with this `cfg`.
    pub(super) fn is_target(&self, name: &str, value: &str) -> bool {
        let cfg = &self.index.crates.get(LOCAL).spec.cfg;
        (cfg.enabled.iter()).any(|(key, set)| key == name && set.as_deref() == Some(value))
    }

    /// The parameters that a function's [`Args`] stand for.
    pub fn generic_params(&self, id: FnId) -> Vec<GenericParam> {
        let params = &self.generics(Item::Fn(id)).params;
        let param = |param: &generics::Param| GenericParam {
            name: param.name.to_string(),
            const_ty: param
                .const_ty
                .as_ref()
                .map(|ty| self.reader(Item::Fn(id)).ty(ty)),
        };
        params.iter().map(param).listed()
    }

    /// Each parameter as its own argument: how a root is instantiated.
    pub fn identity_args(&self, id: FnId) -> Args {
        self.generics(Item::Fn(id)).identity.clone()
    }

    /// The name of each parameter that is a plain variable or `self`.
    pub fn param_names(&self, id: FnId) -> Vec<Option<String>> {
        let name = |param: &syn::FnArg| match param {
            syn::FnArg::Receiver(_) => Some("self".to_owned()),
            syn::FnArg::Typed(typed) => match &*typed.pat {
                syn::Pat::Ident(variable) => Some(name_of(&variable.ident)),
                _ => None,
            },
        };
        self.function(id).sig.inputs.iter().map(name).listed()
    }

    /// The file and the line of each function of the user's whose body was asked for since the last
    /// call. The answers that rest on a body are forgotten, so that their next use asks for it again.
    pub fn take_bodies_read(&self) -> Vec<(PathBuf, u32)> {
        self.memos.instances.0.take();
        self.memos.callees.0.take();
        self.memos.samples.0.take();
        self.memos.implementers.0.take();
        let functions = self
            .memos
            .bodies_read
            .take()
            .into_iter()
            .map(|id| self.function(id));
        let written = functions.filter(|function| {
            function.origin == Origin::User && !self.is_model_file(function.span.file)
        });
        written
            .map(|function| (self.file_path(function.span.file), function.span.start.line))
            .listed()
    }

    pub fn body(&self, id: BodyId) -> Result<Rc<Body>, Obstacle> {
        if let BodyId::Fn(id) = id {
            self.memos.bodies_read.borrow_mut().insert(id);
        }
        let limit = |why: &str| {
            let (name, span) = match id {
                BodyId::Fn(id) => (self.function(id).name.clone(), self.function(id).span),
                BodyId::Const(id) => (self.constant(id).name.clone(), self.constant(id).span),
            };
            Err(obstacle(
                ObstacleKind::Limit,
                format!("the types in `{name}` {why}"),
                span,
            ))
        };
        let check = || {
            self.nested(|| check::body(self, id).map(Rc::new))
                .unwrap_or_else(|| limit("depend on too long a chain of constants"))
        };
        self.memos
            .bodies
            .get_guarded(id, || limit("depend on themselves"), check)
    }
}
