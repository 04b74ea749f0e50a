//! Infers how the sizes of what a function returns, or changes, relate to those of its arguments.

use super::analysis::{FIRST_SPARE_SYM, STEPS_TO_COMPARE};
use super::*;
use crate::lean::{Arrange, Listed};
use crate::math::limit::within;
use crate::math::{Constraint, Lin, Polyhedron, Q, Sym};
use crate::spec::{Operator, Relation, Step, Term};

/// More than this many are no help to a reader.
const MAX_RELATIONS: usize = 8;

/// They come beside a bound that was asked for, so they get little time.
const STEPS_TO_RELATE: u64 = 4_000_000;

/// What `ensures` can state of the root, if that is soon found. Each is proved when pasted back.
pub fn size_relations(program: &Program) -> Option<Vec<String>> {
    within(STEPS_TO_RELATE, || find(program).ok()).ok()?
}

fn find(program: &Program) -> Result<Vec<String>, Unbounded> {
    let judge = Judge {
        program,
        plan: &Plan::new(program),
        contract: None,
    };
    let detail = Detail {
        sums: true,
        heights: true,
        ..Detail::default()
    };
    let list = || {
        analysis::names_alone(judge, detail, true, |names| {
            (names.listing(), names.output_listing())
        })
    };
    let (inputs, mut outputs) = within(STEPS_TO_COMPARE, list).map_err(|_| judge.too_large())?;
    // What an error holds seldom bounds anything, and would be mixed into every other relation.
    let error = Step::Field("Err".to_owned());
    outputs.retain(|(term, _)| !term.path.steps.contains(&error));
    if outputs.is_empty() {
        return Ok(Vec::new());
    }
    let terms: Vec<Term> = inputs
        .iter()
        .chain(&outputs)
        .map(|(term, _)| term.clone())
        .listed();
    let is_zero = |term: &Term| Comparison {
        left: Expr::Term(term.clone()),
        relation: Relation::Eq,
        right: Expr::Number(0, 1),
    };
    let wanted: Vec<Comparison> = terms.iter().map(is_zero).listed();
    let (tariff, setting) = (
        Tariff::default(),
        (detail, crate::recurrences::Effort::Quick),
    );
    let analysis = Analysis::run(
        judge,
        &tariff,
        setting,
        Question::Return(&wanted),
        &mut Default::default(),
    )?;
    let Some(analysis) = analysis else {
        return Ok(Vec::new());
    };
    // A relation between the heights and the other sizes of a result is true, but tells little.
    let is_height = |term: &Term| term.measure == crate::spec::Measure::Height;
    let has_heights = inputs.iter().any(|(term, _)| is_height(term));
    let guess = |heights: bool| {
        let given = terms[..inputs.len()]
            .iter()
            .filter(|term| is_height(term) == (heights && has_heights));
        let found = terms[inputs.len()..]
            .iter()
            .filter(|term| is_height(term) == heights);
        analysis.guess_relations(&given.clone().chain(found).cloned().listed(), given.count())
    };
    let guesses = within(STEPS_TO_COMPARE, || [guess(false), guess(true)].concat())
        .map_err(|_| judge.too_large())?;
    judge.check_preconditions()?;
    let proved = guesses
        .into_iter()
        .filter(|guess| analysis.ensures(std::slice::from_ref(guess)));
    let write = |c: Comparison| format!("{} {} {}", c.left, c.relation.sign(), c.right);
    Ok(proved.take(MAX_RELATIONS).map(write).listed())
}

/// `constant + multiples`, with nothing negative before what is positive.
fn written(lin: &Lin, term_of: &dyn Fn(Sym) -> Expr) -> Expr {
    let number = |q: Q| Expr::Number(q.abs().numerator(), 1);
    let multiple = |&(sym, q): &(Sym, Q)| match q.abs() == Q::ONE {
        true => (q, term_of(sym)),
        false => (q, Expr::binary(Operator::Mul, number(q), term_of(sym))),
    };
    let constant = (!lin.constant.is_zero()).then(|| (lin.constant, number(lin.constant)));
    let mut parts: Vec<(Q, Expr)> = lin.terms().iter().map(multiple).chain(constant).listed();
    parts.arrange_by_key(|(q, _)| q.is_negative());
    let add = |sum: Option<Expr>, (q, part): (Q, Expr)| match (sum, q.is_negative()) {
        (None, false) => Some(part),
        (None, true) => Some(Expr::Neg(Box::new(part))),
        (Some(sum), false) => Some(Expr::binary(Operator::Add, sum, part)),
        (Some(sum), true) => Some(Expr::binary(Operator::Sub, sum, part)),
    };
    parts
        .into_iter()
        .fold(None, add)
        .unwrap_or(Expr::Number(0, 1))
}

impl Analysis<'_> {
    /// The faces of the hull of all the cases that say something of an output, simplest first.
    fn guess_relations(&self, terms: &[Term], inputs: usize) -> Vec<Comparison> {
        let (names, sym) = (self.names(true), |at: usize| {
            Sym::new(FIRST_SPARE_SYM + at, true)
        });
        let place = |sym: Sym| sym.index().checked_sub(FIRST_SPARE_SYM);
        let is_output = |sym: Sym| place(sym).is_some_and(|at| at >= inputs);
        let definitions = terms.iter().enumerate().filter_map(|(at, term)| {
            match names.formula(&Expr::Term(term.clone())) {
                Ok(crate::bound::Formula::Linear(value)) => {
                    Some(Constraint::equal(&sym(at).into(), &value))
                }
                _ => None,
            }
        });
        let definitions: Vec<Constraint> = definitions.listed();
        let shadow = |linear: &Polyhedron| {
            linear
                .with(definitions.clone())
                .projected(|sym| place(sym).is_some())
        };
        let mut hull = Polyhedron::hull(
            &self
                .cases
                .iter()
                .map(|case| shadow(&case.region.linear))
                .listed(),
        );
        hull.minimize();
        let is_telling = |c: &&Constraint| {
            let is_sign = !c.is_equality() && c.lin().as_sym().is_some();
            c.lin().syms().any(is_output)
                && !is_sign
                && c.lin().terms().iter().all(|(_, q)| q.abs() <= Q::int(16))
        };
        let mut faces: Vec<&Constraint> = hull.constraints().iter().filter(is_telling).listed();
        faces.arrange_by_key(|c| (!c.is_equality(), c.lin().terms().len()));
        let compare = |c: &Constraint| {
            let is_upper = c.lin().part(is_output).terms()[0].1.is_negative();
            let lin = if is_upper { -c.lin() } else { c.lin().clone() };
            let (left, term_of) = (lin.part(is_output), |sym: Sym| {
                Expr::Term(terms[sym.index() - FIRST_SPARE_SYM].clone())
            });
            let relation = match (c.is_equality(), is_upper) {
                (true, _) => Relation::Eq,
                (false, true) => Relation::Le,
                (false, false) => Relation::Ge,
            };
            Comparison {
                right: written(&(&left - &lin), &term_of),
                relation,
                left: written(&left, &term_of),
            }
        };
        faces.into_iter().map(compare).listed()
    }
}
