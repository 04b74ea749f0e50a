//! Closes a recurrence with a potential function.
//!
//! The function is a polynomial with unknown coefficients, over the parameters and some logarithms
//! or exponentials of them. Each equation asks that it covers the equation's value and leaves
//! enough for the calls. One linear program finds the coefficients and the proof together. Shapes
//! are tried in order of growth, so the first that fits is the best; where the sum has an exact
//! polynomial form, that is what comes out.

use super::atoms;
use crate::math::limit::within;
use crate::math::{
    Atom, Blocks, Column, Constraint, Goal, Lin, LinearProgram, Monomial, Poly, Polyhedron, Q,
    Region, Sym, Syms,
};
use std::collections::BTreeSet;

const MAX_MONOMIALS: usize = 140;
/// What one shape may cost before it is given up.
const STEPS_PER_SHAPE: u64 = 15_000_000;
const MAX_ALTERNATIVES: usize = 4;

/// In the region, the function of `head` is at least `value` plus the function at each call.
#[derive(Clone, Debug)]
pub struct Equation {
    pub region: Region,
    pub head: usize,
    pub value: Lin,
    pub calls: Vec<(usize, Vec<Lin>)>,
}

#[derive(Clone, Debug)]
pub struct Recurrence {
    /// The parameters of each function.
    pub params: Vec<Vec<Sym>>,
    /// Where each should be small.
    pub starts: Vec<Polyhedron>,
    /// The parameters that are taken to be much larger than the rest.
    pub unpaid: Syms,
    pub max_degree: usize,
    /// The functions are expected to be below zero.
    pub is_negative: bool,
    pub equations: Vec<Equation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// A linear bound is known, so only a logarithmic one is of use.
    BelowLinear,
    /// Nothing above linear, and no logarithm.
    Linear,
    First,
    /// Also the bounds that are better for some sizes only.
    All,
}

/// The monomials to try: of degree up to `degree`, those of full degree with up to `logs` logarithms.
#[derive(Clone, Copy, Debug)]
struct Shape {
    degree: usize,
    logs: usize,
    is_exponential: bool,
}

/// What one function may be built from.
#[derive(Clone, Debug, Default)]
struct Vocabulary {
    /// All that occur linearly, and those of them that may be multiplied.
    syms: Syms,
    factors: Syms,
    logs: Vec<Atom>,
    powers: Vec<Atom>,
}

/// The least polynomial over `params` that is at least the value in each of the regions.
pub fn envelope(cases: &[(Region, Lin)], params: &[Sym]) -> Option<Poly> {
    let starts: Vec<Polyhedron> = cases
        .iter()
        .map(|case| case.0.linear.projected(|sym| params.contains(&sym)))
        .collect();
    let equations = cases
        .iter()
        .map(|(region, value)| Equation {
            region: region.clone(),
            head: 0,
            value: value.clone(),
            calls: Vec::new(),
        })
        .collect();
    Recurrence {
        params: vec![params.to_vec()],
        starts: vec![Polyhedron::hull(&starts)],
        unpaid: Syms::new(),
        max_degree: usize::MAX,
        is_negative: false,
        equations,
    }
    .close(Search::First)
    .pop()?
    .pop()
}

impl Equation {
    /// The parameters that limit `lin`, directly or through other symbols.
    fn sources(&self, lin: &Lin, params: &[Sym]) -> Syms {
        let is_param = |sym: Sym| params.contains(&sym);
        if lin.syms().all(is_param) {
            return lin.syms().collect();
        }
        let facts = self.region.facts_about(lin, is_param);
        let mut found: Syms = facts
            .iter()
            .flat_map(|fact| fact.syms())
            .chain(lin.syms())
            .collect();
        loop {
            let before = found.len();
            for constraint in self.region.linear.constraints() {
                if constraint
                    .lin()
                    .syms()
                    .any(|sym| !is_param(sym) && found.contains(&sym))
                {
                    found.extend(constraint.lin().syms());
                }
            }
            if found.len() == before {
                found.retain(|&sym| is_param(sym));
                return found;
            }
        }
    }

