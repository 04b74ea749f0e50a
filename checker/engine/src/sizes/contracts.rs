//! Translates what contracts say: the cost and sizes of a function whose body is not read, and the
//! `requires` of any callee.

use super::plan::Trail;
use super::terms::{Names, TermError};
use super::translate::{Counting, Frame, Translator, Value, value_of};
use super::{Arm, Operation, Range, Role, Step};
use crate::bound::{Condition, Formula};
use crate::ir::{Body, Contract, Function, Type, TypeId};
use crate::lean::{Arrange, Listed};
use crate::math::{Constraint, Lin, Q, Syms};
use crate::span::ObstacleKind;
use crate::spec::{Budget, Claim, Key, Relation, Written};

const AMOUNT: Range = Range {
    low: Some(0),
    ..Range::REAL
};

impl<'a> Translator<'a> {
    pub fn can_hold_guard(&self, ty: TypeId) -> bool {
        self.tariff.held.is_some() && self.layouts.holds(ty, |ty| matches!(ty, Type::Guard))
    }

    /// The arguments in variables of their own. How a formula depends on a ceiling is read from its signs,
    /// which a constant, or one variable that stands for two norms, would hide.
    fn apart(&mut self, function: &Function, args: &[Value]) -> Vec<Value> {
        let mut copies = Vec::new();
        for (&param, arg) in function.params.iter().zip(args) {
            let ty = function.local(param).ty;
            let vars = self.vars_for(ty);
            self.assign(&vars, arg.clone());
            let mut copy = self.with_fixed_norms(ty, value_of(&vars));
            if let (Type::Int(_), [number]) = (self.layouts.program.ty(ty), &arg[..])
                && number.terms().is_empty()
            {
                copy[0] = number.clone();
            }
            copies.push(copy);
        }
        copies
    }

