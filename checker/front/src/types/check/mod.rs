//! Infers the types in one body, and builds its tree in the same pass.
//!
//! The order of checking follows rustc's, because what is known when a method call or a coercion is
//! reached decides what it means. The first thing that is not understood ends the work on the body.

mod build;
mod call;
mod captures;
mod closure;
mod coerce;
mod control;
mod expr;
mod finish;
mod method;
mod obligations;
mod operator;
mod path;
mod pattern;
mod place;
mod statement;
mod unseen;

use super::generics::{Item, Predicate, result_impl_traits};
use super::signatures::too_large;
use super::solver::{Outcome, Solver, placed};
use super::table::{MAX_TYPE_SIZE, Table};
use super::written::Reader;
use super::*;
use crate::lean::{HashSet, Set};
use crate::resolve::*;
use crate::source::{Edition, Mark, first_token, last_token, name_of, same_mark};
use crate::span::{Obstacle, ObstacleKind, Span};
use std::rc::Rc;

type Checked<T> = Result<T, Obstacle>;

/// A variable or a label, as it was written.
#[derive(Clone)]
struct Name {
    text: String,
    mark: Option<Rc<Mark>>,
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        self.text == other.text && same_mark(&self.mark, &other.mark)
    }
}

/// One thing that is in scope in the body.
enum Rib {
    Variable(Name, LocalId),
    Label(Name, LabelId),
    Marker(Marker),
}

/// A predicate that waits for more to be inferred.
struct Obligation {
    predicate: Predicate,
    span: Span,
    /// It is worth another try once one of these variables is bound.
    waits_for: Vec<u32>,
}

struct Checker<'a> {
    cx: &'a Context,
    solver: Solver<'a>,
    id: BodyId,
    item: Item,
    site: Site,
    edition: Edition,
    locals: Vec<LocalDecl>,
    ribs: Vec<Rib>,
    /// The loops and labelled blocks around the current expression, within the nearest closure.
    targets: Vec<control::Target>,
    labels: u32,
    closures: Vec<Option<closure::Pending>>,
    /// What `return` gives, in the nearest closure or function.
    result: Ty,
    obligations: Vec<Obligation>,
    /// Control cannot reach the end of what has been checked of the current block.
    diverges: bool,
    /// The variables that a `!` was coerced to.
    from_never: Vec<Ty>,
    /// The addresses of the expressions whose temporaries a `let` extends.
    extended: HashSet<*const syn::Expr>,
    assumptions: Set<String>,
}

pub(super) fn body(cx: &Context, id: BodyId) -> Checked<Body> {
    let (item, doubt, span) = match id {
        BodyId::Fn(id) => (
            Item::Fn(id),
            cx.index.doubt(&cx.function(id).doubt),
            cx.function(id).span,
        ),
        BodyId::Const(id) => (
            Item::Const(id),
            cx.index.doubt(&cx.constant(id).doubt),
            cx.constant(id).span,
        ),
    };
    if let Some(why) = doubt {
        return Err(why);
    }
    let site = cx.reader(item).site;
    let checker = Checker {
        cx,
        solver: Solver {
            body: Some(id),
            ..Solver::new(cx, Some(item))
        },
        id,
        item,
        edition: cx.index.krate(site.scope).spec.edition,
        assumptions: cx.index.assumptions(site.scope).into_iter().collect(),
        site,
        locals: Vec::new(),
        ribs: Vec::new(),
        targets: Vec::new(),
        labels: 0,
        closures: Vec::new(),
        result: Ty::unit(),
        obligations: Vec::new(),
        diverges: false,
        from_never: Vec::new(),
        extended: HashSet::default(),
    };
    let checked = match id {
        BodyId::Fn(id) => checker.function(id),
        BodyId::Const(id) => checker.constant(id),
    };
    checked.map_err(|why| placed(why, span))
}

