//! Sets of symbols. Nearly all are small and short-lived, which suits a sorted vector.

use super::{Lin, Sym};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Syms(Vec<Sym>);

impl Syms {
    pub fn new() -> Syms {
        Syms::default()
    }

    /// Where the symbol is, or would go.
    fn place(&self, sym: Sym) -> (usize, bool) {
        let all = &self.0[..];
        let (mut low, mut high) = (0, all.len());
        while low < high {
            let middle = (low + high) / 2;
            if all[middle].0 < sym.0 {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        (low, low < all.len() && all[low].0 == sym.0)
    }

    pub fn position(&self, sym: Sym) -> Option<usize> {
        match self.place(sym) {
            (at, true) => Some(at),
            (_, false) => None,
        }
    }

    /// The position of one that must be there.
    pub fn number(&self, sym: Sym) -> usize {
        let (at, is_there) = self.place(sym);
        assert!(is_there, "the symbol is in the set");
        at
    }

    pub fn contains(&self, sym: &Sym) -> bool {
        self.place(*sym).1
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, sym: Sym) -> bool {
        let (at, is_there) = self.place(sym);
        if !is_there {
            self.0.insert(at, sym);
        }
        !is_there
    }

    pub fn add_from(&mut self, lin: &Lin) {
        for term in lin.terms() {
            self.insert(term.0);
        }
    }

    pub fn add_all(&mut self, other: &Syms) {
        if self.0.is_empty() {
            return self.0.extend_from_slice(&other.0);
        }
        let mut at = 0;
        for &sym in &other.0 {
            while at < self.0.len() && self.0[at].0 < sym.0 {
                at += 1;
            }
            if at == self.0.len() || self.0[at].0 != sym.0 {
                self.0.insert(at, sym);
            }
        }
    }

    /// Returns whether it was there.
    pub fn remove(&mut self, sym: &Sym) -> bool {
        let (at, is_there) = self.place(*sym);
        if is_there {
            self.0.remove(at);
        }
        is_there
    }

    pub fn retain(&mut self, keep: impl FnMut(&Sym) -> bool) {
        self.0.retain(keep);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In order.
    pub fn iter(&self) -> std::slice::Iter<'_, Sym> {
        self.0.iter()
    }

    /// An index past those of all its symbols.
    pub fn next_index(&self) -> usize {
        self.0.last().map_or(0, |last| last.index() + 1)
    }

    pub fn is_subset(&self, other: &Syms) -> bool {
        self.iter().all(|sym| other.contains(sym))
    }
}

impl<S: std::borrow::Borrow<Sym>> Extend<S> for Syms {
    fn extend<I: IntoIterator<Item = S>>(&mut self, syms: I) {
        for sym in syms {
            self.insert(*sym.borrow());
        }
    }
}

impl From<Vec<Sym>> for Syms {
    fn from(mut syms: Vec<Sym>) -> Syms {
        syms.sort_unstable();
        syms.dedup();
        Syms(syms)
    }
}

impl FromIterator<Sym> for Syms {
    fn from_iter<I: IntoIterator<Item = Sym>>(syms: I) -> Syms {
        let mut set = Syms::new();
        set.extend(syms);
        set
    }
}

impl IntoIterator for Syms {
    type Item = Sym;
    type IntoIter = std::vec::IntoIter<Sym>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Syms {
    type Item = &'a Sym;
    type IntoIter = std::slice::Iter<'a, Sym>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
