//! Typed norms: the numbers that stand for a value of each type.
//!
//! A struct is its fields side by side. An enum is its tags and the fields of all its variants,
//! those of inactive variants being zero. A `&mut` is the value now and the value when the borrow
//! ends. A sequence or a recursive type is *folded*: it keeps only totals over what it contains.

use super::Range;
use crate::graph;
use crate::ir::{Field, IntType, Length, Program, Type, TypeId};
use crate::lean::{Listed, PushAll, Set};
use crate::span::Span;
use crate::spec::Over;
use std::cell::OnceCell;

mod measures;

/// A field that would take a type past this many norms is not tracked.
const MAX_NORMS: usize = 160;
/// An enum with more variants has one numbered tag rather than a flag for each.
const MAX_FLAGS: usize = 3;

/// Which norms to keep of what lies inside sequences and recursive types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    pub sums: bool,
    pub maxima: bool,
    pub minima: bool,
    /// Of integer elements too, and not just of their sizes.
    pub values: bool,
    pub heights: bool,
    /// Heights are what they are, and not ceilings. That takes many more cases.
    pub exact_heights: bool,
    /// Of each variant, and not just of all nodes.
    pub counts: bool,
    /// The cost of function values from outside. Without it they cost nothing.
    pub prices: bool,
    /// An element that is read again, or a character that is tested again, gives the same answer.
    pub rereads: bool,
    /// Every check is kept, of an index too, whether or not it seems to bear on the cost.
    pub indices: bool,
    /// The same, only inside the loop at this place.
    pub checked_loop: Option<Span>,
}

impl Detail {
    pub const ALL: Detail = Detail {
        sums: true,
        maxima: true,
        minima: true,
        exact_heights: false,
        values: true,
        heights: true,
        counts: true,
        prices: true,
        rereads: false,
        indices: false,
        checked_loop: None,
    };
}

/// What a norm measures, which decides how it is totalled over a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Value,
    /// 1 if an enum holds a certain variant.
    Flag,
    /// A length or a number of nodes.
    Size,
    /// A sum over elements.
    Total,
    /// Some number that is at least a maximum over elements, or a height. It need not be the least.
    Ceiling,
    /// A ceiling of the negated elements: minus some number that is at most their minimum.
    Floor,
    /// At least the cost of a function value from outside.
    Price,
    /// A tag of a `dyn` type, or at least those of some elements. It is zero in what is handed in.
    Erased,
    /// The amount of the resource that guards hold.
    Held,
    /// Never totalled: a numbered tag, or what lies behind a `&mut`.
    Local,
}

#[derive(Clone, Copy, Debug)]
pub struct Norm {
    pub range: Range,
    pub kind: Kind,
    /// The type says what it is: an array's length.
    pub fixed: Option<Length>,
}

/// Where a field's norms lie among those of its owner, if it is tracked.
pub type Extent = Option<std::ops::Range<usize>>;

#[derive(Debug, Default)]
pub struct Layout {
    pub norms: Vec<Norm>,
    /// For each `&mut` that the value owns, the pairs of a norm now and at the borrow's end.
    pub borrows: Vec<(usize, usize)>,
    pub form: Form,
}

#[derive(Debug, Default)]
pub enum Form {
    /// Nothing inside it is tracked.
    #[default]
    Atom,
    Struct(Vec<Extent>),
    /// The norms of the target.
    Pointer(TypeId),
    /// The norms of the target, twice.
    Borrow(TypeId),
    Enum {
        tags: Tags,
        variants: Vec<Vec<Extent>>,
    },
    /// A recursive enum: one norm for each of its measures.
    Recursive,
    /// The length, then one norm for each of its measures.
    Seq(TypeId),
}

/// How an enum's first norms say which variant it holds. All zero means the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tags {
    /// A flag for each variant but the first.
    Flags(usize),
    Number,
}

/// A total over all that a folded value contains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Values of a struct, or constructors of an enum that have a recursive field.
    Nodes(TypeId),
    Count(TypeId, usize),
    Height,
    /// The bytes that start a character.
    Chars,
    /// A number that only equal sequences share, so that reading one place twice gives one answer.
    Identity,
    /// One norm of one field that is not itself recursive.
    Payload {
        slot: Slot,
        norm: usize,
        over: Over,
    },
}

impl Measure {
    pub fn is_additive(self) -> bool {
        !matches!(
            self,
            Measure::Height
                | Measure::Identity
                | Measure::Payload {
                    over: Over::Max | Over::Min,
                    ..
                }
        )
    }

    /// Whether it measures the recursion itself.
    pub fn is_structural(self) -> bool {
        matches!(
            self,
            Measure::Nodes(_) | Measure::Count(..) | Measure::Height
        )
    }
}

/// A field of a struct or a variant, or the element of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub owner: TypeId,
    pub variant: usize,
    pub field: usize,
}

