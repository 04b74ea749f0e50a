//! Polyhedra, polynomials and certificates, against brute force on small integer points.

use costcheck_checker::math::limit::{Exhausted, within};
use costcheck_checker::math::*;
use proptest::prelude::*;

const REACH: i128 = 4;

fn sym(index: usize) -> Sym {
    Sym::new(index, true)
}

fn points() -> impl Iterator<Item = [i128; 3]> {
    let axis = || -REACH..=REACH;
    axis().flat_map(move |x| axis().flat_map(move |y| axis().map(move |z| [x, y, z])))
}

fn at(point: [i128; 3]) -> impl Fn(Sym) -> Option<Lin> + Copy {
    move |sym| Some(Lin::int(point[sym.index()]))
}

fn holds(constraints: &[Constraint], point: [i128; 3]) -> bool {
    constraints
        .iter()
        .all(|c| c.substitute(at(point)).truth() == Some(true))
}

fn lins() -> impl Strategy<Value = Lin> + Clone {
    ([-3..=3i128, -3..=3i128, -3..=3i128], -6..=6i128).prop_map(|(coefficients, constant)| {
        Lin::from_terms(
            (0..3).map(|index| (sym(index), Q::int(coefficients[index]))),
            Q::int(constant),
        )
    })
}

fn systems() -> impl Strategy<Value = Vec<Constraint>> {
    let constraint = (lins(), prop::bool::weighted(0.15))
        .prop_map(|(lin, is_equality)| Constraint::new(lin, is_equality));
    prop::collection::vec(constraint, 0..6)
}

fn polys() -> impl Strategy<Value = Poly> {
    let factor = (lins(), 0..6).prop_map(|(lin, kind)| match kind {
        0 => Atom::bits(lin).into(),
        1 => Atom::power(Q::int(2), &lin.part(|other| other == sym(0)) * Q::new(1, 2)).into(),
        _ => Poly::from(&lin),
    });
    (factor.clone(), factor.clone(), factor).prop_map(|(a, b, c)| &(&a * &b) + &c)
}

fn value(poly: &Poly, point: [i128; 3]) -> f64 {
    poly.evaluate(&|sym| point[sym.index()] as f64)
}

/// Numbers on both sides of each width at which a rational changes its spelling.
fn near_powers(most: u32) -> impl Strategy<Value = i128> + Clone {
    let powers = [0, 1, 3, 24, 31, 37, 38, 61, 62, 63, 64, 100];
    let powers = Vec::from_iter(powers.into_iter().filter(|power| *power <= most));
    (prop::sample::select(powers), -2..=2i128, any::<bool>()).prop_map(
        |(power, offset, is_negative)| ((1 << power) + offset) * (1 - 2 * is_negative as i128),
    )
}

fn fractions() -> impl Strategy<Value = (i128, i128)> {
    let proper = (
        near_powers(38),
        near_powers(31).prop_map(|it| it.abs().max(1)),
    );
    prop_oneof![near_powers(62).prop_map(|whole| (whole, 1)), proper]
}

fn lowest((num, den): (i128, i128)) -> (i128, i128) {
    let (mut a, mut b) = (num.abs(), den.abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    (num / a * den.signum(), den.abs() / a)
}

fn long_lins() -> impl Strategy<Value = Vec<(usize, i128)>> {
    prop::collection::vec((0..9usize, -2..=2i128), 0..12)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(4000))]

    #[test]
    fn rationals_agree_with_pairs_of_integers((a, b) in fractions(), (c, d) in fractions(), wide in near_powers(100)) {
        let (left, right) = (Q::new(a, b), Q::new(c, d));
        let mut results = vec![
            (left + right, (a * d + c * b, b * d)),
            (left - right, (a * d - c * b, b * d)),
            (left * right, (a * c, b * d)),
            (-left, (-a, b)),
            (left.floor(), (a.div_euclid(b), 1)),
            (Q::int(wide) + Q::int(a) - Q::int(wide), (a, 1)),
        ];
        results.extend((c != 0).then(|| (left / right, (a * d, b * c))));
        for (found, (num, den)) in results {
            prop_assert_eq!((found.numerator(), found.denominator()), lowest((num, den)));
            prop_assert_eq!(found, Q::new(num, den));
            prop_assert_eq!(found.is_integer(), num % den == 0);
            let sign = found.is_positive() as i128 - found.is_negative() as i128;
            prop_assert_eq!((sign, found.is_zero()), (num.signum() * den.signum(), num == 0));
        }
        prop_assert_eq!(left.cmp(&right), (a * d).cmp(&(c * b)));
    }

    #[test]
    fn forms_of_any_length_agree_with_rows_of_coefficients(a in long_lins(), b in long_lins(), at in 0..9usize) {
        let row = |terms: &[(usize, i128)]| -> [i128; 9] {
            std::array::from_fn(|index| terms.iter().filter(|it| it.0 == index).map(|it| it.1).sum())
        };
        let form = |terms: &[(usize, i128)]| Lin::from_terms(terms.iter().map(|it| (sym(it.0), Q::int(it.1))), Q::ZERO);
        let (left, right, mine, theirs) = (form(&a), form(&b), row(&a), row(&b));
        let mut replaced = left.clone();
        replaced.replace(sym(at), &right);
        let after = |index: usize| mine[index] * (index != at) as i128 + mine[at] * theirs[index];
        let results: [(Lin, &dyn Fn(usize) -> i128); 3] = [
            (left.plus_multiple(Q::int(-2), &right), &|index| mine[index] - 2 * theirs[index]),
            (left.substitute(|it| (it == sym(at)).then(|| right.clone())), &after),
            (replaced, &after),
        ];
        for (found, coefficient) in results {
            let terms = (0..9).map(|index| (sym(index), Q::int(coefficient(index))));
            prop_assert_eq!(found.terms(), Vec::from_iter(terms.filter(|it| !it.1.is_zero())));
        }
    }
}

