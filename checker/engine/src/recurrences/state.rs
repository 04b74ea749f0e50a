//! One case of a symbolic run.

use crate::lean::{Listed, Map};
use crate::math::limit::unless_overflow;
use crate::math::{Constraint, Lin, Polyhedron, Q, Region, Sym, Syms};
use crate::sizes::{RoutineId, Var};

/// It stands for the runs in which, at some point of the region, each variable has its value and
/// the cost so far is at most `cost`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// A variable that is missing can be anything.
    pub values: Map<Var, Lin>,
    pub cost: Lin,
    pub region: Region,
    pub(super) open_calls: Vec<OpenCall>,
}

/// A recursive call, whose results and cost are symbols until the recursion is solved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct OpenCall {
    pub routine: RoutineId,
    /// The call has not returned, and `cost` is its peak.
    pub is_running: bool,
    pub args: Vec<Lin>,
    pub results: Vec<Lin>,
    pub cost: Sym,
}

/// How a constraint stands in a state.
enum Standing {
    Decided(bool),
    /// It holds only where its form is zero.
    OnlyAtZero,
    Open,
}

impl State {
    /// The forms that stand for values, as opposed to costs.
    pub(super) fn slots(&self) -> impl Iterator<Item = &Lin> {
        self.values.values().chain(
            self.open_calls
                .iter()
                .flat_map(|call| call.args.iter().chain(&call.results)),
        )
    }

    pub(super) fn slots_mut(&mut self) -> impl Iterator<Item = &mut Lin> {
        self.values.values_mut().chain(
            self.open_calls
                .iter_mut()
                .flat_map(|call| call.args.iter_mut().chain(&mut call.results)),
        )
    }

    /// The symbols of all but the cost and the region.
    pub(super) fn value_syms(&self) -> Syms {
        let mut syms = Syms::new();
        for slot in self.slots() {
            syms.add_from(slot);
        }
        syms.extend(self.open_calls.iter().map(|call| call.cost));
        syms
    }

    pub fn syms(&self) -> Syms {
        let mut syms = self.region.syms();
        syms.add_all(&self.value_syms());
        syms.add_from(&self.cost);
        syms
    }

    /// The cost of an open call may only be renamed.
    pub(super) fn substitute(&self, value: &impl Fn(Sym) -> Option<Lin>) -> State {
        let mut state = State {
            values: self.values.clone(),
            cost: self.cost.substitute(value),
            region: self.region.substitute(value),
            open_calls: self.open_calls.clone(),
        };
        state
            .slots_mut()
            .for_each(|slot| *slot = slot.substitute(value));
        for call in &mut state.open_calls {
            call.cost = value(call.cost)
                .and_then(|lin| lin.as_sym())
                .unwrap_or(call.cost);
        }
        state
    }

    /// Whether the two have the same open calls, so that they can be merged.
    pub(super) fn is_alike(&self, other: &State) -> bool {
        // Where only the dearer of two calls counts, a hull of the two costs would be their sum at best.
        let sites = |state: &State| {
            state
                .open_calls
                .iter()
                .map(|call| {
                    (
                        call.cost,
                        call.is_running,
                        state.cost.coefficient(call.cost),
                    )
                })
                .listed()
        };
        self.open_calls.len() == other.open_calls.len() && sites(self) == sites(other)
    }

    /// The least and greatest value of `lin`, or `None` if the state is impossible.
    pub(super) fn range(&self, lin: &Lin) -> Option<(Option<Q>, Option<Q>)> {
        if let Some(value) = lin.as_constant() {
            return Some((Some(value), Some(value)));
        }
        let mut tableau = self.region.linear.tableau_for(lin)?;
        Some((tableau.min(lin), tableau.max(lin)))
    }

    fn standing(&self, constraint: &Constraint) -> Standing {
        let lin = constraint.lin();
        let Some(mut tableau) = self.region.linear.tableau_for(lin) else {
            return Standing::Decided(false);
        };
        match tableau.min_unless_negative(lin) {
            Some(_) if !constraint.is_equality() => return Standing::Decided(true),
            Some(least) if least.is_positive() => return Standing::Decided(false),
            _ => {}
        }
        match tableau.max_unless_positive(lin) {
            Some(most) if most.is_negative() => Standing::Decided(false),
            Some(_) => Standing::OnlyAtZero,
            None => Standing::Open,
        }
    }

    /// Forgets the constraints with coefficients that make a tableau overflow. Hulls of hulls leave those.
    pub(super) fn drop_large(&mut self) {
        let is_large = |term: &(Sym, Q)| term.1.abs() > Q::int(1 << 12);
        (self.region.linear).take(|c| c.lin().terms().iter().any(is_large));
    }

