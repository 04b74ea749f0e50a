//! Translates the values that statements compute.

use super::norms::integer_range;
use super::translate::{Frame, Translator, Value};
use super::{Operation, Range, Role};
use crate::ir::{BinaryOp, IntType, Length, Operand, Origin, Rvalue, Type, TypeId};
use crate::lean::Listed;
use crate::math::{Constraint, Lin};

pub const OVERFLOW_PANICS: &str = "integer overflow panics, as in a debug build";

/// Whether a constant is the limit of a type of 32 bits or more, or beyond all sizes. Such types
/// count as unbounded, so no bound may come from comparing with one.
fn is_extreme(value: i128) -> bool {
    let size = value.unsigned_abs();
    size >= 1 << 62
        || [1u128 << 31, 1 << 32]
            .into_iter()
            .any(|limit| size.abs_diff(limit) <= 2)
}

fn fits(from: IntType, to: IntType) -> bool {
    match (from, to) {
        (_, IntType::Wide) => true,
        (IntType::Wide, _) | (IntType::Signed(_), IntType::Unsigned(_)) => false,
        (IntType::Unsigned(from), IntType::Signed(to)) => from < to,
        (IntType::Unsigned(from), IntType::Unsigned(to))
        | (IntType::Signed(from), IntType::Signed(to)) => from <= to,
    }
}

