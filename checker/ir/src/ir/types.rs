//! The types of the intermediate form.

use super::{ConstParamId, Projection};

/// An index into [`Program::types`](super::Program::types). Types may refer to each other in cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int(IntType),
    Bool,
    /// A value of which nothing is tracked: a float, a raw pointer, a type parameter of the root,
    /// the contents of a cell, `!`.
    Opaque,
    /// A struct, a tuple, or the captures of a closure.
    Struct(StructType),
    Enum(EnumType),
    /// A shared reference, or another pointer to a value that cannot change behind it.
    Ref(TypeId),
    MutRef(TypeId),
    Box(TypeId),
    /// The abstract sequence: a slice, a `str` (of bytes), an array, or what a collection holds.
    Seq {
        element: TypeId,
        /// Known for arrays.
        length: Option<Length>,
    },
    /// A function value that was handed to the root. Its body costs `cost(f)`.
    Handed,
    /// What a `costcheck::Held` holds.
    Guard,
}

impl Type {
    /// The type of one of its parts.
    pub fn project(&self, step: Projection) -> Option<TypeId> {
        let (fields, field) = match (self, step) {
            (Type::Struct(record), Projection::Field(field)) => (&record.fields, field),
            (Type::Enum(choice), Projection::Variant { variant, field }) => {
                (&choice.variants.get(variant as usize)?.fields, field)
            }
            (Type::Ref(target) | Type::MutRef(target) | Type::Box(target), Projection::Deref) => {
                return Some(*target);
            }
            _ => return None,
        };
        Some(fields.get(field as usize)?.ty)
    }
}

/// An integer type. `char` is a `u32`, and `usize` has the target's width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntType {
    Signed(u8),
    Unsigned(u8),
    /// The mathematical integers, in which models state wrapping, checked and saturating arithmetic.
    Wide,
}

/// An integer that is known at compile time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Known(i128),
    Param(ConstParamId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StructType {
    pub name: String,
    pub fields: Vec<Field>,
    /// The type is a model, so users cannot name its fields. `len(x)` and `x[_]` read its first
    /// field, through references and further models, down to a sequence.
    pub is_model: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EnumType {
    pub name: String,
    pub variants: Vec<Variant>,
    /// The type is a model, such as `Option`, so its values are not nodes of a recursive type.
    pub is_model: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Field>,
    /// In the enum of a `dyn` or `fn` pointer type: this variant stands for values made outside the
    /// program, and is the only one that the root's arguments can hold.
    pub is_external: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    /// `"0"`, `"1"`, … for positional fields.
    pub name: String,
    pub ty: TypeId,
}
