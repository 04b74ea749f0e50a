//! What a string can be searched for. Bytes are not tracked one by one, so a match is at a free place.

use crate::support::*;

pub trait Pattern {
    /// Pays for getting ready to search.
    fn __prepare(&self) {}
    fn __may_be_empty(&self) -> bool { false }
    /// The length of a match at one end of the text.
    fn __match_edge(&mut self, text: &[u8]) -> Option<usize>;

    /// Where a match starts and ends. The bytes up to its end are paid for, or all if there is none.
    fn __find(&mut self, text: &[u8]) -> Option<(usize, usize)>;
}

/// A search for one character that the user's code takes no part in.
fn find_char(text: &[u8]) -> Option<(usize, usize)> {
    if any() {
        let end = at_most(len(text));
        element(end);
        let start = below(end);
        assume(end <= start + 4);
        Some((start, end))
    } else {
        element(len(text));
        None
    }
}

fn edge_char(text: &[u8]) -> Option<usize> { if any() { None } else { Some(first_char_width(text)) } }

pub fn first_char_width(text: &[u8]) -> usize {
    let width = between(1, 4);
    assume(width <= len(text));
    width
}

impl Pattern for char {
    fn __match_edge(&mut self, text: &[u8]) -> Option<usize> { edge_char(text) }
    fn __find(&mut self, text: &[u8]) -> Option<(usize, usize)> { find_char(text) }
}

macro_rules! character_lists {
    ($([$($generics:tt)*] $List:ty;)*) => {$(
        impl<$($generics)*> Pattern for $List {
            fn __match_edge(&mut self, text: &[u8]) -> Option<usize> { element(self.len()); edge_char(text) }
            fn __find(&mut self, text: &[u8]) -> Option<(usize, usize)> {
                let count = self.len();
                (move |c: char| { element(count); any::<bool>() }).__find(text)
            }
        }
    )*};
}

character_lists! {
    [] &[char];
    [const N: usize] [char; N];
    [const N: usize] &[char; N];
}

macro_rules! substrings {
    ($($Text:ty),*) => {$(
        impl Pattern for $Text {
            fn __prepare(&self) { element(self.len()) }
            fn __may_be_empty(&self) -> bool { self.len() == 0 }

            fn __match_edge(&mut self, text: &[u8]) -> Option<usize> {
                if self.len() > len(text) { return None; }
                element(self.len());
                if any() { Some(self.len()) } else { None }
            }

            fn __find(&mut self, text: &[u8]) -> Option<(usize, usize)> {
                if any() {
                    let end = between(self.len(), len(text));
                    element(end);
                    Some((end - self.len(), end))
                } else {
                    element(len(text));
                    None
                }
            }
        }
    )*};
}

substrings!(&str, &&str, &String);

impl<F: FnMut(char) -> bool> Pattern for F {
    fn __match_edge(&mut self, text: &[u8]) -> Option<usize> {
        if len(text) > 0 && (*self)(any()) { Some(first_char_width(text)) } else { None }
    }

    fn __find(&mut self, text: &[u8]) -> Option<(usize, usize)> {
        let mut end: usize = 0;
        while end < len(text) {
            let start = end;
            end += between(1, 4);
            assume(end <= len(text));
            element(1);
            if (*self)(any()) {
                return Some((start, end));
            }
        }
        None
    }
}
