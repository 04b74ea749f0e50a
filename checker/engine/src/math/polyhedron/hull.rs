//! What needs a polyhedron's vertices and rays: the convex hull, and points inside it.

use super::*;
use crate::lean::{Arrange, Listed, PushAll, Set};
use crate::math::cone::{Cone, Vector};
use crate::math::integers::times;
use crate::math::limit::within;

const HULL_STEPS: u64 = 400_000;

impl Polyhedron {
    /// The generators of the cone over the polyhedron, whose `syms` are in order. The last coordinate is 0 for a direction.
    fn generators(&self, syms: &[Sym]) -> Cone {
        let mut cone = Cone::default();
        cone.one_way.push(
            (0..=syms.len())
                .map(|at| i128::from(at == syms.len()))
                .listed(),
        );
        for constraint in &self.constraints {
            // A constraint's coefficients are integers.
            let (lin, mut vector) = (constraint.lin(), vec![0; syms.len() + 1]);
            for (sym, q) in lin.terms() {
                if let Ok(at) = syms.binary_search(sym) {
                    vector[at] = times(q.numerator(), lin.constant.denominator());
                }
            }
            vector[syms.len()] = lin.constant.numerator();
            if constraint.is_equality() {
                &mut cone.both_ways
            } else {
                &mut cone.one_way
            }
            .push(vector);
        }
        cone.dual(syms.len() + 1)
    }

    /// The least polyhedron that holds all of them.
    pub fn hull(parts: &[Polyhedron]) -> Polyhedron {
        let parts = parts.iter().filter(|part| !part.is_plainly_empty());
        let (mut common, rest) = factored(&parts.listed());
        let hull = match &rest[..] {
            [] => Some(Polyhedron::empty()),
            _ => recall(Question::Hull, &rest, &mut || Some(find_hull(&rest))),
        };
        common.extend(hull.unwrap_or_default());
        common
    }

    /// The polyhedron that holds both and no other integer point, if there is one.
    pub fn exact_union(both: &[Polyhedron; 2]) -> Option<Polyhedron> {
        let (mut common, both) = factored(&[&both[0], &both[1]]);
        let union = recall(Question::ExactUnion, &both, &mut || match &both[..] {
            [a, b] if a.is_within(b) => Some(b.clone()),
            [a, b] if b.is_within(a) => Some(a.clone()),
            _ => {
                let hull = Polyhedron::hull(&both);
                let mut tableau = hull.tableau()?;
                let mut fills = |side: usize| {
                    let mut outside = (both[side].beyond(&hull).into_iter())
                        .flat_map(Constraint::halves)
                        .filter(|half| !tableau.entails(half));
                    outside.all(|half| hull.with(half.negation()).is_within(&both[1 - side]))
                };
                (fills(0) || fills(1)).then_some(hull)
            }
        });
        common.extend(union?);
        Some(common)
    }

    /// A corner, and the directions in which the polyhedron has no end: enough to pick points far
    /// inside it. The corner is the mean of the vertices.
    pub fn outline(&self, syms: &[Sym]) -> Option<(Vec<f64>, Vec<Vec<f64>>)> {
        let cone = within(HULL_STEPS, || self.generators(syms)).ok()?;
        let (rays, vertices): (Vec<&Vector>, Vec<&Vector>) = cone
            .one_way
            .iter()
            .partition(|vector| vector[syms.len()] == 0);
        let mean = |at: usize| {
            vertices
                .iter()
                .map(|v| v[at] as f64 / v[syms.len()] as f64)
                .sum::<f64>()
                / vertices.len() as f64
        };
        let unit = |ray: &&Vector| {
            let length = ray.iter().map(|entry| entry.abs()).max().unwrap_or(1) as f64;
            ray[..syms.len()]
                .iter()
                .map(|&entry| entry as f64 / length)
                .listed()
        };
        (!vertices.is_empty()).then(|| {
            (
                (0..syms.len()).map(mean).listed(),
                rays.iter().map(unit).listed(),
            )
        })
    }
}