    /// Whether it can cost something and call its function with the same arguments. Then there is no
    /// potential, and this is much the quickest way to find that out.
    fn can_repeat(&self, params: &[Sym]) -> bool {
        self.calls
            .iter()
            .filter(|call| call.0 == self.head)
            .any(|(_, args)| {
                let same = self.region.linear.with(
                    params
                        .iter()
                        .zip(args)
                        .map(|(&param, arg)| Constraint::equal(&param.into(), arg)),
                );
                same.tableau()
                    .is_some_and(|mut tableau| tableau.max(&self.value).is_none_or(Q::is_positive))
            })
    }

    /// Drops what cannot help to bound the value or the arguments.
    fn trim(&mut self, params: &[Sym]) {
        let is_param = |sym: Sym| params.contains(&sym);
        let used: Syms = self
            .calls
            .iter()
            .flat_map(|call| &call.1)
            .chain([&self.value])
            .flat_map(Lin::syms)
            .collect();
        for _ in 0..2 {
            let all = Lin::from_terms(used.iter().map(|&sym| (sym, Q::ONE)), Q::ZERO);
            let useful: Vec<_> = self
                .region
                .facts_about(&all, is_param)
                .into_iter()
                .cloned()
                .collect();
            let mut kept: Syms = useful.iter().flat_map(|fact| fact.syms()).collect();
            kept.extend(&used);
            self.region.facts.retain(|fact| {
                useful.contains(fact)
                    || fact
                        .syms()
                        .iter()
                        .all(|sym| is_param(*sym) || kept.contains(sym))
            });
            self.region
                .linear
                .project(|sym| is_param(sym) || kept.contains(&sym));
        }
    }
}

impl Recurrence {
    /// Each solution has one bound for each function.
    pub fn close(mut self, search: Search) -> Vec<Vec<Poly>> {
        self.equations
            .retain(|equation| !equation.region.linear.is_empty());
        let has_atoms = self
            .equations
            .iter()
            .flat_map(|equation| &equation.region.facts)
            .any(|fact| fact.bound.atoms().any(|atom| !matches!(atom, Atom::Sym(_))));
        let own_logs = if search == Search::Linear {
            vec![Vec::new(); self.params.len()]
        } else {
            atoms::halving(&self)
        };
        if search == Search::BelowLinear && !has_atoms && own_logs.iter().all(Vec::is_empty) {
            return Vec::new();
        }
        for equation in &mut self.equations {
            equation.trim(&self.params[equation.head]);
        }
        if !self.equations.iter().all(|equation| {
            equation.region.bounds(&equation.value, |sym| {
                self.params[equation.head].contains(&sym)
            })
        }) {
            return Vec::new();
        }
        if self
            .equations
            .iter()
            .any(|equation| equation.can_repeat(&self.params[equation.head]))
        {
            return Vec::new();
        }
        let mut words: Vec<Vocabulary> = (0..self.params.len())
            .map(|head| self.vocabulary(head))
            .collect();
        if search != Search::Linear {
            for ((words, own), mut inherited) in
                words.iter_mut().zip(own_logs).zip(atoms::inherited(&self))
            {
                inherited.retain(|atom| !own.iter().any(|known| atoms::are_parallel(known, atom)));
                (words.logs, words.powers) = own
                    .into_iter()
                    .chain(inherited)
                    .partition(|atom| matches!(atom, Atom::Bits(_)));
            }
        }
        let (mut found, mut is_too_large) = (Vec::new(), false);
        let natural_degree = self.value_degree() + usize::from(self.is_recursive());
        for shape in self.shapes(search, &words) {
            if !found.is_empty()
                && (search != Search::All || shape.degree > natural_degree || shape.is_exponential)
            {
                break;
            }
            if is_too_large && !(shape.is_exponential && shape.degree == 0) {
                continue;
            }
            if shape.is_exponential && words.iter().all(|words| words.powers.is_empty()) {
                words
                    .iter_mut()
                    .zip(atoms::branching(&self))
                    .for_each(|(words, powers)| words.powers = powers);
                if words.iter().all(|words| words.powers.is_empty()) {
                    break;
                }
            }
            // A shape that is too much work ends the search, since those after it are larger.
            let Ok(mut solutions) = within(STEPS_PER_SHAPE, || self.solve(shape, &words, search))
            else {
                is_too_large = true;
                continue;
            };
            if solutions.is_empty()
                && search == Search::All
                && shape.degree == 2
                && words.iter().any(|words| words.factors != words.syms)
            {
                let wider: Vec<Vocabulary> = words
                    .iter()
                    .map(|words| Vocabulary {
                        factors: words.syms.clone(),
                        ..words.clone()
                    })
                    .collect();
                solutions = within(STEPS_PER_SHAPE / 4, || self.solve(shape, &wider, search))
                    .unwrap_or_default();
            }
            for solution in solutions {
                if !found.contains(&solution) && found.len() < MAX_ALTERNATIVES {
                    found.push(solution);
                }
            }
        }
        found
    }

