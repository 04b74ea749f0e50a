//! Matches the input of a macro call against one rule.

use super::Index;
use super::macro_rules::{Piece, detached, variables};
use crate::lean::{Listed, PushAll};
use crate::source::{Edition, fresh_span, name_of};
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fragment {
    Block,
    Expr,
    Expr2021,
    Ident,
    Item,
    Lifetime,
    Literal,
    Meta,
    Pat,
    PatParam,
    Path,
    Stmt,
    Tt,
    Ty,
    Vis,
}

const FRAGMENTS: [(&str, Fragment); 15] = [
    ("block", Fragment::Block),
    ("expr", Fragment::Expr),
    ("expr_2021", Fragment::Expr2021),
    ("ident", Fragment::Ident),
    ("item", Fragment::Item),
    ("lifetime", Fragment::Lifetime),
    ("literal", Fragment::Literal),
    ("meta", Fragment::Meta),
    ("pat", Fragment::Pat),
    ("pat_param", Fragment::PatParam),
    ("path", Fragment::Path),
    ("stmt", Fragment::Stmt),
    ("tt", Fragment::Tt),
    ("ty", Fragment::Ty),
    ("vis", Fragment::Vis),
];

impl Fragment {
    pub fn named(name: &str) -> Option<Fragment> {
        FRAGMENTS
            .iter()
            .find(|(own, _)| *own == name)
            .map(|(_, fragment)| *fragment)
    }

    /// Whether it can start with what another macro has already matched as `inner`.
    fn can_start_with(self, inner: Fragment) -> bool {
        use Fragment::*;
        match self {
            Expr | Expr2021 => matches!(inner, Block | Expr | Expr2021 | Literal | Path),
            Block => matches!(inner, Block | Expr | Expr2021 | Stmt),
            Literal => matches!(inner, Expr | Expr2021 | Literal),
            Ty => matches!(inner, Ty | Path),
            Path | Meta => matches!(inner, Ty | Path | Meta),
            Pat | PatParam => matches!(
                inner,
                Pat | PatParam | Expr | Expr2021 | Literal | Path | Ty
            ),
            Ident | Lifetime => false,
            Item | Stmt | Tt | Vis => true,
        }
    }
}

/// A matched fragment is passed on in an invisible group, whose span tells its kind.
pub(super) struct FragmentSpans(Vec<(Fragment, proc_macro2::Span, String)>);

impl Default for FragmentSpans {
    fn default() -> Self {
        let spans = FRAGMENTS
            .iter()
            .map(|(_, fragment)| (*fragment, fresh_span()));
        FragmentSpans(
            spans
                .map(|(fragment, span)| (fragment, span, span.file()))
                .listed(),
        )
    }
}

impl FragmentSpans {
    fn kind_of(&self, token: &TokenTree) -> Option<Fragment> {
        let file = matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::None)
            .then(|| token.span().file())?;
        self.0
            .iter()
            .find(|(_, _, own)| *own == file)
            .map(|(fragment, ..)| *fragment)
    }

    /// Takes each block out of its invisible group, after which `syn` would ask for a `;`. One in
    /// a macro's input stays whole, so that it matches the same rule.
    pub(super) fn open_blocks(&self, tokens: TokenStream) -> TokenStream {
        let mut opened: Vec<TokenTree> = Vec::new();
        for token in tokens {
            let is_bang = |token: &TokenTree| matches!(token, TokenTree::Punct(sign) if sign.as_char() == '!');
            match &token {
                TokenTree::Group(group) if self.kind_of(&token) == Some(Fragment::Block) => {
                    opened.push_all(group.stream())
                }
                TokenTree::Group(group) if !opened.iter().rev().take(2).any(is_bang) => {
                    let mut new = Group::new(group.delimiter(), self.open_blocks(group.stream()));
                    new.set_span(group.span());
                    opened.push(new.into());
                }
                _ => opened.push(token),
            }
        }
        opened.into_iter().collect()
    }

    fn wrap(&self, fragment: Fragment, tokens: Vec<TokenTree>) -> TokenTree {
        let mut group = Group::new(Delimiter::None, tokens.into_iter().collect());
        group.set_span(self.0[fragment as usize].1);
        group.into()
    }
}

pub(super) enum Bound {
    /// With the number of tokens at all depths.
    Tokens(Vec<TokenTree>, usize),
    Rounds(Vec<Bound>),
}

pub(super) type Bindings = Vec<(String, Bound)>;

const OPERATORS: &[&str] = &[
    "<<=", ">>=", "...", "..=", "::", "->", "=>", "<-", "==", "!=", "<=", ">=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "^=", "&=", "|=", "<<", ">>", "..",
];

