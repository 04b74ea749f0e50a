//! Runs the front end on source that is held in memory.

use costcheck_checker::resolve::{FnId, Origin};
use costcheck_checker::source::{CrateSpec, Dependency, Edition, STACK_SIZE, SourceError};
use costcheck_checker::span::Obstacle;
use costcheck_checker::types::{Args, BodyId, Callee, Context, ExprKind};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Runs a test on a thread with the stack that the front end needs.
pub fn run(test: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
        if let Err(panic) = thread.spawn_scoped(scope, test).unwrap().join() {
            std::panic::resume_unwind(panic);
        }
    });
}

pub fn load_with(spec: &CrateSpec, files: &[(&str, &str)]) -> Result<Context, SourceError> {
    let files: BTreeMap<PathBuf, String> = files
        .iter()
        .map(|(path, text)| (path.into(), text.to_string()))
        .collect();
    Context::new(Box::new(files), spec)
}

pub fn load(source: &str) -> Context {
    load_with(&CrateSpec::single_file("lib.rs"), &[("lib.rs", source)]).unwrap()
}

/// What each call in the function runs, outer calls first.
pub fn callees(cx: &Context, function: FnId) -> Result<Vec<(FnId, Callee)>, Obstacle> {
    let mut calls = Vec::new();
    cx.body(BodyId::Fn(function))?.for_each_expr(&mut |expr| {
        if let ExprKind::Call {
            function: callee,
            generics,
            ..
        } = &expr.kind
        {
            let args: Args = generics
                .iter()
                .map(|arg| cx.instantiate(arg, &[], function))
                .collect();
            calls.push(
                cx.resolve_call(*callee, &args, function, expr.span)
                    .map(|found| (*callee, found)),
            );
        }
    });
    calls.into_iter().collect()
}

pub fn function(cx: &Context, path: &str) -> FnId {
    let found = cx
        .functions()
        .into_iter()
        .find(|&id| cx.function(id).path == path);
    found.unwrap_or_else(|| panic!("no function `{path}`"))
}

/// The paths of the user's functions that a function calls, or the obstacle.
pub fn describe_calls(cx: &Context, id: FnId) -> String {
    let calls = match callees(cx, id) {
        Ok(calls) => calls,
        Err(why) => return format!("{:?}: {}", why.kind, why.what),
    };
    let paths = calls
        .into_iter()
        .filter_map(|(declared, callee)| match callee {
            Callee::Item(id, _) => Some(cx.function(id))
                .filter(|it| it.origin != Origin::Model)
                .map(|it| it.path.clone()),
            Callee::Virtual => Some(format!("dyn {}", cx.function(declared).path)),
            Callee::Param => Some(format!("bound {}", cx.function(declared).path)),
            _ => None,
        });
    paths.collect::<Vec<_>>().join(", ")
}

/// Checks each expectation in the source. A line that ends in `//= TEXT` declares one
/// function, and `describe` must give that text for it.
pub fn check_lines(cx: &Context, source: &str, describe: impl Fn(&Context, FnId) -> String) {
    let mut wrong = Vec::new();
    assert!(source.contains("//="));
    for (line, text) in (1..).zip(source.lines()) {
        let Some((_, expected)) = text.split_once("//=") else {
            continue;
        };
        let is_here = |id: &FnId| {
            let span = cx.function(*id).span;
            span.start.line == line && *cx.file_text(span.file) == *source
        };
        let found = cx
            .functions()
            .into_iter()
            .find(is_here)
            .map(|id| describe(cx, id));
        if found.as_deref() != Some(expected.trim()) {
            wrong.push(format!("{}\n    found: {found:?}", text.trim()));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

/// Checks the calls in a library that also depends on the unread crates `other` and `serde`.
pub fn check_calls_in(edition: Edition, source: &str) {
    run(|| {
        let mut spec = CrateSpec {
            edition,
            ..CrateSpec::single_file("lib.rs")
        };
        spec.dependencies.extend(
            ["other", "serde"].map(|name| (name.to_owned(), Dependency::Opaque(name.to_owned()))),
        );
        check_lines(
            &load_with(&spec, &[("lib.rs", source)]).unwrap(),
            source,
            describe_calls,
        );
    });
}

pub fn check_calls(source: &str) {
    check_calls_in(Edition::E2024, source);
}
