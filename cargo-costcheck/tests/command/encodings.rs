//! Files as editors and Windows save them.

use super::*;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn from_windows(text: &str) -> String {
    format!("\u{feff}{}", text.replace('\n', "\r\n"))
}

#[test]
fn a_crate_from_windows_reads_alike_in_both() {
    let library = "#!/usr/bin/env -S run 'it\n#[path = \"zwei wörter/maß.rs\"] pub mod maß;\n";
    let module = "/* é */ #[costcheck::cost(metric = \"gas\", work = \"2*len(größe)\")] pub fn zählen(größe: &[u8]) { for _ in größe {} }
#[costcheck::cost(tail_calls, stack = \"1\")]
pub fn ab(名: u32) -> &'static str { if 名 == 0 { \"é\" } else { /* 名 */ ab(名 - 1) } }
#[costcheck::cost(ensures = \"len(result) == 3\")]
pub fn lines() -> &'static str { r\"a\nb\" }
";
    let config = |price: u8| {
        from_windows(&format!(
            "# Café\nversion = 1\n[metrics.gas]\niteration = {price}\n"
        ))
    };
    let scratch = Scratch::with(&[
        (
            "Cargo.toml",
            &manifest("windows", "[lib]\npath = \"my source/lib.rs\""),
        ),
        ("costcheck.toml", &config(2)),
        ("my source/lib.rs", &from_windows(library)),
        ("my source/zwei wörter/maß.rs", &from_windows(module)),
    ]);
    scratch.cargo("check").expect(0, &[]);
    scratch.costcheck("").expect(0, &["3 proved"]);

    scratch.write("costcheck.toml", &config(3));
    let error = ["`zählen` exceeds", "my source/zwei wörter/maß.rs:1:50"];
    scratch.cargo("check").expect(101, &error);
    scratch.costcheck("").expect(1, &error);

    scratch.write("costcheck.toml", &utf16(&config(2), u16::to_le_bytes));
    let error = ["costcheck.toml cannot be read: it is UTF-16; save it as UTF-8"];
    let build = scratch.cargo("check");
    build.expect(101, &error);
    assert_eq!(build.stderr.matches(error[0]).count(), 1);
    scratch.costcheck("").expect(2, &error);
}

#[test]
fn a_name_is_the_same_however_its_accent_is_written() {
    let source = "
        #[costcheck::cost(work = \"1\")]
        pub fn shadowed(n: u32) { let caf\u{e9} = 1; let cafe\u{301} = n; for _ in 0..caf\u{e9} {} }
        #[costcheck::cost(work = \"cafe\u{301}\")]
        pub fn named(caf\u{e9}: u32) { for _ in 0..cafe\u{301} {} }";
    let scratch = Scratch::with(&[("lib.rs", source)]);
    assert_eq!(
        scratch.verdicts("lib.rs"),
        ["shadowed exceeded", "named proved"]
    );
}

#[test]
fn source_in_another_encoding_is_named() {
    let scratch = Scratch::with(&[("lib.rs", "mod old;")]);
    scratch.write("old.rs", b"fn f() {}\n// caf\xe9\n");
    scratch
        .costcheck("lib.rs")
        .expect(2, &["old.rs cannot be read: line 2 is in another encoding"]);
    scratch.write("lib.rs", &utf16(LINEAR, u16::to_le_bytes));
    scratch
        .costcheck("lib.rs")
        .expect(2, &["lib.rs: cannot be read: it is UTF-16"]);
}

#[test]
fn annotate_reads_past_a_shebang() {
    let scratch = Scratch::with(&[("lib.rs", &format!("#!/bin/run (it{LINEAR}"))]).committed();
    scratch.costcheck("annotate lib.rs").expect(0, &[]);
    assert_eq!(scratch.verdicts("lib.rs"), ["score proved"]);
}

#[test]
fn a_baseline_is_read_in_any_unicode_encoding() {
    let scratch = Scratch::with(&[("lib.rs", LINEAR)]);
    scratch
        .costcheck("diff lib.rs --save-baseline costs.json")
        .expect(0, &[]);
    let (saved, compare) = (
        scratch.read("costs.json"),
        "diff lib.rs --baseline costs.json",
    );
    let marked = from_windows(&saved);
    scratch.write("lib.rs", QUADRATIC);
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&saved, u16::to_le_bytes),
    ] {
        scratch.write("costs.json", &bytes);
        scratch
            .costcheck(compare)
            .expect(1, &["1 bound compared, 1 worse"]);
    }
    for (text, cause) in [
        (
            saved.replacen('\n', "\n<<<<<<< HEAD\n", 1),
            "line 2 starts a merge conflict",
        ),
        (
            saved.replace("\"crate\":\"", "\"crate\":\"old_"),
            "which is not selected",
        ),
    ] {
        scratch.write("costs.json", &text);
        scratch.costcheck(compare).expect(2, &[cause]);
    }
}
