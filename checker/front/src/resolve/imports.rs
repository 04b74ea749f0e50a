//! Looks a name up in one scope, through its imports and globs.
//!
//! Imports are resolved when they are first needed. One that is met inside its own resolution
//! counts as absent there, which is how `use a::*; use b::B;` can each lean on the other.

use super::*;
use crate::lean::{Listed, PushAll};
use crate::span::Obstacle;
use std::collections::BTreeSet;
use std::rc::Rc;

const MAX_IMPORT_DEPTH: u32 = 128;

/// The traits whose methods can be called in a scope.
#[derive(Clone, Default)]
pub struct TraitsInScope {
    pub known: BTreeSet<TraitId>,
    /// Standard traits that have no model, by name.
    pub unmodelled: BTreeSet<String>,
    /// Traits that a `cfg` may or may not bring in.
    pub doubtful: Vec<(TraitId, Rc<Obstacle>)>,
    /// The crates that are not read and from which something that may be a trait is imported.
    pub external: BTreeSet<String>,
}

impl Index {
    /// What the scope itself, and none around it, gives the name to code in `from`.
    pub(super) fn lookup(
        &self,
        scope: ScopeId,
        name: &str,
        ns: Namespace,
        from: ScopeId,
    ) -> Option<Res> {
        self.lookup_through(scope, name, ns, &mut vec![from], &mut Vec::new())
    }

    /// Whether a block has an item that hides a variable of this name from outside it.
    pub fn declares_value(&self, scope: ScopeId, name: &str) -> bool {
        self.lookup(scope, name, Namespace::Value, scope).is_some()
    }

    /// A glob imports only what its own module can see, so each one passed adds a viewer.
    fn lookup_through(
        &self,
        id: ScopeId,
        name: &str,
        ns: Namespace,
        viewers: &mut Vec<ScopeId>,
        seen: &mut Vec<ScopeId>,
    ) -> Option<Res> {
        let scope = self.scopes.get(id);
        // Privacy is the compiler's to check, except where it decides what a glob imports.
        let is_direct = viewers.len() == 1;
        let sees = |visibility, viewers: &[ScopeId]| {
            viewers
                .iter()
                .all(|&viewer| self.is_visible(visibility, viewer))
        };
        self.load_name(&scope, name);
        let entries = scope.names.borrow().get(name).cloned();
        let mut unread = None;
        for entry in entries.into_iter().flatten() {
            let (res, is_import) = match &entry.binding {
                Binding::Item(own, res) => ((*own == ns).then(|| res.clone()), false),
                Binding::Import(import) => (self.import_in(import, ns), true),
            };
            let visible = is_direct || sees(entry.visibility, viewers);
            match res {
                // An unread import may be in another namespace than a known item of the same name.
                Some(Res::External(_) | Res::Unmodelled(_)) if is_import => {
                    unread = res.filter(|_| visible)
                }
                Some(res) => return visible.then_some(res),
                None => {}
            }
        }
        if unread.is_some() {
            return unread;
        }
        if let Some(call) = scope
            .unexpanded
            .borrow()
            .iter()
            .find(|call| call.may_declare(name, ns))
        {
            return Some(Res::Doubtful(Rc::new(call.obstacle.clone())));
        }
        if seen.contains(&id) {
            return None;
        }
        seen.push(id);
        let globs = self.globs(&scope);
        for (visibility, import) in globs {
            let Some(source) = self
                .glob_source(&import)
                .filter(|_| is_direct || sees(visibility, viewers))
            else {
                continue;
            };
            viewers.push(id);
            let res = self.lookup_through(source, name, ns, viewers, seen);
            viewers.pop();
            let res = res.or_else(|| {
                self.unmodelled_member(source, name, ns)
                    .filter(|_| scope.krate != MODELS)
            });
            if let Some(res) = res {
                return Some(import.cfg.clone().map_or(res, Res::Doubtful));
            }
        }
        None
    }

