//! Lowers expressions that compute a value.

use super::Instance;
use super::builder::{Builder, RESULT, borrowed, copied, moved, part};
use crate::ir::*;
use crate::lean::{Arrange, Listed};
use crate::resolve::{AdtKind, ConstId};
use crate::types::{
    self as tree, Args, BodyId, Coercion, Expr, ExprKind, Literal, Mutability, Step, Ty, TyKind,
    UnaryOp,
};

/// Of a constant table with more numbers than this, only the type is kept.
const MAX_TABLE: usize = 1024;

/// How many numbers and plain variants are written in it, if it has nothing else.
fn numbers_in(expr: &Expr) -> Option<usize> {
    match &expr.kind {
        ExprKind::Literal(_) => (!matches!(expr.ty.kind(), TyKind::Ref(..))).then_some(1),
        ExprKind::Tuple(parts) | ExprKind::Array(parts) => parts.iter().map(numbers_in).sum(),
        ExprKind::Adt { fields, base, .. } => (fields.is_empty() && base.is_none()).then_some(1),
        _ => matches!(expr.ty.kind(), TyKind::Int(_)).then_some(1),
    }
}

impl Builder<'_, '_> {
    /// The value of an integer, `char` or `bool` expression that is known at compile time.
    pub(super) fn known(&mut self, expr: &Expr) -> Option<i128> {
        match &expr.kind {
            ExprKind::Literal(Literal::Int(value)) => Some(*value),
            ExprKind::Temporaries(inner) => self.known(inner),
            ExprKind::ConstParam(index) => match self.args.get(*index as usize)?.kind() {
                TyKind::Const(value) => Some(*value),
                _ => None,
            },
            // The value of a constant of an enum type is its discriminant, which is not its variant.
            ExprKind::Const(id, args)
                if matches!(
                    self.concrete(&expr.ty).kind(),
                    TyKind::Int(_) | TyKind::Bool | TyKind::Char
                ) =>
            {
                let (id, args) = self.resolve_const(*id, args)?;
                self.lw.cx.const_value(id, &args, self.lw.root)
            }
            ExprKind::Call {
                function,
                generics,
                args,
            } => self.known_call(*function, generics, args),
            _ => None,
        }
    }

    pub(super) fn concrete_args(&mut self, args: &Args) -> Args {
        args.iter().map(|arg| self.concrete(arg)).collect()
    }

    pub(super) fn resolve_const(&mut self, id: ConstId, args: &Args) -> Option<(ConstId, Args)> {
        let args = self.concrete_args(args);
        self.lw
            .cx
            .resolve_const(id, &args, self.lw.root, self.span)
            .ok()?
    }

    /// Evaluates for the effects alone. The value is dropped with the temporaries.
    pub(super) fn discard(&mut self, expr: &Expr) {
        if expr.ty.is_unit() || expr.ty.is_never() {
            self.evaluate(None, expr);
        } else {
            self.temporary(expr);
        }
    }

    /// Evaluates into a local that holds no value.
    pub(super) fn store(&mut self, target: Local, expr: &Expr) {
        if expr.ty.is_unit() {
            self.assign(target, Rvalue::Aggregate(Vec::new()));
            self.evaluate(None, expr);
        } else {
            self.evaluate(Some(target), expr);
        }
    }

    /// `target` is None where the value is `()` or never comes.
    pub(super) fn evaluate(&mut self, target: Option<Local>, expr: &Expr) {
        self.at(expr.span, |this| {
            this.price_expr(expr);
            this.evaluate_here(target, expr)
        });
    }

