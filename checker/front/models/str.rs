//! `str`, as a sequence of bytes. Pieces come from cuts, so that they share the bytes of the whole.

pub use crate::num::{ParseBoolError, Utf8Error};

use crate::cmp::Ordering;
use crate::iter::Copied;
use crate::num::{Integer, ParseFloatError, ParseIntError};
use crate::ops::Index;
use crate::pattern::{Pattern, first_char_width};
use crate::slice::{Iter, SliceIndex};
use crate::support::*;

pub fn from_utf8_unchecked(bytes: &[u8]) -> &str { same(bytes) }
pub fn from_utf8(bytes: &[u8]) -> Result<&str, Utf8Error> {
    element(len(bytes));
    if any() { Ok(text(bytes)) } else { Err(any()) }
}

fn text(bytes: &[u8]) -> &str { same(bytes) }

impl str {
    pub fn as_bytes(&self) -> &[u8] { same(self) }
    pub fn as_bytes_mut(&mut self) -> &mut [u8] { same(self) }
    pub fn make_ascii_lowercase(&mut self) { self.as_bytes_mut().make_ascii_lowercase() }
    pub fn make_ascii_uppercase(&mut self) { self.make_ascii_lowercase() }
    pub fn escape_debug(&self) -> Escape { Escape { rest: self.as_bytes(), left: 0 } }
    pub fn escape_default(&self) -> Escape { self.escape_debug() }
    pub fn escape_unicode(&self) -> Escape { self.escape_debug() }
    pub fn as_ptr(&self) -> *const u8 { any() }
    pub fn len(&self) -> usize { len(self.as_bytes()) }
    pub fn is_empty(&self) -> bool { self.len() == 0 }
    pub fn is_ascii(&self) -> bool { self.as_bytes().is_ascii() }
    pub fn is_char_boundary(&self, index: usize) -> bool {
        index == 0 || index == self.len() || (index < self.len() && any::<bool>())
    }
    pub fn bytes(&self) -> Bytes { self.as_bytes().iter().copied() }
    pub fn chars(&self) -> Chars { Chars { rest: self.as_bytes() } }
    pub fn encode_utf16(&self) -> EncodeUtf16 { EncodeUtf16 { rest: self.as_bytes() } }
    pub fn char_indices(&self) -> CharIndices { CharIndices { chars: self.chars(), offset: 0 } }
    pub fn parse<F: FromStr>(&self) -> Result<F, F::Err> { F::from_str(self) }

    pub fn get<R: SliceIndex<[u8], Output = [u8]>>(&self, range: R) -> Option<&str> {
        if range.__fits(self.len()) && any::<bool>() { Some(text(range.__index(self.as_bytes()))) } else { None }
    }

    pub fn get_unchecked<R: SliceIndex<[u8], Output = [u8]>>(&self, range: R) -> &str { &self[range] }
    pub fn split_at_checked(&self, index: usize) -> Option<(&str, &str)> {
        if self.is_char_boundary(index) { Some(self.split_at(index)) } else { None }
    }
    pub fn floor_char_boundary(&self, index: usize) -> usize { at_most(smaller(index, self.len())) }
    pub fn ceil_char_boundary(&self, index: usize) -> usize { between(smaller(index, self.len()), self.len()) }
    pub fn into_string(self: Box<Self>) -> String { String::from(self) }
    pub fn split_at(&self, index: usize) -> (&str, &str) {
        let (front, back) = split(self.as_bytes(), index);
        (text(front), text(back))
    }

    pub fn contains<P: Pattern>(&self, pattern: P) -> bool { self.find(pattern).is_some() }
    pub fn find<P: Pattern>(&self, mut pattern: P) -> Option<usize> {
        pattern.__prepare();
        Some(pattern.__find(self.as_bytes())?.0)
    }
    pub fn rfind<P: Pattern>(&self, mut pattern: P) -> Option<usize> {
        pattern.__prepare();
        Some(self.len() - pattern.__find(self.as_bytes())?.1)
    }
    pub fn starts_with<P: Pattern>(&self, mut pattern: P) -> bool { pattern.__match_edge(self.as_bytes()).is_some() }
    pub fn ends_with<P: Pattern>(&self, pattern: P) -> bool { self.starts_with(pattern) }
    pub fn strip_prefix<P: Pattern>(&self, mut pattern: P) -> Option<&str> {
        Some(self.split_at(pattern.__match_edge(self.as_bytes())?).1)
    }
    pub fn strip_suffix<P: Pattern>(&self, mut pattern: P) -> Option<&str> {
        Some(self.split_at(self.len() - pattern.__match_edge(self.as_bytes())?).0)
    }

