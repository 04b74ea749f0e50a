//! Writes random, well-typed functions that loop, recurse, borrow and allocate.

/// What every generated function takes. `harness.rs` calls them all in the same way.
const PARAMETERS: &str = "mut a: usize, mut b: usize, mut s: i32, mut xs: &[usize], v: &mut Vec<usize>, rows: &[Vec<usize>], mut list: &List, tree: &Tree";
const LOCALS: &str = "let (mut c, mut small, mut flag) = (0usize, a as u8, b > 1); let mut w: Vec<usize> = Vec::new(); \
    let mut opt: Option<usize> = None; let mut own = List::Nil; let mut text = String::new();";

/// In a template, `#` and a letter stands for a part: `n` a number, `v` a variable, `c` a condition,
/// `k` a small constant, `x` a slice, `w` a vector, `i` an iterator of numbers, `B` statements,
/// `L` a loop's body, `F` a closure's body and `f` a call of a generated function. A template that
/// names the same letter with a digit after it gets the same text each time.
const NUMBERS: &[&str] = &[
    "#v",
    "#v",
    "#v",
    "#k",
    "#k",
    "#x.len()",
    "#w.len()",
    "(#n + #n)",
    "(#v + 1)",
    "(#n - #k)",
    "(#n - #n)",
    "(#n * #k)",
    "(#v * #v)",
    "(#n / 2)",
    "(#n / (#k + 1))",
    "(#v / (#v + 1))",
    "(#n % (#k + 1))",
    "(#v % (#v + 1))",
    "(#n >> 1)",
    "(#v << 1)",
    "(#n & #n)",
    "(#v | 1)",
    "(#v ^ #v)",
    "usize::min(#n, #n)",
    "usize::max(#n, #n)",
    "#v.saturating_sub(#n)",
    "#v.abs_diff(#v)",
    "#v.div_ceil(2)",
    "#v.checked_sub(#k).unwrap_or(#n)",
    "(small as usize)",
    "(s.max(0) as usize)",
    "(s.unsigned_abs() as usize)",
    "usize::from(#c)",
    "opt.unwrap_or(#k)",
    "#x[#n]",
    "#x.first().map_or(0, |x| *x)",
    "rows.len()",
    "text.len()",
    "length(list)",
    "length(&own)",
    "(if #c { #n } else { #n })",
    "#i.count()",
];
const CONDITIONS: &[&str] = &[
    "#v < #n",
    "#v < #n",
    "#v <= #n",
    "#v > #k",
    "#v != #n",
    "#v == #n",
    "#v % 2 == 0",
    "flag",
    "!flag",
    "s < 0",
    "s > -2",
    "small != 0",
    "(#c && #c)",
    "(#c || #c)",
    "!#x.is_empty()",
    "opt.is_some()",
    "matches!(list, List::Cons(..))",
    "#x.contains(&#k)",
];
const SLICES: &[&str] = &[
    "xs",
    "xs",
    "xs",
    "v[..]",
    "w[..]",
    "xs[#n..]",
    "xs[..#n]",
    "rows[#n][..]",
];
const ITERATORS: &[&str] = &[
    "(0..#n)",
    "(0..#n)",
    "(#n..#n)",
    "(#n..=#n)",
    "(0..#n).rev()",
    "(0..#n).step_by(#k + 1)",
    "xs.iter().copied()",
    "xs.iter().copied()",
    "xs.iter().rev().copied()",
    "#i.take(#n)",
    "#i.skip(#n)",
    "#i.chain(#i)",
    "#i.zip(#i).map(|p| p.0)",
    "#i.filter(|x| x % 2 == 0)",
    "#i.map(|x| { enter!(); tick!(); x })",
    "#i.enumerate().map(|p| p.0)",
    "#i.take_while(|x| *x < 4)",
    "xs.chunks(#k + 1).map(|c| c.len())",
    "xs.windows(#k + 1).map(|c| c.len())",
    "rows.iter().map(|r| r.len())",
    "rows.iter().flatten().copied()",
    "w.clone().into_iter()",
    "opt.into_iter()",
];
const SIMPLE: &[&str] = &[
    "tick!();",
    "tick!();",
    "tick!();",
    "tick!(#n);",
    "tick!(0.5);",
    "tick!(-1);",
    "tick!(s);",
    "#v = #n;",
    "#v = #n;",
    "#v += #k;",
    "#v += 1;",
    "#v -= 1;",
    "#v /= 2;",
    "#v *= 2;",
    "s -= 1;",
    "s += 2;",
    "s /= 2;",
    "s = -s;",
    "s %= 3;",
    "s = #n as i32 - 2;",
    "small = small.wrapping_sub(1);",
    "small = (s as u8) >> 5;",
    "flag = #c;",
    "opt = Some(#n);",
    "#v = opt.take().unwrap_or(0);",
    "#w.push(#n);",
    "#w.push(#k);",
    "#w.pop();",
    "#w.clear();",
    "{ let n = #n; #w.truncate(n); }",
    "#w.extend_from_slice(xs);",
    "{ let n = #n; #w.resize(n, 1); }",
    "#w.retain(|x| { enter!(); tick!(); x % 2 == 0 });",
    "#w.insert(0, 1);",
    "#w.sort_unstable();",
    "std::mem::swap(v, &mut w);",
    "w = std::mem::take(v);",
    "v.append(&mut w);",
    "w = #i.collect();",
    "w = vec![1; #n];",
    "w = std::mem::take(&mut w).into_iter().filter(|x| x % 2 == 0).collect();",
    "{ let n = #n; #w.reserve(n); }",
    "#w.shrink_to_fit();",
    "w = std::mem::take(v).into_boxed_slice().into_vec();",
    "std::mem::forget(std::mem::take(&mut w));",
    "text = text.clone() + \"ab\";",
    "if let List::Cons(_, rest) = std::mem::replace(&mut own, List::Nil) { own = *rest; }",
    "std::mem::swap(&mut a, &mut b);",
    "xs = &xs[#n..];",
    "xs = &xs[..xs.len() / 2];",
    "if let [_, rest @ ..] = xs { xs = rest; }",
    "if let List::Cons(_, rest) = list { list = rest; }",
    "own = List::Cons(#n, Box::new(std::mem::replace(&mut own, List::Nil)));",
    "own = reverse(std::mem::replace(&mut own, List::Nil));",
    "own = copy(list);",
    "push_back(&mut own);",
    "grow(&mut #v);",
    "*pick(flag, &mut a, &mut c) += 2;",
    "pick(flag, &mut *v, &mut w).push(1);",
    "{ let r = &mut #v; *r += 1; tick!(*r); }",
    "if let Some(x) = #w.last_mut() { *x += 3; }",
    "if let Some(x) = &mut opt { *x += 2; }",
    "for x in #w.iter_mut() { round!(); *x += 1; }",
    "text.push('é');",
    "text = format!(\"{text}{a}\");",
    "assert!(#c);",
    "#v = #f;",
    "#f;",
    "#v = visit(tree);",
];
const COMPOUND: &[&str] = &[
    "if #c { #B }",
    "if #c { #B } else { #B }",
    "match #n { 0 => { #B } 1..=2 => { #B } _ => { #B } }",
    "if let Some(x) = opt { #v = x; #B }",
    "for _ in #i { #L }",
    "for _ in #i { #L }",
    "for i in #i { #v = i; #L }",
    "for _ in s..#k { #L }",
    "for row in rows { round!(); for _ in row { #L } }",
    "while #v1 < #n { #v1 += 1; #L }",
    "while #v1 > 0 { #v1 -= 1; #L }",
    "while #v1 > #k { #v1 /= 2; #L }",
    "#v1 = 1; while #v1 < #n { #v1 *= 2; #L }",
    "while #c { #L }",
    "while a < b { c = (a + b) / 2; if #c { a = c + 1; } else { b = c; } #L }",
    "while let Some(x) = #w.pop() { c = x; #L }",
    "while let [_, rest @ ..] = xs { xs = rest; #L }",
    "while let List::Cons(_, rest) = list { list = rest; #L }",
    "while s != 0 { s -= s.signum(); #L }",
    "{ let mut f = || { #F }; f(); if FLIP { f(); } }",
    "{ let n = #n; (0..n).for_each(|_| { #F }); }",
    "twice(|| { #F });",
    "{ let f: &mut dyn FnMut() = &mut || { #F }; f(); }",
    "{ let _noisy = Noisy(#n); #B }",
    "{ let boxed = Box::new(#n); if #c { drop(boxed); } #B }",
    "{ let copies = rows.to_vec(); #B }",
];
const JUMPS: &[&str] = &[
    "if #c { break; }",
    "if #c { continue; }",
    "if #c { tick!(); break; }",
];
const RECURSIVE: &[&str] = &[
    "if a > 0 { #v = #r(a - 1, #n, s, xs, v, rows, list, tree); }",
    "if a > 1 { #r(a / 2, b, s, xs, v, rows, list, tree); }",
    "if let [_, rest @ ..] = xs { #r(a, #n, s, rest, v, rows, list, tree); }",
    "if xs.len() > 1 { let (l, r) = xs.split_at(xs.len() / 2); #r(a, b, s, l, v, rows, list, tree); #r(a, b, s, r, v, rows, list, tree); }",
    "if let List::Cons(_, rest) = list { #v = #r(#n, b, s, xs, v, rows, rest, tree); }",
    "if let Tree::Node(l, r) = tree { #r(a, b, s, xs, v, rows, list, l); if #c { #r(a, b, s, xs, v, rows, list, r); } }",
    "if v.pop().is_some() { #r(a, b, s, xs, v, rows, list, tree); }",
    "for i in 0..usize::min(a, 2) { round!(); #r(i, b, s, xs, v, rows, list, tree); }",
];

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % limit as u64) as usize
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }
}