pub struct Layouts<'a> {
    pub program: &'a Program,
    pub detail: Detail,
    /// Pointers that are not followed, since they close a cycle that cannot be folded.
    is_cut: Vec<bool>,
    /// Types that contain each other share a family.
    family: Vec<usize>,
    is_recursive: Vec<bool>,
    layouts: Vec<OnceCell<Layout>>,
    measures: Vec<OnceCell<Vec<(Measure, Norm)>>>,
}

pub fn integer_range(int: IntType) -> Range {
    match int {
        IntType::Unsigned(bits) => Range {
            high: (bits < 32).then(|| (1 << bits) - 1),
            ..Range::NATURAL
        },
        IntType::Signed(bits) if bits < 32 => Range {
            low: Some(-(1 << (bits - 1))),
            high: Some((1 << (bits - 1)) - 1),
            ..Range::ANY
        },
        IntType::Signed(_) | IntType::Wide => Range::ANY,
    }
}

/// The fields of each variant. A struct has one variant.
pub fn variants(ty: &Type) -> Vec<&[Field]> {
    match ty {
        Type::Struct(def) => vec![&def.fields],
        Type::Enum(def) => def
            .variants
            .iter()
            .map(|variant| &variant.fields[..])
            .listed(),
        Type::Int(_)
        | Type::Bool
        | Type::Opaque
        | Type::Ref(_)
        | Type::MutRef(_)
        | Type::Box(_)
        | Type::Seq { .. }
        | Type::Handed
        | Type::Guard => Vec::new(),
    }
}

pub fn children(ty: &Type) -> Vec<TypeId> {
    if let Type::Ref(inner)
    | Type::MutRef(inner)
    | Type::Box(inner)
    | Type::Seq { element: inner, .. } = ty
    {
        return vec![*inner];
    }
    variants(ty)
        .into_iter()
        .flatten()
        .map(|field| field.ty)
        .listed()
}

fn norm(kind: Kind, range: Range) -> Norm {
    Norm {
        range: Range {
            is_ceiling: matches!(kind, Kind::Ceiling | Kind::Floor),
            ..range
        },
        kind,
        fixed: None,
    }
}

impl<'a> Layouts<'a> {
    pub fn new(program: &'a Program, detail: Detail) -> Layouts<'a> {
        let types = &program.types;
        let cycles = |follow: &dyn Fn(usize) -> bool| {
            let edges = |at: usize| {
                if follow(at) {
                    children(&types[at]).iter().map(|ty| ty.0 as usize).listed()
                } else {
                    Vec::new()
                }
            };
            let successors: Vec<Vec<usize>> = (0..types.len()).map(edges).listed();
            let family = graph::components(&successors);
            (graph::on_cycle(&successors, &family), family)
        };
        let (in_any, _) = cycles(&|_| true);
        let (in_unfoldable, _) =
            cycles(&|at| !matches!(types[at], Type::Enum(_) | Type::Seq { .. }));
        let is_cut: Vec<bool> = (0..types.len())
            .map(|at| {
                in_unfoldable[at] && !matches!(types[at], Type::Struct(_))
                    || in_any[at] && matches!(types[at], Type::MutRef(_))
            })
            .listed();
        let (is_recursive, family) = cycles(&|at| !is_cut[at]);
        Layouts {
            program,
            detail,
            is_cut,
            family,
            is_recursive,
            layouts: types.iter().map(|_| OnceCell::new()).listed(),
            measures: types.iter().map(|_| OnceCell::new()).listed(),
        }
    }

    pub fn of(&self, ty: TypeId) -> &Layout {
        self.layouts[ty.0 as usize].get_or_init(|| self.lay_out(ty))
    }

    pub fn is_recursive(&self, ty: TypeId) -> bool {
        self.is_recursive[ty.0 as usize]
    }

    pub fn are_kin(&self, a: TypeId, b: TypeId) -> bool {
        self.is_recursive(a) && self.family[a.0 as usize] == self.family[b.0 as usize]
    }

    pub fn kin(&self, ty: TypeId) -> impl Iterator<Item = TypeId> + '_ {
        let count = usize::from(self.is_recursive(ty)) * self.program.types.len();
        (0..count as u32)
            .map(TypeId)
            .filter(move |&other| self.are_kin(ty, other))
    }

    /// Whether a value of the type can hold one of a type that passes the test.
    pub fn holds(&self, ty: TypeId, test: impl Fn(&Type) -> bool) -> bool {
        let (mut seen, mut open) = (Set::from_iter([ty]), vec![ty]);
        while let Some(ty) = open.pop() {
            if test(self.program.ty(ty)) {
                return true;
            }
            open.push_all(
                children(self.program.ty(ty))
                    .into_iter()
                    .filter(|&child| seen.insert(child)),
            );
        }
        false
    }

