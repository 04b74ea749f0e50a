//! Parts a source file into its functions and the rest, so that a result can depend on only some of it.

use costcheck_checker::lean::Set;
use costcheck_checker::source::skim::{Token, WORD, tokens};
use std::ops::Range;

/// With one of these a body or a macro can declare something that matters outside it.
fn declares(word: &str) -> bool {
    matches!(
        word,
        "derive" | "fn" | "impl" | "include" | "macro_rules" | "mod"
    )
}

/// The attributes that leave the items inside a module or an impl as they are.
const INERT: [&str; 8] = [
    "allow",
    "cfg",
    "deny",
    "doc",
    "expect",
    "macro_use",
    "path",
    "warn",
];

pub struct Function {
    pub name: String,
    /// The bytes from its first attribute to its body, and those of the body.
    pub header: Range<usize>,
    pub body: Range<usize>,
    /// The byte at which its `fn` is.
    pub keyword: usize,
    /// How much of [`Outline::rest`] comes before it, which says what module and impl it is in.
    pub place: usize,
    /// It is not a trait's method, so only code that has its name can reach it.
    pub is_named_only: bool,
    /// Its body is read without a call of it: the compiler can run it, or it declares something.
    pub is_pinned: bool,
    /// The names of the macros that its body calls.
    pub macros: Vec<String>,
}

#[derive(Default)]
pub struct Outline {
    /// All but the comments, the bodies, and the headers of the functions that are named only.
    pub rest: String,
    pub functions: Vec<Function>,
    /// The first and last segments of the paths of the macros that bodies call.
    pub called_macros: Set<String>,
    /// The names that `macro_rules!` or `as` gives.
    pub possible_macros: Set<String>,
    pub has_declaring_macro: bool,
    /// Even a comment may matter, in this file or another: through `line!`, or source included as text.
    pub is_literal: bool,
}

struct Scanner<'a> {
    source: &'a str,
    tokens: Vec<Token>,
    outline: Outline,
}

impl Outline {
    pub fn of(source: &str) -> Outline {
        let start = source.trim_start_matches('\u{feff}');
        let has_shebang = start.starts_with("#!") && !start.starts_with("#![");
        let Some(tokens) = tokens(source).filter(|_| !has_shebang) else {
            return Outline {
                is_literal: true,
                ..Outline::default()
            };
        };
        let mut scanner = Scanner {
            source,
            tokens,
            outline: Outline::default(),
        };
        scanner.items(0..scanner.tokens.len(), true, 0);
        // Names are compared as text, and one that is not ASCII can be spelt in several ways.
        let is_foreign = |at| scanner.kind(at) == WORD && !scanner.text(at).is_ascii();
        let has_foreign = !source.is_ascii() && (0..scanner.tokens.len()).any(is_foreign);
        scanner.outline.is_literal |= has_foreign;
        scanner.outline
    }
}

impl<'a> Scanner<'a> {
    fn kind(&self, at: usize) -> u8 {
        if at < self.tokens.len() {
            self.tokens[at].kind
        } else {
            b';'
        }
    }

