//! The code that the compiler writes: dropping a value, and cloning a tuple or a closure.

use super::builder::{Builder, DROPPED, copied, moved, part};
use super::types::Role;
use super::{Instance, Lowerer};
use crate::ir::*;
use crate::lean::Listed;
use crate::span::Span;
use crate::types::{Mutability, Ty, TyKind};

impl Lowerer<'_> {
    /// A function that takes a value of the type and drops it.
    pub(super) fn drop_glue(&mut self, ty: TypeId) -> Function {
        let is_node = self.is_node(ty);
        let origin = if is_node {
            Origin::RecursiveGlue
        } else {
            Origin::Library
        };
        let unit = self.types.tuple(Vec::new());
        let mut builder = Builder::new(self, "drop".to_owned(), origin, Span::default(), unit);
        let value = Place::from(builder.param(ty));
        if is_node {
            builder.charge_node(&value);
        }
        match builder.lw.types.role(ty).clone() {
            Role::Structural | Role::Boxed(_) => builder.drop_parts(value),
            Role::Declared(source, _) => {
                builder.run_destructor(&value, &source);
                builder.assume_fit(&value);
                builder.free_room(&value);
                builder.drop_parts(value);
            }
            Role::Hidden(contents) => {
                let contents = builder.any(contents);
                let dropped = builder.nested(|this| this.call_glue(contents.into()));
                // It may be empty, and then nothing is freed.
                let flag = builder.lw.types.shape(Type::Bool);
                let is_full = builder.any(flag);
                builder.emit(StmtKind::If(copied(is_full), dropped, Vec::new()));
            }
            Role::Erased(source) => builder.drop_erased(value, &source),
            Role::Unknown(obstacle) => builder.obstacle(obstacle),
        }
        let code = std::mem::take(&mut builder.block);
        builder.finish_as(Body::Code(code))
    }
}

impl Builder<'_, '_> {
    /// Drops the value that the place is known to hold.
    pub(super) fn call_glue(&mut self, place: Place) {
        let ty = self.type_of(&place);
        match self.lw.types.get(ty) {
            Type::Guard => self.emit(StmtKind::Release(place)),
            Type::Box(_) => self.drop_box(place, true),
            _ => {
                if self.lw.has_glue(ty) {
                    let callee = self.lw.function_id(Instance::Drop(ty));
                    self.emit(StmtKind::Call {
                        result: DROPPED,
                        callee,
                        args: vec![moved(place)],
                    });
                }
            }
        }
    }

    /// Charges for visiting a value of a recursive type, if its variant is one that `size` counts.
    pub(super) fn charge_node(&mut self, value: &Place) {
        let ty = self.type_of(value);
        let Type::Enum(choice) = self.lw.types.get(ty).clone() else {
            return self.charge_one(Event::Element);
        };
        let mut arms = Vec::new();
        for (index, variant) in (0..).zip(choice.variants) {
            if self
                .lw
                .leads_to(variant.fields.iter().map(|field| field.ty).listed(), ty)
            {
                arms.push((index, self.nested(|this| this.charge_one(Event::Element))));
            }
        }
        self.emit(StmtKind::Switch {
            place: value.clone(),
            arms,
            otherwise: Vec::new(),
        });
    }

    fn run_destructor(&mut self, value: &Place, ty: &Ty) {
        match self.lw.cx.drop_impl(ty, self.lw.root) {
            Ok(None) => {}
            Ok(Some((function, args))) => {
                let receiver = self.borrow(Mutability::Mutable, value.clone());
                self.call_instance(
                    DROPPED,
                    Instance::Function(function, args),
                    vec![moved(receiver)],
                );
            }
            Err(obstacle) => self.obstacle(obstacle),
        }
    }

    fn drop_parts(&mut self, value: Place) {
        match self.shape_of(&value) {
            Type::Struct(record) => {
                for field in 0..record.fields.len() as u32 {
                    self.call_glue(part(value.clone(), Projection::Field(field)));
                }
            }
            Type::Enum(choice) => {
                let mut arms = Vec::new();
                for (variant, declared) in (0..).zip(&choice.variants) {
                    let block = self.nested(|this| {
                        for field in 0..declared.fields.len() as u32 {
                            this.call_glue(part(
                                value.clone(),
                                Projection::Variant { variant, field },
                            ));
                        }
                    });
                    arms.push((variant, block));
                }
                let otherwise = self.nested(|this| this.emit(StmtKind::Panic));
                self.emit(StmtKind::Switch {
                    place: value,
                    arms,
                    otherwise,
                });
            }
            Type::Seq { element, .. } => self.drop_elements(value, element),
            Type::Box(_) | Type::Guard => self.call_glue(value),
            Type::Int(_)
            | Type::Bool
            | Type::Opaque
            | Type::Ref(_)
            | Type::MutRef(_)
            | Type::Handed => {}
        }
    }

    fn drop_elements(&mut self, sequence: Place, element: TypeId) {
        let length = self.length_of(sequence.clone());
        self.emit(StmtKind::Charge(
            Event::Element,
            Amount::Value(copied(length)),
        ));
        if !self.lw.has_glue(element) {
            return;
        }
        let slice = self.lw.types.shape(Type::Seq {
            element,
            length: None,
        });
        let rest = self.temp(slice, Rvalue::Use(moved(sequence)));
        let exit = self.exit_here();
        let body = self.nested(|this| {
            let length = this.length_of(rest.into());
            let is_empty = this.test(Rvalue::Binary(
                BinaryOp::Eq,
                copied(length),
                Operand::Int(0),
            ));
            let leave = this.nested(|this| this.jump(exit));
            this.emit(StmtKind::If(is_empty, leave, Vec::new()));
            let [first, others] = this.seq(SeqOp::SplitFirst, vec![moved(rest)], [element, slice]);
            this.assign(rest, Rvalue::Use(moved(others)));
            this.call_glue(first.into());
        });
        self.emit(StmtKind::Loop(exit.label, body));
    }

    /// `Clone::clone` of a tuple, a closure, a function item or a function pointer.
    pub(super) fn builtin_clone(&mut self, result: Local, ty: &Ty, original: Place) {
        let fields = match ty.kind() {
            TyKind::Tuple(fields) => Ok(fields.to_vec()),
            TyKind::Closure(id, args) => self.lw.capture_types(id.body, id.index, args),
            _ => return self.assign(result, Rvalue::Use(copied(original))),
        };
        let (fields, clone) = match (fields, self.lw.model_function("clone::Clone::clone")) {
            (Ok(fields), Some(clone)) => (fields, clone),
            _ => return self.give_up(result, "the clone of this closure is not analysed"),
        };
        let mut clones = Vec::new();
        for (index, field) in (0..).zip(fields) {
            let source = self.borrow(
                Mutability::Shared,
                part(original.clone(), Projection::Field(index)),
            );
            let ty = self.lw.ty(&field);
            let target = self.local(ty);
            self.call(target, clone, [field].into(), vec![copied(source)]);
            clones.push(moved(target));
        }
        self.assign(result, Rvalue::Aggregate(clones));
    }
}
