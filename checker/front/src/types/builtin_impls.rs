//! The impls that the compiler provides: arithmetic, calling, awaiting, copying and the markers.

use super::generics::{Predicate, TraitRef};
use super::lang::Operator;
use super::select::Selection;
use super::solver::{Outcome, Solver};
use super::table::VarKind;
use super::*;
use crate::lean::{Listed, PushAll};
use crate::span::Obstacle;

/// What is known of a closure or a future, for the arguments in its type.
pub(super) struct ClosureFacts {
    pub signature: Signature,
    pub is_future: bool,
    /// None while its body is being inferred.
    pub stored: Option<Vec<Ty>>,
}

impl Capture {
    /// The type of what the closure stores for it.
    pub fn stored_ty(&self) -> Ty {
        self.borrow.map_or_else(
            || self.ty.clone(),
            |mutability| Ty::reference(mutability, self.ty.clone()),
        )
    }
}

impl Solver<'_> {
    pub fn closure_facts(
        &mut self,
        id: ClosureId,
        args: &[Ty],
        nested: &mut Vec<Predicate>,
    ) -> Result<ClosureFacts, Obstacle> {
        if self.body == Some(id.body) {
            let open = &self.closures[id.index as usize];
            return Ok(ClosureFacts {
                signature: open.signature.clone(),
                is_future: open.is_future,
                stored: open.stored.clone(),
            });
        }
        let body = self.cx.body(id.body)?;
        let closure = &body.closures[id.index as usize];
        let mut instantiate = |ty: &Ty| self.normalise(&ty.substitute(args), nested);
        Ok(ClosureFacts {
            signature: Signature {
                params: closure
                    .params
                    .iter()
                    .map(|param| instantiate(&param.ty))
                    .listed(),
                result: instantiate(&closure.result),
            },
            is_future: closure.is_future,
            stored: Some(
                closure
                    .captures
                    .iter()
                    .map(|capture| instantiate(&capture.stored_ty()))
                    .listed(),
            ),
        })
    }

    /// The signature of a closure, a function item, a constructor or a `fn` pointer.
    pub fn value_signature(
        &mut self,
        ty: &Ty,
        nested: &mut Vec<Predicate>,
    ) -> Result<Option<Signature>, Obstacle> {
        if let TyKind::Closure(id, args) = ty.kind() {
            let facts = self.closure_facts(*id, args, nested)?;
            return Ok((!facts.is_future).then_some(facts.signature));
        }
        Ok(self
            .cx
            .item_signature(ty)
            .map(|signature| signature.map(&mut |ty| self.normalise(ty, nested))))
    }

    /// None if the compiler has no say in this goal.
    pub fn select_builtin(
        &mut self,
        goal: &TraitRef,
        subject: &Ty,
        nested: &mut Vec<Predicate>,
    ) -> Option<Selection> {
        if let Some(operator) = self.cx.lang.arithmetic(goal.id) {
            return self.select_arithmetic(operator, &goal.args);
        }
        let holds = self.builtin_holds(goal, subject, nested);
        Some(match holds.transpose()? {
            Ok(true) => Selection::Builtin,
            Ok(false) => Selection::Failed(Outcome::No),
            Err(why) => Selection::Failed(Outcome::Blocked(why)),
        })
    }

    /// The type, or what it points to if it is a shared reference.
    pub fn operand(&self, ty: &Ty) -> Ty {
        match self.table.shallow(ty).kind() {
            TyKind::Ref(Mutability::Shared, target) => self.table.shallow(target),
            _ => self.table.shallow(ty),
        }
    }

    pub fn is_integer(&self, ty: &Ty) -> bool {
        matches!(self.table.shallow(ty).kind(), TyKind::Int(_))
            || self.table.var_kind(ty) == Some(VarKind::Int)
    }

    /// Whether it is a scalar, or a variable that can be nothing else.
    pub fn is_scalar(&self, ty: &Ty) -> bool {
        self.table.shallow(ty).is_scalar()
            || matches!(self.table.var_kind(ty), Some(VarKind::Int | VarKind::Float))
    }

    fn select_arithmetic(&mut self, operator: Operator, args: &[Ty]) -> Option<Selection> {
        let left = if matches!(operator, Operator::Assign(_)) {
            self.table.shallow(&args[0])
        } else {
            self.operand(&args[0])
        };
        let right = args
            .get(1)
            .map_or_else(|| left.clone(), |right| self.operand(right));
        if self.table.is_free(&left) || (self.is_scalar(&left) && self.table.is_free(&right)) {
            // A `where` clause such as `u32: Add<T>` is then found once more is known.
            return Some(Selection::Failed(Outcome::Maybe));
        }
        let holds = self.is_scalar(&left)
            && match operator {
                Operator::Binary(op) | Operator::Assign(op) if op.is_shift() => {
                    self.is_integer(&left) && self.is_integer(&right)
                }
                _ => self.table.unify(&left, &right),
            };
        holds.then_some(Selection::Builtin)
    }

    /// What a reference or a box passes a call on to, and the trait that it needs for that.
    fn call_target(&self, kind: CallKind, subject: &Ty) -> Option<(Ty, CallKind)> {
        match subject.kind() {
            TyKind::Ref(Mutability::Shared, target) => Some((target.clone(), CallKind::Fn)),
            TyKind::Ref(Mutability::Mutable, target) if kind != CallKind::Fn => {
                Some((target.clone(), CallKind::FnMut))
            }
            TyKind::Adt(id, args) if *id == self.cx.lang.boxed => Some((args[0].clone(), kind)),
            _ => None,
        }
    }

    fn builtin_holds(
        &mut self,
        goal: &TraitRef,
        subject: &Ty,
        nested: &mut Vec<Predicate>,
    ) -> Result<Option<bool>, Obstacle> {
        let lang = &self.cx.lang;
        if goal.id == lang.sized {
            return Ok(Some(!matches!(
                subject.kind(),
                TyKind::Str | TyKind::Slice(_) | TyKind::Dyn(_)
            )));
        }
        if lang.auto_traits.contains(&goal.id) {
            return Ok(Some(true));
        }
        if let Some(kind) = lang.call_kind(goal.id) {
            if let Some((target, needed)) = self.call_target(kind, subject) {
                nested.push(Predicate::Trait(TraitRef::new(
                    lang.call_traits()[needed as usize].1,
                    [target, goal.args[1].clone()],
                )));
                return Ok(Some(true));
            }
            // That the closure is of the right kind is the compiler's to check.
            let Some(signature) = self.value_signature(subject, nested)? else {
                return Ok(None);
            };
            let params = Ty::tuple(signature.params);
            return params
                .obstacle()
                .map_or_else(|| Ok(Some(self.table.unify(&params, &goal.args[1]))), Err);
        }
        let is_copy_or_clone = goal.id == lang.copy || goal.id == lang.clone;
        let parts = match subject.kind() {
            TyKind::Closure(id, args) if goal.id == lang.future => {
                return Ok(Some(self.closure_facts(*id, args, nested)?.is_future));
            }
            TyKind::Closure(id, args) if is_copy_or_clone => {
                match self.closure_facts(*id, args, nested)? {
                    ClosureFacts {
                        is_future: true, ..
                    } => return Ok(Some(false)),
                    ClosureFacts { stored, .. } => stored.unwrap_or_default(),
                }
            }
            TyKind::Tuple(fields) if is_copy_or_clone => fields.to_vec(),
            TyKind::FnDef(..) | TyKind::Constructor(..) | TyKind::FnPtr(_) | TyKind::Never
                if is_copy_or_clone =>
            {
                Vec::new()
            }
            _ => return Ok(None),
        };
        nested.push_all(
            parts
                .into_iter()
                .map(|part| Predicate::Trait(TraitRef::new(goal.id, [part]))),
        );
        Ok(Some(true))
    }

    /// The `Output` of a built-in impl.
    pub fn builtin_output(
        &mut self,
        goal: &TraitRef,
        nested: &mut Vec<Predicate>,
    ) -> Result<Option<Ty>, Obstacle> {
        let subject = self.table.shallow(&goal.args[0]);
        if self.cx.lang.arithmetic(goal.id).is_some() {
            return Ok(Some(self.operand(&subject)));
        }
        if let Some((target, _)) = self.call_target(CallKind::FnOnce, &subject) {
            let output = Ty::new(TyKind::Projection(
                self.cx.lang.call_output,
                [target, goal.args[1].clone()].into(),
            ));
            return Ok(Some(self.normalise(&output, nested)));
        }
        match subject.kind() {
            TyKind::Closure(id, args) => Ok(Some(
                self.closure_facts(*id, args, nested)?.signature.result,
            )),
            _ => Ok(self
                .value_signature(&subject, nested)?
                .map(|signature| signature.result)),
        }
    }
}