proptest! {
    #[test]
    fn adding_and_minimizing_keep_exactly_the_same_points(system in systems()) {
        let added: Polyhedron = system.iter().cloned().collect();
        let mut minimal = added.clone();
        minimal.minimize();
        for point in points() {
            prop_assert_eq!(holds(added.constraints(), point), holds(&system, point));
            prop_assert_eq!(holds(minimal.constraints(), point), holds(&system, point));
        }
    }

    #[test]
    fn a_maximum_is_at_least_every_value(system in systems(), objective in lins()) {
        let best = points().filter(|&point| holds(&system, point)).map(|point| objective.substitute(at(point)).constant).max();
        match Tableau::new(&system) {
            None => prop_assert_eq!(best, None),
            Some(mut tableau) => if let Some(most) = tableau.max(&objective) {
                prop_assert!(best <= Some(most));
                let beyond = Constraint::below(&most.into(), &objective);
                prop_assert!(Tableau::new(system.iter().chain([&beyond])).is_none());
            },
        }
    }

    #[test]
    fn a_projection_keeps_every_point(system in systems()) {
        let shadow = system.iter().cloned().collect::<Polyhedron>().projected(|other| other != sym(1));
        prop_assert!(!shadow.syms().contains(&sym(1)));
        for point in points().filter(|&point| holds(&system, point)) {
            prop_assert!(holds(shadow.constraints(), point));
        }
    }

    #[test]
    fn an_exact_union_has_the_points_of_its_parts_and_no_other(a in systems(), test in lins(), more in systems()) {
        let (base, test) = (a.iter().cloned().collect::<Polyhedron>(), Constraint::nonnegative(test));
        let parts = [base.with([test.clone()]), base.with(test.negation()).with(more.into_iter().take(1))];
        if let Some(union) = Polyhedron::exact_union(&parts) {
            for point in points() {
                let is_in_a_part = parts.iter().any(|part| holds(part.constraints(), point));
                prop_assert_eq!(holds(union.constraints(), point), is_in_a_part);
            }
        }
    }

    #[test]
    fn a_recalled_answer_and_its_steps_are_those_of_a_new_thread(a in systems(), b in systems(), dropped in 0..3usize) {
        let answers = move |a: &[Constraint], b: &[Constraint], shift: usize, dropped: usize| {
            let moved = |c: &Constraint| c.substitute(|old| Some(sym(old.index() + shift).into()));
            let parts = [a, b].map(|system| system.iter().map(moved).collect::<Polyhedron>());
            let all = || {
                let shadow = parts[0].meet(&parts[1]).projected(|other| other != sym(dropped + shift));
                format!("{:?}", (Polyhedron::hull(&parts), Polyhedron::exact_union(&parts), shadow, limit::left()))
            };
            within(1 << 40, all)
        };
        let both = (a.clone(), b.clone());
        let afresh = std::thread::spawn(move || answers(&both.0, &both.1, 7, dropped));
        (0..3).for_each(|other| _ = answers(&a, &b, 0, other));
        prop_assert_eq!(answers(&a, &b, 7, dropped), afresh.join().unwrap());
    }

    #[test]
    fn a_hull_holds_its_parts_and_keeps_what_they_share(a in systems(), b in systems(), probe in lins()) {
        let parts = [a.iter().cloned().collect::<Polyhedron>(), b.iter().cloned().collect()];
        let hull = Polyhedron::hull(&parts);
        let widened = parts[0].widen(&hull);
        for point in points().filter(|&point| holds(&a, point) || holds(&b, point)) {
            prop_assert!(holds(hull.constraints(), point));
            prop_assert!(parts[0].is_empty() || holds(widened.constraints(), point));
        }
        // Halved, the probe is not rounded to an integer, so this compares the rational hulls.
        let half = &(&probe * Q::new(1, 2)) + &Q::new(1, 3).into();
        let most = |part: &Polyhedron| part.tableau().map(|mut tableau| tableau.max(&half));
        if let [Some(Some(a)), Some(Some(b))] = parts.each_ref().map(most) {
            prop_assert!(most(&hull).is_none_or(|most| most.is_some_and(|most| most <= a.max(b))));
        }
    }

    #[test]
    fn polynomial_arithmetic_agrees_with_evaluation(a in polys(), b in polys(), shift in lins(), point in [-REACH..=REACH, -REACH..=REACH, -REACH..=REACH]) {
        let is_close = |left: f64, right: f64| (left - right).abs() <= 1e-6 * (1.0 + right.abs());
        prop_assert!(is_close(value(&(&a * &b), point), value(&a, point) * value(&b, point)));
        prop_assert!(is_close(value(&(&a - &b), point), value(&a, point) - value(&b, point)));
        let moved = [point[0], shift.substitute(at(point)).constant.numerator(), point[2]];
        prop_assert!(is_close(value(&a.substitute(|other| (other == sym(1)).then(|| shift.clone())), point), value(&a, moved)));
    }

    /// The least constant that a certificate accepts is the sharpest test of it.
    #[test]
    fn a_certified_polynomial_is_never_negative(system in systems(), poly in polys()) {
        let cube = (0..3).flat_map(|index| [Lin::from(sym(index)) + REACH, -&Lin::from(sym(index)) + REACH]).map(Constraint::nonnegative);
        let region = Region::from(system.iter().cloned().chain(cube).collect::<Polyhedron>());
        let mut program = LinearProgram::default();
        let margin = program.free_column();
        region.require_nonnegative(&Goal { known: poly.clone(), unknown: vec![(margin, Q::ONE.into())] }, &mut program);
        if let Some(solution) = program.minimize(&[vec![(margin, 1.0)]]) {
            for point in points().filter(|&point| holds(&system, point)) {
                prop_assert!(value(&poly, point) + solution.value(margin).to_f64() >= -1e-6, "at {point:?}");
            }
        }
    }

    #[test]
    fn presolve_keeps_a_program_solvable(rows in prop::collection::vec([-2..=2i128, -2..=2i128, 0..=2i128, 0..=1i128], 1..5), witness in [0..3i128, 0..3i128, 0..3i128, 0..3i128]) {
        let mut program = LinearProgram::default();
        let columns = [program.free_column(), program.nonnegative_column(), program.nonnegative_column(), program.nonnegative_column()];
        let total = |row: &[i128; 4], values: [Q; 4]| (0..4).fold(Q::ZERO, |sum, at| sum + Q::int(row[at]) * values[at]);
        for row in &rows {
            program.require((0..4).filter(|&at| row[at] != 0).map(|at| (columns[at], Q::int(row[at]))).collect(), total(row, witness.map(Q::int)));
        }
        let found = program.minimize(&[]).map(|solution| columns.map(|column| solution.value(column)));
        prop_assert!(found.is_some_and(|found| rows.iter().all(|row| total(row, found) == total(row, witness.map(Q::int)))));
    }

    #[test]
    fn the_range_of_a_logarithm_holds_it(numerator in 1..1i128 << 70, denominator in 1..1000i128) {
        let ((low, high), exact) = (Q::new(numerator, denominator).log2_range(), (numerator as f64 / denominator as f64).log2());
        prop_assert!(low.to_f64() <= exact + 1e-12 && exact - 1e-12 <= high.to_f64() && (high - low).to_f64() < 0.07);
    }
}

#[test]
fn integers_allow_what_reals_do_not() {
    let n = Lin::from(sym(0));
    let naturals = Region::from(Polyhedron::from_iter([Constraint::nonnegative(n.clone())]));
    let falling = |by: i128| Poly::from(&(n.clone() - by));
    assert!(naturals.proves_nonnegative(&(&(&falling(0) * &falling(1)) * &falling(2))));
    assert!(!naturals.proves_nonnegative(&(&falling(0) * &falling(2))));
}

#[test]
fn overflow_and_endless_work_are_given_up() {
    assert_eq!(
        within(1000, || Q::int(i128::MAX) + Q::ONE),
        Err(Exhausted::Overflow)
    );
    assert_eq!(
        within(1000, || loop {
            limit::spend(1)
        }),
        Err::<(), _>(Exhausted::Steps)
    );
}
