//! Translates Rust's types into those of the intermediate form.

use super::{Lowerer, MAX_TYPE_SIZE};
use crate::graph;
use crate::ir::{self, EnumType, Field, IntType, Length, Projection, StructType, Type, TypeId};
use crate::lean::{HashMap, Listed, PushAll};
use crate::resolve::{AdtId, AdtKind, Origin};
use crate::span::{Obstacle, ObstacleKind, Span};
use crate::types::{Args, BodyId, ClosureId, IntTy, Mutability, Ty, TyKind};

/// Stops a type whose fields name ever more types.
const MAX_TYPES: usize = 20_000;

/// The models whose fields users can name.
const OPEN_MODELS: [&str; 7] = [
    "Range",
    "RangeFrom",
    "RangeTo",
    "RangeToInclusive",
    "Reverse",
    "Saturating",
    "Wrapping",
];

#[derive(Default)]
pub(super) struct Types {
    pub table: Vec<Type>,
    roles: Vec<Role>,
    by_source: HashMap<Ty, TypeId>,
    by_shape: HashMap<Type, TypeId>,
    pub has_glue: HashMap<TypeId, bool>,
    /// The type parameters of a root with `tail_calls` that may have a `Drop`. Dropping one costs
    /// nothing, but where it happens matters.
    pub watched: Vec<TypeId>,
}

/// What dropping a type needs to know beyond its shape.
#[derive(Clone)]
pub(super) enum Role {
    /// Nothing: a scalar, a pointer, a sequence, a tuple or a closure.
    Structural,
    /// A struct, an enum or a union, which may have a `Drop` impl.
    Declared(Ty, Origin),
    /// Stands for an untracked value of this type.
    Hidden(TypeId),
    /// A box of this type, where memory is followed.
    Boxed(Ty),
    /// A `dyn` or a `fn` pointer.
    Erased(Ty),
    Unknown(Obstacle),
}

impl Types {
    pub fn get(&self, id: TypeId) -> &Type {
        &self.table[id.0 as usize]
    }

    pub fn role(&self, id: TypeId) -> &Role {
        &self.roles[id.0 as usize]
    }

    fn add(&mut self, ty: Type, role: Role) -> TypeId {
        self.table.push(ty);
        self.roles.push(role);
        TypeId(self.table.len() as u32 - 1)
    }

    /// A type that is no more than its shape.
    pub fn shape(&mut self, ty: Type) -> TypeId {
        if let Some(id) = self.by_shape.get(&ty) {
            return *id;
        }
        let id = self.add(ty.clone(), Role::Structural);
        self.by_shape.insert(ty, id);
        id
    }

    pub fn tuple(&mut self, fields: Vec<TypeId>) -> TypeId {
        self.shape(record("()", positional(fields), false))
    }

    pub fn reference(&mut self, mutability: Mutability, target: TypeId) -> TypeId {
        self.shape(match mutability {
            Mutability::Shared => Type::Ref(target),
            Mutability::Mutable => Type::MutRef(target),
        })
    }

    /// The type of a part, or None if there is no such part because the whole is not known.
    pub fn project(&self, whole: TypeId, step: Projection) -> Option<TypeId> {
        self.get(whole).project(step)
    }

    /// The types directly inside one, whether they are owned, borrowed or hidden.
    pub fn parts(&self, id: TypeId) -> Vec<TypeId> {
        if let Role::Hidden(contents) = self.role(id) {
            return vec![*contents];
        }
        match self.get(id) {
            Type::Int(_) | Type::Bool | Type::Opaque | Type::Handed | Type::Guard => Vec::new(),
            Type::Struct(record) => record.fields.iter().map(|field| field.ty).listed(),
            Type::Enum(choice) => choice
                .variants
                .iter()
                .flat_map(|v| &v.fields)
                .map(|field| field.ty)
                .listed(),
            Type::Ref(inner)
            | Type::MutRef(inner)
            | Type::Box(inner)
            | Type::Seq { element: inner, .. } => vec![*inner],
        }
    }
}

pub(super) fn positional(types: Vec<TypeId>) -> Vec<Field> {
    let fields = types.into_iter().enumerate();
    fields
        .map(|(index, ty)| Field {
            name: index.to_string(),
            ty,
        })
        .listed()
}

fn record(name: &str, fields: Vec<Field>, is_model: bool) -> Type {
    Type::Struct(StructType {
        name: name.to_owned(),
        fields,
        is_model,
    })
}

