//! What always holds of a growing buffer, whose norms are its slots, its prepaid slots and the
//! number of times that it has doubled.

use super::lifetimes::Locals;
use super::norms::Form;
use super::translate::{Frame, Translator};
use super::{Operation, Range, Role};
use crate::ir::TypeId;
use crate::lean::Listed;
use crate::math::{Constraint, Lin};

impl Translator<'_> {
    /// States that no buffer in the value has doubled more often than its size has bits.
    fn bound_doublings(&mut self, ty: TypeId, value: &[Lin]) {
        let program = self.layouts.program;
        if let ([slots, _, doublings], true) = (value, program.buffers.contains(&ty)) {
            let same = self.compute(
                Range::NATURAL,
                Operation::WithinBits,
                vec![doublings.clone(), slots.clone()],
            );
            let role = Role::Defines(slots.syms().listed());
            return self.assume(Constraint::equal(doublings, &same), role);
        }
        match &self.layouts.of(ty).form {
            Form::Pointer(inner) => self.bound_doublings(*inner, value),
            Form::Borrow(inner) => self.bound_doublings(*inner, &value[..value.len() / 2]),
            Form::Struct(extents) => {
                for (field, extent) in super::norms::children(program.ty(ty))
                    .into_iter()
                    .zip(extents)
                {
                    if let Some(extent) = extent.clone() {
                        self.bound_doublings(field, &value[extent]);
                    }
                }
            }
            Form::Atom | Form::Enum { .. } | Form::Recursive | Form::Seq(_) => {}
        }
    }

    /// The same of each live local. A loop or a recursion keeps only the linear facts about them.
    pub fn restate_doublings(&mut self, frame: &mut Frame, live: &Locals) {
        if !self.tariff.allocation.is_positive() || self.layouts.program.buffers.is_empty() {
            return;
        }
        for local in live.all() {
            let value = self.read(frame, &local.into());
            self.bound_doublings(frame.type_of(local), &value);
        }
    }
}
