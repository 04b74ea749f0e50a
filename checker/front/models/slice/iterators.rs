//! The iterators over a slice. Each holds the part that it has not yet yielded.

use crate::support::*;

pub struct Iter<T> {
    pub(crate) rest: &[T],
}
pub struct IterMut<T> {
    pub(crate) rest: &mut [T],
}
pub struct Windows<T> {
    pub(crate) rest: &[T],
    pub(crate) size: usize,
}
pub struct Chunks<T> {
    pub(crate) rest: &[T],
    pub(crate) size: usize,
}
pub struct ChunksMut<T> {
    pub(crate) rest: &mut [T],
    pub(crate) size: usize,
}
pub struct ChunksExact<T> {
    pub(crate) rest: &[T],
    pub(crate) size: usize,
}
pub struct ChunksExactMut<T> {
    pub(crate) rest: &mut [T],
    pub(crate) size: usize,
}
/// `left` is 1 until the last piece, which ends at no separator, has been yielded.
pub struct Split<T, F> {
    pub(crate) rest: &[T],
    pub(crate) is_separator: F,
    pub(crate) left: usize,
}

impl<T> Clone for Iter<T> {
    fn clone(&self) -> Self { copy(self) }
}
impl<T> Clone for Windows<T> {
    fn clone(&self) -> Self { copy(self) }
}
impl<T> Clone for Chunks<T> {
    fn clone(&self) -> Self { copy(self) }
}

impl<T> Iter<T> {
    pub fn as_slice(&self) -> &[T] { self.rest }
}
impl<T> ChunksExact<T> {
    pub fn remainder(&self) -> &[T] { split(self.rest, len(self.rest) - len(self.rest) % self.size).1 }
}

macro_rules! elements {
    ($Iter:ident, $Item:ty, $split:ident, $first:ident, $last:ident) => {
        impl<T> Iterator for $Iter<T> {
            type Item = $Item;

            fn next(&mut self) -> Option<$Item> {
                if len(self.rest) == 0 {
                    return None;
                }
                let (item, rest) = $first(take(&mut self.rest));
                put(&mut self.rest, rest);
                Some(item)
            }

            fn nth(&mut self, skipped: usize) -> Option<$Item> {
                let skipped = smaller(skipped, len(self.rest));
                let rest = $split(take(&mut self.rest), skipped).1;
                put(&mut self.rest, rest);
                Iterator::next(self)
            }

            fn size_hint(&self) -> (usize, Option<usize>) { (len(self.rest), Some(len(self.rest))) }
        }

        impl<T> DoubleEndedIterator for $Iter<T> {
            fn next_back(&mut self) -> Option<$Item> {
                if len(self.rest) == 0 {
                    return None;
                }
                let (item, rest) = $last(take(&mut self.rest));
                put(&mut self.rest, rest);
                Some(item)
            }

            fn nth_back(&mut self, skipped: usize) -> Option<$Item> {
                let kept = len(self.rest).saturating_sub(skipped);
                let rest = $split(take(&mut self.rest), kept).0;
                put(&mut self.rest, rest);
                DoubleEndedIterator::next_back(self)
            }
        }

        impl<T> ExactSizeIterator for $Iter<T> {}
    };
}

elements!(Iter, &T, split, split_first, split_last);
elements!(IterMut, &mut T, split_mut, split_first_mut, split_last_mut);

macro_rules! chunks {
    ($Iter:ident, $Item:ty, $split:ident, |$this:ident| $shortest:expr) => {
        impl<T> Iterator for $Iter<T> {
            type Item = $Item;

            fn next(&mut self) -> Option<$Item> {
                let $this = self;
                if len($this.rest) < $shortest {
                    return None;
                }
                let size = smaller($this.size, len($this.rest));
                assume(size > 0);
                let (chunk, rest) = $split(take(&mut $this.rest), size);
                put(&mut $this.rest, rest);
                Some(chunk)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let $this = self;
                ((len($this.rest) + $this.size - $shortest) / $this.size, any())
            }
        }

        impl<T> ExactSizeIterator for $Iter<T> {}
    };
}

