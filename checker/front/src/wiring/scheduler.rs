//! Writes the code that runs a network.
//!
//! The analysis counts on its shape. `step` has no loop, allocates nothing and drops no value. In a
//! process's turn it calls each guard at most once, those of an ordered process only until one holds,
//! and then at most one rule. A value is always in a slot, held by its writer, or in a running rule.
//! The state is in a module of its own, so no other code can reach it.

use super::{GENERATED, Port, Process, Rule, Wiring, append};
use crate::source::name_of;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Ident, Item, ItemMod};

/// The name of an item that the expansion adds.
pub(super) fn generated(role: &str, of: &Ident) -> Ident {
    format_ident!("{GENERATED}_{role}_{}", name_of(of), span = of.span())
}

/// The path of an item of the process, from the network's module.
pub(super) fn member(process: &Process, item: &Ident) -> TokenStream {
    let module = process.is_module.then_some(&process.name).into_iter();
    quote_spanned!(item.span()=> #(#module::)* #item)
}

fn quiet(span: Span) -> TokenStream {
    quote_spanned!(span=> #[allow(warnings, clippy::all, clippy::pedantic)])
}

fn slot(wire: usize) -> Ident {
    format_ident!("slot{wire}")
}

fn held(wire: usize) -> Ident {
    format_ident!("held{wire}")
}

pub(super) fn add(wiring: &Wiring, module: &mut ItemMod, bounds: impl ToTokens, is_doomed: bool) {
    for process in &wiring.processes {
        let guards = process
            .rules
            .iter()
            .filter_map(|rule| guard(process, rule))
            .collect();
        let items = module.content.iter_mut().flat_map(|(_, items)| items);
        let own = items.filter_map(|item| match item {
            Item::Mod(inner) if process.is_module && inner.ident == process.name => Some(inner),
            _ => None,
        });
        match own.last() {
            Some(inner) => append(inner, guards),
            None => append(module, guards),
        }
    }
    let (mut items, mut fields, mut start, mut methods) = (quote!(), quote!(), quote!(), quote!());
    for (index, wire) in wiring.wires.iter().enumerate() {
        let (name, ty, docs, span) = (&wire.name, &wire.ty, &wire.docs, wire.name.span());
        let (alias, slot, held, quiet) = (
            generated("type", name),
            slot(index),
            held(index),
            quiet(span),
        );
        items.extend(quote_spanned!(span=> #quiet type #alias = #ty;));
        let ty = quote!(super::#alias);
        fields.extend(quote!(#slot: Option<#ty>,));
        start.extend(match &wire.initial {
            Some(value) => {
                let initial = generated("initial", name);
                items.extend(quote_spanned!(span=> #quiet fn #initial() -> #alias { #value }));
                quote!(#slot: Some(super::#initial()),)
            }
            None => quote!(#slot: None,),
        });
        if wire.input.is_none() {
            fields.extend(quote!(#held: Option<#ty>,));
            start.extend(quote!(#held: None,));
        }
        let method = |verb: &str| format_ident!("{verb}_{}", name_of(name), span = span);
        let (feed, drain, peek) = (method("feed"), method("drain"), method("peek"));
        if let Some(conditions) = &wire.input {
            let admits = generated("admits", name);
            items.extend(quote_spanned!(span=> #quiet fn #admits(#name: &#alias) -> bool { true #(&& (#conditions))* }));
            methods.extend(quote! {
                /// Puts a value on this input, unless it is full or the value is out of its range.
                ///
                #(#docs)*
                pub fn #feed(&mut self, value: #ty) -> Result<(), ::costcheck::network::Refused<#ty>> {
                    if !super::#admits(&value) {
                        return Err(::costcheck::network::Refused::OutOfRange(value));
                    } else if self.#slot.is_some() {
                        return Err(::costcheck::network::Refused::Full(value));
                    }
                    self.#slot = Some(value);
                    Ok(())
                }
            });
        }
        methods.extend(wire.is_output.then(|| {
            quote! {
                /// Takes the value from this output.
                ///
                #(#docs)*
                pub fn #drain(&mut self) -> Option<#ty> { self.#slot.take() }
            }
        }));
        methods.extend(quote! {
            /// The value that is on this wire.
            ///
            #(#docs)*
            pub fn #peek(&self) -> Option<&#ty> { self.#slot.as_ref() }
        });
    }
    let mut turns = quote!();
    for (index, process) in wiring.processes.iter().enumerate() {
        let (ranks, count) = (format_ident!("ranks{index}"), process.rules.len());
        if process.is_fair {
            let first = (0..count).map(|rank| rank as u8);
            fields.extend(quote!(#ranks: [u8; #count],));
            start.extend(quote!(#ranks: [#(#first),*],));
        }
        // The rules are then only named, so that none is reported as unused.
        turns.extend(if !is_doomed {
            turn(process, &ranks)
        } else {
            let rules = process.rules.iter().map(|rule| member(process, &rule.name));
            quote!(#(let _ = super::#rules;)*)
        });
    }
    let (inner, quiet) = (format_ident!("{GENERATED}"), quiet(Span::call_site()));
    items.extend(quote! {
        #[allow(unused_imports)]
        pub use self::#inner::Network;
        #quiet
        mod #inner {
            /// The wires of the network, and the values that blocked processes hold.
            pub struct Network { #fields }

            impl Network {
                /// What was proved of every run.
                pub const BOUNDS: ::costcheck::network::Bounds = #bounds;

                /// A network whose wires have their initial values.
                pub fn new() -> Network { Network { #start } }

                /// Runs one round, in which each process has one turn. Returns how many fired a rule.
                pub fn step(&mut self) -> usize {
                    let mut fired = 0usize;
                    #turns
                    fired
                }

                #methods
            }

            impl Default for Network {
                fn default() -> Network { Network::new() }
            }
        }
    });
    append(module, items);
}

fn guard(process: &Process, rule: &Rule) -> Option<TokenStream> {
    let (condition, params, span) = (rule.guard.as_ref()?, &rule.guard_params, rule.name.span());
    let (name, quiet) = (generated("when", &rule.name), quiet(span));
    let visibility = process.is_module.then(|| quote_spanned!(span=> pub(super)));
    Some(quote_spanned!(span=> #quiet #visibility fn #name(#(#params),*) -> bool { #condition }))
}

/// The variables that stand for the ports, and the patterns that bind them to a tuple of slots.
fn bindings(ports: &[Port]) -> (Vec<Ident>, Vec<TokenStream>) {
    let bind = |port: &Port| {
        let name = format_ident!("value{}", port.wire);
        let pattern = if port.is_optional {
            quote!(#name)
        } else {
            quote!(Some(#name))
        };
        (name, pattern)
    };
    ports.iter().map(bind).unzip()
}

/// Whether the rule's inputs are there and its guard holds.
fn is_enabled(process: &Process, rule: &Rule) -> TokenStream {
    let ((values, patterns), slots) = (
        bindings(&rule.reads),
        rule.reads.iter().map(|port| slot(port.wire)),
    );
    let holds = rule.guard.as_ref().map_or(quote!(true), |_| {
        let guard = member(process, &generated("when", &rule.name));
        quote!(super::#guard(#(#values),*))
    });
    quote!((match (#(&self.#slots,)*) { (#(#patterns,)*) => #holds, _ => false }))
}

fn fire(process: &Process, rule: &Rule) -> TokenStream {
    let ((values, patterns), slots) = (
        bindings(&rule.reads),
        rule.reads.iter().map(|port| slot(port.wire)),
    );
    let ((results, wrapped), function) = (bindings(&rule.writes), member(process, &rule.name));
    let held = rule.writes.iter().map(|port| held(port.wire));
    quote! {
        if let (#(#patterns,)*) = (#(self.#slots.take(),)*) {
            let (#(#results),*) = super::#function(#(#values),*);
            #(self.#held = #wrapped;)*
            fired += 1;
        }
    }
}

/// A process that holds no output fires a rule. It then writes all that it holds, or nothing.
fn turn(process: &Process, ranks: &Ident) -> TokenStream {
    let enabled = process.rules.iter().map(|rule| is_enabled(process, rule));
    let fired = process.rules.iter().map(|rule| fire(process, rule));
    let choice = if process.is_fair {
        // The rule that fires goes to the back of the queue.
        let (count, places) = (
            process.rules.len() as u8,
            Vec::from_iter(0..process.rules.len()),
        );
        quote! {
            let (mut rank, mut rule) = (#count, usize::MAX);
            #(if self.#ranks[#places] < rank && #enabled { (rank, rule) = (self.#ranks[#places], #places); })*
            #(if rule == #places { self.#ranks[#places] = #count - 1; } else if self.#ranks[#places] > rank { self.#ranks[#places] -= 1; })*
            #(if rule == #places { #fired } else)* {}
        }
    } else {
        quote!(#(if #enabled { #fired } else)* {})
    };
    let outputs = process.wires(|rule| &rule.writes);
    let (slots, held): (Vec<Ident>, Vec<Ident>) = outputs
        .iter()
        .map(|wire| (slot(*wire), held(*wire)))
        .unzip();
    quote! {
        if true #(&& self.#held.is_none())* { #choice }
        if true #(&& (self.#held.is_none() || self.#slots.is_none()))* {
            #(if self.#held.is_some() { self.#slots = self.#held.take(); })*
        }
    }
}
