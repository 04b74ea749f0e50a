//! Finds the macro that a call names, and expands it.

use super::macro_rules::Rule;
use super::*;
use crate::source::{MAX_NESTING, Mark, name_of, too_deep};
use crate::span::{Obstacle, ObstacleKind, Span};
use proc_macro2::TokenStream;
use std::cell::OnceCell;
use std::rc::Rc;
use syn::parse::Parser;

/// Eight times rustc's default, for crates that raise it.
const RECURSION_LIMIT: u32 = 1024;

pub struct Macro {
    pub name: String,
    pub(super) kind: MacroKind,
}

pub(super) enum MacroKind {
    Rules {
        krate: CrateId,
        tokens: TokenStream,
        /// None inside if the definition is malformed.
        rules: OnceCell<Option<Vec<Rule>>>,
        local_inner_macros: bool,
        cfg: Option<Rc<Obstacle>>,
    },
    Builtin(Builtin),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Cost,
    Invariant,
    Network,
    Measure,
    Resources,
    /// A standard derive, with the path of its trait.
    Derive(&'static str, &'static str),
    /// One of the compiler's function-like macros, by name.
    Function(&'static str),
}

/// The `macro_rules!` that are in scope by standing earlier in the text.
#[derive(Clone, Default)]
pub struct TextualScope(Option<Rc<Link>>);

struct Link {
    entry: TextualEntry,
    earlier: TextualScope,
}

enum TextualEntry {
    Macro(String, MacroId),
    /// The scope after a macro call that is expanded later, and may define macros.
    Reserved(Rc<OnceCell<TextualScope>>),
}

impl TextualScope {
    pub(super) fn define(&self, name: String, id: MacroId) -> TextualScope {
        TextualScope(Some(Rc::new(Link {
            entry: TextualEntry::Macro(name, id),
            earlier: self.clone(),
        })))
    }

    pub(super) fn reserve(&self) -> (TextualScope, Rc<OnceCell<TextualScope>>) {
        let cell = Rc::new(OnceCell::new());
        let link = Link {
            entry: TextualEntry::Reserved(cell.clone()),
            earlier: self.clone(),
        };
        (TextualScope(Some(Rc::new(link))), cell)
    }

    pub(super) fn find(&self, name: &str) -> Option<MacroId> {
        let mut link = self.0.as_ref()?;
        loop {
            let next = match &link.entry {
                TextualEntry::Macro(own, id) if own == name => return Some(*id),
                TextualEntry::Macro(..) => &link.earlier,
                TextualEntry::Reserved(after) => after.get().unwrap_or(&link.earlier),
            };
            link = next.0.as_ref()?;
        }
    }
}

impl Index {
    pub(super) fn resolve_macro(&self, path: &syn::Path, site: &Site) -> Result<MacroId, Obstacle> {
        let mut plain = Path::of(path);
        if let Some(ident) = path.get_ident() {
            // The standard macros are not led astray by a user's macro of the same name.
            let mark = self.map.mark(ident.span());
            let home = mark.and_then(|mark| mark.definition).and_then(|id| {
                match self.macros.get(MacroId(id)).kind {
                    MacroKind::Rules {
                        krate,
                        local_inner_macros,
                        ..
                    } if local_inner_macros || (krate == MODELS && !self.is_model(site.scope)) => {
                        Some(krate)
                    }
                    _ => None,
                }
            });
            match (home, site.macros.find(&name_of(ident))) {
                (Some(krate), _) => plain.segments.insert(
                    0,
                    super::paths::dollar_crate(krate, ident.span()).to_string(),
                ),
                (None, Some(id)) => return Ok(id),
                (None, None) => {}
            }
        }
        let (name, span) = (path_text(path), self.path_span(path));
        let failure = |kind, why: &str| obstacle(kind, format!("the macro `{name}!` {why}"), span);
        match self.resolve_whole(&plain, site.scope, Namespace::Macro) {
            Some(Res::Macro(id)) => Ok(id),
            Some(Res::Doubtful(why)) => Err((*why).clone()),
            Some(Res::Unmodelled(_)) => Err(failure(ObstacleKind::MissingModel, "has no model")),
            Some(Res::External(_)) => Err(failure(
                ObstacleKind::Macro,
                "is in a crate whose source is not read",
            )),
            _ if surface::module_has("", &name, Namespace::Macro) => {
                Err(failure(ObstacleKind::MissingModel, "has no model"))
            }
            _ => Err(failure(ObstacleKind::Macro, "cannot be found")),
        }
    }

    fn builtin(&self, id: MacroId) -> Option<Builtin> {
        match self.macros.get(id).kind {
            MacroKind::Builtin(builtin) => Some(builtin),
            MacroKind::Rules { .. } => None,
        }
    }

