use costcheck::cost;

#[cost(tail_calls, stack = "1")]
pub fn length(xs: &[u8]) -> usize {
    if xs.is_empty() { 0 } else { 1 + length(&xs[1..]) }
}

pub struct Guard;

impl Drop for Guard {
    fn drop(&mut self) {}
}

#[cost(tail_calls, stack = "2")]
pub fn nested(k: u32) {
    let _guard = Guard;
    if k > 0 {
        nested(k - 1)
    }
}

fn main() {}
