//! The numeric program that stands for a real one.

use crate::charge::Overlap;
use crate::lean::{Listed, Map, Set};
use crate::math::{Constraint, Lin, Q, Sym, Syms};
use crate::verdict::Unbounded;
use std::sync::Arc;

/// A variable of a sketch: one norm of one value. Its index is into [`Sketch::vars`].
pub type Var = Sym;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RoutineId(pub usize);

/// Names a scope or a loop, uniquely in the whole sketch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target(pub usize);

/// A value up to this fits every integer type of 32 bits or more.
pub const FITS_WIDE_TYPES: i128 = i32::MAX as i128;

/// What a variable can hold. Limits of 32 bits or more are left out: such values count as unbounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Range {
    pub low: Option<i128>,
    pub high: Option<i128>,
    pub is_fractional: bool,
    /// It holds the value that a borrowed place will have when the borrow ends.
    pub is_prophecy: bool,
    /// It is only known to be at least some maximum, so it may be raised.
    pub is_ceiling: bool,
}

impl Range {
    pub const ANY: Range = Range {
        low: None,
        high: None,
        is_fractional: false,
        is_prophecy: false,
        is_ceiling: false,
    };
    pub const NATURAL: Range = Range {
        low: Some(0),
        ..Range::ANY
    };
    pub const FLAG: Range = Range {
        high: Some(1),
        ..Range::NATURAL
    };
    pub const REAL: Range = Range {
        is_fractional: true,
        ..Range::ANY
    };

    pub fn is_within(self, outer: Range) -> bool {
        let is_below = |high| self.high.is_some_and(|own| own <= high);
        self.low >= outer.low && outer.high.is_none_or(is_below)
    }

    pub fn constraints(&self, value: &Lin) -> Vec<Constraint> {
        let low = self
            .low
            .map(|low| Constraint::at_most(&Lin::int(low), value));
        low.into_iter()
            .chain(
                self.high
                    .map(|high| Constraint::at_most(value, &Lin::int(high))),
            )
            .listed()
    }
}

#[derive(Debug, Default)]
pub struct Sketch {
    pub vars: Vec<Range>,
    /// The first is the entry, which nothing calls.
    pub routines: Vec<Routine>,
    /// For each target, the variables that are live after a jump to it.
    pub live_at: Vec<Syms>,
    pub overlap: Overlap,
    /// The highest degree of polynomial to look for.
    pub max_degree: usize,
    /// Variables that a bound had better do without, since the budget does not pay for them.
    pub unpaid: Syms,
    /// Variables that hold what was last read or tested. Each round of a loop begins by forgetting them.
    pub remembered: Vec<Var>,
    /// Some charge may be negative, so the net cost can be below the peak.
    pub has_refunds: bool,
    /// A stretch of code may give back more than it takes, and how much matters.
    pub has_credit: bool,
    /// Only the net cost is wanted, and it is below zero.
    pub is_negated: bool,
    /// Some contract gives only an order of growth, so the constants of any bound mean nothing.
    pub order_only: Option<Arc<Unbounded>>,
    pub assumptions: Set<String>,
}

impl Sketch {
    pub fn var(&mut self, range: Range) -> Var {
        self.vars.push(range);
        Sym::new(self.vars.len() - 1, !range.is_fractional)
    }

    pub fn target(&mut self) -> Target {
        self.live_at.push(Syms::new());
        Target(self.live_at.len() - 1)
    }

    /// How many steps it has.
    pub fn size(&self) -> u64 {
        let mut size = 0;
        for routine in &self.routines {
            visit(&routine.body, &mut |_| size += 1);
        }
        size
    }

    /// The routines that each routine calls.
    pub fn call_graph(&self) -> Vec<Vec<usize>> {
        self.routines
            .iter()
            .map(|routine| callees(&routine.body))
            .listed()
    }
}

