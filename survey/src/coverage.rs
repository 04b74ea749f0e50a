//! Counts the functions of a crate whose work `infer` bounds.

use crate::published::Locked;
use crate::{Error, on_checker_thread};
use costcheck_checker::report::{Checker, Reason, Request};
use costcheck_checker::resolve::FnId;
use costcheck_checker::source::CrateSpec;
use costcheck_checker::spec::{Key, Metric};
use costcheck_checker::types::{BodyId, Context, ExprKind};
use costcheck_project::Disk;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

pub struct Measured {
    pub path: String,
    pub is_typed: bool,
    /// It has a loop, an iterator chain or recursion of its own, or it could not be typed.
    pub repeats: bool,
    /// The order of its bound.
    pub bound: Result<String, Reason>,
    pub time: Duration,
}

/// The functions that a body names in calls, and whether it has a loop. None if it cannot be typed.
fn outline(cx: &Context, id: FnId) -> Option<(Vec<FnId>, bool)> {
    let (mut callees, mut has_loop) = (Vec::new(), false);
    cx.body(BodyId::Fn(id))
        .ok()?
        .for_each_expr(&mut |expr| match expr.kind {
            ExprKind::Call { function, .. } => callees.push(function),
            ExprKind::Loop(..) => has_loop = true,
            _ => {}
        });
    Some((callees, has_loop))
}

/// Whether it is an adapter or a consumer, as against one step of an iterator.
fn is_chain_link(cx: &Context, id: FnId) -> bool {
    let function = cx.function(id);
    let is_iterators = ["iter::Iterator::", "iter::DoubleEndedIterator::"]
        .iter()
        .any(|prefix| function.path.starts_with(prefix));
    is_iterators
        && cx.is_model_file(function.span.file)
        && !["next", "next_back", "size_hint"].contains(&function.name.as_str())
}

fn repeats(cx: &Context, id: FnId) -> bool {
    let Some((mut pending, has_loop)) = outline(cx, id) else {
        return true;
    };
    if has_loop || pending.iter().any(|&callee| is_chain_link(cx, callee)) {
        return true;
    }
    let mut reached = BTreeSet::new();
    while let Some(next) = pending.pop() {
        if !cx.is_model_file(cx.function(next).span.file) && reached.insert(next) {
            pending.extend(
                outline(cx, next)
                    .into_iter()
                    .flat_map(|(callees, _)| callees),
            );
        }
    }
    reached.contains(&id)
}

/// Infers the steps of each function that has a body, one at a time so that each can be timed.
pub fn measure(
    spec: CrateSpec,
    progress: impl Fn(&Measured) + Send + 'static,
) -> Result<Vec<Measured>, Error> {
    on_checker_thread(move || {
        let cx = Context::new(Box::new(Disk), &spec).map_err(|error| error.to_string())?;
        let checker = Checker::open(Box::new(Locked), &spec).map_err(|error| error.to_string())?;
        let request = Request::Infer {
            keys: vec![Key::Work],
            metric: Metric::Steps,
        };
        // Both list the same functions in source order.
        let ids = cx
            .functions()
            .into_iter()
            .filter(|&id| cx.function(id).has_body);
        let measured = ids.zip(checker.functions(&request)).map(|(id, key)| {
            let start = Instant::now();
            let mut report = checker.report(key, &request);
            let (time, bound) = (
                start.elapsed(),
                report.bounds.pop().ok_or("a report has no bound")?,
            );
            let measured = Measured {
                path: report.path,
                is_typed: cx.body(BodyId::Fn(id)).is_ok(),
                repeats: repeats(&cx, id),
                bound: bound.found.map(|found| found.order),
                time,
            };
            progress(&measured);
            Ok(measured)
        });
        measured.collect()
    })
}
