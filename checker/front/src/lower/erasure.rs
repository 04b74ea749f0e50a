//! Turns `dyn` and `fn` pointer types into enums, and calls through them into switches.
//!
//! Such an enum has a variant for values that the root is handed, one for values from anywhere else
//! that the program cannot see, and one for each type that the program erases to it.

use super::bodies::short_name;
use super::builder::{Builder, RESULT, deref, moved, part};
use super::types::{Role, positional};
use super::{Instance, Lowerer};
use crate::ir::*;
use crate::lean::{Listed, Map, Set};
use crate::resolve::FnId;
use crate::span::{ObstacleKind, Span};
use crate::types::{Args, CallKind, Mutability, Signature, Ty};

pub(super) const HANDED: u32 = 0;
const FOREIGN: u32 = 1;
const FIRST_KNOWN: u32 = 2;

#[derive(Default)]
pub(super) struct Erasure {
    /// The types that are erased to each enum, in the order of its variants.
    members: Map<TypeId, Vec<Ty>>,
    /// The types of the values that the root is handed.
    handed: Set<TypeId>,
    /// The types of the values that unseen code makes or changes.
    foreign: Set<TypeId>,
    /// Counts additions to the above, so that dispatch is known to be up to date.
    version: usize,
    dispatched_version: usize,
}

impl Erasure {
    pub fn add_handed(&mut self, ty: TypeId) {
        self.version += usize::from(self.handed.insert(ty));
    }

    pub fn add_foreign(&mut self, ty: TypeId) {
        self.version += usize::from(self.foreign.insert(ty));
    }
}

impl Lowerer<'_> {
    /// The enum for a type to which nothing has been erased yet.
    pub(super) fn erased_enum(&mut self, ty: &Ty) -> EnumType {
        let is_function = self.cx.is_task(ty, self.root);
        let payload = self.types.shape(if is_function {
            Type::Handed
        } else {
            Type::Opaque
        });
        let variants = vec![
            Variant {
                name: "{handed}".to_owned(),
                fields: positional(vec![payload]),
                is_external: true,
            },
            Variant {
                name: "{foreign}".to_owned(),
                fields: Vec::new(),
                is_external: false,
            },
        ];
        EnumType {
            name: self.cx.show(ty),
            variants,
            is_model: false,
        }
    }

    /// The variant of `erased` that holds a `concrete`.
    pub(super) fn erase(&mut self, concrete: &Ty, erased: &Ty) -> u32 {
        let (field, id) = (self.ty(concrete), self.ty(erased));
        let members = self.erasure.members.entry(id).or_default();
        if let Some(index) = members.iter().position(|member| member == concrete) {
            return FIRST_KNOWN + index as u32;
        }
        members.push(concrete.clone());
        self.erasure.version += 1;
        if let Type::Enum(choice) = &mut self.types.table[id.0 as usize] {
            choice.variants.push(Variant {
                name: self.cx.show(concrete),
                fields: positional(vec![field]),
                is_external: false,
            });
        }
        FIRST_KNOWN + members.len() as u32 - 1
    }

    /// Rebuilds all dispatch if more is known than when it was built, and says whether it did.
    pub(super) fn refresh_dispatch(&mut self) -> bool {
        if self.erasure.dispatched_version == self.erasure.version {
            return false;
        }
        self.erasure.dispatched_version = self.erasure.version;
        for index in 0..self.functions.len() {
            let instance = self.instances[index].clone();
            let is_dispatch = match &instance {
                Instance::Method(..) | Instance::Invoke(..) => true,
                Instance::Drop(ty) => matches!(self.types.role(*ty), Role::Erased(_)),
                _ => false,
            };
            if is_dispatch {
                self.functions[index] = self.build(&instance);
            }
        }
        true
    }

    pub(super) fn dispatch_method(&mut self, method: FnId, args: &Args) -> Function {
        let erased = self.ty(&args[0]);
        let has_contract = !self.contracts(method, method, args).is_empty();
        let name = short_name(&self.cx.function(method));
        let mut builder = self.declare(method, args, Origin::Library);
        builder.is_approximate = true;
        let params: Vec<Operand> = builder.params.iter().map(|param| moved(*param)).listed();
        let receiver = builder
            .params
            .first()
            .copied()
            .map(|receiver| (receiver, builder.shape_of(&receiver.into())));
        let (receiver, shape) = match receiver {
            Some((receiver, shape @ (Type::Ref(to) | Type::MutRef(to) | Type::Box(to))))
                if to == erased =>
            {
                (receiver, shape)
            }
            _ => {
                builder.give_up(
                    RESULT,
                    &format!("the receiver of `{name}` is not analysed on a `dyn`"),
                );
                return builder.finish();
            }
        };
        let outside = |builder: &mut Builder, _| {
            if has_contract {
                return builder.call_instance(
                    RESULT,
                    Instance::Contract(method, args.clone()),
                    params.clone(),
                );
            }
            builder.unknown(
                ObstacleKind::OpenDispatch,
                format!(
                    "`{name}` has no contract, and is called on a `dyn` that comes from outside"
                ),
            );
            builder.assign(RESULT, Rvalue::Any(Vec::new()));
        };
        builder.switch_erased(deref(receiver), outside, |builder, contents, ty| {
            let receiver = match shape {
                Type::Ref(_) => builder.borrow(Mutability::Shared, contents),
                Type::MutRef(_) => builder.borrow(Mutability::Mutable, contents),
                _ => {
                    let target = builder.type_of(&contents);
                    let boxed = builder.lw.types.shape(Type::Box(target));
                    builder.temp(boxed, Rvalue::Box(moved(contents)))
                }
            };
            let generics = [ty.clone()]
                .into_iter()
                .chain(args[1..].iter().cloned())
                .collect();
            builder.call(
                RESULT,
                method,
                generics,
                [moved(receiver)]
                    .into_iter()
                    .chain(params[1..].iter().cloned())
                    .listed(),
            );
        });
        builder.finish()
    }

    pub(super) fn dispatch_call(&mut self, ty: &Ty, kind: CallKind) -> Function {
        let called = self.cx.callable(ty, self.root);
        let is_future = called.is_none();
        let signature = called.unwrap_or_else(|| Signature {
            params: Vec::new(),
            result: self.cx.future_output(ty, self.root),
        });
        let (erased, result) = (self.ty(ty), self.ty(&signature.result));
        let (receiver, name) = (self.receiver_type(kind, erased), self.cx.show(ty));
        let mut builder =
            Builder::new(self, name.clone(), Origin::Library, Span::default(), result);
        let receiver = builder.param(receiver);
        let mut args = Vec::new();
        for param in &signature.params {
            let ty = builder.lw.ty(param);
            args.push(moved(builder.param(ty)));
        }
        let outside = |builder: &mut Builder, handed: Option<Place>| match handed {
            Some(function) => builder.call_handed(RESULT, function, args.clone()),
            None => {
                builder.unknown(
                    ObstacleKind::OpenDispatch,
                    format!("this `{name}` may come from code that is not read"),
                );
                builder.assign(RESULT, Rvalue::Any(Vec::new()));
            }
        };
        let value = if kind == CallKind::FnOnce {
            receiver.into()
        } else {
            deref(receiver)
        };
        builder.switch_erased(value, outside, |builder, contents, ty| {
            if is_future {
                builder.run_future(RESULT, kind, contents.clone(), ty);
            } else {
                builder.call_value(RESULT, kind, contents.clone(), ty, args.clone());
            }
            if kind == CallKind::FnOnce {
                builder.drop_if_held(contents);
                builder.free_one(ty);
            }
        });
        builder.finish()
    }
}

