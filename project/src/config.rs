//! Finds and reads `costcheck.toml`.

use crate::Error;
use costcheck_checker::config::{Config, Priced, Table};
use costcheck_checker::lean::Map;
use costcheck_checker::source::{CrateSpec, Dependency, Edition};
use costcheck_checker::spec::{Attribute, Expr, closest, parse_arguments, parse_expr};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const FILE_NAME: &str = "costcheck.toml";
const VERSION: u32 = 1;
const KEYS: [&str; 5] = ["version", "max_degree", "metrics", "functions", "crates"];
const BUILT_IN_METRICS: [&str; 3] = ["steps", "ticks", "calls"];
const DEGREES: std::ops::RangeInclusive<u32> = 1..=12;

/// Gives a crate the nearest `costcheck.toml` in the directory of its root or above, if there is one.
pub fn configure(spec: &mut CrateSpec) -> Result<(), Error> {
    let root = std::path::absolute(&spec.root).unwrap_or_else(|_| spec.root.clone());
    let mut candidates = root
        .ancestors()
        .skip(1)
        .map(|directory| directory.join(FILE_NAME));
    let Some(path) = candidates.find(|path| path.is_file()) else {
        return Ok(());
    };
    let text = crate::text::read_utf8(&path)
        .map_err(|error| format!("{} cannot be read: {error}", shown(&path)))?;
    let config = parse(&path, &text)?;
    stand_in_for_crates(spec, &config, &mut Map::new());
    spec.config = Arc::new(config);
    Ok(())
}

/// Puts the declarations of a crate in the place of its source, wherever that is not read.
/// `done` has the dependencies that have been given theirs, by root.
fn stand_in_for_crates(
    spec: &mut CrateSpec,
    config: &Config,
    done: &mut Map<PathBuf, Arc<CrateSpec>>,
) {
    for (_, dependency) in &mut spec.dependencies {
        match dependency {
            Dependency::Source(source) if let Some(known) = done.get(&source.root) => {
                *source = known.clone()
            }
            Dependency::Source(source) => {
                stand_in_for_crates(Arc::make_mut(source), config, done);
                done.insert(source.root.clone(), source.clone());
            }
            Dependency::Opaque(name) if let Some(root) = config.crates.get(name) => {
                let declared = CrateSpec {
                    name: name.clone(),
                    edition: Edition::E2024,
                    cfg: spec.cfg.clone(),
                    ..CrateSpec::single_file(root)
                };
                *dependency = Dependency::Source(Arc::new(declared));
            }
            Dependency::Opaque(_) | Dependency::Costcheck => {}
        }
    }
}

/// A fault, and the bytes of the file that it is about.
type Fault = (Range<usize>, String);

fn parse(path: &Path, text: &str) -> Result<Config, Error> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    read(path, text).map_err(|(range, message)| {
        let line = text
            .bytes()
            .take(range.start)
            .filter(|byte| *byte == b'\n')
            .count()
            + 1;
        format!("{}:{line}: {message}", shown(path))
    })
}

fn shown(path: &Path) -> String {
    let mut path = path.to_owned();
    crate::relative_to(&std::env::current_dir().unwrap_or_default(), &mut path);
    path.display().to_string()
}

