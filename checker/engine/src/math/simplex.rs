//! Exact queries on one small polyhedron: is it empty, how large can a form get on it, and which of
//! its constraints do the others imply?
//!
//! The loops are plain: this is the hottest code, and inside the macro it is not optimised.

use super::integers::{divide_out, exactly, gcd, list_nonzero, plus, times};
use super::limit::{spend, within};
use super::{Constraint, Lin, Q, Sym, Syms};

/// A row is put in lowest terms only past this, or when it is the pivot's: dividing is slow.
const LARGE_DENOMINATOR: i128 = 1 << 12;

/// What a row or a column of the tableau stands for.
#[derive(Clone, Copy)]
enum Variable {
    /// The value of the inequality with this index, which is never negative.
    Slack(usize),
    Free(Sym),
    /// The value of an equality.
    Zero,
}

/// A non-empty polyhedron in dictionary form. Setting all columns to zero gives a point of it.
#[derive(Clone)]
pub struct Tableau {
    columns: Vec<Variable>,
    basis: Vec<Variable>,
    /// Row after row, each variable of the basis in terms of the columns: an integer for each, a
    /// constant, and last a positive denominator for them all, which spares a division for each entry.
    cells: Vec<i128>,
    /// The entries that are not zero in the row of the last pivot, kept for their memory.
    entries: Vec<(usize, i128)>,
}

/// Adds `factor` over the row's denominator, times the `entries` over `denominator`.
fn add_row(row: &mut [i128], factor: i128, entries: &[(usize, i128)], denominator: i128) {
    let (last, mut factor) = (row.len() - 1, factor);
    let mut at = 0;
    if denominator != 1 {
        let shared = gcd(factor, denominator);
        let scale = exactly(denominator, shared);
        factor = exactly(factor, shared);
        spend(if scale == 1 { 2 } else { last / 2 });
        while scale != 1 && at <= last {
            if row[at] != 0 {
                row[at] = times(row[at], scale);
            }
            at += 1;
        }
    }
    at = 0;
    while at < entries.len() {
        let (column, entry) = entries[at];
        row[column] = plus(row[column], times(factor, entry));
        at += 1;
    }
    spend(2 + at);
    if row[last] > LARGE_DENOMINATOR {
        spend(last);
        divide_out(row);
    }
}

/// Lists the entries of a row that are not zero, and returns its denominator.
fn list_entries(row: &[i128], entries: &mut Vec<(usize, i128)>) -> i128 {
    let last = row.len() - 1;
    list_nonzero(&row[..last], entries);
    row[last]
}

impl Tableau {
    /// `None` if the constraints have no rational solution.
    pub fn new<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Option<Tableau> {
        Tableau::of(&constraints.into_iter().collect::<Vec<_>>())
    }

    fn of(constraints: &[&Constraint]) -> Option<Tableau> {
        let mut syms = Syms::new();
        for constraint in constraints {
            syms.add_from(constraint.lin());
        }
        let width = syms.len();
        spend(20 + constraints.len() * width);
        let mut tableau = Tableau {
            columns: syms.iter().map(|&sym| Variable::Free(sym)).collect(),
            basis: Vec::with_capacity(constraints.len()),
            cells: vec![0; constraints.len() * (width + 2)],
            entries: Vec::with_capacity(width + 1),
        };
        // Equalities and then short rows are solved first: they cause the least fill.
        let mut order = Vec::with_capacity(constraints.len());
        for (index, constraint) in constraints.iter().enumerate() {
            // A constraint's coefficients are integers, and its scale does not matter.
            let (row, lin) = (tableau.row_mut(index), constraint.lin());
            for (sym, q) in lin.terms() {
                row[syms.position(*sym).unwrap_or(0)] =
                    times(q.numerator(), lin.constant.denominator());
            }
            (row[width], row[width + 1]) = (lin.constant.numerator(), 1);
            let (variable, rank) = match constraint.is_equality() {
                true => (Variable::Zero, lin.terms().len()),
                false => (Variable::Slack(index), width + 1 + lin.terms().len()),
            };
            tableau.basis.push(variable);
            order.push(rank as u64 * (1 << 32) + index as u64);
        }
        order.sort_unstable();
        for key in order {
            let at = key as u32 as usize;
            let (row, columns, mut column) = (tableau.row(at), &tableau.columns[..], 0);
            while column < width
                && (row[column] == 0 || !matches!(columns[column], Variable::Free(_)))
            {
                column += 1;
            }
            if column < width {
                tableau.pivot(at, column);
            } else if constraints[at].is_equality() && row[width] != 0 {
                return None;
            }
        }
        tableau.make_feasible().then_some(tableau)
    }

