//! The items of all crates.

use super::{Doubt, Prepared, Site, Visibility};
use crate::span::{Obstacle, Span};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

macro_rules! ids {
    ($($(#[$doc:meta])* $vis:vis $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(pub u32);

        impl super::Id for $name {
            fn new(index: usize) -> Self {
                $name(index as u32)
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A function or a method, with or without a body.
    pub FnId,
    /// A struct, an enum or a union.
    pub AdtId,
    pub TraitId,
    pub ImplId,
    /// A `const`, an associated `const` or a `static`.
    pub ConstId,
    /// A type alias or an associated type.
    pub AliasId,
    /// A name declared by `resources!`.
    pub ResourceId,
    pub CrateId,
    /// A module, a block, or the variants of an enum.
    pub ScopeId,
    pub MacroId,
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
    pub sig: syn::Signature,
    pub(crate) code: Code,
    pub site: Site,
    pub visibility: Visibility,
    pub doubt: Doubt,
}

/// A body, which is expanded when it is first needed.
#[derive(Default)]
pub(crate) struct Code {
    pub written: RefCell<Option<syn::Block>>,
    pub prepared: OnceCell<Result<Rc<Prepared>, Obstacle>>,
}

impl Code {
    pub fn new(block: Option<syn::Block>) -> Code {
        Code {
            written: RefCell::new(block),
            prepared: OnceCell::new(),
        }
    }

    pub fn of_expr(expr: Option<syn::Expr>) -> Code {
        Code::new(expr.map(|expr| syn::Block {
            brace_token: syn::token::Brace(crate::source::first_token(&expr)),
            stmts: vec![syn::Stmt::Expr(expr, None)],
        }))
    }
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
    pub(crate) generics: syn::Generics,
    pub site: Site,
    pub doubt: Doubt,
    /// For an enum, the scope that holds its variants.
    pub(crate) scope: Option<ScopeId>,
    /// A derive that could not be expanded, and so may have made any impl for the type.
    pub unknown_derive: OnceCell<Obstacle>,
}

pub struct Variant {
    pub name: String,
    pub fields: Vec<Field>,
    pub(crate) shape: Shape,
    pub(crate) discriminant: Option<syn::Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Named,
    Tuple,
    Unit,
}

pub struct Field {
    /// `"0"`, `"1"`, … for positional fields.
    pub name: String,
    pub(crate) member: syn::Member,
    pub(crate) ty: syn::Type,
    pub visibility: Visibility,
}

pub struct Const {
    pub name: String,
    pub span: Span,
    pub origin: Origin,
    pub owner: Owner,
    pub kind: ConstKind,
    pub(crate) ty: syn::Type,
    pub(crate) code: Code,
    pub site: Site,
    pub visibility: Visibility,
    pub doubt: Doubt,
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

pub struct Trait {
    pub name: String,
    pub origin: Origin,
    pub generics: syn::Generics,
    pub supertraits: Vec<syn::TypeParamBound>,
    pub members: Members,
    pub site: Site,
}

pub struct Impl {
    pub span: Span,
    pub generics: syn::Generics,
    pub trait_path: Option<syn::Path>,
    pub self_ty: syn::Type,
    pub members: Members,
    pub site: Site,
    pub doubt: Doubt,
}

/// The items of a trait or an impl.
#[derive(Default)]
pub struct Members {
    pub list: RefCell<Vec<(String, Def)>>,
    /// A macro among them that could not be expanded, and so may have made any member.
    pub unexpanded: OnceCell<Obstacle>,
}

impl Members {
    /// The function or constant of this name.
    pub fn value(&self, name: &str) -> Option<Def> {
        let list = self.list.borrow();
        list.iter()
            .find(|(own, def)| own == name && !matches!(def, Def::Alias(_)))
            .map(|(_, def)| *def)
    }

    pub fn alias(&self, name: &str) -> Option<AliasId> {
        self.list.borrow().iter().find_map(|(own, def)| match def {
            Def::Alias(id) if own == name => Some(*id),
            _ => None,
        })
    }
}

pub struct Alias {
    pub span: Span,
    pub name: String,
    pub owner: Owner,
    pub generics: syn::Generics,
    pub bounds: Vec<syn::TypeParamBound>,
    pub ty: Option<syn::Type>,
    pub site: Site,
    pub doubt: Doubt,
}

/// An item that a path can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Def {
    Fn(FnId),
    Adt(AdtId),
    Trait(TraitId),
    Const(ConstId),
    Alias(AliasId),
    Resource(ResourceId),
}
