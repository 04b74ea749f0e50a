//! Lists the size terms in which a bound can be written.

use super::*;
use crate::lean::PushAll;

/// Paths longer than this are not offered.
const MAX_STEPS: usize = 6;
const MAX_TERMS: usize = 400;

impl Names<'_> {
    /// Each term about the arguments, with its value. No two have the same value.
    pub fn listing(&self) -> Vec<(Term, Lin)> {
        let mut terms = Vec::new();
        for at in 0..self.params.len() {
            if let Some(name) = self.param_name(at) {
                self.list(self.param_type(at), path_to(name), &mut terms);
            }
        }
        terms.push_all(self.layouts.program.const_params.iter().map(|param| Term {
            over: None,
            measure: Measure::Bare,
            path: path_to(&param.name),
        }));
        self.with_values(terms)
    }

    /// The same about the result, and about what is behind each `&mut` afterwards.
    pub fn output_listing(&self) -> Vec<(Term, Lin)> {
        let mut terms = Vec::new();
        self.list(
            self.function.local(self.function.result).ty,
            path_to("result"),
            &mut terms,
        );
        for at in 0..self.params.len() {
            if let (Some(name), Type::MutRef(target)) = (
                self.param_name(at),
                self.layouts.program.ty(self.param_type(at)),
            ) && !self.is_machinery(*target)
            {
                self.list(
                    self.param_type(at),
                    Path {
                        after: true,
                        ..path_to(name)
                    },
                    &mut terms,
                );
            }
        }
        self.with_values(terms)
    }

    /// Whether it is a model whose numbers only serve the analysis, as a formatter's do.
    fn is_machinery(&self, ty: TypeId) -> bool {
        let program = self.layouts.program;
        matches!(program.ty(ty), Type::Struct(def) if def.is_model && def.fields.len() > 1)
            && matches!(program.ty(self.core_type(ty, true)), Type::Int(_))
    }

    fn with_values(&self, terms: Vec<Term>) -> Vec<(Term, Lin)> {
        let mut listed: Vec<(Term, Lin)> = Vec::new();
        for term in terms {
            let mut formula = self.read(&Expr::Term(term.clone()), false, &mut |size| size);
            // The parts of a struct that is an argument, or is behind one, share one ceiling.
            while let (Ok(Formula::Max(first, _)), Measure::Height, []) =
                (&formula, &term.measure, &term.path.steps[..])
            {
                formula = Ok((**first).clone());
            }
            if let Ok(Formula::Linear(value)) = formula
                && value.as_constant().is_none()
                && listed.iter().all(|known| known.1 != value)
            {
                listed.push((term, value));
            }
        }
        listed
    }

    fn list(&self, ty: TypeId, path: Path, terms: &mut Vec<Term>) {
        if path.steps.len() > MAX_STEPS || terms.len() > MAX_TERMS {
            return;
        }
        let core = self.core_type(ty, true);
        let mut measures = vec![self.natural_term(ty, path.clone()).measure];
        let node = self
            .node_type(core)
            .filter(|_| !matches!(self.layouts.program.ty(core), Type::Seq { .. }));
        if let Some(node) = node {
            measures.push(Measure::Height);
            // `size` counts one type's nodes. Those of the types that it is mutually recursive with go by variant.
            for def in self
                .layouts
                .kin(node)
                .filter(|&member| self.layouts.is_node(member))
                .filter_map(|member| match self.layouts.program.ty(member) {
                    Type::Enum(def) => Some(def),
                    _ => None,
                })
            {
                measures.push_all(
                    def.variants
                        .iter()
                        .filter(|variant| {
                            variant
                                .name
                                .chars()
                                .all(|c| c.is_alphanumeric() || c == '_')
                        })
                        .map(|variant| Measure::Count(variant.name.clone())),
                );
            }
        }
        let overs = if path.steps.contains(&Step::Elements) {
            Over::ALL.map(Some).into()
        } else {
            vec![None]
        };
        for measure in measures {
            terms.push_all(overs.iter().map(|&over| Term {
                over,
                measure: measure.clone(),
                path: path.clone(),
            }));
        }
        let mut go = |ty: TypeId, steps: &[Step]| {
            self.list(
                ty,
                Path {
                    steps: [&path.steps, steps].concat(),
                    ..path.clone()
                },
                terms,
            )
        };
        let field = |name: &str| Step::Field(name.trim_start_matches("r#").to_owned());
        match self.layouts.program.ty(core) {
            Type::Seq { element, .. } => go(*element, &[Step::Elements]),
            _ if node.is_some() => self
                .only_payload(core)
                .into_iter()
                .for_each(|(_, payload)| go(payload, &[Step::Elements])),
            Type::Struct(def) => def
                .fields
                .iter()
                .filter(|def| !self.is_hidden(core, &def.name))
                .for_each(|def| go(def.ty, &[field(&def.name)])),
            Type::Enum(def) if def.variants.iter().all(|variant| !variant.is_external) => {
                for variant in &def.variants {
                    variant
                        .fields
                        .iter()
                        .for_each(|def| go(def.ty, &[field(&variant.name), field(&def.name)]));
                }
            }
            _ => {}
        }
    }
}
