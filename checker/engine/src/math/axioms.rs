//! What is true of logarithms and exponentials on a polyhedron, stated about symbols that stand for them.

use super::{Atom, Constraint, Lin, Poly, Q, Sym, Tableau};
use crate::lean::Listed;

/// The ratios tried between the arguments of two logarithms, in rising order.
const RATIOS: [(i128, i128); 20] = [
    (1, 1 << 16),
    (1, 256),
    (1, 128),
    (1, 64),
    (1, 16),
    (1, 10),
    (1, 8),
    (1, 4),
    (1, 3),
    (1, 2),
    (2, 3),
    (3, 4),
    (7, 8),
    (1, 1),
    (2, 1),
    (4, 1),
    (16, 1),
    (256, 1),
    (1 << 16, 1),
    (1 << 30, 1),
];
/// Exponents beyond this are not evaluated.
const MAX_EXPONENT: i128 = 20;

#[derive(Default)]
pub struct Axioms {
    pub linear: Vec<Constraint>,
    /// Each is never negative.
    pub nonlinear: Vec<Poly>,
}

impl Axioms {
    /// Each of `facts` is never negative. `degree` is the highest degree of polynomial worth comparing an exponential with.
    pub fn of(
        atoms: &[(Atom, Sym)],
        facts: &[Poly],
        region: &mut Tableau,
        degree: usize,
    ) -> Axioms {
        let mut axioms = Axioms::default();
        let (mut logs, mut powers) = (Vec::new(), Vec::new());
        for (atom, sym) in atoms {
            match atom {
                Atom::Sym(_) => {}
                Atom::Bits(argument) => logs.push((Lin::from(*sym), &**argument)),
                Atom::Power(power) => powers.push((Lin::from(*sym), power.0, &power.1)),
            }
        }
        axioms.logarithms(&logs, region);
        axioms.logarithms_of_polynomials(&logs, facts, region);
        axioms.exponentials(&powers, region, degree);
        axioms
    }

    fn at_most(&mut self, small: &Lin, large: &Lin) {
        self.linear.push(Constraint::at_most(small, large));
    }

    fn logarithms(&mut self, logs: &[(Lin, &Lin)], region: &mut Tableau) {
        // The least value of each, which is 0 exactly when its argument may be below 1.
        let mut floors = Vec::new();
        for (bits, argument) in logs {
            let least = region.min(argument);
            let floor = least
                .filter(|&least| least >= Q::ONE)
                .map_or(Q::ZERO, |least| least.log2_range().0 + Q::ONE);
            self.at_most(&floor.into(), bits);
            floors.push(floor);
            if let Some(most) = region.max(argument) {
                self.at_most(
                    bits,
                    &if most < Q::ONE {
                        Q::ZERO
                    } else {
                        most.log2_range().1 + Q::ONE
                    }
                    .into(),
                );
            }
            if let Some(least) = least {
                // Between 1 and 2 the logarithm rises above its chord, by less than a tenth.
                let bulge = if argument.is_integral() {
                    Q::ZERO
                } else {
                    Q::new(1, 10)
                };
                self.at_most(bits, &(*argument + &(bulge - least.min(Q::ZERO)).into()));
            }
        }
        for (small, (small_bits, small_argument)) in logs.iter().enumerate() {
            let mut is_compared = false;
            for (large, (large_bits, large_argument)) in
                logs.iter().enumerate().filter(|(large, _)| *large != small)
            {
                let Some(ratio) = least_ratio(small_argument, large_argument, region) else {
                    continue;
                };
                is_compared = true;
                let mut gap = ratio.log2_range().1;
                if floors[large].is_zero() && ratio > Q::ONE && !large_argument.is_integral() {
                    gap += Q::ONE;
                }
                if floors[small].is_zero() {
                    gap = gap.max(-floors[large]);
                }
                self.at_most(small_bits, &(large_bits + &gap.into()));
            }
            // A sum is at most its count times its largest term.
            let others: Vec<_> = (0..logs.len())
                .filter(|&at| at != small && floors[at].is_positive())
                .map(|at| &logs[at])
                .listed();
            if !is_compared && others.len() > 1 {
                let (bits, arguments) = others
                    .iter()
                    .fold((Lin::default(), Lin::default()), |sums, log| {
                        (&sums.0 + &log.0, &sums.1 + log.1)
                    });
                if let Some(ratio) = least_ratio(small_argument, &arguments, region) {
                    let gap = (ratio * Q::int(others.len() as i128))
                        .log2_range()
                        .1
                        .max(Q::ZERO);
                    self.at_most(small_bits, &(&bits + &gap.into()));
                }
            }
        }
    }

