//! Gives the size terms of budgets their meaning in norms, and names norms by size terms.

use super::Var;
use super::folding::{Shares, total};
use super::norms::{Form, Kind, Layouts, Measure as Folded, Slot, Tags, variants};
use super::translate::Value;
use crate::bound::{Condition, Formula};
use crate::ir::{Contract, Function, Length, Type, TypeId};
use crate::lean::Listed;
use crate::math::{Lin, Q, Sym};
use crate::spec::{Comparison, Expr, Measure, Operator, Over, Path, Step, Term};
use std::cell::{Cell, RefCell};

mod declared;
mod invariants;
mod listing;
mod values;
mod views;

#[derive(Clone, Debug)]
pub enum TermError {
    /// The term is wrong for this function: what is wrong, and what to do.
    Misuse(String, Option<String>),
    /// The term makes sense, but the norms at hand do not measure it.
    Untracked(String),
}

fn misuse<T>(message: String) -> Result<T, TermError> {
    Err(TermError::Misuse(message, None))
}

/// A minimum, or a maximum that may be below zero. Over no elements it is 0, whatever its norm says.
pub struct Extreme {
    /// The number of elements, if that is tracked.
    pub count: Option<Lin>,
    /// It is of the result, or of an argument afterwards.
    pub is_output: bool,
}

/// What the names in one attribute stand for.
pub struct Names<'a> {
    layouts: &'a Layouts<'a>,
    function: &'a Function,
    contract: Option<&'a Contract>,
    params: Vec<Value>,
    const_params: Vec<Var>,
    result: Option<Value>,
    has_used_ceiling: Cell<bool>,
    extremes: RefCell<Vec<Extreme>>,
}

