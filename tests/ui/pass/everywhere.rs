//! The attribute in each place that it can be written.

use costcheck::{cost, cost as budget};

struct Stack(Vec<u32>);

impl Stack {
    #[cost(work = "len(self.0)")]
    #[cfg_attr(all(), cost(work = "O(len(self.0))"))]
    fn total(&self) -> u32 {
        self.0.iter().sum()
    }
}

trait Counted {
    #[budget(work = "0")]
    fn size(&self) -> usize;
}

impl Counted for Stack {
    fn size(&self) -> usize {
        self.0.len()
    }
}

#[costcheck::cost(trusted, work = "1")]
fn process_id() -> u32 {
    std::process::id()
}

fn main() {
    #[cost(work = "2")]
    fn nested() -> u32 {
        process_id()
    }

    let stack = Stack(vec![1, 2]);
    assert_eq!((stack.total(), stack.size()), (3, 2));
    assert_eq!(nested(), std::process::id());
}
