//! Guesses which logarithms and exponentials a potential function needs. A wrong guess costs time only.

use super::equation::Equation;
use super::potential::{Recurrence, Search};
use crate::lean::{Arrange, Listed, PushAll, Set};
use crate::math::{Atom, Constraint, Lin, Polyhedron, Q, Sym, Tableau};

const MAX_ATOMS: usize = 3;

/// A call of a function by itself.
struct SelfCall<'a> {
    params: &'a [Sym],
    args: &'a [Lin],
    domain: Polyhedron,
    tableau: Tableau,
}

impl SelfCall<'_> {
    fn after(&self, lin: &Lin) -> Lin {
        lin.substitute(|sym| {
            self.params
                .iter()
                .position(|&param| param == sym)
                .map(|at| self.args[at].clone())
        })
    }

    /// Whether `ratio * lin` before the call is at least `lin` after it.
    fn shrinks(&mut self, lin: &Lin, ratio: Q) -> bool {
        self.tableau
            .is_nonnegative(&(&(lin * ratio) - &self.after(lin)))
    }
}

fn self_calls(recurrence: &Recurrence, head: usize) -> Vec<SelfCall<'_>> {
    let params = &recurrence.params[head];
    let mut found = Vec::new();
    for equation in recurrence
        .equations
        .iter()
        .filter(|equation| equation.head == head)
    {
        for (_, args) in equation.calls.iter().filter(|call| call.0 == head) {
            let domain = equation
                .region
                .linear
                .projected(|sym| params.contains(&sym));
            found.push_all(equation.region.linear.tableau().map(|tableau| SelfCall {
                params,
                args,
                domain,
                tableau,
            }));
        }
    }
    found
}

/// The forms that the guards of the calls keep at 1 or more.
fn measures(calls: &[SelfCall]) -> Set<Lin> {
    calls
        .iter()
        .flat_map(|call| call.domain.constraints())
        .filter(|c| !c.is_equality())
        .map(|c| c.lin().clone() + 1)
        .filter(Lin::is_integral)
        .collect()
}

/// For each function, the logarithms of what its calls divide or multiply.
pub fn halving(recurrence: &Recurrence) -> Vec<Vec<Atom>> {
    let of = |head: usize| {
        let mut calls = self_calls(recurrence, head);
        let guards = measures(&calls);
        let mut found: Vec<Lin> = Vec::new();
        let directions: Set<Lin> = guards.iter().map(|guard| guard.part(|_| true)).collect();
        for direction in directions {
            let is_cut = |call: &mut SelfCall, measure: &Lin, ratio: Q| {
                // A fixed step is a large part of a measure that is small.
                let step = measure - &call.after(measure);
                call.shrinks(measure, ratio)
                    && call.tableau.min(&step) != call.tableau.max(&step)
                    && call
                        .tableau
                        .max(measure)
                        .is_none_or(|most| most > Q::int(8))
            };
            if !calls
                .iter_mut()
                .all(|call| call.shrinks(&direction, Q::ONE))
            {
                continue;
            }
            // Rounding up halves `n - 1` and not `n`, and `lo <= hi` halves `hi - lo + 1`.
            let least = calls
                .iter_mut()
                .filter_map(|call| call.tableau.min(&direction))
                .min()
                .unwrap_or_default();
            let offset = (Q::ONE - least).max(Q::ZERO).numerator();
            let measures = [0, 1, 2].map(|less| direction.clone() + (offset - less));
            let halved = measures.iter().find(|measure| {
                calls
                    .iter_mut()
                    .all(|call| call.shrinks(measure, Q::new(1, 2)))
                    && calls
                        .iter_mut()
                        .any(|call| is_cut(call, measure, Q::new(1, 2)))
            });
            found.push_all(
                halved
                    .or_else(|| {
                        measures.iter().find(|measure| {
                            calls
                                .iter_mut()
                                .any(|call| is_cut(call, measure, Q::new(7, 8)))
                        })
                    })
                    .cloned(),
            );
        }
        found.arrange_by_key(|measure| measure.terms().len());
        found.truncate(MAX_ATOMS - 1);
        for &sym in recurrence.params[head]
            .iter()
            .filter(|sym| sym.is_integer())
        {
            let grows = |call: &mut SelfCall, counter: &Lin| {
                call.shrinks(&-counter, Q::new(9, 8))
                    && call.tableau.is_nonnegative(&(counter.clone() - 1))
                    && call
                        .tableau
                        .max(counter)
                        .is_none_or(|most| most > Q::int(8))
            };
            // An index into a heap starts at 0, and it is one more than the index that doubles.
            let counter = [0, 1]
                .map(|more| Lin::from(sym) + more)
                .into_iter()
                .find(|counter| calls.iter_mut().any(|call| grows(call, counter)));
            if let Some(counter) = counter.filter(|counter| {
                found.len() < MAX_ATOMS
                    && calls.iter_mut().all(|call| call.shrinks(&-counter, Q::ONE))
            }) {
                let limits = guards
                    .iter()
                    .filter(|guard| guard.coefficient(sym).is_negative())
                    .map(|guard| {
                        guard.part(|other| other != sym) + (guard.constant.numerator() - 1).max(-1)
                    });
                found.push_all(
                    limits
                        .filter(|limit| limit.as_constant().is_none())
                        .min_by_key(|limit| limit.terms().len()),
                );
                found.push(counter);
            }
        }
        found.into_iter().map(Atom::bits).listed()
    };
    (0..recurrence.params.len()).map(of).listed()
}

