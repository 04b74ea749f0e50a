//! Finds the size relations of a sketch, and closes its cost relations.
//!
//! In: a prepared [`Sketch`], and what holds of its inputs. Out: a [`Summary`], a few cases that
//! relate inputs, outputs and cost, which between them cover every run. Nothing here knows types,
//! budgets or metrics.
//!
//! Straight-line code is executed symbolically over polyhedra. A loop or a recursion is first closed
//! linearly, with the cost as one more variable, which finds amortised bounds for free. What that
//! leaves unbounded gets a potential function from a linear program.

mod arithmetic;
mod atoms;
mod coarsening;
mod envelope;
mod equation;
mod execute;
mod forks;
mod hypotheses;
mod join;
mod loops;
mod memo;
mod peaks;
mod potential;
mod recursion;
mod rounds;
mod state;
mod summation;
mod template;
mod unit;

pub use envelope::{envelope, readable};
pub use memo::Solved;
pub use state::State;

use crate::graph;
use crate::lean::Map;
use crate::math::{Polyhedron, Shared, Sym};
use crate::sizes::{RoutineId, Sketch, Target};
use crate::verdict::Unbounded;
use std::rc::Rc;
use std::sync::Arc;

/// How hard to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    /// One bound for each loop, and few cases.
    Quick,
    /// The same, avoiding the sizes that the budget does not name.
    Frugal,
    /// Every bound that might be the one that a budget needs.
    Thorough,
}

/// What a stretch of code does, in terms of its inputs. Its other symbols are its own.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub inputs: Vec<Sym>,
    /// The ways to leave, by a jump or at the end, each with its outputs and its net cost.
    pub exits: Vec<(Option<Target>, State)>,
    /// The cost so far, after each charge of any run, whether or not that run ever ends.
    pub peaks: Vec<State>,
}

impl Summary {
    fn cases(&self) -> impl Iterator<Item = &State> {
        self.exits.iter().map(|exit| &exit.1).chain(&self.peaks)
    }
}

type Outcome<T> = Result<T, Arc<Unbounded>>;

/// Summarises the entry routine on the inputs in `context`.
pub fn summarise(sketch: &Sketch, context: &Polyhedron, effort: Effort) -> Outcome<Summary> {
    let calls = sketch.call_graph();
    let component = graph::components(&calls);
    let mut solver = Solver {
        sketch,
        effort,
        is_recursive: graph::on_cycle(&calls, &component),
        component,
        summaries: Map::new(),
        table: memo::newest_table(),
        identities: vec![[None; 2]; sketch.routines.len()],
        requests: Vec::new(),
        next_sym: sketch.vars.len(),
        ignores_cost: false,
        hypotheses: Vec::new(),
        scope: Scope::default(),
    };
    solver.run_routine(RoutineId(0), context)
}

struct Solver<'a> {
    sketch: &'a Sketch,
    effort: Effort,
    component: Vec<usize>,
    is_recursive: Vec<bool>,
    summaries: Map<RoutineId, Rc<Summary>>,
    table: Shared<memo::Table>,
    /// Of each routine, with its cost and without.
    identities: Vec<[Option<(usize, usize)>; 2]>,
    /// Made by the loops and routines that are being summarised.
    requests: Vec<memo::Request>,
    next_sym: usize,
    /// Only size relations are wanted for now.
    ignores_cost: bool,
    /// What is taken to hold of the recursive calls that are left open.
    hypotheses: Vec<hypotheses::Hypothesis>,
    scope: Scope,
}

/// The stretch of code being summarised.
#[derive(Default)]
struct Scope {
    /// Symbols before this one are its inputs, and are never eliminated.
    first_local: usize,
    /// The recursion that it belongs to. Calls within that are left open.
    component: Option<usize>,
    jumps: Map<Target, Vec<State>>,
    peaks: Vec<State>,
}

impl Solver<'_> {
    fn fresh(&mut self, is_integer: bool) -> Sym {
        self.next_sym += 1;
        Sym::new(self.next_sym - 1, is_integer)
    }

    /// How many states may stay apart where paths meet.
    fn max_cases(&self) -> usize {
        match self.effort {
            Effort::Quick | Effort::Frugal => 5,
            Effort::Thorough => 10,
        }
    }
}
