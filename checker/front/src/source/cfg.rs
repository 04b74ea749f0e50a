//! Evaluates `cfg` and expands `cfg_attr`.

use super::{CfgSet, name_of};
use crate::lean::{Listed, PushAll};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Whether a piece of code is compiled.
#[derive(Clone)]
pub(crate) enum Presence {
    Present,
    Absent,
    /// It hangs on the attribute with this text and span.
    Undecided(String, proc_macro2::Span),
}

/// Attributes that the compiler knows, and that do not change what the code under them means.
const INERT: &[&str] = &[
    "allow",
    "automatically_derived",
    "cold",
    "collapse_debuginfo",
    "crate_name",
    "crate_type",
    "debugger_visualizer",
    "deny",
    "deprecated",
    "doc",
    "expect",
    "export_name",
    "feature",
    "forbid",
    "ignore",
    "inline",
    "instruction_set",
    "link",
    "link_name",
    "link_ordinal",
    "link_section",
    "must_use",
    "no_builtins",
    "no_link",
    "no_main",
    "no_mangle",
    "no_std",
    "non_exhaustive",
    "recursion_limit",
    "should_panic",
    "target_feature",
    "track_caller",
    "type_length_limit",
    "unsafe",
    "used",
    "warn",
    "windows_subsystem",
];

pub(crate) fn is_inert(path: &syn::Path) -> bool {
    let Some(first) = path.segments.first().map(|segment| name_of(&segment.ident)) else {
        return false;
    };
    match path.segments.len() {
        1 => INERT.contains(&first.as_str()),
        _ => matches!(
            first.as_str(),
            "clippy" | "diagnostic" | "rust_analyzer" | "rustfmt"
        ),
    }
}

/// Splits at the commas that are outside all groups. A trailing comma adds nothing.
pub(crate) fn split_commas(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut parts = vec![Vec::new()];
    for token in tokens {
        match (&token, parts.last_mut()) {
            (TokenTree::Punct(punct), _) if punct.as_char() == ',' => parts.push(Vec::new()),
            (_, Some(part)) => part.push(token),
            (_, None) => {}
        }
    }
    parts.retain(|part| !part.is_empty());
    parts
}

impl CfgSet {
    pub(crate) fn has_no_tests(&self) -> bool {
        !self.enabled.contains(&("test".to_owned(), None)) && !self.undecided.contains("test")
    }

    fn is_undecided(&self, name: &str) -> bool {
        const OF_TOOLS: &str = "clippy debug_assertions doc docsrs doctest feature miri overflow_checks \
            panic proc_macro rustfmt test unix windows";
        let is_custom =
            || !name.starts_with("target_") && !OF_TOOLS.split(' ').any(|own| own == name);
        self.undecided.contains(name) || self.undecided.contains(CfgSet::ANY_CUSTOM) && is_custom()
    }

    /// The value of a predicate, or None if it is undecided or malformed.
    pub(crate) fn holds(&self, predicate: &[TokenTree]) -> Option<bool> {
        let option = |name: &proc_macro2::Ident, value| {
            let key = (name_of(name), value);
            let is_set = self.enabled.contains(&key);
            (is_set || !self.is_undecided(&key.0)).then_some(is_set)
        };
        match predicate {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
                self.holds_list(group.stream())
            }
            [TokenTree::Ident(word)] if word == "true" || word == "false" => Some(word == "true"),
            [TokenTree::Ident(name)] => option(name, None),
            [TokenTree::Ident(name), TokenTree::Punct(_), value] => {
                let value: syn::LitStr = syn::parse2(value.clone().into()).ok()?;
                option(name, Some(value.value()))
            }
            [TokenTree::Ident(operator), TokenTree::Group(group)] => {
                let values: Vec<_> = split_commas(group.stream())
                    .iter()
                    .map(|part| self.holds(part))
                    .listed();
                let decisive = match (operator.to_string().as_str(), &values[..]) {
                    ("not", [value]) => return value.map(|value| !value),
                    ("any", _) => true,
                    ("all", _) => false,
                    _ => return None,
                };
                if values.contains(&Some(decisive)) {
                    Some(decisive)
                } else {
                    (!values.contains(&None)).then_some(!decisive)
                }
            }
            _ => None,
        }
    }

    /// The value of what stands between the parentheses of `cfg(…)`.
    pub(crate) fn holds_list(&self, tokens: TokenStream) -> Option<bool> {
        match &split_commas(tokens)[..] {
            [predicate] => self.holds(predicate),
            _ => None,
        }
    }

    /// Expands `cfg_attr`, and removes `cfg` and documentation.
    pub(crate) fn configure(&self, attrs: &mut Vec<syn::Attribute>) -> Presence {
        let mut presence = Presence::Present;
        let mut pending = std::mem::take(attrs);
        pending.reverse();
        while let Some(attr) = pending.pop() {
            let list = match &attr.meta {
                syn::Meta::List(list)
                    if list.path.is_ident("cfg") || list.path.is_ident("cfg_attr") =>
                {
                    list
                }
                meta if meta.path().is_ident("doc") => continue,
                _ => {
                    attrs.push(attr);
                    continue;
                }
            };
            let undecided =
                |text: String| Presence::Undecided(text, attr.bracket_token.span.join());
            if list.path.is_ident("cfg") {
                match self.holds_list(list.tokens.clone()) {
                    Some(true) => {}
                    Some(false) => return Presence::Absent,
                    None => presence = undecided(format!("cfg({})", list.tokens)),
                }
                continue;
            }
            let mut parts = split_commas(list.tokens.clone()).into_iter();
            let predicate = parts.next().unwrap_or_default();
            let metas =
                parts.filter_map(|part| syn::parse2::<syn::Meta>(part.into_iter().collect()).ok());
            match self.holds(&predicate) {
                Some(true) => pending.push_all(metas.rev().map(|meta| syn::Attribute {
                    meta,
                    ..attr.clone()
                })),
                Some(false) => {}
                None => {
                    if metas.into_iter().any(|meta| !is_inert(meta.path())) {
                        presence = undecided(format!(
                            "cfg_attr({}, …)",
                            TokenStream::from_iter(predicate)
                        ));
                    }
                }
            }
        }
        presence
    }
}

macro_rules! attributes_of {
    ($name:ident, $kind:ident: $($variant:ident)*) => {
        pub(crate) fn $name(node: &mut syn::$kind) -> Option<&mut Vec<syn::Attribute>> {
            match node {
                $(syn::$kind::$variant(node) => Some(&mut node.attrs),)*
                _ => None,
            }
        }
    };
}

attributes_of!(item_attrs, Item: Const Enum ExternCrate Fn ForeignMod Impl Macro Mod Static Struct Trait TraitAlias Type Union Use);
attributes_of!(impl_item_attrs, ImplItem: Const Fn Type Macro);
attributes_of!(trait_item_attrs, TraitItem: Const Fn Type Macro);
attributes_of!(foreign_item_attrs, ForeignItem: Fn Static Type Macro);
attributes_of!(pat_attrs, Pat: Ident Or Paren Reference Slice Struct Tuple TupleStruct Type Wild);
attributes_of!(expr_attrs, Expr: Array Assign Async Await Binary Block Break Call Cast Closure Const Continue Field ForLoop Group
    If Index Let Lit Loop Macro Match MethodCall Paren Path Range RawAddr Reference Repeat Return Struct Try Tuple Unary Unsafe While);
