//! Follows the path of a size term through a type.

use super::*;
use crate::math::{Constraint, Region};

/// The norms of what a path leads to. Past a `[_]`, each is summed or maximised over the elements.
#[derive(Clone)]
pub struct View {
    pub ty: TypeId,
    /// A norm that is not tracked is [`untracked`].
    norms: Value,
    /// How many values the view covers, where they are summed.
    pub count: Lin,
    /// The path has named a variant of this enum, and goes on to a field of it.
    variant: Option<usize>,
    /// The view is of a sequence of recursive values, and stands for all of them.
    is_spread: bool,
    /// The path has gone into a field of a recursive struct.
    is_inside_node: bool,
}

fn untracked() -> Sym {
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

    fn part(&self, whole: &View, ty: TypeId, extent: Option<std::ops::Range<usize>>) -> View {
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
    fn unwrap_once(&self, view: &View, options: bool) -> Option<View> {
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
        matches!(self.layouts.program.ty(ty), Type::Struct(def) if def.is_model && def.fields.iter().map(|field| &field.name).eq(["start", "end"]))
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
    fn variant_count(&self, view: &View, tags: Tags, variant: usize) -> Lin {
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
                let known: Vec<&String> = fields.iter().map(|field| &field.name).collect();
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
                found.extend(payloads.map(|(field, def)| {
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
    fn shares(&self, view: &View) -> Shares<'_> {
        let mut shares = Shares::new(self.layouts, view.ty);
        shares.add_member(view.ty, &view.norms, 0);
        shares
    }

    /// An additive measure of the recursive values in the view.
    fn total_of(&self, view: &View, wanted: impl Fn(Folded) -> bool) -> Lin {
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

    fn count_of(&self, view: &View, owner: TypeId, variant: usize) -> Lin {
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
                    totals.collect(),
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
            .collect();
        Ok(View {
            ty,
            norms,
            count,
            variant: None,
            is_spread: false,
            is_inside_node: false,
        })
    }

    /// States that each vector's elements fit in its buffer, and have prepaid its next growth.
    pub(super) fn relate_buffers(&self, view: View, region: &mut Region) {
        let (program, layout) = (self.layouts.program, self.layouts.of(view.ty));
        let fields = variants(program.ty(view.ty)).into_iter().flatten();
        let extents = match &layout.form {
            _ if program.buffers.is_empty() => return,
            Form::Struct(extents) => extents.clone(),
            Form::Enum { variants, .. } => variants.concat(),
            Form::Pointer(_) | Form::Borrow(_) => {
                return self
                    .unwrap_once(&view, false)
                    .into_iter()
                    .for_each(|inner| self.relate_buffers(inner, region));
            }
            Form::Seq(_) if self.layouts.family_of(view.ty).is_none() => {
                return self
                    .elements(view, Over::Sum, &path_to(""))
                    .into_iter()
                    .for_each(|inner| self.relate_buffers(inner, region));
            }
            Form::Atom | Form::Recursive | Form::Seq(_) => return,
        };
        let parts: Vec<View> = fields
            .zip(extents)
            .map(|(field, extent)| self.part(&view, field.ty, extent))
            .collect();
        if let [items, buffer] = &parts[..]
            && program.buffers.contains(&buffer.ty)
            && matches!(program.ty(view.ty), Type::Struct(def) if def.name == "Vec")
        {
            let (length, prepaid) = (&items.norms[0], &buffer.norms[1]);
            let enough = (length * Q::int(2)).plus_multiple(Q::int(6), &view.count);
            let both = [
                Constraint::at_most(length, &buffer.norms[0]),
                Constraint::at_most(prepaid, &enough),
            ];
            region
                .linear
                .extend(both.into_iter().filter(|c| is_tracked(c.lin())));
        }
        parts
            .into_iter()
            .for_each(|part| self.relate_buffers(part, region));
    }

    /// The type whose nodes `size` counts: the first that a value of this one leads to.
    pub(super) fn node_type(&self, ty: TypeId) -> Option<TypeId> {
        let (family, mut reached) = (self.layouts.family_of(ty)?, vec![ty]);
        for at in 0.. {
            let member = *reached.get(at)?;
            if self.layouts.is_node(member) {
                break;
            }
            let children = crate::sizes::norms::children(self.layouts.program.ty(member));
            let new: Vec<TypeId> = children
                .into_iter()
                .filter(|child| self.layouts.are_kin(family, *child) && !reached.contains(child))
                .collect();
            reached.extend(new);
        }
        reached
            .into_iter()
            .find(|&member| self.layouts.is_node(member))
    }

    pub(super) fn size(&self, view: &View, node: TypeId) -> Lin {
        let all = variants(self.layouts.program.ty(node));
        let is_node = |variant: usize| {
            all[variant]
                .iter()
                .any(|field| self.layouts.are_kin(node, field.ty))
        };
        self.total_of(view, |measure| measure == Folded::Nodes(node) || matches!(measure, Folded::Count(owner, variant) if owner == node && is_node(variant)))
    }

    /// The amounts of which the height of the recursive value in the view is the greatest.
    pub(super) fn heights(&self, view: &View) -> Vec<Lin> {
        let nodes = self
            .layouts
            .family_of(view.ty)
            .into_iter()
            .flat_map(|family| self.layouts.kin(family));
        if nodes.filter(|&member| self.layouts.is_node(member)).count() != 1 {
            return Vec::new();
        }
        let shares = self.shares(view);
        let heights = shares
            .iter()
            .filter(|(measure, _)| *measure == Folded::Height)
            .flat_map(|(_, shares)| shares);
        heights
            .filter(|share| share.is_folded)
            .map(|share| share.amount.clone())
            .collect()
    }

    fn length(&self, view: &View) -> Option<Formula> {
        match (
            &self.layouts.of(view.ty).form,
            self.layouts.program.ty(view.ty),
        ) {
            (Form::Seq(_), _) if !view.is_spread => Some(view.norms[0].clone().into()),
            _ if self.is_range(view.ty) && view.norms.len() == 2 => Some(Formula::max(
                (&view.norms[1] - &view.norms[0]).into(),
                Lin::default().into(),
            )),
            // `Cow` and `Result`: the inactive variants are zero, so the lengths add up to the active one's.
            (
                Form::Enum {
                    variants: extents, ..
                },
                Type::Enum(def),
            ) if def.is_model => {
                let payloads = def
                    .variants
                    .iter()
                    .zip(extents)
                    .filter_map(|(variant, extents)| {
                        Some(self.part(view, variant.fields.first()?.ty, extents[0].clone()))
                    });
                payloads
                    .filter_map(|payload| self.length(&self.unwrapped(payload, true)))
                    .reduce(Formula::sum)
            }
            _ => Some(self.size(view, self.node_type(view.ty)?).into()),
        }
    }

    fn capacity(&self, mut view: View) -> Option<Formula> {
        loop {
            let (def, form) = (
                self.layouts.program.ty(view.ty),
                &self.layouts.of(view.ty).form,
            );
            match (def, form) {
                (Type::Struct(def), _)
                    if def.is_model
                        && !["String", "Vec", "VecDeque", "Rc", "Arc"]
                            .contains(&def.name.as_str()) =>
                {
                    return None;
                }
                (Type::Struct(def), Form::Struct(extents)) if def.is_model && def.name == "Vec" => {
                    let room = self.part(
                        &view,
                        def.fields[1].ty,
                        extents[1].clone().filter(|_| !view.is_spread),
                    );
                    return Some(room.norms.first()?.clone().into());
                }
                _ => view = self.unwrap_once(&view, true)?,
            }
        }
    }

    fn count(&self, view: &View, name: &str) -> Option<Lin> {
        let position = |ty: TypeId| match self.layouts.program.ty(ty) {
            Type::Enum(def) => def.variants.iter().position(|variant| variant.name == name),
            _ => None,
        };
        if let Form::Enum { tags, .. } = self.layouts.of(view.ty).form
            && let Some(variant) = position(view.ty)
        {
            return Some(self.variant_count(view, tags, variant));
        }
        if let Some(family) = self.layouts.family_of(view.ty)
            && let Some((owner, variant)) = self
                .node_type(view.ty)
                .into_iter()
                .chain(self.layouts.kin(family))
                .find_map(|owner| Some((owner, position(owner)?)))
        {
            return Some(self.count_of(view, owner, variant));
        }
        let inner = self
            .unwrap_once(view, true)
            .or_else(|| self.elements(view.clone(), Over::Sum, &path_to("")).ok())?;
        self.count(&inner, name)
    }

    pub(super) fn measure(&self, whole: View, term: &Term) -> Result<Formula, TermError> {
        let (path, view) = (&term.path, self.unwrapped(whole.clone(), true));
        let def = self.layouts.program.ty(view.ty);
        let found = match &term.measure {
            Measure::Bare if matches!(def, Type::Int(_)) => Ok(view.norms[0].clone().into()),
            Measure::Len | Measure::Size if matches!(def, Type::Int(_)) => Err(format!(
                "`{path}` is an integer: write `{path}` for its value"
            )),
            Measure::Bare | Measure::Len | Measure::Size => self.length(&view).ok_or_else(|| {
                format!("`{path}` is not an integer, a collection or a recursive type")
            }),
            Measure::Capacity => self
                .capacity(whole)
                .ok_or_else(|| format!("`{path}` is not a `Vec`, a `VecDeque` or a `String`")),
            Measure::Count(name) => self
                .count(&whole, name)
                .map(Formula::from)
                .ok_or_else(|| format!("`{path}` has no variant `{name}`")),
            Measure::Height if self.layouts.family_of(view.ty).is_none() => Err(format!(
                "`{path}` has no height, since its type is not recursive"
            )),
            Measure::Height
                if self.layouts.is_chain(view.ty) && !matches!(def, Type::Seq { .. }) =>
            {
                self.length(&view)
                    .ok_or_else(|| format!("`{path}` has no nodes"))
            }
            Measure::Height => {
                let heights = self
                    .heights(&view)
                    .into_iter()
                    .filter(|_| !view.is_inside_node);
                Ok(heights
                    .map(Formula::from)
                    .reduce(Formula::max)
                    .unwrap_or_else(|| Lin::from(untracked()).into()))
            }
            Measure::Cost if !self.layouts.holds(view.ty, |ty| matches!(ty, Type::Handed)) => {
                Err(format!("`{path}` is not a function that is handed in"))
            }
            Measure::Cost => {
                let prices = view
                    .norms
                    .iter()
                    .zip(&self.layouts.of(view.ty).norms)
                    .filter(|(_, norm)| norm.kind == Kind::Price);
                Ok(prices
                    .map(|(price, _)| price.clone().into())
                    .reduce(Formula::max)
                    .unwrap_or_else(|| Lin::from(untracked()).into()))
            }
        };
        let formula: Formula = found.or_else(misuse)?;
        // The maximum of a sum of norms is not the sum of their maxima, and a sum of maxima is not kept.
        let is_sound = match (term.over, &formula) {
            (Some(Over::Max), Formula::Linear(lin)) => {
                lin.as_sym().is_some() && (!view.is_spread || term.measure == Measure::Height)
            }
            (Some(Over::Min), Formula::Linear(lin)) => (-lin).as_sym().is_some() && !view.is_spread,
            (Some(_), Formula::Linear(_)) => term.measure != Measure::Height,
            (Some(_), _) => false,
            (None, _) => true,
        };
        if !is_sound || formula.syms().contains(&untracked()) {
            return Err(TermError::Untracked(format!(
                "`{term}` is not a size that the checker measures"
            )));
        }
        Ok(formula)
    }
}
