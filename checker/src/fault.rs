//! Why a claim about a network or a type does not hold.

use crate::span::Span;
use crate::verdict::Unbounded;

#[derive(Clone, Debug)]
pub struct Fault {
    pub span: Span,
    pub message: String,
    pub notes: Vec<(Span, String)>,
    /// What stopped the analysis, if that is the reason.
    pub cause: Option<Box<Unbounded>>,
    pub help: Option<String>,
}

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Fault {
        Fault {
            span,
            message: message.into(),
            notes: Vec::new(),
            cause: None,
            help: None,
        }
    }

    pub fn help(self, help: impl Into<String>) -> Fault {
        Fault {
            help: Some(help.into()),
            ..self
        }
    }

    pub fn note(mut self, span: Span, note: impl Into<String>) -> Fault {
        self.notes.push((span, note.into()));
        self
    }

    pub fn because(self, cause: Unbounded) -> Fault {
        Fault {
            cause: Some(Box::new(cause)),
            ..self
        }
    }
}
