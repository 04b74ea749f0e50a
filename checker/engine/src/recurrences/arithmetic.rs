//! What is known of the results of operations that are not linear.

use super::{Solver, State};
use crate::ir::CharClass;
use crate::lean::{Arrange, Listed, PushAll};
use crate::math::{Atom, Constraint, Fact, Lin, Poly, Q, Sym};
use crate::sizes::{FITS_WIDE_TYPES, Operation, Range, Var};

/// One way for an operation to come out.
#[derive(Default)]
struct Case {
    given: Vec<Constraint>,
    result: Lin,
    facts: Vec<Fact>,
}

fn case(given: impl IntoIterator<Item = Constraint>, result: Lin) -> Case {
    Case {
        given: given.into_iter().listed(),
        result,
        facts: Vec::new(),
    }
}

/// An operand, with the limits that the state puts on it.
struct Operand {
    lin: Lin,
    low: Option<Q>,
    high: Option<Q>,
}

impl Operand {
    fn constant(&self) -> Option<Q> {
        self.low.filter(|_| self.low == self.high)
    }

    fn is_natural(&self) -> bool {
        self.low.is_some_and(|low| !low.is_negative())
    }

    /// Forms that are never negative: its distances from its limits.
    fn margins(&self) -> Vec<Lin> {
        self.low
            .map(|low| &self.lin - &low.into())
            .into_iter()
            .chain(self.high.map(|high| &Lin::from(high) - &self.lin))
            .listed()
    }
}

fn equals(result: &Lin, poly: Poly) -> Vec<Fact> {
    vec![
        Fact {
            subject: -result,
            bound: &poly * -Q::ONE,
        },
        Fact {
            subject: result.clone(),
            bound: poly,
        },
    ]
}

impl Solver<'_> {
    /// The states in which `var` holds the result. `sym` is unused so far, and may stand for it.
    pub(super) fn compute(
        &mut self,
        mut state: State,
        var: Var,
        sym: Sym,
        operation: Operation,
        args: &[Lin],
    ) -> Vec<State> {
        let (range, any) = (self.sketch.vars[var.index()], Lin::from(sym));
        let mut operands = Vec::new();
        let with_limits = match operation {
            Operation::Less | Operation::Equal | Operation::Max | Operation::Recall => 0,
            Operation::Classify(_) => 1,
            _ => args.len(),
        };
        for lin in &args[..with_limits] {
            let Some((low, high)) = state.range(lin) else {
                return Vec::new();
            };
            operands.push(Operand {
                lin: lin.clone(),
                low,
                high,
            });
        }
        let cases = match (operation, args, &operands[..]) {
            (Operation::Less, [a, b], _) => vec![
                case([Constraint::below(a, b)], Lin::int(1)),
                case([Constraint::at_most(b, a)], Lin::int(0)),
            ],
            (Operation::Equal, [a, b], _) => vec![
                case([Constraint::equal(a, b)], Lin::int(1)),
                case([Constraint::below(a, b)], Lin::int(0)),
                case([Constraint::below(b, a)], Lin::int(0)),
            ],
            (Operation::Recall, ..) => {
                let same = args[3..].chunks(3).find(|read| read[..2] == args[..2]);
                vec![case([], same.unwrap_or(args)[2].clone())]
            }
            (Operation::Classify(class), _, [code]) => classified(class, code, &args[1..]),
            (Operation::Max, ..) => greatest(args, &any),
            (Operation::Mul, _, [a, b]) => vec![product(a, b, &any)],
            (Operation::Div, _, [a, b]) => quotient(a, b, &any),
            (Operation::Rem, _, [a, b]) => remainder(a, b, &any),
            (Operation::Shl | Operation::Shr, _, [a, b]) => vec![shift(operation, a, b, &any)],
            (Operation::And | Operation::Or | Operation::Xor, _, [a, b]) => {
                vec![bitwise(operation, a, b, &any)]
            }
            (Operation::Wrap, _, [a]) => wrapped(a, range, &any),
            (Operation::Bits, [a], _) => vec![Case {
                facts: equals(&any, Atom::bits(a.clone()).into()),
                ..case([], any)
            }],
            (Operation::WithinBits, [a, b], _) => vec![Case {
                facts: vec![Fact {
                    subject: a.clone(),
                    bound: Atom::bits(b.clone()).into(),
                }],
                ..case([], a.clone())
            }],
            (Operation::Power(base), [a], _) => vec![Case {
                facts: equals(&any, Atom::power(base, a.clone()).into()),
                ..case([], any)
            }],
            _ => unreachable!("{operation:?} with {} operands", args.len()),
        };
        let (mut next, count) = (Vec::new(), cases.len());
        for (at, case) in cases.into_iter().enumerate() {
            if case.given.iter().any(|c| c.truth() == Some(false)) {
                continue;
            }
            let mut state = if at + 1 == count {
                std::mem::take(&mut state)
            } else {
                state.clone()
            };
            if case.result.mentions(sym) {
                state.region.linear.extend(range.constraints(&case.result));
            }
            state.values.insert(var, case.result);
            case.facts
                .into_iter()
                .for_each(|fact| state.region.add_fact(fact));
            // Assuming one constraint can eliminate symbols that the others mention, so they go in together.
            let mut given = case.given;
            let last = given.pop();
            state.region.linear.extend(given);
            if last.is_none_or(|last| state.assume(last, self.scope.first_local)) {
                next.push(state);
            }
        }
        next
    }
}

