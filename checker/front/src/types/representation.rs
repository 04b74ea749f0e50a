//! The size that rustc gives a type, worked out as it does.
//!
//! The language leaves most of this open, so each size that a proof uses is an assumption, which
//! the attribute's expansion has the compiler confirm.

use super::context::Memo;
use super::generics::Item;
use super::*;
use crate::lean::{Arrange, Listed};
use crate::resolve::{AdtId, AdtKind, FnId, Origin};
use std::cmp::Reverse;
use syn::punctuated::Punctuated;

/// Bytes that have values to spare, in which an enum around them can keep its tag.
#[derive(Clone, Copy)]
struct Niche {
    offset: u64,
    width: u64,
    spare: u128,
}

#[derive(Clone, Copy)]
struct Shape {
    size: u64,
    align: u64,
    niche: Option<Niche>,
    is_uninhabited: bool,
}

#[derive(Clone, Copy, Default)]
struct Repr {
    is_c: bool,
    /// The width of the tag.
    tag: Option<u64>,
    align: Option<u64>,
    pack: Option<u64>,
}

/// How the fields of a struct or a variant may be arranged.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Free,
    /// The last field may be unsized in another instance, so it stays last.
    LastStays,
    /// After a tag of this width, smallest first.
    AfterTag(u64),
}

impl Shape {
    const EMPTY: Shape = Shape::plain(0, 1);

    const fn plain(size: u64, align: u64) -> Shape {
        Shape {
            size,
            align,
            niche: None,
            is_uninhabited: false,
        }
    }

    fn with_niche(self, offset: u64, width: u64, spare: u128) -> Shape {
        Shape {
            niche: (spare > 0).then_some(Niche {
                offset,
                width,
                spare,
            }),
            ..self
        }
    }

    fn spare(&self) -> u128 {
        self.niche.map_or(0, |niche| niche.spare)
    }

    fn is_trivial(&self) -> bool {
        self.size == 0 && self.align == 1
    }
}

/// Lays the fields out with the largest niche near the start or the end. Also gives their order.
fn arranged(fields: &[Shape], repr: Repr, order: Order, at_end: bool) -> (Shape, Vec<Shape>) {
    let mut sorted = fields.to_vec();
    if !repr.is_c && repr.tag.is_none() && fields.len() > 1 {
        let free = &mut sorted[..fields.len() - usize::from(order == Order::LastStays)];
        let most_aligned = free.iter().map(|field| field.align).max().unwrap_or(1);
        let most_spare = free.iter().map(Shape::spare).max().unwrap_or(0);
        let group = |field: &Shape| {
            let by_size = 1 << field.size.max(field.align).trailing_zeros();
            match repr.pack {
                Some(pack) => field.align.min(pack),
                None if most_spare > 0 && !at_end => most_aligned.min(by_size),
                None if most_spare > 0 && field.spare() == most_spare => field.align,
                None => by_size,
            }
        };
        match order {
            Order::AfterTag(_) => free.arrange_by_key(|field| (group(field), field.spare())),
            _ if at_end => free.arrange_by_key(|field| {
                let tail = field
                    .niche
                    .map(|n| Reverse(field.size - n.width - n.offset));
                (Reverse(group(field)), field.spare(), tail)
            }),
            _ => free.arrange_by_key(|field| {
                let head = field.niche.map(|niche| niche.offset);
                (Reverse(group(field)), Reverse(field.spare()), head)
            }),
        }
    }
    let mut whole = match order {
        Order::AfterTag(width) => Shape::plain(width, width),
        Order::Free | Order::LastStays => Shape::EMPTY,
    };
    for field in &sorted {
        let align = field.align.min(repr.pack.unwrap_or(u64::MAX));
        let offset = whole.size.next_multiple_of(align);
        if let Some(niche) = field.niche
            && niche.spare + u128::from(at_end) > whole.spare()
        {
            whole = whole.with_niche(offset + niche.offset, niche.width, niche.spare);
        }
        whole.size = offset + field.size;
        whole.align = whole.align.max(align);
        whole.is_uninhabited |= field.is_uninhabited;
    }
    whole.align = whole.align.max(repr.align.unwrap_or(1));
    whole.size = whole.size.next_multiple_of(whole.align);
    (whole, sorted)
}

