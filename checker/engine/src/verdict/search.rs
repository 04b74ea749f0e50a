//! Chooses the lowering for one cost, and tries analyses of it until one is good enough.

use super::callees::MAX_DOUBTFUL_WEIGHT;
use super::*;

/// What a search is for, which decides how long it goes on.
#[derive(Clone, Copy)]
pub(super) enum Goal<'g> {
    Within(&'g Budget),
    /// Any good bound, which a proof is waiting for.
    Lemma,
    /// Any good bound, to be shown.
    Bound,
    /// The same, where a callee has none for this reason.
    Despite(&'g Unbounded),
}

impl<'g> Goal<'g> {
    pub fn budget(self) -> Option<&'g Budget> {
        match self {
            Goal::Within(budget) => Some(budget),
            Goal::Lemma | Goal::Bound | Goal::Despite(_) => None,
        }
    }

    /// The same goal with no budget.
    pub fn any_bound(self) -> Goal<'g> {
        self.budget().map_or(self, |_| Goal::Lemma)
    }

    fn patience(self, weight: usize) -> Patience {
        match self {
            Goal::Within(_) | Goal::Lemma => Patience::FULL,
            Goal::Bound => Patience::brief(weight),
            Goal::Despite(_) => Patience::DOUBTFUL,
        }
    }
}

impl<'a> Judge<'a> {
    /// The bound on one cost, whether it is within the budget, and what it assumes.
    pub(super) fn cost(
        &self,
        key: &Key,
        metric: &Metric,
        goal: Goal,
        span: Span,
    ) -> Result<(Bound, bool, Vec<String>), Unbounded> {
        let (tariff, budget) = (self.tariff(key, metric, span)?, goal.budget());
        let memory = self
            .program
            .memory
            .as_deref()
            .filter(|_| matches!(key, Key::Allocs | Key::Heap));
        let plan = memory.map(Plan::new);
        let precise = memory
            .zip(plan.as_ref())
            .map(|(program, plan)| self.moved_to(program, plan));
        let mut found = match (key, precise) {
            (Key::Heap, _) if let Some(found) = self.never_allocates(&tariff, goal) => found,
            (Key::Heap, Some(precise)) => precise.search_heap(goal, span)?,
            (Key::Heap, None) => unreachable!("the program was not lowered for `heap`"),
            // Only exact growth shows that a buffer is seldom allocated anew.
            (_, Some(precise)) => match self.search(&tariff, goal) {
                Ok(found)
                    if found.is_proved
                        || (budget.is_none() && found.bound.growth == Growth::default()) =>
                {
                    found
                }
                Err(unbounded) if is_final(&unbounded) => return Err(unbounded),
                plain => match (precise.search(&tariff, goal), plain) {
                    (Ok(found), Ok(plain))
                        if !found.is_proved && plain.bound.growth <= found.bound.growth =>
                    {
                        plain
                    }
                    (Ok(found), _) => found,
                    (Err(_), plain) => plain?,
                },
            },
            (_, None) => self.search(&tariff, goal)?,
        };
        if let (false, Some(reason), Some(Budget::Exact(_))) =
            (found.is_proved, &found.analysis.order_only, budget)
        {
            return Err((**reason).clone());
        }
        if let Some(budget) = budget.filter(|_| !found.is_proved) {
            let (judge, detail) = (found.analysis.judge, found.analysis.setting.0);
            found.bound.causes = judge.causes(&found.tariff, detail, budget);
        }
        let assumptions = self.assumptions(&found.analysis);
        Ok((found.bound, found.is_proved, assumptions))
    }

    /// The same judge, on another lowering of the root.
    pub(super) fn moved_to<'m>(&self, program: &'m Program, plan: &'m Plan) -> Judge<'m> {
        let contracts = |program: &'_ Program| program.function(program.root).contracts.len();
        let own = &self.program.function(self.program.root).contracts;
        let at = self
            .contract
            .and_then(|contract| own.iter().position(|other| std::ptr::eq(other, contract)));
        assert_eq!(
            contracts(program),
            own.len(),
            "the lowerings differ in their contracts"
        );
        Judge {
            program,
            plan,
            contract: at.map(|at| &program.function(program.root).contracts[at]),
        }
    }

    /// Code that never calls the allocator takes no heap, whatever it frees and however it loops.
    fn never_allocates(&self, allocs: &Tariff, goal: Goal) -> Option<Found<'a>> {
        let found = self.search(allocs, goal.any_bound()).ok()?;
        found.analysis.is_free().then_some(Found {
            is_proved: true,
            ..found
        })
    }

    /// Tries analyses until one proves the budget or, with none, until one gives a good bound.
    pub(super) fn search(&self, tariff: &Tariff, goal: Goal) -> Result<Found<'a>, Unbounded> {
        if let (Goal::Despite(doubt), true) = (goal, self.plan.weight > MAX_DOUBTFUL_WEIGHT) {
            return Err(doubt.clone());
        }
        let budget = goal.budget();
        let exprs = budget.and_then(Budget::expr);
        let mut attempts = Attempts::new(
            *self,
            tariff,
            exprs.as_slice(),
            goal.patience(self.plan.weight),
        );
        let (mut best, mut failure): (Option<Found>, Option<Unbounded>) = (None, None);
        while let Some(attempt) = attempts.run(tariff, Question::Peak) {
            let outcome = attempt.and_then(|analysis| {
                let is_proved = budget.is_some_and(|budget| analysis.proves(budget));
                let (bound, is_covered) = match (analysis.bound(budget), budget) {
                    (Err(_), Some(budget)) if is_proved => (inferred::restated(budget), true),
                    (bound, _) => bound?,
                };
                Ok(Found {
                    analysis,
                    bound,
                    tariff: tariff.clone(),
                    is_proved: is_proved || is_covered,
                })
            });
            match outcome {
                Ok(found) if found.is_proved => return Ok(found),
                Ok(found) => {
                    let may_improve = found.bound.growth.multiplies_a_sum;
                    let is_first = best.is_none();
                    if best
                        .as_ref()
                        .is_none_or(|best| found.bound.growth < best.bound.growth)
                    {
                        best = Some(found);
                    }
                    if budget.is_none() && !(is_first && may_improve) {
                        break;
                    }
                }
                Err(unbounded) => {
                    // With no budget to meet, what is too large for a quick analysis is not worth a larger one.
                    let is_large =
                        failure.is_none() && unbounded.obstacle.kind == ObstacleKind::Limit;
                    let is_over =
                        is_final(&unbounded) || (budget.is_none() && (best.is_some() || is_large));
                    if matches!(goal, Goal::Bound | Goal::Despite(_))
                        && unbounded.obstacle.kind == ObstacleKind::UnboundedAmount
                    {
                        attempts.probe_first();
                    }
                    // A thorough analysis gets past what stopped a quick one, and names the real obstacle.
                    if failure.is_none()
                        || attempts.was_first_thorough()
                            && unbounded.obstacle.kind != ObstacleKind::Limit
                    {
                        failure = Some(unbounded);
                    }
                    if is_over {
                        break;
                    }
                }
            }
        }
        best.ok_or_else(|| match (failure, goal) {
            (Some(own), Goal::Despite(_)) if is_final(&own) => own,
            (Some(own), Goal::Despite(doubt)) if !attempts.were_cut_short() => {
                self.pinpoint(tariff, own, Some(doubt))
            }
            (_, Goal::Despite(doubt)) => doubt.clone(),
            (Some(own), _) => self.pinpoint(tariff, own, None),
            (None, _) => self.too_large(),
        })
    }
}
