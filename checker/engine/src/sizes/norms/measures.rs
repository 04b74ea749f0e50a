//! Chooses the totals that stand for a sequence or a recursive type.

use super::*;
use crate::lean::PushAll;

impl Layouts<'_> {
    /// Whether `size` counts values of this member of a recursive family. Wrappers such as `Option`
    /// are not nodes, and neither is a struct that only spells out the fields of a user's enum.
    pub fn is_node(&self, ty: TypeId) -> bool {
        let is_users_enum =
            |ty: TypeId| matches!(self.program.ty(ty), Type::Enum(def) if !def.is_model);
        match self.program.ty(ty) {
            Type::Struct(def) => {
                !def.is_model
                    && def
                        .name
                        .starts_with(|c: char| c.is_alphabetic() || c == '_')
                    && !self.kin(ty).any(is_users_enum)
            }
            _ => is_users_enum(ty),
        }
    }

    /// Whether each member of the family holds at most one other, so that its height is its size.
    pub fn is_chain(&self, family: TypeId) -> bool {
        self.kin(family).all(|member| {
            let branches = |fields: &&[Field]| {
                fields
                    .iter()
                    .filter(|field| self.are_kin(member, field.ty))
                    .count()
                    > 1
            };
            !matches!(self.program.ty(member), Type::Seq { .. })
                && !variants(self.program.ty(member)).iter().any(branches)
        })
    }

    /// The element of a sequence whose elements are recursive is measured as part of their family,
    /// so that arrays, slices and the family's own vectors all agree.
    pub fn family_of(&self, ty: TypeId) -> Option<TypeId> {
        match self.program.ty(ty) {
            Type::Seq { element, .. } if !self.is_recursive(ty) => {
                let twin = |other: TypeId| matches!(self.program.ty(other), Type::Seq { element: same, .. } if same == element);
                self.kin(*element).find(|&other| twin(other))
            }
            _ => self.is_recursive(ty).then_some(ty),
        }
    }

    /// The totals that stand for a sequence's elements, or for a recursive value.
    pub fn measures(&self, ty: TypeId) -> &[(Measure, Norm)] {
        self.measures[ty.0 as usize].get_or_init(|| {
            let mut measures = Vec::new();
            let Some(family) = self.family_of(ty) else {
                for element in children(self.program.ty(ty)) {
                    self.add_payload(
                        &mut measures,
                        Slot {
                            owner: element,
                            variant: 0,
                            field: 0,
                        },
                        element,
                    );
                    let identity = (Measure::Identity, norm(Kind::Local, Range::ANY));
                    match self.program.ty(element) {
                        Type::Int(IntType::Unsigned(8)) if self.detail.counts => {
                            measures.push((Measure::Chars, norm(Kind::Local, Range::NATURAL)))
                        }
                        Type::Bool if self.detail.counts => measures.push(identity),
                        Type::Bool | Type::Int(_) if self.detail.rereads => measures.push(identity),
                        _ => {}
                    }
                }
                return measures;
            };
            let size = norm(Kind::Size, Range::NATURAL);
            for member in self.kin(family).filter(|&member| self.is_node(member)) {
                match self.program.ty(member) {
                    Type::Enum(def) if self.detail.counts => measures.push_all(
                        (0..def.variants.len())
                            .map(|variant| (Measure::Count(member, variant), size)),
                    ),
                    _ => measures.push((Measure::Nodes(member), size)),
                }
            }
            if self.detail.heights && !self.is_chain(family) {
                let kind = if self.detail.exact_heights {
                    Kind::Size
                } else {
                    Kind::Ceiling
                };
                measures.push((Measure::Height, norm(kind, Range::NATURAL)));
            }
            for owner in self.kin(family) {
                for (variant, fields) in variants(self.program.ty(owner)).into_iter().enumerate() {
                    for (field, def) in fields
                        .iter()
                        .enumerate()
                        .filter(|(_, def)| !self.are_kin(owner, def.ty))
                    {
                        self.add_payload(
                            &mut measures,
                            Slot {
                                owner,
                                variant,
                                field,
                            },
                            def.ty,
                        );
                    }
                }
            }
            measures
        })
    }

    /// Whether a norm of some element or field is totalled or bounded.
    pub fn has_payloads(&self) -> bool {
        (0..self.program.types.len() as u32).map(TypeId).any(|ty| {
            let is_payload = |it: &(Measure, Norm)| matches!(it.0, Measure::Payload { .. });
            matches!(self.of(ty).form, Form::Seq(_) | Form::Recursive)
                && self.measures(ty).iter().any(is_payload)
        })
    }

    fn add_payload(&self, measures: &mut Vec<(Measure, Norm)>, slot: Slot, ty: TypeId) {
        let Detail {
            sums,
            maxima,
            minima,
            values,
            counts,
            ..
        } = self.detail;
        for (at, inner) in self.of(ty).norms.iter().enumerate() {
            let (has_sum, has_max) = match inner.kind {
                Kind::Value => (
                    values && sums && inner.range.low == Some(0),
                    values && maxima,
                ),
                Kind::Flag => (counts, false),
                Kind::Size => (sums, maxima),
                Kind::Total => (true, sums && maxima),
                Kind::Held => (true, false),
                Kind::Erased if counts && inner.range.high == Some(1) => (true, false),
                Kind::Erased => (inner.range.high.is_none(), inner.range.high.is_some()),
                Kind::Ceiling => (false, maxima),
                Kind::Price | Kind::Floor => (false, true),
                Kind::Local => (false, false),
            };
            let kept = |plain| {
                if matches!(
                    inner.kind,
                    Kind::Held | Kind::Price | Kind::Erased | Kind::Floor
                ) {
                    inner.kind
                } else {
                    plain
                }
            };
            if has_sum && measures.len() < MAX_NORMS {
                measures.push((
                    Measure::Payload {
                        slot,
                        norm: at,
                        over: Over::Sum,
                    },
                    norm(
                        kept(Kind::Total),
                        Range {
                            high: None,
                            ..inner.range
                        },
                    ),
                ));
            }
            let has_min = match inner.kind {
                Kind::Value => values && minima,
                Kind::Size | Kind::Held => minima,
                _ => false,
            };
            if has_min && measures.len() < MAX_NORMS {
                let negated = Range {
                    low: inner.range.high.map(|high| -high),
                    high: inner.range.low.map(|low| -low),
                    ..inner.range
                };
                measures.push((
                    Measure::Payload {
                        slot,
                        norm: at,
                        over: Over::Min,
                    },
                    norm(Kind::Floor, negated),
                ));
            }
            if has_max && measures.len() < MAX_NORMS {
                measures.push((
                    Measure::Payload {
                        slot,
                        norm: at,
                        over: Over::Max,
                    },
                    norm(kept(Kind::Ceiling), inner.range),
                ));
            }
        }
    }
}