    /// An item that the real module has and its model has not.
    fn unmodelled_member(&self, module: ScopeId, name: &str, ns: Namespace) -> Option<Res> {
        let scope = self.scopes.get(module);
        let exists = scope.krate == MODELS
            && surface::module_has(scope.prefix.trim_end_matches(':'), name, ns);
        exists.then(|| self.unmodelled(module, name))
    }

    pub(super) fn unmodelled(&self, module: ScopeId, name: &str) -> Res {
        let prefix = &self.scopes.get(module).prefix;
        let is_std = !super::crates::MODELLED_CRATES
            .iter()
            .any(|name| prefix.split("::").next() == Some(name));
        Res::Unmodelled(format!("{}{prefix}{name}", if is_std { "std::" } else { "" }).into())
    }

    fn glob_source(&self, import: &Import) -> Option<ScopeId> {
        match self.resolve_import(import, Namespace::Type)? {
            Res::Module(module) => Some(module),
            Res::Def(Def::Adt(id)) => self.adts.get(id).scope,
            _ => None,
        }
    }

    /// What a named import declares in one namespace.
    fn import_in(&self, import: &Import, ns: Namespace) -> Option<Res> {
        if import.types_only && ns != Namespace::Type {
            return None;
        }
        let res = self.resolve_import(import, ns)?;
        if matches!(res, Res::Unmodelled(_)) {
            let mut others = [Namespace::Type, Namespace::Value, Namespace::Macro]
                .into_iter()
                .filter(|&other| other != ns);
            if others.any(|other| {
                !matches!(
                    self.resolve_import(import, other),
                    None | Some(Res::Unmodelled(_))
                )
            }) {
                return None;
            }
        }
        Some(import.cfg.clone().map_or(res, Res::Doubtful))
    }

    fn resolve_import(&self, import: &Import, ns: Namespace) -> Option<Res> {
        if let Some(res) = import.resolved[ns as usize].get() {
            return res.clone();
        }
        let (depth, cycles) = (self.import_depth.get(), self.import_cycles.get());
        if import.in_progress.get() {
            self.import_cycles.set(cycles.wrapping_add(1));
            return None;
        }
        if depth > MAX_IMPORT_DEPTH {
            let span = self.map.span(import.path.token);
            let what = "this import leads through too many others";
            return Some(Res::Doubtful(Rc::new(obstacle(
                crate::span::ObstacleKind::Limit,
                what,
                span,
            ))));
        }
        import.in_progress.set(true);
        self.import_depth.set(depth + 1);
        let textual = match &import.path.segments[..] {
            [name] if ns == Namespace::Macro => import.site.macros.find(name).map(Res::Macro),
            _ => None,
        };
        let res = textual.or_else(|| self.resolve_import_path(&import.path, import.site.scope, ns));
        self.import_depth.set(depth);
        import.in_progress.set(false);
        let is_found = !matches!(res, None | Some(Res::Unmodelled(_)));
        let is_settled =
            self.collecting.get() == 0 && (depth == 0 || cycles == self.import_cycles.get());
        if is_found || is_settled {
            let _ = import.resolved[ns as usize].set(res.clone());
        }
        res
    }