    fn names(
        &self,
        function: &'a Function,
        contract: &'a Contract,
        args: &[Value],
        result: Option<Value>,
    ) -> Names<'a> {
        Names::new(
            self.layouts,
            function,
            Some(contract),
            args.to_vec(),
            self.const_params.clone(),
            result,
        )
    }

    /// The budgets in the contracts that limit the cost being analysed, exact ones first.
    fn budgets(&self, function: &'a Function) -> Vec<(&'a Contract, &'a Written<Budget>)> {
        let mut found = Vec::new();
        for (key, metric) in &self.tariff.stated_by {
            for contract in &function.contracts {
                let has_metric =
                    !matches!(key, Key::Work | Key::Depth) || contract.attribute.metric == *metric;
                let is_same = |stated: &Key| match stated {
                    Key::Uses(name) => contract
                        .resources
                        .iter()
                        .any(|(known, id)| known == name && Some(*id) == self.tariff.spent),
                    _ => stated == key,
                };
                for claim in &contract.attribute.claims {
                    match claim {
                        Claim::AtMost(stated, budget)
                            if has_metric
                                && is_same(stated)
                                && budget.value != Budget::Unlimited =>
                        {
                            found.push((contract, budget))
                        }
                        Claim::AtMost(..) | Claim::AtLeast(..) | Claim::Ensures(_) => {}
                    }
                }
            }
        }
        found.arrange_by_key(|(_, budget)| matches!(budget.value, Budget::Order(_)));
        found
    }

    /// Stands in for a body that is not read.
    pub fn apply_contracts(
        &mut self,
        function: &'a Function,
        counting: Counting,
        trail: &Trail,
        args: Vec<Value>,
    ) -> Value {
        let (name, args) = (&function.name, self.apart(function, &args));
        let is_trusted = matches!(function.body, Body::Trusted);
        let proved_under = function
            .contracts
            .iter()
            .find_map(|contract| contract.proved_under.clone());
        self.sketch.assumptions.extend(match proved_under {
            Some(assumptions) => assumptions,
            None if is_trusted => vec![format!("`{name}` is trusted to keep its budgets")],
            None => vec![format!("every impl of `{name}` keeps its contract")],
        });
        if counting == Counting::Everything && !self.tariff.stated_by.is_empty() {
            let mut at_call = trail.clone();
            let call = std::rc::Rc::make_mut(&mut at_call.calls).pop();
            let span = call.map_or(function.span, |call| call.0);
            let kind = if is_trusted {
                ObstacleKind::ExternalCall
            } else {
                ObstacleKind::OpenDispatch
            };
            match self.stated_cost(function, &args) {
                Ok((cost, is_order)) => {
                    if is_order {
                        self.sketch.order_only = Some(at_call.blame(
                            kind,
                            format!("the contract of `{name}` gives only an order of growth"),
                            span,
                        ));
                    }
                    // The stated frames include the function's own, which the call has charged.
                    let cost = &cost - &self.tariff.frame.into();
                    self.emit(Step::Charge(cost.clone()));
                    let mut types = function
                        .params
                        .iter()
                        .chain([&function.result])
                        .map(|&local| function.local(local).ty);
                    if self.tariff.is_returned() && !types.any(|ty| self.can_hold_guard(ty)) {
                        self.sketch.has_refunds = true;
                        self.emit(Step::Charge(-&cost));
                    }
                }
                Err(what) => self.emit(Step::Unknown(at_call.blame(kind, what, span))),
            }
        }
        let result = self.any(function.local(function.result).ty);
        for contract in &function.contracts {
            let names = self.names(function, contract, &args, Some(result.clone()));
            for claim in &contract.attribute.claims {
                let Claim::Ensures(relations) = claim else {
                    continue;
                };
                // A ceiling may be above the true maximum, so a promise about one says nothing here.
                for condition in relations
                    .value
                    .iter()
                    .filter_map(|relation| names.condition(relation).ok())
                    .filter(|_| !names.has_used_ceiling())
                {
                    let gap = self.evaluate(&condition.gap);
                    if let [constraint] = &Condition::cases(condition.relation, &gap)[..] {
                        self.assume(constraint.clone(), Role::Defines(gap.syms().listed()));
                    }
                }
            }
        }
        result
    }

    /// The cost that the contracts allow for one call, and whether that is only an order.
    fn stated_cost(
        &mut self,
        function: &'a Function,
        args: &[Value],
    ) -> Result<(Lin, bool), String> {
        let name = &function.name;
        let mut fault = format!("`{name}` states no budget for this cost");
        for (contract, budget) in self.budgets(function) {
            let is_order = matches!(budget.value, Budget::Order(_));
            let names = self.names(function, contract, args, None);
            let mut reading = |size| {
                if is_order {
                    Formula::max(size, Lin::int(2).into())
                } else {
                    size
                }
            };
            match budget
                .value
                .expr()
                .map(|expr| names.formula_with(expr, &mut reading))
            {
                Some(Ok(_)) if args_hold_code(self, function) => {
                    fault = format!(
                        "`{name}` is handed a function value, whose cost its contract leaves out"
                    )
                }
                Some(Ok(_)) if !names.take_extremes().is_empty() => {
                    fault = format!(
                        "the budget of `{name}` has a minimum, or a maximum of signed numbers"
                    )
                }
                Some(Ok(formula)) if names.has_used_ceiling() && !formula.is_rising() => {
                    fault = format!("the budget of `{name}` can fall as a maximum rises")
                }
                Some(Ok(formula)) => {
                    let formula = if is_order {
                        Formula::sum(formula, Lin::int(1).into())
                    } else {
                        formula
                    };
                    let amount = self.evaluate(&formula);
                    return Ok((
                        self.compute(AMOUNT, Operation::Max, vec![amount, Lin::default()]),
                        is_order,
                    ));
                }
                Some(Err(TermError::Untracked(what) | TermError::Misuse(what, _))) => {
                    fault = format!("the budget of `{name}` cannot be used: {what}")
                }
                None => {}
            }
        }
        Err(fault)
    }

    /// Charges for each way in which the call can break a `requires` of the callee.
    pub fn check_requires(&mut self, frame: &Frame, callee: &'a Function, args: &[Value]) {
        if self.tariff.violation.is_zero()
            || frame.counting != Counting::Everything
            || callee.contracts.is_empty()
        {
            return;
        }
        let args = &self.apart(callee, args);
        let violation = Step::Charge(self.tariff.violation.into());
        for contract in &callee.contracts {
            for relation in contract
                .attribute
                .requires
                .iter()
                .flat_map(|requires| &requires.value)
            {
                let names = self.names(callee, contract, args, None);
                let Some(condition) = names
                    .condition(relation)
                    .ok()
                    .filter(|condition| !names.has_used_ceiling() || condition.holds_below())
                else {
                    self.emit(violation.clone());
                    continue;
                };
                for extreme in names.take_extremes() {
                    let count = extreme.count.unwrap_or_default();
                    let arms = [
                        (
                            Constraint::zero(count.clone()),
                            vec![violation.clone(), Step::Stop],
                        ),
                        (Constraint::below(&Lin::default(), &count), Vec::new()),
                    ];
                    self.emit(Step::Branch(
                        arms.map(|(guard, body)| Arm {
                            guard: vec![guard],
                            body,
                        })
                        .into(),
                        Syms::new(),
                    ));
                }
                let gap = self.evaluate(&condition.gap);
                let broken = Condition::cases(opposite(condition.relation), &gap)
                    .into_iter()
                    .map(|case| Arm {
                        guard: vec![case],
                        body: vec![violation.clone(), Step::Stop],
                    });
                let kept = Condition::cases(condition.relation, &gap)
                    .into_iter()
                    .map(|case| Arm {
                        guard: vec![case],
                        body: Vec::new(),
                    });
                self.emit(Step::Branch(broken.chain(kept).listed(), Syms::new()));
            }
        }
    }

    fn evaluate(&mut self, formula: &Formula) -> Lin {
        match formula {
            Formula::Linear(lin) => lin.clone(),
            Formula::Sum(left, right) => &self.evaluate(left) + &self.evaluate(right),
            Formula::Product(left, right) => self.combine(Operation::Mul, &[left, right]),
            Formula::Max(left, right) => self.combine(Operation::Max, &[left, right]),
            Formula::Min(left, right) => {
                let negated = vec![-&self.evaluate(left), -&self.evaluate(right)];
                -&self.compute_like(Operation::Max, negated)
            }
            Formula::Log2(inner) => {
                let argument = self.evaluate(inner);
                let bits = self.compute(AMOUNT, Operation::Bits, vec![argument]);
                self.compute(AMOUNT, Operation::Max, vec![bits - 1, Lin::default()])
            }
            Formula::Power(base, exponent) => {
                let exponent = self.evaluate(exponent);
                self.compute(AMOUNT, Operation::Power(*base), vec![exponent])
            }
            Formula::Root(inner, _) => {
                let (value, root) = (self.evaluate(inner), self.any_number(AMOUNT));
                let most = self.compute_like(Operation::Max, vec![value, Q::ONE.into()]);
                self.assume(
                    Constraint::at_most(&root, &most),
                    Role::Defines(root.syms().listed()),
                );
                root
            }
            Formula::Quotient(..) | Formula::Raised(..) => self.any_number(Range::REAL),
        }
    }

    fn combine(&mut self, operation: Operation, operands: &[&Formula]) -> Lin {
        let args = operands
            .iter()
            .map(|operand| self.evaluate(operand))
            .listed();
        self.compute_like(operation, args)
    }

    /// An operation whose result is an integer if its operands are.
    fn compute_like(&mut self, operation: Operation, args: Vec<Lin>) -> Lin {
        self.compute(
            if args.iter().all(Lin::is_integral) {
                Range::ANY
            } else {
                Range::REAL
            },
            operation,
            args,
        )
    }
}

/// Whether an argument can hold a closure or a function that the program made.
fn args_hold_code(translator: &Translator, function: &Function) -> bool {
    let is_code = |ty: &Type| match ty {
        Type::Struct(def) => def.name.starts_with('{'),
        _ => false,
    };
    function
        .params
        .iter()
        .any(|&param| translator.layouts.holds(function.local(param).ty, is_code))
}

fn opposite(relation: Relation) -> Relation {
    match relation {
        Relation::Eq => Relation::Ne,
        Relation::Ne => Relation::Eq,
        Relation::Lt => Relation::Ge,
        Relation::Le => Relation::Gt,
        Relation::Gt => Relation::Le,
        Relation::Ge => Relation::Lt,
    }
}
