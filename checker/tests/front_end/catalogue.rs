//! `docs/models.md` is made from the models. Run this test with `UPDATE=1` to rewrite it.

use crate::harness::{load, run};
use costcheck_checker::resolve::{FnId, Owner};
use costcheck_checker::types::{Context, TyKind};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

const INTRODUCTION: &str = "\
# What has a model

The parts of the standard library whose costs the checker knows. Any other item is `unknown` where
it is used. [The models' own page](../checker/front/models/README.md) says how to add one.

This page is generated: `UPDATE=1 cargo test -p costcheck-checker --test front_end catalogue`.
Some types share a model and appear under one name, as `Arc` does under `Rc`. Arithmetic on
numbers, the `Fn` traits and the standard derives are built in.
";

const SURFACE: &str = include_str!("../../front/src/resolve/surface.txt");

type Names = BTreeSet<String>;

/// The real library's names under a key of its table, of the kinds that these marks stand for.
fn real(key: &str, kinds: &str) -> Names {
    let line = SURFACE
        .lines()
        .find_map(|line| line.strip_prefix(key)?.strip_prefix('\t'))
        .unwrap_or_default();
    let words = line.split(' ').filter_map(|word| {
        if kinds.is_empty() {
            Some(word)
        } else {
            word.strip_prefix(|c| kinds.contains(c))
        }
    });
    words.map(String::from).collect()
}

/// The types that an impl is for, by their names in the table of the real library.
fn types_of(cx: &Context, id: FnId) -> Vec<String> {
    let Some(ty) = cx.impl_type(id) else {
        return Vec::new();
    };
    let names: &[&str] = match ty.kind() {
        TyKind::Adt(adt, _) => return vec![cx.adt(*adt).name.clone()],
        TyKind::Slice(_) => &["slice"],
        TyKind::Array(..) => &["array"],
        TyKind::Tuple(_) => &["tuple"],
        TyKind::Ptr(..) => &["pointer"],
        TyKind::Param(..) => {
            let bounds = cx.param_bounds(&ty, id);
            let has = |marker| {
                bounds.iter().any(|(bound, _)| {
                    cx.model(marker) == Some(costcheck_checker::resolve::Def::Trait(*bound))
                })
            };
            let markers = [
                ("num::Integer", &["i32", "u32"][..]),
                ("num::Float", &["f64"]),
                ("num::Discrete", &["i32", "u32", "char", "bool"]),
                ("num::Number", &["i32", "u32", "f64"]),
                ("num::Scalar", &["i32", "u32", "f64", "char", "bool"]),
            ];
            markers
                .into_iter()
                .find(|(marker, _)| has(marker))
                .map_or(&[], |(_, names)| names)
        }
        TyKind::Int(_) | TyKind::Float(_)
            if !["i32", "u8", "u32", "f64"].contains(&cx.show(&ty).as_str()) =>
        {
            &[]
        }
        _ => return vec![cx.show(&ty)],
    };
    names.iter().map(|name| name.to_string()).collect()
}

fn list(names: &Names) -> String {
    names
        .iter()
        .map(|name| format!("`{name}`"))
        .collect::<Vec<_>>()
        .join(" ")
}

fn page(cx: &Context) -> Result<String, std::fmt::Error> {
    let (mut modules, mut traits) = (
        BTreeMap::<String, Names>::new(),
        BTreeMap::<String, Names>::new(),
    );
    let mut types = BTreeMap::<String, (Names, Names)>::new();
    for id in cx.library_functions() {
        let function = cx.function(id);
        let declared = cx.trait_method_of(id).map(|method| cx.function(method));
        let (owner, name) = declared
            .as_ref()
            .unwrap_or(&function)
            .path
            .rsplit_once("::")
            .unwrap_or_default();
        let (name, owner_name) = (
            name.to_owned(),
            owner.rsplit("::").next().unwrap_or_default().to_owned(),
        );
        let is_real_member = real(&format!("member {name}"), "").contains(&owner_name);
        match function.owner {
            Owner::Free if real(&format!("module {owner}"), "v").contains(&name) => {
                modules.entry(owner.to_owned()).or_default().insert(name);
            }
            Owner::Trait(_) if is_real_member => {
                traits
                    .entry(owner.replace("range::", "ops::"))
                    .or_default()
                    .insert(name);
            }
            _ => {
                for ty in types_of(cx, id) {
                    if declared.is_none() && real(&format!("type {ty}"), ".:").contains(&name) {
                        types.entry(ty).or_default().0.insert(name.clone());
                    } else if is_real_member
                        && real(&format!("type {ty}"), "+").contains(&owner_name)
                    {
                        types.entry(ty).or_default().1.insert(owner_name.clone());
                    }
                }
            }
        }
    }
    let mut text = INTRODUCTION.to_owned();
    writeln!(
        text,
        "\n## Types\n\n`i32`, `u32` and `f64` stand for the other numbers of their kinds, and `u8` has these as well as `u32`'s.\n"
    )?;
    writeln!(text, "| type | its own functions | traits |\n|---|---|---|")?;
    for (ty, (functions, implemented)) in &types {
        writeln!(
            text,
            "| `{ty}` | {} | {} |",
            list(functions),
            list(implemented)
        )?;
    }
    for (title, column, rows) in [
        ("Traits", "trait", &traits),
        ("Free functions", "module", &modules),
    ] {
        writeln!(text, "\n## {title}\n\n| {column} | functions |\n|---|---|")?;
        rows.iter().try_for_each(|(owner, functions)| {
            writeln!(text, "| `{owner}` | {} |", list(functions))
        })?;
    }
    writeln!(text, "\n## Macros\n\n{}", list(&macros()))?;
    Ok(text)
}

/// The standard macros that are not reported as having no model.
fn macros() -> Names {
    let all = real("module ", "m");
    let cx = load(
        &all.iter()
            .map(|name| format!("fn uses_{name}() {{ r#{name}!(); }}"))
            .collect::<String>(),
    );
    let is_known =
        |id: &FnId| !crate::harness::describe_calls(&cx, *id).ends_with("!` has no model");
    cx.functions()
        .into_iter()
        .filter(is_known)
        .map(|id| format!("{}!", &cx.function(id).name["uses_".len()..]))
        .collect()
}

#[test]
fn the_list_of_models_is_current() {
    run(|| {
        let (path, current) = (
            concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/models.md"),
            page(&load("")).unwrap(),
        );
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(path, &current).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == current,
            "docs/models.md is stale: run this test with UPDATE=1"
        );
    });
}
