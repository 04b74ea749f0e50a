//! Splits a model into tokens. It relies on what holds of the models alone: they have no block
//! comment and no raw string.

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// From 1.
    pub line: usize,
    /// No space comes before it.
    pub is_joined: bool,
}

impl<'a> Token<'a> {
    pub fn word(&self) -> Option<&'a str> {
        let text = self.text.trim_start_matches("r#");
        text.starts_with(|c: char| c.is_alphabetic() || c == '_')
            .then_some(text)
    }
}

impl PartialEq<&str> for Token<'_> {
    fn eq(&self, other: &&str) -> bool {
        self.text == *other
    }
}

/// The length of the literal that the text starts with.
fn quoted(text: &[u8]) -> usize {
    let mut end = 1;
    while text[end] != text[0] {
        end += if text[end] == b'\\' { 2 } else { 1 };
    }
    end + 1
}

pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    let (mut all, mut rest, mut line, mut is_joined) = (Vec::new(), source, 1, false);
    while !rest.is_empty() {
        let bytes = rest.as_bytes();
        let length = match bytes {
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'"', ..] | [b'\'', b'\\', ..] | [b'\'', _, b'\'', ..] => quoted(bytes),
            [b'-' | b'=', b'>', ..] | [b':', b':', ..] => 2,
            [b'r', b'#', name @ ..] => 2 + name.iter().take_while(is_word).count(),
            [b'\'', name @ ..] => 1 + name.iter().take_while(is_word).count(),
            _ => bytes.iter().take_while(is_word).count().max(1),
        };
        let text;
        (text, rest) = rest.split_at(length);
        let is_kept = !text.starts_with("//") && !text.trim().is_empty();
        all.extend(is_kept.then_some(Token {
            text,
            line,
            is_joined,
        }));
        (line, is_joined) = (line + text.matches('\n').count(), is_kept);
    }
    all
}

/// The index after the token, or after the group that it opens.
pub fn after(tokens: &[Token], start: usize) -> usize {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().skip(start) {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        if depth <= 0 {
            return at + 1;
        }
    }
    tokens.len()
}

/// The first of these tokens that is not inside a group, or else the length.
pub fn find(tokens: &[Token], mut at: usize, wanted: &[&str]) -> usize {
    while at < tokens.len() && !wanted.contains(&tokens[at].text) {
        at = after(tokens, at);
    }
    at
}

/// The tokens as text, with the line breaks between them.
pub fn text(tokens: &[Token]) -> String {
    let (mut text, mut line) = (String::new(), tokens.first().map_or(0, |first| first.line));
    for token in tokens {
        if token.line > line {
            text += &"\n".repeat(token.line - line);
        } else if !token.is_joined && !text.is_empty() {
            text.push(' ');
        }
        text += token.text;
        line = line.max(token.line + token.text.matches('\n').count());
    }
    text
}
