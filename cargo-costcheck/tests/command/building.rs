//! `cargo build` and the command agree.

use super::*;

impl Scratch {
    pub fn cargo(&self, args: &str) -> Run {
        self.with_cargo(Command::new(env!("CARGO")), args)
    }

    /// The scratch crates share one target directory, so that costcheck is built once.
    pub fn with_cargo(&self, mut cargo: Command, args: &str) -> Run {
        let lock = self.0.path().join("Cargo.lock");
        if !lock.exists() {
            std::fs::copy(checkout().join("Cargo.lock"), lock).unwrap();
        }
        cargo
            .env(
                "CARGO_TARGET_DIR",
                Path::new(env!("CARGO_TARGET_TMPDIR")).join("scratch"),
            )
            .env("CARGO_TERM_COLOR", "never");
        self.run(cargo, &format!("{args} --offline"))
    }
}

#[test]
fn a_helper_that_turns_quadratic_fails_both() {
    let library = "mod helper;\n\n#[costcheck::cost(work = \"O(n)\")]\npub fn rank(xs: &[u32]) -> u32 {\n    helper::score(xs)\n}\n";
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("ranking", "")),
        ("src/lib.rs", library),
        ("src/helper.rs", LINEAR),
    ]);
    scratch.cargo("build").expect(0, &[]);
    scratch.costcheck("").expect(0, &["1 budget: 1 proved"]);

    scratch.write("src/helper.rs", QUADRATIC);
    let error = [
        "`rank` exceeds its work budget",
        "O(n^2)",
        "src/lib.rs:3:26",
        "src/helper.rs:5:9",
    ];
    scratch.cargo("build").expect(101, &error);
    scratch.costcheck("").expect(1, &error);
}

#[test]
fn path_dependencies_are_read_from_every_kind_of_target() {
    let budgeted = |callee: &str| {
        format!(
            "#[costcheck::cost(work = \"O(n)\")]\npub fn rank(xs: &[u32]) -> u32 {{ {callee}(xs) }}\n"
        )
    };
    let with_main = budgeted("layered::rank") + "fn main() { rank(&[]); }\n";
    let doctest = "/// ```\n/// #[costcheck::cost(work = \"0\")]\n/// fn one() -> u32 { 1 }\n/// assert_eq!(one(), 1);\n/// ```\n";
    let scratch = Scratch::with(&[
        (
            "Cargo.toml",
            &manifest(
                "layered",
                "scores = { path = \"base\", package = \"layered-base\" }",
            ),
        ),
        (
            "base/Cargo.toml",
            "[package]\nname = \"layered-base\"\nedition = \"2021\"\n",
        ),
        ("base/src/lib.rs", LINEAR),
        (
            "src/lib.rs",
            &(doctest.to_owned() + &budgeted("scores::score")),
        ),
        ("src/main.rs", &with_main),
        ("examples/demo.rs", &with_main),
        ("tests/outside.rs", &budgeted("layered::rank")),
    ]);
    scratch.cargo("test").expect(0, &["1 passed"]);
    scratch
        .costcheck("--all-targets")
        .expect(0, &["4 budgets: 4 proved"]);

    scratch.write("base/src/lib.rs", QUADRATIC);
    scratch.cargo("build").expect(101, &["base/src/lib.rs:5:9"]);
    scratch
        .costcheck("--lib")
        .expect(1, &["base/src/lib.rs:5:9"]);
}

#[test]
fn the_build_sees_its_own_features() {
    let library = "#[cfg_attr(feature = \"thorough\", path = \"slow.rs\")]\nmod helper;\n\n\
        #[costcheck::cost(work = \"O(n)\")]\npub fn rank(xs: &[u32]) -> u32 { helper::score(xs) }\n";
    let scratch = Scratch::with(&[
        (
            "Cargo.toml",
            &manifest("featured", "[features]\nthorough = []"),
        ),
        ("src/lib.rs", library),
        ("src/helper.rs", LINEAR),
        ("src/slow.rs", QUADRATIC),
    ]);
    scratch.cargo("check").expect(0, &[]);
    scratch
        .cargo("check --features thorough")
        .expect(101, &["src/slow.rs"]);
    scratch.costcheck("").expect(0, &[]);
    scratch
        .costcheck("--features thorough")
        .expect(1, &["src/slow.rs"]);
}

