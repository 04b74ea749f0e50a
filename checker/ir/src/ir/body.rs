//! Statements and expressions of the intermediate form.

use super::{ConstParamId, FunctionId, Local, ResourceId, SizeId};
use crate::span::{Obstacle, Span};

pub type Block = Vec<Stmt>;

/// Names a [`StmtKind::Loop`] or a [`StmtKind::Scope`] within one function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u32);

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Assign(Place, Rvalue),
    Call {
        result: Local,
        callee: FunctionId,
        args: Vec<Operand>,
    },
    /// Calls a value of type `Handed`, or a reference to one. It counts as a call of a user's
    /// closure; the result, and all that the arguments borrow mutably, can be anything afterwards.
    CallHanded {
        result: Local,
        callee: Place,
        args: Vec<Operand>,
    },
    /// An operation on the abstract sequence, with the operands and results that [`SeqOp`] lists.
    Seq {
        op: SeqOp,
        args: Vec<Operand>,
        results: Vec<Local>,
    },
    If(Operand, Block, Block),
    /// Branches on the variant of the enum in `place`. `otherwise` takes the variants with no arm.
    Switch {
        place: Place,
        arms: Vec<(u32, Block)>,
        otherwise: Block,
    },
    /// Repeats the block until a `Break` leaves it. It charges nothing itself.
    Loop(Label, Block),
    /// Runs the block once; a `Break` can leave it early.
    Scope(Label, Block),
    Break(Label),
    Continue(Label),
    Return,
    /// Ends the run: a panic, an abort, or a point that cannot be reached.
    Panic,
    /// Runs both blocks, perhaps at the same time. Control leaves neither except at its end.
    Fork(Block, Block),
    /// Runs a block that has to do with threads. Control does not jump out of it.
    Region(Region, Block),
    /// Records that an event happens, as many times as the amount says.
    Charge(Event, Amount),
    /// Takes `amount` of a reusable resource, into a local of type `Guard`.
    Hold {
        guard: Local,
        resource: ResourceId,
        amount: Amount,
    },
    /// Gives back what the `Guard` in the place holds.
    Release(Place),
    /// A write through a raw pointer: any memory whose address was ever taken may have changed.
    Clobber,
    /// Names an assumption that any result which depends on this code must list.
    Assumption(String),
    /// Something that is not understood. It may cost anything.
    Unknown(Obstacle),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    /// It runs up to any point, even a panic, and the run goes on. What it writes can be anything.
    Abandoned,
    /// A thread, which overlaps with all that follows up to the end of the nearest `Waited` region.
    /// There is always one, here or in a caller.
    Thread,
    /// It ends when all the threads that it starts have ended.
    Waited,
}

/// What a metric can put a price on. Calls are not here: `Origin` says which of them count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// The body of a user's loop is entered.
    Iteration,
    /// A standard operation visits, moves, copies or drops an element.
    Element,
    /// `tick!`. The amount may be negative.
    Tick,
    /// A call of the allocator's `alloc`, `alloc_zeroed` or `realloc`.
    Allocation,
    /// The heap grows by the size of the type, for each of the amount.
    Take(SizeId),
    /// It shrinks by that much.
    Free(SizeId),
    /// It grows by an amount that is not known.
    Unmeasured,
    /// `spend!`.
    Spend(ResourceId),
    /// A piece of the user's straight-line code.
    Construct(crate::config::Construct),
    /// A thread starts. Totals count it in full, but no peak is known from here on.
    Detach,
}

#[derive(Clone, Debug)]
pub enum Amount {
    /// A constant, as a numerator and a positive denominator.
    Ratio(i128, i128),
    /// An integer.
    Value(Operand),
}

impl From<Operand> for Amount {
    fn from(operand: Operand) -> Amount {
        match operand {
            Operand::Int(count) => Amount::Ratio(count, 1),
            count => Amount::Value(count),
        }
    }
}

/// A local, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub local: Local,
    pub path: Vec<Projection>,
}

impl From<Local> for Place {
    fn from(local: Local) -> Place {
        Place {
            local,
            path: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Projection {
    /// A field of a struct.
    Field(u32),
    /// A field of one variant of an enum.
    Variant { variant: u32, field: u32 },
    /// What a `Ref`, a `MutRef` or a `Box` points to.
    Deref,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Copy(Place),
    /// The place holds no value afterwards.
    Move(Place),
    /// An integer, a `char`, or a `bool` as 0 or 1.
    Int(i128),
}

#[derive(Clone, Debug)]
pub enum Rvalue {
    /// Also converts between types that differ only in whether a sequence's length is known.
    Use(Operand),
    Ref(Place),
    MutRef(Place),
    /// Wraps a value in a `Box`. The model that uses it charges the allocation.
    Box(Operand),
    /// On integers and `bool`s. Overflow of the destination's type and division by zero panic.
    Binary(BinaryOp, Operand, Operand),
    /// Logical on a `bool`, bitwise on an integer.
    Not(Operand),
    /// `as`, from an integer or a `bool` to the destination's integer type. It wraps.
    Cast(Operand),
    /// A struct, or an array from its elements.
    Aggregate(Vec<Operand>),
    Variant(u32, Vec<Operand>),
    /// A reference to constant bytes: a string or byte string literal.
    Bytes(Vec<u8>),
    ConstParam(ConstParamId),
    /// Any value of the destination's type: the free choice. The operands are consumed, and all
    /// that they borrow mutably can be anything afterwards.
    Any(Vec<Operand>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    /// Bits that are shifted out are lost, with no panic.
    Shl,
    Shr,
    And,
    Or,
    Xor,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    /// Whether the left operand is the code of a character in the class. The right one is ignored.
    Is(super::CharClass),
}

/// The operations of the abstract sequence `S` with elements `T`. None charges anything, and each
/// panics on an index that is out of range. `&` is `Ref` or `MutRef`, the same throughout one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SeqOp {
    /// `(Ref<S>) -> usize`
    Len,
    /// `(Ref<S>) -> usize`: the bytes of a sequence of bytes that start a character in UTF-8.
    CharCount,
    /// `(&S, index) -> &T`
    Get,
    /// `(&S, index) -> (&S, &S)`: the elements before the index, and the rest. Also by value.
    Split,
    /// `(&S) -> (&T, &S)`: the first element, and the rest. Also by value.
    SplitFirst,
    /// `(&S) -> (&T, &S)`: the last element, and the rest. Also by value.
    SplitLast,
    /// `(S, S) -> S`
    Concat,
    /// `(T, count) -> S`: bitwise copies of a value that holds no `&mut`.
    Repeat,
    /// `(MutRef<S>, index, T) -> ()`
    Insert,
    /// `(MutRef<S>, index) -> T`
    Remove,
    /// `(MutRef<S>, index, index) -> ()`
    Swap,
}
