//! Decides whether predicates hold, learning what it can of inference variables on the way.

use super::generics::{Item, Predicate, TraitRef};
use super::select::Selection;
use super::table::Table;
use super::*;
use crate::lean::HashMap;
use crate::resolve::obstacle;
use crate::span::{Obstacle, ObstacleKind, Span};
use std::rc::Rc;

/// How many impls deep a proof may go.
pub(super) const MAX_DEPTH: u32 = 128;
/// How many impl selections one body or one query may make.
const FUEL: u32 = 200_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Outcome {
    Yes,
    /// It hangs on a variable that is still free.
    Maybe,
    No,
    /// It hangs on something that could not be read. A span of `Span::default()` is the asker's to fill.
    Blocked(Obstacle),
}

impl Outcome {
    pub fn may_hold(&self) -> bool {
        matches!(self, Outcome::Yes | Outcome::Maybe)
    }
}

/// A closure of the body that is being inferred.
pub(super) struct OpenClosure {
    pub signature: Signature,
    pub is_future: bool,
    /// The types that it stores, once inference is over.
    pub stored: Option<Vec<Ty>>,
}

pub(super) struct Solver<'a> {
    pub cx: &'a Context,
    pub table: Table,
    /// What the `where` clauses in scope say.
    pub env: Rc<[Predicate]>,
    /// Inference is over: `impl Trait` shows its type, and an impl goes before a `where` clause.
    pub reveal: bool,
    /// A standard type may have impls of a generic trait for more arguments than the models give it.
    pub doubts_models: bool,
    pub body: Option<BodyId>,
    pub closures: Vec<OpenClosure>,
    /// The outcomes for traits with no variable in their arguments.
    pub known: HashMap<TraitRef, Outcome>,
    pub depth: u32,
    pub fuel: u32,
}

pub(super) fn overflow() -> Obstacle {
    obstacle(
        ObstacleKind::Limit,
        "choosing impls takes too many steps",
        Span::default(),
    )
}

impl Context {
    /// The `where` clauses of an item, with all that they imply, normalised.
    pub(super) fn environment(&self, item: Item) -> Rc<[Predicate]> {
        self.memos.environments.get(item, || {
            let written: Rc<[Predicate]> = self.elaborate(self.predicates(item).to_vec()).into();
            let mut solver = Solver::with_env(self, written.clone());
            let mut normalised = Vec::new();
            for clause in written.iter() {
                let clause = clause.map(&mut |ty| {
                    Some(solver.normalise_fully(ty))
                        .filter(|ty| ty.obstacle().is_none())
                        .unwrap_or_else(|| ty.clone())
                });
                if !normalised.contains(&clause) {
                    normalised.push(clause);
                }
            }
            normalised.into()
        })
    }
}

impl<'a> Solver<'a> {
    pub fn new(cx: &'a Context, item: Option<Item>) -> Solver<'a> {
        Solver::with_env(
            cx,
            item.map_or_else(
                || Rc::new([]) as Rc<[Predicate]>,
                |item| cx.environment(item),
            ),
        )
    }

    fn with_env(cx: &'a Context, env: Rc<[Predicate]>) -> Solver<'a> {
        Solver {
            cx,
            table: Table::default(),
            env,
            reveal: false,
            doubts_models: false,
            body: None,
            closures: Vec::new(),
            known: HashMap::default(),
            depth: 0,
            fuel: FUEL,
        }
    }

    pub fn subject(&self, ty: &Ty) -> crate::resolve::Subject {
        let ty = self.table.shallow(ty);
        match ty.kind() {
            TyKind::Ref(_, target) => self.subject(target),
            _ => self.cx.subject(&ty, self.is_scalar(&ty)),
        }
    }

    /// Runs `f` and forgets what it learnt. The result may hold no variable that it made.
    pub fn probe<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.table.snapshot();
        let result = f(self);
        self.table.roll_back(start);
        result
    }

    /// Runs `f` with `doubts_models`, and without the outcomes that were found without it.
    pub fn doubting<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> T {
        let known = std::mem::take(&mut self.known);
        self.doubts_models = true;
        let result = f(self);
        (self.known, self.doubts_models) = (known, false);
        result
    }

    /// Runs `f` one level deeper, unless that is too deep or the fuel is spent.
    pub fn deeper<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.fuel = self.fuel.saturating_sub(1);
        if self.depth > MAX_DEPTH {
            self.fuel = 0;
        }
        if self.fuel == 0 {
            return None;
        }
        self.depth += 1;
        let result = f(self);
        self.depth -= 1;
        Some(result)
    }