    fn row(&self, at: usize) -> &[i128] {
        let length = self.columns.len() + 2;
        &self.cells[at * length..(at + 1) * length]
    }

    fn row_mut(&mut self, at: usize) -> &mut [i128] {
        let length = self.columns.len() + 2;
        &mut self.cells[at * length..(at + 1) * length]
    }

    /// Exchanges a row's variable with a column's. Returns the denominator of the row's `entries`.
    fn pivot(&mut self, row: usize, column: usize) -> i128 {
        let (length, cells) = (self.columns.len() + 2, &mut self.cells[..]);
        let solved = &mut cells[row * length..(row + 1) * length];
        if solved[length - 1] != 1 {
            divide_out(solved);
        }
        let pivot = solved[column];
        (solved[column], solved[length - 1]) = (-solved[length - 1], -pivot);
        let mut at = 0;
        while pivot > 0 && at < length {
            solved[at] = -solved[at];
            at += 1;
        }
        let denominator = list_entries(solved, &mut self.entries);
        let (entries, mut start) = (&self.entries[..], 0);
        spend(length + self.basis.len());
        while start < cells.len() {
            let factor = cells[start + column];
            if factor != 0 && start != row * length {
                cells[start + column] = 0;
                add_row(
                    &mut cells[start..start + length],
                    factor,
                    entries,
                    denominator,
                );
            }
            start += length;
        }
        std::mem::swap(&mut self.basis[row], &mut self.columns[column]);
        denominator
    }

    /// The column that moves `row` in the direction of `sign`. Always taking the least variable prevents cycling.
    fn entering(&self, row: &[i128], sign: i128) -> Option<usize> {
        let (columns, mut best, mut least, mut column) = (&self.columns[..], None, usize::MAX, 0);
        while column < columns.len() {
            if row[column] != 0
                && (row[column] > 0) == (sign > 0)
                && let Variable::Slack(index) = columns[column]
                && index < least
            {
                (best, least) = (Some(column), index);
            }
            column += 1;
        }
        best
    }

    /// The row that reaches zero first as the column moves in the direction of `sign`.
    fn leaving(&self, column: usize, sign: i128) -> Option<usize> {
        let (constant, cells, basis) = (self.columns.len(), &self.cells[..], &self.basis[..]);
        let (mut best, mut at) = (None, 0);
        let (mut best_room, mut best_rate, mut best_index) = (1, 0, 0);
        while at < basis.len() {
            let (start, entry) = (at * (constant + 2), cells[at * (constant + 2) + column]);
            let rate = if sign > 0 { -entry } else { entry };
            if rate > 0
                && let Variable::Slack(index) = basis[at]
            {
                let room = cells[start + constant];
                let (own, other) = (times(room, best_rate), times(best_room, rate));
                if own < other || (own == other && index < best_index) {
                    (best, best_room, best_rate, best_index) = (Some(at), room, rate, index);
                }
            }
            at += 1;
        }
        best
    }