/// A struct or a variant. Its niche goes to whichever end leaves more room in one piece.
fn record(fields: &[Shape], repr: Repr, order: Order) -> (Shape, Vec<Shape>) {
    let first = arranged(fields, repr, order, false);
    let Some(niche) = first.0.niche.filter(|_| order != Order::LastStays) else {
        return first;
    };
    let tail = first.0.size - niche.width - niche.offset;
    let other = arranged(fields, repr, order, true);
    let head = other.0.niche.map_or(0, |niche| niche.offset);
    if niche.offset > 0 && tail > 0 && head > niche.offset.max(tail) {
        other
    } else {
        first
    }
}

/// An enum whose tag lies in a niche of its largest variant, if the others fit around that.
fn in_niche(variants: &[Option<Vec<Shape>>], repr: Repr) -> Option<Shape> {
    let shapes: Vec<(usize, Shape)> = (variants.iter().enumerate())
        .filter_map(|(at, fields)| Some((at, record(fields.as_ref()?, repr, Order::Free).0)))
        .listed();
    let &(host, largest) = shapes.iter().max_by_key(|(_, shape)| shape.size)?;
    let others: Vec<&(usize, Shape)> = shapes.iter().filter(|(at, _)| *at != host).listed();
    let niche = largest.niche?;
    let spare = (niche.spare).checked_sub((others.last()?.0 - others.first()?.0 + 1) as u128)?;
    let align = shapes.iter().map(|(_, shape)| shape.align).max()?;
    let size = largest.size.next_multiple_of(align);
    let fits = |(_, other): &&(usize, Shape)| {
        other.size <= niche.offset
            || (niche.offset + niche.width).next_multiple_of(other.align) + other.size <= size
    };
    (others.iter().all(fits))
        .then(|| Shape::plain(size, align).with_niche(niche.offset, niche.width, spare))
}

/// An enum that starts with its tag, whose values run from `least` to `most`.
fn tagged(variants: &[Option<Vec<Shape>>], repr: Repr, least: i128, most: i128) -> Option<Shape> {
    let holds = |width: &u64| match least < 0 {
        true => least >= -(1 << (8 * width - 1)) && most < 1 << (8 * width - 1),
        false => most < 1 << (8 * width),
    };
    let narrowest = [1, 2, 4, 8].into_iter().find(holds)?;
    let width = (repr.tag).unwrap_or(narrowest.max(if repr.is_c { 4 } else { 1 }));
    let (mut whole, mut gap) = (Shape::plain(width, width), None);
    let payload = variants.iter().flatten().flatten().map(|field| field.align);
    let start = match repr.is_c {
        true => width.max(payload.max().unwrap_or(1)),
        false => width,
    };
    for fields in variants.iter().flatten() {
        let (shape, sorted) = record(fields, repr, Order::AfterTag(start));
        let first = sorted.iter().find(|field| !field.is_trivial());
        gap = gap.into_iter().chain(first.map(|field| field.align)).min();
        (whole.size, whole.align) = (whole.size.max(shape.size), whole.align.max(shape.align));
    }
    whole.size = whole.size.next_multiple_of(whole.align);
    // The tag takes up any padding that every variant has after it.
    let is_free = !repr.is_c && repr.tag.is_none();
    let width = width.max(gap.filter(|gap| is_free && *gap <= 16).unwrap_or(1));
    let values = u128::MAX >> (128 - 8 * width);
    Some(whole.with_niche(0, width, values.checked_sub(most.abs_diff(least))?))
}

/// The spare values of a pointer that is never null.
const NON_ZERO: u128 = 1;

struct Representer<'a> {
    cx: &'a Context,
    root: FnId,
    word: u64,
    /// A type that holds another twice would otherwise double the work.
    known: Memo<Ty, Option<Shape>>,
}

