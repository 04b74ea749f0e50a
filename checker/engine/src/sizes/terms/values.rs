//! Reads a length, a count or a height from what a path leads to.

use super::views::{View, untracked};
use super::*;
use crate::lean::{Listed, PushAll};

impl Names<'_> {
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
                .listed();
            reached.push_all(new);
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
            .listed()
    }

    fn length(&self, view: &View) -> Option<Formula> {
        match (
            &self.layouts.of(view.ty).form,
            self.layouts.program.ty(view.ty),
        ) {
            (Form::Seq(_), _) if !view.is_spread => Some(view.norms[0].clone().into()),
            (_, Type::Struct(def))
                if self.is_range(view.ty)
                    && !view.is_spread
                    && view.norms.len() == def.fields.len() =>
            {
                let is_inclusive = def.name == "RangeInclusive";
                let length = &view.norms[1] - &view.norms[0] + i128::from(is_inclusive);
                Some(Formula::max(length.into(), Lin::default().into()))
            }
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
