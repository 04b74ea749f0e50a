//! Makes up small arguments, and shows them as Rust.

use super::value::{Value, parts, slot};
use crate::ir::{Program, Type, TypeId};
use crate::resolve::{AdtKind, Def, FnId, Origin};
use crate::types::{BodyId, Context, Ty, TyKind};
use std::fmt;

/// Also what stops a recursive struct.
const MAX_NESTING: usize = 3;

/// A type whose values can be made up. References are looked through.
#[derive(Clone, Debug)]
pub enum Shape {
    Int,
    Bool,
    Text,
    List(Box<Shape>),
    /// A struct, or with no name a tuple.
    Record(String, Vec<(String, Shape)>),
}

#[derive(Clone, Debug)]
pub(super) enum Input {
    Int(i128),
    Bool(bool),
    Text(String),
    List(Vec<Input>),
    Record(String, Vec<(String, Input)>),
}

/// The function's parameters, if each has a name and a shape.
pub fn parameters(cx: &Context, function: FnId) -> Option<Vec<(String, Shape)>> {
    let body = cx.body(BodyId::Fn(function)).ok()?;
    let named = cx.param_names(function).into_iter().zip(&body.params);
    named
        .map(|(name, param)| Some((name?, shape(cx, function, &param.ty, MAX_NESTING)?)))
        .collect()
}

fn shape(cx: &Context, root: FnId, ty: &Ty, room: usize) -> Option<Shape> {
    let inner = |ty: &Ty| shape(cx, root, ty, room.checked_sub(1)?);
    let record = |name: &str, fields: Vec<(String, &Ty)>| {
        let fields = fields
            .into_iter()
            .map(|(name, ty)| Some((name, inner(ty)?)));
        Some(Shape::Record(
            name.to_owned(),
            fields.collect::<Option<_>>()?,
        ))
    };
    match ty.kind() {
        TyKind::Int(_) => Some(Shape::Int),
        TyKind::Bool => Some(Shape::Bool),
        TyKind::Str => Some(Shape::Text),
        TyKind::Ref(_, target) => shape(cx, root, target, room),
        TyKind::Slice(element) => Some(Shape::List(inner(element)?.into())),
        TyKind::Tuple(fields) => record(
            "",
            fields
                .iter()
                .enumerate()
                .map(|(at, ty)| (at.to_string(), ty))
                .collect(),
        ),
        TyKind::Adt(id, _) if cx.model("string::String") == Some(Def::Adt(*id)) => {
            Some(Shape::Text)
        }
        TyKind::Adt(id, args) if cx.model("vec::Vec") == Some(Def::Adt(*id)) => {
            Some(Shape::List(inner(args.first()?)?.into()))
        }
        TyKind::Adt(id, args) => {
            let adt = Some(cx.adt(*id))
                .filter(|adt| adt.origin == Origin::User && adt.kind == AdtKind::Struct)?;
            let names = adt.variants[0]
                .fields
                .iter()
                .map(|field| field.name.clone());
            record(
                &adt.name,
                names.zip(&cx.field_types(*id, 0, args, root)).collect(),
            )
        }
        _ => None,
    }
}

/// How the values of one input are chosen.
pub(super) enum Pattern {
    Falling,
    Rising,
    Level,
    /// With the state of the generator.
    Random(u64),
}

impl Pattern {
    /// A number up to `size`, for the element at `index`.
    fn number(&mut self, size: usize, index: Option<usize>) -> usize {
        match (self, index) {
            (Pattern::Random(state), _) => {
                *state = state
                    .wrapping_mul(6364136223846793005)
                    .wrapping_add(1442695040888963407);
                (*state >> 33) as usize % (size + 1)
            }
            (Pattern::Falling, Some(index)) => size - index,
            (Pattern::Rising, Some(index)) => index + 1,
            (Pattern::Level, Some(_)) => 0,
            (_, None) => size,
        }
    }

    pub fn sample(&mut self, shape: &Shape, size: usize, index: Option<usize>) -> Input {
        match shape {
            Shape::Int => Input::Int(self.number(size, index) as i128),
            Shape::Bool => Input::Bool(self.number(size, index) % 2 == 1),
            Shape::Text => {
                let places = 0..self.number(size, None);
                Input::Text(
                    places
                        .map(|at| char::from(b"ab c1"[self.number(size, Some(at)) % 5]))
                        .collect(),
                )
            }
            Shape::List(element) => {
                let places = 0..self.number(size, None);
                Input::List(
                    places
                        .map(|at| self.sample(element, size, Some(at)))
                        .collect(),
                )
            }
            Shape::Record(name, fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, shape)| (name.clone(), self.sample(shape, size, index)));
                Input::Record(name.clone(), fields.collect())
            }
        }
    }
}

impl Input {
    pub fn value(&self, program: &Program, ty: TypeId) -> Option<Value> {
        Some(match (program.ty(ty), self) {
            (Type::Ref(target) | Type::MutRef(target), _) => {
                Value::Pointer(slot(self.value(program, *target)?))
            }
            (Type::Int(_), Input::Int(value)) => Value::Int(*value),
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
            (Type::Struct(record), Input::Record(_, fields))
                if record.fields.len() == fields.len() =>
            {
                let values = record
                    .fields
                    .iter()
                    .zip(fields)
                    .map(|(field, (_, input))| input.value(program, field.ty));
                parts(values.collect::<Option<Vec<_>>>()?)
            }
            // A collection has its items first, and then what the user cannot set.
            (Type::Struct(record), Input::Text(_) | Input::List(_)) => {
                let (items, others) = record.fields.split_first()?;
                parts(
                    [self.value(program, items.ty)?]
                        .into_iter()
                        .chain(others.iter().map(|_| Value::Open)),
                )
            }
            _ => return None,
        })
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Input::Int(value) => write!(f, "{value}"),
            Input::Bool(value) => write!(f, "{value}"),
            Input::Text(text) => write!(f, "{text:?}"),
            Input::List(items) => write!(
                f,
                "[{}]",
                items
                    .iter()
                    .map(Input::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            Input::Record(name, fields)
                if fields.first().is_some_and(|(first, _)| first != "0") =>
            {
                let fields: Vec<String> = fields
                    .iter()
                    .map(|(name, value)| format!("{name}: {value}"))
                    .collect();
                write!(f, "{name} {{ {} }}", fields.join(", "))
            }
            Input::Record(name, fields) => {
                let fields: Vec<String> =
                    fields.iter().map(|(_, value)| value.to_string()).collect();
                write!(f, "{name}({})", fields.join(", "))
            }
        }
    }
}
