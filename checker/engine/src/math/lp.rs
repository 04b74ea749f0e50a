//! Linear programs: solved in floats by `good_lp`, and believed only after an exact check.

use super::limit::{Exhausted, give_up, spend, within};
use super::presolve::{Presolved, presolve};
use super::{Lin, Q, Sym};
use crate::lean::{Listed, Map};
use good_lp::{
    Expression, ProblemVariables, ResolutionError, Solution, SolverModel, WithTimeLimit, variable,
};
use std::cell::Cell;

/// A larger program, after presolve, is not attempted.
const MAX_ROWS: usize = 2500;
/// The solver cannot be limited by steps. This is far above what any program within the other limits
/// takes, and is there so that rounding errors which make it circle cannot hang a build.
const STALL_SECONDS: f64 = 10.0;
const REPAIR_STEPS: u64 = 5_000_000;

/// How many programs were posed, and their rows before and after presolve.
#[derive(Clone, Copy, Debug, Default)]
pub struct LpTally {
    pub programs: usize,
    pub rows: usize,
    pub rows_left: usize,
}

thread_local! {
    static TALLY: Cell<LpTally> = Cell::default();
}

impl LpTally {
    /// What this thread has posed since the last call.
    pub fn take() -> LpTally {
        TALLY.take()
    }
}

/// An unknown of a linear program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub(super) usize);

/// The terms add up to the total. No column stands twice.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub terms: Vec<(Column, Q)>,
    pub total: Q,
}

#[derive(Clone, Default)]
pub struct LinearProgram {
    pub(super) is_free: Vec<bool>,
    pub(super) rows: Vec<Row>,
}

/// Values that satisfy every row exactly.
pub struct Assignment(Vec<Q>);

impl Assignment {
    pub fn value(&self, column: Column) -> Q {
        self.0[column.0]
    }
}

impl LinearProgram {
    pub fn free_column(&mut self) -> Column {
        self.is_free.push(true);
        Column(self.is_free.len() - 1)
    }

    pub fn nonnegative_column(&mut self) -> Column {
        self.is_free.push(false);
        Column(self.is_free.len() - 1)
    }

    /// Requires that the terms, whose columns differ, add up to the total.
    pub fn require(&mut self, terms: Vec<(Column, Q)>, total: Q) {
        self.rows.push(Row { terms, total });
    }

    /// A solution that makes the sum of the measures small while none is negative. The measures
    /// only guide the choice: the rows alone are guaranteed.
    pub fn minimize(&self, measures: &[Vec<(Column, f64)>]) -> Option<Assignment> {
        self.solve_with(|presolved| suggest(presolved, &self.is_free, measures))
    }

    fn solve_with(
        &self,
        solver: impl FnOnce(&Presolved) -> Option<Vec<f64>>,
    ) -> Option<Assignment> {
        let presolved = presolve(&self.rows, &self.is_free);
        let LpTally {
            programs,
            rows,
            rows_left,
        } = TALLY.get();
        let left = presolved
            .as_ref()
            .map_or(0, |presolved| presolved.rows.len());
        TALLY.set(LpTally {
            programs: programs + 1,
            rows: rows + self.rows.len(),
            rows_left: rows_left + left,
        });
        let presolved = presolved.filter(|_| left <= MAX_ROWS)?;
        let guess = solver(&presolved)?;
        let checked = |mut values: Vec<Q>| {
            presolved.complete(&mut values);
            self.holds(&values).then_some(values)
        };
        let round = |(fixed, guess): (&Option<Q>, &f64)| {
            fixed.or_else(|| Q::near(*guess)).unwrap_or_default()
        };
        let rounded: Vec<Q> = presolved.fixed.iter().zip(&guess).map(round).listed();
        let found = within(REPAIR_STEPS, || checked(rounded.clone()))
            .ok()
            .flatten();
        found
            .or_else(|| {
                within(REPAIR_STEPS, || {
                    checked(repair(&presolved.rows, &guess, rounded)?)
                })
                .ok()?
            })
            .map(Assignment)
    }

    fn holds(&self, values: &[Q]) -> bool {
        let sum = |row: &Row| {
            row.terms
                .iter()
                .fold(Q::ZERO, |sum, (column, q)| sum + *q * values[column.0])
        };
        values.len() == self.is_free.len()
            && values
                .iter()
                .zip(&self.is_free)
                .all(|(value, &is_free)| is_free || !value.is_negative())
            && self.rows.iter().all(|row| sum(row) == row.total)
    }
}

