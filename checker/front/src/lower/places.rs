//! Lowers expressions that name memory.

use super::builder::{Builder, copied, deref, moved};
use crate::ir::*;
use crate::resolve::{ConstId, ConstKind};
use crate::types::{Args, Expr, ExprKind, LocalId, Mutability, Ty, TyKind};

/// A place whose operands have been evaluated. Reaching an element of a sequence takes a borrow of
/// the sequence, which is put off until the place is used so that no other access overlaps it.
#[derive(Clone)]
pub(super) struct Path {
    start: Place,
    steps: Vec<PathStep>,
    /// It is behind a raw pointer, so a write to it may change any memory.
    is_raw: bool,
}

#[derive(Clone)]
enum PathStep {
    Part(Projection, Ty),
    Element(Operand),
}

impl From<Place> for Path {
    fn from(start: Place) -> Path {
        Path {
            start,
            steps: Vec::new(),
            is_raw: false,
        }
    }
}

impl Path {
    /// The place that is borrowed or used first.
    pub fn start(&self) -> &Place {
        &self.start
    }

    /// Whether a write needs more than the place that a read uses.
    pub fn is_indirect(&self) -> bool {
        self.is_raw || !self.steps.is_empty()
    }
}

impl Builder<'_, '_> {
    /// A new local for a variable of the tree.
    pub(super) fn new_variable(&mut self, id: LocalId) -> Local {
        let body = self.body.clone().expect("only a tree has variables");
        let declared = &body.locals[id.0 as usize];
        let ty = self.ty(&declared.ty);
        let local = self.local(ty);
        self.locals[local.0 as usize].name = declared.name.clone();
        self.variables.insert(id, local.into());
        local
    }

    pub(super) fn variable(&mut self, id: LocalId) -> Place {
        if let Some(place) = self.variables.get(&id) {
            return place.clone();
        }
        let local = self.new_variable(id);
        self.captured.push(local);
        local.into()
    }

    /// Evaluates an expression as a place. A value is put in a temporary.
    pub(super) fn path(&mut self, expr: &Expr) -> Path {
        match &expr.kind {
            ExprKind::Local(id) => self.variable(*id).into(),
            ExprKind::Static(id) => self.static_place(*id, &expr.ty).into(),
            ExprKind::Field(whole, field) => {
                let whole = self.path(whole);
                self.at(expr.span, |this| {
                    this.extend(whole, Projection::Field(*field), &expr.ty)
                })
            }
            ExprKind::Deref(pointer)
                if matches!(self.concrete(&pointer.ty).kind(), TyKind::Ptr(..)) =>
            {
                self.path(pointer);
                let ty = self.ty(&expr.ty);
                let target = self.local(ty);
                self.foreign_value(target, Vec::new());
                Path {
                    is_raw: true,
                    ..Place::from(target).into()
                }
            }
            ExprKind::Deref(pointer) => {
                let pointer = self.path(pointer);
                self.at(expr.span, |this| {
                    this.extend(pointer, Projection::Deref, &expr.ty)
                })
            }
            ExprKind::Index(sequence, index) => {
                let mut path = self.path(sequence);
                let index = self.value(index);
                self.price(crate::config::Construct::Index);
                path.steps.push(PathStep::Element(index));
                path
            }
            _ => Place::from(self.temporary(expr)).into(),
        }
    }

    fn extend(&mut self, mut path: Path, step: Projection, ty: &Ty) -> Path {
        if path.steps.is_empty() {
            path.start = self.project(path.start, step, ty);
        } else {
            path.steps.push(PathStep::Part(step, ty.clone()));
        }
        path
    }

    /// The place that a path leads to, for reading or for writing.
    pub(super) fn reach(&mut self, path: &Path, mutability: Mutability) -> Place {
        if path.is_raw && mutability == Mutability::Mutable {
            self.emit(StmtKind::Clobber);
        }
        let mut place = path.start.clone();
        for step in &path.steps {
            place = match (step, self.shape_of(&place)) {
                (PathStep::Part(step, ty), _) => self.project(place, *step, ty),
                (PathStep::Element(index), Type::Seq { element, .. }) => {
                    let view = self.borrow(mutability, place);
                    let element = self.lw.types.reference(mutability, element);
                    deref(self.seq(SeqOp::Get, vec![moved(view), index.clone()], [element])[0])
                }
                (PathStep::Element(_), _) => {
                    self.unsupported("the type of what is indexed is not known");
                    place
                }
            };
        }
        place
    }

    pub(super) fn place(&mut self, expr: &Expr, mutability: Mutability) -> Place {
        let path = self.path(expr);
        self.at(expr.span, |this| this.reach(&path, mutability))
    }

    /// What a reference points to, without the reference where it is only now being taken.
    pub(super) fn target(&mut self, reference: &Expr) -> Path {
        match &reference.kind {
            ExprKind::Borrow { place, .. } => self.path(place),
            _ => deref(self.temporary(reference)).into(),
        }
    }

    /// Copies or moves the value out of a place of this type.
    pub(super) fn consume(&mut self, place: Place, ty: &Ty) -> Operand {
        if self.is_copy(ty) {
            copied(place)
        } else {
            moved(place)
        }
    }

    /// Each use of a static gets a value of its own. What can change in it is untracked: all of a
    /// `static mut`, and the cells of any other.
    fn static_place(&mut self, id: ConstId, ty: &Ty) -> Place {
        let ty = self.ty(ty);
        let local = self.local(ty);
        // One static may point to another, and so back to itself.
        if self.is_constant || self.lw.cx.constant(id).kind == ConstKind::StaticMut {
            self.foreign_value(local, Vec::new());
        } else {
            self.lw.erasure.add_foreign(ty);
            self.initialiser(local, id, Args::default());
        }
        local.into()
    }
}
