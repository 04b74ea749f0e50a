//! Turns a budget's key and metric into prices.
//!
//! Past this stage every resource is the same problem: charges that add up along a run, a peak and
//! a net amount. No later stage knows a metric by name.

use crate::config::{Construct, Priced, Table, Tables};
use crate::ir::{Event, Origin, Program, ResourceId, SizeId};
use crate::lean::{Listed, Map};
use crate::math::Q;
use crate::spec::{Key, Metric};

/// How the charges of parallel branches combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Overlap {
    #[default]
    Sum,
    Max,
}

/// The price of everything that a run can do. The default prices nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tariff {
    /// The claims in contracts that state this cost, best first.
    pub stated_by: Vec<(Key, Metric)>,
    pub overlap: Overlap,
    pub iteration: Q,
    pub element: Q,
    pub tick: Q,
    pub allocation: Q,
    pub call: Q,
    pub constructs: Map<Construct, Q>,
    /// Charged on entry to a frame, and given back on return.
    pub frame: Q,
    /// The price of one value of each type on the heap, where that is what is counted.
    pub bytes: Option<Vec<Q>>,
    pub spent: Option<ResourceId>,
    pub held: Option<ResourceId>,
    /// Charged for a call that breaks the callee's `requires`.
    pub violation: Q,
    /// The prices are negated, so that an upper bound on the net cost is a lower bound on the real one.
    pub is_negated: bool,
}

impl Tariff {
    /// The prices for `work` or `depth`, if there is such a metric.
    pub fn time(key: &Key, metric: &Metric, tables: &Tables) -> Option<Tariff> {
        let mut tariff = match metric {
            Metric::Steps => Tariff {
                iteration: Q::ONE,
                element: Q::ONE,
                call: Q::ONE,
                ..Tariff::default()
            },
            Metric::Ticks => Tariff {
                tick: Q::ONE,
                ..Tariff::default()
            },
            Metric::Calls => Tariff {
                call: Q::ONE,
                ..Tariff::default()
            },
            Metric::Table(name) => Tariff::from_table(tables.get(name)?),
        };
        if *key == Key::Depth {
            tariff.overlap = Overlap::Max;
            tariff.stated_by.push((Key::Depth, metric.clone()));
        }
        tariff.stated_by.push((Key::Work, metric.clone()));
        Some(tariff)
    }

    fn from_table(table: &Table) -> Tariff {
        let mut tariff = Tariff::default();
        for (_, priced) in Priced::NAMES {
            let Some(&(numerator, denominator)) = table
                .get(&priced)
                .or_else(|| table.get(&priced.fallback()?))
            else {
                continue;
            };
            *match priced {
                Priced::Call => &mut tariff.call,
                Priced::Iteration => &mut tariff.iteration,
                Priced::Element => &mut tariff.element,
                Priced::Allocation => &mut tariff.allocation,
                Priced::Tick => &mut tariff.tick,
                Priced::Construct(construct) => tariff.constructs.entry(construct).or_default(),
            } = Q::int(numerator) / Q::int(denominator);
        }
        tariff
    }

    fn stated_by(key: Key) -> Tariff {
        Tariff {
            stated_by: vec![(key, Metric::default())],
            ..Tariff::default()
        }
    }

    pub fn stack() -> Tariff {
        Tariff {
            frame: Q::ONE,
            ..Tariff::stated_by(Key::Stack)
        }
    }

    pub fn allocs() -> Tariff {
        Tariff {
            allocation: Q::ONE,
            ..Tariff::stated_by(Key::Allocs)
        }
    }

    /// The bytes of all types of known size or, with a `unit`, the number of values of that type.
    pub fn heap(program: &Program, unit: Option<SizeId>) -> Tariff {
        let price = |(at, size): (u32, &crate::ir::TypeSize)| match unit {
            Some(unit) => Q::int((unit.0 == at).into()),
            None => Q::int(size.bytes.unwrap_or(0).into()),
        };
        Tariff {
            bytes: Some((0..).zip(&program.sizes).map(price).listed()),
            ..unit.map_or_else(|| Tariff::stated_by(Key::Heap), |_| Tariff::default())
        }
    }

    pub fn resource(name: &str, id: ResourceId, is_reusable: bool) -> Tariff {
        Tariff {
            spent: Some(id),
            held: is_reusable.then_some(id),
            ..Tariff::stated_by(Key::Uses(name.to_owned()))
        }
    }

    /// The prices for a lower bound. Models may overstate what they do, so all they charge is left out.
    pub fn negated(&self) -> Tariff {
        Tariff {
            iteration: -self.iteration,
            tick: -self.tick,
            call: -self.call,
            is_negated: true,
            ..Tariff::default()
        }
    }

    pub fn violations() -> Tariff {
        Tariff {
            violation: Q::ONE,
            ..Tariff::default()
        }
    }

    pub fn of_event(&self, event: Event) -> Q {
        match event {
            Event::Iteration => self.iteration,
            Event::Element => self.element,
            Event::Tick => self.tick,
            Event::Allocation => self.allocation,
            Event::Construct(construct) => {
                self.constructs.get(&construct).copied().unwrap_or_default()
            }
            Event::Take(size) => self
                .bytes
                .as_ref()
                .map_or(Q::ZERO, |prices| prices[size.0 as usize]),
            Event::Free(size) => -self.of_event(Event::Take(size)),
            Event::Detach | Event::Unmeasured => Q::ZERO,
            Event::Spend(resource) => Q::int((self.spent == Some(resource)).into()),
        }
    }

    /// What entering a function costs for good, and what it costs until it returns.
    pub fn of_call(&self, origin: Origin) -> (Q, Q) {
        match origin {
            Origin::User => (self.call, self.frame),
            Origin::Library => (Q::ZERO, Q::ZERO),
            Origin::RecursiveGlue => (Q::ZERO, self.frame),
        }
    }

    /// Whether a function gives back all that it took, unless it hands a guard to its caller.
    pub fn is_returned(&self) -> bool {
        self.frame.is_positive() || self.held.is_some()
    }
}