    /// What is at most a polynomial of degree k in `m` has at most k times the bits of `m`, and a few.
    fn logarithms_of_polynomials(
        &mut self,
        logs: &[(Lin, &Lin)],
        facts: &[Poly],
        region: &mut Tableau,
    ) {
        let is_log = |sym: &Sym| logs.iter().any(|log| log.0.mentions(*sym));
        for fact in facts
            .iter()
            .filter(|fact| logs.len() > 1 && fact.degree() > 1 && !fact.syms().iter().any(is_log))
        {
            let (mut curved, mut weight) = (Poly::default(), Q::ZERO);
            for (monomial, q) in fact.terms().filter(|(monomial, _)| monomial.len() > 1) {
                curved.add_multiple(Q::ONE, &Poly::term(monomial.clone(), q));
                weight += q.abs();
            }
            let Some(straight) = (fact - &curved).as_linear() else {
                continue;
            };
            for (large_bits, large) in logs {
                let mut is_within = |sym: Sym| {
                    region.is_nonnegative(&sym.into())
                        && region.is_nonnegative(&(*large - &sym.into()))
                };
                if !curved.syms().into_iter().all(&mut is_within)
                    || !region.is_nonnegative(&((*large).clone() - 1))
                {
                    continue;
                }
                // Here `small <= factor * (curved + straight) + small <= (factor * weight + ratio) * large^k`.
                for (small_bits, small) in logs.iter().filter(|log| log.0 != *large_bits) {
                    let factor = Q::int(16);
                    if let Some(ratio) =
                        least_ratio(&small.plus_multiple(factor, &straight), large, region)
                    {
                        let gap = (factor * weight + ratio).max(Q::ONE).log2_range().1;
                        self.at_most(
                            small_bits,
                            &(&(large_bits * Q::int(fact.degree() as i128)) + &gap.into()),
                        );
                    }
                }
            }
        }
    }

    fn exponentials(&mut self, powers: &[(Lin, Q, &Lin)], region: &mut Tableau, degree: usize) {
        let raised =
            |base: Q, exponent: Q| base.pow(exponent.numerator().clamp(0, MAX_EXPONENT) as u32);
        let is_small = |exponent: &Q| exponent.abs() <= Q::int(MAX_EXPONENT);
        for (at, (power, base, exponent)) in powers.iter().enumerate() {
            let least = region.min(exponent).map(Q::floor);
            self.at_most(&raised(*base, least.unwrap_or_default()).into(), power);
            if let Some(most) = region.max(exponent).map(Q::ceil).filter(is_small) {
                self.at_most(power, &raised(*base, most).into());
            }
            let is_natural = least.is_some_and(|least| !least.is_negative());
            if is_natural && exponent.is_integral() {
                // The first terms of the binomial expansion of (1 + (base - 1))^x.
                let (mut term, mut rest) = (Poly::from(Q::ONE), Poly::from(&(power.clone() - 1)));
                for k in 0..degree.max(1) as i128 {
                    term = &(&term * &Poly::from(&((*exponent).clone() - k)))
                        * ((*base - Q::ONE) / Q::int(k + 1));
                    rest = &rest - &term;
                    match rest.as_linear() {
                        Some(lin) => self.linear.push(Constraint::nonnegative(lin)),
                        None => self.nonlinear.push(rest.clone()),
                    }
                }
            }
            for (_, (other, other_base, other_exponent)) in
                powers.iter().enumerate().filter(|(other, _)| *other != at)
            {
                let Some(gap) = region.max(&(*exponent - *other_exponent)).map(Q::ceil) else {
                    continue;
                };
                if base > other_base || gap > Q::int(MAX_EXPONENT) {
                    continue;
                }
                // An exponent below zero reads as zero, which narrows the gap.
                let gap = if is_natural {
                    gap
                } else {
                    gap.max(
                        -region
                            .min(other_exponent)
                            .unwrap_or_default()
                            .floor()
                            .max(Q::ZERO),
                    )
                };
                let factor = if gap.is_negative() {
                    Q::ONE / raised(*base, -gap)
                } else {
                    raised(*base, gap)
                };
                self.at_most(power, &(other * factor));
            }
        }
    }
}

/// The least of [`RATIOS`] with `small <= ratio * large`.
fn least_ratio(small: &Lin, large: &Lin, region: &mut Tableau) -> Option<Q> {
    let mut holds = |&(num, den): &(i128, i128)| {
        region.is_nonnegative(&(&(large * Q::int(num)) - &(small * Q::int(den))))
    };
    let one = RATIOS.iter().position(|&ratio| ratio == (1, 1))?;
    let found = if holds(&RATIOS[one]) {
        RATIOS[..=one]
            .iter()
            .rev()
            .take_while(|ratio| holds(ratio))
            .last()
    } else {
        RATIOS[one + 1..].iter().find(|ratio| holds(ratio))
    };
    found.map(|&(num, den)| Q::new(num, den))
}
