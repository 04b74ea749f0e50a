//! Bounds each wire's bytes and each turn's costs under the solved sizes, and adds them up as the
//! scheduler does.

use super::occupancy::occupancy;
use super::sizes::Sizes;
use super::{Bounds, ProcessBounds, Questions, Total, WireBounds, weighing};
use crate::charge::Tariff;
use crate::fault::Fault;
use crate::ir::{Program, Type, TypeSize};
use crate::lean::{Arrange, Listed, PushAll, Set};
use crate::lower::TABLES;
use crate::math::{Interval, Q};
use crate::span::Span;
use crate::spec::{Key, Measure, Metric, Term};
use crate::verdict::ranges::Limited;
use crate::wiring::Question;

const MAX_PARTS: usize = 5;

type Known = [(Term, Interval)];
type Cost = Result<Q, Fault>;

struct Costs<'a> {
    questions: &'a Questions<'a>,
    metric: &'a Metric,
    is_exhaustive: bool,
    assumptions: Set<String>,
    type_sizes: Vec<TypeSize>,
    /// Calls that may break a `requires`.
    faults: Vec<Fault>,
}

/// The most that one call costs. Its `stack` includes the frame of `step`.
struct Call {
    work: Cost,
    stack: Cost,
    heap: Cost,
}

impl Call {
    fn none() -> Call {
        Call {
            work: Ok(Q::ZERO),
            stack: Ok(Q::ONE),
            heap: Ok(Q::ZERO),
        }
    }
}

fn combine<'c>(costs: impl IntoIterator<Item = &'c Cost>, with: fn(Q, Q) -> Q) -> Cost {
    costs
        .into_iter()
        .try_fold(Q::ZERO, |so_far, cost| Ok(with(so_far, cost.clone()?)))
}

fn sum<'c>(costs: impl IntoIterator<Item = &'c Cost>) -> Cost {
    combine(costs, |a, b| a + b)
}

fn bytes(count: u64) -> Q {
    Q::int(count.into())
}

impl Costs<'_> {
    fn peak(&mut self, question: Question, limited: &Limited, tariff: &Tariff, noun: &str) -> Cost {
        let (name, span) = self.questions.subject(question);
        let (value, assumptions) =
            limited
                .peak(tariff, self.is_exhaustive)
                .map_err(|mut why| {
                    why.calls.retain(|(call, _)| *call != span);
                    Fault::new(span, format!("cannot bound the {noun} of `{name}`")).because(why)
                })?;
        self.assumptions.extend(assumptions);
        Ok(value)
    }

    /// The peak, and unless the program only weighs, a proof that nothing is kept.
    fn heap(&mut self, question: Question, program: &Program, known: &Known) -> Cost {
        let (name, span) = self.questions.subject(question);
        let (limited, tariff) = (Limited::new(program, known), Tariff::heap(program, None));
        let peak = self.peak(question, &limited, &tariff, "heap")?;
        // Beside a table, the models do not credit a buffer that could be the table's.
        let is_table = |ty: &Type| matches!(ty, Type::Struct(def) if def.is_model && TABLES.contains(&def.name.as_str()));
        let unknown = program.sizes.iter().find(|size| size.bytes.is_none());
        if unknown.is_some() || program.types.iter().any(is_table) {
            let what = unknown.map_or("a map or a set".to_owned(), |size| {
                format!("`{}`", size.name)
            });
            return Err(Fault::new(
                span,
                format!("cannot bound the heap of `{name}`: the size of {what} is not known"),
            ));
        }
        self.type_sizes.push_all(program.sizes.iter().cloned());
        if peak.is_zero() || matches!(question, Question::Weigh(_)) || limited.gives_back(&tariff) {
            return Ok(peak);
        }
        Err(Fault::new(span, format!("`{name}` may leak: it is not shown to free, or to send on, all the memory that it is given or allocates"))
            .help("what is forgotten, leaked, shared through an `Rc` or kept in a static would add up over the rounds"))
    }

    /// `timed` is asked for the work and the stack, and `weighed` for the heap.
    fn call(&mut self, timed: Question, weighed: Question, known: &Known) -> Call {
        let program = self.questions.program(timed, false);
        let (limited, wires) = (
            Limited::new(&program, known),
            0..self.questions.wiring.wires.len(),
        );
        if let Err(why) = limited.keeps_preconditions() {
            let (name, span) = self.questions.subject(timed);
            self.faults.push(
                Fault::new(
                    span,
                    format!(
                        "the ranges of the wires do not show that `{name}` keeps every `requires`"
                    ),
                )
                .because(why),
            );
        }
        let mut in_bytes = self.questions.program(weighed, true);
        // Numbers make the analysis slow, and matter only where they can decide what is allocated.
        let allocates = weighing::allocates(&mut in_bytes);
        let mut sizes = known.to_vec();
        sizes.retain(|(term, _)| allocates || term.measure != Measure::Bare);
        if let Question::Balance(..) = weighed {
            weighing::weigh_inputs(
                &mut in_bytes,
                &Vec::from_iter(wires.map(|wire| Question::Weigh(wire).name())),
            );
        }
        let time =
            Tariff::time(&Key::Work, self.metric, &program.tables).expect("tables are refused");
        Call {
            work: self.peak(timed, &limited, &time, "work"),
            stack: self.peak(timed, &limited, &Tariff::stack(), "stack"),
            heap: self.heap(weighed, &in_bytes, &sizes),
        }
    }

    fn wires(&mut self, sizes: &Sizes) -> Result<Vec<WireBounds>, Vec<Fault>> {
        let (mut wires, mut faults) = (Vec::new(), Vec::<Fault>::new());
        for wire in 0..self.questions.wiring.wires.len() {
            let (question, known) = (Question::Weigh(wire), sizes.of(wire));
            let mut program = self.questions.program(question, true);
            weighing::weigh_root(&mut program);
            match known
                .as_ref()
                .map_or(Ok(Q::ZERO), |known| self.heap(question, &program, known))
            {
                Ok(heap) => wires.push(WireBounds {
                    ty: self.questions.cx.show(&self.questions.wire_type(wire)),
                    sizes: known.unwrap_or_default(),
                    heap: heap.ceil().numerator() as u64,
                }),
                Err(fault) => {
                    let fault = sizes.blame(self.questions, wire).unwrap_or(fault);
                    faults.push_all(
                        faults
                            .iter()
                            .all(|known| known.span != fault.span)
                            .then_some(fault),
                    );
                }
            }
        }
        if faults.is_empty() {
            Ok(wires)
        } else {
            Err(faults)
        }
    }
}

