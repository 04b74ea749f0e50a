//! Which locals are live where. A `&mut` ends when its holder stops being live.

use crate::ir::{Amount, Function, Label, Local, Operand, Place, Rvalue, Stmt, StmtKind};
use crate::lean::{HashMap, Listed, Map};
use std::cell::OnceCell;

/// The words of a bit set that are not zero, in order and each with its place. A long function has
/// many locals, of which few are live at once.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Locals(Vec<(u32, u64)>);

impl Clone for Locals {
    fn clone(&self) -> Locals {
        Locals(self.0.clone())
    }

    /// The derived one would allocate.
    fn clone_from(&mut self, other: &Locals) {
        self.0.clone_from(&other.0);
    }
}

impl Locals {
    fn find(&self, place: u32) -> Result<usize, usize> {
        self.0.binary_search_by_key(&place, |entry| entry.0)
    }

    fn word(&self, place: u32) -> u64 {
        self.find(place).map_or(0, |at| self.0[at].1)
    }

    fn set_bits(&mut self, place: u32, bits: u64) {
        match self.find(place) {
            Ok(at) => self.0[at].1 |= bits,
            Err(at) => self.0.insert(at, (place, bits)),
        }
    }

    pub fn contains(&self, local: Local) -> bool {
        self.word(local.0 / 64) >> (local.0 % 64) & 1 == 1
    }

    pub fn insert(&mut self, local: Local) {
        self.set_bits(local.0 / 64, 1 << (local.0 % 64));
    }

    pub fn remove(&mut self, local: Local) {
        if let Ok(at) = self.find(local.0 / 64) {
            self.0[at].1 &= !(1 << (local.0 % 64));
            if self.0[at].1 == 0 {
                self.0.remove(at);
            }
        }
    }

    fn add_all(&mut self, other: &Locals) {
        for &(place, bits) in &other.0 {
            self.set_bits(place, bits);
        }
    }

    pub fn all(&self) -> Vec<Local> {
        self.without(&Locals::default())
    }

    /// The members that `other` lacks.
    pub fn without(&self, other: &Locals) -> Vec<Local> {
        let mut found = Vec::new();
        for &(place, word) in &self.0 {
            let mut rest = word & !other.word(place);
            while rest != 0 {
                found.push(Local(place * 64 + rest.trailing_zeros()));
                rest &= rest - 1;
            }
        }
        found
    }
}

pub struct Lifetimes {
    /// By the address of the statement.
    before: HashMap<*const Stmt, Locals>,
    pub at_return: Locals,
    /// What a raw write can reach, once one has asked.
    pub lent: OnceCell<Locals>,
    after_break: Map<Label, Locals>,
    at_head: Map<Label, Locals>,
}

fn places<'a>(operands: impl IntoIterator<Item = &'a Operand>) -> Vec<&'a Place> {
    let place = |operand: &'a Operand| match operand {
        Operand::Copy(place) | Operand::Move(place) => Some(place),
        Operand::Int(_) => None,
    };
    operands.into_iter().filter_map(place).listed()
}

/// The locals that a statement overwrites whole.
pub fn overwritten(stmt: &Stmt) -> &[Local] {
    std::slice::from_ref(match &stmt.kind {
        StmtKind::Assign(place, _) if place.path.is_empty() => &place.local,
        StmtKind::Call { result, .. } | StmtKind::CallHanded { result, .. } => result,
        StmtKind::Hold { guard, .. } => guard,
        StmtKind::Seq { results, .. } => return results,
        _ => return &[],
    })
}

/// The places that a statement itself uses.
pub fn used(stmt: &Stmt) -> Vec<&Place> {
    match &stmt.kind {
        StmtKind::Assign(place, value) => {
            let mut used = match value {
                Rvalue::Use(a) | Rvalue::Box(a) | Rvalue::Not(a) | Rvalue::Cast(a) => places([a]),
                Rvalue::Ref(place) | Rvalue::MutRef(place) => vec![place],
                Rvalue::Binary(_, a, b) => places([a, b]),
                Rvalue::Aggregate(all) | Rvalue::Variant(_, all) | Rvalue::Any(all) => places(all),
                Rvalue::Bytes(_) | Rvalue::ConstParam(_) => Vec::new(),
            };
            if !place.path.is_empty() {
                used.push(place);
            }
            used
        }
        StmtKind::Call { args, .. } | StmtKind::Seq { args, .. } => places(args),
        StmtKind::CallHanded { callee, args, .. } => [places(args), vec![callee]].concat(),
        StmtKind::If(condition, ..) => places([condition]),
        StmtKind::Switch { place, .. } | StmtKind::Release(place) => vec![place],
        StmtKind::Charge(_, amount) | StmtKind::Hold { amount, .. } => match amount {
            Amount::Ratio(..) => Vec::new(),
            Amount::Value(operand) => places([operand]),
        },
        StmtKind::Loop(..)
        | StmtKind::Scope(..)
        | StmtKind::Break(_)
        | StmtKind::Continue(_)
        | StmtKind::Return
        | StmtKind::Panic
        | StmtKind::Fork(..)
        | StmtKind::Region(..)
        | StmtKind::Clobber
        | StmtKind::Assumption(_)
        | StmtKind::Unknown(_) => Vec::new(),
    }
}

