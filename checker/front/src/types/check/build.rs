//! Short ways to make nodes of the tree.

use super::*;
use crate::lean::Listed;

impl Expr {
    pub(super) fn new(kind: ExprKind, ty: Ty, span: Span) -> Expr {
        Expr { kind, ty, span }
    }

    pub(super) fn unit(span: Span) -> Expr {
        Expr::new(ExprKind::Tuple(Vec::new()), Ty::unit(), span)
    }

    /// A node of type `ty` around this one.
    pub(super) fn wrap(self, ty: Ty, kind: impl FnOnce(Box<Expr>) -> ExprKind) -> Expr {
        let span = self.span;
        Expr::new(kind(Box::new(self)), ty, span)
    }

    /// A node of the same type around this one.
    pub(super) fn enclose(self, kind: impl FnOnce(Box<Expr>) -> ExprKind) -> Expr {
        let ty = self.ty.clone();
        self.wrap(ty, kind)
    }

    /// Leaves `()` in its place.
    pub(super) fn take(&mut self) -> Expr {
        let span = self.span;
        std::mem::replace(self, Expr::unit(span))
    }

    pub(super) fn borrow(self, mutability: Mutability, two_phase: bool) -> Expr {
        let (ty, two_phase) = (
            Ty::reference(mutability, self.ty.clone()),
            two_phase && mutability == Mutability::Mutable,
        );
        self.wrap(ty, |place| ExprKind::Borrow {
            mutability,
            two_phase,
            place,
        })
    }

    pub(super) fn coerced(self, coercion: Coercion, ty: Ty) -> Expr {
        self.wrap(ty, |value| ExprKind::Coerce(coercion, value))
    }

    /// Makes it the scope of its own temporaries.
    pub(super) fn scoped(self) -> Expr {
        match self.kind {
            ExprKind::Literal(_) | ExprKind::Temporaries(_) => self,
            _ => self.enclose(ExprKind::Temporaries),
        }
    }

    pub(super) fn variant(variant: u32, field: Option<Expr>, ty: Ty, span: Span) -> Expr {
        Expr::new(
            ExprKind::Adt {
                variant,
                fields: field.map(|field| (0, field)).into_iter().listed(),
                base: None,
            },
            ty,
            span,
        )
    }
}

impl Pat {
    pub(super) fn binding(local: LocalId, ty: Ty, span: Span) -> Pat {
        Pat {
            kind: PatKind::Binding {
                local,
                borrow: None,
                sub: None,
            },
            ty,
            span,
        }
    }

    pub(super) fn variant(variant: u32, field: Option<Pat>, ty: Ty, span: Span) -> Pat {
        Pat {
            kind: PatKind::Variant(variant, field.map(|field| (0, field)).into_iter().listed()),
            ty,
            span,
        }
    }
}

impl Arm {
    pub(super) fn new(pat: Pat, value: Expr) -> Arm {
        Arm {
            pat,
            guard: None,
            value,
        }
    }
}

impl Context {
    /// The number of a variant of one of the models.
    pub(super) fn variant_named(&self, id: AdtId, name: &str) -> u32 {
        self.adt(id)
            .variants
            .iter()
            .position(|variant| variant.name == name)
            .unwrap_or(0) as u32
    }
}
