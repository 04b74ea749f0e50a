//! Decides by its words alone whether code that cannot be read could write a field.
//!
//! To make a value or change a field, code must name the field, itself or through a macro.

use super::Subject;
use crate::fault::Fault;
use crate::source::name_of;
use crate::span::{Obstacle, Position, Span};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::BTreeSet;

fn add_words(tokens: impl IntoIterator<Item = TokenTree>, words: &mut BTreeSet<String>) {
    for token in tokens {
        match token {
            TokenTree::Ident(word) => drop(words.insert(name_of(&word))),
            TokenTree::Group(group) => add_words(group.stream(), words),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
}

fn position(at: proc_macro2::LineColumn) -> Position {
    Position {
        line: at.line as u32,
        column: at.column as u32,
    }
}

/// The tokens of the item that starts at the position, and perhaps some more.
fn item_at(tokens: TokenStream, start: Position) -> Option<Vec<TokenTree>> {
    let mut tokens = Vec::from_iter(tokens);
    let mut first = tokens
        .iter()
        .position(|token| position(token.span().end()) > start)?;
    match &tokens[..=first] {
        // The macro may add to what it is given.
        [
            ..,
            TokenTree::Ident(_),
            TokenTree::Punct(bang),
            TokenTree::Group(_),
        ] if bang.as_char() == '!' => first -= 2,
        [.., TokenTree::Group(group)] if position(group.span().start()) < start => {
            return item_at(group.stream(), start);
        }
        _ => {}
    }
    tokens.drain(..first);
    // Braces in a signature or an initialiser are followed by more than the start of another item.
    let is_end = |at: &usize| match (&tokens[*at], tokens.get(at + 1)) {
        (TokenTree::Punct(sign), _) => sign.as_char() == ';',
        (TokenTree::Group(group), Some(TokenTree::Ident(next))) => {
            group.delimiter() == Delimiter::Brace && next != "else" && next != "as"
        }
        (TokenTree::Group(group), Some(TokenTree::Punct(next))) => {
            group.delimiter() == Delimiter::Brace && next.as_char() == '#'
        }
        _ => false,
    };
    let end = (0..tokens.len())
        .find(is_end)
        .map_or(tokens.len(), |end| end + 1);
    Some(tokens[..end].to_vec())
}

/// The name and the rules of each `macro_rules!`.
fn add_macros(tokens: TokenStream, macros: &mut Vec<(String, TokenStream)>) {
    let tokens = Vec::from_iter(tokens);
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            if let [.., TokenTree::Ident(keyword), _, TokenTree::Ident(name)] = &tokens[..at]
                && keyword == "macro_rules"
            {
                macros.push((name_of(name), group.stream()));
            }
            add_macros(group.stream(), macros);
        }
    }
}

impl Subject<'_> {
    /// None if they cannot be found.
    fn words_at(&self, span: Span) -> Option<BTreeSet<String>> {
        let lex = |text: &str| crate::source::tokens_of(text).ok();
        let (mut words, mut macros) = (BTreeSet::new(), Vec::new());
        add_words(
            item_at(lex(&self.cx.file_text(span.file))?, span.start)?,
            &mut words,
        );
        for text in self
            .cx
            .index
            .map
            .user_texts()
            .iter()
            .filter(|text| text.contains("macro_rules"))
        {
            lex(text)
                .into_iter()
                .for_each(|tokens| add_macros(tokens, &mut macros));
        }
        while let Some(at) = macros.iter().position(|(name, _)| words.contains(name)) {
            add_words(macros.swap_remove(at).1, &mut words);
        }
        Some(words).filter(|words| !words.contains("include"))
    }

    /// The fault, if the item that starts at the span could write.
    pub(super) fn unread(&self, span: Span, obstacle: &Obstacle) -> Option<Fault> {
        let (words, adt) = (self.words_at(span), self.cx.adt(self.origin.0));
        let mut names = self
            .declared
            .fields
            .iter()
            .map(|field| &adt.variants[0].fields[*field as usize].name);
        let name = names.find(|name| words.as_ref().is_none_or(|words| words.contains(*name)))?;
        let fault = self
            .refusal(
                span,
                format!("this cannot be read, and may change `{name}`"),
            )
            .note(obstacle.span, &obstacle.what);
        Some(fault.help(format!(
            "put `{}` in a module of its own, with the functions that change it",
            self.name
        )))
    }
}
