//! Indexes the models, so that the checker parses only those that a budget reaches.

mod keys;
mod pieces;
mod tokens;

use pieces::{Models, Piece};
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// The name under which a module lists the pieces that may bring a trait into it.
const TRAITS: &str = "{traits}";

/// Each key with each piece that has it, sorted.
fn listing<'a>(
    models: &'a Models,
    keys: impl Fn(&'a Piece) -> Vec<String>,
) -> Vec<(String, usize)> {
    let pieces = models.pieces.iter().enumerate();
    let mut all: Vec<_> = pieces
        .flat_map(|(at, piece)| keys(piece).into_iter().map(move |key| (key, at)))
        .collect();
    all.sort();
    all
}

fn tables(models: &Models) -> Result<String, std::fmt::Error> {
    let mut text = String::from("pub(crate) static PIECES: &[Piece] = &[\n");
    for Piece {
        module,
        file,
        line,
        text: code,
        derive,
        macros,
        keys,
    } in &models.pieces
    {
        let subjects: Vec<_> = keys.subjects.iter().collect();
        writeln!(
            text,
            "Piece {{ module: {module:?}, file: {file}, line: {line}, text: {code:?}, derive: {derive:?}, \
             macros: &{macros:?}, subjects: &{subjects:?} }},"
        )?;
    }
    writeln!(
        text,
        "];\npub(crate) static FILES: &[&str] = &{:?};",
        models.files
    )?;
    writeln!(
        text,
        "pub(crate) static BODIES: &[(u32, u32, &str)] = &{:?};",
        models.bodies
    )?;
    let in_module = |piece: &Piece| {
        piece
            .keys
            .names
            .iter()
            .map(|name| format!("{}{name}", piece.module))
            .collect()
    };
    let mut exported = models.exported_macros.clone();
    exported.sort();
    for (name, listing) in [
        ("NAMES", listing(models, in_module)),
        (
            "IMPLS",
            listing(models, |piece| {
                piece.keys.implements.iter().cloned().collect()
            }),
        ),
        (
            "TRAITS",
            listing(models, |piece| piece.keys.traits.iter().cloned().collect()),
        ),
        ("MACROS", exported),
    ] {
        writeln!(
            text,
            "pub(crate) static {name}: Listing = Listing(&{listing:?});"
        )?;
    }
    writeln!(
        text,
        "pub(crate) static MACRO_NAMES: &[&str] = &{:?};",
        models.macro_names
    )?;
    writeln!(text, "pub(crate) const ANY_TRAIT: &str = {TRAITS:?};")?;
    Ok(text)
}

fn main() {
    println!("cargo::rerun-if-changed=models");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let tables = tables(&Models::read(Path::new("models"))).expect("a string takes any text");
    std::fs::write(out.join("models.rs"), tables).expect("the folder can be written to");
}
