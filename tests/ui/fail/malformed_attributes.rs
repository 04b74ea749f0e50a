use costcheck::cost;

#[cost(wrok = "n")]
pub fn mistyped_key(_xs: &[u8]) {}

#[cost(work = 3)]
pub fn not_a_string() {}

#[cost(work = "1", work = "2")]
pub fn repeated_key() {}

#[cost(work = "O(n *)")]
pub fn malformed_budget(_xs: &[u8]) {}

#[cost]
pub fn empty() {}

#[cost(work = "1")]
pub struct NotAFunction;

fn main() {}
