//! Splits a file into the tokens that rustc would see in it.

use super::test_modules::without_test_modules;
use super::{MAX_NESTING, position, too_deep};
use crate::span::Position;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// `syn` takes quadratic time over a number.
const MAX_DIGITS: usize = 2000;

/// The tokens of a file, which are safe to hand to `syn`, or what is wrong with it and where.
pub fn tokens_of(text: &str) -> Result<TokenStream, (Position, String)> {
    lex(code_of(text))
}

/// The same for a file of items, in a build that has no tests.
pub(super) fn tokens_without_tests(text: &str) -> Result<TokenStream, (Position, String)> {
    let code = code_of(text);
    lex(without_test_modules(code).as_deref().unwrap_or(code))
}

fn code_of(text: &str) -> &str {
    without_shebang(text.strip_prefix('\u{feff}').unwrap_or(text))
}

fn lex(text: &str) -> Result<TokenStream, (Position, String)> {
    // A line break inside a string is one byte, however the file was saved.
    let tokens: TokenStream =
        text.replace("\r\n", "\n")
            .parse()
            .map_err(|cause: proc_macro2::LexError| {
                let at = position(cause.span().start());
                (at, format!("syntax error: {}", misfit(text, at)))
            })?;
    if let Some(span) = too_deep(&tokens, MAX_NESTING) {
        let message = format!("this code nests deeper than the limit of {MAX_NESTING} levels");
        return Err((position(span.start()), message));
    }
    if text.lines().any(|line| line.len() > MAX_DIGITS)
        && let Some(at) = long_number(tokens.clone())
    {
        return Err((at, format!("this number has more than {MAX_DIGITS} digits")));
    }
    Ok(if text.is_ascii() || is_nfc(text) {
        tokens
    } else {
        composed(tokens)
    })
}

/// Keeps the line break, so that lines keep their numbers.
fn without_shebang(text: &str) -> &str {
    match text.strip_prefix("#!") {
        Some(rest) if !without_comments(rest).starts_with('[') => {
            &text[text.find('\n').unwrap_or(text.len())..]
        }
        _ => text,
    }
}

/// The text from its first token on.
fn without_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            _ => return text,
        };
        text = text[2..].split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// What the lexer stopped at.
fn misfit(text: &str, at: Position) -> String {
    let line = text.lines().nth(at.line.saturating_sub(1) as usize);
    let rest: String = line
        .unwrap_or_default()
        .chars()
        .skip(at.column as usize)
        .collect();
    match rest.chars().next() {
        Some('/') if rest.contains('\r') => {
            "a line ends in a carriage return alone; save the file with LF or CRLF".to_owned()
        }
        Some(open @ ('(' | '[' | '{')) => format!("this `{open}` is never closed"),
        Some(close @ (')' | ']' | '}')) => format!("this `{close}` closes nothing that is open"),
        Some('/') if rest.starts_with("/*") => "this comment is never closed".to_owned(),
        Some('"') => "this string is never closed, or has a malformed escape".to_owned(),
        Some(other) if !other.is_ascii_graphic() => {
            format!("the character U+{:04X} cannot stand here", u32::from(other))
        }
        _ => "this token is malformed".to_owned(),
    }
}

fn long_number(tokens: TokenStream) -> Option<Position> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Group(group) => long_number(group.stream()),
        TokenTree::Literal(literal) => {
            let text = literal.to_string();
            (text.len() > MAX_DIGITS && text.as_bytes()[0].is_ascii_digit())
                .then(|| position(literal.span().start()))
        }
        TokenTree::Ident(_) | TokenTree::Punct(_) => None,
    })
}

/// To rustc, `é` is one name whether it is written as one character or as two.
fn composed(tokens: TokenStream) -> TokenStream {
    let compose = |token| match token {
        TokenTree::Group(group) => {
            let mut new = Group::new(group.delimiter(), composed(group.stream()));
            new.set_span(group.span());
            new.into()
        }
        TokenTree::Ident(word) => {
            let name: String = word.to_string().nfc().collect();
            TokenTree::Ident(match name.strip_prefix("r#") {
                Some(raw) => Ident::new_raw(raw, word.span()),
                None => Ident::new(&name, word.span()),
            })
        }
        other => other,
    };
    tokens.into_iter().map(compose).collect()
}
