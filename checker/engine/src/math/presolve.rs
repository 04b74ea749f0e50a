//! Shrinks a linear program exactly, before a solver sees it.

use super::Q;
use super::limit::spend;
use super::lp::{Column, Row};
use crate::lean::Listed;

/// A program whose solutions can each be completed to one of the original.
pub struct Presolved {
    pub rows: Vec<Row>,
    pub fixed: Vec<Option<Q>>,
    /// Rows that can be met afterwards, last first, each with the columns that only it uses.
    deferred: Vec<(Row, Vec<(Column, Q)>)>,
}

/// `None` if a row cannot hold.
pub fn presolve(rows: &[Row], is_free: &[bool]) -> Option<Presolved> {
    let mut presolved = Presolved {
        rows: rows.to_vec(),
        fixed: vec![None; is_free.len()],
        deferred: Vec::new(),
    };
    loop {
        let before = presolved.rows.len();
        presolved.fix_decided(is_free)?;
        presolved.defer_slack(is_free);
        if presolved.rows.len() == before {
            return Some(presolved);
        }
    }
}

impl Presolved {
    /// Fixes each column that one row decides: the only one in its row, or a non-negative one in a
    /// row whose terms all have one sign and add up to zero.
    fn fix_decided(&mut self, is_free: &[bool]) -> Option<()> {
        for mut row in std::mem::take(&mut self.rows) {
            spend(1 + 2 * row.terms.len());
            row.terms.retain(|&(Column(column), q)| {
                if let Some(value) = self.fixed[column] {
                    row.total = row.total - q * value;
                }
                self.fixed[column].is_none()
            });
            let Some(&(Column(first), leading)) = row.terms.first() else {
                row.total.is_zero().then_some(())?;
                continue;
            };
            let is_one_signed = row
                .terms
                .iter()
                .all(|(column, q)| !is_free[column.0] && q.is_positive() == leading.is_positive());
            if is_one_signed && (row.total / leading).is_negative() {
                return None;
            } else if row.terms.len() == 1 {
                self.fixed[first] = Some(row.total / leading);
            } else if is_one_signed && row.total.is_zero() {
                row.terms
                    .iter()
                    .for_each(|(column, _)| self.fixed[column.0] = Some(Q::ZERO));
            } else {
                self.rows.push(row);
            }
        }
        Some(())
    }

    /// Sets aside each row whose own non-negative columns can make up whatever the others leave.
    fn defer_slack(&mut self, is_free: &[bool]) {
        let mut uses = vec![0; is_free.len()];
        self.rows
            .iter()
            .flat_map(|row| &row.terms)
            .for_each(|(column, _)| uses[column.0] += 1);
        for row in std::mem::take(&mut self.rows) {
            spend(1 + 2 * row.terms.len());
            let is_own = |column: &Column| {
                uses[column.0] == 1 && !is_free[column.0] && self.fixed[column.0].is_none()
            };
            let own: Vec<(Column, Q)> = row
                .terms
                .iter()
                .copied()
                .filter(|term| is_own(&term.0))
                .listed();
            let can_make_up = |is_positive: bool| {
                let may_fall_short = (if is_positive { row.total } else { -row.total })
                    .is_positive()
                    || row.terms.iter().any(|(column, q)| {
                        !is_own(column) && (is_free[column.0] || q.is_positive() != is_positive)
                    });
                !may_fall_short || own.iter().any(|term| term.1.is_positive() == is_positive)
            };
            if can_make_up(true) && can_make_up(false) {
                self.deferred.push((row, own));
            } else {
                self.rows.push(row);
            }
        }
    }

    /// Gives values to the columns of the rows that were set aside.
    pub fn complete(&self, values: &mut [Q]) {
        for (row, own) in self.deferred.iter().rev() {
            let lack = row
                .terms
                .iter()
                .fold(row.total, |lack, (column, q)| lack - *q * values[column.0]);
            if let Some((column, q)) = own
                .iter()
                .find(|term| term.1.is_positive() == lack.is_positive())
            {
                values[column.0] += lack / *q;
            }
        }
    }
}