chunks!(Chunks, &[T], split, |this| 1);
chunks!(ChunksMut, &mut [T], split_mut, |this| 1);
chunks!(ChunksExact, &[T], split, |this| this.size);
chunks!(ChunksExactMut, &mut [T], split_mut, |this| this.size);

impl<T> Iterator for Windows<T> {
    type Item = &[T];

    fn next(&mut self) -> Option<&[T]> {
        if len(self.rest) < self.size {
            return None;
        }
        let window = split(self.rest, self.size).0;
        self.rest = split_first(self.rest).1;
        Some(window)
    }

    fn size_hint(&self) -> (usize, Option<usize>) { ((len(self.rest) + 1).saturating_sub(self.size), any()) }
}

impl<T> ExactSizeIterator for Windows<T> {}

impl<T, F: FnMut(&T) -> bool> Iterator for Split<T, F> {
    type Item = &[T];

    fn next(&mut self) -> Option<&[T]> {
        if self.left == 0 {
            return None;
        }
        let all = self.rest;
        match all.iter().position(&mut self.is_separator) {
            Some(index) => {
                let (piece, rest) = split(all, index);
                self.rest = split_first(rest).1;
                Some(piece)
            }
            None => {
                self.left -= 1;
                self.rest = share(empty());
                Some(all)
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) { (self.left, any()) }
}

impl<T> IterMut<T> {
    pub fn as_slice(&self) -> &[T] { &*self.rest }
    pub fn into_slice(self) -> &mut [T] { self.rest }
}

impl<T> ChunksExactMut<T> {
    pub fn into_remainder(self) -> &mut [T] {
        let whole = len(self.rest) - len(self.rest) % self.size;
        split_mut(self.rest, whole).1
    }
}

impl<T> DoubleEndedIterator for Windows<T> {
    fn next_back(&mut self) -> Option<&[T]> {
        let window = split(self.rest, len(self.rest).checked_sub(self.size)?).1;
        self.rest = split_last(self.rest).1;
        Some(window)
    }
}

/// Takes the last `count` elements off.
fn cut_back<T>(rest: &mut &[T], count: usize) -> &[T] {
    let (front, back) = split(*rest, len(*rest) - count);
    *rest = front;
    back
}

impl<T> DoubleEndedIterator for Chunks<T> {
    fn next_back(&mut self) -> Option<&[T]> {
        if len(self.rest) == 0 { None } else { Some(cut_back(&mut self.rest, between(1, self.size))) }
    }
}

pub struct RChunks<T> {
    pub(crate) rest: &[T],
    pub(crate) size: usize,
}

impl<T> Iterator for RChunks<T> {
    type Item = &[T];

    fn next(&mut self) -> Option<&[T]> {
        let size = smaller(self.size, len(self.rest));
        if size == 0 { None } else { Some(cut_back(&mut self.rest, size)) }
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (len(self.rest).div_ceil(self.size), any()) }
}

pub struct ChunkBy<T, F> {
    pub(crate) rest: &[T],
    pub(crate) belong: F,
}

impl<T, F: FnMut(&T, &T) -> bool> Iterator for ChunkBy<T, F> {
    type Item = &[T];

    fn next(&mut self) -> Option<&[T]> {
        if len(self.rest) == 0 {
            return None;
        }
        let mut end: usize = 1;
        while end < len(self.rest) {
            element(1);
            if !(self.belong)(get(self.rest, end - 1), get(self.rest, end)) {
                break;
            }
            end += 1;
        }
        let (chunk, rest) = split(self.rest, end);
        self.rest = rest;
        Some(chunk)
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (smaller(1, len(self.rest)), any()) }
}

pub struct SplitN<T, F> {
    pub(crate) pieces: Split<T, F>,
    pub(crate) left: usize,
}

impl<T, F: FnMut(&T) -> bool> Iterator for SplitN<T, F> {
    type Item = &[T];

    fn next(&mut self) -> Option<&[T]> {
        if self.left == 0 || self.pieces.left == 0 {
            return None;
        }
        self.left -= 1;
        if self.left == 0 { Some(self.pieces.rest) } else { self.pieces.next() }
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (smaller(self.left, self.pieces.left), any()) }
}

impl<T> Clone for ChunksExact<T> {
    fn clone(&self) -> Self { copy(self) }
}
