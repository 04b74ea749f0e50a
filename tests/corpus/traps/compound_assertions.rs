//! An assertion that the cost does not depend on must not stop the runs that pass it.
use costcheck::{cost, tick};

#[cost(metric = "ticks", work = "1")]
// false: metric = "ticks", work = "0"
pub fn either(ready: bool) {
    let spare: Option<u8> = None;
    assert!(ready || spare.is_some());
    tick!();
}

#[cost(metric = "ticks", work = "n")]
// false: metric = "ticks", work = "n - 1"
pub fn in_each_round(xs: &[bool]) {
    for x in xs {
        let spare: Option<u8> = None;
        if !*x && spare.is_none() {
            panic!()
        }
        tick!();
    }
}

#[cost(metric = "ticks", work = "1")]
// false: metric = "ticks", work = "0"
pub fn in_the_other_branch(ready: bool) {
    let spare: Option<u8> = None;
    if ready || spare.is_some() {
    } else {
        panic!()
    }
    tick!();
}
