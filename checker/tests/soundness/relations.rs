//! Holds the size relations that are inferred of a result against the results of runs.

use crate::inputs::Input;
use crate::runs::Run;
use crate::sizes::value;
use costcheck_checker::spec::{Relation, Term, parse_relations};

/// A run that breaks the relation. `None` if it has a term that the runs do not report.
pub fn breach<'a>(text: &str, seed: u64, runs: &'a [Run]) -> Option<Option<&'a Run>> {
    let relation = parse_relations(text)
        .expect("it is in the grammar")
        .remove(0);
    let mut broken = None;
    for run in runs {
        let Some(result) = run.result else { continue };
        let input = Input::new(seed, run.input);
        let of_term = |term: &Term| match &term.path.root[..] {
            _ if term.path.after => None,
            "result" => Some(result),
            _ => value(&input, term),
        };
        let gap = relation.left.value(&of_term)? - relation.right.value(&of_term)?;
        let holds = match relation.relation {
            Relation::Eq => gap == 0.0,
            Relation::Ne => gap != 0.0,
            Relation::Lt => gap < 0.0,
            Relation::Le => gap <= 0.0,
            Relation::Gt => gap > 0.0,
            Relation::Ge => gap >= 0.0,
        };
        // Past this a float no longer holds every integer.
        broken = broken.or((!holds && result < 1e15).then_some(run));
    }
    Some(broken)
}
