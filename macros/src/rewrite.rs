//! The two changes that can be made to an item: a loop for its tail calls, and some constants for the
//! compiler to evaluate. All other tokens are kept, with their spans.

use crate::session::Plan;
use crate::{sizes, start_of};
use costcheck_checker::span::Position;
use proc_macro::{Delimiter, Group, Literal, Spacing, Span, TokenStream, TokenTree};

/// Tokens whose variables and labels the user's code cannot see.
fn hidden(code: &str) -> Vec<TokenTree> {
    let hide = |mut token: TokenTree| {
        token.set_span(Span::mixed_site());
        token
    };
    code.parse::<TokenStream>()
        .expect("the template is well formed")
        .into_iter()
        .map(hide)
        .collect()
}

fn group(
    delimiter: Delimiter,
    tokens: impl IntoIterator<Item = TokenTree>,
    span: Span,
) -> TokenTree {
    let mut group = Group::new(delimiter, tokens.into_iter().collect());
    group.set_span(span);
    group.into()
}

fn is_punct(token: Option<&TokenTree>, sign: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident.to_string() == word)
}

/// The body's inner attributes, which must stay first, its other tokens, and its span.
fn take_body(item: &mut Vec<TokenTree>) -> Option<(Vec<TokenTree>, Vec<TokenTree>, Span)> {
    let Some(TokenTree::Group(body)) = item.pop_if(
        |last| matches!(last, TokenTree::Group(body) if body.delimiter() == Delimiter::Brace),
    ) else {
        return None;
    };
    let mut attributes: Vec<TokenTree> = body.stream().into_iter().collect();
    let count = attributes
        .chunks(3)
        .take_while(|tokens| is_punct(tokens.first(), '#') && is_punct(tokens.get(1), '!'))
        .count();
    let rest = attributes.split_off(3 * count);
    Some((attributes, rest, body.span()))
}

fn paths(plan: &Plan) -> impl Iterator<Item = Literal> {
    plan.files
        .iter()
        .map(|file| Literal::string(&file.to_string_lossy()))
}

/// Constants that confirm the plan's sizes, and that make rustc read its files, so that cargo builds
/// the crate again when one changes.
pub fn items(plan: &Plan) -> Vec<TokenTree> {
    let files = paths(plan).map(|path| format!("const _: &[u8] = ::core::include_bytes!({path});"));
    hidden(
        &files
            .chain(plan.sizes.iter().map(sizes::confirmation))
            .collect::<String>(),
    )
}

/// Puts those at the start of a function's or a module's body.
pub fn add_items(plan: &Plan, item: &mut Vec<TokenTree>) {
    match take_body(item) {
        Some((attributes, rest, span)) => item.push(group(
            Delimiter::Brace,
            [attributes, items(plan), rest].concat(),
            span,
        )),
        // A trait's method may have no body to hold an item. Rustdoc never sees this.
        None => drop(item.splice(
            0..0,
            paths(plan).flat_map(|path| hidden(&format!("#[doc = ::core::include_str!({path})]"))),
        )),
    }
}

/// The indices of the tokens that are outside all `<...>`.
fn outside_angles(tokens: &[TokenTree]) -> Vec<usize> {
    let (mut depth, mut outside) = (0usize, Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let is_arrow = index > 0 && is_punct(tokens.get(index - 1), '-');
        depth += usize::from(is_punct(Some(token), '<'));
        outside.extend((depth == 0).then_some(index));
        depth = depth.saturating_sub(usize::from(is_punct(Some(token), '>') && !is_arrow));
    }
    outside
}

/// The index of the `:` between a parameter's pattern and its type.
fn colon(param: &[TokenTree]) -> Option<usize> {
    let is_joint = |index: usize| matches!(&param[index], TokenTree::Punct(punct) if punct.as_char() == ':' && punct.spacing() == Spacing::Joint);
    let is_path = |index: usize| {
        (is_joint(index) && is_punct(param.get(index + 1), ':'))
            || (index > 0 && is_joint(index - 1))
    };
    (0..param.len()).find(|index| is_punct(param.get(*index), ':') && !is_path(*index))
}