#[test]
fn the_corpus_compiles_without_its_budgets() {
    let scratch = Scratch::with(&[("Cargo.toml", &manifest("corpus", ""))]);
    let mut library = "#![allow(warnings)]\n".to_owned();
    let files = |directory: PathBuf| {
        std::fs::read_dir(directory)
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
    };
    for (index, case) in files(checkout().join("tests/corpus"))
        .flat_map(files)
        .enumerate()
    {
        let text = std::fs::read_to_string(&case).unwrap();
        // These need other crates.
        if ["futures::", "rayon::", "tokio::"]
            .iter()
            .any(|name| text.contains(name))
        {
            continue;
        }
        let kept: Vec<&str> = text
            .lines()
            .filter(|line| !line.trim_start().starts_with("#[cost("))
            .collect();
        // Each case is written as the root of a crate.
        scratch.write(
            &format!("src/case{index}.rs"),
            &kept
                .join("\n")
                .replace("crate::", &format!("crate::case{index}::")),
        );
        library += &format!("pub mod case{index};\n");
    }
    assert!(library.lines().count() > 100);
    scratch.write("src/lib.rs", &library);
    scratch.cargo("check").expect(0, &[]);
}

#[test]
fn an_edit_of_the_configuration_is_checked_again() {
    let config = |price: &str| format!("version = 1\n[metrics.gas]\niteration = {price}\n");
    let library = "#[costcheck::cost(metric = \"gas\", work = \"2*n\")]\npub fn visit(xs: &[u32]) { for _ in xs {} }\n";
    let contract = "pub trait Visit {\n#[costcheck::cost(metric = \"gas\", work = \"2*n\")]\nfn visit(&self, xs: &[u32]);\n}\n\
        impl Visit for () { fn visit(&self, xs: &[u32]) { for _ in xs {} } }\n";
    for source in [library, contract] {
        let scratch = Scratch::with(&[
            ("Cargo.toml", &manifest("priced", "")),
            ("costcheck.toml", &config("2")),
            ("src/lib.rs", source),
        ]);
        scratch.cargo("check").expect(0, &[]);
        scratch.write("costcheck.toml", &config("2.5"));
        scratch
            .cargo("check")
            .expect(101, &["exceeds its work budget"]);
        scratch.write("costcheck.toml", &config("true"));
        scratch
            .cargo("check")
            .expect(101, &["costcheck.toml:3: the price of `iteration`"]);
    }
}

#[test]
fn rustdoc_shows_the_budgets_after_the_summary() {
    let library = "/// Adds them up.\n#[costcheck::cost(work = \"O(n)\")]\n#[costcheck::cost(allocs = \"0\")]\n/// Overflow panics.";
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("documented", "")),
        ("src/lib.rs", &(library.to_owned() + LINEAR)),
    ]);
    scratch.cargo("doc --no-deps").expect(0, &[]);
    let page = Path::new(env!("CARGO_TARGET_TMPDIR")).join("scratch/doc/documented/fn.score.html");
    let page = std::fs::read_to_string(page)
        .unwrap()
        .replace("&quot;", "'")
        .replace('"', "'");
    let texts = [
        "Overflow panics.</p>",
        "<p><strong>Cost budget:</strong> <code>work = 'O(n)'</code>",
        "<code>allocs = '0'</code>",
    ];
    assert!(texts.map(|text| page.find(text).expect(&page)).is_sorted());
}

#[test]
fn the_first_edition_gets_the_same_error() {
    let library = format!("#[costcheck::cost(work = \"O(n)\")]{QUADRATIC}");
    let scratch = Scratch::with(&[
        (
            "Cargo.toml",
            &manifest("elderly", "").replace("edition = \"2024\"", ""),
        ),
        ("src/lib.rs", &library),
    ]);
    scratch
        .cargo("build")
        .expect(101, &["`score` exceeds its work budget"]);
}

#[test]
fn a_contract_binds_an_impl_in_another_crate_in_both() {
    let contract =
        "pub trait Score { #[costcheck::cost(work = \"O(n)\")] fn of(xs: &[u32]) -> u32; }";
    let library = |helper: &str| {
        format!(
            "{helper}\npub struct Mine;\nimpl rules::Score for Mine {{ fn of(xs: &[u32]) -> u32 {{ score(xs) }} }}\n\
            #[costcheck::cost(work = \"0\")]\npub fn idle() {{}}"
        )
    };
    let scratch = Scratch::with(&[
        (
            "Cargo.toml",
            &manifest("scoring", "rules = { path = \"rules\" }"),
        ),
        ("src/lib.rs", &library(LINEAR)),
        ("rules/Cargo.toml", &manifest("rules", "")),
        ("rules/src/lib.rs", contract),
    ]);
    scratch.cargo("check").expect(0, &[]);
    scratch.write("src/lib.rs", &library(QUADRATIC));
    scratch
        .cargo("check")
        .expect(101, &["work budget", "O(n^2)"]);
    scratch.costcheck("").expect(1, &["work budget", "O(n^2)"]);
}
