//! Reads crates: the models, the one being checked, and dependencies as names lead into them.

use super::collect::Collector;
use super::*;
use crate::lean::Listed;
use crate::source::{
    CfgSet, CrateSpec, Dependency, Edition, SourceError, SourceMap, SourceProvider,
};
use crate::span::{ObstacleKind, Span};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

/// The crates other than the standard library that a top-level module of the models stands for.
pub const MODELLED_CRATES: &[&str] = &["costcheck", "futures", "rayon", "tokio"];

const UNREAD_CRATES: &str = "crates that are not read start their traits and constants with a capital, \
    alias no type that is read, and their macros in a body implement nothing for a type from outside it";

/// How many tokens macros may match and make among the items of one crate, or in one body.
const MACRO_FUEL: usize = 1_000_000;

impl Index {
    pub fn new(provider: Box<dyn SourceProvider>, spec: &CrateSpec) -> Result<Index, SourceError> {
        let index = Index {
            provider,
            map: SourceMap::new(),
            crates: Arena::default(),
            scopes: Arena::default(),
            functions: Arena::default(),
            adts: Arena::default(),
            traits: Arena::default(),
            impls: Arena::default(),
            consts: Arena::default(),
            aliases: Arena::default(),
            resources: Arena::default(),
            macros: Arena::default(),
            unexpanded: RefCell::default(),
            networks: RefCell::default(),
            derives: RefCell::default(),
            loaded: Default::default(),
            prelude: Cell::new(None),
            collecting: Cell::new(0),
            import_depth: Cell::new(0),
            import_cycles: Cell::new(0),
            macro_fuel: Cell::new(0),
            is_runaway: Cell::new(false),
            fragment_spans: Default::default(),
        };
        let models = CrateSpec {
            name: "std".to_owned(),
            root: "lib.rs".into(),
            edition: Edition::E2024,
            cfg: CfgSet {
                enabled: spec.cfg.enabled.clone(),
                undecided: spec.cfg.undecided.clone(),
            },
            dependencies: Vec::new(),
            config: Default::default(),
        };
        for spec in [&models, spec] {
            let krate = index.crates.get(index.load(spec));
            if let Some(error) = krate.error.get() {
                return Err(error.clone());
            }
        }
        Ok(index)
    }

    fn load(&self, spec: &CrateSpec) -> CrateId {
        let id = self.crates.next_id();
        let root = self.add_scope(ScopeKind::Module, id, None, String::new());
        self.crates.add(Crate {
            spec: spec.clone(),
            root,
            extern_names: RefCell::default(),
            macro_uses: RefCell::default(),
            error: OnceCell::new(),
            attributes: RefCell::default(),
            trusted: OnceCell::new(),
            deferred: RefCell::default(),
        });
        self.while_collecting(|| {
            let (functions, consts) = (self.functions.count(), self.consts.count());
            if id == MODELS {
                self.declare_builtin_macros(root);
                let prelude = self.model_module("prelude");
                let v1 =
                    prelude.and_then(|prelude| self.lookup(prelude, "v1", Namespace::Type, root));
                self.prelude.set(if let Some(Res::Module(v1)) = v1 {
                    Some(v1)
                } else {
                    prelude
                });
            } else {
                Collector::root(self, root).root_file(&spec.root);
                self.run_deferred(id);
                self.find_nested_items(id, functions, consts);
            }
        });
        let krate = self.crates.get(id);
        krate.trusted.get_or_init(|| self.taken_on_trust(&krate));
        id
    }

    /// What code that is not read could do to any function of the crate, and is taken not to.
    fn taken_on_trust(&self, krate: &Crate) -> Vec<String> {
        let attributes = krate.attributes.take().into_iter();
        let mut trusted: BTreeSet<String> = attributes
            .filter(|(path, site)| !self.is_understood(path, site))
            .map(|(path, _)| {
                format!(
                    "the attribute macro `{}` changes only the item under it",
                    path_text(&path)
                )
            })
            .collect();
        let is_unread = |(_, dependency): &(String, Dependency)| matches!(dependency, Dependency::Opaque(name) if !MODELLED_CRATES.contains(&name.as_str()));
        trusted.extend(
            krate
                .spec
                .dependencies
                .iter()
                .any(is_unread)
                .then(|| UNREAD_CRATES.to_owned()),
        );
        trusted.into_iter().listed()
    }

    pub(super) fn while_collecting<T>(&self, collect: impl FnOnce() -> T) -> T {
        let fuel = self.macro_fuel.replace(MACRO_FUEL);
        self.collecting.set(self.collecting.get() + 1);
        let result = collect();
        self.collecting.set(self.collecting.get() - 1);
        self.macro_fuel.set(fuel);
        result
    }

    pub(super) fn model_module(&self, name: &str) -> Option<ScopeId> {
        let root = self.crates.get(MODELS).root;
        match self.lookup(root, name, Namespace::Type, root)? {
            Res::Module(module) => Some(module),
            _ => None,
        }
    }

    /// The crate that a name stands for in any module.
    pub(super) fn extern_crate(&self, name: &str, scope: ScopeId) -> Option<Res> {
        let krate = self.krate(scope);
        let declared = krate
            .extern_names
            .borrow()
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, res)| res.clone());
        declared.or_else(|| self.dependency(name, &krate))
    }

    pub(super) fn dependency(&self, name: &str, of: &Crate) -> Option<Res> {
        let Some((_, dependency)) = of.spec.dependencies.iter().find(|(own, _)| own == name) else {
            return matches!(name, "std" | "core" | "alloc")
                .then(|| Res::Module(self.crates.get(MODELS).root));
        };
        let modelled = |name: &str| {
            let module = MODELLED_CRATES
                .contains(&name)
                .then(|| self.model_module(name))
                .flatten();
            module.map_or_else(|| Res::External(name.into()), Res::Module)
        };
        Some(match dependency {
            Dependency::Costcheck => modelled("costcheck"),
            Dependency::Opaque(name) => modelled(name),
            Dependency::Source(spec) => {
                let loaded = self
                    .crates
                    .ids()
                    .skip(1)
                    .find(|&id| self.crates.get(id).spec.root == spec.root);
                let krate = self.crates.get(loaded.unwrap_or_else(|| self.load(spec)));
                match krate.error.get() {
                    None => Res::Module(krate.root),
                    Some(error) => {
                        let what = format!("the crate `{name}` could not be read ({error})");
                        Res::Doubtful(Rc::new(obstacle(
                            ObstacleKind::ExternalCall,
                            what,
                            Span::default(),
                        )))
                    }
                }
            }
        })
    }
}