    fn lay_out(&self, ty: TypeId) -> Layout {
        let atom = |kind, range| Layout {
            norms: vec![norm(kind, range)],
            ..Layout::default()
        };
        let amount = Range {
            is_fractional: true,
            ..Range::NATURAL
        };
        if self.is_cut[ty.0 as usize] {
            return Layout::default();
        }
        match self.program.ty(ty) {
            Type::Int(int) => atom(Kind::Value, integer_range(*int)),
            Type::Bool => atom(Kind::Flag, Range::FLAG),
            Type::Handed if self.detail.prices => atom(Kind::Price, amount),
            Type::Guard => atom(Kind::Held, amount),
            Type::Opaque | Type::Handed => Layout::default(),
            Type::Ref(inner) => Layout {
                norms: self.of(*inner).norms.clone(),
                borrows: Vec::new(),
                form: Form::Pointer(*inner),
            },
            Type::Box(inner) => Layout {
                norms: self.of(*inner).norms.clone(),
                borrows: self.of(*inner).borrows.clone(),
                form: Form::Pointer(*inner),
            },
            Type::MutRef(inner) => {
                let now = self.of(*inner).norms.iter().map(|norm| Norm {
                    kind: Kind::Local,
                    ..*norm
                });
                let later = now.clone().map(|norm| Norm {
                    range: Range {
                        is_prophecy: true,
                        is_ceiling: false,
                        ..norm.range
                    },
                    ..norm
                });
                let count = now.len();
                Layout {
                    norms: now.chain(later).listed(),
                    borrows: (0..count).map(|at| (at, count + at)).listed(),
                    form: Form::Borrow(*inner),
                }
            }
            Type::Struct(def) => {
                let mut layout = Layout::default();
                layout.form = Form::Struct(
                    def.fields
                        .iter()
                        .map(|field| self.append(ty, &mut layout, field.ty))
                        .listed(),
                );
                // What a collection frees is the sum of its elements' buffers, whatever the detail.
                if self.program.buffers.contains(&ty) {
                    let kinds = [Kind::Total, Kind::Total, Kind::Local];
                    layout
                        .norms
                        .iter_mut()
                        .zip(kinds)
                        .for_each(|(norm, kind)| norm.kind = kind);
                }
                layout
            }
            Type::Enum(_) if self.is_recursive(ty) => Layout {
                norms: self.measures(ty).iter().map(|measure| measure.1).listed(),
                borrows: Vec::new(),
                form: Form::Recursive,
            },
            Type::Enum(def) => {
                let others = def.variants.len().saturating_sub(1);
                let (tags, mut norms) =
                    if others < MAX_FLAGS || (self.detail.counts && others < 4 * MAX_FLAGS) {
                        (
                            Tags::Flags(others),
                            vec![norm(Kind::Flag, Range::FLAG); others],
                        )
                    } else {
                        (
                            Tags::Number,
                            vec![norm(
                                Kind::Local,
                                Range {
                                    high: Some(others as i128),
                                    ..Range::NATURAL
                                },
                            )],
                        )
                    };
                if def.variants.first().is_some_and(|first| first.is_external) {
                    norms.iter_mut().for_each(|norm| norm.kind = Kind::Erased);
                }
                let mut layout = Layout {
                    norms,
                    ..Layout::default()
                };
                let variants = def
                    .variants
                    .iter()
                    .map(|variant| {
                        variant
                            .fields
                            .iter()
                            .map(|field| self.append(ty, &mut layout, field.ty))
                            .listed()
                    })
                    .listed();
                // An inactive variant's fields are zero, whatever their types say.
                if others > 0 {
                    layout.norms.iter_mut().for_each(|norm| norm.fixed = None);
                }
                Layout {
                    form: Form::Enum { tags, variants },
                    ..layout
                }
            }
            Type::Seq { element, length } => {
                let length = Norm {
                    fixed: *length,
                    ..norm(Kind::Size, Range::NATURAL)
                };
                Layout {
                    norms: [length]
                        .into_iter()
                        .chain(self.measures(ty).iter().map(|measure| measure.1))
                        .listed(),
                    borrows: Vec::new(),
                    form: Form::Seq(*element),
                }
            }
        }
    }

    fn append(&self, ty: TypeId, owner: &mut Layout, field: TypeId) -> Extent {
        let (start, inner) = (owner.norms.len(), self.of(field));
        // Folding a recursive struct needs all of its fields.
        (start + inner.norms.len() <= MAX_NORMS || self.is_recursive(ty)).then(|| {
            owner.norms.extend(&inner.norms);
            owner.borrows.push_all(
                inner
                    .borrows
                    .iter()
                    .map(|(now, later)| (start + now, start + later)),
            );
            start..owner.norms.len()
        })
    }
}
