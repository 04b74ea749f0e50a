//! What the front end says of each variable and each call, by its place in the source.

use costcheck_checker::resolve::FnId;
use costcheck_checker::span::{FileId, Position};
use costcheck_checker::types::*;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Facts {
    /// By where the variable's name starts, and the name.
    pub variables: BTreeMap<(Position, String), Ty>,
    /// By where the call ends, and the callee's name.
    pub calls: BTreeMap<(Position, String), Call>,
}

pub struct Call {
    pub function: FnId,
    /// The type of the `self` that is passed.
    pub receiver: Ty,
    /// The `&`s and `*`s that lead to it from the innermost operand.
    pub adjustment: String,
    /// Only a two-phase borrow lets it compile, and a call by path has none.
    pub needs_two_phases: bool,
}

pub fn gather(cx: &Context) -> BTreeMap<FileId, Facts> {
    let mut files = BTreeMap::<_, Facts>::new();
    for id in cx.functions() {
        files.entry(cx.function(id).span.file).or_default();
        let Ok(body) = cx.body(BodyId::Fn(id)) else {
            continue;
        };
        for local in &body.locals {
            if let Some(name) = &local.name {
                files
                    .entry(local.span.file)
                    .or_default()
                    .variables
                    .insert((local.span.start, name.clone()), local.ty.clone());
            }
        }
        // A call that desugaring puts around a written one is visited first, and so is replaced.
        body.for_each_expr(&mut |expr| {
            if let ExprKind::Call { function, args, .. } = &expr.kind
                && let Some((receiver, others)) = args.split_first()
            {
                let (adjustment, operand) = adjustment(cx, receiver);
                let borrowed = mentions(&body, std::slice::from_ref(operand));
                let call = Call {
                    function: *function,
                    receiver: receiver.ty.clone(),
                    needs_two_phases: adjustment.starts_with("&mut")
                        && mentions(&body, others)
                            .iter()
                            .any(|local| borrowed.contains(local)),
                    adjustment,
                };
                files
                    .entry(expr.span.file)
                    .or_default()
                    .calls
                    .insert((expr.span.end, cx.function(*function).name.clone()), call);
            }
        });
    }
    files
}

fn adjustment<'a>(cx: &Context, mut expr: &'a Expr) -> (String, &'a Expr) {
    let mut text = String::new();
    loop {
        let (prefix, inner) = match &expr.kind {
            ExprKind::Coerce(Coercion::Unsize, inner) => ("", inner),
            ExprKind::Borrow {
                mutability: Mutability::Shared,
                place,
                ..
            } => ("&", place),
            ExprKind::Borrow { place, .. } => ("&mut ", place),
            ExprKind::Deref(pointer) => match &pointer.kind {
                ExprKind::Call { function, args, .. } => match (
                    cx.function(*function).path.as_str(),
                    args.first().map(|first| &first.kind),
                ) {
                    (
                        "ops::Deref::deref" | "ops::DerefMut::deref_mut",
                        Some(ExprKind::Borrow { place, .. }),
                    ) => ("*", place),
                    ("ops::Index::index" | "ops::IndexMut::index_mut", _) => return (text, expr),
                    _ => ("*", pointer),
                },
                _ => ("*", pointer),
            },
            _ => return (text, expr),
        };
        text.push_str(prefix);
        expr = inner;
    }
}

/// The variables that the expressions use.
fn mentions(body: &Body, exprs: &[Expr]) -> Vec<LocalId> {
    let (mut found, mut pending) = (Vec::new(), exprs.iter().collect::<Vec<_>>());
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Local(local) => found.push(local),
            ExprKind::Closure(index) => found.extend(
                body.closures[index as usize]
                    .captures
                    .iter()
                    .map(|capture| capture.local),
            ),
            _ => {}
        }
        pending.extend(expr.parts().into_iter().filter_map(|part| {
            if let Part::Expr(inner) = part {
                Some(inner)
            } else {
                None
            }
        }));
    }
    found
}