pub fn callees(steps: &[Step]) -> Vec<usize> {
    let mut found = Vec::new();
    visit(steps, &mut |step| {
        if let Step::Call { routine, .. } = step {
            found.push(routine.0);
        }
    });
    found
}

#[derive(Debug)]
pub struct Routine {
    pub inputs: Vec<Var>,
    pub outputs: Vec<Var>,
    pub body: Vec<Step>,
    /// What to report if it recurses without bound.
    pub blame: Arc<Unbounded>,
}

#[derive(Clone, Debug)]
pub enum Step {
    /// All at once.
    Assign(Vec<(Var, Lin)>),
    /// Each takes any value in its range.
    Havoc(Vec<Var>),
    Compute(Var, Operation, Vec<Lin>),
    /// Runs in which it fails go no further.
    Assume(Constraint, Role),
    /// Takes any arm whose guard holds. The variables are those live afterwards.
    Branch(Vec<Arm>, Syms),
    Scope(Target, Vec<Step>),
    Loop(Loop),
    /// Leaves a scope, or starts the next round of a loop.
    Jump(Target),
    Stop,
    Call {
        routine: RoutineId,
        args: Vec<Lin>,
        results: Vec<Var>,
    },
    Charge(Lin),
    Fork(Vec<Step>, Vec<Step>),
    Region(crate::ir::Region, Vec<Step>),
    /// Gives back its charges on the way out, so that the peak is the cost of one pass through it.
    Probe(Vec<Step>),
    Unknown(Arc<Unbounded>),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub guard: Vec<Constraint>,
    pub body: Vec<Step>,
}

/// Repeats until a jump leaves it.
#[derive(Clone, Debug)]
pub struct Loop {
    pub target: Target,
    pub body: Vec<Step>,
    /// What to report if its rounds have no bound, and if they have one but their cost does not.
    pub blame: Arc<Unbounded>,
    pub blame_for_cost: Arc<Unbounded>,
}

/// When an assumption is worth keeping. Dropping one is always sound.
#[derive(Clone, Debug)]
pub enum Role {
    /// It says what these variables are: keep it if one of them matters.
    Defines(Vec<Var>),
    /// The program tests it: keep it if anything that it reads matters.
    Check,
    /// Keep it if all that it reads matters anyway.
    Hint,
    /// A [`Role::Hint`] that an index is in range, which a thorough analysis always keeps.
    Index,
}

/// What is not linear. Comparisons give 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    And,
    Or,
    Xor,
    Less,
    Equal,
    /// Of the triples of operands after the first, the last of one that begins as the first does.
    /// If none is seen to, the third operand.
    Recall,
    /// The kinds that the first operand may be of, negated if it is outside the class. The other two
    /// are an earlier character, and what this gave for it.
    Classify(crate::ir::CharClass),
    /// Of any number of operands.
    Max,
    /// Wraps into the range of the result, which may be narrower than the operand's.
    Wrap,
    /// `log2(x) + 1`, and 0 below 1.
    Bits,
    /// The first operand, which is at most the [`Operation::Bits`] of the second.
    WithinBits,
    /// The base to the power of the operand, read as at least 0.
    Power(Q),
}