    /// Keeps the runs that satisfy the constraint. Returns whether there may be any.
    pub(super) fn assume(&mut self, constraint: Constraint, first_local: usize) -> bool {
        if let Some(holds) = constraint.truth() {
            return holds;
        }
        let standing = unless_overflow(|| self.standing(&constraint)).unwrap_or_else(|| {
            self.drop_large();
            self.standing(&constraint)
        });
        self.region.linear.add(match standing {
            Standing::Decided(holds) => return holds,
            Standing::OnlyAtZero => Constraint::zero(constraint.lin().clone()),
            Standing::Open => constraint,
        });
        self.use_equalities(first_local);
        !self.region.linear.is_plainly_empty()
    }

    /// Eliminates each local symbol that an equality gives in terms of earlier ones.
    pub(super) fn use_equalities(&mut self, first_local: usize) {
        loop {
            let is_free = |sym: Sym| {
                sym.index() >= first_local && self.open_calls.iter().all(|call| call.cost != sym)
            };
            let solvable = self
                .region
                .linear
                .constraints()
                .iter()
                .filter(|c| c.is_equality())
                .find_map(|c| {
                    let lin = c.lin();
                    let stays_whole =
                        |sym: Sym| !sym.is_integer() || lin.solve_for(sym).is_integral();
                    lin.syms()
                        .rev()
                        .find(|&sym| is_free(sym) && stays_whole(sym))
                        .map(|sym| (sym, lin.solve_for(sym)))
                });
            match solvable {
                Some((sym, value)) => self.replace(sym, &value),
                None => return,
            }
        }
    }

    fn replace(&mut self, sym: Sym, value: &Lin) {
        self.slots_mut().for_each(|slot| slot.replace(sym, value));
        self.cost.replace(sym, value);
        self.region.linear.replace(sym, value);
        let affected: Vec<_> = self
            .region
            .facts
            .extract_if(.., |fact| fact.syms().contains(&sym))
            .listed();
        for fact in affected {
            self.region
                .add_fact(fact.substitute(|other| (other == sym).then(|| value.clone())));
        }
    }

    /// Eliminates the local symbols that nothing refers to any more. `spare` is an unused symbol,
    /// which may take the place of several that only the cost refers to.
    pub(super) fn collect_garbage(&mut self, first_local: usize, spare: Sym) {
        let is_input = |sym: Sym| sym.index() < first_local;
        let mut kept = loop {
            let mut kept = self.value_syms();
            let mut roots = kept.clone();
            roots.add_from(&self.cost);
            let before = self.region.facts.len();
            if before > 0 {
                self.region.keep_facts_about(&mut roots, &is_input);
                kept.extend(self.region.facts.iter().flat_map(|fact| fact.syms()));
            }
            let constraints = self.region.linear.constraints().len();
            self.region
                .linear
                .project(|sym| is_input(sym) || roots.contains(&sym));
            if before == 0 || constraints == self.region.linear.constraints().len() {
                break kept;
            }
        };
        let mut loose = self.cost.part(|sym| !is_input(sym) && !kept.contains(&sym));
        if loose.terms().len() > 1 {
            self.cost = &(&self.cost - &loose) + &spare.into();
            self.region
                .linear
                .add(Constraint::at_most(&spare.into(), &loose));
            kept.insert(spare);
            self.region
                .linear
                .project(|sym| is_input(sym) || kept.contains(&sym));
            loose = spare.into();
        }
        // A symbol that only the cost uses, and that has one limit, may as well be at that limit.
        if let [(sym, sign)] = loose.terms()[..] {
            let mut limits = self.region.linear.constraints().iter().filter(|c| {
                (c.lin().coefficient(sym) * sign).is_negative()
                    || c.is_equality() && c.lin().mentions(sym)
            });
            if let (Some(only), None) = (limits.next(), limits.next()) {
                let limit = only.lin().solve_for(sym);
                self.cost.replace(sym, &limit);
                self.region.linear.project(|other| other != sym);
            }
        }
    }

    /// The linear relation between the inputs and the ports, each of which equals its form. The
    /// `cost` port is at most its form.
    pub(super) fn relation(
        &self,
        is_input: impl Fn(Sym) -> bool,
        ports: &[(Sym, Lin)],
        cost: Option<Sym>,
    ) -> Polyhedron {
        let mut relation = self.region.linear.with(
            ports
                .iter()
                .map(|(port, value)| Constraint::equal(&(*port).into(), value)),
        );
        relation.extend(cost.map(|port| Constraint::at_most(&port.into(), &self.cost)));
        relation.project(|sym| {
            is_input(sym) || Some(sym) == cost || ports.iter().any(|port| port.0 == sym)
        });
        relation
    }
}
