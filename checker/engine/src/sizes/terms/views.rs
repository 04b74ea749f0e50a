//! Follows the path of a size term through a type.

use super::*;
use crate::lean::{Listed, PushAll};

/// The norms of what a path leads to. Past a `[_]`, each is summed or maximised over the elements.
#[derive(Clone)]
pub struct View {
    pub ty: TypeId,
    /// A norm that is not tracked is [`untracked`].
    pub norms: Value,
    /// How many values the view covers, where they are summed.
    pub count: Lin,
    /// The path has named a variant of this enum, and goes on to a field of it.
    variant: Option<usize>,
    /// The view is of a sequence of recursive values, and stands for all of them.
    pub is_spread: bool,
    /// The path has gone into a field of a recursive struct.
    pub is_inside_node: bool,
}

pub fn untracked() -> Sym {
    Sym::new(1 << 30, true)
}

pub fn is_tracked(lin: &Lin) -> bool {
    !lin.mentions(untracked())
}

impl Names<'_> {
    pub(super) fn has_field(&self, view: &View, name: &str) -> bool {
        self.field(view.clone(), name, &path_to("")).is_ok()
    }

    pub(super) fn view(&self, ty: TypeId, value: &[Lin]) -> View {
        View {
            ty,
            norms: value.to_vec(),
            count: Lin::int(1),
            variant: None,
            is_spread: false,
            is_inside_node: false,
        }
    }

    pub(super) fn view_after(
        &self,
        name: &str,
        ty: TypeId,
        value: &[Lin],
    ) -> Result<View, TermError> {
        match self.layouts.program.ty(ty) {
            Type::MutRef(inner) if value.is_empty() => {
                Ok(self.part(&self.view(ty, value), *inner, None))
            }
            Type::MutRef(inner) => Ok(self.view(*inner, &value[value.len() / 2..])),
            Type::Ref(_) => Ok(self.view(ty, value)),
            _ => misuse(format!("`after({name})` needs `{name}` to be a reference")),
        }
    }

    pub(super) fn part(
        &self,
        whole: &View,
        ty: TypeId,
        extent: Option<std::ops::Range<usize>>,
    ) -> View {
        let norms = extent.map_or_else(
            || vec![untracked().into(); self.layouts.of(ty).norms.len()],
            |extent| whole.norms[extent].to_vec(),
        );
        View {
            ty,
            norms,
            variant: None,
            ..whole.clone()
        }
    }

    pub(super) fn behind_pointers(&self, ty: TypeId) -> TypeId {
        match self.layouts.of(ty).form {
            Form::Pointer(inner) | Form::Borrow(inner) => self.behind_pointers(inner),
            _ => ty,
        }
    }

    /// One step through a pointer, a model's first field or, with `options`, an enum like `Option`.
    pub(super) fn unwrap_once(&self, view: &View, options: bool) -> Option<View> {
        let whole = view.norms.len();
        match (
            &self.layouts.of(view.ty).form,
            self.layouts.program.ty(view.ty),
        ) {
            (Form::Pointer(inner), _) => Some(self.part(view, *inner, Some(0..whole))),
            (Form::Borrow(inner), _) => Some(self.part(view, *inner, Some(0..whole / 2))),
            (Form::Struct(extents), Type::Struct(def))
                if def.is_model && !self.is_range(view.ty) =>
            {
                Some(self.part(view, def.fields.first()?.ty, extents[0].clone()))
            }
            (
                Form::Enum {
                    variants: extents,
                    tags,
                },
                Type::Enum(def),
            ) if options && view.variant.is_none() => {
                let mut full = (0..def.variants.len()).filter(|&at| {
                    def.variants[at].is_external
                        || def.is_model && !def.variants[at].fields.is_empty()
                });
                let only = full.next().filter(|_| full.next().is_none())?;
                let inner = self.part(
                    view,
                    def.variants[only].fields.first()?.ty,
                    extents[only][0].clone(),
                );
                Some(View {
                    count: self.variant_count(view, *tags, only),
                    ..inner
                })
            }
            _ => None,
        }
    }

    pub(super) fn unwrapped(&self, mut view: View, options: bool) -> View {
        while let Some(inner) = self.unwrap_once(&view, options) {
            view = inner;
        }
        view
    }

    /// The type that [`Self::unwrapped`] arrives at.
    pub(super) fn core_type(&self, ty: TypeId, options: bool) -> TypeId {
        self.unwrapped(self.part(&self.view(ty, &[]), ty, None), options)
            .ty
    }

    pub(super) fn is_range(&self, ty: TypeId) -> bool {
        matches!(self.layouts.program.ty(ty), Type::Struct(def) if def.is_model && matches!(&def.fields[..], [start, end, ..] if start.name == "start" && end.name == "end"))
    }

    /// Whether the field is one that only a model has.
    pub(super) fn is_hidden(&self, owner: TypeId, field: &str) -> bool {
        field.starts_with("__")
            && matches!(self.layouts.program.ty(owner), Type::Struct(def) if def.is_model)
    }

    pub(super) fn is_collection(&self, ty: TypeId) -> bool {
        let core = self.core_type(ty, false);
        match self.layouts.program.ty(core) {
            Type::Enum(def) if def.variants.iter().any(|variant| variant.is_external) => false,
            def => {
                matches!(def, Type::Seq { .. })
                    || self.layouts.is_recursive(core)
                    || self.is_range(core)
                    || self.declaration(ty, crate::spec::MAIN_MEASURE).is_some()
            }
        }
    }

    /// `len(path)`, `size(path)` or `path`, whichever fits the type.
    pub(super) fn natural_term(&self, ty: TypeId, path: Path) -> Term {
        let core = self.core_type(ty, true);
        let measure = match self.layouts.program.ty(core) {
            Type::Int(_) => Measure::Bare,
            Type::Handed => Measure::Cost,
            _ if self.declaration(ty, crate::spec::MAIN_MEASURE).is_some() => Measure::Size,
            Type::Struct(_) | Type::Enum(_) if self.layouts.is_recursive(core) => Measure::Size,
            _ => Measure::Len,
        };
        Term {
            over: None,
            measure,
            path,
        }
    }

    /// How many of the values in the view have this variant.
    pub(super) fn variant_count(&self, view: &View, tags: Tags, variant: usize) -> Lin {
        match tags {
            Tags::Number => untracked().into(),
            Tags::Flags(count) if variant == 0 => view.norms[..count]
                .iter()
                .fold(view.count.clone(), |rest, flag| &rest - flag),
            Tags::Flags(_) => view.norms[variant - 1].clone(),
        }
    }

    pub(super) fn field(
        &self,
        mut view: View,
        name: &str,
        so_far: &Path,
    ) -> Result<View, TermError> {
        loop {
            let (def, form) = (
                self.layouts.program.ty(view.ty),
                &self.layouts.of(view.ty).form,
            );
            let (fields, extents) = match (def, form, view.variant) {
                _ if view.is_spread => {
                    return Err(TermError::Untracked(format!(
                        "the fields of `{so_far}` are not measured apart"
                    )));
                }
                (Type::Struct(def), Form::Struct(extents), _)
                    if !def.is_model || self.is_range(view.ty) =>
                {
                    (&def.fields[..], &extents[..])
                }
                (Type::Enum(def), Form::Enum { variants, .. }, Some(at)) => {
                    (&def.variants[at].fields[..], &variants[at][..])
                }
                (Type::Enum(def), Form::Enum { tags, .. }, None)
                    if def.variants.iter().any(|variant| variant.name == name) =>
                {
                    let variant = def.variants.iter().position(|variant| variant.name == name);
                    return Ok(View {
                        count: self.variant_count(&view, *tags, variant.unwrap_or(0)),
                        variant,
                        ..view
                    });
                }
                _ => (&[][..], &[][..]),
            };
            if let Some(at) = fields
                .iter()
                .position(|field| field.name.trim_start_matches("r#") == name)
            {
                let is_inside_node = self.layouts.are_kin(view.ty, fields[at].ty);
                return Ok(View {
                    is_inside_node,
                    ..self.part(&view, fields[at].ty, extents[at].clone())
                });
            }
            let Some(inner) = self.unwrap_once(&view, true) else {
                let names = fields.iter().map(|field| &field.name);
                let known = names.filter(|name| !self.is_hidden(view.ty, name)).listed();
                return Err(TermError::Misuse(
                    format!("`{so_far}` has no field `{name}`"),
                    (!known.is_empty()).then(|| format!("use {}", either(&known))),
                ));
            };
            view = inner;
        }
    }

    /// The one field of a recursive type that is not recursive, if there is just one.
    pub(super) fn only_payload(&self, ty: TypeId) -> Option<(Slot, TypeId)> {
        let mut found = Vec::new();
        for owner in self.layouts.kin(ty) {
            let def = self.layouts.program.ty(owner);
            for (variant, fields) in variants(def)
                .into_iter()
                .enumerate()
                .filter(|_| !matches!(def, Type::Struct(def) if def.is_model))
            {
                let payloads = fields
                    .iter()
                    .enumerate()
                    .filter(|(_, field)| !self.layouts.are_kin(owner, field.ty));
                found.push_all(payloads.map(|(field, def)| {
                    (
                        Slot {
                            owner,
                            variant,
                            field,
                        },
                        def.ty,
                    )
                }));
            }
        }
        found.pop().filter(|_| found.is_empty())
    }

    /// The shares of each measure of the recursive value in the view.
    pub(super) fn shares(&self, view: &View) -> Shares<'_> {
        let mut shares = Shares::new(self.layouts, view.ty);
        shares.add_member(view.ty, &view.norms, 0);
        shares
    }

    /// An additive measure of the recursive values in the view.
    pub(super) fn total_of(&self, view: &View, wanted: impl Fn(Folded) -> bool) -> Lin {
        let shares = self.shares(view);
        let sums = shares
            .iter()
            .filter(|(measure, _)| wanted(*measure))
            .map(|(_, shares)| total(shares));
        let sum = sums
            .reduce(|sum, more| &sum + &more)
            .unwrap_or_else(|| untracked().into());
        sum.part(|_| true).plus_multiple(sum.constant, &view.count)
    }

    pub(super) fn count_of(&self, view: &View, owner: TypeId, variant: usize) -> Lin {
        let all = variants(self.layouts.program.ty(owner));
        let is_node = |fields: &&[crate::ir::Field]| {
            fields
                .iter()
                .any(|field| self.layouts.are_kin(owner, field.ty))
        };
        let is_only_node =
            is_node(&all[variant]) && all.iter().copied().filter(is_node).count() == 1;
        self.total_of(view, |measure| {
            measure == Folded::Count(owner, variant)
                || is_only_node && measure == Folded::Nodes(owner)
        })
    }

    pub(super) fn elements(
        &self,
        view: View,
        over: Over,
        so_far: &Path,
    ) -> Result<View, TermError> {
        let view = self.unwrapped(view, true);
        let (slot, ty, count, totals) = match (
            &self.layouts.of(view.ty).form,
            self.layouts.family_of(view.ty),
        ) {
            (Form::Seq(_), Some(_)) if !view.is_spread => {
                return Ok(View {
                    is_spread: true,
                    ..view
                });
            }
            (Form::Seq(element), None) => (
                Slot {
                    owner: *element,
                    variant: 0,
                    field: 0,
                },
                *element,
                view.norms[0].clone(),
                view.norms[1..].to_vec(),
            ),
            (_, Some(family)) => {
                let Some((slot, ty)) = self.only_payload(family) else {
                    return misuse(format!(
                        "`{so_far}[_]` needs a recursive type with exactly one field that is not recursive"
                    ));
                };
                let shares = self.shares(&view);
                let totals = shares.iter().map(|(measure, shares)| {
                    if measure.is_additive() || shares.len() == 1 {
                        total(shares)
                    } else {
                        untracked().into()
                    }
                });
                (
                    slot,
                    ty,
                    self.count_of(&view, slot.owner, slot.variant),
                    totals.listed(),
                )
            }
            (_, None) => return misuse(format!("`{so_far}` has no elements for `[_]` to read")),
        };
        let measures = self.layouts.measures(view.ty);
        // A floor is the maximum of negated values, and is kept that way until it is read.
        let lifted = |(norm, inner): (usize, &crate::sizes::norms::Norm)| {
            let is_floor = inner.kind == Kind::Floor && over == Over::Min;
            let kept = if is_floor { Over::Max } else { over };
            match measures.iter().position(|measure| {
                measure.0
                    == Folded::Payload {
                        slot,
                        norm,
                        over: kept,
                    }
            }) {
                Some(at) if kept == Over::Min => -&totals[at],
                Some(at) => totals[at].clone(),
                None => untracked().into(),
            }
        };
        let norms = self
            .layouts
            .of(ty)
            .norms
            .iter()
            .enumerate()
            .map(lifted)
            .listed();
        Ok(View {
            ty,
            norms,
            count,
            variant: None,
            is_spread: false,
            is_inside_node: false,
        })
    }
}
