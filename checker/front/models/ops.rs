//! The operator traits. Their impls for scalars, and those of the `Fn` traits, are built in.

pub use crate::range::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

macro_rules! operators {
    ($($Op:ident $op:ident $Assign:ident $assign:ident,)*) => {$(
        pub trait $Op<Rhs = Self> { type Output; fn $op(self, rhs: Rhs) -> Self::Output; }
        pub trait $Assign<Rhs = Self> { fn $assign(&mut self, rhs: Rhs); }
    )*};
}

operators! {
    Add add AddAssign add_assign,
    Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign,
    Rem rem RemAssign rem_assign,
    BitAnd bitand BitAndAssign bitand_assign,
    BitOr bitor BitOrAssign bitor_assign,
    BitXor bitxor BitXorAssign bitxor_assign,
    Shl shl ShlAssign shl_assign,
    Shr shr ShrAssign shr_assign,
}

pub trait Neg {
    type Output;
    fn neg(self) -> Self::Output;
}

pub trait Not {
    type Output;
    fn not(self) -> Self::Output;
}

pub trait Deref {
    type Target;
    fn deref(&self) -> &Self::Target;
}
pub trait DerefMut: Deref {
    fn deref_mut(&mut self) -> &mut Self::Target;
}

impl<T> Deref for &T {
    type Target = T;
    fn deref(&self) -> &T { *self }
}
impl<T> Deref for &mut T {
    type Target = T;
    fn deref(&self) -> &T { &**self }
}
impl<T> DerefMut for &mut T {
    fn deref_mut(&mut self) -> &mut T { &mut **self }
}

pub trait Index<Idx> {
    type Output;
    fn index(&self, index: Idx) -> &Self::Output;
}
pub trait IndexMut<Idx>: Index<Idx> {
    fn index_mut(&mut self, index: Idx) -> &mut Self::Output;
}

pub trait Drop {
    fn drop(&mut self);
}

pub trait FnOnce<Args> {
    type Output;
}
pub trait FnMut<Args>: FnOnce<Args> {}
pub trait Fn<Args>: FnMut<Args> {}

// A bound by one of these is read as the `Fn` trait of its kind, with a future for a result.
pub trait AsyncFnOnce<Args> {}
pub trait AsyncFnMut<Args> {}
pub trait AsyncFn<Args> {}

pub enum ControlFlow<B, C = ()> {
    Continue(C),
    Break(B),
}

impl<B, C> ControlFlow<B, C> {
    pub fn is_break(&self) -> bool { matches!(self, ControlFlow::Break(_)) }
    pub fn is_continue(&self) -> bool { matches!(self, ControlFlow::Continue(_)) }
}

pub trait Try {
    type Output;
    type Residual;
    fn from_output(output: Self::Output) -> Self;
    fn branch(self) -> ControlFlow<Self::Residual, Self::Output>;
}

pub trait FromResidual<R> {
    fn from_residual(residual: R) -> Self;
}

/// What `?` carries out of a `ControlFlow`.
pub struct Broke<B>(B);

impl<B, C> Try for ControlFlow<B, C> {
    type Output = C;
    type Residual = Broke<B>;
    fn from_output(output: C) -> Self { ControlFlow::Continue(output) }
    fn branch(self) -> ControlFlow<Broke<B>, C> {
        match self {
            ControlFlow::Continue(output) => ControlFlow::Continue(output),
            ControlFlow::Break(value) => ControlFlow::Break(Broke(value)),
        }
    }
}

impl<B, C> FromResidual<Broke<B>> for ControlFlow<B, C> {
    fn from_residual(residual: Broke<B>) -> Self { ControlFlow::Break(residual.0) }
}
