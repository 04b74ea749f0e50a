//! Scanners whose inner loops make progress only because they repeat the test that chose them.
use costcheck::{cost, tick};
use std::iter::Peekable;
use std::str::Chars;

// false: work = "len(source)"
#[cost(work = "O(n)")]
pub fn numbers(source: &[u8]) -> usize {
    let (mut at, mut count) = (0, 0);
    while at < source.len() {
        if source[at].is_ascii_digit() {
            while at < source.len() && source[at].is_ascii_digit() {
                at += 1;
            }
            count += 1;
        } else {
            at += 1;
        }
    }
    count
}

// false: work = "O(1)"
#[cost(work = "O(n)")]
pub fn tokens(source: &[u8]) -> Vec<(usize, usize)> {
    let (mut at, mut found) = (0, Vec::new());
    while at < source.len() {
        let start = at;
        match source[at] {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                while at < source.len() && (source[at].is_ascii_alphanumeric() || source[at] == b'_') {
                    at += 1;
                }
            }
            b'/' if source.get(at + 1) == Some(&b'/') => {
                while at < source.len() && source[at] != b'\n' {
                    at += 1;
                }
            }
            _ => at += 1,
        }
        found.push((start, at));
    }
    found
}

fn word(chars: &mut Peekable<Chars>) -> String {
    let mut word = String::new();
    while let Some(&c) = chars.peek() {
        if !c.is_alphanumeric() {
            break;
        }
        word.push(c);
        chars.next();
    }
    word
}

// false: work = "O(log n)"
#[cost(work = "O(n)")]
pub fn words(source: &str) -> Vec<String> {
    let (mut chars, mut found) = (source.chars().peekable(), Vec::new());
    while let Some(&c) = chars.peek() {
        if c.is_alphabetic() {
            found.push(word(&mut chars));
        } else {
            chars.next();
        }
    }
    found
}

// false: metric = "ticks", work = "n - 1"
#[cost(metric = "ticks", work = "n")]
pub fn runs(bytes: &[u8]) {
    let mut start = 0;
    while start < bytes.len() {
        let mut end = start;
        while end < bytes.len() && bytes[end] == bytes[start] {
            end += 1;
        }
        tick!();
        start = end;
    }
}

/// Never ends on a digit.
// false: work = "O(n^2)"
pub fn narrower_class(source: &str) {
    let mut chars = source.chars().peekable();
    while let Some(&c) = chars.peek() {
        if c.is_alphanumeric() {
            while chars.next_if(|c| c.is_alphabetic()).is_some() {}
        } else {
            chars.next();
        }
    }
}

/// Never ends on `é`.
// false: work = "O(n^2)"
pub fn ascii_class(source: &[char]) {
    let mut at = 0;
    while at < source.len() {
        if source[at].is_alphabetic() {
            while at < source.len() && source[at].is_ascii_alphabetic() {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}

/// Never ends on a vertical tab, which only one of the two takes for a space.
// false: work = "O(n^2)"
pub fn two_kinds_of_space(source: &[char]) {
    let mut at = 0;
    while at < source.len() {
        if source[at].is_ascii() && source[at].is_whitespace() {
            while at < source.len() && source[at].is_ascii_whitespace() {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}

// false: work = "O((len(a) + len(b))^2)"
pub fn another_slice(a: &[u8], b: &[u8]) {
    let mut at = 0;
    while at < a.len() {
        if a[at] == 0 {
            while at < a.len() && b[at] == 0 {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}

// false: work = "O(n^2)"
pub fn another_index(bytes: &[u8]) {
    let mut at = 1;
    while at < bytes.len() {
        if bytes[at - 1] == 0 {
            while at < bytes.len() && bytes[at] == 0 {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}

// false: work = "O(n^2)"
pub fn written_between(bytes: &mut [u8]) {
    let mut at = 1;
    while at < bytes.len() {
        if bytes[at] == 0 {
            bytes.swap(0, at);
            while at < bytes.len() && bytes[at] == 0 {
                at += 1;
            }
            bytes.swap(0, at);
        } else {
            at += 1;
        }
    }
}

// false: work = "O(n^2)"
pub fn assigned_between(bytes: &mut Vec<u8>) {
    let mut at = 0;
    while at < bytes.len() {
        if bytes[at] == 0 {
            bytes[at] = 1;
            while at < bytes.len() && bytes[at] == 0 {
                at += 1;
            }
            bytes[at] = 0;
        } else {
            at += 1;
        }
    }
}

// false: work = "O(n^2)"
pub fn another_piece(bytes: &[u8]) {
    let (mut at, tail) = (0, &bytes[1..]);
    while at < tail.len() {
        if bytes[at] == 0 {
            while at < tail.len() && tail[at] == 0 {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}

// false: work = "O((len(rows) + sum(len(rows[_])))^2)"
pub fn another_row(rows: &[Vec<u8>]) {
    let mut at = 0;
    while at < rows[0].len() {
        if rows[0][at] == 0 {
            while at < rows[0].len() && rows[1][at] == 0 {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}
