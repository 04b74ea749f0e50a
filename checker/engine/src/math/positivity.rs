//! Proofs that a polynomial is never negative on a region.
//!
//! The proof writes it as a sum of products of things that the region keeps non-negative
//! (Handelman's certificate; at degree one, Farkas' lemma). The weights are found by a linear
//! program, which can find unknown coefficients of the polynomial at the same time.

use super::axioms::Axioms;
use super::lp::Row;
use super::{
    Atom, Column, Constraint, Lin, LinearProgram, Monomial, Poly, Polyhedron, Q, Sym, Syms,
};
use crate::lean::{Listed, Map, PushAll, Set};

/// The most products in one certificate.
const MAX_PRODUCTS: usize = 1500;

/// `subject <= bound`, where the bound is not linear.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub subject: Lin,
    pub bound: Poly,
}

impl Fact {
    pub fn substitute(&self, mut value: impl FnMut(Sym) -> Option<Lin>) -> Fact {
        Fact {
            subject: self.subject.substitute(&mut value),
            bound: self.bound.substitute(value),
        }
    }

    pub fn syms(&self) -> Syms {
        self.bound
            .syms()
            .into_iter()
            .chain(self.subject.syms())
            .collect()
    }

    /// The polynomial that it keeps non-negative.
    pub fn slack(&self) -> Poly {
        &self.bound - &Poly::from(&self.subject)
    }
}

/// The points of a polyhedron at which some facts hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub linear: Polyhedron,
    /// Sorted.
    pub facts: Vec<Fact>,
}

/// A known polynomial, plus unknown multiples of others.
#[derive(Clone, Default)]
pub struct Goal {
    pub known: Poly,
    pub unknown: Vec<(Column, Poly)>,
}

impl From<Polyhedron> for Region {
    fn from(linear: Polyhedron) -> Region {
        Region {
            linear,
            facts: Vec::new(),
        }
    }
}

impl Region {
    pub fn add_fact(&mut self, fact: Fact) {
        if let Some(bound) = fact.bound.as_linear() {
            self.linear.add(Constraint::at_most(&fact.subject, &bound));
        } else if let Err(at) = self.facts.binary_search(&fact) {
            self.facts.insert(at, fact);
        }
    }

    pub fn with(&self, more: impl IntoIterator<Item = Constraint>) -> Region {
        Region {
            linear: self.linear.with(more),
            facts: self.facts.clone(),
        }
    }

    pub fn meet(&mut self, other: Region) {
        self.linear.extend(other.linear);
        other.facts.into_iter().for_each(|fact| self.add_fact(fact));
    }

    pub fn substitute(&self, mut value: impl FnMut(Sym) -> Option<Lin>) -> Region {
        let mut region = Region::from(self.linear.substitute(&mut value));
        self.facts
            .iter()
            .for_each(|fact| region.add_fact(fact.substitute(&mut value)));
        region
    }

    pub fn syms(&self) -> Syms {
        let mut syms = self.linear.syms();
        self.facts
            .iter()
            .for_each(|fact| syms.add_all(&fact.syms()));
        syms
    }

    /// The facts that can limit `lin` once the `fixed` symbols have values.
    pub fn facts_about(&self, lin: &Lin, fixed: impl Fn(Sym) -> bool) -> Vec<&Fact> {
        let mut reached: Syms = lin.syms().filter(|&sym| !fixed(sym)).collect();
        let (mut found, mut rest): (Vec<&Fact>, Vec<&Fact>) =
            (Vec::new(), self.facts.iter().listed());
        while !rest.is_empty() {
            let before = reached.len();
            for constraint in self.linear.constraints() {
                if constraint.lin().syms().any(|sym| reached.contains(&sym)) {
                    reached.extend(constraint.lin().syms().filter(|&sym| !fixed(sym)));
                }
            }
            let new: Vec<&Fact> = rest
                .extract_if(.., |fact| {
                    fact.subject.syms().any(|sym| reached.contains(&sym))
                })
                .listed();
            reached.extend(
                new.iter()
                    .flat_map(|fact| fact.syms())
                    .filter(|&sym| !fixed(sym)),
            );
            found.push_all(new);
            if reached.len() == before {
                break;
            }
        }
        found
    }