impl Context {
    /// `size_of` the type, where that can be worked out.
    pub fn compiled_size(&self, ty: &Ty, root: FnId) -> Option<u64> {
        let word = u64::from(self.pointer_width() / 8);
        let representer = Representer {
            cx: self,
            root,
            word,
            known: Memo::default(),
        };
        representer.shape(ty).map(|shape| shape.size)
    }
}

impl Representer<'_> {
    fn scalar(&self, size: u64) -> Option<Shape> {
        let is_x86 = self.cx.is_target("target_arch", "x86");
        let most = match (self.word, size) {
            (..4, 2..) => return None,
            (4, 8) if is_x86 && !self.cx.is_target("target_os", "windows") => 4,
            _ if self.cx.is_target("target_arch", "arm") => 8,
            _ => 16,
        };
        Some(Shape::plain(size, size.min(most)))
    }

    fn words(&self, count: u64, spare: u128) -> Shape {
        Shape::plain(count * self.word, self.word).with_niche(0, self.word, spare)
    }

    fn pointer(&self, target: &Ty, spare: u128) -> Option<Shape> {
        Some(self.words(1 + u64::from(self.is_unsized(target)?), spare))
    }

    fn is_unsized(&self, ty: &Ty) -> Option<bool> {
        match ty.kind() {
            TyKind::Str | TyKind::Slice(_) | TyKind::Dyn(_) => Some(true),
            TyKind::Param(..) | TyKind::Projection(..) | TyKind::Opaque(..) => {
                (!self.may_be_unsized()).then_some(false)
            }
            TyKind::Unknown(_) | TyKind::Infer(_) => None,
            TyKind::Adt(id, args) => {
                let adt = self.cx.adt(*id);
                let last = match (adt.origin, adt.kind, adt.name.as_str()) {
                    (Origin::Model, _, "Path" | "OsStr" | "CStr") => return Some(true),
                    (Origin::Model, _, "Cell" | "RefCell" | "Mutex" | "RwLock") => {
                        args.first().cloned()
                    }
                    (Origin::Model, ..) | (_, AdtKind::Enum | AdtKind::Union, _) => None,
                    _ => self.cx.field_types(*id, 0, args, self.root).pop(),
                };
                last.map_or(Some(false), |last| {
                    self.cx.nested(|| self.is_unsized(&last)).flatten()
                })
            }
            _ => Some(false),
        }
    }

    /// Whether some type parameter of the root may be unsized.
    fn may_be_unsized(&self) -> bool {
        let mut items = std::iter::successors(Some(Item::Fn(self.root)), |at| self.cx.parent(*at));
        items.any(|item| {
            matches!(item, Item::Trait(_))
                || (self.cx).with_declaration(item, |generics, _| relaxes_sized(generics))
        })
    }

    fn all(&self, types: &[Ty]) -> Option<Vec<Shape>> {
        types.iter().map(|ty| self.shape(ty)).collect()
    }

    fn shape(&self, ty: &Ty) -> Option<Shape> {
        self.known.get(ty.clone(), || self.lay_out(ty))
    }

    fn lay_out(&self, ty: &Ty) -> Option<Shape> {
        let shape = self.cx.nested(|| match ty.kind() {
            TyKind::Bool => Some(Shape::plain(1, 1).with_niche(0, 1, 254)),
            TyKind::Char => Some(self.scalar(4)?.with_niche(0, 4, (1 << 32) - 0x11_0000)),
            TyKind::Int(IntTy::Signed(bits) | IntTy::Unsigned(bits)) | TyKind::Float(bits) => {
                self.scalar((bits / 8).into())
            }
            TyKind::Int(IntTy::Isize | IntTy::Usize) => Some(self.words(1, 0)),
            TyKind::Never => Some(Shape {
                is_uninhabited: true,
                ..Shape::EMPTY
            }),
            TyKind::FnDef(..) | TyKind::Constructor(..) => Some(Shape::EMPTY),
            TyKind::FnPtr(_) => Some(self.words(1, NON_ZERO)),
            TyKind::Ref(_, target) => self.pointer(target, NON_ZERO),
            // The table of a `dyn` is never null, even where the pointer to its data is.
            TyKind::Ptr(_, target) if matches!(target.kind(), TyKind::Dyn(_)) => {
                Some(self.words(2, 0).with_niche(self.word, self.word, NON_ZERO))
            }
            TyKind::Ptr(_, target) => self.pointer(target, 0),
            TyKind::Tuple(fields) => {
                Some(record(&self.all(fields)?, Repr::default(), Order::LastStays).0)
            }
            TyKind::Array(element, length) if let TyKind::Const(length) = length.kind() => {
                let element = self.shape(element)?;
                Some(Shape {
                    size: element.size.checked_mul((*length).try_into().ok()?)?,
                    niche: element.niche.filter(|_| *length > 0),
                    is_uninhabited: element.is_uninhabited && *length > 0,
                    ..element
                })
            }
            TyKind::Closure(id, args) => {
                let body = self.cx.body(id.body).ok()?;
                let closure = Some(&body.closures[id.index as usize]).filter(|c| !c.is_future)?;
                let stored = |capture: &Capture| {
                    self.shape(&self.cx.instantiate(&capture.stored_ty(), args, self.root))
                };
                let fields: Option<Vec<Shape>> = closure.captures.iter().map(stored).collect();
                Some(record(&fields?, Repr::default(), Order::Free).0)
            }
            TyKind::Adt(id, args) if self.cx.adt(*id).origin == Origin::Model => {
                self.standard(*id, args)
            }
            TyKind::Adt(id, args) => self.declared(*id, args),
            _ => None,
        });
        shape.flatten().filter(|shape| shape.size < 1 << 48)
    }

    /// A standard type. Few models have the fields of the real one.
    fn standard(&self, id: AdtId, args: &Args) -> Option<Shape> {
        let half = 1 << (8 * self.word - 1);
        let hidden = |shape: Shape| Shape {
            niche: None,
            ..shape
        };
        let after_words = |count: u64, value: &Ty| {
            let fields = [self.words(count, 0), hidden(self.shape(value)?)];
            Some(record(&fields, Repr::default(), Order::LastStays).0)
        };
        match self.cx.adt(id).path.as_str() {
            "boxed::Box" | "rc::Rc" | "ptr::NonNull" => self.pointer(&args[0], NON_ZERO),
            "vec::Vec" | "string::String" | "collections::heap::BinaryHeap" => {
                Some(self.words(3, half))
            }
            "collections::deque::VecDeque" => Some(self.words(4, half)),
            "marker::PhantomData" => Some(Shape::EMPTY),
            "cell::Cell" => self.shape(&args[0]).map(hidden),
            "cell::RefCell" => after_words(1, &args[0]),
            "rc::Counted" => after_words(2, &args[0]),
            "sync::atomic::Atomic" => self.shape(&args[0]).map(|s| Shape::plain(s.size, s.size)),
            "wrappers::NonZero" => self.shape(&args[0]).map(|s| s.with_niche(0, s.size, 1)),
            "time::Duration" => {
                let nanoseconds = self.scalar(4)?.with_niche(0, 4, (1 << 32) - 1_000_000_000);
                Some(
                    record(
                        &[self.scalar(8)?, nanoseconds],
                        Repr::default(),
                        Order::Free,
                    )
                    .0,
                )
            }
            "option::Option"
            | "result::Result"
            | "borrow::Cow"
            | "cmp::Ordering"
            | "cmp::Reverse"
            | "wrappers::Wrapping"
            | "range::Range"
            | "convert::Infallible" => self.declared(id, args),
            _ => None,
        }
    }

    fn repr(&self, id: AdtId) -> Option<Repr> {
        let (adt, mut repr) = (self.cx.adt(id), Repr::default());
        for attr in adt.attrs.iter().filter(|attr| attr.path().is_ident("repr")) {
            let hints = Punctuated::<syn::Meta, syn::Token![,]>::parse_terminated;
            for hint in attr.parse_args_with(hints).ok()? {
                let number = || {
                    let literal = hint.require_list().ok()?.parse_args::<syn::LitInt>().ok()?;
                    literal
                        .base10_parse()
                        .ok()
                        .filter(|n: &u64| n.is_power_of_two())
                };
                match hint.path().get_ident()?.to_string().as_str() {
                    "C" => repr.is_c = true,
                    "Rust" | "transparent" => {}
                    "align" => repr.align = repr.align.max(Some(number()?)),
                    "packed" if matches!(hint, syn::Meta::Path(_)) => repr.pack = Some(1),
                    "packed" => repr.pack = Some(number()?),
                    other => repr.tag = Some(self.shape(&written::primitive(other)?)?.size),
                }
            }
        }
        Some(repr)
    }

    fn declared(&self, id: AdtId, args: &Args) -> Option<Shape> {
        let (adt, repr) = (self.cx.adt(id), self.repr(id)?);
        if adt.doubt.cfg.is_some() {
            return None;
        }
        let fields = |variant| self.all(&self.cx.field_types(id, variant, args, self.root));
        match adt.kind {
            AdtKind::Struct => {
                let last = self.cx.declared_fields(id, 0).last().cloned();
                let may_grow = last.is_some_and(|last| matches!(last.kind(), TyKind::Param(..)))
                    && relaxes_sized(&adt.generics);
                let order = if may_grow {
                    Order::LastStays
                } else {
                    Order::Free
                };
                Some(record(&fields(0)?, repr, order).0)
            }
            AdtKind::Union => {
                let each = fields(0)?.into_iter();
                let each = each.map(|field| record(&[field], repr, Order::Free).0);
                let (size, align) = each.fold((0, 1), |(size, align), field| {
                    (field.size.max(size), field.align.max(align))
                });
                Some(Shape::plain(size.next_multiple_of(align), align))
            }
            AdtKind::Enum => {
                let variants = (0..adt.variants.len() as u32).map(fields);
                let variants: Vec<Vec<Shape>> = variants.collect::<Option<_>>()?;
                choice(variants, &self.cx.discriminants(id).ok()?, repr)
            }
        }
    }
}

