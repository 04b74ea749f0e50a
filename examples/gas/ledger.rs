//! Budgets in the `gas` that `costcheck.toml` beside this file defines. Check them with
//! `cargo run -p cargo-costcheck -- examples/gas/ledger.rs`.

use costcheck::cost;

unsafe extern "C" {
    fn host_hash(data: *const u64, words: usize) -> u64;
}

fn interest(balance: u64, rate: u64) -> u64 {
    balance * rate / 10_000
}

/// Each account costs 8 for its round, 10 for the loop's test, 3 for `+=`, and 48 for `interest`:
/// 40 to call it, 5 to multiply and 3 to divide. The last test of the loop costs 10 more.
#[cost(metric = "gas", work = "69*n + 10")]
pub fn pay_interest(balances: &mut [u64], rate: u64) {
    for balance in balances {
        *balance += interest(*balance, rate);
    }
}

/// 40 for the call, and what the configuration declares for the body.
#[cost(metric = "gas", work = "70 + 6*n")]
pub fn digest(balances: &[u64]) -> u64 {
    // SAFETY: the pointer and the length are those of one slice.
    unsafe { host_hash(balances.as_ptr(), balances.len()) }
}