/// One moment at which the heap may be at its peak: the bytes on the wires, and those of what runs.
struct Moment {
    on_wires: u64,
    running: Cost,
    subject: Question,
}

fn peak_heap(
    questions: &Questions,
    wires: &[WireBounds],
    at_rest: u64,
    moments: Vec<Moment>,
) -> Result<Total, Fault> {
    let mut total = Total {
        value: bytes(at_rest),
        parts: Vec::new(),
    };
    for Moment {
        on_wires,
        running,
        subject,
    } in moments
    {
        let (running, (name, span)) = (running?, questions.subject(subject));
        if bytes(on_wires) + running > total.value {
            let note = format!(
                "`{name}` holds up to {} bytes while it runs, beside {on_wires} on the wires",
                running.to_f64()
            );
            total = Total {
                value: bytes(on_wires) + running,
                parts: vec![(span, note)],
            };
        }
    }
    let heavy = wires
        .iter()
        .enumerate()
        .map(|(index, wire)| (bytes(wire.heap), questions.subject(Question::Weigh(index))));
    total.parts.push_all(largest(heavy, |name, heap| {
        format!("a value on `{name}` owns up to {heap} bytes")
    }));
    Ok(total)
}

fn largest(
    all: impl Iterator<Item = (Q, (String, Span))>,
    word: fn(&str, f64) -> String,
) -> Vec<(Span, String)> {
    let mut all = Vec::from_iter(all.filter(|(cost, _)| cost.is_positive()));
    all.arrange_by_key(|(cost, _)| -*cost);
    all.into_iter()
        .take(MAX_PARTS)
        .map(|(cost, (name, span))| (span, word(&name, cost.to_f64())))
        .listed()
}

