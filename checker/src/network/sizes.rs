//! Poses the interval constraints: one for each size of each value that can be put on a wire.

use super::Questions;
use super::intervals::{self, Constraint, Solved};
use crate::ir::Program;
use crate::lean::{Listed, Map, PushAll};
use crate::math::{Interval, Q};
use crate::spec::{Measure, Over, Path, Step, Term};
use crate::verdict::Unbounded;
use crate::verdict::ranges::{Limited, Transfer, is_ceiling, size_terms};
use crate::wiring::{Port, Question};
use std::cell::RefCell;
use std::rc::Rc;

/// The sizes of all the wires.
pub struct Sizes {
    /// Each with its wire.
    pub terms: Vec<(usize, Term)>,
    pub senders: Vec<Sender>,
    pub solved: Solved,
}

/// Where one size of a wire gets a value.
pub struct Sender {
    pub question: Question,
    pub target: usize,
    pub sources: Vec<(usize, bool)>,
    /// For any inputs.
    pub transfer: Result<Transfer, Unbounded>,
    program: Rc<Program>,
    /// The target and the sources, as the program names them.
    output: Term,
    inputs: Vec<Term>,
    /// The bound on the target under each set of bounds on the maxima that has been tried.
    refined: RefCell<Map<Vec<Option<Q>>, Option<Q>>>,
}

fn rooted(term: &Term, root: String) -> Term {
    Term {
        path: Path {
            root,
            ..term.path.clone()
        },
        ..term.clone()
    }
}

/// The sizes of the wires that the ports read, each with whether its port is optional.
fn sources(terms: &[(usize, Term)], ports: &[Port]) -> Vec<(usize, bool)> {
    let source = |(size, (wire, _)): (usize, &(usize, Term))| {
        Some((
            size,
            ports.iter().find(|port| port.wire == *wire)?.is_optional,
        ))
    };
    terms.iter().enumerate().filter_map(source).listed()
}

/// For a sum over elements: the sizes that count them, and that bound each.
fn factors(terms: &[(usize, Term)], sum: usize) -> Option<[usize; 2]> {
    let (wire, term) = terms
        .get(sum)
        .filter(|(_, term)| term.over == Some(Over::Sum))?;
    let steps = &term.path.steps[..term
        .path
        .steps
        .iter()
        .rposition(|step| *step == Step::Elements)?];
    let count = Term {
        over: steps.contains(&Step::Elements).then_some(Over::Sum),
        measure: Measure::Len,
        path: Path {
            steps: steps.to_vec(),
            ..term.path.clone()
        },
    };
    let find = |wanted: Term| {
        terms
            .iter()
            .position(|(own, term)| own == wire && *term == wanted)
    };
    Some([
        find(count)?,
        find(Term {
            over: Some(Over::Max),
            ..term.clone()
        })?,
    ])
}

impl Sender {
    /// The greater of two maxima is not convex in them, so a transfer for any inputs can show a rise
    /// where there is none. This analyses the rule again, knowing the maxima.
    fn refine(&self, ranges: &[Interval], cases: &[Interval]) -> Option<Q> {
        let maxima = self
            .inputs
            .iter()
            .zip(ranges)
            .filter(|(term, _)| is_ceiling(term));
        let maxima = Vec::from_iter(maxima.map(|(term, range)| (term.clone(), *range)));
        let highs = Vec::from_iter(maxima.iter().map(|(_, range)| range.high));
        let highest = |cases: &[Interval]| cases.iter().copied().reduce(Interval::join)?.high;
        let own = maxima
            .iter()
            .filter(|(term, _)| term.measure == self.output.measure);
        let before = highest(&Vec::from_iter(own.map(|(_, range)| *range)))?;
        if !is_ceiling(&self.output) || highest(cases).is_some_and(|after| after <= before) {
            return None;
        }
        *self.refined.borrow_mut().entry(highs).or_insert_with(|| {
            let transfer = Transfer::new(&Limited::new(&self.program, &maxima), &self.output, &[]);
            highest(&transfer.ok()?.apply(&[]))
        })
    }

