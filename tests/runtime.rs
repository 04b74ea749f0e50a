//! What the crate does when the program runs.

use costcheck::{hold, join, par_map, spend, tick};

costcheck::resources! {
    /// Documented.
    pub consumable QUERY;
    reusable CONN;
}

#[test]
fn join_and_par_map_keep_the_order_of_results() {
    assert_eq!(join(|| 1, || "two"), (1, "two"));
    assert_eq!(par_map(&[1, 2, 3], |x| x * 10), [10, 20, 30]);
}

#[test]
fn each_amount_is_evaluated_once() {
    let mut calls = 0;
    let mut amount = || {
        calls += 1;
        calls
    };
    tick!(amount());
    spend!(QUERY, amount());
    let _held = hold!(CONN, amount());
    assert_eq!(calls, 3);
}
