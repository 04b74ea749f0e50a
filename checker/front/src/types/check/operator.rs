//! Checks operators and assignment.
//!
//! An operator whose operands are not yet known to be scalars becomes a call of its trait's method.
//! `finish` turns that back if they prove to be.

use super::lang::Operator;
use super::*;
use crate::lean::Listed;
use syn::BinOp;

fn operator(written: &BinOp) -> Option<Operator> {
    use BinaryOp::*;
    Some(match written {
        BinOp::Add(_) => Operator::Binary(Add),
        BinOp::Sub(_) => Operator::Binary(Sub),
        BinOp::Mul(_) => Operator::Binary(Mul),
        BinOp::Div(_) => Operator::Binary(Div),
        BinOp::Rem(_) => Operator::Binary(Rem),
        BinOp::BitXor(_) => Operator::Binary(Xor),
        BinOp::BitAnd(_) => Operator::Binary(And),
        BinOp::BitOr(_) => Operator::Binary(Or),
        BinOp::Shl(_) => Operator::Binary(Shl),
        BinOp::Shr(_) => Operator::Binary(Shr),
        BinOp::Eq(_) => Operator::Binary(Eq),
        BinOp::Lt(_) => Operator::Binary(Lt),
        BinOp::Le(_) => Operator::Binary(Le),
        BinOp::Ne(_) => Operator::Binary(Ne),
        BinOp::Ge(_) => Operator::Binary(Ge),
        BinOp::Gt(_) => Operator::Binary(Gt),
        BinOp::AddAssign(_) => Operator::Assign(Add),
        BinOp::SubAssign(_) => Operator::Assign(Sub),
        BinOp::MulAssign(_) => Operator::Assign(Mul),
        BinOp::DivAssign(_) => Operator::Assign(Div),
        BinOp::RemAssign(_) => Operator::Assign(Rem),
        BinOp::BitXorAssign(_) => Operator::Assign(Xor),
        BinOp::BitAndAssign(_) => Operator::Assign(And),
        BinOp::BitOrAssign(_) => Operator::Assign(Or),
        BinOp::ShlAssign(_) => Operator::Assign(Shl),
        BinOp::ShrAssign(_) => Operator::Assign(Shr),
        _ => return None,
    })
}