/// What all share and is linked to nothing that they do not, and the rest of each.
fn factored(parts: &[&Polyhedron]) -> (Polyhedron, Vec<Polyhedron>) {
    let Some((first, others)) = parts.split_first() else {
        return Default::default();
    };
    let mut syms = Syms::new();
    for other in others {
        for constraint in first.beyond(other).into_iter().chain(other.beyond(first)) {
            syms.add_from(constraint.lin());
        }
    }
    first.linked(&mut syms);
    let (common, own) = first.split(&syms);
    let mut rest = vec![own];
    rest.push_all(others.iter().map(|other| other.split(&syms).1));
    (common, rest)
}

fn find_hull(parts: &[Polyhedron]) -> Polyhedron {
    let solid = parts.iter().filter(|part| !part.is_empty()).listed();
    if solid.len() < parts.len() {
        return Polyhedron::hull(&solid.into_iter().cloned().listed());
    }
    let mut syms = Syms::new();
    parts.iter().for_each(|part| part.add_syms_to(&mut syms));
    let syms = syms.iter().as_slice();
    let faces = within(HULL_STEPS, || exact_hull(parts, syms));
    Polyhedron::from_iter(faces.unwrap_or_else(|_| loose_hull(parts, syms)))
}

fn exact_hull(parts: &[Polyhedron], syms: &[Sym]) -> Vec<Constraint> {
    let mut all = Cone::default();
    for cone in parts.iter().map(|part| part.generators(syms)) {
        all.both_ways.push_all(cone.both_ways);
        all.one_way.push_all(cone.one_way);
    }
    all.one_way.arrange();
    all.one_way.dedup();
    let faces = all.dual(syms.len() + 1);
    let lin = |v: &Vector| {
        Lin::from_terms(
            (syms.iter().zip(v)).filter_map(|(&sym, &q)| (q != 0).then_some((sym, Q::int(q)))),
            Q::int(v[syms.len()]),
        )
    };
    let equalities = faces.both_ways.iter().map(|v| Constraint::zero(lin(v)));
    let mut hull: Polyhedron = equalities
        .chain(
            faces
                .one_way
                .iter()
                .map(|v| Constraint::nonnegative(lin(v))),
        )
        .filter(is_modest)
        .collect();
    let solved = hull.solve_equalities();
    hull.keep_simplest(MAX_CONSTRAINTS);
    hull.into_iter()
        .chain(
            solved
                .iter()
                .map(|(sym, value)| Constraint::equal(&(*sym).into(), value)),
        )
        .listed()
}

/// Moves each face of each part outwards until all the parts are behind it.
fn loose_hull(parts: &[Polyhedron], syms: &[Sym]) -> Vec<Constraint> {
    let mut tableaus: Vec<Tableau> = parts.iter().filter_map(Polyhedron::tableau).listed();
    let faces = parts
        .iter()
        .flat_map(|part| &part.constraints)
        .flat_map(Constraint::halves);
    let directions: Set<Lin> = faces.map(|face| face.lin().part(|_| true)).collect();
    // The equalities that all parts keep are cheap to find, and seldom among the faces of any.
    let flat = |part: &Polyhedron| {
        part.constraints
            .iter()
            .filter(|c| c.is_equality())
            .cloned()
            .collect()
    };
    let flats: Vec<Polyhedron> = parts.iter().map(flat).collect();
    let common = within(HULL_STEPS, || exact_hull(&flats, syms)).unwrap_or_default();
    let mut hull: Polyhedron = common.into_iter().filter(Constraint::is_equality).collect();
    for direction in directions {
        let least: Option<Vec<Q>> = tableaus
            .iter_mut()
            .map(|tableau| tableau.min(&direction))
            .collect();
        if let Some(least) = least.and_then(|all| all.into_iter().min()) {
            hull.add(Constraint::at_most(&least.into(), &direction));
        }
    }
    hull.drop_redundant();
    hull.constraints
}
