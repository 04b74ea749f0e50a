// Stands in for scoped threads and for rayon. All runs on one thread, where the counters are.

mod thread {
    use super::*;

    /// The depth at which its last thread ends, and how many of them panicked and were not joined.
    pub struct Scope(Cell<f64>, Cell<usize>);

    pub struct Handle<'scope, T>(&'scope Scope, f64, std::thread::Result<T>);

    fn wait_until(depth: f64) { set(DEPTH, read(DEPTH).now.max(depth), read(DEPTH).peak) }

    pub fn scope<T>(body: impl FnOnce(&Scope) -> T) -> T {
        let scope = Scope(Cell::new(f64::MIN), Cell::new(0));
        let result = body(&scope);
        wait_until(scope.0.get());
        assert!(scope.1.get() == 0);
        result
    }

    impl Scope {
        pub fn spawn<T: Send>(&self, body: impl FnOnce() -> T + Send) -> Handle<'_, T> {
            let start = read(DEPTH).now;
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(body));
            let end = read(DEPTH);
            set(DEPTH, start, end.peak);
            self.0.set(self.0.get().max(end.now));
            self.1.set(self.1.get() + usize::from(result.is_err()));
            Handle(self, end.now, result)
        }
    }

    impl<T> Handle<'_, T> {
        pub fn join(self) -> std::thread::Result<T> {
            wait_until(self.1);
            self.0.1.set(self.0.1.get() - usize::from(self.2.is_err()));
            self.2
        }
    }
}

mod rayon {
    pub(super) use super::join;
}

/// How many items there are at most, and the way to each.
struct Par<F>(usize, F);

trait ParallelSlice {
    fn par_iter<'a>(&'a self) -> Par<impl Fn(usize) -> Option<&'a usize>>;
    fn par_chunks<'a>(&'a self, size: usize) -> Par<impl Fn(usize) -> Option<&'a [usize]>>;
}

impl ParallelSlice for [usize] {
    fn par_iter<'a>(&'a self) -> Par<impl Fn(usize) -> Option<&'a usize>> { Par(self.len(), |at| self.get(at)) }

    fn par_chunks<'a>(&'a self, size: usize) -> Par<impl Fn(usize) -> Option<&'a [usize]>> {
        Par(self.len().div_ceil(size), move |at| self.chunks(size).nth(at))
    }
}

trait IntoParallel {
    fn into_par_iter(self) -> Par<impl Fn(usize) -> Option<usize>>;
}

impl IntoParallel for std::ops::Range<usize> {
    fn into_par_iter(self) -> Par<impl Fn(usize) -> Option<usize>> { Par(self.len(), move |at| Some(self.start + at)) }
}

impl<T, F: Fn(usize) -> Option<T>> Par<F> {
    fn map<U>(self, f: impl Fn(T) -> U) -> Par<impl Fn(usize) -> Option<U>> { Par(self.0, move |at| self.1(at).map(&f)) }

    fn filter(self, f: impl Fn(&T) -> bool) -> Par<impl Fn(usize) -> Option<T>> { Par(self.0, move |at| self.1(at).filter(&f)) }

    fn enumerate(self) -> Par<impl Fn(usize) -> Option<(usize, T)>> { Par(self.0, move |at| Some((at, self.1(at)?))) }

    fn copied(self) -> Par<impl Fn(usize) -> Option<usize>> where T: std::ops::Deref<Target = usize> { self.map(|item| *item) }

    fn for_each(self, f: impl Fn(T)) { fork_each(0, self.0, &|at| self.1(at).into_iter().for_each(&f)) }

    /// Combines the halves of a range, as a balanced tree.
    fn tree(&self, from: usize, to: usize, combine: &dyn Fn(T, T) -> T) -> Option<T> {
        if to - from < 2 { return (from < to).then(|| self.1(from)).flatten() }
        let (middle, mut left, mut right) = ((from + to) / 2, None, None);
        fork(&mut || left = self.tree(from, middle, combine), &mut || right = self.tree(middle, to, combine));
        match (left, right) {
            (Some(left), Some(right)) => Some(combine(left, right)),
            (left, right) => left.or(right),
        }
    }

    fn reduce(self, identity: impl Fn() -> T, combine: impl Fn(T, T) -> T) -> T { self.tree(0, self.0, &combine).unwrap_or_else(identity) }

    fn max(self) -> Option<T> where T: Ord { self.tree(0, self.0, &T::max) }

    fn sum<S>(self) -> S where S: Default + std::iter::Sum<T> + std::ops::Add<Output = S> {
        self.map(|item| std::iter::once(item).sum()).reduce(S::default, S::add)
    }

    fn count(self) -> usize { self.map(|_| 1usize).sum::<usize>() }

    fn any(self, f: impl Fn(T) -> bool) -> bool { self.map(f).reduce(|| false, |a, b| a | b) }
}
