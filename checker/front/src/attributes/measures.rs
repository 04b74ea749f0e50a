//! Reads `#[measure(name = "…")]`, which gives a type sizes of the user's own.

use crate::spec::{Expr, Measure, parse_expr};
use syn::punctuated::Punctuated;

fn check(expr: &Expr) -> Result<(), String> {
    match expr {
        Expr::Term(term) if term.path.root != "self" || term.path.after => Err(format!(
            "a measure is made of numbers and sizes of `self`, and `{term}` is neither"
        )),
        Expr::Term(term) if term.measure == Measure::Cost => Err(format!("`{term}` is not a size")),
        Expr::SizeOf(_) => Err(format!("`{expr}` cannot be part of a measure")),
        _ => expr.children().into_iter().try_for_each(check),
    }
}

/// The measures in what stands between the attribute's parentheses, or what is wrong with them.
pub fn parse_measures(arguments: &str) -> Result<Vec<(String, Expr)>, String> {
    const FORM: &str =
        "a measure is a name and a size, as in `#[measure(size = \"len(self.items)\")]`";
    let parser = Punctuated::<syn::MetaNameValue, syn::Token![,]>::parse_terminated;
    let entries = syn::parse::Parser::parse_str(parser, arguments).map_err(|_| FORM)?;
    let mut measures: Vec<(String, Expr)> = Vec::new();
    for entry in &entries {
        let (
            Some(name),
            syn::Expr::Lit(syn::ExprLit {
                lit: syn::Lit::Str(text),
                ..
            }),
        ) = (entry.path.get_ident(), &entry.value)
        else {
            return Err(FORM.to_owned());
        };
        let expr = parse_expr(&text.value())
            .map_err(|error| format!("in the measure `{name}`: {}", error.message))?;
        check(&expr)?;
        if measures.iter().any(|(known, _)| name == known) {
            return Err(format!("the measure `{name}` is declared twice"));
        }
        measures.push((name.to_string(), expr));
    }
    if measures.is_empty() {
        return Err(FORM.to_owned());
    }
    Ok(measures)
}
