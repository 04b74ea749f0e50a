//! What holds of the norms of the root's arguments, which are exact where those of other values are not.

use super::views::{View, is_tracked};
use super::*;
use crate::lean::Listed;
use crate::math::{Constraint, Fact, Poly, Region, Syms};

impl Names<'_> {
    /// Function values cost nothing, except for the `priced` ones.
    pub fn invariants(&self, priced: &Syms) -> Region {
        let mut region = Region::default();
        for (at, value) in self.params.iter().enumerate() {
            let ty = self.param_type(at);
            self.add_invariants(ty, value, priced, &mut region);
            self.relate_buffers(self.view(ty, value), &mut region);
        }
        region
    }

    fn add_invariants(&self, ty: TypeId, value: &[Lin], priced: &Syms, region: &mut Region) {
        if value.is_empty() {
            return;
        }
        let (layout, def) = (self.layouts.of(ty), self.layouts.program.ty(ty));
        for (entry, norm) in value.iter().zip(&layout.norms) {
            if matches!(norm.kind, Kind::Price | Kind::Erased)
                && entry.syms().all(|var| !priced.contains(&var))
            {
                region.linear.add(Constraint::zero(entry.clone()));
            }
        }
        let external = match def {
            Type::Enum(def) => def.variants.iter().position(|variant| variant.is_external),
            _ => None,
        };
        match &layout.form {
            Form::Atom => {}
            Form::Pointer(inner) => self.add_invariants(*inner, value, priced, region),
            Form::Borrow(inner) => {
                self.add_invariants(*inner, &value[..value.len() / 2], priced, region)
            }
            Form::Struct(extents) => {
                let mut parts = Region::default();
                for (field, extent) in variants(def)[0].iter().zip(extents) {
                    extent.iter().for_each(|extent| {
                        self.add_invariants(field.ty, &value[extent.clone()], priced, &mut parts)
                    });
                }
                // A shared ceiling can be above the height of a part, and above its size too.
                let heights: Syms = self
                    .share_ceiling(ty, value, region)
                    .iter()
                    .flat_map(Lin::syms)
                    .collect();
                parts
                    .linear
                    .take(|c| c.lin().syms().any(|sym| heights.contains(&sym)));
                region.meet(parts);
            }
            Form::Enum {
                tags,
                variants: extents,
            } => {
                if let Tags::Flags(count) = tags {
                    region.linear.add(Constraint::nonnegative(
                        value[..*count]
                            .iter()
                            .fold(Lin::int(1), |rest, flag| &rest - flag),
                    ));
                }
                for (field, extent) in variants(def)
                    .into_iter()
                    .flatten()
                    .zip(extents.iter().flatten())
                {
                    let heights = extent
                        .clone()
                        .filter(|_| !self.layouts.detail.exact_heights)
                        .map(|extent| {
                            self.heights(
                                &self.unwrapped(self.view(field.ty, &value[extent]), false),
                            )
                        });
                    region.linear.extend(
                        heights
                            .unwrap_or_default()
                            .windows(2)
                            .map(|pair| Constraint::equal(&pair[0], &pair[1])),
                    );
                }
            }
            Form::Seq(_) if self.layouts.family_of(ty).is_some() => {}
            Form::Seq(_) => self.relate_totals(ty, &value[1..], |_| Some(value[0].clone()), region),
            Form::Recursive => self.relate_measures(ty, value, external, region),
        }
    }

    /// Only the height of a whole recursive struct can be named, so its parts may as well share one
    /// ceiling, which makes that height linear. Returns the parts' heights.
    fn share_ceiling(&self, ty: TypeId, value: &[Lin], region: &mut Region) -> Vec<Lin> {
        if self.layouts.detail.exact_heights {
            return Vec::new();
        }
        let view = self.view(ty, value);
        let heights = self.heights(&view);
        region.linear.extend(
            heights
                .windows(2)
                .map(|pair| Constraint::equal(&pair[0], &pair[1])),
        );
        let size = heights
            .first()
            .and(self.node_type(ty))
            .map(|node| self.size(&view, node));
        region.linear.extend(
            heights
                .first()
                .zip(size)
                .map(|(height, size)| Constraint::at_most(height, &size)),
        );
        heights
    }

    /// A maximum is at most the sum, and the sum at most the count times the maximum.
    fn relate_totals(
        &self,
        ty: TypeId,
        totals: &[Lin],
        count: impl Fn(Slot) -> Option<Lin>,
        region: &mut Region,
    ) {
        let measures = self.layouts.measures(ty);
        for (sum, (measure, _)) in totals.iter().zip(measures) {
            if let Folded::Payload {
                slot,
                norm,
                over: Over::Sum,
            } = *measure
                && let Some(at) = measures.iter().position(|other| {
                    other.0
                        == Folded::Payload {
                            slot,
                            norm,
                            over: Over::Max,
                        }
                })
            {
                region.linear.add(Constraint::at_most(&totals[at], sum));
                let floor = measures.iter().position(|other| {
                    other.0
                        == Folded::Payload {
                            slot,
                            norm,
                            over: Over::Min,
                        }
                });
                region
                    .linear
                    .extend(floor.map(|floor| Constraint::at_most(&-&totals[floor], &totals[at])));
                if let Some(count) = count(slot) {
                    region.add_fact(Fact {
                        subject: sum.clone(),
                        bound: &Poly::from(&count) * &Poly::from(&totals[at]),
                    });
                }
            }
        }
    }

    fn relate_measures(
        &self,
        ty: TypeId,
        totals: &[Lin],
        external: Option<usize>,
        region: &mut Region,
    ) {
        let measures = self.layouts.measures(ty);
        let find = |wanted: Folded| {
            measures
                .iter()
                .position(|measure| measure.0 == wanted)
                .map(|at| totals[at].clone())
        };
        let all = variants(self.layouts.program.ty(ty));
        // How many values of the type each variant holds directly, if that is a fixed number.
        let arity = |fields: &[crate::ir::Field]| {
            let kin = || {
                fields
                    .iter()
                    .filter(|field| self.layouts.are_kin(ty, field.ty))
            };
            kin()
                .all(|field| {
                    self.core_type(field.ty, false) == ty && self.behind_pointers(field.ty) == ty
                })
                .then(|| kin().count() as i128)
        };
        let (mut nodes, mut balance) = (Lin::default(), Some(Lin::int(1)));
        for ((measure, _), total) in measures.iter().zip(totals) {
            match *measure {
                Folded::Nodes(_) => nodes = &nodes + total,
                Folded::Count(owner, variant) => {
                    let children = (owner == ty).then(|| arity(all[variant])).flatten();
                    nodes = nodes.plus_multiple(Q::int((children != Some(0)).into()), total);
                    balance = balance
                        .zip(children)
                        .map(|(open, children)| open.plus_multiple(Q::int(children - 1), total));
                }
                Folded::Height | Folded::Chars | Folded::Identity | Folded::Payload { .. } => {}
            }
        }
        // Each constructor fills one place and opens one for each child, and no place is left open.
        region.linear.extend(
            balance
                .filter(|open| open.as_constant().is_none())
                .map(Constraint::zero),
        );
        region
            .linear
            .extend(find(Folded::Height).map(|height| Constraint::at_most(&height, &nodes)));
        if let Some(external) = external {
            let is_inside =
                |measure: Folded| measure.is_structural() && measure != Folded::Count(ty, external);
            region.linear.extend(
                measures
                    .iter()
                    .zip(totals)
                    .filter(|(measure, _)| is_inside(measure.0))
                    .map(|(_, total)| Constraint::zero(total.clone())),
            );
        }
        let is_node = |slot: Slot| {
            variants(self.layouts.program.ty(slot.owner))[slot.variant]
                .iter()
                .any(|field| self.layouts.are_kin(ty, field.ty))
        };
        let count = |slot: Slot| {
            find(Folded::Count(slot.owner, slot.variant))
                .or_else(|| find(Folded::Nodes(slot.owner)).filter(|_| is_node(slot)))
        };
        self.relate_totals(ty, totals, count, region);
    }

    /// States that each vector's elements fit in its buffer, and have prepaid its next growth.
    fn relate_buffers(&self, view: View, region: &mut Region) {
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
            .listed();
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
}