    pub fn split_once<P: Pattern>(&self, mut pattern: P) -> Option<(&str, &str)> {
        pattern.__prepare();
        let (start, end) = pattern.__find(self.as_bytes())?;
        let (front, back) = self.split_at(end);
        Some((front.split_at(start).0, back))
    }

    pub fn rsplit_once<P: Pattern>(&self, mut pattern: P) -> Option<(&str, &str)> {
        pattern.__prepare();
        let (start, end) = pattern.__find(self.as_bytes())?;
        let (front, back) = self.split_at(self.len() - end);
        Some((front, back.split_at(end - start).1))
    }

    pub fn trim_ascii(&self) -> &str { self.trim() }
    pub fn trim_left(&self) -> &str { self.trim_start() }
    pub fn trim_right(&self) -> &str { self.trim_end() }
    pub fn trim_ascii_start(&self) -> &str { self.trim_start() }
    pub fn trim_ascii_end(&self) -> &str { self.trim_end() }
    pub fn trim_left_matches<P: Pattern>(&self, pattern: P) -> &str { self.trim_start_matches(pattern) }
    pub fn trim_right_matches<P: Pattern>(&self, pattern: P) -> &str { self.trim_end_matches(pattern) }
    pub fn trim(&self) -> &str { self.trim_start().trim_end() }
    pub fn trim_start(&self) -> &str {
        let cut = at_most(self.len());
        element(cut);
        self.split_at(cut).1
    }
    pub fn trim_end(&self) -> &str {
        let cut = at_most(self.len());
        element(cut);
        self.split_at(self.len() - cut).0
    }
    pub fn trim_start_matches<P: Pattern>(&self, mut pattern: P) -> &str {
        self.split_at(self.__matching_run(&mut pattern)).1
    }
    pub fn trim_end_matches<P: Pattern>(&self, mut pattern: P) -> &str {
        self.split_at(self.len() - self.__matching_run(&mut pattern)).0
    }
    pub fn trim_matches<P: Pattern>(&self, mut pattern: P) -> &str {
        self.split_at(self.__matching_run(&mut pattern)).1.trim_end_matches(pattern)
    }

    /// How many bytes at one end are matches of the pattern.
    fn __matching_run<P: Pattern>(&self, pattern: &mut P) -> usize {
        pattern.__prepare();
        let mut rest = self.as_bytes();
        while let Some(width) = pattern.__match_edge(rest) {
            if width == 0 {
                break;
            }
            element(1);
            rest = split(rest, width).1;
        }
        self.len() - len(rest)
    }

    pub fn split<P: Pattern>(&self, pattern: P) -> Split<P> {
        pattern.__prepare();
        Split { rest: self.as_bytes(), spare: if pattern.__may_be_empty() { 2 } else { 1 }, pattern }
    }

    pub fn rsplit<P: Pattern>(&self, pattern: P) -> Split<P> { self.split(pattern) }
    pub fn splitn<P: Pattern>(&self, count: usize, pattern: P) -> SplitN<P> {
        SplitN { pieces: self.split(pattern), left: count }
    }
    pub fn rsplitn<P: Pattern>(&self, count: usize, pattern: P) -> SplitN<P> { self.splitn(count, pattern) }
    pub fn matches<P: Pattern>(&self, pattern: P) -> Matches<P> { Matches { pieces: self.split(pattern) } }
    pub fn match_indices<P: Pattern>(&self, pattern: P) -> MatchIndices<P> {
        MatchIndices { matches: self.matches(pattern), length: self.len() }
    }
    pub fn split_terminator<P: Pattern>(&self, pattern: P) -> SplitTerminator<P> {
        SplitTerminator { pieces: self.split(pattern) }
    }
    pub fn rmatches<P: Pattern>(&self, pattern: P) -> Matches<P> { self.matches(pattern) }
    pub fn rsplit_terminator<P: Pattern>(&self, pattern: P) -> SplitTerminator<P> { self.split_terminator(pattern) }
    pub fn split_inclusive<P: Pattern>(&self, pattern: P) -> SplitInclusive<P> {
        SplitInclusive { pieces: self.split(pattern) }
    }
    pub fn lines(&self) -> Lines { Lines { rest: self.as_bytes() } }
    pub fn split_whitespace(&self) -> SplitWhitespace { SplitWhitespace { rest: self.as_bytes() } }
    pub fn split_ascii_whitespace(&self) -> SplitWhitespace { self.split_whitespace() }