/// How many of `proc_macro2`'s tokens make up the first of rustc's.
pub(super) fn token_length(tokens: &[TokenTree]) -> usize {
    let mut text = String::new();
    for token in tokens.iter().take(3) {
        let TokenTree::Punct(punct) = token else {
            break;
        };
        text.push(punct.as_char());
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    match text.len() {
        _ if text == "'" => tokens.len().min(2),
        0 | 1 => tokens.len().min(1),
        _ => OPERATORS
            .iter()
            .find(|operator| text.starts_with(**operator))
            .map_or(1, |operator| operator.len()),
    }
}

fn starts_with(input: &[TokenTree], token: &[TokenTree]) -> bool {
    token_length(input) == token.len()
        && input.iter().zip(token).all(|pair| match pair {
            (TokenTree::Ident(a), TokenTree::Ident(b)) => a == b,
            (TokenTree::Punct(a), TokenTree::Punct(b)) => a.as_char() == b.as_char(),
            (TokenTree::Literal(a), TokenTree::Literal(b)) => a.to_string() == b.to_string(),
            _ => false,
        })
}

fn size(tokens: impl IntoIterator<Item = TokenTree>) -> usize {
    let sizes = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => 1 + size(group.stream()),
        _ => 1,
    });
    sizes.sum()
}

pub(super) struct Matching<'a> {
    pub index: &'a Index,
    /// Of the macro's definition.
    pub edition: Edition,
}

impl Matching<'_> {
    pub fn whole(&self, pieces: &[Piece], input: &[TokenTree]) -> Option<Bindings> {
        self.sequence(pieces, input, true)
            .map(|(bindings, _)| bindings)
    }

    /// Matches a start of the input, or all of it, and gives what is left.
    fn sequence<'t>(
        &self,
        pieces: &[Piece],
        mut input: &'t [TokenTree],
        to_end: bool,
    ) -> Option<(Bindings, &'t [TokenTree])> {
        let mut bindings = Vec::new();
        for (at, piece) in pieces.iter().enumerate() {
            self.index.burn(1)?;
            let length = match (piece, input.first()) {
                (Piece::Token(token), _) if starts_with(input, token) => token.len(),
                (Piece::Group(delimiter, _, inner), Some(TokenTree::Group(group)))
                    if group.delimiter() == *delimiter =>
                {
                    bindings.push_all(self.whole(inner, &group.stream().into_iter().listed())?);
                    1
                }
                (Piece::Variable(name, Some(fragment)), _) => {
                    let length = self.fragment(*fragment, input)?;
                    bindings.push((name_of(name), self.bind(*fragment, &input[..length])));
                    length
                }
                (
                    Piece::Repetition {
                        pieces: inner,
                        separator,
                        operator,
                    },
                    _,
                ) => {
                    let mut rounds = self.rounds(inner, separator, *operator, input);
                    // Rounds are given back one at a time, until the rest of the rule matches too.
                    while *operator != '+' || !rounds.is_empty() {
                        let rest = rounds.last().map_or(input, |(_, rest)| rest);
                        if let Some((later, rest)) = self.sequence(&pieces[at + 1..], rest, to_end)
                        {
                            bindings.push_all(transpose(
                                inner,
                                rounds.into_iter().map(|(round, _)| round),
                            ));
                            bindings.push_all(later);
                            return Some((bindings, rest));
                        }
                        rounds.pop()?;
                    }
                    return None;
                }
                _ => return None,
            };
            input = &input[length..];
        }
        (!to_end || input.is_empty()).then_some((bindings, input))
    }

    /// As many rounds as match, each with the input that it leaves.
    fn rounds<'t>(
        &self,
        pieces: &[Piece],
        separator: &[TokenTree],
        operator: char,
        mut input: &'t [TokenTree],
    ) -> Vec<(Bindings, &'t [TokenTree])> {
        let mut rounds = Vec::new();
        while !input.is_empty() && (operator != '?' || rounds.is_empty()) {
            let start = match rounds.is_empty() || separator.is_empty() {
                true => input,
                false if starts_with(input, separator) => &input[separator.len()..],
                false => break,
            };
            match self.sequence(pieces, start, false) {
                Some((round, rest)) if rest.len() < input.len() => {
                    rounds.push((round, rest));
                    input = rest;
                }
                _ => break,
            }
        }
        rounds
    }

    fn bind(&self, fragment: Fragment, tokens: &[TokenTree]) -> Bound {
        let (spans, size) = (&self.index.fragment_spans, size(tokens.iter().cloned()));
        let is_bare = matches!(
            fragment,
            Fragment::Ident | Fragment::Lifetime | Fragment::Tt
        ) || matches!(tokens, [only] if spans.kind_of(only) == Some(fragment));
        Bound::Tokens(
            if is_bare {
                detached(tokens)
            } else {
                vec![spans.wrap(fragment, detached(tokens))]
            },
            size,
        )
    }

    /// The length of the fragment at the start of the input.
    fn fragment(&self, fragment: Fragment, input: &[TokenTree]) -> Option<usize> {
        let Some(first) = input.first() else {
            return (fragment == Fragment::Vis).then_some(0);
        };
        if self
            .index
            .fragment_spans
            .kind_of(first)
            .is_some_and(|inner| !fragment.can_start_with(inner))
        {
            return None;
        }
        let is_word = |wanted: &str| matches!(first, TokenTree::Ident(word) if word == wanted);
        let is_old = fragment == Fragment::Expr2021 || self.edition < Edition::E2024;
        let parse: fn(ParseStream) -> syn::Result<()> = match fragment {
            Fragment::Tt => return Some(token_length(input)),
            Fragment::Ident => {
                return (matches!(first, TokenTree::Ident(_)) && !is_word("_")).then_some(1);
            }
            Fragment::Lifetime => {
                return matches!(first, TokenTree::Punct(tick) if tick.as_char() == '\'')
                    .then(|| token_length(input));
            }
            Fragment::Expr | Fragment::Expr2021
                if is_word("let") || (is_old && (is_word("_") || is_word("const"))) =>
            {
                return None;
            }
            Fragment::Expr | Fragment::Expr2021 => |input| input.parse::<syn::Expr>().map(drop),
            Fragment::Block => |input| input.parse::<syn::Block>().map(drop),
            Fragment::Item => |input| input.parse::<syn::Item>().map(drop),
            Fragment::Literal => |input| input.parse::<syn::Lit>().map(drop),
            Fragment::Meta => |input| input.parse::<syn::Meta>().map(drop),
            Fragment::Pat if self.edition >= Edition::E2021 => {
                |input| syn::Pat::parse_multi_with_leading_vert(input).map(drop)
            }
            Fragment::Pat | Fragment::PatParam => |input| syn::Pat::parse_single(input).map(drop),
            Fragment::Path => |input| input.parse::<syn::TypePath>().map(drop),
            Fragment::Stmt => parse_statement,
            Fragment::Ty => |input| input.parse::<syn::Type>().map(drop),
            Fragment::Vis => |input| input.parse::<syn::Visibility>().map(drop),
        };
        // Handing the parser all of a long list for each element would be quadratic, and a comma
        // that belongs to the fragment leaves a start that does not parse.
        let mut commas = 1;
        loop {
            let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',');
            let end = input
                .iter()
                .enumerate()
                .filter(|(_, token)| is_comma(token))
                .nth(commas - 1)
                .map_or(input.len(), |(at, _)| at);
            self.index.burn(end)?;
            let length = parsed_length(parse, &input[..end]);
            if length.is_some() || end == input.len() {
                return length;
            }
            commas *= 4;
        }
    }
}

