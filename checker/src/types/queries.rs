//! What later stages ask of the front end.
//!
//! A query that takes a `root` works on types whose only generic parameters are that function's,
//! under its `where` clauses.
#![allow(unused_variables)]

use super::*;
use crate::resolve::*;
use crate::source::{CrateSpec, SourceError, SourceProvider};
use crate::span::{FileId, Obstacle, Span};
use std::path::PathBuf;
use std::rc::Rc;

/// One crate, its dependencies and the models. Every answer is worked out on demand and cached.
pub struct Context {}

/// A generic parameter.
#[derive(Clone, Debug)]
pub struct GenericParam {
    pub name: String,
    /// The type of a const generic.
    pub const_ty: Option<Ty>,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub params: Vec<Ty>,
    pub result: Ty,
}

/// What a call runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee {
    /// A free function, an impl's method or a trait's default method, with its own arguments.
    Item(FnId, Args),
    /// A method of the `dyn` that is the call's `Self`.
    Virtual,
    /// `Self` is a parameter of the root or hangs on one, so only a `where` clause is known.
    Param,
    /// `Clone::clone` of a tuple or a closure (field by field), or of a function item or pointer.
    BuiltinClone,
    /// An operator trait's method on numbers or `bool`s, for which the models have no impl. Each
    /// operand may be behind one `&`. With `assign`, the first operand is a `&mut`.
    Binary { op: BinaryOp, assign: bool },
    /// Likewise for `Neg` and `Not`.
    Unary(UnaryOp),
}

impl Context {
    /// Reads and indexes the crate. `proc_macro2::fallback::force()` must be on inside a macro.
    pub fn new(
        provider: Box<dyn SourceProvider>,
        spec: &CrateSpec,
    ) -> Result<Context, SourceError> {
        todo!()
    }
    /// The user's functions in the crate itself, nested and bodiless ones too, in source order.
    pub fn functions(&self) -> Vec<FnId> {
        todo!()
    }
    pub fn function(&self, id: FnId) -> Rc<Function> {
        todo!()
    }
    pub fn adt(&self, id: AdtId) -> Rc<Adt> {
        todo!()
    }
    pub fn constant(&self, id: ConstId) -> Rc<Const> {
        todo!()
    }
    pub fn resource(&self, id: ResourceId) -> Rc<Resource> {
        todo!()
    }
    /// Those of the function's attributes that resolve to `costcheck::cost`.
    pub fn cost_attributes(&self, id: FnId) -> Vec<syn::Attribute> {
        todo!()
    }
    /// Where a token of an attribute is.
    pub fn span(&self, span: proc_macro2::Span) -> Span {
        todo!()
    }
    pub fn file_path(&self, file: FileId) -> PathBuf {
        todo!()
    }
    pub fn file_text(&self, file: FileId) -> Rc<str> {
        todo!()
    }
    pub fn is_model_file(&self, file: FileId) -> bool {
        todo!()
    }
    /// The user's files that have been read so far.
    pub fn files_read(&self) -> Vec<PathBuf> {
        todo!()
    }
    /// An item of the models: `"boxed::Box"`, or a member, `"clone::Clone::clone"`.
    pub fn model(&self, path: &str) -> Option<Def> {
        todo!()
    }
    /// The parameters that a function's [`Args`] stand for.
    pub fn generic_params(&self, id: FnId) -> Vec<GenericParam> {
        todo!()
    }
    /// Each parameter as its own argument: how a root is instantiated.
    pub fn identity_args(&self, id: FnId) -> Args {
        todo!()
    }
    /// In terms of the function's own parameters. A type that is not known is `TyKind::Unknown`.
    pub fn signature(&self, id: FnId) -> Rc<Signature> {
        todo!()
    }
    /// The name of each parameter that is a plain variable or `self`.
    pub fn param_names(&self, id: FnId) -> Vec<Option<String>> {
        todo!()
    }
    pub fn body(&self, id: BodyId) -> Result<Rc<Body>, Obstacle> {
        todo!()
    }
    /// Substitutes `args`, resolves associated types and reveals `impl Trait`. Parts that cannot be
    /// worked out become `TyKind::Unknown`.
    pub fn instantiate(&self, ty: &Ty, args: &[Ty], root: FnId) -> Ty {
        todo!()
    }
    /// The instantiated types of the fields of one variant.
    pub fn field_types(&self, adt: AdtId, variant: u32, args: &[Ty], root: FnId) -> Vec<Ty> {
        todo!()
    }
    /// The discriminant of each variant.
    pub fn discriminants(&self, adt: AdtId) -> Result<Vec<i128>, Obstacle> {
        todo!()
    }
    /// What a call with instantiated arguments runs. `span` is the call's, for the obstacle.
    pub fn resolve_call(
        &self,
        function: FnId,
        args: &Args,
        root: FnId,
        span: Span,
    ) -> Result<Callee, Obstacle> {
        todo!()
    }
    /// The constant that has the value, or None if it hangs on a parameter of the root.
    pub fn resolve_const(
        &self,
        id: ConstId,
        args: &Args,
        root: FnId,
        span: Span,
    ) -> Result<Option<(ConstId, Args)>, Obstacle> {
        todo!()
    }
    /// The value of an integer, `char` or `bool` constant, if it is simple enough to work out.
    pub fn const_value(&self, id: ConstId, args: &Args, root: FnId) -> Option<i128> {
        todo!()
    }
    /// The `Const` or `Param` that a path such as `LIMIT`, `Self::SIZE` or `N` names in a function's scope.
    pub fn const_in_scope(&self, function: FnId, path: &str) -> Option<Ty> {
        todo!()
    }
    /// The type that the text names in a function's scope.
    pub fn type_in_scope(&self, function: FnId, text: &str) -> Option<Ty> {
        todo!()
    }
    pub fn resource_in_scope(&self, function: FnId, path: &str) -> Option<ResourceId> {
        todo!()
    }
    pub fn is_copy(&self, ty: &Ty, root: FnId) -> bool {
        todo!()
    }
    /// The `Drop::drop` of the type itself, if it has one. An error if it may have one unseen.
    pub fn drop_impl(&self, ty: &Ty, root: FnId) -> Result<Option<(FnId, Args)>, Obstacle> {
        todo!()
    }
    /// How a `dyn`, a `fn` pointer or a root's parameter can be called, if it is a function value.
    pub fn callable(&self, ty: &Ty, root: FnId) -> Option<Signature> {
        todo!()
    }
    /// Whether the type is known to implement a trait that has no other parameter.
    pub fn implements(&self, ty: &Ty, trait_id: TraitId, root: FnId) -> bool {
        todo!()
    }
    /// The trait's method that an impl's method implements.
    pub fn trait_method_of(&self, id: FnId) -> Option<FnId> {
        todo!()
    }
    /// The methods that implement a trait's method, in all the impls that have been read. An error
    /// if there may be another that could not be read.
    pub fn implementations(&self, method: FnId) -> Result<Vec<FnId>, Obstacle> {
        todo!()
    }
    /// The type as a user would write it.
    pub fn show(&self, ty: &Ty) -> String {
        todo!()
    }
}
