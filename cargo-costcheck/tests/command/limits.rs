//! Large code gets a result, and endless code a refusal that names the cause.

use super::*;

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn large_ordinary_code_is_proved() {
    let bodies = [
        format!(
            "{} {{ 0 }}",
            each(600, |i| format!("if x == {i} {{ {i} }} else "))
        ),
        format!(
            "match (x, x) {{ {} _ => 0 }}",
            each(1500, |i| format!("({i}, _) => {{ {i} }} "))
        ),
        format!("[{}][x as usize]", each(20_000, |i| format!("{i},"))),
        format!("x{}", ".wrapping_add(1)".repeat(1000)),
    ];
    let mut source = each(bodies.len(), |i| {
        format!(
            "#[costcheck::cost(work = \"O(1)\")] pub fn f{i}(x: u32) -> u32 {{ {} }}\n",
            bodies[i]
        )
    });
    source += "#[costcheck::cost(heap = \"O(1)\")] pub fn doubling(_: Box<Tree0>, _: &Pair0) {}\n";
    source += &each(40, |i| {
        let next = i + 1;
        format!(
            "pub enum Tree{i} {{ A(Tree{next}), B(Tree{next}) }} #[derive(Clone)] pub struct Pair{i}(Pair{next}, Pair{next});\n"
        )
    });
    source += "pub struct Tree40(Vec<u8>); #[derive(Clone)] pub struct Pair40;";
    Scratch::with(&[("lib.rs", &source)])
        .costcheck("lib.rs")
        .expect(0, &["5 budgets: 5 proved"]);
}

#[test]
fn endless_code_costs_only_its_own_function() {
    let source = "
        use costcheck::cost;
        fn wrap(f: impl Fn() -> u32, n: u32) -> u32 { if n == 0 { f() } else { wrap(|| f() + 1, n - 1) } }
        #[cost(work = \"O(n)\")] pub fn closures(n: u32) -> u32 { wrap(|| 1, n) }
        fn fork<T>(t: T, n: u32) { if n == 1 { fork([t], 0) } else if n > 1 { fork((t,), n - 1) } }
        #[cost(work = \"O(n)\")] pub fn functions(n: u32) { fork(n, n) }
        pub enum Nest<T> { End(T), Many(Box<Nest<Vec<T>>>), Maybe(Box<Nest<Option<T>>>) }
        #[cost(work = \"1\")] pub fn types(_: Nest<u8>) {}
        pub struct Own(String, (Own, u8));
        #[cost(work = \"1\")] pub fn field(_: Own) {}
        pub struct Row([Row; 2], String);
        #[cost(work = \"1\")] pub fn array(_: Row) {}
        #[repr(u8)] pub enum Full { A = 0, B = 255, C }
        #[cost(heap = \"1\")] pub fn tag() -> Box<Full> { Box::new(Full::A) }
        #[cost(work = \"n^1000000\")] pub fn spared(xs: &[u8]) { for _ in xs {} }";
    let run = Scratch::with(&[("lib.rs", source)]).costcheck("lib.rs");
    run.expect(
        1,
        &[
            "at a type with more than 400 parts",
            "more than 5000 specialised functions",
            "`Nest` leads to ever larger types",
            "`Own` contains itself",
            "`Row` contains itself",
            "7 budgets: 1 proved, 1 exceeded, 5 unknown",
        ],
    );
    assert!(!run.stderr.contains("the checker failed"), "{}", run.stderr);
}

#[test]
fn a_long_trail_of_calls_is_cut_short() {
    let calls = each(100, |i| format!("fn g{i}() {{ g{}() }}\n", i + 1));
    let source = format!(
        "#[costcheck::cost(work = \"O(1)\")] fn f() {{ g0() }}\n{calls}fn g100() {{ absent() }}"
    );
    let run = Scratch::with(&[("lib.rs", &source)]).costcheck("lib.rs");
    run.expect(1, &["it calls `g5`", "89 calls further on, it calls `g95`"]);
    assert_eq!(run.stderr.matches("it calls").count(), 12);
}

#[test]
fn deep_data_is_refused() {
    let deep = "[".repeat(100_000);
    let scratch = Scratch::with(&[("lib.rs", LINEAR), ("costs.json", &deep)]);
    scratch
        .costcheck("diff lib.rs --baseline costs.json")
        .expect(2, &["recursion limit"]);
    for rest in [
        format!("a = {deep}"),
        format!("{}a = 1", "a.".repeat(100_000)),
    ] {
        scratch.write("costcheck.toml", &format!("version = 1\n{rest}"));
        scratch
            .costcheck("lib.rs")
            .expect(2, &["costcheck.toml:", "recurs"]);
    }
}

#[test]
fn a_network_that_is_too_deep_does_not_crash_the_compiler() {
    let body = format!("{}1{}", "(".repeat(400), ")".repeat(400));
    let library = format!("#[costcheck::network] mod deep {{ fn f() -> u8 {{ {body} }} }}");
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("deep", "")),
        ("src/lib.rs", &library),
    ]);
    scratch
        .cargo("check")
        .expect(101, &["a network's limit of 100 levels"]);
}

#[test]
fn a_workspace_with_countless_paths_is_read_once() {
    let budget =
        "#[costcheck::cost(work = \"n + 1\")] pub fn top(xs: &[u32]) -> u32 { layer0::score(xs) }";
    let needs = |count: usize, folder: &str| {
        each(count, |i| {
            format!("layer{i} = {{ path = \"{folder}/layer{i}\" }}\n")
        })
    };
    let package = |i: usize, count: usize| {
        format!(
            "[package]\nname = \"layer{i}\"\nedition = \"2024\"\n[dependencies]\n{}",
            needs(count, "..")
        )
    };
    let scratch = Scratch::with(&[
        (
            "Cargo.toml",
            &manifest("top", &(needs(32, ".") + "[workspace]")),
        ),
        ("costcheck.toml", "version = 1"),
        ("src/lib.rs", budget),
    ]);
    for i in 0..32 {
        scratch.write(&format!("layer{i}/Cargo.toml"), &package(i, i));
        scratch.write(&format!("layer{i}/src/lib.rs"), LINEAR);
    }
    scratch.costcheck("").expect(0, &["1 proved"]);
    scratch.cargo("check").expect(0, &[]);

    scratch.write("layer0/Cargo.toml", &package(0, 2));
    scratch
        .costcheck("")
        .expect(2, &["`layer0` depends on itself"]);
}
