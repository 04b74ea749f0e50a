//! Exact queries on one small polyhedron: is it empty, and how large can a form get on it?

use super::limit::spend;
use super::{Constraint, Lin, Q, Sym};

/// What a row or a column of the tableau stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    /// The value of the inequality with this index, which is never negative.
    Slack(usize),
    Free(Sym),
    /// The value of an equality.
    Zero,
}

/// A non-empty polyhedron in dictionary form: each row gives one variable in terms of the columns,
/// with its constant last, and setting all columns to zero gives a point of the polyhedron.
pub struct Tableau {
    columns: Vec<Variable>,
    basis: Vec<Variable>,
    rows: Vec<Vec<Q>>,
}

impl Tableau {
    /// `None` if the constraints have no rational solution.
    pub fn new<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Option<Tableau> {
        let constraints: Vec<&Constraint> = constraints.into_iter().collect();
        let mut syms: Vec<Sym> = constraints.iter().flat_map(|c| c.lin().syms()).collect();
        syms.sort_unstable();
        syms.dedup();
        spend(10 + constraints.len() * syms.len());
        let mut tableau = Tableau {
            columns: syms.iter().map(|&sym| Variable::Free(sym)).collect(),
            basis: Vec::new(),
            rows: Vec::new(),
        };
        for (index, constraint) in constraints.iter().enumerate() {
            let mut row = vec![Q::ZERO; syms.len() + 1];
            for (sym, q) in constraint.lin().terms() {
                row[syms.partition_point(|other| other < sym)] = *q;
            }
            row[syms.len()] = constraint.lin().constant;
            tableau.rows.push(row);
            tableau.basis.push(if constraint.is_equality() {
                Variable::Zero
            } else {
                Variable::Slack(index)
            });
        }
        // Short rows first: they cause the least fill.
        let mut order: Vec<usize> = (0..constraints.len()).collect();
        order.sort_by_key(|&row| {
            (
                !constraints[row].is_equality(),
                constraints[row].lin().terms().len(),
            )
        });
        for row in order {
            let free = (0..syms.len()).find(|&column| {
                !tableau.rows[row][column].is_zero()
                    && matches!(tableau.columns[column], Variable::Free(_))
            });
            match free {
                Some(column) => tableau.pivot(row, column, None),
                None if constraints[row].is_equality()
                    && !tableau.rows[row][syms.len()].is_zero() =>
                {
                    return None;
                }
                None => {}
            }
        }
        tableau.make_feasible().then_some(tableau)
    }

    /// Exchanges a row's variable with a column's.
    fn pivot(&mut self, row: usize, column: usize, objective: Option<&mut Vec<Q>>) {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let inverse = Q::ONE / solved[column];
        solved[column] = Q::int(-1);
        let mut used = Vec::new();
        for (at, entry) in solved.iter_mut().enumerate() {
            if !entry.is_zero() {
                *entry = -(*entry * inverse);
                used.push(at);
            }
        }
        spend(self.rows.len() * used.len());
        for other in self.rows.iter_mut().chain(objective) {
            if other.is_empty() || other[column].is_zero() {
                continue;
            }
            let factor = std::mem::take(&mut other[column]);
            for &at in &used {
                other[at] += factor * solved[at];
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basis[row], &mut self.columns[column]);
    }

    fn slack_rows(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.rows.len()).filter(|&row| matches!(self.basis[row], Variable::Slack(_)))
    }

    /// The column that raises `row`. Always taking the least variable prevents cycling.
    fn entering(&self, row: &[Q]) -> Option<usize> {
        (0..self.columns.len())
            .filter(|&column| {
                row[column].is_positive() && matches!(self.columns[column], Variable::Slack(_))
            })
            .min_by_key(|&column| self.columns[column])
    }

    fn make_feasible(&mut self) -> bool {
        let last = self.columns.len();
        while let Some(row) = self
            .slack_rows()
            .filter(|&row| self.rows[row][last].is_negative())
            .min_by_key(|&row| self.basis[row])
        {
            match self.entering(&self.rows[row]) {
                Some(column) => self.pivot(row, column, None),
                None => return false,
            }
        }
        true
    }

    /// The greatest value of `lin`, or `None` if it has none.
    pub fn max(&mut self, lin: &Lin) -> Option<Q> {
        let last = self.columns.len();
        spend((1 + lin.terms().len()) * last);
        let mut objective = vec![Q::ZERO; last + 1];
        objective[last] = lin.constant;
        for &(sym, q) in lin.terms() {
            if let Some(row) = self
                .basis
                .iter()
                .position(|&variable| variable == Variable::Free(sym))
            {
                for (sum, entry) in objective.iter_mut().zip(&self.rows[row]) {
                    if !entry.is_zero() {
                        *sum += q * *entry;
                    }
                }
            } else {
                objective[self
                    .columns
                    .iter()
                    .position(|&variable| variable == Variable::Free(sym))?] += q;
            }
        }
        if (0..last).any(|column| {
            !objective[column].is_zero() && matches!(self.columns[column], Variable::Free(_))
        }) {
            return None;
        }
        while let Some(column) = self.entering(&objective) {
            let row = self
                .slack_rows()
                .filter(|&row| self.rows[row][column].is_negative())
                .min_by_key(|&row| {
                    (
                        self.rows[row][last] / -self.rows[row][column],
                        self.basis[row],
                    )
                })?;
            self.pivot(row, column, Some(&mut objective));
        }
        Some(if lin.is_integral() {
            objective[last].floor()
        } else {
            objective[last]
        })
    }

    /// The least value of `lin`, or `None` if it has none.
    pub fn min(&mut self, lin: &Lin) -> Option<Q> {
        self.max(&-lin).map(|value| -value)
    }

    pub fn is_nonnegative(&mut self, lin: &Lin) -> bool {
        self.min(lin).is_some_and(|least| !least.is_negative())
    }

    pub fn entails(&mut self, constraint: &Constraint) -> bool {
        self.is_nonnegative(constraint.lin())
            && (!constraint.is_equality() || self.is_nonnegative(&-constraint.lin()))
    }
}