impl Builder<'_, '_> {
    /// Branches on what an erased value holds. `outside` is given the payload if the value was handed to the root.
    fn switch_erased(
        &mut self,
        place: Place,
        outside: impl Fn(&mut Self, Option<Place>),
        known: impl Fn(&mut Self, Place, &Ty),
    ) {
        let id = self.type_of(&place);
        let payload = |variant| part(place.clone(), Projection::Variant { variant, field: 0 });
        let mut arms = Vec::new();
        if self
            .lw
            .leads_to(self.lw.erasure.handed.iter().copied().listed(), id)
        {
            arms.push((
                HANDED,
                self.nested(|this| outside(this, Some(payload(HANDED)))),
            ));
        }
        if self
            .lw
            .leads_to(self.lw.erasure.foreign.iter().copied().listed(), id)
        {
            arms.push((FOREIGN, self.nested(|this| outside(this, None))));
        }
        for (variant, ty) in (FIRST_KNOWN..).zip(
            self.lw
                .erasure
                .members
                .get(&id)
                .cloned()
                .unwrap_or_default(),
        ) {
            arms.push((
                variant,
                self.nested(|this| known(this, payload(variant), &ty)),
            ));
        }
        let otherwise = self.nested(|this| this.emit(StmtKind::Panic));
        self.emit(StmtKind::Switch {
            place,
            arms,
            otherwise,
        });
    }

    pub(super) fn drop_erased(&mut self, value: Place, ty: &Ty) {
        let is_function = self.lw.cx.is_task(ty, self.lw.root);
        let what = format!(
            "a `{}` that comes from outside is dropped, which may run any `Drop`",
            self.lw.cx.show(ty)
        );
        let outside = |this: &mut Self, handed: Option<Place>| {
            if !(is_function && handed.is_some()) {
                this.unknown(ObstacleKind::OpenDispatch, what.clone());
            }
        };
        self.switch_erased(value, outside, |this, contents, ty| {
            this.call_glue(contents);
            this.free_one(ty);
        });
    }

    /// Any value, made by code that the program does not hold, which is given the operands.
    pub(super) fn foreign_value(&mut self, result: Local, args: Vec<Operand>) {
        self.open_call(result, &args);
        self.assign(result, Rvalue::Any(args));
    }

    /// Records that unseen code makes the result, and may write through the arguments.
    pub(super) fn open_call(&mut self, result: Local, args: &[Operand]) {
        self.lw
            .erasure
            .add_foreign(self.locals[result.0 as usize].ty);
        for arg in args {
            if let Operand::Copy(place) | Operand::Move(place) = arg {
                let ty = self.type_of(place);
                self.open_writable(ty);
            }
        }
    }

    /// Records that the function's body is unseen code.
    pub(super) fn open_signature(&mut self) {
        let params: Vec<Operand> = self.params.iter().map(|param| moved(*param)).listed();
        self.open_call(RESULT, &params);
    }

    /// What is behind a `&mut` or in a cell can be replaced. A `dyn` itself cannot, as it has no size.
    fn open_writable(&mut self, ty: TypeId) {
        for id in self.lw.reachable([ty], |id| self.lw.types.parts(id)) {
            match (self.lw.types.get(id), self.lw.types.role(id)) {
                (_, Role::Hidden(contents)) => self.lw.erasure.add_foreign(*contents),
                (Type::MutRef(target), _) => match self.lw.types.role(*target) {
                    Role::Erased(ty) if matches!(ty.kind(), crate::types::TyKind::Dyn(_)) => {}
                    _ => self.lw.erasure.add_foreign(*target),
                },
                _ => {}
            }
        }
    }
}