/// Unless it `is_exhaustive`, each cost is the first good bound that is found.
pub fn bound(
    questions: &Questions,
    sizes: &Sizes,
    metric: Metric,
    is_exhaustive: bool,
) -> Result<Bounds, Vec<Fault>> {
    let (wiring, transfers) = (
        questions.wiring,
        sizes.senders.iter().flat_map(|sender| &sender.transfer),
    );
    let mut costs = Costs {
        questions,
        metric: &metric,
        is_exhaustive,
        assumptions: transfers
            .flat_map(|transfer| transfer.assumptions.clone())
            .collect(),
        type_sizes: Vec::new(),
        faults: Vec::new(),
    };
    let wires = costs.wires(sizes)?;
    let occupancy = occupancy(wiring, &Vec::from_iter(wires.iter().map(|wire| wire.heap)));
    let (mut moments, mut made) = (Vec::new(), 0);
    for (index, wire) in wiring.wires.iter().enumerate() {
        let outside = [
            wire.initial
                .is_some()
                .then_some((Question::InitialBalance(index), made)),
            wire.input
                .is_some()
                .then_some((Question::Admission(index), occupancy.at_rest)),
        ];
        for (subject, on_wires) in outside.into_iter().flatten() {
            moments.push(Moment {
                on_wires,
                running: costs.call(subject, subject, &[]).heap,
                subject,
            });
        }
        made += if wire.initial.is_some() {
            wires[index].heap
        } else {
            0
        };
    }
    let mut turns = Vec::new();
    for (index, process) in wiring.processes.iter().enumerate() {
        let (mut guards, mut firings) = (Vec::new(), Vec::new());
        for (at, rule) in process.rules.iter().enumerate() {
            let (guard, fire) = (Question::Guard(index, at), Question::Fire(index, at));
            let (known, beside) = sizes
                .at(&rule.reads)
                .zip(occupancy.beside[index][at])
                .unzip();
            let tested = known.as_ref().filter(|_| rule.guard.is_some());
            guards.push(tested.map_or_else(Call::none, |known| costs.call(guard, guard, known)));
            firings.push(known.map_or_else(Call::none, |known| {
                costs.call(fire, Question::Balance(index, at), &known)
            }));
            moments.push(Moment {
                on_wires: beside.unwrap_or(0),
                running: firings[at].heap.clone(),
                subject: fire,
            });
            moments.push(Moment {
                on_wires: occupancy.at_rest,
                running: guards[at].heap.clone(),
                subject: guard,
            });
        }
        // A firing includes its own guard, and those that it shows to have failed.
        let with_guards = |(at, firing): (usize, &Call)| {
            let is_extra = |other: &usize| {
                *other != at && (process.is_fair || *other < at) && !process.rules_out(*other, at)
            };
            sum((0..guards.len())
                .filter(is_extra)
                .map(|other| &guards[other].work)
                .chain([&firing.work]))
        };
        let ways = Vec::from_iter(
            firings
                .iter()
                .enumerate()
                .map(with_guards)
                .chain([sum(guards.iter().map(|guard| &guard.work))]),
        );
        let calls = || guards.iter().chain(&firings);
        turns.push(Call {
            work: combine(&ways, Q::max),
            stack: combine(calls().map(|call| &call.stack), Q::max),
            heap: combine(calls().map(|call| &call.heap), Q::max),
        });
    }
    if !costs.faults.is_empty() {
        costs.faults.dedup_by_key(|fault| fault.span);
        return Err(costs.faults);
    }
    let shares = |of: fn(&Call) -> &Cost| {
        let names = wiring.processes.iter().map(|process| {
            (
                process.name.to_string(),
                questions.cx.span(process.name.span()),
            )
        });
        turns
            .iter()
            .flat_map(move |turn| of(turn).clone())
            .zip(names)
    };
    let bounds = |turn: &Call| ProcessBounds {
        work: turn.work.clone().ok(),
        stack: turn.stack.clone().ok(),
        heap: turn.heap.clone().ok(),
    };
    Ok(Bounds {
        heap: peak_heap(questions, &wires, occupancy.at_rest, moments),
        stack: combine(turns.iter().map(|turn| &turn.stack), Q::max).map(|frames| Total {
            value: frames.max(Q::ONE),
            parts: largest(shares(|turn| &turn.stack), |name, frames| {
                format!("a turn of `{name}` takes up to {frames} frames, with that of `step`")
            }),
        }),
        work: sum(turns.iter().map(|turn| &turn.work)).map(|value| Total {
            value,
            parts: largest(shares(|turn| &turn.work), |name, work| {
                format!("a turn of `{name}` costs up to {work}")
            }),
        }),
        processes: turns.iter().map(bounds).listed(),
        wires,
        budgets: Vec::new(),
        assumptions: costs.assumptions,
        type_sizes: costs.type_sizes,
        metric,
    })
}
