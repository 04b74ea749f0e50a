use costcheck::cost;

#[cost(work = "O(n)")]
pub fn dedup(xs: &[u32]) -> Vec<u32> {
    let mut kept = Vec::new();
    for x in xs {
        if !kept.contains(x) {
            kept.push(*x);
        }
    }
    kept
}

// The function is still there for its callers, so this adds no second error.
pub fn caller() -> Vec<u32> {
    dedup(&[1, 1])
}

fn main() {}