    /// Whether the trait holds, with nothing learnt.
    pub fn test(&mut self, bound: TraitRef) -> Outcome {
        self.probe(|solver| solver.solve(vec![Predicate::Trait(bound)]))
    }

    /// Works on the predicates, and on all that they need, until no more can be learnt.
    pub fn solve(&mut self, mut pending: Vec<Predicate>) -> Outcome {
        let mut blocked = None;
        loop {
            let before = self.table.progress();
            let mut stuck = Vec::new();
            for predicate in pending {
                match self.advance(predicate, &mut stuck) {
                    Outcome::No => return Outcome::No,
                    Outcome::Blocked(why) => blocked = blocked.or(Some(why)),
                    Outcome::Yes | Outcome::Maybe => {}
                }
            }
            if stuck.is_empty() || before == self.table.progress() || self.fuel == 0 {
                return blocked.map_or(
                    if stuck.is_empty() {
                        Outcome::Yes
                    } else {
                        Outcome::Maybe
                    },
                    Outcome::Blocked,
                );
            }
            pending = stuck;
        }
    }

    /// Takes one predicate as far as it goes, and adds to `stuck` the parts that must wait.
    pub fn advance(&mut self, predicate: Predicate, stuck: &mut Vec<Predicate>) -> Outcome {
        let predicate = predicate.map(&mut |ty| self.table.resolve(ty));
        let is_closed = |bound: &TraitRef| !bound.args.iter().any(Ty::has_infer);
        if let Predicate::Trait(bound) = &predicate
            && let Some(outcome) = self.known.get(bound)
        {
            return outcome.clone();
        }
        let outcome = self.deeper(|solver| {
            let mut nested = Vec::new();
            let outcome = match &predicate {
                Predicate::Unknown(_, why) => Outcome::Blocked((**why).clone()),
                Predicate::Trait(bound) => match solver.select(bound, &mut nested) {
                    Selection::Failed(outcome) => outcome,
                    _ => Outcome::Yes,
                },
                Predicate::Projection(alias, args, expected) => {
                    match solver.project(*alias, args, &mut nested) {
                        Ok(ty) if solver.table.unify(&ty, expected) => Outcome::Yes,
                        Ok(ty) => ty.obstacle().map_or(Outcome::No, Outcome::Blocked),
                        Err(outcome) => outcome,
                    }
                }
            };
            match (outcome, &predicate) {
                (Outcome::Maybe, _) => {
                    stuck.push(predicate.clone());
                    Outcome::Maybe
                }
                (Outcome::Yes, Predicate::Trait(bound))
                    if is_closed(bound) && !solver.mentions_open_closure(bound) =>
                {
                    solver.solve(nested)
                }
                (Outcome::Yes, _) => solver.advance_all(nested, stuck),
                (failure, _) => failure,
            }
        });
        let outcome = outcome.unwrap_or_else(|| Outcome::Blocked(overflow()));
        if let Predicate::Trait(bound) = predicate
            && is_closed(&bound)
            && outcome != Outcome::Maybe
            && !self.mentions_open_closure(&bound)
        {
            self.known.insert(bound, outcome.clone());
        }
        outcome
    }