    fn make_feasible(&mut self) -> bool {
        let constant = self.columns.len();
        loop {
            let (cells, basis) = (&self.cells[..], &self.basis[..]);
            let (mut broken, mut least, mut at) = (None, usize::MAX, 0);
            while at < basis.len() {
                if cells[at * (constant + 2) + constant] < 0
                    && let Variable::Slack(index) = basis[at]
                    && index < least
                {
                    (broken, least) = (Some(at), index);
                }
                at += 1;
            }
            let Some(row) = broken else { return true };
            match self.entering(self.row(row), 1) {
                Some(column) => self.pivot(row, column),
                None => return false,
            };
        }
    }

    /// Raises the objective as far as it goes, or until `is_enough` says so of its constant and its
    /// denominator. Returns those, unless it stopped early or found no limit.
    fn raise(
        &mut self,
        mut objective: Vec<i128>,
        is_enough: &dyn Fn(i128, i128) -> bool,
    ) -> Option<(i128, i128)> {
        let width = self.columns.len();
        while !is_enough(objective[width], objective[width + 1]) {
            let Some(column) = self.entering(&objective, 1) else {
                return Some((objective[width], objective[width + 1]));
            };
            let denominator = self.pivot(self.leaving(column, 1)?, column);
            let factor = std::mem::take(&mut objective[column]);
            add_row(&mut objective, factor, &self.entries, denominator);
        }
        None
    }

    /// The terms of `lin`, times a `scale` that makes them whole, as a row. `None` if nothing limits them.
    fn objective(&mut self, lin: &Lin, scale: i128) -> Option<Vec<i128>> {
        let width = self.columns.len();
        let mut objective = vec![0; width + 2];
        objective[width + 1] = 1;
        for &(sym, q) in lin.terms() {
            let factor = times((q * Q::int(scale)).numerator(), objective[width + 1]);
            let is_it =
                |variable: &Variable| matches!(variable, Variable::Free(own) if own.0 == sym.0);
            if let Some(at) = self.basis.iter().position(is_it) {
                let row = &self.cells[at * (width + 2)..(at + 1) * (width + 2)];
                let denominator = list_entries(row, &mut self.entries);
                add_row(&mut objective, factor, &self.entries, denominator);
            } else {
                let column = self.columns.iter().position(is_it)?;
                objective[column] = plus(objective[column], factor);
            }
        }
        let is_loose =
            |at: usize| objective[at] != 0 && matches!(self.columns[at], Variable::Free(_));
        (!(0..width).any(is_loose)).then_some(objective)
    }

    /// The greatest value of `lin` times `sign`. `None` if it has none, or passes the `limit`.
    fn furthest(&mut self, lin: &Lin, sign: i128, limit: Option<Q>) -> Option<Q> {
        let (scale, is_integral) = (lin.denominator(), lin.is_integral());
        let constant = lin.constant * Q::int(sign);
        let value = |numerator: i128, denominator: i128| {
            let value = Q::new(numerator, times(denominator, scale)) + constant;
            if is_integral { value.floor() } else { value }
        };
        let is_past = |numerator, denominator| {
            limit.is_some_and(|limit| value(numerator, denominator) > limit)
        };
        let objective = self.objective(lin, scale * sign)?;
        let (numerator, denominator) = self.raise(objective, &is_past)?;
        Some(value(numerator, denominator))
    }

    /// The greatest value of `lin`, or `None` if it has none.
    pub fn max(&mut self, lin: &Lin) -> Option<Q> {
        self.furthest(lin, 1, None)
    }

    /// The least value of `lin`, or `None` if it has none.
    pub fn min(&mut self, lin: &Lin) -> Option<Q> {
        self.furthest(lin, -1, None).map(|value| -value)
    }

    /// The least value of `lin`, unless it can be negative. That is often found out sooner.
    pub fn min_unless_negative(&mut self, lin: &Lin) -> Option<Q> {
        self.furthest(lin, -1, Some(Q::ZERO)).map(|value| -value)
    }

    pub fn max_unless_positive(&mut self, lin: &Lin) -> Option<Q> {
        self.furthest(lin, 1, Some(Q::ZERO))
    }

    pub fn is_nonnegative(&mut self, lin: &Lin) -> bool {
        self.min_unless_negative(lin).is_some()
    }

