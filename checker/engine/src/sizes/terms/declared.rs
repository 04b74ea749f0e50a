//! Reads the measures that users declare on their types.

use super::views::View;
use super::*;
use crate::spec::MAIN_MEASURE;

/// How deeply one measure may be made of others.
const MAX_DEPTH: usize = 8;

/// Where a term comes from.
#[derive(Clone, Copy, Default)]
pub struct Within {
    /// How many measures it is part of.
    depth: usize,
    /// The steps that lead to the `self` of the innermost, whose own `size` is the built-in one.
    steps: usize,
}

impl Names<'_> {
    /// What the type, or the one that it points to, declares under this name.
    pub(super) fn declaration(&self, ty: TypeId, name: &str) -> Option<Result<&Expr, &String>> {
        match self
            .layouts
            .program
            .measures
            .get(&self.core_type(ty, false))?
        {
            Ok(all) => Some(Ok(&all.iter().find(|(known, _)| known == name)?.1)),
            Err(fault) => Some(Err(fault)).filter(|_| name == MAIN_MEASURE),
        }
    }

    /// The value of the term, if what is left of it after `steps` names a measure of the view's type.
    pub(super) fn declared(
        &self,
        view: &View,
        term: &Term,
        steps: usize,
        within: Within,
    ) -> Option<Result<Formula, TermError>> {
        let name = match (&term.path.steps[steps..], &term.measure) {
            ([], Measure::Bare | Measure::Len | Measure::Size)
                if within.depth == 0 || within.steps != steps =>
            {
                MAIN_MEASURE
            }
            ([Step::Field(name)], Measure::Bare) if !self.has_field(view, name) => name,
            _ => return None,
        };
        let definition = match self.declaration(view.ty, name)? {
            Ok(definition) => definition,
            Err(fault) => return Some(misuse(fault.clone())),
        };
        let untracked =
            || TermError::Untracked(format!("`{term}` is not a size that the checker measures"));
        if within.depth == MAX_DEPTH {
            return Some(misuse(format!(
                "the measure `{name}` is defined in terms of itself"
            )));
        }
        let inner = Within {
            depth: within.depth + 1,
            steps,
        };
        let mut part = |part: &Term| {
            if term.over.is_some() && part.over.is_some_and(|over| Some(over) != term.over) {
                return Err(untracked());
            }
            let whole = Term {
                over: part.over.or(term.over),
                measure: part.measure.clone(),
                path: Path {
                    steps: [&term.path.steps[..steps], &part.path.steps].concat(),
                    ..term.path.clone()
                },
            };
            self.term_within(&whole, inner)
        };
        let formula = self.combine(definition, &mut part);
        Some(formula.and_then(|formula| match (term.over, formula) {
            (None, formula) => Ok(formula),
            (Some(_), formula) if matches!(definition, Expr::Term(_)) => Ok(formula),
            // A constant counts once for each element, and only a sum of sums is a sum.
            (Some(Over::Sum), Formula::Linear(lin)) if is_linear(definition) => {
                let constant = self
                    .combine(definition, &mut |_| Ok(Lin::default().into()))?
                    .as_constant()
                    .ok_or_else(untracked)?;
                let total = (&lin - &constant.into()).plus_multiple(constant, &view.count);
                Some(total)
                    .filter(views::is_tracked)
                    .map(Formula::from)
                    .ok_or_else(untracked)
            }
            _ => Err(untracked()),
        }))
    }
}

fn is_linear(expr: &Expr) -> bool {
    let is_constant = |expr: &Expr| expr.value(&|_| None).is_some();
    match expr {
        Expr::Term(_) => true,
        Expr::Neg(inner) => is_linear(inner),
        Expr::Binary(Operator::Add | Operator::Sub, a, b) => is_linear(a) && is_linear(b),
        Expr::Binary(Operator::Mul | Operator::Div, a, b) if is_constant(b) => is_linear(a),
        Expr::Binary(Operator::Mul, a, b) if is_constant(a) => is_linear(b),
        _ => is_constant(expr),
    }
}