    fn evaluate_here(&mut self, target: Option<Local>, expr: &Expr) {
        let result = |this: &mut Self| {
            target.unwrap_or_else(|| {
                let ty = this.ty(&expr.ty);
                this.local(ty)
            })
        };
        let value = match &expr.kind {
            _ if let Some(value) = self.known(expr) => Rvalue::Use(Operand::Int(value)),
            ExprKind::Local(_)
            | ExprKind::Static(_)
            | ExprKind::Field(..)
            | ExprKind::Deref(_)
            | ExprKind::Index(..) => Rvalue::Use(self.operand(expr)),
            ExprKind::Literal(Literal::Int(value)) => Rvalue::Use(Operand::Int(*value)),
            ExprKind::Literal(Literal::Huge(value)) => {
                Rvalue::Cast(Operand::Int(value.cast_signed()))
            }
            ExprKind::Literal(Literal::Bytes(bytes)) => Rvalue::Bytes(bytes.clone()),
            ExprKind::Literal(Literal::Float(_)) | ExprKind::Resource(_) => Rvalue::Any(Vec::new()),
            ExprKind::Const(id, args) => {
                let result = result(self);
                return match self.resolve_const(*id, args) {
                    Some((id, args)) => self.initialiser(result, id, args),
                    None => self.foreign_value(result, Vec::new()),
                };
            }
            ExprKind::ConstParam(index) => {
                self.const_generic(&self.args[*index as usize].clone(), &expr.ty)
            }
            ExprKind::FnItem => Rvalue::Aggregate(Vec::new()),
            ExprKind::Closure(index) => self.make_closure(*index, &expr.ty),
            ExprKind::Array(_) if self.is_constant && numbers_in(expr) > Some(MAX_TABLE) => {
                Rvalue::Any(Vec::new())
            }
            ExprKind::Tuple(fields) | ExprKind::Array(fields) => {
                Rvalue::Aggregate(self.operands(fields))
            }
            ExprKind::Repeat(item) => {
                let result = result(self);
                return self.repeat(result, item, &expr.ty);
            }
            ExprKind::Adt {
                variant,
                fields,
                base,
            } => self.construct(&expr.ty, *variant, fields, base.as_deref()),
            ExprKind::Borrow {
                mutability, place, ..
            } => borrowed(*mutability, self.place(place, *mutability)),
            ExprKind::RawBorrow(mutability, place) => {
                let place = self.place(place, *mutability);
                Rvalue::Any(vec![moved(self.borrow(*mutability, place))])
            }
            ExprKind::Unary(op, inner) => {
                let (operand, ty) = (self.operand(inner), self.ty(&inner.ty));
                self.unary(*op, operand, ty)
            }
            ExprKind::Binary(op, left, right) => {
                let (operands, ty) = (self.operands([&**left, &**right]), self.ty(&left.ty));
                self.binary(*op, operands[0].clone(), operands[1].clone(), ty)
            }
            ExprKind::Cast(inner) => {
                let (operand, from, result) =
                    (self.operand(inner), self.concrete(&inner.ty), result(self));
                return self.cast(result, operand, &from);
            }
            ExprKind::Coerce(Coercion::Never, inner) => {
                self.evaluate(None, inner);
                return self.emit(StmtKind::Panic);
            }
            ExprKind::Coerce(coercion, inner) => {
                let (source, result) = (self.temporary(inner), result(self));
                let (from, to) = (self.concrete(&inner.ty), self.concrete(&expr.ty));
                return self.coerce(*coercion, result, source, &from, &to);
            }
            ExprKind::Assign(place, value) => return self.assignment(place, value),
            ExprKind::AssignOp(op, place, value) => {
                let operand = self.value(value);
                let (place, ty) = (self.place(place, Mutability::Mutable), self.ty(&place.ty));
                let value = self.binary(*op, copied(place.clone()), operand, ty);
                return self.assign(place, value);
            }
            ExprKind::Call {
                function,
                generics,
                args,
            } => {
                let result = result(self);
                self.call_expr(result, *function, generics, args);
                return self.end_if_never(&expr.ty);
            }
            ExprKind::CallValue { kind, callee, args } => {
                let result = result(self);
                self.call_value_expr(result, *kind, callee, args);
                return self.end_if_never(&expr.ty);
            }
            ExprKind::Await(future) => {
                let result = result(self);
                return self.await_expr(result, future);
            }
            ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Let(..) => {
                let result = result(self);
                return self.truth_value(result, expr);
            }
            ExprKind::Block(stmts, tail) => return self.block_expr(target, stmts, tail.as_deref()),
            ExprKind::Temporaries(inner) => {
                return self.with_temporaries(|this| this.evaluate(target, inner));
            }
            ExprKind::Extended(inner) => return self.evaluate(target, inner),
            ExprKind::If {
                condition,
                then,
                otherwise,
                rescoped,
            } => {
                return self.if_expr(target, condition, then, otherwise.as_deref(), *rescoped);
            }
            ExprKind::Match(scrutinee, arms) => return self.match_expr(target, scrutinee, arms),
            ExprKind::Loop(label, _, body) => return self.loop_expr(target, *label, body),
            ExprKind::Iteration(body) => {
                self.count_round();
                // A model charges for its own loops.
                if self.origin == Origin::User {
                    self.charge_one(Event::Iteration);
                }
                return self.with_temporaries(|this| this.evaluate(target, body));
            }
            ExprKind::Labelled(label, body) => {
                return self.breakable(|this, exit| {
                    this.targets.insert(*label, (exit, target));
                    this.evaluate(target, body);
                });
            }
            ExprKind::Break(label, value) => {
                let (exit, target) = self.targets[label];
                value.iter().for_each(|value| self.evaluate(target, value));
                return self.jump(exit);
            }
            ExprKind::Continue(label) => {
                let (exit, _) = self.targets[label];
                self.leave_scopes(exit.depth);
                return self.emit(StmtKind::Continue(exit.label));
            }
            ExprKind::Return(value) => {
                self.store(RESULT, value);
                self.leave_scopes(0);
                return self.emit(StmtKind::Return);
            }
        };
        if let Some(target) = target {
            self.assign(target, value);
        }
    }