/// Asks the floating-point solver.
///
/// Every variable that it sees is non-negative and has a positive price, each a little different.
/// The dual simplex method can then start at once and meets no ties, on which it would cycle.
fn suggest(
    presolved: &Presolved,
    is_free: &[bool],
    measures: &[Vec<(Column, f64)>],
) -> Option<Vec<f64>> {
    if presolved.rows.is_empty() && measures.is_empty() {
        return Some(vec![0.0; is_free.len()]);
    }
    let entries: usize = presolved.rows.iter().map(|row| row.terms.len()).sum();
    spend(2000 + 4 * entries * (10 + presolved.rows.len()));
    let (mut variables, mut objective) = (ProblemVariables::new(), Expression::default());
    let (nudge, mut jitter) = (if measures.is_empty() { 1.0 } else { 1e-5 }, 0.0);
    let mut priced = |price: f64| {
        jitter = (jitter + std::f64::consts::FRAC_1_SQRT_2) % 1.0;
        let variable = variables.add(variable().min(0));
        objective.add_mul(price + nudge * (1.0 + jitter), variable);
        variable
    };
    let totals: Vec<_> = measures.iter().map(|_| priced(1.0)).listed();
    let mut columns: Map<Column, Expression> = Map::new();
    let mut sum = |terms: &mut dyn Iterator<Item = (Column, f64)>| {
        let mut total = Expression::default();
        for (column, factor) in terms {
            if let Some(value) = presolved.fixed[column.0] {
                total += factor * value.to_f64();
                continue;
            }
            let value = columns.entry(column).or_insert_with(|| {
                if is_free[column.0] {
                    priced(0.0) - priced(0.0)
                } else {
                    priced(0.0).into()
                }
            });
            total.add_mul(factor, &*value);
        }
        total
    };
    let mut constraints = Vec::new();
    for row in &presolved.rows {
        constraints.push(
            sum(&mut row.terms.iter().map(|(column, q)| (*column, q.to_f64())))
                .eq(row.total.to_f64()),
        );
    }
    for (measure, total) in measures.iter().zip(totals) {
        constraints.push(sum(&mut measure.iter().copied()).eq(total));
    }
    let model = variables
        .minimise(objective)
        .using(good_lp::microlp)
        .with_time_limit(STALL_SECONDS);
    let solution = match model.with_all(constraints).solve() {
        Ok(solution) => solution,
        Err(ResolutionError::Other(_)) => give_up(Exhausted::Size),
        Err(_) => return None,
    };
    Some(
        (0..is_free.len())
            .map(|column| {
                columns
                    .get(&Column(column))
                    .map_or(0.0, |value| solution.eval(value))
            })
            .listed(),
    )
}

/// Solves the rows exactly over the columns that the guess uses. A vertex is fixed by which columns
/// those are, so this recovers it even where its denominators are too large to round to.
fn repair(rows: &[Row], guess: &[f64], mut values: Vec<Q>) -> Option<Vec<Q>> {
    let mut solved: Vec<(Sym, Lin)> = Vec::new();
    for row in rows {
        let mut used = Vec::new();
        for &(Column(column), q) in &row.terms {
            if guess[column].abs() > 1e-11 {
                used.push((Sym::new(column, false), q));
            } else {
                values[column] = Q::ZERO;
            }
        }
        let mut lin = Lin::from_terms(used, -row.total);
        for (sym, value) in &solved {
            spend(1 + lin.terms().len());
            lin.replace(*sym, value);
        }
        match lin.syms().next_back() {
            Some(sym) => solved.push((sym, lin.solve_for(sym))),
            None if lin.constant.is_zero() => {}
            None => return None,
        }
    }
    for (sym, value) in solved.iter().rev() {
        values[sym.index()] = value
            .substitute(|other| Some(values[other.index()].into()))
            .constant;
    }
    Some(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `x + y = total` and `x - y = gap`.
    fn pair(total: Q, gap: Q) -> (LinearProgram, Column) {
        let mut program = LinearProgram::default();
        let (x, y) = (program.nonnegative_column(), program.nonnegative_column());
        program.require(vec![(x, Q::ONE), (y, Q::ONE)], total);
        program.require(vec![(x, Q::ONE), (y, -Q::ONE)], gap);
        (program, x)
    }

    #[test]
    fn a_solver_that_lies_is_not_believed() {
        // The only solution has y = -1/2000000000000, which a float solver takes for zero.
        let (program, _) = pair(Q::ONE, Q::ONE + Q::new(1, 1_000_000_000_000));
        for lie in [
            [1.0, 0.0],
            [1.0, 1e-3],
            [f64::NAN, f64::INFINITY],
            [1.0, -5e-13],
        ] {
            assert!(program.solve_with(|_| Some(lie.to_vec())).is_none());
        }
        assert!(program.minimize(&[]).is_none());
    }

    #[test]
    fn a_vertex_with_a_large_denominator_is_recovered() {
        let gap = Q::new(1, 1_000_000_007);
        let (program, x) = pair(Q::ONE, gap);
        assert_eq!(
            program.minimize(&[]).unwrap().value(x),
            (Q::ONE + gap) / Q::int(2)
        );
    }
}
