//! Reports on networks and on the invariants of types.

use super::Checker;
use super::data::{BudgetReport, Diagnostic, FunctionReport, Note};
use super::jobs::guarded;
use super::wording::{Writer, key_name, metric_name, way_out};
use crate::fault::Fault;
use crate::lean::{Listed, PushAll};
use crate::math::{Interval, Q};
use crate::network::{self, Allowance, Bounds, Total};
use crate::resolve::{AdtId, LOCAL, Network};
use crate::span::{Position, Span};
use crate::spec::{Key, Measure, Metric, Term};
use crate::verdict::{Unbounded, Verdict};
use std::path::PathBuf;

/// A `#[network]`, or one `#[invariant]`.
#[derive(Clone, Copy, Debug)]
pub struct ItemKey(Item);

#[derive(Clone, Copy, Debug)]
enum Item {
    Network(usize),
    Invariant(AdtId, usize),
}

/// Where the attribute is.
pub struct ItemSite {
    pub key: ItemKey,
    /// That of the module or the type.
    pub path: String,
    pub file: PathBuf,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub struct ItemReport {
    /// The verdicts, as those of a function with the path and the place of the module or the type.
    pub claims: FunctionReport,
    pub detail: Detail,
}

#[derive(Clone, Debug)]
pub enum Detail {
    /// There is no table unless every wire is bounded.
    Network(Option<NetworkTable>),
    /// The functions that make or change the fields.
    Invariant(Vec<String>),
}

/// The bounds of a network, rounded up.
#[derive(Clone, Debug)]
pub struct NetworkTable {
    pub wires: Vec<WireRow>,
    pub processes: Vec<ProcessRow>,
    pub whole: Costs,
    pub metric: String,
}

#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub heap: Option<u64>,
    pub stack: Option<u64>,
    pub work: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct WireRow {
    pub name: String,
    pub ty: String,
    /// The indices of the processes at its ends. None is the outside.
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// Each term that has an upper bound, with its least and its greatest value.
    pub sizes: Vec<(String, Option<i64>, i64)>,
    pub heap: u64,
}

#[derive(Clone, Debug)]
pub struct ProcessRow {
    pub name: String,
    pub is_fair: bool,
    pub costs: Costs,
}

fn rounded(value: Q) -> u64 {
    value.ceil().numerator() as u64
}

impl Checker {
    /// The networks and then the invariants of the crate.
    pub fn item_sites(&self) -> Vec<ItemSite> {
        let (cx, mut sites) = (&self.cx, Vec::new());
        let mut add = |item, path: &str, attribute: &syn::Attribute| {
            let span = cx.span(attribute.path().segments[0].ident.span());
            sites.push(ItemSite {
                key: ItemKey(item),
                path: path.to_owned(),
                file: cx.file_path(span.file),
                position: span.start,
            });
        };
        for (at, network) in cx.index.own_networks() {
            add(Item::Network(at), &network.path, &network.attribute);
        }
        for id in cx
            .index
            .adts
            .ids()
            .filter(|id| cx.index.scopes.get(cx.adt(*id).site.scope).krate == LOCAL)
        {
            for (at, attribute) in cx.invariant_attributes(id).iter().enumerate() {
                add(Item::Invariant(id, at), &cx.adt(id).path, attribute);
            }
        }
        sites
    }

    pub fn item_report(&self, key: ItemKey) -> ItemReport {
        match key.0 {
            Item::Network(at) => {
                let network = self.cx.index.networks.borrow()[at].clone();
                self.network_report(&network)
            }
            Item::Invariant(id, at) => self.invariant_report(id, at),
        }
    }

    fn blank(&self, path: &str, span: Span) -> (Writer<'_>, FunctionReport) {
        let name = path.rsplit("::").next().unwrap_or(path).to_owned();
        let writer = Writer {
            cx: &self.cx,
            name,
            own: span,
        };
        let report = FunctionReport::blank(path.to_owned(), writer.location(span));
        (writer, report)
    }

    fn invariant_report(&self, id: AdtId, at: usize) -> ItemReport {
        let adt = self.cx.adt(id);
        let (writer, mut claims) = self.blank(&adt.path, adt.span);
        let outcome = guarded(adt.span, || crate::invariant::prove(&self.cx, id, at));
        let outcome = outcome.unwrap_or_else(|obstacle| crate::invariant::Outcome {
            faults: vec![writer.failed(obstacle)],
            ..Default::default()
        });
        let claim = |error| {
            writer.claim(
                "invariant",
                &Metric::Steps,
                &outcome.text,
                Verdict::Unknown,
                error,
            )
        };
        claims.budgets.push_all(
            outcome
                .faults
                .iter()
                .map(Some)
                .chain(outcome.faults.is_empty().then_some(None))
                .map(claim),
        );
        claims.assumptions.push_all(outcome.assumptions);
        ItemReport {
            claims,
            detail: Detail::Invariant(outcome.writers),
        }
    }

