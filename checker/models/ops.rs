//! The operator traits, and their impls for scalars and references.

pub use crate::range::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use crate::intrinsics;
use crate::num::{Bits, Integer, Number};

macro_rules! operator {
    ($Op:ident $op:ident $Assign:ident $assign:ident [$($generics:tt)*] $Right:ident) => {
        pub trait $Op<Rhs = Self> { type Output; fn $op(self, rhs: Rhs) -> Self::Output; }
        pub trait $Assign<Rhs = Self> { fn $assign(&mut self, rhs: Rhs); }
        impl<$($generics)*> $Op<$Right> for T { type Output = T; fn $op(self, rhs: $Right) -> T { intrinsics::$op(self, rhs) } }
        impl<$($generics)*> $Op<&$Right> for T { type Output = T; fn $op(self, rhs: &$Right) -> T { intrinsics::$op(self, *rhs) } }
        impl<$($generics)*> $Op<$Right> for &T { type Output = T; fn $op(self, rhs: $Right) -> T { intrinsics::$op(*self, rhs) } }
        impl<$($generics)*> $Op<&$Right> for &T { type Output = T; fn $op(self, rhs: &$Right) -> T { intrinsics::$op(*self, *rhs) } }
        impl<$($generics)*> $Assign<$Right> for T { fn $assign(&mut self, rhs: $Right) { *self = intrinsics::$op(*self, rhs) } }
        impl<$($generics)*> $Assign<&$Right> for T { fn $assign(&mut self, rhs: &$Right) { *self = intrinsics::$op(*self, *rhs) } }
    };
}

operator!(Add add AddAssign add_assign [T: Number] T);
operator!(Sub sub SubAssign sub_assign [T: Number] T);
operator!(Mul mul MulAssign mul_assign [T: Number] T);
operator!(Div div DivAssign div_assign [T: Number] T);
operator!(Rem rem RemAssign rem_assign [T: Number] T);
operator!(BitAnd bitand BitAndAssign bitand_assign [T: Bits] T);
operator!(BitOr bitor BitOrAssign bitor_assign [T: Bits] T);
operator!(BitXor bitxor BitXorAssign bitxor_assign [T: Bits] T);
operator!(Shl shl ShlAssign shl_assign [T: Integer, U: Integer] U);
operator!(Shr shr ShrAssign shr_assign [T: Integer, U: Integer] U);

pub trait Neg {
    type Output;
    fn neg(self) -> Self::Output;
}
pub trait Not {
    type Output;
    fn not(self) -> Self::Output;
}

impl<T: Number> Neg for T {
    type Output = T;
    fn neg(self) -> T { intrinsics::sub(intrinsics::cast(0u8), self) }
}
impl<T: Number> Neg for &T {
    type Output = T;
    fn neg(self) -> T { intrinsics::sub(intrinsics::cast(0u8), *self) }
}
impl<T: Bits> Not for T {
    type Output = T;
    fn not(self) -> T { intrinsics::not(self) }
}
impl<T: Bits> Not for &T {
    type Output = T;
    fn not(self) -> T { intrinsics::not(*self) }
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
    fn call_once(self, args: Args) -> Self::Output;
}
pub trait FnMut<Args>: FnOnce<Args> {
    fn call_mut(&mut self, args: Args) -> Self::Output;
}
pub trait Fn<Args>: FnMut<Args> {
    fn call(&self, args: Args) -> Self::Output;
}

impl<A, F: Fn<A>> FnOnce<A> for &F {
    type Output = F::Output;
    fn call_once(self, args: A) -> F::Output { F::call(self, args) }
}
impl<A, F: Fn<A>> FnMut<A> for &F {
    fn call_mut(&mut self, args: A) -> F::Output { F::call(*self, args) }
}
impl<A, F: Fn<A>> Fn<A> for &F {
    fn call(&self, args: A) -> F::Output { F::call(*self, args) }
}
impl<A, F: FnMut<A>> FnOnce<A> for &mut F {
    type Output = F::Output;
    fn call_once(self, args: A) -> F::Output { F::call_mut(self, args) }
}
impl<A, F: FnMut<A>> FnMut<A> for &mut F {
    fn call_mut(&mut self, args: A) -> F::Output { F::call_mut(&mut **self, args) }
}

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