fn classified(class: CharClass, code: &Operand, earlier: &[Lin]) -> Vec<Case> {
    let mut kinds = CharClass::kinds_in(
        code.low.map_or(0, |low| low.floor().numerator()),
        code.high.map_or(i128::MAX, |high| high.ceil().numerator()),
    );
    if let Some(known) = earlier[1].as_constant().filter(|_| earlier[0] == code.lin) {
        kinds &= known.numerator().abs();
    }
    let outcomes = [kinds & class.kinds(), -(kinds & !class.kinds())].into_iter();
    outcomes
        .filter(|kinds| *kinds != 0)
        .map(|kinds| case([], Lin::int(kinds)))
        .listed()
}

fn greatest(args: &[Lin], any: &Lin) -> Vec<Case> {
    const MAX_CASES: usize = 4;
    let mut args = args.to_vec();
    args.arrange();
    args.dedup();
    if args.len() > MAX_CASES && args.iter().any(|arg| arg.as_constant().is_none()) {
        return vec![case(
            args.iter().map(|arg| Constraint::at_most(arg, any)),
            any.clone(),
        )];
    }
    let beats = |at: usize, other: usize| {
        if other < at {
            Constraint::below(&args[other], &args[at])
        } else {
            Constraint::at_most(&args[other], &args[at])
        }
    };
    (0..args.len())
        .map(|at| {
            case(
                (0..args.len())
                    .filter(|&other| other != at)
                    .map(|other| beats(at, other)),
                args[at].clone(),
            )
        })
        .listed()
}

fn product(a: &Operand, b: &Operand, any: &Lin) -> Case {
    match (a.constant(), b.constant()) {
        (Some(factor), _) => return case([], &b.lin * factor),
        (_, Some(factor)) => return case([], &a.lin * factor),
        (None, None) => {}
    }
    // The product of two margins is not negative, and differs from a*b by something linear.
    let exact = &Poly::from(&a.lin) * &Poly::from(&b.lin);
    let mut margins: Vec<(Lin, Lin)> = a
        .margins()
        .into_iter()
        .flat_map(|left| {
            b.margins()
                .into_iter()
                .map(move |right| (left.clone(), right))
        })
        .listed();
    if a.lin == b.lin && a.lin.is_integral() {
        margins.push_all([
            (a.lin.clone(), a.lin.clone() - 1),
            (a.lin.clone(), a.lin.clone() + 1),
        ]);
    }
    let linear = |(left, right): &(Lin, Lin)| {
        let both = &Poly::from(left) * &Poly::from(right);
        [Q::ONE, -Q::ONE].into_iter().find_map(|sign| {
            Some(
                (&both - &(&exact * sign))
                    .as_linear()?
                    .plus_multiple(sign, any),
            )
        })
    };
    Case {
        given: margins
            .iter()
            .filter_map(linear)
            .map(Constraint::nonnegative)
            .listed(),
        result: any.clone(),
        facts: equals(any, exact),
    }
}

