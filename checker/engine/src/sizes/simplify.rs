//! Takes out what only slicing shows to be needless: copies, tests of free choices, guesses that are at
//! once confirmed, and code that no run reaches.
//!
//! The steps are read once, in order, and each is rewritten with what is known at it. The writes that
//! this leaves unread are for `liveness` to drop.

use super::choices::Choices;
use super::{Arm, FITS_WIDE_TYPES, Operation, Range, Role, Sketch, Step, Var, visit};
use crate::lean::{Listed, PushAll};
use crate::math::{Constraint, Lin, Q, limit};

/// Counts the steps that have been read.
type Time = usize;

enum Value {
    Form(Lin),
    /// The outcome of comparing this with zero.
    Test(Operation, Lin),
}

struct Simplifier<'a> {
    vars: &'a [Range],
    now: Time,
    /// When the innermost loop began.
    loop_start: Time,
    /// When each variable was last written, in any arm.
    written: Vec<Time>,
    /// What each was given then, while that write is on every path to here.
    values: Vec<Option<Value>>,
    /// The writes in `values`, oldest first.
    log: Vec<(Time, Var)>,
    /// For each target, when it was first jumped to, and how often.
    jumps: Vec<(Time, usize)>,
    choices: Choices,
}

pub fn simplify(sketch: &mut Sketch) {
    let mut simplifier = Simplifier {
        vars: &sketch.vars,
        choices: Choices::new(sketch),
        now: 1,
        loop_start: 0,
        written: vec![0; sketch.vars.len()],
        values: sketch.vars.iter().map(|_| None).listed(),
        log: Vec::new(),
        jumps: vec![(0, 0); sketch.live_at.len()],
    };
    for routine in &mut sketch.routines {
        simplifier.apart(&mut routine.body);
    }
}

/// The result, where it is plainly a form of the operands.
pub fn linear(operation: Operation, args: &[Lin], range: Range) -> Option<Lin> {
    match (operation, args) {
        (Operation::Less | Operation::Equal, [a, b]) => {
            let gap = Some(a - b).filter(Lin::is_integral)?.as_constant()?;
            let holds = match operation {
                Operation::Less => gap.is_negative(),
                _ => gap.is_zero(),
            };
            Some(Lin::int(holds.into()))
        }
        (Operation::Mul, [a, b]) => match (a.as_constant(), b.as_constant()) {
            (Some(factor), _) => Some(b * factor),
            (_, factor) => Some(a * factor?),
        },
        (Operation::Wrap, [a]) => {
            let (low, high) = (
                range.low.unwrap_or(0),
                range.high.unwrap_or(FITS_WIDE_TYPES),
            );
            let fits = (Q::int(low)..=Q::int(high)).contains(&a.as_constant()?);
            fits.then(|| a.clone())
        }
        _ => None,
    }
}

