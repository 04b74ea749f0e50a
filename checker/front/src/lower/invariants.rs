//! Reads the `#[invariant]`s of structs, and carries them into the program.

use super::Lowerer;
use super::types::Role;
use crate::attributes::AttributeError;
use crate::ir::{Invariant, TypeId};
use crate::lean::{Listed, PushAll};
use crate::resolve::{AdtId, Origin};
use crate::spec::{Comparison, Expr, Measure, Step, Term, Written, parse_relations};
use crate::types::{Context, Ty, TyKind};

/// A well-formed invariant.
pub struct Declared {
    pub relations: Written<Vec<Comparison>>,
    /// The fields that it is about, by index.
    pub fields: Vec<u32>,
    /// The constants that it names, in terms of the struct's parameters.
    consts: Vec<(String, Ty)>,
}

/// Each `#[invariant]` on the type, in order.
pub fn invariants(cx: &Context, id: AdtId) -> Vec<Result<Declared, AttributeError>> {
    cx.invariant_attributes(id)
        .iter()
        .map(|attribute| read(cx, id, attribute))
        .listed()
}

fn read(cx: &Context, id: AdtId, attribute: &syn::Attribute) -> Result<Declared, AttributeError> {
    let example = "write `#[invariant(\"len(self.items) <= 64\")]`";
    let fail = |span, message: String| AttributeError {
        span,
        message,
        help: Some(example.to_owned()),
    };
    let written: syn::LitStr = attribute.parse_args().map_err(|_| {
        fail(
            cx.index.path_span(attribute.path()),
            "an invariant is one string".to_owned(),
        )
    })?;
    let (text, span, adt) = (written.value(), cx.span(written.span()), cx.adt(id));
    let value = parse_relations(&text).map_err(|error| {
        fail(
            span,
            format!("this is not a size relation: {}", error.message),
        )
    })?;
    let is_named = |variant: &crate::resolve::Variant| {
        variant
            .fields
            .iter()
            .all(|field| !field.name.starts_with(char::is_numeric))
    };
    if adt.kind != crate::resolve::AdtKind::Struct || !is_named(&adt.variants[0]) {
        return Err(AttributeError {
            span,
            message: "an invariant goes on a struct with named fields".to_owned(),
            help: None,
        });
    }
    let (mut fields, mut consts) = (Vec::new(), Vec::new());
    let mut pending: Vec<&Expr> = value
        .iter()
        .flat_map(|each| [&each.left, &each.right])
        .listed();
    while let Some(expr) = pending.pop() {
        pending.push_all(expr.children());
        match expr {
            Expr::Term(Term { path, .. }) if path.root == "self" && !path.after => {
                let is_field = |field: &crate::resolve::Field| {
                    path.steps.first() == Some(&Step::Field(field.name.clone()))
                };
                let field = adt.variants[0].fields.iter().position(is_field);
                fields.push(field.ok_or_else(|| {
                    fail(span, format!("`{expr}` names no field of `{}`", adt.name))
                })? as u32);
            }
            Expr::Term(Term {
                path,
                measure: Measure::Bare,
                ..
            }) if path.steps.is_empty()
                && let Some(value) = cx.const_beside(id, &path.root) =>
            {
                consts.push((path.root.clone(), value));
            }
            Expr::Term(_) | Expr::SizeOf(_) => {
                return Err(fail(
                    span,
                    format!("`{expr}` is neither about a field of `self` nor an integer constant"),
                ));
            }
            Expr::Number(..) | Expr::Neg(_) | Expr::Log2(_) | Expr::Binary(..) => {}
        }
    }
    Ok(Declared {
        relations: Written { value, text, span },
        fields,
        consts,
    })
}

impl Lowerer<'_> {
    /// Those of the types in the program.
    pub(super) fn invariants(&self) -> Vec<Invariant> {
        let mut found = Vec::new();
        for ty in (0..self.types.table.len() as u32).map(TypeId) {
            let Role::Declared(source, Origin::User) = self.types.role(ty) else {
                continue;
            };
            let TyKind::Adt(id, args) = source.kind() else {
                continue;
            };
            for (index, declared) in invariants(self.cx, *id).into_iter().enumerate() {
                let Ok(Declared {
                    relations, consts, ..
                }) = declared
                else {
                    continue;
                };
                let length = |(name, value): (String, Ty)| {
                    Some((
                        name,
                        self.length(&self.cx.instantiate(&value, args, self.root))?,
                    ))
                };
                let consts: Option<_> = consts.into_iter().map(length).collect();
                let name = self.cx.adt(*id).name.clone();
                found.push_all(consts.map(|consts| Invariant {
                    ty,
                    origin: (id.0, index),
                    name,
                    relations,
                    consts,
                }));
            }
        }
        found
    }
}
