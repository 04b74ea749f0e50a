//! Leads from a token back to its file, or to the macro call that made it.
//!
//! `proc_macro2` gives each string that it lexes a file name of its own. A real file is one such
//! string. A macro expansion lexes a dummy one and gives its span to the tokens that it makes, so
//! hygiene passes through `syn` untouched.

use super::lexer::tokens_without_tests;
use super::models::{BODIES, FILES};
use super::{Edition, SourceError, tokens_of};
use crate::lean::{Arrange, HashMap, Listed};
use crate::span::{FileId, Position, Span};
use proc_macro2::{LineColumn, TokenStream};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct File {
    pub path: PathBuf,
    pub text: Rc<str>,
    pub is_model: bool,
    includer: Option<FileId>,
}

/// One macro expansion, as seen by the tokens that came from one place in the macro's definition.
pub struct Mark {
    /// The mark that the tokens had in the definition.
    pub parent: Option<Rc<Mark>>,
    /// The `macro_rules!` that was expanded, by its index; None for a built-in macro.
    pub definition: Option<u32>,
    pub call: Span,
    pub edition: Edition,
    pub is_model: bool,
}

/// Whether two tokens come from the same expansion, or both from none.
pub(crate) fn same_mark(a: &Option<Rc<Mark>>, b: &Option<Rc<Mark>>) -> bool {
    a.as_ref().map(Rc::as_ptr) == b.as_ref().map(Rc::as_ptr)
}

#[derive(Clone)]
enum TokenOrigin {
    /// The file, and how many of its lines come before the text that was lexed.
    File(FileId, u32),
    Macro(Rc<Mark>),
}

pub struct SourceMap {
    files: RefCell<Vec<Rc<File>>>,
    origins: RefCell<HashMap<String, TokenOrigin>>,
}

impl SourceMap {
    /// The files of the models come first, without their text.
    pub fn new() -> SourceMap {
        let model = |path| {
            Rc::new(File {
                path: PathBuf::from(path),
                text: "".into(),
                is_model: true,
                includer: None,
            })
        };
        SourceMap {
            files: RefCell::new(FILES.iter().map(model).listed()),
            origins: RefCell::default(),
        }
    }

    pub fn file(&self, id: FileId) -> Rc<File> {
        self.files.borrow()[id.0 as usize].clone()
    }

    pub fn user_paths(&self) -> Vec<PathBuf> {
        let files = self.files.borrow();
        let mut paths: Vec<_> = files
            .iter()
            .filter(|f| !f.is_model)
            .map(|f| f.path.clone())
            .listed();
        paths.arrange();
        paths.dedup();
        paths
    }

    pub fn user_texts(&self) -> Vec<Rc<str>> {
        let files = self.files.borrow();
        files
            .iter()
            .filter(|f| !f.is_model)
            .map(|f| f.text.clone())
            .listed()
    }

    pub fn record(&self, path: &Path, text: &str, includer: Option<FileId>) -> FileId {
        let mut files = self.files.borrow_mut();
        files.push(Rc::new(File {
            path: path.to_owned(),
            text: text.into(),
            is_model: false,
            includer,
        }));
        FileId(files.len() as u32 - 1)
    }

    /// Records a file and splits it into tokens. `includer` is the file whose `include!` names it.
    pub fn lex(
        &self,
        path: &Path,
        text: &str,
        includer: Option<FileId>,
        drops_tests: bool,
    ) -> Result<TokenStream, SourceError> {
        let id = self.record(
            path,
            text.strip_prefix('\u{feff}').unwrap_or(text),
            includer,
        );
        let tokens = match drops_tests {
            true => tokens_without_tests(text),
            false => tokens_of(text),
        };
        let tokens = tokens.map_err(|(at, message)| SourceError {
            path: path.to_owned(),
            position: Some(at),
            message,
        })?;
        Ok(self.traced(id, 0, tokens))
    }

    /// Whether the file has this text, or one that includes it has. A path can be spelt in many ways.
    pub fn is_inside(&self, file: FileId, text: &str) -> bool {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        std::iter::successors(Some(self.file(file)), |file| {
            Some(self.file(file.includer?))
        })
        .any(|file| *file.text == *text)
    }