impl Checker<'_> {
    fn operator_call(
        &mut self,
        operator: Operator,
        generics: Args,
        span: Span,
    ) -> Checked<(FnId, Signature)> {
        let Some(method) = self.cx.lang.method_of(operator) else {
            return unsupported("this operator", span);
        };
        Ok((method, self.instantiate(method, &generics, span)?))
    }

    pub(super) fn unary(
        &mut self,
        written: &syn::ExprUnary,
        hint: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let op = match written.op {
            syn::UnOp::Deref(_) => return self.deref(&written.expr, span),
            syn::UnOp::Neg(_) => UnaryOp::Neg,
            _ => UnaryOp::Not,
        };
        let hint = hint.filter(|hint| self.solver.is_scalar(hint));
        let operand = self.expr(&written.expr, hint)?;
        let ty = self.known(&operand.ty, operand.span)?;
        let kind = match (op, &operand.kind) {
            (UnaryOp::Neg, ExprKind::Literal(Literal::Int(value))) if *value != i128::MIN => {
                ExprKind::Literal(Literal::Int(-value))
            }
            (UnaryOp::Neg, ExprKind::Literal(Literal::Huge(value))) => {
                ExprKind::Literal(Literal::Int((*value as i128).wrapping_neg()))
            }
            (UnaryOp::Neg, ExprKind::Literal(Literal::Float(digits)))
                if !digits.starts_with('-') =>
            {
                ExprKind::Literal(Literal::Float(format!("-{digits}")))
            }
            _ if ty.is_never() => return Ok(operand),
            _ if self.solver.is_scalar(&ty) => ExprKind::Unary(op, Box::new(operand)),
            _ => {
                let generics: Args = [ty].into();
                let (function, signature) =
                    self.operator_call(Operator::Unary(op), generics.clone(), span)?;
                return Ok(Expr::new(
                    ExprKind::Call {
                        function,
                        generics,
                        args: vec![operand],
                    },
                    signature.result,
                    span,
                ));
            }
        };
        Ok(Expr::new(kind, ty, span))
    }

    /// An operand of `&&` or `||`, or a condition. Its temporaries die with it unless it holds a `let`.
    pub(super) fn condition(&mut self, written: &syn::Expr) -> Checked<Expr> {
        fn has_let(expr: &Expr) -> bool {
            match &expr.kind {
                ExprKind::And(left, right) => has_let(right) || has_let(left),
                kind => matches!(kind, ExprKind::Let(..)),
            }
        }
        let condition = self.expr_as(written, &Ty::bool())?;
        Ok(
            if has_let(&condition) || matches!(condition.kind, ExprKind::And(..) | ExprKind::Or(..))
            {
                condition
            } else {
                condition.scoped()
            },
        )
    }

    pub(super) fn binary(&mut self, written: &syn::ExprBinary, span: Span) -> Checked<Expr> {
        if let BinOp::And(_) | BinOp::Or(_) = written.op {
            let left = Box::new(self.condition(&written.left)?);
            let diverges = self.diverges;
            let right = Box::new(self.condition(&written.right)?);
            self.diverges = diverges;
            let kind = if matches!(written.op, BinOp::And(_)) {
                ExprKind::And(left, right)
            } else {
                ExprKind::Or(left, right)
            };
            return Ok(Expr::new(kind, Ty::bool(), span));
        }
        let Some(operator @ (Operator::Binary(op) | Operator::Assign(op))) = operator(&written.op)
        else {
            return unsupported("this operator", span);
        };
        let left = self.expr(&written.left, None)?;
        let mut left = self.coerce_to_hint(left, None)?;
        let left_ty = self.settled(&left.ty)?;
        let is_assign = matches!(operator, Operator::Assign(_));
        if is_assign {
            self.make_mutable(&mut left);
        }
        let generics: Args = [left_ty.clone(), self.fresh()].into();
        let is_scalar = self.solver.is_scalar(&left_ty);
        // Where there is one impl, it gives the right operand its type before that is checked.
        let early = if is_scalar {
            None
        } else {
            Some(self.operator_call(operator, generics.clone(), span)?)
        };
        let wanted = self.settled(&generics[1])?;
        let right = self.expr(
            &written.right,
            Some(if is_scalar && op.is_comparison() {
                &left_ty
            } else {
                &wanted
            }),
        )?;
        let right = self.coerce(right, &wanted)?;
        let right_ty = self.settled(&right.ty)?;
        let is_builtin = is_scalar
            && self.solver.is_scalar(&right_ty)
            && (op.is_shift() || self.solver.table.unify(&left_ty, &right_ty));
        if is_builtin {
            let (left, right) = (Box::new(left), Box::new(right));
            return Ok(match operator {
                Operator::Assign(_) => {
                    Expr::new(ExprKind::AssignOp(op, left, right), Ty::unit(), span)
                }
                _ => Expr::new(
                    ExprKind::Binary(op, left, right),
                    if op.is_comparison() {
                        Ty::bool()
                    } else {
                        left_ty
                    },
                    span,
                ),
            });
        }
        let (function, signature) =
            early.map_or_else(|| self.operator_call(operator, generics.clone(), span), Ok)?;
        let args = match operator {
            Operator::Assign(_) => vec![left.borrow(Mutability::Mutable, true), right],
            _ if op.is_comparison() => vec![
                left.borrow(Mutability::Shared, false),
                right.borrow(Mutability::Shared, false),
            ],
            _ => vec![left, right],
        };
        Ok(Expr::new(
            ExprKind::Call {
                function,
                generics,
                args,
            },
            signature.result,
            span,
        ))
    }

    pub(super) fn assign(&mut self, written: &syn::ExprAssign, span: Span) -> Checked<Expr> {
        use syn::Expr::{Array, Call, Infer, Struct, Tuple};
        if !matches!(
            bare(&written.left),
            Array(_) | Call(_) | Infer(_) | Struct(_) | Tuple(_)
        ) {
            return self.assign_to(&written.left, &written.right, span);
        }
        let mut targets = Vec::new();
        let pattern = self.assignee(&written.left, &mut targets, span);
        // `(a, b) = e` is `{ let (x, y) = e; a = x; b = y; }`.
        self.scoped(|this| {
            let mut statements =
                vec![this.let_statement(&pattern, Some(&written.right), None, span)?];
            for (variable, place) in targets {
                let value = syn::ExprPath {
                    attrs: Vec::new(),
                    qself: None,
                    path: variable.into(),
                };
                statements.push(Stmt::Expr(this.assign_to(
                    place,
                    &syn::Expr::Path(value),
                    span,
                )?));
            }
            Ok(Expr::new(
                ExprKind::Block(statements, None),
                Ty::unit(),
                span,
            ))
        })
    }

    fn assign_to(&mut self, place: &syn::Expr, value: &syn::Expr, span: Span) -> Checked<Expr> {
        let mut place = self.expr(place, None)?;
        self.make_mutable(&mut place);
        let value = self.expr_as(value, &place.ty)?;
        Ok(Expr::new(
            ExprKind::Assign(Box::new(place), Box::new(value)),
            Ty::unit(),
            span,
        ))
    }

    /// The left side of an assignment as a pattern, with a new variable for each place in it.
    fn assignee<'e>(
        &self,
        written: &'e syn::Expr,
        targets: &mut Vec<(syn::Ident, &'e syn::Expr)>,
        span: Span,
    ) -> syn::Pat {
        let mut each = |parts: &mut dyn Iterator<Item = &'e syn::Expr>| -> Vec<_> {
            parts
                .map(|part| self.assignee(part, targets, span))
                .listed()
        };
        match bare(written) {
            syn::Expr::Infer(_) => syn::parse_quote!(_),
            syn::Expr::Range(syn::ExprRange {
                start: None,
                end: None,
                ..
            }) => syn::Pat::Rest(syn::PatRest {
                attrs: Vec::new(),
                dot2_token: Default::default(),
            }),
            syn::Expr::Tuple(tuple) => {
                let elems = each(&mut tuple.elems.iter()).into_iter().collect();
                syn::Pat::Tuple(syn::PatTuple {
                    attrs: Vec::new(),
                    paren_token: tuple.paren_token,
                    elems,
                })
            }
            syn::Expr::Array(array) => {
                let elems = each(&mut array.elems.iter()).into_iter().collect();
                syn::Pat::Slice(syn::PatSlice {
                    attrs: Vec::new(),
                    bracket_token: array.bracket_token,
                    elems,
                })
            }
            syn::Expr::Call(call)
                if let syn::Expr::Path(syn::ExprPath { qself, path, .. }) = bare(&call.func) =>
            {
                let elems = each(&mut call.args.iter()).into_iter().collect();
                syn::Pat::TupleStruct(syn::PatTupleStruct {
                    attrs: Vec::new(),
                    qself: qself.clone(),
                    path: path.clone(),
                    paren_token: call.paren_token,
                    elems,
                })
            }
            syn::Expr::Struct(literal) => {
                let parts = each(&mut literal.fields.iter().map(|field| &field.expr));
                let fields = literal
                    .fields
                    .iter()
                    .zip(parts)
                    .map(|(field, pat)| syn::FieldPat {
                        attrs: Vec::new(),
                        member: field.member.clone(),
                        colon_token: Some(Default::default()),
                        pat: Box::new(pat),
                    });
                let (qself, path) = (literal.qself.clone(), literal.path.clone());
                syn::Pat::Struct(syn::PatStruct {
                    attrs: Vec::new(),
                    qself,
                    path,
                    brace_token: literal.brace_token,
                    fields: fields.collect(),
                    rest: None,
                })
            }
            place => {
                let ident = syn::Ident::new("__assigned", self.cx.index.builtin_span(span));
                targets.push((ident.clone(), place));
                syn::Pat::Ident(syn::PatIdent {
                    attrs: Vec::new(),
                    by_ref: None,
                    mutability: None,
                    ident,
                    subpat: None,
                })
            }
        }
    }
}
