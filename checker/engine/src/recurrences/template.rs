//! Builds a potential with unknown coefficients, and the linear program that finds them.

use super::equation::Equation;
use super::potential::{MAX_ALTERNATIVES, Recurrence, Search};
use crate::lean::{Arrange, Listed, PushAll, Set};
use crate::math::{
    Assignment, Atom, BlockSource, Blocks, Column, Constraint, Goal, Lin, LinearProgram, Monomial,
    Poly, Polyhedron, Q, Sym, Syms,
};

const MAX_MONOMIALS: usize = 140;

/// The monomials to try: of degree up to `degree`, those of full degree with up to `logs` logarithms.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub degree: usize,
    pub logs: usize,
    pub is_exponential: bool,
}

/// What one function may be built from.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    /// All that occur linearly, and those of them that may be multiplied.
    pub syms: Syms,
    pub factors: Syms,
    pub logs: Vec<Atom>,
    pub powers: Vec<Atom>,
}

fn filled_in(template: &[(Column, Poly)], values: &Assignment) -> Poly {
    let mut sum = Poly::default();
    for (column, monomial) in template {
        if !values.value(*column).is_zero() {
            sum.add_multiple(values.value(*column), monomial);
        }
    }
    sum
}

/// What each equation asks of the unknown coefficients.
struct Demands<'a> {
    recurrence: &'a Recurrence,
    templates: &'a [Vec<(Column, Poly)>],
}

impl BlockSource for Demands<'_> {
    fn count(&self) -> usize {
        self.recurrence.equations.len()
    }

    fn write(&self, at: usize, program: &mut LinearProgram) {
        let equation = &self.recurrence.equations[at];
        let mut goal = Goal {
            known: Poly::from(&-&equation.value),
            unknown: self.templates[equation.head].clone(),
        };
        for (callee, args) in &equation.calls {
            for (column, monomial) in &self.templates[*callee] {
                let there = self.recurrence.at_call(monomial, *callee, args);
                goal.unknown.push((*column, &there * -Q::ONE));
            }
        }
        equation.region.require_nonnegative(&goal, program);
    }

    fn holds(&self, at: usize, values: &Assignment) -> Option<bool> {
        let equation = &self.recurrence.equations[at];
        let bound = |head: usize| filled_in(&self.templates[head], values);
        let left = self.recurrence.left_over(equation, &bound).as_linear()?;
        let holds = (equation.region.linear).entails(&Constraint::nonnegative(left));
        (holds || equation.region.facts.is_empty()).then_some(holds)
    }
}

impl Recurrence {
    /// The least constant that is at least zero and each value. No equation may have a fact or a call.
    fn greatest_value(&self) -> Option<Q> {
        let mut most = Q::ZERO;
        for equation in &self.equations {
            if let Some(mut tableau) = equation.region.linear.tableau_for(&equation.value) {
                most = most.max(tableau.max(&equation.value)?);
            }
        }
        Some(most)
    }

    pub(super) fn vocabulary(&self, head: usize) -> Vocabulary {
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
                    .listed();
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
                        .map_or_else(|| vec![*sym], |value| value.syms().listed())
                })
                .collect()
        };
        words.factors = independent(&words.factors);
        words.syms = independent(&words.syms);
        words.syms.extend(&words.factors);
        words
    }

    pub(super) fn solve(
        &self,
        shape: Shape,
        words: &[Vocabulary],
        search: Search,
    ) -> Vec<Vec<Poly>> {
        let is_plain = |it: &Equation| it.calls.is_empty() && it.region.facts.is_empty();
        if (shape.degree, shape.logs, shape.is_exponential) == (0, 0, false)
            && (self.params.len(), self.is_negative) == (1, false)
            && self.equations.iter().all(is_plain)
        {
            return Vec::from_iter(self.greatest_value().map(|most| vec![most.into()]));
        }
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
                    .listed(),
            );
        }
        // No measure can go below zero, so a function that should is measured from further down.
        let one = program.nonnegative_column();
        program.require(vec![(one, Q::ONE)], Q::ONE);
        let steps = self.equations.iter().flat_map(|equation| {
            let value = &equation.value;
            value
                .terms()
                .iter()
                .map(|term| term.1)
                .chain([value.constant])
        });
        let depth = 64.0 * steps.map(|step| step.abs().to_f64()).fold(1.0, f64::max);
        let lowered = |mut measure: Vec<(Column, f64)>| {
            let largest = measure.iter().map(|term| term.1.abs()).fold(1.0, f64::max);
            measure.push_all(self.is_negative.then_some((one, depth * largest)));
            measure
        };
        let demands = Demands {
            recurrence: self,
            templates: &templates,
        };
        let mut program = Blocks::new(program, &demands);
        let samples: Vec<Samples> = templates
            .iter()
            .zip(&self.starts)
            .map(|(template, start)| Samples::new(template, start, shape, &self.unpaid))
            .listed();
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
                .listed();
            let Some(assignment) = program.minimize(&measures) else {
                break;
            };
            let bound = |template: &Vec<(Column, Poly)>| filled_in(template, &assignment);
            solutions.push(templates.iter().map(bound).listed());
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
                    monomial.arrange();
                    monomial
                })
                .collect::<Set<_>>()
                .into_iter()
                .listed()
        };
        let factors: Vec<Atom> = self.factors.iter().map(|&sym| Atom::Sym(sym)).listed();
        let (mut all, mut level) = (Set::new(), vec![Vec::new()]);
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
        Some(all.into_iter().listed())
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
            .listed();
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
            .listed()
    }
}
