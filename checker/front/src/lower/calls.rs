//! Lowers calls of functions, of trait methods and of function values.

use super::Instance;
use super::bodies::short_name;
use super::builder::{Builder, copied, deref, moved};
use crate::ir::*;
use crate::lean::Listed;
use crate::resolve::{self, FnId};
use crate::span::ObstacleKind;
use crate::types::{self as tree, Args, CallKind, Callee, Expr, Mutability, Ty, TyKind};

/// The standard traits whose provided methods the real library calls where a model may not, each
/// with the members that models do use faithfully.
const OVERRIDABLE: [(&str, &[&str]); 6] = [
    ("iter::Iterator::", &["Item", "next", "size_hint"]),
    ("iter::DoubleEndedIterator::", &["next_back"]),
    ("cmp::PartialEq::", &["eq"]),
    ("cmp::PartialOrd::", &["partial_cmp"]),
    ("hash::Hash::", &["hash"]),
    ("hash::BuildHasher::", &["Hasher", "build_hasher"]),
];

impl Builder<'_, '_> {
    /// Marks the construct as not understood, and leaves a value for the code that follows.
    pub(super) fn give_up(&mut self, result: Local, what: &str) {
        self.unsupported(what);
        self.assign(result, Rvalue::Any(Vec::new()));
    }

    pub(super) fn call_expr(
        &mut self,
        result: Local,
        function: FnId,
        generics: &Args,
        args: &[Expr],
    ) {
        if self.tail_call(function, args).is_some() {
            return;
        }
        let generics = self.concrete_args(generics);
        if let Some(name) = self.intrinsic_name(function)
            && self.intrinsic_on_syntax(result, &name, args).is_some()
        {
            return;
        }
        let args = self.operands(args);
        self.call(result, function, generics, args);
    }

    /// Calls a function or a trait's method with instantiated generic arguments.
    pub(super) fn call(
        &mut self,
        result: Local,
        function: FnId,
        generics: Args,
        args: Vec<Operand>,
    ) {
        if let Some(name) = self.intrinsic_name(function) {
            return self.intrinsic(result, &name, &generics, args);
        }
        let callee = self
            .lw
            .cx
            .resolve_call(function, &generics, self.lw.root, self.span);
        callee
            .iter()
            .for_each(|callee| self.price_call(function, callee));
        match callee {
            Ok(Callee::Item(item, _))
                if self.is_constant
                    && self.lw.cx.function(item).origin == resolve::Origin::User =>
            {
                self.foreign_value(result, args);
            }
            Ok(Callee::Item(item, item_args)) => {
                self.check_overrides(function, item);
                let may_write = self.may_write_unseen(item, &item_args);
                self.call_instance(result, Instance::Function(item, item_args), args);
                if may_write {
                    self.emit(StmtKind::Clobber);
                }
            }
            Ok(Callee::Virtual) => {
                self.call_instance(result, Instance::Method(function, generics), args)
            }
            Ok(Callee::Param) => self.call_on_parameter(result, function, generics, args),
            Ok(Callee::BuiltinClone) => {
                let original = self.referent(&args[0]);
                self.builtin_clone(result, &generics[0], original);
            }
            Ok(Callee::Binary { op, assign }) => {
                self.operator(result, op, assign, &generics[0], &args)
            }
            Ok(Callee::Unary(op)) => {
                let (operand, ty) = (self.scalar(&args[0]), self.type_of(&result.into()));
                let value = self.unary(op, operand, ty);
                self.assign(result, value);
            }
            Err(obstacle) => {
                self.obstacle(obstacle);
                self.assign(result, Rvalue::Any(args));
            }
        }
    }