/// Rewrites `fn f(p: A) { … f(x) … }` as
/// `fn f(a0: A) { let mut next = (a0,); 'again: loop { let p = next.0; return { … { next = (x,); continue 'again } … } } }`.
/// None if the function or one of the calls is not written plainly enough.
pub fn loop_tail_calls(
    item: &[TokenTree],
    sites: &[(Position, Position)],
) -> Option<Vec<TokenTree>> {
    let mut item = item.to_vec();
    let (mut block, body, span) = take_body(&mut item)?;
    let keyword = item.iter().position(|token| is_word(token, "fn"))?;
    let (at, params) = outside_angles(&item)
        .into_iter()
        .filter(|index| *index > keyword)
        .find_map(|index| match &item[index] {
            TokenTree::Group(params) if params.delimiter() == Delimiter::Parenthesis => {
                Some((index, params.clone()))
            }
            _ => None,
        })?;
    let tokens: Vec<TokenTree> = params.stream().into_iter().collect();
    let ends = outside_angles(&tokens)
        .into_iter()
        .filter(|index| is_punct(tokens.get(*index), ','))
        .chain([tokens.len()]);
    let (mut signature, mut first, mut round) = (Vec::new(), Vec::new(), Vec::new());
    let (mut start, mut count) = (0, 0);
    for end in ends {
        let param = &tokens[start.min(end)..end];
        start = end + 1;
        let (pattern, ty) = param.split_at(colon(param).unwrap_or(param.len()));
        if param.is_empty() {
            continue;
        } else if pattern.iter().any(|token| is_word(token, "self")) {
            signature.extend(param.iter().cloned().chain(hidden(",")));
            continue;
        }
        signature.extend([hidden(&format!("a{count}")), ty.to_vec(), hidden(",")].concat());
        first.extend(hidden(&format!("a{count},")));
        // The whole argument lives to the end of the round, whatever the pattern takes of it.
        round.extend(hidden(&format!(
            "#[allow(unused_mut)] let mut held = next.{count}; let"
        )));
        round.extend([pattern.to_vec(), hidden("= held;")].concat());
        count += 1;
    }
    item[at] = group(Delimiter::Parenthesis, signature, params.span());
    let mut replaced = 0;
    let body = replace_calls(body, sites, &mut replaced);
    round.extend(hidden(
        "#[allow(unreachable_code, unused_braces, clippy::diverging_sub_expression)] return",
    ));
    round.extend([vec![group(Delimiter::Brace, body, span)], hidden(";")].concat());
    block.extend(
        [
            hidden("let mut next ="),
            vec![group(Delimiter::Parenthesis, first, span)],
            hidden("; 'again: loop"),
        ]
        .concat(),
    );
    block.push(group(Delimiter::Brace, round, span));
    item.push(group(Delimiter::Brace, block, span));
    (replaced == sites.len()).then_some(item)
}

fn replace_calls(
    tokens: Vec<TokenTree>,
    sites: &[(Position, Position)],
    replaced: &mut usize,
) -> Vec<TokenTree> {
    let mut out: Vec<TokenTree> = Vec::new();
    for token in tokens {
        // What a macro does with its input is not known here.
        let is_macro_input = is_punct(out.last(), '!')
            && matches!(out.iter().nth_back(1), Some(TokenTree::Ident(name)) if !["if", "while", "return", "match"].contains(&name.to_string().as_str()));
        let TokenTree::Group(inner) = &token else {
            out.push(token);
            continue;
        };
        if is_macro_input {
            out.push(token);
            continue;
        }
        let mut contents = replace_calls(inner.stream().into_iter().collect(), sites, replaced);
        let site = sites
            .iter()
            .find(|(_, end)| *end == start_of(inner.span().end()));
        match site.and_then(|(start, _)| {
            out.iter()
                .rposition(|earlier| start_of(earlier.span()) == *start)
        }) {
            Some(callee) => {
                out.truncate(callee);
                if !contents.is_empty() && !is_punct(contents.last(), ',') {
                    contents.extend(hidden(","));
                }
                let jump = [
                    hidden("next ="),
                    vec![group(Delimiter::Parenthesis, contents, inner.span())],
                    hidden("; continue 'again"),
                ];
                out.push(group(Delimiter::Brace, jump.concat(), Span::mixed_site()));
                *replaced += 1;
            }
            None => out.push(group(inner.delimiter(), contents, inner.span())),
        }
    }
    out
}
