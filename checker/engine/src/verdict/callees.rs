//! Restates why a callee has no bound as a reason for its caller.

use super::Unbounded;
use super::attempts::is_final;
use crate::ir::{Body, FunctionId, Origin, Program, StmtKind, walk};
use crate::span::Span;

/// The callee's reason, after the user's calls that lead to it from the root. `None` if it is about
/// something that the root does not reach, as when the callee was generic.
pub fn passed_up(program: &Program, callee: FunctionId, why: &Unbounded) -> Option<Unbounded> {
    if is_final(why) && !program.obstacles().contains(&&why.obstacle) {
        return None;
    }
    let mut callers: Vec<Option<(FunctionId, Span)>> = vec![None; program.functions.len()];
    let (mut open, mut read) = (vec![program.root], 0);
    while callers[callee.0 as usize].is_none() {
        let caller = *open.get(read)?;
        read += 1;
        if let Body::Code(code) = &program.function(caller).body {
            walk(code, &mut |stmt| {
                if let StmtKind::Call { callee, .. } = stmt.kind
                    && callee != program.root
                    && callers[callee.0 as usize].is_none()
                {
                    callers[callee.0 as usize] = Some((caller, stmt.span));
                    open.push(callee);
                }
                true
            });
        }
    }
    let is_users = |id: FunctionId| program.function(id).origin == Origin::User;
    let (mut calls, mut inner, mut named) = (why.calls.clone(), callee, callee);
    while let Some((caller, span)) = callers[inner.0 as usize] {
        if is_users(caller) {
            calls.insert(0, (span, program.function(named).name.clone()));
            named = caller;
        }
        inner = caller;
    }
    Some(Unbounded {
        obstacle: why.obstacle.clone(),
        calls,
    })
}