/// A statement without its `;`.
fn parse_statement(input: ParseStream) -> syn::Result<()> {
    if input
        .fork()
        .parse::<syn::Item>()
        .is_ok_and(|item| !matches!(item, syn::Item::Macro(_)))
    {
        return input.parse::<syn::Item>().map(drop);
    }
    if input.parse::<Option<syn::Token![let]>>()?.is_some() {
        syn::Pat::parse_single(input)?;
        if input.parse::<Option<syn::Token![:]>>()?.is_some() {
            input.parse::<syn::Type>()?;
        }
        if input.parse::<Option<syn::Token![=]>>()?.is_none() {
            return Ok(());
        }
    }
    input.parse::<syn::Expr>()?;
    if input.parse::<Option<syn::Token![else]>>()?.is_some() {
        input.parse::<syn::Block>()?;
    }
    Ok(())
}

fn parsed_length(parse: fn(ParseStream) -> syn::Result<()>, tokens: &[TokenTree]) -> Option<usize> {
    let parser = |input: ParseStream| {
        let mut cursor = input.cursor();
        parse(input)?;
        let (end, mut length) = (input.cursor(), 0);
        while cursor < end {
            let Some((_, next)) = cursor.token_tree() else {
                break;
            };
            (cursor, length) = (next, length + 1);
        }
        input.parse::<TokenStream>()?;
        // Stopping inside an invisible group would split what another macro matched as a whole.
        Ok((cursor == end).then_some(length))
    };
    parser
        .parse2(tokens.iter().cloned().collect())
        .ok()
        .flatten()
}

/// From the variables of each round to the rounds of each variable.
fn transpose(pieces: &[Piece], rounds: impl Iterator<Item = Bindings>) -> Bindings {
    let mut names = Vec::new();
    variables(pieces, &mut names);
    let mut columns: Vec<(String, Vec<Bound>)> =
        names.into_iter().map(|name| (name, Vec::new())).listed();
    for (name, bound) in rounds.flatten() {
        if let Some((_, column)) = columns.iter_mut().find(|(own, _)| *own == name) {
            column.push(bound);
        }
    }
    columns
        .into_iter()
        .map(|(name, column)| (name, Bound::Rounds(column)))
        .listed()
}
