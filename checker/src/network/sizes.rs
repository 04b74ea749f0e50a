//! Poses the interval constraints: one for each size of each value that can be put on a wire.

use super::Questions;
use super::intervals::{self, Constraint, Solved};
use crate::math::Interval;
use crate::spec::{Path, Term};
use crate::verdict::Unbounded;
use crate::verdict::ranges::{Transfer, size_terms};
use crate::wiring::{Port, Question};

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
    pub transfer: Result<Transfer, Unbounded>,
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
    terms.iter().enumerate().filter_map(source).collect()
}

impl Sizes {
    pub fn solve(questions: &Questions) -> Sizes {
        let (wiring, mut terms) = (questions.wiring, Vec::new());
        let mut sent: Vec<(Question, usize, &[Port])> = Vec::new();
        for (index, wire) in wiring.wires.iter().enumerate() {
            let own = size_terms(&questions.program(Question::Weigh(index), true));
            terms.extend(own.into_iter().map(|term| (index, term)));
            sent.extend(wire.initial.is_some().then_some((
                Question::Initial(index),
                index,
                &[][..],
            )));
            sent.extend(wire.input.is_some().then_some((
                Question::Admitted(index),
                index,
                &[][..],
            )));
        }
        for (index, process) in wiring.processes.iter().enumerate() {
            for (rule_index, rule) in process.rules.iter().enumerate() {
                let ports = rule.writes.iter().enumerate();
                sent.extend(ports.map(|(at, port)| {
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
            let sources = sources(&terms, reads);
            let inputs = sources.iter().map(|(size, _)| &terms[*size].1);
            let inputs = Vec::from_iter(inputs.map(|term| rooted(term, apart(&term.path.root))));
            for (target, (_, term)) in terms
                .iter()
                .enumerate()
                .filter(|(_, (own, _))| *own == wire)
            {
                let transfer = Transfer::new(&program, &rooted(term, "result".to_owned()), &inputs);
                senders.push(Sender {
                    question,
                    target,
                    sources: sources.clone(),
                    transfer,
                });
            }
        }
        let constraints = Vec::from_iter(senders.iter().map(|sender| Constraint {
            target: sender.target,
            sources: sender.sources.clone(),
            apply: Box::new(|inputs| match &sender.transfer {
                Ok(transfer) => transfer.apply(inputs),
                Err(_) => vec![Interval::default()],
            }),
        }));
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
                .collect(),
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