    /// The scopes whose names code in this one sees without a path, innermost first.
    pub(super) fn lexical_scopes(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&id| {
            let scope = self.scopes.get(id);
            scope.parent.filter(|_| scope.kind != ScopeKind::Module)
        })
    }

    /// The path of a glob, seen from this scope, whose names are not known.
    pub fn unread_glob(&self, scope: ScopeId) -> Option<Res> {
        let mut pending: Vec<_> = self.lexical_scopes(scope).listed();
        let mut seen = BTreeSet::new();
        while let Some(id) = pending.pop() {
            let globs = self.globs(&self.scopes.get(id));
            for (_, import) in globs
                .iter()
                .filter(|(visibility, _)| self.is_visible(*visibility, scope))
            {
                match self.resolve_import(import, Namespace::Type) {
                    Some(Res::Module(module)) if seen.insert(module) => pending.push(module),
                    unread @ Some(Res::External(_) | Res::Unmodelled(_) | Res::Doubtful(_)) => {
                        return unread;
                    }
                    _ => {}
                }
            }
        }
        None
    }

    pub fn traits_in_scope(&self, id: ScopeId) -> Rc<TraitsInScope> {
        let scope = self.scopes.get(id);
        if let Some(traits) = scope.traits.get() {
            return traits.clone();
        }
        let mut traits = match scope.parent {
            Some(parent) if scope.kind != ScopeKind::Module => self.traits_in_scope(parent),
            _ => Rc::new(self.prelude_traits(id)),
        };
        for name in self.names_in(id) {
            match self.lookup(id, &name, Namespace::Type, id) {
                Some(Res::Def(Def::Trait(found))) => {
                    Rc::make_mut(&mut traits).known.insert(found);
                }
                Some(Res::Unmodelled(path)) => {
                    Rc::make_mut(&mut traits)
                        .unmodelled
                        .extend(path.rsplit("::").next().map(String::from));
                }
                Some(Res::External(path))
                    if path
                        .rsplit("::")
                        .next()
                        .is_some_and(|last| last.starts_with(char::is_uppercase)) =>
                {
                    Rc::make_mut(&mut traits)
                        .external
                        .extend(path.split("::").next().map(String::from));
                }
                Some(Res::Doubtful(why)) => {
                    // Which trait it would be is not known, so any of that name may be meant.
                    if name.starts_with("_ ") {
                        self.load_all_models()
                    } else {
                        self.load_traits(&name)
                    }
                    let same = self.traits.ids().filter(|&other| {
                        name.starts_with("_ ") || self.traits.get(other).name == name
                    });
                    Rc::make_mut(&mut traits)
                        .doubtful
                        .push_all(same.map(|other| (other, why.clone())));
                }
                _ => {}
            }
        }
        scope.traits.get_or_init(|| traits).clone()
    }

    fn prelude_traits(&self, scope: ScopeId) -> TraitsInScope {
        let mut traits = TraitsInScope::default();
        let edition = self.krate(scope).spec.edition;
        for name in surface::prelude_traits(edition) {
            match self
                .prelude
                .get()
                .and_then(|prelude| self.lookup(prelude, name, Namespace::Type, prelude))
            {
                Some(Res::Def(Def::Trait(found))) => drop(traits.known.insert(found)),
                _ => drop(traits.unmodelled.insert(name.to_owned())),
            }
        }
        traits
    }

    /// Every name that the scope may declare or import.
    fn names_in(&self, id: ScopeId) -> BTreeSet<String> {
        let (mut names, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::from([id]), vec![id]);
        while let Some(next) = pending.pop() {
            let scope = self.scopes.get(next);
            self.load_traits_in(&scope);
            let may_be_trait = |entry: &Entry| {
                matches!(
                    entry.binding,
                    Binding::Import(_)
                        | Binding::Item(
                            Namespace::Type,
                            Res::Def(Def::Trait(_)) | Res::Doubtful(_)
                        )
                )
            };
            names.extend(
                scope
                    .names
                    .borrow()
                    .iter()
                    .filter(|(_, all)| all.iter().any(may_be_trait))
                    .map(|(name, _)| name.clone()),
            );
            if scope.krate == MODELS && !self.is_model(id) {
                names.extend(
                    surface::module_types(scope.prefix.trim_end_matches(':')).map(String::from),
                );
            }
            let globs = self.globs(&scope);
            pending.push_all(
                globs
                    .iter()
                    .filter_map(|(_, import)| self.glob_source(import))
                    .filter(|&source| seen.insert(source)),
            );
        }
        names
    }
}
