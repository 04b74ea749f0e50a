//! The invariants that types declare, and what they say of the root's arguments.

use super::{Length, Program, Type, TypeId};
use crate::spec::{Comparison, Expr, Path, Step, Term, Written};

/// Fields nest no deeper than this on the way to a value that has an invariant.
const MAX_STEPS: usize = 4;

/// One `#[invariant]`, on one instance of its struct.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub ty: TypeId,
    /// The front end's number for the struct, and which of its invariants this is.
    pub origin: (u32, usize),
    pub name: String,
    /// About `self`.
    pub relations: Written<Vec<Comparison>>,
    pub consts: Vec<(String, Length)>,
}

impl Invariant {
    /// The expression about the value at `path`, with each constant replaced.
    fn about(&self, program: &Program, expr: &Expr, path: &Path) -> Expr {
        let inner = |expr: &Expr| Box::new(self.about(program, expr, path));
        let constant = |name: &str| {
            Some(
                match self.consts.iter().find(|(known, _)| known == name)?.1 {
                    Length::Known(value) => Expr::Number(value, 1),
                    Length::Param(id) => {
                        Expr::Term(Term::named(&program.const_params[id.0 as usize].name))
                    }
                },
            )
        };
        match expr {
            Expr::Term(term) if term.path.root == "self" => {
                let steps = [&path.steps[..], &term.path.steps].concat();
                Expr::Term(Term {
                    path: Path {
                        steps,
                        ..path.clone()
                    },
                    ..term.clone()
                })
            }
            Expr::Term(term) => {
                constant(&term.path.root).expect("an invariant names only `self` and its constants")
            }
            Expr::Number(..) | Expr::SizeOf(_) => expr.clone(),
            Expr::Neg(operand) => Expr::Neg(inner(operand)),
            Expr::Log2(operand) => Expr::Log2(inner(operand)),
            Expr::Binary(operator, left, right) => {
                Expr::Binary(*operator, inner(left), inner(right))
            }
        }
    }
}

impl Program {
    /// The invariants of the values that the root's arguments surely hold, each with what it says in
    /// the root's own terms. A value inside an enum or a collection may be missing, and is left out.
    pub fn assumed(&self) -> Vec<(&Invariant, Vec<Comparison>)> {
        let (root, mut found) = (self.function(self.root), Vec::new());
        for param in root
            .params
            .iter()
            .map(|param| root.local(*param))
            .filter(|_| !self.invariants.is_empty())
        {
            if let Some(name) = &param.name {
                self.assume(
                    param.ty,
                    Term::named(name.trim_start_matches("r#")).path,
                    &mut found,
                );
            }
        }
        found
    }

    fn assume<'a>(
        &'a self,
        ty: TypeId,
        path: Path,
        found: &mut Vec<(&'a Invariant, Vec<Comparison>)>,
    ) {
        for invariant in self
            .invariants
            .iter()
            .filter(|invariant| invariant.ty == ty)
        {
            let about = |Comparison {
                             left,
                             relation,
                             right,
                         }: &Comparison| Comparison {
                left: invariant.about(self, left, &path),
                relation: *relation,
                right: invariant.about(self, right, &path),
            };
            found.push((
                invariant,
                invariant.relations.value.iter().map(about).collect(),
            ));
        }
        match self.ty(ty) {
            Type::Ref(inner) | Type::MutRef(inner) | Type::Box(inner) => {
                self.assume(*inner, path, found)
            }
            Type::Struct(def) if !def.is_model && path.steps.len() < MAX_STEPS => {
                for field in &def.fields {
                    let mut path = path.clone();
                    path.steps
                        .push(Step::Field(field.name.trim_start_matches("r#").to_owned()));
                    self.assume(field.ty, path, found);
                }
            }
            _ => {}
        }
    }
}
