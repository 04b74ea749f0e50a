//! Shrinks a linear program exactly, before a solver sees it.

use super::Q;
use super::limit::spend;
use super::lp::{Column, Row};

/// A program with the same solutions, once the fixed columns are put back.
pub struct Presolved {
    pub rows: Vec<Row>,
    pub fixed: Vec<Option<Q>>,
}

/// Fixes each column that one row decides: the only one in its row, or a non-negative one in a row
/// whose terms all have one sign and add up to zero. `None` if a row cannot hold.
pub fn presolve(rows: &[Row], is_free: &[bool]) -> Option<Presolved> {
    let mut rows = rows.to_vec();
    let mut fixed: Vec<Option<Q>> = vec![None; is_free.len()];
    loop {
        let before = rows.len();
        let mut kept = Vec::with_capacity(before);
        for mut row in rows {
            spend(1 + row.terms.len());
            row.terms.retain(|&(Column(column), q)| {
                if let Some(value) = fixed[column] {
                    row.total = row.total - q * value;
                }
                fixed[column].is_none()
            });
            let Some(&(Column(first), leading)) = row.terms.first() else {
                if !row.total.is_zero() {
                    return None;
                }
                continue;
            };
            let is_one_signed = row
                .terms
                .iter()
                .all(|(column, q)| !is_free[column.0] && q.is_positive() == leading.is_positive());
            if is_one_signed && (row.total / leading).is_negative() {
                return None;
            } else if row.terms.len() == 1 {
                fixed[first] = Some(row.total / leading);
            } else if is_one_signed && row.total.is_zero() {
                row.terms
                    .iter()
                    .for_each(|(column, _)| fixed[column.0] = Some(Q::ZERO));
            } else {
                kept.push(row);
            }
        }
        rows = kept;
        if rows.len() == before {
            return Some(Presolved { rows, fixed });
        }
    }
}