impl Simplifier<'_> {
    fn value(&self, var: Var) -> Option<&Value> {
        let value = self.values[var.index()].as_ref()?;
        let (Value::Form(lin) | Value::Test(_, lin)) = value;
        let time = self.written[var.index()];
        let mut sources = lin.terms().iter();
        sources
            .all(|term| self.written[term.0.index()] < time)
            .then_some(value)
    }

    fn is_from_this_loop(&self, var: Var) -> bool {
        self.written[var.index()] > self.loop_start
    }

    /// A loop knows the range of each variable that it reads, so it must not read one with a wider range.
    fn form(&self, var: Var) -> Option<Lin> {
        let Value::Form(lin) = self.value(var)? else {
            return None;
        };
        let is_as_good = |other: Var| self.vars[other.index()].is_within(self.vars[var.index()]);
        (lin.terms().is_empty()
            || self.is_from_this_loop(var)
            || lin.as_sym().is_some_and(is_as_good))
        .then(|| lin.clone())
    }

    fn rewrite(&self, lin: &mut Lin) {
        match lin.as_sym() {
            Some(var) => self.form(var).into_iter().for_each(|form| *lin = form),
            None => *lin = lin.substitute(|var| self.form(var)),
        }
    }

    fn write(&mut self, var: Var, value: Option<Value>) {
        self.log
            .push_all(value.is_some().then_some((self.now, var)));
        self.written[var.index()] = self.now;
        self.values[var.index()] = value;
    }

    fn forget_since(&mut self, time: Time) {
        while let Some((_, var)) = self.log.pop_if(|write| write.0 >= time) {
            self.values[var.index()] = None;
        }
    }

    /// The same condition, on the operands where it is on the outcome of a comparison.
    fn condition(&self, constraint: &Constraint) -> Constraint {
        let constraint = constraint.substitute(|var| self.form(var));
        let lin = constraint.lin();
        let (&[(var, Q::ONE)], true) = (lin.terms(), constraint.is_equality()) else {
            return constraint;
        };
        let (holds, fails) = (lin.constant == -Q::ONE, lin.constant.is_zero());
        match self.value(var).filter(|_| self.is_from_this_loop(var)) {
            Some(Value::Test(Operation::Less, gap)) if holds => Constraint::nonnegative(-gap - 1),
            Some(Value::Test(Operation::Less, gap)) if fails => {
                Constraint::nonnegative(gap.clone())
            }
            Some(Value::Test(Operation::Equal, gap)) if holds => Constraint::zero(gap.clone()),
            _ => constraint,
        }
    }

    /// Simplifies a block that may not run. Returns whether its end can be reached.
    fn apart(&mut self, steps: &mut Vec<Step>) -> bool {
        let (start, mut kept) = (self.now + 1, Vec::new());
        let goes_on = self.block(std::mem::take(steps), &mut kept);
        *steps = kept;
        self.forget_since(start);
        goes_on
    }

    /// Begins steps that are summarised on their own, and may run in any order. Returns the outer start.
    fn enter(&mut self, whole: &[Step]) -> Time {
        visit(whole, &mut |step| {
            step.each_write(&mut |var| self.write(var, None))
        });
        std::mem::replace(&mut self.loop_start, self.now)
    }

    fn block(&mut self, steps: Vec<Step>, kept: &mut Vec<Step>) -> bool {
        limit::spend(5 * steps.len());
        steps.into_iter().all(|step| self.step(step, kept))
    }

    /// Adds what is left of the step. Returns whether a run can go on after it.
    fn step(&mut self, mut step: Step, kept: &mut Vec<Step>) -> bool {
        self.now += 1;
        let mut goes_on = true;
        match &mut step {
            Step::Assign(pairs) => {
                for (var, lin) in pairs.iter_mut() {
                    if self.is_private(lin) {
                        self.choices.keep_private(*var);
                    }
                    self.rewrite(lin);
                    self.choices.read(lin);
                }
                for (var, lin) in pairs {
                    // A longer form would keep more variables live than the one that it replaces.
                    let is_short = lin.terms().len() <= 1 && var.is_integer() == lin.is_integral();
                    let is_plain = is_short || lin.terms().is_empty();
                    self.write(*var, is_plain.then(|| Value::Form(lin.clone())));
                }
            }
            Step::Havoc(vars) => {
                for &mut var in vars {
                    self.write(var, None);
                    self.choices.choose(var);
                }
            }
            // Whether a value that nothing else sees is equal to another is itself a choice.
            Step::Compute(var, Operation::Equal, args)
                if args.iter().any(|arg| self.is_private(arg)) =>
            {
                return self.step(Step::Havoc(vec![*var]), kept);
            }
            Step::Compute(var, operation, args) => {
                if self.scrambles(*operation, args) {
                    self.choices.keep_private(*var);
                }
                args.iter_mut().for_each(|arg| self.rewrite(arg));
                if let Some(value) = linear(*operation, args, self.vars[var.index()]) {
                    return self.assign(*var, value, kept);
                }
                args.iter().for_each(|arg| self.choices.read(arg));
                let gap = matches!(operation, Operation::Less | Operation::Equal)
                    .then(|| &args[0] - &args[1])
                    .filter(Lin::is_integral);
                self.write(*var, gap.map(|gap| Value::Test(*operation, gap)));
            }
            Step::Assume(constraint, role) => {
                *constraint = self.condition(constraint);
                if let Some(holds) = constraint.truth() {
                    return holds || self.step(Step::Stop, kept);
                } else if matches!(role, Role::Defines(_))
                    && let Some(var) = self.guessed(constraint)
                {
                    return self.confirm(var, constraint.lin().solve_for(var), kept);
                }
                self.choices.read(constraint.lin());
            }
            Step::Branch(arms, _) => {
                arms.retain_mut(|arm| self.can_take(arm));
                for test in arms.iter().flat_map(|arm| &arm.guard) {
                    self.choices.read(test.lin());
                }
                if let [arm] = &mut arms[..]
                    && arm.guard.is_empty()
                {
                    return self.block(std::mem::take(&mut arm.body), kept);
                }
                goes_on = false;
                let mut all = self.choices.begin_arms();
                for arm in arms {
                    let arrives = self.apart(&mut arm.body);
                    self.choices.end_arm(&mut all, arrives);
                    goes_on |= arrives;
                }
                self.choices.end_arms(all);
            }
            Step::Scope(target, body) => {
                let (mut inner, mark) = (Vec::new(), self.choices.mark());
                goes_on = self.block(std::mem::take(body), &mut inner);
                let (first, mut count) = self.jumps[target.0];
                if matches!(inner.last(), Some(Step::Jump(to)) if to == target) {
                    (goes_on, count) = (true, count - 1);
                    inner.pop();
                }
                if count == 0 {
                    kept.append(&mut inner);
                    return goes_on;
                }
                self.forget_since(first);
                self.choices.arrive(mark);
                (goes_on, *body) = (true, inner);
            }
            Step::Loop(repeated) => {
                let outer = self.enter(&repeated.body);
                self.apart(&mut repeated.body);
                (goes_on, self.loop_start) = (false, outer);
            }
            Step::Jump(target) => {
                let (first, count) = &mut self.jumps[target.0];
                if *count == 0 {
                    *first = self.now;
                }
                (goes_on, *count) = (false, *count + 1);
            }
            Step::Stop | Step::Unknown(_) => goes_on = false,
            Step::Call { args, results, .. } => {
                args.iter_mut().for_each(|arg| self.rewrite(arg));
                args.iter().for_each(|arg| self.choices.read(arg));
                results.iter().for_each(|&var| self.write(var, None));
            }
            Step::Charge(amount) => {
                self.rewrite(amount);
                self.choices.read(amount);
            }
            Step::Probe(body) => goes_on = self.apart(body),
            Step::Fork(..) | Step::Region(..) => {
                let outer = self.enter(std::slice::from_ref(&step));
                for block in step.blocks_mut() {
                    self.apart(block);
                }
                self.loop_start = outer;
            }
        }
        kept.push(step);
        goes_on
    }

    fn assign(&mut self, var: Var, value: Lin, kept: &mut Vec<Step>) -> bool {
        self.step(Step::Assign(vec![(var, value)]), kept)
    }

    fn is_private(&self, lin: &Lin) -> bool {
        (lin.as_sym())
            .is_some_and(|var| self.choices.is_private(var) && self.is_from_this_loop(var))
    }

    /// Whether the result is made of the bits of a private choice, so that it tells nothing of any other value.
    fn scrambles(&self, operation: Operation, args: &[Lin]) -> bool {
        let is_private = |arg: &Lin| self.is_private(arg);
        match operation {
            Operation::Shl | Operation::Shr | Operation::Wrap => is_private(&args[0]),
            Operation::And | Operation::Xor => args.iter().any(is_private),
            Operation::Or => args.iter().all(is_private),
            _ => false,
        }
    }

    /// A variable of the equality that was chosen, and of which nothing is known yet.
    fn guessed(&self, constraint: &Constraint) -> Option<Var> {
        let lin = constraint.lin();
        let is_guess = |&&(var, q): &&(Var, Q)| {
            self.choices.is_open(var)
                && self.is_from_this_loop(var)
                && q.abs() == Q::ONE
                && (!var.is_integer() || lin.is_integral())
        };
        let terms = lin.terms().iter().filter(|_| constraint.is_equality());
        Some(terms.rev().find(is_guess)?.0)
    }

    /// Assigns what was to be assumed. That changes nothing in a run in which the assumption holds.
    fn confirm(&mut self, var: Var, value: Lin, kept: &mut Vec<Step>) -> bool {
        let range = self.vars[var.index()];
        let is_in_range = (value.as_sym()).is_some_and(|it| self.vars[it.index()].is_within(range));
        self.choices.close(var);
        let mut limits = range.constraints(&value).into_iter();
        (is_in_range || limits.all(|limit| self.step(Step::Assume(limit, Role::Hint), kept)))
            && self.assign(var, value, kept)
    }

    /// Rewrites the guard.
    fn can_take(&self, arm: &mut Arm) -> bool {
        arm.guard
            .iter_mut()
            .for_each(|test| *test = self.condition(test));
        arm.guard.retain(|test| test.truth() != Some(true));
        arm.guard.iter().all(|test| test.truth().is_none())
    }
}
