//! Describes the types whose values can be made up.

use crate::lean::PushAll;
use crate::resolve::{AdtKind, FnId, Origin};
use crate::types::{BodyId, Context, IntTy, Ty, TyKind};

/// Also what stops a type that is recursive at ever larger arguments.
const MAX_DEFINITIONS: usize = 32;
const MAX_ARRAY: i128 = 64;

/// References are looked through.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Int {
        is_signed: bool,
    },
    Bool,
    Char,
    Text,
    /// A float or a type parameter, whose value the interpreter leaves open.
    Any,
    Boxed(Box<Shape>),
    /// With its length, if it is an array.
    List(Box<Shape>, Option<usize>),
    /// An index into [`Parameters::definitions`].
    Defined(usize),
}

/// A struct, an enum, or with no name a tuple.
#[derive(Clone, Debug, Default)]
pub(super) struct Definition {
    /// Each with its name and its fields.
    pub variants: Vec<(String, Vec<(String, Shape)>)>,
    /// Only the user's types have nodes.
    pub is_own: bool,
    /// It declares measures, so its `size` need not be its nodes.
    pub has_measures: bool,
}

/// The shapes of a function's parameters.
#[derive(Clone, Debug, Default)]
pub struct Parameters {
    pub(super) list: Vec<(String, Shape)>,
    pub(super) definitions: Vec<Definition>,
}

/// None unless each parameter has a name and a shape.
pub fn parameters(cx: &Context, function: FnId) -> Option<Parameters> {
    let body = cx.body(BodyId::Fn(function)).ok()?;
    let mut reader = Reader {
        cx,
        function,
        types: Vec::new(),
        found: Parameters::default(),
    };
    for (name, param) in cx.param_names(function).into_iter().zip(&body.params) {
        let shape = reader.shape(&param.ty)?;
        reader.found.list.push((name?, shape));
    }
    Some(reader.found)
}

impl Parameters {
    /// Whether a value of the shape can be, or hold, one of the definition.
    pub(super) fn holds(&self, shape: &Shape, definition: usize) -> bool {
        let (mut pending, mut seen) = (vec![shape], Vec::new());
        while let Some(shape) = pending.pop() {
            match shape {
                Shape::Boxed(inner) | Shape::List(inner, _) => pending.push(inner),
                Shape::Defined(id) if !seen.contains(id) => {
                    seen.push(*id);
                    let fields = self.definitions[*id]
                        .variants
                        .iter()
                        .flat_map(|(_, all)| all);
                    pending.push_all(fields.map(|(_, shape)| shape));
                }
                _ => {}
            }
        }
        seen.contains(&definition)
    }
}

struct Reader<'a> {
    cx: &'a Context,
    function: FnId,
    /// That of each definition.
    types: Vec<Ty>,
    found: Parameters,
}

impl Reader<'_> {
    fn shape(&mut self, ty: &Ty) -> Option<Shape> {
        Some(match ty.kind() {
            TyKind::Int(int) => Shape::Int {
                is_signed: matches!(int, IntTy::Signed(_) | IntTy::Isize),
            },
            TyKind::Bool => Shape::Bool,
            TyKind::Char => Shape::Char,
            TyKind::Str => Shape::Text,
            TyKind::Float(_) | TyKind::Param(..) => Shape::Any,
            TyKind::Ref(_, target) => self.shape(target)?,
            TyKind::Slice(element) => Shape::List(self.shape(element)?.into(), None),
            TyKind::Array(element, length) => match length.kind() {
                TyKind::Const(length @ 0..=MAX_ARRAY) => {
                    Shape::List(self.shape(element)?.into(), Some(*length as usize))
                }
                _ => return None,
            },
            TyKind::Adt(id, args) if self.cx.adt(*id).origin != Origin::User => {
                match self.cx.adt(*id).name.as_str() {
                    "String" => Shape::Text,
                    "Vec" | "VecDeque" => Shape::List(self.shape(args.first()?)?.into(), None),
                    "Box" => Shape::Boxed(self.shape(args.first()?)?.into()),
                    "Option" | "Result" => self.defined(ty)?,
                    _ => return None,
                }
            }
            _ => self.defined(ty)?,
        })
    }

    fn defined(&mut self, ty: &Ty) -> Option<Shape> {
        if let Some(known) = self.types.iter().position(|known| known == ty) {
            return Some(Shape::Defined(known));
        }
        let at = Some(self.types.len()).filter(|at| *at < MAX_DEFINITIONS)?;
        self.types.push(ty.clone());
        self.found.definitions.push(Definition::default());
        let mut definition = Definition::default();
        match ty.kind() {
            TyKind::Tuple(types) => {
                let names = (0..).map(|at: usize| at.to_string());
                definition
                    .variants
                    .push((String::new(), self.fields(names, types)?));
            }
            TyKind::Adt(id, args) => {
                let adt = Some(self.cx.adt(*id)).filter(|adt| adt.kind != AdtKind::Union)?;
                definition.has_measures = self.cx.declared_measures(*id).is_some();
                definition.is_own = adt.origin == Origin::User;
                for (variant, index) in adt.variants.iter().zip(0..) {
                    let names = variant.fields.iter().map(|field| field.name.clone());
                    let types = self.cx.field_types(*id, index, args, self.function);
                    definition
                        .variants
                        .push((variant.name.clone(), self.fields(names, &types)?));
                }
            }
            _ => return None,
        }
        self.found.definitions[at] = definition;
        Some(Shape::Defined(at))
    }

    fn fields(
        &mut self,
        names: impl Iterator<Item = String>,
        types: &[Ty],
    ) -> Option<Vec<(String, Shape)>> {
        names
            .zip(types)
            .map(|(name, ty)| Some((name, self.shape(ty)?)))
            .collect()
    }
}
