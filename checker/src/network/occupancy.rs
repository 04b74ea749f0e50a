//! Finds which wires can hold values at the same time.
//!
//! A state says which slots are full and which outputs their blocked writers hold. Every guard may
//! go either way, and processes, feeding and draining may come in any order, so the states found
//! cover every run. A wire that is not followed is taken to be full or empty as it suits.

use crate::lean::{Listed, PushAll, Set};
use crate::wiring::{Port, Wiring};

/// Following every wire gives more exact answers, and is tried first.
const MAX_STATES_OF_ALL: usize = 1 << 11;
const MAX_STATES: usize = 1 << 15;

/// The most bytes that the wires hold together.
pub struct Occupancy {
    pub at_rest: u64,
    /// For each rule of each process: when it fires, apart from its own inputs. None if it never does.
    pub beside: Vec<Vec<Option<u64>>>,
}

/// Sets of followed wires.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    full: u64,
    held: u64,
}

/// `weights` has the most bytes in one value of each wire.
pub fn occupancy(wiring: &Wiring, weights: &[u64]) -> Occupancy {
    let all = Vec::from_iter(0..weights.len());
    let heavy = Vec::from_iter(all.iter().copied().filter(|wire| weights[*wire] > 0));
    let everything = || {
        let copies = wiring
            .wires
            .iter()
            .map(|wire| if wire.input.is_some() { 1 } else { 2 });
        let at_rest = copies
            .zip(weights)
            .map(|(copies, weight)| copies * weight)
            .sum();
        let beside = wiring
            .processes
            .iter()
            .map(|process| vec![Some(at_rest); process.rules.len()]);
        Occupancy {
            at_rest,
            beside: beside.listed(),
        }
    };
    explore(wiring, weights, &all, MAX_STATES_OF_ALL)
        .or_else(|| explore(wiring, weights, &heavy, MAX_STATES))
        .unwrap_or_else(everything)
}

/// None if there are too many states.
fn explore(
    wiring: &Wiring,
    weights: &[u64],
    followed: &[usize],
    limit: usize,
) -> Option<Occupancy> {
    let set = |is_member: &dyn Fn(usize) -> bool| -> u64 {
        followed
            .iter()
            .enumerate()
            .filter(|(_, wire)| is_member(**wire))
            .map(|(bit, _)| 1 << bit)
            .sum()
    };
    let ports = |ports: &[Port], is_optional: bool| {
        set(&|wire| {
            ports
                .iter()
                .any(|port| (port.wire, port.is_optional) == (wire, is_optional))
        })
    };
    let weight = |set: u64| -> u64 {
        followed
            .iter()
            .enumerate()
            .filter(|(bit, _)| set >> bit & 1 == 1)
            .map(|(_, wire)| weights[*wire])
            .sum()
    };
    if followed.len() > u64::BITS as usize {
        return None;
    }
    let (fed, drained) = (
        set(&|wire| wiring.wires[wire].input.is_some()),
        set(&|wire| wiring.wires[wire].is_output),
    );
    let processes = Vec::from_iter(wiring.processes.iter().map(|process| {
        let rules = process.rules.iter().map(|rule| {
            [&rule.reads, &rule.writes].map(|all| [ports(all, false), ports(all, true)])
        });
        (
            set(&|wire| process.wires(|rule| &rule.writes).contains(&wire)),
            Vec::from_iter(rules),
        )
    }));
    let first = State {
        full: set(&|wire| wiring.wires[wire].initial.is_some()),
        held: 0,
    };
    let (mut seen, mut pending) = (Set::from_iter([first]), vec![first]);
    let mut found = Occupancy {
        at_rest: 0,
        beside: processes
            .iter()
            .map(|(_, rules)| vec![None; rules.len()])
            .listed(),
    };
    while let Some(State { full, held }) = pending.pop() {
        let mut reach = |full, held| {
            let state = State { full, held };
            pending.push_all(seen.insert(state).then_some(state));
            (seen.len() <= limit).then_some(())
        };
        let total = weight(full) + weight(held);
        found.at_rest = found.at_rest.max(total);
        for bit in (0..followed.len())
            .map(|bit| 1 << bit)
            .filter(|bit| bit & (fed & !full | drained & full) != 0)
        {
            reach(full ^ bit, held)?;
        }
        for ((outputs, rules), beside) in processes.iter().zip(&mut found.beside) {
            let own = held & outputs;
            if own != 0 {
                if own & full == 0 {
                    reach(full | own, held ^ own)?;
                }
                continue;
            }
            for (&[[needed, if_present], [sent, maybe]], beside) in rules.iter().zip(beside) {
                if full & needed != needed {
                    continue;
                }
                let taken = full & (needed | if_present);
                *beside = (*beside).max(Some(total - weight(taken)));
                let subsets = std::iter::successors(Some(maybe), |some| {
                    some.checked_sub(1).map(|less| less & maybe)
                });
                for some in subsets {
                    reach(full ^ taken, held | sent | some)?;
                }
            }
        }
    }
    Some(found)
}
