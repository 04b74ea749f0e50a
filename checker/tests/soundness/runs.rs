//! Has rustc compile programs together with `native/`, and runs them.

use crate::programs::Program;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

/// What the programs build on. Both rustc and the checker read it.
pub const LIBRARY: &str = concat!(
    include_str!("library/control.rs"),
    include_str!("library/borrows.rs"),
    include_str!("library/data.rs"),
    include_str!("library/iterators.rs"),
    include_str!("library/traits.rs"),
    include_str!("library/functions.rs"),
    include_str!("library/contracts.rs"),
    include_str!("library/layers.rs"),
);

pub struct Run {
    pub input: usize,
    /// `None` if it panicked or ran out of fuel.
    pub result: Option<f64>,
    /// The peak of each `Cost`.
    pub costs: Vec<f64>,
}

fn source(programs: &[Program]) -> String {
    // Each is in a block of its own, since a seed may come twice.
    let entry = |program: &Program| {
        let (seed, source, call) = (program.seed, &program.source, &program.call);
        format!("({seed}, |arguments| {{ {source} {call} }}),\n")
    };
    let is_code = |line: &&str| !line.trim_start().starts_with("#[costcheck::");
    let library: String = LIBRARY.split_inclusive('\n').filter(is_code).collect();
    [
        concat!("mod random {\n", include_str!("random.rs"), "}\n"),
        concat!("mod inputs {\n", include_str!("inputs.rs"), "}\n"),
        include_str!("native/counters.rs"),
        include_str!("native/parallel.rs"),
        include_str!("native/arguments.rs"),
        include_str!("native/driver.rs"),
        &library,
        "const PROGRAMS: &[(u64, fn(Arguments) -> usize)] = &[\n",
        &programs.iter().map(entry).collect::<String>(),
        "];\n",
    ]
    .concat()
}

/// The runs of each program, or what rustc has against them.
pub fn measure(programs: &[Program]) -> Result<Vec<Vec<Run>>, String> {
    static BUILDS: AtomicUsize = AtomicUsize::new(0);
    let build = BUILDS.fetch_add(1, Ordering::Relaxed);
    let name = format!("generated-{}-{build}", std::process::id());
    let binary = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let file = binary.with_extension("rs");
    std::fs::write(&file, source(programs)).unwrap();
    let built = Command::new("rustc")
        .args([
            "--edition=2024",
            "--cap-lints=allow",
            "--error-format=short",
        ])
        .args(["-Cdebuginfo=0", "-Ccodegen-units=1", "-o"])
        .args([&binary, &file])
        .output()
        .unwrap();
    if !built.status.success() {
        return Err(String::from_utf8_lossy(&built.stderr).into_owned());
    }
    let mut runs: Vec<Vec<Run>> = Vec::new();
    while runs.len() < programs.len() {
        let first = runs.len();
        let output = Command::new(&binary).arg(first.to_string()).output();
        for line in String::from_utf8(output.unwrap().stdout).unwrap().lines() {
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["start", _] => runs.push(Vec::new()),
                [input, result, ref costs @ ..] => runs.last_mut().unwrap().push(Run {
                    input: input.parse().unwrap(),
                    result: result.parse().ok(),
                    costs: costs.iter().map(|cost| cost.parse().unwrap()).collect(),
                }),
                _ => panic!("the harness printed `{line}`"),
            }
        }
        assert!(runs.len() > first, "the harness did not start");
    }
    std::fs::remove_file(binary).unwrap();
    std::fs::remove_file(file).unwrap();
    Ok(runs)
}
