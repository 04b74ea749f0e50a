//! Enters each piece of the models in the index when a question first needs it.
//!
//! Parsing them all takes half a second unoptimised, and a budget reaches few. Every question loads
//! all that could answer it first, so no answer depends on what was asked before.

use super::collect::Collector;
use super::*;
use crate::source::models::{ANY_TRAIT, IMPLS, MACROS, NAMES, PIECES, TRAITS};
use std::cell::{Cell, OnceCell};

/// What has become of each piece.
pub(crate) struct Loaded(Vec<(Cell<bool>, OnceCell<MacroId>)>);

impl Default for Loaded {
    fn default() -> Loaded {
        let mut pieces = Vec::new();
        pieces.resize_with(PIECES.len(), Default::default);
        Loaded(pieces)
    }
}

/// The outermost part of a type, behind its references, which decides the impls that can be for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// It is not inferred yet.
    Any,
    Adt(AdtId),
    /// The token that its type starts with, or `{scalar}`. If empty, only a blanket impl can be for it.
    BuiltIn(&'static str),
}

impl Index {
    /// Loads what a module of the models declares under a name, or with `*` its globs.
    pub(super) fn load_name(&self, scope: &Scope, name: &str) {
        if scope.krate == MODELS
            && scope.kind == ScopeKind::Module
            && !scope.loaded.borrow().contains(name)
        {
            let key = [&scope.prefix, name].concat();
            for piece in NAMES.pieces(&key).chain(MACROS.pieces(&key)) {
                self.load_piece(piece);
            }
            scope.loaded.borrow_mut().insert(name.to_owned());
        }
    }

    pub(super) fn globs(&self, scope: &Scope) -> Vec<(Visibility, std::rc::Rc<Import>)> {
        if !scope.has_globs_loaded.replace(true) {
            self.load_name(scope, "*");
        }
        scope.globs.borrow().clone()
    }

    /// Loads the traits and the imports of a module.
    pub(super) fn load_traits_in(&self, scope: &Scope) {
        self.load_name(scope, ANY_TRAIT);
    }

    /// Loads the traits with this name, or with this member after a `.`.
    pub fn load_traits(&self, key: &str) {
        TRAITS.pieces(key).for_each(|piece| self.load_piece(piece));
    }

    /// Loads the impls of the traits with this name, or the inherent ones with this member after a `.`.
    pub fn load_impls(&self, key: &str, subject: Subject) {
        let name = match subject {
            Subject::Any => None,
            Subject::Adt(id) if self.adts.get(id).origin != Origin::Model => Some(String::new()),
            Subject::Adt(id) => Some(self.adts.get(id).name.clone()),
            Subject::BuiltIn(name) => Some(name.to_owned()),
        };
        for piece in IMPLS.pieces(key) {
            let has = |name: &str| PIECES[piece].subjects.binary_search(&name).is_ok();
            if name.as_ref().is_none_or(|name| has("") || has(name)) {
                self.load_piece(piece);
            }
        }
        self.load_derives(Some(key), subject);
    }

    pub fn load_all_models(&self) {
        (0..PIECES.len()).for_each(|piece| self.load_piece(piece));
    }

    /// The module with this prefix, unless a `cfg` leaves it out.
    fn module_at(&self, prefix: &str) -> Option<ScopeId> {
        let root = self.crates.get(MODELS).root;
        prefix
            .split_terminator("::")
            .try_fold(root, |module, name| {
                match self.lookup(module, name, Namespace::Type, module)? {
                    Res::Module(inner) => Some(inner),
                    _ => None,
                }
            })
    }

    fn load_piece(&self, index: usize) {
        let (piece, (is_loaded, defined)) = (&PIECES[index], &self.loaded.0[index]);
        if is_loaded.replace(true) {
            return;
        }
        let Some(module) = self.module_at(piece.module) else {
            return;
        };
        let mut collector = Collector::root(self, module);
        for &definition in piece.macros {
            self.load_piece(definition);
            if let Some(&id) = self.loaded.0[definition].1.get() {
                let name = self.macros.get(id).name.clone();
                collector.site.macros = collector.site.macros.define(name, id);
            }
        }
        self.while_collecting(|| match piece.derive {
            Some(derive) => {
                if let Some(Res::Def(Def::Adt(id))) =
                    self.lookup(module, piece.text, Namespace::Type, module)
                {
                    collector.derives(id, Some(derive));
                }
            }
            None => {
                let item = self.map.parse_model(piece.file, piece.line, piece.text);
                let item =
                    item.unwrap_or_else(|error| panic!("{error} in the model `{}`", piece.text));
                match &item {
                    syn::Item::Macro(rules) if let Some(name) = &rules.ident => {
                        defined
                            .get_or_init(|| collector.macro_rules(name, rules, Doubt::default()));
                    }
                    _ => {
                        collector.item(item);
                        self.run_deferred(MODELS);
                    }
                }
            }
        });
    }
}
