//! Writes the program of a seed: a function, and sometimes a second that it calls.
//!
//! A program draws on one or two areas of the language and keeps to a few variables, so that what one
//! statement changes is what the next depends on. It ends by paying its cost in proportion to them.

use crate::costs::Cost;
use crate::grammar::{AREAS, CORE, GRAMMAR, Mode, Names, Template};
use crate::random::Random;

/// Stand for calls until the parameters are known.
const FIRST: &str = "FIRST";
const SECOND: &str = "SECOND";
/// The kinds of expression whose values borrow nothing.
const PLAIN: [&str; 4] = ["n", "v", "c", "t"];

pub struct Program {
    pub seed: u64,
    /// One line. It starts with the function `f<seed>`.
    pub source: String,
    /// Calls that function on the harness's `arguments`.
    pub call: String,
    /// What it is judged on. It was written to pay the first.
    pub costs: Vec<Cost>,
    pub areas: Vec<&'static str>,
}

/// Where a part goes.
#[derive(Clone, Default)]
struct Place {
    /// How deep in statements, and in expressions.
    nesting: usize,
    depth: usize,
    can_jump: bool,
    can_return: bool,
    can_await: bool,
    locked: Names,
}

struct Writer {
    random: Random,
    areas: Vec<&'static str>,
    cost: Cost,
    /// The variables so far, beside those of the core, and how many there may be.
    variables: Names,
    most_variables: usize,
    statements_left: usize,
    /// What `#r` calls.
    callee: &'static str,
    has_helper: bool,
    token: usize,
}

fn is_core(name: &str) -> bool {
    ["a", "b", "c"].contains(&name)
}

impl Writer {
    fn fits(&self, template: &Template, at: &Place) -> bool {
        let is_new = |name: &&&str| !is_core(name) && !self.variables.contains(**name);
        let added = template.variables.iter().filter(is_new).count();
        let shares_all = || self.variables.iter().all(|name| GRAMMAR.is_copy(name));
        template.variables.is_disjoint(&at.locked)
            && self.variables.len() + added <= self.most_variables
            && (at.can_return || !template.moves)
            && (at.can_await || !template.text.contains(".await"))
            && (!template.text.contains("#R") || (!at.can_await && shares_all()))
    }

    /// Fills a template of the kind, if one can be filled here. Deep expressions get short ones.
    fn choose(&mut self, kind: &str, at: &Place) -> Option<String> {
        const TRIES: usize = 6;
        let fitting: Vec<&Template> = GRAMMAR.templates[kind]
            .iter()
            .filter(|template| template.area == CORE || self.areas.contains(&template.area))
            .filter(|template| self.fits(template, at))
            .collect();
        for _ in 0..TRIES {
            let mut pool = fitting.clone();
            let mut prefer = |is_wanted: &dyn Fn(&Template) -> bool| {
                if pool.iter().any(|template| is_wanted(template)) {
                    pool.retain(|template| is_wanted(template));
                }
            };
            if at.depth > 1 + self.random.below(2) {
                let own = format!("#{kind}");
                prefer(&|template| !template.text.contains(&own));
                prefer(&|template| {
                    !["#n", "#c", "#i", "#d"]
                        .iter()
                        .any(|hole| template.text.contains(hole))
                });
            }
            match self.random.below(10) {
                0..=2 => prefer(&|template| template.area == CORE),
                3..=5 if !self.variables.is_empty() => {
                    prefer(&|template| !template.variables.is_disjoint(&self.variables));
                }
                _ => prefer(&|template| template.area != CORE),
            }
            let template = *pool.get(self.random.below(pool.len().max(1)))?;
            if let Some(text) = self.fill(template, at) {
                return Some(text);
            }
        }
        None
    }

    fn fill(&mut self, template: &Template, at: &Place) -> Option<String> {
        let known = self.variables.clone();
        let named = template.variables.iter().filter(|name| !is_core(name));
        self.variables.extend(named);
        let text = self.fill_text(template.text, template.is_open, at);
        if text.is_none() {
            self.variables = known;
        }
        text
    }