    pub fn eq_ignore_ascii_case(&self, other: &str) -> bool { self.as_bytes().eq_ignore_ascii_case(other.as_bytes()) }
    pub fn repeat(&self, times: usize) -> String { String::from_utf8_unchecked(self.as_bytes().repeat(times)) }
    pub fn to_ascii_lowercase(&self) -> String { String::from_utf8_unchecked(self.as_bytes().to_ascii_lowercase()) }
    pub fn to_ascii_uppercase(&self) -> String { self.to_ascii_lowercase() }
    pub fn to_uppercase(&self) -> String { self.to_lowercase() }

    /// A change of case at most triples the bytes, which takes two doublings of the buffer.
    pub fn to_lowercase(&self) -> String {
        element(self.len());
        allocator_calls(3);
        String::__grown(at_most(3 * self.len()), self.len())
    }

    pub fn replacen<P: Pattern>(&self, pattern: P, with: &str, count: usize) -> String {
        let mut out = String::with_capacity(at_most(32));
        for piece in self.splitn(count.saturating_add(1), pattern) {
            out.push_str(piece);
            if any() {
                out.push_str(with);
            }
        }
        out
    }

    pub fn replace<P: Pattern>(&self, pattern: P, with: &str) -> String {
        let mut out = String::with_capacity(at_most(self.len()));
        for piece in self.split(pattern) {
            out.push_str(piece);
            if any() {
                out.push_str(with);
            }
        }
        out
    }
}

impl<R: SliceIndex<[u8], Output = [u8]>> Index<R> for str {
    type Output = str;
    fn index(&self, range: R) -> &str { text(range.__index(self.as_bytes())) }
}
impl<R: SliceIndex<[u8], Output = [u8]>> crate::ops::IndexMut<R> for str {
    fn index_mut(&mut self, range: R) -> &mut str { same(range.__index_mut(self.as_bytes_mut())) }
}
impl AsRef<str> for str {
    fn as_ref(&self) -> &str { self }
}
impl AsRef<[u8]> for str {
    fn as_ref(&self) -> &[u8] { self.as_bytes() }
}
impl Default for &str {
    fn default() -> Self { "" }
}

impl PartialEq for str {
    fn eq(&self, other: &str) -> bool {
        self.len() == other.len() && {
            element(self.len());
            any::<bool>()
        }
    }
}
impl Eq for str {}
impl PartialOrd for str {
    fn partial_cmp(&self, other: &str) -> Option<Ordering> { Some(<str as Ord>::cmp(self, other)) }
}
impl Ord for str {
    fn cmp(&self, other: &str) -> Ordering {
        element(smaller(self.len(), other.len()));
        any()
    }
}

pub trait FromStr {
    type Err;
    fn from_str(text: &str) -> Result<Self, Self::Err>;
}

impl<T: Integer> FromStr for T {
    type Err = ParseIntError;
    fn from_str(text: &str) -> Result<T, ParseIntError> {
        element(text.len());
        any()
    }
}
impl FromStr for f32 {
    type Err = ParseFloatError;
    fn from_str(text: &str) -> Result<f32, ParseFloatError> {
        element(text.len());
        any()
    }
}
impl FromStr for f64 {
    type Err = ParseFloatError;
    fn from_str(text: &str) -> Result<f64, ParseFloatError> {
        element(text.len());
        any()
    }
}
impl FromStr for bool {
    type Err = ParseBoolError;
    fn from_str(text: &str) -> Result<bool, ParseBoolError> {
        element(5);
        any()
    }
}

