//! Turns the self tail calls of a function with `tail_calls` into a loop.
//!
//! The macro rewrites exactly the calls that [`tail_calls`] finds, so what is analysed is what runs.

use super::builder::{Builder, DROPPED, RESULT, moved};
use super::types::Role;
use super::visit::subexpressions;
use crate::ir::*;
use crate::lean::Listed;
use crate::resolve::{self, FnId};
use crate::span::Span;
use crate::types::{
    self as tree, BodyId, Callee, Coercion, Context, Expr, ExprKind, PatKind, TyKind,
};

/// Marks a drop that Rust would run after a tail call, and that the loop would run before it.
pub(super) const REORDERED: FunctionId = FunctionId(u32::MAX - 1);

/// The calls that become jumps, or why there is none.
pub fn tail_calls(cx: &Context, id: FnId) -> Result<Vec<Span>, String> {
    let function = cx.function(id);
    if function.sig.asyncness.is_some() {
        return Err("an `async fn` returns a future, so it has no tail call".to_owned());
    }
    let body = cx.body(BodyId::Fn(id)).map_err(|obstacle| obstacle.what)?;
    let mut in_tail = Vec::new();
    results(&body.value, &mut in_tail);
    returned(&body.value, &mut in_tail);
    let identity = cx.identity_args(id);
    let mut sites = Vec::new();
    for expr in in_tail {
        let ExprKind::Call {
            function: callee,
            generics,
            args,
        } = &expr.kind
        else {
            continue;
        };
        let generics = generics
            .iter()
            .map(|ty| cx.instantiate(ty, &identity, id))
            .collect();
        if cx.resolve_call(*callee, &generics, id, expr.span)
            != Ok(Callee::Item(id, identity.clone()))
        {
            continue;
        }
        let line = expr.span.start.line.saturating_sub(1) as usize;
        let text = cx.file_text(expr.span.file);
        let written: String = text
            .lines()
            .nth(line)
            .unwrap_or_default()
            .chars()
            .skip(expr.span.start.column as usize)
            .collect();
        let head = written.split('(').next().unwrap_or_default();
        if head.contains('!') || !head.contains(function.name.as_str()) && !head.starts_with("self")
        {
            return Err(format!(
                "the tail call on line {} is made by a macro",
                line + 1
            ));
        }
        let is_on_self = head.trim_end() == "self" || head.starts_with("self.");
        if function.has_self && !(is_on_self && is_receiver(&args[0], &body)) {
            return Err(format!(
                "the tail call on line {} is not of the form `self.{}(...)`, on `&self` or `&mut self`",
                line + 1,
                function.name
            ));
        }
        sites.push(expr.span);
    }
    if sites.is_empty() {
        return Err(format!(
            "`{}` has no call of itself whose result it returns unchanged",
            function.name
        ));
    }
    Ok(sites)
}

/// Whether the expression is `self`, where that is a reference.
fn is_receiver(expr: &Expr, body: &tree::Body) -> bool {
    let receiver = &body.params[0];
    match (&expr.kind, &receiver.kind) {
        (ExprKind::Borrow { place, .. }, _) => {
            matches!(&place.kind, ExprKind::Deref(inner) if is_receiver(inner, body))
        }
        (ExprKind::Local(used), PatKind::Binding { local, .. }) => {
            used == local && matches!(receiver.ty.kind(), TyKind::Ref(..))
        }
        _ => false,
    }
}

/// The expressions whose value becomes that of this one, with nothing left to compute.
fn results<'e>(expr: &'e Expr, found: &mut Vec<&'e Expr>) {
    match &expr.kind {
        ExprKind::Temporaries(inner)
        | ExprKind::Block(_, Some(inner))
        | ExprKind::Coerce(Coercion::Never, inner) => results(inner, found),
        ExprKind::Block(stmts, None) => {
            if let Some(tree::Stmt::Expr(last)) = stmts.last().filter(|_| expr.ty.is_unit()) {
                results(last, found);
            }
        }
        ExprKind::If {
            then, otherwise, ..
        } => [then]
            .into_iter()
            .chain(otherwise)
            .for_each(|branch| results(branch, found)),
        ExprKind::Match(_, arms) => arms.iter().for_each(|arm| results(&arm.value, found)),
        // A reference that is returned is reborrowed on the way.
        ExprKind::Borrow { place, .. } => match &place.kind {
            ExprKind::Deref(inner) if inner.ty == expr.ty => results(inner, found),
            _ => {}
        },
        _ => found.push(expr),
    }
}

/// The same for the operand of each `return`. The bodies of closures are no part of the tree.
fn returned<'e>(expr: &'e Expr, found: &mut Vec<&'e Expr>) {
    if let ExprKind::Return(value) = &expr.kind {
        results(value, found);
    }
    subexpressions(expr).for_each(|part| returned(part, found));
}

impl Builder<'_, '_> {
    /// Lowers the body as one round of a loop, which starts from the parameters.
    pub(super) fn looping_body(&mut self, body: &tree::Body, sites: Vec<Span>) {
        let exit = self.exit_here();
        self.tail_calls = Some((exit.label, sites));
        let round = self.nested(|this| {
            this.with_temporaries(|this| {
                let held = this.params.clone().into_iter().map(|param| {
                    this.temp(this.locals[param.0 as usize].ty, Rvalue::Use(moved(param)))
                });
                let held: Vec<Local> = held.listed();
                this.bind_params(&body.params, &held);
                this.with_temporaries(|this| this.store(RESULT, &body.value));
            });
            this.emit(StmtKind::Return);
        });
        self.emit(StmtKind::Loop(exit.label, round));
    }

    /// Lowers the call as a jump, if it is one of the tail calls.
    pub(super) fn tail_call(&mut self, function: FnId, args: &[Expr]) -> Option<()> {
        let (label, sites) = self.tail_calls.as_ref()?;
        // A coercion of the receiver or of an argument can be a call with the same span.
        let is_own =
            self.name.rsplit("::").next() == Some(self.lw.cx.function(function).name.as_str());
        let label = *(is_own && sites.contains(&self.span)).then_some(label)?;
        for (param, value) in self.params.clone().into_iter().zip(self.operands(args)) {
            self.assign(param, Rvalue::Use(value));
        }
        let start = self.block.len();
        self.leave_scopes(0);
        for stmt in &mut self.block[start..] {
            if let StmtKind::Call {
                result: DROPPED,
                callee,
                ..
            } = &mut stmt.kind
            {
                *callee = REORDERED;
            }
        }
        self.charge_one(Event::Iteration);
        self.emit(StmtKind::Continue(label));
        Some(())
    }

    /// A drop may move ahead of a tail call only if nothing can tell.
    pub(super) fn check_reordered_drop(&mut self, place: &Place) {
        let ty = self.type_of(place);
        let is_seen = self
            .lw
            .reachable([ty], |id| self.lw.types.parts(id))
            .into_iter()
            .any(|id| match self.lw.types.role(id) {
                Role::Declared(_, resolve::Origin::Model) => false,
                _ => self.lw.has_destructor(id),
            });
        if is_seen || self.lw.is_watched(ty, |id| self.lw.types.parts(id)) {
            let name = self.locals[place.local.0 as usize]
                .name
                .as_ref()
                .map_or("a value".to_owned(), |name| format!("`{name}`"));
            let has = if is_seen {
                "has"
            } else {
                "is of a generic type, and may have"
            };
            self.unsupported(&format!("{name} {has} a `Drop` that runs after this call, so `tail_calls` would change the order of drops"));
        }
    }
}
