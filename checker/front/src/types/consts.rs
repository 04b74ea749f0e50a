//! Evaluates integer constants.
//!
//! Only integers are values here. A constant that needs anything else has no known value, which
//! loses a bound that depends on it and nothing more.

use super::generics::Item;
use super::*;
use crate::resolve::*;
use crate::span::{Obstacle, ObstacleKind, Span};

/// How many expressions one constant may evaluate, its `const fn` calls included.
const FUEL: u32 = 100_000;

impl Context {
    /// The value of an integer, `char` or `bool` constant, if it is simple enough to work out.
    pub fn const_value(&self, id: ConstId, args: &Args, root: FnId) -> Option<i128> {
        let (id, args) = self.resolve_const(id, args, root, Span::default()).ok()??;
        self.evaluate(id, &args)
    }

    fn evaluate(&self, id: ConstId, args: &Args) -> Option<i128> {
        let key = (id, args.clone());
        if let Some(value) = self.memos.const_values.borrow().get(&key) {
            return *value;
        }
        self.memos
            .const_values
            .borrow_mut()
            .insert(key.clone(), None);
        let body = self
            .body(BodyId::Const(id))
            .ok()
            .filter(|_| self.constant(id).kind != ConstKind::StaticMut)?;
        let value = self.nested(|| {
            Frame {
                cx: self,
                args,
                locals: vec![None; body.locals.len()],
                fuel: &mut { FUEL },
            }
            .value(&body.value)
            .ok()
        })?;
        self.memos.const_values.borrow_mut().insert(key, value);
        value
    }

    /// Declares an expression as a constant with no name, in the impl or trait `container` if it is one.
    fn anonymous(&self, value: &syn::Expr, ty: syn::Type, container: Item, site: &Site) -> ConstId {
        self.index.consts.add(Const {
            name: "_".to_owned(),
            span: self.span(crate::source::first_token(value)),
            origin: if self.index.is_model(site.scope) {
                Origin::Model
            } else {
                Origin::User
            },
            owner: if let Item::Impl(id) = container {
                Owner::Impl(id)
            } else {
                Owner::Free
            },
            kind: ConstKind::Const,
            ty,
            code: Code::of_expr(Some(value.clone())),
            site: site.clone(),
            visibility: Visibility::Public,
            doubt: Doubt::default(),
        })
    }

    pub(super) fn evaluate_written(
        &self,
        value: &syn::Expr,
        ty: syn::Type,
        container: Item,
        site: &Site,
    ) -> Option<i128> {
        let id = self.anonymous(value, ty, container, site);
        self.evaluate(id, &self.generics(Item::Const(id)).identity)
    }

    /// The `Const` or `Param` that a path such as `LIMIT`, `Self::SIZE` or `N` names in a function's scope.
    pub fn const_in_scope(&self, function: FnId, path: &str) -> Option<Ty> {
        self.const_named(Item::Fn(function), path)
    }

    /// The same, in the scope of a type's definition.
    pub fn const_beside(&self, adt: AdtId, path: &str) -> Option<Ty> {
        self.const_named(Item::Adt(adt), path)
    }

    fn const_named(&self, item: Item, path: &str) -> Option<Ty> {
        let mut reader = self.reader(item);
        if let Some((param, _)) = reader.const_param(path) {
            return Some(param);
        }
        let path: syn::ExprPath = syn::parse_str(path).ok()?;
        let id = self.anonymous(
            &syn::parse_quote!(#path as i128),
            syn::parse_quote!(i128),
            reader.container(),
            &reader.site,
        );
        // A float or an enum can be cast too, but is not an integer constant.
        let mut value = &self.body(BodyId::Const(id)).ok()?.value;
        while let ExprKind::Temporaries(inner)
        | ExprKind::Block(_, Some(inner))
        | ExprKind::Cast(inner) = &value.kind
        {
            value = inner;
        }
        let is_integer = matches!(value.ty.kind(), TyKind::Int(_));
        self.evaluate(id, &self.generics(Item::Const(id)).identity)
            .filter(|_| is_integer)
            .map(|value| Ty::new(TyKind::Const(value)))
    }

    /// The discriminant of each variant.
    pub fn discriminants(&self, id: AdtId) -> Result<Vec<i128>, Obstacle> {
        let (adt, mut next) = (self.adt(id), Some(0));
        let values = adt.variants.iter().map(|variant| {
            if let Some(written) = &variant.discriminant {
                next = self.evaluate_written(
                    written,
                    syn::parse_str(&adt.discriminant_type()).ok()?,
                    Item::Adt(id),
                    &adt.site,
                );
            }
            let value = next?;
            next = value.checked_add(1);
            Some(value)
        });
        let unknown = || {
            obstacle(
                ObstacleKind::Unsupported,
                format!("the discriminants of `{}` cannot be worked out", adt.name),
                adt.span,
            )
        };
        self.memos
            .discriminants
            .get_guarded(id, || None, || values.collect())
            .ok_or_else(unknown)
    }

    /// Whether the type is signed, and its width.
    pub(super) fn layout(&self, ty: &Ty) -> Option<(bool, u32)> {
        match ty.kind() {
            TyKind::Bool => Some((false, 1)),
            TyKind::Char => Some((false, 32)),
            TyKind::Int(IntTy::Signed(width)) => Some((true, (*width).into())),
            TyKind::Int(IntTy::Unsigned(width)) => Some((false, (*width).into())),
            TyKind::Int(IntTy::Isize) => Some((true, self.pointer_width().into())),
            TyKind::Int(IntTy::Usize) => Some((false, self.pointer_width().into())),
            _ => None,
        }
    }

    /// The value of the type that has the same low bits. None for a `u128` above `i128::MAX`.
    pub(super) fn wrap(&self, value: i128, ty: &Ty) -> Option<i128> {
        match self.layout(ty)? {
            (true, width) => Some(value << (128 - width) >> (128 - width)),
            (false, width) => ((value as u128) << (128 - width) >> (128 - width))
                .try_into()
                .ok(),
        }
    }
}

/// Why an expression has no value.
enum Exit {
    Unknown,
    Break(LabelId, i128),
    Continue(LabelId),
    Return(i128),
}

struct Frame<'a> {
    cx: &'a Context,
    args: &'a Args,
    locals: Vec<Option<i128>>,
    fuel: &'a mut u32,
}

