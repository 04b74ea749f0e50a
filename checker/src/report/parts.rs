//! Words the loops and calls that make up a bound.

use super::data::{Note, Part, PartCost};
use super::wording::{Writer, callee_name};
use crate::lean::Listed;
use crate::verdict::{Cause, CauseKind, Share};

fn sentence(cause: &Cause, is_repeated: bool) -> String {
    let each = if is_repeated { " each time" } else { "" };
    match (&cause.kind, &cause.amount) {
        (CauseKind::Loop, Some(amount)) => format!("this loop runs up to {amount} times{each}"),
        (CauseKind::Loop, None) => "this loop adds to it".to_owned(),
        (CauseKind::Call(callee), Some(amount)) => format!(
            "this call of {} costs up to {amount}{each}",
            callee_name(callee)
        ),
        (CauseKind::Library(callee), Some(amount)) => {
            format!("`{callee}` costs up to {amount}{each}")
        }
        (CauseKind::Call(callee) | CauseKind::Library(callee), None) => {
            format!("this call of {} adds to it", callee_name(callee))
        }
        (CauseKind::Recursion(callee), _) => format!("`{callee}` is called again here"),
        (CauseKind::Charge, Some(amount)) => format!("this charges {amount}{each}"),
        (CauseKind::Use, Some(amount)) => format!("this takes up to {amount}"),
        (CauseKind::Charge | CauseKind::Use, None) => "this is charged".to_owned(),
    }
}

impl Writer<'_> {
    /// The parts, as one sentence.
    pub fn causes(&self, causes: &[Cause]) -> Vec<Note> {
        let parts = self.parts(causes).into_iter();
        let mut notes: Vec<Note> = parts.map(|part| part.note).listed();
        for note in notes.iter_mut().skip(1) {
            note.message.insert_str(0, "and ");
        }
        notes
    }

    /// A chain, in which each cause is inside the one before it.
    pub fn parts(&self, causes: &[Cause]) -> Vec<Part> {
        let (mut parts, mut depth, mut is_repeated) = (Vec::new(), 0, false);
        for cause in causes {
            parts.push(Part {
                depth,
                note: self.note(cause.span, sentence(cause, is_repeated)),
                cost: None,
            });
            depth += usize::from(matches!(
                cause.kind,
                CauseKind::Loop | CauseKind::Call(_) | CauseKind::Library(_)
            ));
            is_repeated |= cause.kind == CauseKind::Loop;
        }
        parts
    }

    pub fn shares(&self, shares: &[Share]) -> Vec<Part> {
        let mut around: Vec<&CauseKind> = Vec::new();
        let mut parts = Vec::new();
        for Share {
            depth,
            cause,
            total,
        } in shares
        {
            around.truncate(*depth);
            let is_callee =
                |kind: &&CauseKind| matches!(kind, CauseKind::Call(name) if name != "closure");
            let is_repeated = around.contains(&&CauseKind::Loop);
            parts.push(Part {
                depth: *depth,
                note: self.note(cause.span, sentence(cause, is_repeated)),
                cost: total.as_ref().map(|(total, fraction)| PartCost {
                    total: total.clone(),
                    percent: 100.0 * fraction,
                    is_own: !around.iter().any(is_callee),
                }),
            });
            around.push(&cause.kind);
        }
        parts
    }
}
