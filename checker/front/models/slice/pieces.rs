//! More ways to cut a slice up.

use crate::support::*;

impl<T> [T] {
    pub fn split_at_unchecked(&self, index: usize) -> (&[T], &[T]) { split(self, index) }
    pub fn split_at_mut_unchecked(&mut self, index: usize) -> (&mut [T], &mut [T]) { split_mut(self, index) }

    pub fn split_first_chunk_mut<const N: usize>(&mut self) -> Option<(&mut [T; N], &mut [T])> {
        let (front, back) = self.split_at_mut_checked(N)?;
        Some((same(front), back))
    }
    pub fn split_last_chunk<const N: usize>(&self) -> Option<(&[T], &[T; N])> {
        let (front, back) = split(self, len(self).checked_sub(N)?);
        Some((front, same(back)))
    }
    pub fn split_last_chunk_mut<const N: usize>(&mut self) -> Option<(&mut [T], &mut [T; N])> {
        let index = len(self).checked_sub(N)?;
        let (front, back) = split_mut(self, index);
        Some((front, same(back)))
    }
    pub fn first_chunk_mut<const N: usize>(&mut self) -> Option<&mut [T; N]> {
        Some(self.split_first_chunk_mut::<N>()?.0)
    }
    pub fn last_chunk_mut<const N: usize>(&mut self) -> Option<&mut [T; N]> { Some(self.split_last_chunk_mut::<N>()?.1) }

    pub fn as_chunks<const N: usize>(&self) -> (&[[T; N]], &[T]) {
        let whole = len(self) / N;
        (share(any_items(whole)), split(self, whole * N).1)
    }

    pub fn split_off_first(self: &mut &Self) -> Option<&T> {
        let (first, rest) = self.split_first()?;
        *self = rest;
        Some(first)
    }
    pub fn split_off_last(self: &mut &Self) -> Option<&T> {
        let (last, rest) = self.split_last()?;
        *self = rest;
        Some(last)
    }

    pub fn split_mut<F: FnMut(&T) -> bool>(&mut self, is_separator: F) -> SplitMut<T, F> {
        SplitMut { rest: self, is_separator, left: 1 }
    }
    pub fn split_inclusive<F: FnMut(&T) -> bool>(&self, is_end: F) -> SplitInclusive<T, F> {
        SplitInclusive { rest: self, is_end }
    }
    pub fn rchunks_mut(&mut self, size: usize) -> RChunksMut<T> {
        assume(size > 0);
        RChunksMut { rest: self, size }
    }
    pub fn rchunks_exact(&self, size: usize) -> super::RChunks<T> { split(self, len(self) % size).1.rchunks(size) }
}

pub struct SplitMut<T, F> {
    rest: &mut [T],
    is_separator: F,
    left: usize,
}

impl<T, F: FnMut(&T) -> bool> Iterator for SplitMut<T, F> {
    type Item = &mut [T];

    fn next(&mut self) -> Option<&mut [T]> {
        if self.left == 0 {
            return None;
        }
        let found = self.rest.iter().position(&mut self.is_separator);
        let all = take(&mut self.rest);
        let end = found.unwrap_or(len(all));
        let (piece, rest) = split_mut(all, end);
        if found.is_some() {
            put(&mut self.rest, split_first_mut(rest).1);
        } else {
            put(&mut self.rest, rest);
            self.left -= 1;
        }
        Some(piece)
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (self.left, any()) }
}

pub struct SplitInclusive<T, F> {
    rest: &[T],
    is_end: F,
}

impl<T, F: FnMut(&T) -> bool> Iterator for SplitInclusive<T, F> {
    type Item = &[T];

    fn next(&mut self) -> Option<&[T]> {
        let last = len(self.rest).checked_sub(1)?;
        let (piece, rest) = split(self.rest, self.rest.iter().position(&mut self.is_end).unwrap_or(last) + 1);
        self.rest = rest;
        Some(piece)
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (smaller(1, len(self.rest)), any()) }
}

pub struct RChunksMut<T> {
    rest: &mut [T],
    size: usize,
}

impl<T> Iterator for RChunksMut<T> {
    type Item = &mut [T];

    fn next(&mut self) -> Option<&mut [T]> {
        let size = smaller(self.size, len(self.rest));
        if size == 0 {
            return None;
        }
        let start = len(self.rest) - size;
        let (rest, chunk) = split_mut(take(&mut self.rest), start);
        put(&mut self.rest, rest);
        Some(chunk)
    }
    fn size_hint(&self) -> (usize, Option<usize>) { (len(self.rest).div_ceil(self.size), any()) }
}

impl<T> ExactSizeIterator for RChunksMut<T> {}
