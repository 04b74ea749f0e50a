//! What the scheduler does when a network runs. It needs nothing of `std`, which has another name here.

#![no_std]

extern crate alloc;
extern crate std as harness;

use alloc::vec::Vec;
use costcheck::network::Refused;

fn rounds<T>(count: usize, round: impl FnMut() -> T) -> Vec<T> {
    core::iter::repeat_with(round).take(count).collect()
}

#[costcheck::network(heap = "0")]
mod merges {
    #[wires]
    struct Wires {
        #[input]
        a: char,
        #[input]
        b: char,
        #[input]
        c: char,
        #[output]
        fairly: char,
        #[input]
        urgent: char,
        #[input]
        casual: char,
        #[output]
        in_order: char,
    }

    #[process(fair)]
    mod fair {
        #[rule(writes(fairly))]
        fn a(a: char) -> char {
            a
        }

        #[rule(writes(fairly))]
        fn b(b: char) -> char {
            b
        }

        #[rule(writes(fairly))]
        fn c(c: char) -> char {
            c
        }
    }

    #[process(ordered)]
    mod ordered {
        #[rule(when = urgent.is_ascii_uppercase(), writes(in_order))]
        fn urgent(urgent: char) -> char {
            urgent
        }

        #[rule(writes(in_order))]
        fn casual(casual: char, #[if_present] _urgent: Option<char>) -> char {
            casual
        }
    }
}

#[test]
fn a_fair_process_fires_the_rule_that_has_waited_longest() {
    let mut network = merges::Network::new();
    let mut round = |offers_b: bool| {
        let _ = (network.feed_a('a'), network.feed_c('c'));
        if offers_b {
            let _ = network.feed_b('b');
        }
        network.step();
        network.drain_fairly().unwrap()
    };
    let offers = [false, false, false, true, true, true, true];
    assert_eq!(offers.map(&mut round), ['a', 'c', 'a', 'b', 'c', 'a', 'b']);
}

#[test]
fn an_ordered_process_fires_its_first_rule_that_matches() {
    let mut network = merges::Network::new();
    network.feed_casual('c').unwrap();
    let mut round = |urgent| {
        network.feed_urgent(urgent).unwrap();
        network.step();
        (
            network.drain_in_order(),
            network.peek_urgent().copied(),
            network.peek_casual().copied(),
        )
    };
    // The first rule ignores `casual`, and the second consumes `urgent` if it is there.
    assert_eq!(round('U'), (Some('U'), None, Some('c')));
    assert_eq!(round('u'), (Some('c'), None, None));
    // A guard that fails consumes nothing.
    assert_eq!(round('u'), (None, Some('u'), None));
}

#[costcheck::network(heap = "4")]
mod line {
    use alloc::boxed::Box;

    #[wires]
    struct Wires {
        #[input(value = 1..10)]
        number: u8,
        boxed: Box<u8>,
        #[output]
        odd: Box<u8>,
        #[output]
        seen: u8,
    }

    /// It stands first, so a value takes two rounds to get through.
    #[process(writes(maybe(odd), seen))]
    fn sift(boxed: Box<u8>) -> (Option<Box<u8>>, u8) {
        let seen = *boxed;
        ((seen % 2 == 1).then_some(boxed), seen)
    }

    #[process(writes(boxed))]
    fn wrap(number: u8) -> Box<u8> {
        Box::new(number)
    }
}

#[test]
fn a_full_wire_blocks_all_of_a_write_and_loses_nothing() {
    let mut network = line::Network::new();
    assert_eq!(network.feed_number(10), Err(Refused::OutOfRange(10)));
    let mut next = 1;
    let fired = rounds(6, || {
        next += u8::from(network.feed_number(next).is_ok());
        network.step()
    });
    assert_eq!(fired, [1, 2, 2, 1, 0, 0]);
    assert_eq!(network.feed_number(9), Err(Refused::Full(9)));
    // 2 is held for `seen` alone, and 3 then waits for `odd` although `seen` has room.
    let seen = rounds(4, || {
        let seen = network.drain_seen();
        network.step();
        seen
    });
    assert_eq!(seen, [Some(1), Some(2), None, None]);
    let rest = rounds(4, || {
        let outputs = (network.drain_odd().map(|odd| *odd), network.drain_seen());
        network.step();
        outputs
    });
    assert_eq!(
        rest,
        [
            (Some(1), None),
            (Some(3), Some(3)),
            (None, Some(4)),
            (Some(5), Some(5))
        ]
    );
    assert_eq!(line::Network::BOUNDS.heap, Some(4));
}