    fn end_if_never(&mut self, ty: &Ty) {
        if self.concrete(ty).is_never() {
            self.emit(StmtKind::Panic);
        }
    }

    fn assignment(&mut self, place: &Expr, value: &Expr) {
        let value = self.value(value);
        let place = self.place(place, Mutability::Mutable);
        self.drop_if_held(place.clone());
        self.assign(place, Rvalue::Use(value));
    }

    /// The value of a constant or a static, which the compiler worked out.
    pub(super) fn initialiser(&mut self, result: Local, id: ConstId, args: Args) {
        if self.lw.cx.body(BodyId::Const(id)).is_ok() {
            self.call_instance(result, Instance::Constant(id, args), Vec::new());
        } else {
            self.foreign_value(result, Vec::new());
        }
    }

    fn const_generic(&mut self, value: &Ty, ty: &Ty) -> Rvalue {
        match self.lw.length(value) {
            Some(Length::Known(value)) => Rvalue::Use(Operand::Int(value)),
            Some(Length::Param(param)) if *ty != Ty::bool() => Rvalue::ConstParam(param),
            Some(Length::Param(_)) | None => Rvalue::Any(Vec::new()),
        }
    }

    fn repeat(&mut self, result: Local, item: &Expr, array: &Ty) {
        let item = self.value(item);
        let TyKind::Array(_, length) = self.concrete(array).kind().clone() else {
            return self.give_up(result, "the type of this array is not known");
        };
        // With no element to hold it, the item is dropped as a temporary.
        if *length.kind() == TyKind::Const(0) {
            return self.assign(result, Rvalue::Aggregate(Vec::new()));
        }
        let (count, usize) = (
            self.const_generic(&length, &Ty::usize()),
            self.lw.usize_type(),
        );
        let count = copied(self.temp(usize, count));
        self.emit(StmtKind::Seq {
            op: SeqOp::Repeat,
            args: vec![item, count],
            results: vec![result],
        });
    }

    fn make_closure(&mut self, index: u32, ty: &Ty) -> Rvalue {
        let body = self.body.clone().expect("only a tree has closures");
        let mut fields = Vec::new();
        for capture in &body.closures[index as usize].captures {
            let mut place = self.variable(capture.local);
            for step in &capture.path {
                let step = match step {
                    Step::Field(field) => Projection::Field(*field),
                    Step::Deref => Projection::Deref,
                };
                place = self.project(place, step, &capture.ty);
            }
            fields.push(match capture.borrow {
                Some(mutability) => moved(self.borrow(mutability, place)),
                None => self.consume(place, &capture.ty),
            });
        }
        let ty = self.ty(ty);
        self.pending(ty, Rvalue::Aggregate(fields))
    }

