//! Convex polyhedra, as lists of constraints: meet, projection, hull and widening.
//!
//! Every operation keeps all points whose integer symbols are integers. Where the exact answer is
//! too large, the result is a larger polyhedron.

use super::limit::{spend, within};
use super::{Constraint, Lin, Q, Sym, Syms, Tableau};
use crate::lean::{Arrange, Listed, Map};
use std::cmp::Ordering;

/// A projection keeps at most this many constraints, the simplest ones.
const MAX_CONSTRAINTS: usize = 48;
/// A derived constraint with a larger coefficient is noise, and would soon overflow.
const MAX_COEFFICIENT: i128 = 1 << 36;

mod hull;
pub(super) mod recall;

use recall::{Question, recall};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polyhedron {
    /// Sorted. No two are parallel unless they face each other.
    constraints: Vec<Constraint>,
}

impl FromIterator<Constraint> for Polyhedron {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Polyhedron {
        let mut polyhedron = Polyhedron::default();
        polyhedron.extend(constraints);
        polyhedron
    }
}

impl Extend<Constraint> for Polyhedron {
    fn extend<I: IntoIterator<Item = Constraint>>(&mut self, constraints: I) {
        constraints
            .into_iter()
            .for_each(|constraint| self.add(constraint));
    }
}

impl IntoIterator for Polyhedron {
    type Item = Constraint;
    type IntoIter = std::vec::IntoIter<Constraint>;
    fn into_iter(self) -> Self::IntoIter {
        self.constraints.into_iter()
    }
}

/// 1 if the forms differ only in their constants, -1 if they do once one is negated, else 0.
fn alignment(left: &Lin, right: &Lin) -> i128 {
    let (left, right) = (left.terms(), right.terms());
    if left.len() != right.len() || left.is_empty() || left[0].0 != right[0].0 {
        0
    } else if left == right {
        1
    } else {
        -i128::from(
            left.iter()
                .zip(right)
                .all(|(l, r)| l.0 == r.0 && l.1 == -r.1),
        )
    }
}

fn is_modest(constraint: &Constraint) -> bool {
    let lin = constraint.lin();
    lin.terms()
        .iter()
        .all(|term| term.1.numerator().abs() < MAX_COEFFICIENT)
        && lin.constant.denominator() < MAX_COEFFICIENT
}

impl Polyhedron {
    pub fn empty() -> Polyhedron {
        Polyhedron {
            constraints: vec![Constraint::never()],
        }
    }

    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    pub fn syms(&self) -> Syms {
        let mut syms = Syms::new();
        self.add_syms_to(&mut syms);
        syms
    }

    fn add_syms_to(&self, syms: &mut Syms) {
        for constraint in &self.constraints {
            syms.add_from(constraint.lin());
        }
    }

    /// Whether a contradiction has come to light. [`Self::is_empty`] looks for one.
    pub fn is_plainly_empty(&self) -> bool {
        self.constraints
            .first()
            .is_some_and(|first| first.lin().terms().is_empty())
    }

    pub fn add(&mut self, mut new: Constraint) {
        spend(8);
        match new.truth() {
            Some(true) => return,
            Some(false) => return *self = Polyhedron::empty(),
            None if self.is_plainly_empty() => return,
            None => {}
        }
        // Only those that begin with the same symbol can be parallel to it.
        let lead = |constraint: &Constraint| constraint.lin().terms()[0].0.0;
        let own = lead(&new);
        let first = self.constraints.partition_point(|old| lead(old) < own);
        let mut at = first;
        while let Some(old) = self.constraints.get(at)
            && lead(old) == own
        {
            let sign = alignment(old.lin(), new.lin());
            if sign == 0 {
                at += 1;
                continue;
            }
            // The value of each form where the other is zero.
            let new_there = new.lin().constant - Q::int(sign) * old.lin().constant;
            let old_there = Q::int(-sign) * new_there;
            if old.is_equality() {
                if new_there.is_negative() || (new.is_equality() && !new_there.is_zero()) {
                    *self = Polyhedron::empty();
                }
                return;
            } else if old_there.is_negative() && (new.is_equality() || sign < 0) {
                return *self = Polyhedron::empty();
            } else if old_there.is_negative() {
                return;
            } else if new.is_equality() || sign > 0 {
                self.constraints.remove(at);
            } else if old_there.is_zero() {
                new = Constraint::zero(new.lin().clone());
                at = first;
            } else {
                at += 1;
            }
        }
        let place = self.constraints[first..at].partition_point(|old| *old < new);
        self.constraints.insert(first + place, new);
    }

