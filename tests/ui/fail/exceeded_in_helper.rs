use costcheck::cost;

fn total(xs: &[u64]) -> u64 {
    let mut sum = 0;
    for x in xs {
        sum += x;
    }
    sum
}

#[cost(work = "O(n)")]
#[cost(work = "n")]
pub fn twice(xs: &[u64]) -> u64 {
    total(xs) + total(xs)
}

fn main() {}
