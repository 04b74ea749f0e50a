//! Resolves paths, as far as that can be done without types.

use super::*;
use crate::lean::{Listed, PushAll};
use crate::source::{Edition, name_of};
use crate::span::{Obstacle, ObstacleKind, Span};

/// What `$crate` becomes: this, and then the number of the crate.
const DOLLAR_CRATE: &str = "__costcheck_crate_";

const PRIMITIVES: &[&str] = &[
    "bool", "char", "str", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16",
    "u32", "u64", "u128", "usize",
];

pub(super) fn dollar_crate(krate: CrateId, span: proc_macro2::Span) -> syn::Ident {
    syn::Ident::new(&format!("{DOLLAR_CRATE}{}", krate.0), span)
}

/// A path without its generic arguments.
#[derive(Clone)]
pub struct Path {
    /// It starts with `::`.
    pub global: bool,
    pub segments: Vec<String>,
    /// Its first token.
    pub token: proc_macro2::Span,
}

impl Path {
    pub fn of(path: &syn::Path) -> Path {
        Path {
            global: path.leading_colon.is_some(),
            segments: path
                .segments
                .iter()
                .map(|segment| name_of(&segment.ident))
                .listed(),
            token: crate::source::path_extent(path).0,
        }
    }

    pub fn text(&self) -> String {
        let segments = self.segments.iter().map(|name| {
            if name.starts_with(DOLLAR_CRATE) {
                "$crate"
            } else {
                name
            }
        });
        segments.listed().join("::")
    }
}

pub(crate) fn path_text(path: &syn::Path) -> String {
    Path::of(path).text()
}

impl Res {
    /// Why nothing is known of it, if nothing is.
    pub fn obstacle(&self, span: impl Fn() -> Span) -> Option<Obstacle> {
        match self {
            Res::External(path) => Some(obstacle(
                ObstacleKind::ExternalCall,
                format!("`{path}` is in a crate whose source is not read"),
                span(),
            )),
            Res::Unmodelled(path) => Some(obstacle(
                ObstacleKind::MissingModel,
                format!("`{path}` has no model"),
                span(),
            )),
            Res::Doubtful(why) => Some((**why).clone()),
            _ => None,
        }
    }
}

impl Index {
    /// Resolves the longest start of a path that needs no types: what it names, and its length.
    /// The result is something that is known.
    pub fn resolve_prefix(
        &self,
        path: &Path,
        scope: ScopeId,
        ns: Namespace,
        span: impl Fn() -> Span,
    ) -> Result<(Res, usize), Obstacle> {
        let mut found = self.walk(path, scope, ns, false);
        // A module called `u32` or `str` does not hide the type.
        if matches!(found, None | Some((Res::Module(_) | Res::Unmodelled(_), _)))
            && let Some(name) = PRIMITIVES.iter().find(|name| {
                !path.global && path.segments.first().is_some_and(|first| first == *name)
            })
            && (ns == Namespace::Type || path.segments.len() > 1)
            && path.segments.len() <= 2
        {
            found = Some((Res::Primitive(name), 1));
        }
        match found {
            Some((res, length)) => res.obstacle(&span).map_or(Ok((res, length)), Err),
            None => Err(self.unresolved(path, scope, span())),
        }
    }

    fn unresolved(&self, path: &Path, scope: ScopeId, span: Span) -> Obstacle {
        let text = path.text();
        let first = path.segments.first().map_or("", String::as_str);
        if let Some(why) = path
            .segments
            .iter()
            .find_map(|name| self.unexpanded_naming(name, self.scopes.get(scope).krate))
        {
            return why;
        }
        match self.unread_glob(scope) {
            _ if surface::is_in_prelude(first) => obstacle(
                ObstacleKind::MissingModel,
                format!("`{text}` has no model"),
                span,
            ),
            Some(Res::External(glob)) => obstacle(
                ObstacleKind::ExternalCall,
                format!("`{text}` may come from `{glob}`, whose source is not read"),
                span,
            ),
            Some(Res::Unmodelled(glob)) => obstacle(
                ObstacleKind::MissingModel,
                format!("`{text}` may come from `{glob}`, which has no model"),
                span,
            ),
            _ => obstacle(
                ObstacleKind::UnresolvedName,
                format!("`{text}` cannot be resolved"),
                span,
            ),
        }
    }

