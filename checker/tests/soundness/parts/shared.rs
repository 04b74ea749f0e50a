// What the generated functions build on. Both rustc and the checker read it.

pub enum List {
    Nil,
    Cons(usize, Box<List>),
}

pub enum Tree {
    Leaf,
    Node(Box<Tree>, Box<Tree>),
}

const FLIP: bool = true;

struct Noisy(usize);

impl Drop for Noisy {
    fn drop(&mut self) {
        if_running!({
            enter!();
            tick!(self.0);
        });
    }
}

fn length(list: &List) -> usize {
    enter!();
    match list {
        List::Nil => 0,
        List::Cons(_, rest) => {
            tick!();
            1 + length(rest)
        }
    }
}

fn copy(list: &List) -> List {
    enter!();
    match list {
        List::Nil => List::Nil,
        List::Cons(x, rest) => List::Cons(*x, Box::new(copy(rest))),
    }
}

fn reverse(mut list: List) -> List {
    enter!();
    let mut done = List::Nil;
    while let List::Cons(x, rest) = list {
        round!();
        tick!();
        done = List::Cons(x, Box::new(done));
        list = *rest;
    }
    done
}

fn push_back(mut list: &mut List) {
    enter!();
    while let List::Cons(_, rest) = list {
        round!();
        tick!();
        list = rest;
    }
    *list = List::Cons(0, Box::new(List::Nil));
}

fn visit(tree: &Tree) -> usize {
    enter!();
    match tree {
        Tree::Leaf => 0,
        Tree::Node(left, right) => {
            tick!();
            1 + visit(left) + visit(right)
        }
    }
}

fn grow(x: &mut usize) {
    enter!();
    *x += 2;
}

fn pick<'a, T>(first: bool, a: &'a mut T, b: &'a mut T) -> &'a mut T {
    enter!();
    if first { a } else { b }
}

fn twice(mut f: impl FnMut()) {
    enter!();
    f();
    f();
}
