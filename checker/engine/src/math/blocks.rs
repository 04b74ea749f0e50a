//! Solves a linear program that is made of blocks with few columns in common.
//!
//! The solver's time grows much faster than the number of rows, and most blocks never bind. So a few
//! are solved together, the others are checked one at a time, and only those that fail are added.

use super::lp::{Assignment, Row};
use super::{Column, LinearProgram};
use crate::lean::{Listed, PushAll};
use std::cell::OnceCell;

/// Blocks are solved together from the start until they have this many rows.
const FIRST_ROWS: usize = 48;

/// Where the blocks come from. Earlier ones are the likelier to bind.
pub trait BlockSource {
    fn count(&self) -> usize;

    /// Adds a block's columns and rows to a program that has only the common columns.
    fn write(&self, at: usize, program: &mut LinearProgram);

    /// Whether what the block stands for holds of these values, if that can be told without writing it.
    fn holds(&self, at: usize, values: &Assignment) -> Option<bool>;
}

pub struct Blocks<'a> {
    /// A program with the common columns.
    common: LinearProgram,
    source: &'a dyn BlockSource,
    /// Each began as a copy of `common`, when it was first needed.
    blocks: Vec<OnceCell<LinearProgram>>,
    is_active: Vec<bool>,
}

impl<'a> Blocks<'a> {
    pub fn new(common: LinearProgram, source: &'a dyn BlockSource) -> Blocks<'a> {
        let mut all = Blocks {
            common,
            source,
            blocks: vec![OnceCell::new(); source.count()],
            is_active: vec![false; source.count()],
        };
        let mut rows = 0;
        for at in 0..source.count() {
            rows += all.block(at).rows.len();
            if rows > FIRST_ROWS && at > 0 {
                break;
            }
            all.is_active[at] = true;
        }
        all
    }

    fn block(&self, at: usize) -> &LinearProgram {
        self.blocks[at].get_or_init(|| {
            let mut block = self.common.clone();
            self.source.write(at, &mut block);
            block
        })
    }

    /// Values for the common columns with which every block holds.
    pub fn minimize(&mut self, measures: &[Vec<(Column, f64)>]) -> Option<Assignment> {
        let mut next = 0;
        loop {
            let assignment = self.active().minimize(measures)?;
            let count = self.blocks.len();
            let mut inactive = (next..count)
                .chain(0..next)
                .filter(|&at| !self.is_active[at]);
            let is_solved = |at: usize| {
                let alone = self.given(self.block(at), &assignment);
                alone.minimize(&[]).is_some()
            };
            let holds =
                |at: usize| (self.source.holds(at, &assignment)).unwrap_or_else(|| is_solved(at));
            match inactive.find(|&at| !holds(at)) {
                Some(broken) => (self.is_active[broken], next) = (true, broken),
                None => return Some(assignment),
            }
        }
    }

    fn active(&self) -> LinearProgram {
        let (mut all, shared) = (self.common.clone(), self.common.is_free.len());
        for at in (0..self.blocks.len()).filter(|&at| self.is_active[at]) {
            let block = self.block(at);
            let shift = all.is_free.len() - shared;
            all.is_free.extend(&block.is_free[shared..]);
            let moved = |Column(at): Column| Column(if at < shared { at } else { at + shift });
            all.rows.push_all(block.rows.iter().map(|row| {
                Row {
                    terms: row
                        .terms
                        .iter()
                        .map(|&(column, q)| (moved(column), q))
                        .listed(),
                    total: row.total,
                }
            }));
        }
        all
    }

    fn given(&self, block: &LinearProgram, assignment: &Assignment) -> LinearProgram {
        let mut alone = block.clone();
        for row in &mut alone.rows {
            for (column, q) in row
                .terms
                .extract_if(.., |(column, _)| column.0 < self.common.is_free.len())
            {
                row.total = row.total - q * assignment.value(column);
            }
        }
        alone
    }
}
