//! Decides which functions are inlined into their callers, and which become routines of their own.

use super::lifetimes::Lifetimes;
use crate::graph;
use crate::ir::{Body, FunctionId, Origin, Program, Rvalue, Stmt, StmtKind, walk};
use crate::lean::Listed;
use crate::span::Span;
use std::cell::OnceCell;
use std::rc::Rc;

/// A user's function is inlined up to this many statements, counting what it inlines itself. Inlining
/// lets constants and relevance through; the limit keeps a deep call graph from blowing up.
const USER_WEIGHT: usize = 1200;
const LIBRARY_WEIGHT: usize = 5000;

/// Restricts the charges to one statement, to find out what it contributes.
#[derive(Clone, Copy, Debug)]
pub struct Focus<'a> {
    pub statement: &'a Stmt,
    pub probe: Probe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probe {
    /// Its cost over the whole run.
    Total,
    /// Its cost each time that it is reached.
    Each,
    /// How many rounds a loop makes each time that it is reached.
    Rounds,
}

pub struct Plan {
    pub is_routine: Vec<bool>,
    /// It may write through a raw pointer.
    pub clobbers: Vec<bool>,
    /// It may turn a reference into an address: it reaches the user's code, or loses track of a value.
    pub takes_addresses: Vec<bool>,
    /// Functions that call each other share a component.
    pub component: Vec<usize>,
    /// The statements in all the routines, once calls are inlined.
    pub weight: usize,
    /// Of each function, once an analysis has asked.
    pub(super) lifetimes: Vec<OnceCell<Rc<Lifetimes>>>,
}

/// Marks each function from which calls lead to a marked one.
fn spread_to_callers(calls: &[Vec<usize>], marks: &mut [bool]) {
    let mut callers = vec![Vec::new(); calls.len()];
    for (caller, callees) in calls.iter().enumerate() {
        callees
            .iter()
            .for_each(|&callee| callers[callee].push(caller));
    }
    let mut open: Vec<usize> = (0..calls.len()).filter(|&at| marks[at]).listed();
    while let Some(callee) = open.pop() {
        marks[callee] = true;
        open.append(&mut callers[callee]);
    }
}

impl Plan {
    pub fn new(program: &Program) -> Plan {
        Plan::without(program, &[])
    }

    /// As if the bodies of some functions were empty.
    pub fn without(program: &Program, is_left_out: &[bool]) -> Plan {
        let count = program.functions.len();
        let (mut calls, mut weight, mut clobbers) = (
            vec![Vec::new(); count],
            vec![0usize; count],
            vec![false; count],
        );
        let mut takes_addresses = vec![true; count];
        for (at, function) in program.functions.iter().enumerate() {
            if let (Body::Code(body), None | Some(false)) = (&function.body, is_left_out.get(at)) {
                takes_addresses[at] = function.origin == Origin::User;
                walk(body, &mut |stmt| {
                    weight[at] += 1;
                    takes_addresses[at] |= match &stmt.kind {
                        StmtKind::Assign(_, Rvalue::Any(lost)) => !lost.is_empty(),
                        kind => matches!(kind, StmtKind::CallHanded { .. } | StmtKind::Unknown(_)),
                    };
                    clobbers[at] |= matches!(stmt.kind, StmtKind::Clobber);
                    if let StmtKind::Call { callee, .. } = stmt.kind {
                        calls[at].push(callee.0 as usize);
                    }
                    true
                });
            }
        }
        // Depth first from the root: a call back into the current path makes its callee a routine,
        // which cuts every cycle.
        let (mut is_routine, mut is_seen, mut is_open) =
            (vec![false; count], vec![false; count], vec![false; count]);
        let mut path = vec![(program.root.0 as usize, 0)];
        while let Some((at, edge)) = path.pop() {
            (is_seen[at], is_open[at]) = (true, true);
            if let Some(&callee) = calls[at].get(edge) {
                path.push((at, edge + 1));
                is_routine[callee] |= is_open[callee];
                if !is_seen[callee] {
                    path.push((callee, 0));
                }
                continue;
            }
            is_open[at] = false;
            weight[at] += calls[at]
                .iter()
                .filter(|&&callee| !is_routine[callee])
                .map(|&callee| weight[callee])
                .sum::<usize>();
            let limit = if program.functions[at].origin == Origin::User {
                USER_WEIGHT
            } else {
                LIBRARY_WEIGHT
            };
            is_routine[at] |= weight[at] > limit && !path.is_empty();
        }
        spread_to_callers(&calls, &mut clobbers);
        spread_to_callers(&calls, &mut takes_addresses);
        let is_counted = |at: &usize| is_routine[*at] || *at == program.root.0 as usize;
        Plan {
            weight: (0..count).filter(is_counted).map(|at| weight[at]).sum(),
            lifetimes: vec![OnceCell::new(); count],
            is_routine,
            clobbers,
            takes_addresses,
            component: graph::components(&calls),
        }
    }

    /// Whether a call from one function to the other can lead back.
    pub fn is_recursive_call(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.component[caller.0 as usize] == self.component[callee.0 as usize]
    }
}

/// Where in the user's code the translation is.
#[derive(Clone, Debug, Default)]
pub struct Trail<'a> {
    /// The calls of user functions that lead here.
    pub calls: Rc<Vec<(Span, &'a str)>>,
    /// Inside a model: the user's call of it, and the name called.
    pub library: Option<(Span, &'a str)>,
}