    pub fn with(&self, more: impl IntoIterator<Item = Constraint>) -> Polyhedron {
        let mut both = self.clone();
        both.extend(more);
        both
    }

    pub fn meet(&self, other: &Polyhedron) -> Polyhedron {
        self.with(other.constraints.iter().cloned())
    }

    /// Takes out the constraints that pass the test.
    pub fn take(&mut self, test: impl Fn(&Constraint) -> bool) -> Vec<Constraint> {
        self.constraints
            .extract_if(.., |constraint| test(constraint))
            .listed()
    }

    pub fn substitute(&self, mut value: impl FnMut(Sym) -> Option<Lin>) -> Polyhedron {
        self.constraints
            .iter()
            .map(|c| c.substitute(&mut value))
            .collect()
    }

    pub fn replace(&mut self, sym: Sym, value: &Lin) {
        for old in self.take(|c| c.lin().mentions(sym)) {
            let mut lin = old.lin().clone();
            lin.replace(sym, value);
            self.add(Constraint::new(lin, old.is_equality()));
        }
    }

    /// The constraints that a chain of shared symbols links to `syms`, whose symbols are added to it.
    pub fn linked(&self, syms: &mut Syms) -> Vec<&Constraint> {
        let (mut found, mut rest): (Vec<&Constraint>, Vec<&Constraint>) =
            (Vec::new(), self.constraints.iter().listed());
        loop {
            let before = found.len();
            spend(rest.len());
            rest.retain(|&constraint| {
                let lin = constraint.lin();
                let touches = lin.terms().is_empty() || lin.syms().any(|sym| syms.contains(&sym));
                if touches {
                    syms.extend(lin.syms());
                    found.push(constraint);
                }
                !touches
            });
            if found.len() == before {
                return found;
            }
        }
    }

    /// The constraints that mention other symbols only, and the rest. Those must have no symbol in common.
    fn split(&self, syms: &Syms) -> (Polyhedron, Polyhedron) {
        let mut halves = <(Polyhedron, Polyhedron)>::default();
        for constraint in &self.constraints {
            let half = match constraint.lin().terms().first() {
                Some(term) if !syms.contains(&term.0) => &mut halves.0,
                _ => &mut halves.1,
            };
            half.constraints.push(constraint.clone());
        }
        halves
    }

    /// `None` if the polyhedron is empty.
    pub fn tableau(&self) -> Option<Tableau> {
        Tableau::new(&self.constraints)
    }

