//! What an iterator says of its length, and what `collect` makes of that.
use costcheck::{cost, tick};
use std::collections::{BTreeMap, BTreeSet};

#[cost(allocs = "n + 1")]
// false: allocs = "2"
pub fn values_from(map: &BTreeMap<u8, u64>) -> Vec<u64> {
    map.range(1..).map(|entry| *entry.1).collect()
}

#[cost(allocs = "n + 1")]
// false: allocs = "2"
pub fn members_from(set: &BTreeSet<u64>) -> Vec<u64> {
    set.range(1..).copied().collect()
}

// false: metric = "ticks", work = "0"
pub fn more_than_promised(map: &mut BTreeMap<u8, u64>) {
    let mut entries = map.range_mut(1..);
    if entries.size_hint().0 == 0 && entries.next().is_some() {
        tick!();
    }
}
