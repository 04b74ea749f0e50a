//! Lowers the functions of `models/intrinsics.rs`.

use super::builder::{Builder, copied, moved};
use crate::ir::*;
use crate::resolve::{self, FnId};
use crate::span::ObstacleKind;
use crate::types::{
    self as tree, Args, BodyId, CallKind, Expr, ExprKind, Literal, Mutability, Ty, TyKind, UnaryOp,
};

/// A decimal literal as a numerator and a denominator, if they fit.
fn ratio(digits: &str) -> Option<(i128, i128)> {
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let numerator: i128 = format!("{whole}{fraction}").parse().ok()?;
    let exponent = exponent
        .parse::<i32>()
        .ok()?
        .checked_sub(fraction.len().try_into().ok()?)?;
    let scale = 10i128.checked_pow(exponent.unsigned_abs())?;
    if exponent < 0 {
        Some((numerator, scale))
    } else {
        Some((numerator.checked_mul(scale)?, 1))
    }
}

/// The expression without the wrappers that change nothing about a constant.
fn bare(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Temporaries(inner) | ExprKind::Extended(inner) | ExprKind::Deref(inner) => {
            bare(inner)
        }
        ExprKind::Borrow { place, .. } => bare(place),
        ExprKind::Block(stmts, Some(tail)) if stmts.is_empty() => bare(tail),
        _ => expr,
    }
}

fn text(expr: &Expr) -> Option<String> {
    match &bare(expr).kind {
        ExprKind::Literal(Literal::Bytes(bytes)) => String::from_utf8(bytes.clone()).ok(),
        _ => None,
    }
}

/// The least and the greatest value of a type, where an `i128` holds them.
fn limits(ty: &Type) -> (Option<i128>, Option<i128>) {
    match *ty {
        Type::Int(IntType::Signed(bits)) => (
            Some(i128::MIN >> (128 - bits)),
            Some(i128::MAX >> (128 - bits)),
        ),
        Type::Int(IntType::Unsigned(bits)) => (Some(0), (bits < 128).then(|| (1 << bits) - 1)),
        _ => (None, None),
    }
}

impl Builder<'_, '_> {
    pub(super) fn intrinsic_name(&self, function: FnId) -> Option<String> {
        let function = self.lw.cx.function(function);
        (function.origin == resolve::Origin::Model && function.path.starts_with("intrinsics::"))
            .then(|| function.name.clone())
    }

    /// The value of a call of an intrinsic that is a constant.
    pub(super) fn known_call(
        &mut self,
        function: FnId,
        generics: &Args,
        args: &[Expr],
    ) -> Option<i128> {
        let name = self.intrinsic_name(function)?;
        let ty = self.concrete(generics.last()?);
        let id = self.lw.ty(&ty);
        let shape = self.lw.types.get(id).clone();
        let bits = match (&shape, ty.kind()) {
            (Type::Int(IntType::Signed(bits) | IntType::Unsigned(bits)), _)
            | (_, TyKind::Float(bits)) => Some(i128::from(*bits)),
            (Type::Bool, _) => Some(8),
            _ => None,
        };
        match name.as_str() {
            "needs_drop" => Some(self.lw.has_glue(id).into()),
            "is_plain" => Some(self.lw.is_plain(&ty).into()),
            "may_be_zero_sized" => Some((bits.is_none() && self.lw.may_be_zero_sized(id)).into()),
            "has_user_size_hint" => Some(
                self.lw
                    .may_run_user_impl(&ty, "iter::Iterator::size_hint")
                    .into(),
            ),
            "has_user_hash" => Some(self.lw.may_run_user_impl(&ty, "hash::Hash::hash").into()),
            "has_user_clone_from" => Some(
                self.lw
                    .may_run_user_impl(&ty, "clone::Clone::clone_from")
                    .into(),
            ),
            "is_char" => Some(matches!(ty.kind(), TyKind::Char).into()),
            "min_value" => limits(&shape).0,
            "max_value" => limits(&shape).1,
            "bits" => bits,
            "size_of" => bits.map(|bits| bits / 8),
            // Every integer type holds these two.
            "cast" if matches!(shape, Type::Int(_)) => {
                self.known(&args[0]).filter(|value| (0..=1).contains(value))
            }
            _ => self.lw.known_of_memory(&name, &ty),
        }
    }

