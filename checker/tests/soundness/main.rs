//! Generated programs, compiled by rustc and run with counters: no run may exceed an inferred bound.
//!
//! `COSTCHECK_SEEDS=0..50` runs more batches than the one that runs by default.

mod programs;

use costcheck_checker::report::{self, Checker, Proposal, Request};
use costcheck_checker::source::CrateSpec;
use costcheck_checker::spec::{Budget, Expr, Key, Metric, Term, parse_budget};
use costcheck_checker::verdict::Verdict;
use programs::Random;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

const FUNCTIONS: usize = 60;
const INPUTS: usize = 60;
/// In the order in which the harness prints them.
const COSTS: [(Key, Metric); 6] = [
    (Key::Work, Metric::Ticks),
    (Key::Work, Metric::Calls),
    (Key::Work, Metric::Steps),
    (Key::Stack, Metric::Steps),
    (Key::Allocs, Metric::Steps),
    (Key::Heap, Metric::Steps),
];
/// For the checker, the counters of the harness are nothing at all.
const NO_COUNTERS: &str = "use costcheck::tick; macro_rules! round { () => {} } macro_rules! enter { () => {} } macro_rules! if_running { ($body:block) => { $body } }\n";
const SHARED: &str = include_str!("parts/shared.rs");

/// The arguments as Rust, and the value of each size term.
struct Input {
    text: String,
    sizes: BTreeMap<String, f64>,
}

fn height(nodes: usize) -> usize {
    if nodes == 0 {
        0
    } else {
        1 + height(nodes / 4).max(height(nodes - 1 - nodes / 4))
    }
}

fn input(random: &mut Random, reach: usize) -> Input {
    let numbers = |random: &mut Random| {
        (0..random.below(reach))
            .map(|_| random.below(reach))
            .collect::<Vec<usize>>()
    };
    let (a, b, s, nodes) = (
        random.below(reach),
        random.below(reach),
        random.below(2 * reach) as i32 - reach as i32,
        random.below(reach),
    );
    let (xs, v, list) = (numbers(random), numbers(random), numbers(random));
    let rows: Vec<Vec<usize>> = (0..random.below(reach.min(5)))
        .map(|_| numbers(random))
        .collect();
    let mut sizes = BTreeMap::from([("s".to_owned(), f64::from(s))]);
    let mut set = |name: String, value: usize| sizes.insert(name, value as f64);
    let plain = [
        ("a", a),
        ("b", b),
        ("len(xs)", xs.len()),
        ("len(v)", v.len()),
        ("capacity(v)", v.len()),
        ("sum(capacity(rows[_]))", rows.concat().len()),
        ("len(rows)", rows.len()),
        ("size(list)", list.len()),
        ("height(list)", list.len()),
        ("count(list, Nil)", 1),
        ("size(tree)", nodes),
        ("height(tree)", height(nodes)),
        ("count(tree, Leaf)", nodes + 1),
    ];
    plain
        .into_iter()
        .for_each(|(name, value)| _ = set(name.to_owned(), value));
    for (name, all) in [
        ("xs[_]", &xs),
        ("v[_]", &v),
        ("list[_]", &list),
        ("len(rows[_])", &rows.iter().map(Vec::len).collect()),
        ("rows[_][_]", &rows.concat()),
    ] {
        set(format!("sum({name})"), all.iter().sum());
        set(
            format!("max({name})"),
            all.iter().copied().max().unwrap_or(0),
        );
    }
    let rows: Vec<String> = rows.iter().map(|row| format!("&{row:?}")).collect();
    Input {
        text: format!(
            "({a}, {b}, {s}, &{xs:?}, &{v:?}, &[{}], &{list:?}, {nodes})",
            rows.join(", ")
        ),
        sizes,
    }
}

fn evaluate(expr: &Expr, input: &Input) -> f64 {
    let size = |term: &Term| {
        Some(
            *input
                .sizes
                .get(&term.to_string())
                .unwrap_or_else(|| panic!("no value for `{term}`")),
        )
    };
    expr.value(&size).unwrap_or(f64::INFINITY)
}

/// For each run that ended, the function, the input and its [`COSTS`].
fn measure(seed: u64, functions: &[String], inputs: &[Input]) -> Vec<(usize, usize, Vec<f64>)> {
    let binary = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("generated-{seed}"));
    let names: Vec<String> = (0..functions.len())
        .map(|index| format!("f{index}"))
        .collect();
    let inputs: Vec<&str> = inputs.iter().map(|input| &input.text[..]).collect();
    let tables = format!(
        "const FUNCTIONS: &[Function] = &[{}];\nconst INPUTS: &[Input] = &[{}];\n",
        names.join(", "),
        inputs.join(",\n")
    );
    std::fs::write(
        binary.with_extension("rs"),
        [
            include_str!("parts/harness.rs"),
            SHARED,
            &functions.concat(),
            &tables,
        ]
        .concat(),
    )
    .unwrap();
    let flags = ["--edition=2024", "--cap-lints=allow", "-Cdebuginfo=0", "-o"];
    let built = Command::new("rustc")
        .args(flags)
        .arg(&binary)
        .arg(binary.with_extension("rs"))
        .output()
        .unwrap();
    assert!(
        built.status.success(),
        "seed {seed}: {}",
        String::from_utf8_lossy(&built.stderr)
    );
    let (mut runs, mut next) = (Vec::new(), 0);
    while next < functions.len() {
        for line in String::from_utf8(
            Command::new(&binary)
                .arg(next.to_string())
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap()
        .lines()
        {
            match line.strip_prefix("start ") {
                Some(index) => next = index.parse::<usize>().unwrap() + 1,
                None => {
                    let numbers: Vec<f64> = line
                        .split(' ')
                        .map(|number| number.parse().unwrap())
                        .collect();
                    runs.push((
                        numbers[0] as usize,
                        numbers[1] as usize,
                        numbers[2..].to_vec(),
                    ));
                }
            }
        }
    }
    std::fs::remove_file(binary).unwrap();
    runs
}