impl Frame<'_> {
    fn instantiate(&self, args: &[Ty]) -> Args {
        args.iter()
            .map(|arg| {
                self.cx
                    .revealing(None)
                    .normalise_fully(&arg.substitute(self.args))
            })
            .collect()
    }

    fn assign(&mut self, place: &Expr, value: i128) -> Result<i128, Exit> {
        let ExprKind::Local(local) = place.kind else {
            return Err(Exit::Unknown);
        };
        self.locals[local.0 as usize] = Some(value);
        Ok(0)
    }

    fn bind(&mut self, pat: &Pat, value: i128) -> Option<()> {
        match pat.kind {
            PatKind::Wild => {}
            PatKind::Binding {
                local,
                borrow: None,
                sub: None,
            } => self.locals[local.0 as usize] = Some(value),
            _ => return None,
        }
        Some(())
    }

    /// `()` is 0.
    fn value(&mut self, expr: &Expr) -> Result<i128, Exit> {
        *self.fuel = self.fuel.checked_sub(1).ok_or(Exit::Unknown)?;
        let cx = self.cx;
        let value = match &expr.kind {
            ExprKind::Literal(Literal::Int(value)) => Some(*value),
            ExprKind::Local(local) => self.locals[local.0 as usize],
            ExprKind::Tuple(fields) if fields.is_empty() => Some(0),
            ExprKind::ConstParam(at) => self.args.get(*at as usize).and_then(known),
            ExprKind::Const(id, args) => {
                let found = cx
                    .revealing(None)
                    .constant(*id, &self.instantiate(args), expr.span);
                found
                    .ok()
                    .flatten()
                    .and_then(|(id, args)| cx.evaluate(id, &args))
            }
            ExprKind::Adt {
                variant, fields, ..
            } if fields.is_empty() => match expr.ty.kind() {
                TyKind::Adt(id, _) => cx.discriminants(*id).ok().map(|all| all[*variant as usize]),
                _ => None,
            },
            ExprKind::Cast(inner) => cx.wrap(self.value(inner)?, &expr.ty),
            ExprKind::Unary(UnaryOp::Not, inner) => cx.wrap(!self.value(inner)?, &expr.ty),
            ExprKind::Unary(UnaryOp::Neg, inner) => self.value(inner)?.checked_neg(),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right)?,
            ExprKind::AssignOp(op, place, right) => {
                let value = self.binary(*op, place, right)?.ok_or(Exit::Unknown)?;
                Some(self.assign(place, value)?)
            }
            ExprKind::Assign(place, right) => {
                let value = self.value(right)?;
                Some(self.assign(place, value)?)
            }
            ExprKind::And(left, right) => {
                Some((self.value(left)? != 0 && self.value(right)? != 0).into())
            }
            ExprKind::Or(left, right) => {
                Some((self.value(left)? != 0 || self.value(right)? != 0).into())
            }
            ExprKind::Temporaries(inner)
            | ExprKind::Iteration(inner)
            | ExprKind::Coerce(Coercion::Never, inner) => Some(self.value(inner)?),
            ExprKind::If {
                condition,
                then,
                otherwise,
                ..
            } => {
                let taken = if self.value(condition)? != 0 {
                    Some(then)
                } else {
                    otherwise.as_ref()
                };
                Some(taken.map_or(Ok(0), |branch| self.value(branch))?)
            }
            ExprKind::Block(statements, tail) => {
                for statement in statements {
                    match statement {
                        Stmt::Expr(effect) => drop(self.value(effect)?),
                        Stmt::Let { init: None, .. } => {}
                        Stmt::Let {
                            pat,
                            init: Some(init),
                            ..
                        } => {
                            let value = self.value(init)?;
                            self.bind(pat, value).ok_or(Exit::Unknown)?;
                        }
                    }
                }
                Some(tail.as_ref().map_or(Ok(0), |tail| self.value(tail))?)
            }
            ExprKind::Loop(label, _, body) => loop {
                match self.value(body) {
                    Err(Exit::Break(own, value)) if own == *label => break Some(value),
                    Err(Exit::Continue(own)) if own == *label => {}
                    other => drop(other?),
                }
            },
            ExprKind::Break(label, value) => {
                return Err(Exit::Break(
                    *label,
                    value.as_ref().map_or(Ok(0), |value| self.value(value))?,
                ));
            }
            ExprKind::Continue(label) => return Err(Exit::Continue(*label)),
            ExprKind::Return(value) => return Err(Exit::Return(self.value(value)?)),
            ExprKind::Call {
                function,
                generics,
                args,
            } => self.call(*function, generics, args, &expr.ty)?,
            _ => None,
        };
        value.ok_or(Exit::Unknown)
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Result<Option<i128>, Exit> {
        let (a, b) = (self.value(left)?, self.value(right)?);
        let shift = u32::try_from(b).ok().filter(|by| {
            self.cx
                .layout(&left.ty)
                .is_some_and(|(_, width)| *by < width)
        });
        let exact = match op {
            BinaryOp::Add => a.checked_add(b),
            BinaryOp::Sub => a.checked_sub(b),
            BinaryOp::Mul => a.checked_mul(b),
            BinaryOp::Div => a.checked_div(b),
            BinaryOp::Rem => a.checked_rem(b),
            BinaryOp::Shl => shift.and_then(|by| self.cx.wrap(a << by, &left.ty)),
            BinaryOp::Shr => shift.map(|by| a >> by),
            BinaryOp::And => Some(a & b),
            BinaryOp::Or => Some(a | b),
            BinaryOp::Xor => Some(a ^ b),
            BinaryOp::Eq => Some((a == b).into()),
            BinaryOp::Ne => Some((a != b).into()),
            BinaryOp::Lt => Some((a < b).into()),
            BinaryOp::Le => Some((a <= b).into()),
            BinaryOp::Gt => Some((a > b).into()),
            BinaryOp::Ge => Some((a >= b).into()),
        };
        Ok(exact.filter(|&value| self.cx.wrap(value, &left.ty) == Some(value)))
    }

    /// A model says what a function costs and not always what it returns, so only the user's
    /// functions are run, and the few standard ones that constants are commonly made of.
    fn call(
        &mut self,
        id: FnId,
        generics: &Args,
        operands: &[Expr],
        result: &Ty,
    ) -> Result<Option<i128>, Exit> {
        let (cx, function, args) = (self.cx, self.cx.function(id), self.instantiate(generics));
        if function.origin == Origin::Model {
            return Ok(match (function.name.as_str(), operands) {
                ("len", [sequence]) => self.length(sequence),
                ("size_of", []) => args.first().and_then(|ty| cx.size_of(ty)),
                ("pow", [base, exponent]) => {
                    let (base, exponent) = (self.value(base)?, self.value(exponent)?);
                    exponent
                        .try_into()
                        .ok()
                        .and_then(|exponent| base.checked_pow(exponent))
                        .filter(|&value| cx.wrap(value, result) == Some(value))
                }
                _ => None,
            });
        }
        let values = operands
            .iter()
            .map(|operand| self.value(operand))
            .collect::<Result<Vec<_>, _>>()?;
        let body = cx
            .body(BodyId::Fn(id))
            .ok()
            .filter(|_| function.sig.constness.is_some())
            .ok_or(Exit::Unknown)?;
        let mut frame = Frame {
            cx,
            args: &args,
            locals: vec![None; body.locals.len()],
            fuel: self.fuel,
        };
        body.params
            .iter()
            .zip(values)
            .try_for_each(|(param, value)| frame.bind(param, value))
            .ok_or(Exit::Unknown)?;
        Ok(match cx.nested(|| frame.value(&body.value)) {
            Some(Ok(value) | Err(Exit::Return(value))) => Some(value),
            _ => None,
        })
    }

    /// The length of an array or a string, or of what a reference to one points to.
    fn length(&self, expr: &Expr) -> Option<i128> {
        if let TyKind::Array(_, length) = expr.ty.kind() {
            return known(&length.substitute(self.args));
        }
        match &expr.kind {
            ExprKind::Literal(Literal::Bytes(bytes)) => Some(bytes.len() as i128),
            ExprKind::Block(statements, Some(inner)) if statements.is_empty() => self.length(inner),
            ExprKind::Borrow { place: inner, .. }
            | ExprKind::Deref(inner)
            | ExprKind::Coerce(Coercion::Unsize, inner)
            | ExprKind::Temporaries(inner) => self.length(inner),
            ExprKind::Const(id, args) if args.is_empty() => self
                .cx
                .nested(|| self.length(&self.cx.body(BodyId::Const(*id)).ok()?.value))?,
            _ => None,
        }
    }
}

fn known(value: &Ty) -> Option<i128> {
    match value.kind() {
        TyKind::Const(value) => Some(*value),
        _ => None,
    }
}