    /// Whether these bounds, one for each function, satisfy every equation.
    pub fn is_solved_by(&self, bounds: &[Poly]) -> bool {
        let holds = |equation: &Equation| {
            let mut equation = equation.clone();
            equation.trim(&self.params[equation.head]);
            let start = &bounds[equation.head] - &Poly::from(&equation.value);
            let left = equation.calls.iter().fold(start, |left, (callee, args)| {
                &left - &self.at_call(&bounds[*callee], *callee, args)
            });
            equation.region.proves_nonnegative(&left)
        };
        within(STEPS_PER_SHAPE, || self.equations.iter().all(holds)) == Ok(true)
    }

    fn at_call(&self, poly: &Poly, callee: usize, args: &[Lin]) -> Poly {
        poly.substitute(|sym| {
            self.params[callee]
                .iter()
                .position(|&param| param == sym)
                .map(|at| args[at].clone())
        })
    }

    fn is_recursive(&self) -> bool {
        self.equations
            .iter()
            .any(|equation| !equation.calls.is_empty())
    }

    /// How high a degree the values can have. A fact about a factor of another adds to its degree.
    fn value_degree(&self) -> usize {
        let of = |equation: &Equation| {
            let facts = &equation.region.facts;
            let plain = |fact: &crate::math::Fact| {
                fact.bound
                    .terms()
                    .map(|(monomial, _)| monomial.len())
                    .max()
                    .unwrap_or(0)
            };
            let is_factor = |fact: &&crate::math::Fact| {
                facts.iter().any(|other| {
                    other
                        .bound
                        .syms()
                        .iter()
                        .any(|&sym| fact.subject.coefficient(sym).is_positive())
                })
            };
            let own = usize::from(
                !equation
                    .sources(&equation.value, &self.params[equation.head])
                    .is_empty(),
            );
            facts.iter().map(plain).max().unwrap_or(own)
                + facts
                    .iter()
                    .filter(is_factor)
                    .map(|fact| plain(fact) - 1)
                    .max()
                    .unwrap_or(0)
        };
        self.equations.iter().map(of).max().unwrap_or(0)
    }

    fn shapes(&self, search: Search, words: &[Vocabulary]) -> Vec<Shape> {
        let logs = words
            .iter()
            .map(|words| words.logs.len())
            .max()
            .unwrap_or(0);
        let inherited = self
            .equations
            .iter()
            .flat_map(|equation| &equation.region.facts)
            .flat_map(|fact| fact.bound.terms());
        let inherited = inherited
            .map(|(monomial, _)| {
                monomial
                    .iter()
                    .filter(|atom| matches!(atom, Atom::Bits(_)))
                    .count()
            })
            .max()
            .unwrap_or(0);
        let max_logs = if logs == 0 {
            0
        } else {
            inherited + usize::from(self.is_recursive())
        };
        let max_degree = match search {
            Search::BelowLinear => 0,
            Search::Linear => 1,
            // A variable that is refilled from another can add a degree beyond that of summing.
            Search::First | Search::All if self.is_recursive() => {
                (self.value_degree().max(1) + 2).min(self.max_degree)
            }
            Search::First | Search::All => self.value_degree().clamp(1, self.max_degree),
        };
        let mut shapes: Vec<Shape> = (0..=max_degree)
            .flat_map(|degree| {
                (0..=max_logs).map(move |logs| Shape {
                    degree,
                    logs,
                    is_exponential: false,
                })
            })
            .collect();
        if self.is_recursive() || search == Search::Linear {
            shapes.remove(0);
        }
        if matches!(search, Search::First | Search::All) {
            shapes.extend((0..=self.value_degree().clamp(1, 2)).map(|degree| Shape {
                degree,
                logs: 0,
                is_exponential: true,
            }));
        }
        shapes
    }

