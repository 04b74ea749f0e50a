//! Leads from a token back to its file, or to the macro call that made it.
//!
//! `proc_macro2` gives each string that it lexes a file name of its own. A real file is one such
//! string. A macro expansion lexes a dummy one and gives its span to the tokens that it makes, so
//! hygiene passes through `syn` untouched.

use super::outline::{Cut, SUFFIX, outline};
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
    File(FileId),
    Macro(Rc<Mark>),
}

#[derive(Default)]
pub(crate) struct SourceMap {
    files: RefCell<Vec<Rc<File>>>,
    origins: RefCell<BTreeMap<String, TokenOrigin>>,
    /// The bodies of the models' functions, and the file that each is from.
    cuts: RefCell<Vec<Cut>>,
    cut_files: RefCell<Vec<FileId>>,
}

impl SourceMap {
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

    pub fn record(&self, path: &Path, text: &str, is_model: bool) -> FileId {
        let mut files = self.files.borrow_mut();
        files.push(Rc::new(File {
            path: path.to_owned(),
            text: text.into(),
            is_model,
        }));
        FileId(files.len() as u32 - 1)
    }

    /// Records a file and splits it into tokens.
    pub fn lex(&self, path: &Path, text: &str, is_model: bool) -> Result<TokenStream, SourceError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let id = self.record(path, text, is_model);
        let error = |span: proc_macro2::Span, message: &str| SourceError {
            path: path.to_owned(),
            position: Some(position(span.start())),
            message: message.to_owned(),
        };
        let tokens = if is_model {
            let kept = outline(text, &mut self.cuts.borrow_mut());
            self.cut_files
                .borrow_mut()
                .resize(self.cuts.borrow().len(), id);
            self.lex_part(id, &kept)
        } else {
            self.lex_part(id, without_shebang(text))
        };
        let tokens = tokens.map_err(|cause| {
            error(
                cause.span(),
                "syntax error: an unmatched delimiter or a malformed token",
            )
        })?;
        match (!is_model).then(|| too_deep(&tokens)).flatten() {
            Some(span) => Err(error(span, "this code is nested too deeply to be read")),
            None => Ok(tokens),
        }
    }

    fn lex_part(&self, file: FileId, text: &str) -> Result<TokenStream, proc_macro2::LexError> {
        let tokens: TokenStream = text.parse()?;
        if let Some(first) = tokens.clone().into_iter().next() {
            self.origins
                .borrow_mut()
                .insert(first.span().file(), TokenOrigin::File(file));
        }
        Ok(tokens)
    }

    /// The real body of a model's function, if this block stands in its place. Its lines are right,
    /// and the columns of its first line are not.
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
            .filter(|_| number.suffix() == SUFFIX && self.is_model_token(number.span()))?;
        let text = self
            .cuts
            .borrow()
            .get(at)
            .map(|cut| "\n".repeat(cut.line - 1) + &cut.text)?;
        let file = self.cut_files.borrow()[at];
        Some(
            self.lex_part(file, &text)
                .map_err(syn::Error::from)
                .and_then(syn::parse2),
        )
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
            TokenOrigin::File(_) => None,
        }
    }

    /// Whether the token was written in a model, wherever a macro has put it since.
    pub fn is_model_token(&self, span: proc_macro2::Span) -> bool {
        match self.origin(span) {
            Some(TokenOrigin::Macro(mark)) => mark.is_model,
            Some(TokenOrigin::File(id)) => self.file(id).is_model,
            None => false,
        }
    }

    pub fn span(&self, span: proc_macro2::Span) -> Span {
        match self.origin(span) {
            Some(TokenOrigin::File(file)) => Span {
                file,
                start: position(span.start()),
                end: position(span.end()),
            },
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
