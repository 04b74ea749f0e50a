//! What the parts of a folded value contribute to its measures.

use super::norms::{Form, Layouts, Measure, Slot, variants};
use crate::ir::TypeId;
use crate::lean::Listed;
use crate::math::Lin;

/// One contribution to a measure.
#[derive(Clone, Debug)]
pub struct Share {
    pub amount: Lin,
    /// It is the same measure of a folded part, rather than a norm of one element.
    pub is_folded: bool,
}

/// For each measure of a folded type, the amounts of which it is the sum or the maximum.
pub struct Shares<'a> {
    layouts: &'a Layouts<'a>,
    measures: Vec<Measure>,
    amounts: Vec<Vec<Share>>,
}

impl<'a> Shares<'a> {
    /// No contributions yet to the measures of `ty`.
    pub fn new(layouts: &'a Layouts<'a>, ty: TypeId) -> Shares<'a> {
        let measures: Vec<Measure> = layouts
            .measures(ty)
            .iter()
            .map(|measure| measure.0)
            .listed();
        Shares {
            layouts,
            amounts: vec![Vec::new(); measures.len()],
            measures,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Measure, &[Share])> {
        self.measures
            .iter()
            .copied()
            .zip(self.amounts.iter().map(|shares| &shares[..]))
    }

    pub fn push(&mut self, measure: Measure, amount: Lin) {
        if let Some(at) = self.measures.iter().position(|&known| known == measure) {
            self.amounts[at].push(Share {
                amount,
                is_folded: false,
            });
        }
    }

    /// Adds a part that has the same measures, `depth` nodes down.
    pub fn add_folded(&mut self, totals: &[Lin], depth: i128) {
        for ((measure, shares), total) in self.measures.iter().zip(&mut self.amounts).zip(totals) {
            shares.push(Share {
                amount: total.clone()
                    + if *measure == Measure::Height {
                        depth
                    } else {
                        0
                    },
                is_folded: true,
            });
        }
    }

    fn add_payload(&mut self, of: Slot, value: &[Lin]) {
        for (measure, shares) in self.measures.iter().zip(&mut self.amounts) {
            if let Measure::Payload { slot, norm, over } = measure
                && *slot == of
            {
                shares.push(Share {
                    amount: if *over == crate::spec::Over::Min {
                        -&value[*norm]
                    } else {
                        value[*norm].clone()
                    },
                    is_folded: false,
                });
            }
        }
    }

    /// Adds one element of the sequence type `seq`.
    pub fn add_element(&mut self, seq: TypeId, value: &[Lin]) {
        let Form::Seq(element) = self.layouts.of(seq).form else {
            return;
        };
        match self.layouts.family_of(seq) {
            Some(_) => self.add_member(element, value, 0),
            None => self.add_payload(
                Slot {
                    owner: element,
                    variant: 0,
                    field: 0,
                },
                value,
            ),
        }
    }

    /// Adds a value whose type is in the recursive family.
    pub fn add_member(&mut self, ty: TypeId, value: &[Lin], depth: i128) {
        match &self.layouts.of(ty).form {
            Form::Recursive => self.add_folded(value, depth),
            Form::Seq(_) => self.add_folded(&value[1..], depth),
            Form::Pointer(inner) => self.add_member(*inner, value, depth),
            Form::Struct(extents) => {
                let fields: Vec<&[Lin]> = extents
                    .iter()
                    .flatten()
                    .map(|extent| &value[extent.clone()])
                    .listed();
                self.add_constructor(ty, 0, &fields, depth);
            }
            Form::Atom | Form::Borrow(_) | Form::Enum { .. } => {
                unreachable!("no such type is in a recursive family")
            }
        }
    }

    /// Adds a struct, or one variant of an enum, from its fields.
    pub fn add_constructor(
        &mut self,
        owner: TypeId,
        variant: usize,
        values: &[&[Lin]],
        mut depth: i128,
    ) {
        let fields = variants(self.layouts.program.ty(owner))[variant];
        self.push(Measure::Count(owner, variant), Lin::int(1));
        if self.layouts.is_node(owner)
            && fields
                .iter()
                .any(|field| self.layouts.are_kin(owner, field.ty))
        {
            depth += 1;
            self.push(Measure::Nodes(owner), Lin::int(1));
            self.push(Measure::Height, Lin::int(depth));
        }
        for (field, (def, value)) in fields.iter().zip(values).enumerate() {
            if self.layouts.are_kin(owner, def.ty) {
                self.add_member(def.ty, value, depth);
            } else {
                self.add_payload(
                    Slot {
                        owner,
                        variant,
                        field,
                    },
                    value,
                );
            }
        }
    }
}

pub fn total(shares: &[Share]) -> Lin {
    shares
        .iter()
        .fold(Lin::default(), |sum, share| &sum + &share.amount)
}
