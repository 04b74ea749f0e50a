//! Finds and reads the files of modules.

use super::collect::Collector;
use super::*;
use crate::lean::Listed;
use crate::source::{Presence, SourceError, name_of};
use crate::span::Span;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

/// Symbolic links can make a cycle of files whose paths all differ.
const MAX_FILE_DEPTH: usize = 64;
/// The longest path of an item. A macro can nest modules and functions without end.
const MAX_ITEM_DEPTH: usize = 256;

/// Where the files of a module's children are.
#[derive(Clone, Default)]
pub(super) struct Directory {
    /// What `#[path]` is relative to.
    base: PathBuf,
    /// In `a.rs`, as against `a/mod.rs`, the folder `a` under `base` that holds the children.
    stem: Option<String>,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
}

impl Directory {
    fn children(&self) -> PathBuf {
        self.stem
            .as_ref()
            .map_or_else(|| self.base.clone(), |stem| self.base.join(stem))
    }
}

/// Removes `.` and `..` where the text alone allows it.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            other => tidied.push(other),
        }
    }
    tidied
}

fn path_attribute(attrs: &[syn::Attribute]) -> Option<String> {
    attrs.iter().find_map(|attr| match &attr.meta {
        syn::Meta::NameValue(pair) if pair.path.is_ident("path") => {
            super::builtin_macros::string_literal(&pair.value).map(|text| text.value())
        }
        _ => None,
    })
}

impl Index {
    /// Makes the whole crate unreadable.
    pub(super) fn refuse(&self, scope: ScopeId, at: Span, message: String) {
        let _ = self.krate(scope).error.set(SourceError {
            path: self.map.file(at.file).path.clone(),
            position: Some(at.start),
            message,
        });
    }

    /// Whether items can still be declared under this path. Once they cannot, none are anywhere.
    pub(super) fn has_room(&self, scope: ScopeId, path: &str, at: Span) -> bool {
        if path.len() > MAX_ITEM_DEPTH && path.matches("::").count() >= MAX_ITEM_DEPTH {
            let message = format!("items nest deeper than the limit of {MAX_ITEM_DEPTH} levels");
            self.refuse(scope, at, message);
        }
        self.krate(scope).error.get().is_none()
    }
}