    pub(super) fn builtin_called(&self, call: &syn::Macro, site: &Site) -> Option<Builtin> {
        self.builtin(self.resolve_macro(&call.path, site).ok()?)
    }

    /// The built-in attribute or derive that a path names.
    pub fn builtin_named(&self, path: &syn::Path, scope: ScopeId) -> Option<Builtin> {
        match self.resolve_whole(&Path::of(path), scope, Namespace::Macro)? {
            Res::Macro(id) => self.builtin(id),
            _ => None,
        }
    }

    pub(super) fn call_span(&self, call: &syn::Macro) -> Span {
        self.map.between(
            crate::source::path_extent(&call.path).0,
            call.delimiter.span().close(),
        )
    }

    /// A span for the tokens that the compiler itself would make for code at `call`.
    pub fn builtin_span(&self, call: Span) -> proc_macro2::Span {
        self.map.mint(Mark {
            parent: None,
            definition: None,
            call,
            edition: crate::source::Edition::E2024,
            is_model: true,
        })
    }

    /// Expands one call, which is inside `depth` other expansions, and parses the result.
    pub fn expand_as<P: Parser + Copy>(
        &self,
        call: &syn::Macro,
        site: &Site,
        depth: u32,
        parser: P,
    ) -> Result<P::Output, Obstacle> {
        let span = self.call_span(call);
        let definition = self.macros.get(self.resolve_macro(&call.path, site)?);
        let failure =
            |kind, why: &str| obstacle(kind, format!("`{}!` {why}", definition.name), span);
        // Past the limit the calls that are still open give up too, as each could make two more.
        self.is_runaway
            .set(depth > RECURSION_LIMIT || (depth > 0 && self.is_runaway.get()));
        if self.is_runaway.get() {
            return Err(failure(
                ObstacleKind::Limit,
                &format!("expands more than {RECURSION_LIMIT} levels deep"),
            ));
        }
        let is_too_deep = |tokens: &TokenStream| {
            !self.is_model(site.scope) && too_deep(tokens, MAX_NESTING).is_some()
        };
        if is_too_deep(&call.tokens) {
            return Err(failure(
                ObstacleKind::Limit,
                "is given code that is nested too deeply",
            ));
        }
        let tokens = match &definition.kind {
            MacroKind::Rules { cfg: Some(why), .. } => return Err((**why).clone()),
            MacroKind::Rules {
                krate,
                tokens,
                rules,
                ..
            } => {
                let rules = rules.get_or_init(|| super::macro_rules::parse_rules(tokens.clone()));
                let rules = rules.as_ref().ok_or_else(|| {
                    failure(
                        ObstacleKind::Macro,
                        "has a definition that is not understood",
                    )
                })?;
                // Types are expanded outside any crate or body, and so bring their own fuel.
                let apply = || {
                    self.apply_rules(
                        rules,
                        self.resolve_macro(&call.path, site).ok()?,
                        *krate,
                        call,
                        span,
                    )
                };
                let is_nested = self.collecting.get() > 0;
                let (tokens, is_spent) = if is_nested {
                    (apply(), self.macro_fuel.get() == 0)
                } else {
                    self.while_collecting(|| (apply(), self.macro_fuel.get() == 0))
                };
                match tokens {
                    _ if is_spent => {
                        return Err(failure(ObstacleKind::Limit, "expands to too much code"));
                    }
                    Some(tokens) => tokens,
                    None => {
                        return Err(failure(
                            ObstacleKind::Macro,
                            "has no rule that is seen to match this call",
                        ));
                    }
                }
            }
            MacroKind::Builtin(Builtin::Function(name)) => self
                .expand_builtin(name, call, site, depth)
                .map_err(|why| failure(ObstacleKind::Macro, &why))?,
            MacroKind::Builtin(_) => {
                return Err(failure(ObstacleKind::Macro, "cannot be called here"));
            }
        };
        if is_too_deep(&tokens) {
            return Err(failure(
                ObstacleKind::Limit,
                "expands to code that is nested too deeply",
            ));
        }
        let parsed = parser.parse2(tokens.clone()).or_else(|error| {
            let opened = self.fragment_spans.open_blocks(tokens);
            parser.parse2(opened).map_err(|_| error)
        });
        parsed.map_err(|error| {
            failure(
                ObstacleKind::Macro,
                &format!("expands to code that cannot be parsed ({error})"),
            )
        })
    }
}

/// Parses an expression, and the `;` that rustc lets a macro leave after it.
pub(super) fn parse_expr(input: syn::parse::ParseStream) -> syn::Result<syn::Expr> {
    let expr = input.parse()?;
    input.parse::<Option<syn::Token![;]>>()?;
    Ok(expr)
}
