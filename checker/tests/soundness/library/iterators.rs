struct Countdown(usize);

impl Iterator for Countdown {
    type Item = usize;

    fn next(&mut self) -> Option<usize> { enter!(); tick!(); self.0 = self.0.checked_sub(1)?; Some(self.0) }
}

/// Yields each item twice.
struct Stutter<I: Iterator> { inner: I, again: Option<I::Item> }

impl<I: Iterator> Stutter<I> {
    fn new(inner: I) -> Self { enter!(); Stutter { inner, again: None } }
}

impl<I> Iterator for Stutter<I> where I: Iterator, I::Item: Copy {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        enter!();
        if let Some(item) = self.again.take() { return Some(item); }
        self.again = self.inner.next();
        self.again
    }
}

struct Walk<'a>(&'a List);

impl Iterator for Walk<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        enter!();
        let List::Cons(x, rest) = self.0 else { return None };
        self.0 = rest;
        Some(*x)
    }

    fn size_hint(&self) -> (usize, Option<usize>) { enter!(); tick!(); (0, None) }
}

struct Bag(usize);

impl IntoIterator for Bag {
    type Item = usize;
    type IntoIter = std::ops::Range<usize>;

    fn into_iter(self) -> Self::IntoIter { enter!(); tick!(2); 0..self.0 }
}

impl FromIterator<usize> for Bag {
    fn from_iter<I: IntoIterator<Item = usize>>(items: I) -> Bag { enter!(); Bag(consume(items)) }
}

fn consume(items: impl IntoIterator<Item = usize>) -> usize {
    enter!();
    let mut count = 0;
    for _ in items { round!(); tick!(); count += 1; }
    count
}
