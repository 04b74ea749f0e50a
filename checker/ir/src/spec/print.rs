//! Writes the budget grammar, so that reading the text gives the same tree.

use super::budget::*;
use std::fmt::{self, Display, Formatter};

impl Display for Budget {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Budget::Exact(expr) => write!(f, "{expr}"),
            Budget::Order(expr) => write!(f, "O({expr})"),
            Budget::Unlimited => f.write_str("inf"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Sign,
    Atom,
}

fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Binary(Operator::Add | Operator::Sub, ..) => Binding::Sum,
        Expr::Binary(Operator::Mul | Operator::Div, ..) => Binding::Product,
        Expr::Neg(_) | Expr::Binary(Operator::Pow, ..) => Binding::Sign,
        Expr::Binary(Operator::Max | Operator::Min, ..)
        | Expr::Number(..)
        | Expr::Term(_)
        | Expr::SizeOf(_)
        | Expr::Log2(_) => Binding::Atom,
    }
}

/// An operand, in parentheses unless it binds at least this tightly.
struct Operand<'a>(&'a Expr, Binding);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if binding(self.0) < self.1 {
            write!(f, "({})", self.0)
        } else {
            write!(f, "{}", self.0)
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Number(digits, 1) => write!(f, "{digits}"),
            Expr::Number(digits, scale) => {
                write!(
                    f,
                    "{}.{:0width$}",
                    digits / scale,
                    digits % scale,
                    width = scale.ilog10() as usize
                )
            }
            Expr::Term(term) => write!(f, "{term}"),
            Expr::SizeOf(ty) => write!(f, "size_of({ty})"),
            Expr::Neg(inner) => write!(f, "-{}", Operand(inner, Binding::Sign)),
            Expr::Log2(inner) => write!(f, "log2({inner})"),
            Expr::Binary(operator, left, right) => {
                let (sign, before, after) = match operator {
                    Operator::Add => (" + ", Binding::Sum, Binding::Product),
                    Operator::Sub => (" - ", Binding::Sum, Binding::Product),
                    Operator::Mul => ("*", Binding::Product, Binding::Sign),
                    Operator::Div => ("/", Binding::Product, Binding::Sign),
                    Operator::Pow => ("^", Binding::Atom, Binding::Sign),
                    Operator::Max => return write!(f, "max({left}, {right})"),
                    Operator::Min => return write!(f, "min({left}, {right})"),
                };
                write!(
                    f,
                    "{}{sign}{}",
                    Operand(left, before),
                    Operand(right, after)
                )
            }
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let path = &self.path;
        let inner = match &self.measure {
            Measure::Bare => path.to_string(),
            Measure::Len => format!("len({path})"),
            Measure::Size => format!("size({path})"),
            Measure::Capacity => format!("capacity({path})"),
            Measure::Height => format!("height({path})"),
            Measure::Count(variant) => format!("count({path}, {variant})"),
            Measure::Cost => format!("cost({path})"),
        };
        match self.over {
            Some(over) => write!(f, "{}({inner})", over.name()),
            None => f.write_str(&inner),
        }
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.after {
            write!(f, "after({})", self.root)?
        } else {
            f.write_str(&self.root)?
        }
        self.steps.iter().try_for_each(|step| match step {
            Step::Field(name) => write!(f, ".{name}"),
            Step::Elements => f.write_str("[_]"),
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, self.relation.sign(), self.right)
    }
}