    /// Lowers an intrinsic that looks at how its arguments are written, if this is one.
    pub(super) fn intrinsic_on_syntax(
        &mut self,
        result: Local,
        name: &str,
        args: &[Expr],
    ) -> Option<()> {
        let resource = |this: &mut Self| match bare(&args[0]).kind {
            ExprKind::Resource(id) => Some(this.lw.resource_id(id)),
            _ => None,
        };
        let value = match name {
            "tick" => {
                let amount = self.amount(&args[0]);
                self.emit(StmtKind::Charge(Event::Tick, amount));
                Rvalue::Aggregate(Vec::new())
            }
            "spend" => {
                let (resource, amount) = (resource(self)?, self.amount(&args[1]));
                self.emit(StmtKind::Charge(Event::Spend(resource), amount));
                Rvalue::Aggregate(Vec::new())
            }
            "hold" => {
                let (resource, amount) = (resource(self)?, self.amount(&args[1]));
                self.emit(StmtKind::Hold {
                    guard: result,
                    resource,
                    amount,
                });
                return Some(());
            }
            "trusted_iterations" => {
                let count = match self.amount(&args[0]) {
                    Amount::Value(count) => count,
                    Amount::Ratio(numerator, denominator) => Operand::Int(numerator / denominator),
                };
                let wide = self.lw.types.shape(Type::Int(IntType::Wide));
                self.rounds_announced = Some(self.temp(wide, Rvalue::Cast(count)));
                Rvalue::Aggregate(Vec::new())
            }
            "assumption" => {
                self.emit(StmtKind::Assumption(text(&args[0])?));
                Rvalue::Aggregate(Vec::new())
            }
            "passes" => {
                let class = CharClass::named(&text(&args[1])?)?;
                Rvalue::Binary(BinaryOp::Is(class), self.value(&args[0]), Operand::Int(0))
            }
            "unknown" => {
                self.unknown(ObstacleKind::MissingModel, text(&args[0])?);
                Rvalue::Any(Vec::new())
            }
            // These three use the place itself, so that no borrow ends while it is empty.
            "take" => {
                let path = self.target(&args[0]);
                Rvalue::Use(moved(self.reach(&path, Mutability::Mutable)))
            }
            "put" => {
                let (path, value) = (self.target(&args[0]), self.value(&args[1]));
                let place = self.reach(&path, Mutability::Mutable);
                self.assign(place, Rvalue::Use(value));
                Rvalue::Aggregate(Vec::new())
            }
            "copy" => {
                let path = self.target(&args[0]);
                let place = self.reach(&path, Mutability::Shared);
                Rvalue::Use(moved(self.duplicate(place)))
            }
            _ => return None,
        };
        self.assign(result, value);
        Some(())
    }

    fn amount(&mut self, expr: &Expr) -> Amount {
        if let Some((numerator, denominator)) = self
            .known(expr)
            .map(|value| (value, 1))
            .or_else(|| self.decimal(expr, 0))
        {
            return Amount::Ratio(numerator, denominator);
        }
        let mut place = self.place(expr, Mutability::Shared);
        while let Type::Ref(_) = self.shape_of(&place) {
            place.path.push(Projection::Deref);
        }
        if let Type::Int(_) = self.shape_of(&place) {
            return Amount::Value(copied(place));
        }
        self.unknown(
            ObstacleKind::UnboundedAmount,
            "this amount is neither an integer nor a decimal constant",
        );
        Amount::Ratio(0, 1)
    }

    /// A decimal literal, or a constant that is one. `depth` stops constants that name each other.
    fn decimal(&mut self, expr: &Expr, depth: u32) -> Option<(i128, i128)> {
        match &bare(expr).kind {
            ExprKind::Literal(Literal::Float(digits)) => ratio(digits),
            ExprKind::Unary(UnaryOp::Neg, inner) => self
                .decimal(inner, depth)
                .map(|(numerator, denominator)| (-numerator, denominator)),
            ExprKind::Const(id, args) if depth == 0 || (depth < 16 && args.is_empty()) => {
                let (id, _) = self.resolve_const(*id, args)?;
                self.decimal(&self.lw.cx.body(BodyId::Const(id)).ok()?.value, depth + 1)
            }
            _ => None,
        }
    }

