//! The items of all crates.

use crate::span::Span;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);
    )*};
}

ids! {
    /// A function or a method, with or without a body.
    FnId,
    /// A struct, an enum or a union.
    AdtId,
    TraitId,
    ImplId,
    /// A `const`, an associated `const` or a `static`.
    ConstId,
    /// A type alias or an associated type.
    AliasId,
    /// A name declared by `resources!`.
    ResourceId,
}

/// Who wrote an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It is in the crate, or in a dependency whose source is read.
    User,
    Model,
    /// A standard derive made it.
    Derived,
}

/// What a function, a constant or a type alias is declared in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Free,
    Impl(ImplId),
    Trait(TraitId),
    /// An `extern` block.
    Foreign,
}

pub struct Function {
    pub name: String,
    /// Relative to the root of its crate: `sort::Stack::push`, `mem::swap`.
    pub path: String,
    /// The `fn` keyword.
    pub span: Span,
    pub origin: Origin,
    pub owner: Owner,
    /// With `cfg_attr` expanded.
    pub attrs: Vec<syn::Attribute>,
    pub has_body: bool,
    pub has_self: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdtKind {
    Struct,
    Enum,
    Union,
}

pub struct Adt {
    pub name: String,
    pub path: String,
    pub span: Span,
    pub origin: Origin,
    pub kind: AdtKind,
    pub attrs: Vec<syn::Attribute>,
    /// A struct or a union has one, with its own name.
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub name: String,
    pub fields: Vec<Field>,
}

pub struct Field {
    /// `"0"`, `"1"`, … for positional fields.
    pub name: String,
}

pub struct Const {
    pub name: String,
    pub span: Span,
    pub origin: Origin,
    pub owner: Owner,
    pub kind: ConstKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstKind {
    Const,
    Static,
    StaticMut,
}

pub struct Resource {
    pub name: String,
    pub reusable: bool,
}

/// An item that a path can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Def {
    Fn(FnId),
    Adt(AdtId),
    Trait(TraitId),
    Const(ConstId),
    Alias(AliasId),
    Resource(ResourceId),
}
