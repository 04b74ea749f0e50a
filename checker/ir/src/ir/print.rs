//! A readable form of a program, for debugging and for tests.

use super::*;
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, function) in self.functions.iter().enumerate() {
            Printer {
                program: self,
                function,
            }
            .function(f, index)?;
        }
        Ok(())
    }
}

impl Program {
    /// A type as a Rust programmer would write it, with structs and enums by name.
    pub fn type_name(&self, id: TypeId) -> String {
        match self.ty(id) {
            Type::Int(IntType::Signed(bits)) => format!("i{bits}"),
            Type::Int(IntType::Unsigned(bits)) => format!("u{bits}"),
            Type::Int(IntType::Wide) => "wide".to_owned(),
            Type::Bool => "bool".to_owned(),
            Type::Opaque => "opaque".to_owned(),
            Type::Struct(StructType { name, .. }) | Type::Enum(EnumType { name, .. }) => {
                format!("{name}#{}", id.0)
            }
            Type::Ref(target) => format!("&{}", self.type_name(*target)),
            Type::MutRef(target) => format!("&mut {}", self.type_name(*target)),
            Type::Box(target) => format!("Box<{}>", self.type_name(*target)),
            Type::Seq { element, length } => match length {
                None => format!("[{}]", self.type_name(*element)),
                Some(Length::Known(length)) => format!("[{}; {length}]", self.type_name(*element)),
                Some(Length::Param(param)) => {
                    format!(
                        "[{}; {}]",
                        self.type_name(*element),
                        self.const_params[param.0 as usize].name
                    )
                }
            },
            Type::Handed => "handed".to_owned(),
            Type::Guard => "guard".to_owned(),
        }
    }
}

struct Printer<'a> {
    program: &'a Program,
    function: &'a Function,
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

