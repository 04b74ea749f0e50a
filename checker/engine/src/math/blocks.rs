//! Solves a linear program that is made of blocks with few columns in common.
//!
//! The solver's time grows much faster than the number of rows, and most blocks never bind. So a few
//! are solved together, the others are checked one at a time, and only those that fail are added.

use super::lp::{Assignment, Row};
use super::{Column, LinearProgram};
use crate::lean::{Listed, PushAll};

/// Blocks are solved together from the start until they have this many rows.
const FIRST_ROWS: usize = 48;

pub struct Blocks {
    /// A program with the common columns, and no rows.
    common: LinearProgram,
    /// Each began as a copy of `common`.
    blocks: Vec<LinearProgram>,
    is_active: Vec<bool>,
}

impl Blocks {
    pub fn new(common: LinearProgram) -> Blocks {
        Blocks {
            common,
            blocks: Vec::new(),
            is_active: Vec::new(),
        }
    }

    /// Adds the block that `fill` writes. Earlier blocks are the likelier to bind.
    pub fn add(&mut self, fill: impl FnOnce(&mut LinearProgram)) {
        let mut block = self.common.clone();
        fill(&mut block);
        let rows: usize = self
            .blocks
            .iter()
            .chain([&block])
            .map(|block| block.rows.len())
            .sum();
        self.is_active
            .push(rows <= FIRST_ROWS || self.blocks.is_empty());
        self.blocks.push(block);
    }

    /// Values for the common columns with which every block has a solution.
    pub fn minimize(&mut self, measures: &[Vec<(Column, f64)>]) -> Option<Assignment> {
        let mut next = 0;
        loop {
            let assignment = self.active().minimize(measures)?;
            let count = self.blocks.len();
            let mut inactive = (next..count)
                .chain(0..next)
                .filter(|&at| !self.is_active[at]);
            match inactive.find(|&at| {
                self.given(&self.blocks[at], &assignment)
                    .minimize(&[])
                    .is_none()
            }) {
                Some(broken) => (self.is_active[broken], next) = (true, broken),
                None => return Some(assignment),
            }
        }
    }

    fn active(&self) -> LinearProgram {
        let (mut all, shared) = (self.common.clone(), self.common.is_free.len());
        for (block, _) in self
            .blocks
            .iter()
            .zip(&self.is_active)
            .filter(|(_, is_active)| **is_active)
        {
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
