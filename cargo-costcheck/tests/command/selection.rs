//! Which code the command reads.

use super::*;

fn budgeted(name: &str) -> String {
    format!("#[costcheck::cost(work = \"0\")]\npub fn {name}() {{}}\n")
}

#[test]
fn cargos_flags_choose_packages_features_and_tests() {
    let first = budgeted("always")
        + "#[cfg(feature = \"extra\")]\n"
        + &budgeted("extra")
        + "#[cfg(test)]\n"
        + &budgeted("in_test");
    let scratch = Scratch::with(&[
        (
            "Cargo.toml",
            "[workspace]\nmembers = [\"first\", \"second\"]\ndefault-members = [\"first\"]\nresolver = \"3\"\n",
        ),
        (
            "first/Cargo.toml",
            &manifest(
                "first",
                "[features]\ndefault = [\"all\"]\nall = [\"extra\"]\nextra = []",
            ),
        ),
        ("first/src/lib.rs", &first),
        ("second/Cargo.toml", &manifest("second", "")),
        ("second/src/main.rs", &budgeted("main")),
    ]);
    assert_eq!(scratch.verdicts(""), ["always proved", "extra proved"]);
    assert_eq!(scratch.verdicts("--no-default-features"), ["always proved"]);
    assert_eq!(
        scratch.verdicts("--no-default-features --tests"),
        ["always proved", "in_test proved"]
    );
    assert_eq!(scratch.verdicts("-p second"), ["main proved"]);
    assert_eq!(
        scratch.verdicts("--manifest-path second/Cargo.toml"),
        ["main proved"]
    );
    assert_eq!(
        scratch.verdicts("--workspace --exclude first"),
        ["main proved"]
    );
    assert_eq!(scratch.verdicts("--workspace").len(), 3);
    scratch
        .costcheck("-p third")
        .expect(2, &["no package `third`"]);
    scratch
        .costcheck("--features absent")
        .expect(2, &["feature `absent`"]);
    assert!(!scratch.0.path().join("Cargo.lock").exists());
}

#[test]
fn infer_needs_no_dependency_on_costcheck() {
    let scratch = Scratch::with(&[
        ("Cargo.toml", "[package]\nname = \"plain\"\n"),
        ("src/lib.rs", QUADRATIC),
    ]);
    scratch
        .costcheck("infer")
        .expect(0, &["score", "O(len(xs)^2)", "Bounded 1 of 1 function."]);
}

#[test]
fn an_option_that_a_build_script_sets_is_not_taken_as_off() {
    let library = "#[costcheck::cost(work = \"0\")]\npub fn rank(xs: &[u32]) {\n    #[cfg(thorough)]\n    for _ in xs {}\n}\n";
    let helper = "[build-dependencies]\nhelper = { path = \"helper\" }\n";
    for (script, dependencies, status) in [
        (
            r#"fn main() { println!("cargo::rustc-cfg=thorough"); }"#,
            "",
            1,
        ),
        (
            r#"fn main() { println!("cargo::rustc-cfg={}", "thorough"); }"#,
            "",
            1,
        ),
        (
            r#"fn main() { let end = "ough"; println!("cargo::rustc-cfg=thor{end}"); }"#,
            "",
            1,
        ),
        ("mod flags; fn main() { flags::set() }", "", 1),
        ("fn main() { helper::set() }", helper, 1),
        (
            "// Writes suite/mod.rs, with one mod for each case.\nfn main() {}",
            "",
            0,
        ),
        (
            r#"fn main() { println!("cargo::rustc-cfg=other"); }"#,
            "",
            0,
        ),
    ] {
        let scratch = Scratch::with(&[
            ("Cargo.toml", &manifest("scripted", dependencies)),
            ("build.rs", script),
            ("src/lib.rs", library),
            (
                "helper/Cargo.toml",
                "[package]\nname = \"helper\"\nedition = \"2024\"\n",
            ),
            ("helper/src/lib.rs", "pub fn set() {}"),
        ]);
        let word = if status == 0 { "proved" } else { "thorough" };
        scratch.costcheck("").expect(status, &[word]);
    }
}