    pub(super) fn intrinsic(
        &mut self,
        result: Local,
        name: &str,
        generics: &[Ty],
        mut args: Vec<Operand>,
    ) {
        if let Some(op) = sequence_op(name) {
            return self.sequence_intrinsic(result, op, args);
        }
        if let Some(op) = binary_op(name) {
            let ty = self.lw.ty(&generics[0]);
            let value = self.binary(op, args[0].clone(), args[1].clone(), ty);
            return self.assign(result, value);
        }
        let unit = Rvalue::Aggregate(Vec::new());
        let value = match name {
            "empty" => unit,
            _ if self.charge_memory(name, generics, &args).is_some() => unit,
            "element" => {
                self.emit(StmtKind::Charge(Event::Element, args.remove(0).into()));
                unit
            }
            "reuse_buffer" => {
                let source = self.referent(&args[0]);
                return self.reuse_buffer(result, source, &generics[1]);
            }
            "any" | "lose" | "size_of" => Rvalue::Any(args),
            "panic" => return self.emit(StmtKind::Panic),
            "clobber" => {
                self.emit(StmtKind::Clobber);
                unit
            }
            "detach" => {
                self.charge_one(Event::Detach);
                unit
            }
            "run_future" => {
                let ty = self.lw.ty(&generics[0]);
                let future = self.temp(ty, Rvalue::Use(args.remove(0)));
                return self.consume_future(result, future.into(), &generics[0]);
            }
            "abandon" => return self.call_in(Region::Abandoned, result, generics, args.remove(0)),
            "thread" => return self.call_in(Region::Thread, result, generics, args.remove(0)),
            "fork" => return self.fork(result, generics, args),
            "cast" | "wide" => return self.cast(result, args.remove(0), &generics[0]),
            // Adding nothing checks the range of the destination.
            "narrow" if matches!(self.shape_of(&result.into()), Type::Int(_)) => {
                Rvalue::Binary(BinaryOp::Add, args.remove(0), Operand::Int(0))
            }
            "narrow" | "same" => Rvalue::Use(args.remove(0)),
            "max_value" => Rvalue::Cast(Operand::Int(-1)),
            "share" => {
                let ty = self.lw.ty(&generics[0]);
                // The borrows in it outlive the local, and can be written through when it is taken back.
                let value = if self.lw.holds_mut(ty) {
                    Rvalue::Any(args)
                } else {
                    Rvalue::Use(args.remove(0))
                };
                Rvalue::Ref(self.temp(ty, value).into())
            }
            "forget" => {
                self.forget(args.remove(0));
                unit
            }
            "make_box" => Rvalue::Box(args.remove(0)),
            "variant_index" => {
                let value = self.referent(&args[0]);
                return self.discriminant(result, value, &generics[0]);
            }
            _ => return self.give_up(result, &format!("this use of `{name}` is not analysed")),
        };
        self.assign(result, value);
    }

    fn sequence_intrinsic(&mut self, result: Local, op: SeqOp, args: Vec<Operand>) {
        match (op, self.shape_of(&result.into())) {
            (SeqOp::Split | SeqOp::SplitFirst | SeqOp::SplitLast, Type::Struct(pair)) => {
                let parts = self.seq(op, args, [pair.fields[0].ty, pair.fields[1].ty]);
                self.assign(result, Rvalue::Aggregate(parts.map(moved).into()));
            }
            (SeqOp::Insert | SeqOp::Swap, _) => {
                self.seq(op, args, []);
                self.assign(result, Rvalue::Aggregate(Vec::new()));
            }
            _ => self.emit(StmtKind::Seq {
                op,
                args,
                results: vec![result],
            }),
        }
    }

    /// The generic arguments are the two results, and then the two functions.
    fn fork(&mut self, result: Local, generics: &[Ty], args: Vec<Operand>) {
        let mut branches = Vec::new();
        let mut results = Vec::new();
        for (side, function) in args.into_iter().enumerate() {
            let (output, ty) = (self.lw.ty(&generics[side]), self.lw.ty(&generics[side + 2]));
            let (output, function) = (self.local(output), self.temp(ty, Rvalue::Use(function)));
            branches.push(self.nested(|this| {
                this.call_value(
                    output,
                    CallKind::FnOnce,
                    function.into(),
                    &generics[side + 2],
                    Vec::new(),
                );
                this.drop_if_held(function.into());
            }));
            results.push(moved(output));
        }
        let right = branches.remove(1);
        self.emit(StmtKind::Fork(branches.remove(0), right));
        self.assign(result, Rvalue::Aggregate(results));
    }
}

fn sequence_op(name: &str) -> Option<SeqOp> {
    Some(
        match name.trim_end_matches("_mut").trim_end_matches("_owned") {
            "len" => SeqOp::Len,
            "char_count" => SeqOp::CharCount,
            "get" => SeqOp::Get,
            "split" => SeqOp::Split,
            "split_first" => SeqOp::SplitFirst,
            "split_last" => SeqOp::SplitLast,
            "concat" => SeqOp::Concat,
            "repeat" => SeqOp::Repeat,
            "insert" => SeqOp::Insert,
            "remove" => SeqOp::Remove,
            "swap" => SeqOp::Swap,
            _ => return None,
        },
    )
}

fn binary_op(name: &str) -> Option<tree::BinaryOp> {
    Some(match name {
        "add" => tree::BinaryOp::Add,
        "sub" => tree::BinaryOp::Sub,
        "mul" => tree::BinaryOp::Mul,
        "div" => tree::BinaryOp::Div,
        "rem" => tree::BinaryOp::Rem,
        "shl" => tree::BinaryOp::Shl,
        "shr" => tree::BinaryOp::Shr,
        "eq" => tree::BinaryOp::Eq,
        "lt" => tree::BinaryOp::Lt,
        "le" => tree::BinaryOp::Le,
        _ => return None,
    })
}
