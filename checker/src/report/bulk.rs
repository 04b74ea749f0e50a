//! Tells when a caller need not be lowered at all.
//!
//! A root that is too large, and has a callee with no bound, is given that callee's reason unread. If the
//! callee is that large by itself, its callers' own bodies show as much.

use crate::lean::PushAll;
use crate::resolve::{FnId, Origin, Owner};
use crate::span::Span;
use crate::types::{BodyId, Context, Expr, ExprKind, Part};

fn reads_a_local(expr: &Expr) -> bool {
    let mut open = vec![expr];
    while let Some(expr) = open.pop() {
        if matches!(expr.kind, ExprKind::Local(_)) {
            return true;
        }
        open.push_all(expr.parts().into_iter().filter_map(|part| match part {
            Part::Expr(inner) => Some(inner),
            Part::Pat(_) => None,
        }));
    }
    false
}

/// The calls of users' functions that any lowering of this one has, in order. So they are in no closure,
/// and behind no test of constants.
pub(super) fn sure_calls(cx: &Context, id: FnId) -> Vec<(FnId, Span)> {
    let (function, mut found) = (cx.function(id), Vec::new());
    let read = || cx.body(BodyId::Fn(id)).ok();
    let is_plain = function.has_body && cx.cost_attributes(id).is_empty();
    let Some(Ok(Some(body))) = is_plain.then(|| super::jobs::guarded(function.span, read)) else {
        return found;
    };
    let mut open = vec![Part::Expr(&body.value)];
    while let Some(part) = open.pop() {
        let Part::Expr(expr) = part else { continue };
        match &expr.kind {
            ExprKind::If {
                condition: test, ..
            }
            | ExprKind::Match(test, _)
            | ExprKind::And(test, _)
            | ExprKind::Or(test, _)
                if !reads_a_local(test) =>
            {
                continue;
            }
            ExprKind::Call { function, .. } => {
                let callee = cx.function(*function);
                if callee.origin == Origin::User
                    && callee.sig.asyncness.is_none()
                    && !matches!(callee.owner, Owner::Trait(_))
                {
                    found.push((*function, expr.span));
                }
            }
            _ => {}
        }
        open.push_all(expr.parts().into_iter().rev());
    }
    found
}
