//! An argument that was made up: its sizes, its value in the interpreter, and how it is shown.

use super::value::{Value, parts, slot};
use crate::ir::{Field, Program, Type, TypeId};
use crate::lean::Listed;
use crate::spec::{Measure, Step};
use std::fmt;

/// References and boxes are left out.
#[derive(Clone, Debug)]
pub(super) enum Input {
    Int(i128),
    Bool(bool),
    Char(char),
    Text(String),
    /// Any value will do.
    Any,
    List(Vec<Input>),
    Record(Record),
}

/// A struct, a tuple or a variant.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub name: String,
    pub definition: usize,
    pub variant: usize,
    pub is_node: bool,
    /// Its type has nodes.
    pub is_recursive: bool,
    pub has_measures: bool,
    pub fields: Vec<(String, Input)>,
}

impl Input {
    fn inside(&self) -> Vec<&Input> {
        match self {
            Input::List(items) => items.iter().listed(),
            Input::Record(record) => record.fields.iter().map(|(_, value)| value).listed(),
            _ => Vec::new(),
        }
    }

    /// What a size term sees of it: an `Option` is its payload, or nothing.
    pub fn unwrapped(&self) -> Option<&Input> {
        match self {
            Input::Record(record) if !record.is_recursive && record.name == "None" => None,
            Input::Record(record) if !record.is_recursive && record.name == "Some" => {
                self.inside().first()?.unwrapped()
            }
            _ => Some(self),
        }
    }

    pub fn step(&self, step: &Step) -> Option<Vec<&Input>> {
        match (step, self) {
            (Step::Elements, Input::List(items)) => Some(items.iter().listed()),
            (Step::Field(field), Input::Record(record)) => Some(vec![
                &record.fields.iter().find(|(name, _)| name == field)?.1,
            ]),
            _ => None,
        }
    }

    pub fn measure(&self, measure: &Measure) -> Option<f64> {
        let is_size = matches!(measure, Measure::Bare | Measure::Len | Measure::Size);
        let size = match (self, measure) {
            (Input::Int(value), Measure::Bare) => return Some(*value as f64),
            (Input::List(items), _) if is_size => items.len(),
            (Input::Text(text), _) if is_size => text.len(),
            (Input::Record(root), _) if root.is_recursive && !root.has_measures => {
                let is_own = |record: &Record| record.definition == root.definition;
                let is_node = |record: &Record| is_own(record) && record.is_node;
                match measure {
                    Measure::Cost | Measure::Capacity => return None,
                    Measure::Height => self.fold(&is_node, usize::max),
                    // The name may be that of a variant of another type in the same recursion.
                    Measure::Count(name) => {
                        let count = self
                            .fold(&|record| is_own(record) && record.name == *name, |a, b| {
                                a + b
                            });
                        let all = self.fold(&|record| record.name == *name, |a, b| a + b);
                        Some(count).filter(|count| *count == all)?
                    }
                    Measure::Bare | Measure::Len | Measure::Size => {
                        self.fold(&is_node, |a, b| a + b)
                    }
                }
            }
            _ => return None,
        };
        Some(size as f64)
    }

    fn fold(&self, counts: &dyn Fn(&Record) -> bool, combine: fn(usize, usize) -> usize) -> usize {
        let inside = self
            .inside()
            .into_iter()
            .map(|part| part.fold(counts, combine));
        usize::from(matches!(self, Input::Record(record) if counts(record)))
            + inside.fold(0, combine)
    }

    pub fn value(&self, program: &Program, ty: TypeId) -> Option<Value> {
        let fields = |defs: &[Field], record: &Record| {
            let values = defs.iter().zip(self.inside());
            let slots = values.map(|(def, input)| input.value(program, def.ty).map(slot));
            let slots = slots
                .collect::<Option<_>>()
                .filter(|_| defs.len() == record.fields.len())?;
            Some(Value::Parts(record.variant as u32, slots))
        };
        Some(match (program.ty(ty), self) {
            (Type::Ref(target) | Type::MutRef(target), _) => {
                Value::Pointer(slot(self.value(program, *target)?))
            }
            (Type::Box(target), _) => parts([self.value(program, *target)?]),
            (Type::Opaque, Input::Any) => Value::Open,
            (Type::Int(_), Input::Int(value)) => Value::Int(*value),
            (Type::Int(_), Input::Char(letter)) => Value::Int(u32::from(*letter).into()),
            (Type::Bool, Input::Bool(value)) => Value::Int((*value).into()),
            (Type::Seq { .. }, Input::Text(text)) => {
                parts(text.bytes().map(|byte| Value::Int(byte.into())))
            }
            (Type::Seq { element, .. }, Input::List(items)) => parts(
                items
                    .iter()
                    .map(|item| item.value(program, *element))
                    .collect::<Option<Vec<_>>>()?,
            ),
            (Type::Struct(def), Input::Record(record)) => fields(&def.fields, record)?,
            (Type::Enum(def), Input::Record(record)) => {
                fields(&def.variants.get(record.variant)?.fields, record)?
            }
            // A collection has its items first, and then what the user cannot set.
            (Type::Struct(def), Input::Text(_) | Input::List(_)) => {
                let (items, others) = def.fields.split_first()?;
                parts(
                    [self.value(program, items.ty)?]
                        .into_iter()
                        .chain(others.iter().map(|field| open(program, field.ty))),
                )
            }
            _ => return None,
        })
    }
}

/// A value of the type in which nothing is chosen.
fn open(program: &Program, ty: TypeId) -> Value {
    match program.ty(ty) {
        Type::Struct(def) => parts(def.fields.iter().map(|field| open(program, field.ty))),
        _ => Value::Open,
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inside: Vec<String> = self.inside().into_iter().map(Input::to_string).listed();
        match self {
            Input::Int(value) => write!(f, "{value}"),
            Input::Bool(value) => write!(f, "{value}"),
            Input::Char(letter) => write!(f, "{letter:?}"),
            Input::Text(text) => write!(f, "{text:?}"),
            Input::Any => f.write_str("_"),
            Input::List(_) => write!(f, "[{}]", inside.join(", ")),
            Input::Record(Record { name, fields, .. }) => match fields.first() {
                None if !name.is_empty() => f.write_str(name),
                Some((first, _)) if first != "0" => {
                    let fields = fields
                        .iter()
                        .map(|(name, value)| format!("{name}: {value}"));
                    write!(f, "{name} {{ {} }}", fields.listed().join(", "))
                }
                _ => write!(f, "{name}({})", inside.join(", ")),
            },
        }
    }
}
