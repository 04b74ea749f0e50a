//! Lets a scoped thread overlap with the statements that follow its `spawn`.
//!
//! The model of `spawn` runs its closure at once, which is right for totals and safe for depth. Where
//! the next statements cannot wait for the thread, they become the other branch of a fork.

use super::builder::Builder;
use crate::ir::StmtKind;
use crate::resolve::Origin;
use crate::types::{Expr, ExprKind, LocalId, PatKind, Stmt};

fn any_part(expr: &Expr, wanted: &dyn Fn(&Expr) -> bool) -> bool {
    wanted(expr) || super::visit::subexpressions(expr).any(|part| any_part(part, wanted))
}

impl Builder<'_, '_> {
    pub(super) fn statements(&mut self, mut stmts: &[Stmt], scope: usize) {
        while let [first, rest @ ..] = stmts {
            let beside = self.spawned(first).map_or(0, |handle| {
                rest.iter()
                    .take_while(|stmt| self.is_independent(stmt, handle))
                    .count()
            });
            if beside == 0 {
                self.statement(first, scope);
            } else {
                let thread = self.nested(|this| this.statement(first, scope));
                let others = self.nested(|this| this.statements(&rest[..beside], scope));
                self.emit(StmtKind::Fork(thread, others));
            }
            stmts = &rest[beside..];
        }
    }

    /// For `scope.spawn(|| …);`, alone or as the value of a variable: that variable, if there is one.
    fn spawned(&self, stmt: &Stmt) -> Option<Option<LocalId>> {
        let (mut call, handle) = match stmt {
            Stmt::Expr(call) => (call, None),
            Stmt::Let {
                pat,
                init: Some(call),
                otherwise: None,
            } => match pat.kind {
                PatKind::Binding {
                    local,
                    borrow: None,
                    sub: None,
                } => (call, Some(local)),
                _ => return None,
            },
            Stmt::Let { .. } => return None,
        };
        while let ExprKind::Temporaries(inner) = &call.kind {
            call = inner;
        }
        let ExprKind::Call { function, args, .. } = &call.kind else {
            return None;
        };
        let function = self.lw.cx.function(*function);
        // Making the arguments is the spawning thread's work, so there must be none to do.
        let is_ready = |arg: &Expr| {
            !any_part(arg, &|part| {
                !(part.is_place()
                    || matches!(part.kind, ExprKind::Borrow { .. } | ExprKind::Closure(_)))
            })
        };
        (function.origin == Origin::Model
            && function.path == "thread::Scope::spawn"
            && args.iter().all(is_ready))
        .then_some(handle)
    }

    /// Whether the statement neither reaches the handle nor leaves its block.
    fn is_independent(&self, stmt: &Stmt, handle: Option<LocalId>) -> bool {
        let depends = |expr: &Expr| match &expr.kind {
            ExprKind::Local(local) => Some(*local) == handle,
            ExprKind::Closure(index) => self
                .body
                .iter()
                .flat_map(|body| &body.closures[*index as usize].captures)
                .any(|capture| Some(capture.local) == handle),
            ExprKind::Break(label, _) | ExprKind::Continue(label) => {
                self.targets.contains_key(label)
            }
            ExprKind::Return(_) => true,
            _ => false,
        };
        match stmt {
            Stmt::Expr(expr) => !any_part(expr, &depends),
            Stmt::Let {
                init, otherwise, ..
            } => !init
                .iter()
                .chain(otherwise.as_deref())
                .any(|expr| any_part(expr, &depends)),
        }
    }
}