impl Collector<'_> {
    pub(super) fn root_file(&mut self, path: &Path) {
        let result = match self.index.provider.read(path) {
            Ok(text) => self.parse_file(path, &text, None),
            Err(error) => Err(SourceError {
                path: path.to_owned(),
                position: None,
                message: format!("cannot be read: {error}"),
            }),
        };
        match result {
            Ok(mut file) => {
                if self.enter(&mut file.attrs) {
                    self.items(file.items);
                }
            }
            Err(error) => self.fail(error),
        }
    }

    fn fail(&self, error: SourceError) {
        let _ = self.index.krate(self.site.scope).error.set(error);
    }

    fn parse_file(
        &mut self,
        path: &Path,
        text: &str,
        stem: Option<String>,
    ) -> Result<syn::File, SourceError> {
        let drops_tests = self.index.krate(self.site.scope).spec.cfg.has_no_tests();
        let tokens = self.index.map.lex(path, text, None, drops_tests)?;
        self.directory.base = path.parent().map(Path::to_owned).unwrap_or_default();
        self.directory.stem = stem;
        self.directory.open.push(tidy(path));
        syn::parse2(tokens.clone()).or_else(|error| {
            let old = super::old_syntax::modernise(
                tokens.clone(),
                self.index.krate(self.site.scope).spec.edition,
            );
            old.and_then(|tokens| syn::parse2(tokens).ok())
                .ok_or_else(|| self.index.map.syntax_error(path, &error, tokens))
        })
    }

    /// Applies the inner attributes of a file. False if they remove it.
    fn enter(&mut self, attrs: &mut Vec<syn::Attribute>) -> bool {
        let presence = self.index.krate(self.site.scope).spec.cfg.configure(attrs);
        if let Some(why) = self.index.undecided(&presence) {
            self.doubt.cfg = Some(why);
        }
        !matches!(presence, Presence::Absent)
    }

    pub(super) fn module(&mut self, mut item: syn::ItemMod, doubt: Doubt) {
        let (index, name) = (self.index, name_of(&item.ident));
        let parent = index.scopes.get(self.site.scope);
        if !index.has_room(
            self.site.scope,
            &parent.prefix,
            index.map.span(item.ident.span()),
        ) {
            return;
        }
        let scope = index.add_scope(
            ScopeKind::Module,
            parent.krate,
            Some(self.site.scope),
            format!("{}{name}::", parent.prefix),
        );
        let mut inner = self.clone();
        inner.site.scope = scope;
        inner.doubt = doubt;
        if let Some((attribute, wiring)) = crate::wiring::expand_to_check(&mut item) {
            let (path, span) = (
                format!("{}{name}", parent.prefix),
                index.map.span(item.ident.span()),
            );
            index.networks.borrow_mut().push(
                Network {
                    path,
                    span,
                    scope,
                    attribute,
                    wiring,
                }
                .into(),
            );
        }
        let path = path_attribute(&item.attrs);
        let items = match item.content.take() {
            Some((_, items)) => {
                inner.directory.base = path.map_or_else(
                    || self.directory.children().join(&name),
                    |path| self.directory.base.join(path),
                );
                inner.directory.stem = None;
                items
            }
            None => match inner.module_file(&name, path, item.ident.span()) {
                Ok(mut file) => {
                    if !inner.enter(&mut file.attrs) {
                        return;
                    }
                    item.attrs.append(&mut file.attrs);
                    file.items
                }
                Err(_) if inner.doubt.cfg.is_some() => Vec::new(),
                Err(error) => return self.fail(error),
            },
        };
        self.declare(
            &name,
            &item.vis,
            Namespace::Type,
            Res::Module(scope),
            &inner.doubt,
        );
        inner.items(items);
        if item
            .attrs
            .iter()
            .any(|attr| attr.path().is_ident("macro_use"))
        {
            self.site.macros = inner.site.macros;
        }
    }

    fn module_file(
        &mut self,
        name: &str,
        path: Option<String>,
        token: proc_macro2::Span,
    ) -> Result<syn::File, SourceError> {
        let index = self.index;
        let at = index.map.span(token);
        let error = |message| SourceError {
            path: index.map.file(at.file).path.clone(),
            position: Some(at.start),
            message,
        };
        let children = self.directory.children();
        let candidates = match path {
            Some(path) => vec![(self.directory.base.join(path), None)],
            None => vec![
                (children.join(format!("{name}.rs")), Some(name.to_owned())),
                (children.join(name).join("mod.rs"), None),
            ],
        };
        for (path, stem) in &candidates {
            let tidied = tidy(path);
            if self.directory.open.contains(&tidied) || self.directory.open.len() > MAX_FILE_DEPTH {
                return Err(error(format!(
                    "the module `{name}` contains itself, through {}",
                    tidied.display()
                )));
            }
            // `..` after a symbolic link is not the parent that the text shows, so it is tried as written first.
            match index.provider.read(path).or_else(|e| {
                if tidied == *path {
                    Err(e)
                } else {
                    index.provider.read(&tidied)
                }
            }) {
                Ok(text) => return self.parse_file(path, &text, stem.clone()),
                Err(cause) if cause.kind() == ErrorKind::NotFound => {}
                Err(cause) => {
                    return Err(error(format!("{} cannot be read: {cause}", path.display())));
                }
            }
        }
        let tried: Vec<_> = candidates
            .iter()
            .map(|(path, _)| path.display().to_string())
            .listed();
        Err(error(format!(
            "the file of module `{name}` is missing: expected {}",
            tried.join(" or ")
        )))
    }
}