impl Step {
    /// The block at this place among those directly inside the step.
    pub fn block(&self, at: usize) -> Option<&Vec<Step>> {
        match (self, at) {
            (Step::Branch(arms, _), _) => Some(&arms.get(at)?.body),
            (
                Step::Scope(_, body)
                | Step::Probe(body)
                | Step::Region(_, body)
                | Step::Loop(Loop { body, .. })
                | Step::Fork(body, _),
                0,
            )
            | (Step::Fork(_, body), 1) => Some(body),
            (
                Step::Scope(..)
                | Step::Probe(_)
                | Step::Region(..)
                | Step::Loop(_)
                | Step::Fork(..),
                _,
            ) => None,
            (
                Step::Assign(_)
                | Step::Havoc(_)
                | Step::Compute(..)
                | Step::Assume(..)
                | Step::Jump(_)
                | Step::Stop
                | Step::Call { .. }
                | Step::Charge(_)
                | Step::Unknown(_),
                _,
            ) => None,
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Vec<Step>> {
        (0..).map_while(|at| self.block(at))
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Step>> {
        match self {
            Step::Branch(arms, _) => arms.iter_mut().map(|arm| &mut arm.body).listed(),
            Step::Scope(_, body)
            | Step::Probe(body)
            | Step::Region(_, body)
            | Step::Loop(Loop { body, .. }) => vec![body],
            Step::Fork(left, right) => vec![left, right],
            Step::Assign(_)
            | Step::Havoc(_)
            | Step::Compute(..)
            | Step::Assume(..)
            | Step::Jump(_)
            | Step::Stop
            | Step::Call { .. }
            | Step::Charge(_)
            | Step::Unknown(_) => Vec::new(),
        }
    }

    /// Calls `see` on the variables that the step itself reads, apart from the steps inside it.
    pub fn each_read(&self, see: &mut dyn FnMut(Var)) {
        let mut read = |lin: &Lin| {
            for term in lin.terms() {
                see(term.0);
            }
        };
        match self {
            Step::Assign(pairs) => pairs.iter().for_each(|pair| read(&pair.1)),
            Step::Compute(_, _, args) | Step::Call { args, .. } => args.iter().for_each(read),
            Step::Assume(constraint, _) => read(constraint.lin()),
            Step::Branch(arms, _) => {
                for arm in arms {
                    arm.guard.iter().for_each(|test| read(test.lin()));
                }
            }
            Step::Charge(amount) => read(amount),
            Step::Havoc(_)
            | Step::Scope(..)
            | Step::Loop(_)
            | Step::Jump(_)
            | Step::Stop
            | Step::Fork(..)
            | Step::Region(..)
            | Step::Probe(_)
            | Step::Unknown(_) => {}
        }
    }

    /// Calls `see` on the variables that the step itself writes.
    pub fn each_write(&self, see: &mut dyn FnMut(Var)) {
        match self {
            Step::Assign(pairs) => pairs.iter().for_each(|pair| see(pair.0)),
            Step::Havoc(vars) | Step::Call { results: vars, .. } => {
                vars.iter().for_each(|var| see(*var))
            }
            Step::Compute(var, ..) => see(*var),
            Step::Assume(..)
            | Step::Branch(..)
            | Step::Scope(..)
            | Step::Loop(_)
            | Step::Jump(_)
            | Step::Stop
            | Step::Charge(_)
            | Step::Fork(..)
            | Step::Region(..)
            | Step::Probe(_)
            | Step::Unknown(_) => {}
        }
    }

    pub fn reads(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.each_read(&mut |var| vars.push(var));
        vars
    }

    pub fn writes(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.each_write(&mut |var| vars.push(var));
        vars
    }
}

/// Calls `see` on every step, outer ones first.
pub fn visit<'a>(steps: &'a [Step], see: &mut dyn FnMut(&'a Step)) {
    for step in steps {
        see(step);
        let mut at = 0;
        while let Some(block) = step.block(at) {
            visit(block, see);
            at += 1;
        }
    }
}

/// Replaces each target that has a `new` one, wherever it is named.
pub fn retarget(steps: &mut [Step], new: &Map<Target, Target>) {
    for step in steps {
        if let Step::Scope(target, _) | Step::Loop(Loop { target, .. }) | Step::Jump(target) = step
        {
            *target = *new.get(target).unwrap_or(target);
        }
        for block in step.blocks_mut() {
            retarget(block, new);
        }
    }
}

/// The variables that the steps read, and those that they write.
pub fn footprint(steps: &[Step]) -> (Syms, Syms) {
    let (mut read, mut written) = (Vec::new(), Vec::new());
    visit(steps, &mut |step| {
        step.each_read(&mut |var| read.push(var));
        step.each_write(&mut |var| written.push(var));
    });
    (read.into(), written.into())
}
