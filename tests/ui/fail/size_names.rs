use costcheck::cost;

#[cost(work = "len(ys)")]
pub fn unknown_name(xs: &[u8]) -> usize {
    xs.len()
}

#[cost(work = "n")]
pub fn ambiguous_n(xs: &[u8], ys: &[u8]) -> usize {
    xs.len() + ys.len()
}

fn main() {}