impl FromStr for char {
    type Err = crate::num::ParseCharError;
    fn from_str(text: &str) -> Result<char, crate::num::ParseCharError> {
        element(smaller(text.len(), 8));
        any()
    }
}

pub use {Split as RSplit, SplitN as RSplitN};

pub type Bytes = Copied<Iter<u8>>;

#[derive(Clone)]
pub struct Chars {
    pub(crate) rest: &[u8],
}

impl Chars {
    pub fn as_str(&self) -> &str { text(self.rest) }
}

impl Iterator for Chars {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        let left = char_count(self.rest);
        if len(self.rest) == 0 {
            return None;
        }
        self.rest = split(self.rest, between(1, 4)).1;
        assume(char_count(self.rest) + 1 == left);
        Some(any())
    }

    fn size_hint(&self) -> (usize, Option<usize>) { (at_most(len(self.rest)), any()) }
}

impl DoubleEndedIterator for Chars {
    fn next_back(&mut self) -> Option<char> {
        if len(self.rest) == 0 {
            return None;
        }
        self.rest = split(self.rest, len(self.rest) - first_char_width(self.rest)).0;
        Some(any())
    }
}

#[derive(Clone)]
pub struct CharIndices {
    chars: Chars,
    offset: usize,
}

impl CharIndices {
    pub fn as_str(&self) -> &str { self.chars.as_str() }
    pub fn offset(&self) -> usize { self.offset }
}

impl Iterator for CharIndices {
    type Item = (usize, char);

    fn next(&mut self) -> Option<(usize, char)> {
        let (offset, before) = (self.offset, len(self.chars.rest));
        let c = self.chars.next()?;
        self.offset += before - len(self.chars.rest);
        Some((offset, c))
    }

    fn size_hint(&self) -> (usize, Option<usize>) { self.chars.size_hint() }
}

impl DoubleEndedIterator for CharIndices {
    fn next_back(&mut self) -> Option<(usize, char)> {
        let c = self.chars.next_back()?;
        Some((self.offset + len(self.chars.rest), c))
    }
}

/// `spare` counts the pieces that can still be yielded without using up a byte: the last, and for
/// an empty pattern the first as well.
#[derive(Clone)]
pub struct Split<P> {
    rest: &[u8],
    spare: usize,
    pattern: P,
}

impl<P: Pattern> Split<P> {
    fn finish(&mut self) -> Option<&str> {
        if self.spare == 0 {
            return None;
        }
        self.spare = 0;
        Some(text(crate::mem::replace(&mut self.rest, share(empty()))))
    }

    /// The piece before the next match, and the match.
    fn advance(&mut self) -> Option<(&str, &str)> {
        let (start, end) = self.pattern.__find(self.rest)?;
        if end == 0 {
            self.spare -= 1;
            assume(self.spare > 0);
        }
        let (front, rest) = split(self.rest, end);
        self.rest = rest;
        Some(text(front).split_at(start))
    }
}

impl<P: Pattern> Iterator for Split<P> {
    type Item = &str;

    fn next(&mut self) -> Option<&str> {
        if self.spare == 0 {
            return None;
        }
        match self.advance() {
            Some(found) => Some(found.0),
            None => self.finish(),
        }
    }
}

impl<P: Pattern> DoubleEndedIterator for Split<P> {
    fn next_back(&mut self) -> Option<&str> { Iterator::next(self) }
}

pub struct SplitN<P> {
    pieces: Split<P>,
    left: usize,
}

impl<P: Pattern> Iterator for SplitN<P> {
    type Item = &str;

    fn next(&mut self) -> Option<&str> {
        if self.left == 0 {
            return None;
        }
        self.left -= 1;
        if self.left == 0 { self.pieces.finish() } else { self.pieces.next() }
    }
}

pub struct Matches<P> {
    pieces: Split<P>,
}

impl<P: Pattern> Iterator for Matches<P> {
    type Item = &str;

