//! The intermediate form: first-order, monomorphic, in let-normal form, with structured control.
//!
//! A [`Program`] holds one root function and all that it can reach, standard models and drop glue
//! included. Generics are specialised. A closure is a struct of its captures, and a `dyn` or `fn`
//! pointer type is an enum of the values that are erased to it. Nothing here knows `syn`.
//!
//! The engines rely on Rust's aliasing rules, so lowering keeps these invariants:
//!
//! - Between `Rvalue::MutRef(place)` and the last use of that borrow, `place` is neither read nor
//!   written by another path. A two-phase borrow is taken after the other arguments are evaluated,
//!   a `ref mut` binding after its guard, and a closure captures the precise places that it uses.
//! - A value that holds a `&mut` is moved or reborrowed, never copied.
//! - A [`Projection::Variant`] is used only after a [`StmtKind::Switch`] on the same place chose it.
//! - Assignment drops nothing. Every drop is a call of glue, behind a flag where it is conditional.

mod body;
mod print;
mod types;

pub use body::*;
pub use types::*;

use crate::span::{Obstacle, Span};
use crate::spec::Attribute;

/// An index into [`Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

/// An index into [`Function::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Local(pub u32);

/// An index into [`Program::resources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId(pub u32);

/// An index into [`Program::const_params`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstParamId(pub u32);

/// One root function and everything that it can reach.
#[derive(Clone, Debug)]
pub struct Program {
    pub root: FunctionId,
    pub functions: Vec<Function>,
    pub types: Vec<Type>,
    /// The root's const generics, which stay symbolic.
    pub const_params: Vec<ConstParam>,
    /// The declared resources that the program or its attributes name.
    pub resources: Vec<Resource>,
    /// The user's cost tables. With none, there is no [`Event::Construct`].
    pub tables: crate::config::Tables,
    /// The highest degree of polynomial that is searched for.
    pub max_degree: usize,
}

impl Program {
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn ty(&self, id: TypeId) -> &Type {
        &self.types[id.0 as usize]
    }
}

/// A const generic of the root function.
#[derive(Clone, Debug)]
pub struct ConstParam {
    pub name: String,
    pub ty: IntType,
}

/// A resource declared by `resources!`.
#[derive(Clone, Debug)]
pub struct Resource {
    pub name: String,
    pub reusable: bool,
}

/// One specialisation of a function, a closure, a model or a piece of glue.
#[derive(Clone, Debug)]
pub struct Function {
    /// The name for messages: `dedup`, `Vec::push`, `closure`.
    pub name: String,
    pub origin: Origin,
    pub span: Span,
    pub params: Vec<Local>,
    /// Holds the result at each [`StmtKind::Return`].
    pub result: Local,
    pub locals: Vec<LocalDecl>,
    pub body: Body,
    /// The `#[cost]` attributes of the function, or of the trait method that it stands for.
    pub contracts: Vec<Contract>,
}

impl Function {
    pub fn local(&self, local: Local) -> &LocalDecl {
        &self.locals[local.0 as usize]
    }
}

/// Where a function comes from, which decides what a call of it costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A user's function or closure: a call is one step, one call and one frame.
    User,
    /// A model, a derived impl, drop glue or `dyn` dispatch: a call is free, and its spans are
    /// never shown.
    Library,
    /// The drop glue or a derived impl of a recursive type: like `Library`, but a call is a frame.
    RecursiveGlue,
}

#[derive(Clone, Debug)]
pub struct LocalDecl {
    /// The user's name for it, if it has one. A parameter with a pattern has none.
    pub name: Option<String>,
    pub ty: TypeId,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// Control that reaches the end of the block returns.
    Code(Block),
    /// Only the contracts are known: the function is `trusted`.
    Trusted,
    /// Only the contracts are known: it is a trait's method, and every impl is checked against them.
    Contract,
    /// The function could not be read. Its parameters are still declared, as far as they are known.
    Unknown(Obstacle),
}

/// A `#[cost]` attribute, with the names in it that only the front end can resolve.
#[derive(Clone, Debug)]
pub struct Contract {
    pub attribute: Attribute,
    /// The value of each of [`Attribute::free_names`] that is an integer constant or a const generic.
    pub consts: Vec<(String, Length)>,
    /// The resource that each name under `uses` resolves to.
    pub resources: Vec<(String, ResourceId)>,
}
