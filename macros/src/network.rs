//! Expands `#[network]`, with the bounds that the checker found.

use crate::bridge::Bridge;
use crate::{compile_error, errors, rewrite, session};
use costcheck_checker::report::{Costs, NetworkTable};
use costcheck_checker::source::too_deep;
use costcheck_checker::wiring;
use costcheck_project::Invocation;
use proc_macro::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The module is parsed on the compiler's own thread, whose stack is small.
const MAX_NESTING: usize = 100;

/// The module, or the errors to show beside it.
fn parse(item: &TokenStream) -> Result<(Bridge, syn::ItemMod), Vec<TokenTree>> {
    let is_keyword = |token| matches!(token, TokenTree::Ident(word) if word.to_string() == "mod");
    let is_module = item.clone().into_iter().any(is_keyword);
    // An editor shows its own syntax errors, and one more on each key stroke would be noise.
    let malformed = |message: String, span| match Invocation::current().builds_nothing() {
        true => Vec::new(),
        false => compile_error(&format!("syntax error: {message}"), span),
    };
    let (bridge, lent) = Bridge::lend(item.clone())
        .ok_or_else(|| malformed("a token is malformed".to_owned(), Span::call_site()))?;
    if let Some(span) = too_deep(&lent, MAX_NESTING) {
        let message = format!(
            "this code nests deeper than a network's limit of {MAX_NESTING} levels\n\
            help: move it to a function outside the module"
        );
        return Err(compile_error(&message, bridge.span(span)));
    }
    match syn::parse2(lent) {
        Ok(module) => Ok((bridge, module)),
        Err(_) if !is_module => Err(compile_error(
            "`#[network]` goes on a module",
            Span::call_site(),
        )),
        Err(error) => Err(malformed(error.to_string(), bridge.span(error.span()))),
    }
}

pub fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let (bridge, mut module) = match parse(&item) {
        Ok(parsed) => parsed,
        Err(errors) => return errors.into_iter().chain(item).collect(),
    };
    let plan = session::check_here(crate::NO_ITEM);
    let bounds = plan
        .network
        .as_ref()
        .map_or(quote!(::costcheck::network::Bounds::UNKNOWN), bounds);
    let mut reported = errors(&plan, arguments.into_iter().chain(item).collect());
    let malformed = wiring::expand(&mut module, bounds, !reported.is_empty()).errors;
    let mut expanded = Vec::from_iter(bridge.take_back(module.into_token_stream()));
    rewrite::add_items(&plan, &mut expanded);
    // The checker reports the same mistakes, but does not run in an editor.
    if !malformed.is_empty() {
        let error =
            |error: &syn::Error| compile_error(&error.to_string(), bridge.span(error.span()));
        reported = malformed.iter().flat_map(error).collect();
    }
    reported.into_iter().chain(expanded).collect()
}

fn optional(value: Option<impl ToTokens>) -> proc_macro2::TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
}

fn fields(Costs { heap, stack, work }: Costs) -> proc_macro2::TokenStream {
    let [heap, stack, work] = [heap, stack, work].map(optional);
    quote!(heap: #heap, stack: #stack, work: #work)
}

fn bounds(table: &NetworkTable) -> proc_macro2::TokenStream {
    let wires = table.wires.iter().map(|wire| {
        let sizes = wire.sizes.iter().map(|(term, low, high)| {
            let low = optional(*low);
            quote!(::costcheck::network::Size { term: #term, low: #low, high: #high })
        });
        let (name, heap) = (&wire.name, wire.heap);
        quote!(::costcheck::network::Wire { name: #name, heap: #heap, sizes: &[#(#sizes),*] })
    });
    let processes = table.processes.iter().map(|process| {
        let (name, costs) = (&process.name, fields(process.costs));
        quote!(::costcheck::network::Process { name: #name, #costs })
    });
    let whole = fields(table.whole);
    quote!(::costcheck::network::Bounds { #whole, wires: &[#(#wires),*], processes: &[#(#processes),*] })
}
