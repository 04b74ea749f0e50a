//! Scopes, and the names that they declare.

use super::*;
use crate::span::Obstacle;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Type,
    Value,
    Macro,
}

/// What a name means.
#[derive(Clone, Debug, PartialEq)]
pub enum Res {
    Module(ScopeId),
    Def(Def),
    /// A variant of an enum, or the constructor of a struct as variant 0.
    Variant(AdtId, u32),
    Primitive(&'static str),
    Macro(MacroId),
    /// Something in a crate that is not read, by its full path.
    External(Rc<str>),
    /// Something in the standard library that has no model, by its full path.
    Unmodelled(Rc<str>),
    /// Something that a `cfg` or a macro may or may not have declared.
    Doubtful(Rc<Obstacle>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Public,
    Within(ScopeId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScopeKind {
    Module,
    Block,
    Enum,
}

pub struct Scope {
    pub kind: ScopeKind,
    pub krate: CrateId,
    pub parent: Option<ScopeId>,
    /// What the paths of its items start with: empty, or ending in `::`.
    pub prefix: String,
    pub names: RefCell<BTreeMap<String, Vec<Entry>>>,
    pub globs: RefCell<Vec<(Visibility, Rc<Import>)>>,
    /// For a module of the models, which reads its globs on demand.
    pub has_globs_loaded: Cell<bool>,
    /// In a module of the models, the names whose items have been loaded.
    pub loaded: RefCell<crate::lean::HashSet<String>>,
    pub unexpanded: RefCell<Vec<Rc<Unexpanded>>>,
    pub traits: OnceCell<Rc<TraitsInScope>>,
}

#[derive(Clone)]
pub struct Entry {
    pub visibility: Visibility,
    pub binding: Binding,
}

#[derive(Clone)]
pub enum Binding {
    Item(Namespace, Res),
    Import(Rc<Import>),
}

/// One leaf of a `use`.
pub struct Import {
    pub path: Path,
    pub site: Site,
    /// It is a glob or ends in `self`, and so names a module, an enum or a trait.
    pub types_only: bool,
    pub cfg: Option<Rc<Obstacle>>,
    pub in_progress: Cell<bool>,
    /// By namespace.
    pub resolved: [OnceCell<Option<Res>>; 3],
}

impl Index {
    pub(super) fn add_scope(
        &self,
        kind: ScopeKind,
        krate: CrateId,
        parent: Option<ScopeId>,
        prefix: String,
    ) -> ScopeId {
        self.scopes.add(Scope {
            kind,
            krate,
            parent,
            prefix,
            names: RefCell::default(),
            globs: RefCell::default(),
            has_globs_loaded: Cell::new(false),
            loaded: RefCell::default(),
            unexpanded: RefCell::default(),
            traits: OnceCell::new(),
        })
    }

    pub(super) fn declare(
        &self,
        scope: ScopeId,
        name: String,
        visibility: Visibility,
        binding: Binding,
    ) {
        let scope = self.scopes.get(scope);
        scope
            .names
            .borrow_mut()
            .entry(name)
            .or_default()
            .push(Entry {
                visibility,
                binding,
            });
    }

    /// The scope itself if it is a module, or else the nearest module around it.
    pub fn module_of(&self, mut id: ScopeId) -> ScopeId {
        loop {
            let scope = self.scopes.get(id);
            match scope.parent {
                Some(parent) if scope.kind != ScopeKind::Module => id = parent,
                _ => return id,
            }
        }
    }

    pub(super) fn parent_module(&self, scope: ScopeId) -> Option<ScopeId> {
        self.scopes
            .get(self.module_of(scope))
            .parent
            .map(|parent| self.module_of(parent))
    }

    pub fn is_visible(&self, visibility: Visibility, from: ScopeId) -> bool {
        match visibility {
            Visibility::Public => true,
            Visibility::Within(module) => self.is_within(from, module),
        }
    }

    /// Whether the scope is the module, or lies inside it.
    pub fn is_within(&self, from: ScopeId, module: ScopeId) -> bool {
        std::iter::successors(Some(from), |&scope| self.scopes.get(scope).parent)
            .any(|scope| scope == module)
    }

    pub(super) fn visibility(&self, written: &syn::Visibility, scope: ScopeId) -> Visibility {
        let module = self.module_of(scope);
        match written {
            syn::Visibility::Public(_) => Visibility::Public,
            syn::Visibility::Inherited => Visibility::Within(module),
            syn::Visibility::Restricted(restricted) => {
                match self.resolve_import_path(&Path::of(&restricted.path), scope, Namespace::Type)
                {
                    Some(Res::Module(ancestor)) => Visibility::Within(ancestor),
                    _ => Visibility::Within(self.krate(scope).root),
                }
            }
        }
    }
}