fn read(path: &Path, text: &str) -> Result<Config, Fault> {
    let document = DeTable::parse(text).map_err(|error| {
        let span = error.span().unwrap_or(0..0);
        let hint = lookalike(text, span.start).map(|found| {
            format!(
                "; the line has U+{:04X}, which is not the plain space or quote that it looks like",
                u32::from(found)
            )
        });
        (span, error.message().to_owned() + &hint.unwrap_or_default())
    })?;
    let document = document.get_ref();
    // A later version may give the other keys new meanings, so nothing else is read first.
    let version = document.get("version").ok_or((
        0..0,
        format!("`version` is missing; start the file with `version = {VERSION}`"),
    ))?;
    if version.get_ref().is_str() {
        return Err((
            version.span(),
            format!("write `version = {VERSION}`, without quotes"),
        ));
    }
    if integer(version) != Some(VERSION) {
        return Err((
            version.span(),
            format!("this costcheck reads only `version = {VERSION}`"),
        ));
    }
    let mut config = Config {
        files: vec![path.to_owned()],
        ..Config::default()
    };
    for (key, value) in document {
        match key.get_ref().as_ref() {
            "version" => {}
            "max_degree" => {
                let degree = integer(value).filter(|degree| DEGREES.contains(degree));
                let fault = || {
                    (
                        value.span(),
                        format!(
                            "`max_degree` is a whole number from {} to {}",
                            DEGREES.start(),
                            DEGREES.end()
                        ),
                    )
                };
                config.max_degree = degree.ok_or_else(fault)? as usize;
            }
            "metrics" => {
                for (name, prices) in table(value, "metrics")? {
                    if BUILT_IN_METRICS.contains(&name.get_ref().as_ref()) {
                        return Err((
                            name.span(),
                            format!("`{name}` is a built-in metric; give the table another name"),
                        ));
                    }
                    config.tables.insert(
                        name.to_string(),
                        cost_table(table(prices, name.get_ref())?)?,
                    );
                }
            }
            "functions" => {
                for (name, budgets) in table(value, "functions")? {
                    let attribute = declaration(name, budgets, document)?;
                    config.functions.insert(
                        name.get_ref().trim_start_matches("crate::").to_owned(),
                        attribute,
                    );
                }
            }
            "crates" => {
                for (name, file) in table(value, "crates")? {
                    let root = path.with_file_name(string(file, name.get_ref())?);
                    if !root.is_file() {
                        return Err((file.span(), format!("there is no file {}", root.display())));
                    }
                    config.files.push(root.clone());
                    config.crates.insert(name.get_ref().replace('-', "_"), root);
                }
            }
            other => return Err((key.span(), unknown("key", other, &KEYS))),
        }
    }
    Ok(config)
}

/// A space or a quote from a word processor or a web page, on the line of this byte.
fn lookalike(text: &str, at: usize) -> Option<char> {
    let start = text.get(..at)?.rfind('\n').map_or(0, |end| end + 1);
    let mut line = text[start..].lines().next()?.chars();
    line.find(|c| !c.is_ascii() && (c.is_whitespace() || "‘’“”\u{200b}".contains(*c)))
}

fn unknown(noun: &str, word: &str, known: &[&str]) -> String {
    match closest(word, known) {
        Some(meant) => format!("unknown {noun} `{word}`; did you mean `{meant}`?"),
        None => format!(
            "unknown {noun} `{word}`; the choices are `{}`",
            known.join("`, `")
        ),
    }
}

fn integer(value: &Spanned<DeValue>) -> Option<u32> {
    let digits = value.get_ref().as_integer()?;
    u32::from_str_radix(digits.as_str(), digits.radix()).ok()
}

fn table<'v, 'i>(value: &'v Spanned<DeValue<'i>>, name: &str) -> Result<&'v DeTable<'i>, Fault> {
    value
        .get_ref()
        .as_table()
        .ok_or_else(|| (value.span(), format!("`{name}` must be a table")))
}

fn string<'v>(value: &'v Spanned<DeValue>, name: &str) -> Result<&'v str, Fault> {
    value
        .get_ref()
        .as_str()
        .ok_or_else(|| (value.span(), format!("`{name}` must be a string")))
}

fn cost_table(entries: &DeTable) -> Result<Table, Fault> {
    let mut prices = Table::new();
    for (key, value) in entries {
        let Some((_, priced)) = Priced::NAMES.iter().find(|(name, _)| name == key.get_ref()) else {
            return Err((
                key.span(),
                unknown(
                    "construct",
                    key.get_ref(),
                    &Priced::NAMES.map(|(name, _)| name),
                ),
            ));
        };
        // The digits are read as written, as a float would round them.
        let price = match value
            .get_ref()
            .as_float()
            .map(|digits| parse_expr(digits.as_str()))
        {
            Some(Ok(Expr::Number(numerator, denominator))) => Some((numerator, denominator)),
            _ => integer(value).map(|whole| (whole.into(), 1)),
        };
        let fault = || {
            (
                value.span(),
                format!(
                    "the price of `{key}` must be a plain number from 0 to {}, such as 3 or 0.5",
                    u32::MAX
                ),
            )
        };
        prices.insert(*priced, price.ok_or_else(fault)?);
    }
    Ok(prices)
}

