//! A maximum or a height is tracked by any number at or above it. None of that may hide a run.
use costcheck::{cost, tick};

pub struct Node {
    pub left: Option<Box<Node>>,
    pub right: Option<Box<Node>>,
}

/// The left side can be empty, however tall the right side is.
// false: metric = "ticks", work = "height(root)"
pub fn lopsided(root: &Node) {
    if root.left.is_none() && root.right.is_some() {
        tick!(1000);
    }
}

pub enum Rows {
    End,
    More(Vec<u8>, Box<Rows>),
}

fn without_first(rows: Rows, skip: usize) -> Option<Rows> {
    match rows {
        Rows::End => None,
        Rows::More(_, rest) if skip == 0 => Some(*rest),
        Rows::More(_, rest) => without_first(*rest, skip - 1),
    }
}

// false: metric = "ticks", work = "max(len(rows[_]))"
#[cost(metric = "ticks", work = "2*max(len(rows[_]))")]
pub fn none_hides_nothing(rows: Rows, skip: usize) {
    let Rows::More(first, rest) = rows else {
        return;
    };
    match without_first(*rest, skip) {
        None => tick!(2 * first.len()),
        Some(Rows::More(next, _)) => tick!(next.len()),
        Some(Rows::End) => {}
    }
}