    /// Adds to `syms` those of the facts that can limit them, and drops each fact about any other symbol
    /// that is not `fixed`.
    pub fn keep_facts_about(&mut self, syms: &mut Syms, fixed: &dyn Fn(Sym) -> bool) {
        let all = Lin::from_terms(syms.iter().map(|&sym| (sym, Q::ONE)), Q::ZERO);
        for fact in self.facts_about(&all, fixed) {
            syms.add_all(&fact.syms());
        }
        let is_kept = |sym: &Sym| fixed(*sym) || syms.contains(sym);
        self.facts.retain(|fact| fact.syms().iter().all(is_kept));
    }

    /// Whether `lin` has an upper bound, of any shape, once the `fixed` symbols have values.
    pub fn bounds(&self, lin: &Lin, fixed: impl Fn(Sym) -> bool) -> bool {
        let (mut linear, mut rest): (Polyhedron, Vec<&Fact>) =
            (self.linear.clone(), self.facts.iter().listed());
        while !linear.bounds(lin, &fixed) {
            let is_limited = |sym: Sym| fixed(sym) || linear.bounds(&sym.into(), &fixed);
            let ready: Vec<&Fact> = rest
                .extract_if(.., |fact| fact.bound.syms().into_iter().all(is_limited))
                .listed();
            if ready.is_empty() {
                return false;
            }
            // Only the directions of the constraints matter, so their constants are dropped.
            let directions = linear
                .constraints()
                .iter()
                .map(|c| Constraint::new(c.lin().part(|sym| !fixed(sym)), c.is_equality()));
            linear =
                directions
                    .chain(ready.iter().map(|fact| {
                        Constraint::nonnegative(-&fact.subject.part(|sym| !fixed(sym)))
                    }))
                    .collect();
        }
        true
    }

    pub fn proves_nonnegative(&self, poly: &Poly) -> bool {
        if let Some(lin) = poly.as_linear() {
            if self.linear.entails(&Constraint::nonnegative(lin)) {
                return true;
            } else if self.facts.is_empty() {
                return false;
            }
        }
        let mut program = LinearProgram::default();
        self.require_nonnegative(
            &Goal {
                known: poly.clone(),
                unknown: Vec::new(),
            },
            &mut program,
        );
        program.minimize(&[]).is_some()
    }