    /// A queue that drops any element for each new one keeps no bound on a sum but count times maximum.
    fn constraint(&self, terms: &[(usize, Term)]) -> Constraint<'_> {
        let factors = factors(terms, self.target).into_iter().flatten();
        let apply = |inputs: &[Interval]| {
            let (inputs, factors) = inputs.split_at(self.sources.len());
            let high = match factors {
                [count, each] => count.high.zip(each.high).map(|(count, each)| count * each),
                _ => None,
            };
            let cases = self
                .transfer
                .as_ref()
                .map_or(vec![Interval::default()], |transfer| transfer.apply(inputs));
            let limit = Interval {
                low: None,
                high: high.or_else(|| self.refine(inputs, &cases)),
            };
            cases
                .into_iter()
                .filter_map(|case| case.meet(limit))
                .listed()
        };
        Constraint {
            target: self.target,
            sources: self
                .sources
                .iter()
                .copied()
                .chain(factors.map(|size| (size, false)))
                .listed(),
            apply: Box::new(apply),
        }
    }
}

impl Sizes {
    pub fn solve(questions: &Questions) -> Sizes {
        let (wiring, mut terms) = (questions.wiring, Vec::new());
        let mut sent: Vec<(Question, usize, &[Port])> = Vec::new();
        for (index, wire) in wiring.wires.iter().enumerate() {
            let own = size_terms(&questions.program(Question::Weigh(index), true));
            terms.push_all(own.into_iter().map(|term| (index, term)));
            sent.push_all(wire.initial.is_some().then_some((
                Question::Initial(index),
                index,
                &[][..],
            )));
            sent.push_all(wire.input.is_some().then_some((
                Question::Admitted(index),
                index,
                &[][..],
            )));
        }
        for (index, process) in wiring.processes.iter().enumerate() {
            for (rule_index, rule) in process.rules.iter().enumerate() {
                let ports = rule.writes.iter().enumerate();
                sent.push_all(ports.map(|(at, port)| {
                    (
                        Question::Sent(index, rule_index, at),
                        port.wire,
                        &rule.reads[..],
                    )
                }));
            }
        }
        sent.retain(|(_, wire, _)| terms.iter().any(|(own, _)| own == wire));
        let mut senders = Vec::new();
        for (question, wire, reads) in sent {
            // A wire may be named `result`.
            let apart = |name: &str| format!("in_{}", name.trim_start_matches("r#"));
            let mut program = questions.program(question, true);
            for local in &mut program.functions[program.root.0 as usize].locals {
                local.name = local.name.as_deref().map(apart);
            }
            let (program, sources) = (Rc::new(program), sources(&terms, reads));
            let inputs = sources.iter().map(|(size, _)| &terms[*size].1);
            let inputs = Vec::from_iter(inputs.map(|term| rooted(term, apart(&term.path.root))));
            for (target, (_, term)) in terms
                .iter()
                .enumerate()
                .filter(|(_, (own, _))| *own == wire)
            {
                let output = rooted(term, "result".to_owned());
                senders.push(Sender {
                    question,
                    target,
                    sources: sources.clone(),
                    transfer: Transfer::new(&Limited::new(&program, &[]), &output, &inputs),
                    program: program.clone(),
                    output,
                    inputs: inputs.clone(),
                    refined: RefCell::default(),
                });
            }
        }
        let constraints = Vec::from_iter(senders.iter().map(|sender| sender.constraint(&terms)));
        let solved = intervals::solve(terms.len(), &constraints);
        drop(constraints);
        Sizes {
            terms,
            senders,
            solved,
        }
    }

    /// What is known of the values at the ports. None if one that is needed never comes.
    pub fn at(&self, ports: &[Port]) -> Option<Vec<(Term, Interval)>> {
        let sources = sources(&self.terms, ports);
        let terms = sources.iter().map(|(size, _)| self.terms[*size].1.clone());
        Some(
            terms
                .zip(intervals::ranges(&sources, &self.solved.sizes)?)
                .listed(),
        )
    }

    /// The same for one wire.
    pub fn of(&self, wire: usize) -> Option<Vec<(Term, Interval)>> {
        let own = self
            .terms
            .iter()
            .zip(&self.solved.sizes)
            .filter(|((own, _), _)| *own == wire);
        own.map(|((_, term), range)| Some((term.clone(), (*range)?)))
            .collect()
    }
}