    fn construct(
        &mut self,
        ty: &Ty,
        variant: u32,
        fields: &[(u32, Expr)],
        base: Option<&Expr>,
    ) -> Rvalue {
        let values = match base {
            Some(_) => fields.iter().map(|(_, field)| self.value(field)).listed(),
            None => self.operands(fields.iter().map(|(_, field)| field)),
        };
        let mut values: Vec<(u32, Operand)> =
            fields.iter().map(|(index, _)| *index).zip(values).listed();
        let ty = self.concrete(ty);
        if let (Some(base), TyKind::Adt(id, args)) = (base, ty.kind()) {
            let base = self.place(base, Mutability::Shared);
            for (index, field) in
                (0..).zip(self.lw.cx.field_types(*id, variant, args, self.lw.root))
            {
                if values.iter().all(|(given, _)| *given != index) {
                    let place = part(base.clone(), Projection::Field(index));
                    let is_copy = self.lw.cx.is_copy(&field, self.lw.root);
                    values.push((index, if is_copy { copied(place) } else { moved(place) }));
                }
            }
        }
        values.arrange_by_key(|(index, _)| *index);
        self.assemble(
            &ty,
            variant,
            values.into_iter().map(|(_, value)| value).listed(),
        )
    }

    /// A struct or a variant of an instantiated type, from its fields.
    pub(super) fn assemble(&mut self, ty: &Ty, variant: u32, fields: Vec<Operand>) -> Rvalue {
        let id = self.lw.ty(ty);
        match (ty.kind(), self.lw.types.role(id).clone()) {
            (_, super::types::Role::Unknown(obstacle)) => self.obstacle(obstacle),
            (TyKind::Adt(adt, _), _) => match self.lw.cx.adt(*adt).kind {
                AdtKind::Struct => return Rvalue::Aggregate(fields),
                AdtKind::Enum => return Rvalue::Variant(variant, fields),
                AdtKind::Union => {}
            },
            _ => {}
        }
        Rvalue::Any(fields)
    }

    /// Whether values of the type are integers or `bool`s, the only scalars that are tracked.
    pub(super) fn is_tracked(&self, ty: TypeId) -> bool {
        matches!(self.lw.types.get(ty), Type::Int(_) | Type::Bool)
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: Operand, ty: TypeId) -> Rvalue {
        match op {
            _ if !self.is_tracked(ty) => Rvalue::Any(Vec::new()),
            UnaryOp::Neg => Rvalue::Binary(BinaryOp::Sub, Operand::Int(0), operand),
            UnaryOp::Not => Rvalue::Not(operand),
        }
    }

    /// `ty` is the type of the left operand.
    pub(super) fn binary(
        &mut self,
        op: tree::BinaryOp,
        left: Operand,
        right: Operand,
        ty: TypeId,
    ) -> Rvalue {
        if !self.is_tracked(ty) {
            return Rvalue::Any(Vec::new());
        }
        let op = match op {
            tree::BinaryOp::Add => BinaryOp::Add,
            tree::BinaryOp::Sub => BinaryOp::Sub,
            tree::BinaryOp::Mul => BinaryOp::Mul,
            tree::BinaryOp::Div => BinaryOp::Div,
            tree::BinaryOp::Rem => BinaryOp::Rem,
            tree::BinaryOp::Shl => BinaryOp::Shl,
            tree::BinaryOp::Shr => BinaryOp::Shr,
            tree::BinaryOp::And => BinaryOp::And,
            tree::BinaryOp::Or => BinaryOp::Or,
            tree::BinaryOp::Xor => BinaryOp::Xor,
            tree::BinaryOp::Eq => BinaryOp::Eq,
            tree::BinaryOp::Ne => BinaryOp::Ne,
            tree::BinaryOp::Lt => BinaryOp::Lt,
            tree::BinaryOp::Le => BinaryOp::Le,
            tree::BinaryOp::Gt => BinaryOp::Gt,
            tree::BinaryOp::Ge => BinaryOp::Ge,
        };
        Rvalue::Binary(op, left, right)
    }
}
