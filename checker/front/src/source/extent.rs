//! The first and last tokens of syntax nodes. `syn::spanned` prints a whole node to find them,
//! which is quadratic over a tree.

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, Pat};

pub(crate) fn path_extent(path: &syn::Path) -> (Span, Span) {
    let span = |segment: Option<&syn::PathSegment>| {
        segment.map_or_else(Span::call_site, |s| s.ident.span())
    };
    (span(path.segments.first()), span(path.segments.last()))
}

pub(crate) fn first_token(mut expr: &Expr) -> Span {
    loop {
        expr = match expr {
            Expr::Assign(e) => &e.left,
            Expr::Await(e) => &e.base,
            Expr::Binary(e) => &e.left,
            Expr::Call(e) => &e.func,
            Expr::Cast(e) => &e.expr,
            Expr::Field(e) => &e.base,
            Expr::Group(e) => &e.expr,
            Expr::Index(e) => &e.expr,
            Expr::MethodCall(e) => &e.receiver,
            Expr::Try(e) => &e.expr,
            Expr::Range(syn::ExprRange {
                start: Some(start), ..
            }) => start,
            Expr::Array(e) => return e.bracket_token.span.open(),
            Expr::Async(e) => return e.async_token.span,
            Expr::Block(e) => return e.block.brace_token.span.open(),
            Expr::Break(e) => return e.break_token.span,
            Expr::Closure(e) => return e.inputs_begin.span,
            Expr::ForLoop(e) => return e.for_token.span,
            Expr::If(e) => return e.if_token.span,
            Expr::Let(e) => return e.let_token.span,
            Expr::Lit(e) => return e.lit.span(),
            Expr::Loop(e) => return e.loop_token.span,
            Expr::Match(e) => return e.match_token.span,
            Expr::Paren(e) => return e.paren_token.span.open(),
            Expr::Path(e) => return path_extent(&e.path).0,
            Expr::Range(e) => return e.limits.span(),
            Expr::Reference(e) => return e.and_token.span,
            Expr::Repeat(e) => return e.bracket_token.span.open(),
            Expr::Return(e) => return e.return_token.span,
            Expr::Struct(e) => return path_extent(&e.path).0,
            Expr::Tuple(e) => return e.paren_token.span.open(),
            Expr::Unary(e) => return e.op.span(),
            Expr::Unsafe(e) => return e.unsafe_token.span,
            Expr::While(e) => return e.while_token.span,
            other => return other.span(),
        }
    }
}

pub(crate) fn last_token(mut expr: &Expr) -> Span {
    loop {
        expr = match expr {
            Expr::Assign(e) => &e.right,
            Expr::Binary(e) => &e.right,
            Expr::Closure(e) => &e.body,
            Expr::Group(e) => &e.expr,
            Expr::Let(e) => &e.expr,
            Expr::Reference(e) => &e.expr,
            Expr::Unary(e) => &e.expr,
            Expr::Range(syn::ExprRange {
                end: Some(last), ..
            })
            | Expr::Break(syn::ExprBreak {
                expr: Some(last), ..
            })
            | Expr::Return(syn::ExprReturn {
                expr: Some(last), ..
            })
            | Expr::If(syn::ExprIf {
                else_branch: Some((_, last)),
                ..
            }) => last,
            Expr::Async(syn::ExprAsync { block, .. })
            | Expr::Block(syn::ExprBlock { block, .. })
            | Expr::ForLoop(syn::ExprForLoop { body: block, .. })
            | Expr::If(syn::ExprIf {
                then_branch: block, ..
            })
            | Expr::Loop(syn::ExprLoop { body: block, .. })
            | Expr::Unsafe(syn::ExprUnsafe { block, .. })
            | Expr::While(syn::ExprWhile { body: block, .. }) => {
                return block.brace_token.span.close();
            }
            Expr::Array(e) => return e.bracket_token.span.close(),
            Expr::Await(e) => return e.await_token.span,
            Expr::Call(e) => return e.paren_token.span.close(),
            Expr::Cast(e) => return e.ty.span(),
            Expr::Field(e) => return e.member.span(),
            Expr::Index(e) => return e.bracket_token.span.close(),
            Expr::Lit(e) => return e.lit.span(),
            Expr::Match(e) => return e.brace_token.span.close(),
            Expr::MethodCall(e) => return e.paren_token.span.close(),
            Expr::Paren(e) => return e.paren_token.span.close(),
            Expr::Path(e) => return path_extent(&e.path).1,
            Expr::Repeat(e) => return e.bracket_token.span.close(),
            Expr::Struct(e) => return e.brace_token.span.close(),
            Expr::Try(e) => return e.question_token.span,
            Expr::Tuple(e) => return e.paren_token.span.close(),
            other => return other.span(),
        }
    }
}

/// A token that stands for the pattern in messages.
pub(crate) fn pat_token(pat: &Pat) -> Span {
    match pat {
        Pat::Ident(p) => p.ident.span(),
        Pat::Guard(p) => pat_token(&p.pat),
        Pat::Type(p) => pat_token(&p.pat),
        Pat::Reference(p) => p.and_token.span,
        Pat::Slice(p) => p.bracket_token.span.join(),
        Pat::Struct(p) => path_extent(&p.path).1,
        Pat::Tuple(p) => p.paren_token.span.join(),
        Pat::TupleStruct(p) => path_extent(&p.path).1,
        other => other.span(),
    }
}