    /// A tableau of just the part that bears on `lin`.
    pub fn tableau_for(&self, lin: &Lin) -> Option<Tableau> {
        Tableau::new(self.linked(&mut lin.syms().collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.tableau().is_none()
    }

    /// Whether it is one of the constraints, as they are written.
    pub fn states(&self, constraint: &Constraint) -> bool {
        self.constraints.binary_search(constraint).is_ok()
    }

    /// The constraints that `other` does not state.
    pub fn beyond(&self, other: &Polyhedron) -> Vec<&Constraint> {
        let (mut found, mut theirs) = (Vec::new(), &other.constraints[..]);
        'mine: for constraint in &self.constraints {
            while let [next, rest @ ..] = theirs {
                match next.cmp(constraint) {
                    Ordering::Less => theirs = rest,
                    Ordering::Equal => {
                        theirs = rest;
                        continue 'mine;
                    }
                    Ordering::Greater => break,
                }
            }
            found.push(constraint);
        }
        found
    }

    pub fn entails(&self, constraint: &Constraint) -> bool {
        self.states(constraint)
            || self
                .tableau_for(constraint.lin())
                .is_none_or(|mut tableau| tableau.entails(constraint))
    }

    pub fn is_within(&self, other: &Polyhedron) -> bool {
        let open = other.beyond(self);
        open.is_empty()
            || self
                .tableau()
                .is_none_or(|mut tableau| open.into_iter().all(|c| tableau.entails(c)))
    }

    /// Whether `lin` has an upper bound once the `fixed` symbols have values.
    pub fn bounds(&self, lin: &Lin, fixed: impl Fn(Sym) -> bool) -> bool {
        let moving = |lin: &Lin| lin.part(|sym| !fixed(sym));
        let directions: Polyhedron = self
            .constraints
            .iter()
            .map(|c| Constraint::new(moving(c.lin()), c.is_equality()))
            .collect();
        directions.entails(&Constraint::nonnegative(-&moving(lin)))
    }

    /// Drops what the other constraints imply.
    fn drop_redundant(&mut self) {
        // To imply a constraint, the others must bound each of its symbols on the same side.
        let syms = self.syms();
        let side = |&(sym, q): &(Sym, Q)| {
            2 * syms.position(sym).unwrap_or(0) + usize::from(q.is_positive())
        };
        let mut bounds = vec![0; 2 * syms.len()];
        for constraint in &self.constraints {
            for at in constraint.lin().terms().iter().map(side) {
                bounds[at] += 1;
                bounds[at ^ 1] += usize::from(constraint.is_equality());
            }
        }
        let terms = |at: usize| self.constraints[at].lin().terms();
        let is_backed = |&at: &usize| {
            !self.constraints[at].is_equality()
                && terms(at).iter().all(|term| bounds[side(term)] > 1)
        };
        let mut candidates: Vec<usize> = (0..self.constraints.len()).filter(is_backed).listed();
        if candidates.is_empty() {
            return;
        }
        candidates.arrange_by_key(|&at| std::cmp::Reverse(terms(at).len()));
        let tableau = match within(u64::MAX, || self.tableau()) {
            Ok(Some(tableau)) => tableau,
            Ok(None) => return *self = Polyhedron::empty(),
            Err(_) => return,
        };
        let (redundant, mut at) = (tableau.redundant(&self.constraints, &candidates), 0);
        self.constraints.retain(|_| {
            at += 1;
            !redundant.contains(&(at - 1))
        });
    }

    /// States every equality that holds as one, and drops all that is redundant.
    pub fn minimize(&mut self) {
        let Some(mut tableau) = self.tableau() else {
            return *self = Polyhedron::empty();
        };
        for old in std::mem::take(&mut self.constraints) {
            let is_flat = old.is_equality() || tableau.is_nonpositive(old.lin());
            self.add(if is_flat {
                Constraint::zero(old.lin().clone())
            } else {
                old
            });
        }
        let solved = self.solve_equalities();
        self.drop_redundant();
        self.extend(
            solved
                .iter()
                .map(|(sym, value)| Constraint::equal(&(*sym).into(), value)),
        );
    }

    /// Removes the equalities, each by solving for its latest symbol. No solution mentions another.
    pub fn solve_equalities(&mut self) -> Map<Sym, Lin> {
        let mut solved: Map<Sym, Lin> = Map::new();
        while let Some(equality) = self.constraints.iter().find(|c| c.is_equality()) {
            let lin = equality.lin();
            let Some(sym) = lin
                .syms()
                .max_by_key(|&sym| (!sym.is_integer(), lin.coefficient(sym).abs() == Q::ONE, sym))
            else {
                break;
            };
            let value = lin.solve_for(sym);
            self.replace(sym, &value);
            solved
                .values_mut()
                .for_each(|earlier| earlier.replace(sym, &value));
            solved.insert(sym, value);
        }
        solved
    }

    /// Eliminates every symbol that `keep` refuses, by the method of Fourier and Motzkin.
    pub fn project(&mut self, keep: impl Fn(Sym) -> bool) {
        self.eliminate(&keep, true);
    }

    /// Eliminates the symbols that an equality gives in terms of others.
    fn solve_all_but(&mut self, keep: &dyn Fn(Sym) -> bool) {
        let solution = |c: &Constraint| {
            let doomed = c.lin().syms().filter(|&sym| !keep(sym));
            let sym =
                doomed.min_by_key(|&sym| (sym.is_integer(), c.lin().coefficient(sym).abs()))?;
            Some((sym, c.lin().solve_for(sym)))
        };
        while let Some((sym, value)) = (self.constraints.iter())
            .filter(|c| c.is_equality())
            .find_map(solution)
        {
            self.replace(sym, &value);
        }
    }

    /// With `may_recall`, the table is asked once the steps that add no constraints are over.
    fn eliminate(&mut self, keep: &dyn Fn(Sym) -> bool, may_recall: bool) {
        let mut doomed = self.syms();
        doomed.retain(|&sym| !keep(sym));
        let keep = &|sym: Sym| !doomed.contains(&sym);
        let (mut has_grown, mut sides) = (false, Vec::new());
        while !doomed.is_empty() {
            self.solve_all_but(keep);
            sides.clear();
            sides.resize(doomed.len(), [0isize; 2]);
            for constraint in &self.constraints {
                for (sym, q) in constraint.lin().terms() {
                    if let Some(at) = doomed.position(*sym) {
                        sides[at][usize::from(q.is_positive())] += 1;
                    }
                }
            }
            let (mut one_sided, mut cheapest) = (Syms::new(), None);
            for (&sym, &[upper, lower]) in doomed.iter().zip(&sides) {
                let growth = lower * upper - lower - upper;
                if lower * upper > 0 && cheapest.is_none_or(|(least, _)| growth < least) {
                    cheapest = Some((growth, sym));
                } else if lower * upper == 0 && growth < 0 {
                    one_sided.insert(sym);
                }
            }
            if !one_sided.is_empty() {
                let is_loose = |c: &Constraint| c.lin().syms().any(|it| one_sided.contains(&it));
                self.constraints.retain(|c| !is_loose(c));
                continue;
            }
            let Some((growth, sym)) = cheapest else {
                break;
            };
            if may_recall && growth >= 0 {
                let mut near = doomed.clone();
                self.linked(&mut near);
                let (far, near) = self.split(&near);
                let mut solve = || {
                    let mut shadow = near.clone();
                    shadow.eliminate(keep, false);
                    Some(shadow)
                };
                let parts = std::slice::from_ref(&near);
                let shadow = recall(Question::Shadow(keep), parts, &mut solve);
                *self = far;
                return self.extend(shadow.unwrap_or_default());
            }
            let (lower, upper): (Vec<_>, Vec<_>) = self
                .take(|c| c.lin().mentions(sym))
                .into_iter()
                .partition(|c| c.lin().coefficient(sym).is_positive());
            for low in lower.iter().map(Constraint::lin) {
                for high in upper.iter().map(Constraint::lin) {
                    let sum = Constraint::nonnegative(
                        low.plus_multiple(low.coefficient(sym) / -high.coefficient(sym), high),
                    );
                    if is_modest(&sum) {
                        self.add(sum);
                    }
                }
            }
            has_grown |= growth >= 0;
            if growth > 1 {
                self.keep_simplest(4 * MAX_CONSTRAINTS);
                self.drop_redundant();
                self.keep_simplest(MAX_CONSTRAINTS);
                has_grown = false;
            }
        }
        if has_grown {
            self.drop_redundant();
        }
    }

    pub fn projected(&self, keep: impl Fn(Sym) -> bool) -> Polyhedron {
        let mut shadow = self.clone();
        shadow.project(keep);
        shadow
    }

    /// Drops all but the `count` constraints with the fewest terms, and then the smallest coefficients.
    pub fn keep_simplest(&mut self, count: usize) {
        if self.constraints.len() > count {
            self.constraints.arrange_by_key(|c| {
                (
                    !c.is_equality(),
                    c.lin().terms().len(),
                    c.lin()
                        .terms()
                        .iter()
                        .fold(Q::ZERO, |sum, term| sum + term.1.abs()),
                )
            });
            self.constraints.truncate(count);
            self.constraints.arrange();
        }
    }

    /// The constraints of `self` that still hold in `next`, which contains it.
    pub fn widen(&self, next: &Polyhedron) -> Polyhedron {
        let Some(mut tableau) = next.tableau() else {
            return self.clone();
        };
        self.constraints
            .iter()
            .flat_map(Constraint::halves)
            .filter(|half| tableau.entails(half))
            .collect()
    }

    pub fn equalities(&self) -> usize {
        self.constraints.iter().filter(|c| c.is_equality()).count()
    }
}
