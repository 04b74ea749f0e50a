//! For each case in a folder of the corpus: its linear programs before and after presolve, and its time.
//!
//! `cargo bench -p costcheck-checker --bench corpus -- amortised`

use costcheck_checker::math::LpTally;
use costcheck_checker::report::{self, Checker, Request};
use costcheck_checker::source::CrateSpec;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

const REPEATS: usize = 3;

/// Milliseconds to open the case, and then to judge each of its functions.
fn time(source: &str) -> (f64, Vec<f64>) {
    let files = BTreeMap::from([(PathBuf::from("case.rs"), source.to_owned())]);
    let milliseconds = |start: Instant| start.elapsed().as_secs_f64() * 1e3;
    let start = Instant::now();
    let checker = Checker::open(Box::new(files), &CrateSpec::single_file("case.rs"))
        .expect("the case can be read");
    let opening = milliseconds(start);
    let judge = |function| {
        let start = Instant::now();
        std::hint::black_box(checker.report(function, &Request::Check));
        milliseconds(start)
    };
    (
        opening,
        checker
            .functions(&Request::Check)
            .into_iter()
            .map(judge)
            .collect(),
    )
}

/// On a new thread, which has no summaries to recall.
fn time_afresh(source: &str) -> ((f64, Vec<f64>), LpTally) {
    let source = source.to_owned();
    let thread = report::spawn(move || (time(&source), LpTally::take()));
    thread.expect("a thread").join().expect("the case ends")
}

fn run(folder: &str) {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../tests/corpus")
        .join(folder);
    let mut paths: Vec<PathBuf> = std::fs::read_dir(directory)
        .expect("a folder of the corpus")
        .map(|entry| entry.expect("a file").path())
        .collect();
    paths.sort();
    println!(
        "{folder:<28} {:>6} {:>8} {:>9} {:>8} {:>10}",
        "LPs", "rows", "presolved", "case ms", "slowest ms"
    );
    let mut all = Vec::new();
    for path in paths {
        let source = std::fs::read_to_string(&path).expect("a text file");
        let ((mut opening, mut least), tally) = time_afresh(&source);
        for _ in 1..REPEATS {
            let again = time_afresh(&source).0;
            opening = opening.min(again.0);
            least
                .iter_mut()
                .zip(again.1)
                .for_each(|(least, again)| *least = least.min(again));
        }
        let (name, slowest) = (
            path.file_stem().unwrap_or_default().to_string_lossy(),
            least.iter().copied().fold(0.0, f64::max),
        );
        println!(
            "{name:<28} {:>6} {:>8} {:>9} {:>8.1} {slowest:>10.1}",
            tally.programs,
            tally.rows,
            tally.rows_left,
            opening + least.iter().sum::<f64>()
        );
        all.extend(least);
    }
    all.sort_by(f64::total_cmp);
    let (median, slowest) = (all[all.len() / 2], all[all.len() - 1]);
    println!(
        "{} functions: median {median:.1} ms, slowest {slowest:.1} ms, {:.0} times the median\n",
        all.len(),
        slowest / median
    );
}

fn main() {
    let mut folders: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if folders.is_empty() {
        folders = ["loops", "amortised", "parallel", "workflows"]
            .map(str::to_owned)
            .into();
    }
    folders.iter().for_each(|folder| run(folder));
}