fn choice(variants: Vec<Vec<Shape>>, tags: &[i128], repr: Repr) -> Option<Shape> {
    let is_fixed = repr.is_c || repr.tag.is_some();
    let is_possible = |fields: &[Shape]| repr.is_c || fields.iter().all(|f| !f.is_uninhabited);
    let used = (tags.iter().zip(&variants)).filter(|(_, fields)| is_possible(fields));
    let used: Vec<i128> = used.map(|(tag, _)| *tag).listed();
    // A variant that has no values and takes no room is as if it were not there.
    let present: Vec<Option<Vec<Shape>>> = (variants.into_iter())
        .map(|fields| Some(fields).filter(|f| is_possible(f) || !f.iter().all(Shape::is_trivial)))
        .listed();
    let shape = match present.iter().flatten().listed()[..] {
        [] => Shape::EMPTY,
        [only] if !is_fixed => record(only, repr, Order::Free).0,
        _ => {
            let [least, most] = [used.iter().min(), used.iter().max()].map(|t| *t.unwrap_or(&0));
            let packed = (!is_fixed).then(|| in_niche(&present, repr)).flatten();
            let both = [tagged(&present, repr, least, most)?]
                .into_iter()
                .chain(packed);
            both.min_by_key(|shape| (shape.size, Reverse(shape.spare())))?
        }
    };
    Some(Shape {
        is_uninhabited: used.is_empty(),
        ..shape
    })
}

/// Whether a `?Sized` is among the bounds.
fn relaxes_sized(generics: &syn::Generics) -> bool {
    let clause = &generics.where_clause;
    quote::quote!(#generics #clause).to_string().contains('?')
}