    fn fill_text(&mut self, template: &str, is_open: bool, at: &Place) -> Option<String> {
        let mut at = at.clone();
        at.depth += 1;
        let lock = |at: &mut Place, text: &str| {
            let named = GRAMMAR.named_in(text).into_iter();
            at.locked
                .extend(named.filter(|name| !is_open && !GRAMMAR.is_copy(name)));
        };
        lock(&mut at, template);
        let (mut parts, mut repeated) = (template.split('#'), None);
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (kind, mut rest) = part.split_at(1);
            let mut filled = self.hole(kind, &at)?;
            if let Some(after) = rest.strip_prefix('1') {
                (filled, rest) = (repeated.get_or_insert(filled).clone(), after);
            }
            if !PLAIN.contains(&kind) && kind != kind.to_uppercase() {
                lock(&mut at, &filled);
            }
            text += &(filled + rest);
        }
        Some(text)
    }

    fn hole(&mut self, kind: &str, at: &Place) -> Option<String> {
        let within = |can_jump, can_return, can_await| Place {
            can_jump,
            can_return,
            can_await,
            ..at.clone()
        };
        Some(match kind {
            "[" => "#[".to_owned(),
            "{" => "{ enter!(); tick!();".to_owned(),
            "o" => "round!();".to_owned(),
            "e" => "enter!();".to_owned(),
            "k" => self.random.below(4).to_string(),
            "c" => format!("({})", self.choose("c", at)?),
            "t" => self.payment(4, at),
            "g" => {
                let kind = format!("token.{}", self.cost.name());
                // The same everywhere in a program, so that tokens have one type.
                let tokens = &GRAMMAR.templates[&*kind];
                self.fill(&tokens[self.token % tokens.len()], at)?
            }
            "r" => self.callee.to_owned(),
            "R" => {
                self.most_variables = self.variables.len();
                self.callee.to_owned()
            }
            "B" => self.block(at),
            "N" => self.block(&within(false, false, false)),
            "L" => format!(
                "round!(); {}",
                self.block(&within(true, at.can_return, at.can_await))
            ),
            "F" => format!("enter!(); {}", self.block(&within(false, false, false))),
            "A" => format!("enter!(); {}", self.block(&within(false, false, true))),
            "P" => {
                let mut at = within(false, false, false);
                let all = GRAMMAR.variables.keys();
                at.locked.extend(all.filter(|name| !GRAMMAR.is_copy(name)));
                let body = self.block(&at);
                let copy = |name| format!("let mut {name} = {name}; ");
                let copies: String = GRAMMAR.named_in(&body).into_iter().map(copy).collect();
                format!("enter!(); {copies}{body}")
            }
            _ => self.choose(kind, at)?,
        })
    }

    /// Pays an amount one time in `rarity`, and otherwise a unit.
    fn payment(&mut self, rarity: usize, at: &Place) -> String {
        let kind = if self.random.one_in(rarity) {
            "amount"
        } else {
            "unit"
        };
        let templates = &GRAMMAR.templates[&*format!("{kind}.{}", self.cost.name())];
        let template = &templates[self.random.below(templates.len())];
        self.fill(template, at).unwrap_or_default()
    }

    fn statement(&mut self, at: &Place) -> Option<String> {
        self.statements_left = self.statements_left.checked_sub(1)?;
        match self.random.below(20) {
            0..=2 if at.can_jump => self.choose("jump", at),
            3 if at.can_return => self.fill_text("if #c { return #n; }", false, at),
            4..=8 if self.has_helper && at.locked.is_empty() && at.can_return => {
                self.fill_text(&format!("#v = {SECOND};"), false, at)
            }
            _ if self.random.below(5) > at.nesting => self.choose("compound", at),
            _ => self.choose("simple", at),
        }
    }

    fn block(&mut self, at: &Place) -> String {
        let at = Place {
            nesting: at.nesting + 2,
            depth: 0,
            ..at.clone()
        };
        let mut parts: Vec<String> = self.statement(&at).into_iter().collect();
        if self.random.one_in(3) {
            parts.extend(self.statement(&at));
        }
        if parts.is_empty() || self.random.one_in(2) {
            let place = self.random.below(parts.len() + 1);
            parts.insert(place, self.payment(4, &at));
        }
        parts.join(" ")
    }

    /// A function's statements and its result, with a recursive call among them if it has a callee.
    fn body(&mut self, statements: usize, callee: Option<&'static str>, can_await: bool) -> String {
        let at = Place {
            nesting: 2,
            can_return: true,
            can_await,
            ..Place::default()
        };
        self.statements_left = statements;
        self.callee = callee.unwrap_or_default();
        let recursion = callee.and_then(|_| self.choose("recursion", &at));
        let mut parts = Vec::new();
        while self.statements_left > 0 {
            parts.extend(self.statement(&at));
        }
        if let Some(recursion) = recursion {
            parts.insert(self.random.below(parts.len() + 1), recursion);
        }
        parts.push(self.payment(if callee.is_some() { 3 } else { 1 }, &at));
        parts.extend(self.fill_text("#v", false, &at));
        parts.join(" ")
    }

    /// Declares the locals that the body names. Each starts from parameters alone.
    fn with_locals(&mut self, body: &str) -> String {
        let mut text = String::new();
        for name in GRAMMAR.named_in(body) {
            let variable = &GRAMMAR.variables[name];
            if !variable.starts.is_empty() {
                let start = self.random.pick(&variable.starts);
                let start = self.fill_text(start, false, &Place::default());
                text += &format!("let mut {name}: {} = {}; ", variable.ty, start.unwrap());
            }
        }
        text + body
    }
}

