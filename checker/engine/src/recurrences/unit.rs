//! Writes down a loop or a group of routines so that two are the same exactly where they differ only
//! in the names of their variables and targets, and those come in the same order.

use super::{Solver, State, Summary};
use crate::lean::{Arrange, Listed, PushAll};
use crate::math::{Constraint, Lin, Polyhedron, Sym, Syms, Text};
use crate::sizes::{Loop, RoutineId, Step, Target, Var, visit};
use crate::verdict::Unbounded;
use std::hash::Hash;
use std::sync::Arc;

/// Code that is summarised as a whole.
#[derive(Default)]
pub struct Unit<'a> {
    /// All that the summary depends on.
    pub text: Text,
    vars: Syms,
    targets: Vec<Target>,
    /// In the order of their first calls, after the unit's own routines.
    pub routines: Vec<RoutineId>,
    own_routines: usize,
    repeated: Option<&'a Loop>,
}

fn place<T: PartialEq>(all: &[T], one: &T) -> usize {
    let found = all.iter().position(|other| other == one);
    found.expect("a unit lists all that it names")
}

impl Unit<'_> {
    fn list(&mut self, bodies: &[&[Step]], mut vars: Vec<Var>) {
        for body in bodies {
            visit(body, &mut |step| {
                step.each_read(&mut |var| vars.push(var));
                step.each_write(&mut |var| vars.push(var));
                match step {
                    Step::Scope(target, _)
                    | Step::Loop(Loop { target, .. })
                    | Step::Jump(target) => self.targets.push(*target),
                    Step::Call { routine, .. } if !self.routines.contains(routine) => {
                        self.routines.push(*routine)
                    }
                    _ => {}
                }
            });
        }
        self.vars = vars.into();
        self.targets.arrange();
        self.targets.dedup();
    }

    fn put(&mut self, value: impl Hash) {
        value.hash(&mut self.text);
    }

    fn put_vars(&mut self, vars: &[Var]) {
        self.put(vars.len());
        vars.iter().for_each(|&var| self.put(self.vars.number(var)));
    }

    /// The other members have no value while the unit runs.
    fn put_set(&mut self, set: &Syms) {
        for &var in set {
            if let Some(at) = self.vars.position(var) {
                self.put(at + 1);
            }
        }
        self.put(0usize);
    }

    fn put_lin(&mut self, lin: &Lin) {
        self.text.write_lin(lin, &self.vars);
    }

    fn put_constraint(&mut self, constraint: &Constraint) {
        self.text.write_constraint(constraint, &self.vars);
    }

    fn put_target(&mut self, target: Target) {
        self.put(self.targets.partition_point(|other| *other < target));
    }

    fn put_steps(&mut self, steps: &[Step]) {
        self.put(steps.len());
        for step in steps {
            self.put(std::mem::discriminant(step));
            match step {
                Step::Assign(pairs) => {
                    self.put(pairs.len());
                    for (var, value) in pairs {
                        self.put(self.vars.number(*var));
                        self.put_lin(value);
                    }
                }
                Step::Havoc(vars) => self.put_vars(vars),
                Step::Compute(var, operation, args) => {
                    self.put((self.vars.number(*var), operation, args.len()));
                    args.iter().for_each(|arg| self.put_lin(arg));
                }
                Step::Assume(constraint, _) => self.put_constraint(constraint),
                Step::Branch(arms, live) => {
                    self.put_set(live);
                    self.put(arms.len());
                    for arm in arms {
                        self.put(arm.guard.len());
                        arm.guard.iter().for_each(|test| self.put_constraint(test));
                    }
                }
                Step::Scope(target, _) | Step::Loop(Loop { target, .. }) | Step::Jump(target) => {
                    self.put_target(*target)
                }
                Step::Call {
                    routine,
                    args,
                    results,
                } => {
                    self.put((place(&self.routines, routine), args.len()));
                    args.iter().for_each(|arg| self.put_lin(arg));
                    self.put_vars(results);
                }
                Step::Charge(amount) => self.put_lin(amount),
                Step::Region(region, _) => self.put(std::mem::discriminant(region)),
                Step::Unknown(reason) => self.put(std::mem::discriminant(&reason.obstacle.kind)),
                Step::Stop | Step::Fork(..) | Step::Probe(_) => {}
            }
            for block in step.blocks() {
                self.put_steps(block);
            }
        }
    }

    fn renamed(
        summary: Summary,
        var: &dyn Fn(Var) -> Var,
        target: &dyn Fn(Target) -> Target,
    ) -> Summary {
        let exit = |(to, mut state): (Option<Target>, State)| {
            let values = std::mem::take(&mut state.values).into_iter();
            state.values = values.map(|(old, value)| (var(old), value)).collect();
            (to.map(target), state)
        };
        Summary {
            exits: summary.exits.into_iter().map(exit).listed(),
            ..summary
        }
    }

    /// The summary with numbers for its variables and targets.
    pub fn numbered(&self, summary: Summary) -> Summary {
        Unit::renamed(
            summary,
            &|var| Sym::new(self.vars.number(var), true),
            &|target| Target(place(&self.targets, &target)),
        )
    }

    /// The reverse of [`Self::numbered`].
    pub fn named(&self, summary: Summary) -> Summary {
        let vars = self.vars.iter().as_slice();
        Unit::renamed(summary, &|var| vars[var.index()], &|target| {
            self.targets[target.0]
        })
    }
}