    /// Adds rows to `program` that hold only if the goal is never negative here.
    pub fn require_nonnegative(&self, goal: &Goal, program: &mut LinearProgram) {
        let mut linear = self.linear.clone();
        let solved = linear.solve_equalities();
        let Some(mut tableau) = linear.tableau() else {
            return;
        };
        // From here on each logarithm or exponential is a symbol, after all the others.
        let polys = || {
            [&goal.known]
                .into_iter()
                .chain(goal.unknown.iter().map(|(_, poly)| poly))
        };
        let first_free = polys()
            .flat_map(Poly::syms)
            .chain(self.syms())
            .map(|sym| sym.index() + 1)
            .max()
            .unwrap_or(0);
        let mut atoms: Vec<(Atom, Sym)> = Vec::new();
        let mut flatten = |poly: &Poly| {
            let poly = if solved.is_empty() {
                poly.clone()
            } else {
                poly.substitute(|sym| solved.get(&sym).cloned())
            };
            if poly.atoms().all(|atom| matches!(atom, Atom::Sym(_))) {
                return poly;
            }
            poly.map_atoms(|atom| match atom {
                Atom::Sym(_) => atom.clone().into(),
                Atom::Bits(_) | Atom::Power(_) => {
                    let at = atoms
                        .iter()
                        .position(|known| known.0 == *atom)
                        .unwrap_or_else(|| {
                            atoms.push((atom.clone(), Sym::new(first_free + atoms.len(), false)));
                            atoms.len() - 1
                        });
                    Atom::Sym(atoms[at].1).into()
                }
            })
        };
        let known = flatten(&goal.known);
        let mut unknown: Map<Column, Poly> = Map::new();
        for (column, poly) in &goal.unknown {
            unknown
                .entry(*column)
                .or_default()
                .add_multiple(Q::ONE, &flatten(poly));
        }
        let mut facts: Vec<Poly> = self
            .facts
            .iter()
            .map(|fact| flatten(&fact.slack()))
            .listed();
        let goal_polys = || [&known].into_iter().chain(unknown.values());
        let degree = goal_polys()
            .chain(&facts)
            .map(Poly::degree)
            .max()
            .unwrap_or(0);
        let axioms = Axioms::of(&atoms, &facts, &mut tableau, degree);
        linear.extend(axioms.linear);
        facts.push_all(axioms.nonlinear);
        linear.extend(
            facts
                .extract_if(.., |fact| fact.degree() <= 1)
                .filter_map(|fact| fact.as_linear())
                .map(Constraint::nonnegative),
        );

        let monomials = || {
            goal_polys()
                .chain(&facts)
                .flat_map(Poly::terms)
                .map(|(monomial, _)| monomial)
        };
        let used: Syms = monomials().flatten().flat_map(Atom::syms).collect();
        let multiplied: Syms = monomials()
            .filter(|monomial| monomial.len() > 1)
            .flatten()
            .flat_map(Atom::syms)
            .collect();
        linear.project(|sym| used.contains(&sym));
        let mut factors = linear.projected(|sym| multiplied.contains(&sym));
        // These may follow from what is known of the atoms, but they can be multiplied by more.
        factors.extend(factors.projected(|sym| sym.index() < first_free));
        let is_atom = |atom: &&Atom| matches!(atom, Atom::Sym(sym) if sym.index() >= first_free);
        let atom_degree = monomials()
            .map(|monomial| monomial.iter().filter(is_atom).count())
            .max()
            .unwrap_or(0);
        let products = products(&factors, degree, first_free, atom_degree);

        let mut generators: Vec<Poly> = vec![Q::ONE.into()];
        generators.push_all(
            linear
                .constraints()
                .iter()
                .flat_map(Constraint::halves)
                .map(|half| Poly::from(half.lin())),
        );
        generators.push_all(
            products
                .iter()
                .filter(|product| product.degree() > 1)
                .cloned(),
        );
        for fact in &facts {
            // A fact is worth multiplying only if what it bounds is itself multiplied somewhere.
            if fact.syms().is_subset(&multiplied) {
                generators.push_all(
                    products
                        .iter()
                        .filter(|product| product.degree() + fact.degree() <= degree + 1)
                        .take(MAX_PRODUCTS / 10)
                        .map(|product| product * fact),
                );
            }
        }
        generators.append(&mut facts);

        let mut rows: Map<&Monomial, Row> = Map::new();
        known
            .terms()
            .for_each(|(monomial, q)| rows.entry(monomial).or_default().total = -q);
        for (column, poly) in &unknown {
            poly.terms().for_each(|(monomial, q)| {
                rows.entry(monomial).or_default().terms.push((*column, q))
            });
        }
        for generator in &generators {
            let weight = program.nonnegative_column();
            generator.terms().for_each(|(monomial, q)| {
                rows.entry(monomial).or_default().terms.push((weight, -q))
            });
        }
        rows.into_values()
            .for_each(|row| program.require(row.terms, row.total));
    }
}

/// The products of one to `degree` of the constraints, with at most `atom_degree` factors that
/// mention a symbol from `first_atom` on.
///
/// An integer `g` that is taken again is taken as `g - 1`, then `g - 2`: `g * (g - 1)` is never
/// negative either, and says more than `g * g`.
fn products(
    factors: &Polyhedron,
    degree: usize,
    first_atom: usize,
    atom_degree: usize,
) -> Vec<Poly> {
    let factors: Set<Constraint> = factors
        .constraints()
        .iter()
        .flat_map(Constraint::halves)
        .collect();
    let factors: Vec<&Lin> = factors.iter().map(Constraint::lin).listed();
    struct Partial {
        product: Poly,
        last: usize,
        repeats: i128,
        atoms: usize,
    }
    let mut all = Vec::new();
    let mut level = vec![Partial {
        product: Q::ONE.into(),
        last: 0,
        repeats: 0,
        atoms: 0,
    }];
    for _ in 0..degree {
        let mut next = Vec::new();
        for partial in &level {
            for (at, &factor) in factors.iter().enumerate().skip(partial.last) {
                let atoms =
                    partial.atoms + usize::from(factor.syms().any(|sym| sym.index() >= first_atom));
                if atoms > atom_degree || all.len() + next.len() >= MAX_PRODUCTS {
                    continue;
                }
                let repeats = if at == partial.last {
                    partial.repeats
                } else {
                    0
                };
                let lowered = factor.clone() - if factor.is_integral() { repeats } else { 0 };
                next.push(Partial {
                    product: &partial.product * &Poly::from(&lowered),
                    last: at,
                    repeats: repeats + 1,
                    atoms,
                });
            }
        }
        all.push_all(next.iter().map(|partial| partial.product.clone()));
        level = next;
    }
    all
}
