//! Runs the whole checker over a crate, for the macro and for the command alike.
//!
//! In: a crate and a [`Request`]. Out: a [`FunctionReport`] for each function, with its verdicts,
//! bounds and worded diagnostics. This stage decides nothing about costs and renders nothing: it
//! hands each function to the stages before it, and words what they say.

mod bulk;
mod data;
mod depths;
mod items;
mod jobs;
mod layers;
mod measurable;
mod parts;
mod places;
mod pool;
mod published;
mod schedule;
mod wording;

pub use data::*;
pub use items::{Costs, Detail, ItemKey, ItemReport, ItemSite, NetworkTable, ProcessRow, WireRow};
pub use measurable::{Limit, Measurable};
pub use places::attribute_places;
pub use wording::{key_name, metric_name};

use crate::lean::{Arrange, Listed};
use crate::resolve::FnId;
use crate::source::{CrateSpec, SourceError, SourceProvider};
use crate::span::Position;
use crate::spec::{Key, Metric};
use crate::types::Context;
use crate::wiring::GENERATED;
use layers::Layers;
use std::path::PathBuf;
use std::thread;

/// What to find out about each function.
#[derive(Clone, Debug)]
pub enum Request {
    /// Judge the budgets of those that have any.
    Check,
    /// Bound these quantities for all that have a body.
    Infer { keys: Vec<Key>, metric: Metric },
    /// The same, and find how the sizes that come out of each relate to those that go in.
    Describe { keys: Vec<Key>, metric: Metric },
    /// The same, and find what each loop and call adds to each bound.
    Explain { keys: Vec<Key>, metric: Metric },
    /// Judge a budget that is not in the source.
    Judge(Proposal),
}

/// A budget for the function with this path whose `fn` keyword is at this position. It is judged
/// under the `requires` that the function's attributes share, as a bound is inferred.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub path: String,
    pub position: Position,
    pub key: Key,
    pub metric: Metric,
    pub budget: String,
}

/// One crate, read and indexed. It must be made and used inside [`spawn`].
pub struct Checker {
    cx: Context,
    published: published::Published,
}

/// A function of the crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FunctionKey(FnId);

/// One `#[cost]` in the source.
#[derive(Clone, Debug)]
pub struct AttributeSite {
    pub function: FunctionKey,
    /// Which of the function's attributes it is.
    pub index: usize,
    pub file: PathBuf,
    /// The start of the word `cost`, or of the path that ends in it.
    pub position: Position,
}

/// Starts a thread on which a [`Checker`] can run: its stack is large enough, and it parses tokens
/// by itself even inside a procedural macro, so that they have lines and columns.
pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<thread::JoinHandle<T>> {
    proc_macro2::fallback::force();
    pool::big_thread().spawn(work)
}

impl Checker {
    pub fn open(
        provider: Box<dyn SourceProvider>,
        spec: &CrateSpec,
    ) -> Result<Checker, SourceError> {
        let provider: std::rc::Rc<dyn SourceProvider> = provider.into();
        Ok(Checker {
            cx: Context::new(Box::new(provider.clone()), spec)?,
            published: published::Published::new(provider, spec),
        })
    }

    /// The functions that a request is about, in source order.
    pub fn functions(&self, request: &Request) -> Vec<FunctionKey> {
        let is_wanted = |id: &FnId| match request {
            Request::Check => !self.cx.cost_attributes(*id).is_empty(),
            Request::Infer { .. } | Request::Describe { .. } | Request::Explain { .. } => {
                self.cx.function(*id).has_body
            }
            Request::Judge(proposal) => {
                let function = self.cx.function(*id);
                function.path == proposal.path && function.span.start == proposal.position
            }
        };
        self.written()
            .filter(is_wanted)
            .map(FunctionKey)
            .chain(
                matches!(request, Request::Check)
                    .then(|| self.foreign_contracts())
                    .into_iter()
                    .flatten(),
            )
            .listed()
    }

    /// The crate's functions, without those that the expansion of a network adds.
    fn written(&self) -> impl Iterator<Item = FnId> {
        let is_generated = |id: FnId| self.cx.function(id).path.contains(GENERATED);
        let all = self.cx.functions().into_iter();
        all.filter(move |id| !is_generated(*id))
    }

    /// The methods with a contract, of other crates' traits, that this crate implements.
    pub fn foreign_contracts(&self) -> Vec<FunctionKey> {
        let contracts = self
            .cx
            .functions()
            .into_iter()
            .filter_map(|id| jobs::foreign_contract(&self.cx, id));
        let mut contracts: Vec<_> = contracts.map(FunctionKey).listed();
        contracts.arrange();
        contracts.dedup();
        contracts
    }

    /// The function's path from the root of the crate.
    pub fn path(&self, function: FunctionKey) -> String {
        self.cx.function(function.0).path.clone()
    }

    /// The calls that the attribute turns into jumps. Only the first with `tail_calls` has any.
    pub fn tail_calls(&self, site: &AttributeSite) -> Vec<(Position, Position)> {
        let id = site.function.0;
        let attributes = crate::lower::attributes(&self.cx, id);
        let first = attributes.iter().position(|attribute| {
            attribute
                .as_ref()
                .is_ok_and(|attribute| attribute.tail_calls)
        });
        let calls =
            (first == Some(site.index)).then(|| crate::lower::tail_calls(&self.cx, id).ok());
        calls
            .flatten()
            .into_iter()
            .flatten()
            .map(|span| (span.start, span.end))
            .listed()
    }

    pub fn attribute_sites(&self) -> Vec<AttributeSite> {
        let mut sites = Vec::new();
        for id in self.written() {
            for (index, attribute) in self.cx.cost_attributes(id).iter().enumerate() {
                let span = self.cx.span(attribute.path().segments[0].ident.span());
                let file = self.cx.file_path(span.file);
                sites.push(AttributeSite {
                    function: FunctionKey(id),
                    index,
                    file,
                    position: span.start,
                });
            }
        }
        sites
    }

    /// How to compare real runs of the function with its report, or why that cannot be done.
    pub fn measurable(
        &self,
        function: FunctionKey,
        report: &FunctionReport,
    ) -> Result<Measurable, &'static str> {
        measurable::describe(&self.cx, function.0, report)
    }

    pub fn report(&self, function: FunctionKey, request: &Request) -> FunctionReport {
        self.reports(&[function], request, 1).remove(0)
    }

    /// The file and the line of each function whose body the reports since the last call have read.
    pub fn take_bodies_read(&self) -> Vec<(PathBuf, u32)> {
        let contexts = [&self.cx].into_iter().chain(self.published.context());
        contexts.flat_map(Context::take_bodies_read).listed()
    }

    /// The reports in the order of `functions`, which all differ. This thread lowers each, and the others analyse them.
    pub fn reports(
        &self,
        functions: &[FunctionKey],
        request: &Request,
        threads: usize,
    ) -> Vec<FunctionReport> {
        let outcomes = Layers::new(self, threads).outcomes(functions, request);
        let word = |done: layers::Done| wording::report(done.cx, done.id, done.outcome);
        outcomes.into_iter().map(word).listed()
    }
}
