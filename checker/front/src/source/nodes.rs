//! Finds some kinds of node in a piece of syntax. Each visitor is a copy of all of `syn::visit` to compile,
//! so there is just the one.

use syn::visit::{self, Visit};

pub(crate) enum Node<'a> {
    Binding(&'a syn::PatIdent),
    ImplTrait(&'a syn::TypeImplTrait),
    TypePath(&'a syn::TypePath),
    Macro(&'a syn::Macro),
    /// What is inside it is not visited.
    Item,
}

/// Calls the function on each node, outer ones first.
pub(crate) struct Nodes<'f, 'a>(pub &'f mut dyn FnMut(Node<'a>));

impl<'a> Visit<'a> for Nodes<'_, 'a> {
    fn visit_pat_ident(&mut self, node: &'a syn::PatIdent) {
        self.0(Node::Binding(node));
        visit::visit_pat_ident(self, node);
    }

    fn visit_type_impl_trait(&mut self, node: &'a syn::TypeImplTrait) {
        self.0(Node::ImplTrait(node));
        visit::visit_type_impl_trait(self, node);
    }

    fn visit_type_path(&mut self, node: &'a syn::TypePath) {
        self.0(Node::TypePath(node));
        visit::visit_type_path(self, node);
    }

    fn visit_macro(&mut self, node: &'a syn::Macro) {
        self.0(Node::Macro(node));
    }

    fn visit_item(&mut self, _: &'a syn::Item) {
        self.0(Node::Item);
    }
}
