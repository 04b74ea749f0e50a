//! The typed tree of a body, in which nothing is implicit except moves, copies and drops.
//!
//! An expression is a *place* if it is a `Local`, `Static`, `Field`, `Deref` or `Index`. A place that
//! stands where a value is needed is copied if its type is `Copy`, and moved if not. A value that
//! stands where a place is needed (under `Borrow`, `Field`, `Deref`, `Index`, or as what a pattern is
//! matched against) is put in a temporary. That is dropped at the end of the nearest enclosing
//! statement or [`ExprKind::Temporaries`], unless the value is [`ExprKind::Extended`].
//!
//! Types are in terms of the body's generic parameters: see `Context::instantiate`.

use super::{Args, Mutability, Ty};
use crate::resolve::{ConstId, FnId, ResourceId};
use crate::span::Span;

/// An index into [`Body::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub u32);

/// Names a [`ExprKind::Loop`] or an [`ExprKind::Labelled`] within one body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

#[derive(Clone, Debug)]
pub struct Body {
    /// The variables of the body and of all the closures in it.
    pub locals: Vec<LocalDecl>,
    pub params: Vec<Pat>,
    /// For an `async fn`, a future that captures all the parameters.
    pub value: Expr,
    pub closures: Vec<Closure>,
    /// The type behind each of the function's `impl Trait` results.
    pub hidden: Vec<Ty>,
    /// What name resolution took on trust. Any result that depends on the body must list it.
    pub assumptions: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct LocalDecl {
    /// None for a variable that desugaring or a macro made.
    pub name: Option<String>,
    pub ty: Ty,
    pub span: Span,
}

/// A closure or an `async` block. Its body names the variables of the enclosing body directly: each
/// such place that it reads or writes starts with exactly one of the captured places.
#[derive(Clone, Debug)]
pub struct Closure {
    /// How the body takes the captures. A future takes them as `FnOnce`.
    pub kind: CallKind,
    pub is_future: bool,
    /// It is an `async` closure, whose value is only the making of its future.
    pub is_async: bool,
    pub captures: Vec<Capture>,
    pub params: Vec<Pat>,
    pub result: Ty,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CallKind {
    Fn,
    FnMut,
    FnOnce,
}

#[derive(Clone, Debug)]
pub struct Capture {
    pub local: LocalId,
    pub path: Vec<Step>,
    /// The type of the place. What is stored is a reference to it if it is borrowed.
    pub ty: Ty,
    /// None if the place is moved or copied into the closure.
    pub borrow: Option<Mutability>,
}

/// A step from a place to a part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A field of a struct or a tuple.
    Field(u32),
    /// Through a reference or a `Box`.
    Deref,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Local(LocalId),
    Static(ConstId),
    /// A field of a struct, a union or a tuple.
    Field(Box<Expr>, u32),
    /// Through a reference, a raw pointer or a `Box`. An overloaded `*` is this around a `Call`.
    Deref(Box<Expr>),
    /// An array or a slice, by a `usize`. An overloaded index is a `Deref` around a `Call`.
    Index(Box<Expr>, Box<Expr>),

    Literal(Literal),
    /// A `const`. For one of a trait, `Context::resolve_const` finds the impl's.
    Const(ConstId, Args),
    /// A const generic, by its index in the body's [`Args`].
    ConstParam(u32),
    /// A name that `resources!` declared. Its type is the model `costcheck::Resource`.
    Resource(ResourceId),
    /// The one value of a `FnDef` or `Constructor` type.
    FnItem,
    /// Makes the closure or future with this index in [`Body::closures`].
    Closure(u32),
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    /// `[value; N]`, where the type gives `N`.
    Repeat(Box<Expr>),
    /// A struct, a union or a variant. The fields are in the order of evaluation, and the missing
    /// ones are then moved or copied out of the place `base`.
    Adt {
        variant: u32,
        fields: Vec<(u32, Expr)>,
        base: Option<Box<Expr>>,
    },

    /// A two-phase borrow is a direct operand of a call, and the later operands may read its place.
    Borrow {
        mutability: Mutability,
        two_phase: bool,
        place: Box<Expr>,
    },
    /// A raw pointer to the place.
    RawBorrow(Mutability, Box<Expr>),
    /// On an integer, a float or a `bool`.
    Unary(UnaryOp, Box<Expr>),
    /// On integers, floats, `bool`s, `char`s and pointers. All other operators are calls.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `&&`. In the condition of an `If` or in a guard, either side may hold a `Let`.
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// `as` between numbers, `bool`s, `char`s and pointers, or from an enum with no fields.
    Cast(Box<Expr>),
    Coerce(Coercion, Box<Expr>),
    /// The place and the value. The value is evaluated first.
    Assign(Box<Expr>, Box<Expr>),
    /// `place op= value` on the types of `Binary`. The value is evaluated first.
    AssignOp(BinaryOp, Box<Expr>, Box<Expr>),

