//! Runs the front end on source that is held in memory.

use costcheck_checker::resolve::FnId;
use costcheck_checker::source::{CrateSpec, STACK_SIZE, SourceError};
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
