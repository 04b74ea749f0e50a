//! Rust's types, without lifetimes.

use crate::lean::{Listed, Mixer};
use crate::resolve::{AdtId, AliasId, ConstId, FnId, TraitId};
use crate::span::Obstacle;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A type, or the value of a const generic. It is cheap to clone, compare and hash.
#[derive(Clone)]
pub struct Ty(Rc<Node>);

struct Node {
    kind: TyKind,
    hash: u64,
    /// The number of nodes when it is written out, which sharing can make exponential.
    size: u32,
    flags: u8,
}

/// Generic arguments: those of the enclosing impl or trait (`Self` first), then the item's own, then
/// one for each `impl Trait` among its parameters. Lifetimes are left out.
pub type Args = Rc<[Ty]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TyKind {
    Bool,
    Char,
    Int(IntTy),
    /// By width in bits.
    Float(u8),
    Str,
    Never,
    Tuple(Args),
    /// A struct, an enum or a union. `Box` is the model of that name.
    Adt(AdtId, Args),
    Ref(Mutability, Ty),
    Ptr(Mutability, Ty),
    Slice(Ty),
    /// The element and the length, which is a `Const` or a `Param`.
    Array(Ty, Ty),
    /// The type of one function item. It holds no data.
    FnDef(FnId, Args),
    /// The type of the constructor function of a tuple struct or variant. It holds no data.
    Constructor(AdtId, u32, Args),
    /// The parameters, then the result.
    FnPtr(Args),
    /// A closure or an `async` block, with the generic arguments of the body that it is in.
    Closure(ClosureId, Args),
    Dyn(Dyn),
    /// A generic parameter, by its index in [`Args`].
    Param(u32, Rc<str>),
    /// An associated type, with its trait's arguments and then its own. After instantiation it is
    /// left only where it hangs on a parameter of the root, and is then like a parameter.
    Projection(AliasId, Args),
    /// An `impl Trait` in a function's result, or the future of an `async fn`, with the function's
    /// arguments. After instantiation it is left only for a trait's method on a root's parameter.
    Opaque(OpaqueId, Args),
    /// The value of a const generic: an integer, a `char`, or a `bool` as 0 or 1.
    Const(i128),
    /// A variable of type inference. None is left in a [`Body`](super::Body).
    Infer(u32),
    /// A type in a signature or a field that could not be resolved.
    Unknown(Rc<Obstacle>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mutability {
    Shared,
    Mutable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntTy {
    /// By width in bits.
    Signed(u8),
    Unsigned(u8),
    Isize,
    Usize,
    /// The mathematical integers, which no source text can name.
    Wide,
}

/// `dyn Trait`. Auto traits are left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dyn {
    pub principal: Option<TraitId>,
    /// The trait's arguments after `Self`. For the `Fn` traits, the tuple of the parameters.
    pub args: Args,
    pub bindings: Vec<(AliasId, Ty)>,
}

/// Something that has a [`Body`](super::Body).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BodyId {
    Fn(FnId),
    Const(ConstId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClosureId {
    pub body: BodyId,
    /// An index into [`Body::closures`](super::Body::closures).
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OpaqueId {
    pub function: FnId,
    pub index: u32,
}

const HAS_PARAM: u8 = 1;
const HAS_INFER: u8 = 2;
const HAS_PROJECTION: u8 = 4;
const HAS_OPAQUE: u8 = 8;
const HAS_UNKNOWN: u8 = 16;
const HAS_CLOSURE: u8 = 32;

impl Ty {
    pub fn new(kind: TyKind) -> Ty {
        let mut flags = match kind {
            TyKind::Param(..) => HAS_PARAM,
            TyKind::Infer(_) => HAS_INFER,
            TyKind::Projection(..) => HAS_PROJECTION,
            TyKind::Opaque(..) => HAS_OPAQUE,
            TyKind::Unknown(_) => HAS_UNKNOWN,
            TyKind::Closure(..) => HAS_CLOSURE,
            _ => 0,
        };
        let mut size = 1u32;
        kind.for_each_child(&mut |child| {
            flags |= child.0.flags;
            size = size.saturating_add(child.0.size);
        });
        let mut hasher = Mixer::default();
        kind.hash(&mut hasher);
        Ty(Rc::new(Node {
            kind,
            hash: hasher.finish(),
            size,
            flags,
        }))
    }

    pub fn kind(&self) -> &TyKind {
        &self.0.kind
    }

    pub fn unit() -> Ty {
        Ty::tuple([])
    }

    pub fn bool() -> Ty {
        Ty::new(TyKind::Bool)
    }

    pub fn never() -> Ty {
        Ty::new(TyKind::Never)
    }

    pub fn usize() -> Ty {
        Ty::new(TyKind::Int(IntTy::Usize))
    }

    pub fn tuple(fields: impl IntoIterator<Item = Ty>) -> Ty {
        Ty::new(TyKind::Tuple(fields.into_iter().collect()))
    }

    pub fn reference(mutability: Mutability, target: Ty) -> Ty {
        Ty::new(TyKind::Ref(mutability, target))
    }

    pub fn unknown(obstacle: Obstacle) -> Ty {
        Ty::new(TyKind::Unknown(Rc::new(obstacle)))
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.kind(), TyKind::Tuple(fields) if fields.is_empty())
    }

    /// An integer, a float, a `bool` or a `char`.
    pub fn is_scalar(&self) -> bool {
        matches!(
            self.kind(),
            TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_)
        )
    }

    pub fn is_never(&self) -> bool {
        matches!(self.kind(), TyKind::Never)
    }

    /// The number of nodes in it when it is written out.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn has_param(&self) -> bool {
        self.0.flags & HAS_PARAM != 0
    }

    pub fn has_infer(&self) -> bool {
        self.0.flags & HAS_INFER != 0
    }

    pub fn has_projection(&self) -> bool {
        self.0.flags & HAS_PROJECTION != 0
    }

    pub fn has_closure(&self) -> bool {
        self.0.flags & HAS_CLOSURE != 0
    }

    pub fn has_opaque(&self) -> bool {
        self.0.flags & HAS_OPAQUE != 0
    }

    /// Why a part of it is not known, if one is not.
    pub fn obstacle(&self) -> Option<Obstacle> {
        if self.0.flags & HAS_UNKNOWN == 0 {
            return None;
        }
        if let TyKind::Unknown(obstacle) = self.kind() {
            return Some((**obstacle).clone());
        }
        let mut found = None;
        self.kind().for_each_child(&mut |child| {
            if found.is_none() {
                found = child.obstacle();
            }
        });
        found
    }

    /// Puts `args` in the place of the generic parameters, and normalises nothing.
    pub fn substitute(&self, args: &[Ty]) -> Ty {
        match self.kind() {
            _ if !self.has_param() => self.clone(),
            TyKind::Param(index, _) => args.get(*index as usize).unwrap_or(self).clone(),
            _ => self.map_children(&mut |child| child.substitute(args)),
        }
    }

    /// The same constructor, over what `f` makes of each type directly inside it.
    pub fn map_children(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Ty {
        let mut all = |args: &Args| -> Args { args.iter().map(&mut *f).collect() };
        Ty::new(match self.kind() {
            TyKind::Tuple(args) => TyKind::Tuple(all(args)),
            TyKind::FnPtr(args) => TyKind::FnPtr(all(args)),
            TyKind::Adt(id, args) => TyKind::Adt(*id, all(args)),
            TyKind::FnDef(id, args) => TyKind::FnDef(*id, all(args)),
            TyKind::Constructor(id, variant, args) => TyKind::Constructor(*id, *variant, all(args)),
            TyKind::Closure(id, args) => TyKind::Closure(*id, all(args)),
            TyKind::Projection(id, args) => TyKind::Projection(*id, all(args)),
            TyKind::Opaque(id, args) => TyKind::Opaque(*id, all(args)),
            TyKind::Ref(mutability, target) => TyKind::Ref(*mutability, f(target)),
            TyKind::Ptr(mutability, target) => TyKind::Ptr(*mutability, f(target)),
            TyKind::Slice(element) => TyKind::Slice(f(element)),
            TyKind::Array(element, length) => TyKind::Array(f(element), f(length)),
            TyKind::Dyn(object) => TyKind::Dyn(Dyn {
                principal: object.principal,
                args: all(&object.args),
                bindings: object.bindings.iter().map(|(id, ty)| (*id, f(ty))).listed(),
            }),
            TyKind::Bool
            | TyKind::Char
            | TyKind::Int(_)
            | TyKind::Float(_)
            | TyKind::Str
            | TyKind::Never
            | TyKind::Param(..)
            | TyKind::Const(_)
            | TyKind::Infer(_)
            | TyKind::Unknown(_) => return self.clone(),
        })
    }
}

impl TyKind {
    /// Visits each type directly inside this one.
    pub fn for_each_child<'a>(&'a self, f: &mut dyn FnMut(&'a Ty)) {
        match self {
            TyKind::Tuple(args)
            | TyKind::FnPtr(args)
            | TyKind::Adt(_, args)
            | TyKind::FnDef(_, args)
            | TyKind::Constructor(_, _, args)
            | TyKind::Closure(_, args)
            | TyKind::Projection(_, args)
            | TyKind::Opaque(_, args) => args.iter().for_each(f),
            TyKind::Ref(_, inner) | TyKind::Ptr(_, inner) | TyKind::Slice(inner) => f(inner),
            TyKind::Array(element, length) => {
                f(element);
                f(length);
            }
            TyKind::Dyn(object) => {
                object.args.iter().for_each(&mut *f);
                object.bindings.iter().for_each(|(_, ty)| f(ty));
            }
            TyKind::Bool
            | TyKind::Char
            | TyKind::Int(_)
            | TyKind::Float(_)
            | TyKind::Str
            | TyKind::Never
            | TyKind::Param(..)
            | TyKind::Const(_)
            | TyKind::Infer(_)
            | TyKind::Unknown(_) => {}
        }
    }
}

impl PartialEq for Ty {
    fn eq(&self, other: &Ty) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash && self.0.kind == other.0.kind)
    }
}

impl Eq for Ty {}

impl Hash for Ty {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl std::fmt::Debug for Ty {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.kind().fmt(f)
    }
}