    pub(super) fn resolve_import_path(
        &self,
        path: &Path,
        scope: ScopeId,
        ns: Namespace,
    ) -> Option<Res> {
        self.walk(path, scope, ns, true)
            .filter(|(_, length)| *length == path.segments.len())
            .map(|(res, _)| res)
    }

    pub(super) fn resolve_whole(&self, path: &Path, scope: ScopeId, ns: Namespace) -> Option<Res> {
        self.walk(path, scope, ns, false)
            .filter(|(_, length)| *length == path.segments.len())
            .map(|(res, _)| res)
    }

    fn walk(
        &self,
        path: &Path,
        scope: ScopeId,
        ns: Namespace,
        is_import: bool,
    ) -> Option<(Res, usize)> {
        let count = path.segments.len();
        let ns_at = |index: usize| {
            if index + 1 == count {
                ns
            } else {
                Namespace::Type
            }
        };
        let root = self.krate(scope).root;
        let Some(first) = path.segments.first() else {
            return Some((Res::Module(root), 0));
        };
        let mut res = match first.as_str() {
            "crate" | "self" | "super" if ns_at(0) != Namespace::Type => return None,
            "crate" => Res::Module(root),
            "self" => Res::Module(self.module_of(scope)),
            "super" => Res::Module(self.parent_module(scope)?),
            name if name.starts_with(DOLLAR_CRATE) => {
                let id = name[DOLLAR_CRATE.len()..]
                    .parse()
                    .ok()
                    .filter(|&id| (id as usize) < self.crates.count())?;
                Res::Module(self.crates.get(CrateId(id)).root)
            }
            name if (path.global || is_import)
                && self.edition(path.token, scope) == Edition::E2015 =>
            {
                self.lookup(root, name, ns_at(0), scope)
                    .or_else(|| self.extern_crate(name, scope))?
            }
            name if path.global => self.extern_crate(name, scope)?,
            name => self.resolve_name(name, scope, ns_at(0))?,
        };
        for (index, name) in path.segments.iter().enumerate().skip(1) {
            res = match &res {
                Res::Module(module) if name == "super" => Res::Module(self.parent_module(*module)?),
                Res::Module(module) => self.member(*module, name, ns_at(index), scope)?,
                Res::Def(Def::Adt(id)) => {
                    match self
                        .adts
                        .get(*id)
                        .scope
                        .and_then(|variants| self.lookup(variants, name, ns_at(index), scope))
                    {
                        Some(variant) => variant,
                        None => return Some((res, index)),
                    }
                }
                Res::External(prefix) => Res::External(format!("{prefix}::{name}").into()),
                Res::Unmodelled(prefix) => Res::Unmodelled(format!("{prefix}::{name}").into()),
                Res::Doubtful(_) => res,
                _ => return Some((res, index)),
            };
        }
        Some((res, count))
    }

    fn member(&self, module: ScopeId, name: &str, ns: Namespace, from: ScopeId) -> Option<Res> {
        self.lookup(module, name, ns, from)
            .or_else(|| match self.unread_glob(module) {
                _ if self.is_model(module) => Some(self.unmodelled(module, name)),
                Some(Res::External(prefix)) => {
                    Some(Res::External(format!("{prefix}::{name}").into()))
                }
                Some(Res::Unmodelled(prefix)) => {
                    Some(Res::Unmodelled(format!("{prefix}::{name}").into()))
                }
                other => other,
            })
    }

