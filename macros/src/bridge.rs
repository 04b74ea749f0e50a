//! Lends the compiler's tokens to code that uses `syn`, and takes them back with their spans.
//!
//! The checker has `proc_macro2` parse text by itself, after which its tokens cannot hold the
//! compiler's spans. So each token is written out at a position of its own, which leads back to its span.

use costcheck_checker::lean::Map;
use proc_macro::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

pub struct Bridge {
    text: String,
    /// The line and the column at the end of the text.
    end: (usize, usize),
    spans: Map<(usize, usize), Span>,
}

impl Bridge {
    /// None if a token is malformed, as it can be in an editor.
    pub fn lend(tokens: TokenStream) -> Option<(Bridge, proc_macro2::TokenStream)> {
        proc_macro2::fallback::force();
        // An editor expands on each key stroke, and the text of each would be kept.
        proc_macro2::extra::invalidate_current_thread_spans();
        // The tokens that an expansion adds are on the first line.
        let mut bridge = Bridge {
            text: "\n".to_owned(),
            end: (2, 0),
            spans: Map::new(),
        };
        bridge.write_all(tokens);
        let lent = bridge.text.parse().ok()?;
        Some((bridge, lent))
    }

    fn write(&mut self, text: &str) {
        self.text += text;
        for letter in text.chars() {
            self.end = if letter == '\n' {
                (self.end.0 + 1, 0)
            } else {
                (self.end.0, self.end.1 + 1)
            };
        }
    }

    fn write_all(&mut self, tokens: TokenStream) {
        for token in tokens {
            self.spans.insert(self.end, token.span());
            match &token {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => ("", ""),
                    };
                    self.write(open);
                    self.write_all(group.stream());
                    self.write(close);
                }
                _ => self.write(&token.to_string()),
            }
            if !matches!(token, TokenTree::Punct(sign) if sign.spacing() == Spacing::Joint) {
                self.write(" ");
            }
        }
    }

    pub fn span(&self, lent: proc_macro2::Span) -> Span {
        let start = lent.start();
        self.spans
            .get(&(start.line, start.column))
            .copied()
            .unwrap_or_else(Span::call_site)
    }

    pub fn take_back(&self, tokens: proc_macro2::TokenStream) -> TokenStream {
        use proc_macro2::TokenTree as Lent;
        let convert = |lent: Lent| {
            let span = self.span(lent.span());
            let mut token: TokenTree = match lent {
                Lent::Group(group) => {
                    let delimiter = match group.delimiter() {
                        proc_macro2::Delimiter::Parenthesis => Delimiter::Parenthesis,
                        proc_macro2::Delimiter::Brace => Delimiter::Brace,
                        proc_macro2::Delimiter::Bracket => Delimiter::Bracket,
                        proc_macro2::Delimiter::None => Delimiter::None,
                    };
                    Group::new(delimiter, self.take_back(group.stream())).into()
                }
                Lent::Ident(word) => match word.to_string().strip_prefix("r#") {
                    Some(raw) => Ident::new_raw(raw, span).into(),
                    None => Ident::new(&word.to_string(), span).into(),
                },
                Lent::Punct(sign) => {
                    let is_joint = sign.spacing() == proc_macro2::Spacing::Joint;
                    Punct::new(
                        sign.as_char(),
                        if is_joint {
                            Spacing::Joint
                        } else {
                            Spacing::Alone
                        },
                    )
                    .into()
                }
                Lent::Literal(value) => {
                    TokenTree::Literal(value.to_string().parse().expect("it was a literal"))
                }
            };
            token.set_span(span);
            token
        };
        tokens.into_iter().map(convert).collect()
    }
}