    /// For a trait's method, `Context::resolve_call` finds what runs.
    Call {
        function: FnId,
        generics: Args,
        args: Vec<Expr>,
    },
    /// Calls a function value. `callee` is `&F`, `&mut F` or `F`, as `kind` says, and `F` is a closure, a
    /// `FnDef`, a `Constructor`, a `FnPtr`, a `dyn`, a root's parameter, or references and boxes around one.
    CallValue {
        kind: CallKind,
        callee: Box<Expr>,
        args: Vec<Expr>,
    },
    /// Consumes a future and runs it to its end.
    Await(Box<Expr>),

    Block(Vec<Stmt>, Option<Box<Expr>>),
    /// The temporaries that are made inside are dropped at its end.
    Temporaries(Box<Expr>),
    /// A value whose temporary lives as long as the variables of the nearest enclosing `let`.
    Extended(Box<Expr>),
    /// Temporaries of a `Let` in the condition live through `then`. With `rescoped` (edition 2024)
    /// they are dropped at its end, or before `otherwise`; without, they belong to the enclosing scope.
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
        rescoped: bool,
    },
    /// Whether the place matches. Only in a condition or a guard, under nothing but `And`.
    Let(Box<Pat>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    Loop(LabelId, LoopKind, Box<Expr>),
    /// The body that was written in the nearest `Loop`: to get here is to start an iteration.
    Iteration(Box<Expr>),
    /// A block that a `Break` can leave.
    Labelled(LabelId, Box<Expr>),
    Break(LabelId, Option<Box<Expr>>),
    Continue(LabelId),
    /// Leaves the nearest closure, future or function.
    Return(Box<Expr>),
}

/// How a loop was written. `for p in e { b }` is
/// `match into_iter(e) { mut i => loop { match next(&mut i) { None => break, Some(p) => b } } }`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    Loop,
    While,
    For,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// An integer, a `char`, or a `bool` as 0 or 1. A minus sign is folded in.
    Int(i128),
    /// A `u128` that is above `i128::MAX`.
    Huge(u128),
    /// The digits as they were written, with any sign and exponent, and no suffix or underscore.
    Float(String),
    /// A `&str` or a `&[u8; N]`; in a pattern also a `&[u8]`.
    Bytes(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coercion {
    /// From `!`.
    Never,
    /// Behind a reference, a raw pointer or a smart pointer: an array to a slice, a value to a
    /// `dyn`, or a `dyn` to that of a supertrait.
    Unsize,
    /// A function item, a constructor or a closure with no captures, to a `fn` pointer.
    FnPointer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    And,
    Or,
    Xor,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    /// The pattern is matched against `init` as a place. The temporaries of `init` are dropped
    /// before `otherwise` runs.
    Let {
        pat: Pat,
        init: Option<Expr>,
        otherwise: Option<Box<Expr>>,
    },
    /// The value is dropped, and then the temporaries.
    Expr(Expr),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pat: Pat,
    /// It runs again for each alternative of an or-pattern that matches.
    pub guard: Option<Expr>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub kind: PatKind,
    /// The type of the place that it is matched against.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wild,
    /// `borrow` is None if the place is moved or copied into the variable.
    Binding {
        local: LocalId,
        borrow: Option<Mutability>,
        sub: Option<Box<Pat>>,
    },
    /// Through a reference.
    Deref(Box<Pat>),
    /// Some fields of a struct, a union or a tuple.
    Fields(Vec<(u32, Pat)>),
    /// A variant of an enum, and some of its fields.
    Variant(u32, Vec<(u32, Pat)>),
    /// Equal to a `Literal` or a `Const`, of the pattern's own type. No user's `eq` is called.
    Constant(Box<Expr>),
    /// Each end is a `Literal` or a `Const`.
    Range {
        low: Option<Box<Expr>>,
        high: Option<Box<Expr>>,
        inclusive: bool,
    },
    /// An array or a slice. `rest` is there if `..` is, and is matched against what lies between.
    Slice {
        prefix: Vec<Pat>,
        rest: Option<Box<Pat>>,
        suffix: Vec<Pat>,
    },
    /// Each alternative binds the same variables.
    Or(Vec<Pat>),
}