/// For each of the [`COSTS`], the bound of each function that has one. Each must be proved as a budget.
fn infer(source: String) -> Vec<BTreeMap<String, Expr>> {
    let work = move || {
        let checker = Checker::open(
            Box::new(BTreeMap::from([(PathBuf::from("generated.rs"), source)])),
            &CrateSpec::single_file("generated.rs"),
        )
        .unwrap();
        let bounds = |(key, metric): (Key, Metric)| {
            let request = Request::Infer {
                keys: vec![key.clone()],
                metric: metric.clone(),
            };
            let functions = checker.functions(&request);
            let found =
                |(function, report): (_, report::FunctionReport)| match &report.bounds[0].found {
                    Ok(found) => {
                        let pasted = Request::Judge(Proposal {
                            path: report.path.clone(),
                            position: report.location.start,
                            key: key.clone(),
                            metric: metric.clone(),
                            budget: found.exact.clone(),
                        });
                        let verdict = checker.report(function, &pasted).budgets[0].verdict;
                        assert_eq!(
                            verdict,
                            Verdict::Proved,
                            "{}: {key:?} in {metric:?} is `{}`",
                            report.path,
                            found.exact
                        );
                        // An order of growth allows any constant, so no run can exceed it.
                        match parse_budget(&found.exact).unwrap() {
                            Budget::Exact(bound) => Some((report.path, bound)),
                            Budget::Order(_) | Budget::Unlimited => None,
                        }
                    }
                    Err(reason) if reason.what.contains("the checker failed") => {
                        panic!("{}: {reason}", report.path)
                    }
                    Err(_) => None,
                };
            let reports = checker.reports(&functions, &request, 2);
            functions
                .into_iter()
                .zip(reports)
                .filter_map(found)
                .collect()
        };
        COSTS.map(bounds).into()
    };
    report::spawn(work).unwrap().join().unwrap()
}

/// The runs that exceed a bound, and the number of bounds. The checker is shown `shown(source)`.
fn overruns(seed: u64, count: usize, shown: fn(String) -> String) -> (Vec<String>, usize) {
    let mut random = Random(seed);
    let functions: Vec<String> = (0..count)
        .map(|index| programs::function(&mut random, index))
        .collect();
    let inputs: Vec<Input> = (0..INPUTS)
        .map(|at| input(&mut random, 2 + at / 5))
        .collect();
    let runs = measure(seed, &functions, &inputs);
    let bounds = infer(shown([NO_COUNTERS, SHARED, &functions.concat()].concat()));
    let mut found = BTreeMap::new();
    for (function, at, measured) in runs {
        for (cost, bound) in bounds
            .iter()
            .enumerate()
            .filter_map(|(cost, bounds)| Some((cost, bounds.get(&format!("f{function}"))?)))
        {
            if measured[cost] > evaluate(bound, &inputs[at]).max(0.0) * (1.0 + 1e-12) + 1e-9 {
                let describe = || {
                    format!(
                        "seed {seed}: {:?} is {} on {}, over `{bound}`, in\n{}",
                        COSTS[cost], measured[cost], inputs[at].text, functions[function]
                    )
                };
                found.entry((function, cost)).or_insert_with(describe);
            }
        }
    }
    (
        found.into_values().collect(),
        bounds
            .iter()
            .flat_map(BTreeMap::keys)
            .filter(|name| name.starts_with('f'))
            .count(),
    )
}

#[test]
fn no_run_exceeds_an_inferred_bound() {
    let seeds = std::env::var("COSTCHECK_SEEDS").unwrap_or_else(|_| "0..1".to_owned());
    let (first, end) = seeds.split_once("..").expect("COSTCHECK_SEEDS is a range");
    let mut all = Vec::new();
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        let (found, bounds) = overruns(seed, FUNCTIONS, |source| source);
        println!(
            "seed {seed}: {bounds} bounds of {}, {} exceeded\n{}",
            FUNCTIONS * COSTS.len(),
            found.len(),
            found.join("\n")
        );
        assert!(
            bounds > FUNCTIONS * COSTS.len() / 3,
            "too few bounds for the test to mean much"
        );
        all.extend(found);
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn a_checker_that_miscounts_is_caught() {
    let (found, _) = overruns(u64::MAX, 15, |source| {
        source.replace("tick!();", "tick!(0.9);")
    });
    assert!(!found.is_empty());
}