impl Lowerer<'_> {
    pub(super) fn declare_const_params(&mut self) {
        for (index, param) in self.cx.generic_params(self.root).into_iter().enumerate() {
            let ty = match param.const_ty.as_ref().map(Ty::kind) {
                None => continue,
                Some(TyKind::Int(int)) => self.int_type(*int),
                Some(TyKind::Bool) => IntType::Unsigned(1),
                Some(_) => IntType::Unsigned(32),
            };
            self.const_param_ids.insert(
                index as u32,
                ir::ConstParamId(self.const_params.len() as u32),
            );
            self.const_params.push(ir::ConstParam {
                name: param.name,
                ty,
            });
        }
    }

    fn int_type(&self, int: IntTy) -> IntType {
        match int {
            IntTy::Signed(bits) => IntType::Signed(bits),
            IntTy::Unsigned(bits) => IntType::Unsigned(bits),
            IntTy::Isize => IntType::Signed(self.pointer_bits),
            IntTy::Usize => IntType::Unsigned(self.pointer_bits),
            IntTy::Wide => IntType::Wide,
        }
    }

    /// The value of an instantiated const generic.
    pub(super) fn length(&self, ty: &Ty) -> Option<Length> {
        match ty.kind() {
            TyKind::Const(value) => Some(Length::Known(*value)),
            TyKind::Param(index, _) => self.const_param_ids.get(index).copied().map(Length::Param),
            _ => None,
        }
    }

    pub(super) fn usize_type(&mut self) -> TypeId {
        self.types
            .shape(Type::Int(IntType::Unsigned(self.pointer_bits)))
    }

    /// Translates an instantiated type.
    pub(super) fn ty(&mut self, ty: &Ty) -> TypeId {
        if let Some(id) = self.types.by_source.get(ty) {
            return *id;
        }
        let id = self.translate(ty);
        self.types.by_source.insert(ty.clone(), id);
        id
    }

    fn all(&mut self, types: &[Ty]) -> Vec<TypeId> {
        types.iter().map(|ty| self.ty(ty)).listed()
    }

    fn unknown_type(&mut self, obstacle: Obstacle) -> TypeId {
        self.types.add(
            record("(unknown)", Vec::new(), false),
            Role::Unknown(obstacle),
        )
    }

    fn translate(&mut self, ty: &Ty) -> TypeId {
        let shape = match ty.kind() {
            TyKind::Bool => Type::Bool,
            TyKind::Char => Type::Int(IntType::Unsigned(32)),
            TyKind::Int(int) => Type::Int(self.int_type(*int)),
            TyKind::Float(_) | TyKind::Never | TyKind::Ptr(..) | TyKind::Const(_) => Type::Opaque,
            TyKind::Str => Type::Seq {
                element: self.types.shape(Type::Int(IntType::Unsigned(8))),
                length: None,
            },
            TyKind::Slice(element) => Type::Seq {
                element: self.ty(element),
                length: None,
            },
            TyKind::Array(element, length) => Type::Seq {
                element: self.ty(element),
                length: self.length(length),
            },
            TyKind::Ref(Mutability::Shared, target) => Type::Ref(self.ty(target)),
            TyKind::Ref(Mutability::Mutable, target) => Type::MutRef(self.ty(target)),
            TyKind::Tuple(fields) => record("()", positional(self.all(fields)), false),
            TyKind::FnDef(..) => record("{function}", Vec::new(), false),
            TyKind::Constructor(..) => record("()", Vec::new(), false),
            TyKind::Adt(id, args) => return self.declared(ty, *id, args),
            TyKind::Closure(id, args) => return self.captures(ty, *id, args),
            TyKind::FnPtr(_) | TyKind::Dyn(_) => {
                let choice = self.erased_enum(ty);
                return self.types.add(Type::Enum(choice), Role::Erased(ty.clone()));
            }
            TyKind::Param(..) | TyKind::Projection(..) | TyKind::Opaque(..) => {
                let is_watched = self.has_tail_calls && !self.cx.is_copy(ty, self.root);
                let id = if self.cx.is_task(ty, self.root) {
                    self.types.shape(Type::Handed)
                } else if let Some(model) = self.stand_in(ty) {
                    self.ty(&model)
                } else if is_watched {
                    self.types.add(Type::Opaque, Role::Structural)
                } else {
                    self.types.shape(Type::Opaque)
                };
                self.types.watched.push_all(is_watched.then_some(id));
                return id;
            }
            TyKind::Unknown(obstacle) => return self.unknown_type((**obstacle).clone()),
            TyKind::Infer(_) => {
                let what = "a type could not be inferred".to_owned();
                return self.unknown_type(Obstacle {
                    kind: ObstacleKind::Inference,
                    what,
                    span: Span::default(),
                });
            }
        };
        self.types.shape(shape)
    }

    /// Gives the type its index before its fields are translated, as they may lead back to it.
    fn reserve(&mut self, ty: &Ty, role: Role) -> TypeId {
        let id = self.types.add(Type::Opaque, role);
        self.types.by_source.insert(ty.clone(), id);
        id
    }

    fn declared(&mut self, ty: &Ty, adt_id: AdtId, args: &Args) -> TypeId {
        let adt = self.cx.adt(adt_id);
        let is_model = adt.origin == Origin::Model;
        let is_full = !is_model && self.types.table.len() > MAX_TYPES;
        if ty.size() > MAX_TYPE_SIZE || is_full {
            let what = format!("the type `{}` leads to ever larger types", adt.name);
            let obstacle = Obstacle {
                kind: ObstacleKind::Limit,
                what,
                span: adt.span,
            };
            if is_full {
                self.overflow.get_or_insert_with(|| obstacle.clone());
            }
            return self.unknown_type(obstacle);
        }
        match (is_model, adt.path.as_str()) {
            (true, "boxed::Box") => {
                let target = self.ty(&args[0]);
                return match (self.types.by_source.get(ty), &self.memory) {
                    (Some(id), _) => *id,
                    (None, Some(_)) => self
                        .types
                        .add(Type::Box(target), Role::Boxed(args[0].clone())),
                    (None, None) => self.types.shape(Type::Box(target)),
                };
            }
            (true, "intrinsics::Guard") => return self.types.shape(Type::Guard),
            (true, "intrinsics::Tally") if self.memory.is_some() => return self.usize_type(),
            (true, "intrinsics::Tally") => return self.types.shape(Type::Opaque),
            (true, "intrinsics::Wide") => {
                let narrow = self.ty(&args[0]);
                return match self.types.get(narrow) {
                    Type::Int(_) => self.types.shape(Type::Int(IntType::Wide)),
                    _ => narrow,
                };
            }
            (true, "intrinsics::Hidden") => {
                let contents = self.ty(&args[0]);
                return self
                    .types
                    .add(record("(hidden)", Vec::new(), true), Role::Hidden(contents));
            }
            _ => {}
        }
        let id = self.reserve(ty, Role::Declared(ty.clone(), adt.origin));
        let mut variants = Vec::new();
        for (index, variant) in adt.variants.iter().enumerate() {
            let types = self.cx.field_types(adt_id, index as u32, args, self.root);
            let fields = variant.fields.iter().zip(self.all(&types));
            let fields = fields
                .map(|(field, ty)| Field {
                    name: field.name.clone(),
                    ty,
                })
                .listed();
            variants.push(ir::Variant {
                name: variant.name.clone(),
                fields,
                is_external: false,
            });
        }
        self.types.table[id.0 as usize] = match (adt.kind, variants.as_mut_slice()) {
            (AdtKind::Struct, [only]) => {
                let is_open = OPEN_MODELS.contains(&adt.name.as_str());
                record(
                    &adt.name,
                    std::mem::take(&mut only.fields),
                    is_model && !is_open,
                )
            }
            (AdtKind::Enum, _) => Type::Enum(EnumType {
                name: adt.name.clone(),
                variants,
                is_model,
            }),
            (AdtKind::Struct | AdtKind::Union, _) => record(&adt.name, Vec::new(), false),
        };
        id
    }

    fn captures(&mut self, ty: &Ty, closure: ClosureId, args: &Args) -> TypeId {
        let types = match self.capture_types(closure.body, closure.index, args) {
            Ok(types) => types,
            Err(obstacle) => return self.unknown_type(obstacle),
        };
        let id = self.reserve(ty, Role::Structural);
        let captures = record("{closure}", positional(self.all(&types)), false);
        self.types.table[id.0 as usize] = if self.cx.is_future(ty, self.root) {
            super::futures::states(self.types.add(captures, Role::Structural))
        } else {
            captures
        };
        id
    }

    /// A struct that holds itself does not compile, but the macro runs before rustc says so.
    pub(super) fn refuse_endless_structs(&mut self) {
        let fields = |ty: &Type| match ty {
            Type::Struct(record) => record.fields.iter().map(|f| f.ty.0 as usize).listed(),
            Type::Seq {
                element,
                length: Some(_),
            } => vec![element.0 as usize],
            _ => Vec::new(),
        };
        let successors: Vec<Vec<usize>> = self.types.table.iter().map(fields).listed();
        let is_endless = graph::on_cycle(&successors, &graph::components(&successors));
        for (ty, is_endless) in self.types.table.iter_mut().zip(is_endless) {
            if let (Type::Struct(record), true) = (ty, is_endless)
                && record.name != "()"
            {
                record.fields.clear();
                self.overflow.get_or_insert_with(|| Obstacle {
                    kind: ObstacleKind::Unsupported,
                    what: format!("the type `{}` contains itself", record.name),
                    span: self.cx.function(self.root).span,
                });
            }
        }
    }

    /// A name that starts with a brace tells the engines that a value can hold code, which they
    /// cannot see for themselves in a cell.
    pub(super) fn name_hidden_code(&mut self) {
        for index in 0..self.types.table.len() {
            let id = TypeId(index as u32);
            let is_code = |id: &TypeId| matches!(self.types.get(*id), Type::Struct(record) if record.name.starts_with('{'));
            if matches!(self.types.role(id), Role::Hidden(_))
                && self
                    .reachable([id], |id| self.types.parts(id))
                    .iter()
                    .any(is_code)
            {
                self.types.table[index] = record("{hidden}", Vec::new(), true);
            }
        }
    }

    /// The types of the fields of a closure.
    pub(super) fn capture_types(
        &self,
        body: BodyId,
        index: u32,
        args: &Args,
    ) -> Result<Vec<Ty>, Obstacle> {
        let body = self.cx.body(body)?;
        let types = body.closures[index as usize]
            .captures
            .iter()
            .map(|capture| self.cx.instantiate(&capture.stored_ty(), args, self.root));
        Ok(types.listed())
    }
}
