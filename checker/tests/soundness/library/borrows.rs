struct Lent<'a>(&'a mut usize);

impl<'a> Lent<'a> {
    fn into_inner(self) -> &'a mut usize { enter!(); self.0 }

    fn again(&mut self) -> &mut usize { enter!(); self.0 }
}

struct Bump<'a>(&'a mut usize);

impl Drop for Bump<'_> {
    fn drop(&mut self) { enter!(); *self.0 += 3; }
}

/// Gives its ticks back.
struct Lease(i32);

impl Lease {
    fn new(ticks: i32) -> Lease { enter!(); tick!(ticks); Lease(ticks) }
}

impl Drop for Lease {
    fn drop(&mut self) { enter!(); tick!(-self.0); }
}

struct Bill;

impl Drop for Bill {
    fn drop(&mut self) { enter!(); spend!(QUERY, 1); }
}

fn ignore<T>(_: T, then: impl FnOnce()) { enter!(); then() }

fn is_even<T>(_: &T, x: usize) -> bool { enter!(); x % 2 == 0 }