    fn next(&mut self) -> Option<&str> {
        if self.pieces.spare == 0 {
            return None;
        }
        match self.pieces.advance() {
            Some(found) => Some(found.1),
            None => {
                self.pieces.finish();
                None
            }
        }
    }
}

pub struct MatchIndices<P> {
    matches: Matches<P>,
    length: usize,
}

impl<P: Pattern> Iterator for MatchIndices<P> {
    type Item = (usize, &str);

    fn next(&mut self) -> Option<(usize, &str)> {
        let found = self.matches.next()?;
        Some((self.length - len(self.matches.pieces.rest) - found.len(), found))
    }
}

/// Like `Split`, but an empty last piece is left out.
#[derive(Clone)]
pub struct SplitTerminator<P> {
    pieces: Split<P>,
}

impl<P: Pattern> Iterator for SplitTerminator<P> {
    type Item = &str;

    fn next(&mut self) -> Option<&str> {
        let piece = self.pieces.next()?;
        if self.pieces.spare == 0 && piece.is_empty() { None } else { Some(piece) }
    }
}

#[derive(Clone)]
pub struct SplitInclusive<P> {
    pieces: Split<P>,
}

impl<P: Pattern> Iterator for SplitInclusive<P> {
    type Item = &str;

    fn next(&mut self) -> Option<&str> {
        let before = self.pieces.rest;
        let is_last = self.pieces.next()?.is_empty() && self.pieces.spare == 0;
        if is_last { None } else { Some(text(split(before, len(before) - len(self.pieces.rest)).0)) }
    }
}

/// Uses up at least one byte, and yields some part of what it used up.
fn next_piece(rest: &mut &[u8]) -> &str {
    let used = at_least(1);
    let (front, back) = split(*rest, used);
    element(used);
    *rest = back;
    text(split(split(front, any()).0, any()).1)
}

#[derive(Clone)]
pub struct Lines {
    rest: &[u8],
}

impl Iterator for Lines {
    type Item = &str;
    fn next(&mut self) -> Option<&str> { if len(self.rest) == 0 { None } else { Some(next_piece(&mut self.rest)) } }
    fn size_hint(&self) -> (usize, Option<usize>) { (0, any()) }
}

impl DoubleEndedIterator for Lines {
    fn next_back(&mut self) -> Option<&str> { Iterator::next(self) }
}

#[derive(Clone)]
pub struct SplitWhitespace {
    rest: &[u8],
}

pub use SplitWhitespace as SplitAsciiWhitespace;

impl Iterator for SplitWhitespace {
    type Item = &str;

    fn next(&mut self) -> Option<&str> {
        if any() {
            return Some(next_piece(&mut self.rest));
        }
        element(len(self.rest));
        self.rest = share(empty());
        None
    }
}

impl DoubleEndedIterator for SplitWhitespace {
    fn next_back(&mut self) -> Option<&str> { Iterator::next(self) }
}

/// No character has more units than bytes.
#[derive(Clone)]
pub struct EncodeUtf16 {
    rest: &[u8],
}

impl Iterator for EncodeUtf16 {
    type Item = u16;

    fn next(&mut self) -> Option<u16> {
        if len(self.rest) == 0 {
            return None;
        }
        self.rest = split(self.rest, between(1, 4)).1;
        Some(any())
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (at_most(len(self.rest)), any()) }
}

/// An escape has up to six characters for each byte.
#[derive(Clone)]
pub struct Escape {
    rest: &[u8],
    left: usize,
}

pub use {Escape as EscapeDebug, Escape as EscapeDefault, Escape as EscapeUnicode};

impl Iterator for Escape {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        if self.left == 0 {
            if len(self.rest) == 0 {
                return None;
            }
            let width = between(1, 4);
            (self.rest, self.left) = (split(self.rest, width).1, between(1, 6 * width));
        }
        self.left -= 1;
        Some(any())
    }

    fn size_hint(&self) -> (usize, Option<usize>) { (self.left, any()) }
}

impl crate::fmt::Display for Escape {
    fn fmt(&self, f: &mut crate::fmt::Formatter) -> crate::fmt::Result {
        let most = 6 * len(self.rest) + self.left;
        f.__in_characters(most)
    }
}
