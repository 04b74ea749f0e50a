//! The vector maps, sets and sorts, against the standard ones.

use costcheck_checker::lean::{Arrange, Map, Set};
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

proptest! {
    #[test]
    fn arranging_is_a_stable_sort(items in prop::collection::vec((0..8u8, any::<u8>()), 0..60)) {
        let (mut ours, mut theirs) = (items.clone(), items);
        ours.arrange_by_key(|item| item.0);
        theirs.sort_by_key(|item| item.0);
        prop_assert_eq!(ours, theirs);
    }

    #[test]
    fn a_map_is_a_b_tree(edits in prop::collection::vec((0..5u8, 0..20u8, any::<u8>()), 0..60)) {
        let (mut ours, mut theirs) = (Map::new(), BTreeMap::new());
        for (edit, key, value) in edits {
            match edit {
                0 => prop_assert_eq!(ours.insert(key, value), theirs.insert(key, value)),
                1 => prop_assert_eq!(ours.remove(&key), theirs.remove(&key)),
                2 => prop_assert_eq!(ours.entry(key).or_default(), theirs.entry(key).or_default()),
                3 => {
                    ours.entry(key).set(Some(value).filter(|value| value % 2 == 0));
                    theirs.insert(key, value);
                    theirs.retain(|other, _| *other != key || value % 2 == 0);
                }
                _ => prop_assert_eq!(ours.get(&key), theirs.get(&key)),
            }
        }
        prop_assert!(ours.into_iter().eq(theirs));
    }

    #[test]
    fn a_set_is_a_b_tree(items in prop::collection::vec(0..30u8, 0..60)) {
        let (mut ours, mut theirs) = (Set::new(), BTreeSet::new());
        for item in items {
            prop_assert_eq!(ours.contains(&item), theirs.contains(&item));
            prop_assert_eq!(ours.insert(item), theirs.insert(item));
        }
        prop_assert!(ours.into_iter().eq(theirs));
    }
}
