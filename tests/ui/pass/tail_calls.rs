//! Each of these would overflow the stack if its tail calls took frames.

#![deny(warnings)]

use costcheck::cost;

const DEEP: u64 = 5_000_000;

#[cost(tail_calls, stack = "1")]
#[cost(tail_calls, work = "k")]
fn parities(k: u64, (mut even, odd): (u64, u64), _: Result<u8, fn() -> u8>) -> (u64, u64) {
    #![allow(clippy::all)]
    if k == 0 {
        return (even, odd);
    }
    match k % 2 {
        0 => {
            even += 1;
            return parities(k - 1, (even, odd), Ok(0));
        }
        _ => self::parities(k - 1, (even, odd + 1), Ok(1)),
    }
}

#[cost(tail_calls, stack = "1")]
fn last<T: Copy>(items: &[T]) -> Option<&T> {
    match items {
        [] | [_] => items.first(),
        [_, rest @ ..] => last::<T>(rest),
    }
}

struct Counter(u64);

impl Counter {
    #[cost(tail_calls, stack = "1")]
    fn add(&mut self, next: u64) {
        if next > 0 {
            self.0 += 1;
            self.add(next - 1);
        }
    }
}

fn main() {
    assert_eq!(parities(DEEP + 1, (0, 0), Ok(0)), (DEEP / 2, DEEP / 2 + 1));
    assert_eq!(last(&vec![7u8; DEEP as usize]), Some(&7));
    let mut counter = Counter(0);
    counter.add(DEEP);
    assert_eq!(counter.0, DEEP);
}