/// Half of all programs are judged on ticks first, which show the most.
fn costs(random: &mut Random, areas: &[&str]) -> Vec<Cost> {
    use Cost::*;
    let first = if areas.contains(&"parallel") {
        random.pick(&[Depth, Depth, Depth, Held, Held, Spent, Ticks, Heap])
    } else if areas.contains(&"threads") {
        random.pick(&[Depth, Depth, Depth, Ticks, Ticks, Calls, Spent, Held])
    } else if areas.contains(&"layers") {
        random.pick(&[Ticks, Ticks, Calls, Steps])
    } else if areas.contains(&"lifetimes") {
        random.pick(&[Ticks, Ticks, Held, Held, Heap, Heap, Calls, Stack])
    } else if random.one_in(2) {
        Ticks
    } else {
        random.pick(&[
            Calls, Steps, Steps, Stack, Stack, Allocs, Allocs, Heap, Heap, Heap, Spent, Held,
        ])
    };
    let second = random.pick(&[Ticks, Calls, Steps, Stack, Allocs, Heap]);
    let mut costs = vec![first, second];
    costs.dedup();
    costs
}

pub fn program(seed: u64) -> Program {
    let mut random = Random(seed.wrapping_mul(0x2545_f491_4f6c_dd1d));
    let mut areas = vec![random.pick(&AREAS[1..]).0];
    if areas == ["layers"] || random.one_in(3) {
        areas.push(random.pick(&AREAS[1..]).0);
    }
    let is_deep = areas.contains(&"layers");
    let costs = costs(&mut random, &areas);
    let statements = random.pick(&[1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 6]);
    let is_async = areas.contains(&"futures");
    let mut writer = Writer {
        most_variables: random.pick(&[1, 2, 2, 3]),
        token: random.below(2),
        random,
        areas,
        cost: costs[0],
        variables: Names::new(),
        statements_left: 0,
        callee: FIRST,
        has_helper: false,
    };
    let bodies = match if is_deep { 3 } else { writer.random.below(16) } {
        0 | 1 => vec![writer.body(statements / 2, Some(FIRST), is_async)],
        2 => {
            let first = writer.body(statements / 2, Some(SECOND), is_async);
            vec![
                first,
                format!("{} {FIRST}", writer.payment(4, &Place::default())),
            ]
        }
        3 | 4 => {
            let start = if is_deep { "a = sink(a); " } else { "" };
            let second = start.to_owned() + &writer.body(1, None, is_async);
            writer.has_helper = true;
            let first = writer.body(statements - 1, None, is_async);
            vec![format!("c = {SECOND}; {first}"), second]
        }
        _ => vec![writer.body(statements, None, is_async)],
    };
    let bodies: Vec<String> = bodies.iter().map(|body| writer.with_locals(body)).collect();
    Program {
        areas: writer.areas,
        ..assemble(seed, &bodies, is_async, costs)
    }
}

/// Gives the functions the parameters that any of them names.
fn assemble(seed: u64, bodies: &[String], is_async: bool, costs: Vec<Cost>) -> Program {
    let mut parameters = GRAMMAR.named_in(&bodies.join(" "));
    parameters.retain(|name| GRAMMAR.variables[name].starts.is_empty());
    let list = |each: &dyn Fn(&str) -> String| {
        let all: Vec<String> = parameters.iter().map(|name| each(name)).collect();
        all.join(", ")
    };
    let declared = list(&|name| format!("mut {name}: {}", GRAMMAR.variables[name].ty));
    let passed = list(&|name| match GRAMMAR.variables[name].mode {
        Mode::Owned => format!("std::mem::take(&mut {name})"),
        _ => name.to_owned(),
    });
    let call = |letter: char| match is_async {
        true => format!("Box::pin({letter}{seed}({passed})).await"),
        false => format!("{letter}{seed}({passed})"),
    };
    let keyword = if is_async { "async fn" } else { "fn" };
    let generics = if declared.contains("; N]") {
        "<const N: usize>"
    } else {
        ""
    };
    let function = |(letter, body): (char, &String)| {
        let body = body.replace(FIRST, &call('f')).replace(SECOND, &call('g'));
        format!(
            "pub {keyword} {letter}{seed}{generics}({declared}) -> usize {{ enter!(); {body} }} "
        )
    };
    let call = format!("f{seed}({})", list(&|name| format!("arguments.{name}")));
    Program {
        seed,
        source: ['f', 'g'].into_iter().zip(bodies).map(function).collect(),
        call: if is_async {
            format!("block_on({call})")
        } else {
            call
        },
        costs,
        areas: Vec::new(),
    }
}
