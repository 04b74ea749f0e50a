//! One bound for a value in several regions.

use super::equation::Equation;
use super::potential::{Recurrence, Search};
use crate::lean::{Listed, Set};
use crate::math::{Constraint, Lin, Poly, Polyhedron, Q, Region, Sym, Syms};

/// The size at which two linear bounds are compared.
const FAR: f64 = 2000.0;

/// The least polynomial over `params` that is at least the value in each of the regions.
pub fn envelope(cases: &[(Region, Lin)], params: &[Sym]) -> Option<Poly> {
    envelope_over(cases, params, extent(cases, params))
}

/// The hull of what the parameters can be.
pub fn extent(cases: &[(Region, Lin)], params: &[Sym]) -> Polyhedron {
    let shadow = |case: &(Region, Lin)| case.0.linear.projected(|sym| params.contains(&sym));
    Polyhedron::hull(&cases.iter().map(shadow).listed())
}

/// The [`envelope`], given the [`extent`].
pub fn envelope_over(cases: &[(Region, Lin)], params: &[Sym], extent: Polyhedron) -> Option<Poly> {
    let equations = cases
        .iter()
        .map(|(region, value)| Equation {
            region: region.clone(),
            head: 0,
            value: value.clone(),
            calls: Vec::new(),
        })
        .listed();
    let recurrence = Recurrence {
        params: vec![params.to_vec()],
        starts: vec![extent],
        unpaid: Syms::new(),
        max_degree: usize::MAX,
        is_negative: false,
        equations,
    };
    match recurrence.close(Search::First).pop() {
        Some(mut bounds) => bounds.pop(),
        None => Some(Poly::from(&from_faces(cases, params)?)),
    }
}

/// The number, rounded up if its denominator is long.
pub fn readable(number: Q) -> Q {
    let unit = Q::int(1000);
    match number.denominator() <= unit.numerator() {
        true => number,
        false => (number * unit).ceil() / unit,
    }
}

/// The least of the limits on the value in one region that, once raised, hold in all. It needs no floats,
/// so it finds a linear bound where large coefficients defeat the solver.
fn from_faces(cases: &[(Region, Lin)], params: &[Sym]) -> Option<Lin> {
    let is_param = |sym: Sym| params.contains(&sym);
    if !(cases.iter()).all(|(region, value)| region.linear.bounds(value, is_param)) {
        return None;
    }
    let (mut slopes, mut tableaus) = (Set::new(), Vec::new());
    for (region, value) in cases {
        let Some(tableau) = region.linear.tableau() else {
            continue;
        };
        tableaus.push((tableau, value));
        let mut syms = region.linear.syms();
        syms.add_from(value);
        syms.extend(params);
        let port = Sym::new(syms.next_index(), false);
        let mut shadow = region
            .linear
            .with([Constraint::at_most(&port.into(), value)]);
        shadow.project(|sym| sym == port || is_param(sym));
        for face in shadow.constraints().iter().map(Constraint::lin) {
            if face.mentions(port) {
                slopes.insert(face.solve_for(port).part(is_param));
            }
        }
    }
    let mut raised = |slope: &Lin| {
        let mut most: Option<Q> = None;
        for (tableau, value) in &mut tableaus {
            most = most.max(Some(tableau.max(&(*value - slope))?));
        }
        Some(slope + &readable(most?).into())
    };
    let height = |bound: &Lin| bound.evaluate(&|sym| FAR.copysign(bound.coefficient(sym).to_f64()));
    let rounded = |slope: &Lin| {
        let terms = slope.terms().iter().map(|&(sym, q)| (sym, readable(q)));
        raised(&Lin::from_terms(terms, Q::ZERO)).or_else(|| raised(slope))
    };
    (slopes.iter().filter_map(rounded)).min_by(|a, b| height(a).total_cmp(&height(b)))
}
