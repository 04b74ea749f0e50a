//! Searches small inputs for one that breaks an exact budget.

use super::MAX_STATEMENTS;
use super::inputs::Input;
use super::machine::Machine;
use super::sampler::{Pattern, Sampler};
use super::shapes::Parameters;
use crate::charge::Tariff;
use crate::ir::{Contract, Length, Program};
use crate::lean::Listed;
use crate::spec::{Comparison, Expr, Key, Measure, Over, Term};

const SIZES: [usize; 11] = [0, 1, 2, 3, 4, 5, 6, 8, 11, 16, 24];
const RANDOM_INPUTS_PER_SIZE: u64 = 6;
/// So that an input that never returns leaves fuel for others.
const MAX_STATEMENTS_PER_RUN: usize = MAX_STATEMENTS / 5;
/// Covers the rounding of fractions and logarithms.
const MARGIN: f64 = 1e-6;

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// `xs = [3, 2, 1], k = 0`.
    pub arguments: String,
    pub cost: f64,
    pub allowed: f64,
}

/// Finds none for the keys under which the models count more than the real library does.
pub fn counterexample(
    program: &Program,
    contract: &Contract,
    parameters: &Parameters,
    key: &Key,
    budget: &Expr,
) -> Option<Counterexample> {
    let tariff = match key {
        Key::Work | Key::Depth => Tariff::time(key, &contract.attribute.metric, &program.tables)?,
        Key::Stack => Tariff::stack(),
        Key::Uses(name) => {
            let (_, id) = contract.resources.iter().find(|(known, _)| known == name)?;
            Tariff::resource(name, *id, program.resources[id.0 as usize].reusable)
        }
        Key::Allocs | Key::Heap => return None,
    };
    if !tariff.allocation.is_zero() {
        return None;
    }
    let (root, default_size) = (
        program.function(program.root),
        crate::verdict::default_size(program),
    );
    let (mut machine, mut fuel) = (Machine::new(program, &tariff, 0, None), MAX_STATEMENTS);
    let assumed = program.assumed();
    for size in SIZES {
        let random =
            (0..RANDOM_INPUTS_PER_SIZE).map(|seed| Pattern::Random(seed << 8 | size as u64));
        let regular = [Pattern::Falling, Pattern::Rising, Pattern::Level];
        for pattern in regular.into_iter().chain(random).chain([Pattern::Negative]) {
            let mut sampler = Sampler {
                parameters,
                pattern,
                size,
            };
            let inputs = (parameters.list.iter())
                .map(|(name, shape)| Some((name.as_str(), sampler.sample(shape, None)?)));
            let call = Call {
                contract,
                default_size: default_size.as_ref(),
                inputs: inputs.collect::<Option<_>>()?,
            };
            let requires = contract
                .attribute
                .requires
                .iter()
                .flat_map(|requires| &requires.value)
                .chain(assumed.iter().flat_map(|(_, relations)| relations));
            if requires
                .map(|comparison| call.holds(comparison))
                .any(|holds| holds != Some(true))
            {
                continue;
            }
            let Some(allowed) = call.evaluate(budget, true).map(|allowed| allowed.max(0.0)) else {
                continue;
            };
            let args = root
                .params
                .iter()
                .zip(&call.inputs)
                .map(|(param, (_, input))| input.value(program, root.local(*param).ty));
            let allowance = fuel.min(MAX_STATEMENTS_PER_RUN);
            machine.fuel = allowance;
            let run = machine.run(args.collect::<Option<_>>()?);
            fuel = Some(fuel - (allowance - machine.fuel)).filter(|left| *left > 0)?;
            if let Ok(trace) = run
                && trace.cost > allowed + MARGIN
            {
                let arguments: Vec<String> = call
                    .inputs
                    .iter()
                    .map(|(name, input)| format!("{name} = {input}"))
                    .listed();
                return Some(Counterexample {
                    arguments: arguments.join(", "),
                    cost: trace.cost,
                    allowed,
                });
            }
        }
    }
    None
}

/// One input, in which the terms of a contract have values.
struct Call<'a> {
    contract: &'a Contract,
    /// What an unbound `n` measures.
    default_size: Option<&'a Term>,
    inputs: Vec<(&'a str, Input)>,
}

impl Call<'_> {
    fn holds(&self, comparison: &Comparison) -> Option<bool> {
        let (left, right) = (
            self.evaluate(&comparison.left, true)?,
            self.evaluate(&comparison.right, true)?,
        );
        Some(comparison.relation.holds(left, right))
    }

    fn evaluate(&self, expr: &Expr, has_aliases: bool) -> Option<f64> {
        expr.value(&|term| self.term(term, has_aliases))
    }

    fn term(&self, term: &Term, has_aliases: bool) -> Option<f64> {
        let root = term.path.root.as_str();
        let is_name = term.measure == Measure::Bare && term.path.steps.is_empty();
        let alias = self
            .contract
            .attribute
            .sizes
            .iter()
            .find(|(name, _)| name == root);
        let constant = self.contract.consts.iter().find(|(name, _)| name == root);
        let parameter = self.inputs.iter().find(|(name, _)| *name == root);
        let start = match (alias.filter(|_| is_name), parameter, constant) {
            (Some((_, meaning)), None, _) if has_aliases => {
                return self.evaluate(&meaning.value, false);
            }
            (None, Some((_, input)), _) => input,
            (None, None, Some((_, Length::Known(value)))) => return Some(*value as f64),
            (None, None, None) if is_name && root == "n" => {
                return self.term(self.default_size?, false);
            }
            _ => return None,
        };
        let mut found = Vec::from_iter(start.unwrapped());
        for step in &term.path.steps {
            let next: Vec<_> = found
                .iter()
                .map(|input| input.step(step))
                .collect::<Option<_>>()?;
            found = next
                .into_iter()
                .flatten()
                .filter_map(Input::unwrapped)
                .listed();
        }
        // What is counted in an `Option` may be its own variants.
        if found.is_empty() && matches!(term.measure, Measure::Count(_)) {
            return None;
        }
        let values = found.into_iter().map(|input| input.measure(&term.measure));
        let values: Vec<f64> = values.collect::<Option<_>>()?;
        let combine = match term.over {
            Some(Over::Max) => f64::max,
            Some(Over::Min) => f64::min,
            Some(Over::Sum) | None => |a, b| a + b,
        };
        Some(values.into_iter().reduce(combine).unwrap_or(0.0))
    }
}
