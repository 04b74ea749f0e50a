//! Parses the rules of a `macro_rules!`, and writes out the one that matched.

use super::macro_match::{Bindings, Bound, Fragment, Matching, token_length};
use super::*;
use crate::lean::{Listed, PushAll};
use crate::source::{Mark, name_of, same_mark};
use crate::span::Span;
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use std::rc::Rc;

pub(super) struct Rule {
    matcher: Vec<Piece>,
    body: Vec<Piece>,
}

/// A part of either side of a rule.
pub(super) enum Piece {
    /// One token as rustc counts them: `=>` and `'a` are each one.
    Token(Vec<TokenTree>),
    Group(Delimiter, proc_macro2::Span, Vec<Piece>),
    /// `$name`, with its kind in a matcher.
    Variable(Ident, Option<Fragment>),
    Repetition {
        pieces: Vec<Piece>,
        separator: Vec<TokenTree>,
        operator: char,
    },
}

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

pub(super) fn parse_rules(tokens: TokenStream) -> Option<Vec<Rule>> {
    let tokens: Vec<_> = tokens.into_iter().listed();
    let rules = tokens
        .split(|token| is_punct(Some(token), ';'))
        .filter(|rule| !rule.is_empty());
    rules
        .map(|rule| match rule {
            [TokenTree::Group(matcher), _, _, TokenTree::Group(body)] => Some(Rule {
                matcher: parse_pieces(matcher.stream(), true)?,
                body: parse_pieces(body.stream(), false)?,
            }),
            _ => None,
        })
        .collect()
}

fn parse_pieces(tokens: TokenStream, is_matcher: bool) -> Option<Vec<Piece>> {
    let tokens: Vec<_> = tokens.into_iter().listed();
    let (mut pieces, mut rest) = (Vec::new(), &tokens[..]);
    while let Some(first) = rest.first() {
        let (piece, length) = match (first, rest.get(1)) {
            (TokenTree::Group(group), _) => (
                Piece::Group(
                    group.delimiter(),
                    group.span(),
                    parse_pieces(group.stream(), is_matcher)?,
                ),
                1,
            ),
            (_, Some(TokenTree::Ident(name))) if is_punct(Some(first), '$') => match rest.get(3) {
                Some(TokenTree::Ident(kind)) if is_matcher && is_punct(rest.get(2), ':') => (
                    Piece::Variable(name.clone(), Some(Fragment::named(&kind.to_string())?)),
                    4,
                ),
                _ => (Piece::Variable(name.clone(), None), 2),
            },
            (_, Some(TokenTree::Group(group)))
                if is_punct(Some(first), '$') && group.delimiter() == Delimiter::Parenthesis =>
            {
                let operator_at = |at: usize| {
                    "*+?"
                        .chars()
                        .find(|&operator| is_punct(rest.get(at), operator))
                };
                let next = token_length(rest.get(2..)?);
                let separator = if next == 1
                    && operator_at(2).is_some()
                    && !(operator_at(2) == Some('+') && operator_at(3).is_some())
                {
                    0
                } else {
                    next
                };
                let repetition = Piece::Repetition {
                    pieces: parse_pieces(group.stream(), is_matcher)?,
                    separator: detached(rest.get(2..2 + separator)?),
                    operator: operator_at(2 + separator)?,
                };
                (repetition, 3 + separator)
            }
            _ => (
                Piece::Token(detached(&rest[..token_length(rest)])),
                token_length(rest),
            ),
        };
        pieces.push(piece);
        rest = &rest[length..];
    }
    Some(pieces)
}

/// The tokens, made not to join with whatever comes to follow them.
pub(super) fn detached(tokens: &[TokenTree]) -> Vec<TokenTree> {
    let mut tokens = tokens.to_vec();
    if let Some(TokenTree::Punct(last)) = tokens.last_mut() {
        let span = last.span();
        *last = Punct::new(last.as_char(), Spacing::Alone);
        last.set_span(span);
    }
    tokens
}

pub(super) fn variables(pieces: &[Piece], names: &mut Vec<String>) {
    for piece in pieces {
        match piece {
            Piece::Token(_) => {}
            Piece::Variable(name, _) => names.push(name_of(name)),
            Piece::Group(_, _, pieces) | Piece::Repetition { pieces, .. } => {
                variables(pieces, names)
            }
        }
    }
}

