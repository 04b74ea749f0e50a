//! Translates branches on enums.

use super::folding::total;
use super::lifetimes::Locals;
use super::norms::{Form, Tags, variants};
use super::translate::{Frame, Translator, value_of};
use super::{Arm, Role, Step};
use crate::ir::{Block, Place, Projection};
use crate::lean::{Listed, PushAll};
use crate::math::{Constraint, Lin};

impl<'a> Translator<'a> {
    /// What holds when the enum in `place` has this variant, and the steps that expose its fields.
    fn enter_variant(
        &mut self,
        frame: &mut Frame,
        place: &Place,
        whole: &[Lin],
        variant: usize,
    ) -> Arm {
        let ty = self.type_of(frame, place);
        let mut guard = Vec::new();
        let is_current = frame.current.contains(&(place.clone(), variant as u32));
        let body = self.capture(|this| match &this.layouts.of(ty).form {
            Form::Enum { tags, variants } => {
                match *tags {
                    Tags::Flags(count) => guard.push_all((0..count).map(|at| {
                        Constraint::equal(&whole[at], &Lin::int((at + 1 == variant).into()))
                    })),
                    Tags::Number => {
                        guard.push(Constraint::equal(&whole[0], &Lin::int(variant as i128)))
                    }
                }
                let inactive = variants
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != variant)
                    .flat_map(|(_, fields)| fields);
                // A ceiling may have been raised above zero.
                let norms = this.norms(ty);
                for at in inactive
                    .flatten()
                    .flat_map(Clone::clone)
                    .filter(|&at| !norms[at].range.is_ceiling)
                {
                    this.assume(Constraint::zero(whole[at].clone()), Role::Hint);
                }
            }
            Form::Recursive => {
                let fields = this.unfolded_fields(frame, place.clone(), ty, variant as u32);

                let shares = this.shares_of_variant(
                    ty,
                    variant,
                    &fields.iter().map(|vars| value_of(vars)).listed(),
                );
                for ((measure, shares), whole) in shares
                    .iter()
                    .zip(whole)
                    .filter(|((measure, _), _)| measure.is_structural())
                {
                    let sum = total(shares);
                    guard.push(match sum.as_constant() {
                        Some(_) if measure.is_additive() => Constraint::equal(whole, &sum),
                        _ if measure.is_additive() => {
                            Constraint::at_most(&sum.constant.into(), whole)
                        }
                        _ => Constraint::at_most(
                            &shares
                                .iter()
                                .map(|share| share.amount.constant)
                                .max()
                                .unwrap_or_default()
                                .into(),
                            whole,
                        ),
                    });
                }
                let is_taken = this.variant_flag(frame, place, variant as u32);
                if is_current {
                    guard.push(Constraint::equal(&is_taken.into(), &Lin::int(1)));
                } else {
                    this.assign(&[is_taken], vec![Lin::int(1)]);
                    this.emit(Step::Havoc(fields.concat()));
                    this.unfold(whole, &shares, &Lin::default());
                }
            }
            Form::Atom | Form::Struct(_) | Form::Pointer(_) | Form::Borrow(_) | Form::Seq(_) => {
                unreachable!("a switch on something that is no enum")
            }
        });
        Arm { guard, body }
    }

    /// Whether the last switch that unfolded this variant of a recursive enum found it. The totals alone
    /// would let a second switch on the same value take another arm.
    fn variant_flag(&mut self, frame: &mut Frame, place: &Place, variant: u32) -> super::Var {
        *(frame.variant_flags.entry((place.clone(), variant)))
            .or_insert_with(|| self.sketch.var(super::Range::FLAG))
    }

    pub fn switch(
        &mut self,
        frame: &mut Frame<'a>,
        place: &Place,
        arms: &'a [(u32, Block)],
        otherwise: &'a Block,
        after: &Locals,
    ) {
        let (ty, whole) = (self.type_of(frame, place), self.read(frame, place));
        let count = variants(self.layouts.program.ty(ty)).len() as u32;
        let rest: Vec<usize> = (0..count)
            .filter(|&variant| arms.iter().all(|arm| arm.0 != variant))
            .map(|variant| variant as usize)
            .listed();
        let exposed = arms.iter().map(|arm| arm.0).chain(
            rest.first()
                .filter(|_| rest.len() == 1)
                .map(|&only| only as u32),
        );
        let is_new = |variant: &u32| {
            matches!(self.layouts.of(ty).form, Form::Recursive)
                && !frame.current.contains(&(place.clone(), *variant))
        };
        let new: Vec<u32> = exposed.filter(is_new).listed();
        let mut translated = self.begin_arms(frame);
        let mut finish = |this: &mut Self,
                          frame: &mut Frame<'a>,
                          mut arm: Arm,
                          taken: Option<u32>,
                          block: &'a Block| {
            for &variant in &new {
                let mut fields = this
                    .unfolded_fields(frame, place.clone(), ty, variant)
                    .concat();
                fields.push(this.variant_flag(frame, place, variant));
                arm.body.push_all((Some(variant) != taken).then(|| {
                    Step::Assign(fields.into_iter().map(|var| (var, Lin::default())).listed())
                }));

                let is_inside = |inner: &Place| {
                    inner.local == place.local
                        && inner.path.starts_with(&place.path)
                        && matches!(inner.path.get(place.path.len()), Some(Projection::Variant { variant: of, .. }) if *of == variant)
                };
                frame.current.retain(|(inner, _)| !is_inside(inner));
                frame.current.insert((place.clone(), variant));
            }
            this.add_arm(frame, &mut translated, arm, (block, after));
        };
        for (variant, block) in arms {
            let arm = self.enter_variant(frame, place, &whole, *variant as usize);
            finish(self, frame, arm, Some(*variant), block);
        }
        if let (Some(&first), Some(&last)) = (rest.first(), rest.last()) {
            let mut arm = self.enter_variant(frame, place, &whole, first);
            for &variant in &rest[1..] {
                let other = self.enter_variant(frame, place, &whole, variant);
                arm.guard
                    .retain(|constraint| other.guard.contains(constraint));
                arm.body.clear();
            }
            match self.layouts.of(ty).form {
                Form::Enum {
                    tags: Tags::Number, ..
                } => {
                    arm.guard
                        .push(Constraint::at_most(&Lin::int(first as i128), &whole[0]));
                    arm.guard
                        .push(Constraint::at_most(&whole[0], &Lin::int(last as i128)));
                }
                Form::Enum {
                    tags: Tags::Flags(count),
                    ..
                } if first > 0 => {
                    arm.guard.push(Constraint::zero(
                        whole[..count]
                            .iter()
                            .fold(Lin::int(-1), |sum, flag| &sum + flag),
                    ));
                }
                _ => {}
            }
            finish(self, frame, arm, Some(first as u32), otherwise);
        }
        self.end_arms(frame, translated, after);
    }
}