/// That `quotient` is `top / divisor` rounded down.
fn floors(top: &Lin, divisor: Q, quotient: &Lin) -> [Constraint; 2] {
    let whole = quotient * divisor;
    [
        Constraint::at_most(&whole, top),
        Constraint::below(top, &(&whole + &divisor.into())),
    ]
}

/// Division by a positive constant rounds towards zero.
fn divided(a: &Operand, divisor: Q, quotient: &Lin, result: &Lin) -> Vec<Case> {
    let zero = Lin::default();
    let up = floors(&a.lin, divisor, quotient).into_iter().chain([
        Constraint::at_most(&zero, quotient),
        Constraint::at_most(&zero, &a.lin),
    ]);
    let down = floors(&-&a.lin, divisor, &-quotient)
        .into_iter()
        .chain([Constraint::below(&a.lin, &zero)]);
    let mut cases = vec![case(up, result.clone())];
    cases.push_all((!a.is_natural()).then(|| case(down, result.clone())));
    cases
}

fn quotient(a: &Operand, b: &Operand, any: &Lin) -> Vec<Case> {
    match (a.constant(), b.constant()) {
        (Some(a), Some(b)) if !b.is_zero() => {
            vec![case([], Lin::int(a.numerator() / b.numerator()))]
        }
        (_, Some(divisor)) if divisor.is_positive() => divided(a, divisor, any, any),
        _ if a.is_natural() && b.is_natural() => {
            let least = b.low.unwrap_or_default().max(Q::ONE);
            // (quotient - 1)*(b - least) is not negative, and quotient*b is at most a.
            let fits = Constraint::at_most(
                &(any.clone() - 1).plus_multiple(Q::ONE / least, &b.lin),
                &(&a.lin * (Q::ONE / least)),
            );
            let given = [
                Constraint::nonnegative(any.clone() - 1),
                Constraint::nonnegative(b.lin.clone() - 1),
                fits,
            ];
            let fact = Fact {
                subject: -&a.lin,
                bound: &Poly::from(&-any) * &Poly::from(&b.lin),
            };
            vec![
                case([Constraint::below(&a.lin, &b.lin)], Lin::default()),
                Case {
                    facts: vec![fact],
                    ..case(given, any.clone())
                },
            ]
        }
        _ => vec![case([], any.clone())],
    }
}

fn remainder(a: &Operand, b: &Operand, any: &Lin) -> Vec<Case> {
    match (a.constant(), b.constant()) {
        (Some(a), Some(b)) if !b.is_zero() => {
            vec![case([], Lin::int(a.numerator() % b.numerator()))]
        }
        (_, Some(divisor)) if divisor.is_positive() => {
            divided(a, divisor, any, &a.lin.plus_multiple(-divisor, any))
        }
        _ => {
            let of_top = [
                Constraint::nonnegative(any.clone()),
                Constraint::at_most(any, &a.lin),
            ]
            .into_iter()
            .filter(|_| a.is_natural());
            let of_bottom = [
                Constraint::below(&-&b.lin, any),
                Constraint::below(any, &b.lin),
            ]
            .into_iter()
            .filter(|_| b.is_natural());
            vec![case(of_top.chain(of_bottom), any.clone())]
        }
    }
}

