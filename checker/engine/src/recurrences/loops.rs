//! Summarises a loop from one symbolic pass over its body.

use super::rounds::{Heads, Paths, Round, renaming};
use super::summation::Open;
use super::{Effort, Outcome, Solver, State, Summary};
use crate::lean::{Listed, Map, PushAll};
use crate::math::{Constraint, Polyhedron, Sym, Syms};
use crate::sizes::{Loop, Target, Var, footprint};
use crate::span::ObstacleKind;

/// How many tests deep a loop is split into cases.
const MAX_SPLITS: usize = 3;

impl Solver<'_> {
    /// The summary of the loop as entered from these states, and the variables that are its inputs.
    pub(super) fn close_loop(
        &mut self,
        repeated: &Loop,
        states: &mut [State],
    ) -> Outcome<(Summary, Vec<Var>)> {
        let (read, written) = footprint(&repeated.body);
        let live = &self.sketch.live_at[repeated.target.0];
        let (changing, fixed): (Vec<Var>, Vec<Var>) = live
            .iter()
            .filter(|var| read.contains(var) || written.contains(var))
            .partition(|var| written.contains(var));
        let mut syms_for = |vars: &[Var]| -> Vec<Sym> {
            vars.iter().map(|var| self.fresh(var.is_integer())).listed()
        };
        let mut heads = Heads {
            unpaid: Syms::new(),
            fixed: syms_for(&fixed),
            first: syms_for(&changing),
            now: syms_for(&changing),
            next: syms_for(&changing),
        };
        let first_local = heads.now.first().map_or(self.next_sym, |sym| sym.index());
        let (vars, syms) = (
            [&fixed[..], &changing[..]].concat(),
            [&heads.fixed[..], &heads.now[..]].concat(),
        );

        heads.unpaid.extend(
            vars.iter()
                .zip(&syms)
                .filter(|(var, _)| self.sketch.unpaid.contains(var))
                .map(|(_, sym)| *sym),
        );
        let entry = self.context_of(states, &vars, &syms);
        let inputs: Vec<(Var, Sym)> = vars.iter().copied().zip(syms).listed();
        let unit = self.loop_unit(repeated, &inputs, &entry);
        let mut summaries = self.recall(unit, &mut |this| {
            let summary = this.all_rounds(repeated, &heads, &inputs, &entry, &written)?;
            Ok(vec![this.in_scope(first_local, |this| this.tidy(summary))])
        })?;
        Ok((summaries.remove(0), vars))
    }

    fn all_rounds(
        &mut self,
        repeated: &Loop,
        heads: &Heads,
        inputs: &[(Var, Sym)],
        entry: &Polyhedron,
        written: &Syms,
    ) -> Outcome<Summary> {
        let live = &self.sketch.live_at[repeated.target.0];
        let changing = &inputs[heads.fixed.len()..];
        let context = entry.projected(|sym| heads.fixed.contains(&sym));
        let solved = context.clone().solve_equalities();
        let entry = entry.substitute(|sym| solved.get(&sym).cloned());
        let run = |this: &mut Self, context: &Polyhedron| -> Outcome<Paths> {
            let body = this.summarise(&repeated.body, inputs, context.clone(), live)?;
            let mut paths = Paths {
                rounds: Vec::new(),
                exits: Vec::new(),
                peaks: body.peaks,
            };
            for (target, mut state) in body.exits {
                if target.is_none_or(|target| target == repeated.target) {
                    let next = changing
                        .iter()
                        .map(|&(var, _)| this.value(&mut state, &var.into()))
                        .listed();
                    paths.rounds.push(Round { state, next });
                } else {
                    state.values.retain(|var, _| written.contains(var));
                    paths.exits.push((target, state));
                }
            }
            Ok(paths)
        };
        let (paths, invariant) = match run(self, &context) {
            // An inner loop may end only because of what this one maintains: find that first.
            Err(reason)
                if self.effort == Effort::Thorough
                    && reason.obstacle.kind == ObstacleKind::UnboundedLoop =>
            {
                let invariant = heads.invariant(
                    &self.ignoring_cost(|this| run(this, &context))?.rounds,
                    &entry,
                );
                (
                    run(self, &invariant.meet(&context))?.within(&context),
                    invariant,
                )
            }
            Err(reason) => return Err(reason),
            Ok(paths) => {
                let invariant = heads.invariant(&paths.rounds, &entry);
                (paths, invariant)
            }
        };
        let mut paths = paths.within(&invariant);
        self.fold_last_rounds(heads, &mut paths);

        let mut summary = Summary {
            inputs: [&heads.fixed[..], &heads.first[..]].concat(),
            ..Summary::default()
        };
        let at_once = |state: &State| {
            Some(State {
                region: state.region.with(entry.clone()),
                ..state.clone()
            })
            .filter(|state| !state.region.linear.is_empty())
            .map(|state| state.substitute(&heads.at_first()))
        };
        summary.exits.push_all(
            paths
                .exits
                .iter()
                .filter_map(|(target, state)| Some((*target, at_once(state)?))),
        );
        summary
            .peaks
            .push_all(paths.peaks.iter().filter_map(at_once));
        for part in paths.apart(heads) {
            let later = self
                .by_cases(heads, &part, &entry, &invariant, MAX_SPLITS)
                .map_err(|open| match open {
                    Open::Rounds => repeated.blame.clone(),
                    Open::Cost => repeated.blame_for_cost.clone(),
                })?;
            summary.exits.push_all(later.exits);
            summary.peaks.push_all(later.peaks);
        }
        Ok(summary)
    }

    fn ignoring_cost<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (summaries, requests) = (std::mem::take(&mut self.summaries), self.requests.len());
        let ignored = std::mem::replace(&mut self.ignores_cost, true);
        let result = work(self);
        (self.ignores_cost, self.summaries) = (ignored, summaries);
        self.requests.truncate(requests);
        result
    }

    /// Makes each round that no other can follow part of the exits, so that it does not spoil the
    /// rate of the rest: the last chunk of a slice is short, but all the others are full.
    fn fold_last_rounds(&mut self, heads: &Heads, paths: &mut Paths) {
        let starts: Vec<Polyhedron> = paths
            .rounds
            .iter()
            .map(|round| heads.start_of(&round.state))
            .listed();
        let is_last =
            |round: &mut Round| !starts.iter().any(|start| heads.can_follow(round, start));
        let last: Vec<Round> = paths.rounds.extract_if(.., is_last).listed();
        if last.is_empty() {
            return;
        }
        let inputs = [&heads.fixed[..], &heads.now[..]].concat();
        let ends = self.refreshed(&Summary {
            inputs,
            exits: paths.exits.clone(),
            peaks: paths.peaks.clone(),
        });
        for round in last {
            let step = renaming(&heads.now, round.next);
            let then = |end: &State| {
                let mut both = end.substitute(&step);
                both.region.meet(round.state.region.clone());
                both.cost = &both.cost + &round.state.cost;
                (!both.region.linear.is_empty()).then_some(both)
            };
            paths.exits.push_all(
                ends.exits
                    .iter()
                    .filter_map(|(target, end)| Some((*target, then(end)?))),
            );
            paths.peaks.push_all(ends.peaks.iter().filter_map(then));
        }
    }

    /// Like [`Self::after_rounds`], but treats the two sides of a test apart if the loop never changes
    /// its outcome: `n*m` bounds two nested loops only where `m` is not negative.
    fn by_cases(
        &mut self,
        heads: &Heads,
        paths: &Paths,
        entry: &Polyhedron,
        invariant: &Polyhedron,
        splits: usize,
    ) -> Result<Summary, Open> {
        if paths.rounds.is_empty() {
            return Ok(Summary::default());
        }
        let tests = if splits > 0 {
            paths.steady_tests(heads)
        } else {
            Vec::new()
        };
        // Bounds that cover both sides exist, but they are not `hi - lo`, and where a signed limit is
        // below zero they are not even of the same degree.
        let is_signed = |test: &Constraint| {
            test.lin().syms().any(|sym| {
                entry
                    .tableau_for(&sym.into())
                    .is_some_and(|mut tableau| !tableau.is_nonnegative(&sym.into()))
            })
        };
        let is_difference = |test: &Constraint| {
            self.effort == Effort::Thorough
                && test.lin().terms().len() > 1
                && splits == MAX_SPLITS
                && heads.now.len() <= 3
        };
        let eager = tests
            .iter()
            .find(|test| is_signed(test) || is_difference(test));
        let signs = (splits > 0)
            .then(|| paths.steady_signs(heads, entry))
            .flatten();
        let sides = |test: &Constraint| [test.negation(), vec![test.clone()]].concat();
        let sides = match signs.or_else(|| eager.map(sides)) {
            Some(sides) => sides,
            None => match self.after_rounds(heads, paths, entry, invariant) {
                Ok(summary) => return Ok(summary),
                Err(open) => tests.first().map(sides).ok_or(open)?,
            },
        };
        let mut both = Summary::default();
        for side in sides {
            let (entry, invariant) = (entry.with([side.clone()]), invariant.with([side]));
            let part = self.by_cases(
                heads,
                &paths.within(&invariant),
                &entry,
                &invariant,
                splits - 1,
            )?;
            both.exits.push_all(part.exits);
            both.peaks.push_all(part.peaks);
        }
        Ok(both)
    }

    /// Eliminates what a summary need not mention, and merges its cases where nothing is lost.
    pub(super) fn tidy(&mut self, summary: Summary) -> Summary {
        let mut by_target: Map<Option<Target>, Vec<State>> = Map::new();
        for (target, mut state) in summary.exits {
            state.use_equalities(self.scope.first_local);
            by_target.entry(target).or_default().push(state);
        }
        let mut exits = Vec::new();
        for (target, states) in by_target {
            exits.push_all(
                self.reduce(states, self.max_cases() - 1, true)
                    .into_iter()
                    .map(|state| (target, state)),
            );
        }
        let mut peaks = summary.peaks;
        peaks
            .iter_mut()
            .for_each(|state| state.use_equalities(self.scope.first_local));
        Summary {
            inputs: summary.inputs,
            exits,
            peaks: self.reduce_peaks(peaks),
        }
    }
}
