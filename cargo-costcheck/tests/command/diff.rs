//! `diff` catches worse growth in a crate with no annotations.

use super::*;

fn repository() -> Scratch {
    let library = "mod helper;\npub fn rank(xs: &[u32]) -> u32 { helper::score(xs) }\n";
    Scratch::with(&[
        (
            "app/Cargo.toml",
            "[package]\nname = \"app\"\nedition = \"2021\"\n",
        ),
        ("app/src/lib.rs", library),
        ("app/src/helper.rs", LINEAR),
    ])
    .committed()
}

const BASE: &str = "diff --manifest-path app/Cargo.toml --base HEAD";

#[test]
fn worse_growth_is_blamed_on_its_line_and_git_is_left_alone() {
    let scratch = repository();
    scratch
        .costcheck(BASE)
        .expect(0, &["2 bounds compared, 0 worse"]);
    scratch.write("app/src/helper.rs", QUADRATIC);
    let index = || std::fs::read(scratch.0.path().join(".git/index")).unwrap();
    let before = index();
    let said = [
        "the work of `rank` grows faster",
        "it was O(len(xs)), and is now O(len(xs)^2)",
        "2 worse",
    ];
    scratch.costcheck(BASE).expect(1, &said);
    scratch
        .costcheck(&format!("{BASE} --format github"))
        .expect(1, &["::error file=app/src/helper.rs,line=5,col=9,"]);
    assert_eq!(index(), before);
    assert_eq!(
        scratch.git("status --porcelain --ignored"),
        " M app/src/helper.rs\n"
    );
}

#[test]
fn a_lost_bound_fails_and_a_gained_one_does_not() {
    let scratch = repository();
    scratch.write(
        "app/src/helper.rs",
        "pub fn score(_: &[u32]) -> u32 {\n    loop {}\n}\n",
    );
    scratch
        .costcheck(BASE)
        .expect(1, &["has lost its bound", "src/helper.rs:2:5"]);
    scratch.git("commit -am second");
    scratch.write("app/src/helper.rs", LINEAR);
    scratch.costcheck(BASE).expect(0, &["gained"]);
}

#[test]
fn renames_improvements_and_removed_files_pass() {
    let scratch = repository();
    scratch.write("app/src/helper.rs", &LINEAR.replace("xs", "items"));
    scratch
        .costcheck(BASE)
        .expect(0, &["2 bounds compared, 0 worse"]);
    scratch.write("app/src/helper.rs", &QUADRATIC.replace("xs", "items"));
    scratch
        .costcheck(BASE)
        .expect(1, &["it was O(len(items)), and is now O(len(items)^2)"]);
    scratch.git("rm -f app/src/helper.rs");
    scratch.write(
        "app/src/lib.rs",
        "pub fn rank(xs: &[u32]) -> u32 { xs[0] }\n",
    );
    scratch
        .costcheck(BASE)
        .expect(0, &["no worse", "1 bound compared"]);
    scratch
        .costcheck(&BASE.replace("HEAD", "nowhere"))
        .expect(2, &["git has no revision `nowhere`"]);
}

#[test]
fn a_baseline_needs_no_repository() {
    let scratch = Scratch::with(&[("lib.rs", LINEAR)]);
    let compare = "diff lib.rs --baseline costs.json";
    scratch
        .costcheck("diff lib.rs --save-baseline costs.json")
        .expect(0, &[]);
    scratch.costcheck(compare).expect(0, &["1 bound compared"]);
    scratch
        .costcheck(&format!("{compare} --resource stack"))
        .expect(2, &["no bounds on stack"]);
    scratch.write("lib.rs", QUADRATIC);
    let run = scratch.costcheck(&format!("{compare} --format json"));
    run.expect(1, &[]);
    let document: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(document["changes"][0]["change"], "worse");
    assert_eq!(document["errors"][0]["location"]["line"], 5);

    let saved = scratch.read("costs.json");
    scratch.write(
        "costs.json",
        &saved.replace("\"version\": 1", "\"version\": 2"),
    );
    scratch.costcheck(compare).expect(2, &["its version is 2"]);
    scratch.write("costs.json", &saved.replace("O(", "O(("));
    scratch.costcheck(compare).expect(2, &["malformed"]);
}
