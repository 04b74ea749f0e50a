//! Expands `#[network]`, with the bounds that the checker found.

use crate::bridge::Bridge;
use crate::{compile_error, errors, rewrite, session};
use costcheck_checker::report::{Costs, NetworkTable};
use costcheck_checker::wiring;
use proc_macro::TokenStream;
use quote::{ToTokens, quote};

pub fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let (bridge, lent) = Bridge::lend(item.clone());
    let Ok(mut module) = syn::parse2::<syn::ItemMod>(lent) else {
        let error = compile_error(
            "`#[network]` goes on a module",
            proc_macro::Span::call_site(),
        );
        return error.into_iter().chain(item).collect();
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
