#[derive(Clone, Default, PartialEq)]
pub enum List { #[default] Nil, Cons(usize, Box<List>) }

#[derive(Clone)]
pub enum Tree { Leaf, Node(Box<Tree>, Box<Tree>) }

pub enum Sum { Number(usize), Twice(Box<Sum>), Add(Box<Sum>, Box<Sum>) }

#[derive(Clone)]
pub struct Rose { children: Vec<Rose> }

fn length(list: &List) -> usize {
    enter!();
    match list { List::Nil => 0, List::Cons(_, rest) => { tick!(); 1 + length(rest) } }
}

fn weight(list: &List) -> usize {
    enter!();
    match list { List::Nil => 0, List::Cons(x, rest) => x + weight(rest) }
}

fn copy(list: &List) -> List {
    enter!();
    match list { List::Nil => List::Nil, List::Cons(x, rest) => List::Cons(*x, Box::new(copy(rest))) }
}

fn append(front: List, back: List) -> List {
    enter!();
    match front { List::Nil => back, List::Cons(x, rest) => { tick!(); List::Cons(x, Box::new(append(*rest, back))) } }
}

fn reverse(mut list: List) -> List {
    enter!();
    let mut done = List::Nil;
    while let List::Cons(x, rest) = list { round!(); tick!(); done = List::Cons(x, Box::new(done)); list = *rest; }
    done
}

fn push_back(mut list: &mut List) {
    enter!();
    while let List::Cons(_, rest) = list { round!(); tick!(); list = rest; }
    *list = List::Cons(0, Box::new(List::Nil));
}

fn visit(tree: &Tree) -> usize {
    enter!();
    match tree { Tree::Leaf => 0, Tree::Node(left, right) => { tick!(); 1 + visit(left) + visit(right) } }
}

fn height(tree: &Tree) -> usize {
    enter!();
    match tree { Tree::Leaf => 0, Tree::Node(left, right) => 1 + height(left).max(height(right)) }
}

fn mirror(tree: &Tree) -> Tree {
    enter!();
    match tree { Tree::Leaf => Tree::Leaf, Tree::Node(left, right) => Tree::Node(Box::new(mirror(right)), Box::new(mirror(left))) }
}

impl Sum {
    fn value(&self) -> usize {
        enter!();
        tick!();
        match self { Sum::Number(_) => 1, Sum::Twice(inner) => 2 + inner.value(), Sum::Add(left, right) => left.value() + right.value() }
    }

    fn doubled(&self) -> Sum {
        enter!();
        match self {
            Self::Number(x) => Sum::Twice(Box::new(Sum::Number(*x))),
            Self::Twice(inner) => inner.doubled(),
            Self::Add(left, right) => Sum::Add(Box::new(left.doubled()), Box::new(right.doubled())),
        }
    }
}

impl Rose {
    fn nodes(&self) -> usize { enter!(); tick!(); 1 + self.children.iter().map(Rose::nodes).sum::<usize>() }
}

#[derive(Default)]
struct Search(Option<Box<(usize, Search, Search)>>);

impl Search {
    fn insert(&mut self, key: usize) {
        enter!();
        tick!();
        match &mut self.0 {
            None => self.0 = Some(Box::new((key, Search(None), Search(None)))),
            Some(node) if key < node.0 => node.1.insert(key),
            Some(node) => node.2.insert(key),
        }
    }

    fn depth(&self) -> usize { enter!(); match &self.0 { None => 0, Some(node) => 1 + node.2.depth() } }
}

pub struct Cursor<'a> { items: &'a [usize], at: usize }

impl Cursor<'_> {
    fn left(&self) -> usize { enter!(); self.items.len().saturating_sub(self.at) }

    fn peek(&self) -> Option<usize> { enter!(); self.items.get(self.at).copied() }

    fn bump(&mut self) -> Option<usize> { enter!(); let x = self.peek()?; tick!(); self.at += 1; Some(x) }

    fn back(&mut self) { enter!(); self.at = self.at.saturating_sub(1); }

    fn skip_small(&mut self) { enter!(); while let Some(0..=2) = self.peek() { round!(); tick!(); self.at += 1; } }

    fn group(&mut self) -> usize { enter!(); match self.bump() { Some(0 | 1) => 1 + self.group(), _ => 0 } }
}

#[derive(Default)]
struct Fifo { front: Vec<usize>, back: Vec<usize> }

impl Fifo {
    fn put(&mut self, x: usize) { enter!(); self.back.push(x); }

    fn take(&mut self) -> Option<usize> {
        enter!();
        if self.front.is_empty() {
            while let Some(x) = self.back.pop() { round!(); tick!(); self.front.push(x); }
        }
        self.front.pop()
    }
}

#[derive(PartialEq)]
enum Shape { Dot, Line(usize), Block { wide: usize, high: usize }, Path(Vec<usize>) }

impl Shape {
    fn new(wide: usize, high: usize) -> Self {
        enter!();
        match (wide, high) { (0, 0) => Self::Dot, (x, 0) | (0, x) => Self::Line(x), _ => Self::Block { wide, high } }
    }

    fn extent(&self) -> usize {
        enter!();
        match *self { Shape::Dot => 1, Shape::Line(x) => x, Shape::Block { wide, high } => wide + high, Shape::Path(ref points) => points.len() }
    }

    fn grow(&mut self) {
        enter!();
        match self {
            Shape::Dot => *self = Shape::Line(2),
            Shape::Line(x) => *self = Shape::Block { wide: *x, high: 1 },
            Shape::Block { high, .. } => *high += 1,
            Shape::Path(points) => points.push(0),
        }
    }
}