    fn vocabulary(&self, head: usize) -> Vocabulary {
        let (params, mut words) = (&self.params[head], Vocabulary::default());
        let mut domains = Vec::new();
        for equation in self
            .equations
            .iter()
            .filter(|equation| equation.head == head)
        {
            let domain = equation
                .region
                .linear
                .projected(|sym| params.contains(&sym));
            words
                .factors
                .extend(equation.sources(&equation.value, params));
            for (callee, args) in &equation.calls {
                if *callee != head {
                    words
                        .factors
                        .extend(args.iter().flat_map(|arg| equation.sources(arg, params)));
                    continue;
                }
                let changes: Vec<(Sym, Lin)> = params
                    .iter()
                    .zip(args)
                    .map(|(&param, arg)| (param, arg - &param.into()))
                    .filter(|change| change.1 != Lin::default())
                    .collect();
                words.syms.extend(changes.iter().map(|change| change.0));
                words.factors.extend(
                    changes
                        .iter()
                        .flat_map(|change| equation.sources(&change.1, params)),
                );
                // A guard that the call brings closer to failing counts the rounds.
                let Some(mut tableau) = equation.region.linear.tableau() else {
                    continue;
                };
                for guard in domain.constraints().iter().map(|c| c.lin()) {
                    let change = changes.iter().fold(Lin::default(), |sum, (param, change)| {
                        sum.plus_multiple(guard.coefficient(*param), change)
                    });
                    if tableau.max(&change).is_some_and(Q::is_negative) {
                        words.factors.extend(guard.syms());
                    } else if change != Lin::default() {
                        words.syms.extend(guard.syms());
                    }
                }
            }
            domains.push(domain);
        }
        if self.params.len() > 1 {
            words.factors.extend(params);
        }
        // A parameter that the others determine adds nothing.
        let solved = if domains.iter().all(|domain| domain.equalities() > 0) {
            Polyhedron::hull(&domains).solve_equalities()
        } else {
            Default::default()
        };
        let independent = |syms: &Syms| -> Syms {
            syms.iter()
                .flat_map(|sym| {
                    solved
                        .get(sym)
                        .map_or_else(|| vec![*sym], |value| value.syms().collect())
                })
                .collect()
        };
        words.factors = independent(&words.factors);
        words.syms = independent(&words.syms)
            .union(&words.factors)
            .copied()
            .collect();
        words
    }

    fn solve(&self, shape: Shape, words: &[Vocabulary], search: Search) -> Vec<Vec<Poly>> {
        let mut program = LinearProgram::default();
        let mut templates: Vec<Vec<(Column, Poly)>> = Vec::new();
        for words in words {
            let Some(monomials) = words.monomials(shape) else {
                return Vec::new();
            };
            templates.push(
                monomials
                    .into_iter()
                    .map(|monomial| (program.free_column(), Poly::term(monomial, Q::ONE)))
                    .collect(),
            );
        }
        // No measure can go below zero, so a function that should is measured from further down.
        let one = program.nonnegative_column();
        program.require(vec![(one, Q::ONE)], Q::ONE);
        let lowered = |mut measure: Vec<(Column, f64)>| {
            let largest = measure.iter().map(|term| term.1.abs()).fold(1.0, f64::max);
            measure.extend(self.is_negative.then_some((one, 64.0 * largest)));
            measure
        };
        let mut program = Blocks::new(program);
        for equation in &self.equations {
            let mut goal = Goal {
                known: Poly::from(&-&equation.value),
                unknown: templates[equation.head].clone(),
            };
            for (callee, args) in &equation.calls {
                goal.unknown
                    .extend(templates[*callee].iter().map(|(column, monomial)| {
                        (*column, &self.at_call(monomial, *callee, args) * -Q::ONE)
                    }));
            }
            program.add(|block| equation.region.require_nonnegative(&goal, block));
        }
        let samples: Vec<Samples> = templates
            .iter()
            .zip(&self.starts)
            .map(|(template, start)| Samples::new(template, start, shape, &self.unpaid))
            .collect();
        let directions = if search == Search::All {
            samples
                .iter()
                .map(|samples| samples.rays.len())
                .max()
                .unwrap_or(0)
                .min(MAX_ALTERNATIVES)
        } else {
            0
        };
        let mut solutions = Vec::new();
        for short in [None]
            .into_iter()
            .chain((0..directions).filter(|_| directions > 1).map(Some))
        {
            let measures: Vec<Vec<(Column, f64)>> = templates
                .iter()
                .zip(&samples)
                .map(|(template, samples)| lowered(samples.measure(template, short)))
                .collect();
            let Some(assignment) = program.minimize(&measures) else {
                break;
            };
            let bound = |template: &Vec<(Column, Poly)>| {
                template
                    .iter()
                    .fold(Poly::default(), |sum, (column, monomial)| {
                        &sum + &(monomial * assignment.value(*column))
                    })
            };
            solutions.push(templates.iter().map(bound).collect());
        }
        solutions
    }
}

