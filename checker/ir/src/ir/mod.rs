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
mod classes;
mod invariants;
mod print;
mod types;
mod visit;

pub use body::*;
pub use classes::CharClass;
pub use invariants::Invariant;
pub use types::*;
pub use visit::*;

use crate::lean::Map;
use crate::span::{Obstacle, Span};
use crate::spec::{Attribute, Expr};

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

/// An index into [`Program::sizes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SizeId(pub u32);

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
    /// The types whose sizes the program or its attributes use.
    pub sizes: Vec<TypeSize>,
    /// What `#[measure]` declares on each type that has one, or what is wrong with that.
    pub measures: Map<TypeId, Result<Vec<(String, Expr)>, String>>,
    /// For each function: it is a model that calls the user's code exactly when the real one does.
    pub is_faithful: Vec<bool>,
    /// For each function: it stands for any impl of a method, on a type parameter of the root.
    pub is_any_impl: Vec<bool>,
    /// The types of growing buffers, where memory is followed.
    pub buffers: Vec<TypeId>,
    /// Those of its types, which the arguments of the root are taken to keep.
    pub invariants: Vec<Invariant>,
    /// What is proved of the root holds of every call of it, and a call does nothing that a contract
    /// cannot state: there are no generics, function values, threads, guards, raw writes or preconditions.
    pub is_self_contained: bool,
    /// The same root with the same contracts, lowered to follow each byte on the heap.
    pub memory: Option<Box<Program>>,
}

/// The size of one Rust type.
#[derive(Clone, Debug)]
pub struct TypeSize {
    /// The type, for messages.
    pub name: String,
    /// Not known for a type parameter, a future and some standard types.
    pub bytes: Option<u64>,
    /// The language says what it is, so it is no assumption.
    pub is_fixed: bool,
    /// What stands for the type in a `size_of` on the root.
    pub spellings: Vec<String>,
    /// What stands for it in code inside the root, for the compiler to confirm the size.
    pub path: Option<String>,
}

impl Program {
    /// All that lowering did not understand, whether or not a run can reach it.
    pub fn obstacles(&self) -> Vec<&Obstacle> {
        let mut found = Vec::new();
        for function in &self.functions {
            match &function.body {
                Body::Code(code) => walk(code, &mut |stmt| {
                    if let StmtKind::Unknown(why) = &stmt.kind {
                        found.push(why);
                    }
                    true
                }),
                Body::Unknown(why) => found.push(why),
                Body::Trusted | Body::Contract => {}
            }
        }
        found
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn size(&self, id: SizeId) -> &TypeSize {
        &self.sizes[id.0 as usize]
    }

    /// The type that `size_of(text)` means on the root.
    pub fn size_named(&self, text: &str) -> Option<SizeId> {
        let is_named = |size: &TypeSize| size.spellings.iter().any(|spelling| spelling == text);
        Some(SizeId(self.sizes.iter().position(is_named)? as u32))
    }

    /// The type of a part of a value of the type `whole`.
    pub fn project(&self, whole: TypeId, step: Projection) -> Option<TypeId> {
        self.ty(whole).project(step)
    }

    pub fn ty(&self, id: TypeId) -> &Type {
        &self.types[id.0 as usize]
    }
}

impl TypeSize {
    /// What a proof that uses the size takes on trust.
    pub fn assumption(&self) -> Option<String> {
        let how = match self.path {
            Some(_) => "which a build confirms",
            None => "which the compiler cannot be asked to confirm here",
        };
        let bytes = self.bytes.filter(|_| !self.is_fixed)?;
        Some(format!("`{}` takes {bytes} bytes, {how}", self.name))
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
    /// The front end's number for the user's function whose body this is.
    pub item: Option<u32>,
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
    /// Only the contracts are known: the function is `trusted`, or they have been proved.
    Trusted,
    /// Only the contracts are known: it is a trait's method, and every impl is checked against them.
    Contract,
    /// The function could not be read. Its parameters are still declared, as far as they are known.
    Unknown(Obstacle),
}

/// A `#[cost]` attribute, with the names in it that only the front end can resolve.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub attribute: Attribute,
    /// The value of each of [`Attribute::free_names`] that is an integer constant or a const generic,
    /// and of each `size_of(T)` that is known, under that text.
    pub consts: Vec<(String, Length)>,
    /// The resource that each name under `uses` resolves to.
    pub resources: Vec<(String, ResourceId)>,
    /// Present if the claims are not the user's but were proved of the body, with what that assumed.
    pub proved_under: Option<Vec<String>>,
}
