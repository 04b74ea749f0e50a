//! Works out which `cfg` options are set.

use crate::{Error, output_of, tool};
use costcheck_checker::source::CfgSet;
use std::path::Path;

/// The values of one flag, whether it is written `--cfg x`, `--cfg=x`, `-C x` or `-Cx`.
pub fn values<'a>(args: &'a [String], flag: &str) -> Vec<&'a str> {
    let joined = if flag.starts_with("--") {
        format!("{flag}=")
    } else {
        flag.to_owned()
    };
    let value = |(index, arg): (usize, &'a String)| match arg == flag {
        true => args.get(index + 1).map(String::as_str),
        false => arg.strip_prefix(&joined),
    };
    args.iter().enumerate().filter_map(value).collect()
}

/// Sets `name` or `name="value"`.
fn enable(cfg: &mut CfgSet, option: &str) {
    match option.split_once('=') {
        Some((name, value)) => cfg.enable(name.trim(), Some(value.trim().trim_matches('"'))),
        None => cfg.enable(option.trim(), None),
    }
}

/// The options that rustc sets when it is given these arguments.
pub fn from_flags(args: &[String]) -> Result<CfgSet, Error> {
    let mut cfg = CfgSet::host();
    if let Some(target) = values(args, "--target").pop() {
        let printed =
            output_of(tool("RUSTC", "rustc").args(["--print", "cfg", "--target", target]))?;
        cfg.enabled.clear();
        printed.lines().for_each(|option| enable(&mut cfg, option));
        // Other flags can change these.
        cfg.undecided = ["panic", "target_feature"]
            .map(String::from)
            .into_iter()
            .collect();
        cfg.enabled
            .retain(|(name, _)| !cfg.undecided.contains(name));
    }
    let codegen = |name: &str| {
        let options = values(args, "-C")
            .into_iter()
            .chain(values(args, "--codegen"));
        options
            .filter_map(|option| option.strip_prefix(name))
            .next_back()
            .map(|rest| rest.trim_start_matches('='))
    };
    let is_optimised =
        codegen("opt-level").map_or(args.iter().any(|arg| arg == "-O"), |level| level != "0");
    if !codegen("debug-assertions").map_or(!is_optimised, |value| {
        !matches!(value, "off" | "no" | "n" | "false")
    }) {
        cfg.enabled.remove(&("debug_assertions".to_owned(), None));
    }
    if args.iter().any(|arg| arg == "--test") {
        cfg.enable("test", None);
    }
    values(args, "--cfg")
        .into_iter()
        .for_each(|option| enable(&mut cfg, option));
    Ok(cfg)
}

/// The flags that cargo takes from the environment for every crate.
pub fn environment_flags() -> Vec<String> {
    match (
        std::env::var("CARGO_ENCODED_RUSTFLAGS"),
        std::env::var("RUSTFLAGS"),
    ) {
        (Ok(encoded), _) => encoded.split('\x1f').map(String::from).collect(),
        (_, Ok(plain)) => plain.split_whitespace().map(String::from).collect(),
        _ => Vec::new(),
    }
}

/// The options that a build script may set. It is not run, so they cannot be decided. If it computes a
/// name, or has code elsewhere that may, they can be any.
pub fn set_by_build_script(script: &Path, has_dependencies: bool) -> Vec<String> {
    let text = std::fs::read_to_string(script).unwrap_or_default();
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let declares_module = |statement: &str| {
        let mut words = statement.split_whitespace().rev();
        words
            .next()
            .is_some_and(|name| name.chars().all(|c| is_in_word(c) || c == '#'))
            && words.next().is_some_and(|word| word.ends_with("mod"))
    };
    let mut may_set_any = has_dependencies
        || text.is_empty()
        || text.split(';').any(declares_module)
        || text.contains("include!")
        || text.matches("rustc-cfg").count() > text.matches("rustc-cfg=").count();
    let mut names = Vec::new();
    for rest in text.split("rustc-check-cfg=cfg(").skip(1) {
        names.push(rest.chars().take_while(|&c| is_in_word(c)).collect());
    }
    for rest in text.split("rustc-cfg=").skip(1) {
        let (name, after) = rest.split_at(rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()));
        may_set_any |= name.is_empty() || after.starts_with('{') || after.starts_with("\",");
        names.push(name.to_owned());
    }
    names.extend(may_set_any.then(|| CfgSet::ANY_CUSTOM.to_owned()));
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    fn has(flags: &str, name: &str, value: Option<&str>) -> bool {
        let args: Vec<String> = flags.split(' ').map(String::from).collect();
        from_flags(&args)
            .unwrap()
            .enabled
            .contains(&(name.to_owned(), value.map(String::from)))
    }

    #[test]
    fn options_follow_the_flags() {
        assert!(has("--cfg feature=\"std\"", "feature", Some("std")));
        assert!(has("--cfg=loom --test", "loom", None) && has("--test", "test", None));
        assert!(has("-C opt-level=0", "debug_assertions", None));
        assert!(!has("-C opt-level=3", "debug_assertions", None));
        assert!(has(
            "-Copt-level=3 -C debug-assertions=on",
            "debug_assertions",
            None
        ));
        assert!(!has("-C debug-assertions=off", "debug_assertions", None));
    }
}
