//! Inference variables and unification.

use super::signatures::too_large;
use super::*;
use crate::span::Span;

/// The most nodes that a type may have when it is written out.
pub(super) const MAX_TYPE_SIZE: u32 = 4000;

/// What a variable may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum VarKind {
    Any,
    Int,
    Float,
}

#[derive(Default)]
pub(super) struct Table {
    vars: Vec<(VarKind, Option<Ty>)>,
    /// The variables that are bound, in order.
    bound: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Snapshot {
    vars: usize,
    bound: usize,
}

/// Whether the outermost constructors are the same.
pub(super) fn same_head(a: &TyKind, b: &TyKind) -> bool {
    use TyKind::*;
    match (a, b) {
        (Tuple(a), Tuple(b)) | (FnPtr(a), FnPtr(b)) => a.len() == b.len(),
        (Adt(a, _), Adt(b, _)) => a == b,
        (Ref(a, _), Ref(b, _)) | (Ptr(a, _), Ptr(b, _)) => a == b,
        (Slice(_), Slice(_)) | (Array(..), Array(..)) => true,
        (FnDef(a, _), FnDef(b, _)) => a == b,
        (Constructor(a, i, _), Constructor(b, j, _)) => (a, i) == (b, j),
        (Closure(a, _), Closure(b, _)) => a == b,
        (Projection(a, _), Projection(b, _)) => a == b,
        (Opaque(a, _), Opaque(b, _)) => a == b,
        (Dyn(a), Dyn(b)) => {
            a.principal == b.principal
                && a.bindings
                    .iter()
                    .map(|(id, _)| id)
                    .eq(b.bindings.iter().map(|(id, _)| id))
        }
        (Param(a, _), Param(b, _)) => a == b,
        (Unknown(_), _) | (_, Unknown(_)) => false,
        _ => a == b,
    }
}

pub(super) fn children(ty: &Ty) -> Vec<&Ty> {
    let mut all = Vec::new();
    ty.kind().for_each_child(&mut |child| all.push(child));
    all
}

impl Table {
    pub fn fresh(&mut self) -> Ty {
        self.fresh_of(VarKind::Any)
    }

    pub fn fresh_of(&mut self, kind: VarKind) -> Ty {
        self.vars.push((kind, None));
        Ty::new(TyKind::Infer(self.vars.len() as u32 - 1))
    }

    pub fn fresh_args(&mut self, count: usize) -> Args {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            vars: self.vars.len(),
            bound: self.bound.len(),
        }
    }

    /// Undoes the bindings since the snapshot, and forgets the variables made since.
    pub fn roll_back(&mut self, to: Snapshot) {
        for var in self.bound.drain(to.bound..) {
            self.vars[var as usize].1 = None;
        }
        self.vars.truncate(to.vars);
    }

    /// It grows whenever something is learnt.
    pub fn progress(&self) -> usize {
        self.bound.len()
    }

    pub fn is_bound(&self, var: u32) -> bool {
        self.vars[var as usize].1.is_some()
    }

    /// Follows variables until the outermost constructor is known, or a variable is free.
    pub fn shallow(&self, ty: &Ty) -> Ty {
        let mut ty = ty;
        while let TyKind::Infer(var) = ty.kind()
            && let Some(value) = &self.vars[*var as usize].1
        {
            ty = value;
        }
        ty.clone()
    }

    /// The kind of variable that the type still is, if it is one.
    pub fn var_kind(&self, ty: &Ty) -> Option<VarKind> {
        match self.shallow(ty).kind() {
            TyKind::Infer(var) => Some(self.vars[*var as usize].0),
            _ => None,
        }
    }

    /// Whether nothing at all is known of the type.
    pub fn is_free(&self, ty: &Ty) -> bool {
        self.var_kind(ty) == Some(VarKind::Any)
    }

    /// Replaces every bound variable.
    pub fn resolve(&self, ty: &Ty) -> Ty {
        self.resolve_within(ty, &mut { MAX_TYPE_SIZE })
    }

