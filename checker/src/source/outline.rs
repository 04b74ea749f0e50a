//! Cuts the bodies out of a model's functions before it is lexed.
//!
//! Most of the models' text is bodies that no budget reaches, and lexing and parsing it unoptimised
//! would be most of the checker's start-up. The scan relies on what holds of the models alone: they
//! have no block comment, no raw string, and no brace in a signature.

/// What stands in the place of a body: a literal with the body's number and this suffix.
pub(super) const SUFFIX: &str = "cut";

/// A function's body, braces included, and the line that it starts on.
pub(super) struct Cut {
    pub text: String,
    pub line: usize,
}

/// The end of the comment, string or character literal that starts at `at`, if one does.
fn literal_end(text: &[u8], at: usize) -> Option<usize> {
    let (close, mut end) = match text[at..] {
        [b'/', b'/', ..] => (b'\n', at),
        [b'"', ..] => (b'"', at + 1),
        [b'\'', b'\\', ..] | [b'\'', _, b'\'', ..] => (b'\'', at + 1),
        _ => return None,
    };
    while end < text.len() && text[end] != close {
        end += if text[end] == b'\\' && close != b'\n' {
            2
        } else {
            1
        };
    }
    Some(end + 1)
}

/// The end of the first group that opens at or after `at`.
fn group_end(text: &[u8], mut at: usize) -> usize {
    let mut depth = 0;
    while at < text.len() {
        match text[at] {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 1 => return at + 1,
            b')' | b']' | b'}' => depth -= 1,
            b'/' | b'"' | b'\'' => at = literal_end(text, at).map_or(at, |end| end - 1),
            _ => {}
        }
        at += 1;
    }
    text.len()
}

/// The text with each body outside a macro replaced, and its lines kept. The bodies are added to `cuts`.
pub(super) fn outline(source: &str, cuts: &mut Vec<Cut>) -> String {
    let text = source.as_bytes();
    let (mut kept, mut copied, mut line) = (String::new(), 0, 1);
    let (mut at, mut in_signature) = (0, false);
    while at < text.len() {
        at = match text[at] {
            b'/' | b'"' | b'\'' => literal_end(text, at).unwrap_or(at + 1),
            b'!' if !in_signature && at > 0 && text[at - 1].is_ascii_alphanumeric() => {
                group_end(text, at)
            }
            b'(' | b'[' if in_signature => group_end(text, at),
            b'{' if in_signature => {
                let end = group_end(text, at);
                let (before, body) = (&source[copied..at], &source[at..end]);
                let breaks = body.matches('\n').count();
                line += before.matches('\n').count();
                kept += &format!("{before}{{{}{SUFFIX}}}{}", cuts.len(), "\n".repeat(breaks));
                cuts.push(Cut {
                    text: body.to_owned(),
                    line,
                });
                (copied, line, in_signature) = (end, line + breaks, false);
                end
            }
            b';' => {
                in_signature = false;
                at + 1
            }
            b'f' => {
                in_signature |= text[at..].starts_with(b"fn ")
                    && (at == 0 || text[at - 1].is_ascii_whitespace());
                at + 1
            }
            _ => at + 1,
        };
    }
    kept + &source[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bodies_are_cut_and_lines_are_kept() {
        let source = "// fn a() {\ntrait T { fn b(x: [u8; 2]); }\nfn c<'a>() -> ! {\n'}'; \"\\\"}\" }\nm! { fn d() {} }\nfn e() {}";
        let mut cuts = Vec::new();
        let kept = "// fn a() {\ntrait T { fn b(x: [u8; 2]); }\nfn c<'a>() -> ! {0cut}\n\nm! { fn d() {} }\nfn e() {1cut}";
        assert_eq!(outline(source, &mut cuts), kept);
        let cuts: Vec<_> = cuts
            .iter()
            .map(|cut| (cut.line, cut.text.as_str()))
            .collect();
        assert_eq!(cuts, [(3, "{\n'}'; \"\\\"}\" }"), (6, "{}")]);
    }
}
