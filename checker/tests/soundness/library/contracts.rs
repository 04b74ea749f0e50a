// Each line that starts with an attribute of costcheck is taken out for rustc.

trait Rule: Sync {
    #[costcheck::cost(work = "2*len(items)", stack = "1", allocs = "0", ensures = "result <= len(items)")]
    #[costcheck::cost(metric = "ticks", work = "len(items) + 1", depth = "len(items) + 1")]
    #[costcheck::cost(metric = "calls", work = "0")]
    fn matches(&self, items: &[usize]) -> usize;
}

struct Strict;

impl Rule for Strict {
    fn matches(&self, items: &[usize]) -> usize {
        enter!();
        for _ in 0..2 * items.len() { round!(); }
        tick!(items.len() + 1);
        items.len()
    }
}

#[costcheck::cost(trusted, work = "x + 1", stack = "2", allocs = "1", heap = "8", ensures = "result <= x + 2")]
#[costcheck::cost(trusted, metric = "ticks", work = "2*x", depth = "2*x", uses(QUERY = "1", CONN = "3"))]
#[costcheck::cost(trusted, metric = "calls", work = "1")]
fn sealed(x: usize) -> usize {
    enter!();
    let (_block, _held) = (Box::new(0u64), hold!(CONN, 3));
    for _ in 0..x { round!(); tick!(2); }
    spend!(QUERY, 1);
    idle();
    x + 2
}

#[costcheck::cost(trusted, work = "0", stack = "1", allocs = "0", heap = "0", ensures = "2*len(result) <= len(items)")]
#[costcheck::cost(trusted, metric = "ticks", work = "1", depth = "1")]
#[costcheck::cost(trusted, metric = "calls", work = "0")]
fn sealed_half(items: &[usize]) -> &[usize] { enter!(); tick!(); &items[..items.len() / 2] }

#[costcheck::cost(requires = "x < 10")]
fn below_ten(x: usize) -> usize { enter!(); tick!(x); x }

use guarded::Window;

mod guarded {
    use super::*;

    #[costcheck::invariant("len(self.items) <= 3")]
    pub struct Window { items: Vec<usize> }

    impl Window {
        pub fn new() -> Window { enter!(); Window { items: Vec::new() } }

        pub fn push(&mut self, x: usize) {
            enter!();
            if self.items.len() == 3 { self.items.remove(0); }
            self.items.push(x);
        }

        pub fn clear(&mut self) { enter!(); self.items.clear(); }

        pub fn filled(&self) -> usize { enter!(); self.items.len() }

        pub fn total(&self) -> usize { enter!(); self.items.iter().map(|_| { enter!(); tick!(); 2 }).sum() }
    }
}
