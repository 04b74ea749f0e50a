// Builds every parameter that a template declares. `sizes.rs` says what each then measures.

use inputs::{Input, Outline};

struct Arguments<'a> {
    a: usize,
    b: usize,
    s: i32,
    xs: &'a [usize],
    rows: &'a [Vec<usize>],
    word: &'a str,
    list: &'a List,
    tree: &'a Tree,
    sum: &'a Sum,
    rose: &'a Rose,
    v: &'a mut Vec<usize>,
    grid: &'a mut Vec<Vec<usize>>,
    queue: &'a mut VecDeque<usize>,
    pile: &'a mut BinaryHeap<usize>,
    map: &'a mut BTreeMap<usize, usize>,
    table: &'a mut HashMap<usize, usize>,
    set: &'a mut BTreeSet<usize>,
    cursor: &'a mut Cursor<'a>,
    given: Vec<usize>,
    chain: List,
    handed: fn(usize) -> usize,
    viewed: &'a [usize],
    scalar: u16,
    fixed: &'a [usize; 3],
    supply: &'a mut std::iter::Copied<std::slice::Iter<'a, usize>>,
    rule: &'a Strict,
    open: &'a dyn Rule,
    window: &'a mut Window,
    reader: &'a mut &'a [u8],
    writer: &'a mut std::io::Sink,
}

fn list_of(items: &[usize]) -> List {
    items.iter().rfold(List::Nil, |rest, &x| List::Cons(x, Box::new(rest)))
}

fn tree_of(outline: &Outline) -> Tree {
    let child = |at: usize| Box::new(outline.0.get(at).map_or(Tree::Leaf, tree_of));
    Tree::Node(child(1), child(0))
}

fn sum_of(outline: &Outline) -> Sum {
    match &outline.0[..] {
        [] => Sum::Number(1),
        [only] => Sum::Twice(Box::new(sum_of(only))),
        [left, right, ..] => Sum::Add(Box::new(sum_of(left)), Box::new(sum_of(right))),
    }
}

fn rose_of(outline: &Outline) -> Rose {
    Rose { children: outline.0.iter().map(rose_of).collect() }
}

fn with_arguments(input: &Input, run: impl FnOnce(Arguments)) {
    // Making a window takes fuel, and the last run may have left none.
    set(STEPS, 0.0, 0.0);
    let buffer = || {
        let mut buffer = Vec::with_capacity(input.room);
        buffer.extend(&input.ys);
        buffer
    };
    let mut queue = VecDeque::from(buffer());
    queue.rotate_left(input.at.min(input.ys.len()));
    let mut window = Window::new();
    input.xs.iter().take(3).for_each(|x| window.push(*x));
    run(Arguments {
        a: input.a,
        b: input.b,
        s: input.s,
        xs: &input.xs,
        rows: &input.rows.clone(),
        word: &input.word,
        list: &list_of(&input.xs),
        tree: &if input.outline.0.is_empty() { Tree::Leaf } else { tree_of(&input.outline) },
        sum: &sum_of(&input.outline),
        rose: &rose_of(&input.outline),
        v: &mut buffer(),
        grid: &mut input.rows.clone(),
        queue: &mut queue,
        pile: &mut buffer().into(),
        map: &mut input.pairs.clone(),
        table: &mut input.pairs.clone().into_iter().collect(),
        set: &mut input.pairs.keys().copied().collect(),
        cursor: &mut Cursor { items: &input.xs, at: input.at },
        given: buffer(),
        chain: list_of(&input.ys),
        handed: |x| { enter!(); x + 1 },
        viewed: &input.xs,
        scalar: input.b as u16,
        fixed: &[input.a, input.b, 1],
        supply: &mut input.ys.iter().copied(),
        rule: &Strict,
        open: &Strict,
        window: &mut window,
        reader: &mut input.word.as_bytes(),
        writer: &mut std::io::sink(),
    })
}
