//! Reads a crate's published dependencies, for the functions that call into them.
//!
//! They are read in a second index, so that a function which needs none neither waits for them nor
//! loses its proof to something in them that is not understood.

use super::Request;
use super::jobs::Job;
use crate::lower::Digests;
use crate::resolve::{FnId, MODELLED_CRATES};
use crate::source::{CrateSpec, Dependency, SourceProvider};
use crate::span::{Obstacle, ObstacleKind};
use crate::types::Context;
use std::cell::OnceCell;
use std::rc::Rc;

pub(super) struct Published {
    provider: Rc<dyn SourceProvider>,
    spec: CrateSpec,
    cx: OnceCell<Option<Context>>,
}

impl Published {
    pub fn new(provider: Rc<dyn SourceProvider>, spec: &CrateSpec) -> Published {
        Published {
            provider,
            spec: spec.clone(),
            cx: OnceCell::new(),
        }
    }

    pub fn context(&self) -> Option<&Context> {
        self.cx.get()?.as_ref()
    }

    fn open(&self) -> Option<Context> {
        let (mut spec, mut has_source) = (self.spec.clone(), false);
        for (name, source) in self.provider.published(&self.spec) {
            if let Some((_, dependency)) =
                spec.dependencies.iter_mut().find(|(own, _)| *own == name)
                && matches!(dependency, Dependency::Opaque(own) if !MODELLED_CRATES.contains(&own.as_str()))
            {
                (*dependency, has_source) = (Dependency::Source(source.into()), true);
            }
        }
        has_source.then(|| Context::new(Box::new(self.provider.clone()), &spec).ok())?
    }

    /// The function's job, and the index that it was made from. It `is_needed` if a callee's was this one.
    pub fn job<'a>(
        &'a self,
        own: &'a Context,
        id: FnId,
        request: &Request,
        is_needed: bool,
    ) -> (&'a Context, FnId, Job) {
        let mut there = is_needed.then(|| self.lower(own, id, request)).flatten();
        if let Some(there) = there.take_if(|there| is_no_worse(&there.2, &[])) {
            return there;
        }
        let job = Job::new(own, id, request, &Digests::new());
        let before = job.obstacles();
        let is_external = |why: &Obstacle| why.kind == ObstacleKind::ExternalCall;
        let retry = || there.or_else(|| self.lower(own, id, request));
        let there = before.iter().any(is_external).then(retry).flatten();
        (there.filter(|there| is_no_worse(&there.2, &before))).unwrap_or((own, id, job))
    }

    fn lower(&self, own: &Context, id: FnId, request: &Request) -> Option<(&Context, FnId, Job)> {
        let cx = self.cx.get_or_init(|| self.open()).as_ref()?;
        let id = namesake(cx, own, id)?;
        Some((cx, id, Job::new(cx, id, request, &Digests::new())))
    }
}

/// Whether the dependencies are understood. If not, a declared cost is the way out.
fn is_no_worse(job: &Job, before: &[Obstacle]) -> bool {
    job.obstacles().iter().all(|why| match why.kind {
        ObstacleKind::ExternalCall => false,
        ObstacleKind::OpenDispatch => true,
        _ => before.iter().any(|earlier| earlier.what == why.what),
    })
}

/// The function of `cx` that is the same as one of `own`.
pub(super) fn namesake(cx: &Context, own: &Context, id: FnId) -> Option<FnId> {
    if std::ptr::eq(cx, own) {
        return Some(id);
    }
    let (here, there) = (namesakes(own, own, id), namesakes(cx, own, id));
    let position = here.iter().position(|other| *other == id)?;
    (there.get(position).copied()).filter(|_| here.len() == there.len())
}

/// The functions of `cx` with the same path and place as one of `own`. A macro can make several.
fn namesakes(cx: &Context, own: &Context, id: FnId) -> Vec<FnId> {
    let wanted = own.function(id);
    cx.functions_where(&|other| other.span.start == wanted.span.start && other.path == wanted.path)
}