impl Translator<'_> {
    pub fn constant(&mut self, frame: &mut Frame, value: i128) -> Lin {
        if !is_extreme(value) {
            return Lin::int(value);
        }
        let range = if value > 0 {
            Range {
                low: Some(1),
                ..Range::ANY
            }
        } else {
            Range {
                high: Some(-1),
                ..Range::ANY
            }
        };
        (*frame
            .extremes
            .entry(value)
            .or_insert_with(|| self.sketch.var(range)))
        .into()
    }

    fn operands(&mut self, frame: &mut Frame, operands: &[Operand]) -> Vec<Value> {
        operands
            .iter()
            .map(|operand| self.operand(frame, operand))
            .listed()
    }

    pub fn rvalue(&mut self, frame: &mut Frame, ty: TypeId, rvalue: &Rvalue) -> Value {
        let value = match rvalue {
            Rvalue::Use(operand) | Rvalue::Box(operand) => self.operand(frame, operand),
            Rvalue::Ref(place) => self.read(frame, place),
            Rvalue::MutRef(place) => self.borrow(frame, ty, place),
            Rvalue::Binary(op, left, right) => {
                let (left, right) = (self.number(frame, left), self.number(frame, right));
                if frame.function.origin == Origin::User
                    && matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul)
                {
                    self.sketch.assumptions.insert(OVERFLOW_PANICS.to_owned());
                }
                vec![self.binary(ty, *op, left, right)]
            }
            Rvalue::Not(operand) => {
                let (value, range) = (self.number(frame, operand), self.range_of(ty));
                vec![match (range.low, range.high) {
                    (Some(0), Some(high)) => -&value + high,
                    (Some(0), None) => self.any_number(range),
                    _ => -&value - 1,
                }]
            }
            Rvalue::Cast(operand) => vec![self.cast(frame, ty, operand)],
            Rvalue::Aggregate(fields) => {
                let fields = self.operands(frame, fields);
                self.construct(ty, 0, fields)
            }
            Rvalue::Variant(variant, fields) => {
                let fields = self.operands(frame, fields);
                self.construct(ty, *variant as usize, fields)
            }
            Rvalue::Bytes(bytes) => {
                let mut value = self.any(ty);
                if let Some(length) = value.first_mut() {
                    *length = Lin::int(bytes.len() as i128);
                }
                value
            }
            Rvalue::ConstParam(id) => vec![self.length(Length::Param(*id))],
            Rvalue::Any(consumed) => {
                self.operands(frame, consumed);
                self.any(ty)
            }
        };
        // A pointer that is not followed has no norms, whatever it was made from.
        if self.norms(ty).is_empty() {
            Vec::new()
        } else {
            value
        }
    }

    fn range_of(&self, ty: TypeId) -> Range {
        self.norms(ty).first().map_or(Range::ANY, |norm| norm.range)
    }

    fn binary(&mut self, ty: TypeId, op: BinaryOp, left: Lin, right: Lin) -> Lin {
        let range = self.range_of(ty);
        // Shifting by the width of the type or more is an overflow.
        if let (
            BinaryOp::Shl | BinaryOp::Shr,
            Type::Int(IntType::Signed(bits) | IntType::Unsigned(bits)),
        ) = (op, self.layouts.program.ty(ty))
        {
            self.assume(
                Constraint::below(&right, &Lin::int((*bits).into())),
                Role::Index,
            );
        }
        let (operation, args, is_negated) = match op {
            BinaryOp::Add => return self.without_overflow(range, &left + &right),
            BinaryOp::Sub => return self.without_overflow(range, &left - &right),
            BinaryOp::Mul => (Operation::Mul, [left, right], false),
            BinaryOp::Div => (Operation::Div, [left, right], false),
            BinaryOp::Rem => (Operation::Rem, [left, right], false),
            BinaryOp::Shl => return self.shift_left(ty, left, right),
            BinaryOp::Is(class) => return self.classify(class, left),
            BinaryOp::Shr => (Operation::Shr, [left, right], false),
            BinaryOp::And => (Operation::And, [left, right], false),
            BinaryOp::Or => (Operation::Or, [left, right], false),
            BinaryOp::Xor => (Operation::Xor, [left, right], false),
            BinaryOp::Eq => (Operation::Equal, [left, right], false),
            BinaryOp::Ne => (Operation::Equal, [left, right], true),
            BinaryOp::Lt => (Operation::Less, [left, right], false),
            BinaryOp::Le => (Operation::Less, [left, right + 1], false),
            BinaryOp::Gt => (Operation::Less, [right, left], false),
            BinaryOp::Ge => (Operation::Less, [right, left + 1], false),
        };
        let result = self.compute(range, operation, args.into());
        if is_negated { -&result + 1 } else { result }
    }

    /// The shift is exact in the mathematical integers; the bits that do not fit are then lost.
    fn shift_left(&mut self, ty: TypeId, value: Lin, by: Lin) -> Lin {
        let exact = self.compute(Range::ANY, Operation::Shl, vec![value, by]);
        match self.layouts.program.ty(ty) {
            Type::Int(IntType::Wide) => exact,
            _ => self.compute(self.range_of(ty), Operation::Wrap, vec![exact]),
        }
    }

    fn without_overflow(&mut self, range: Range, value: Lin) -> Lin {
        if range == Range::ANY
            || value.as_constant().is_some()
                && range
                    .constraints(&value)
                    .iter()
                    .all(|c| c.truth() == Some(true))
        {
            return value;
        }
        self.checked_copy(range, value)
    }

    /// A new variable with the value. Runs in which that is outside the range go no further.
    pub fn checked_copy(&mut self, range: Range, value: Lin) -> Lin {
        let result = self.sketch.var(range);
        let may_fall =
            value.constant.is_negative() || value.terms().iter().any(|term| term.1.is_negative());
        self.assign(&[result], vec![value]);
        for (at, limit) in range.constraints(&result.into()).into_iter().enumerate() {
            if at > 0 || may_fall || range.low != Some(0) {
                self.assume(limit, Role::Hint);
            }
        }
        result.into()
    }

    fn cast(&mut self, frame: &mut Frame, ty: TypeId, operand: &Operand) -> Lin {
        let program = self.layouts.program;
        let from = self
            .operand_type(frame, operand)
            .map(|from| program.ty(from));
        let value = self.number(frame, operand);
        let Type::Int(to) = *program.ty(ty) else {
            return self.any_number(self.range_of(ty));
        };
        match from {
            Some(Type::Bool) => value,
            None if to == IntType::Wide => value,
            Some(Type::Int(from)) if fits(*from, to) => value,
            // Only the sign can go wrong, so a value that is not negative stays as it is.
            Some(Type::Int(IntType::Signed(from))) if matches!(to, IntType::Unsigned(to) if to >= *from && to >= 32) =>
            {
                let (result, wrapped) = (
                    self.sketch.var(Range::NATURAL),
                    Constraint::below(&value, &Lin::default()),
                );
                let arms = vec![
                    super::Arm {
                        guard: vec![Constraint::nonnegative(value.clone())],
                        body: vec![super::Step::Assign(vec![(result, value)])],
                    },
                    super::Arm {
                        guard: vec![wrapped],
                        body: vec![super::Step::Havoc(vec![result])],
                    },
                ];
                self.branch(arms, Role::Hint);
                result.into()
            }
            _ => self.compute(integer_range(to), Operation::Wrap, vec![value]),
        }
    }
}
