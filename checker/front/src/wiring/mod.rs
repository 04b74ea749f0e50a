//! Expands `#[network]`, for the compiler and for the checker alike.
//!
//! In: the syntax of one module. Out: its [`Wiring`], and the module with its scheduler. The checker
//! gets the same module and some more functions, which pose its questions. No name is resolved here.

mod connections;
mod questions;
mod scheduler;
mod syntax;

use crate::lean::{Arrange, Listed, PushAll};
pub use questions::Question;
use quote::ToTokens;
use syn::{Attribute, Expr, Ident, ItemMod, Type};

/// The start of the name of each item that the expansion adds, other than `Network`.
pub const GENERATED: &str = "__network";

/// What a module declares. Wires are named by their index.
#[derive(Default)]
pub struct Wiring {
    pub wires: Vec<Wire>,
    /// In the order in which they take turns.
    pub processes: Vec<Process>,
    /// With any of these, ports may be missing, and there is nothing to analyse.
    pub errors: Vec<syn::Error>,
}

pub struct Wire {
    pub name: Ident,
    pub ty: Type,
    pub docs: Vec<Attribute>,
    /// If it is fed from outside, what a reference to the value must satisfy.
    pub input: Option<Vec<Expr>>,
    pub is_output: bool,
    pub initial: Option<Expr>,
}

pub struct Process {
    pub name: Ident,
    pub is_fair: bool,
    /// It is a module of rules, and not one function.
    pub is_module: bool,
    pub rules: Vec<Rule>,
}

pub struct Rule {
    pub name: Ident,
    pub reads: Vec<Port>,
    pub writes: Vec<Port>,
    pub guard: Option<Expr>,
    /// The function's parameters, with references as their types.
    guard_params: Vec<proc_macro2::TokenStream>,
}

pub struct Port {
    /// As it is written.
    pub name: Ident,
    pub wire: usize,
    /// The rule takes or gives an `Option`, and does not need a value.
    pub is_optional: bool,
}

impl Process {
    /// The wires that any of its rules reads, or writes.
    pub fn wires(&self, ports: fn(&Rule) -> &[Port]) -> Vec<usize> {
        let mut wires: Vec<usize> = self
            .rules
            .iter()
            .flat_map(ports)
            .map(|port| port.wire)
            .listed();
        wires.arrange();
        wires.dedup();
        wires
    }
}

/// Replaces the module by what the compiler gets. `bounds` is the value of `Network::BOUNDS`.
/// If the build is to fail anyway, the scheduler calls no rule, so that one mistake gives one error.
pub fn expand(module: &mut ItemMod, bounds: impl ToTokens, is_doomed: bool) -> Wiring {
    let mut wiring = syntax::read(module);
    if wiring.errors.is_empty() {
        wiring.errors = connections::check(&wiring);
    }
    scheduler::add(
        &wiring,
        module,
        bounds,
        is_doomed || !wiring.errors.is_empty(),
    );
    wiring
}

pub(crate) fn is_named_network(attribute: &syn::Path) -> bool {
    attribute
        .segments
        .last()
        .is_some_and(|last| last.ident == "network")
}

/// If the module looks like a network, expands it and adds the checker's questions. It is one only
/// if the attribute that is returned turns out to be costcheck's.
pub(crate) fn expand_to_check(module: &mut ItemMod) -> Option<(Attribute, Wiring)> {
    let attribute = module
        .attrs
        .iter()
        .find(|attr| is_named_network(attr.path()))?
        .clone();
    let wiring = expand(
        module,
        quote::quote!(::costcheck::network::Bounds::UNKNOWN),
        false,
    );
    if wiring.errors.is_empty() {
        questions::add(&wiring, module, &attribute);
    }
    Some((attribute, wiring))
}

fn append(module: &mut ItemMod, items: proc_macro2::TokenStream) {
    let file: syn::File = syn::parse2(items).expect("the expansion is well formed");
    if let Some((_, own)) = &mut module.content {
        own.push_all(file.items);
    }
}
