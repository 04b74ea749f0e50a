//! The `#[cost]` attribute. Use it through the `costcheck` crate, which documents it.

mod documentation;
mod rewrite;
mod session;

use costcheck_checker::source::Edition;
use costcheck_checker::span::Position;
use costcheck_project::Invocation;
use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use session::Plan;
use std::sync::LazyLock;

static IS_MEASURING: LazyLock<bool> = LazyLock::new(|| Invocation::current().is_measuring());

/// Proves a function's cost budgets, and leaves what the function does as it is.
#[proc_macro_attribute]
pub fn cost(arguments: TokenStream, item: TokenStream) -> TokenStream {
    if documentation::is_wanted() && is_function(&item) {
        return documentation::add(arguments, item);
    }
    let site = Span::call_site();
    let check = || session::check(site.local_file(), start_of(site)..=start_of(site.end()));
    let mut plan = if !is_function(&item) {
        Plan::failure("`#[cost]` goes on a function or a method")
    } else if !*IS_MEASURING {
        check()
    } else if arguments.to_string().contains("tail_calls") {
        Plan {
            tail_calls: check().tail_calls,
            ..Plan::default()
        }
    } else {
        Plan::default()
    };
    if plan.faults.is_empty() && plan.tail_calls.is_empty() && plan.files.is_empty() {
        return item;
    }
    let mut item: Vec<TokenTree> = item.into_iter().collect();
    if !plan.tail_calls.is_empty() {
        match rewrite::loop_tail_calls(&item, &plan.tail_calls) {
            Some(looping) => item = looping,
            None => {
                plan = Plan::failure(
                    "`tail_calls` cannot make a loop: a tail call is inside a macro's input",
                )
            }
        }
    }
    if !plan.files.is_empty() {
        rewrite::depend_on(&plan.files, &mut item);
    }
    // The item is kept whatever the verdict, so that one mistake gives one error.
    let errors = plan.faults.iter().flat_map(|fault| {
        let span = fault
            .position
            .and_then(|position| token_at(arguments.clone(), position));
        compile_error(&fault.message, span.unwrap_or(site))
    });
    errors.chain(item).collect()
}

fn is_function(item: &TokenStream) -> bool {
    let tokens: Vec<TokenTree> = item.clone().into_iter().collect();
    tokens.iter().enumerate().any(|(index, token)| match (token, tokens.get(index + 1)) {
        (TokenTree::Ident(word), Some(next)) if word.to_string() == "fn" => {
            !matches!(next, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis)
        }
        (TokenTree::Group(group), _) => group.delimiter() == Delimiter::None && is_function(&group.stream()),
        _ => false,
    })
}

fn start_of(span: Span) -> Position {
    Position {
        line: span.line() as u32,
        column: span.column().saturating_sub(1) as u32,
    }
}

fn token_at(tokens: TokenStream, position: Position) -> Option<Span> {
    tokens.into_iter().find_map(|token| match token {
        _ if start_of(token.span()) == position => Some(token.span()),
        TokenTree::Group(group) => token_at(group.stream(), position),
        _ => None,
    })
}

/// `::core::compile_error! { message }`, shown at the span.
fn compile_error(message: &str, span: Span) -> Vec<TokenTree> {
    let mut tokens: Vec<TokenTree> = Vec::new();
    for segment in ["core", "compile_error"] {
        tokens.extend([
            Punct::new(':', Spacing::Joint).into(),
            Punct::new(':', Spacing::Alone).into(),
            TokenTree::from(Ident::new(segment, span)),
        ]);
    }
    // The span decides the edition, and in the first a leading `::` means the crate's own root.
    if Invocation::current().edition() == Edition::E2015 {
        tokens.drain(..2);
    }
    tokens.push(Punct::new('!', Spacing::Alone).into());
    tokens.push(
        Group::new(
            Delimiter::Brace,
            TokenTree::from(Literal::string(message)).into(),
        )
        .into(),
    );
    tokens.iter_mut().for_each(|token| token.set_span(span));
    tokens
}
