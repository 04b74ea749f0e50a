//! Enters `use` and `extern crate` in the index.

use super::collect::{Collector, gather_words};
use super::*;
use crate::lean::Listed;
use crate::source::name_of;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

impl Collector<'_> {
    pub(super) fn use_tree(
        &self,
        tree: &syn::UseTree,
        mut path: Path,
        visibility: Visibility,
        doubt: &Doubt,
    ) {
        let import = |path, types_only| {
            Rc::new(Import {
                path,
                types_only,
                site: self.site.clone(),
                cfg: doubt.cfg.clone(),
                in_progress: Cell::new(false),
                resolved: Default::default(),
            })
        };
        let (ident, rename) = match tree {
            syn::UseTree::Path(step) => {
                path.segments.push(name_of(&step.ident));
                return self.use_tree(&step.tree, path, visibility, doubt);
            }
            syn::UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.use_tree(tree, path.clone(), visibility, doubt));
            }
            syn::UseTree::Glob(_) => {
                return self
                    .index
                    .scopes
                    .get(self.site.scope)
                    .globs
                    .borrow_mut()
                    .push((visibility, import(path, true)));
            }
            syn::UseTree::Name(leaf) => (&leaf.ident, None),
            syn::UseTree::Rename(leaf) => (&leaf.ident, Some(name_of(&leaf.rename))),
        };
        let types_only = ident == "self" && !path.segments.is_empty();
        if !types_only {
            path.segments.push(name_of(ident));
        }
        let name = match rename {
            // No path can name it, but it brings a trait into scope and a glob passes it on.
            Some(name) if name == "_" => format!("_ {} {}", self.site.scope.0, path.text()),
            Some(name) => name,
            None => path.segments.last().cloned().unwrap_or_default(),
        };
        self.index.declare(
            self.site.scope,
            name,
            visibility,
            Binding::Import(import(path, types_only)),
        );
    }

    pub(super) fn extern_crate(&self, item: &syn::ItemExternCrate, doubt: &Doubt) {
        let (krate, name) = (self.index.krate(self.site.scope), name_of(&item.ident));
        let res = match name.as_str() {
            "self" => Res::Module(krate.root),
            name => self
                .index
                .dependency(name, &krate)
                .unwrap_or_else(|| Res::External(name.into())),
        };
        let name = item
            .rename
            .as_ref()
            .map_or(name, |(_, rename)| name_of(rename));
        // If the `cfg` is off, nothing that compiles can use the name for anything but the same crate.
        let certain = Doubt::default();
        self.declare(
            &name,
            &item.vis,
            Namespace::Type,
            res.clone(),
            if item.rename.is_some() {
                doubt
            } else {
                &certain
            },
        );
        if self.site.scope == krate.root {
            krate.extern_names.borrow_mut().push((name, res.clone()));
        }
        for attr in item
            .attrs
            .iter()
            .filter(|attr| attr.path().is_ident("macro_use"))
        {
            let listed = attr.meta.require_list().ok().map(|list| {
                let mut words = BTreeSet::new();
                gather_words(list.tokens.clone(), &mut words);
                words.into_iter().listed()
            });
            krate.macro_uses.borrow_mut().push((res.clone(), listed));
        }
    }
}