    pub(super) fn call_instance(&mut self, result: Local, instance: Instance, args: Vec<Operand>) {
        let generics: &[Ty] = match &instance {
            Instance::Function(_, args)
            | Instance::Contract(_, args)
            | Instance::AnyImpl(_, args)
            | Instance::Scalar(_, args)
            | Instance::Method(_, args) => args,
            Instance::Closure(_, args) | Instance::Constant(_, args) => args,
            Instance::Awaited | Instance::Drop(_) | Instance::Invoke(..) => &[],
        };
        let is_new = !self.lw.ids.contains_key(&instance);
        match is_new.then(|| self.lw.limit(generics, self.span)).flatten() {
            Some(obstacle) => {
                self.obstacle(obstacle);
                self.assign(result, Rvalue::Any(args));
            }
            None => {
                let callee = self.lw.function_id(instance);
                self.emit(StmtKind::Call {
                    result,
                    callee,
                    args,
                });
            }
        }
    }

    /// Whether the function is handed a raw pointer, and has a body that is not read.
    fn may_write_unseen(&mut self, function: FnId, args: &Args) -> bool {
        fn has_pointer(ty: &Ty) -> bool {
            let mut found = matches!(ty.kind(), TyKind::Ptr(..));
            ty.kind()
                .for_each_child(&mut |child| found |= has_pointer(child));
            found
        }
        self.lw
            .cx
            .signature(function)
            .params
            .iter()
            .any(has_pointer)
            && self
                .lw
                .contracts(function, function, args)
                .iter()
                .any(|contract| contract.attribute.trusted)
    }

    /// A model cannot stand for the real code if the user overrides a method that only the real code calls.
    fn check_overrides(&mut self, method: FnId, implementation: FnId) {
        let cx = self.lw.cx;
        if !self.is_approximate || cx.function(implementation).origin != resolve::Origin::User {
            return;
        }
        let method = cx.function(method);
        let Some((_, faithful)) = OVERRIDABLE
            .iter()
            .find(|(owner, _)| method.path.starts_with(owner))
        else {
            return;
        };
        if let Some(name) = cx
            .sibling_names(implementation)
            .iter()
            .find(|name| !faithful.contains(&name.as_str()))
        {
            let implementation = short_name(&cx.function(implementation));
            let what = format!(
                "the impl with `{implementation}` overrides `{name}`, and the standard library's calls of that have no model"
            );
            self.unknown(ObstacleKind::MissingModel, what);
        }
    }

    /// What an operand that is a reference points to.
    pub(super) fn referent(&mut self, reference: &Operand) -> Place {
        match reference {
            Operand::Copy(place) | Operand::Move(place) => deref(place.clone()),
            Operand::Int(_) => unreachable!("an integer is no reference"),
        }
    }

    /// A number, which may be behind a reference.
    fn scalar(&mut self, operand: &Operand) -> Operand {
        match operand {
            Operand::Copy(place) | Operand::Move(place)
                if matches!(self.shape_of(place), Type::Ref(_)) =>
            {
                copied(deref(place.clone()))
            }
            _ => operand.clone(),
        }
    }

    fn operator(
        &mut self,
        result: Local,
        op: tree::BinaryOp,
        assigns: bool,
        left: &Ty,
        args: &[Operand],
    ) {
        let ty = match left.kind() {
            TyKind::Ref(_, number) => self.lw.ty(number),
            _ => self.lw.ty(left),
        };
        let right = self.scalar(&args[1]);
        if assigns {
            let place = self.referent(&args[0]);
            let value = self.binary(op, copied(place.clone()), right, ty);
            self.assign(place, value);
            self.assign(result, Rvalue::Aggregate(Vec::new()));
        } else {
            let left = self.scalar(&args[0]);
            let value = self.binary(op, left, right, ty);
            self.assign(result, value);
        }
    }