fn shift(operation: Operation, a: &Operand, b: &Operand, any: &Lin) -> Case {
    let factor = b
        .constant()
        .filter(|by| (0..62).contains(&by.numerator()))
        .map(|by| Q::int(1 << by.numerator()));
    match (operation == Operation::Shl, factor) {
        (true, Some(factor)) => case([], &a.lin * factor),
        (false, Some(factor)) => match a.constant() {
            Some(value) => case([], (value / factor).floor().into()),
            None => case(floors(&a.lin, factor, any), any.clone()),
        },
        (true, None) if a.is_natural() => {
            let bound = &Poly::from(&a.lin) * &Atom::power(Q::int(2), b.lin.clone()).into();
            Case {
                facts: vec![Fact {
                    subject: any.clone(),
                    bound,
                }],
                ..case([Constraint::at_most(&a.lin, any)], any.clone())
            }
        }
        (false, None) if a.is_natural() => case(
            [
                Constraint::nonnegative(any.clone()),
                Constraint::at_most(any, &a.lin),
            ],
            any.clone(),
        ),
        (_, None) => case([], any.clone()),
    }
}

fn bitwise(operation: Operation, a: &Operand, b: &Operand, any: &Lin) -> Case {
    if let (Some(a), Some(b)) = (
        a.constant().map(Q::numerator),
        b.constant().map(Q::numerator),
    ) {
        return case(
            [],
            Lin::int(match operation {
                Operation::And => a & b,
                Operation::Or => a | b,
                _ => a ^ b,
            }),
        );
    }
    let naturals: Vec<&Lin> = [a, b]
        .into_iter()
        .filter(|operand| operand.is_natural())
        .map(|operand| &operand.lin)
        .listed();
    let (sum, mut given) = (&a.lin + &b.lin, Vec::new());
    if operation == Operation::And {
        given.push_all(naturals.iter().flat_map(|lin| {
            [
                Constraint::nonnegative(any.clone()),
                Constraint::at_most(any, lin),
            ]
        }));
        if naturals.len() == 2 && a.high.max(b.high) == Some(Q::ONE) && a.high.min(b.high).is_some()
        {
            given.push(Constraint::at_most(&(sum - 1), any));
        }
    } else if naturals.len() == 2 {
        given.push_all([
            Constraint::nonnegative(any.clone()),
            Constraint::at_most(any, &sum),
        ]);
        given.push_all(
            naturals
                .iter()
                .filter(|_| operation == Operation::Or)
                .map(|lin| Constraint::at_most(lin, any)),
        );
    }
    case(given, any.clone())
}

/// Wrapping leaves a value that fits, lowers one that is too large and raises one that is too small.
fn wrapped(a: &Operand, range: Range, any: &Lin) -> Vec<Case> {
    let (low, high) = (
        Lin::int(range.low.unwrap_or(-FITS_WIDE_TYPES)),
        Lin::int(range.high.unwrap_or(FITS_WIDE_TYPES)),
    );
    let (is_high_enough, is_low_enough) = (
        a.low.is_some_and(|least| least >= low.constant),
        a.high.is_some_and(|most| most <= high.constant),
    );
    if is_high_enough && is_low_enough {
        return vec![case([], a.lin.clone())];
    }
    let too_small = case([Constraint::below(&a.lin, &low)], any.clone());
    match (range.low, range.high) {
        (_, Some(_)) => {
            let fits = case(
                [
                    Constraint::at_most(&low, &a.lin),
                    Constraint::at_most(&a.lin, &high),
                ],
                a.lin.clone(),
            );
            vec![
                too_small,
                fits,
                case([Constraint::below(&high, &a.lin)], any.clone()),
            ]
        }
        (Some(_), None) if is_low_enough => vec![
            too_small,
            case([Constraint::at_most(&low, &a.lin)], a.lin.clone()),
        ],
        (Some(_), None) => vec![
            too_small,
            case(
                [
                    Constraint::at_most(any, &a.lin),
                    Constraint::at_most(&low, &a.lin),
                ],
                any.clone(),
            ),
        ],
        (None, None) => vec![case(
            is_high_enough.then(|| Constraint::at_most(any, &a.lin)),
            any.clone(),
        )],
    }
}
