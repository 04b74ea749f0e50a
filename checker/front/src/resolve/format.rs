//! Expands `format_args!` to the pieces that `models/README.md` describes.

use super::*;
use crate::lean::Listed;
use crate::source::name_of;
use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote_spanned};

/// The arguments of one call. Those that the string captures are added as they are met.
struct Arguments {
    values: Vec<(Option<String>, syn::Expr)>,
    /// The next one for a placeholder that names none.
    next: usize,
    /// The format string, whose hygiene a captured name has.
    literal: Span,
    span: Span,
}

impl Arguments {
    /// The variable that holds a reference to the argument with this name or number, or to the next.
    fn find(&mut self, key: &str) -> Option<syn::Ident> {
        let position = if key.is_empty() {
            self.next += 1;
            self.next - 1
        } else if let Ok(position) = key.parse() {
            position
        } else if let Some(position) = self
            .values
            .iter()
            .position(|(name, _)| name.as_deref() == Some(key))
        {
            position
        } else {
            let mut ident =
                syn::parse::Parser::parse_str(<syn::Ident as syn::ext::IdentExt>::parse_any, key)
                    .ok()?;
            ident.set_span(self.literal);
            let path = syn::ExprPath {
                attrs: Vec::new(),
                qself: None,
                path: ident.into(),
            };
            self.values
                .push((Some(key.to_owned()), syn::Expr::Path(path)));
            self.values.len() - 1
        };
        (position < self.values.len()).then(|| self.variable(position))
    }

    fn variable(&self, position: usize) -> syn::Ident {
        format_ident!("__argument{position}", span = self.span)
    }

    /// Takes a width or a precision off the start of `spec`, if one is there.
    fn count(&mut self, spec: &mut &str) -> Option<Option<TokenStream>> {
        let word = spec
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(spec.len());
        let digits = spec
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(spec.len());
        let (variable, length) = if spec.starts_with('*') {
            (self.find("")?, 1)
        } else if spec[word..].starts_with('$') {
            (self.find(&spec[..word])?, word + 1)
        } else if digits > 0 {
            let mut amount = Literal::usize_suffixed(spec[..digits].parse().ok()?);
            amount.set_span(self.span);
            *spec = &spec[digits..];
            return Some(Some(quote_spanned!(self.span=> #amount)));
        } else {
            return Some(None);
        };
        *spec = &spec[length..];
        Some(Some(quote_spanned!(self.span=> *#variable)))
    }

    /// The piece for what stands between `{` and `}`.
    fn placeholder(&mut self, inside: &str, rt: &TokenStream) -> Option<TokenStream> {
        let (key, mut spec) = inside.split_once(':').unwrap_or((inside, ""));
        if let Some((at, _)) = spec
            .char_indices()
            .take(2)
            .filter(|(_, c)| "<^>".contains(*c))
            .last()
        {
            spec = &spec[at + 1..];
        }
        spec = spec.trim_start_matches(['+', '-']);
        let is_alternate = spec.starts_with('#');
        spec = spec.trim_start_matches('#');
        if !spec.starts_with("0$") {
            spec = spec.strip_prefix('0').unwrap_or(spec);
        }
        let width = self.count(&mut spec)?;
        let mut precision = None;
        if let Some(rest) = spec.strip_prefix('.') {
            spec = rest;
            precision = self.count(&mut spec)?;
        }
        let function = match spec.trim() {
            "" => "display",
            "?" | "x?" | "X?" if is_alternate => "pretty",
            "?" | "x?" | "X?" => "debug",
            "x" => "lower_hex",
            "X" => "upper_hex",
            "b" => "binary",
            "o" => "octal",
            "e" => "lower_exp",
            "E" => "upper_exp",
            "p" => "pointer",
            _ => return None,
        };
        let (span, value) = (self.span, self.find(key.trim())?);
        let function = syn::Ident::new(function, span);
        let piece = quote_spanned!(span=> #rt::#function(#value));
        Some(width.into_iter().chain(precision).fold(
            piece,
            |piece, amount| quote_spanned!(span=> #rt::padded(#piece, #amount)),
        ))
    }

    fn pieces(&mut self, mut format: &str, rt: &TokenStream) -> Option<Vec<TokenStream>> {
        let span = self.span;
        let text_piece = |text: &str| {
            let text = syn::LitStr::new(text, span);
            quote_spanned!(span=> #rt::text(#text))
        };
        let (mut pieces, mut text) = (Vec::new(), String::new());
        while let Some(at) = format.find(['{', '}']) {
            text.push_str(&format[..at]);
            format = &format[at..];
            if format.starts_with("{{") || format.starts_with("}}") {
                text.push_str(&format[..1]);
                format = &format[2..];
                continue;
            }
            let (inside, rest) = format.strip_prefix('{')?.split_once('}')?;
            if !text.is_empty() {
                pieces.push(text_piece(&std::mem::take(&mut text)));
            }
            pieces.push(self.placeholder(inside, rt)?);
            format = rest;
        }
        text.push_str(format);
        if !text.is_empty() || pieces.is_empty() {
            pieces.push(text_piece(&text));
        }
        Some(pieces)
    }
}

impl Index {
    pub(super) fn format_args(
        &self,
        written: Vec<syn::Expr>,
        site: &Site,
        depth: u32,
        span: Span,
    ) -> Result<TokenStream, String> {
        let mut written = written.into_iter();
        let Some(syn::Lit::Str(format)) = written
            .next()
            .and_then(|first| self.eager_literal(first, site, depth))
        else {
            return Err("has a format string that is not known".to_owned());
        };
        let values = written.map(|value| match value {
            syn::Expr::Assign(named) => match &*named.left {
                syn::Expr::Path(name) => (name.path.get_ident().map(name_of), *named.right),
                syn::Expr::Group(name) => (
                    Some(quote::ToTokens::to_token_stream(&name.expr).to_string()),
                    *named.right,
                ),
                _ => (None, syn::Expr::Assign(named)),
            },
            value => (None, value),
        });
        let mut arguments = Arguments {
            values: values.listed(),
            next: 0,
            literal: format.span(),
            span,
        };
        let std = super::paths::dollar_crate(MODELS, span);
        let rt = quote_spanned!(span=> #std::fmt::rt);
        let pieces = arguments
            .pieces(&format.value(), &rt)
            .ok_or("has a format string that is not understood")?;
        let whole = pieces
            .into_iter()
            .reduce(|before, piece| quote_spanned!(span=> #rt::then(#before, #piece)));
        if arguments.values.is_empty() {
            return Ok(quote_spanned!(span=> #whole));
        }
        let values = arguments.values.iter().map(|(_, value)| value);
        let variables = (0..arguments.values.len()).map(|position| arguments.variable(position));
        Ok(quote_spanned!(span=> match (#(&(#values),)*) { (#(#variables,)*) => #whole }))
    }
}
