//! Finds out from its tokens which questions an item of the models can answer.
//!
//! A key too many only costs time. One too few would hide the item, and a test checks against that.

use crate::tokens::{Token, after, find};
use std::collections::BTreeSet;

const SCALARS: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

#[derive(Clone, Default)]
pub struct Keys {
    /// The names that it declares in its module.
    pub names: BTreeSet<String>,
    /// The traits that it implements, and the members of its inherent impls after a `.`.
    pub implements: BTreeSet<String>,
    /// The types that its impls are for, as `resolve::Subject` names them.
    pub subjects: BTreeSet<String>,
    /// The traits that it declares, and their members after a `.`.
    pub traits: BTreeSet<String>,
}

/// What a type that starts with this token is known as. The empty name stands for any type.
fn subject(first: &str) -> String {
    match first {
        _ if SCALARS.split(' ').any(|scalar| scalar == first) => "{scalar}",
        _ if first.len() == 1 && first.starts_with(char::is_uppercase) => "",
        _ => first,
    }
    .to_owned()
}

/// The index after the generic arguments or parameters that start here, if any do.
fn after_generics(tokens: &[Token], mut at: usize) -> usize {
    let mut depth = 0;
    while at < tokens.len() && (depth > 0 || tokens[at] == "<") {
        depth += i32::from(tokens[at] == "<") - i32::from(tokens[at] == ">");
        at += 1;
    }
    at
}

/// The index of the last segment of the path that starts here.
fn last_segment(tokens: &[Token], mut at: usize) -> usize {
    while tokens.get(at + 1).is_some_and(|next| *next == "::") {
        at += 2;
    }
    at
}

/// Reads items, or the definitions of macros together with what they are given.
pub struct Reader<'a> {
    pub arguments: &'a [Token<'a>],
    pub keys: Keys,
}

impl<'a> Reader<'a> {
    /// The word at this index, or all that a macro's variable there may stand for.
    fn words(&self, tokens: &[Token<'a>], at: usize) -> Vec<&'a str> {
        let given = if tokens[at] == "$" {
            self.arguments
        } else {
            &tokens[at..=at]
        };
        given.iter().filter_map(Token::word).collect()
    }

    fn members(&self, body: &[Token<'a>]) -> Vec<String> {
        let named =
            (1..body.len()).filter(|at| ["fn", "const", "type"].contains(&body[at - 1].text));
        named
            .flat_map(|at| self.words(body, at))
            .map(|name| format!(".{name}"))
            .collect()
    }

    fn add_subjects(&mut self, ty: &[Token<'a>]) {
        let start = ty
            .iter()
            .position(|token| !["&", "mut"].contains(&token.text) && !token.text.starts_with('\''));
        let ty = &ty[start.unwrap_or(0)..];
        if ty[0] != "$" {
            self.keys
                .subjects
                .insert(subject(ty[last_segment(ty, 0)].text));
            return;
        }
        // A macro makes an impl for a bare parameter only where it is given `for T` or `&T`.
        let is_named = ty.get(2).is_some_and(|next| *next == "<");
        let (mut at, mut previous) = (0, "");
        while let Some(token) = self.arguments.get(at) {
            // Brackets at the start of a row hold the impl's generic parameters.
            if *token == "[" && ["(", "{", ";"].contains(&previous) {
                (at, previous) = (after(self.arguments, at), "]");
                continue;
            }
            let name = subject(token.text);
            if !name.is_empty() || !is_named && ["for", "&", "mut"].contains(&previous) {
                self.keys.subjects.insert(name);
            }
            (at, previous) = (at + 1, token.text);
        }
    }

    /// The header comes after the word `impl`.
    fn implementation(&mut self, header: &[Token<'a>], body: &[Token<'a>]) {
        let header = &header[after_generics(header, 0)..];
        let header = &header[..find(header, 0, &["where"])];
        let (split, implements) = match find(header, 0, &["for"]) {
            at if at == header.len() => (0, self.members(body)),
            at => {
                let names = self.words(
                    header,
                    last_segment(
                        header,
                        usize::from(header[0] == "$" && header[1] == "crate"),
                    ),
                );
                (at + 1, names.into_iter().map(String::from).collect())
            }
        };
        self.keys.implements.extend(implements);
        self.add_subjects(&header[split..]);
    }

    pub fn read(&mut self, tokens: &[Token<'a>]) {
        let mut at = 0;
        while at + 1 < tokens.len() {
            let keyword = tokens[at].text;
            let open = || find(tokens, at, &["{", ";"]);
            at = match keyword {
                "impl" => {
                    let (open, end) = (open(), after(tokens, open()));
                    self.implementation(&tokens[at + 1..open], &tokens[open..end]);
                    end
                }
                "trait" => {
                    let (open, end) = (open(), after(tokens, open()));
                    let names = self.words(tokens, at + 1).into_iter().map(String::from);
                    self.keys
                        .names
                        .extend(names.clone().chain([crate::TRAITS.to_owned()]));
                    self.keys
                        .traits
                        .extend(names.chain(self.members(&tokens[open..end])));
                    end
                }
                "derive" if !self.arguments.is_empty() => {
                    let end = after(tokens, at + 1);
                    let traits = tokens[at + 1..end].iter().filter_map(Token::word);
                    self.keys.implements.extend(traits.map(String::from));
                    let ty = find(tokens, end, &["struct", "enum"]);
                    self.add_subjects(&tokens[ty + 1..]);
                    end
                }
                "use" => {
                    let end = find(tokens, at, &[";"]);
                    let has_self = tokens[at..end].iter().any(|token| *token == "self");
                    let leaves = (at + 1..end).filter(|at| has_self || tokens[at + 1] != "::");
                    let leaves = leaves.map(|at| tokens[at].word().unwrap_or(tokens[at].text));
                    self.keys
                        .names
                        .extend(leaves.chain([crate::TRAITS]).map(String::from));
                    end
                }
                "struct" | "enum" | "union" | "type" | "const" | "static" | "fn" | "mod" => {
                    let names = self.words(tokens, at + 1);
                    self.keys.names.extend(names.into_iter().map(String::from));
                    after(tokens, open())
                }
                _ => at + 1,
            };
        }
    }
}
