use costcheck::cost;

#[cost(work = "O(n)")]
pub fn collatz(mut k: u64) {
    while k != 1 {
        k = if k % 2 == 0 { k / 2 } else { 3 * k + 1 };
    }
}

fn main() {}
