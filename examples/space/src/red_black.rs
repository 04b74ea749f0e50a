//! Insertion into a red-black tree.

use Colour::{Black, Red};
use Tree::{Leaf, Node};
use costcheck::cost;

#[derive(Clone, Copy)]
pub enum Colour {
    Red,
    Black,
}

pub enum Tree {
    Leaf,
    Node(Colour, Box<Tree>, i32, Box<Tree>),
}

type Link = Box<Tree>;

/// Three keys in order, and the four trees around them.
fn rotated(a: Link, x: i32, b: Link, y: i32, c: Link, z: i32, d: Link) -> Tree {
    Node(
        Red,
        Box::new(Node(Black, a, x, b)),
        y,
        Box::new(Node(Black, c, z, d)),
    )
}

fn balance_left(colour: Colour, left: Tree, z: i32, d: Link) -> Tree {
    match (colour, left) {
        (Black, Node(Red, outer, x, inner)) => match (*outer, *inner) {
            (Node(Red, a, w, b), c) => rotated(a, w, b, x, Box::new(c), z, d),
            (a, Node(Red, b, y, c)) => rotated(Box::new(a), x, b, y, c, z, d),
            (a, b) => Node(
                Black,
                Box::new(Node(Red, Box::new(a), x, Box::new(b))),
                z,
                d,
            ),
        },
        (colour, left) => Node(colour, Box::new(left), z, d),
    }
}

fn balance_right(colour: Colour, a: Link, x: i32, right: Tree) -> Tree {
    match (colour, right) {
        (Black, Node(Red, inner, z, outer)) => match (*inner, *outer) {
            (b, Node(Red, c, w, d)) => rotated(a, x, Box::new(b), z, c, w, d),
            (Node(Red, b, y, c), d) => rotated(a, x, b, y, c, z, Box::new(d)),
            (b, c) => Node(
                Black,
                a,
                x,
                Box::new(Node(Red, Box::new(b), z, Box::new(c))),
            ),
        },
        (colour, right) => Node(colour, a, x, Box::new(right)),
    }
}

fn descend(t: Tree, x: i32) -> Tree {
    match t {
        Leaf => Node(Red, Box::new(Leaf), x, Box::new(Leaf)),
        Node(colour, left, key, right) if x < key => {
            balance_left(colour, descend(*left, x), key, right)
        }
        Node(colour, left, key, right) => balance_right(colour, left, key, descend(*right, x)),
    }
}

#[cost(heap = "5*size_of(Tree)", stack = "height(t) + 2")]
pub fn insert(t: Tree, x: i32) -> Tree {
    match descend(t, x) {
        Node(_, left, key, right) => Node(Black, left, key, right),
        Leaf => Leaf,
    }
}