/// The budgets of one function, which have the keys of `#[cost]`.
fn declaration(
    name: &Spanned<impl AsRef<str>>,
    budgets: &Spanned<DeValue>,
    document: &DeTable,
) -> Result<Attribute, Fault> {
    let metrics = document
        .get("metrics")
        .and_then(|metrics| metrics.get_ref().as_table());
    let metrics: Vec<&str> = metrics
        .into_iter()
        .flatten()
        .map(|(name, _)| name.get_ref().as_ref())
        .collect();
    let check = |arguments: &str, span: Range<usize>| {
        parse_arguments(arguments, &metrics).map_err(|error| {
            (
                span,
                error.message
                    + &error
                        .help
                        .map(|help| format!("; {help}"))
                        .unwrap_or_default(),
            )
        })
    };
    let mut arguments = "trusted".to_owned();
    for (key, value) in table(budgets, name.get_ref().as_ref())? {
        let argument = match value.get_ref().as_table() {
            Some(entries) => {
                let entry = |(key, value): (&Spanned<std::borrow::Cow<str>>, _)| {
                    Ok(format!("{key} = {:?}", string(value, key.get_ref())?))
                };
                format!(
                    "{key}({})",
                    entries
                        .iter()
                        .map(entry)
                        .collect::<Result<Vec<_>, Fault>>()?
                        .join(", ")
                )
            }
            None => format!("{key} = {:?}", string(value, key.get_ref())?),
        };
        // Each is read beside a budget that is sure to be right, so that a fault gets its own line.
        check(
            &format!(
                "{argument}, {} = \"0\"",
                if key.get_ref() == "work" {
                    "depth"
                } else {
                    "work"
                }
            ),
            key.span(),
        )?;
        arguments += &format!(", {argument}");
    }
    check(&arguments, name.span())
}

#[cfg(test)]
mod tests {
    use super::*;
    use costcheck_checker::config::Construct;

    fn fault(rest: &str) -> String {
        parse(Path::new(FILE_NAME), &format!("version = 1\n{rest}")).unwrap_err()
    }

    #[test]
    fn a_file_from_windows_reads_alike() {
        let text = "\u{feff}version = 1\r\nmax_degree = 3\r\n[metrics.gas]\r\ncall = 1_000\r\nbranch = 0.1\r\n\
            [functions.\"crate::ffi::crc\"]\r\nmetric = \"gas\"\r\nwork = \"len\"\r\nuses = { DISK = \"1\" }\r\n";
        let config = parse(Path::new(FILE_NAME), text).unwrap();
        assert_eq!(config.max_degree, 3);
        assert_eq!(
            config.tables["gas"],
            [
                (Priced::Call, (1000, 1)),
                (Priced::Construct(Construct::Branch), (1, 10))
            ]
            .into()
        );
        let declared = &config.functions["ffi::crc"];
        assert!(declared.trusted && declared.claims.len() == 2);
    }

    #[test]
    fn what_is_pasted_from_a_page_is_named() {
        assert!(fault("max_degree =\u{a0}3").contains("the line has U+00A0"));
        assert!(fault("[functions.f]\nwork = “n”").contains("the line has U+201C"));
        let quoted = parse(Path::new(FILE_NAME), "version = \"1\"").unwrap_err();
        assert!(quoted.ends_with("without quotes"), "{quoted}");
    }

    #[test]
    fn each_fault_has_its_line() {
        assert_eq!(
            fault("[metrics.gas]\ncall = 1\nbrnch = 2"),
            "costcheck.toml:4: unknown construct `brnch`; did you mean `branch`?"
        );
        for (rest, start) in [
            (
                "[metrics.gas]\ncall = -1",
                "costcheck.toml:3: the price of `call`",
            ),
            (
                "[metrics.gas]\ncall = inf",
                "costcheck.toml:3: the price of `call`",
            ),
            (
                "[metrics.ticks]",
                "costcheck.toml:2: `ticks` is a built-in metric",
            ),
            ("\nmax_degree = 0", "costcheck.toml:3: `max_degree`"),
            (
                "metric = 1",
                "costcheck.toml:2: unknown key `metric`; did you mean `metrics`?",
            ),
            ("[metrics", "costcheck.toml:2: "),
            (
                "[functions.f]\nallocs = \"0\"\nwork = \"n +\"",
                "costcheck.toml:4: malformed budget",
            ),
            (
                "[functions.f]\nmetric = \"gas\"",
                "costcheck.toml:3: unknown metric `gas`",
            ),
            (
                "[crates]\nitoa = \"absent.rs\"",
                "costcheck.toml:3: there is no file",
            ),
        ] {
            assert!(fault(rest).starts_with(start), "{}", fault(rest));
        }
        assert!(
            parse(Path::new(FILE_NAME), "version = 2")
                .unwrap_err()
                .contains("reads only `version = 1`")
        );
        assert!(
            parse(Path::new(FILE_NAME), "")
                .unwrap_err()
                .contains("`version` is missing")
        );
    }
}