    pub(super) fn call_value_expr(
        &mut self,
        result: Local,
        kind: CallKind,
        callee: &Expr,
        args: &[Expr],
    ) {
        let ty = self.concrete(&callee.ty);
        let (path, ty) = match (kind, ty.kind()) {
            (CallKind::Fn | CallKind::FnMut, TyKind::Ref(_, function)) => {
                (self.target(callee), function.clone())
            }
            _ => (Place::from(self.temporary(callee)).into(), ty.clone()),
        };
        let since = self.block.len();
        let args = args.iter().map(|arg| self.value(arg)).listed();
        self.check_unchanged(path.start(), since);
        let place = self.reach(
            &path,
            if kind == CallKind::Fn {
                Mutability::Shared
            } else {
                Mutability::Mutable
            },
        );
        self.call_value(result, kind, place.clone(), &ty, args);
        if kind == CallKind::FnOnce {
            self.drop_if_held(place);
        }
    }

    /// Calls the function value in a place. What the call does not consume is left there.
    pub(super) fn call_value(
        &mut self,
        result: Local,
        kind: CallKind,
        place: Place,
        ty: &Ty,
        args: Vec<Operand>,
    ) {
        let (instance, kind) = match (ty.kind(), self.shape_of(&place)) {
            (TyKind::Ref(Mutability::Shared, inner), _) => {
                return self.call_value(result, CallKind::Fn, deref(place), inner, args);
            }
            (TyKind::Ref(Mutability::Mutable, inner), _) => {
                return self.call_value(
                    result,
                    kind.min(CallKind::FnMut),
                    deref(place),
                    inner,
                    args,
                );
            }
            (TyKind::Adt(_, inner), Type::Box(_)) => {
                return self.call_value(result, kind, deref(place), &inner[0], args);
            }
            (TyKind::FnDef(function, generics), _) => {
                return self.call(result, *function, generics.clone(), args);
            }
            (TyKind::Constructor(adt, variant, generics), _) => {
                let value = self.assemble(
                    &Ty::new(TyKind::Adt(*adt, generics.clone())),
                    *variant,
                    args,
                );
                return self.assign(result, value);
            }
            (_, Type::Handed) => return self.call_handed(result, place, args),
            (TyKind::Closure(id, generics), _) if let Ok(body) = self.lw.cx.body(id.body) => {
                let closure = &body.closures[id.index as usize];
                if closure.is_async && kind == CallKind::FnOnce && closure.kind != kind {
                    self.check_lender(&place);
                }
                (Instance::Closure(*id, generics.clone()), closure.kind)
            }
            (TyKind::FnPtr(_), _) => (Instance::Invoke(ty.clone(), CallKind::Fn), CallKind::Fn),
            (TyKind::Dyn(_), _) if self.lw.cx.callable(ty, self.lw.root).is_some() => {
                (Instance::Invoke(ty.clone(), kind), kind)
            }
            _ => {
                match ty.obstacle() {
                    Some(obstacle) => self.obstacle(obstacle),
                    None => self.unsupported(&format!(
                        "a call of a `{}` is not analysed",
                        self.lw.cx.show(ty)
                    )),
                }
                return self.assign(result, Rvalue::Any(args));
            }
        };
        let receiver = match kind {
            CallKind::Fn => moved(self.borrow(Mutability::Shared, place)),
            CallKind::FnMut => moved(self.borrow(Mutability::Mutable, place)),
            CallKind::FnOnce => moved(place),
        };
        self.call_instance(
            result,
            instance,
            [receiver].into_iter().chain(args).listed(),
        );
    }

    pub(super) fn call_handed(&mut self, result: Local, callee: Place, args: Vec<Operand>) {
        // `cost(f)` also bounds a future or a function that `f` returns.
        let output = self.type_of(&result.into());
        let task = self.handed_task(output, &callee);
        let made = task.map_or(result, |_| {
            let unit = self.lw.types.tuple(Vec::new());
            self.local(unit)
        });
        self.open_call(made, &args);
        self.emit(StmtKind::CallHanded {
            result: made,
            callee,
            args,
        });
        if let Some(task) = task {
            self.assign(result, Rvalue::Use(moved(task)));
        }
    }
}
