//! Walks over the parts of statements.

use crate::ir::{Amount, Operand, Place, Rvalue, StmtKind};
use crate::types::{Expr, Part};

/// What a statement does to a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Move,
    MutBorrow,
    Write,
}

type Visitor<'a> = dyn FnMut(&mut Place, Access) + 'a;

/// The places in a statement, outside its blocks, in the order in which it uses them. A result that
/// is a bare local is shown as a place, and cannot be changed.
pub fn places(stmt: &mut StmtKind, visit: &mut Visitor) {
    match stmt {
        StmtKind::Assign(place, value) => {
            match value {
                Rvalue::Use(one) | Rvalue::Box(one) | Rvalue::Not(one) | Rvalue::Cast(one) => {
                    operands([one], visit)
                }
                Rvalue::Ref(place) => visit(place, Access::Read),
                Rvalue::MutRef(place) => visit(place, Access::MutBorrow),
                Rvalue::Binary(_, left, right) => operands([left, right], visit),
                Rvalue::Aggregate(all) | Rvalue::Variant(_, all) | Rvalue::Any(all) => {
                    operands(all, visit)
                }
                Rvalue::Bytes(_) | Rvalue::ConstParam(_) => {}
            }
            visit(place, Access::Write);
        }
        StmtKind::Call { result, args, .. } => {
            operands(args, visit);
            visit(&mut (*result).into(), Access::Write);
        }
        StmtKind::CallHanded {
            result,
            callee,
            args,
        } => {
            visit(callee, Access::Read);
            operands(args, visit);
            visit(&mut (*result).into(), Access::Write);
        }
        StmtKind::Seq { args, results, .. } => {
            operands(args, visit);
            results
                .iter()
                .for_each(|result| visit(&mut (*result).into(), Access::Write));
        }
        StmtKind::If(condition, ..) => operands([condition], visit),
        StmtKind::Switch { place, .. } | StmtKind::Release(place) => visit(place, Access::Read),
        StmtKind::Charge(_, charged) => amount(charged, visit),
        StmtKind::Hold {
            guard,
            amount: held,
            ..
        } => {
            amount(held, visit);
            visit(&mut (*guard).into(), Access::Write);
        }
        StmtKind::Loop(..)
        | StmtKind::Scope(..)
        | StmtKind::Fork(..)
        | StmtKind::Region(..)
        | StmtKind::Break(_)
        | StmtKind::Continue(_)
        | StmtKind::Return
        | StmtKind::Panic
        | StmtKind::Clobber
        | StmtKind::Assumption(_)
        | StmtKind::Unknown(_) => {}
    }
}

/// The places in some statements, at any depth.
pub(super) fn all_places(stmts: &mut [crate::ir::Stmt], visit: &mut Visitor) {
    for stmt in stmts {
        places(&mut stmt.kind, visit);
        for block in crate::ir::blocks_mut(&mut stmt.kind) {
            all_places(block, visit);
        }
    }
}

fn operands<'a>(all: impl IntoIterator<Item = &'a mut Operand>, visit: &mut Visitor) {
    for operand in all {
        match operand {
            Operand::Copy(place) => visit(place, Access::Read),
            Operand::Move(place) => visit(place, Access::Move),
            Operand::Int(_) => {}
        }
    }
}

fn amount(amount: &mut Amount, visit: &mut Visitor) {
    match amount {
        Amount::Ratio(..) => {}
        Amount::Value(operand) => operands([operand], visit),
    }
}

/// The expressions directly inside one of the typed tree.
pub(super) fn subexpressions(expr: &Expr) -> impl Iterator<Item = &Expr> {
    expr.parts().into_iter().filter_map(|part| match part {
        Part::Expr(inner) => Some(inner),
        Part::Pat(_) => None,
    })
}