/// For each function, the number of calls on one path, to the power of something that each lowers.
pub fn branching(recurrence: &Recurrence) -> Vec<Vec<Atom>> {
    let base = recurrence
        .equations
        .iter()
        .map(|equation| equation.calls.len())
        .max()
        .unwrap_or(0);
    let of = |head: usize| {
        let mut calls = self_calls(recurrence, head);
        let mut exponents: Vec<Lin> = measures(&calls)
            .into_iter()
            .map(|mut measure| {
                measure.constant = measure.constant.max(Q::ZERO);
                measure
            })
            .listed();
        exponents.retain(|exponent| {
            base > 1
                && calls.iter_mut().all(|call| {
                    call.tableau
                        .is_nonnegative(&((exponent - &call.after(exponent)) - 1))
                })
        });
        exponents
            .into_iter()
            .min_by_key(|exponent| exponent.terms().len())
            .map(|exponent| Atom::power(Q::int(base as i128), exponent))
            .into_iter()
            .listed()
    };
    (0..recurrence.params.len()).map(of).listed()
}

/// For each function, atoms that are at least those in the facts of the equations, and that no
/// call raises.
pub fn inherited(recurrence: &Recurrence) -> Vec<Vec<Atom>> {
    let atoms_of = |equation: &Equation| -> Set<Atom> {
        let facts = equation
            .region
            .facts
            .iter()
            .flat_map(|fact| fact.bound.atoms());
        facts
            .filter(|atom| !matches!(atom, Atom::Sym(_)))
            .cloned()
            .collect()
    };
    let mut found = vec![Set::new(); recurrence.params.len()];
    let all: Set<Atom> = recurrence.equations.iter().flat_map(atoms_of).collect();
    for atom in all.into_iter().take(4 * MAX_ATOMS) {
        let (argument, base) = match &atom {
            Atom::Bits(argument) => (&**argument, None),
            Atom::Power(power) => (&power.1, Some(power.0)),
            Atom::Sym(_) => continue,
        };
        let mut equations = Vec::new();
        for equation in &recurrence.equations {
            let plain = Equation {
                region: equation.region.linear.clone().into(),
                head: equation.head,
                value: Lin::default(),
                calls: Vec::new(),
            };
            equations.push_all(equation.calls.iter().map(|call| Equation {
                calls: vec![call.clone()],
                ..plain.clone()
            }));
            equations.push_all(atoms_of(equation).contains(&atom).then(|| Equation {
                value: argument.clone(),
                ..plain
            }));
        }
        let ceilings = Recurrence {
            equations,
            params: recurrence.params.clone(),
            starts: recurrence.starts.clone(),
            unpaid: recurrence.unpaid.clone(),
            max_degree: 1,
            is_negative: false,
        }
        .close(Search::Linear);
        for (found, ceiling) in found.iter_mut().zip(ceilings.into_iter().flatten()) {
            let ceiling = ceiling
                .as_linear()
                .filter(|ceiling| ceiling.as_constant().is_none());
            found.extend(ceiling.map(|ceiling| {
                base.map_or_else(
                    || Atom::bits(ceiling.clone()),
                    |base| Atom::power(base, ceiling.clone()),
                )
            }));
        }
    }
    let largest = |atoms: Set<Atom>| {
        let mut kept: Vec<Atom> = Vec::new();
        for atom in atoms.into_iter().rev() {
            if kept.len() < MAX_ATOMS && !kept.iter().any(|other| are_parallel(other, &atom)) {
                kept.push(atom);
            }
        }
        kept
    };
    found.into_iter().map(largest).listed()
}

/// Whether two atoms differ by little more than a constant, so that one serves for both.
pub fn are_parallel(a: &Atom, b: &Atom) -> bool {
    let direction = |lin: &Lin| Constraint::nonnegative(lin.part(|_| true));
    match (a, b) {
        (Atom::Bits(a), Atom::Bits(b)) => direction(a) == direction(b),
        (Atom::Power(a), Atom::Power(b)) => a.0 == b.0 && a.1.terms() == b.1.terms(),
        _ => false,
    }
}
