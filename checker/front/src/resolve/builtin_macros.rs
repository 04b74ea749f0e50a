//! The macros that are part of the compiler.

use super::macros::parse_expr;
use super::*;
use crate::lean::Listed;
use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::parse::Parser;
use syn::punctuated::Punctuated;

const FUNCTIONS: &[&str] = &[
    "cfg",
    "column",
    "compile_error",
    "concat",
    "env",
    "file",
    "format_args",
    "include",
    "include_bytes",
    "include_str",
    "line",
    "module_path",
    "option_env",
    "stringify",
];

const DERIVES: &[(&str, &str)] = &[
    ("clone", "Clone"),
    ("cmp", "Eq"),
    ("cmp", "Ord"),
    ("cmp", "PartialEq"),
    ("cmp", "PartialOrd"),
    ("default", "Default"),
    ("fmt", "Debug"),
    ("hash", "Hash"),
    ("marker", "Copy"),
];

pub(super) fn string_literal(expr: &syn::Expr) -> Option<&syn::LitStr> {
    match expr {
        syn::Expr::Group(group) => string_literal(&group.expr),
        syn::Expr::Lit(syn::ExprLit {
            lit: syn::Lit::Str(text),
            ..
        }) => Some(text),
        _ => None,
    }
}

fn only_token(tokens: TokenStream) -> Option<String> {
    match &tokens.into_iter().listed()[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            only_token(group.stream())
        }
        [TokenTree::Group(_)] => None,
        [token] => Some(token.to_string()),
        _ => None,
    }
}

impl Index {
    pub(super) fn declare_builtin_macros(&self, root: ScopeId) {
        let declare = |scope: Option<ScopeId>, name: &str, builtin| {
            let id = self.macros.add(Macro {
                name: name.to_owned(),
                kind: MacroKind::Builtin(builtin),
            });
            if let Some(scope) = scope {
                self.declare(
                    scope,
                    name.to_owned(),
                    Visibility::Public,
                    Binding::Item(Namespace::Macro, Res::Macro(id)),
                );
            }
        };
        for name in FUNCTIONS {
            declare(Some(root), name, Builtin::Function(name));
        }
        for (module, name) in DERIVES {
            declare(Some(root), name, Builtin::Derive(module, name));
            declare(
                self.model_module(module),
                name,
                Builtin::Derive(module, name),
            );
        }
        let attributes = [
            ("cost", Builtin::Cost),
            ("invariant", Builtin::Invariant),
            ("measure", Builtin::Measure),
            ("network", Builtin::Network),
        ];
        for (name, builtin) in attributes {
            declare(self.model_module("costcheck"), name, builtin);
        }
        declare(
            self.model_module("costcheck"),
            "resources",
            Builtin::Resources,
        );
    }

