//! Finds where an attribute can be written on each function of a file.

use crate::lean::{Listed, Map};
use crate::span::Position;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

const QUALIFIERS: [&str; 7] = [
    "pub", "default", "const", "async", "safe", "unsafe", "extern",
];

/// For each `fn` keyword, the start of the qualifiers before it. What is inside a macro's definition
/// or input is left out.
pub fn attribute_places(source: &str) -> Map<Position, Position> {
    let mut places = Map::new();
    if let Ok(tokens) = crate::source::tokens_of(source) {
        collect(tokens, &mut places);
    }
    places
}

fn start(token: &TokenTree) -> Position {
    let at = token.span().start();
    Position {
        line: at.line as u32,
        column: at.column as u32,
    }
}

fn collect(tokens: TokenStream, places: &mut Map<Position, Position>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().listed();
    for (index, token) in tokens.iter().enumerate() {
        let mut before = &tokens[..index];
        match token {
            TokenTree::Ident(word) if word == "fn" => {
                while let Some(rest) = without_qualifier(before) {
                    before = rest;
                }
                places.insert(start(token), start(&tokens[before.len()]));
            }
            TokenTree::Group(group) if !ends_in_macro(before) => collect(group.stream(), places),
            _ => {}
        }
    }
}

fn without_qualifier(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    match tokens {
        [rest @ .., TokenTree::Ident(word)] if QUALIFIERS.iter().any(|known| word == known) => {
            Some(rest)
        }
        [rest @ .., TokenTree::Ident(word), TokenTree::Literal(_)] if word == "extern" => {
            Some(rest)
        }
        [rest @ .., TokenTree::Ident(word), TokenTree::Group(scope)]
            if word == "pub" && scope.delimiter() == Delimiter::Parenthesis =>
        {
            Some(rest)
        }
        _ => None,
    }
}

fn ends_in_macro(tokens: &[TokenTree]) -> bool {
    match tokens {
        [.., TokenTree::Ident(_), TokenTree::Punct(bang)] => bang.as_char() == '!',
        [
            ..,
            TokenTree::Ident(word),
            TokenTree::Punct(_),
            TokenTree::Ident(_),
        ] => word == "macro_rules",
        _ => false,
    }
}
