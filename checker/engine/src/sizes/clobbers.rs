//! What a write through a raw pointer can change.
//!
//! It can reach whatever was lent, and whatever lies in a block of its own. It cannot reach a local
//! that was never borrowed, nor the bytes that a live shared reference points to.

use super::lifetimes::{Locals, each_use};
use super::norms::{Form, variants};
use super::translate::{Frame, Translator};
use super::{Step, Var};
use crate::ir::{Body, Place, Projection, Rvalue, Stmt, StmtKind, Type, TypeId, walk};
use crate::lean::{Listed, Map, PushAll};
use std::rc::Rc;

impl Translator<'_> {
    /// Forgets all that a raw pointer could reach.
    pub fn clobber(&mut self, frame: &mut Frame) {
        let lifetimes = frame.lifetimes.clone();
        let lent = lifetimes.lent.get_or_init(|| self.lent(frame));
        let mut vars: Vec<Var> = frame
            .unfolded
            .values()
            .flatten()
            .flatten()
            .copied()
            .listed();
        for local in frame.needed.all() {
            let ty = frame.type_of(local);
            let (own, first) = (self.vars_for(ty), vars.len());
            if lent.contains(local) {
                vars.extend(&own);
            } else {
                self.reachable_norms(ty, &own, &mut vars);
            }
            for var in &vars[first..] {
                Rc::make_mut(self.held(frame, local))[var.index() - own[0].index()] = (*var).into();
            }
        }
        frame.current.clear();
        self.emit(Step::Havoc(vars));
    }

    /// The locals of which a borrow may become an address.
    fn lent(&self, frame: &Frame) -> Locals {
        let mut lent = Locals::default();
        if let Body::Code(body) = &frame.function.body {
            let kept = self.kept(frame, body);
            walk(body, &mut |stmt| {
                if let StmtKind::Assign(holder, Rvalue::Ref(place) | Rvalue::MutRef(place)) =
                    &stmt.kind
                    && (!holder.path.is_empty() || kept.contains(holder.local))
                    && !self.is_behind_reference(frame, place)
                {
                    lent.insert(place.local);
                }
                true
            });
        }
        lent
    }

    /// The locals from which an address may be taken. Each of the others is only passed to standard
    /// code that cannot give it to anyone, as the iterator of a `for` is to `next`.
    fn kept(&self, frame: &Frame, body: &[Stmt]) -> Locals {
        let (mut open, mut sources) = (vec![frame.function.result], Map::<_, Vec<_>>::new());
        let may_point = |ty: &Type| matches!(ty, Type::MutRef(_) | Type::Opaque | Type::Handed);
        walk(body, &mut |stmt| {
            let mut used = Vec::new();
            each_use(stmt, &mut |place, _| used.push(place.local));
            match &stmt.kind {
                StmtKind::Call {
                    result,
                    callee,
                    args,
                } if args.len() == 1
                    && !self.plan.takes_addresses[callee.0 as usize]
                    && !self.layouts.holds(frame.type_of(*result), may_point) => {}
                StmtKind::Assign(holder, Rvalue::Use(_) | Rvalue::Ref(_) | Rvalue::MutRef(_))
                    if holder.path.is_empty() =>
                {
                    sources.entry(holder.local).or_default().push_all(used)
                }
                _ => open.push_all(used),
            }
            true
        });
        let mut kept = Locals::default();
        while let Some(local) = open.pop() {
            kept.insert(local);
            open.push_all(sources.remove(&local).into_iter().flatten());
        }
        kept
    }

    /// Whether borrowing the place lends what a shared reference points to, and nothing of the local.
    fn is_behind_reference(&self, frame: &Frame, place: &Place) -> bool {
        let is_shared = matches!(
            self.layouts.program.ty(frame.type_of(place.local)),
            Type::Ref(_)
        );
        is_shared && place.path.first() == Some(&Projection::Deref)
    }

    /// Adds the norms that can change while the value's own bytes cannot.
    fn reachable_norms(&self, ty: TypeId, vars: &[Var], found: &mut Vec<Var>) {
        let def = self.layouts.program.ty(ty);
        let extents = match (&self.layouts.of(ty).form, def) {
            (Form::Atom, _) => return,
            (Form::Pointer(inner), Type::Ref(_)) => {
                return self.reachable_norms(*inner, vars, found);
            }
            // The length is beside the pointer, and the elements may be behind it.
            (Form::Seq(_), _) => return found.extend(&vars[1..]),
            // Its model is a reference, but the real one gives out pointers that may write.
            (Form::Struct(_), Type::Struct(def)) if def.is_model && def.name == "Rc" => {
                return found.extend(vars);
            }
            (Form::Struct(extents), _) => extents.clone(),
            (Form::Enum { variants, .. }, _) => variants.concat(),
            (Form::Pointer(_) | Form::Borrow(_) | Form::Recursive, _) => return found.extend(vars),
        };
        for (field, extent) in variants(def).into_iter().flatten().zip(extents) {
            if let Some(extent) = extent {
                self.reachable_norms(field.ty, &vars[extent], found);
            }
        }
    }
}