    fn resolve_within(&self, ty: &Ty, budget: &mut u32) -> Ty {
        let ty = self.shallow(ty);
        if !ty.has_infer() || matches!(ty.kind(), TyKind::Infer(_)) {
            return ty;
        }
        if *budget == 0 {
            return Ty::unknown(too_large(Span::default()));
        }
        *budget -= 1;
        ty.map_children(&mut |child| self.resolve_within(child, budget))
    }

    /// Adds the free variables of a resolved type.
    pub fn free_vars(ty: &Ty, vars: &mut Vec<u32>) {
        match ty.kind() {
            TyKind::Infer(var) => vars.push(*var),
            kind if ty.has_infer() => {
                kind.for_each_child(&mut |child| Table::free_vars(child, vars))
            }
            _ => {}
        }
    }

    /// Gives each free numeric variable its default type.
    pub fn fall_back(&mut self) {
        for var in 0..self.vars.len() as u32 {
            let default = match self.vars[var as usize] {
                (VarKind::Int, None) => TyKind::Int(IntTy::Signed(32)),
                (VarKind::Float, None) => TyKind::Float(64),
                _ => continue,
            };
            self.bind(var, &Ty::new(default));
        }
    }

    /// Makes the types equal, or changes nothing.
    pub fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        self.unify_all(std::slice::from_ref(a), std::slice::from_ref(b))
    }

    pub fn unify_all(&mut self, a: &[Ty], b: &[Ty]) -> bool {
        let (start, mut budget) = (self.snapshot(), MAX_TYPE_SIZE * 4);
        let is_equal =
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.equate(a, b, &mut budget));
        if !is_equal {
            self.roll_back(start);
        }
        is_equal
    }

    pub fn can_unify(&mut self, a: &[Ty], b: &[Ty]) -> bool {
        let start = self.snapshot();
        let is_equal = self.unify_all(a, b);
        self.roll_back(start);
        is_equal
    }

    fn equate(&mut self, a: &Ty, b: &Ty, budget: &mut u32) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        if a == b {
            return true;
        }
        *budget = budget.saturating_sub(1);
        match (a.kind(), b.kind()) {
            _ if *budget == 0 => false,
            // The younger variable points to the older, which keeps chains short.
            (TyKind::Infer(x), TyKind::Infer(y)) if x < y => self.bind(*y, &a) || self.bind(*x, &b),
            (TyKind::Infer(x), TyKind::Infer(y)) => self.bind(*x, &b) || self.bind(*y, &a),
            (TyKind::Infer(var), _) => self.bind(*var, &b),
            (_, TyKind::Infer(var)) => self.bind(*var, &a),
            (x, y) => {
                same_head(x, y)
                    && children(&a)
                        .into_iter()
                        .zip(children(&b))
                        .all(|(a, b)| self.equate(a, b, budget))
            }
        }
    }

    fn admits(&self, var: u32, ty: &Ty) -> bool {
        match (self.vars[var as usize].0, ty.kind()) {
            (VarKind::Any, _)
            | (VarKind::Int, TyKind::Int(_))
            | (VarKind::Float, TyKind::Float(_)) => true,
            (kind, TyKind::Infer(other)) => kind == self.vars[*other as usize].0,
            _ => false,
        }
    }

    fn bind(&mut self, var: u32, ty: &Ty) -> bool {
        let ty = self.resolve(ty);
        let mut inside = Vec::new();
        Table::free_vars(&ty, &mut inside);
        if !self.admits(var, &ty) || inside.contains(&var) {
            return false;
        }
        self.vars[var as usize].1 = Some(ty);
        self.bound.push(var);
        true
    }

    /// A quick test that no choice of an impl's parameters makes its `pattern` equal to `ty`.
    pub fn rules_out(&self, pattern: &Ty, ty: &Ty) -> bool {
        if matches!(pattern.kind(), TyKind::Param(..) | TyKind::Projection(..)) {
            return false;
        }
        let ty = self.shallow(ty);
        match ty.kind() {
            TyKind::Infer(var) => !self.admits(*var, pattern),
            kind if !same_head(pattern.kind(), kind) => true,
            _ => children(pattern)
                .into_iter()
                .zip(children(&ty))
                .any(|(pattern, ty)| self.rules_out(pattern, ty)),
        }
    }
}
