//! The predicates that wait for inference, and what is learnt from them.

use super::*;
use crate::lean::PushAll;

impl Checker<'_> {
    pub(super) fn oblige(&mut self, predicates: impl IntoIterator<Item = Predicate>, span: Span) {
        self.obligations
            .push_all(predicates.into_iter().map(|predicate| Obligation {
                predicate,
                span,
                waits_for: Vec::new(),
            }));
    }

    /// A type that comes from a declaration, made fit for inference.
    pub(super) fn normalise(&mut self, ty: &Ty, span: Span) -> Checked<Ty> {
        let mut nested = Vec::new();
        let normal = self.solver.normalise(ty, &mut nested);
        self.oblige(nested, span);
        match normal.obstacle() {
            Some(why) => Err(placed(why, span)),
            None if normal.size() > MAX_TYPE_SIZE => Err(too_large(span)),
            None => Ok(normal),
        }
    }

    pub(super) fn require(&mut self, item: Item, args: &[Ty], span: Span) {
        let mut nested = Vec::new();
        self.solver.require(item, args, &mut nested);
        self.oblige(nested, span);
    }

    /// Learns all that the obligations can tell so far.
    pub(super) fn settle(&mut self) -> Checked<()> {
        loop {
            let is_ready = |table: &Table, obligation: &Obligation| {
                obligation.waits_for.is_empty()
                    || obligation.waits_for.iter().any(|&var| table.is_bound(var))
            };
            if !self
                .obligations
                .iter()
                .any(|obligation| is_ready(&self.solver.table, obligation))
            {
                return Ok(());
            }
            for obligation in std::mem::take(&mut self.obligations) {
                if is_ready(&self.solver.table, &obligation) {
                    self.advance(obligation)?;
                } else {
                    self.obligations.push(obligation);
                }
            }
        }
    }

    fn advance(
        &mut self,
        Obligation {
            predicate, span, ..
        }: Obligation,
    ) -> Checked<()> {
        let mut stuck = Vec::new();
        let outcome = self.solver.advance(predicate.clone(), &mut stuck);
        if self.solver.fuel == 0 {
            return Err(placed(solver::overflow(), span));
        }
        for predicate in stuck {
            // It is as it was when it got stuck, so a variable that was bound since wakes it at once.
            let mut waits_for = Vec::new();
            predicate.map(&mut |ty| {
                Table::free_vars(ty, &mut waits_for);
                ty.clone()
            });
            // With nothing to wait for, it can tell no more.
            if !waits_for.is_empty() {
                self.obligations.push(Obligation {
                    predicate,
                    span,
                    waits_for,
                });
            }
        }
        if outcome.may_hold() {
            return Ok(());
        }
        match predicate.map(&mut |ty| self.solver.table.resolve(ty)) {
            // The compiler has checked it. If the impl is ever called, that call is the obstacle.
            Predicate::Trait(bound)
                if !bound.args.iter().any(Ty::has_infer)
                    && !self.cx.index.is_model(self.site.scope) =>
            {
                Ok(())
            }
            Predicate::Unknown(..) => Ok(()),
            Predicate::Trait(bound)
                if matches!(outcome, Outcome::Blocked(_))
                    && self.solver.test(bound.clone()) != Outcome::No
                    && !bound.args[1..].iter().any(Ty::has_infer) =>
            {
                Ok(())
            }
            Predicate::Trait(bound) => Err(self.solver.explain(&bound, span)),
            Predicate::Projection(alias, args, expected) => {
                let mut nested = Vec::new();
                Err(
                    match (
                        self.solver.project(alias, &args, &mut nested),
                        self.solver.trait_of_alias(alias, &args),
                    ) {
                        (Err(Outcome::Blocked(why)), _) => placed(why, span),
                        (Ok(found), _) if !self.solver.table.unify(&found, &expected) => {
                            self.mismatch(&found, &expected, span)
                        }
                        (_, Some(bound)) => self.solver.explain(&bound, span),
                        (_, None) => self.not_inferred(span),
                    },
                )
            }
        }
    }

    /// The type with all that is known so far filled in.
    pub(super) fn settled(&mut self, ty: &Ty) -> Checked<Ty> {
        let resolved = self.solver.table.resolve(ty);
        if !resolved.has_infer() {
            return Ok(resolved);
        }
        self.settle()?;
        Ok(self.solver.table.resolve(&resolved))
    }

    /// The type, whose outermost constructor must be known by now.
    pub(super) fn known(&mut self, ty: &Ty, span: Span) -> Checked<Ty> {
        let ty = self.settled(ty)?;
        match ty.obstacle() {
            Some(why) => Err(placed(why, span)),
            None if self.solver.table.is_free(&ty) => Err(self.not_inferred(span)),
            None => Ok(ty),
        }
    }
}
