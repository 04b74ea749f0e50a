//! The attributes of costcheck. Use them through the `costcheck` crate, which documents them.

mod bridge;
mod documentation;
mod network;
mod rewrite;
mod session;
mod sizes;

use costcheck_checker::source::Edition;
use costcheck_checker::span::Position;
use costcheck_project::Invocation;
use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use session::Plan;
use std::sync::LazyLock;

const NO_FUNCTION: &str = "cannot find this function in the crate's source, so its budget is not proved\n\
    note: costcheck reads the source files, and does not see a `#[cost]` that a macro makes or a file that a build script writes\n\
    help: put the budget on a function that is written out, which may call this one";
const NO_ITEM: &str = "cannot find this item in the crate's source, so nothing is proved of it\n\
    note: costcheck does not see an item that a macro makes, a file that a build script writes, or `network` under another name";

static IS_MEASURING: LazyLock<bool> = LazyLock::new(|| Invocation::current().is_measuring());

/// Proves a function's cost budgets, and leaves what the function does as it is.
#[proc_macro_attribute]
pub fn cost(arguments: TokenStream, item: TokenStream) -> TokenStream {
    if documentation::is_wanted() && is_function(&item) {
        return documentation::add(arguments, item);
    }
    let mut plan = if !is_function(&item) {
        Plan::failure("`#[cost]` goes on a function or a method")
    } else if !*IS_MEASURING || arguments.to_string().contains("tail_calls") {
        session::check_here(NO_FUNCTION)
    } else {
        Plan::default()
    };
    if plan.faults.is_empty()
        && plan.tail_calls.is_empty()
        && plan.files.is_empty()
        && plan.sizes.is_empty()
    {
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
    rewrite::add_items(&plan, &mut item);
    // The item is kept whatever the verdict, so that one mistake gives one error.
    errors(&plan, arguments).into_iter().chain(item).collect()
}

/// Proves a size invariant of a struct, and leaves the struct as it is.
#[proc_macro_attribute]
pub fn invariant(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let is_type = |token| matches!(token, TokenTree::Ident(word) if ["struct", "enum", "union"].contains(&word.to_string().as_str()));
    let plan = if !item.clone().into_iter().any(is_type) {
        Plan::failure("`#[invariant]` goes on a struct")
    } else if *IS_MEASURING {
        Plan::default()
    } else {
        session::check_here(NO_ITEM)
    };
    errors(&plan, arguments)
        .into_iter()
        .chain(rewrite::items(&plan))
        .chain(item)
        .collect()
}

/// Adds a scheduler to a module of processes and wires, and proves its bounds.
#[proc_macro_attribute]
pub fn network(arguments: TokenStream, item: TokenStream) -> TokenStream {
    network::expand(arguments, item)
}

/// Each fault, shown at one of the tokens if it is about one. A measurement has none.
fn errors(plan: &Plan, tokens: TokenStream) -> Vec<TokenTree> {
    let error = |fault: &session::Fault| {
        let span = fault
            .position
            .and_then(|position| token_at(tokens.clone(), position));
        compile_error(&fault.message, span.unwrap_or_else(Span::call_site))
    };
    plan.faults
        .iter()
        .filter(|_| !*IS_MEASURING)
        .flat_map(error)
        .collect()
}

/// Declares sizes of a struct or an enum, and leaves the type as it is.
#[proc_macro_attribute]
pub fn measure(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let is_type = |token: TokenTree| matches!(&token, TokenTree::Ident(word) if ["struct", "enum"].contains(&&*word.to_string()));
    let fault = match item.clone().into_iter().any(is_type) {
        true => costcheck_checker::spec::parse_measures(&arguments.to_string()).err(),
        false => Some("`#[measure]` goes on a struct or an enum".to_owned()),
    };
    let errors = fault
        .iter()
        .flat_map(|fault| compile_error(fault, Span::call_site()));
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