impl<'a> Solver<'a> {
    /// `entry` is what holds at first of the `inputs`, whose symbols are in order.
    pub(super) fn loop_unit<'l>(
        &mut self,
        repeated: &'l Loop,
        inputs: &[(Var, Sym)],
        entry: &Polyhedron,
    ) -> Unit<'l> {
        let mut unit = Unit {
            repeated: Some(repeated),
            targets: vec![repeated.target],
            ..Unit::default()
        };
        unit.list(&[&repeated.body], Vec::new());
        self.put_setting(&mut unit);
        unit.put_target(repeated.target);
        unit.put_steps(&repeated.body);
        let syms = Syms::from_iter(inputs.iter().map(|input| input.1));
        for constraint in entry.constraints() {
            unit.text.write_constraint(constraint, &syms);
        }
        unit
    }

    /// The routines of one component of the call graph.
    pub(super) fn routine_unit(&mut self, members: &[RoutineId]) -> Unit<'a> {
        let mut unit = Unit {
            routines: members.to_vec(),
            own_routines: members.len(),
            ..Unit::default()
        };
        let sketch = self.sketch;
        let routines = || members.iter().map(|id| &sketch.routines[id.0]);
        let (mut bodies, mut ends) = (Vec::new(), Vec::new());
        for routine in routines() {
            bodies.push(&routine.body[..]);
            ends.push_all(routine.inputs.iter().chain(&routine.outputs).copied());
        }
        unit.list(&bodies, ends);
        self.put_setting(&mut unit);
        for routine in routines() {
            unit.put_vars(&routine.inputs);
            unit.put_vars(&routine.outputs);
            unit.put_steps(&routine.body);
        }
        unit
    }

    /// Writes what the solver reads beside the steps.
    fn put_setting(&mut self, unit: &mut Unit) {
        let sketch = self.sketch;
        unit.put((self.effort, self.ignores_cost, sketch.max_degree));
        unit.put((sketch.has_refunds, sketch.has_credit, sketch.is_negated));
        unit.put((std::mem::discriminant(&sketch.overlap), unit.own_routines));
        unit.put((unit.vars.len(), unit.targets.len(), unit.routines.len()));
        for var in &unit.vars {
            sketch.vars[var.index()].hash(&mut unit.text);
        }
        unit.put(sketch.unpaid.is_empty());
        unit.put_set(&sketch.unpaid);
        for at in 0..unit.targets.len() {
            unit.put_set(&sketch.live_at[unit.targets[at].0]);
        }
        for at in unit.own_routines..unit.routines.len() {
            unit.put(self.identity(unit.routines[at]));
        }
    }

    /// All that a failure in the unit, or in what it calls, may be put down to.
    pub(super) fn blames(&self, unit: &Unit) -> Vec<Arc<Unbounded>> {
        let of = |it: &Loop| [it.blame.clone(), it.blame_for_cost.clone()];
        let mut found = Vec::from_iter(unit.repeated.into_iter().flat_map(of));
        let mut routines = unit.routines.clone();
        let (mut body, mut read) = (unit.repeated.map_or(&[][..], |own| &own.body), 0);
        loop {
            visit(body, &mut |step| match step {
                Step::Loop(repeated) => found.extend(of(repeated)),
                Step::Unknown(blame) => found.push(blame.clone()),
                Step::Call { routine, .. } if !routines.contains(routine) => {
                    routines.push(*routine)
                }
                _ => {}
            });
            let Some(next) = routines.get(read) else {
                return found;
            };
            found.push(self.sketch.routines[next.0].blame.clone());
            (body, read) = (&self.sketch.routines[next.0].body, read + 1);
        }
    }
}