    fn advance_all(&mut self, predicates: Vec<Predicate>, stuck: &mut Vec<Predicate>) -> Outcome {
        let mut overall = Outcome::Yes;
        for predicate in predicates {
            match self.advance(predicate, stuck) {
                Outcome::No => return Outcome::No,
                Outcome::Yes => {}
                outcome => {
                    overall = if matches!(overall, Outcome::Blocked(_)) {
                        overall
                    } else {
                        outcome
                    }
                }
            }
        }
        overall
    }

    /// Such a type has variables in its signature, though none is in the type itself.
    fn mentions_open_closure(&self, bound: &TraitRef) -> bool {
        self.body.is_some() && bound.args.iter().any(Ty::has_closure)
    }

    /// Normalises a type that has no variable.
    pub fn normalise_fully(&mut self, ty: &Ty) -> Ty {
        self.probe(|solver| {
            let mut nested = Vec::new();
            let normal = solver.normalise(ty, &mut nested);
            let outcome = solver.solve(nested);
            match (solver.table.resolve(&normal), outcome) {
                (normal, _) if !normal.has_infer() => normal,
                (_, Outcome::Blocked(why)) => Ty::unknown(why),
                _ => Ty::unknown(obstacle(
                    ObstacleKind::Inference,
                    format!("the type `{}` cannot be worked out", solver.cx.show(ty)),
                    Span::default(),
                )),
            }
        })
    }

    /// Why a trait that must hold, since the crate compiles, is not seen to.
    pub fn explain(&mut self, bound: &TraitRef, span: Span) -> Obstacle {
        let mut bound = TraitRef::new(
            bound.id,
            bound.args.iter().map(|arg| self.table.resolve(arg)),
        );
        for _ in 0..MAX_DEPTH {
            let inner = self.probe(|solver| {
                let mut nested = Vec::new();
                solver.select(&bound, &mut nested);
                nested.into_iter().find_map(|needed| {
                    match needed.map(&mut |ty| solver.table.resolve(ty)) {
                        // The marker traits of the models would mean nothing to a user.
                        Predicate::Trait(needed)
                            if !needed.args.iter().any(Ty::has_infer)
                                && !solver
                                    .cx
                                    .index
                                    .traits
                                    .get(needed.id)
                                    .members
                                    .list
                                    .borrow()
                                    .is_empty() =>
                        {
                            (solver.test(needed.clone()) == Outcome::No
                                && solver.cx.trait_path_is_real(needed.id))
                            .then_some(needed)
                        }
                        _ => None,
                    }
                })
            });
            let Some(inner) = inner else { break };
            bound = inner;
        }
        let (kind, why) = match self.test(bound.clone()) {
            Outcome::Blocked(why) => return placed(why, span),
            Outcome::No
                if self.cx.index.traits.get(bound.id).origin == crate::resolve::Origin::Model =>
            {
                (ObstacleKind::MissingModel, "has no model")
            }
            Outcome::No => (ObstacleKind::Inference, "is not found"),
            Outcome::Yes | Outcome::Maybe => (ObstacleKind::Inference, "cannot be chosen"),
        };
        obstacle(
            kind,
            format!(
                "the impl of `{}` for `{}` {why}",
                self.cx.show_trait(&bound),
                self.cx.show(&bound.args[0])
            ),
            span,
        )
    }
}

impl Context {
    /// Whether a user would know the trait: it is theirs, or the real standard library has it.
    fn trait_path_is_real(&self, id: crate::resolve::TraitId) -> bool {
        let declared = self.index.traits.get(id);
        let is_listed = |(member, _): &(String, _)| {
            crate::resolve::surface::traits_with(member).any(|name| name == declared.name)
        };
        declared.origin != crate::resolve::Origin::Model
            || declared.members.list.borrow().iter().any(is_listed)
    }
}

/// Gives an obstacle that has no place the place of the code that met it.
pub(super) fn placed(why: Obstacle, span: Span) -> Obstacle {
    if why.span == Span::default() {
        Obstacle { span, ..why }
    } else {
        why
    }
}
