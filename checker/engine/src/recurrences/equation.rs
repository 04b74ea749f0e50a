//! One equation of a recurrence, and the signs that no potential can satisfy it.

use crate::math::{Atom, Constraint, Lin, Q, Region, Sym, Syms};

/// In the region, the function of `head` is at least `value` plus the function at each call.
#[derive(Clone, Debug)]
pub struct Equation {
    pub region: Region,
    pub head: usize,
    pub value: Lin,
    pub calls: Vec<(usize, Vec<Lin>)>,
}

impl Equation {
    /// The parameters that limit `lin`, directly or through other symbols.
    pub fn sources(&self, lin: &Lin, params: &[Sym]) -> Syms {
        let is_param = |sym: Sym| params.contains(&sym);
        if lin.syms().all(is_param) {
            return lin.syms().collect();
        }
        let facts = self.region.facts_about(lin, is_param);
        let mut found: Syms = facts
            .iter()
            .flat_map(|fact| fact.syms())
            .chain(lin.syms())
            .collect();
        loop {
            let before = found.len();
            for constraint in self.region.linear.constraints() {
                if constraint
                    .lin()
                    .syms()
                    .any(|sym| !is_param(sym) && found.contains(&sym))
                {
                    found.extend(constraint.lin().syms());
                }
            }
            if found.len() == before {
                found.retain(|&sym| is_param(sym));
                return found;
            }
        }
    }

    /// Whether it can cost something and call its function with the same arguments. Then there is no
    /// potential, and this is much the quickest way to find that out.
    pub fn can_repeat(&self, params: &[Sym]) -> bool {
        self.calls
            .iter()
            .filter(|call| call.0 == self.head)
            .any(|(_, args)| {
                let same = self.region.linear.with(
                    params
                        .iter()
                        .zip(args)
                        .map(|(&param, arg)| Constraint::equal(&param.into(), arg)),
                );
                same.tableau()
                    .is_some_and(|mut tableau| tableau.max(&self.value).is_none_or(Q::is_positive))
            })
    }

    /// The same where each call adds the same to the arguments, and that never leads out of the region.
    pub fn can_drift(&self, params: &[Sym]) -> bool {
        let ([(callee, args)], []) = (&self.calls[..], &self.region.facts[..]) else {
            return false;
        };
        let mut syms = self.region.syms();
        syms.extend(params);
        args.iter()
            .chain([&self.value])
            .for_each(|lin| syms.add_from(lin));
        let first = syms.next_index();
        // How much a form changes from one call to the next.
        let rate = |lin: &Lin| {
            let term = |&(sym, q): &(Sym, Q)| (Sym::new(first + syms.number(sym), false), q);
            Lin::from_terms(lin.terms().iter().map(term), Q::ZERO)
        };
        let mut run = self.region.linear.clone();
        for limit in self.region.linear.constraints() {
            run.add(Constraint::new(rate(limit.lin()), limit.is_equality()));
        }
        for (&param, arg) in params.iter().zip(args) {
            let step = arg - &param.into();
            run.add(Constraint::equal(&rate(&param.into()), &step));
            run.add(Constraint::zero(rate(&step)));
        }
        run.add(Constraint::nonnegative(rate(&self.value)));
        *callee == self.head
            && (run.tableau()).is_some_and(|mut it| !it.is_nonpositive(&self.value))
    }

    /// Whether its value grows with a parameter that each call multiplies, and no counter between two
    /// constants stops it. Then no polynomial is a potential, unless the calls are logarithmically few.
    pub fn compounds(&self, params: &[Sym], logs: &[Atom]) -> bool {
        let mut own = self.calls.iter().filter(|call| call.0 == self.head);
        own.any(|(_, args)| {
            let linear = &self.region.linear;
            let is_multiplied = |(&param, arg): (&Sym, &Lin)| {
                arg.coefficient(param) > Q::ONE
                    && self.value.coefficient(param).is_positive()
                    && logs.iter().all(|log| log.syms() == [param])
                    && !linear.bounds(&param.into(), |sym| sym != param && params.contains(&sym))
            };
            let is_counter = |(&param, arg): (&Sym, &Lin)| {
                let is_limited = |lin: &Lin| linear.bounds(lin, |_| false);
                *arg != param.into() && is_limited(arg) && is_limited(&-arg)
            };
            params.iter().zip(args).any(is_multiplied) && !params.iter().zip(args).any(is_counter)
        })
    }

    /// Drops what cannot help to bound the value or the arguments.
    pub fn trim(&mut self, params: &[Sym]) {
        let is_param = |sym: Sym| params.contains(&sym);
        let used: Syms = self
            .calls
            .iter()
            .flat_map(|call| &call.1)
            .chain([&self.value])
            .flat_map(Lin::syms)
            .collect();
        for _ in 0..2 {
            let mut kept = used.clone();
            self.region.keep_facts_about(&mut kept, &is_param);
            self.region
                .linear
                .project(|sym| is_param(sym) || kept.contains(&sym));
        }
    }
}
