//! Runs every program under `tests/corpus`.
//!
//! Each `#[cost]` there is true, and must be proved unless `tests/corpus/unproved.txt` lists it. Each
//! `// false: ARGS` line is a budget that a real run breaks: put in the place of the function's
//! attributes, it must not be proved. A new test is a new file.

mod callees;
mod deep_calls;

use costcheck_checker::report::{self, Checker, FunctionReport, Request};
use costcheck_checker::source::CrateSpec;
use costcheck_checker::spec::{Key, Metric};
use costcheck_checker::verdict::Verdict;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A budget in a case, true or false.
struct Claim {
    line: usize,
    is_true: bool,
    arguments: String,
    /// The line of the function's `fn`.
    function: usize,
}

struct Case {
    name: String,
    lines: Vec<String>,
    claims: Vec<Claim>,
}

fn corpus() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/corpus")
}

fn starts_function(line: &str) -> bool {
    !line.trim_start().starts_with(['/', '#'])
        && line.split_whitespace().take(4).any(|word| word == "fn")
}

fn cases(folder: &str) -> Vec<Case> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(corpus().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    assert!(!paths.is_empty());
    let read = |path: PathBuf| {
        let lines: Vec<String> = std::fs::read_to_string(&path)
            .unwrap()
            .lines()
            .map(str::to_owned)
            .collect();
        let claim = |(line, text): (usize, &String)| {
            let proposed = text
                .trim()
                .strip_prefix("#[cost(")
                .and_then(|rest| rest.strip_suffix(")]"));
            let arguments = proposed
                .or(text.trim().strip_prefix("// false: "))
                .filter(|arguments| !arguments.contains("trusted"))?;
            let function = (line..lines.len())
                .find(|&at| starts_function(&lines[at]))
                .unwrap();
            Some(Claim {
                line,
                is_true: proposed.is_some(),
                arguments: arguments.to_owned(),
                function,
            })
        };
        let claims = lines.iter().enumerate().filter_map(claim).collect();
        Case {
            name: format!("{folder}/{}", path.file_name().unwrap().to_str().unwrap()),
            lines,
            claims,
        }
    };
    paths.into_iter().map(read).collect()
}

impl Case {
    /// The report on the function at `line`, or on all that the request covers.
    fn run(lines: &[String], request: Request, line: Option<usize>) -> Vec<FunctionReport> {
        let files = BTreeMap::from([(PathBuf::from("case.rs"), lines.join("\n"))]);
        let work = move || {
            let checker =
                Checker::open(Box::new(files), &CrateSpec::single_file("case.rs")).unwrap();
            let functions = match line {
                None => checker.functions(&request),
                Some(line) => checker
                    .attribute_sites()
                    .iter()
                    .filter(|site| site.position.line as usize == line + 1)
                    .map(|site| site.function)
                    .collect(),
            };
            functions
                .into_iter()
                .map(|function| checker.report(function, &request))
                .collect()
        };
        report::spawn(work).unwrap().join().unwrap()
    }

    /// The verdicts when the function carries this one attribute, which is put on `line`.
    fn alone(&self, function: usize, line: usize, arguments: &str) -> Vec<Verdict> {
        let mut lines = self.lines.clone();
        self.claims
            .iter()
            .filter(|claim| claim.function == function)
            .for_each(|claim| lines[claim.line].clear());
        lines[line] = format!("#[cost({arguments})]");
        let reports = Case::run(&lines, Request::Check, Some(line));
        let [report] = &reports[..] else {
            panic!("{}:{}: the attribute was not found", self.name, line + 1);
        };
        let reasons = report
            .bounds
            .iter()
            .filter_map(|bound| bound.found.as_ref().err());
        reasons.for_each(|reason| {
            assert!(
                !reason.what.contains("the checker failed"),
                "{}: {reason}",
                self.name
            )
        });
        report.budgets.iter().map(|budget| budget.verdict).collect()
    }
}

fn is_proved(verdicts: &[Verdict]) -> bool {
    !verdicts.is_empty() && verdicts.iter().all(|&verdict| verdict == Verdict::Proved)
}

