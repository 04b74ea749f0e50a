//! Visits the parts of the typed tree.

use super::*;
use crate::lean::{Listed, PushAll};

macro_rules! walks {
    ($Part:ident, $parts:ident, $iter:ident, $($m:tt)?) => {
        /// What is directly inside an expression or a pattern.
        pub enum $Part<'a> {
            Expr(&'a $($m)? Expr),
            Pat(&'a $($m)? Pat),
        }

        impl Expr {
            /// In the order in which they are written. A closure's body is not among them.
            pub fn $parts(&$($m)? self) -> Vec<$Part<'_>> {
                use ExprKind::*;
                match &$($m)? self.kind {
                    Local(_) | Static(_) | Literal(_) | Const(..) | ConstParam(_) | Resource(_) | FnItem | Closure(_) | Continue(_) | Break(_, None) => Vec::new(),
                    Field(inner, _) | Deref(inner) | Repeat(inner) | Borrow { place: inner, .. } | RawBorrow(_, inner) | Unary(_, inner)
                    | Cast(inner) | Coerce(_, inner) | Await(inner) | Temporaries(inner) | Extended(inner) | Loop(_, _, inner)
                    | Iteration(inner) | Labelled(_, inner) | Break(_, Some(inner)) | Return(inner) => vec![$Part::Expr(inner)],
                    Index(a, b) | Binary(_, a, b) | And(a, b) | Or(a, b) | Assign(a, b) | AssignOp(_, a, b) => vec![$Part::Expr(a), $Part::Expr(b)],
                    Tuple(all) | Array(all) | Call { args: all, .. } => all.$iter().map($Part::Expr).listed(),
                    CallValue { callee, args, .. } => [$Part::Expr(callee)].into_iter().chain(args.$iter().map($Part::Expr)).listed(),
                    Adt { fields, base, .. } => {
                        let base = base.$iter().map(|base| $Part::Expr(base));
                        fields.$iter().map(|(_, field)| $Part::Expr(field)).chain(base).listed()
                    }
                    If { condition, then, otherwise, .. } => [condition, then].into_iter().chain(otherwise).map(|part| $Part::Expr(part)).listed(),
                    Let(pat, place) => vec![$Part::Pat(pat), $Part::Expr(place)],
                    Match(place, arms) => {
                        let mut parts = vec![$Part::Expr(place)];
                        for Arm { pat, guard, value } in arms {
                            parts.push($Part::Pat(pat));
                            parts.push_all(guard.$iter().chain([value]).map($Part::Expr));
                        }
                        parts
                    }
                    Block(statements, tail) => {
                        let mut parts = Vec::new();
                        for statement in statements {
                            match statement {
                                Stmt::Expr(effect) => parts.push($Part::Expr(effect)),
                                Stmt::Let { pat, init, otherwise } => {
                                    parts.push($Part::Pat(pat));
                                    parts.push_all(init.$iter().map($Part::Expr));
                                    parts.push_all(otherwise.$iter().map(|block| $Part::Expr(block)));
                                }
                            }
                        }
                        parts.push_all(tail.$iter().map(|tail| $Part::Expr(tail)));
                        parts
                    }
                }
            }
        }

        impl Pat {
            pub fn $parts(&$($m)? self) -> Vec<$Part<'_>> {
                use PatKind::*;
                match &$($m)? self.kind {
                    Wild | Binding { sub: None, .. } => Vec::new(),
                    Binding { sub: Some(inner), .. } | Deref(inner) => vec![$Part::Pat(inner)],
                    Fields(fields) | Variant(_, fields) => fields.$iter().map(|(_, field)| $Part::Pat(field)).listed(),
                    Constant(value) => vec![$Part::Expr(value)],
                    Range { low, high, .. } => low.$iter().chain(high).map(|end| $Part::Expr(end)).listed(),
                    Slice { prefix, rest, suffix } => prefix.$iter().chain(rest.$iter().map(|rest| &$($m)? **rest)).chain(suffix).map($Part::Pat).listed(),
                    Or(all) => all.$iter().map($Part::Pat).listed(),
                }
            }
        }
    };
}

walks!(Part, parts, iter,);
walks!(PartMut, parts_mut, iter_mut, mut);

impl Expr {
    pub fn is_place(&self) -> bool {
        matches!(
            self.kind,
            ExprKind::Local(_)
                | ExprKind::Static(_)
                | ExprKind::Field(..)
                | ExprKind::Deref(_)
                | ExprKind::Index(..)
        )
    }
}

impl Body {
    /// Visits every expression, those in closures too, each before its parts.
    pub fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        let mut pending = vec![Part::Expr(&self.value)];
        while let Some(part) = pending.pop() {
            let parts = match part {
                Part::Pat(pat) => pat.parts(),
                Part::Expr(expr) => {
                    visit(expr);
                    match expr.kind {
                        ExprKind::Closure(index) => {
                            vec![Part::Expr(&self.closures[index as usize].value)]
                        }
                        _ => expr.parts(),
                    }
                }
            };
            pending.push_all(parts.into_iter().rev());
        }
    }
}