    /// The error is the rest of a sentence that starts with the macro's name.
    pub(super) fn expand_builtin(
        &self,
        name: &str,
        call: &syn::Macro,
        site: &Site,
        depth: u32,
    ) -> Result<TokenStream, String> {
        let at = self.call_span(call);
        let span = self.builtin_span(at);
        let std = super::paths::dollar_crate(MODELS, span);
        let text = |text: &str| syn::LitStr::new(text, span).into_token_stream();
        let number = |value: u32| {
            let mut literal = Literal::u32_suffixed(value);
            literal.set_span(span);
            literal.into_token_stream()
        };
        let arguments = || {
            let list = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated
                .parse2(call.tokens.clone());
            list.map(|list| list.into_iter().listed())
                .map_err(|error| format!("has malformed arguments ({error})"))
        };
        // The compiler is given these by the build, so they may be any value of their type.
        let any = |ty: TokenStream| quote_spanned!(span=> #std::intrinsics::any::<#ty>());
        Ok(match name {
            "format_args" => self.format_args(arguments()?, site, depth, span)?,
            // How rustc spaces several tokens is not specified.
            "stringify" => match only_token(call.tokens.clone()) {
                Some(token) => text(&token),
                None => any(quote_spanned!(span=> &str)),
            },
            "line" => number(at.start.line),
            "column" => number(at.start.column + 1),
            "cfg" => match self
                .krate(site.scope)
                .spec
                .cfg
                .holds_list(call.tokens.clone())
            {
                Some(value) => syn::LitBool::new(value, span).into_token_stream(),
                None => any(quote_spanned!(span=> bool)),
            },
            "concat" => {
                let parts = arguments()?
                    .into_iter()
                    .map(|part| self.literal_text(part, site, depth));
                match parts.collect::<Option<String>>() {
                    Some(whole) => text(&whole),
                    None => any(quote_spanned!(span=> &str)),
                }
            }
            "env" | "file" | "module_path" => any(quote_spanned!(span=> &str)),
            "option_env" => any(quote_spanned!(span=> #std::option::Option<&str>)),
            "include" | "include_str" | "include_bytes" => {
                let relative = arguments()?
                    .pop()
                    .and_then(|path| self.literal_text(path, site, depth));
                let path = relative.map(|relative| {
                    self.map
                        .file(at.file)
                        .path
                        .with_file_name("")
                        .join(relative)
                });
                let content = path.as_ref().and_then(|path| self.provider.read(path).ok());
                match (name, path, content) {
                    ("include", Some(path), Some(code)) if self.map.is_inside(at.file, &code) => {
                        self.refuse(
                            site.scope,
                            at,
                            format!("{} includes itself", path.display()),
                        );
                        return Err("includes its own file".to_owned());
                    }
                    ("include", Some(path), Some(code)) => self
                        .map
                        .lex(&path, &code, Some(at.file), false)
                        .map_err(|error| format!("reads {error}"))?,
                    ("include_str", Some(path), Some(content)) => {
                        self.map.record(&path, &content, None);
                        text(&content)
                    }
                    ("include_bytes", Some(path), Some(content)) => {
                        self.map.record(&path, &content, None);
                        syn::LitByteStr::new(content.as_bytes(), span).into_token_stream()
                    }
                    ("include_str", ..) => any(quote_spanned!(span=> &str)),
                    _ => return Err("names a file that cannot be read as text".to_owned()),
                }
            }
            _ => return Err("stops the build".to_owned()),
        })
    }

    /// The literal that an expression is, once the macros that it consists of are expanded.
    pub(super) fn eager_literal(
        &self,
        expr: syn::Expr,
        site: &Site,
        depth: u32,
    ) -> Option<syn::Lit> {
        match expr {
            syn::Expr::Lit(literal) => Some(literal.lit),
            syn::Expr::Group(group) => self.eager_literal(*group.expr, site, depth),
            syn::Expr::Macro(call) => self.eager_literal(
                self.expand_as(&call.mac, site, depth + 1, parse_expr)
                    .ok()?,
                site,
                depth + 1,
            ),
            _ => None,
        }
    }

    fn literal_text(&self, expr: syn::Expr, site: &Site, depth: u32) -> Option<String> {
        if let syn::Expr::Unary(syn::ExprUnary {
            op: syn::UnOp::Neg(_),
            expr,
            ..
        }) = expr
        {
            return match self.eager_literal(*expr, site, depth)? {
                syn::Lit::Int(number) => Some(format!("-{}", number.base10_digits())),
                syn::Lit::Float(number) => Some(format!("-{}", number.base10_digits())),
                _ => None,
            };
        }
        match self.eager_literal(expr, site, depth)? {
            syn::Lit::Str(text) => Some(text.value()),
            syn::Lit::Char(character) => Some(character.value().to_string()),
            syn::Lit::Int(number) => Some(number.base10_digits().to_owned()),
            syn::Lit::Float(number) => Some(number.base10_digits().to_owned()),
            syn::Lit::Bool(truth) => Some(truth.value.to_string()),
            _ => None,
        }
    }
}
