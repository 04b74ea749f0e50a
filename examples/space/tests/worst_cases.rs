//! Runs each program on the inputs that cost it most. `cargo costcheck measure` counts these runs.

use example_space::lists::{self, List};
use example_space::{red_black, sorts, trees};

const N: i32 = 100;

fn list(items: impl DoubleEndedIterator<Item = i32>) -> List {
    items.rfold(List::Nil, |rest, x| List::Cons(x, Box::new(rest)))
}

#[test]
fn lists_are_appended_and_reversed() {
    assert_eq!(lists::append(&list(0..N), list(N..2 * N)), list(0..2 * N));
    for reverse in [
        lists::naive_reverse,
        lists::reverse,
        lists::reverse_by_tail_calls,
    ] {
        assert_eq!(reverse(&list(0..N)), list((0..N).rev()));
    }
}

#[test]
fn lists_are_sorted() {
    let inputs: [fn() -> List; 2] = [|| list(0..N), || list((0..N).rev())];
    for input in inputs {
        assert_eq!(sorts::quicksort(&input()), list(0..N));
        assert_eq!(sorts::quicksort_consuming(input()), list(0..N));
        assert_eq!(sorts::merge_sort(&input()), list(0..N));
        assert_eq!(sorts::merge_sort_consuming(input()), list(0..N));
    }
}

#[test]
fn rising_keys_make_a_chain() {
    let chain = (0..N).fold(trees::Tree::Leaf, trees::insert);
    assert_eq!(trees::in_order(&chain), list(0..N));
}

#[test]
fn a_red_black_tree_stays_shallow() {
    fn height(t: &red_black::Tree) -> u32 {
        match t {
            red_black::Tree::Leaf => 0,
            red_black::Tree::Node(_, left, _, right) => 1 + height(left).max(height(right)),
        }
    }
    let scattered = (0..N).map(|at| at * 37 % N);
    let tree = scattered
        .chain(N..2 * N)
        .fold(red_black::Tree::Leaf, red_black::insert);
    assert!(height(&tree) <= 15);
}
