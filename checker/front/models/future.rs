//! `Future`. Lowering runs one that `async` made, through any of the pointers here.

use crate::ops::DerefMut;
use crate::pin::Pin;

pub trait Future {
    type Output;
}

impl<F: Future> Future for &mut F {
    type Output = F::Output;
}
impl<F: Future> Future for Box<F> {
    type Output = F::Output;
}
impl<P: DerefMut<Target = F>, F: Future> Future for Pin<P> {
    type Output = F::Output;
}

pub trait IntoFuture {
    type Output;
    type IntoFuture: Future;
    fn into_future(self) -> Self::IntoFuture;
}

impl<F: Future> IntoFuture for F {
    type Output = <F as Future>::Output;
    type IntoFuture = F;
    fn into_future(self) -> F { self }
}

pub async fn ready<T>(value: T) -> T { value }