    /// What a name with no path before it means, leaving aside variables and generic parameters.
    pub fn resolve_name(&self, name: &str, scope: ScopeId, ns: Namespace) -> Option<Res> {
        if let Some(res) = self
            .lexical_scopes(scope)
            .find_map(|outer| self.lookup(outer, name, ns, scope))
        {
            return Some(res);
        }
        let outside = match ns {
            Namespace::Type => self.extern_crate(name, scope),
            Namespace::Macro => self.prelude_macro(name, scope),
            Namespace::Value => None,
        };
        outside
            .or_else(|| self.lookup(self.prelude.get()?, name, ns, scope))
            .or_else(|| {
                PRIMITIVES
                    .iter()
                    .find(|own| ns == Namespace::Type && **own == name)
                    .map(|name| Res::Primitive(name))
            })
    }

    fn prelude_macro(&self, name: &str, scope: ScopeId) -> Option<Res> {
        let uses = self.krate(scope).macro_uses.borrow().clone();
        let mut unread = None;
        for (source, listed) in uses.into_iter().rev() {
            match source {
                _ if listed
                    .as_ref()
                    .is_some_and(|names| !names.iter().any(|own| own == name)) => {}
                Res::Module(root) => {
                    if let Some(res) = self.lookup(root, name, Namespace::Macro, scope) {
                        return Some(res);
                    }
                }
                Res::External(krate) if listed.is_some() => {
                    return Some(Res::External(format!("{krate}::{name}").into()));
                }
                Res::External(krate) => {
                    unread = Some(Res::External(format!("{krate}::{name}").into()))
                }
                _ => {}
            }
        }
        self.lookup(self.crates.get(MODELS).root, name, Namespace::Macro, scope)
            .or(unread)
    }

    /// What name resolution in this scope takes on trust.
    pub fn assumptions(&self, scope: ScopeId) -> Vec<String> {
        let (mut trusted, mut unread) = (Vec::new(), Vec::new());
        for call in self
            .unexpanded
            .borrow()
            .iter()
            .filter(|call| call.krate == self.scopes.get(scope).krate)
        {
            let place = format!(
                "{}:{}",
                self.map.file(call.obstacle.span.file).path.display(),
                call.obstacle.span.start.line
            );
            trusted.push(format!("the macro at {place}, which cannot be expanded, adds impls only for what its input names"));
        }
        if let Some(Res::External(path)) = self.unread_glob(scope) {
            unread.push(format!("`{path}::*`"));
        }
        let krate = self.krate(scope);
        trusted.push_all(krate.trusted.get().into_iter().flatten().cloned());
        for (source, listed) in krate.macro_uses.borrow().iter() {
            if let (Res::External(name), None) = (source, listed) {
                unread.push(format!("`#[macro_use] extern crate {name}`"));
            }
        }
        trusted.push_all(unread.iter().map(|what| {
            format!("{what}, whose source is not read, hides no other name or method")
        }));
        trusted
    }

    /// What a block takes on trust beyond what the scopes around it do.
    pub fn block_assumptions(&self, scope: ScopeId) -> Vec<String> {
        if self.scopes.get(scope).globs.borrow().is_empty() {
            Vec::new()
        } else {
            self.assumptions(scope)
        }
    }

    /// An item of the models, or a member of one of their traits.
    pub fn model(&self, path: &str) -> Option<Def> {
        let root = self.crates.get(MODELS).root;
        let segments: Vec<String> = ["crate"]
            .into_iter()
            .chain(path.split("::"))
            .map(String::from)
            .listed();
        let path = Path {
            global: false,
            segments,
            token: proc_macro2::Span::call_site(),
        };
        [Namespace::Type, Namespace::Value]
            .into_iter()
            .find_map(|ns| match self.walk(&path, root, ns, false)? {
                (Res::Def(def), length) if length == path.segments.len() => Some(def),
                (Res::Def(Def::Trait(id)), length) => {
                    let (members, name) = (&self.traits.get(id).members, &path.segments[length]);
                    members
                        .value(name)
                        .or_else(|| members.alias(name).map(Def::Alias))
                }
                _ => None,
            })
    }
}
