//! Rewrites what edition 2015 allows and `syn` rejects.

use crate::source::Edition;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;

/// The tokens in today's syntax, or None if the edition has no other.
pub(super) fn modernise(tokens: TokenStream, edition: Edition) -> Option<TokenStream> {
    (edition == Edition::E2015).then(|| rewrite(tokens))
}

/// Makes raw identifiers of later keywords, and names the unnamed parameters of a trait's methods.
fn rewrite(tokens: TokenStream) -> TokenStream {
    let mut in_signature = false;
    let mut previous_is_fn = false;
    let rewritten = tokens.into_iter().map(|token| {
        let follows_fn = std::mem::replace(
            &mut previous_is_fn,
            matches!(&token, TokenTree::Ident(word) if word == "fn"),
        );
        match token {
            TokenTree::Ident(word) => {
                in_signature |= follows_fn;
                let name = word.to_string();
                let is_keyword = matches!(name.as_str(), "async" | "await" | "try");
                TokenTree::Ident(if is_keyword {
                    Ident::new_raw(&name, word.span())
                } else {
                    word
                })
            }
            TokenTree::Group(group) => {
                let is_params = group.delimiter() == Delimiter::Parenthesis
                    && std::mem::take(&mut in_signature);
                let inner = rewrite(group.stream());
                let mut rebuilt = Group::new(
                    group.delimiter(),
                    if is_params { name_params(inner) } else { inner },
                );
                rebuilt.set_span(group.span());
                TokenTree::Group(rebuilt)
            }
            other => other,
        }
    });
    rewritten.collect()
}

fn name_params(tokens: TokenStream) -> TokenStream {
    use syn::parse::{ParseStream, Parser};
    let parser = |input: ParseStream| {
        let mut params = Vec::new();
        while !input.is_empty() {
            let ahead = input.fork();
            if ahead.parse::<syn::FnArg>().is_ok()
                && (ahead.is_empty() || ahead.peek(syn::Token![,]))
            {
                let param: syn::FnArg = input.parse()?;
                params.push(quote!(#param));
            } else {
                let ty: syn::Type = input.parse()?;
                params.push(quote!(_: #ty));
            }
            input.parse::<Option<syn::Token![,]>>()?;
        }
        Ok(quote!(#(#params),*))
    };
    parser.parse2(tokens.clone()).unwrap_or(tokens)
}
