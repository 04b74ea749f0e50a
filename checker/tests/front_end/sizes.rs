//! The sizes of generated types, and the names that stand for them, against rustc.

use costcheck_checker::report;
use costcheck_checker::source::CrateSpec;
use costcheck_checker::types::Context;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::collections::BTreeMap;
use std::process::Command;

const PRELUDE: &str =
    "use std::{borrow::Cow, cell::*, collections::*, num::*, rc::Rc, time::Duration};
    pub enum Never {}
    pub struct Pair<A, B>(A, B);
    pub struct Tailed<A: ?Sized>(u8, u32, A);\n";
const LEAVES: [&str; 28] = [
    "u8",
    "u8",
    "u16",
    "u32",
    "u64",
    "u128",
    "usize",
    "f32",
    "bool",
    "bool",
    "char",
    "()",
    "Never",
    "String",
    "&'static u8",
    "&'static str",
    "Box<[u8]>",
    "Box<dyn Send>",
    "Vec<u8>",
    "VecDeque<u8>",
    "Rc<u8>",
    "NonZeroU16",
    "Duration",
    "std::cmp::Ordering",
    "[u8; 3]",
    "[u16; 5]",
    "Cow<'static, str>",
    "std::ops::Range<u32>",
];
const REPRS: [&str; 10] = [
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "#[repr(C)]",
    "#[repr(align(16))]",
    "#[repr(u16)]",
];

/// A type that may mention those declared before this one.
fn written_type(earlier: usize) -> impl Strategy<Value = String> {
    let declared = (0..earlier.max(1)).prop_map(move |at| {
        if earlier == 0 {
            "u8".to_owned()
        } else {
            format!("T{at}")
        }
    });
    let leaf =
        prop_oneof![5 => prop::sample::select(&LEAVES[..]).prop_map(String::from), 1 => declared];
    leaf.prop_recursive(2, 4, 2, |inner| {
        let forms = [
            "Option<A>",
            "Option<A>",
            "Result<A, B>",
            "(A, B)",
            "(A, B, u8)",
            "Pair<A, B>",
            "Tailed<A>",
            "[A; 2]",
            "Cell<A>",
            "RefCell<A>",
        ];
        (prop::sample::select(forms.to_vec()), inner.clone(), inner).prop_map(|(form, a, b)| {
            form.chars()
                .map(|c| match c {
                    'A' => a.clone(),
                    'B' => b.clone(),
                    c => c.to_string(),
                })
                .collect()
        })
    })
}

fn declaration(at: usize) -> impl Strategy<Value = String> {
    let fields =
        prop::collection::vec(written_type(at.min(40)), 0..4).prop_map(|fields| fields.join(", "));
    (
        prop::collection::vec(fields, 1..5),
        prop::sample::select(&REPRS[..]),
    )
        .prop_map(move |(variants, repr)| match &variants[..] {
            [fields] => format!("{} pub struct T{at}({fields});\n", repr.replace("u16", "C")),
            _ => {
                let each = variants
                    .iter()
                    .enumerate()
                    .map(|(index, fields)| format!("V{index}({fields}),"));
                format!("{repr} pub enum T{at} {{ {} }}\n", each.collect::<String>())
            }
        })
}

#[test]
fn rustc_agrees_with_each_size() {
    const COUNT: usize = 1500;
    let mut runner = TestRunner::deterministic();
    let types: String = (0..COUNT)
        .map(|at| declaration(at).new_tree(&mut runner).unwrap().current())
        .collect();
    let files = BTreeMap::from([(
        "types.rs".into(),
        format!("{PRELUDE}{types} fn root() {{}}"),
    )]);
    let work = move || {
        let cx = Context::new(Box::new(files), &CrateSpec::single_file("types.rs")).unwrap();
        let root = cx.functions()[0];
        let check = |at| {
            let ty = cx.type_in_scope(root, &format!("Option<T{at}>")).unwrap();
            let (path, size) = (
                cx.spelled_out(&ty, root).unwrap(),
                cx.compiled_size(&ty, root).unwrap(),
            );
            format!("const _: [(); {size}] = [(); size_of::<{path}>()];\n")
        };
        (0..COUNT).map(check).collect::<String>()
    };
    let checks = report::spawn(work).unwrap().join().unwrap();
    let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("sizes.rs");
    std::fs::write(
        &file,
        format!("extern crate alloc; {PRELUDE}{types}{checks}"),
    )
    .unwrap();
    let flags = [
        "--edition=2024",
        "--crate-type=lib",
        "--emit=metadata",
        "--cap-lints=allow",
        "--error-format=short",
        "-o",
    ];
    let built = Command::new("rustc")
        .args(flags)
        .arg(file.with_extension("rmeta"))
        .arg(&file)
        .output()
        .unwrap();
    assert!(
        built.status.success(),
        "{}",
        String::from_utf8_lossy(&built.stderr)
    );
}