impl Index {
    pub(super) fn apply_rules(
        &self,
        rules: &[Rule],
        id: MacroId,
        krate: CrateId,
        call: &syn::Macro,
        span: Span,
    ) -> Option<TokenStream> {
        let input: Vec<_> = call.tokens.clone().into_iter().listed();
        let matching = Matching {
            index: self,
            edition: self.crates.get(krate).spec.edition,
        };
        let (rule, bindings) = rules
            .iter()
            .find_map(|rule| Some((rule, matching.whole(&rule.matcher, &input)?)))?;
        let mut writer = Writer {
            index: self,
            id,
            krate,
            call: span,
            bindings: &bindings,
            rounds: Vec::new(),
            spans: Vec::new(),
        };
        let mut output = Vec::new();
        writer.write(&rule.body, &mut output)?;
        Some(output.into_iter().collect())
    }

    /// None once the fuel is spent.
    pub(super) fn burn(&self, tokens: usize) -> Option<()> {
        self.macro_fuel
            .set(self.macro_fuel.get().saturating_sub(tokens));
        (self.macro_fuel.get() > 0).then_some(())
    }
}

struct Writer<'a> {
    index: &'a Index,
    id: MacroId,
    krate: CrateId,
    call: Span,
    bindings: &'a Bindings,
    /// The round that each enclosing repetition is in.
    rounds: Vec<usize>,
    /// The span for the tokens that have each mark in the definition.
    spans: Vec<(Option<Rc<Mark>>, proc_macro2::Span)>,
}

impl<'a> Writer<'a> {
    fn marked(&mut self, span: proc_macro2::Span) -> proc_macro2::Span {
        let parent = self.index.map.mark(span);
        if let Some((_, span)) = self
            .spans
            .iter()
            .find(|(known, _)| same_mark(known, &parent))
        {
            return *span;
        }
        let edition = parent.as_ref().map_or_else(
            || self.index.crates.get(self.krate).spec.edition,
            |mark| mark.edition,
        );
        let mark = Mark {
            parent: parent.clone(),
            definition: Some(self.id.0),
            call: self.call,
            edition,
            is_model: self.krate == MODELS,
        };
        let span = self.index.map.mint(mark);
        self.spans.push((parent, span));
        span
    }

    fn copy(&mut self, tokens: &[TokenTree], output: &mut Vec<TokenTree>) {
        for token in tokens {
            let mut token = token.clone();
            token.set_span(self.marked(token.span()));
            output.push(token);
        }
    }

    /// What the variable holds in the current rounds.
    fn current(&self, name: &str) -> Option<&'a Bound> {
        let mut bound = &self.bindings.iter().find(|(own, _)| own == name)?.1;
        for &round in &self.rounds {
            if let Bound::Rounds(rounds) = bound {
                bound = rounds.get(round)?;
            }
        }
        Some(bound)
    }

    fn write(&mut self, pieces: &[Piece], output: &mut Vec<TokenTree>) -> Option<()> {
        self.index.burn(pieces.len() + 1)?;
        for piece in pieces {
            match piece {
                Piece::Token(tokens) => self.copy(tokens, output),
                Piece::Group(delimiter, span, pieces) => {
                    let mut inner = Vec::new();
                    self.write(pieces, &mut inner)?;
                    let mut group = Group::new(*delimiter, inner.into_iter().collect());
                    group.set_span(if *delimiter == Delimiter::None {
                        *span
                    } else {
                        self.marked(*span)
                    });
                    output.push(group.into());
                }
                Piece::Variable(name, _) if name == "crate" => {
                    output.push(
                        super::paths::dollar_crate(self.krate, self.marked(name.span())).into(),
                    );
                }
                Piece::Variable(name, _) => match self.current(&name_of(name)) {
                    Some(Bound::Tokens(tokens, size)) => {
                        self.index.burn(*size)?;
                        output.push_all(tokens.iter().cloned());
                    }
                    Some(Bound::Rounds(_)) => return None,
                    // It belongs to a macro that this one defines.
                    None => self.copy(
                        &[Punct::new('$', Spacing::Alone).into(), name.clone().into()],
                        output,
                    ),
                },
                Piece::Repetition {
                    pieces, separator, ..
                } => {
                    let mut names = Vec::new();
                    variables(pieces, &mut names);
                    let count = names.iter().find_map(|name| match self.current(name)? {
                        Bound::Rounds(rounds) => Some(rounds.len()),
                        Bound::Tokens(..) => None,
                    })?;
                    for round in 0..count {
                        if round > 0 {
                            self.copy(separator, output);
                        }
                        self.rounds.push(round);
                        self.write(pieces, output)?;
                        self.rounds.pop();
                    }
                }
            }
        }
        Some(())
    }
}
