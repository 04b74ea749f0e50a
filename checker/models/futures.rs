//! The crate `futures`. A future costs nothing until it is awaited.

pub use crate::future::Future;

pub mod future {
    pub use crate::future::Future;

    use crate::support::*;

    pub async fn ready<T>(value: T) -> T { value }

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

pub use join;
