//! The terms of a linear form. Most forms have at most three, and then need no block.

use super::{Q, Sym};
use crate::lean::Arrange;

type Term = (Sym, Q);

#[derive(Default)]
pub enum Terms {
    #[default]
    None,
    One([Term; 1]),
    Two([Term; 2]),
    Three([Term; 3]),
    Many(Vec<Term>),
}

impl Clone for Terms {
    fn clone(&self) -> Terms {
        match self {
            Terms::None => Terms::None,
            Terms::One(all) => Terms::One(*all),
            Terms::Two(all) => Terms::Two(*all),
            Terms::Three(all) => Terms::Three(*all),
            Terms::Many(all) => Terms::of(all),
        }
    }
}

impl Terms {
    fn of(terms: &[Term]) -> Terms {
        match *terms {
            [] => Terms::None,
            [a] => Terms::One([a]),
            [a, b] => Terms::Two([a, b]),
            [a, b, c] => Terms::Three([a, b, c]),
            _ => Terms::Many(terms.to_vec()),
        }
    }

    /// For at most this many, of which a few may cancel.
    pub fn with_room(count: usize) -> Terms {
        match count {
            ..=5 => Terms::None,
            _ => Terms::Many(Vec::with_capacity(count)),
        }
    }

    pub fn all_mut(&mut self) -> &mut [Term] {
        match self {
            Terms::None => &mut [],
            Terms::One(all) => all,
            Terms::Two(all) => all,
            Terms::Three(all) => all,
            Terms::Many(all) => all,
        }
    }

    pub fn push(&mut self, term: Term) {
        let longer = match *self {
            Terms::None => Terms::One([term]),
            Terms::One([a]) => Terms::Two([a, term]),
            Terms::Two([a, b]) => Terms::Three([a, b, term]),
            Terms::Three([a, b, c]) => {
                let mut all = Vec::with_capacity(5);
                all.extend_from_slice(&[a, b, c, term]);
                Terms::Many(all)
            }
            Terms::Many(ref mut all) => return all.push(term),
        };
        // The old value owns nothing.
        std::mem::forget(std::mem::replace(self, longer));
    }

    /// Sorted by symbol, with those of one symbol added up, and without zeros.
    pub fn gathered(mut self) -> Terms {
        let all = self.all_mut();
        let mut at = 1;
        while at < all.len() && all[at - 1].0.0 <= all[at].0.0 {
            at += 1;
        }
        if at < all.len() {
            all.arrange_by_key(|term| term.0);
        }
        let (mut kept, mut next) = (0, 0);
        while next < all.len() {
            let mut sum = all[next];
            next += 1;
            while next < all.len() && all[next].0 == sum.0 {
                sum.1 += all[next].1;
                next += 1;
            }
            all[kept] = sum;
            kept += usize::from(!sum.1.is_zero());
        }
        match kept < all.len() {
            true => Terms::of(&all[..kept]),
            false => self,
        }
    }
}
