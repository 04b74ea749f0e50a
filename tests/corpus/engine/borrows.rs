//! Writes through borrows that are returned, stored, swapped and nested.
use costcheck::{cost, tick};

fn longer<'a>(a: &'a mut Vec<u8>, b: &'a mut Vec<u8>) -> &'a mut Vec<u8> {
    if a.len() >= b.len() { a } else { b }
}

// false: metric = "ticks", work = "len(a) + len(b)"
#[cost(metric = "ticks", work = "len(a) + len(b) + 1")]
pub fn push_to_longer(a: &mut Vec<u8>, b: &mut Vec<u8>) {
    longer(a, b).push(0);
    tick!(a.len() + b.len());
}

struct Meter<'a> {
    total: &'a mut usize,
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        *self.total += 10;
    }
}

// false: metric = "ticks", work = "k + 10"
#[cost(metric = "ticks", work = "k + 11")]
pub fn written_on_drop(mut k: usize) {
    {
        let meter = Meter { total: &mut k };
        *meter.total += 1;
    }
    tick!(k);
}

// false: metric = "ticks", work = "b + 4"
#[cost(metric = "ticks", work = "b + 5")]
pub fn swapped_borrows(mut a: usize, mut b: usize) {
    let (mut first, mut second) = (&mut a, &mut b);
    std::mem::swap(&mut first, &mut second);
    *first += 5;
    tick!(b);
}

// false: metric = "ticks", work = "sum(len(rows[_]))"
#[cost(metric = "ticks", work = "sum(len(rows[_])) + len(rows)")]
pub fn grow_each_row(rows: &mut [Vec<u8>]) {
    for row in rows.iter_mut() {
        row.push(0);
    }
    for row in rows.iter() {
        tick!(row.len());
    }
}

// false: metric = "ticks", work = "max(len(rows[_]))"
#[cost(metric = "ticks", work = "max(len(rows[_])) + 1")]
pub fn grow_one_row(rows: &mut [Vec<u8>], at: usize) {
    rows[at].push(0);
    tick!(rows[0].len());
}

// false: metric = "ticks", work = "a"
pub fn borrows_in_a_vector(mut a: usize, mut b: usize) {
    for counter in vec![&mut a, &mut b] {
        *counter += 1;
    }
    tick!(a);
}

// false: metric = "ticks", work = "n"
#[cost(metric = "ticks", work = "n + 1")]
pub fn two_phase(xs: &mut Vec<usize>) {
    xs.push(xs.len());
    tick!(xs.len());
}

// false: metric = "ticks", work = "k"
// false: metric = "ticks", work = "k + 1000"
pub fn lent_to_a_stranger(mut k: usize, change: impl Fn(&mut usize)) {
    change(&mut k);
    tick!(k);
}