impl<'a> Names<'a> {
    /// `result` is given where `result` and `after(...)` may be named.
    pub fn new(
        layouts: &'a Layouts<'a>,
        function: &'a Function,
        contract: Option<&'a Contract>,
        params: Vec<Value>,
        const_params: Vec<Var>,
        result: Option<Value>,
    ) -> Names<'a> {
        Names {
            layouts,
            function,
            contract,
            params,
            const_params,
            result,
            has_used_ceiling: Cell::new(false),
            extremes: RefCell::default(),
        }
    }

    /// Whether a term so far was a maximum or a height, whose norm may be above its true value.
    pub fn has_used_ceiling(&self) -> bool {
        self.has_used_ceiling.get()
    }

    /// The extremes among the terms since this was last called.
    pub fn take_extremes(&self) -> Vec<Extreme> {
        self.extremes.take()
    }

    pub fn condition(&self, comparison: &Comparison) -> Result<Condition, TermError> {
        let gap = Formula::sum(
            self.formula(&comparison.left)?,
            self.formula(&comparison.right)?.negated(),
        );
        Ok(Condition {
            gap,
            relation: comparison.relation,
        })
    }

    pub fn formula(&self, expr: &Expr) -> Result<Formula, TermError> {
        self.read(expr, true, &mut |size| size)
    }

    /// Like [`Self::formula`], with each size term passed through `each`.
    pub fn formula_with(
        &self,
        expr: &Expr,
        each: &mut dyn FnMut(Formula) -> Formula,
    ) -> Result<Formula, TermError> {
        self.read(expr, true, each)
    }

    fn read(
        &self,
        expr: &Expr,
        has_aliases: bool,
        each: &mut dyn FnMut(Formula) -> Formula,
    ) -> Result<Formula, TermError> {
        self.combine(expr, &mut |term| {
            let sizes = self
                .contract
                .iter()
                .flat_map(|contract| &contract.attribute.sizes);
            if let Some((_, meaning)) = sizes
                .filter(|_| has_aliases)
                .find(|(name, _)| bare_name(term) == Some(name))
            {
                return self.read(&meaning.value, false, each);
            }
            Ok(match self.constant(term) {
                Some(Length::Known(value)) => Lin::int(value).into(),
                Some(Length::Param(id)) => each(Lin::from(self.const_params[id.0 as usize]).into()),
                None => each(self.term_within(term, declared::Within::default())?),
            })
        })
    }

    /// The formula of an expression, from those of its terms.
    fn combine(
        &self,
        expr: &Expr,
        term: &mut dyn FnMut(&Term) -> Result<Formula, TermError>,
    ) -> Result<Formula, TermError> {
        Ok(match expr {
            Expr::Number(digits, scale) => Lin::from(Q::new(*digits, *scale)).into(),
            Expr::Term(inner) => term(inner)?,
            Expr::SizeOf(ty) => Lin::int(self.size_of(ty)?).into(),
            Expr::Neg(inner) => self.combine(inner, term)?.negated(),
            Expr::Log2(inner) => Formula::Log2(Box::new(self.combine(inner, term)?)),
            Expr::Binary(operator, left, right) => {
                let (a, b) = (self.combine(left, term)?, self.combine(right, term)?);
                match operator {
                    Operator::Add => Formula::sum(a, b),
                    Operator::Sub => Formula::sum(a, b.negated()),
                    Operator::Mul => Formula::product(a, b),
                    Operator::Div if b.as_constant() == Some(Q::ZERO) => {
                        return misuse(format!("`{expr}` divides by zero"));
                    }
                    Operator::Div => Formula::quotient(a, b),
                    Operator::Pow => Formula::power(a, b),
                    Operator::Max => Formula::max(a, b),
                    Operator::Min => Formula::min(a, b),
                }
            }
        })
    }

    fn is_root(&self) -> bool {
        let program = self.layouts.program;
        std::ptr::eq(self.function, program.function(program.root))
    }

    fn size_of(&self, ty: &str) -> Result<i128, TermError> {
        let (program, text) = (self.layouts.program, format!("size_of({ty})"));
        let mut consts = self.contract.iter().flat_map(|contract| &contract.consts);
        if let Some((_, Length::Known(bytes))) = consts.find(|(known, _)| *known == text) {
            return Ok(*bytes);
        }
        match program
            .size_named(ty)
            .filter(|_| self.is_root())
            .map(|id| program.size(id).bytes)
        {
            Some(Some(bytes)) => Ok(bytes.into()),
            None if self.is_root() => misuse(format!("`{ty}` is not a type that is in scope here")),
            _ => Err(TermError::Untracked(format!(
                "`{text}` is not known here, so it can be used only in the `heap` budget of a function with a body"
            ))),
        }
    }

    fn constant(&self, term: &Term) -> Option<Length> {
        let name = bare_name(term).filter(|name| self.param(name).is_none())?;
        let params = &self.layouts.program.const_params;
        let own = self
            .contract
            .iter()
            .flat_map(|contract| &contract.consts)
            .find(|(known, _)| known == name)
            .map(|(_, value)| *value);
        own.or_else(|| {
            params
                .iter()
                .position(|param| self.is_root() && param.name == *name)
                .map(|at| Length::Param(crate::ir::ConstParamId(at as u32)))
        })
    }

    fn param(&self, name: &str) -> Option<usize> {
        self.function.params.iter().position(|&param| {
            self.function
                .local(param)
                .name
                .as_deref()
                .is_some_and(|known| known.trim_start_matches("r#") == name)
        })
    }

    fn param_type(&self, at: usize) -> TypeId {
        self.function.local(self.function.params[at]).ty
    }

    fn param_name(&self, at: usize) -> Option<&str> {
        self.function
            .local(self.function.params[at])
            .name
            .as_deref()
    }

    /// The term that `n` stands for, if nothing else gives it a meaning.
    pub fn default_size(&self) -> Result<Term, TermError> {
        let params = |test: &dyn Fn(TypeId) -> bool| {
            (0..self.params.len())
                .filter(|&at| test(self.param_type(at)))
                .listed()
        };
        let mut found = params(&|ty| self.is_collection(ty));
        if found.is_empty() {
            found = params(&|ty| {
                matches!(
                    self.layouts.program.ty(self.behind_pointers(ty)),
                    Type::Int(_)
                )
            });
        }
        let terms: Vec<Term> = found
            .iter()
            .filter_map(|&at| {
                Some(self.natural_term(self.param_type(at), path_to(self.param_name(at)?)))
            })
            .listed();
        let name = &self.function.name;
        let (message, example) = match (&terms[..], found.len()) {
            ([only], 1) => return Ok(only.clone()),
            ([first, ..], _) => (
                format!("`n` is ambiguous: it could be {}", either(&terms)),
                Some(first.clone()),
            ),
            ([], _) => (
                format!(
                    "`n` has no meaning here: no parameter of `{name}` is a collection or an integer"
                ),
                self.listing().into_iter().next().map(|named| named.0),
            ),
        };
        Err(TermError::Misuse(
            message,
            example.map(|term| format!("say which size it is, as in `sizes(n = \"{term}\")`")),
        ))
    }

    fn term_within(&self, term: &Term, within: declared::Within) -> Result<Formula, TermError> {
        let Path { root, after, steps } = &term.path;
        let has_elements = steps.contains(&Step::Elements);
        if has_elements && term.over.is_none() {
            return Err(TermError::Misuse(
                format!("`{term}` is a different number for each element"),
                Some(format!("write `max({term})` or `sum({term})`")),
            ));
        }
        let mut view = match (self.param(root), &self.result) {
            (None, Some(result)) if root == "result" && !after => {
                self.view(self.function.local(self.function.result).ty, result)
            }
            (Some(at), _) if !after => self.view(self.param_type(at), &self.params[at]),
            (Some(at), Some(_)) => self.view_after(root, self.param_type(at), &self.params[at])?,
            (None, _) if bare_name(term).is_some_and(|name| name == "n") => {
                return self.term_within(&self.default_size()?, within);
            }
            (Some(_), None) => {
                return misuse(format!("`after({root})` can be used only in `ensures`"));
            }
            (None, None) if root == "result" => {
                return misuse("`result` can be used only in `ensures`".to_owned());
            }
            (None, _) => return Err(self.unknown_name(root)),
        };
        let start = view.clone();
        for (at, step) in steps.iter().enumerate() {
            if let Some(value) = self.declared(&view, term, at, within) {
                return value;
            }
            let so_far = Path {
                steps: steps[..at].to_vec(),
                ..term.path.clone()
            };
            view = match step {
                Step::Field(name) => self.field(view, name, &so_far)?,
                Step::Elements => self.elements(view, term.over.unwrap_or(Over::Sum), &so_far)?,
            };
        }
        if let Some(value) = self.declared(&view, term, steps.len(), within) {
            return value;
        }
        let is_extreme = matches!(term.over, Some(Over::Max | Over::Min));
        self.has_used_ceiling
            .set(self.has_used_ceiling() || is_extreme || term.measure == Measure::Height);
        let is_signed = || {
            self.layouts
                .of(view.ty)
                .norms
                .iter()
                .any(|norm| norm.range.low != Some(0) && norm.kind == Kind::Value)
        };
        if term.over == Some(Over::Min)
            || (is_extreme && term.measure == Measure::Bare && is_signed())
        {
            self.extremes.borrow_mut().push(Extreme {
                count: self.element_count(start, &term.path),
                is_output: *after || self.param(root).is_none(),
            });
        }
        self.measure(view, term)
    }

    /// How many elements a path from the view ranges over.
    fn element_count(&self, start: views::View, path: &Path) -> Option<Lin> {
        let end = path.steps.iter().try_fold(start, |view, step| match step {
            Step::Field(name) => self.field(view, name, path),
            Step::Elements => self.elements(view, Over::Sum, path),
        });
        Some(end.ok()?.count).filter(views::is_tracked)
    }

    fn unknown_name(&self, name: &str) -> TermError {
        let mut known: Vec<Term> = self
            .listing()
            .into_iter()
            .map(|named| named.0)
            .filter(|term| {
                term.over.is_none() && !matches!(term.measure, Measure::Count(_) | Measure::Height)
            })
            .listed();
        known.truncate(6);
        let help = known.first().map(|first| {
            format!(
                "use {}, or give one a name with `sizes({name} = \"{first}\")`",
                either(&known)
            )
        });
        TermError::Misuse(
            format!(
                "`{name}` is not a parameter of `{}`, an integer constant or a name from `sizes(...)`",
                self.function.name
            ),
            help,
        )
    }
}

fn bare_name(term: &Term) -> Option<&String> {
    (term.measure == Measure::Bare && term.path.steps.is_empty() && !term.path.after)
        .then_some(&term.path.root)
}

fn path_to(name: &str) -> Path {
    Path {
        root: name.trim_start_matches("r#").to_owned(),
        after: false,
        steps: Vec::new(),
    }
}

/// "`a`, `b` or `c`".
fn either(items: &[impl std::fmt::Display]) -> String {
    let mut quoted: Vec<String> = items.iter().map(|item| format!("`{item}`")).listed();
    let last = quoted.pop().unwrap_or_default();
    if quoted.is_empty() {
        last
    } else {
        format!("{} or {last}", quoted.join(", "))
    }
}
