//! Which locals are live where. A `&mut` ends when its holder stops being live.

use crate::ir::{Amount, Function, Label, Local, Operand, Place, Rvalue, Stmt, StmtKind};
use crate::lean::{HashMap, Map};
use std::cell::OnceCell;

/// A bit set: its first word, and those of the others that are not zero, in order and each with its place.
/// Most functions have few locals. A long one has many, of which few are live at once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Locals(u64, Vec<(u32, u64)>);

impl Locals {
    fn find(&self, place: u32) -> Result<usize, usize> {
        self.1.binary_search_by_key(&place, |entry| entry.0)
    }

    fn word(&self, place: u32) -> u64 {
        match place {
            0 => self.0,
            _ => self.find(place).map_or(0, |at| self.1[at].1),
        }
    }

    fn set_bits(&mut self, place: u32, bits: u64) {
        if place == 0 {
            return self.0 |= bits;
        }
        match self.find(place) {
            Ok(at) => self.1[at].1 |= bits,
            Err(at) => self.1.insert(at, (place, bits)),
        }
    }

    pub fn contains(&self, local: Local) -> bool {
        self.word(local.0 / 64) >> (local.0 % 64) & 1 == 1
    }

    pub fn insert(&mut self, local: Local) {
        self.set_bits(local.0 / 64, 1 << (local.0 % 64));
    }

    pub fn remove(&mut self, local: Local) {
        if local.0 < 64 {
            self.0 &= !(1 << local.0);
        } else if let Ok(at) = self.find(local.0 / 64) {
            self.1[at].1 &= !(1 << (local.0 % 64));
            if self.1[at].1 == 0 {
                self.1.remove(at);
            }
        }
    }

    /// Like `clone_from`, whose derived form would allocate.
    pub fn set_to(&mut self, other: &Locals) {
        self.0 = other.0;
        if !self.1.is_empty() || !other.1.is_empty() {
            self.1.clone_from(&other.1);
        }
    }

    fn add_all(&mut self, other: &Locals) {
        self.0 |= other.0;
        for &(place, bits) in &other.1 {
            self.set_bits(place, bits);
        }
    }

    pub fn all(&self) -> Vec<Local> {
        self.without(&Locals::default())
    }

    /// The members that `other` lacks.
    pub fn without(&self, other: &Locals) -> Vec<Local> {
        let mut found = Vec::new();
        let mut add = |place: u32, word: u64| {
            let mut rest = word & !other.word(place);
            while rest != 0 {
                found.push(Local(place * 64 + rest.trailing_zeros()));
                rest &= rest - 1;
            }
        };
        add(0, self.0);
        for &(place, word) in &self.1 {
            add(place, word);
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Read,
    /// That counts as a move where the value holds a `&mut`.
    Copied,
    /// It is moved, lent or written.
    Changed,
}

/// Calls `see` on each place that a statement itself uses, apart from what is [`overwritten`].
pub fn each_use(stmt: &Stmt, see: &mut dyn FnMut(&Place, Use)) {
    let mut operand = |operand: &Operand| match operand {
        Operand::Copy(place) => see(place, Use::Copied),
        Operand::Move(place) => see(place, Use::Changed),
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
                Rvalue::Ref(lent) => see(lent, Use::Read),
                Rvalue::MutRef(lent) => see(lent, Use::Changed),
                Rvalue::Bytes(_) | Rvalue::ConstParam(_) => {}
            }
            if !place.path.is_empty() {
                see(place, Use::Changed);
            }
        }
        StmtKind::Call { args, .. } | StmtKind::Seq { args, .. } => args.iter().for_each(operand),
        StmtKind::CallHanded { callee, args, .. } => {
            args.iter().for_each(operand);
            see(callee, Use::Read);
        }
        StmtKind::If(condition, ..) => operand(condition),
        StmtKind::Switch { place, .. } | StmtKind::Release(place) => see(place, Use::Read),
        StmtKind::Charge(_, amount) | StmtKind::Hold { amount, .. } => match amount {
            Amount::Ratio(..) => {}
            Amount::Value(number) => operand(number),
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
        lifetimes.before.reserve(2 * function.locals.len());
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
        each_use(stmt, &mut |place, _| live.insert(place.local));
        live
    }
}
