//! The value of each size term on an input, as `native/arguments.rs` builds the arguments from it.

use crate::inputs::{Input, Outline};
use costcheck_checker::spec::{Expr, Measure, Over, Term};
use std::cell::Cell;

impl Outline {
    /// The nodes whose number of children is wanted.
    fn count(&self, is_wanted: fn(usize) -> bool) -> usize {
        let below = self.0.iter().map(|child| child.count(is_wanted));
        usize::from(is_wanted(self.0.len())) + below.sum::<usize>()
    }

    fn height(&self) -> usize {
        1 + self.0.iter().map(Outline::height).max().unwrap_or(0)
    }
}

/// What a path without `[_]` measures.
fn single(input: &Input, measure: &Measure, path: &str) -> Option<usize> {
    use Measure::*;
    let (nodes, height) = (input.outline.count(|_| true), input.outline.height());
    let variant = |name: &str| *measure == Count(name.to_owned());
    Some(match (measure, path) {
        (Bare, "a") => input.a,
        (Bare, "b") => input.b,
        (Bare, "cursor.at") => input.at,
        (Bare, "N") | (Len, "fixed") => 3,
        (Len, "window.items") => input.xs.len().min(3),
        (Capacity, "window.items") => 4 * input.xs.len().min(1),
        (Len, "supply") => input.ys.len(),
        (Len, "xs" | "cursor.items" | "viewed") | (Size | Height, "list") => input.xs.len(),
        (Len, "v" | "given" | "queue" | "pile") | (Size | Height, "chain") => input.ys.len(),
        (Capacity, "v" | "given" | "queue" | "pile") => input.room,
        (Len, "rows" | "grid") | (Capacity, "grid") => input.rows.len(),
        (Len, "map" | "table" | "set") => input.pairs.len(),
        (Len, "word" | "reader") => input.word.len(),
        (Size, "tree") => nodes - 1 + usize::from(nodes > 1),
        (Height, "tree") if nodes == 1 => 0,
        (Height, "tree" | "rose") => height,
        (Size, "rose") => nodes,
        (Len | Capacity, "rose.children") => input.outline.0.len(),
        (Size, "sum") => input.outline.count(|children| children > 0),
        (Height, "sum") => height - 1,
        (_, "list" | "chain") if variant("Nil") => 1,
        (_, "tree") if variant("Leaf") => single(input, &Size, path)? + 1,
        (_, "sum") if variant("Number") => input.outline.count(|children| children == 0),
        (_, "sum") if variant("Twice") => input.outline.count(|children| children == 1),
        (_, "sum") if variant("Add") => input.outline.count(|children| children == 2),
        _ => return None,
    })
}

/// What a path with `[_]` measures, for each element.
fn each(input: &Input, measure: &Measure, path: &str) -> Option<Vec<usize>> {
    use Measure::*;
    let children = input.outline.0.iter();
    Some(match (measure, path) {
        (Bare, "xs[_]" | "viewed[_]" | "list[_]" | "cursor.items[_]") => input.xs.clone(),
        (Bare, "v[_]" | "given[_]" | "queue[_]" | "pile[_]" | "chain[_]") => input.ys.clone(),
        (Len | Capacity, "rows[_]" | "grid[_]") => input.rows.iter().map(Vec::len).collect(),
        (Bare, "rows[_][_]" | "grid[_][_]") => input.rows.concat(),
        (Bare, "set[_]" | "map[_].0" | "table[_].0") => input.pairs.keys().copied().collect(),
        (Bare, "map[_].1" | "table[_].1") => input.pairs.values().copied().collect(),
        (Bare, "supply[_]") => input.ys.clone(),
        (Bare, "fixed[_]") => vec![input.a, input.b, 1],
        (Bare, "window.items[_]") => input.xs.iter().copied().take(3).collect(),
        (Bare, "word[_]" | "reader[_]") => input.word.bytes().map(usize::from).collect(),
        (Size, "rose.children[_]") => children.map(|child| child.count(|_| true)).collect(),
        (Height, "rose.children[_]") => children.map(Outline::height).collect(),
        _ => return None,
    })
}

pub fn value(input: &Input, term: &Term) -> Option<f64> {
    let path = Term {
        over: None,
        measure: Measure::Bare,
        path: term.path.clone(),
    };
    let (path, measure) = (path.to_string(), &term.measure);
    if path == "s" {
        return Some(input.s.into());
    }
    let all = || Some(each(input, measure, &path)?.into_iter());
    Some(match term.over {
        None => single(input, measure, &path)?,
        Some(Over::Sum) => all()?.sum(),
        Some(Over::Max) => all()?.max().unwrap_or(0),
        Some(Over::Min) => all()?.min().unwrap_or(0),
    } as f64)
}

/// The value of a bound, which is infinite where it overflows, or the term that has none here.
pub fn evaluate(bound: &Expr, input: &Input) -> Result<f64, String> {
    let missing = Cell::new(None);
    let found = bound.value(&|term| {
        value(input, term).or_else(|| {
            missing.set(Some(term.to_string()));
            None
        })
    });
    match missing.take() {
        Some(term) => Err(term),
        None if bound.to_string().contains("size_of") => Err("size_of".to_owned()),
        None => Ok(found.unwrap_or(f64::INFINITY)),
    }
}