impl Checker<'_> {
    fn constant(mut self, id: ConstId) -> Checked<Body> {
        let (prepared, span) = (self.cx.index.const_body(id)?, self.cx.constant(id).span);
        self.result = self.normalise(&self.cx.const_ty(id), span)?;
        let value = self.body_block(&prepared.block)?;
        self.finish(Vec::new(), value, Vec::new())
    }

    fn function(mut self, id: FnId) -> Checked<Body> {
        let (cx, function) = (self.cx, self.cx.function(id));
        let (prepared, signature, span) =
            (cx.index.function_body(id)?, cx.signature(id), function.span);
        let is_async = function.sig.asyncness.is_some();
        let hidden = self
            .solver
            .table
            .fresh_args(result_impl_traits(&function.sig).len());
        // Inside the function, each `impl Trait` of its result is a type to be inferred.
        fn open(ty: &Ty, function: FnId, hidden: &[Ty]) -> Ty {
            match ty.kind() {
                TyKind::Opaque(id, _)
                    if id.function == function && (id.index as usize) < hidden.len() =>
                {
                    hidden[id.index as usize].clone()
                }
                _ if ty.has_opaque() => ty.map_children(&mut |child| open(child, function, hidden)),
                _ => ty.clone(),
            }
        }
        for index in 0..hidden.len() as u32 {
            for bound in cx
                .opaque_bounds(OpaqueId {
                    function: id,
                    index,
                })
                .iter()
            {
                let mut nested = Vec::new();
                let bound =
                    bound.map(&mut |ty| self.solver.normalise(&open(ty, id, &hidden), &mut nested));
                self.oblige(nested.into_iter().chain([bound]), span);
            }
        }
        let declared = if is_async {
            cx.reader(self.item).result(&function.sig.output)
        } else {
            signature.result.clone()
        };
        self.result = self.normalise(&open(&declared, id, &hidden), span)?;
        let mut params = Vec::new();
        let types = signature
            .params
            .iter()
            .map(|ty| self.normalise(ty, span))
            .collect::<Checked<Vec<_>>>()?;
        let mut hidden = hidden.to_vec();
        let value = if is_async {
            let future;
            (params, future) = self.async_body(&function.sig, &types, &prepared.block, span)?;
            hidden.push(future.ty.clone());
            future
        } else {
            for (param, ty) in function.sig.inputs.iter().zip(&types) {
                params.push(self.parameter(param, ty)?);
            }
            self.body_block(&prepared.block)?
        };
        self.finish(params, value, hidden)
    }

    fn parameter(&mut self, param: &syn::FnArg, ty: &Ty) -> Checked<Pat> {
        match param {
            syn::FnArg::Typed(typed) => self.pattern(&typed.pat, ty),
            syn::FnArg::Receiver(receiver) => {
                let name = syn::Ident::new("self", receiver.self_token.span);
                let local = self.declare(&name, ty.clone());
                self.ribs.push(Rib::Variable(self.name(&name), local));
                Ok(Pat::binding(local, ty.clone(), self.cx.span(name.span())))
            }
        }
    }

    fn body_block(&mut self, block: &syn::Block) -> Checked<Expr> {
        let result = self.result.clone();
        let value = self.block(block, Some(&result))?;
        Ok(self.coerce(value, &result)?.scoped())
    }

    fn reader(&mut self) -> Reader<'_> {
        Reader {
            cx: self.cx,
            item: self.item,
            site: self.site.clone(),
            table: Some(&mut self.solver.table),
        }
    }

    fn written_ty(&mut self, ty: &syn::Type, span: Span) -> Checked<Ty> {
        let read = self.reader().ty(ty);
        self.normalise(&read, span)
    }

    fn span_of(&self, expr: &syn::Expr) -> Span {
        self.cx
            .index
            .map
            .between(first_token(expr), last_token(expr))
    }

    fn name(&self, ident: &syn::Ident) -> Name {
        Name {
            text: name_of(ident),
            mark: self.cx.index.map.mark(ident.span()),
        }
    }

    /// A new variable, which is not yet in scope.
    fn declare(&mut self, ident: &syn::Ident, ty: Ty) -> LocalId {
        let is_written = self
            .cx
            .index
            .map
            .mark(ident.span())
            .is_none_or(|mark| !mark.is_model);
        self.locals.push(LocalDecl {
            name: is_written.then(|| name_of(ident)),
            ty,
            span: self.cx.span(ident.span()),
        });
        LocalId(self.locals.len() as u32 - 1)
    }

    /// A new variable with no name: a pattern that binds it, and an expression that uses it.
    fn temporary(&mut self, ty: &Ty, span: Span) -> (Pat, Expr) {
        self.locals.push(LocalDecl {
            name: None,
            ty: ty.clone(),
            span,
        });
        let local = LocalId(self.locals.len() as u32 - 1);
        (
            Pat::binding(local, ty.clone(), span),
            Expr::new(ExprKind::Local(local), ty.clone(), span),
        )
    }

    /// The innermost rib that a name can see and that `matches` accepts for it.
    fn find_rib<T>(
        &self,
        ident: &syn::Ident,
        matches: impl Fn(&Rib, &Name) -> Option<T>,
    ) -> Option<T> {
        let mut name = self.name(ident);
        self.ribs.iter().rev().find_map(|rib| {
            // Above a macro's definition, its tokens mean what they meant where it was written.
            if let (Rib::Marker(Marker::Macro(id)), Some(mark)) = (rib, &name.mark)
                && mark.definition == Some(*id)
            {
                name.mark = mark.parent.clone();
            }
            matches(rib, &name)
        })
    }

    fn variable(&self, ident: &syn::Ident) -> Option<LocalId> {
        let found = self.find_rib(ident, |rib, name| match rib {
            Rib::Variable(own, local) if own == name => Some(Some(*local)),
            Rib::Marker(Marker::Scope(scope))
                if self.cx.index.declares_value(*scope, &name.text) =>
            {
                Some(None)
            }
            _ => None,
        });
        found.flatten()
    }

    /// Runs `f` in a scope of its own.
    fn scoped<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> T {
        let (ribs, scope) = (self.ribs.len(), self.site.scope);
        let result = f(self);
        self.ribs.truncate(ribs);
        self.site.scope = scope;
        result
    }

    fn fresh(&mut self) -> Ty {
        self.solver.table.fresh()
    }

    fn shallow(&self, ty: &Ty) -> Ty {
        self.solver.table.shallow(ty)
    }

    fn show(&self, ty: &Ty) -> String {
        self.cx.show(&self.solver.table.resolve(ty))
    }

    fn unify(&mut self, found: &Ty, expected: &Ty, span: Span) -> Checked<()> {
        if self.solver.table.unify(found, expected) {
            Ok(())
        } else {
            Err(self.mismatch(found, expected, span))
        }
    }

    fn mismatch(&self, found: &Ty, expected: &Ty, span: Span) -> Obstacle {
        let unknown = [found, expected]
            .into_iter()
            .find_map(|ty| self.solver.table.resolve(ty).obstacle());
        let what = || {
            format!(
                "`{}` is not seen to fit where `{}` is expected",
                self.show(found),
                self.show(expected)
            )
        };
        unknown.map_or_else(
            || obstacle(ObstacleKind::Inference, what(), span),
            |why| placed(why, span),
        )
    }

    fn not_inferred(&self, span: Span) -> Obstacle {
        obstacle(
            ObstacleKind::Inference,
            "the type of this expression cannot be inferred",
            span,
        )
    }
}

fn unsupported<T>(what: &str, span: Span) -> Checked<T> {
    Err(obstacle(
        ObstacleKind::Unsupported,
        format!("{what} is not analysed"),
        span,
    ))
}

/// Looks through parentheses, and the invisible ones of macros.
fn bare(mut expr: &syn::Expr) -> &syn::Expr {
    while let syn::Expr::Group(syn::ExprGroup { expr: inner, .. })
    | syn::Expr::Paren(syn::ExprParen { expr: inner, .. }) = expr
    {
        expr = inner;
    }
    expr
}