    fn traced(&self, file: FileId, skipped: u32, tokens: TokenStream) -> TokenStream {
        if let Some(first) = tokens.clone().into_iter().next() {
            self.origins
                .borrow_mut()
                .insert(first.span().file(), TokenOrigin::File(file, skipped));
        }
        tokens
    }

    /// Parses a part of a model that starts on this line. The columns of its tokens mean nothing.
    pub fn parse_model<T: syn::parse::Parse>(
        &self,
        file: u32,
        line: u32,
        text: &str,
    ) -> syn::Result<T> {
        syn::parse2(self.traced(FileId(file), line - 1, text.parse()?))
    }

    /// The real body of a model's function, if this block holds its number and the suffix `cut`.
    pub fn restore(&self, block: &syn::Block) -> Option<syn::Result<syn::Block>> {
        let [
            syn::Stmt::Expr(
                syn::Expr::Lit(syn::ExprLit {
                    lit: syn::Lit::Int(number),
                    ..
                }),
                None,
            ),
        ] = &block.stmts[..]
        else {
            return None;
        };
        let at: usize = number
            .base10_parse()
            .ok()
            .filter(|_| number.suffix() == "cut" && self.is_model_token(number.span()))?;
        let (file, line, text) = BODIES.get(at)?;
        Some(self.parse_model(*file, *line, text))
    }

    /// A span for tokens that carry the mark.
    pub fn mint(&self, mark: Mark) -> proc_macro2::Span {
        let span = fresh_span();
        self.origins
            .borrow_mut()
            .insert(span.file(), TokenOrigin::Macro(Rc::new(mark)));
        span
    }

    fn origin(&self, span: proc_macro2::Span) -> Option<TokenOrigin> {
        self.origins.borrow().get(&span.file()).cloned()
    }

    pub fn mark(&self, span: proc_macro2::Span) -> Option<Rc<Mark>> {
        match self.origin(span)? {
            TokenOrigin::Macro(mark) => Some(mark),
            TokenOrigin::File(..) => None,
        }
    }

    /// Whether the token was written in a model, wherever a macro has put it since.
    pub fn is_model_token(&self, span: proc_macro2::Span) -> bool {
        match self.origin(span) {
            Some(TokenOrigin::Macro(mark)) => mark.is_model,
            Some(TokenOrigin::File(id, _)) => self.file(id).is_model,
            None => false,
        }
    }

    pub fn span(&self, span: proc_macro2::Span) -> Span {
        match self.origin(span) {
            Some(TokenOrigin::File(file, skipped)) => {
                let [start, end] = [span.start(), span.end()].map(position).map(|at| Position {
                    line: at.line + skipped,
                    ..at
                });
                Span { file, start, end }
            }
            Some(TokenOrigin::Macro(mark)) => mark.call,
            None => Span::default(),
        }
    }

    /// From one token to another, or the first alone if a macro has put them out of order.
    pub fn between(&self, first: proc_macro2::Span, last: proc_macro2::Span) -> Span {
        let (first, last) = (self.span(first), self.span(last));
        if first.file == last.file && first.end <= last.end {
            Span {
                end: last.end,
                ..first
            }
        } else {
            first
        }
    }

    /// An error that is at no token is about the end of the file.
    pub fn syntax_error(&self, path: &Path, error: &syn::Error, file: TokenStream) -> SourceError {
        let mut at = self.span(error.span()).start;
        if at.line == 0
            && let Some(last) = file.into_iter().last()
        {
            at = self.span(last.span()).end;
        }
        SourceError {
            path: path.to_owned(),
            position: (at.line > 0).then_some(at),
            message: format!("syntax error: {error}"),
        }
    }
}

/// A span whose file name no other has.
pub(crate) fn fresh_span() -> proc_macro2::Span {
    let token = "_"
        .parse::<TokenStream>()
        .ok()
        .and_then(|tokens| tokens.into_iter().next());
    token.map_or_else(proc_macro2::Span::call_site, |token| token.span())
}

pub(super) fn position(at: LineColumn) -> Position {
    Position {
        line: at.line as u32,
        column: at.column as u32,
    }
}
