//! Works out associated types, and after inference also `impl Trait`.

use super::generics::{Item, Predicate, TraitRef};
use super::select::Selection;
use super::signatures::too_large;
use super::solver::{Outcome, Solver, overflow};
use super::table::{MAX_TYPE_SIZE, children, same_head};
use super::*;
use crate::lean::{Listed, PushAll};
use crate::resolve::*;
use crate::span::{Obstacle, ObstacleKind, Span};

impl Solver<'_> {
    /// Replaces each associated type by its value, or by a variable and a predicate in `nested`.
    pub fn normalise(&mut self, ty: &Ty, nested: &mut Vec<Predicate>) -> Ty {
        if !(ty.has_projection() || self.reveal && ty.has_opaque()) {
            return ty.clone();
        }
        if ty.size() > MAX_TYPE_SIZE {
            return Ty::unknown(too_large(Span::default()));
        }
        let ty = ty.map_children(&mut |child| self.normalise(child, nested));
        let normal = match ty.kind() {
            TyKind::Projection(alias, args) => self.deeper(|solver| {
                solver
                    .project(*alias, args, nested)
                    .unwrap_or_else(|outcome| match outcome {
                        Outcome::Blocked(why) => Ty::unknown(why),
                        _ => {
                            let value = solver.table.fresh();
                            nested.push(Predicate::Projection(*alias, args.clone(), value.clone()));
                            value
                        }
                    })
            }),
            TyKind::Opaque(id, args) if self.reveal => {
                self.deeper(|solver| match solver.hidden(*id, args) {
                    Ok(Some(hidden)) => solver.normalise(&hidden, nested),
                    Ok(None) => ty.clone(),
                    Err(why) => Ty::unknown(why),
                })
            }
            _ => return ty,
        };
        normal.unwrap_or_else(|| Ty::unknown(overflow()))
    }

    /// The trait that an associated type belongs to, with its share of the arguments.
    pub fn trait_of_alias(&self, alias: AliasId, args: &[Ty]) -> Option<TraitRef> {
        let Owner::Trait(id) = self.cx.index.aliases.get(alias).owner else {
            return None;
        };
        Some(TraitRef::new(
            id,
            args.iter()
                .take(self.cx.generics(Item::Trait(id)).params.len())
                .cloned(),
        ))
    }

    /// The normalised value of an associated type. It is itself where only a bound is known.
    pub fn project(
        &mut self,
        alias: AliasId,
        args: &Args,
        nested: &mut Vec<Predicate>,
    ) -> Result<Ty, Outcome> {
        let (cx, subject) = (self.cx, self.table.shallow(&args[0]));
        if self.table.is_free(&subject) {
            return Err(Outcome::Maybe);
        }
        let assumed = self.assumed(
            &subject,
            &|clause| matches!(clause, Predicate::Projection(own, ..) if *own == alias),
        );
        let itself = Ty::new(TyKind::Projection(
            alias,
            args.iter().map(|arg| self.table.resolve(arg)).collect(),
        ));
        if let Some(Predicate::Projection(_, _, value)) =
            self.choose_assumed(assumed, args, nested).transpose()?
        {
            return Ok(if value == itself {
                value
            } else {
                self.normalise(&value, nested)
            });
        }
        let goal = self.trait_of_alias(alias, args).ok_or(Outcome::No)?;
        // An impl's bounds matter here only where they decide its parameters, so a bound that the
        // models cannot show does not hide the type.
        let mut needed = Vec::new();
        let value = match self.select(&goal, &mut needed) {
            Selection::Failed(outcome) => return Err(outcome),
            Selection::Bound | Selection::Object => itself,
            Selection::Builtin => self
                .builtin_output(&goal, nested)
                .map_err(Outcome::Blocked)?
                .ok_or(Outcome::No)?,
            Selection::Impl(id, own) => {
                let block = cx.index.impls.get(id);
                let Some(member) = block.members.alias(&cx.index.aliases.get(alias).name) else {
                    return Err(block
                        .members
                        .unexpanded
                        .get()
                        .cloned()
                        .map_or(Outcome::No, Outcome::Blocked));
                };
                let all: Vec<_> = own.iter().chain(&args[goal.args.len()..]).cloned().listed();
                self.normalise(&cx.alias_ty(member).substitute(&all), nested)
            }
        };
        nested.push_all(needed.into_iter().filter(|clause| {
            match clause {
                Predicate::Trait(bound) => bound
                    .args
                    .iter()
                    .any(|arg| self.table.resolve(arg).has_infer()),
                Predicate::Projection(..) => true,
                Predicate::Unknown(..) => false,
            }
        }));
        Ok(value)
    }

    /// The type behind an `impl Trait`, or None if it hangs on a parameter of the root.
    fn hidden(&mut self, id: OpaqueId, args: &Args) -> Result<Option<Ty>, Obstacle> {
        let (cx, span) = (self.cx, self.cx.function(id.function).span);
        let args: Args = args.iter().map(|arg| self.table.resolve(arg)).collect();
        let Callee::Item(function, args) = self.callee(id.function, &args, span)? else {
            return Ok(None);
        };
        let hidden = if function == id.function {
            cx.body(BodyId::Fn(function))?
                .hidden
                .get(id.index as usize)
                .cloned()
        } else {
            counterpart(
                id,
                &cx.signature(id.function).result,
                &cx.signature(function).result,
            )
        };
        let unknown = || {
            obstacle(
                ObstacleKind::Inference,
                "the type behind this `impl Trait` cannot be worked out",
                span,
            )
        };
        Ok(Some(hidden.ok_or_else(unknown)?.substitute(&args)))
    }
}

/// The part of an impl's result type that stands where the trait's has this `impl Trait`.
fn counterpart(id: OpaqueId, declared: &Ty, implemented: &Ty) -> Option<Ty> {
    match declared.kind() {
        TyKind::Opaque(own, _) if *own == id => Some(implemented.clone()),
        kind if same_head(kind, implemented.kind()) => children(declared)
            .into_iter()
            .zip(children(implemented))
            .find_map(|(declared, implemented)| counterpart(id, declared, implemented)),
        _ => None,
    }
}
