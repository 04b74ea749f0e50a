//! Walks over the statements inside statements.

use super::{Block, Stmt, StmtKind};

/// The blocks directly inside a statement.
pub fn blocks(stmt: &Stmt) -> Vec<&Block> {
    match &stmt.kind {
        StmtKind::If(_, first, second) | StmtKind::Fork(first, second) => vec![first, second],
        StmtKind::Switch {
            arms, otherwise, ..
        } => arms.iter().map(|arm| &arm.1).chain([otherwise]).collect(),
        StmtKind::Loop(_, body) | StmtKind::Scope(_, body) | StmtKind::Region(_, body) => {
            vec![body]
        }
        StmtKind::Assign(..)
        | StmtKind::Call { .. }
        | StmtKind::CallHanded { .. }
        | StmtKind::Seq { .. }
        | StmtKind::Break(_)
        | StmtKind::Continue(_)
        | StmtKind::Return
        | StmtKind::Panic
        | StmtKind::Charge(..)
        | StmtKind::Hold { .. }
        | StmtKind::Release(_)
        | StmtKind::Clobber
        | StmtKind::Assumption(_)
        | StmtKind::Unknown(_) => Vec::new(),
    }
}

/// Calls `see` on each statement, and goes on to those inside it if `see` returns true.
pub fn walk<'a>(block: &'a [Stmt], see: &mut impl FnMut(&'a Stmt) -> bool) {
    for stmt in block {
        if see(stmt) {
            blocks(stmt).into_iter().for_each(|inner| walk(inner, see));
        }
    }
}

pub fn blocks_mut(stmt: &mut StmtKind) -> Vec<&mut Block> {
    match stmt {
        StmtKind::If(_, first, second) | StmtKind::Fork(first, second) => vec![first, second],
        StmtKind::Switch {
            arms, otherwise, ..
        } => arms
            .iter_mut()
            .map(|(_, block)| block)
            .chain([otherwise])
            .collect(),
        StmtKind::Loop(_, block) | StmtKind::Scope(_, block) | StmtKind::Region(_, block) => {
            vec![block]
        }
        StmtKind::Assign(..)
        | StmtKind::Call { .. }
        | StmtKind::CallHanded { .. }
        | StmtKind::Seq { .. }
        | StmtKind::Break(_)
        | StmtKind::Continue(_)
        | StmtKind::Return
        | StmtKind::Panic
        | StmtKind::Charge(..)
        | StmtKind::Hold { .. }
        | StmtKind::Release(_)
        | StmtKind::Clobber
        | StmtKind::Assumption(_)
        | StmtKind::Unknown(_) => Vec::new(),
    }
}
