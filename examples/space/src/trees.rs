//! Walking a search tree, and inserting into one.

use crate::lists::List;
use costcheck::cost;

pub enum Tree {
    Leaf,
    Node(Box<Tree>, i32, Box<Tree>),
}

fn keys_onto(t: &Tree, later: List) -> List {
    match t {
        Tree::Leaf => later,
        Tree::Node(left, key, right) => {
            keys_onto(left, List::Cons(*key, Box::new(keys_onto(right, later))))
        }
    }
}

#[cost(heap = "n*size_of(List)", stack = "height(t) + 2")]
pub fn in_order(t: &Tree) -> List {
    keys_onto(t, List::Nil)
}

#[cost(heap = "3*size_of(Tree)", stack = "height(t) + 1")]
pub fn insert(t: Tree, x: i32) -> Tree {
    match t {
        Tree::Leaf => Tree::Node(Box::new(Tree::Leaf), x, Box::new(Tree::Leaf)),
        Tree::Node(left, key, right) if x < key => {
            Tree::Node(Box::new(insert(*left, x)), key, right)
        }
        Tree::Node(left, key, right) => Tree::Node(left, key, Box::new(insert(*right, x))),
    }
}
