trait Named {
    fn name(&self) -> usize { enter!(); tick!(2); 2 }
}

trait Worker: Named {
    fn work(&self) -> usize;

    fn shift(&self) -> usize { enter!(); self.work() + self.work() }

    fn train(&mut self) { enter!(); }
}

struct Idle;
struct Busy(usize);
struct Pair<A, B>(A, B);

impl Named for Idle {}
impl Named for Busy {}
impl<A, B> Named for Pair<A, B> {}
impl<T> Named for Option<T> {}

impl<T: ?Sized> Named for Box<T> {
    fn name(&self) -> usize { enter!(); tick!(5); 5 }
}

impl Busy {
    fn name(&self) -> usize { enter!(); tick!(4); 4 }
}

impl Worker for Idle {
    fn work(&self) -> usize { enter!(); 0 }

    fn shift(&self) -> usize { enter!(); tick!(3); 1 }
}

impl Worker for Busy {
    fn work(&self) -> usize { enter!(); tick!(self.0); self.0 }

    fn train(&mut self) { enter!(); self.0 += 2; }
}

impl<A: Worker, B> Worker for Pair<A, B> where B: Worker {
    fn work(&self) -> usize { enter!(); self.0.shift() + self.1.work() }

    fn train(&mut self) { enter!(); self.1.train(); }
}

impl<T: Worker> Worker for Option<T> {
    fn work(&self) -> usize { enter!(); self.as_ref().map_or(0, T::work) }
}

impl<T: Worker + ?Sized> Worker for Box<T> {
    fn work(&self) -> usize { enter!(); tick!(); (**self).work() }

    fn train(&mut self) { enter!(); T::train(self) }
}

trait Rated {
    const RATE: usize = 2;
    type Unit: Into<usize>;

    fn unit(&self) -> Self::Unit;
}

impl<T: Worker> Rated for T {
    type Unit = u8;

    fn unit(&self) -> u8 { enter!(); self.work().min(3) as u8 }
}

fn rate<R: Rated>(rated: &R) -> usize { enter!(); rated.unit().into() + R::RATE }

fn employ<W: Worker + ?Sized>(worker: &W) -> usize { enter!(); worker.shift() + worker.name() }

fn anonymous(x: usize) -> impl Worker { enter!(); Pair(Busy(x), Idle) }

fn hire(x: usize, y: usize) -> Box<dyn Worker> { enter!(); if x < y { Box::new(Busy(y)) } else { Box::new(Idle) } }

fn convert<T: From<usize>>(x: usize) -> T { enter!(); x.into() }

#[derive(Copy, Eq)]
struct Metres(usize);

impl Clone for Metres {
    fn clone(&self) -> Self { enter!(); tick!(); *self }
}

impl Default for Metres {
    fn default() -> Self { enter!(); tick!(); Metres(2) }
}

impl From<usize> for Metres {
    fn from(x: usize) -> Self { enter!(); tick!(); Metres(x + 1) }
}

impl PartialEq for Metres {
    fn eq(&self, other: &Self) -> bool { enter!(); tick!(); self.0 == other.0 }
}

impl PartialOrd for Metres {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { enter!(); tick!(2); Some(self.0.cmp(&other.0)) }
}

impl Ord for Metres {
    fn cmp(&self, other: &Self) -> Ordering { enter!(); tick!(); self.0.cmp(&other.0) }
}

impl std::ops::Add for Metres {
    type Output = Metres;

    fn add(self, other: Metres) -> Metres { enter!(); tick!(other.0); Metres(self.0 + other.0) }
}

impl std::ops::Mul<usize> for &Metres {
    type Output = Metres;

    fn mul(self, by: usize) -> Metres { enter!(); tick!(); Metres(self.0 * by) }
}

impl std::ops::Neg for Metres {
    type Output = Metres;

    fn neg(self) -> Metres { enter!(); tick!(); Metres(self.0 + 3) }
}

impl std::ops::AddAssign<usize> for Metres {
    fn add_assign(&mut self, x: usize) { enter!(); tick!(); self.0 += x; }
}

impl std::ops::Index<usize> for Metres {
    type Output = usize;

    fn index(&self, at: usize) -> &usize { enter!(); tick!(at); &self.0 }
}

impl std::ops::IndexMut<usize> for Metres {
    fn index_mut(&mut self, at: usize) -> &mut usize { enter!(); tick!(at + 2); &mut self.0 }
}

struct Wrapper<T>(T);

impl<T> std::ops::Deref for Wrapper<T> {
    type Target = T;

    fn deref(&self) -> &T { enter!(); tick!(); &self.0 }
}

impl<T> std::ops::DerefMut for Wrapper<T> {
    fn deref_mut(&mut self) -> &mut T { enter!(); tick!(2); &mut self.0 }
}

struct Noisy(usize);

impl Clone for Noisy {
    fn clone(&self) -> Self { enter!(); tick!(); Noisy(self.0) }
}

impl Drop for Noisy {
    fn drop(&mut self) { enter!(); tick!(self.0); }
}

struct Defer<F: FnMut()>(F);

impl<F: FnMut()> Drop for Defer<F> {
    fn drop(&mut self) { enter!(); if_running!({ (self.0)() }) }
}

#[derive(PartialEq, Eq)]
struct Key(usize);

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { enter!(); Some(self.cmp(other)) }
}

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering { enter!(); tick!(); self.0.cmp(&other.0) }
}

fn sort_noisily(items: &mut [usize]) { enter!(); items.sort_by_key(|x| { enter!(); tick!(); *x }); }

struct Stars(usize);

impl std::fmt::Display for Stars {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        enter!();
        for _ in 0..self.0 { round!(); tick!(); f.write_str("*")?; }
        Ok(())
    }
}
