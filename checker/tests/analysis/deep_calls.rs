//! Chains of calls so long that their upper links are inferred from what was proved of the lower ones.

use super::*;

const LEVELS: usize = 40;

/// `bottom` is the body of `f0`. In `link`, the body of each of the others, `below` is the one before.
fn chain(signature: &str, bottom: &str, link: &str, top: &str) -> Vec<String> {
    let function = |level: usize| match level {
        0 => format!("pub fn f0{signature} {{ {bottom} }}"),
        _ => format!(
            "pub fn f{level}{signature} {{ {} }}",
            link.replace("below", &format!("f{}", level - 1))
        ),
    };
    let top = top.replace("below", &format!("f{LEVELS}"));
    (0..=LEVELS).map(function).chain([top]).collect()
}

pub fn infer() -> Request {
    Request::Infer {
        keys: vec![Key::Work],
        metric: Metric::Steps,
    }
}

/// The reports on all the functions, found together.
pub fn inferred(lines: &[String]) -> Vec<FunctionReport> {
    let files = BTreeMap::from([(PathBuf::from("case.rs"), lines.join("\n"))]);
    let work = move || {
        let checker = Checker::open(Box::new(files), &CrateSpec::single_file("case.rs")).unwrap();
        checker.reports(&checker.functions(&infer()), &infer(), 2)
    };
    report::spawn(work).unwrap().join().unwrap()
}

pub fn bound(report: &FunctionReport) -> Option<&str> {
    Some(&report.bounds[0].found.as_ref().ok()?.exact)
}

/// Whether the last function is proved to keep the budget.
fn keeps(lines: &[String], budget: &str) -> bool {
    let mut lines = lines.to_vec();
    lines.insert(
        lines.len() - 1,
        format!("#[costcheck::cost(work = \"{budget}\")]"),
    );
    Case::run(&lines, Request::Check, None)[0].budgets[0].verdict == Verdict::Proved
}

#[test]
fn bounds_are_exact_and_the_same_when_asked_for_alone() {
    let link = "let mut sum = below(xs); for x in xs { sum += x } sum";
    let lines = chain(
        "(xs: &[u64]) -> u64",
        "0",
        link,
        "pub fn top(xs: &[u64]) { for _ in xs { below(xs); } }",
    );
    let together = inferred(&lines);
    assert_eq!(bound(&together[LEVELS]), Some("40*len(xs) + 40"));
    assert_eq!(together[LEVELS + 1].assumptions, together[1].assumptions);
    assert_eq!(together[1].assumptions.len(), 1);
    let alone = Case::run(&lines, infer(), None);
    assert!(alone.iter().map(bound).eq(together.iter().map(bound)));
    assert_eq!(
        bound(&together[LEVELS + 1]),
        Some("40*len(xs)^2 + 42*len(xs)")
    );
    assert!(keeps(&lines, "40*n^2 + 42*n") && !keeps(&lines, "40*n^2 + 41*n"));
}

#[test]
fn sizes_pass_up_the_chain() {
    let top = "pub fn top(v: &mut Vec<u8>) { below(v); for _ in 0..v.len() {} }";
    let lines = chain("(v: &mut Vec<u8>)", "", "below(v); v.push(1);", top);
    assert_eq!(bound(inferred(&lines).last().unwrap()), Some("len(v) + 81"));
    assert!(keeps(&lines, "n + 81") && !keeps(&lines, "n + 80"));
}

#[test]
fn a_callee_that_pays_for_itself_is_still_read_whole() {
    let top = "pub fn top(v: &mut Vec<u8>, n: usize) { for _ in 0..n { v.push(0); below(v) } }";
    let lines = chain(
        "(v: &mut Vec<u8>)",
        "while v.pop() == Some(0) {}",
        "below(v)",
        top,
    );
    let reports = inferred(&lines);
    let order = &reports[LEVELS + 1].bounds[0].found.as_ref().unwrap().order;
    assert_eq!(order, "O(len(v) + n)");
}

#[test]
fn a_missing_bound_is_traced_to_its_cause() {
    let lines = chain(
        "(x: f64)",
        "while x > 1.0 {}",
        "below(x)",
        "pub fn top() { below(2.0) }",
    );
    let reports = inferred(&lines);
    let reason = reports[LEVELS + 1].bounds[0].found.as_ref().err().unwrap();
    assert!(
        reason
            .to_string()
            .contains("no bound was found for this loop"),
        "{reason}"
    );
    assert_eq!(reason.location.as_ref().unwrap().start.line, 1);
    assert!(!keeps(&lines, "1000"));
}

#[test]
fn what_no_contract_can_state_is_not_lost() {
    let raw = "pub fn top() { let mut n = 0; below(&raw mut n); for _ in 0..n {} }";
    let boxed = "pub fn top() { below()() }";
    let guarded = "pub fn top(n: usize) { below(n) } ";
    let mut needs = chain("(n: usize)", "for _ in 0..n {}", "below(n)", guarded);
    needs[LEVELS].insert_str(0, "#[costcheck::cost(requires = \"n <= 3\")] ");
    for lines in [
        chain("(p: *mut usize)", "unsafe { *p = 1000 }", "below(p)", raw),
        chain(
            "() -> Box<dyn Fn()>",
            "Box::new(|| for _ in 0..1000 {})",
            "below()",
            boxed,
        ),
    ] {
        assert!(!keeps(&lines, "999"), "{}", lines[0]);
        let found = inferred(&lines);
        assert!(bound(&found[LEVELS + 1]).is_none_or(|bound| bound.parse::<u32>().unwrap() > 1000));
    }
    assert_eq!(bound(inferred(&needs).last().unwrap()), None);
}
