//! Bytes of generic types, buffers that are kept or reused, and frees that must not be counted twice.
use costcheck::cost;
use std::collections::HashSet;
use std::rc::Rc;

// false: heap = "n*size_of(T)"
// false: heap = "n*size_of(T) + size_of(U)"
// false: heap = "(n + 1)*size_of(T) + n*size_of(U) - 1"
// false: heap = "1000*n"
#[cost(heap = "n*(size_of(T) + size_of(U))")]
#[cost(heap = "O(n)")]
pub fn both<T: Clone, U>(xs: &[T], f: impl Fn(&T) -> U) -> (Vec<T>, Vec<U>) {
    (xs.to_vec(), xs.iter().map(f).collect())
}

// false: heap = "size_of(T)"
// false: heap = "size_of(T) + 1"
#[cost(heap = "O(1)")]
pub fn shared<T>(value: T) -> Rc<T> {
    Rc::new(value)
}

// false: heap = "23"
#[cost(heap = "24")]
pub fn shared_byte() -> Rc<u8> {
    Rc::new(1)
}

/// Another owner may keep the block.
// false: heap = "0"
#[cost(heap = "24")]
pub fn replace_shared(old: Rc<u64>) -> Rc<u64> {
    drop(old);
    Rc::new(1)
}

// false: heap = "0"
#[cost(heap = "4*n")]
pub fn copy_then_free(xs: Vec<u32>) -> Vec<u32> {
    xs.clone()
}

#[cost(heap = "0")]
pub fn free_then_fill(xs: Vec<u32>) -> Vec<i32> {
    let count = xs.len();
    drop(xs);
    vec![0; count]
}

/// The filtered vector keeps the whole buffer of the first.
// false: heap = "0"
#[cost(heap = "O(n)")]
pub fn filter_then_fill(xs: Vec<u32>) -> (Vec<u32>, Vec<i32>) {
    let count = xs.len();
    let none: Vec<u32> = xs.into_iter().filter(|_| false).collect();
    (none, vec![0; count])
}

// false: heap = "0"
#[cost(heap = "8")]
pub fn erase_then_box(first: Box<u64>) -> (Box<dyn Send>, Box<u64>) {
    let erased: Box<dyn Send> = first;
    (erased, Box::new(2))
}

// false: heap = "15"
#[cost(heap = "16")]
pub fn one_closure_at_a_time(xs: &[u64]) -> u64 {
    let mut total = 0;
    for &x in xs {
        let step: Box<dyn Fn() -> u64> = Box::new(move || total + x);
        total = step();
    }
    total
}

// false: heap = "4*n"
// false: heap = "O(1)"
#[cost(allocs = "1")]
pub fn copy_of_set(set: &HashSet<u32>) -> HashSet<u32> {
    set.clone()
}

/// A set's iterator is not trusted for its length, so the vector has at least four slots.
// false: heap = "4*n"
#[cost(heap = "O(n)")]
pub fn listed(set: &HashSet<u32>) -> Vec<u32> {
    set.iter().copied().collect()
}

// false: heap = "24*nodes + 16*len(edges)"
#[cost(heap = "40*nodes + 32*len(edges)")]
pub fn neighbours(nodes: usize, edges: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new(); nodes];
    for &(a, b) in edges {
        lists[a].push(b);
        lists[b].push(a);
    }
    lists
}

// false: allocs = "O(1)"
#[cost(allocs = "O(log n)")]
// false: heap = "9*n"
#[cost(heap = "O(n)")]
pub fn sorted_out(xs: &[u64]) -> Box<(Vec<u64>, Vec<u8>)> {
    let (mut large, mut small) = (Vec::new(), Vec::new());
    for &x in xs {
        if x > 255 { large.push(x) } else { small.push(x as u8) }
    }
    Box::new((large, small))
}

// false: heap = "len(a) + len(b) - 1"
#[cost(heap = "len(a) + len(b)")]
// false: heap = "max(len(a), len(b))"
pub fn in_parallel(a: &str, b: &str) -> (usize, usize) {
    costcheck::join(|| a.to_string().len(), || b.to_owned().len())
}

// false: heap = "O(1)"
#[cost(heap = "O(sum(len(rows[_])))")]
pub fn flat(rows: &[Vec<u32>]) -> Vec<u32> {
    rows.iter().flatten().copied().collect()
}

// false: work = "n - 2"
#[cost(work = "n - 1")]
pub fn all_but_one(count: usize) {
    for _ in 0..count.saturating_sub(1) {}
}

// false: heap = "4*17"
#[cost(heap = "O(1)")]
pub fn window_sum(xs: &[u32]) -> u32 {
    let (mut window, mut total) = (std::collections::VecDeque::new(), 0);
    for &x in xs {
        window.push_back(x);
        if window.len() > 16 {
            total += window.pop_front().unwrap();
        }
    }
    total
}

pub enum Tree {
    Leaf,
    Node(Box<Tree>, u32, Box<Tree>),
}

fn gather(t: &Tree, keys: &mut Vec<u32>) {
    if let Tree::Node(left, key, right) = t {
        gather(left, keys);
        keys.push(*key);
        gather(right, keys);
    }
}

// false: heap = "4*n"
// false: heap = "O(height(t))"
#[cost(heap = "O(n)")]
pub fn keys(t: &Tree) -> Vec<u32> {
    let mut keys = Vec::new();
    gather(t, &mut keys);
    keys
}
