//! Guesses how far a recursion raises a ceiling, and proves the guess by induction.
//!
//! The hull of the cases of `max(a, b)` has no upper limit in common with them unless `a` and `b`
//! have one. So the result of a recursive call must be limited before paths are merged, not after.

use super::{Outcome, Solver, State, Summary};
use crate::lean::{Listed, PushAll};
use crate::math::{Constraint, Lin, Polyhedron, Sym};
use crate::sizes::RoutineId;

/// `output <= limit`, where the limit is in terms of the routine's inputs.
#[derive(Clone)]
pub(super) struct Hypothesis {
    pub routine: RoutineId,
    pub output: Sym,
    pub limit: Lin,
}

impl Solver<'_> {
    pub(super) fn run_bodies(&mut self, members: &[RoutineId]) -> Outcome<Vec<Summary>> {
        (members.iter())
            .map(|&id| self.run_routine(id, &Polyhedron::default()))
            .collect()
    }

    /// The most by which the paths that make no recursive call raise each ceiling over each other.
    fn guesses(&self, routine: RoutineId, body: &Summary) -> Vec<Hypothesis> {
        let (def, vars) = (&self.sketch.routines[routine.0], &self.sketch.vars);
        let base =
            || (body.exits.iter().map(|exit| &exit.1)).filter(|state| state.open_calls.is_empty());
        let mut guesses = Vec::new();
        for &output in def
            .outputs
            .iter()
            .filter(|var| vars[var.index()].is_ceiling)
        {
            for &input in def
                .inputs
                .iter()
                .filter(|var| vars[var.index()] == vars[output.index()])
            {
                let rise = |state: &State| {
                    state
                        .range(&(state.values.get(&output)? - &input.into()))?
                        .1
                };
                let most = base()
                    .map(rise)
                    .collect::<Option<Vec<_>>>()
                    .and_then(|rises| rises.into_iter().max());
                guesses.push_all(most.map(|most| Hypothesis {
                    routine,
                    output,
                    limit: &Lin::from(input) + &most.into(),
                }));
            }
        }
        guesses
    }

    /// The bodies once more, knowing of each recursive call all the guesses that prove each other.
    pub(super) fn by_induction(
        &mut self,
        members: &[RoutineId],
        bodies: Vec<Summary>,
    ) -> Outcome<Vec<Summary>> {
        let mut guesses: Vec<Hypothesis> = (members.iter().zip(&bodies))
            .flat_map(|(&id, body)| self.guesses(id, body))
            .listed();
        while !guesses.is_empty() {
            let outer = std::mem::replace(&mut self.hypotheses, guesses.clone());
            let assumed = self.run_bodies(members);
            self.hypotheses = outer;
            let (assumed, before) = (assumed?, guesses.len());
            for (&id, body) in members.iter().zip(&assumed) {
                let is_kept = |guess: &Hypothesis, state: &State| {
                    (state.values.get(&guess.output)).is_some_and(|value| {
                        state
                            .region
                            .linear
                            .entails(&Constraint::at_most(value, &guess.limit))
                    })
                };
                guesses.retain(|guess| {
                    guess.routine != id || body.exits.iter().all(|exit| is_kept(guess, &exit.1))
                });
            }
            if guesses.len() == before {
                return Ok(assumed);
            }
        }
        Ok(bodies)
    }

    /// What is taken to hold of a recursive call.
    pub(super) fn hypotheses_of(
        &self,
        routine: RoutineId,
        args: &[Lin],
        results: &[Sym],
    ) -> Vec<Constraint> {
        let def = &self.sketch.routines[routine.0];
        let of_call = |guess: &Hypothesis| {
            let result = results[def
                .outputs
                .iter()
                .position(|&output| output == guess.output)?];
            let limit = (guess.limit).substitute(|sym| {
                Some(args[def.inputs.iter().position(|&input| input == sym)?].clone())
            });
            Some(Constraint::at_most(&result.into(), &limit))
        };
        self.hypotheses
            .iter()
            .filter(|guess| guess.routine == routine)
            .filter_map(of_call)
            .listed()
    }
}
