//! The double description method: from the constraints of a cone to its generators.
//!
//! By duality the same step turns generators back into constraints, which is how hulls are found.

use super::limit::{Exhausted, give_up, spend};
use super::rational::{divide_out, plus, times};

/// More rays than this, and the cone is given up: a box in d dimensions has 2^d of them.
const MAX_RAYS: usize = 256;

pub type Vector = Vec<i128>;

/// As constraints: `v . x == 0` for each of `both_ways`, and `v . x >= 0` for each of `one_way`.
/// As generators: the lines and the rays.
#[derive(Default)]
pub struct Cone {
    pub both_ways: Vec<Vector>,
    pub one_way: Vec<Vector>,
}

struct Ray {
    vector: Vector,
    /// One bit for each inequality so far that the ray meets with equality.
    tight: [u128; 4],
}

fn dot(left: &[i128], right: &[i128]) -> i128 {
    let mut sum = 0;
    for (&a, &b) in left.iter().zip(right) {
        if a != 0 && b != 0 {
            sum = plus(sum, times(a, b));
        }
    }
    sum
}

/// `a * left - b * right`, in lowest terms.
fn combine(a: i128, left: &[i128], b: i128, right: &[i128]) -> Vector {
    let mut vector: Vector = left
        .iter()
        .zip(right)
        .map(|(&l, &r)| plus(times(a, l), -times(b, r)))
        .collect();
    divide_out(&mut vector);
    vector
}

impl Cone {
    /// The other description of the cone, with nothing redundant in it.
    pub fn dual(&self, dimension: usize) -> Cone {
        if self.one_way.len() > 2 * MAX_RAYS {
            give_up(Exhausted::Size);
        }
        let mut lines: Vec<Vector> = (0..dimension)
            .map(|axis| (0..dimension).map(|at| i128::from(at == axis)).collect())
            .collect();
        let mut rays: Vec<Ray> = Vec::new();
        for equality in &self.both_ways {
            spend(dimension * dimension);
            take_line(&mut lines, &mut rays, equality);
        }
        let span = lines.len();
        let mut seen = [0u128; 4];
        for (index, inequality) in self.one_way.iter().enumerate() {
            spend(dimension * (lines.len() + rays.len()));
            let mark = |tight: &mut [u128; 4]| tight[index / 128] |= 1 << (index % 128);
            if let Some(vector) = take_line(&mut lines, &mut rays, inequality) {
                rays.iter_mut().for_each(|ray| mark(&mut ray.tight));
                rays.push(Ray {
                    vector,
                    tight: seen,
                });
            } else {
                let sides: Vec<i128> = rays
                    .iter()
                    .map(|ray| dot(&ray.vector, inequality))
                    .collect();
                let mut next = crossings(&rays, &sides, (span - lines.len()).saturating_sub(2));
                next.iter_mut().for_each(|ray| mark(&mut ray.tight));
                for (mut ray, side) in rays.into_iter().zip(sides).filter(|(_, side)| *side >= 0) {
                    if side == 0 {
                        mark(&mut ray.tight);
                    }
                    next.push(ray);
                }
                if next.len() > MAX_RAYS {
                    give_up(Exhausted::Size);
                }
                rays = next;
            }
            mark(&mut seen);
        }
        Cone {
            both_ways: lines,
            one_way: rays.into_iter().map(|ray| ray.vector).collect(),
        }
    }
}

/// Removes a line that crosses the hyperplane, and slides all else along it into the hyperplane.
/// Returns the half of the line on the positive side.
fn take_line(lines: &mut Vec<Vector>, rays: &mut [Ray], normal: &[i128]) -> Option<Vector> {
    let mut line = lines.remove(lines.iter().position(|line| dot(line, normal) != 0)?);
    if dot(&line, normal) < 0 {
        line.iter_mut().for_each(|entry| *entry = -*entry);
    }
    let height = dot(&line, normal);
    for vector in lines
        .iter_mut()
        .chain(rays.iter_mut().map(|ray| &mut ray.vector))
    {
        let offset = dot(vector, normal);
        if offset != 0 {
            *vector = combine(height, vector, offset, &line);
        }
    }
    Some(line)
}

/// Where each edge between rays on opposite sides meets the hyperplane. Two rays span an edge when
/// no third is tight wherever both are, which takes at least `needed` shared constraints.
fn crossings(rays: &[Ray], sides: &[i128], needed: usize) -> Vec<Ray> {
    let mut found = Vec::new();
    for above in (0..rays.len()).filter(|&at| sides[at] > 0) {
        spend(rays.len());
        for below in (0..rays.len()).filter(|&at| sides[at] < 0) {
            let tight: [u128; 4] =
                std::array::from_fn(|word| rays[above].tight[word] & rays[below].tight[word]);
            if (tight.iter().map(|word| word.count_ones()).sum::<u32>() as usize) < needed {
                continue;
            }
            spend(rays.len());
            let covers = |at: usize| {
                at != above
                    && at != below
                    && (0..4).all(|word| tight[word] & !rays[at].tight[word] == 0)
            };
            if !(0..rays.len()).any(covers) {
                found.push(Ray {
                    vector: combine(
                        sides[above],
                        &rays[below].vector,
                        sides[below],
                        &rays[above].vector,
                    ),
                    tight,
                });
            }
        }
    }
    found
}
