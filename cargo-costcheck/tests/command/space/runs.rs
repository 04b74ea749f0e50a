// Calls each function of the space corpus, on inputs of many sizes and orders.

use space::*;

const SIZES: [usize; 9] = [0, 1, 2, 3, 4, 5, 9, 17, 33];
const ORDERS: [fn(usize) -> usize; 3] = [|at| 2 * at, |at| 200 - at, |_| 130];

fn each(run: impl Fn(&[usize])) {
    for size in SIZES {
        for order in ORDERS {
            run(&(0..size).map(order).collect::<Vec<_>>());
        }
    }
}

fn numbers<T: TryFrom<usize, Error: std::fmt::Debug>>(xs: &[usize]) -> Vec<T> {
    xs.iter().map(|&x| x.try_into().unwrap()).collect()
}

macro_rules! list {
    ($xs:expr) => {
        $xs.iter().rfold(List::Nil, |rest, &x| List::Cons(x as i32, Box::new(rest)))
    };
}

/// A tree with a quarter of its nodes on the left at each level.
macro_rules! tree {
    ($xs:expr) => {{
        fn of(nodes: usize) -> Tree {
            match nodes {
                0 => Tree::Leaf,
                _ => Tree::Node(Box::new(of(nodes / 4)), 1, Box::new(of(nodes - 1 - nodes / 4))),
            }
        }
        of($xs.len())
    }};
}

#[test]
fn lists() {
    each(|xs| {
        use append_reverse::*;
        (append(&list!(xs), list!(xs)), reversed_copy(&list!(xs)), reverse(list!(xs)));
        (reverse_onto(list!(xs), List::Nil), reverse_in_place(list!(xs)));
    });
    each(|xs| {
        use recursive_drop::*;
        (into_first(list!(xs)), first(&list!(xs)), clear(&mut list!(xs)), dismantle(list!(xs)));
        (snapshot(&list!(xs)), same(&list!(xs), &list!(xs)), last_pushed(&numbers(xs)));
    });
    each(|xs| {
        use tail_calls::*;
        (sum(&list!(xs)), count_onto(&list!(xs), 0), length(&list!(xs)), nodes_onto(&tree!(xs), 0));
    });
}

#[test]
fn sorts() {
    each(|xs| {
        use consuming_mergesort::*;
        merge_sort(list!(xs));
    });
    each(|xs| {
        use consuming_quicksort::*;
        sort_with(7, list!(xs));
    });
    each(|xs| {
        use copying_sorts::*;
        (insertion_sorted(&list!(xs)), quicksorted(&list!(xs)));
    });
}

#[test]
fn trees() {
    each(|xs| {
        use tree_traversal::*;
        (sum(&tree!(xs)), mirrored(&tree!(xs)), sum_with_worklist(&tree!(xs)), complete(xs.len() as u32 % 7));
    });
    each(|xs| {
        use region_membership::*;
        let points: Vec<Point> = xs.iter().map(|&x| Point { x: x as f32, y: 0.0 }).collect();
        count_in_range(Point { x: 3.0, y: 1.0 }, &points);
    });
}

#[test]
fn vectors() {
    each(|xs| {
        use growing_vec::*;
        let wide: Vec<u64> = numbers(xs);
        (evens(&wide), equal_pairs(&wide), snug_copy(&wide), record(&mut wide.clone(), 1));
    });
    each(|xs| {
        use with_capacity::*;
        (running_totals(&numbers(xs)), offsets(&numbers(xs)), concat(xs, &[1, 2]), zero_matrix(xs.len(), 3));
    });
    each(|xs| {
        use scratch_buffer::*;
        let rows: Vec<Vec<u32>> = xs.iter().map(|&x| vec![1; x % 11]).collect();
        (sum_of_medians(&rows), count_reorderings(&rows), sort_each(&rows), last_sorted(&rows));
    });
}

#[test]
fn strings() {
    each(|xs| {
        use string_building::*;
        let words: Vec<&str> = xs.iter().map(|&x| &"abcdefghijk"[..x % 11]).collect();
        let text = words.concat();
        (assignment(&text, "x"), lines(&words), lines_by_format(&words), rule(&text, 3), from_latin1(&numbers(xs)));
    });
    each(|xs| {
        use hidden_allocation::*;
        let users: Vec<User> = xs.iter().map(|&x| User { id: x as u32, name: "a".repeat(x % 11) }).collect();
        (count_named(&users, "a"), count_named_owned(&users, "a"), count_by_handle(&users, "@a"));
        (highest(&numbers(xs)), highest_id(&users));
    });
}
