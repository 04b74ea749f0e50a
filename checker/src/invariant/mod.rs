//! Proves the size invariants that structs declare.
//!
//! In: one `#[invariant]`. Out: the functions that were shown to keep it, and what is wrong. The proof
//! is by induction over a run. Only code in the struct's module can make a value or change a private
//! field. Each function that does may assume the invariant of its arguments, and must restore it
//! before the value is used as a whole, and before it returns.

mod checks;
mod unread;
mod writers;

use crate::fault::Fault;
use crate::ir::Body;
use crate::lean::{Listed, PushAll, Set};
use crate::lower::{Declared, invariants, lower_for};
use crate::resolve::{AdtId, Builtin, FnId, Visibility};
use crate::span::Span;
use crate::spec::{Expr, Key, Measure};
use crate::types::Context;
use crate::verdict::ranges::{Breach, breach};

#[derive(Default)]
pub struct Outcome {
    /// As it was written.
    pub text: String,
    /// The paths of the functions that make or change the fields.
    pub writers: Vec<String>,
    pub faults: Vec<Fault>,
    pub assumptions: Set<String>,
}

/// An invariant under proof.
struct Subject<'a> {
    cx: &'a Context,
    origin: (AdtId, usize),
    name: String,
    declared: Declared,
}

/// Judges the invariant of the struct that has this index.
pub fn prove(cx: &Context, id: AdtId, index: usize) -> Outcome {
    let declared = match invariants(cx, id).swap_remove(index) {
        Ok(declared) => declared,
        Err(error) => {
            let faults = vec![Fault {
                help: error.help,
                ..Fault::new(error.span, error.message)
            }];
            return Outcome {
                faults,
                ..Outcome::default()
            };
        }
    };
    let mut outcome = Outcome {
        text: declared.relations.text.clone(),
        ..Outcome::default()
    };
    let subject = Subject {
        cx,
        origin: (id, index),
        name: cx.adt(id).name.clone(),
        declared,
    };
    if let Some(fault) = subject.exposure() {
        outcome.faults.push(fault);
        return outcome;
    }
    for writer in subject.writers(&mut outcome.faults) {
        outcome.writers.push(cx.function(writer).path.clone());
        match subject.keeps(writer) {
            Ok(assumptions) => outcome.assumptions.extend(assumptions),
            Err(fault)
                if outcome
                    .faults
                    .iter()
                    .any(|known| known.message == fault.message && fault.notes.is_empty()) => {}
            Err(fault) => outcome.faults.push(fault),
        }
    }
    outcome.assumptions.insert(
        "no value is used after a panic in the middle of changing it, or is made or changed by `unsafe` code"
            .to_owned(),
    );
    outcome
}

impl Subject<'_> {
    fn fault(&self, message: String) -> Fault {
        Fault::new(self.declared.relations.span, message)
    }

    fn refusal(&self, span: Span, why: impl Into<String>) -> Fault {
        self.fault(format!("cannot prove the invariant of `{}`", self.name))
            .note(span, why)
    }

    fn indirect(&self, span: Span) -> Fault {
        self.refusal(
            span,
            "a field is changed in a value that is neither a parameter nor a local variable",
        )
        .help(format!("move the change into a method of `{}`", self.name))
    }

    /// The way in which code that is not checked could make or change a value, if there is one.
    fn exposure(&self) -> Option<Fault> {
        let (index, adt) = (&self.cx.index, self.cx.adt(self.origin.0));
        if let Some(obstacle) = index.doubt(&adt.doubt) {
            return Some(self.refusal(obstacle.span, obstacle.what));
        }
        let private = Visibility::Within(index.module_of(adt.site.scope));
        let mut fields = self
            .declared
            .fields
            .iter()
            .map(|field| &adt.variants[0].fields[*field as usize]);
        if let Some(field) = fields.find(|field| field.visibility != private) {
            let message = format!(
                "`{}` cannot have this invariant: its field `{}` can be changed from outside its module",
                self.name, field.name
            );
            return Some(
                self.fault(message)
                    .help("make the field private, and change it through methods"),
            );
        }
        let list = syn::punctuated::Punctuated::<syn::Path, syn::Token![,]>::parse_terminated;
        let derives = adt
            .attrs
            .iter()
            .filter(|attr| attr.path().is_ident("derive"));
        let is_harmless = |path: &syn::Path| {
            matches!(
                index.builtin_named(path, adt.site.scope),
                Some(Builtin::Derive(..))
            ) || adt.unknown_derive.get().is_none()
                && path
                    .segments
                    .last()
                    .is_some_and(|last| last.ident == "Serialize")
        };
        let derive = derives
            .flat_map(|attr| attr.parse_args_with(list))
            .flatten()
            .find(|path| !is_harmless(path))?;
        let fault = self.refusal(
            index.path_span(&derive),
            "this derive cannot be read, and may make a value",
        );
        Some(fault.help(
            "derive it on another struct, and convert through a function that checks the sizes",
        ))
    }

    fn keeps(&self, writer: FnId) -> Result<Vec<String>, Fault> {
        let (function, relations) = (self.cx.function(writer), &self.declared.relations.value);
        // Only the lowering that follows memory knows how a buffer grows.
        let mut pending: Vec<&Expr> = relations
            .iter()
            .flat_map(|each| [&each.left, &each.right])
            .listed();
        let mut keys = Vec::new();
        while let Some(expr) = pending.pop() {
            pending.push_all(expr.children());
            keys.push_all(
                matches!(expr, Expr::Term(term) if term.measure == Measure::Capacity)
                    .then_some(Key::Heap),
            );
        }
        let mut program = lower_for(self.cx, writer, None, &keys);
        let mut program = program
            .memory
            .take()
            .filter(|_| !keys.is_empty())
            .map_or(program, |memory| *memory);
        let name = program.function(program.root).name.clone();
        if let Body::Trusted = program.function(program.root).body {
            return Ok(vec![format!("`{name}` is trusted to keep the invariant")]);
        }
        let check = checks::insert(&mut program, self.origin, &self.declared.fields)
            .map_err(|span| self.indirect(span.unwrap_or(function.span)))?;
        breach(&program, check).map_err(|breach| match breach {
            Breach::Misuse(misuse) => Fault { help: misuse.help, ..self.fault(misuse.message) },
            Breach::Stopped(why) => self.fault(format!("cannot prove that `{name}` keeps the invariant of `{}`", self.name)).because(why),
            Breach::At(span) => {
                let place = if span == function.span { format!("it may not hold when `{name}` returns") } else { "it may not hold here".to_owned() };
                self.fault(format!("`{name}` may break the invariant of `{}`", self.name))
                    .note(span, place)
                    .help("it must hold of each value that is made, and again before a changed value is used as a whole")
            }
        })
    }
}
