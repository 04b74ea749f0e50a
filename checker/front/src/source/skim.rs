//! Splits Rust into tokens, in a small part of the time that a real lexer takes unoptimised.

#[derive(Clone, Copy)]
pub struct Token {
    pub start: usize,
    pub end: usize,
    /// Its first byte, or `a` for a word.
    pub kind: u8,
    /// The index of the next token, or for an opening bracket of the one after its partner.
    pub next: usize,
}

pub const WORD: u8 = b'a';

/// The end of the run of letters, digits and other characters than ASCII.
pub fn word_end(text: &[u8], mut at: usize) -> usize {
    while at < text.len()
        && matches!(text[at], b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | 128..)
    {
        at += 1;
    }
    at
}

fn quoted_end(text: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    while *text.get(at)? != text[start] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

fn comment_end(text: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 0;
    loop {
        match text.get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// The end of the token or comment that starts here, and its kind. A comment's is a space.
fn token_at(source: &str, start: usize) -> Option<(usize, u8)> {
    let (text, rest) = (source.as_bytes(), &source[start..]);
    Some(match text[start..] {
        [b'/', b'/', ..] => (start + rest.find('\n').unwrap_or(rest.len()), b' '),
        [b'/', b'*', ..] => (comment_end(text, start)?, b' '),
        [b'"', ..] | [b'\'', b'\\', ..] => (quoted_end(text, start)?, b'"'),
        [b'\'', ..] => match rest.char_indices().nth(2) {
            Some((close, '\'')) => (start + close + 1, b'"'),
            _ => (word_end(text, start + 1), b'\''),
        },
        _ => match word_end(text, start) {
            end if end == start => (start + 1, text[start]),
            end if matches!(text.get(end), Some(b'"' | b'#'))
                && matches!(&text[start..end], b"r" | b"br" | b"cr") =>
            {
                let open = source.len() - source[end..].trim_start_matches('#').len();
                if text.get(open) != Some(&b'"') {
                    return Some((word_end(text, open), WORD));
                }
                let close = format!("\"{}", &source[end..open]);
                (
                    open + 1 + source[open + 1..].find(&close)? + close.len(),
                    b'"',
                )
            }
            end => (end, WORD),
        },
    })
}

/// None if a bracket, a string or a comment is not closed.
pub fn tokens(source: &str) -> Option<Vec<Token>> {
    tokens_within(source, usize::MAX)
}

/// The same, without the tokens that have more than `depth` pairs of brackets around them.
pub fn tokens_within(source: &str, depth: usize) -> Option<Vec<Token>> {
    let text = source.as_bytes();
    let mut start = source.len() - source.trim_start_matches('\u{feff}').len();
    let (mut all, mut open) = (Vec::<Token>::new(), Vec::<usize>::new());
    while start < text.len() {
        if matches!(text[start], b' ' | b'\t'..=b'\r') {
            start += 1;
            continue;
        }
        let (end, kind) = token_at(source, start)?;
        let next = all.len() + 1;
        if let b')' | b']' | b'}' = kind {
            let opening = open.pop()?;
            if open.len() <= depth {
                all[opening].next = next;
            }
        }
        let is_kept = kind != b' ' && open.len() <= depth;
        if let b'(' | b'[' | b'{' = kind {
            open.push(all.len());
        }
        if is_kept {
            all.push(Token {
                start,
                end,
                kind,
                next,
            });
        }
        start = end;
    }
    open.is_empty().then_some(all)
}
