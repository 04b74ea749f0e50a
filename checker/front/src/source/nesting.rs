//! Bounds the depth of a syntax tree from its tokens, since `syn` recurses without a limit.
//!
//! A tree can deepen with each token until its statement, element or match arm ends.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

/// The deepest syntax that is handed to `syn`, in levels.
pub(crate) const MAX_NESTING: usize = 1000;

/// The weight of a construct that `syn` parses by recursion. A link of a chain weighs 1: a loop
/// parses it, and only the far smaller frames of a walk over the tree pile up.
const LEVEL: usize = 10;

/// A token at which the tree may be deeper than this many levels. Of a macro's input only the
/// brackets count, so it must be checked again before it is parsed.
pub fn too_deep(tokens: &TokenStream, levels: usize) -> Option<Span> {
    weight(tokens.clone(), levels * LEVEL, false).err()
}

/// What the previous token was.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum After {
    /// Anything that an operand must follow, other than a binary operator.
    #[default]
    Prefix,
    Binary,
    /// The first half of `&&` or `||`.
    Half,
    Name,
    Literal,
    Brackets,
    Block,
    Else,
    Hash,
    Tick,
    /// `=`, joined to the next sign.
    Equals,
    /// The `!` of a macro call or of `!=`, or the name of a macro that is being defined.
    Bang,
}

impl After {
    fn is_operand(self) -> bool {
        matches!(
            self,
            After::Name | After::Literal | After::Brackets | After::Block
        )
    }
}

/// A list whose commas do not end the construct around it.
#[derive(PartialEq, Eq)]
enum List {
    Generics,
    /// The `<` of `<T as Trait>`, unless a comma shows it to be an operator.
    Qualifier,
    Parameters,
}

/// The tokens since the last place where the tree is known to be back at its top.
#[derive(Default)]
struct Stretch {
    after: After,
    depth: usize,
    /// The weight of its heaviest group, all of which may lie under the rest.
    inner: usize,
    /// Each with the depth at its start.
    open: Vec<(List, usize)>,
    /// The depth at the last `if`.
    branch: usize,
}

fn weight(tokens: TokenStream, limit: usize, is_input: bool) -> Result<usize, Span> {
    let (mut stretch, mut most) = (Stretch::default(), 0);
    for token in tokens {
        match &token {
            TokenTree::Group(group) => {
                let left = limit.checked_sub(LEVEL).ok_or_else(|| group.span())?;
                let inner = weight(
                    group.stream(),
                    left,
                    is_input || stretch.after == After::Bang,
                )?;
                // A call or an index is a link of a chain.
                let is_link = stretch.after.is_operand() && !is_input;
                stretch.inner = stretch.inner.max(inner + LEVEL);
                stretch.depth += usize::from(is_link);
                stretch.after = match (stretch.after, group.delimiter()) {
                    (After::Hash, _) => After::Prefix,
                    (_, Delimiter::Brace) => After::Block,
                    _ => After::Brackets,
                };
            }
            _ if is_input => {}
            TokenTree::Punct(sign) => stretch.sign(sign.as_char(), sign.spacing()),
            TokenTree::Ident(word) => stretch.word(&word.to_string()),
            TokenTree::Literal(_) => stretch.after = After::Literal,
        }
        most = most.max(stretch.depth + stretch.inner);
        if most > limit {
            return Err(token.span());
        }
    }
    Ok(most)
}

impl Stretch {
    fn word(&mut self, word: &str) {
        if self.after == After::Block && !matches!(word, "else" | "as" | "in") {
            *self = Stretch::default();
        }
        let (weight, after) = match (self.after, word) {
            (After::Tick, _) => (0, After::Prefix),
            (After::Else, "if") => {
                (self.depth, self.branch) = (self.branch + 1, self.branch + 1);
                (0, After::Prefix)
            }
            (_, "if") => {
                self.branch = self.depth + LEVEL;
                (LEVEL, After::Prefix)
            }
            (_, "become" | "break" | "for" | "let" | "match" | "return" | "while" | "yield") => {
                (LEVEL, After::Prefix)
            }
            (_, "as") => (1, After::Binary),
            (_, "else") => (0, After::Else),
            (_, "async" | "const" | "dyn" | "impl" | "in" | "move" | "mut" | "static") => {
                (0, After::Prefix)
            }
            (After::Bang, _) => (0, After::Bang),
            _ => (0, After::Name),
        };
        self.depth += weight;
        self.after = after;
    }

    fn sign(&mut self, sign: char, spacing: Spacing) {
        use After::*;
        let is_joint = spacing == Spacing::Joint;
        let follows_operand = self.after.is_operand();
        let innermost = self.open.last().map(|(list, _)| list);
        let (weight, after) = match (self.after, sign) {
            (_, ';') | (Equals, '>') => return *self = Stretch::default(),
            (_, ',') => return self.comma(),
            (Block, '#') => {
                *self = Stretch::default();
                (0, Hash)
            }
            (_, '#') | (Hash, '!') => (0, Hash),
            (_, '\'') => (0, Tick),
            (_, '|') if innermost == Some(&List::Parameters) => {
                self.open.pop();
                (0, Prefix)
            }
            (Half, '&' | '|') | (Equals | Bang, '=') => (0, Binary),
            (_, '&' | '|') if follows_operand => (1, if is_joint { Half } else { Binary }),
            (_, '|') => self.start(List::Parameters),
            (Name | Prefix, '<') if !self.is_just_opened() => self.start(List::Generics),
            (_, '<') => self.start(List::Qualifier),
            // `->`
            (Binary, '>') => (LEVEL, Prefix),
            (_, '>') => {
                self.open.pop_if(|(list, _)| *list != List::Parameters);
                (1, Prefix)
            }
            (_, '=') if is_joint => (1, Equals),
            (Name | Literal | Brackets, '!') => (0, Bang),
            (_, '?') => (1, Brackets),
            (_, ':') => (usize::from(!is_joint), Prefix),
            (_, '+' | '-' | '*' | '/' | '%' | '^' | '.' | '!') if follows_operand => (1, Binary),
            // One unary operator on an operand of a chain is over by the next link.
            (Binary, '-' | '*' | '&' | '!') => (0, Prefix),
            _ => (LEVEL, Prefix),
        };
        // An `=` that is joined to anything else is an assignment.
        self.depth += weight + LEVEL * usize::from(self.after == Equals && sign != '=');
        self.after = after;
    }

    fn is_just_opened(&self) -> bool {
        self.after == After::Prefix && self.open.last().is_some_and(|(_, at)| *at == self.depth)
    }

    fn start(&mut self, list: List) -> (usize, After) {
        self.open.push((list, self.depth + LEVEL));
        (LEVEL, After::Prefix)
    }

    fn comma(&mut self) {
        match self.open.last() {
            Some(&(List::Generics | List::Parameters, depth)) => {
                (self.depth, self.after) = (depth, After::Prefix)
            }
            Some((List::Qualifier, _)) | None => *self = Stretch::default(),
        }
    }
}
