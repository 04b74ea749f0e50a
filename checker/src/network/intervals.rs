//! Solves the interval constraints on the sizes of the wires.
//!
//! Each size ascends from nothing, with widening where a feedback cycle closes, and is then narrowed.
//! A cycle that passes a value on unchanged keeps whatever widening gave it, so the whole is run again
//! with the bounds that the last run met as thresholds, for as long as that helps.

use crate::lean::{Listed, PushAll, Set};
use crate::math::{Interval, Q};

/// How often a size may grow before it is widened.
const DELAY: usize = 3;
const NARROWINGS: usize = 4;
const RESTARTS: usize = 5;

/// None is a size of a wire that never has a value.
pub type Solution = Vec<Option<Interval>>;

type Apply<'a> = Box<dyn Fn(&[Interval]) -> Vec<Interval> + 'a>;

/// Says that `target` holds each interval that `apply` gives for those of the `sources`.
pub struct Constraint<'a> {
    pub target: usize,
    /// Each with whether it is 0 when its wire is empty, and not needed.
    pub sources: Vec<(usize, bool)>,
    pub apply: Apply<'a>,
}

/// How a size lost its upper bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    Widened,
    /// The constraint with this index gave it none.
    By(usize),
}

pub struct Solved {
    pub sizes: Solution,
    /// The sizes that have no upper bound, in the order in which they lost it.
    pub losses: Vec<(usize, Loss)>,
}

pub fn ranges(sources: &[(usize, bool)], solution: &Solution) -> Option<Vec<Interval>> {
    let range = |&(size, is_optional): &(usize, bool)| {
        let absent = is_optional.then_some(Interval::point(Q::ZERO));
        solution[size]
            .into_iter()
            .chain(absent)
            .reduce(Interval::join)
    };
    sources.iter().map(range).collect()
}

struct Solver<'a> {
    constraints: &'a [Constraint<'a>],
    /// For each constraint, its last sources and what it gave for them.
    last: Vec<Option<(Vec<Interval>, Vec<Interval>)>>,
}

impl Solver<'_> {
    fn cases(&mut self, index: usize, solution: &Solution) -> Vec<Interval> {
        let constraint = &self.constraints[index];
        let Some(sources) = ranges(&constraint.sources, solution) else {
            return Vec::new();
        };
        let last = self.last[index]
            .take()
            .filter(|(known, _)| *known == sources);
        let cases = last.map_or_else(|| (constraint.apply)(&sources), |(_, cases)| cases);
        self.last[index].insert((sources, cases)).1.clone()
    }

    /// The hull of what the constraints give for one size, and the first that gives no upper bound.
    fn next(&mut self, size: usize, solution: &Solution) -> (Option<Interval>, Option<usize>) {
        let (mut hull, mut unbounded) = (None::<Interval>, None);
        for index in
            (0..self.constraints.len()).filter(|index| self.constraints[*index].target == size)
        {
            for case in self.cases(index, solution) {
                unbounded = unbounded.or(case.high.is_none().then_some(index));
                hull = Some(hull.map_or(case, |hull| hull.join(case)));
            }
        }
        (hull, unbounded)
    }

    fn run(&mut self, order: &[(usize, bool)], thresholds: &Set<Q>) -> Solved {
        let (mut sizes, mut losses): (Solution, _) = (vec![None; order.len()], Vec::new());
        let (mut growths, mut is_stable) = (vec![0; order.len()], false);
        while !std::mem::replace(&mut is_stable, true) {
            for &(size, closes_cycle) in order {
                let (Some(next), unbounded) = self.next(size, &sizes) else {
                    continue;
                };
                let grown = match sizes[size] {
                    Some(old) if closes_cycle && growths[size] > DELAY => {
                        old.widen(next, thresholds)
                    }
                    old => old.unwrap_or(next).join(next),
                };
                if grown.high.is_none() && sizes[size].is_none_or(|old| old.high.is_some()) {
                    losses.push((size, unbounded.map_or(Loss::Widened, Loss::By)));
                }
                if sizes[size].replace(grown) != Some(grown) {
                    growths[size] += 1;
                    is_stable = false;
                }
            }
        }
        for &(size, _) in order.iter().cycle().take(NARROWINGS * order.len()) {
            let next = self.next(size, &sizes).0;
            sizes[size] = sizes[size].zip(next).and_then(|(old, next)| old.meet(next));
        }
        Solved { sizes, losses }
    }
}

/// The sizes in reverse postorder, each with whether an edge leads back to it.
fn schedule(count: usize, constraints: &[Constraint]) -> Vec<(usize, bool)> {
    let mut successors = vec![Vec::new(); count];
    for constraint in constraints {
        constraint
            .sources
            .iter()
            .for_each(|(source, _)| successors[*source].push(constraint.target));
    }
    let (mut is_seen, mut is_open, mut closes_cycle) =
        (vec![false; count], vec![false; count], vec![false; count]);
    let roots = constraints
        .iter()
        .filter(|each| each.sources.is_empty())
        .map(|each| each.target);
    let mut finished = Vec::new();
    for root in roots.chain(0..count) {
        let mut path = Vec::from_iter((!is_seen[root]).then_some(root));
        while let Some(&size) = path.last() {
            (is_seen[size], is_open[size]) = (true, true);
            match successors[size].pop() {
                Some(next) if is_seen[next] => closes_cycle[next] |= is_open[next],
                Some(next) => path.push(next),
                None => {
                    is_open[size] = false;
                    finished.push_all(path.pop());
                }
            }
        }
    }
    finished
        .into_iter()
        .rev()
        .map(|size| (size, closes_cycle[size]))
        .listed()
}

pub fn solve(count: usize, constraints: &[Constraint]) -> Solved {
    let order = schedule(count, constraints);
    let mut solver = Solver {
        constraints,
        last: vec![None; constraints.len()],
    };
    let mut thresholds = Set::from_iter([Q::ZERO]);
    let mut best = solver.run(&order, &thresholds);
    for _ in 0..RESTARTS {
        let known = thresholds.len();
        for index in 0..constraints.len() {
            thresholds.extend(
                solver
                    .cases(index, &best.sizes)
                    .iter()
                    .flat_map(|case| [case.low, case.high])
                    .flatten(),
            );
        }
        if thresholds.len() == known {
            break;
        }
        let next = solver.run(&order, &thresholds);
        // Each run's answer holds, so their intersection does.
        for (size, next) in best.sizes.iter_mut().zip(next.sizes) {
            *size = size.zip(next).and_then(|(size, next)| size.meet(next));
        }
        best.losses = next.losses;
    }
    best.losses
        .retain(|(size, _)| best.sizes[*size].is_some_and(|range| range.high.is_none()));
    best
}
