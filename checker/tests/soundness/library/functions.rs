fn successor(x: usize) -> usize { enter!(); tick!(); x + 1 }

fn costly(x: usize) -> usize { enter!(); tick!(x); idle(); x }

fn adder(by: usize) -> impl Fn(usize) -> usize { enter!(); move |x| { enter!(); tick!(); x + by } }

fn compose(f: impl Fn(usize) -> usize, g: impl Fn(usize) -> usize) -> impl Fn(usize) -> usize {
    enter!();
    move |x| { enter!(); g(f(x)) }
}

fn counter() -> impl FnMut() -> usize { enter!(); let mut count = 0; move || { enter!(); count += 1; count } }

fn iterate<F: Fn(usize) -> usize>(f: F, rounds: usize, x: usize) -> usize {
    enter!();
    if rounds == 0 { x } else { let next = f(x); iterate(f, rounds - 1, next) }
}

fn through(f: &dyn Fn(usize) -> usize, x: usize) -> usize { enter!(); f(x) }

fn twice(mut f: impl FnMut()) { enter!(); f(); f(); }

struct Hook<F> { action: F, fired: usize }

impl<F: FnMut()> Hook<F> {
    fn fire(&mut self) { enter!(); self.fired += 1; tick!(self.fired); (self.action)() }
}

fn connect() -> Held { enter!(); hold!(CONN, 1) }

fn fetch(x: usize) -> usize { enter!(); let _held = connect(); spend!(QUERY, 1); tick!(); x }

async fn later(x: usize) -> usize { enter!(); tick!(x); fetch(x) }

async fn bump_later(x: &mut usize) { enter!(); *x += 2; }

fn deferred(x: usize) -> impl Future<Output = usize> { enter!(); tick!(); async move { enter!(); tick!(2); x + 1 } }

async fn unwind(x: usize) -> usize { enter!(); tick!(); if x == 0 { 0 } else { Box::pin(unwind(x - 1)).await + 1 } }

async fn relay<T>(task: impl Future<Output = T>) -> T { enter!(); let _held = connect(); task.await }

async fn retry(task: impl AsyncFn(usize) -> usize, x: usize) -> usize { enter!(); task(x).await + task(1).await }
