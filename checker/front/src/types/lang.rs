//! The items of the models that the language itself refers to.

use super::{BinaryOp, CallKind, UnaryOp};
use crate::lean::Listed;
use crate::resolve::{AdtId, AliasId, Def, FnId, Index, Owner, TraitId};

macro_rules! lang_items {
    ($($name:ident: $kind:ident($id:ident) = $path:literal,)*) => {
        pub(super) struct Lang {
            $(pub $name: $id,)*
            pub operators: Vec<OperatorMethod>,
            pub auto_traits: Vec<TraitId>,
        }

        impl Lang {
            /// The error is the path of one that is missing.
            pub fn find(index: &Index) -> Result<Lang, &'static str> {
                Ok(Lang {
                    $($name: match index.model($path) {
                        Some(Def::$kind(id)) => id,
                        _ => return Err($path),
                    },)*
                    operators: operators(index).ok_or("the operator traits")?,
                    auto_traits: ["marker::Send", "marker::Sync", "marker::Unpin"].iter().filter_map(|path| match index.model(path)? {
                        Def::Trait(id) => Some(id),
                        _ => None,
                    }).listed(),
                })
            }
        }
    };
}

lang_items! {
    boxed: Adt(AdtId) = "boxed::Box",
    pin: Adt(AdtId) = "pin::Pin",
    rc: Adt(AdtId) = "rc::Rc",
    resource: Adt(AdtId) = "costcheck::Resource",
    option: Adt(AdtId) = "option::Option",
    result: Adt(AdtId) = "result::Result",
    control_flow: Adt(AdtId) = "ops::ControlFlow",
    clone: Trait(TraitId) = "clone::Clone",
    copy: Trait(TraitId) = "marker::Copy",
    sized: Trait(TraitId) = "marker::Sized",
    drop: Trait(TraitId) = "ops::Drop",
    call: Trait(TraitId) = "ops::Fn",
    call_mut: Trait(TraitId) = "ops::FnMut",
    call_once: Trait(TraitId) = "ops::FnOnce",
    async_call: Trait(TraitId) = "ops::AsyncFn",
    async_call_mut: Trait(TraitId) = "ops::AsyncFnMut",
    async_call_once: Trait(TraitId) = "ops::AsyncFnOnce",
    future: Trait(TraitId) = "future::Future",
    index_trait: Trait(TraitId) = "ops::Index",
    call_output: Alias(AliasId) = "ops::FnOnce::Output",
    future_output: Alias(AliasId) = "future::Future::Output",
    deref_target: Alias(AliasId) = "ops::Deref::Target",
    deref: Fn(FnId) = "ops::Deref::deref",
    deref_mut: Fn(FnId) = "ops::DerefMut::deref_mut",
    index: Fn(FnId) = "ops::Index::index",
    index_mut: Fn(FnId) = "ops::IndexMut::index_mut",
    from: Fn(FnId) = "convert::From::from",
    into_iter: Fn(FnId) = "iter::IntoIterator::into_iter",
    next: Fn(FnId) = "iter::Iterator::next",
    into_future: Fn(FnId) = "future::IntoFuture::into_future",
}

impl Lang {
    /// The traits through which a value can be called, in the order that rustc tries them.
    pub fn call_traits(&self) -> [(CallKind, TraitId); 3] {
        [
            (CallKind::Fn, self.call),
            (CallKind::FnMut, self.call_mut),
            (CallKind::FnOnce, self.call_once),
        ]
    }

    /// The `Fn` trait of the same kind as an `AsyncFn` trait.
    pub fn without_async(&self, id: TraitId) -> Option<TraitId> {
        let kind = [self.async_call, self.async_call_mut, self.async_call_once]
            .iter()
            .position(|own| *own == id)?;
        Some(self.call_traits()[kind].1)
    }

    pub fn call_kind(&self, id: TraitId) -> Option<CallKind> {
        self.call_traits()
            .into_iter()
            .find(|(_, own)| *own == id)
            .map(|(kind, _)| kind)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Assign(BinaryOp),
}

/// The method that overloads an operator.
pub(super) struct OperatorMethod {
    pub operator: Operator,
    pub owner: TraitId,
    pub method: FnId,
}

fn operators(index: &Index) -> Option<Vec<OperatorMethod>> {
    use BinaryOp::*;
    let mut paths = vec![
        (Operator::Unary(UnaryOp::Neg), "ops::Neg::neg".to_owned()),
        (Operator::Unary(UnaryOp::Not), "ops::Not::not".to_owned()),
    ];
    for (op, name) in [
        (Add, "Add"),
        (Sub, "Sub"),
        (Mul, "Mul"),
        (Div, "Div"),
        (Rem, "Rem"),
        (Shl, "Shl"),
        (Shr, "Shr"),
        (And, "BitAnd"),
        (Or, "BitOr"),
        (Xor, "BitXor"),
    ] {
        let method = name.to_lowercase();
        paths.push((Operator::Binary(op), format!("ops::{name}::{method}")));
        paths.push((
            Operator::Assign(op),
            format!("ops::{name}Assign::{method}_assign"),
        ));
    }
    for (op, path) in [
        (Eq, "Eq::eq"),
        (Ne, "Eq::ne"),
        (Lt, "Ord::lt"),
        (Le, "Ord::le"),
        (Gt, "Ord::gt"),
        (Ge, "Ord::ge"),
    ] {
        paths.push((Operator::Binary(op), format!("cmp::Partial{path}")));
    }
    let find = |(operator, path): (Operator, String)| {
        let Def::Fn(method) = index.model(&path)? else {
            return None;
        };
        let Owner::Trait(owner) = index.functions.get(method).owner else {
            return None;
        };
        Some(OperatorMethod {
            operator,
            owner,
            method,
        })
    };
    paths.into_iter().map(find).collect()
}

impl Lang {
    pub fn method_of(&self, operator: Operator) -> Option<FnId> {
        self.operators
            .iter()
            .find(|entry| entry.operator == operator)
            .map(|entry| entry.method)
    }

    pub fn operator_of(&self, method: FnId) -> Option<Operator> {
        self.operators
            .iter()
            .find(|entry| entry.method == method)
            .map(|entry| entry.operator)
    }

    /// The operator of a trait whose impls for numbers are built in, as those that compare are not.
    pub fn arithmetic(&self, id: TraitId) -> Option<Operator> {
        let operator = self
            .operators
            .iter()
            .find(|entry| entry.owner == id)?
            .operator;
        (!matches!(operator, Operator::Binary(op) if op.is_comparison())).then_some(operator)
    }
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge
        )
    }

    pub fn is_shift(self) -> bool {
        matches!(self, BinaryOp::Shl | BinaryOp::Shr)
    }
}
