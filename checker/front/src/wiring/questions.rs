//! Writes the functions whose analysis answers each question about a network. None is ever compiled.
//!
//! Their parameters are named after the wires, so that a size term of a wire is one of each function
//! that reads it.

use super::scheduler::{generated, member};
use super::{GENERATED, Port, Process, Rule, Wire, Wiring, append};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::{Attribute, Ident, ItemMod};

/// A rule is given by the indices of its process and of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Question {
    /// Has the network's budgets as its own.
    Budgets,
    /// Drops a value of the wire.
    Weigh(usize),
    /// Returns the wire's initial value.
    Initial(usize),
    /// Makes that value, and drops it.
    InitialBalance(usize),
    /// Returns its argument, if the input admits it.
    Admitted(usize),
    /// Tests a value for the input.
    Admission(usize),
    /// Calls the rule's guard.
    Guard(usize, usize),
    /// Calls the rule, after the guards that must fail and the one that must hold.
    Fire(usize, usize),
    /// The same, between weighing copies of the inputs and dropping the outputs. The copies follow
    /// the inputs among the parameters, and each is passed to a [`Question::Weigh`].
    Balance(usize, usize),
    /// The same as `Fire`, returning only the output with this index, where there is one.
    Sent(usize, usize, usize),
}

impl Question {
    pub fn name(self) -> String {
        let text = format!("{self:?}").replace(|c: char| !c.is_alphanumeric(), "_");
        format!("{GENERATED}_{text}")
    }

    fn ident(self, span: Span) -> Ident {
        Ident::new(&self.name(), span)
    }
}

impl Process {
    /// Whether the other rule's guard is known to have been called and to have failed when `rule` fires.
    pub fn rules_out(&self, other: usize, rule: usize) -> bool {
        let is_shared = |port: &Port| {
            let mut own = self.rules[rule].reads.iter();
            own.any(|own| (own.wire, own.is_optional) == (port.wire, port.is_optional))
        };
        !self.is_fair && other < rule && self.rules[other].reads.iter().all(is_shared)
    }
}

pub(super) fn add(wiring: &Wiring, module: &mut ItemMod, attribute: &Attribute) {
    let span = module.ident.span();
    let budgets = attribute
        .meta
        .require_list()
        .ok()
        .filter(|list| !list.tokens.is_empty());
    let (budgets, name) = (
        budgets.map(|list| &list.tokens).into_iter(),
        Question::Budgets.ident(span),
    );
    let mut items = quote_spanned!(span=> #(#[::costcheck::cost(#budgets)])* fn #name() {});
    for (index, wire) in wiring.wires.iter().enumerate() {
        items.extend(about_wire(index, wire));
    }
    for (index, process) in wiring.processes.iter().enumerate() {
        items.extend((0..process.rules.len()).map(|rule| about_rule(wiring, index, rule)));
    }
    append(module, items);
}

fn about_wire(index: usize, wire: &Wire) -> TokenStream {
    let (name, span) = (&wire.name, wire.name.span());
    let (ty, ident) = (
        generated("type", name),
        |question: fn(usize) -> Question| question(index).ident(span),
    );
    let weigh = ident(Question::Weigh);
    let mut items = quote_spanned!(span=> fn #weigh(#name: #ty) {});
    if wire.initial.is_some() {
        let (value, balance, initial) = (
            ident(Question::Initial),
            ident(Question::InitialBalance),
            generated("initial", name),
        );
        items.extend(quote_spanned! {span=>
            fn #value() -> #ty { #initial() }
            fn #balance() { #initial(); }
        });
    }
    if wire.input.is_some() {
        let (admitted, admission, admits) = (
            ident(Question::Admitted),
            ident(Question::Admission),
            generated("admits", name),
        );
        items.extend(quote_spanned! {span=>
            fn #admitted(#name: #ty) -> #ty { if !#admits(&#name) { ::core::unreachable!() } #name }
            fn #admission(#name: &#ty) { #admits(#name); }
        });
    }
    items
}

fn about_rule(wiring: &Wiring, process_index: usize, index: usize) -> TokenStream {
    let process = &wiring.processes[process_index];
    let (rule, span) = (&process.rules[index], process.rules[index].name.span());
    let names = |rule: &Rule| {
        Vec::from_iter(
            rule.reads
                .iter()
                .map(|port| wiring.wires[port.wire].name.clone()),
        )
    };
    let type_of = |port: &Port| {
        let ty = generated("type", &wiring.wires[port.wire].name);
        if port.is_optional {
            quote_spanned!(span=> ::core::option::Option<#ty>)
        } else {
            quote_spanned!(span=> #ty)
        }
    };
    let guard_of = |rule: &Rule| {
        let path = member(process, &generated("when", &rule.name));
        rule.guard
            .as_ref()
            .map(|_| quote_spanned!(span=> self::#path))
    };
    let (inputs, types) = (names(rule), Vec::from_iter(rule.reads.iter().map(type_of)));
    let mut checks = TokenStream::new();
    for (other, earlier) in process.rules.iter().enumerate() {
        let inputs = names(earlier);
        let holds = guard_of(earlier).map_or(
            quote_spanned!(span=> true),
            |guard| quote_spanned!(span=> #guard(#(&#inputs),*)),
        );
        if other == index {
            checks.extend(quote_spanned!(span=> if !#holds { ::core::unreachable!() }));
        } else if process.rules_out(other, index) {
            checks.extend(quote_spanned!(span=> if #holds { ::core::unreachable!() }));
        }
    }
    let (function, params) = (
        member(process, &rule.name),
        quote_spanned!(span=> #(#inputs: #types,)*),
    );
    let call = quote_spanned!(span=> self::#function(#(#inputs),*));
    let ident = |question: fn(usize, usize) -> Question| question(process_index, index).ident(span);
    let (fire, balance, test) = (
        ident(Question::Fire),
        ident(Question::Balance),
        ident(Question::Guard),
    );
    let copies = Vec::from_iter(
        (0..inputs.len()).map(|at| format_ident!("{GENERATED}_copy{at}", span = span)),
    );
    let weighings = rule.reads.iter().zip(&copies).map(|(port, copy)| {
        let weigh = Question::Weigh(port.wire).ident(span);
        if port.is_optional {
            quote_spanned!(span=> if let ::core::option::Option::Some(#copy) = #copy { #weigh(#copy); })
        } else {
            quote_spanned!(span=> #weigh(#copy);)
        }
    });
    let outputs = rule.writes.iter().map(type_of);
    let mut items = quote_spanned! {span=>
        fn #fire(#params) -> (#(#outputs),*) { #checks #call }
        fn #balance(#params #(#copies: #types,)*) { #(#weighings)* #checks #call; }
    };
    items.extend(guard_of(rule).map(
        |guard| quote_spanned!(span=> fn #test(#(#inputs: &#types),*) { #guard(#(#inputs),*); }),
    ));
    let results = Vec::from_iter(
        (0..rule.writes.len()).map(|at| format_ident!("{GENERATED}_result{at}", span = span)),
    );
    for (at, (port, result)) in rule.writes.iter().zip(&results).enumerate() {
        let (sent, ty) = (
            Question::Sent(process_index, index, at).ident(span),
            generated("type", &wiring.wires[port.wire].name),
        );
        let present = port.is_optional.then(|| {
            quote_spanned! {span=>
                let ::core::option::Option::Some(#result) = #result else { ::core::unreachable!() };
            }
        });
        items.extend(quote_spanned! {span=>
            fn #sent(#params) -> #ty { #checks let (#(#results),*) = #call; #present #result }
        });
    }
    items
}