    fn network_report(&self, network: &Network) -> ItemReport {
        let (writer, mut claims) = self.blank(&network.path, network.span);
        let outcome = guarded(network.span, || network::analyse(&self.cx, network));
        let bounded = |fault| {
            writer.claim(
                "network",
                &Metric::Steps,
                "bounded",
                Verdict::Unknown,
                fault,
            )
        };
        let bounds = match outcome.unwrap_or_else(|obstacle| Err(vec![writer.failed(obstacle)])) {
            Ok(bounds) => bounds,
            Err(faults) => {
                claims
                    .budgets
                    .push_all(faults.iter().map(Some).map(bounded));
                return ItemReport {
                    claims,
                    detail: Detail::Network(None),
                };
            }
        };
        if bounds
            .budgets
            .iter()
            .all(|allowance| allowance.key != Key::Heap)
        {
            claims.budgets.push(bounded(bounds.heap.as_ref().err()));
        }
        for Allowance {
            key,
            budget,
            value: allowed,
        } in &bounds.budgets
        {
            let found = bounds.of(key);
            let unit = match key {
                Key::Heap => " bytes",
                Key::Stack => " frames",
                _ => " in a round",
            };
            let (name, key) = (&writer.name, key_name(key));
            let (verdict, fault) = match (found, allowed) {
                (Ok(Total { value, parts }), Some(allowed)) if value > allowed => {
                    let value = rounded(*value);
                    let message = format!(
                        "`{name}` exceeds its {key} budget: the inferred bound is {value}{unit}"
                    );
                    let fault = Fault::new(budget.span, message)
                        .help(format!("if that is intended, write `{key} = \"{value}\"`"));
                    (
                        Verdict::Exceeded,
                        Some(Fault {
                            notes: parts.clone(),
                            ..fault
                        }),
                    )
                }
                (Err(fault), Some(_)) => (Verdict::Unknown, Some(fault.clone())),
                _ => (Verdict::Proved, None),
            };
            claims.budgets.push(writer.claim(
                &key,
                &bounds.metric,
                &budget.text,
                verdict,
                fault.as_ref(),
            ));
        }
        claims
            .assumptions
            .push_all(bounds.assumptions.iter().cloned());
        claims.assume_sizes(&bounds.type_sizes);
        ItemReport {
            claims,
            detail: Detail::Network(Some(table(network, &bounds))),
        }
    }
}

/// Whether it is the range of a narrow integer type, which says nothing about the wire.
fn is_whole_type(term: &Term, range: Interval) -> bool {
    let types = [(0, 255), (-128, 127), (0, 65535), (-32768, 32767)];
    let is_range = |(low, high): (i128, i128)| {
        range.high == Some(Q::int(high)) && range.low.is_none_or(|own| own == Q::int(low))
    };
    term.measure == Measure::Bare && types.into_iter().any(is_range)
}

fn table(Network { wiring, .. }: &Network, bounds: &Bounds) -> NetworkTable {
    let end = |wire, ports| {
        wiring
            .processes
            .iter()
            .position(|process| process.wires(ports).contains(&wire))
    };
    let wires = wiring
        .wires
        .iter()
        .zip(&bounds.wires)
        .enumerate()
        .map(|(at, (wire, found))| WireRow {
            name: crate::source::name_of(&wire.name),
            ty: found.ty.clone(),
            from: end(at, |rule| &rule.writes),
            to: end(at, |rule| &rule.reads),
            sizes: (found.sizes.iter())
                .filter(|(term, range)| !is_whole_type(term, *range))
                .filter_map(|(term, range)| {
                    let low = range.low.map(|low| low.floor().numerator() as i64);
                    Some((term.to_string(), low, range.high?.ceil().numerator() as i64))
                })
                .listed(),
            heap: found.heap,
        });
    let processes = wiring
        .processes
        .iter()
        .zip(&bounds.processes)
        .map(|(process, found)| ProcessRow {
            name: crate::source::name_of(&process.name),
            is_fair: process.is_fair,
            costs: Costs {
                heap: found.heap.map(rounded),
                stack: found.stack.map(rounded),
                work: found.work.map(rounded),
            },
        });
    let value =
        |total: &Result<Total, Fault>| total.as_ref().ok().map(|total| rounded(total.value));
    NetworkTable {
        wires: wires.listed(),
        processes: processes.listed(),
        whole: Costs {
            heap: value(&bounds.heap),
            stack: value(&bounds.stack),
            work: value(&bounds.work),
        },
        metric: metric_name(&bounds.metric).to_owned(),
    }
}

impl Writer<'_> {
    fn failed(&self, obstacle: crate::span::Obstacle) -> Fault {
        Fault::new(self.own, format!("cannot analyse `{}`", self.name)).because(Unbounded {
            obstacle,
            calls: Vec::new(),
        })
    }

    /// It is proved unless there is a fault.
    fn claim(
        &self,
        key: &str,
        metric: &Metric,
        budget: &str,
        failure: Verdict,
        fault: Option<&Fault>,
    ) -> BudgetReport {
        BudgetReport {
            attribute: 0,
            key: key.to_owned(),
            metric: metric_name(metric).to_owned(),
            budget: budget.to_owned(),
            sizes: Vec::new(),
            verdict: if fault.is_some() {
                failure
            } else {
                Verdict::Proved
            },
            error: fault.map(|fault| self.diagnostic(fault)),
        }
    }

    fn diagnostic(&self, fault: &Fault) -> Diagnostic {
        let own = fault
            .notes
            .iter()
            .map(|(span, note)| self.note(*span, note.clone()));
        let notes: Vec<Note> = own
            .chain(fault.cause.iter().flat_map(|cause| self.trail(cause)))
            .listed();
        let help = fault.help.clone().or(fault
            .cause
            .as_ref()
            .map(|cause| way_out(cause.obstacle.kind).to_owned()));
        Diagnostic {
            notes,
            ..self.error(fault.span, fault.message.clone(), help)
        }
    }
}
