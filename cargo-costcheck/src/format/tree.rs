//! A bound as a tree of the loops and calls that make it up.

use super::human::{BOLD, DIM};
use super::{named, quantity};
use crate::project::CrateReport;
use costcheck_checker::report::Part;
use costcheck_checker::verdict::TYPICAL_SIZE;
use std::io::{self, Write};

pub fn print(crates: &[CrateReport]) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    for (index, (name, function)) in named(crates).into_iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(
            out,
            "{gap}{BOLD}{name}{BOLD:#}  {DIM}{}{DIM:#}",
            function.location
        )?;
        for bound in &function.bounds {
            let quantity = quantity(&bound.key, &bound.metric);
            match &bound.found {
                Ok(found) => writeln!(
                    out,
                    "\n{quantity}: {BOLD}{}{BOLD:#}, at most {}",
                    found.order, found.exact
                )?,
                Err(_) => writeln!(out, "\n{quantity}: {BOLD}unknown{BOLD:#}")?,
            }
            branches(&mut out, &bound.parts, "")?;
            if let Err(reason) = &bound.found {
                writeln!(out, "{BOLD}help:{BOLD:#} {}", reason.help())?;
            }
        }
        if function
            .bounds
            .iter()
            .flat_map(|bound| &bound.parts)
            .any(|part| part.cost.is_some())
        {
            writeln!(
                out,
                "\n{DIM}Shares are of the bound when every size is {TYPICAL_SIZE}.{DIM:#}"
            )?;
        }
        if !function.assumptions.is_empty() {
            writeln!(out, "\n{BOLD}Assumptions{BOLD:#}")?;
        }
        for assumption in &function.assumptions {
            writeln!(out, "  - {assumption}")?;
        }
    }
    Ok(())
}

/// `len(xs)^2 in all, 99%`.
pub fn share(part: &Part) -> Option<String> {
    let cost = part.cost.as_ref()?;
    let percent = if cost.percent < 0.5 {
        "under 1".to_owned()
    } else {
        format!("{:.0}", cost.percent)
    };
    Some(format!("{} in all, {percent}%", cost.total))
}

fn branches(out: &mut impl Write, mut parts: &[Part], indent: &str) -> io::Result<()> {
    while let Some((part, later)) = parts.split_first() {
        let inside;
        (inside, parts) = later.split_at(
            later
                .iter()
                .take_while(|next| next.depth > part.depth)
                .count(),
        );
        let (twig, stem) = if parts.is_empty() {
            ("└─", "  ")
        } else {
            ("├─", "│ ")
        };
        let share = share(part).map(|share| format!(": {BOLD}{share}{BOLD:#}"));
        writeln!(
            out,
            "{indent}{twig} {}{}",
            part.note.message,
            share.unwrap_or_default()
        )?;
        let indent = format!("{indent}{stem} ");
        if let Some(at) = &part.note.location {
            let code = at.line_text.trim().replace(char::is_control, " ");
            writeln!(out, "{indent}{DIM}{at}{DIM:#}  {code}")?;
        }
        branches(out, inside, &indent)?;
    }
    Ok(())
}
