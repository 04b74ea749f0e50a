//! Exact queries on one small polyhedron: is it empty, and how large can a form get on it?

use super::limit::spend;
use super::rational::{divide_out, gcd, plus, times};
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

/// One variable in terms of the columns: an integer for each, a constant, and last a positive
/// denominator for them all, which spares a division for each entry.
type Row = Vec<i128>;

/// A non-empty polyhedron in dictionary form. Setting all columns to zero gives a point of it.
pub struct Tableau {
    columns: Vec<Variable>,
    basis: Vec<Variable>,
    rows: Vec<Row>,
}

/// Replaces the variable of `column` in `row` by what `solved` says that it is.
fn eliminate(row: &mut Row, column: usize, solved: &Row) {
    let factor = std::mem::take(&mut row[column]);
    add_row(row, factor, solved);
}

/// Adds `factor` over the row's denominator, times `other`.
fn add_row(row: &mut Row, factor: i128, other: &Row) {
    let last = row.len() - 1;
    spend(last);
    let shared = if other[last] == 1 {
        1
    } else {
        gcd(factor, other[last])
    };
    let (scale, factor) = if shared == 1 {
        (other[last], factor)
    } else {
        (other[last] / shared, factor / shared)
    };
    let mut at = 0;
    // Plain loops: this is the hottest code, and inside the macro it is not optimised.
    while at <= last {
        if scale != 1 && row[at] != 0 {
            row[at] = times(row[at], scale);
        }
        if at < last && other[at] != 0 {
            row[at] = plus(row[at], times(factor, other[at]));
        }
        at += 1;
    }
    if row[last] != 1 {
        divide_out(row);
    }
}

impl Tableau {
    /// `None` if the constraints have no rational solution.
    pub fn new<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Option<Tableau> {
        let constraints: Vec<&Constraint> = constraints.into_iter().collect();
        let mut syms: Vec<Sym> = Vec::new();
        for constraint in &constraints {
            for (sym, _) in constraint.lin().terms() {
                if !syms.contains(sym) {
                    syms.push(*sym);
                }
            }
        }
        let width = syms.len();
        spend(20 + constraints.len() * width);
        let mut tableau = Tableau {
            columns: syms.iter().map(|&sym| Variable::Free(sym)).collect(),
            basis: Vec::new(),
            rows: Vec::new(),
        };
        for (index, constraint) in constraints.iter().enumerate() {
            // A constraint's coefficients are integers, and its scale does not matter.
            let (mut row, constant) = (vec![0; width + 2], constraint.lin().constant);
            for (sym, q) in constraint.lin().terms() {
                row[syms.iter().position(|other| other == sym).unwrap_or(0)] =
                    times(q.numerator(), constant.denominator());
            }
            (row[width], row[width + 1]) = (constant.numerator(), 1);
            tableau.rows.push(row);
            tableau.basis.push(if constraint.is_equality() {
                Variable::Zero
            } else {
                Variable::Slack(index)
            });
        }
        // Short rows first: they cause the least fill.
        let mut order: Vec<usize> = (0..constraints.len()).collect();
        order.sort_by_cached_key(|&row| {
            (
                !constraints[row].is_equality(),
                constraints[row].lin().terms().len(),
            )
        });
        for row in order {
            let free = (0..width).find(|&column| {
                tableau.rows[row][column] != 0
                    && matches!(tableau.columns[column], Variable::Free(_))
            });
            match free {
                Some(column) => tableau.pivot(row, column),
                None if constraints[row].is_equality() && tableau.rows[row][width] != 0 => {
                    return None;
                }
                None => {}
            }
        }
        tableau.make_feasible().then_some(tableau)
    }

    /// Exchanges a row's variable with a column's.
    fn pivot(&mut self, row: usize, column: usize) {
        let (mut solved, last) = (std::mem::take(&mut self.rows[row]), self.columns.len() + 1);
        let pivot = solved[column];
        (solved[column], solved[last]) = (-solved[last], -pivot);
        if pivot > 0 {
            solved.iter_mut().for_each(|entry| *entry = -*entry);
        }
        for other in &mut self.rows {
            if !other.is_empty() && other[column] != 0 {
                eliminate(other, column, &solved);
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basis[row], &mut self.columns[column]);
    }

    /// The column that raises `row`. Always taking the least variable prevents cycling.
    fn entering(&self, row: &Row) -> Option<usize> {
        let mut best: Option<(usize, usize)> = None;
        for (column, variable) in self.columns.iter().enumerate() {
            if let Variable::Slack(index) = *variable
                && row[column] > 0
                && best.is_none_or(|best| index < best.0)
            {
                best = Some((index, column));
            }
        }
        best.map(|best| best.1)
    }

    /// The row that reaches zero first as the column rises.
    fn leaving(&self, column: usize) -> Option<usize> {
        let (constant, mut best) = (self.columns.len(), None::<usize>);
        for (at, row) in self.rows.iter().enumerate() {
            if row[column] < 0 && matches!(self.basis[at], Variable::Slack(_)) {
                let is_sooner = |best: usize| {
                    let other = &self.rows[best];
                    (times(row[constant], -other[column]), self.basis[at])
                        < (times(other[constant], -row[column]), self.basis[best])
                };
                if best.is_none_or(is_sooner) {
                    best = Some(at);
                }
            }
        }
        best
    }

    fn make_feasible(&mut self) -> bool {
        let constant = self.columns.len();
        loop {
            let broken = (0..self.rows.len()).filter(|&row| {
                self.rows[row][constant] < 0 && matches!(self.basis[row], Variable::Slack(_))
            });
            let Some(row) = broken.min_by_key(|&row| self.basis[row]) else {
                return true;
            };
            match self.entering(&self.rows[row]) {
                Some(column) => self.pivot(row, column),
                None => return false,
            }
        }
    }

    /// The greatest value of `lin`, or `None` if it has none.
    pub fn max(&mut self, lin: &Lin) -> Option<Q> {
        let width = self.columns.len();
        let scale = lin.denominator();
        let mut objective = vec![0; width + 2];
        objective[width + 1] = 1;
        for &(sym, q) in lin.terms() {
            let factor = times((q * Q::int(scale)).numerator(), objective[width + 1]);
            if let Some(row) = self
                .basis
                .iter()
                .position(|&variable| variable == Variable::Free(sym))
            {
                add_row(&mut objective, factor, &self.rows[row]);
            } else {
                let column = self
                    .columns
                    .iter()
                    .position(|&variable| variable == Variable::Free(sym))?;
                objective[column] = plus(objective[column], factor);
            }
        }
        if (0..width).any(|column| {
            objective[column] != 0 && matches!(self.columns[column], Variable::Free(_))
        }) {
            return None;
        }
        while let Some(column) = self.entering(&objective) {
            let row = self.leaving(column)?;
            self.pivot(row, column);
            eliminate(&mut objective, column, &self.rows[row]);
        }
        let most = Q::new(objective[width], times(objective[width + 1], scale)) + lin.constant;
        Some(if lin.is_integral() {
            most.floor()
        } else {
            most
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
            && (!constraint.is_equality()
                || self
                    .max(constraint.lin())
                    .is_some_and(|most| !most.is_positive()))
    }
}