/// Calls `see` on each place that the statement itself may change, apart from what is [`overwritten`],
/// and with whether it is only copied. A copy of a `&mut` counts as a move.
pub fn moved_or_written(stmt: &Stmt, see: &mut dyn FnMut(&Place, bool)) {
    let mut operand = |operand: &Operand| match operand {
        Operand::Copy(place) => see(place, true),
        Operand::Move(place) => see(place, false),
        Operand::Int(_) => {}
    };
    match &stmt.kind {
        StmtKind::Assign(place, value) => {
            match value {
                Rvalue::Use(a) | Rvalue::Box(a) | Rvalue::Not(a) | Rvalue::Cast(a) => operand(a),
                Rvalue::Binary(_, a, b) => [a, b].into_iter().for_each(operand),
                Rvalue::Aggregate(all) | Rvalue::Variant(_, all) | Rvalue::Any(all) => {
                    all.iter().for_each(operand)
                }
                Rvalue::MutRef(lent) => see(lent, false),
                Rvalue::Ref(_) | Rvalue::Bytes(_) | Rvalue::ConstParam(_) => {}
            }
            see(place, false);
        }
        StmtKind::Call { args, .. }
        | StmtKind::CallHanded { args, .. }
        | StmtKind::Seq { args, .. } => args.iter().for_each(operand),
        StmtKind::If(number, ..)
        | StmtKind::Charge(_, Amount::Value(number))
        | StmtKind::Hold {
            amount: Amount::Value(number),
            ..
        } => operand(number),
        StmtKind::Charge(..)
        | StmtKind::Hold { .. }
        | StmtKind::Switch { .. }
        | StmtKind::Release(_)
        | StmtKind::Loop(..)
        | StmtKind::Scope(..)
        | StmtKind::Break(_)
        | StmtKind::Continue(_)
        | StmtKind::Return
        | StmtKind::Panic
        | StmtKind::Fork(..)
        | StmtKind::Region(..)
        | StmtKind::Clobber
        | StmtKind::Assumption(_)
        | StmtKind::Unknown(_) => {}
    }
}

impl Lifetimes {
    pub fn new(function: &Function, body: &[Stmt]) -> Lifetimes {
        let mut at_return = Locals::default();
        at_return.insert(function.result);
        let mut lifetimes = Lifetimes {
            before: HashMap::default(),
            at_return: at_return.clone(),
            after_break: Map::new(),
            at_head: Map::new(),
            lent: OnceCell::new(),
        };
        lifetimes.block(body, at_return);
        lifetimes
    }

    pub fn before(&self, stmt: &Stmt) -> &Locals {
        &self.before[&std::ptr::from_ref(stmt)]
    }

    fn block(&mut self, block: &[Stmt], mut live: Locals) -> Locals {
        for stmt in block.iter().rev() {
            live = self.statement(stmt, live);
            self.before.insert(stmt, live.clone());
        }
        live
    }

    fn statement(&mut self, stmt: &Stmt, after: Locals) -> Locals {
        let mut live = match &stmt.kind {
            StmtKind::If(..) | StmtKind::Switch { .. } => {
                let mut live = Locals::default();
                crate::ir::blocks(stmt)
                    .into_iter()
                    .for_each(|block| live.add_all(&self.block(block, after.clone())));
                live
            }
            StmtKind::Region(_, body) => {
                let mut live = self.block(body, after.clone());
                live.add_all(&after);
                live
            }
            StmtKind::Fork(first, second) => {
                let between = self.block(second, after);
                self.block(first, between)
            }
            StmtKind::Scope(label, body) => {
                self.after_break.insert(*label, after.clone());
                self.block(body, after)
            }
            StmtKind::Loop(label, body) => {
                self.after_break.insert(*label, after);
                // The sets only grow, so an enclosing loop's next pass starts from this one's answer.
                loop {
                    let guess = self.at_head.entry(*label).or_default().clone();
                    let mut head = self.block(body, guess.clone());
                    head.add_all(&guess);
                    if head == guess {
                        break head;
                    }
                    self.at_head.insert(*label, head);
                }
            }
            StmtKind::Break(label) => self.after_break[label].clone(),
            StmtKind::Continue(label) => self.at_head[label].clone(),
            StmtKind::Return => self.at_return.clone(),
            StmtKind::Panic => Locals::default(),
            StmtKind::Assign(..)
            | StmtKind::Call { .. }
            | StmtKind::CallHanded { .. }
            | StmtKind::Seq { .. }
            | StmtKind::Charge(..)
            | StmtKind::Hold { .. }
            | StmtKind::Release(_)
            | StmtKind::Clobber
            | StmtKind::Assumption(_)
            | StmtKind::Unknown(_) => after,
        };
        overwritten(stmt)
            .iter()
            .for_each(|&local| live.remove(local));
        used(stmt).iter().for_each(|place| live.insert(place.local));
        live
    }
}
