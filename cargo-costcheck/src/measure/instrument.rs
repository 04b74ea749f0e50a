//! Puts calls of the probe into the text of one file. No line moves.

use crate::edit::offset;
use costcheck_checker::report;
use costcheck_checker::source::tokens_of;
use costcheck_checker::span::Position;
use proc_macro2::LineColumn;
use std::collections::BTreeMap;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, Expr, Signature};

/// The standard macros whose arguments are expressions that run. Other macros are left alone.
const EVALUATING: [&str; 17] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "dbg",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "eprint",
    "eprintln",
    "format",
    "panic",
    "print",
    "println",
    "try",
    "vec",
    "write",
    "writeln",
];

/// Names a function or a closure by its first line.
pub fn site(file: usize, line: u32) -> u64 {
    (file as u64) << 32 | u64::from(line)
}

/// The instrumented text, or None if it is not a file of items. `entries` has more code for the start
/// of some functions, by the position of their `fn`.
pub fn instrument(
    text: String,
    file: usize,
    entries: BTreeMap<Position, String>,
) -> Option<String> {
    // The syntax may be as deep as the checker allows, and so needs its stack.
    let thread = report::spawn(move || insert_all(&text, file, &entries));
    thread.ok()?.join().ok()?
}

fn insert_all(text: &str, file: usize, entries: &BTreeMap<Position, String>) -> Option<String> {
    let mut inserter = Inserter {
        file,
        entries,
        is_const: true,
        insertions: Vec::new(),
    };
    inserter.visit_file(&syn::parse2(tokens_of(text).ok()?).ok()?);
    inserter.insertions.sort_by_key(|(at, _)| *at);
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let mut lines: Vec<String> = lines.into_iter().map(String::from).collect();
    for (at, code) in inserter.insertions.iter().rev() {
        let line = &mut lines[at.line as usize - 1];
        line.insert_str(offset(line, Position { line: 1, ..*at }), code);
    }
    Some(lines.concat())
}

struct Inserter<'a> {
    file: usize,
    entries: &'a BTreeMap<Position, String>,
    /// The code may run at compile time, where nothing can be counted.
    is_const: bool,
    insertions: Vec<(Position, String)>,
}

fn position(at: LineColumn) -> Position {
    Position {
        line: at.line as u32,
        column: at.column as u32,
    }
}

impl Inserter<'_> {
    fn insert(&mut self, at: LineColumn, code: String) {
        self.insertions.push((position(at), code));
    }

    /// `attrs` may hold the block's inner attributes, which must stay first.
    fn start(&mut self, attrs: &[Attribute], block: &Block, code: String) {
        let is_inner = |attr: &&Attribute| matches!(attr.style, syn::AttrStyle::Inner(_));
        let inner = attrs
            .iter()
            .rfind(is_inner)
            .map(|attr| attr.bracket_token.span.close());
        self.insert(inner.unwrap_or(block.brace_token.span.open()).end(), code);
    }

    fn frame(&self, start: LineColumn) -> String {
        let site = site(self.file, start.line as u32);
        format!("let __frame = costcheck_probe::call({site});")
    }

    fn with(&mut self, is_const: bool, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.is_const, is_const);
        visit(self);
        self.is_const = outer;
    }

    fn function(&mut self, attrs: &[Attribute], signature: &Signature, body: &Block) {
        // The macro rewrites such a function, and must find it as it was written.
        if attrs
            .iter()
            .any(|attr| has_word(attr, "tail_calls") || attr.path().is_ident("naked"))
        {
            return;
        }
        let keyword = signature.fn_token.span.start();
        // A guard in a future would be held while other code runs.
        if signature.constness.is_none() && signature.asyncness.is_none() {
            let entry = self.entries.get(&position(keyword));
            self.start(
                attrs,
                body,
                self.frame(keyword) + entry.map_or("", String::as_str),
            );
        }
        self.with(signature.constness.is_some(), |this| this.visit_block(body));
    }

    fn round(&mut self, attrs: &[Attribute], body: &Block) {
        if !self.is_const {
            self.start(attrs, body, "costcheck_probe::round();".to_owned());
        }
    }
}

fn has_word(attr: &Attribute, word: &str) -> bool {
    let is_word = |token| matches!(token, proc_macro2::TokenTree::Ident(own) if own == word);
    let list = attr.meta.require_list();
    list.is_ok_and(|list| list.tokens.clone().into_iter().any(is_word))
}

impl<'ast> Visit<'ast> for Inserter<'_> {
    fn visit_item(&mut self, item: &'ast syn::Item) {
        self.with(true, |this| visit::visit_item(this, item));
    }

    fn visit_type(&mut self, _: &'ast syn::Type) {}

    fn visit_generic_argument(&mut self, _: &'ast syn::GenericArgument) {}

    fn visit_item_fn(&mut self, item: &'ast syn::ItemFn) {
        self.function(&item.attrs, &item.sig, &item.block);
    }

    fn visit_impl_item_fn(&mut self, item: &'ast syn::ImplItemFn) {
        self.function(&item.attrs, &item.sig, &item.block);
    }

    fn visit_trait_item_fn(&mut self, item: &'ast syn::TraitItemFn) {
        if let Some(body) = &item.default {
            self.function(&item.attrs, &item.sig, body);
        }
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        match expr {
            Expr::Const(_) => return self.with(true, |this| visit::visit_expr(this, expr)),
            Expr::Repeat(repeat) => return self.visit_expr(&repeat.expr),
            Expr::Closure(closure) => {
                let has_frame = closure.asyncness.is_none();
                if has_frame {
                    let frame = self.frame(closure.span().start());
                    self.insert(closure.body.span().start(), format!("{{{frame}"));
                }
                self.with(false, |this| this.visit_expr(&closure.body));
                if has_frame {
                    self.insert(closure.body.span().end(), "}".to_owned());
                }
                return;
            }
            Expr::ForLoop(code) => self.round(&code.attrs, &code.body),
            Expr::While(code) => self.round(&code.attrs, &code.body),
            Expr::Loop(code) => self.round(&code.attrs, &code.body),
            _ => {}
        }
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &'ast syn::Macro) {
        let Some(name) = call.path.segments.last().map(|last| &last.ident) else {
            return;
        };
        if self.is_const && name == "tick" {
            self.insert(
                call.span().start(),
                "{costcheck_probe::uncounted!(".to_owned(),
            );
            self.insert(call.span().end(), ")}".to_owned());
        } else if EVALUATING.iter().any(|known| name == known) {
            let arguments =
                call.parse_body_with(Punctuated::<Expr, syn::Token![,]>::parse_terminated);
            arguments
                .iter()
                .flatten()
                .for_each(|each| self.visit_expr(each));
        }
    }
}
