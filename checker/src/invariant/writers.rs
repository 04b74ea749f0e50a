//! Finds the code that makes a value of the struct, or changes a field that its invariant is about.

use super::Subject;
use crate::fault::Fault;
use crate::lean::{Arrange, Listed, PushAll};
use crate::resolve::{ConstId, FnId, Origin, ScopeId};
use crate::span::Span;
use crate::types::{
    Body, BodyId, Closure, Expr, ExprKind, LocalId, Mutability, Part, Pat, PatKind, Step, Stmt, Ty,
    TyKind,
};

/// One place in a body that writes.
struct Write {
    span: Span,
    way: Way,
}

enum Way {
    /// A value is made, or a pattern borrows its field.
    Whole,
    /// The field is reached from this variable by these steps.
    From(LocalId, Vec<Step>),
    /// It is reached from a static, a raw pointer, an element or the result of a call.
    Indirect,
}

fn route(place: &Expr) -> Option<(LocalId, Vec<Step>)> {
    let (whole, step) = match &place.kind {
        ExprKind::Local(local) => return Some((*local, Vec::new())),
        ExprKind::Field(whole, field) => (whole, Step::Field(*field)),
        ExprKind::Deref(whole) if !matches!(whole.ty.kind(), TyKind::Ptr(..)) => {
            (whole, Step::Deref)
        }
        _ => return None,
    };
    let (local, mut steps) = route(whole)?;
    steps.push(step);
    Some((local, steps))
}

fn borrows_mutably(pattern: &Pat) -> bool {
    matches!(
        pattern.kind,
        PatKind::Binding {
            borrow: Some(Mutability::Mutable),
            ..
        }
    ) || pattern
        .parts()
        .iter()
        .any(|part| matches!(part, Part::Pat(inner) if borrows_mutably(inner)))
}

/// The places that an expression itself may change.
fn changed(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Borrow {
            mutability: Mutability::Mutable,
            place,
            ..
        }
        | ExprKind::RawBorrow(_, place)
        | ExprKind::Assign(place, _)
        | ExprKind::AssignOp(_, place, _) => vec![place],
        ExprKind::Let(pattern, place) if borrows_mutably(pattern) => vec![place],
        ExprKind::Match(place, arms) if arms.iter().any(|arm| borrows_mutably(&arm.pat)) => {
            vec![place]
        }
        ExprKind::Block(statements, _) => (statements.iter())
            .filter_map(|statement| match statement {
                Stmt::Let { pat, init, .. } if borrows_mutably(pat) => init.as_ref(),
                Stmt::Let { .. } | Stmt::Expr(_) => None,
            })
            .listed(),
        _ => Vec::new(),
    }
}

