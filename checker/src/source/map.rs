//! Leads from a token back to its file, or to the macro call that made it.
//!
//! `proc_macro2` gives each string that it lexes a file name of its own. A real file is one such
//! string. A macro expansion lexes a dummy one and gives its span to the tokens that it makes, so
//! hygiene passes through `syn` untouched.

use super::models::{BODIES, FILES};
use super::{Edition, SourceError};
use crate::span::{FileId, Position, Span};
use proc_macro2::{Delimiter, LineColumn, TokenStream, TokenTree};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The deepest syntax that is handed to `syn`, which recurses without a limit.
const MAX_NESTING: usize = 1500;

pub(crate) struct File {
    pub path: PathBuf,
    pub text: Rc<str>,
    pub is_model: bool,
}

/// One macro expansion, as seen by the tokens that came from one place in the macro's definition.
pub(crate) struct Mark {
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

pub(crate) struct SourceMap {
    files: RefCell<Vec<Rc<File>>>,
    origins: RefCell<BTreeMap<String, TokenOrigin>>,
}

impl SourceMap {
    /// The files of the models come first, without their text.
    pub fn new() -> SourceMap {
        let model = |path| {
            Rc::new(File {
                path: PathBuf::from(path),
                text: "".into(),
                is_model: true,
            })
        };
        SourceMap {
            files: RefCell::new(FILES.iter().map(model).collect()),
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
            .collect();
        paths.sort();
        paths.dedup();
        paths
    }

    pub fn user_texts(&self) -> Vec<Rc<str>> {
        let files = self.files.borrow();
        files
            .iter()
            .filter(|f| !f.is_model)
            .map(|f| f.text.clone())
            .collect()
    }

    pub fn record(&self, path: &Path, text: &str) -> FileId {
        let mut files = self.files.borrow_mut();
        files.push(Rc::new(File {
            path: path.to_owned(),
            text: text.into(),
            is_model: false,
        }));
        FileId(files.len() as u32 - 1)
    }

    /// Records a file and splits it into tokens.
    pub fn lex(&self, path: &Path, text: &str) -> Result<TokenStream, SourceError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let id = self.record(path, text);
        let error = |span: proc_macro2::Span, message: &str| SourceError {
            path: path.to_owned(),
            position: Some(position(span.start())),
            message: message.to_owned(),
        };
        let tokens = self.lex_part(id, 0, without_shebang(text));
        let tokens = tokens.map_err(|cause| {
            error(
                cause.span(),
                "syntax error: an unmatched delimiter or a malformed token",
            )
        })?;
        match too_deep(&tokens) {
            Some(span) => Err(error(span, "this code is nested too deeply to be read")),
            None => Ok(tokens),
        }
    }

    fn lex_part(
        &self,
        file: FileId,
        skipped: u32,
        text: &str,
    ) -> Result<TokenStream, proc_macro2::LexError> {
        let tokens: TokenStream = text.parse()?;
        if let Some(first) = tokens.clone().into_iter().next() {
            self.origins
                .borrow_mut()
                .insert(first.span().file(), TokenOrigin::File(file, skipped));
        }
        Ok(tokens)
    }

    /// Parses a part of a model that starts on this line. The columns of its tokens mean nothing.
    pub fn parse_model<T: syn::parse::Parse>(
        &self,
        file: u32,
        line: u32,
        text: &str,
    ) -> syn::Result<T> {
        syn::parse2(self.lex_part(FileId(file), line - 1, text)?)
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

    pub fn syntax_error(&self, path: &Path, error: &syn::Error) -> SourceError {
        let at = self.span(error.span()).start;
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

fn position(at: LineColumn) -> Position {
    Position {
        line: at.line as u32,
        column: at.column as u32,
    }
}

/// Keeps the line break, so that lines keep their numbers.
fn without_shebang(text: &str) -> &str {
    match text.strip_prefix("#!") {
        Some(rest) if !rest.trim_start().starts_with('[') => {
            &text[text.find('\n').unwrap_or(text.len())..]
        }
        _ => text,
    }
}

/// A token at which the syntax tree may be deeper than [`MAX_NESTING`].
///
/// A tree can deepen with each token, until a `;`, a `,` outside `<…>` and `|…|`, or the end of an
/// item or block statement.
pub(crate) fn too_deep(tokens: &TokenStream) -> Option<proc_macro2::Span> {
    let mut pending = vec![(tokens.clone(), 0)];
    while let Some((tokens, base)) = pending.pop() {
        let (mut depth, mut angles, mut after_brace, mut in_attribute) = (base, 0, false, false);
        for token in tokens {
            let continues = match &token {
                TokenTree::Ident(word) => after_brace && (word == "else" || word == "as"),
                TokenTree::Punct(punct) => punct.as_char() != '#',
                TokenTree::Group(_) | TokenTree::Literal(_) => true,
            };
            if after_brace && !continues {
                (depth, angles) = (base, 0);
            }
            after_brace = false;
            match &token {
                TokenTree::Punct(punct) => match punct.as_char() {
                    ';' => (depth, angles) = (base, 0),
                    ',' => depth = base + angles,
                    '#' => in_attribute = true,
                    '!' if in_attribute => {}
                    '<' => (depth, angles) = (depth + 1, angles + 1),
                    '>' => angles = usize::saturating_sub(angles, 1),
                    ':' => {}
                    _ => depth += 1,
                },
                TokenTree::Group(group) => {
                    after_brace = group.delimiter() == Delimiter::Brace;
                    depth += usize::from(!std::mem::take(&mut in_attribute));
                    pending.push((group.stream(), depth + 2));
                }
                TokenTree::Ident(word) => {
                    depth += usize::from(
                        word == "return" || word == "break" || word == "as" || word == "if",
                    );
                }
                TokenTree::Literal(_) => {}
            }
            if depth > MAX_NESTING {
                return Some(token.span());
            }
        }
    }
    None
}
