//! The double description method: from the constraints of a cone to its generators.
//!
//! By duality the same step turns generators back into constraints, which is how hulls are found.

use super::integers::{divide_out, list_nonzero, plus, times};
use super::limit::{Exhausted, give_up, spend};
use crate::lean::Listed;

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

fn dot(vector: &[i128], normal: &[(usize, i128)]) -> i128 {
    let (mut sum, mut at) = (0, 0);
    while at < normal.len() {
        let (place, entry) = normal[at];
        if vector[place] != 0 {
            sum = plus(sum, times(vector[place], entry));
        }
        at += 1;
    }
    sum
}

/// Makes `left` into `a * left - b * right`, in lowest terms.
fn combine(a: i128, left: &mut [i128], b: i128, right: &[i128]) {
    let mut at = 0;
    while at < left.len() {
        if a != 1 && left[at] != 0 {
            left[at] = times(a, left[at]);
        }
        if right[at] != 0 {
            left[at] = plus(left[at], -times(b, right[at]));
        }
        at += 1;
    }
    divide_out(left);
}

impl Cone {
    /// The other description of the cone, with nothing redundant in it.
    pub fn dual(&self, dimension: usize) -> Cone {
        if self.one_way.len() > 2 * MAX_RAYS {
            give_up(Exhausted::Size);
        }
        let mut lines = vec![vec![0; dimension]; dimension];
        for (axis, line) in lines.iter_mut().enumerate() {
            line[axis] = 1;
        }
        let (mut rays, mut normal) = (Vec::new(), Vec::new());
        for equality in &self.both_ways {
            spend(dimension * dimension);
            list_nonzero(equality, &mut normal);
            take_line(&mut lines, &mut rays, &normal);
        }
        let span = lines.len();
        let mut seen = [0u128; 4];
        for (index, inequality) in self.one_way.iter().enumerate() {
            spend(dimension * (lines.len() + rays.len()));
            let mark = |tight: &mut [u128; 4]| tight[index / 128] |= 1 << (index % 128);
            list_nonzero(inequality, &mut normal);
            if let Some(vector) = take_line(&mut lines, &mut rays, &normal) {
                rays.iter_mut().for_each(|ray| mark(&mut ray.tight));
                rays.push(Ray {
                    vector,
                    tight: seen,
                });
            } else {
                let sides: Vec<i128> = rays.iter().map(|ray| dot(&ray.vector, &normal)).listed();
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
            one_way: rays.into_iter().map(|ray| ray.vector).listed(),
        }
    }
}

/// Removes a line that crosses the hyperplane, and slides all else along it into the hyperplane.
/// Returns the half of the line on the positive side.
fn take_line(
    lines: &mut Vec<Vector>,
    rays: &mut [Ray],
    normal: &[(usize, i128)],
) -> Option<Vector> {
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
            combine(height, vector, offset, &line);
        }
    }
    Some(line)
}

/// Where each edge between rays on opposite sides meets the hyperplane. Two rays span an edge when
/// no third is tight wherever both are, which takes at least `needed` shared constraints.
fn crossings(rays: &[Ray], sides: &[i128], needed: usize) -> Vec<Ray> {
    let mut found = Vec::new();
    let belows = (0..rays.len()).filter(|&at| sides[at] < 0).listed();
    for above in (0..rays.len()).filter(|&at| sides[at] > 0) {
        spend(rays.len());
        for &below in &belows {
            let ([a, b, c, d], [e, f, g, h]) = (rays[above].tight, rays[below].tight);
            let tight @ [a, b, c, d] = [a & e, b & f, c & g, d & h];
            let mut shared = a.count_ones();
            if b | c | d != 0 {
                shared += b.count_ones() + c.count_ones() + d.count_ones();
            }
            if (shared as usize) < needed {
                continue;
            }
            spend(rays.len());
            let covers = |at: usize| {
                let [e, f, g, h] = &rays[at].tight;
                a & !e == 0 && b & !f | c & !g | d & !h == 0 && at != above && at != below
            };
            if !(0..rays.len()).any(covers) {
                let mut vector = rays[below].vector.clone();
                combine(sides[above], &mut vector, sides[below], &rays[above].vector);
                found.push(Ray { vector, tight });
            }
        }
    }
    found
}