impl Subject<'_> {
    fn is_own(&self, ty: &Ty) -> bool {
        matches!(ty.kind(), TyKind::Adt(id, _) if *id == self.origin.0)
    }

    fn is_guarded(&self, whole: &Ty, field: u32) -> bool {
        self.is_own(whole) && self.declared.fields.contains(&field)
    }

    /// Each guarded field that the place lies in.
    fn fields_around(&self, place: &Expr, found: &mut Vec<Write>) {
        match &place.kind {
            ExprKind::Field(whole, field) if self.is_guarded(&whole.ty, *field) => {
                found.push(Write {
                    span: place.span,
                    way: route(place)
                        .map_or(Way::Indirect, |(local, steps)| Way::From(local, steps)),
                });
                self.fields_around(whole, found);
            }
            ExprKind::Field(whole, _)
            | ExprKind::Deref(whole)
            | ExprKind::Index(whole, _)
            | ExprKind::Temporaries(whole) => self.fields_around(whole, found),
            _ => {}
        }
    }

    /// Each write, with the outermost closure that it is in.
    fn writes<'b>(&self, body: &'b Body) -> Vec<(Write, Option<&'b Closure>)> {
        let mut pending = Vec::from_iter(body.params.iter().map(|param| (Part::Pat(param), None)));
        pending.push((Part::Expr(&body.value), None));
        let mut all = Vec::new();
        while let Some((part, around)) = pending.pop() {
            let mut found = Vec::new();
            match part {
                Part::Pat(pattern) => {
                    if let PatKind::Fields(fields) = &pattern.kind
                        && fields.iter().any(|(field, inner)| {
                            self.is_guarded(&pattern.ty, *field) && borrows_mutably(inner)
                        })
                    {
                        found.push(Write {
                            span: pattern.span,
                            way: Way::Whole,
                        });
                    }
                    pending.push_all(pattern.parts().into_iter().map(|part| (part, around)));
                }
                Part::Expr(expr) => {
                    if matches!(expr.kind, ExprKind::Adt { .. }) && self.is_own(&expr.ty) {
                        found.push(Write {
                            span: expr.span,
                            way: Way::Whole,
                        });
                    }
                    changed(expr)
                        .into_iter()
                        .for_each(|place| self.fields_around(place, &mut found));
                    pending.push_all(expr.parts().into_iter().map(|part| (part, around)));
                    if let ExprKind::Closure(index) = expr.kind {
                        let closure = &body.closures[index as usize];
                        let parts = closure
                            .params
                            .iter()
                            .map(Part::Pat)
                            .chain([Part::Expr(&closure.value)]);
                        pending.push_all(parts.map(|part| (part, around.or(Some(closure)))));
                    }
                }
            }
            all.push_all(found.into_iter().map(|write| (write, around)));
        }
        all
    }

    fn is_derived_maker(&self, id: FnId) -> bool {
        self.cx.function(id).origin == Origin::Derived && self.is_own(&self.cx.signature(id).result)
    }

    /// Whether the body writes. It may do so in a closure only through a borrow of just the field,
    /// since a closure can run at any time.
    fn is_writer(&self, id: BodyId, span: Span) -> Result<bool, Fault> {
        let body = match self.cx.body(id) {
            Ok(body) => body,
            // A derived impl has no words of its own.
            Err(obstacle)
                if let BodyId::Fn(id) = id
                    && self.is_derived_maker(id) =>
            {
                return Err(self
                    .refusal(span, "this derive makes a value, and cannot be read")
                    .note(obstacle.span, obstacle.what));
            }
            Err(obstacle) => return self.unread(span, &obstacle).map_or(Ok(false), Err),
        };
        let writes = self.writes(&body);
        for (write, closure) in &writes {
            let is_borrowed = |closure: &Closure| {
                let mut captures = closure
                    .captures
                    .iter()
                    .filter(|capture| capture.borrow.is_some());
                matches!(&write.way, Way::From(local, steps) if captures.any(|capture| capture.local == *local && capture.path.starts_with(steps)))
            };
            let place = match id {
                _ if let Way::Indirect = write.way => return Err(self.indirect(write.span)),
                BodyId::Const(_) => "a constant",
                BodyId::Fn(_) if !closure.is_none_or(is_borrowed) => "a closure or a future",
                BodyId::Fn(_) => continue,
            };
            let fault = self.refusal(write.span, format!("a value is made or changed in {place}"));
            return Err(
                fault.help("move that into a function of its own, which may be a `const fn`")
            );
        }
        Ok(!writes.is_empty())
    }

    /// The functions that write, in source order. What cannot be followed goes to `faults`.
    pub(super) fn writers(&self, faults: &mut Vec<Fault>) -> Vec<FnId> {
        let index = &self.cx.index;
        let home = index.module_of(self.cx.adt(self.origin.0).site.scope);
        let is_inside = |scope: ScopeId| index.is_within(scope, home);
        // Derived impls are written on demand, and some of them make values.
        index.load_derives(None, crate::resolve::Subject::Adt(self.origin.0));
        let (mut writers, mut functions, mut consts) = (Vec::new(), 0, 0);
        // Reading a body declares the items in it.
        while (functions, consts) != (index.functions.count(), index.consts.count()) {
            let (body, site, span) = if functions < index.functions.count() {
                let (id, function) = (
                    FnId(functions as u32),
                    index.functions.get(FnId(functions as u32)),
                );
                functions += 1;
                (
                    function.has_body.then_some(BodyId::Fn(id)),
                    function.site.scope,
                    function.span,
                )
            } else {
                let (id, constant) = (
                    ConstId(consts as u32),
                    index.consts.get(ConstId(consts as u32)),
                );
                consts += 1;
                (Some(BodyId::Const(id)), constant.site.scope, constant.span)
            };
            match (
                body,
                body.filter(|_| is_inside(site))
                    .map(|body| self.is_writer(body, span)),
            ) {
                (Some(BodyId::Fn(id)), Some(Ok(true))) => writers.push(id),
                (_, Some(Err(fault))) => faults.push(fault),
                _ => {}
            }
        }
        let scopes = index
            .scopes
            .ids()
            .filter(|scope| is_inside(*scope))
            .map(|scope| index.scopes.get(scope));
        let among_items = scopes.flat_map(|scope| {
            Vec::from_iter(
                scope
                    .unexpanded
                    .borrow()
                    .iter()
                    .map(|call| call.obstacle.clone()),
            )
        });
        let impls = index
            .impls
            .ids()
            .map(|id| index.impls.get(id))
            .filter(|each| is_inside(each.site.scope));
        let traits = index
            .traits
            .ids()
            .map(|id| index.traits.get(id))
            .filter(|each| is_inside(each.site.scope));
        let among_members = (impls.filter_map(|each| each.members.unexpanded.get().cloned()))
            .chain(traits.filter_map(|each| each.members.unexpanded.get().cloned()));
        faults.push_all(
            among_items
                .chain(among_members)
                .filter_map(|obstacle| self.unread(obstacle.span, &obstacle)),
        );
        writers.arrange_by_key(|id| self.cx.function(*id).span);
        writers
    }
}