/// Where a part goes.
#[derive(Clone, Copy, Default)]
struct Place {
    /// How deep in statements, and in expressions.
    nesting: usize,
    depth: usize,
    can_jump: bool,
    is_in_closure: bool,
}

struct Writer<'a> {
    random: &'a mut Random,
    index: usize,
}

impl Writer<'_> {
    /// A template from the list, and one with no expression inside it once the expression is deep.
    fn choose(&mut self, templates: &[&'static str], at: Place) -> String {
        loop {
            let template = self.random.pick(templates);
            let is_leaf = !["#n", "#c", "#i", "#x"]
                .iter()
                .any(|part| template.contains(part));
            if is_leaf || self.random.below(3) >= at.depth {
                return self.fill(
                    template,
                    Place {
                        depth: at.depth + 1,
                        ..at
                    },
                );
            }
        }
    }

    fn statements(&mut self, at: Place) -> String {
        let inner = Place {
            nesting: at.nesting + 1,
            depth: 0,
            ..at
        };
        let statement = |_| match self.random.below(10) {
            0 if at.can_jump => self.choose(JUMPS, inner),
            1 if !at.is_in_closure && self.random.below(3) == 0 => {
                self.fill("if #c { return #n; }", inner)
            }
            1..=5 if self.random.below(3) >= at.nesting => self.choose(COMPOUND, inner),
            6 => "tick!();".to_owned(),
            _ => self.choose(SIMPLE, inner),
        };
        let count = if at.nesting == 0 { 3 } else { 2 };
        (0..count).map(statement).collect::<Vec<_>>().join("\n")
    }

    fn fill(&mut self, template: &str, at: Place) -> String {
        let (mut parts, mut repeated) = (template.split('#'), None);
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (kind, rest) = part.split_at(1);
            let mut filled = match kind {
                "n" => self.choose(NUMBERS, at),
                "c" => format!("({})", self.choose(CONDITIONS, at)),
                "x" => self.choose(SLICES, at),
                "i" => self.choose(ITERATORS, at),
                "v" => self.random.pick(&["a", "b", "c"]).to_owned(),
                "w" => self.random.pick(&["v", "w"]).to_owned(),
                "k" => self.random.below(4).to_string(),
                "r" => format!("f{}", self.index),
                "B" => self.statements(at),
                "L" => format!(
                    "round!(); {}",
                    self.statements(Place {
                        can_jump: true,
                        ..at
                    })
                ),
                "F" => format!(
                    "enter!(); {}",
                    self.statements(Place {
                        can_jump: false,
                        is_in_closure: true,
                        ..at
                    })
                ),
                // Calls stay within a group of three, so that one function with no bound spoils few.
                _ if self.index.is_multiple_of(3) => "visit(tree)".to_owned(),
                _ => {
                    let call = format!(
                        "{{ let (p, q) = (#n, #n); f{}(p, q, s, xs, v, rows, list, tree) }}",
                        self.index - 1
                    );
                    self.fill(&call, Place { depth: 2, ..at })
                }
            };
            let rest = rest.strip_prefix('1').map_or(rest, |rest| {
                filled = repeated.get_or_insert_with(|| filled.clone()).clone();
                rest
            });
            text += &(filled + rest);
        }
        text
    }
}

/// The function `f<index>`, which may call itself and the one before it.
pub fn function(random: &mut Random, index: usize) -> String {
    let mut writer = Writer { random, index };
    let body = if writer.random.below(4) == 0 {
        let inner = Place {
            nesting: 1,
            ..Place::default()
        };
        format!(
            "{}\n{}\n{}",
            writer.statements(Place {
                nesting: 3,
                ..inner
            }),
            writer.choose(RECURSIVE, inner),
            writer.statements(inner)
        )
    } else {
        writer.statements(Place::default())
    };
    format!(
        "pub fn f{index}({PARAMETERS}) -> usize {{\nenter!(); {LOCALS}\n{body}\n{}\n}}\n",
        writer.choose(
            NUMBERS,
            Place {
                depth: 2,
                ..Place::default()
            }
        )
    )
}
