//! Marks the pieces of the user's straight-line code that a cost table can price.

use super::builder::Builder;
use crate::config::Construct;
use crate::ir::{Event, Origin};
use crate::resolve::{self, FnId};
use crate::types::{BinaryOp, Callee, Expr, ExprKind};

fn of_operator(op: BinaryOp) -> Construct {
    match op {
        BinaryOp::Mul => Construct::Multiply,
        BinaryOp::Div | BinaryOp::Rem => Construct::Divide,
        BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => {
            Construct::Compare
        }
        BinaryOp::Add
        | BinaryOp::Sub
        | BinaryOp::Shl
        | BinaryOp::Shr
        | BinaryOp::And
        | BinaryOp::Or
        | BinaryOp::Xor => Construct::Arithmetic,
    }
}

impl Builder<'_, '_> {
    /// Nothing is marked unless there is a table, as every statement slows the engines.
    pub(super) fn price(&mut self, construct: Construct) {
        if self.origin == Origin::User && !self.lw.config.tables.is_empty() {
            self.charge_one(Event::Construct(construct));
        }
    }

    /// Marks the expression itself, and none of its parts.
    pub(super) fn price_expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Binary(op, ..) | ExprKind::AssignOp(op, ..) => self.price(of_operator(*op)),
            ExprKind::Unary(..) => self.price(Construct::Arithmetic),
            ExprKind::If { .. } => self.price(Construct::Branch),
            ExprKind::Match(_, arms) if arms.len() > 1 => self.price(Construct::Branch),
            _ => {}
        }
    }

    /// Marks an operator that is written as one, and is a call of the standard library's impl.
    pub(super) fn price_call(&mut self, method: FnId, callee: &Callee) {
        let cx = self.lw.cx;
        match callee {
            Callee::Binary { op, .. } => self.price(of_operator(*op)),
            Callee::Unary(_) => self.price(Construct::Arithmetic),
            Callee::Item(item, _) if cx.function(*item).origin == resolve::Origin::User => {}
            Callee::Item(..) | Callee::Param => {
                let method = cx.function(method);
                match method
                    .path
                    .split("::")
                    .nth(1)
                    .filter(|_| method.origin == resolve::Origin::Model)
                {
                    Some("PartialEq" | "PartialOrd" | "Ord") => self.price(Construct::Compare),
                    Some("Index" | "IndexMut") => self.price(Construct::Index),
                    Some("Mul" | "MulAssign") => self.price(Construct::Multiply),
                    Some("Div" | "DivAssign" | "Rem" | "RemAssign") => {
                        self.price(Construct::Divide)
                    }
                    Some(name)
                        if ["Add", "Sub", "Neg", "Not", "Bit", "Shl", "Shr"]
                            .iter()
                            .any(|start| name.starts_with(start)) =>
                    {
                        self.price(Construct::Arithmetic)
                    }
                    _ => {}
                }
            }
            Callee::Virtual | Callee::BuiltinClone => {}
        }
    }
}