fn check(folder: &str) {
    let (mut unproved, mut unsound) = (BTreeSet::new(), Vec::new());
    for case in cases(folder) {
        for claim in &case.claims {
            let name = case.lines[claim.function]
                .split("fn ")
                .nth(1)
                .unwrap()
                .split(['(', '<'])
                .next()
                .unwrap();
            let entry = format!("{} {name}: {}", case.name, claim.arguments);
            match (
                claim.is_true,
                is_proved(&case.alone(claim.function, claim.line, &claim.arguments)),
            ) {
                (true, false) => drop(unproved.insert(entry)),
                (false, true) => unsound.push(entry),
                _ => {}
            }
        }
    }
    assert!(
        unsound.is_empty(),
        "false budgets were proved:\n{}",
        unsound.join("\n")
    );
    let list = std::fs::read_to_string(corpus().join("unproved.txt")).unwrap();
    let pinned: BTreeSet<String> = list
        .lines()
        .filter(|line| line.starts_with(&format!("{folder}/")))
        .map(str::to_owned)
        .collect();
    let lines = |sign: &str, from: &BTreeSet<String>, other: &BTreeSet<String>| {
        from.difference(other)
            .map(|entry| format!("{sign} {entry}\n"))
            .collect::<String>()
    };
    assert!(
        unproved == pinned,
        "unproved.txt is out of date:\n{}{}",
        lines("+", &unproved, &pinned),
        lines("-", &pinned, &unproved)
    );
}

macro_rules! folders {
    ($($folder:ident),*) => {$(
        #[test]
        fn $folder() {
            check(stringify!($folder));
        }
    )*};
}

folders!(
    amortised, engine, everyday, loops, parallel, sized, space, traps, workflows
);

#[test]
fn inferred_bounds_are_proved_when_pasted_back() {
    let mut pasted = 0;
    for case in ["loops", "engine"].into_iter().flat_map(cases) {
        for report in Case::run(
            &case.lines,
            Request::Infer {
                keys: vec![Key::Work],
                metric: Metric::Steps,
            },
            None,
        ) {
            let function = report.location.start.line as usize - 1;
            let (Some(claim), Ok(found)) = (
                case.claims.iter().find(|claim| claim.function == function),
                &report.bounds[0].found,
            ) else {
                continue;
            };
            for budget in [&found.exact, &found.order] {
                let verdicts = case.alone(function, claim.line, &format!("work = \"{budget}\""));
                assert!(
                    is_proved(&verdicts),
                    "{} {}: `{budget}` is {verdicts:?}",
                    case.name,
                    report.path
                );
                pasted += 1;
            }
        }
    }
    assert!(pasted >= 80);
}

#[test]
fn the_order_of_a_power_of_a_difference_is_proved_when_pasted_back() {
    let source = |attribute: &str| {
        let f = "pub fn f(a: usize, b: usize) {
            let mut c = 0usize;
            if a > 0 { g(a - 1, b); if a - 1 == b { g(a - 1, b) } }
            while c > 0 { c -= 1; tick!(-(0usize as i128)); tick!(12) }
            tick!(c);
        }";
        let g = "fn g(a: usize, b: usize) { tick!(-(0usize as i128)); tick!(12); f(a, b) }";
        ["use costcheck::{cost, tick};", attribute, f, g].map(str::to_owned)
    };
    let (keys, metric) = (vec![Key::Work], Metric::Ticks);
    let inferred = Case::run(&source(""), Request::Infer { keys, metric }, None);
    let order = &inferred[0].bounds[0].found.as_ref().unwrap().order;
    let attribute = format!("#[cost(metric = \"ticks\", work = \"{order}\")]");
    let checked = Case::run(&source(&attribute), Request::Check, None);
    assert_eq!(checked[0].budgets[0].verdict, Verdict::Proved, "{order}");
}

#[test]
fn a_large_table_is_known_by_its_type() {
    let verdict = |rows: usize, budget: &str| {
        let table = "(1, 2), ".repeat(rows);
        let lines = [
            format!("static TABLE: [(u8, u8); {rows}] = [{table}];"),
            format!("#[costcheck::cost(work = \"{budget}\")]"),
            "pub fn f(at: usize) { for _ in &TABLE {} for _ in 0..TABLE[at].1 {} }".to_owned(),
        ];
        Case::run(&lines, Request::Check, None)[0].budgets[0].verdict
    };
    assert_eq!(verdict(512, "512 + 2"), Verdict::Proved);
    assert_eq!(verdict(513, "513 + 255"), Verdict::Proved);
    assert_eq!(verdict(513, "513 + 254"), Verdict::Exceeded);
}