    pub fn is_nonpositive(&mut self, lin: &Lin) -> bool {
        self.max_unless_positive(lin).is_some()
    }

    pub fn entails(&mut self, constraint: &Constraint) -> bool {
        self.is_nonnegative(constraint.lin())
            && (!constraint.is_equality() || self.is_nonpositive(constraint.lin()))
    }

    /// Tests the inequalities at these indices in turn, and returns each that those still left imply.
    pub fn redundant(mut self, constraints: &[Constraint], candidates: &[usize]) -> Vec<usize> {
        let (length, mut at) = (self.columns.len() + 2, 0);
        let is_slack = |variable: &Variable| matches!(variable, Variable::Slack(_));
        self.cells.retain(|_| {
            at += 1;
            is_slack(&self.basis[(at - 1) / length])
        });
        self.basis.retain(is_slack);
        let mut found = Vec::new();
        // If a test overflows, that inequality and those after it are kept.
        _ = within(u64::MAX, || {
            for &index in candidates {
                let is_integral = constraints[index].lin().is_integral();
                let is_implied = self.drop_if_implied(index, is_integral).unwrap_or_else(|| {
                    spend(1 + self.cells.len() / 8);
                    let mut without = self.clone();
                    without
                        .lift(index, is_integral)
                        .then(|| self = without)
                        .is_some()
                });
                found.extend(is_implied.then_some(index));
            }
        });
        found
    }

    /// Lowers an inequality's value, but never moves to a point that breaks it. `None` if the next
    /// point would, and only by a fraction where the value is an integer.
    fn drop_if_implied(&mut self, index: usize, is_integral: bool) -> Option<bool> {
        let is_it = |variable: &Variable| matches!(variable, Variable::Slack(own) if *own == index);
        let width = self.columns.len();
        let broken = |by: i128, unit: i128| (!is_integral || by >= unit).then_some(false);
        spend(width + self.basis.len());
        if let Some(column) = self.columns.iter().position(is_it) {
            let Some(row) = self.leaving(column, -1) else {
                return Some(false);
            };
            if self.row(row)[width] > 0 {
                return broken(self.row(row)[width], self.row(row)[column]);
            }
            self.pivot(row, column);
        }
        let own = self.basis.iter().position(is_it)?;
        self.basis[own] = Variable::Zero;
        let outcome = loop {
            let Some(column) = self.entering(self.row(own), -1) else {
                self.cells.drain(own * (width + 2)..(own + 1) * (width + 2));
                self.basis.remove(own);
                return Some(true);
            };
            let Some(row) = self.leaving(column, 1) else {
                break Some(false);
            };
            let (mine, rate) = (self.row(own), -self.row(row)[column]);
            let there = plus(
                times(mine[width], rate),
                times(mine[column], self.row(row)[width]),
            );
            if there < 0 {
                break broken(-there, times(mine[width + 1], rate));
            }
            self.pivot(row, column);
        };
        self.basis[own] = Variable::Slack(index);
        outcome
    }

    /// Takes an inequality out, and returns whether it still holds. If not, the tableau is spoilt.
    fn lift(&mut self, index: usize, is_integral: bool) -> bool {
        let is_it = |variable: &Variable| matches!(variable, Variable::Slack(own) if *own == index);
        if let Some(column) = self.columns.iter().position(is_it) {
            let Some(row) = self.leaving(column, -1) else {
                return false;
            };
            self.pivot(row, column);
        }
        let Some(row) = self.basis.iter().position(is_it) else {
            return false;
        };
        let length = self.columns.len() + 2;
        let taken = self.cells.drain(row * length..(row + 1) * length);
        let mut deficit: Vec<i128> = taken.map(|entry| -entry).collect();
        deficit[length - 1] *= -1;
        self.basis.remove(row);
        let is_broken = |numerator, denominator| match is_integral {
            true => numerator >= denominator,
            false => numerator > 0,
        };
        self.raise(deficit, &is_broken).is_some()
    }
}