impl Vocabulary {
    fn monomials(&self, shape: Shape) -> Option<Vec<Monomial>> {
        let extend = |level: &[Monomial], atoms: &[Atom]| -> Vec<Monomial> {
            let longer = level.iter().flat_map(|monomial| {
                atoms
                    .iter()
                    .map(move |atom| [&monomial[..], std::slice::from_ref(atom)].concat())
            });
            longer
                .map(|mut monomial| {
                    monomial.sort();
                    monomial
                })
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect()
        };
        let factors: Vec<Atom> = self.factors.iter().map(|&sym| Atom::Sym(sym)).collect();
        let (mut all, mut level) = (BTreeSet::new(), vec![Vec::new()]);
        for degree in 0..=shape.degree {
            let mut with_logs = level.clone();
            for _ in 0..if degree == shape.degree {
                shape.logs
            } else {
                shape.logs.max(1)
            } {
                with_logs = extend(&with_logs, &self.logs);
                all.extend(with_logs.iter().cloned());
            }
            if shape.is_exponential {
                all.extend(extend(&level, &self.powers));
            }
            all.extend(level.iter().cloned());
            if all.len() > MAX_MONOMIALS {
                return None;
            }
            level = extend(&level, &factors);
        }
        if shape.degree > 0 {
            all.extend(self.syms.iter().map(|&sym| vec![Atom::Sym(sym)]));
        }
        Some(all.into_iter().collect())
    }
}

/// Points far inside the starting region. A bound that is least at one of them grows slowest, and an
/// exact one is least everywhere.
struct Samples {
    syms: Vec<Sym>,
    corner: Vec<f64>,
    rays: Vec<Vec<f64>>,
    distance: f64,
}

impl Samples {
    fn new(
        template: &[(Column, Poly)],
        start: &Polyhedron,
        shape: Shape,
        unpaid: &Syms,
    ) -> Samples {
        let syms: Vec<Sym> = template
            .iter()
            .flat_map(|entry| entry.1.syms())
            .collect::<Syms>()
            .into_iter()
            .collect();
        let diagonal = || (vec![1.0; syms.len()], vec![vec![1.0; syms.len()]]);
        let (corner, mut rays) = start
            .projected(|sym| syms.contains(&sym))
            .outline(&syms)
            .unwrap_or_else(diagonal);
        for ray in &mut rays {
            if syms
                .iter()
                .zip(ray.iter())
                .all(|(sym, step)| *step == 0.0 || unpaid.contains(sym))
            {
                ray.iter_mut().for_each(|step| *step *= 8.0);
            }
        }
        // Far enough for the leading terms to lead, near enough for floats to see the constant.
        let distance = if shape.is_exponential {
            8.0
        } else {
            [2000.0, 2000.0, 200.0, 40.0, 16.0]
                .get(shape.degree)
                .copied()
                .unwrap_or(6.0)
        };
        Samples {
            syms,
            corner,
            rays,
            distance,
        }
    }

    /// The value of each column's monomial at a point that is far along every ray but `short`.
    fn measure(&self, template: &[(Column, Poly)], short: Option<usize>) -> Vec<(Column, f64)> {
        let length = |ray: usize| {
            if Some(ray) == short {
                3.0
            } else {
                self.distance * (1.0 + ray as f64 / 16.0)
            }
        };
        let coordinate = |at: usize| {
            self.rays
                .iter()
                .enumerate()
                .fold(self.corner[at], |sum, (ray, direction)| {
                    sum + length(ray) * direction[at]
                })
        };
        let point = |sym: Sym| self.syms.binary_search(&sym).map_or(0.0, coordinate);
        template
            .iter()
            .map(|(column, monomial)| (*column, monomial.evaluate(&point).clamp(-1e12, 1e12)))
            .collect()
    }
}
