//! Restates why a callee has no bound as a reason for its caller.

use super::Unbounded;
use super::attempts::is_final;
use crate::ir::{Body, FunctionId, Origin, Program, StmtKind, walk};
use crate::sizes::Plan;
use crate::span::Span;

/// A root with more statements than this, and a callee that has no bound, is not analysed.
pub(super) const MAX_DOUBTFUL_WEIGHT: usize = 6_000;

/// Whether each caller of the root has too many statements for that, whatever types it gives the root.
pub fn is_bulky(program: &Program) -> bool {
    // Counting takes a pass over the program, which so few functions are not worth.
    program.functions.len() > 30
        && Plan::without(program, &program.is_any_impl).weight > MAX_DOUBTFUL_WEIGHT
}

/// What is known of a function that was analysed as a root of its own.
#[derive(Clone)]
pub enum Alone {
    Bounded,
    Unbounded(Unbounded),
}

/// The reason of the nearest callee that has no bound, after the user's calls that lead to it.
///
/// It does not look under a callee that has one. Nor does a reason count that is about something
/// which the root does not reach, as when the callee is generic.
pub fn doubt<'k>(
    program: &Program,
    alone: &dyn Fn(FunctionId) -> Option<&'k Alone>,
) -> Option<Unbounded> {
    let obstacles = program.obstacles();
    let mut callers: Vec<Option<(FunctionId, Span)>> = vec![None; program.functions.len()];
    let (mut open, mut read) = (vec![program.root], 0);
    let (callee, why) = loop {
        let caller = *open.get(read)?;
        read += 1;
        match (alone(caller), &program.function(caller).body) {
            (Some(Alone::Unbounded(why)), _)
                if !is_final(why) || obstacles.contains(&&why.obstacle) =>
            {
                break (caller, why);
            }
            (Some(Alone::Bounded), _) | (_, Body::Trusted | Body::Contract | Body::Unknown(_)) => {}
            (_, Body::Code(code)) => walk(code, &mut |stmt| {
                if let StmtKind::Call { callee, .. } = stmt.kind
                    && callee != program.root
                    && callers[callee.0 as usize].is_none()
                {
                    callers[callee.0 as usize] = Some((caller, stmt.span));
                    open.push(callee);
                }
                true
            }),
        }
    };
    let (mut calls, mut inner, mut named) = (why.calls.clone(), callee, callee);
    while let Some((caller, span)) = callers[inner.0 as usize] {
        if program.function(caller).origin == Origin::User {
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
