//! The crate `futures`. A future costs nothing until it is awaited.

pub use crate::future::Future;
pub use future::FutureExt;

pub mod prelude {
    pub use super::future::{self, Future, FutureExt};
}

pub mod future {
    pub use crate::future::{Future, ready};

    use crate::pin::Pin;
    use crate::support::*;

    pub type BoxFuture<T> = Pin<Box<dyn Future<Output = T>>>;
    pub type LocalBoxFuture<T> = BoxFuture<T>;

    pub trait FutureExt: Future {
        fn boxed(self) -> BoxFuture<Self::Output> { Box::<Self>::pin(self) }
        fn boxed_local(self) -> BoxFuture<Self::Output> { Box::<Self>::pin(self) }
        async fn map<U, F: FnOnce(Self::Output) -> U>(self, f: F) -> U { f(run_future(self)) }
        async fn then<Next: Future, F: FnOnce(Self::Output) -> Next>(self, f: F) -> Next::Output {
            run_future(f(run_future(self)))
        }
    }

    impl<F: Future> FutureExt for F {}

    pub async fn join<A: Future, B: Future>(a: A, b: B) -> (A::Output, B::Output) {
        fork(move || run_future(a), move || run_future(b))
    }

    pub async fn join3<A: Future, B: Future, C: Future>(a: A, b: B, c: C) -> (A::Output, B::Output, C::Output) {
        let (a, (b, c)) = join(a, join(b, c)).await;
        (a, b, c)
    }

    pub async fn join4<A: Future, B: Future, C: Future, D: Future>(
        a: A,
        b: B,
        c: C,
        d: D,
    ) -> (A::Output, B::Output, C::Output, D::Output) {
        let ((a, b), (c, d)) = join(join(a, b), join(c, d)).await;
        (a, b, c, d)
    }

    /// The futures are drawn at once, and a long list keeps each in a task of its own.
    pub fn join_all<I: IntoIterator<Item = F>, F: Future>(futures: I) -> impl Future<Output = Vec<F::Output>> {
        let futures = <Vec<F> as FromIterator<F>>::from_iter(futures);
        allocation(futures.len() + 2);
        async move {
            allocation(futures.len() + 2);
            Vec::__with_spare_room(crate::rayon::at_once(futures.into_iter(), &|future: F| Some(run_future(future))))
        }
    }
}

pub mod executor {
    pub fn block_on<F: Future>(future: F) -> F::Output {
        crate::intrinsics::allocation(4);
        crate::intrinsics::run_future(future)
    }
}

macro_rules! join {
    ($a:expr $(,)?) => {
        ($a.await,)
    };
    ($a:expr, $b:expr $(,)?) => {
        $crate::futures::future::join($a, $b).await
    };
    ($a:expr, $b:expr, $c:expr $(,)?) => {
        $crate::futures::future::join3($a, $b, $c).await
    };
    ($a:expr, $b:expr, $c:expr, $d:expr $(,)?) => {
        $crate::futures::future::join4($a, $b, $c, $d).await
    };
}

macro_rules! pin_mut {
    ($($name:ident),* $(,)?) => {
        $(let mut $name = $name; let mut $name = $crate::pin::Pin::new(&mut $name);)*
    };
}

pub use {join, pin_mut};