    fn text(&self, at: usize) -> &'a str {
        let text = self
            .tokens
            .get(at)
            .map_or("", |token| &self.source[token.start..token.end]);
        text.strip_prefix("r#").unwrap_or(text)
    }

    fn next(&self, at: usize) -> usize {
        if at < self.tokens.len() {
            self.tokens[at].next
        } else {
            at + 1
        }
    }

    fn bytes(&self, range: Range<usize>) -> Range<usize> {
        self.tokens[range.start].start..self.tokens[range.end - 1].end
    }

    /// Notes what the word here does to the whole file.
    fn note(&mut self, at: usize) {
        let is_call = self.kind(at + 1) == b'!';
        match self.text(at) {
            "line" | "column" if is_call && self.kind(at + 2) != b'=' => {
                self.outline.is_literal = true
            }
            "include_str" | "include_bytes" => {
                let end = self.next(at + 2).min(self.tokens.len());
                let call = &self.source[self.bytes(at..end)];
                self.outline.is_literal |= call.contains(".rs") || call.contains('$');
            }
            "as" => drop(
                self.outline
                    .possible_macros
                    .insert(self.text(at + 1).to_owned()),
            ),
            "macro_rules" => {
                self.outline
                    .possible_macros
                    .insert(self.text(at + 2).to_owned());
                let mut rules = at + 3..self.next(at + 3);
                self.outline.has_declaring_macro |= rules.any(|at| declares(self.text(at)));
            }
            _ => {}
        }
    }

    /// Adds the tokens to the rest. Comments between them are kept, as a macro can match doc comments.
    fn keep(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            for at in range.clone() {
                if self.tokens[at].kind == WORD {
                    self.note(at);
                }
            }
            self.outline.rest += &self.source[self.bytes(range)];
            self.outline.rest.push('\n');
        }
    }

    fn items(&mut self, range: Range<usize>, is_named_only: bool, depth: usize) {
        let mut start = range.start;
        while start < range.end {
            // The last token outside brackets. A const argument in braces does not end the item.
            let is_inner_attribute = self.kind(start) == b'#' && self.kind(start + 1) == b'!';
            let mut last = if is_inner_attribute {
                (start + 2).min(range.end - 1)
            } else {
                start
            };
            while !is_inner_attribute
                && self.next(last) < range.end
                && self.kind(last) != b';'
                && (self.kind(last) != b'{' || matches!(self.kind(self.next(last)), b'>' | b','))
            {
                last = self.next(last);
            }
            self.item(start, last, is_named_only, depth);
            start = self.next(last);
        }
    }

    fn item(&mut self, start: usize, last: usize, is_named_only: bool, depth: usize) {
        let (mut at, mut is_inert, mut is_const, end) = (start, true, false, self.next(last));
        loop {
            match (self.kind(at), self.text(at)) {
                _ if at >= last => return self.keep(start..end),
                (b'#', _) if self.kind(at + 1) == b'[' => {
                    is_inert &= INERT.contains(&self.text(at + 2))
                }
                (b'(' | b'[' | b'"', _) | (WORD, "async" | "extern" | "pub" | "unsafe") => {}
                (WORD, "const") => is_const = true,
                (WORD, "fn") if matches!(self.kind(last), b'{' | b';') => {
                    return self.function(start, at, last, is_named_only, is_const);
                }
                (WORD, keyword @ ("impl" | "mod" | "trait"))
                    if is_inert && self.kind(last) == b'{' && depth < 64 =>
                {
                    let is_of_trait =
                        keyword == "trait" || (at..last).any(|at| self.text(at) == "for");
                    self.keep(start..last + 1);
                    self.items(last + 1..end - 1, !is_of_trait, depth + 1);
                    return self.keep(end - 1..end);
                }
                _ => return self.keep(start..end),
            }
            at = self.next(at);
        }
    }

    fn function(
        &mut self,
        start: usize,
        keyword: usize,
        open: usize,
        is_named_only: bool,
        is_const: bool,
    ) {
        let (end, mut is_pinned, mut macros) = (self.next(open), is_const, Vec::new());
        for at in start..end {
            if self.tokens[at].kind != WORD {
                continue;
            }
            self.note(at);
            is_pinned |= at > open && declares(self.text(at));
            if self.kind(at + 1) == b'!' && matches!(self.kind(at + 2), b'(' | b'[' | b'{') {
                let mut first = at;
                while first >= 3 && self.kind(first - 1) == b':' && self.kind(first - 2) == b':' {
                    first -= 3;
                }
                macros.push(self.text(at).to_owned());
                let segments = [self.text(first), self.text(at)];
                self.outline
                    .called_macros
                    .extend(segments.map(String::from));
            }
        }
        if !is_named_only {
            self.keep(start..open);
        }
        self.outline.functions.push(Function {
            name: self.text(keyword + 1).to_owned(),
            header: self.bytes(start..open),
            body: self.bytes(open..end),
            keyword: self.tokens[keyword].start,
            place: self.outline.rest.len(),
            is_named_only,
            is_pinned,
            macros,
        });
    }
}