impl Printer<'_> {
    fn function(&self, f: &mut Formatter<'_>, index: usize) -> fmt::Result {
        let Function {
            name,
            origin,
            params,
            result,
            body,
            ..
        } = self.function;
        let params = list(params, |param| self.declared(*param));
        write!(
            f,
            "{origin:?} fn {name}#{index}({params}) -> {} ",
            self.declared(*result)
        )?;
        match body {
            Body::Code(block) => self.block(f, block, 0)?,
            Body::Trusted => f.write_str("trusted")?,
            Body::Contract => f.write_str("contract")?,
            Body::Unknown(obstacle) => write!(f, "unknown: {}", obstacle.what)?,
        }
        f.write_str("\n\n")
    }

    fn block(&self, f: &mut Formatter<'_>, block: &Block, depth: usize) -> fmt::Result {
        if block.is_empty() {
            return f.write_str("{}");
        }
        f.write_str("{\n")?;
        for stmt in block {
            write!(f, "{:1$}", "", 2 * depth + 2)?;
            self.stmt(f, &stmt.kind, depth + 1)?;
            f.write_str("\n")?;
        }
        write!(f, "{:1$}}}", "", 2 * depth)
    }

    fn stmt(&self, f: &mut Formatter<'_>, stmt: &StmtKind, depth: usize) -> fmt::Result {
        match stmt {
            StmtKind::Assign(place, value) if place.path.is_empty() => {
                write!(f, "{} = {}", self.declared(place.local), self.rvalue(value))
            }
            StmtKind::Assign(place, value) => {
                write!(f, "{} = {}", self.place(place), self.rvalue(value))
            }
            StmtKind::Call {
                result,
                callee,
                args,
            } => {
                let name = &self.program.function(*callee).name;
                write!(
                    f,
                    "{} = {name}#{}({})",
                    self.declared(*result),
                    callee.0,
                    self.operands(args)
                )
            }
            StmtKind::CallHanded {
                result,
                callee,
                args,
            } => {
                write!(
                    f,
                    "{} = handed {}({})",
                    self.declared(*result),
                    self.place(callee),
                    self.operands(args)
                )
            }
            StmtKind::Seq { op, args, results } => {
                let results = list(results, |result| self.declared(*result));
                write!(f, "({results}) = {op:?}({})", self.operands(args))
            }
            StmtKind::If(condition, then, otherwise) => {
                write!(f, "if {} ", self.operand(condition))?;
                self.block(f, then, depth)?;
                f.write_str(" else ")?;
                self.block(f, otherwise, depth)
            }
            StmtKind::Switch {
                place,
                arms,
                otherwise,
            } => {
                write!(f, "switch {}", self.place(place))?;
                for (variant, block) in arms {
                    write!(f, " case {variant} ")?;
                    self.block(f, block, depth)?;
                }
                f.write_str(" else ")?;
                self.block(f, otherwise, depth)
            }
            StmtKind::Loop(label, block) => {
                write!(f, "'{}: loop ", label.0)?;
                self.block(f, block, depth)
            }
            StmtKind::Scope(label, block) => {
                write!(f, "'{}: ", label.0)?;
                self.block(f, block, depth)
            }
            StmtKind::Break(label) => write!(f, "break '{}", label.0),
            StmtKind::Continue(label) => write!(f, "continue '{}", label.0),
            StmtKind::Return => f.write_str("return"),
            StmtKind::Panic => f.write_str("panic"),
            StmtKind::Region(region, block) => {
                write!(f, "{region:?} ")?;
                self.block(f, block, depth)
            }
            StmtKind::Fork(left, right) => {
                f.write_str("fork ")?;
                self.block(f, left, depth)?;
                f.write_str(" and ")?;
                self.block(f, right, depth)
            }
            StmtKind::Charge(event, amount) => {
                write!(f, "charge {event:?} {}", self.amount(amount))
            }
            StmtKind::Hold {
                guard,
                resource,
                amount,
            } => {
                let name = &self.program.resources[resource.0 as usize].name;
                write!(
                    f,
                    "{} = hold {name} {}",
                    self.declared(*guard),
                    self.amount(amount)
                )
            }
            StmtKind::Release(place) => write!(f, "release {}", self.place(place)),
            StmtKind::Clobber => f.write_str("clobber"),
            StmtKind::Assumption(text) => write!(f, "assumption {text:?}"),
            StmtKind::Unknown(obstacle) => write!(f, "unknown: {}", obstacle.what),
        }
    }

    fn rvalue(&self, value: &Rvalue) -> String {
        match value {
            Rvalue::Use(operand) => self.operand(operand),
            Rvalue::Ref(place) => format!("&{}", self.place(place)),
            Rvalue::MutRef(place) => format!("&mut {}", self.place(place)),
            Rvalue::Box(operand) => format!("box {}", self.operand(operand)),
            Rvalue::Binary(op, left, right) => {
                format!("{op:?}({}, {})", self.operand(left), self.operand(right))
            }
            Rvalue::Not(operand) => format!("!{}", self.operand(operand)),
            Rvalue::Cast(operand) => format!("cast {}", self.operand(operand)),
            Rvalue::Aggregate(fields) => format!("({})", self.operands(fields)),
            Rvalue::Variant(variant, fields) => {
                format!("variant {variant}({})", self.operands(fields))
            }
            Rvalue::Bytes(bytes) => format!("\"{}\"", bytes.escape_ascii()),
            Rvalue::ConstParam(param) => self.program.const_params[param.0 as usize].name.clone(),
            Rvalue::Any(consumed) => format!("any({})", self.operands(consumed)),
        }
    }

    fn amount(&self, amount: &Amount) -> String {
        match amount {
            Amount::Ratio(whole, 1) => whole.to_string(),
            Amount::Ratio(numerator, denominator) => format!("{numerator}/{denominator}"),
            Amount::Value(operand) => self.operand(operand),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        list(operands, |operand| self.operand(operand))
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Copy(place) => self.place(place),
            Operand::Move(place) => format!("move {}", self.place(place)),
            Operand::Int(value) => value.to_string(),
        }
    }

    fn place(&self, place: &Place) -> String {
        let steps = place.path.iter().map(|step| match step {
            Projection::Field(field) => format!(".{field}"),
            Projection::Variant { variant, field } => format!(".{variant}:{field}"),
            Projection::Deref => ".*".to_owned(),
        });
        self.local(place.local) + &steps.collect::<String>()
    }

    fn local(&self, local: Local) -> String {
        format!(
            "{}_{}",
            self.function.local(local).name.as_deref().unwrap_or(""),
            local.0
        )
    }

    fn declared(&self, local: Local) -> String {
        format!(
            "{}: {}",
            self.local(local),
            self.program.type_name(self.function.local(local).ty)
        )
    }
}
