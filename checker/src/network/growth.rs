//! Says why a wire has no bound on its memory.

use super::Questions;
use super::intervals::Loss;
use super::sizes::{Sender, Sizes};
use crate::fault::Fault;
use crate::lean::Listed;
use crate::spec::Measure;
use crate::wiring::{Port, Question, Rule, Wiring};
use std::collections::VecDeque;

/// The process that has the wire among these ports.
pub fn end_of(wiring: &Wiring, wire: usize, ports: fn(&Rule) -> &[Port]) -> Option<String> {
    let process = wiring
        .processes
        .iter()
        .find(|process| process.wires(ports).contains(&wire))?;
    Some(process.name.to_string())
}

impl Sizes {
    fn is_unbounded(&self, size: usize) -> bool {
        self.solved.sizes[size].is_some_and(|range| range.high.is_none())
    }

    /// The unbounded sizes that the sender's value may depend on.
    fn suspects(&self, sender: &Sender) -> Vec<usize> {
        let is_read = |at: usize| {
            sender
                .transfer
                .as_ref()
                .is_ok_and(|transfer| transfer.reads(at))
        };
        let sources = sender.sources.iter().enumerate();
        sources
            .filter(|(at, (size, _))| self.is_unbounded(*size) && is_read(*at))
            .map(|(_, (size, _))| *size)
            .listed()
    }

    /// The sizes that lead to these, each with the one that it leads to, nearest first.
    fn upstream(&self, ends: impl Iterator<Item = usize>) -> Vec<(usize, usize)> {
        let (mut pending, mut found) = (VecDeque::from_iter(ends), Vec::<(usize, usize)>::new());
        while let Some(size) = pending.pop_front() {
            for source in self
                .senders
                .iter()
                .filter(|sender| sender.target == size)
                .flat_map(|sender| self.suspects(sender))
            {
                if found.iter().all(|(known, _)| *known != source) {
                    found.push((source, size));
                    pending.push_back(source);
                }
            }
        }
        found
    }

    /// `a -> p -> b -> q -> a`, for the shortest cycle through which the size feeds itself.
    fn cycle(&self, wiring: &Wiring, start: usize) -> Option<String> {
        let (steps, mut size) = (self.upstream([start].into_iter()), start);
        let mut text = format!("`{}`", wiring.wires[self.terms[start].0].name);
        loop {
            size = steps.iter().find(|(source, _)| *source == size)?.1;
            let wire = self.terms[size].0;
            text += &format!(
                " -> {} -> `{}`",
                end_of(wiring, wire, |rule| &rule.writes)?,
                wiring.wires[wire].name
            );
            if size == start {
                return Some(text);
            }
        }
    }

    /// Blames the first of the sizes behind the wire's to have lost its bound.
    pub fn blame(&self, questions: &Questions, wire: usize) -> Option<Fault> {
        let is_value = |size: usize| self.terms[size].1.measure == Measure::Bare;
        let own = (0..self.terms.len()).filter(|size| {
            self.terms[*size].0 == wire && self.is_unbounded(*size) && !is_value(*size)
        });
        let behind = Vec::from_iter(
            self.upstream(own.clone())
                .into_iter()
                .map(|(size, _)| size)
                .chain(own),
        );
        let losses = self
            .solved
            .losses
            .iter()
            .filter(|(size, _)| behind.contains(size));
        let &(size, loss) = losses.min_by_key(|(size, _)| match self.terms[*size].1.measure {
            Measure::Bare => 2,
            Measure::Capacity => 1,
            _ => 0,
        })?;
        Some(self.explain(questions, size, loss, self.terms.len()))
    }

    /// `patience` is how many more sizes may be followed upstream.
    fn explain(&self, questions: &Questions, size: usize, loss: Loss, patience: usize) -> Fault {
        let (wire, term) = &self.terms[size];
        let (name, span) = questions.subject(Question::Weigh(*wire));
        let grows = Fault::new(span, format!("the wire `{name}` can grow without limit"));
        let Loss::By(sender) = loss else {
            let cycle = self
                .cycle(questions.wiring, size)
                .unwrap_or_else(|| format!("through `{name}`"));
            let is_rising =
                |sender: &&Sender| sender.target == size && !self.suspects(sender).is_empty();
            let mut fault = Fault::new(
                span,
                format!(
                    "{}: `{term}` rises around the feedback cycle {cycle}",
                    grows.message
                ),
            );
            for (rule, at) in self
                .senders
                .iter()
                .filter(is_rising)
                .map(|sender| questions.subject(sender.question))
            {
                fault = fault.note(at, format!("`{rule}` sends it"));
            }
            return fault.help("take out as much as is put in on each pass, or test the size against a constant before adding to it");
        };
        let sender = &self.senders[sender];
        let (subject, at) = questions.subject(sender.question);
        let suspects = self.suspects(sender);
        let earlier = self
            .solved
            .losses
            .iter()
            .take_while(|(other, _)| *other != size)
            .find(|(other, _)| suspects.contains(other));
        match (&sender.transfer, sender.question, earlier) {
            (Err(why), ..) => {
                Fault::new(span, format!("cannot bound `{term}` on the wire `{name}`"))
                    .because(why.clone())
            }
            (_, Question::Admitted(_), _) => {
                let key = match term.measure {
                    _ if !term.path.steps.is_empty() => "when = …",
                    Measure::Len => "len = ..=16, capacity = ..=16",
                    Measure::Capacity => "capacity = ..=16",
                    Measure::Bare => "value = ..=16",
                    _ => "when = …",
                };
                Fault::new(
                    span,
                    format!("the input `{name}` can be of any size: nothing limits `{term}`"),
                )
                .help(format!("give it a range, as in `#[input({key})]`"))
            }
            (.., Some(&(source, loss))) if patience > 0 => {
                self.explain(questions, source, loss, patience - 1).note(
                    at,
                    format!(
                        "`{term}` depends on `{}` through `{subject}`",
                        self.terms[source].1
                    ),
                )
            }
            _ => grows
                .note(
                    at,
                    format!("`{subject}` sends a value in which `{term}` has no bound"),
                )
                .help("limit it with `min`, `truncate` or an `assert!`"),
        }
    }
}
